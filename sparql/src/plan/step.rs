//! The operators of a plan. Each extends a row in every way that it can, and passes it to the next.

use std::cell::RefCell;
use std::sync::Arc;

use minerva_rdf::TermId;

use crate::algebra::{Grouping, Node, Path, Rows, Select, Var, VarSet};
use crate::eval::{
    CountState, DistinctState, EquijoinState, LeapState, PathState, Scratch, TableState,
};
use crate::expression::Evaluator;
use crate::view::Order;

#[derive(Clone)]
pub(crate) struct Step<'a> {
    pub operator: Operator<'a>,
    /// The estimated rows after this step, for each row that enters its plan.
    pub rows: f64,
    /// Every variable that it may read or bind.
    pub(super) vars: VarSet,
    /// The variables that always have values after it.
    binds: VarSet,
}

#[derive(Clone)]
pub(crate) enum Operator<'a> {
    Leap(LeapStep<'a>),
    /// Matches a triple pattern of any shape.
    Scan([Node; 3]),
    Path(PathStep<'a>),
    Table(Box<TableStep<'a>>),
    Union(Vec<Vec<Step<'a>>>),
    Graph(Node, Vec<Step<'a>>),
    /// Runs steps without the values of these variables, then joins the values back in.
    Scope(Vec<Var>, Vec<Step<'a>>),
    Optional(Vec<Step<'a>>),
    /// The shared variables that the right side always binds, those that it may bind, and its plan.
    Minus {
        certain: Vec<Var>,
        doubtful: Vec<Var>,
        steps: Vec<Step<'a>>,
    },
    Bind(Var, Evaluator<'a>),
    Filter(Evaluator<'a>),
    Equijoin(Box<EquijoinStep<'a>>),
    Count(Box<CountStep<'a>>),
    Distinct(Box<DistinctStep<'a>>),
}

/// Binds a variable to what all leapers have in common, or checks it if it is bound.
#[derive(Clone)]
pub(crate) struct LeapStep<'a> {
    pub var: Var,
    pub leapers: Vec<Leaper>,
    pub state: Scratch<LeapState<'a>>,
}

/// A sorted set of candidates for a variable.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leaper {
    Members(TermId),
    /// The subjects, or the objects, of a property.
    Keys(TermId, Order),
    /// What a property links to a node that has a value by now.
    Values(TermId, Order, Node),
}

#[derive(Clone)]
pub(crate) struct PathStep<'a> {
    pub ends: [Node; 2],
    pub path: &'a Path,
    /// Whether an end might hold a term from outside the graph, which no empty path may match.
    pub checks_nodes: bool,
    pub state: Scratch<PathState>,
}

/// A join with rows that are computed once for each graph.
#[derive(Clone)]
pub(crate) struct TableStep<'a> {
    pub columns: &'a [Var],
    pub rows: &'a Rows,
    /// The plan that makes the rows, unless they are `VALUES`.
    pub source: Option<Source<'a>>,
    /// The variables that are likely to have values when the step is reached.
    pub keys: Vec<Var>,
    /// A copy of the plan shares the rows that have been computed.
    pub state: RefCell<Option<Arc<TableState>>>,
    pub probe: Scratch<Vec<TermId>>,
}

/// A join with the solutions of steps that read nothing of the row, under an equality.
#[derive(Clone)]
pub(crate) struct EquijoinStep<'a> {
    pub steps: Vec<Step<'a>>,
    /// The variables of the steps.
    pub columns: Vec<Var>,
    pub filter: Evaluator<'a>,
    /// The operand of the equality that reads those. The other reads the row.
    pub side: usize,
    pub state: RefCell<EquijoinState>,
}

/// Steps whose solutions only count: nothing after them reads what they bind.
#[derive(Clone)]
pub(crate) struct CountStep<'a> {
    pub steps: Vec<Step<'a>>,
    /// Whether all that matters is that there is one, which makes this a semi-join.
    pub stops_at_one: bool,
    /// The one variable that the count depends on, if it is worth remembering by that.
    pub key: Option<Var>,
    pub state: Scratch<CountState>,
}

/// Steps whose solutions for one row are made distinct on some variables.
#[derive(Clone)]
pub(crate) struct DistinctStep<'a> {
    pub vars: Vec<Var>,
    pub steps: Vec<Step<'a>>,
    pub state: Scratch<DistinctState>,
}

#[derive(Clone)]
pub(crate) enum Source<'a> {
    Select(SelectPlan<'a>),
    Grouped(GroupingPlan<'a>),
}

/// Steps that start from an empty row.
#[derive(Clone)]
pub(crate) struct Pipeline<'a> {
    pub steps: Vec<Step<'a>>,
    /// The variables that are read of its solutions.
    pub outputs: Vec<Var>,
    /// Whether one solution may stand for several.
    pub is_weighted: bool,
}

#[derive(Clone)]
pub(crate) struct SelectPlan<'a> {
    pub select: &'a Select,
    pub pipeline: Pipeline<'a>,
    pub keys: Vec<Evaluator<'a>>,
    /// Whether `DISTINCT` is still to be done after the pipeline.
    pub drops_repeats: bool,
}

#[derive(Clone)]
pub(crate) struct GroupingPlan<'a> {
    pub grouping: &'a Grouping,
    pub pipeline: Pipeline<'a>,
    /// Each aggregate's argument, unless it counts rows, and whether its `DISTINCT` is still to be done.
    pub arguments: Vec<(Option<Evaluator<'a>>, bool)>,
}

impl Leaper {
    /// The node whose values it offers.
    pub fn key(self) -> Option<Node> {
        match self {
            Self::Values(.., node) => Some(node),
            _ => None,
        }
    }
}

impl<'a> Step<'a> {
    pub(super) fn new(operator: Operator<'a>, rows: f64, binds: VarSet) -> Self {
        let of_nodes = |nodes: &[Node]| nodes.iter().filter_map(|node| node.var()).collect();
        let of_vars = |vars: &[Var]| vars.iter().copied().collect();
        let (mut vars, inner): (VarSet, &[Self]) = match &operator {
            Operator::Leap(leap) => {
                let keys = leap.leapers.iter().filter_map(|leaper| leaper.key()?.var());
                (keys.chain([leap.var]).collect(), &[])
            }
            Operator::Scan(nodes) => (of_nodes(nodes), &[]),
            Operator::Path(step) => (of_nodes(&step.ends), &[]),
            Operator::Table(step) => (of_vars(step.columns), &[]),
            Operator::Union(branches) => (mentioned(branches.iter().flatten()), &[]),
            Operator::Graph(name, steps) => (of_nodes(&[*name]), steps),
            Operator::Scope(hidden, steps) => (of_vars(hidden), steps),
            Operator::Optional(steps) | Operator::Minus { steps, .. } => (VarSet::default(), steps),
            Operator::Bind(var, value) => (value.formula.vars.iter().chain([*var]).collect(), &[]),
            Operator::Filter(filter) => (filter.formula.vars.clone(), &[]),
            Operator::Equijoin(step) => (step.filter.formula.vars.clone(), &step.steps),
            Operator::Count(step) => (VarSet::default(), &step.steps),
            Operator::Distinct(step) => (VarSet::default(), &step.steps),
        };
        vars.add(&mentioned(inner));
        Self {
            operator,
            rows,
            vars,
            binds,
        }
    }

    /// At least the variables that it may bind.
    pub(super) fn possible(&self) -> VarSet {
        match self.operator {
            Operator::Filter(_) | Operator::Minus { .. } | Operator::Count(_) => VarSet::default(),
            _ => self.vars.clone(),
        }
    }
}

/// The variables that some steps may read or bind.
pub(super) fn mentioned<'s, 'a: 's>(steps: impl IntoIterator<Item = &'s Step<'a>>) -> VarSet {
    steps
        .into_iter()
        .flat_map(|step| step.vars.iter())
        .collect()
}

/// The variables that always have values after some steps.
pub(super) fn certain(steps: &[Step<'_>]) -> VarSet {
    steps.iter().flat_map(|step| step.binds.iter()).collect()
}

/// The sets that are linked to some variables through shared ones: their union, and which they are.
pub(super) fn component(sets: &[VarSet], mut vars: VarSet) -> (VarSet, Vec<bool>) {
    let mut members = vec![false; sets.len()];
    while let Some(at) = (0..sets.len()).find(|&at| !members[at] && sets[at].meets(&vars)) {
        members[at] = true;
        vars.add(&sets[at]);
    }
    (vars, members)
}
