//! From OBO's identifiers to IRIs.

use foldhash::{HashMap, HashSet};

use super::clause::{Clause, Line, lines};
use crate::syntax::namespaces::Namespaces;

/// The namespace of the OBO Foundry's terms and ontologies.
pub const OBO: &str = "http://purl.obolibrary.org/obo/";

/// The namespace of the annotation properties that stand for OBO's tags.
pub const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

/// What a document says about its identifiers, wherever it says it.
pub struct Ids {
    /// The value of the `ontology` tag.
    pub ontology: Option<String>,
    pub namespaces: Namespaces,
    /// The prefixed identifier that a relation such as `part_of` is short for.
    shorthands: HashMap<String, String>,
    /// The relations that are annotation properties.
    pub metadata: HashSet<String>,
    /// The relations that hold between classes, not between their members.
    pub class_level: HashSet<String>,
}

/// Whether the identifier is an IRI already.
pub fn is_iri(id: &str) -> bool {
    id.contains("://") || id.starts_with("urn:") || id.starts_with("mailto:")
}

impl Ids {
    /// Reads the header and the relations. Faulty lines are left for the main pass to report.
    pub fn of(text: &str, base: Option<&str>) -> Self {
        let mut ids = Self {
            ontology: None,
            namespaces: Namespaces::new(base),
            shorthands: HashMap::default(),
            metadata: HashSet::default(),
            class_level: HashSet::default(),
        };
        ids.namespaces.insert("oboInOwl", OBO_IN_OWL);
        for mut clause in clauses(lines(text)) {
            match (clause.tag, clause.value.word(), clause.value.word()) {
                ("ontology", Ok(name), _) => ids.ontology = Some(name.into_owned()),
                ("idspace", Ok(prefix), Ok(namespace)) if is_iri(&namespace) => {
                    ids.namespaces.insert(&prefix, &namespace)
                }
                _ => {}
            }
        }
        for start in memchr::memmem::find_iter(text.as_bytes(), "[Typedef]") {
            if text[..start]
                .trim_end_matches([' ', '\t'])
                .ends_with(['\n', '\r'])
                || start == 0
            {
                ids.relation(lines(&text[start..]).skip(1));
            }
        }
        ids
    }

    fn relation<'a>(&mut self, stanza: impl Iterator<Item = Line<'a>>) {
        let (mut id, mut xrefs, mut is_metadata, mut is_class_level) =
            (None, Vec::new(), false, false);
        for mut clause in clauses(stanza) {
            match clause.tag {
                "id" => id = clause.value.optional_word(),
                "xref" => xrefs.extend(
                    clause
                        .value
                        .optional_word()
                        .filter(|xref| xref.contains(':')),
                ),
                "is_metadata_tag" => is_metadata = clause.value.is_true(),
                "is_class_level" => is_class_level = clause.value.is_true(),
                _ => {}
            }
        }
        let Some(id) = id else { return };
        let preferred = xrefs
            .iter()
            .find(|xref| xref.starts_with("BFO:") || xref.starts_with("RO:"));
        if let Some(xref) = preferred.or(xrefs.first()).filter(|_| !id.contains(':')) {
            self.shorthands.insert(id.to_string(), xref.to_string());
        }
        self.metadata.extend(is_metadata.then(|| id.to_string()));
        self.class_level
            .extend(is_class_level.then(|| id.to_string()));
    }

    /// Whether a relation's IRI comes from its `xref`.
    pub fn is_shorthand(&self, id: &str) -> bool {
        self.shorthands.contains_key(id)
    }

    pub fn iri(&self, id: &str) -> String {
        let id = self.shorthands.get(id).map_or(id, String::as_str);
        match id.split_once(':') {
            Some(_) if is_iri(id) && minerva_rdf::iri::is_absolute(id) => id.to_owned(),
            Some((prefix, local)) => match self.namespaces.get(prefix) {
                Some(namespace) => [namespace, local].concat(),
                None => [
                    OBO,
                    prefix,
                    if local.contains('_') { "#_" } else { "_" },
                    local,
                ]
                .concat(),
            },
            None => match self.ontology.as_deref() {
                Some(ontology) if is_iri(ontology) => [ontology, "#", id].concat(),
                ontology => [OBO, ontology.unwrap_or("TEMP"), "#", id].concat(),
            },
        }
    }
}

/// The well-formed clauses up to the next stanza.
fn clauses<'a>(lines: impl Iterator<Item = Line<'a>>) -> impl Iterator<Item = Clause<'a>> {
    lines
        .take_while(|line| line.stanza().is_none())
        .filter_map(|line| line.clause().ok())
}
