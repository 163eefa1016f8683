//! Expressions.

use minerva_datatypes::xpath::{Cast, Operator};
use spargebra::algebra::Function;

use super::{Builtin, Constant, Group, Var, VarSet};
use crate::expression::Value;

/// A whole expression, with what the planner needs to know of it.
#[derive(Clone)]
pub(crate) struct Formula {
    pub expr: Expr,
    /// Every variable that it reads, in `EXISTS` too.
    pub vars: VarSet,
    /// The pattern of each [`Expr::Exists`].
    pub patterns: Vec<Group>,
    /// Whether it may give another value each time, as `RAND()` does.
    pub volatile: bool,
    /// For `=` and `sameTerm`, the variables of each operand.
    pub operands: Option<[VarSet; 2]>,
    /// How a plan shows it.
    pub text: String,
}

#[derive(Clone)]
pub(crate) enum Expr {
    Constant(Constant, Value),
    Var(Var),
    Bound(Var),
    Exists(usize),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Not(Box<Expr>),
    SameTerm(Box<[Expr; 2]>),
    Compare(Comparison, Box<[Expr; 2]>),
    In(Box<Expr>, Vec<Expr>),
    Arithmetic(Operator, Box<[Expr; 2]>),
    Sign { negate: bool, operand: Box<Expr> },
    If(Box<[Expr; 3]>),
    Coalesce(Vec<Expr>),
    Call(Function, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Cast(Cast, Box<Expr>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Formula {
    /// The variables of the two operands, if this is an equality that could drive a hash join.
    pub fn equated(&self) -> Option<&[VarSet; 2]> {
        let is_plain = self.patterns.is_empty() && !self.volatile;
        self.operands
            .as_ref()
            .filter(|sides| is_plain && !sides.iter().any(VarSet::is_empty))
    }
}

impl Expr {
    /// The variable and its choices, if this holds exactly when a variable is one of some terms.
    pub fn as_choice(&self) -> Option<(Var, Vec<Constant>)> {
        // Only these are equal to nothing but themselves.
        let unique = |expr: &Self| match expr {
            Self::Constant(constant, Value::Iri(_) | Value::Text(..)) => Some(*constant),
            _ => None,
        };
        match self {
            Self::SameTerm(pair) => match &**pair {
                [Self::Var(var), Self::Constant(term, _)]
                | [Self::Constant(term, _), Self::Var(var)] => Some((*var, vec![*term])),
                _ => None,
            },
            Self::Compare(Comparison::Equal, pair) => match &**pair {
                [Self::Var(var), other] | [other, Self::Var(var)] => {
                    Some((*var, vec![unique(other)?]))
                }
                _ => None,
            },
            Self::In(needle, list) => match **needle {
                Self::Var(var) => Some((var, list.iter().map(unique).collect::<Option<_>>()?)),
                _ => None,
            },
            Self::Or(branches) => {
                let (var, mut choices) = branches.first()?.as_choice()?;
                for branch in &branches[1..] {
                    choices.extend(branch.as_choice().filter(|(other, _)| *other == var)?.1);
                }
                Some((var, choices))
            }
            _ => None,
        }
    }
}
