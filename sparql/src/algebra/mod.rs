//! A query in the form that the planner reads. It knows nothing of any data.

mod builtin;
mod expr;
mod group;
mod lower;
mod lower_expr;
mod lower_pattern;
mod vars;

use oxrdf::{NamedNode, Term};
use spargebra::algebra::{AggregateFunction, QueryDataset};

pub(crate) use builtin::Builtin;
pub(crate) use expr::{Comparison, Expr, Formula};
pub(crate) use group::{Group, Tail};
pub(crate) use lower::Lowering;
pub(crate) use vars::{ACTIVE_GRAPH, Var, VarSet};

/// A pattern with all that is needed to run it.
#[derive(Clone)]
pub(crate) struct Program {
    pub header: Header,
    pub select: Select,
    /// The number of operators and variables.
    pub size: usize,
}

/// What the patterns of one query or update share.
#[derive(Clone)]
pub(crate) struct Header {
    /// The name of each [`Var`], as it is shown.
    pub names: Vec<String>,
    /// The term of each [`Constant`].
    pub constants: Vec<Term>,
    /// The parts of each [`Slot::Triple`].
    pub triple_slots: Vec<[Slot; 3]>,
    pub base: Option<String>,
    pub dataset: Option<QueryDataset>,
    /// Whether any formula is volatile, so that how often and in what order it runs can be seen.
    pub is_volatile: bool,
}

/// A term that the query mentions. Equal terms have the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Constant(pub usize);

/// One position of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Var(Var),
    Constant(Constant),
}

impl Node {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(var),
            Self::Constant(_) => None,
        }
    }
}

/// An operand of a join, with the variables that it binds.
#[derive(Clone)]
pub(crate) struct Part {
    pub pattern: Pattern,
    /// Bound in every solution.
    pub certain: VarSet,
    /// Bound in some solution.
    pub possible: VarSet,
}

#[derive(Clone)]
pub(crate) enum Pattern {
    Triple([Node; 3]),
    Path(Node, Path, Node),
    Union(Vec<Group>),
    Graph(Node, Box<Group>),
    /// A group that could not be merged with its neighbours.
    Group(Box<Group>),
    /// Rows that do not depend on what they are joined with, and the variable of each column.
    Table(Vec<Var>, Box<Rows>),
}

#[derive(Clone)]
pub(crate) enum Rows {
    Values(Vec<Vec<Option<Constant>>>),
    Select(Select),
    /// Its columns are the keys, then the aggregates.
    Grouped(Grouping),
}

/// A property path, with inverses moved to its leaves.
#[derive(Clone)]
pub(crate) enum Path {
    Property {
        property: Constant,
        inverse: bool,
    },
    Negated {
        excluded: Vec<Constant>,
        inverse: bool,
    },
    Sequence(Vec<Path>),
    Alternative(Vec<Path>),
    /// `?`, `*` or `+`.
    Repeat {
        path: Box<Path>,
        zero: bool,
        many: bool,
    },
}

impl Path {
    /// Whether it leads from a node to itself in no steps.
    pub fn is_nullable(&self) -> bool {
        match self {
            Self::Property { .. } | Self::Negated { .. } => false,
            Self::Sequence(paths) => paths.iter().all(Self::is_nullable),
            Self::Alternative(paths) => paths.iter().any(Self::is_nullable),
            Self::Repeat { path, zero, .. } => *zero || path.is_nullable(),
        }
    }
}

/// A pattern with its solution modifiers.
#[derive(Clone)]
pub(crate) struct Select {
    pub source: Group,
    /// Each key, and whether it descends.
    pub order: Vec<(Formula, bool)>,
    pub columns: Vec<Var>,
    pub distinct: bool,
    pub offset: usize,
    pub limit: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Grouping {
    pub source: Group,
    pub keys: Vec<Var>,
    pub aggregates: Vec<Aggregate>,
    /// The variables that `*` stands for.
    pub visible: Vec<Var>,
}

#[derive(Clone)]
pub(crate) struct Aggregate {
    pub function: AggregateFunction,
    /// `None` for `COUNT(*)`.
    pub argument: Option<Formula>,
    pub distinct: bool,
}

/// One position of a `CONSTRUCT`, `INSERT` or `DELETE` template.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    /// A column of the solution, or `None` for a variable that the pattern lacks.
    Column(Option<usize>),
    Constant(Constant),
    /// The template's blank node of this number, which is new for each solution.
    Blank(usize),
    /// A triple term, by its place in the header.
    Triple(usize),
}

pub(crate) fn unknown_function(name: &NamedNode) -> crate::QueryError {
    crate::QueryError::Unsupported(format!(
        "the function {name} is unknown, or takes other arguments"
    ))
}
