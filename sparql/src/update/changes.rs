//! Evaluating an operation into changes that a store applies.

use std::fmt;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use minerva_rdf::{TermId, triple_term};
use oxrdf::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Quad, Triple};
use spargebra::algebra::GraphTarget;

use super::{Action, Operation, QuadTemplate, Transfer};
use crate::algebra::Program;
use crate::answer::owned;
use crate::eval::Machine;
use crate::terms::{Terms, UNBOUND};
use crate::{QueryError, RunOptions, View};

/// Reads the document that a `LOAD` names, or says why it cannot.
pub type Loader = Arc<dyn Fn(&str) -> Result<Vec<Triple>, String> + Send + Sync>;

/// How to evaluate an update. Start from the default, and set the fields that matter.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct UpdateOptions {
    /// The limits on a `WHERE` clause. Its row limit counts the quads to delete and insert.
    pub limits: RunOptions,
    /// Without one, `LOAD` is refused and `LOAD SILENT` does nothing.
    pub loader: Option<Loader>,
}

/// What one operation does, to be applied in the order of these fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChangeSet {
    /// Graphs that lose all their triples.
    pub clear: Vec<GraphName>,
    /// Named graphs that cease to exist. Each is also in `clear`.
    pub drop: Vec<NamedOrBlankNode>,
    /// Named graphs that begin to exist, empty. Inserting into a graph creates it too.
    pub create: Vec<NamedNode>,
    /// Quads to remove, which need not be there.
    pub delete: Vec<Quad>,
    /// Quads to add, which may be there already. Their new blank nodes have unique labels.
    pub insert: Vec<Quad>,
}

impl Operation {
    /// Whether it has a `WHERE` clause. If not, only the names of the view's graphs are read.
    pub fn reads_triples(&self) -> bool {
        matches!(self.action, Action::Modify { .. })
    }

    /// What the operation would change in the dataset that `view` shows.
    pub fn changes(
        &self,
        view: &View<'_>,
        options: &UpdateOptions,
    ) -> Result<ChangeSet, QueryError> {
        let mut changes = ChangeSet::default();
        let exists = |iri: &NamedNode| {
            view.dictionary
                .find_iri(iri.as_str())
                .is_some_and(|name| view.named.contains(name))
        };
        let refuse = |silent: &bool, error| if *silent { Ok(()) } else { Err(error) };
        if let Some(Transfer {
            source: Some(graph),
            may_be_missing,
        }) = &self.transfer
            && !exists(graph)
        {
            let error = QueryError::Invalid(format!("there is no graph {graph}"));
            return refuse(may_be_missing, error).map(|()| changes);
        }
        match &self.action {
            Action::Insert(quads) => changes.insert = with_new_blank_nodes(quads.iter().cloned()),
            Action::Delete(quads) => changes.delete.clone_from(quads),
            Action::Modify {
                program,
                delete,
                insert,
            } => {
                [changes.delete, changes.insert] =
                    modify(program, [delete, insert], view, &options.limits)?;
            }
            Action::Load {
                silent,
                source,
                destination,
            } => match options.loader.as_ref().map(|load| load(source.as_str())) {
                Some(Ok(triples)) => {
                    changes.insert = with_new_blank_nodes(
                        triples.into_iter().map(|t| t.in_graph(destination.clone())),
                    );
                }
                Some(Err(cause)) => refuse(
                    silent,
                    QueryError::Invalid(format!("cannot load {source}: {cause}")),
                )?,
                None => refuse(
                    silent,
                    QueryError::Unsupported(format!(
                        "LOAD {source} is refused: LOAD is switched off"
                    )),
                )?,
            },
            Action::Create { silent, graph } if exists(graph) => {
                refuse(
                    silent,
                    QueryError::Invalid(format!("the graph {graph} exists already")),
                )?;
            }
            Action::Create { graph, .. } => changes.create.push(graph.clone()),
            Action::Clear {
                silent,
                target,
                drop,
            } => {
                let mut named: Vec<NamedOrBlankNode> = Vec::new();
                match target {
                    GraphTarget::NamedNode(graph) if exists(graph) => {
                        named.push(graph.clone().into())
                    }
                    GraphTarget::NamedNode(graph) => refuse(
                        silent,
                        QueryError::Invalid(format!("there is no graph {graph}")),
                    )?,
                    GraphTarget::NamedGraphs | GraphTarget::AllGraphs => {
                        named.extend(
                            view.named
                                .names()
                                .filter_map(|name| view.dictionary.term(name).try_into().ok()),
                        );
                    }
                    GraphTarget::DefaultGraph => {}
                }
                if matches!(target, GraphTarget::DefaultGraph | GraphTarget::AllGraphs) {
                    changes.clear.push(GraphName::DefaultGraph);
                }
                changes
                    .clear
                    .extend(named.iter().cloned().map(GraphName::from));
                if *drop {
                    changes.drop = named;
                }
            }
        }
        Ok(changes)
    }
}

/// The quads of each of two templates, for all solutions.
fn modify(
    program: &Program,
    templates: [&[QuadTemplate]; 2],
    view: &View<'_>,
    limits: &RunOptions,
) -> Result<[Vec<Quad>; 2], QueryError> {
    program.with_plan(
        view,
        Terms::with_unique_blank_nodes(view.dictionary),
        limits,
        |machine, plan| {
            let (mut quads, mut seen, mut blank_nodes) =
                ([Vec::new(), Vec::new()], HashSet::default(), Vec::new());
            machine.select(plan, UNBOUND, &mut |columns| {
                blank_nodes.clear();
                for (side, template) in templates.into_iter().enumerate() {
                    for (slots, graph) in template {
                        let graph = graph.map_or(Some(UNBOUND), |slot| {
                            machine.fill(slot, columns, &mut blank_nodes)
                        });
                        if let (Some(triple), Some(graph)) =
                            (machine.instantiate(slots, columns, &mut blank_nodes), graph)
                            && seen.insert((side, triple, graph))
                        {
                            machine.budget.spend(0)?;
                            quads[side].extend(quad(machine, triple, graph));
                        }
                    }
                }
                machine.budget.hold(seen.len())?;
                machine.budget.answer(seen.len() as u64)
            })?;
            Ok(quads)
        },
    )
}

fn quad(machine: &Machine<'_>, triple: minerva_rdf::Triple, graph: TermId) -> Option<Quad> {
    let graph = match graph {
        UNBOUND => GraphName::DefaultGraph,
        name => NamedOrBlankNode::try_from(machine.terms.term(name))
            .ok()?
            .into(),
    };
    Some(owned(machine.terms, triple)?.in_graph(graph))
}

/// A label in a request or a document never names a node that is already in the store.
fn with_new_blank_nodes(quads: impl Iterator<Item = Quad>) -> Vec<Quad> {
    let mut new = HashMap::<BlankNode, BlankNode>::default();
    let mut rename = |node: BlankNode| {
        let make = || BlankNode::new_unchecked(format!("q{}", BlankNode::default().as_str()));
        new.entry(node).or_insert_with(make).clone()
    };
    let renamed = |mut quad: Quad| {
        if let NamedOrBlankNode::BlankNode(node) = quad.subject {
            quad.subject = rename(node).into();
        }
        quad.object = triple_term::rename_blank_nodes(quad.object, &mut rename);
        quad
    };
    quads.map(renamed).collect()
}

impl fmt::Debug for UpdateOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UpdateOptions")
            .field("limits", &self.limits)
            .field("loader", &self.loader.is_some())
            .finish()
    }
}
