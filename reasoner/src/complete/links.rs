//! The gap of property assertions and equalities.
//!
//! Its upper bound is the closure of a model's edges under the role axioms. A fact `r(a, b)` in it
//! is then decided like a type, as `a : ∃r.{b}`.

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Row, TermId, object_of, row, subject_of};

use super::{Abox, Detail, Found, Gap, settle};
use crate::budget::Budget;
use crate::classify::Saturated;
use crate::compile::{Bound, Returns, Symbol, evaluate_roles};
use crate::normal::{Atom, Normalizer, Role, Shape};
use crate::pipeline::Task;
use crate::tableau::{Hints, NodeId};

/// This many facts are decided at most; any more are reported as undecided.
const MAX_CANDIDATES: usize = 2_000_000;

/// Facts that hold in a model and not in the lower bound.
#[derive(Default)]
pub(super) struct Candidates {
    /// No role stands for equality.
    facts: Vec<(Option<Role>, Row)>,
    /// How many more there are of each.
    excess: HashMap<Option<Role>, usize>,
    /// Whether the normal form had probes, which come before anything that a question adds.
    has_probes: bool,
}

impl Candidates {
    pub fn len(&self) -> usize {
        self.facts.len() + self.excess.values().sum::<usize>()
    }

    /// Adds those pairs of a subject and an object that are new.
    fn add_all(
        &mut self,
        role: Option<Role>,
        subjects: &[TermId],
        objects: &[TermId],
        is_new: impl Fn(Row) -> bool,
    ) {
        for &subject in subjects {
            if self.facts.len() < MAX_CANDIDATES {
                self.facts.extend(
                    objects
                        .iter()
                        .map(|object| row(subject, *object))
                        .filter(|row| is_new(*row))
                        .map(|row| (role, row)),
                );
            } else {
                *self.excess.entry(role).or_default() += objects.len();
            }
        }
    }
}

pub(super) fn candidates(task: &Task, abox: &Abox, lower: &Bound, returns: &Returns) -> Candidates {
    let (index, tableau) = (abox.index, &abox.tableau);
    let roles = &index.form.roles;
    let mut candidates = Candidates {
        has_probes: !index.form.probes.is_empty(),
        ..Candidates::default()
    };
    let id = |node: NodeId| abox.term(node).unwrap_or(TermId(u32::MAX - node.0));

    // The individuals that share an element, without those that are certain to equal another.
    let mut aliases: HashMap<TermId, Vec<TermId>> = HashMap::default();
    let mut same = Vec::new();
    for &(term, node) in abox
        .individuals
        .iter()
        .filter(|(_, node)| tableau.element(*node) != *node)
    {
        let element = id(tableau.element(node));
        same.push(row(term, element));
        aliases
            .entry(element)
            .or_insert_with(|| vec![element])
            .extend((tableau.certain_element(node) == node).then_some(term));
    }
    let mut groups: Vec<&Vec<TermId>> = aliases.values().collect();
    groups.sort_unstable();
    for group in groups {
        (1..group.len())
            .for_each(|at| candidates.add_all(None, &group[at..=at], &group[..at], |_| true));
    }

    let rooted = tableau.nodes_that_reach_roots(0);
    let may_return = returns.any();
    let is_on_a_path = |node: NodeId| may_return || tableau.is_root(node) || rooted.contains(&node);
    let mut edges: HashMap<Role, Vec<Row>> = HashMap::default();
    for edge in tableau.new_edges() {
        let (role, from, to) = if edge.role.is_inverse() {
            (edge.role.inverse(), edge.to, edge.from)
        } else {
            (edge.role, edge.from, edge.to)
        };
        let object = if roles.is_data(role) {
            abox.term(from)
                .and_then(|_| tableau.only_value(to))
                .and_then(|value| task.literals.term(&value, &index.form))
        } else {
            let is_named = abox.term(from).is_some() && abox.term(to).is_some();
            (is_named || (returns.is_in_chain(role) && is_on_a_path(from) && is_on_a_path(to)))
                .then(|| id(to))
        };
        let new = object
            .map(|object| row(id(from), object))
            .filter(|row| !lower.contains(Symbol::Role(role), *row));
        new.into_iter()
            .for_each(|row| edges.entry(role).or_default().push(row));
    }
    if edges.is_empty() && same.is_empty() {
        return candidates;
    }

    let wanted: Vec<Role> = roles
        .named()
        .filter(|(_, name)| {
            task.scope.properties.contains(*name) && !minerva_rdf::vocab::is_reserved(*name)
        })
        .map(|(role, _)| role)
        .collect();
    let edges_of = |role: Role| {
        lower
            .rows(Symbol::Role(role))
            .chain(edges.get(&role).into_iter().flatten().copied())
            .collect()
    };
    let upper = evaluate_roles(index, &edges_of, same, &wanted, task.literals);
    let names = |term: TermId| match aliases.get(&term) {
        Some(group) => group.clone(),
        None if term.0 > u32::MAX / 2 => Vec::new(),
        None => vec![term],
    };
    for role in wanted {
        let symbol = Symbol::Role(role);
        let mut by_value: Option<HashSet<_>> = None;
        let is_plain = |row: &Row| {
            lower.contains(symbol, *row)
                && !aliases.contains_key(&subject_of(*row))
                && !aliases.contains_key(&object_of(*row))
        };
        for fact in upper.rows(symbol).filter(|row| !is_plain(row)) {
            // A value that is known under another spelling is not new.
            let value = |row: Row| {
                (
                    subject_of(row),
                    task.literals.value(object_of(row)).ok_or(object_of(row)),
                )
            };
            let known = roles
                .is_data(role)
                .then(|| &*by_value.get_or_insert_with(|| lower.rows(symbol).map(value).collect()));
            let is_new = |row: Row| {
                !lower.contains(symbol, row)
                    && !known.is_some_and(|known| known.contains(&value(row)))
            };
            candidates.add_all(
                Some(role),
                &names(subject_of(fact)),
                &names(object_of(fact)),
                is_new,
            );
        }
    }
    candidates
}

pub(super) fn decide(
    task: &Task,
    candidates: Candidates,
    lower: &Bound,
    returns: &Returns,
    found: &mut Found,
    gap: &mut Gap,
    budget: &mut Budget,
) {
    let Candidates {
        facts,
        excess,
        has_probes,
    } = candidates;
    excess.into_iter().for_each(|(role, count)| {
        *gap.undecided.entry(role.map(Symbol::Role)).or_default() += count
    });
    if facts.is_empty() {
        return;
    }
    let mut normalizer = Normalizer::new(task.ontology);
    if has_probes {
        normalizer.probe_roles();
    }
    let recogniser = |&(role, fact): &(Option<Role>, Row)| {
        let object = object_of(fact);
        let filler = match role
            .filter(|role| normalizer.form.roles.is_data(*role))
            .map(|_| task.literals.value(object))
        {
            Some(Some(value)) => normalizer.value(value),
            Some(None) => normalizer.form.concepts.intern(Shape::Opaque(object)),
            None => normalizer.form.concepts.intern(Shape::Nominal(object)),
        };
        let concept = role.map_or(filler, |role| normalizer.form.concepts.some(role, filler));
        normalizer.implied(concept)
    };
    let atoms: Vec<Atom> = facts.iter().map(recogniser).collect();
    let base = Saturated::new(normalizer.finish(), task.budget);
    let hints = Hints::new(&base.saturation, true);
    let mut abox = Abox::new(
        &base.index,
        &hints,
        task.facts,
        Some(lower),
        task.literals,
        Detail::All,
    );

    let mut meanings: HashMap<(NodeId, Atom), Vec<(Option<Role>, Row)>> = HashMap::default();
    facts.into_iter().zip(atoms).for_each(|(fact, atom)| {
        meanings
            .entry((abox.node(subject_of(fact.1)), atom))
            .or_default()
            .push(fact)
    });
    let mut undecided: Vec<(NodeId, Atom)> = meanings.keys().copied().collect();
    undecided.sort_unstable();
    if base.index.form.is_whole() && abox.tableau.find_model(&undecided, budget) == Ok(true) {
        let settled = settle(&mut abox, undecided, returns, budget);
        gap.rules_in_doubt |= settled.rules_in_doubt;
        settled
            .entailed
            .iter()
            .flat_map(|key| &meanings[key])
            .for_each(|(role, fact)| found.add(role.map(Symbol::Role), *fact));
        undecided = settled.undecided;
    }
    undecided
        .iter()
        .flat_map(|key| &meanings[key])
        .for_each(|(role, _)| *gap.undecided.entry(role.map(Symbol::Role)).or_default() += 1);
}
