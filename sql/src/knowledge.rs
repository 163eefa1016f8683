//! What is exported, seen as one relation for each class and property.

use std::collections::BTreeSet;

use minerva_rdf::{Dataset, Graph, Row, Table, TermId, TermKind, row, subject_of, vocab};

/// A materialised knowledge base.
pub struct Knowledge<'a> {
    /// The asserted triples, and the terms of all.
    pub dataset: &'a Dataset,
    /// The inferred triples, with the closed hierarchies.
    pub inferred: &'a Graph,
    /// Classes that get a table even if they have no members.
    pub classes: Vec<TermId>,
    /// Properties that get a table even if they have no values.
    pub properties: Vec<TermId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Class,
    Property,
}

impl Kind {
    pub fn of(self, term: TermId) -> Entity {
        Entity { kind: self, term }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Class => "class",
            Self::Property => "property",
        }
    }
}

/// A named class or property. One IRI can be both.
///
/// Every triple belongs to just one entity: a type that is not an IRI is a value of `rdf:type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Entity {
    pub kind: Kind,
    pub term: TermId,
}

/// Which facts are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Facts {
    Asserted,
    Inferred,
    All,
}

impl Knowledge<'_> {
    pub(crate) fn graphs(&self, facts: Facts) -> Vec<&Graph> {
        match facts {
            Facts::Asserted => vec![&self.dataset.graph],
            Facts::Inferred => vec![self.inferred],
            Facts::All => vec![&self.dataset.graph, self.inferred],
        }
    }

    pub(crate) fn is_named(&self, term: TermId) -> bool {
        self.dataset.dictionary.kind(term) == TermKind::Iri
    }

    pub(crate) fn iri(&self, entity: Entity) -> &str {
        let dictionary = &self.dataset.dictionary;
        dictionary.iri(entity.term).unwrap_or_default()
    }

    /// The classes and then the properties, each in the order of their IRIs.
    pub(crate) fn entities(&self) -> Vec<Entity> {
        let tables = self.graphs(Facts::All).into_iter().flat_map(Graph::tables);
        let used = tables.map(|(table, _)| match table {
            Table::Class(class) if self.is_named(class) => Kind::Class.of(class),
            Table::Class(_) => Kind::Property.of(vocab::rdf::TYPE),
            Table::Link(property) | Table::Value(property) => Kind::Property.of(property),
        });
        let all: BTreeSet<Entity> = used
            .chain(self.classes.iter().map(|term| Kind::Class.of(*term)))
            .chain(self.properties.iter().map(|term| Kind::Property.of(*term)))
            .collect();
        let mut entities = Vec::from_iter(all);
        entities.sort_by_key(|entity| (entity.kind, self.iri(*entity)));
        entities
    }

    /// The rows of an entity, ascending.
    pub(crate) fn rows(&self, entity: Entity, facts: Facts) -> Vec<Row> {
        let mut rows = Vec::new();
        for graph in self.graphs(facts) {
            if entity.kind == Kind::Class {
                rows.extend(graph.rows(Table::Class(entity.term)));
                continue;
            }
            rows.extend(graph.rows(Table::Link(entity.term)));
            rows.extend(graph.rows(Table::Value(entity.term)));
            for (table, members) in graph
                .tables()
                .take_while(|_| entity.term == vocab::rdf::TYPE)
            {
                if let Table::Class(class) = table
                    && !self.is_named(class)
                {
                    rows.extend(members.iter().map(|member| row(subject_of(*member), class)));
                }
            }
        }
        // The stable sort merges the runs that are there.
        rows.sort();
        rows.dedup();
        rows
    }
}
