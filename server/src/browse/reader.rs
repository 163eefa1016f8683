//! The page's own queries, and terms as it shows them.

use std::collections::{BTreeSet, HashMap};
use std::time::{Duration, Instant};

use minerva_rdf::{Prefixes, Triple, triple_term, vocab};
use minerva_sparql::{Query, RunOptions};
use minerva_store::Snapshot;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};
use serde_json::{Value, json};

use crate::reply::Refusal;

/// The properties that give labels, as the values of a SPARQL variable.
pub(super) const LABELS: &str = "rdfs:label <http://www.w3.org/2004/02/skos/core#prefLabel>";

/// Whether a term is one of RDF's, RDFS's, OWL's or XSD's own.
pub(super) fn is_built_in(term: &Term) -> bool {
    let namespaces = [
        vocab::rdf::NAMESPACE,
        vocab::rdfs::NAMESPACE,
        vocab::owl::NAMESPACE,
        vocab::xsd::NAMESPACE,
    ];
    matches!(term, Term::NamedNode(iri) if namespaces.iter().any(|namespace| iri.as_str().starts_with(namespace)))
}

/// Runs queries on one snapshot, within one request's limits.
pub(super) struct Reader<'a> {
    pub snapshot: &'a Snapshot,
    options: RunOptions,
    start: Instant,
}

impl<'a> Reader<'a> {
    pub fn new(snapshot: &'a Snapshot, options: RunOptions) -> Self {
        Self {
            snapshot,
            options,
            start: Instant::now(),
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        Some(
            self.options
                .time_limit?
                .saturating_sub(self.start.elapsed()),
        )
    }

    /// The rows of a query with `N` columns that are always bound.
    ///
    /// A client's text enters a query only as a [`NamedNode`](oxrdf::NamedNode) or a [`Literal`], which escape it. The prefixes
    /// are the standard ones, whatever the input has made of them.
    pub fn select<const N: usize>(&self, text: &str) -> Result<Vec<[Term; N]>, Refusal> {
        let query = Query::parse(text, None, &Prefixes::default())?;
        let mut options = self.options.clone();
        options.time_limit = self.time_left();
        let rows = minerva_sparql::select(&query, &self.snapshot.view(), &options)?.into_iter();
        let whole =
            |row: Vec<Option<Term>>| Vec::from_iter(row.into_iter().flatten()).try_into().ok();
        Ok(rows.filter_map(whole).collect())
    }

    pub fn is_asserted(&self, triple: &[Term; 3]) -> bool {
        let dictionary = self.snapshot.dictionary();
        match triple.each_ref().map(|term| dictionary.find(term.as_ref())) {
            [Some(subject), Some(predicate), Some(object)] => self.snapshot.is_asserted(Triple {
                subject,
                predicate,
                object,
            }),
            _ => false,
        }
    }

    /// The labels of some terms: in English, or else without a language, or else any.
    pub fn labels<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Result<Labels, Refusal> {
        let iris = terms.into_iter().filter_map(|term| match term {
            Term::NamedNode(iri) if minerva_rdf::iri::is_valid(iri.as_str()) => {
                Some(format!("{iri} "))
            }
            _ => None,
        });
        let iris = String::from_iter(BTreeSet::from_iter(iris));
        let rows = self.select(&format!(
            "SELECT ?term ?label {{ VALUES ?term {{ {iris} }} VALUES ?p {{ {LABELS} }} ?term ?p ?label }}"
        ))?;
        let rank = |label: &Literal| match label.language() {
            Some(language) if language.split('-').next() == Some("en") => 0,
            None => 1,
            Some(_) => 2,
        };
        let mut best = HashMap::<Term, Literal>::new();
        for [term, label] in rows {
            if let Term::Literal(label) = label
                && !label.value().trim().is_empty()
                && best
                    .get(&term)
                    .is_none_or(|known| rank(&label) < rank(known))
            {
                best.insert(term, label);
            }
        }
        Ok(Labels(best))
    }
}

pub(super) struct Labels(HashMap<Term, Literal>);

impl Labels {
    /// A term as in SPARQL's JSON results, with its label, and its N-Triples form as `id`.
    pub fn json(&self, term: &Term) -> Value {
        let id = term.to_string();
        match term {
            Term::NamedNode(iri) => {
                let label = self.0.get(term).map(Literal::value);
                json!({ "id": id, "type": "uri", "value": iri.as_str(), "label": label })
            }
            Term::BlankNode(node) => json!({ "id": id, "type": "bnode", "value": node.as_str() }),
            _ if let Some(text) = triple_term::text_of(term.as_ref()) => {
                json!({ "id": text, "type": "literal", "value": text })
            }
            Term::Literal(literal) => json!({
                "id": id,
                "type": "literal",
                "value": literal.value(),
                "xml:lang": literal.language(),
                "datatype": (literal.datatype() != xsd::STRING).then(|| literal.datatype().as_str()),
            }),
        }
    }
}
