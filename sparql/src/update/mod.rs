//! SPARQL 1.1 Update requests.

mod changes;

use std::fmt;

use minerva_rdf::Prefixes;
use oxrdf::{GraphName, NamedNode, Quad};
use spargebra::algebra::{GraphTarget, QueryDataset};
use spargebra::term::{GraphNamePattern, TermPattern};
use spargebra::{GraphUpdateOperation, SparqlParser};

use crate::algebra::{Lowering, Program, Slot};
use crate::{QueryError, syntax};
pub use changes::{ChangeSet, Loader, UpdateOptions};

/// A SPARQL 1.1 Update request.
#[derive(Clone, Debug)]
pub struct Update {
    operations: Vec<Operation>,
}

/// One operation of an [`Update`].
#[derive(Clone)]
pub struct Operation(Action);

#[derive(Clone)]
enum Action {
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
        syntax::parse(
            text,
            base,
            prefixes,
            SparqlParser::parse_update,
            |update, _| {
                let operations = update
                    .operations
                    .into_iter()
                    .map(|operation| lower(operation, &update.base_iri));
                Ok(Self {
                    operations: operations
                        .map(|action| action.map(Operation))
                        .collect::<Result<_, _>>()?,
                })
            },
        )
    }

    /// The operations, in order. Each must see the changes of those before it.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// Gives every `WHERE` clause these `USING` and `USING NAMED` graphs, as the protocol's
    /// parameters do. It fails if one has a dataset of its own.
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
            if let Action::Modify { program, .. } = &mut operation.0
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

fn lower(
    operation: GraphUpdateOperation,
    base: &Option<oxiri::Iri<String>>,
) -> Result<Action, QueryError> {
    use GraphUpdateOperation as O;
    let graph_name = |name| match name {
        spargebra::term::GraphName::NamedNode(iri) => GraphName::NamedNode(iri),
        spargebra::term::GraphName::DefaultGraph => GraphName::DefaultGraph,
    };
    Ok(match operation {
        O::InsertData { data } => Action::Insert(
            data.into_iter()
                .map(|q| Quad::new(q.subject, q.predicate, q.object, graph_name(q.graph_name)))
                .collect(),
        ),
        O::DeleteData { data } => Action::Delete(
            data.into_iter()
                .map(|q| Quad::new(q.subject, q.predicate, q.object, graph_name(q.graph_name)))
                .collect(),
        ),
        O::DeleteInsert {
            delete,
            insert,
            using,
            pattern,
        } => {
            let mut lowering = Lowering::new();
            let (select, _) = lowering.select(&pattern)?;
            let mut template = |triple: [TermPattern; 3], graph| {
                let graph = match graph {
                    GraphNamePattern::NamedNode(iri) => Some(lowering.slot(iri, &select)),
                    GraphNamePattern::Variable(variable) => Some(lowering.slot(variable, &select)),
                    GraphNamePattern::DefaultGraph => None,
                };
                (triple.map(|term| lowering.slot(term, &select)), graph)
            };
            let delete = (delete.into_iter())
                .map(|q| {
                    template(
                        [q.subject.into(), q.predicate.into(), q.object.into()],
                        q.graph_name,
                    )
                })
                .collect();
            let insert = insert
                .into_iter()
                .map(|q| template([q.subject, q.predicate.into(), q.object], q.graph_name))
                .collect();
            Action::Modify {
                program: Box::new(lowering.finish(select, base.clone(), using)),
                delete,
                insert,
            }
        }
        O::Load {
            silent,
            source,
            destination,
        } => Action::Load {
            silent,
            source,
            destination: graph_name(destination),
        },
        O::Create { silent, graph } => Action::Create { silent, graph },
        O::Clear { silent, graph } => Action::Clear {
            silent,
            target: graph,
            drop: false,
        },
        O::Drop { silent, graph } => Action::Clear {
            silent,
            target: graph,
            drop: true,
        },
    })
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operation").finish_non_exhaustive()
    }
}
