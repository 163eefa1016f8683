//! The part of a graph that decides its axioms, its signature and which rules can fire.

use foldhash::HashSet;
use minerva_rdf::vocab::{self, owl, rdf, rdfs, swrl, xsd};
use minerva_rdf::{Dictionary, Graph, Row, Table, TermId, object_of, subject_of};
use minerva_rules::maintain::Relation;

use super::Relations;

/// Knows which changes to a graph can change its ontology.
///
/// The mapper reads the tables of the reserved vocabulary whole. Of any other table it asks whether
/// it is empty and, for a property, whether it describes nothing but the ontology's own terms.
pub struct Skeleton {
    /// At least every class, property and node of an expression.
    terms: HashSet<TermId>,
}

/// What the mapper can tell of a table of facts.
#[derive(PartialEq, Eq)]
enum Shape {
    Empty,
    /// It has facts, of which this one is enough to show it.
    Facts(Row),
    /// Each row may be an annotation of the ontology.
    Annotations,
}

impl Skeleton {
    /// The skeleton of a graph.
    pub fn new(tables: &Relations, dictionary: &Dictionary) -> Self {
        let mut this = Self {
            terms: HashSet::default(),
        };
        let mut terms = HashSet::default();
        for (table, rows) in tables {
            if this.is_schema(*table, dictionary) {
                terms.extend(
                    rows.forward()
                        .iter()
                        .flat_map(|row| [subject_of(row), object_of(row)]),
                );
            }
        }
        terms.extend(
            tables
                .keys()
                .map(|table| table.name())
                .filter(|name| !vocab::is_reserved(*name)),
        );
        this.terms = terms;
        this
    }

    /// A small part of the graph, with the same ontology and the same tables.
    pub fn graph(&self, tables: &Relations, dictionary: &Dictionary) -> Graph {
        let mut graph = Graph::default();
        for (&table, rows) in tables {
            let shape = (!self.is_schema(table, dictionary)).then(|| self.shape(table, Some(rows)));
            graph.extend(
                table,
                match shape {
                    Some(Shape::Facts(witness)) => vec![witness],
                    _ => rows.forward().to_vec(),
                },
            );
        }
        graph
    }

    /// Whether the skeleton still stands after a change to this table.
    pub fn survives(
        &self,
        table: Table,
        [old, new]: [&Relations; 2],
        dictionary: &Dictionary,
    ) -> bool {
        let has_facts =
            |tables: &Relations| matches!(self.shape(table, tables.get(&table)), Shape::Facts(_));
        !self.is_schema(table, dictionary) && has_facts(old) && has_facts(new)
    }

    fn shape(&self, table: Table, rows: Option<&Relation>) -> Shape {
        let Some(rows) = rows else {
            return Shape::Empty;
        };
        let needs_witness = !matches!(table, Table::Class(_)) && !vocab::is_reserved(table.name());
        let is_schema_term = |term| vocab::is_reserved(term) || self.terms.contains(&term);
        let is_witness = |row: &Row| !needs_witness || !is_schema_term(subject_of(*row));
        rows.forward()
            .iter()
            .find(is_witness)
            .map_or(Shape::Annotations, Shape::Facts)
    }

    /// Whether a row of the table can be part of an axiom.
    fn is_schema(&self, table: Table, dictionary: &Dictionary) -> bool {
        match table {
            // An axiom about this class turns its members into class assertions.
            Table::Class(owl::NAMED_INDIVIDUAL) => self.terms.contains(&owl::NAMED_INDIVIDUAL),
            _ => Self::is_always_schema(table, dictionary),
        }
    }

    /// Whether a row of the table can be part of an axiom, whatever the other tables hold.
    pub fn is_always_schema(table: Table, dictionary: &Dictionary) -> bool {
        const RESERVED: [&str; 5] = [
            rdf::NAMESPACE,
            rdfs::NAMESPACE,
            owl::NAMESPACE,
            xsd::NAMESPACE,
            swrl::NAMESPACE,
        ];
        match table {
            Table::Class(owl::THING | owl::NAMED_INDIVIDUAL)
            | Table::Link(owl::SAME_AS | owl::DIFFERENT_FROM) => false,
            Table::Link(id) | Table::Value(id)
                if [
                    rdfs::LABEL,
                    rdfs::COMMENT,
                    rdfs::SEE_ALSO,
                    rdfs::IS_DEFINED_BY,
                    rdf::VALUE,
                ]
                .contains(&id) =>
            {
                false
            }
            _ => (dictionary.iri(table.name()))
                .is_none_or(|iri| RESERVED.iter().any(|namespace| iri.starts_with(namespace))),
        }
    }
}
