//! Statements, each in its own graph.

use std::collections::BTreeMap;

use crate::{Graph, TermId};

/// An RDF dataset: a default graph and named graphs, which may have triples in common.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Quads {
    /// The triples that are stated without a graph's name.
    pub default: Graph,
    /// The other graphs, by name. One may be empty.
    pub named: BTreeMap<TermId, Graph>,
}

impl Quads {
    /// The statements that any of these has.
    pub fn union<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut graphs = BTreeMap::<_, Vec<&Graph>>::new();
        for (name, graph) in parts.into_iter().flat_map(Self::graphs) {
            graphs.entry(name).or_default().push(graph);
        }
        (graphs.into_iter())
            .map(|(name, parts)| (name, Graph::union(parts)))
            .collect()
    }

    /// Each graph with its name; the default graph comes first, and has none.
    pub fn graphs(&self) -> impl Iterator<Item = (Option<TermId>, &Graph)> {
        let named = self.named.iter().map(|(name, graph)| (Some(*name), graph));
        [(None, &self.default)].into_iter().chain(named)
    }

    /// As [`graphs`](Self::graphs), without copying them.
    pub fn into_graphs(self) -> impl Iterator<Item = (Option<TermId>, Graph)> {
        let named = (self.named.into_iter()).map(|(name, graph)| (Some(name), graph));
        [(None, self.default)].into_iter().chain(named)
    }

    /// The number of statements.
    pub fn len(&self) -> usize {
        self.graphs().map(|(_, graph)| graph.len()).sum()
    }

    /// Whether there is no statement.
    pub fn is_empty(&self) -> bool {
        self.graphs().all(|(_, graph)| graph.is_empty())
    }

    /// Moves the triples of the default graph into a named one, which then exists.
    pub fn name_default(&mut self, name: TermId) {
        let triples = std::mem::take(&mut self.default);
        self.named.entry(name).or_default().add(triples);
    }

    /// Removes the statements of `other`, and each named graph that loses its last triple by it.
    pub fn subtract(&mut self, other: &Self) {
        self.default.subtract(&other.default);
        self.named.retain(|name, graph| {
            other.named.get(name).is_none_or(|other| {
                graph.subtract(other);
                !graph.is_empty()
            })
        });
    }

    /// Keeps the statements that `other` has too, and no empty named graph.
    pub fn intersect(&mut self, other: &Self) {
        self.default.intersect(&other.default);
        self.named.retain(|name, graph| {
            other.named.get(name).is_some_and(|other| {
                graph.intersect(other);
                !graph.is_empty()
            })
        });
    }
}

impl FromIterator<(Option<TermId>, Graph)> for Quads {
    fn from_iter<I: IntoIterator<Item = (Option<TermId>, Graph)>>(graphs: I) -> Self {
        let mut quads = Self::default();
        for (name, graph) in graphs {
            match name {
                Some(name) => quads.named.entry(name).or_default().add(graph),
                None => quads.default.add(graph),
            }
        }
        quads
    }
}
