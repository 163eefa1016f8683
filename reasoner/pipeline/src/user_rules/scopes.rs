//! From a rule as it is written to a [`StratifiedRule`]: numbers its variables, scope by scope, and
//! checks that each gets a value.

use std::hash::BuildHasher;

use horned_owl::model::Rule;
use minerva_datatypes::builtins::{Builtin, NAMESPACE as SWRLB};
use minerva_owl::Name;
use minerva_rdf::{SyntaxError, Triple, vocab};
use minerva_sparql::Expression;

use super::scan::{Argument, Parsed};
use super::sorts::{Sorts, Variables};
use super::stratified::{
    Aggregate, Clause, Formula, Literal, Pattern, Predicate, Slot, StratifiedRule, Summary,
    on_one_line, order,
};
use super::swrl::{Resolver, declare};
use super::syntax::{self, Form, Item, Statement, Written};
use super::{HELPER_NAMESPACE, RuleError};

pub(super) struct Scopes<'s, 'r> {
    resolver: &'s mut Resolver<'r>,
    sorts: &'s Variables,
    expressions: &'s mut Vec<Expression>,
    /// The plain rules that define the helpers which stand for class expressions.
    definitions: Vec<Rule<Name>>,
    names: Vec<String>,
    /// The variables of the rule or the aggregate, and those of the negations around this place.
    shared: Vec<usize>,
    own: Vec<usize>,
}

impl<'s, 'r> Scopes<'s, 'r> {
    pub fn new(
        resolver: &'s mut Resolver<'r>,
        sorts: &'s Variables,
        expressions: &'s mut Vec<Expression>,
    ) -> Self {
        let (definitions, names, shared, own) = Default::default();
        Self {
            resolver,
            sorts,
            expressions,
            definitions,
            names,
            shared,
            own,
        }
    }

    /// The rule, and the plain rules that it needs.
    pub fn rule(
        mut self,
        statement: &Statement,
        triple: Triple,
    ) -> Parsed<(StratifiedRule, Vec<Rule<Name>>)> {
        let body = self.literals(&statement.body)?;
        let head = statement.head.iter().map(|atom| self.head(atom));
        let mut head = head.collect::<Parsed<Vec<_>>>()?;
        if head.is_empty() {
            head.push(self.clash(&body));
        }
        let mut needed = Vec::new();
        (head.iter()).for_each(|atom| needed.extend(Literal::Atom(*atom).variables()));
        self.ordered(&body, &[], &needed, statement.span.start)?;

        let source = self.resolver.scanner.text;
        let text = &source[statement.span.clone()];
        let base = (statement.base.iter()).map(|base| format!("BASE <{base}>\n"));
        let prefixes = (statement.prefixes.iter())
            .filter(|(prefix, _)| text.contains(&format!("{prefix}:")))
            .map(|(prefix, namespace)| format!("@prefix {prefix}: <{namespace}> .\n"));
        let conditions = statement.body.iter().map(|item| &source[item.span.clone()]);
        let rule = StratifiedRule {
            clause: Clause {
                head,
                body,
                variables: self.names.len(),
            },
            triple,
            prologue: base.chain(prefixes).collect(),
            text: text.to_owned(),
            conditions: conditions.map(on_one_line).collect(),
            names: self.names,
        };
        Ok((rule, self.definitions))
    }

    fn error(&self, at: usize, message: impl Into<String>) -> SyntaxError {
        self.resolver.scanner.error(at, message)
    }

    /// A body in the order of matching, if that binds all its variables and the `needed` ones.
    fn ordered(
        &self,
        body: &[Literal],
        given: &[usize],
        needed: &[usize],
        at: usize,
    ) -> Parsed<Vec<Literal>> {
        let mut bound = vec![false; self.names.len()];
        given.iter().for_each(|variable| bound[*variable] = true);
        let ordered = order(body, &mut bound).and_then(|ordered| {
            let unbound = needed.iter().find(|variable| !bound[**variable]);
            unbound.map_or(Ok(ordered), |variable| Err(*variable))
        });
        let refuse = |variable: usize| {
            let name = &self.names[variable];
            let is_negated = |literal: &Literal| matches!(literal, Literal::Not(_, outer) if outer.contains(&variable));
            SyntaxError {
                help: (body.iter().any(is_negated)).then(|| {
                    format!("for \"there is no such ?{name}\", write `NOT EXISTS ?{name} IN …`")
                }),
                ..self.error(at, format!("this {}", RuleError::Unsafe(name.clone())))
            }
        };
        Ok(ordered.map_err(refuse)?.into_iter().cloned().collect())
    }

    fn fresh(&mut self, name: &str) -> usize {
        self.names.push(name.to_owned());
        self.names.len() - 1
    }

    fn variable(&mut self, name: &str) -> usize {
        let mut visible = self.own.iter().rev().chain(&self.shared).copied();
        (visible.find(|at| self.names[*at] == name)).unwrap_or_else(|| {
            let variable = self.fresh(name);
            self.shared.push(variable);
            variable
        })
    }

    fn slot(&mut self, argument: &Argument) -> Slot {
        let dictionary = &mut *self.resolver.dictionary;
        match argument {
            Argument::Variable(name) => Slot::Variable(self.variable(name)),
            Argument::Name(iri) => Slot::Constant(dictionary.intern_iri(iri)),
            Argument::Literal(literal) => {
                Slot::Constant(dictionary.intern(literal.as_ref().into()))
            }
        }
    }

    fn formula(&mut self, expression: &Expression) -> Formula {
        self.expressions.push(expression.clone());
        let names = expression.variables().iter();
        Formula {
            expression: self.expressions.len() - 1,
            variables: names.map(|name| self.variable(name)).collect(),
        }
    }

    fn literals(&mut self, items: &[Item]) -> Parsed<Vec<Literal>> {
        items.iter().map(|item| self.literal(item)).collect()
    }

    /// The body of the negation or the aggregate that starts at an offset.
    fn inner_literals(&mut self, items: &[Item], at: usize) -> Parsed<Vec<Literal>> {
        let outer = self.sorts;
        self.sorts = outer.within(at);
        let body = self.literals(items);
        self.sorts = outer;
        body
    }

    fn literal(&mut self, item: &Item) -> Parsed<Literal> {
        let at = item.span.start;
        Ok(match &item.form {
            Form::Atom(atom) => self.condition(atom)?,
            Form::Filter(test) => Literal::Filter(self.formula(test)),
            Form::Bind(value, name) => Literal::Bind(self.formula(value), self.variable(name)),
            Form::Not(names, items) => {
                let own = Vec::from_iter(names.iter().map(|name| self.fresh(name)));
                self.own.extend(&own);
                let body = self.inner_literals(items, at)?;
                self.own.truncate(self.own.len() - own.len());
                let mut outer = Vec::from_iter(body.iter().flat_map(Literal::variables));
                outer.retain(|variable| !own.contains(variable));
                outer.sort_unstable();
                outer.dedup();
                Literal::Not(self.ordered(&body, &outer, &[], at)?, outer)
            }
            Form::Aggregate {
                body,
                on,
                summaries,
            } => Literal::Aggregate(self.aggregate(body, on, summaries, at)?),
        })
    }

    fn aggregate(
        &mut self,
        items: &[Item],
        on: &[String],
        written: &[syntax::Summary],
        at: usize,
    ) -> Parsed<Aggregate> {
        let mut columns = Vec::from_iter(on.iter().map(|name| self.variable(name)));
        let outside = (
            std::mem::replace(&mut self.shared, columns.clone()),
            std::mem::take(&mut self.own),
        );
        let (body, mut summaries, mut needed) =
            (self.inner_literals(items, at)?, vec![], columns.clone());
        for summary in written {
            let argument = summary.argument.as_ref().map(|one| self.formula(one));
            needed.extend(argument.iter().flat_map(|formula| &formula.variables));
            summaries.push(Summary {
                function: summary.function,
                distinct: summary.distinct,
                argument,
            });
        }
        (self.shared, self.own) = outside;
        columns.extend(written.iter().map(|one| self.variable(&one.variable)));
        Ok(Aggregate {
            body: self.ordered(&body, &[], &needed, at)?,
            columns,
            summaries,
        })
    }

    fn condition(&mut self, atom: &Written) -> Parsed<Literal> {
        let slots = Vec::from_iter(atom.arguments.iter().map(|argument| self.slot(argument)));
        let is_literal = |argument| self.sorts.of(argument) == Sorts::LITERAL;
        let of_literals = atom.arguments.iter().any(is_literal);
        // A variable has no sort if it is the object of a property that has no facts.
        let never_matches =
            (atom.arguments.iter()).any(|one| self.sorts.of(one) == Sorts::default());
        let iri = match &atom.predicate {
            syntax::Predicate::Name(iri) => iri.clone(),
            syntax::Predicate::Equal(true) if of_literals => format!("{SWRLB}equal"),
            syntax::Predicate::Equal(false) if of_literals || never_matches => {
                format!("{SWRLB}notEqual")
            }
            syntax::Predicate::Equal(true) => return Ok(Literal::Same(slots[0], slots[1])),
            syntax::Predicate::Equal(false) => return Err(self.no_difference(atom.at)),
            syntax::Predicate::Expression(_) => String::new(),
        };
        if iri.starts_with(SWRLB) {
            let unknown = || RuleError::UnknownBuiltin(iri.as_str().into());
            let builtin = Builtin::from_iri(&iri)
                .ok_or_else(|| self.error(atom.at, format!("this {}", unknown())))?;
            return Ok(Literal::Builtin(builtin, slots));
        }
        if slots.len() == 1 && of_literals {
            let why = "a class or a data range of a literal is not supported beside NOT, AGGREGATE, BIND or FILTER";
            return Err(self.error(atom.at, format!("{why}; test the literal with FILTER")));
        }
        let pattern = self.pattern(atom, false)?;
        Ok(match (pattern.predicate, pattern.object) {
            (Predicate::SAME_AS, Some(object)) => Literal::Same(pattern.subject, object),
            (Predicate::Property(vocab::owl::DIFFERENT_FROM), _) => {
                return Err(self.no_difference(atom.at));
            }
            _ => Literal::Atom(pattern),
        })
    }

    fn no_difference(&self, at: usize) -> SyntaxError {
        let why =
            "a difference of individuals is not supported beside NOT, AGGREGATE, BIND or FILTER";
        let help = "`NOT ?x = ?y` asks that they are not known to be the same; \
                    to ask that they must differ, derive a property in a rule of its own";
        SyntaxError {
            help: Some(help.to_owned()),
            ..self.error(at, why)
        }
    }

    fn head(&mut self, atom: &Written) -> Parsed<Pattern> {
        let is_literal = |argument| self.sorts.of(argument) == Sorts::LITERAL;
        let is_test = match &atom.predicate {
            syntax::Predicate::Name(iri) => iri.starts_with(SWRLB),
            syntax::Predicate::Equal(_) => atom.arguments.iter().any(is_literal),
            syntax::Predicate::Expression(_) => false,
        };
        match is_test {
            true => Err(self.error(atom.at, format!("this {}", RuleError::TestInHead))),
            false => self.pattern(atom, true),
        }
    }

    /// `false`, as a member of `owl:Nothing`: the subject of the first atom, if there is one.
    fn clash(&mut self, body: &[Literal]) -> Pattern {
        let subject = body.iter().find_map(|literal| match literal {
            Literal::Atom(pattern) => Some(pattern.subject),
            _ => None,
        });
        let anything = Argument::Name(format!("{HELPER_NAMESPACE}something"));
        Pattern {
            predicate: Predicate::Class(vocab::owl::NOTHING),
            subject: subject.unwrap_or_else(|| self.slot(&anything)),
            object: None,
        }
    }

    fn pattern(&mut self, atom: &Written, in_head: bool) -> Parsed<Pattern> {
        use vocab::owl::{DIFFERENT_FROM, NOTHING, SAME_AS, THING};
        let name = match &atom.predicate {
            syntax::Predicate::Name(iri) => Some(self.resolver.dictionary.intern_iri(iri)),
            syntax::Predicate::Equal(true) => Some(SAME_AS),
            syntax::Predicate::Equal(false) => Some(DIFFERENT_FROM),
            syntax::Predicate::Expression(_) => None,
        };
        let is_open =
            |name| !vocab::is_reserved(name) || self.resolver.schema.is_annotation_property(name);
        let predicate = match (name, atom.arguments.len()) {
            (None | Some(THING), 1) => self.helper(atom, in_head)?,
            (Some(NOTHING), 1) => Predicate::Class(NOTHING),
            (Some(class), 1) if !vocab::is_reserved(class) => {
                declare(&mut self.resolver.schema.classes, class);
                Predicate::Class(class)
            }
            (Some(name), 2) if is_open(name) || [SAME_AS, DIFFERENT_FROM].contains(&name) => {
                Predicate::Property(name)
            }
            (Some(_), 1 | 2) => return Err(self.error(atom.at, super::swrl::RESERVED)),
            _ => return Err(self.error(atom.at, super::swrl::ARITY)),
        };
        if let Argument::Literal(literal) = &atom.arguments[0] {
            return Err(self.error(
                atom.at,
                format!("{literal} stands where an individual must"),
            ));
        }
        Ok(Pattern {
            predicate,
            subject: self.slot(&atom.arguments[0]),
            object: atom.arguments.get(1).map(|object| self.slot(object)),
        })
    }

    /// A class that stands for a class expression. Its name depends only on what it means, so that
    /// a listing of the rules can be read back.
    fn helper(&mut self, atom: &Written, in_head: bool) -> Parsed<Predicate> {
        let mut expression = atom.clone();
        expression.arguments = vec![Argument::Variable("x".to_owned())];
        let meaning = (self.resolver.resolve(&expression, &[])?, in_head);
        let hash = foldhash::quality::FixedState::default().hash_one(&meaning);
        let iri = format!("{HELPER_NAMESPACE}class{hash:016x}");
        let class = self.resolver.dictionary.intern_iri(&iri);
        expression.predicate = syntax::Predicate::Name(iri);
        let (mut head, mut body) = (self.resolver.resolve(&expression, &[])?, meaning.0);
        if in_head {
            std::mem::swap(&mut head, &mut body);
        }
        self.definitions.push(Rule {
            head: vec![head],
            body: vec![body],
        });
        Ok(Predicate::Class(class))
    }
}
