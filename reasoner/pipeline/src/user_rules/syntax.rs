//! The grammar of rule files, which takes RDFox's way of writing atoms beside our own.
//!
//! ```text
//! @prefix ex: <http://example.org/> .
//! ex:Adult(?x) :- ex:age(?x, ?a), ?a >= 18 .
//! false :- [ex:parent some ex:Adult](?x), ex:Orphan(?x) .
//! [?x, a, ex:Single] :- ex:Adult[?x], NOT EXISTS ?y IN ex:spouse[?x, ?y] .
//! ```

use std::ops::Range;
use std::rc::Rc;

use minerva_datatypes::builtins::NAMESPACE as SWRLB;
use minerva_rdf::{Prefixes, vocab};
use minerva_sparql::{Expression, QueryError, SetFunction};

use super::scan::{Argument, Parsed, Scanner};

/// `NOT` and `AGGREGATE` may nest this deep.
const MAX_NESTING: usize = 32;

/// Each operator with its built-in; longer ones come before their prefixes.
const COMPARISONS: [(&str, &str); 6] = [
    ("!=", "notEqual"),
    ("<=", "lessThanOrEqual"),
    (">=", "greaterThanOrEqual"),
    ("=", "equal"),
    ("<", "lessThan"),
    (">", "greaterThan"),
];

const SET_FUNCTIONS: [(&str, SetFunction); 5] = [
    ("COUNT", SetFunction::Count),
    ("SUM", SetFunction::Sum),
    ("AVG", SetFunction::Avg),
    ("MIN", SetFunction::Min),
    ("MAX", SetFunction::Max),
];

#[derive(Clone)]
pub(super) enum Predicate<'a> {
    Name(String),
    /// A class or a data range in Manchester syntax.
    Expression(&'a str),
    /// `=` or `!=`, which compare individuals or values.
    Equal(bool),
}

/// An atom, before it is known which variables stand for literals.
#[derive(Clone)]
pub(super) struct Written<'a> {
    pub at: usize,
    pub predicate: Predicate<'a>,
    pub arguments: Vec<Argument>,
}

/// `BIND function(DISTINCT argument) AS ?variable`. There is no argument for `*`.
pub(super) struct Summary {
    pub function: SetFunction,
    pub distinct: bool,
    pub argument: Option<Expression>,
    pub variable: String,
}

pub(super) enum Form<'a> {
    Atom(Written<'a>),
    Filter(Expression),
    Bind(Expression, String),
    /// With the variables that are its own.
    Not(Vec<String>, Vec<Item<'a>>),
    Aggregate {
        body: Vec<Item<'a>>,
        on: Vec<String>,
        summaries: Vec<Summary>,
    },
}

/// One condition of a body.
pub(super) struct Item<'a> {
    pub span: Range<usize>,
    pub form: Form<'a>,
}

/// A rule as it is written. An empty head is `false`.
pub(super) struct Statement<'a> {
    pub span: Range<usize>,
    pub line: u64,
    pub prefixes: Rc<Prefixes>,
    pub base: Option<String>,
    pub head: Vec<Written<'a>>,
    pub body: Vec<Item<'a>>,
}

impl<'a> Statement<'a> {
    /// Its body, if that has nothing but atoms.
    pub fn atoms(&self) -> Option<Vec<&Written<'a>>> {
        (self.body.iter())
            .map(|item| match &item.form {
                Form::Atom(atom) => Some(atom),
                _ => None,
            })
            .collect()
    }
}

impl<'a> Scanner<'a> {
    /// The rules of the whole text.
    pub fn statements(&mut self) -> Parsed<Vec<Statement<'a>>> {
        let (mut statements, mut line, mut counted) = (Vec::new(), 1, 0);
        while !self.rest().is_empty() {
            if !self.declaration()? {
                line += self.text[counted..self.at].matches('\n').count() as u64;
                counted = self.at;
                statements.push(self.statement(line)?);
            }
        }
        Ok(statements)
    }

    fn statement(&mut self, line: u64) -> Parsed<Statement<'a>> {
        let start = self.at;
        let mut head = Vec::new();
        if !self.eat("false") {
            for item in self.items(0)? {
                let Form::Atom(atom) = item.form else {
                    let why = "NOT, AGGREGATE, BIND and FILTER belong in the body of a rule";
                    return Err(self.error(item.span.start, why));
                };
                head.push(atom);
            }
        }
        let body = match self.eat(":-") {
            true => self.items(0)?,
            false => Vec::new(),
        };
        if !self.eat(".") {
            return self.expected(match body.is_empty() {
                true => "`,`, `:-` or `.`",
                false => "`,` or `.`",
            });
        }
        Ok(Statement {
            span: start..self.at,
            line,
            prefixes: Rc::clone(&self.prefixes),
            base: self.base.clone(),
            head,
            body,
        })
    }

    fn list<T>(&mut self, mut one: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut all = vec![one(self)?];
        while self.eat(",") {
            all.push(one(self)?);
        }
        Ok(all)
    }

    fn items(&mut self, depth: usize) -> Parsed<Vec<Item<'a>>> {
        self.list(|this| this.item(depth))
    }

    fn item(&mut self, depth: usize) -> Parsed<Item<'a>> {
        self.rest();
        let start = self.at;
        if depth > MAX_NESTING {
            let why = format!("NOT and AGGREGATE nest deeper than the limit of {MAX_NESTING}");
            return Err(self.error(start, why));
        }
        let form = if self.keyword("NOT") {
            self.negation(depth + 1)?
        } else if self.keyword("AGGREGATE") {
            self.aggregate(depth + 1)?
        } else if self.keyword("FILTER") {
            self.rest();
            let at = self.at;
            let function = self.word(|next| next != '(' && next != ',' && !next.is_whitespace());
            self.rest();
            let gap = " ".repeat(self.at - at - function.len());
            let (_, arguments) = self.parenthesised()?;
            Form::Filter(self.expression(at, &format!("{function}{gap}({arguments})"))?)
        } else if self.keyword("BIND") {
            self.bind()?
        } else if self.keyword("SKOLEM") {
            let why = "SKOLEM is not supported; BIND(IRI(CONCAT(…)) AS ?x) names a new individual";
            return Err(self.error(start, why));
        } else {
            Form::Atom(self.atom()?)
        };
        let span = start..start + self.text[start..self.at].trim_end().len();
        Ok(Item { span, form })
    }

    fn negation(&mut self, depth: usize) -> Parsed<Form<'a>> {
        let mut own = Vec::new();
        if self.keyword("EXISTS") || self.keyword("EXIST") {
            own = self.list(Self::variable)?;
            if !self.keyword("IN") {
                return self.expected("`,` or `IN`");
            }
        }
        if !self.eat("(") {
            return Ok(Form::Not(own, vec![self.item(depth)?]));
        }
        let body = self.items(depth)?;
        self.expect(")").map(|()| Form::Not(own, body))
    }

    fn aggregate(&mut self, depth: usize) -> Parsed<Form<'a>> {
        self.expect("(")?;
        let (body, mut on, mut summaries) = (self.items(depth)?, Vec::new(), Vec::new());
        if self.keyword("ON") {
            while on.is_empty() || self.rest().starts_with('?') {
                on.push(self.variable()?);
                self.eat(",");
            }
        }
        while self.keyword("BIND") {
            summaries.push(self.summary()?);
            self.eat(",");
        }
        if !self.eat(")") {
            return self.expected("`ON`, `BIND` or `)`");
        }
        Ok(Form::Aggregate {
            body,
            on,
            summaries,
        })
    }

    fn summary(&mut self) -> Parsed<Summary> {
        let mut functions = SET_FUNCTIONS.into_iter();
        let Some((_, function)) = functions.find(|(name, _)| self.keyword(name)) else {
            return self
                .expected("COUNT, SUM, AVG, MIN or MAX, which are the supported aggregates");
        };
        let (at, text) = self.parenthesised()?;
        let mut inner = Scanner::new(&text, Prefixes::default());
        let distinct = inner.keyword("DISTINCT");
        let argument = match inner.rest().trim_end() {
            "*" if function == SetFunction::Count => None,
            rest => Some(self.expression(at + inner.at, rest)?),
        };
        if !self.keyword("AS") {
            return self.expected("`AS`");
        }
        Ok(Summary {
            function,
            distinct,
            argument,
            variable: self.variable()?,
        })
    }

    fn bind(&mut self) -> Parsed<Form<'a>> {
        let (at, text) = self.parenthesised()?;
        let parts = text.rsplit_once('?').and_then(|(before, variable)| {
            let (before, variable) = (before.trim_end(), variable.trim_end());
            let (expression, keyword) = before.split_at_checked(before.len().checked_sub(2)?)?;
            let is_part = |next: char| next.is_alphanumeric() || next == '_';
            let is_name = !variable.is_empty() && variable.chars().all(is_part);
            (is_name && keyword.eq_ignore_ascii_case("AS") && !expression.ends_with(is_part))
                .then_some((expression, variable))
        });
        let Some((expression, variable)) = parts else {
            return Err(self.error(at + text.len(), "expected `AS ?variable` before this `)`"));
        };
        Ok(Form::Bind(
            self.expression(at, expression)?,
            variable.to_owned(),
        ))
    }

    /// Parses an expression whose text starts at an offset.
    fn expression(&self, at: usize, text: &str) -> Parsed<Expression> {
        let parsed = Expression::parse(text, self.base.as_deref(), &self.prefixes);
        parsed.map_err(|error| match error {
            QueryError::Syntax {
                line,
                column,
                cause,
            } => {
                let lines = text.split_inclusive('\n').take(line - 1);
                let before: usize = lines.map(str::len).sum();
                let characters = text[before..].chars().take(column - 1);
                let offset = at + before + characters.map(char::len_utf8).sum::<usize>();
                self.error(self.text.floor_char_boundary(offset), cause)
            }
            other => self.error(at, other.to_string()),
        })
    }

    fn atom(&mut self) -> Parsed<Written<'a>> {
        let at = self.at;
        let predicate = if self.eat("[") {
            if let Some(triple) = self.triple(at)? {
                return Ok(triple);
            }
            Predicate::Expression(self.enclosed('[', ']')?)
        } else {
            match self.argument()? {
                Argument::Name(name) if self.rest().starts_with(['(', '[']) => {
                    Predicate::Name(name)
                }
                left => return self.comparison(at, left),
            }
        };
        let close = match self.eat("[") {
            true => "]",
            false => self.expect("(").map(|()| ")")?,
        };
        let arguments = self.list(Self::argument)?;
        self.expect(close)?;
        self.written(at, predicate, arguments)
    }

    fn comparison(&mut self, at: usize, left: Argument) -> Parsed<Written<'a>> {
        let mut operators = COMPARISONS.into_iter();
        let Some((operator, builtin)) = operators.find(|(operator, _)| self.eat(operator)) else {
            return self.expected("`(` or a comparison");
        };
        let predicate = match operator {
            "=" | "!=" => Predicate::Equal(operator == "="),
            _ => Predicate::Name(format!("{SWRLB}{builtin}")),
        };
        Ok(Written {
            at,
            predicate,
            arguments: vec![left, self.argument()?],
        })
    }

    /// `[subject, predicate, object]`, after its bracket. None if that opens a class expression.
    fn triple(&mut self, at: usize) -> Parsed<Option<Written<'a>>> {
        let start = self.at;
        let is_triple = self.rest().starts_with('?') || {
            self.word(|next| !next.is_whitespace() && !",[]{}()\"".contains(next));
            self.rest().starts_with(',')
        };
        self.at = start;
        if !is_triple {
            return Ok(None);
        }
        let subject = self.argument()?;
        self.expect(",")?;
        let predicate = match self.eat("a") {
            true => Argument::Name(vocab::iri(vocab::rdf::TYPE).unwrap_or_default().to_owned()),
            false => self.argument()?,
        };
        self.expect(",")?;
        let object = self.argument()?;
        self.expect("]")?;
        let Argument::Name(predicate) = predicate else {
            let why = "a predicate must be an IRI: a variable there is not supported";
            return Err(self.error(at, why));
        };
        let atom = self.written(at, Predicate::Name(predicate), vec![subject, object]);
        atom.map(Some)
    }

    /// Ends an atom. `rdf:type` gives way to its class.
    fn written(
        &mut self,
        at: usize,
        mut predicate: Predicate<'a>,
        mut arguments: Vec<Argument>,
    ) -> Parsed<Written<'a>> {
        let after = self.text[self.at..].trim_start_matches([' ', '\t']);
        let name = after.trim_start_matches(|next: char| next.is_alphanumeric() || next == '_');
        if after.starts_with('<') || (name.starts_with(':') && !name.starts_with(":-")) {
            let why = "expected `,` or `.` after this atom; a named graph there is not supported";
            return Err(self.error(at, why));
        }
        if matches!(&predicate, Predicate::Name(iri) if Some(&**iri) == vocab::iri(vocab::rdf::TYPE))
            && arguments.len() == 2
        {
            let Some(Argument::Name(class)) = arguments.pop() else {
                let why = "a class must be an IRI: a variable after rdf:type is not supported";
                return Err(self.error(at, why));
            };
            predicate = Predicate::Name(class);
        }
        Ok(Written {
            at,
            predicate,
            arguments,
        })
    }
}
