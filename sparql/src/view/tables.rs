//! What a view reads triples from.

use minerva_rdf::{Graph, Row, Table};

/// Rows that ascend strictly, less some that were removed.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(super) rows: &'a [Row],
    pub(super) removed: &'a [Row],
}

impl<'a> Run<'a> {
    /// All of these rows.
    pub fn new(rows: &'a [Row]) -> Self {
        Self { rows, removed: &[] }
    }

    /// The rows that are not in `removed`, which must be an ascending subset of them.
    pub fn without(rows: &'a [Row], removed: &'a [Row]) -> Self {
        Self { rows, removed }
    }

    pub(crate) fn len(self) -> usize {
        self.rows.len().saturating_sub(self.removed.len())
    }

    /// As [`iter`](Self::iter), in a plain loop where nothing is removed.
    #[inline]
    pub(super) fn for_each(self, visit: impl FnMut(Row)) {
        match self.removed {
            [] => self.rows.iter().copied().for_each(visit),
            _ => self.iter().for_each(visit),
        }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Row> {
        let mut removed = self.removed.iter().peekable();
        self.rows
            .iter()
            .copied()
            .filter(move |row| removed.next_if_eq(&row).is_none())
    }
}

/// A graph as sorted tables. A store implements this to be queried in place.
///
/// A table is the union of its runs, which have no row in common.
pub trait Tables: Sync {
    /// Every table that may have rows, once.
    fn tables(&self) -> Vec<Table>;

    /// The rows of a table, as [`Graph::rows`] has them.
    fn by_subject(&self, table: Table) -> Vec<Run<'_>>;

    /// The rows of a property's table with their halves swapped, if they are kept in that order.
    ///
    /// Otherwise the view sorts them when a query first needs it.
    fn by_object(&self, _table: Table) -> Option<Vec<Run<'_>>> {
        None
    }

    /// The rows of all class tables as those of one property, `rdf:type`, if they are kept so:
    /// each member with its class or, `by_class`, the other way round.
    ///
    /// Otherwise the view sorts them when a query first needs it.
    fn memberships(&self, _by_class: bool) -> Option<Vec<Run<'_>>> {
        None
    }
}

impl Tables for Graph {
    fn tables(&self) -> Vec<Table> {
        Graph::tables(self).map(|(table, _)| table).collect()
    }

    fn by_subject(&self, table: Table) -> Vec<Run<'_>> {
        vec![Run::new(self.rows(table))]
    }
}
