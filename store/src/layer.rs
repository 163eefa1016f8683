//! A graph that is cheap to copy and to change a little.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use minerva_rdf::{Graph, Row, Table, object_of, row, subject_of};
use minerva_rules::maintain::{Delta, Parts, Relation};
use minerva_sparql::{Run, Tables};

/// The changes to a graph, by table. None is empty.
pub(crate) type Deltas = BTreeMap<Table, Delta>;

/// A set of triples, none of whose tables is empty.
#[derive(Clone, Default)]
pub(crate) struct Layer {
    tables: Arc<BTreeMap<Table, Relation>>,
    /// The class tables as one property. Once a query has needed it, changes keep it up to date.
    memberships: Arc<OnceLock<Relation>>,
}

impl Layer {
    pub fn new(tables: impl IntoIterator<Item = (Table, Relation)>) -> Self {
        Self {
            tables: Arc::new(tables.into_iter().collect()),
            memberships: Arc::default(),
        }
    }

    pub fn from_graph(graph: Graph) -> Self {
        Self::new(
            graph
                .into_tables()
                .map(|(table, rows)| (table, Relation::new(rows))),
        )
    }

    pub fn to_graph(&self) -> Graph {
        let mut graph = Graph::default();
        for (table, relation) in self.relations() {
            graph.extend(*table, relation.forward().to_vec());
        }
        graph
    }

    pub fn relations(&self) -> &BTreeMap<Table, Relation> {
        &self.tables
    }

    pub fn len(&self) -> usize {
        self.tables.values().map(Relation::len).sum()
    }

    pub fn contains(&self, table: Table, row: Row) -> bool {
        self.tables
            .get(&table)
            .is_some_and(|rows| rows.contains(row))
    }

    pub fn apply(&mut self, deltas: &Deltas) {
        if deltas.is_empty() {
            return;
        }
        let tables = Arc::make_mut(&mut self.tables);
        for (table, delta) in deltas {
            let changed = tables.remove(table).unwrap_or_default().with(delta);
            if !changed.is_empty() {
                tables.insert(*table, changed);
            }
        }
        let memberships = self.memberships.get().map(|old| {
            old.with(&Delta {
                added: memberships(deltas, |delta| delta.added.iter().copied()),
                removed: memberships(deltas, |delta| delta.removed.iter().copied()),
            })
        });
        self.memberships = Arc::new(memberships.map_or_else(OnceLock::new, OnceLock::from));
    }

    /// What turns `old` into this graph.
    pub fn since(&self, old: &Self) -> Deltas {
        if Arc::ptr_eq(&self.tables, &old.tables) {
            return Deltas::new();
        }
        let none = Relation::default();
        let kept = self
            .tables
            .iter()
            .map(|(table, rows)| (*table, rows.since(old.tables.get(table).unwrap_or(&none))));
        let lost = old
            .tables
            .iter()
            .filter(|(table, _)| !self.tables.contains_key(table));
        kept.chain(lost.map(|(table, rows)| (*table, none.since(rows))))
            .filter(|(_, delta)| !delta.is_empty())
            .collect()
    }
}

/// Whether a relation uses its second column, which a class table does not.
pub(crate) fn has_objects(rows: &Relation) -> bool {
    rows.forward()
        .iter()
        .next()
        .is_some_and(|row| object_of(row).0 != 0)
}

/// The rows of the class tables, each as a member with its class, ascending.
fn memberships<'a, T, I: Iterator<Item = Row>>(
    tables: &'a BTreeMap<Table, T>,
    rows: impl Fn(&'a T) -> I,
) -> Vec<Row> {
    let mut all = Vec::new();
    for (table, members) in tables {
        if let Table::Class(class) = *table {
            all.extend(rows(members).map(|member| row(subject_of(member), class)));
        }
    }
    all.sort_unstable();
    all
}

fn runs(parts: Parts<'_>) -> Vec<Run<'_>> {
    let mut runs = vec![Run::without(parts.base, parts.removed)];
    runs.extend((!parts.added.is_empty()).then(|| Run::new(parts.added)));
    runs
}

impl Tables for Layer {
    fn tables(&self) -> Vec<Table> {
        self.tables.keys().copied().collect()
    }

    fn by_subject(&self, table: Table) -> Vec<Run<'_>> {
        self.tables
            .get(&table)
            .map_or_else(Vec::new, |rows| runs(rows.forward()))
    }

    fn by_object(&self, table: Table) -> Option<Vec<Run<'_>>> {
        Some(
            self.tables
                .get(&table)
                .map_or_else(Vec::new, |rows| runs(rows.reverse())),
        )
    }

    fn memberships(&self, by_class: bool) -> Option<Vec<Run<'_>>> {
        let gather = || Relation::new(memberships(&self.tables, |rows| rows.forward().iter()));
        let all = self.memberships.get_or_init(gather);
        Some(runs(if by_class {
            all.reverse()
        } else {
            all.forward()
        }))
    }
}
