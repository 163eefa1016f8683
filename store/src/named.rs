//! The named graphs, which are cheap to copy and to change one at a time.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use minerva_rdf::{Graph, Row, Table, TermId};
use minerva_sparql::{NamedTables, Tables};
use rpds::RedBlackTreeMapSync;

use crate::layer::{Deltas, Layer};

/// What becomes of a named graph.
#[derive(Default)]
pub(crate) struct GraphChange {
    pub exists: bool,
    pub rows: Deltas,
}

pub(crate) type GraphChanges = BTreeMap<TermId, GraphChange>;

/// How many named graphs state each triple, in binary: a triple is in the layer at index `i` just
/// if bit `i` of its count is set. So a count takes a look-up for each bit, not for each graph.
#[derive(Clone, Default)]
pub(crate) struct Tally(pub Vec<Layer>);

/// What to add to the counts of some triples. A row may occur many times.
type Steps = BTreeMap<Table, Vec<(Row, isize)>>;

impl Tally {
    fn count(&self, table: Table, row: Row) -> usize {
        let bits = self.0.iter().enumerate();
        bits.map(|(bit, layer)| usize::from(layer.contains(table, row)) << bit)
            .sum()
    }

    fn add(&mut self, steps: Steps) {
        let mut deltas = Vec::<Deltas>::new();
        for (table, mut steps) in steps {
            steps.sort_unstable();
            for steps in steps.chunk_by(|a, b| a.0 == b.0) {
                let (row, step) = (steps[0].0, steps.iter().map(|(_, step)| step).sum());
                let old = self.count(table, row);
                let new = old.saturating_add_signed(step);
                let bits = (usize::BITS - (old ^ new).leading_zeros()) as usize;
                deltas.resize_with(bits.max(deltas.len()), Deltas::new);
                for bit in (0..bits).filter(|bit| (old ^ new) >> bit & 1 == 1) {
                    let delta = deltas[bit].entry(table).or_default();
                    match new >> bit & 1 {
                        1 => delta.added.push(row),
                        _ => delta.removed.push(row),
                    }
                }
            }
        }
        (self.0).resize_with(deltas.len().max(self.0.len()), Layer::default);
        for (layer, deltas) in self.0.iter_mut().zip(&deltas) {
            layer.apply(deltas);
        }
    }
}

/// Graphs by name. One may be empty.
#[derive(Clone, Default)]
pub(crate) struct NamedGraphs {
    graphs: RedBlackTreeMapSync<TermId, Layer>,
    /// Once it has been needed, changes keep it up to date.
    tally: Arc<OnceLock<Tally>>,
}

impl FromIterator<(TermId, Layer)> for NamedGraphs {
    fn from_iter<I: IntoIterator<Item = (TermId, Layer)>>(graphs: I) -> Self {
        Self {
            graphs: graphs.into_iter().collect(),
            tally: Arc::default(),
        }
    }
}

impl NamedGraphs {
    pub fn with_tally(self, tally: Tally) -> Self {
        Self {
            tally: Arc::new(tally.into()),
            ..self
        }
    }

    pub fn get(&self, name: TermId) -> Option<&Layer> {
        self.graphs.get(&name)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (TermId, &Layer)> {
        self.graphs.iter().map(|(name, graph)| (*name, graph))
    }

    pub fn to_graphs(&self) -> BTreeMap<TermId, Graph> {
        (self.iter().map(|(name, graph)| (name, graph.to_graph()))).collect()
    }

    pub fn tally(&self) -> &Tally {
        self.tally.get_or_init(|| {
            let (mut tally, mut steps) = (Tally::default(), Steps::new());
            for (table, rows) in self.graphs.values().flat_map(Layer::relations) {
                let rows = rows.forward().iter().map(|row| (row, 1));
                steps.entry(*table).or_default().extend(rows);
            }
            tally.add(steps);
            tally
        })
    }

    /// Whether any of them has the triple.
    pub fn state(&self, table: Table, row: Row) -> bool {
        (self.tally().0.iter()).any(|layer| layer.contains(table, row))
    }

    /// The rows of a graph that ceases to exist must be among those removed.
    pub fn apply(&mut self, changes: &GraphChanges) {
        if changes.is_empty() {
            return;
        }
        let tally = self.tally.get().cloned().map(|mut tally| {
            let mut steps = Steps::new();
            for (table, delta) in changes.values().flat_map(|change| &change.rows) {
                let steps = steps.entry(*table).or_default();
                steps.extend(delta.added.iter().map(|row| (*row, 1)));
                steps.extend(delta.removed.iter().map(|row| (*row, -1)));
            }
            tally.add(steps);
            tally
        });
        self.tally = Arc::new(tally.map_or_else(OnceLock::new, OnceLock::from));
        for (name, change) in changes {
            if change.exists {
                let mut graph = self.get(*name).cloned().unwrap_or_default();
                graph.apply(&change.rows);
                self.graphs.insert_mut(*name, graph);
            } else {
                self.graphs.remove_mut(name);
            }
        }
    }
}

impl NamedTables for NamedGraphs {
    fn names(&self) -> Box<dyn Iterator<Item = TermId> + '_> {
        Box::new(self.graphs.keys().copied())
    }

    fn count(&self) -> usize {
        self.graphs.size()
    }

    fn graph(&self, name: TermId) -> Option<Box<dyn Tables + Send>> {
        Some(Box::new(self.get(name)?.clone()))
    }
}
