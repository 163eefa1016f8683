//! From groups in normal form to steps, in the order that the statistics favour.

mod demand;
mod estimate;
mod explain;
mod link;
mod pipeline;
mod search;
mod step;

use std::cell::{Cell, RefCell};

use foldhash::HashMap;

use demand::Demand;
pub(crate) use explain::explain;
use link::link_by_equalities;
use search::{Estimate, Known, Move};
pub(crate) use step::{
    CountStep, DistinctStep, EquijoinStep, GroupingPlan, LeapStep, Leaper, Operator, PathStep,
    Pipeline, SelectPlan, Source, Step, TableStep,
};

use crate::algebra::{Formula, Group, Node, Part, Pattern, Rows, Select, Tail, VarSet};
use crate::eval::{Halt, Machine, Scratch};
use crate::expression::Evaluator;
use crate::view::Index;

/// A longer list of steps is not rewritten, which takes up to cubic time.
const REWRITTEN_STEPS: usize = 100;

/// Plans a query.
pub(crate) fn plan<'a>(machine: &Machine<'a>, select: &'a Select) -> Result<SelectPlan<'a>, Halt> {
    let planner = Planner {
        machine,
        index: Cell::new(machine.graphs.default),
        estimates: RefCell::default(),
    };
    planner.select(select).ok_or(Halt::Failed)
}

/// Its methods give `None` if the query is stopped while it is planned.
struct Planner<'m, 'a> {
    machine: &'m Machine<'a>,
    /// The graph whose statistics are used. They guide the order, and never decide an answer.
    index: Cell<&'a Index<'a>>,
    estimates: RefCell<HashMap<(*const Part, VarSet), Estimate>>,
}

/// What is known of the row when a group is reached.
#[derive(Clone, Default)]
struct Context {
    known: Known,
    /// The variables that `EXISTS` has replaced by values, which every operator inside it sees.
    substituted: VarSet,
}

impl Context {
    /// What is known of the solutions of a group that starts from an empty row.
    fn after(group: &Group) -> Self {
        let mut context = Self::default();
        context.add(&group.certain, &group.possible);
        context
    }

    fn add(&mut self, certain: &VarSet, possible: &VarSet) {
        self.known.certain.add(certain);
        self.known.possible.add(possible);
    }
}

impl<'a> Planner<'_, 'a> {
    fn within<T>(&self, name: Node, plan: impl FnOnce() -> T) -> T {
        let graphs = &self.machine.graphs;
        let index = match name {
            Node::Constant(name) => graphs.named(self.machine.constant(name)),
            Node::Var(_) => graphs.typical(),
        };
        let outer = self.index.replace(index.unwrap_or(graphs.default));
        let planned = plan();
        self.index.set(outer);
        planned
    }

    /// Whether steps may be moved, or run less often than they are written.
    fn may_rewrite(&self, steps: &[Step<'a>]) -> bool {
        !self.machine.header.is_volatile && steps.len() <= REWRITTEN_STEPS
    }

    fn linked(&self, steps: Vec<Step<'a>>, given: &VarSet) -> Vec<Step<'a>> {
        if self.may_rewrite(&steps) {
            link_by_equalities(steps, given)
        } else {
            steps
        }
    }

    fn formula(&self, formula: &'a Formula, context: &Context) -> Option<Evaluator<'a>> {
        let inner = Context {
            known: context.known.clone(),
            substituted: context.known.possible.clone(),
        };
        let plans = formula
            .patterns
            .iter()
            .map(|pattern| self.group(pattern, &inner));
        Some(Evaluator::new(formula, plans.collect::<Option<_>>()?))
    }

    /// Steps that join a row with the group's solutions.
    fn group(&self, group: &'a Group, outer: &Context) -> Option<Vec<Step<'a>>> {
        self.steps(group, outer, None)
    }

    /// As [`group`](Self::group), in an order that suits the taker of the solutions if that is known.
    fn steps(
        &self,
        group: &'a Group,
        outer: &Context,
        demand: Option<&Demand>,
    ) -> Option<Vec<Step<'a>>> {
        let hidden = group
            .sensitive
            .and(&outer.known.possible)
            .without(&outer.substituted);
        let known = Known {
            certain: outer.known.certain.without(&hidden),
            possible: outer.known.possible.without(&hidden),
        };
        let mut context = Context {
            known,
            substituted: outer.substituted.clone(),
        };
        let (join, progress) = self.order(group, &context.known, demand)?;
        let given = context.known.possible.clone();
        let mut steps = Vec::new();
        for (step, rows) in progress.moves {
            let (operator, binds) = match step {
                Move::Leap(var, leapers) => {
                    context.known.certain.insert(var);
                    context.known.possible.insert(var);
                    let state = Scratch::default();
                    (
                        Operator::Leap(LeapStep {
                            var,
                            leapers,
                            state,
                        }),
                        VarSet::from_iter([var]),
                    )
                }
                Move::Filter(number) => {
                    let filter = self.formula(&group.filters[number], &context)?;
                    (Operator::Filter(filter), VarSet::default())
                }
                Move::Block(number) => {
                    let part = join.blocks[number];
                    let operator = self.part(part, group, &context)?;
                    context.add(&part.certain, &part.possible);
                    (operator, part.certain.clone())
                }
            };
            steps.push(Step::new(operator, rows, binds));
        }
        let rows = progress.total.rows;
        for tail in &group.tail {
            steps.push(Step::new(
                self.tail(tail, &mut context)?,
                rows,
                VarSet::default(),
            ));
        }
        steps = self.linked(steps, &given);
        if hidden.is_empty() {
            return Some(steps);
        }
        let binds = step::certain(&steps);
        Some(vec![Step::new(
            Operator::Scope(hidden.iter().collect(), steps),
            rows,
            binds,
        )])
    }

    fn tail(&self, tail: &'a Tail, context: &mut Context) -> Option<Operator<'a>> {
        Some(match tail {
            Tail::Filter(filter) => Operator::Filter(self.formula(filter, context)?),
            Tail::Bind(var, formula) => {
                let evaluator = self.formula(formula, context)?;
                context.known.possible.insert(*var);
                Operator::Bind(*var, evaluator)
            }
            Tail::Optional(right, conditions) => {
                let (mut steps, mut matched) = (self.group(right, context)?, context.clone());
                matched.add(&right.certain, &right.possible);
                for condition in conditions {
                    let rows = steps.last().map_or(1.0, |step| step.rows);
                    let filter = Operator::Filter(self.formula(condition, &matched)?);
                    steps.push(Step::new(filter, rows, VarSet::default()));
                }
                steps = self.linked(steps, &context.known.possible);
                context.known.possible.add(&right.possible);
                Operator::Optional(steps)
            }
            Tail::Minus(right) => {
                let shared = right.possible.and(&context.known.possible);
                let doubtful = shared.without(&right.certain);
                let mut inner = context.clone();
                inner.known.certain = inner.known.certain.without(&doubtful);
                inner.known.possible = inner.known.possible.without(&doubtful);
                inner.substituted = inner.substituted.without(&doubtful);
                Operator::Minus {
                    certain: shared.and(&right.certain).iter().collect(),
                    doubtful: doubtful.iter().collect(),
                    steps: self.group(right, &inner)?,
                }
            }
        })
    }

    fn part(&self, part: &'a Part, group: &Group, context: &Context) -> Option<Operator<'a>> {
        Some(match &part.pattern {
            Pattern::Triple(nodes) => Operator::Scan(*nodes),
            Pattern::Path(subject, path, object) => {
                let ends = [*subject, *object];
                let is_node = |end: &Node| {
                    let ends_triple = |part: &Part| matches!(&part.pattern, Pattern::Triple([s, _, o]) if s == end || o == end);
                    end.var().is_none() || group.parts.iter().any(ends_triple)
                };
                let checks_nodes = path.is_nullable() && !ends.iter().any(is_node);
                Operator::Path(PathStep {
                    ends,
                    path,
                    checks_nodes,
                    state: Scratch::default(),
                })
            }
            Pattern::Union(branches) => Operator::Union(
                branches
                    .iter()
                    .map(|branch| self.group(branch, context))
                    .collect::<Option<_>>()?,
            ),
            Pattern::Group(inner) => Operator::Scope(Vec::new(), self.group(inner, context)?),
            Pattern::Graph(name, inner) => {
                let (mut context, named) = (context.clone(), name.var().into_iter().collect());
                context.add(&named, &named);
                Operator::Graph(*name, self.within(*name, || self.group(inner, &context))?)
            }
            Pattern::Table(columns, rows) => {
                let source = match &**rows {
                    Rows::Values(_) => None,
                    Rows::Select(select) => Some(Source::Select(self.select(select)?)),
                    Rows::Grouped(grouping) => Some(Source::Grouped(self.grouping(grouping)?)),
                };
                let keys = part.possible.and(&context.known.possible).iter().collect();
                Operator::Table(Box::new(TableStep {
                    columns,
                    rows,
                    source,
                    keys,
                    state: RefCell::default(),
                    probe: Scratch::default(),
                }))
            }
        })
    }
}
