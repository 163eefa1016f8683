//! Terms, triples and axioms as people read them.

use minerva_owl::Axiom;
use minerva_rdf::{Table, TermId, Triple, member_row, object_of, subject_of, vocab};

use super::KnowledgeBase;
use crate::compile::show_term;

/// An axiom is cut off at this many characters.
const MAX_AXIOM_CHARS: usize = 2000;

const PREFERRED_LABEL: &str = "http://www.w3.org/2004/02/skos/core#prefLabel";

impl KnowledgeBase {
    pub(super) fn show(&self, term: TermId) -> String {
        show_term(term, &self.dataset.dictionary, &self.dataset.prefixes)
    }

    pub(super) fn show_triple(&self, triple: Triple) -> String {
        spell(triple, |term| self.show(term))
    }

    pub(super) fn show_axiom(&self, axiom: &Axiom) -> String {
        shorten(minerva_owl::render(&axiom.component, &|iri| {
            self.dataset.prefixes.compact(iri).into_owned()
        }))
    }

    /// The label of a term: in English, or else without a language, or else any.
    pub(super) fn label(&self, term: TermId) -> Option<String> {
        let (graph, dictionary) = (&self.dataset.graph, &self.dataset.dictionary);
        let labels = |property: TermId| {
            let rows = graph.rows(Table::Value(property));
            let rows = rows[rows.partition_point(|row| *row < member_row(term))..]
                .iter()
                .take_while(|row| subject_of(**row) == term);
            let rank = |language: Option<&str>| {
                language.map_or(1, |language| {
                    if language.split('-').next() == Some("en") {
                        0
                    } else {
                        2
                    }
                })
            };
            rows.filter_map(|row| dictionary.literal(object_of(*row)))
                .min_by_key(|label| rank(label.language))
        };
        let label =
            labels(vocab::rdfs::LABEL).or_else(|| labels(dictionary.find_iri(PREFERRED_LABEL)?))?;
        Some(label.lexical.into_owned()).filter(|label| !label.trim().is_empty())
    }

    /// A term's label, quoted as in Manchester syntax if it is not one word; or else its name.
    pub(super) fn show_labelled(&self, term: TermId) -> String {
        match self.label(term).filter(|_| !vocab::is_reserved(term)) {
            Some(label) if label.chars().all(char::is_alphanumeric) => label,
            Some(label) => format!("'{}'", label.escape_debug()),
            None => self.show(term),
        }
    }

    pub(super) fn show_labelled_triple(&self, triple: Triple) -> String {
        spell(triple, |term| self.show_labelled(term))
    }

    pub(super) fn show_labelled_axiom(&self, axiom: &Axiom) -> String {
        let name = |iri: &str| match self.dataset.dictionary.find_iri(iri) {
            Some(term) => self.show_labelled(term),
            None => self.dataset.prefixes.compact(iri).into_owned(),
        };
        shorten(minerva_owl::render(&axiom.component, &name))
    }
}

fn spell(triple: Triple, name: impl Fn(TermId) -> String) -> String {
    let predicate = if triple.predicate == vocab::rdf::TYPE {
        "a".to_owned()
    } else {
        name(triple.predicate)
    };
    format!(
        "{} {predicate} {}",
        name(triple.subject),
        name(triple.object)
    )
}

fn shorten(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(MAX_AXIOM_CHARS) {
        text.replace_range(end.., "…");
    }
    text
}
