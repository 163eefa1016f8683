//! Terms, triples and axioms as people read them.

use minerva_owl::Axiom;
use minerva_rdf::{Dictionary, Prefixes, Table, TermId, Triple, object_of, vocab};

use super::Source;

/// An axiom is cut off at this many characters.
const MAX_AXIOM_CHARS: usize = 2000;

const PREFERRED_LABEL: &str = "http://www.w3.org/2004/02/skos/core#prefLabel";

/// A term as Turtle writes it, with a prefix where there is one.
pub fn show_term(term: TermId, dictionary: &Dictionary, prefixes: &Prefixes) -> String {
    match (dictionary.iri(term), dictionary.literal(term)) {
        (Some(iri), _) => prefixes.compact(iri).into_owned(),
        (_, Some(literal)) => match dictionary
            .text(term)
            .strip_suffix(&format!("<{}>", literal.datatype))
        {
            Some(start) => format!("{start}{}", prefixes.compact(literal.datatype)),
            None => dictionary.text(term).to_owned(),
        },
        _ => dictionary.text(term).to_owned(),
    }
}

impl Source {
    /// A term with one of the input's prefixes.
    pub fn show(&self, term: TermId) -> String {
        show_term(term, &self.dataset.dictionary, &self.dataset.prefixes)
    }

    pub(crate) fn show_triple(&self, triple: Triple) -> String {
        write_triple(triple, |term| self.show(term))
    }

    /// An axiom in Manchester syntax.
    pub fn show_axiom(&self, axiom: &Axiom) -> String {
        shorten(minerva_owl::render(&axiom.component, &|iri| {
            self.dataset.prefixes.compact(iri).into_owned()
        }))
    }

    /// The label of a term: in English, or else without a language, or else any.
    pub fn label(&self, term: TermId) -> Option<String> {
        let (graph, dictionary) = (&self.dataset.graph, &self.dataset.dictionary);
        let labels = |property: TermId| {
            let rows = graph.about(Table::Value(property), term).iter();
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
    pub(crate) fn show_labelled(&self, term: TermId) -> String {
        match self.label(term).filter(|_| !vocab::is_reserved(term)) {
            Some(label) if label.chars().all(char::is_alphanumeric) => label,
            Some(label) => format!("'{}'", label.escape_debug()),
            None => self.show(term),
        }
    }

    pub(crate) fn show_labelled_triple(&self, triple: Triple) -> String {
        write_triple(triple, |term| self.show_labelled(term))
    }

    pub(crate) fn show_labelled_axiom(&self, axiom: &Axiom) -> String {
        let name = |iri: &str| match self.dataset.dictionary.find_iri(iri) {
            Some(term) => self.show_labelled(term),
            None => self.dataset.prefixes.compact(iri).into_owned(),
        };
        shorten(minerva_owl::render(&axiom.component, &name))
    }
}

fn write_triple(triple: Triple, name: impl Fn(TermId) -> String) -> String {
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
