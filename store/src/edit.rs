//! Applies the changes of an update's operation, or of an upload, to the asserted graphs.

use std::collections::BTreeMap;
use std::sync::Arc;

use minerva_rdf::{Dictionary, Graph, Row, Table, TermId, Triple};
use minerva_sparql::ChangeSet;
use oxrdf::{Quad, TermRef};

use crate::Snapshot;
use crate::layer::{Deltas, Layer};
use crate::named::{GraphChange, GraphChanges};
use crate::origins::GraphName;

/// What is asked of one graph, in the order of the fields. A named one exists afterwards, unless
/// it is dropped.
#[derive(Default)]
pub(crate) struct GraphEdit {
    pub clear: bool,
    pub delete: Graph,
    pub insert: Graph,
    /// Only together with `clear`, and with nothing to insert.
    pub drop: bool,
}

pub(crate) type Edit = BTreeMap<GraphName, GraphEdit>;

/// Each triple as its table and its row there, ascending.
pub(crate) fn facts(graph: &Graph) -> impl Iterator<Item = (Table, Row)> {
    (graph.tables()).flat_map(|(table, rows)| rows.iter().map(move |row| (table, *row)))
}

impl GraphEdit {
    /// The changes to the graph whose triples are those of `all` that it `has`.
    fn deltas(&self, all: &Layer, has: impl Fn(Table, Row) -> bool) -> Deltas {
        let mut unwanted = match self.clear {
            true => all.to_graph(),
            false => self.delete.clone(),
        };
        unwanted.subtract(&self.insert);
        let mut deltas = Deltas::new();
        for (table, row) in facts(&unwanted).filter(|&(table, row)| has(table, row)) {
            deltas.entry(table).or_default().removed.push(row);
        }
        for (table, row) in facts(&self.insert).filter(|&(table, row)| !has(table, row)) {
            deltas.entry(table).or_default().added.push(row);
        }
        deltas
    }

    fn deltas_of(&self, graph: &Layer) -> Deltas {
        self.deltas(graph, |table, row| graph.contains(table, row))
    }
}

fn name_of(graph: &oxrdf::GraphName) -> Option<TermRef<'_>> {
    match graph {
        oxrdf::GraphName::NamedNode(iri) => Some(iri.into()),
        oxrdf::GraphName::BlankNode(node) => Some(node.into()),
        oxrdf::GraphName::DefaultGraph => None,
    }
}

/// The triples of each graph, without those that have a term which `id` does not know.
fn encode(
    quads: &[Quad],
    mut id: impl FnMut(TermRef) -> Option<TermId>,
) -> BTreeMap<GraphName, Vec<Triple>> {
    let mut encode = |quad: &Quad| {
        let triple = Triple {
            subject: id(quad.subject.as_ref().into())?,
            predicate: id(quad.predicate.as_ref().into())?,
            object: id(quad.object.as_ref())?,
        };
        match name_of(&quad.graph_name) {
            Some(name) => Some((Some(id(name)?), triple)),
            None => Some((None, triple)),
        }
    };
    let mut graphs = BTreeMap::<_, Vec<_>>::new();
    for (name, triple) in quads.iter().filter_map(&mut encode) {
        graphs.entry(name).or_default().push(triple);
    }
    graphs
}

/// The id of a term. The dictionary is copied if the term is new and another version has it.
pub(crate) fn intern(dictionary: &mut Arc<Dictionary>, term: TermRef) -> TermId {
    dictionary.find(term).unwrap_or_else(|| {
        if Arc::get_mut(dictionary).is_none() {
            *dictionary = Arc::new(dictionary.fork());
        }
        Arc::make_mut(dictionary).intern(term)
    })
}

impl Snapshot {
    pub(crate) fn is_in_default_graph(&self, table: Table, row: Row) -> bool {
        self.shared.contains(table, row)
            || (self.asserted.contains(table, row) && !self.named.state(table, row))
    }

    /// Changes the asserted graphs, and leaves the inferences stale.
    pub(crate) fn edit(&mut self, edit: &Edit) {
        // Counted once, before any graph changes, so that later versions inherit the counts.
        self.named.tally();
        let old = self.clone();
        let (mut default, mut named) = (Deltas::new(), GraphChanges::new());
        for (name, edit) in edit {
            let Some(name) = *name else {
                default = edit.deltas(&old.asserted, |table, row| {
                    old.is_in_default_graph(table, row)
                });
                continue;
            };
            let rows = edit.deltas_of(&old.named.get(name).cloned().unwrap_or_default());
            let exists = !edit.drop;
            named.insert(name, GraphChange { exists, rows });
        }
        Arc::make_mut(&mut self.named).apply(&named);

        let mut touched = BTreeMap::<Table, Vec<Row>>::new();
        for (table, delta) in named
            .values()
            .flat_map(|change| &change.rows)
            .chain(&default)
        {
            let rows = delta.added.iter().chain(&delta.removed);
            touched.entry(*table).or_default().extend(rows);
        }
        let (mut union, mut shared) = (Deltas::new(), Deltas::new());
        for (table, mut rows) in touched {
            rows.sort_unstable();
            rows.dedup();
            for row in rows {
                let is_changed = default.get(&table).is_some_and(|delta| {
                    [&delta.added, &delta.removed].map(|rows| rows.binary_search(&row).is_ok())
                        != [false; 2]
                });
                let in_default = old.is_in_default_graph(table, row) != is_changed;
                let in_named = self.named.state(table, row);
                for (deltas, layer, is_wanted) in [
                    (&mut union, &old.asserted, in_default || in_named),
                    (&mut shared, &old.shared, in_default && in_named),
                ] {
                    match (layer.contains(table, row), is_wanted) {
                        (false, true) => deltas.entry(table).or_default().added.push(row),
                        (true, false) => deltas.entry(table).or_default().removed.push(row),
                        _ => {}
                    }
                }
            }
        }
        self.asserted.apply(&union);
        self.shared.apply(&shared);

        if !self.origins.files.is_empty() {
            let direct = (edit.iter())
                .map(|(name, edit)| (*name, edit.deltas_of(&old.origins.direct.graph(*name))));
            self.origins.direct.apply(&direct.collect());
        }
    }

    /// An operation's changes as ids. The terms to insert join the dictionary.
    pub(crate) fn encode(&mut self, changes: &ChangeSet) -> Edit {
        let mut edit = Edit::new();
        let existing =
            |name| (self.dictionary.find(name)).filter(|id| self.named.get(*id).is_some());
        for graph in &changes.clear {
            if let Some(name) = name_of(graph).map_or(Some(None), |name| existing(name).map(Some)) {
                edit.entry(name).or_default().clear = true;
            }
        }
        for name in (changes.drop.iter()).filter_map(|name| existing(name.as_ref().into())) {
            edit.entry(Some(name)).or_default().drop = true;
        }
        for (name, triples) in encode(&changes.delete, |term| self.dictionary.find(term)) {
            if name.is_none_or(|name| self.named.get(name).is_some()) {
                edit.entry(name).or_default().delete =
                    Graph::from_triples(triples, &self.dictionary);
            }
        }
        for name in &changes.create {
            let name = intern(&mut self.dictionary, name.into());
            edit.entry(Some(name)).or_default();
        }
        let inserted = encode(&changes.insert, |term| {
            Some(intern(&mut self.dictionary, term))
        });
        for (name, triples) in inserted {
            edit.entry(name).or_default().insert = Graph::from_triples(triples, &self.dictionary);
        }
        edit
    }
}
