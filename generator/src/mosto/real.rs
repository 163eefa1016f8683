//! The three real-world patterns. The paper gives them as pictures of a few classes each, so these
//! are small excerpts in the same spirit, with simplified domains and ranges.

use super::Scenario;
use super::mapping::Mapping;
use super::vocabulary::Datatype::{Integer, String};
use super::vocabulary::{ClassId, Datatype, Vocabulary};

const DBPEDIA: (&str, &str) = ("dbo", "http://dbpedia.org/ontology/");
const FOAF: (&str, &str) = ("foaf", "http://xmlns.com/foaf/0.1/");
const DUBLIN_CORE: (&str, &str) = ("dc", "http://purl.org/dc/elements/1.1/");

/// An object property's name, domain and range.
type Signature<'a> = (&'a str, ClassId, ClassId);

impl Scenario {
    fn between(
        source: &[(&'static str, &'static str)],
        target: &[(&'static str, &'static str)],
    ) -> Self {
        Self {
            source: Vocabulary::new(source),
            target: Vocabulary::new(target),
            mappings: Vec::new(),
        }
    }

    fn map_classes(&mut self, pairs: &[(ClassId, ClassId)]) {
        self.mappings
            .extend(pairs.iter().map(|&(from, to)| Mapping::Class { from, to }));
    }

    /// Adds a data property to each side, by name and domain, and maps one to the other.
    fn map_values(&mut self, from: (&str, ClassId), to: (&str, ClassId), range: Datatype) {
        let from = self.source.add_attribute(from.0, from.1, range);
        let to = self.target.add_attribute(to.0, to.1, range);
        self.mappings.push(Mapping::Value { from, to });
    }

    fn map_links(&mut self, from: Signature, to: Signature) {
        let from = self.source.add_relation(from.0, from.1, from.2);
        let to = self.target.add_relation(to.0, to.1, to.2);
        self.mappings.push(Mapping::Link { from, to });
    }
}

/// From DBpedia 3.2 to 3.6: classes move in the hierarchy, and properties are renamed and lifted.
pub(super) fn ontology_evolution() -> Scenario {
    let mut it = Scenario::between(
        &[("old", "http://example.org/mosto/dbpedia-3.2/")],
        &[DBPEDIA, FOAF],
    );
    let old_person = it.source.add_class("old:Person", &[]);
    let old_artist = it.source.add_class("old:Artist", &[old_person]);
    let old_actor = it.source.add_class("old:Actor", &[old_artist]);
    let old_director = it.source.add_class("old:Director", &[old_artist]);
    let old_film = it.source.add_class("old:Film", &[]);
    let old_award = it.source.add_class("old:Award", &[]);
    let person = it.target.add_class("dbo:Person", &[]);
    let artist = it.target.add_class("dbo:Artist", &[person]);
    let actor = it.target.add_class("dbo:Actor", &[artist]);
    let work = it.target.add_class("dbo:Work", &[]);
    let film = it.target.add_class("dbo:Film", &[work]);
    let award = it.target.add_class("dbo:Award", &[]);

    it.map_classes(&[
        (old_person, person),
        (old_artist, artist),
        (old_actor, actor),
        (old_film, film),
        (old_award, award),
    ]);
    it.map_values(("old:name", old_person), ("foaf:name", person), String);
    it.map_values(
        ("old:birthname", old_artist),
        ("dbo:birthName", person),
        String,
    );
    it.map_values(("old:imdbId", old_film), ("dbo:imdbId", film), String);
    it.map_values(("old:runtime", old_film), ("dbo:runtime", work), Integer);
    it.map_values(("old:budget", old_film), ("dbo:budget", film), Integer);
    it.map_links(
        ("old:starring", old_film, old_actor),
        ("dbo:starring", work, actor),
    );
    it.map_links(
        ("old:director", old_film, old_director),
        ("dbo:director", film, person),
    );
    it.map_links(
        ("old:academyawards", old_actor, old_award),
        ("dbo:academyAward", artist, award),
    );
    it
}

/// From the BBC's Programmes Ontology to DBpedia: brands, series and episodes.
pub(super) fn vocabulary_adaptation() -> Scenario {
    let mut it = Scenario::between(
        &[("po", "http://purl.org/ontology/po/"), DUBLIN_CORE],
        &[DBPEDIA, FOAF],
    );
    let programme = it.source.add_class("po:Programme", &[]);
    let brand = it.source.add_class("po:Brand", &[programme]);
    let series = it.source.add_class("po:Series", &[programme]);
    let episode = it.source.add_class("po:Episode", &[programme]);
    let performer = it.source.add_class("po:Person", &[]);
    let work = it.target.add_class("dbo:Work", &[]);
    let show = it.target.add_class("dbo:TelevisionShow", &[work]);
    let season = it.target.add_class("dbo:TelevisionSeason", &[work]);
    let instalment = it.target.add_class("dbo:TelevisionEpisode", &[work]);
    let person = it.target.add_class("dbo:Person", &[]);
    let actor = it.target.add_class("dbo:Actor", &[person]);

    it.map_classes(&[
        (programme, work),
        (brand, show),
        (series, season),
        (episode, instalment),
        (performer, person),
    ]);
    it.map_values(("dc:title", programme), ("foaf:name", work), String);
    it.map_values(("po:synopsis", programme), ("dbo:abstract", work), String);
    it.map_values(
        ("po:position", episode),
        ("dbo:episodeNumber", instalment),
        Integer,
    );
    it.map_values(("po:duration", episode), ("dbo:runtime", work), Integer);
    it.map_links(
        ("po:actor", programme, performer),
        ("dbo:starring", work, actor),
    );
    it.map_links(
        ("po:director", programme, performer),
        ("dbo:director", work, person),
    );
    // The BBC links from a brand to its parts, and DBpedia from the parts to the show.
    let to = it.target.add_relation("dbo:series", work, show);
    for (name, part) in [("po:series", series), ("po:episode", episode)] {
        let from = it.source.add_relation(name, brand, part);
        it.mappings.push(Mapping::ReversedLink { from, to });
    }
    it
}

/// From OWL-S 1.1 to the Minimal Service Model: processes become operations.
pub(super) fn linked_data_publication() -> Scenario {
    let mut it = Scenario::between(
        &[
            (
                "service",
                "http://www.daml.org/services/owl-s/1.1/Service.owl#",
            ),
            (
                "profile",
                "http://www.daml.org/services/owl-s/1.1/Profile.owl#",
            ),
            (
                "process",
                "http://www.daml.org/services/owl-s/1.1/Process.owl#",
            ),
        ],
        &[
            ("msm", "http://iserve.kmi.open.ac.uk/ns/msm#"),
            DUBLIN_CORE,
            FOAF,
        ],
    );
    let service = it.source.add_class("service:Service", &[]);
    let any_profile = it.source.add_class("service:ServiceProfile", &[]);
    let profile = it.source.add_class("profile:Profile", &[any_profile]);
    let model = it.source.add_class("service:ServiceModel", &[]);
    let process = it.source.add_class("process:Process", &[model]);
    it.source.add_class("process:AtomicProcess", &[process]);
    it.source.add_class("process:CompositeProcess", &[process]);
    let parameter = it.source.add_class("process:Parameter", &[]);
    let input = it.source.add_class("process:Input", &[parameter]);
    let output = it.source.add_class("process:Output", &[parameter]);
    let published = it.target.add_class("msm:Service", &[]);
    let operation = it.target.add_class("msm:Operation", &[]);
    let part = it.target.add_class("msm:MessagePart", &[]);
    let content = it.target.add_class("msm:MessageContent", &[part]);
    let document = it.target.add_class("foaf:Document", &[]);

    it.map_classes(&[
        (service, published),
        (any_profile, document),
        (model, operation),
        (parameter, content),
    ]);
    it.map_values(
        ("profile:serviceName", profile),
        ("dc:title", document),
        String,
    );
    it.map_values(
        ("profile:textDescription", profile),
        ("dc:description", document),
        String,
    );
    it.map_values(("process:name", process), ("foaf:name", operation), String);
    it.map_links(
        ("service:presents", service, any_profile),
        ("foaf:page", published, document),
    );
    it.map_links(
        ("service:describedBy", service, model),
        ("msm:hasOperation", published, operation),
    );
    it.map_links(
        ("process:hasInput", process, input),
        ("msm:hasInput", operation, content),
    );
    it.map_links(
        ("process:hasOutput", process, output),
        ("msm:hasOutput", operation, content),
    );
    it
}
