//! Rules with `NOT`, `AGGREGATE`, `BIND` or `FILTER`.
//!
//! They are no part of the logic. Their bodies are matched against what is entailed, as a query's
//! are, and their heads are then added as facts.

use minerva_datatypes::builtins::Builtin;
use minerva_rdf::{Row, Table, TermId, Triple, object_of, subject_of, vocab};
use minerva_sparql::SetFunction;

/// An argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// Numbered from zero within its rule.
    Variable(usize),
    Constant(TermId),
}

/// A class, or a property with both its links and its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Predicate {
    Class(TermId),
    Property(TermId),
}

impl Predicate {
    pub const SAME_AS: Self = Self::Property(vocab::owl::SAME_AS);

    pub fn name(self) -> TermId {
        let (Self::Class(name) | Self::Property(name)) = self;
        name
    }

    pub fn tables(self) -> Vec<Table> {
        match self {
            Self::Class(class) => vec![Table::Class(class)],
            Self::Property(property) => vec![Table::Link(property), Table::Value(property)],
        }
    }

    pub fn triple(self, row: Row) -> Triple {
        match self {
            Self::Class(class) => Table::Class(class).triple(row),
            Self::Property(predicate) => Triple {
                subject: subject_of(row),
                predicate,
                object: object_of(row),
            },
        }
    }
}

/// An atom. Only that of a property has an object.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub predicate: Predicate,
    pub subject: Slot,
    pub object: Option<Slot>,
}

impl Pattern {
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        [self.subject].into_iter().chain(self.object)
    }
}

/// A SPARQL expression, by its position among those of all rules, with its variables.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub expression: usize,
    pub variables: Vec<usize>,
}

/// One result of an [`Aggregate`]. There is no argument for `*`.
#[derive(Clone, Debug)]
pub(crate) struct Summary {
    pub function: SetFunction,
    pub distinct: bool,
    pub argument: Option<Formula>,
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    /// It shares no binding with the rest of the rule, and is in the order of matching.
    pub body: Vec<Literal>,
    /// The variables that it binds: those that it groups by, then one for each summary.
    pub columns: Vec<usize>,
    pub summaries: Vec<Summary>,
}

impl Aggregate {
    pub fn keys(&self) -> &[usize] {
        &self.columns[..self.columns.len() - self.summaries.len()]
    }
}

/// One condition of a body.
#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Atom(Pattern),
    /// One individual, or one value.
    Same(Slot, Slot),
    Builtin(Builtin, Vec<Slot>),
    Filter(Formula),
    Bind(Formula, usize),
    /// A body in the order of matching, with the variables that it takes from outside.
    Not(Vec<Literal>, Vec<usize>),
    Aggregate(Aggregate),
}

/// How a rule depends on a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Polarity {
    /// More facts give more conclusions.
    Positive,
    /// More facts may take a conclusion back, as under `NOT` and `AGGREGATE`.
    Negative,
}

fn variables_of(slots: impl IntoIterator<Item = Slot>) -> Vec<usize> {
    let variables = slots.into_iter().filter_map(|slot| match slot {
        Slot::Variable(variable) => Some(variable),
        Slot::Constant(_) => None,
    });
    variables.collect()
}

impl Literal {
    /// Its variables that the rest of the body sees. All are bound once it has been matched.
    pub fn variables(&self) -> Vec<usize> {
        match self {
            Self::Atom(pattern) => variables_of(pattern.slots()),
            Self::Same(a, b) => variables_of([*a, *b]),
            Self::Builtin(_, slots) => variables_of(slots.iter().copied()),
            Self::Filter(formula) => formula.variables.clone(),
            Self::Bind(formula, result) => [&formula.variables[..], &[*result]].concat(),
            Self::Not(_, outer) => outer.clone(),
            Self::Aggregate(aggregate) => aggregate.columns.clone(),
        }
    }

    /// How much matching it may multiply the bindings. None if it cannot be matched yet.
    fn cost(&self, bound: &[bool]) -> Option<usize> {
        let free = |variables: &[usize]| variables.iter().filter(|at| !bound[**at]).count();
        let is_known = |slot: &Slot| free(&variables_of([*slot])) == 0;
        match self {
            _ if free(&self.variables()) == 0 => Some(0),
            Self::Atom(pattern) if is_known(&pattern.subject) => Some(2),
            Self::Atom(pattern) if pattern.object.iter().any(is_known) => Some(3),
            Self::Atom(_) => Some(5),
            Self::Aggregate(aggregate) => Some(match free(aggregate.keys()) {
                0 => 1,
                some if some < aggregate.keys().len() => 3,
                _ => 4,
            }),
            Self::Same(a, b) => (is_known(a) || is_known(b)).then_some(1),
            Self::Builtin(builtin, slots) => {
                let (first, rest) = slots.split_first()?;
                let computes = builtin.is_function() && rest.iter().all(is_known);
                (computes || (builtin.part(1).is_some() && is_known(first))).then_some(1)
            }
            Self::Bind(formula, _) => (free(&formula.variables) == 0).then_some(1),
            Self::Filter(_) | Self::Not(..) => None,
        }
    }

    fn add_reads(&self, polarity: Polarity, reads: &mut Vec<(Predicate, Polarity)>) {
        match self {
            Self::Atom(pattern) => reads.push((pattern.predicate, polarity)),
            Self::Same(..) => reads.push((Predicate::SAME_AS, polarity)),
            Self::Not(body, _) | Self::Aggregate(Aggregate { body, .. }) => {
                // An aggregate counts an individual once, whatever names it has.
                let counts = matches!(self, Self::Aggregate(_));
                reads.extend(counts.then_some((Predicate::SAME_AS, Polarity::Negative)));
                (body.iter()).for_each(|inner| inner.add_reads(Polarity::Negative, reads));
            }
            Self::Builtin(..) | Self::Filter(_) | Self::Bind(..) => {}
        }
    }
}

/// An order in which some literals can be matched, tests first, given the variables that are
/// `bound`. It binds the rest, or else names one that nothing binds.
pub(crate) fn order<'l>(
    literals: impl IntoIterator<Item = &'l Literal>,
    bound: &mut [bool],
) -> Result<Vec<&'l Literal>, usize> {
    let (mut left, mut ordered) = (Vec::from_iter(literals), Vec::new());
    while let Some((_, at)) = (left.iter().enumerate())
        .filter_map(|(at, literal)| Some((literal.cost(bound)?, at)))
        .min()
    {
        let literal = left.remove(at);
        (literal.variables().iter()).for_each(|variable| bound[*variable] = true);
        ordered.push(literal);
    }
    let mut variables = left.iter().flat_map(|literal| literal.variables());
    (variables.find(|variable| !bound[*variable])).map_or(Ok(ordered), Err)
}

/// A rule, without its text. It is safe: its body has an [`order`], which binds its head.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub head: Vec<Pattern>,
    pub body: Vec<Literal>,
    pub variables: usize,
}

impl Clause {
    /// The predicates of its body.
    pub fn reads(&self) -> Vec<(Predicate, Polarity)> {
        let mut reads = Vec::new();
        (self.body.iter()).for_each(|one| one.add_reads(Polarity::Positive, &mut reads));
        reads.sort_unstable();
        reads.dedup();
        reads
    }
}

/// A user's rule.
#[derive(Clone, Debug)]
pub(crate) struct StratifiedRule {
    pub clause: Clause,
    /// The made-up triple that its place is kept under.
    pub triple: Triple,
    /// The `BASE` and `@prefix` lines that its text needs.
    pub prologue: String,
    pub text: String,
    /// The text of each literal of the body.
    pub conditions: Vec<String>,
    /// The name of each variable.
    pub names: Vec<String>,
}

/// Some rule text on one line, without its comments.
pub(crate) fn on_one_line(text: &str) -> String {
    let text = super::scan::without_comments(text);
    Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.is_empty())).join(" ")
}
