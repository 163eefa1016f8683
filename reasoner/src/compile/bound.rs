//! Runs Horn rules over facts, and reads what they derive.

use std::borrow::Cow;

use foldhash::HashMap;
use minerva_rdf::{Graph, Row, Table, TermId, member_row, object_of, row, subject_of, vocab};
use minerva_rules::{self as engine, Fixpoint, Predicate};

use super::lower::Lowering;
use super::stated::Compiler;
use super::{Symbol, keep_needed};
use crate::complete::Found;
use crate::horn::{Operation, Rule};
use crate::literals::Literals;
use crate::normal::{Atom, Index, Kind, NormalForm, Origin, Role};

/// What the rules derive: a lower bound on what is entailed.
pub(crate) struct Bound<'g> {
    pub model: Fixpoint<'g>,
    pub predicates: HashMap<Symbol, Predicate>,
    /// Each axiom that can clash, with the individuals that it does for.
    pub clashes: Vec<(Origin, Predicate)>,
    /// The axiom of each group of different individuals; none for a fact.
    pub(super) groups: Vec<Origin>,
    pub program: Lowered,
}

/// What the engine ran, for a store that keeps the bound up to date.
pub(crate) struct Lowered {
    pub rules: Vec<engine::Rule>,
    pub operations: Vec<Operation>,
    pub constants: HashMap<TermId, Predicate>,
    /// By predicate, whether it has two columns.
    pub binary: Vec<bool>,
    /// The predicate of the asserted `owl:sameAs` links.
    pub same: Option<Predicate>,
}

impl Bound<'_> {
    pub fn representative(&self, term: TermId) -> TermId {
        TermId(self.model.equality.find(term.0))
    }

    /// The facts of a symbol, about representatives.
    pub fn rows(&self, symbol: Symbol) -> impl Iterator<Item = Row> {
        self.predicates
            .get(&symbol)
            .into_iter()
            .flat_map(|predicate| self.model.facts(*predicate))
    }

    pub fn contains(&self, symbol: Symbol, row: Row) -> bool {
        self.predicates
            .get(&symbol)
            .is_some_and(|predicate| self.model.contains(*predicate, row))
    }

    /// The individuals that some axiom cannot hold of, with that axiom.
    pub fn clashes(&self) -> Vec<(TermId, Origin)> {
        let of_rules = self.clashes.iter().flat_map(|(origin, predicate)| {
            self.model
                .facts(*predicate)
                .map(|row| (subject_of(row), *origin))
        });
        let conflicts = self.model.equality.conflicts().into_iter();
        of_rules
            .chain(
                conflicts.map(|conflict| (TermId(conflict.values.0), self.groups[conflict.group])),
            )
            .collect()
    }
}

/// Runs rules over the facts of a graph, the assertions of the normal form, and what the tableau
/// has found. Without `found`, as in RDF Schema, OWL's own terms mean nothing.
pub(crate) fn evaluate<'g>(
    rules: &[Rule],
    index: &Index,
    facts: &'g Graph,
    found: Option<&Found>,
    literals: &Literals,
) -> Bound<'g> {
    lower(rules, index, facts, found, literals, true)
}

/// As [`evaluate`]. Unless it `runs` the program, the model holds only the facts that it starts from.
pub(crate) fn lower<'g>(
    rules: &[Rule],
    index: &Index,
    facts: &'g Graph,
    found: Option<&Found>,
    literals: &Literals,
    runs: bool,
) -> Bound<'g> {
    let form = &index.form;
    let is_real = |term: &TermId| (term.0 as usize) < literals.dictionary.len();
    let mut extra: HashMap<Symbol, Vec<Row>> =
        found.map(|found| found.facts.clone()).unwrap_or_default();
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
    lowering.runs = runs;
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
    let Some(found) = found else {
        return lowering.run(literals);
    };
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
    Bound {
        groups: groups.iter().map(|(_, origin)| *origin).collect(),
        ..lowering.run(literals)
    }
}

/// Closes edges under the role axioms and some equalities, as far as the wanted roles need.
pub(crate) fn evaluate_roles(
    index: &Index,
    edges: &dyn Fn(Role) -> Vec<Row>,
    same: Vec<Row>,
    wanted: &[Role],
    literals: &Literals,
) -> Bound<'static> {
    let mut compiler = Compiler {
        index,
        shift: false,
        rules: Vec::new(),
    };
    compiler.roles();
    keep_needed(
        &mut compiler.rules,
        &index.form,
        |symbol| matches!(symbol, Symbol::Role(role) if wanted.binary_search(&role).is_ok()),
    );
    let given = |symbol: Symbol| {
        Cow::Owned(if let Symbol::Role(role) = symbol {
            sorted(edges(role))
        } else {
            Vec::new()
        })
    };
    let mut lowering = Lowering::new(index, &given);
    compiler.rules.iter().for_each(|rule| lowering.rule(rule));
    wanted
        .iter()
        .for_each(|role| _ = lowering.predicate(Symbol::Role(*role)));
    lowering.equate(Cow::Owned(sorted(same)));
    lowering.run(literals)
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

impl Symbol {
    /// The classes and properties of the ontology.
    pub(crate) fn named(form: &NormalForm) -> impl Iterator<Item = Self> {
        form.class_atoms()
            .map(|(atom, _)| Self::Is(atom))
            .chain(form.roles.named().map(|(role, _)| Self::Role(role)))
    }

    /// The table of a named class or property.
    pub(crate) fn table(self, index: &Index) -> Option<Table> {
        match self {
            Self::Is(Atom::BOTTOM) => Some(Table::Class(vocab::owl::NOTHING)),
            Self::Is(atom) => match index.form.kind(atom) {
                Kind::Class(class) => Some(Table::Class(class)),
                _ => None,
            },
            Self::Role(role) => index.form.table(role),
            Self::IsNot(_) | Self::Different => None,
        }
    }
}
