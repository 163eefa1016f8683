//! The compiled program as a Rust module, whose rules are in the macro of the crate `crepe`.
//!
//! Classes and properties are constants of a few relations, so that equality takes a few rules in
//! all. Text of the input only ever goes into escaped strings and escaped comments.

use std::collections::BTreeSet;
use std::fmt::Write;

use foldhash::{HashMap, HashSet};
use minerva_logic::normal::{Atom, Condition, Index, Role, Term};
use minerva_rdf::{Table, TermId, TermKind, vocab};

use super::print::{Printer, written_out};
use super::{Horizon, Program};
use crate::error::Error;
use crate::horn::{Horn, Symbol};
use crate::options::{Options, Reasoning};
use crate::problem::{Problem, Scope};
use crate::source::Source;
use crate::stages::Stages;
use crate::user_rules::HELPER_NAMESPACE;
use crate::user_rules::stratified::on_one_line;

/// What every module has after its tables and its rules.
const RUNTIME: &str = include_str!("crepe_runtime.txt");

/// The source of a Rust module that holds an ontology's rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RustModule {
    /// The source. It needs the crate `crepe` 0.2, and nothing else.
    pub code: String,
    /// The rules that it lacks or has only in part, each with the reason.
    pub left_out: Vec<String>,
}

struct Writer<'w> {
    problem: &'w Problem<'w>,
    index: &'w Index,
    /// The constant of each class and property, and all those names.
    constants: HashMap<Symbol, String>,
    taken: HashSet<String>,
    /// The declarations of the constants, and the rows of the table of names.
    declarations: String,
    names: String,
    /// The individuals and literals that rules mention, by their number.
    terms: Vec<TermId>,
    numbers: HashMap<TermId, usize>,
}

/// A text that cannot end its comment, or hide anything in it.
fn comment(text: &str) -> String {
    let escape = |next: char| match next {
        '"' | '\'' | '\\' => next.to_string(),
        _ => next.escape_debug().to_string(),
    };
    format!("// {}", text.chars().map(escape).collect::<String>())
}

/// `prefix` and the end of an IRI, in the style of a constant.
fn identifier(prefix: &str, iri: &str) -> String {
    let (mut name, mut was_lower) = (format!("{prefix}_"), false);
    for next in iri
        .rsplit(['#', '/', ':'])
        .next()
        .unwrap_or_default()
        .chars()
    {
        name.extend((was_lower && next.is_ascii_uppercase()).then_some('_'));
        name.push(if next.is_ascii_alphanumeric() {
            next.to_ascii_uppercase()
        } else {
            '_'
        });
        was_lower = next.is_ascii_lowercase();
    }
    name
}

impl Writer<'_> {
    fn constant(&mut self, symbol: Symbol) -> String {
        if let Some(known) = self.constants.get(&symbol) {
            return known.clone();
        }
        let table = match symbol {
            Symbol::Is(Atom::TOP) => Some(Table::Class(vocab::owl::THING)),
            _ => symbol.table(self.index),
        };
        let (dictionary, number) = (self.problem.literals.dictionary, self.constants.len());
        let iri = table.and_then(|table| dictionary.iri(table.name()));
        let prefix = if let Symbol::Role(_) = symbol {
            "P"
        } else {
            "C"
        };
        let mut name = iri.map_or(format!("{prefix}{number}"), |iri| identifier(prefix, iri));
        while !self.taken.insert(name.clone()) {
            name = format!("{name}_{number}");
        }
        _ = writeln!(self.declarations, "const {name}: u32 = {number};");
        if let Some((table, iri)) = table.zip(iri) {
            let kind = match table {
                Table::Class(_) => "Class",
                Table::Link(_) => "Link",
                Table::Value(_) => "Value",
            };
            let is_hidden = iri.starts_with(HELPER_NAMESPACE)
                || vocab::is_reserved(table.name())
                    && !self
                        .problem
                        .source
                        .schema
                        .is_annotation_property(table.name());
            let iri = format!("<{iri}>");
            _ = writeln!(
                self.names,
                "    (Kind::{kind}, {name}, {iri:?}, {}),",
                !is_hidden
            );
        }
        self.constants.insert(symbol, name.clone());
        name
    }

    /// The number of a term, unless it is a blank node, whose label means nothing outside the input.
    fn number(&mut self, term: TermId) -> Result<String, &'static str> {
        let dictionary = self.problem.literals.dictionary;
        if term.index() >= dictionary.len() || dictionary.kind(term) == TermKind::Blank {
            return Err("it is about a blank node");
        }
        let number = self.numbers.entry(term).or_insert_with(|| {
            self.terms.push(term);
            self.terms.len() - 1
        });
        Ok(number.to_string())
    }

    fn is_data(&self, role: Role) -> bool {
        self.index.form.roles.is_data(role)
    }

    /// `all` has the terms of the whole rule. crepe wants a variable that stands alone left unnamed.
    fn atom(&mut self, condition: &Condition, all: &[Term]) -> Result<String, &'static str> {
        let mut arguments = Vec::new();
        for term in condition.terms() {
            arguments.push(match term {
                Term::Constant(term) => self.number(term)?,
                _ if all.iter().filter(|other| **other == term).count() == 1 => "_".to_owned(),
                Term::Variable(number) => format!("x{number}"),
            });
        }
        let (relation, symbol) = match *condition {
            Condition::Is(atom, _) => ("Is", Some(Symbol::Is(atom))),
            Condition::IsNot(atom, _) => ("IsNot", Some(Symbol::Is(atom))),
            Condition::Edge(role, ..) => {
                arguments.rotate_left(usize::from(role.is_inverse()));
                let relation = if self.is_data(role) { "Value" } else { "Link" };
                (relation, Some(Symbol::Role(role.forward())))
            }
            Condition::Same(..) => ("Same", None),
            Condition::Different(..) => ("Different", None),
            Condition::False(_) => ("Clashes", None),
            Condition::Test(..) => return Err("it needs the value of a literal"),
        };
        arguments.splice(..0, symbol.map(|symbol| self.constant(symbol)));
        Ok(format!("{relation}({})", arguments.join(", ")))
    }

    /// The rule, and whether it compares literals, which it then does by their text.
    fn rule(&mut self, horn: &Horn) -> Result<(String, bool), &'static str> {
        let (head, body) = written_out(horn, self.index).ok_or("it counts too many successors")?;
        let values = Vec::from_iter(body.iter().filter_map(|condition| match *condition {
            Condition::Edge(role, _, value) if self.is_data(role) => Some(value),
            _ => None,
        }));
        if (body.iter()).any(|one| matches!(one, Condition::Different(x, _) if values.contains(x)))
        {
            return Err("it needs the value of a literal");
        }
        let compares = (values.iter().enumerate())
            .any(|(at, value)| matches!(value, Term::Constant(_)) || values[..at].contains(value));
        let all = Vec::from_iter(body.iter().chain([&head]).flat_map(Condition::terms));
        let mut atoms = Vec::new();
        let mut bound = Vec::new();
        let mut left = Vec::from_iter(&body);
        while !left.is_empty() {
            // crepe joins in the order of the text, so an atom that shares a variable comes first.
            let is_joined = |one: &&Condition| one.terms().iter().any(|term| bound.contains(term));
            let is_test = |one: &&Condition| one.terms().iter().all(|term| bound.contains(term));
            let next = (left.iter().position(is_test)).or(left.iter().position(is_joined));
            let condition = left.remove(next.unwrap_or(0));
            // crepe cannot bind one variable twice in an atom.
            atoms.push(match condition.terms()[..] {
                [x @ Term::Variable(number), y] if x == y && !bound.contains(&x) => {
                    let twice = self.atom(condition, &all)?;
                    let start = twice.trim_end_matches(&format!("x{number})"));
                    format!("{start}y{number}), (x{number} == y{number})")
                }
                _ => self.atom(condition, &all)?,
            });
            bound.extend(condition.terms());
        }
        let arrow = if atoms.is_empty() { "" } else { " <- " };
        let head = self.atom(&head, &all)?;
        Ok((format!("{head}{arrow}{};", atoms.join(", ")), compares))
    }

    /// The rules, each under its axiom.
    fn rules(&mut self, program: &Program, left_out: &mut Vec<String>) -> String {
        let (problem, index) = (self.problem, self.index);
        let printer = Printer {
            index,
            literals: problem.literals,
            prefixes: &problem.source.dataset.prefixes,
        };
        let show = |origin| {
            let axiom = problem.ontology.axiom(origin);
            axiom.map(|axiom| problem.source.show_axiom(axiom))
        };
        let mut rules = Vec::from_iter(program.rules.iter().flatten());
        rules.sort_by_key(|rule| (rule.origin, rule.derivation));
        let (mut code, mut origin) = (String::new(), None);
        for rule in rules {
            let text = || {
                printer
                    .rule(&rule.horn)
                    .or_else(|| show(rule.origin))
                    .unwrap_or_default()
            };
            match self.rule(&rule.horn) {
                Ok((line, compares)) => {
                    if origin.replace(rule.origin) != Some(rule.origin) {
                        let axiom = show(rule.origin).unwrap_or("From several axioms".to_owned());
                        _ = writeln!(code, "\n    {}", comment(&axiom));
                    }
                    _ = writeln!(code, "    {line}");
                    let in_part =
                        || format!("{} (in part: it compares literals by their text)", text());
                    left_out.extend(compares.then(in_part));
                }
                Err(why) => left_out.push(format!("{} ({why})", text())),
            }
        }
        code
    }

    /// What the axioms say of individuals: the rows of the memberships, and those of the groups that
    /// differ.
    fn assertions(&mut self, left_out: &mut Vec<String>) -> [String; 2] {
        let (assertions, source) = (&self.index.form.assertions, self.problem.source);
        let mut number = |this: &mut Self, term: TermId| {
            let is_real = term.index() < source.dataset.dictionary.len();
            let lacks = |why: &&str| {
                left_out.push(match is_real {
                    true => format!("an assertion of {} ({why})", source.show(term)),
                    false => format!("an assertion ({why})"),
                });
            };
            this.number(term).inspect_err(lacks).ok()
        };
        let (mut members, mut groups) = (String::new(), String::new());
        for (term, atom) in BTreeSet::from_iter(assertions.members.iter().copied()) {
            if let Some(member) = number(self, term) {
                _ = writeln!(
                    members,
                    "    ({}, {member}),",
                    self.constant(Symbol::Is(atom))
                );
            }
        }
        for (group, _) in &assertions.different {
            let numbers = Vec::from_iter(group.iter().filter_map(|term| number(self, *term)));
            _ = writeln!(groups, "    &[{}],", numbers.join(", "));
        }
        [members, groups]
    }
}

fn list(items: impl IntoIterator<Item = impl std::fmt::Debug>) -> String {
    String::from_iter(items.into_iter().map(|item| format!("    {item:?},\n")))
}

fn module(problem: &Problem, options: &Options) -> RustModule {
    let (source, program) = (problem.source, Program::compile(problem, Horizon::AnyFacts));
    let (constants, taken, declarations, names, terms, numbers) = Default::default();
    let index = program.index();
    let mut writer = Writer {
        problem,
        index,
        constants,
        taken,
        declarations,
        names,
        terms,
        numbers,
    };
    let always = [Symbol::Is(Atom::TOP), Symbol::Is(Atom::BOTTOM)].into_iter();
    (always.chain(Symbol::named(&index.form))).for_each(|symbol| _ = writer.constant(symbol));
    let mut left_out = Vec::new();
    let rules = writer.rules(&program, &mut left_out);
    let [members, groups] = writer.assertions(&mut left_out);
    let stratified = source.stratified.rules.iter();
    left_out.extend(
        stratified
            .filter(|_| source.is_stratified(options))
            .map(|rule| {
                format!(
                    "{} (it has NOT, AGGREGATE, BIND or FILTER)",
                    on_one_line(&rule.text)
                )
            }),
    );
    let uncovered = (program.uncovered.iter()).filter_map(|origin| problem.ontology.axiom(*origin));
    let terms = (writer.terms.iter()).map(|term| source.dataset.dictionary.text(*term));
    let code = format!(
        "//! The rules of an ontology, as minerva-rs compiles them in the mode `{mode}`.
//!
//! This module needs the crate `crepe` 0.2, and nothing else. Call [`materialize`].

#![allow(dead_code, unused_variables, clippy::all)]

/// The rules that could not be expressed here, or only in part.
pub const LEFT_OUT: &[&str] = &[\n{left}];

/// The axioms from which more may follow than any rules derive.
pub const UNCOVERED: &[&str] = &[\n{uncovered}];

{declarations}
/// Each class and property, with whether its facts are part of the result.
const NAMES: &[(Kind, u32, &str, bool)] = &[\n{names}];

/// The individuals and literals that the rules mention, by their number.
const TERMS: &[&str] = &[\n{terms}];

/// What the axioms say of those individuals: their classes, and the groups in which all differ.
const MEMBERS: &[(u32, u32)] = &[\n{members}];
const GROUPS: &[&[u32]] = &[\n{groups}];

/// Whether `owl:sameAs` and `owl:differentFrom` have their meaning, and whether differences are shown.
const HAS_EQUALITY: bool = {equality};
const SHOWS_DIFFERENCES: bool = {differences};

{start}{rules}{end}",
        mode = problem.reasoning.min(Reasoning::Hybrid),
        left = list(&left_out),
        uncovered = list(uncovered.map(|axiom| source.show_axiom(axiom))),
        declarations = writer.declarations,
        names = writer.names,
        terms = list(terms),
        equality = problem.reasoning > Reasoning::Rdfs,
        differences = index.form.derives_differences(),
        start = RUNTIME.split_once("    // RULES\n").unwrap_or_default().0,
        end = RUNTIME.split_once("    // RULES\n").unwrap_or_default().1,
    );
    RustModule { code, left_out }
}

impl Source {
    /// The rules that any data could need, as a module that runs without the reasoner.
    pub fn rust_module(&self, options: &Options) -> Result<RustModule, Error> {
        let scope = Scope {
            hierarchy: false,
            ..Scope::ALL
        };
        let (facts, stages) = (&self.dataset.graph, Stages::default());
        self.pose_on(facts, options, &scope, &stages, |problem| {
            Ok(module(problem, options))
        })
    }
}
