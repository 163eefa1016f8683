//! An expression outside any query.

use spargebra::algebra::Expression;

use super::Parser;
use super::lexer::Kind;
use super::parser::Parsed;

impl Parser<'_> {
    /// Reads a text that is one expression.
    pub fn lone_expression(&mut self) -> Parsed<Expression> {
        let expression = self.expression()?;
        match self.next.kind {
            Kind::End => Ok(expression),
            _ => self.expected("an operator or the end of the expression"),
        }
    }
}
