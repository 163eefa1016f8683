//! From spargebra's expressions to formulas.

use std::fmt::{self, Display, Write};

use minerva_datatypes::xpath::{Cast, Operator};
use oxrdf::Term;
use spargebra::algebra::{Expression, Function};

use super::lower::flatten;
use super::{Builtin, Comparison, Expr, Formula, Group, Lowering, unknown_function};
use crate::QueryError;

/// The most bytes of an expression that a plan shows.
const SHOWN_BYTES: usize = 160;

/// What a formula learns from its operands.
#[derive(Default)]
struct Found {
    patterns: Vec<Group>,
    volatile: bool,
}

impl Lowering {
    /// The operands of `&&`, each of which can be tested on its own.
    pub(super) fn conjuncts(
        &mut self,
        expression: &Expression,
    ) -> Result<Vec<Formula>, QueryError> {
        flatten(expression, split_and)
            .into_iter()
            .map(|conjunct| self.formula(conjunct))
            .collect()
    }

    pub fn formula(&mut self, expression: &Expression) -> Result<Formula, QueryError> {
        let (start, mut found) = (self.mentions.len(), Found::default());
        let (expr, operands) = match expression {
            Expression::Equal(a, b) | Expression::SameTerm(a, b) => {
                let (a, middle) = (self.expr(a, &mut found)?, self.mentions.len());
                let pair = Box::new([a, self.expr(b, &mut found)?]);
                let sides = [&self.mentions[start..middle], &self.mentions[middle..]];
                let expr = match expression {
                    Expression::Equal(..) => Expr::Compare(Comparison::Equal, pair),
                    _ => Expr::SameTerm(pair),
                };
                (expr, Some(sides.map(|side| side.iter().copied().collect())))
            }
            _ => (self.expr(expression, &mut found)?, None),
        };
        self.is_volatile |= found.volatile;
        let vars = self.mentions[start..].iter().copied().collect();
        let text = self.shown(abridged(expression), &vars);
        Ok(Formula {
            expr,
            vars,
            patterns: found.patterns,
            volatile: found.volatile,
            operands,
            text,
        })
    }

    fn exprs<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
        found: &mut Found,
    ) -> Result<Vec<Expr>, QueryError> {
        expressions
            .into_iter()
            .map(|expression| self.expr(expression, found))
            .collect()
    }

    fn term(&mut self, term: Term) -> Expr {
        Expr::Constant(self.constant(term.clone()), term.into())
    }

    fn expr(&mut self, expression: &Expression, found: &mut Found) -> Result<Expr, QueryError> {
        use Expression as E;
        self.deeper(|this| {
            let mut pair =
                |a, b| Ok::<_, QueryError>(Box::new([this.expr(a, found)?, this.expr(b, found)?]));
            Ok(match expression {
                E::SameTerm(a, b) => Expr::SameTerm(pair(a, b)?),
                E::Equal(a, b) => Expr::Compare(Comparison::Equal, pair(a, b)?),
                E::Less(a, b) => Expr::Compare(Comparison::Less, pair(a, b)?),
                E::LessOrEqual(a, b) => Expr::Compare(Comparison::LessOrEqual, pair(a, b)?),
                E::Greater(a, b) => Expr::Compare(Comparison::Greater, pair(a, b)?),
                E::GreaterOrEqual(a, b) => Expr::Compare(Comparison::GreaterOrEqual, pair(a, b)?),
                E::Add(a, b) => Expr::Arithmetic(Operator::Add, pair(a, b)?),
                E::Subtract(a, b) => Expr::Arithmetic(Operator::Subtract, pair(a, b)?),
                E::Multiply(a, b) => Expr::Arithmetic(Operator::Multiply, pair(a, b)?),
                E::Divide(a, b) => Expr::Arithmetic(Operator::Divide, pair(a, b)?),
                E::NamedNode(iri) => this.term(iri.clone().into()),
                E::Literal(literal) => this.term(literal.clone().into()),
                E::Variable(variable) => Expr::Var(this.var(variable)),
                E::Bound(variable) => Expr::Bound(this.var(variable)),
                E::And(..) => Expr::And(this.exprs(flatten(expression, split_and), found)?),
                E::Or(..) => Expr::Or(this.exprs(flatten(expression, split_or), found)?),
                E::Not(a) => Expr::Not(Box::new(this.expr(a, found)?)),
                E::UnaryPlus(a) | E::UnaryMinus(a) => Expr::Sign {
                    negate: matches!(expression, E::UnaryMinus(_)),
                    operand: Box::new(this.expr(a, found)?),
                },
                E::In(a, list) => {
                    Expr::In(Box::new(this.expr(a, found)?), this.exprs(list, found)?)
                }
                E::If(a, b, c) => Expr::If(Box::new([
                    this.expr(a, found)?,
                    this.expr(b, found)?,
                    this.expr(c, found)?,
                ])),
                E::Coalesce(list) => Expr::Coalesce(this.exprs(list, found)?),
                E::Exists(pattern) => {
                    found.patterns.push(this.group(pattern)?);
                    Expr::Exists(found.patterns.len() - 1)
                }
                E::FunctionCall(Function::Custom(name), list)
                    if let Some(builtin) = Builtin::named(name.as_str()) =>
                {
                    Expr::Builtin(builtin, this.exprs(list, found)?)
                }
                E::FunctionCall(Function::Custom(name), list) => {
                    match (Cast::to(name.as_str()), &list[..]) {
                        (Some(cast), [operand]) => {
                            Expr::Cast(cast, Box::new(this.expr(operand, found)?))
                        }
                        _ => return Err(unknown_function(name)),
                    }
                }
                E::FunctionCall(function, list) => {
                    use Function::{BNode, Rand, StrUuid, Uuid};
                    found.volatile |= matches!(function, BNode | Rand | StrUuid | Uuid);
                    Expr::Call(function.clone(), this.exprs(list, found)?)
                }
            })
        })
    }
}

fn split_and(expression: &Expression) -> Option<[&Expression; 2]> {
    match expression {
        Expression::And(left, right) => Some([left, right]),
        _ => None,
    }
}

fn split_or(expression: &Expression) -> Option<[&Expression; 2]> {
    match expression {
        Expression::Or(left, right) => Some([left, right]),
        _ => None,
    }
}

/// The start of a value's text.
pub(super) fn abridged(value: &impl Display) -> String {
    struct Bounded(String);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let room = text.floor_char_boundary(SHOWN_BYTES - self.0.len());
            self.0.push_str(&text[..room]);
            if room < text.len() {
                Err(fmt::Error)
            } else {
                Ok(())
            }
        }
    }
    let mut text = Bounded(String::new());
    if write!(text, "{value}").is_err() {
        text.0.push('…');
    }
    text.0
}
