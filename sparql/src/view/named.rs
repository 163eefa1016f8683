//! The named graphs of a view.

use std::collections::BTreeMap;

use elsa::sync::FrozenMap;
use minerva_rdf::TermId;

use super::{Index, Tables};

/// Named graphs that a view asks for one at a time.
pub trait NamedTables: Sync {
    /// The names, ascending.
    fn names(&self) -> Box<dyn Iterator<Item = TermId> + '_>;

    /// The number of graphs.
    fn count(&self) -> usize;

    /// The graph of a name, if there is one.
    fn graph(&self, name: TermId) -> Option<Box<dyn Tables + Send>>;
}

pub(crate) enum Named<'a> {
    Listed(BTreeMap<TermId, Index<'a>>),
    /// With those that have been asked for.
    Kept(
        &'a dyn NamedTables,
        Box<FrozenMap<TermId, Box<Index<'static>>>>,
    ),
}

impl Default for Named<'_> {
    fn default() -> Self {
        Self::Listed(BTreeMap::new())
    }
}

impl<'a> Named<'a> {
    pub fn get(&self, name: TermId) -> Option<&Index<'a>> {
        match self {
            Self::Listed(graphs) => graphs.get(&name),
            Self::Kept(graphs, opened) => opened.get(&name).or_else(|| {
                Some(opened.insert(name, Box::new(Index::owning(graphs.graph(name)?))))
            }),
        }
    }

    pub fn contains(&self, name: TermId) -> bool {
        self.get(name).is_some()
    }

    pub fn names(&self) -> Box<dyn Iterator<Item = TermId> + '_> {
        match self {
            Self::Listed(graphs) => Box::new(graphs.keys().copied()),
            Self::Kept(graphs, _) => graphs.names(),
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Listed(graphs) => graphs.len(),
            Self::Kept(graphs, _) => graphs.count(),
        }
    }
}
