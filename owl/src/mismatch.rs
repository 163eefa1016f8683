//! Noticing data that is written in another namespace than its ontology.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use minerva_rdf::vocab::{self, owl, rdf, rdfs};
use minerva_rdf::{Dictionary, Graph, Table, TermId, member_row, object_of, subject_of};

use crate::Schema;

/// Data that the ontology says nothing about, so that no inference can apply to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamespaceMismatch {
    /// The namespace of the data's classes and properties.
    pub data: String,
    /// The namespace of the ontology's.
    pub ontology: String,
    /// A local name that both have, if there is one.
    pub example: Option<String>,
}

impl fmt::Display for NamespaceMismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            data,
            ontology,
            example,
        } = self;
        write!(
            f,
            "the data's terms are in <{data}> and the ontology's are in <{ontology}>, so no axiom applies to the data"
        )?;
        match example {
            Some(name) => write!(
                f,
                "\n  help: both have `{name}`; if they mean the same, change one namespace to the other"
            ),
            None => write!(f, "\n  help: check that this is the ontology of this data"),
        }
    }
}

/// The terms of one namespace.
#[derive(Default)]
struct Namespace<'a> {
    /// How many terms the ontology describes.
    described: usize,
    /// The local names of those that no fact uses.
    idle: BTreeSet<&'a str>,
    /// The local names that facts use and the ontology does not describe, and how many facts.
    strange: Vec<&'a str>,
    strange_facts: usize,
}

/// Finds a namespace that facts use and the ontology does not, where that looks like a mistake.
///
/// It does if most of its local names are those of unused terms of the ontology. It also does if
/// no fact at all uses the ontology, and such facts are at least a tenth of the graph.
pub fn namespace_mismatch(
    graph: &Graph,
    dictionary: &Dictionary,
    schema: &Schema,
) -> Option<NamespaceMismatch> {
    let facts = |term| {
        [Table::Class(term), Table::Link(term), Table::Value(term)]
            .map(|table| graph.rows(table).len())
            .iter()
            .sum::<usize>()
    };
    let signature = || {
        [
            &schema.classes,
            &schema.object_properties,
            &schema.data_properties,
        ]
        .into_iter()
        .flatten()
        .copied()
    };
    let is_declared = |term| {
        DECLARING.iter().any(|class| {
            graph
                .rows(Table::Class(*class))
                .binary_search(&member_row(term))
                .is_ok()
        })
    };
    if signature().all(|term| facts(term) == 0 || is_declared(term)) {
        return None;
    }

    let in_axioms = terms_in_axioms(graph);
    let mut namespaces: BTreeMap<&str, Namespace<'_>> = BTreeMap::new();
    for term in signature()
        .filter(|term| !vocab::is_reserved(*term))
        .collect::<BTreeSet<_>>()
    {
        let Some(iri) = dictionary.iri(term) else {
            continue;
        };
        let (namespace, local) = iri.split_at(iri.rfind(['#', '/', ':']).map_or(0, |at| at + 1));
        let (namespace, facts) = (namespaces.entry(namespace).or_default(), facts(term));
        if is_declared(term) || in_axioms.contains(&term) {
            namespace.described += 1;
            namespace.idle.extend((facts == 0).then_some(local));
        } else if facts > 0 {
            namespace.strange.push(local);
            namespace.strange_facts += facts;
        }
    }

    let unknown = namespaces.iter().filter(|(_, terms)| terms.described == 0);
    let (data, used) = unknown.max_by_key(|(_, terms)| terms.strange_facts)?;
    let shared = |terms: &Namespace<'_>| {
        used.strange
            .iter()
            .filter(|local| terms.idle.contains(**local))
            .count()
    };
    let known = namespaces.iter().filter(|(_, terms)| terms.described > 0);
    let (ontology, described) = known.max_by_key(|(_, terms)| (shared(terms), terms.described))?;
    let ontology_is_idle = namespaces
        .values()
        .all(|terms| terms.idle.len() == terms.described);
    let is_twin =
        2 * shared(described) > used.strange.len() && (shared(described) > 1 || ontology_is_idle);
    (is_twin || (ontology_is_idle && 10 * used.strange_facts >= graph.len())).then(|| {
        NamespaceMismatch {
            data: (*data).to_owned(),
            ontology: (*ontology).to_owned(),
            example: used
                .strange
                .iter()
                .find(|local| described.idle.contains(**local))
                .map(|local| (*local).to_owned()),
        }
    })
}

const DECLARING: [TermId; 12] = [
    owl::CLASS,
    rdfs::CLASS,
    rdf::PROPERTY,
    owl::OBJECT_PROPERTY,
    owl::DATATYPE_PROPERTY,
    owl::FUNCTIONAL_PROPERTY,
    owl::INVERSE_FUNCTIONAL_PROPERTY,
    owl::TRANSITIVE_PROPERTY,
    owl::SYMMETRIC_PROPERTY,
    owl::ASYMMETRIC_PROPERTY,
    owl::REFLEXIVE_PROPERTY,
    owl::IRREFLEXIVE_PROPERTY,
];

/// Every term in a triple that can be part of an axiom.
fn terms_in_axioms(graph: &Graph) -> foldhash::HashSet<TermId> {
    let schema_rows = graph.tables().filter_map(|(table, rows)| match table {
        Table::Link(owl::SAME_AS | owl::DIFFERENT_FROM | rdfs::SEE_ALSO | rdfs::IS_DEFINED_BY) => {
            None
        }
        Table::Link(property) if vocab::is_reserved(property) => Some(rows),
        _ => None,
    });
    schema_rows
        .flatten()
        .flat_map(|row| [subject_of(*row), object_of(*row)])
        .collect()
}
