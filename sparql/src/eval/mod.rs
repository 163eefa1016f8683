//! Running a plan.
//!
//! There is one row, with a place for every variable. A step writes values into it, runs the steps
//! after it for each, and takes them out again, so nothing is copied or allocated for a solution.

mod budget;
mod equijoin;
mod graphs;
mod grouping;
mod leap;
mod machine;
mod parallel;
mod path;
mod rows;
mod scan;
mod scratch;
mod select;
mod summary;
mod table;
mod template;

use minerva_rdf::TermId;

pub(crate) use budget::{Budget, Flow, Halt};
pub(crate) use equijoin::EquijoinState;
use graphs::Graphs;
pub(crate) use leap::LeapState;
pub(crate) use machine::Machine;
pub(crate) use path::PathState;
pub(crate) use scratch::Scratch;
pub(crate) use summary::{CountState, DistinctState};
pub(crate) use table::TableState;

use crate::algebra::{ACTIVE_GRAPH, Node, Var};
use crate::plan::{Operator, Step};
use crate::terms::UNBOUND;

/// Takes a solution, and leaves the row as it found it.
type Sink<'s> = &'s mut dyn FnMut(&mut [TermId]) -> Flow;

/// Goes on with a variable bound to a term, unless it has another value.
#[inline]
fn with(
    row: &mut [TermId],
    var: Var,
    term: TermId,
    next: impl FnOnce(&mut [TermId]) -> Flow,
) -> Flow {
    let before = row[var.0];
    if term == UNBOUND || before == term {
        return next(row);
    }
    if before != UNBOUND {
        return Ok(());
    }
    row[var.0] = term;
    let flow = next(row);
    row[var.0] = UNBOUND;
    flow
}

/// As [`with`], for a position whose constant, if it is one, is known to match.
#[inline]
fn with_node(
    row: &mut [TermId],
    node: Node,
    term: TermId,
    next: impl FnOnce(&mut [TermId]) -> Flow,
) -> Flow {
    match node {
        Node::Var(var) => with(row, var, term, next),
        Node::Constant(_) => next(row),
    }
}

/// As [`with`], for several variables.
fn with_all(row: &mut [TermId], vars: &[Var], terms: &[TermId], next: Sink<'_>) -> Flow {
    match (vars, terms) {
        ([var, vars @ ..], [term, terms @ ..]) => {
            with(row, *var, *term, |row| with_all(row, vars, terms, next))
        }
        _ => next(row),
    }
}

/// Goes on without the values of some variables, which `next` is given apart.
fn without(
    row: &mut [TermId],
    vars: &[Var],
    next: impl FnOnce(&mut [TermId], &[TermId]) -> Flow,
) -> Flow {
    let values: Vec<TermId> = vars
        .iter()
        .map(|var| std::mem::replace(&mut row[var.0], UNBOUND))
        .collect();
    let flow = next(row, &values);
    vars.iter()
        .zip(values)
        .for_each(|(var, value)| row[var.0] = value);
    flow
}

/// Goes on in another graph.
fn in_graph(row: &mut [TermId], name: TermId, next: impl FnOnce(&mut [TermId]) -> Flow) -> Flow {
    let before = std::mem::replace(&mut row[ACTIVE_GRAPH.0], name);
    let flow = next(row);
    row[ACTIVE_GRAPH.0] = before;
    flow
}

impl<'a> Machine<'a> {
    /// Gives `sink` every extension of the row that the steps allow.
    #[inline]
    fn run(&self, steps: &[Step<'a>], row: &mut [TermId], sink: Sink<'_>) -> Flow {
        match steps {
            [] => sink(row),
            [
                Step {
                    operator: Operator::Leap(step),
                    ..
                },
                rest @ ..,
            ] => self.leap(step, rest, row, sink),
            [step, rest @ ..] => {
                self.apply(&step.operator, row, &mut |row| self.run(rest, row, sink))
            }
        }
    }

    /// Whether the steps have a solution, or `None` if the run failed.
    pub fn exists(&self, steps: &[Step<'a>], row: &mut [TermId]) -> Option<bool> {
        match self.run(steps, row, &mut |_| Err(Halt::Enough)) {
            Ok(()) => Some(false),
            Err(halt) => (halt == Halt::Enough).then_some(true),
        }
    }

    fn apply(&self, operator: &Operator<'a>, row: &mut [TermId], next: Sink<'_>) -> Flow {
        self.budget.spend(0)?;
        match operator {
            Operator::Leap(step) => self.leap(step, &[], row, next),
            Operator::Equijoin(step) => self.equijoin(step, row, next),
            Operator::Count(step) => self.count(step, row, next),
            Operator::Distinct(step) => self.distinct(step, row, next),
            Operator::Scan(nodes) => self.scan(*nodes, row, next),
            Operator::Path(step) => self.path(step, row, next),
            Operator::Table(step) => self.table(step, row, next),
            Operator::Filter(filter) if filter.holds(self, row) => next(row),
            Operator::Filter(_) => Ok(()),
            Operator::Bind(var, evaluator) => {
                let term = evaluator.id(self, row);
                with(row, *var, term, next)
            }
            Operator::Union(branches) => branches
                .iter()
                .try_for_each(|branch| self.run(branch, row, next)),
            Operator::Scope(hidden, steps) => without(row, hidden, |row, values| {
                self.run(steps, row, &mut |row| with_all(row, hidden, values, next))
            }),
            Operator::Optional(steps) => {
                let mut matched = false;
                self.run(steps, row, &mut |row| {
                    matched = true;
                    next(row)
                })?;
                if matched { Ok(()) } else { next(row) }
            }
            Operator::Minus {
                certain,
                doubtful,
                steps,
            } => match self.subtracts(certain, doubtful, steps, row) {
                Ok(()) => next(row),
                Err(Halt::Enough) => Ok(()),
                failed => failed,
            },
            Operator::Graph(node, steps) => {
                let (outer, wanted) = (row[ACTIVE_GRAPH.0], self.resolve(*node, row));
                let mut visit = |name| {
                    self.budget.spend(0)?;
                    with_node(row, *node, name, |row| {
                        in_graph(row, name, |row| {
                            self.run(steps, row, &mut |row| in_graph(row, outer, &mut *next))
                        })
                    })
                };
                match wanted {
                    UNBOUND => self.graphs.names().try_for_each(visit),
                    name => self.graphs.named(name).map_or(Ok(()), |_| visit(name)),
                }
            }
        }
    }

    /// Halts with [`Halt::Enough`] at a solution that agrees with the row and shares a variable.
    fn subtracts(
        &self,
        certain: &[Var],
        doubtful: &[Var],
        steps: &[Step<'a>],
        row: &mut [TermId],
    ) -> Flow {
        let overlaps = certain.iter().any(|var| row[var.0] != UNBOUND);
        without(row, doubtful, |row, values| {
            self.run(steps, row, &mut |row| {
                let pairs = doubtful
                    .iter()
                    .zip(values)
                    .map(|(var, &left)| (left, row[var.0]));
                let mut shared = pairs
                    .filter(|&(left, right)| left != UNBOUND && right != UNBOUND)
                    .peekable();
                let removes = (overlaps || shared.peek().is_some())
                    && shared.all(|(left, right)| left == right);
                if removes { Err(Halt::Enough) } else { Ok(()) }
            })
        })
    }
}
