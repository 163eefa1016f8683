//! The parser's state, and its steps from token to token.

use foldhash::HashMap;
use minerva_rdf::Prefixes;
use oxrdf::Variable;
use spargebra::algebra::AggregateExpression;

use super::lexer::{self, Kind, Token};
use super::{TOKENS, TripleTerms};
use crate::{Cancellation, QueryError};

/// The deepest nesting of brackets of any kind.
const NESTING: usize = 64;

pub(super) type Parsed<T> = Result<T, QueryError>;

pub(crate) struct Parser<'t> {
    text: &'t str,
    /// The next token, which has not been used yet.
    pub(super) next: Token<'t>,
    /// The base that is in force.
    pub base: Option<String>,
    pub(super) given: &'t Prefixes,
    /// The prefixes that the text has declared so far, with their namespaces.
    pub declared: Vec<(&'t str, String)>,
    /// The offset at which each variable's name is first met.
    pub first_mentions: HashMap<&'t str, usize>,
    /// What the expressions of the current query have met, where they may have aggregates.
    pub(super) aggregation: Option<Aggregation>,
    /// The number of the basic graph pattern or block that each blank node label belongs to.
    pub(super) labels: HashMap<&'t str, usize>,
    /// The number of the current one.
    pub(super) label_scope: usize,
    /// Whether this is inside `VALUES` or `DATA`, where tokens are not counted.
    pub(super) in_data: bool,
    /// Those of the current query or operation.
    pub triple_terms: TripleTerms,
    cancellation: &'t Cancellation,
    tokens: usize,
    depth: usize,
    numbers: usize,
}

#[derive(Default)]
pub(super) struct Aggregation {
    /// Each aggregate, with the variable that stands for it.
    pub aggregates: Vec<(Variable, AggregateExpression)>,
    /// The variables that are read outside aggregates, with their offsets.
    pub reads: Vec<(Variable, usize)>,
}

impl<'t> Parser<'t> {
    pub(super) fn new(
        text: &'t str,
        base: Option<&str>,
        given: &'t Prefixes,
        cancellation: &'t Cancellation,
    ) -> Self {
        Self {
            text,
            next: lexer::token(text, 0),
            base: base.map(str::to_owned),
            given,
            declared: Vec::new(),
            first_mentions: HashMap::default(),
            aggregation: None,
            labels: HashMap::default(),
            label_scope: 0,
            in_data: false,
            cancellation,
            triple_terms: TripleTerms::default(),
            tokens: 0,
            depth: 0,
            numbers: 0,
        }
    }

    /// A number that it has not given before.
    pub(super) fn fresh(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }

    /// Uses up the next token. Every cycle of the grammar's rules passes a bracket, so counting
    /// those bounds the recursion.
    pub(super) fn advance(&mut self) -> Parsed<Token<'t>> {
        if self.cancellation.is_cancelled() {
            return Err(QueryError::Cancelled);
        }
        let token = self.next;
        self.tokens += usize::from(!self.in_data);
        match token.text {
            "(" | "[" | "{" | "<<" | "<<(" | "{|" => self.depth += 1,
            ")" | "]" | "}" | ">>" | ")>>" | "|}" => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if self.depth > NESTING {
            return self.fail(
                token.at,
                format!("brackets nest deeper than the limit of {NESTING}"),
            );
        }
        if self.tokens > TOKENS {
            let cause = format!(
                "more than the limit of {TOKENS} tokens; long lists belong in a VALUES block"
            );
            return self.fail(token.at, cause);
        }
        self.next = lexer::token(self.text, token.at + token.text.len());
        Ok(token)
    }

    /// Whether the next token is this sign, or this keyword in any case.
    pub(super) fn sees(&self, text: &str) -> bool {
        self.next.text.eq_ignore_ascii_case(text)
    }

    pub(super) fn sees_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.sees(text))
    }

    /// Uses up the next token if it is this one.
    pub(super) fn eat(&mut self, text: &str) -> Parsed<bool> {
        Ok(self.sees(text) && self.advance().map(|_| true)?)
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text)? {
            Ok(())
        } else {
            self.expected(&format!("`{text}`"))
        }
    }

    /// Uses up a token of this kind, which a message calls `what`.
    pub(super) fn take(&mut self, kind: Kind, what: &str) -> Parsed<Token<'t>> {
        if self.next.kind == kind {
            self.advance()
        } else {
            self.expected(what)
        }
    }

    /// Reads items up to a closing sign, which it uses up.
    pub(super) fn until<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads operands with a sign between them, and joins them from the left.
    pub(super) fn chain<T>(
        &mut self,
        sign: &str,
        operand: fn(&mut Self) -> Parsed<T>,
        join: fn(Box<T>, Box<T>) -> T,
    ) -> Parsed<T> {
        let mut left = operand(self)?;
        while self.eat(sign)? {
            left = join(left.into(), operand(self)?.into());
        }
        Ok(left)
    }

    pub(super) fn expected<T>(&self, what: &str) -> Parsed<T> {
        let Token { kind, text, at } = self.next;
        let shown: String = text.chars().take(40).collect();
        self.fail(
            at,
            match kind {
                Kind::End => format!("the text ends where {what} should follow"),
                Kind::UnclosedString => "this string has no closing quote".to_owned(),
                _ => format!("expected {what}, and found {shown:?}"),
            },
        )
    }

    pub(super) fn fail<T>(&self, at: usize, cause: impl Into<String>) -> Parsed<T> {
        let before = &self.text[..at];
        Err(QueryError::Syntax {
            line: before.matches('\n').count() + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            cause: cause.into(),
        })
    }
}
