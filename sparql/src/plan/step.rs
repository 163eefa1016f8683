//! The operators of a plan. Each extends a row in every way that it can, and passes it to the next.

use std::cell::RefCell;

use minerva_rdf::TermId;

use crate::algebra::{Grouping, Node, Path, Rows, Select, Var};
use crate::eval::{LeapState, PathState, TableState};
use crate::expression::Evaluator;
use crate::view::Order;

pub(crate) struct Step<'a> {
    pub operator: Operator<'a>,
    /// The estimated rows after this step, for each row that enters its plan.
    pub rows: f64,
}

/// No step is entered again while it runs, so each can keep its buffers and cursors in a cell.
pub(crate) enum Operator<'a> {
    /// Binds a variable to what all leapers have in common, or checks it if it is bound.
    Leap(Var, Vec<Leaper>, RefCell<LeapState<'a>>),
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

pub(crate) struct PathStep<'a> {
    pub ends: [Node; 2],
    pub path: &'a Path,
    /// Whether an end might hold a term from outside the graph, which no empty path may match.
    pub checks_nodes: bool,
    pub state: RefCell<PathState>,
}

/// A join with rows that are computed once for each graph.
pub(crate) struct TableStep<'a> {
    pub columns: &'a [Var],
    pub rows: &'a Rows,
    /// The plan that makes the rows, unless they are `VALUES`.
    pub source: Option<Source<'a>>,
    /// The variables that are likely to have values when the step is reached.
    pub keys: Vec<Var>,
    pub state: RefCell<Option<TableState>>,
}

pub(crate) enum Source<'a> {
    Select(SelectPlan<'a>),
    Grouped(GroupingPlan<'a>),
}

pub(crate) struct SelectPlan<'a> {
    pub select: &'a Select,
    pub steps: Vec<Step<'a>>,
    pub keys: Vec<Evaluator<'a>>,
}

pub(crate) struct GroupingPlan<'a> {
    pub grouping: &'a Grouping,
    pub steps: Vec<Step<'a>>,
    pub arguments: Vec<Option<Evaluator<'a>>>,
}
