//! Runs Horn rules over facts, and reads what they derive.

mod annotations;
mod lowering;

use std::borrow::Cow;

use foldhash::HashMap;
use minerva_logic::normal::{Atom, Index, Operation, Origin, Role};
use minerva_rdf::{Row, Table, TermId, member_row, object_of, row, subject_of, vocab};
use minerva_rules::{self as engine, Fixpoint, Predicate};

pub(crate) use self::annotations::annotation_inclusions;
use self::lowering::Lowering;
use crate::horn::{Rule, Symbol};
use crate::literals::Literals;
use crate::options::{Engine, Reasoning};
use crate::problem::Problem;

/// What the rules derive: a lower bound on what is entailed.
pub struct LowerBound<'g> {
    /// The facts, by predicate.
    pub fixpoint: Fixpoint<'g>,
    /// The predicate of each symbol that has facts or rules.
    pub predicates: HashMap<Symbol, Predicate>,
    /// Each axiom that can clash, with the individuals that it does for.
    pub clashes: Vec<(Origin, Predicate)>,
    /// The axiom of each group of different individuals; none for a fact.
    groups: Vec<Origin>,
    /// The rules.
    pub datalog: Datalog,
}

/// Rules in the engine's form, which a store and a cluster evaluate in their own ways.
pub struct Datalog {
    /// The rules.
    pub rules: Vec<engine::Rule>,
    /// What they call, by the number of the function.
    pub operations: Vec<Operation>,
    /// The predicate that holds just one term, for each that the rules name.
    pub constants: HashMap<TermId, Predicate>,
    /// By predicate, whether it has two columns.
    pub binary: Vec<bool>,
    /// The predicate of the asserted `owl:sameAs` links.
    pub same: Option<Predicate>,
}

/// Entailed facts that the rules did not derive.
#[derive(Default)]
pub(crate) struct Found {
    facts: HashMap<Symbol, Vec<Row>>,
    same: Vec<Row>,
}

impl Found {
    pub fn len(&self) -> usize {
        self.same.len() + self.facts.values().map(Vec::len).sum::<usize>()
    }

    /// Without a symbol, it is an equality.
    pub fn add(&mut self, symbol: Option<Symbol>, row: Row) {
        match symbol {
            Some(symbol) => self.facts.entry(symbol).or_default().push(row),
            None => self.same.push(row),
        }
    }
}

impl LowerBound<'_> {
    pub(crate) fn representative(&self, term: TermId) -> TermId {
        TermId(self.fixpoint.equality.find(term.0))
    }

    /// The facts of a symbol, about representatives.
    pub(crate) fn rows(&self, symbol: Symbol) -> impl Iterator<Item = Row> {
        self.predicates
            .get(&symbol)
            .into_iter()
            .flat_map(|predicate| self.fixpoint.facts(*predicate))
    }

    pub(crate) fn contains(&self, symbol: Symbol, row: Row) -> bool {
        self.predicates
            .get(&symbol)
            .is_some_and(|predicate| self.fixpoint.contains(*predicate, row))
    }

    /// The individuals that some axiom cannot hold of, with that axiom.
    pub(crate) fn clashes(&self) -> Vec<(TermId, Origin)> {
        let of_rules = self.clashes.iter().flat_map(|(origin, predicate)| {
            self.fixpoint
                .facts(*predicate)
                .map(|row| (subject_of(row), *origin))
        });
        let conflicts = self.fixpoint.equality.conflicts().into_iter();
        of_rules
            .chain(
                conflicts.map(|conflict| (TermId(conflict.values.0), self.groups[conflict.group])),
            )
            .collect()
    }
}

/// Gives the engine some rules, the facts, the assertions of the normal form, and what the tableau
/// has found. Unless it `evaluates` them, the bound holds only the facts that they start from.
pub(crate) fn lower<'g>(
    problem: &Problem<'g>,
    index: &Index,
    rules: &[Rule],
    found: &Found,
    evaluates: bool,
) -> LowerBound<'g> {
    let (form, facts, literals) = (&index.form, problem.facts, problem.literals);
    let is_real = |term: &TermId| (term.0 as usize) < literals.dictionary.len();
    let mut extra = found.facts.clone();
    for (individual, atom) in form
        .assertions
        .members
        .iter()
        .filter(|(individual, _)| is_real(individual))
    {
        extra
            .entry(Symbol::Is(*atom))
            .or_default()
            .push(member_row(*individual));
    }
    let different = facts.rows(Table::Link(vocab::owl::DIFFERENT_FROM));
    let pairs = different
        .iter()
        .map(|pair| (vec![subject_of(*pair), object_of(*pair)], Origin::NONE));
    let groups: Vec<(Vec<TermId>, Origin)> = form
        .assertions
        .different
        .iter()
        .cloned()
        .chain(pairs)
        .collect();

    let given = |symbol: Symbol| -> Cow<'g, [Row]> {
        let mut more = extra.get(&symbol).cloned().unwrap_or_default();
        let table = match symbol {
            Symbol::Is(Atom::TOP) => {
                return form
                    .individuals(facts, literals.dictionary)
                    .into_iter()
                    .map(member_row)
                    .collect();
            }
            Symbol::Different => {
                more.extend(groups.iter().flat_map(|(group, _)| ordered_pairs(group)));
                None
            }
            _ => symbol.table(index),
        };
        let rows = table.map_or(&[][..], |table| facts.rows(table));
        if more.is_empty() {
            return Cow::Borrowed(rows);
        }
        more.extend(rows);
        Cow::Owned(sorted(more))
    };

    let mut lowering = Lowering::new(index, &given);
    rules.iter().for_each(|rule| lowering.rule(rule));
    let has_facts = |symbol: &Symbol| {
        extra.contains_key(symbol)
            || symbol
                .table(index)
                .is_some_and(|table| !facts.rows(table).is_empty())
    };
    Symbol::named(form)
        .filter(has_facts)
        .for_each(|symbol| _ = lowering.predicate(symbol));
    annotations::lower(problem, &mut lowering);
    let evaluator = evaluates.then_some(literals);
    // In RDF Schema, OWL's own terms mean nothing.
    if problem.reasoning <= Reasoning::Rdfs {
        return lowering.finish(evaluator, problem.engine);
    }
    let nothing = lowering.predicate(Symbol::Is(Atom::BOTTOM));
    lowering.clashes.push((Origin::NONE, nothing));
    lowering.same =
        Some(lowering.equate(Cow::Borrowed(facts.rows(Table::Link(vocab::owl::SAME_AS)))));
    lowering.equate(Cow::Owned(sorted(found.same.clone())));
    groups.iter().for_each(|(group, _)| {
        lowering
            .database
            .distinct(group.iter().map(|term| term.0).collect())
    });
    LowerBound {
        groups: groups.iter().map(|(_, origin)| *origin).collect(),
        ..lowering.finish(evaluator, problem.engine)
    }
}

/// Closes edges under some rules and equalities.
pub(crate) fn evaluate_roles(
    index: &Index,
    rules: &[Rule],
    edges: &dyn Fn(Role) -> Vec<Row>,
    same: Vec<Row>,
    wanted: &[Role],
    literals: &Literals,
) -> LowerBound<'static> {
    let given = |symbol: Symbol| {
        Cow::Owned(if let Symbol::Role(role) = symbol {
            sorted(edges(role))
        } else {
            Vec::new()
        })
    };
    let mut lowering = Lowering::new(index, &given);
    rules.iter().for_each(|rule| lowering.rule(rule));
    wanted
        .iter()
        .for_each(|role| _ = lowering.predicate(Symbol::Role(*role)));
    lowering.equate(Cow::Owned(sorted(same)));
    lowering.finish(Some(literals), Engine::Tuned)
}

/// Each member of a group with each other one.
pub(crate) fn ordered_pairs(group: &[TermId]) -> impl Iterator<Item = Row> {
    group.iter().enumerate().flat_map(|(at, a)| {
        group[..at]
            .iter()
            .chain(&group[at + 1..])
            .map(|b| row(*a, *b))
    })
}

fn sorted(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort();
    rows.dedup();
    rows
}
