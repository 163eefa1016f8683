//! SPARQL 1.1 Update requests.

mod changes;

use std::fmt;

use minerva_rdf::Prefixes;
use oxrdf::{GraphName, NamedNode, Quad};
use spargebra::algebra::{GraphPattern, GraphTarget, QueryDataset};

use crate::algebra::{Lowering, Program, Slot};
use crate::syntax::{self, Quads, TripleTerms};
use crate::{Cancellation, QueryError};
pub use changes::{ChangeSet, Loader, UpdateOptions};

/// A SPARQL 1.1 Update request.
#[derive(Clone, Debug)]
pub struct Update {
    operations: Vec<Operation>,
}

/// One operation of an [`Update`].
#[derive(Clone)]
pub struct Operation {
    pub(crate) action: Action,
    /// The `ADD`, `COPY` or `MOVE` that it is a step of.
    pub(crate) transfer: Option<Transfer>,
}

/// What the steps of `ADD`, `COPY` or `MOVE` share. Without the source, none does anything.
#[derive(Clone)]
pub(crate) struct Transfer {
    /// None for the default graph.
    pub source: Option<NamedNode>,
    /// Whether a missing source is no error.
    pub may_be_missing: bool,
}

#[derive(Clone)]
pub(crate) enum Action {
    Insert(Vec<Quad>),
    Delete(Vec<Quad>),
    Modify {
        program: Box<Program>,
        delete: Vec<QuadTemplate>,
        insert: Vec<QuadTemplate>,
    },
    Load {
        silent: bool,
        source: NamedNode,
        destination: GraphName,
    },
    Create {
        silent: bool,
        graph: NamedNode,
    },
    Clear {
        silent: bool,
        target: GraphTarget,
        drop: bool,
    },
}

/// A triple, and its graph unless that is the default graph.
type QuadTemplate = ([Slot; 3], Option<Slot>);

impl Update {
    /// Parses a request, in which `prefixes` can be used without being declared.
    pub fn parse(text: &str, base: Option<&str>, prefixes: &Prefixes) -> Result<Self, QueryError> {
        Self::parse_until(text, base, prefixes, &Cancellation::default())
    }

    /// As [`parse`](Self::parse), which a switch can stop. Long prefixes let a short text take much memory.
    pub fn parse_until(
        text: &str,
        base: Option<&str>,
        prefixes: &Prefixes,
        cancellation: &Cancellation,
    ) -> Result<Self, QueryError> {
        syntax::parse(text, base, prefixes, cancellation, |parser| {
            let operations = parser.update()?;
            Ok(Self { operations })
        })
    }

    /// The operations, in order. Each must see the changes of those before it.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// Gives every `WHERE` clause these `USING` and `USING NAMED` graphs, as the protocol's
    /// parameters do. It fails if one has a dataset of its own. `ADD`, `COPY` and `MOVE` have no such
    /// clause, and read the graph that they name.
    pub fn with_dataset(
        mut self,
        default: Vec<NamedNode>,
        named: Vec<NamedNode>,
    ) -> Result<Self, QueryError> {
        let dataset = QueryDataset {
            default,
            named: Some(named),
        };
        for operation in &mut self.operations {
            if let Action::Modify { program, .. } = &mut operation.action
                && operation.transfer.is_none()
                && program.header.dataset.replace(dataset.clone()).is_some()
            {
                return Err(QueryError::Invalid(
                    "the update already has USING or WITH".to_owned(),
                ));
            }
        }
        Ok(self)
    }
}

impl Action {
    /// Deletes and inserts the quads of two templates, for each solution of a pattern.
    pub fn modify(
        templates: [Quads; 2],
        pattern: &GraphPattern,
        triple_terms: TripleTerms,
        dataset: Option<QueryDataset>,
        base: Option<String>,
    ) -> Result<Self, QueryError> {
        let mut lowering = Lowering::new(triple_terms);
        let (select, _) = lowering.select(pattern)?;
        let [delete, insert] = templates.map(|quads| {
            let quads = quads.into_iter().map(|(triple, graph)| {
                let graph = graph.map(|name| lowering.slot(name, &select));
                (lowering.slots(triple, &select), graph)
            });
            quads.collect()
        });
        let program = Box::new(lowering.finish(select, base, dataset));
        Ok(Self::Modify {
            program,
            delete,
            insert,
        })
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operation").finish_non_exhaustive()
    }
}
