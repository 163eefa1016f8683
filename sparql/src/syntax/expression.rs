//! Expressions, from the loosest operator to calls and aggregates.

use std::ops::RangeInclusive;

use oxrdf::{NamedNode, Variable};
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, Function};
use spargebra::term::GroundTerm;

use super::Parser;
use super::lexer::Kind;
use super::parser::Parsed;
use crate::algebra::Builtin;

type Binary = fn(Box<Expression>, Box<Expression>) -> Expression;

/// What a keyword with arguments stands for.
enum Call {
    Function(Function),
    Aggregate(AggregateFunction),
    Coalesce,
    If,
    SameTerm,
}

/// The call that a keyword starts, and how many arguments it takes.
fn call_named(keyword: &str) -> Option<(Call, RangeInclusive<usize>)> {
    use Function as F;
    let function = |function, arity| (Call::Function(function), arity);
    let aggregate = |function| (Call::Aggregate(function), 1..=1);
    Some(match keyword.to_ascii_uppercase().as_str() {
        "COUNT" => aggregate(AggregateFunction::Count),
        "SUM" => aggregate(AggregateFunction::Sum),
        "MIN" => aggregate(AggregateFunction::Min),
        "MAX" => aggregate(AggregateFunction::Max),
        "AVG" => aggregate(AggregateFunction::Avg),
        "SAMPLE" => aggregate(AggregateFunction::Sample),
        "GROUP_CONCAT" => aggregate(AggregateFunction::GroupConcat { separator: None }),
        "COALESCE" => (Call::Coalesce, 0..=usize::MAX),
        "IF" => (Call::If, 3..=3),
        "SAMETERM" => (Call::SameTerm, 2..=2),
        "STR" => function(F::Str, 1..=1),
        "LANG" => function(F::Lang, 1..=1),
        "LANGMATCHES" => function(F::LangMatches, 2..=2),
        "DATATYPE" => function(F::Datatype, 1..=1),
        "IRI" | "URI" => function(F::Iri, 1..=1),
        "BNODE" => function(F::BNode, 0..=1),
        "RAND" => function(F::Rand, 0..=0),
        "ABS" => function(F::Abs, 1..=1),
        "CEIL" => function(F::Ceil, 1..=1),
        "FLOOR" => function(F::Floor, 1..=1),
        "ROUND" => function(F::Round, 1..=1),
        "CONCAT" => function(F::Concat, 0..=usize::MAX),
        "SUBSTR" => function(F::SubStr, 2..=3),
        "STRLEN" => function(F::StrLen, 1..=1),
        "REPLACE" => function(F::Replace, 3..=4),
        "UCASE" => function(F::UCase, 1..=1),
        "LCASE" => function(F::LCase, 1..=1),
        "ENCODE_FOR_URI" => function(F::EncodeForUri, 1..=1),
        "CONTAINS" => function(F::Contains, 2..=2),
        "STRSTARTS" => function(F::StrStarts, 2..=2),
        "STRENDS" => function(F::StrEnds, 2..=2),
        "STRBEFORE" => function(F::StrBefore, 2..=2),
        "STRAFTER" => function(F::StrAfter, 2..=2),
        "YEAR" => function(F::Year, 1..=1),
        "MONTH" => function(F::Month, 1..=1),
        "DAY" => function(F::Day, 1..=1),
        "HOURS" => function(F::Hours, 1..=1),
        "MINUTES" => function(F::Minutes, 1..=1),
        "SECONDS" => function(F::Seconds, 1..=1),
        "TIMEZONE" => function(F::Timezone, 1..=1),
        "TZ" => function(F::Tz, 1..=1),
        "ADJUST" => function(F::Adjust, 2..=2),
        "NOW" => function(F::Now, 0..=0),
        "UUID" => function(F::Uuid, 0..=0),
        "STRUUID" => function(F::StrUuid, 0..=0),
        "MD5" => function(F::Md5, 1..=1),
        "SHA1" => function(F::Sha1, 1..=1),
        "SHA256" => function(F::Sha256, 1..=1),
        "SHA384" => function(F::Sha384, 1..=1),
        "SHA512" => function(F::Sha512, 1..=1),
        "STRLANG" => function(F::StrLang, 2..=2),
        "STRDT" => function(F::StrDt, 2..=2),
        "ISIRI" | "ISURI" => function(F::IsIri, 1..=1),
        "ISBLANK" => function(F::IsBlank, 1..=1),
        "ISLITERAL" => function(F::IsLiteral, 1..=1),
        "ISNUMERIC" => function(F::IsNumeric, 1..=1),
        "REGEX" => function(F::Regex, 2..=3),
        other => Builtin::named(other)
            .map(|builtin| function(builtin.function(), builtin.arity()..=builtin.arity()))?,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.chain(
            "||",
            |this| this.chain("&&", Self::relation, Expression::And),
            Expression::Or,
        )
    }

    pub(super) fn sees_constraint(&self) -> bool {
        self.sees_iri()
            || self.sees_any(&["(", "BOUND", "EXISTS", "NOT"])
            || call_named(self.next.text).is_some()
    }

    /// `Constraint`: a call, or an expression in brackets.
    pub(super) fn constraint(&mut self) -> Parsed<Expression> {
        if self.sees_iri() {
            let name = self.iri()?;
            self.custom_call(name)
        } else if self.sees_constraint() {
            self.primary()
        } else {
            self.expected("`(` or a function")
        }
    }

    fn relation(&mut self) -> Parsed<Expression> {
        let left = Box::new(self.sum()?);
        // No IRI can follow an operand, so in `?a<?b&&?c>?d` the `<` compares.
        if self.next.kind == Kind::Iri || self.sees_any(&["<<", "<<("]) {
            let length = if self.next.text.starts_with("<=") {
                2
            } else {
                1
            };
            (self.next.kind, self.next.text) = (Kind::Sign, &self.next.text[..length]);
        }
        let compare: Binary = match self.next.text {
            "=" => Expression::Equal,
            "!=" => |a, b| Expression::Not(Expression::Equal(a, b).into()),
            "<" => Expression::Less,
            ">" => Expression::Greater,
            "<=" => Expression::LessOrEqual,
            ">=" => Expression::GreaterOrEqual,
            _ if self.sees_any(&["IN", "NOT"]) => {
                let is_negated = self.eat("NOT")?;
                self.expect("IN")?;
                let test = Expression::In(left, self.arguments()?);
                return Ok(if is_negated {
                    Expression::Not(test.into())
                } else {
                    test
                });
            }
            _ => return Ok(*left),
        };
        self.advance()?;
        Ok(compare(left, self.sum()?.into()))
    }

    fn sum(&mut self) -> Parsed<Expression> {
        let mut left = self.product()?;
        loop {
            // In `?x -1` the sign belongs to the number, which is then added.
            let is_signed =
                self.next.kind == Kind::Number && self.next.text.starts_with(['+', '-']);
            let operator: Binary = if is_signed || self.eat("+")? {
                Expression::Add
            } else if self.eat("-")? {
                Expression::Subtract
            } else {
                return Ok(left);
            };
            left = operator(left.into(), self.product()?.into());
        }
    }

    fn product(&mut self) -> Parsed<Expression> {
        let mut left = self.unary()?;
        while self.sees_any(&["*", "/"]) {
            let operator: Binary = match self.advance()?.text {
                "*" => Expression::Multiply,
                _ => Expression::Divide,
            };
            left = operator(left.into(), self.unary()?.into());
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expression> {
        let operator = match self.next.text {
            "!" => return self.negation(),
            "+" => Expression::UnaryPlus,
            "-" => Expression::UnaryMinus,
            _ => return self.primary(),
        };
        self.advance()?;
        Ok(operator(self.primary()?.into()))
    }

    /// Any number of `!` and their operand. Two more than one or two change nothing.
    fn negation(&mut self) -> Parsed<Expression> {
        let mut is_even = true;
        while self.eat("!")? {
            is_even = !is_even;
        }
        let negation = Expression::Not(self.unary()?.into());
        Ok(if is_even {
            Expression::Not(negation.into())
        } else {
            negation
        })
    }

    fn primary(&mut self) -> Parsed<Expression> {
        if self.sees_variable() {
            self.operand_variable().map(Expression::Variable)
        } else if self.eat("(")? {
            let inner = self.expression()?;
            self.expect(")").map(|()| inner)
        } else if self.sees("<<(") {
            self.triple_expression()
        } else if self.eat("BOUND")? {
            self.expect("(")?;
            let variable = self.operand_variable()?;
            self.expect(")").map(|()| Expression::Bound(variable))
        } else if self.sees_any(&["NOT", "EXISTS"]) {
            let is_negated = self.eat("NOT")?;
            self.expect("EXISTS")?;
            let exists = Expression::Exists(self.group()?.into());
            Ok(if is_negated {
                Expression::Not(exists.into())
            } else {
                exists
            })
        } else if let Some((call, arity)) = call_named(self.next.text) {
            self.call(call, arity)
        } else {
            match self.constant("an expression")? {
                GroundTerm::NamedNode(name) if self.sees("(") => self.custom_call(name),
                GroundTerm::NamedNode(iri) => Ok(iri.into()),
                GroundTerm::Literal(literal) => Ok(literal.into()),
            }
        }
    }

    pub(super) fn operand_variable(&mut self) -> Parsed<Variable> {
        let (at, variable) = (self.next.at, self.variable()?);
        if let Some(aggregation) = &mut self.aggregation {
            aggregation.reads.push((variable.clone(), at));
        }
        Ok(variable)
    }

    fn call(&mut self, call: Call, arity: RangeInclusive<usize>) -> Parsed<Expression> {
        let name = self.advance()?;
        if let Call::Aggregate(function) = call {
            self.expect("(")?;
            return self.aggregate(function, name.at);
        }
        let mut arguments = self.arguments()?;
        if !arity.contains(&arguments.len()) {
            let count = match arity.into_inner() {
                (1, 1) => "one argument".to_owned(),
                (least, most) if least == most => format!("{least} arguments"),
                (least, most) => format!("{least} or {most} arguments"),
            };
            return self.fail(name.at, format!("{} takes {count}", name.text));
        }
        let mut next = || Box::new(arguments.remove(0));
        Ok(match call {
            Call::Function(function) => Expression::FunctionCall(function, arguments),
            Call::If => Expression::If(next(), next(), next()),
            Call::SameTerm => Expression::SameTerm(next(), next()),
            _ => Expression::Coalesce(arguments),
        })
    }

    /// `ArgList`, after a function's IRI. With `DISTINCT` the function is an aggregate.
    fn custom_call(&mut self, name: NamedNode) -> Parsed<Expression> {
        self.expect("(")?;
        if self.sees("DISTINCT") {
            return self.aggregate(AggregateFunction::Custom(name), self.next.at);
        }
        Ok(Expression::FunctionCall(
            Function::Custom(name),
            self.rest_of_arguments()?,
        ))
    }

    fn arguments(&mut self) -> Parsed<Vec<Expression>> {
        self.expect("(")?;
        self.rest_of_arguments()
    }

    fn rest_of_arguments(&mut self) -> Parsed<Vec<Expression>> {
        let mut is_first = true;
        self.until(")", |this| {
            if !std::mem::take(&mut is_first) && !this.eat(",")? {
                return this.expected("`,` or `)`");
            }
            this.expression()
        })
    }

    /// Reads an aggregate after its `(`, and returns the variable that will hold its result.
    fn aggregate(&mut self, mut name: AggregateFunction, at: usize) -> Parsed<Expression> {
        let Some(mut aggregation) = self.aggregation.take() else {
            return self.fail(
                at,
                "an aggregate belongs in SELECT, HAVING or ORDER BY, and not inside another",
            );
        };
        let distinct = self.eat("DISTINCT")?;
        let aggregate = if name == AggregateFunction::Count && self.eat("*")? {
            AggregateExpression::CountSolutions { distinct }
        } else {
            let expr = self.expression()?;
            if let AggregateFunction::GroupConcat { separator } = &mut name
                && self.eat(";")?
            {
                self.expect("SEPARATOR")?;
                self.expect("=")?;
                *separator = Some(self.string()?);
            }
            AggregateExpression::FunctionCall {
                name,
                expr,
                distinct,
            }
        };
        self.expect(")")?;
        let known = aggregation
            .aggregates
            .iter()
            .find(|(_, known)| *known == aggregate);
        let variable = known
            .map(|(variable, _)| variable.clone())
            .unwrap_or_else(|| {
                let variable = self.hidden_variable();
                aggregation.aggregates.push((variable.clone(), aggregate));
                variable
            });
        self.aggregation = Some(aggregation);
        Ok(variable.into())
    }
}
