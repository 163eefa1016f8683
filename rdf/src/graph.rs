//! Triples, partitioned into one sorted table a class and a property.

use std::collections::BTreeMap;

pub use minerva_rows::Row;

use crate::{Dictionary, TermId, TermKind, vocab};

/// A statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Triple {
    /// What the statement is about.
    pub subject: TermId,
    /// The property.
    pub predicate: TermId,
    /// The value.
    pub object: TermId,
}

/// The part of a [`Graph`] that a triple belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Table {
    /// `rdf:type` triples with this IRI or blank node as their object.
    Class(TermId),
    /// Other triples of this property whose object is an IRI or a blank node.
    Link(TermId),
    /// Triples of this property whose object is a literal.
    Value(TermId),
}

/// The row of a [`Table::Link`] or a [`Table::Value`].
#[inline]
pub fn row(subject: TermId, object: TermId) -> Row {
    minerva_rows::pair(subject.0, object.0)
}

/// The row of a [`Table::Class`].
#[inline]
pub fn member_row(subject: TermId) -> Row {
    minerva_rows::single(subject.0)
}

/// The high half of a row.
#[inline]
pub fn subject_of(row: Row) -> TermId {
    TermId(minerva_rows::first(row))
}

/// The low half of a row.
#[inline]
pub fn object_of(row: Row) -> TermId {
    TermId(minerva_rows::second(row))
}

impl Table {
    /// The class or the property.
    pub fn name(self) -> TermId {
        let (Self::Class(name) | Self::Link(name) | Self::Value(name)) = self;
        name
    }

    /// Whether its rows have objects.
    pub fn is_binary(self) -> bool {
        !matches!(self, Self::Class(_))
    }

    /// The table that a triple belongs to, and its row there.
    #[inline]
    pub fn of(triple: Triple, dictionary: &Dictionary) -> (Self, Row) {
        let Triple {
            subject,
            predicate,
            object,
        } = triple;
        if dictionary.kind(object) == TermKind::Literal {
            (Self::Value(predicate), row(subject, object))
        } else if predicate == vocab::rdf::TYPE {
            (Self::Class(object), member_row(subject))
        } else {
            (Self::Link(predicate), row(subject, object))
        }
    }

    /// The triple that a row of this table stands for.
    pub fn triple(self, row: Row) -> Triple {
        let (predicate, object) = match self {
            Self::Class(class) => (vocab::rdf::TYPE, class),
            Self::Link(property) | Self::Value(property) => (property, object_of(row)),
        };
        Triple {
            subject: subject_of(row),
            predicate,
            object,
        }
    }
}

/// A set of triples. No table is empty, and the rows of each ascend strictly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    tables: BTreeMap<Table, Vec<Row>>,
}

impl Graph {
    /// The set of these triples.
    pub fn from_triples(
        triples: impl IntoIterator<Item = Triple>,
        dictionary: &Dictionary,
    ) -> Self {
        let mut tables = BTreeMap::<Table, Vec<Row>>::new();
        for triple in triples {
            let (table, row) = Table::of(triple, dictionary);
            tables.entry(table).or_default().push(row);
        }
        let mut graph = Self::default();
        for (table, rows) in tables {
            graph.extend(table, rows);
        }
        graph
    }

    /// Whether the triple is here.
    pub fn contains(&self, triple: Triple, dictionary: &Dictionary) -> bool {
        let (table, row) = Table::of(triple, dictionary);
        self.rows(table).binary_search(&row).is_ok()
    }

    /// Every table that has rows, in order, without copying them.
    pub fn into_tables(self) -> impl Iterator<Item = (Table, Vec<Row>)> {
        self.tables.into_iter()
    }

    /// The rows of one table, ascending.
    pub fn rows(&self, table: Table) -> &[Row] {
        self.tables.get(&table).map_or(&[], Vec::as_slice)
    }

    /// The rows of one table that have this subject.
    pub fn about(&self, table: Table, subject: TermId) -> &[Row] {
        minerva_rows::starting_with(self.rows(table), subject.0)
    }

    /// Every table that has rows, in order.
    pub fn tables(&self) -> impl Iterator<Item = (Table, &[Row])> {
        self.tables
            .iter()
            .map(|(table, rows)| (*table, rows.as_slice()))
    }

    /// Every triple, table by table.
    pub fn triples(&self) -> impl Iterator<Item = Triple> {
        self.tables()
            .flat_map(|(table, rows)| rows.iter().map(move |row| table.triple(*row)))
    }

    /// The number of triples.
    pub fn len(&self) -> usize {
        self.tables.values().map(Vec::len).sum()
    }

    /// Whether there is no triple.
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// Adds rows in any order; rows that already ascend cost one pass.
    pub fn extend(&mut self, table: Table, mut rows: Vec<Row>) {
        minerva_rows::into_set(&mut rows);
        self.extend_sorted(table, rows);
    }

    /// The triples that any of these has.
    pub fn union<'a>(graphs: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut tables = BTreeMap::<Table, Vec<Row>>::new();
        for (table, rows) in graphs.into_iter().flat_map(Self::tables) {
            tables.entry(table).or_default().extend(rows);
        }
        tables.values_mut().for_each(minerva_rows::into_set);
        Self { tables }
    }

    /// Adds the triples of another graph.
    pub fn add(&mut self, other: Self) {
        (other.into_tables()).for_each(|(table, rows)| self.extend_sorted(table, rows));
    }

    /// Removes the triples of another graph.
    pub fn subtract(&mut self, other: &Self) {
        self.tables.retain(|table, rows| {
            minerva_rows::subtract(rows, other.rows(*table));
            !rows.is_empty()
        });
    }

    /// Keeps the triples that another graph has too.
    pub fn intersect(&mut self, other: &Self) {
        let mut apart = self.clone();
        apart.subtract(other);
        self.subtract(&apart);
    }

    /// Adds rows that ascend strictly.
    pub(crate) fn extend_sorted(&mut self, table: Table, mut rows: Vec<Row>) {
        if let Some(old) = self.tables.remove(&table) {
            let new = std::mem::replace(&mut rows, old);
            minerva_rows::unite(&mut rows, &new);
        }
        if !rows.is_empty() {
            self.tables.insert(table, rows);
        }
    }
}
