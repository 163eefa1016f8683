//! Where each asserted statement came from, so that a file's can be taken back.

use std::collections::BTreeMap;
use std::sync::Arc;

use minerva_rdf::{Quads, Reading, TermId};
use rpds::RedBlackTreeMapSync;

use crate::layer::{Deltas, Layer};

/// The name of a graph; none for the default graph.
pub(crate) type GraphName = Option<TermId>;

/// A set of statements that is cheap to copy and to change a little. No graph in it is empty.
#[derive(Clone, Default)]
pub(crate) struct Statements(RedBlackTreeMapSync<GraphName, Layer>);

impl Statements {
    pub fn graph(&self, name: GraphName) -> Layer {
        self.0.get(&name).cloned().unwrap_or_default()
    }

    pub fn graphs(&self) -> impl ExactSizeIterator<Item = (GraphName, &Layer)> {
        self.0.iter().map(|(name, graph)| (*name, graph))
    }

    pub fn to_quads(&self) -> Quads {
        (self.graphs().map(|(name, graph)| (name, graph.to_graph()))).collect()
    }

    pub fn apply(&mut self, changes: &BTreeMap<GraphName, Deltas>) {
        for (name, deltas) in changes {
            let mut graph = self.graph(*name);
            graph.apply(deltas);
            if graph.relations().is_empty() {
                self.0.remove_mut(name);
            } else {
                self.0.insert_mut(*name, graph);
            }
        }
    }
}

impl FromIterator<(GraphName, Layer)> for Statements {
    fn from_iter<I: IntoIterator<Item = (GraphName, Layer)>>(graphs: I) -> Self {
        let graphs = graphs.into_iter();
        Self((graphs.filter(|(_, graph)| !graph.relations().is_empty())).collect())
    }
}

impl From<Quads> for Statements {
    fn from(quads: Quads) -> Self {
        (quads.into_graphs())
            .map(|(name, graph)| (name, Layer::from_graph(graph)))
            .collect()
    }
}

/// How a file came to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Imported,
    InFolder,
    Named,
}

/// One reading of a file.
#[derive(Clone)]
pub(crate) struct LoadedFile {
    pub reading: Reading,
    pub reason: Reason,
    /// The IRIs by which an import finds it.
    pub names: Vec<String>,
    /// What it gave. Updates may have deleted some of that since.
    pub statements: Statements,
}

/// Every asserted statement is in some file's record or in `direct`, unless there is no record.
#[derive(Clone, Default)]
pub(crate) struct Origins {
    pub files: Arc<Vec<LoadedFile>>,
    /// The asserted statements that an update, an upload or a pipe gave, or that were there before
    /// the first record. While there is no record that is all of them, and this is left empty.
    pub direct: Statements,
}

impl Origins {
    /// The same with other statements.
    pub fn map(&self, map: impl Fn(Quads) -> Quads) -> Self {
        let file = |file: &LoadedFile| LoadedFile {
            statements: map(file.statements.to_quads()).into(),
            ..file.clone()
        };
        Self {
            files: Arc::new(self.files.iter().map(file).collect()),
            direct: map(self.direct.to_quads()).into(),
        }
    }

    /// The same without what is no longer asserted.
    pub fn within(&self, asserted: &Quads) -> Self {
        self.map(|mut quads| {
            quads.intersect(asserted);
            quads
        })
    }
}
