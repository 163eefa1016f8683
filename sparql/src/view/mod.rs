//! The dataset that queries run on.

mod aliases;
mod cursor;
mod index;
mod layer;
mod named;
mod relation;
mod seeker;
mod tables;

use minerva_rdf::{Dictionary, Graph, TermId};

pub use aliases::Aliases;
pub(crate) use index::{Index, Order, Statistics};
pub(crate) use named::Named;
pub use named::NamedTables;
pub(crate) use relation::Relation;
pub use tables::{Run, Tables};

/// A default graph and named graphs, borrowed for querying.
///
/// Making one copies nothing. It sorts a property by object once queries ask for more than a few objects,
/// and keeps the result, so many queries and threads should share one view.
pub struct View<'a> {
    pub(crate) dictionary: &'a Dictionary,
    pub(crate) default: Index<'a>,
    pub(crate) named: Named<'a>,
}

impl<'a> View<'a> {
    /// A view whose default graph is the union of these graphs, which must be disjoint.
    pub fn new(dictionary: &'a Dictionary, graphs: &[&'a Graph]) -> Self {
        let default = Index::new(graphs.iter().map(|&graph| graph as &dyn Tables));
        Self {
            dictionary,
            default,
            named: Named::default(),
        }
    }

    /// As [`new`](Self::new), for graphs that are kept in some other way.
    pub fn from_tables(dictionary: &'a Dictionary, graphs: &[&'a dyn Tables]) -> Self {
        Self {
            dictionary,
            default: Index::new(graphs.iter().copied()),
            named: Named::default(),
        }
    }

    /// Sets the named graphs, such as `&dataset.named_graphs`. The default graph stays as it is.
    #[must_use]
    pub fn with_named_graphs<T: Tables + 'a>(
        mut self,
        graphs: impl IntoIterator<Item = (&'a TermId, &'a T)>,
    ) -> Self {
        let indexed = |(name, graph): (&TermId, &'a T)| (*name, Index::new([graph as &dyn Tables]));
        self.named = Named::Listed(graphs.into_iter().map(indexed).collect());
        self
    }

    /// As [`with_named_graphs`](Self::with_named_graphs), at no cost for a graph that is not read.
    #[must_use]
    pub fn with_named_tables(mut self, graphs: &'a dyn NamedTables) -> Self {
        self.named = Named::Kept(graphs, Box::default());
        self
    }

    /// Adds to the default graph one that is stated about representatives only.
    ///
    /// Each of its triples holds under every alias of its subject and, unless that is a class, of its
    /// object, and `owl:sameAs` holds between any two different names in a group. It may overlap the
    /// other graphs, which are not expanded: a triple that is in both is seen once.
    #[must_use]
    pub fn with_aliased_graph(mut self, graph: &'a dyn Tables, aliases: &'a Aliases) -> Self {
        self.default.fold(graph, aliases);
        self
    }
}
