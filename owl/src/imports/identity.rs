//! Which ontology a document is.
//!
//! A document is one ontology, however many it types or describes (OWL 2 Mapping to RDF Graphs,
//! section 3.1.2). Taking a mention for the document would claim axioms that were never read, so
//! where the header leaves a doubt the document answers to no name.

use std::collections::{BTreeMap, BTreeSet};

use minerva_rdf::iri::unterminated;
use minerva_rdf::vocab::{self, owl, rdf};
use minerva_rdf::{Dataset, HeaderStatement, Source, Table, TermId, row};

/// The ontology IRIs and version IRIs of a source. Each of its graphs counts as a document.
pub fn names<'a>(source: &'a Source, dataset: &Dataset) -> Vec<&'a str> {
    let mut graphs = BTreeMap::<_, Header>::new();
    for statement in &source.header {
        graphs.entry(&statement[0]).or_default().0.push(statement);
    }
    let names = graphs.values().flat_map(|header| {
        let own = header.own(&source.base, dataset);
        let versions = header.pairs(owl::VERSION_IRI);
        let versions = versions.filter(|(ontology, _)| own.contains(ontology));
        let versions: Vec<_> = versions.map(|(_, version)| version).collect();
        own.into_iter().chain(versions)
    });
    names.filter_map(iri).collect()
}

fn iri(text: &str) -> Option<&str> {
    text.strip_prefix('<')?.strip_suffix('>')
}

/// A term, without regard to the final separator of an IRI.
fn key(text: &str) -> &str {
    iri(text).map_or(text, unterminated)
}

#[derive(Default)]
struct Header<'a>(Vec<&'a HeaderStatement>);

impl<'a> Header<'a> {
    fn pairs(&self, property: TermId) -> impl Iterator<Item = (&'a str, &'a str)> {
        let statements = self.0.iter();
        statements
            .filter(move |[_, _, predicate, _]| iri(predicate) == vocab::iri(property))
            .map(|[_, subject, _, object]| (&**subject, &**object))
    }

    /// The spellings of the document's own ontology.
    fn own(&self, base: &str, dataset: &Dataset) -> BTreeSet<&'a str> {
        let references = self.0.iter().filter(|[_, subject, predicate, object]| {
            iri(predicate) != vocab::iri(rdf::TYPE) && key(subject) != key(object)
        });
        let mentioned: BTreeSet<&str> = references.map(|[.., object]| key(object)).collect();
        let claims = self.pairs(rdf::TYPE).chain(self.pairs(owl::IMPORTS));
        let mut own: BTreeSet<&str> = claims.map(|(subject, _)| subject).collect();
        own.retain(|ontology| !mentioned.contains(key(ontology)));

        // Editors add a header for the file itself, beside the real one.
        narrow(&mut own, |ontology, _| key(ontology) != unterminated(base));
        let described = self.pairs(owl::IMPORTS).chain(self.pairs(owl::VERSION_IRI));
        let described: BTreeSet<&str> = described.map(|(subject, _)| subject).collect();
        narrow(&mut own, |ontology, _| described.contains(ontology));
        if own.len() <= MOST_COMPARED {
            narrow(&mut own, |ontology, all| {
                !all.iter().any(|other| refers(other, ontology, dataset))
            });
        }
        if is_ambiguous(&own) {
            BTreeSet::new()
        } else {
            own
        }
    }
}

/// A document with more candidates than this is a list of ontologies.
const MOST_COMPARED: usize = 32;

fn is_ambiguous(candidates: &BTreeSet<&str>) -> bool {
    let first = candidates.first().map(|first| key(first));
    candidates.iter().any(|other| Some(key(other)) != first)
}

/// Keeps the candidates that pass a test, if there is a choice to make and any does.
fn narrow(candidates: &mut BTreeSet<&str>, passes: impl Fn(&str, &BTreeSet<&str>) -> bool) {
    if is_ambiguous(candidates) {
        let passed = candidates.iter().filter(|one| passes(one, candidates));
        let passed: BTreeSet<_> = passed.copied().collect();
        if !passed.is_empty() {
            *candidates = passed;
        }
    }
}

/// Whether any property leads from one ontology to another, as `dc:source` may.
fn refers(from: &str, to: &str, dataset: &Dataset) -> bool {
    let [Some(subject), Some(object)] = [from, to].map(|text| dataset.dictionary.find_text(text))
    else {
        return false;
    };
    key(from) != key(to)
        && dataset.graph.tables().any(|(table, rows)| {
            matches!(table, Table::Link(_)) && rows.binary_search(&row(subject, object)).is_ok()
        })
}
