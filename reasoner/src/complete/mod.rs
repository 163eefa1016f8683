//! Decides the gap between what the rules derive and what is entailed.
//!
//! Whatever is entailed holds in every model, so the facts of one model are an upper bound. The
//! tableau builds one for all the individuals together. Each fact that it has beyond the lower
//! bound is either derived without a guess, and so entailed, or avoided in the next model. One
//! model refutes most of the gap at once, so a few of them usually empty it.

mod abox;
mod links;
mod paths;

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Row, TermId, member_row, object_of, row, subject_of};
use rayon::prelude::*;

pub(crate) use self::abox::{Abox, Detail};
use crate::budget::Budget;
use crate::compile::{Bound, Returns, Symbol};
use crate::horn::{Condition, Horn, Term};
use crate::normal::{Atom, Kind};
use crate::pipeline::Task;
use crate::tableau::{NodeId, Status};

/// Entailed facts that the rules did not derive.
#[derive(Default)]
pub(crate) struct Found {
    pub facts: HashMap<Symbol, Vec<Row>>,
    pub same: Vec<Row>,
}

impl Found {
    pub fn len(&self) -> usize {
        self.same.len() + self.facts.values().map(Vec::len).sum::<usize>()
    }

    fn add(&mut self, symbol: Option<Symbol>, row: Row) {
        symbol
            .map_or(&mut self.same, |symbol| {
                self.facts.entry(symbol).or_default()
            })
            .push(row);
    }
}

/// What is left of the gap.
#[derive(Default)]
pub(crate) struct Gap {
    /// How many facts the first model had beyond the lower bound.
    pub size: usize,
    /// The facts that are neither entailed nor refuted, by symbol; none stands for equality.
    pub undecided: BTreeMap<Option<Symbol>, usize>,
    /// Whether a model may have broken a user's rule, which the tableau does not apply.
    pub rules_in_doubt: bool,
}

/// Decides the facts in scope, given a first model in `abox`.
pub(crate) fn decide(
    task: &Task,
    abox: &mut Abox,
    lower: &Bound,
    returns: &Returns,
    found: &mut Found,
    budget: &mut Budget,
) -> Gap {
    let form = &abox.index.form;
    let read_by_rules: Vec<Symbol> = form
        .user_rules
        .iter()
        .flat_map(|rule| rule.horn.reads(form))
        .collect();
    let is_wanted = |atom: Atom| match form.kind(atom) {
        Kind::Class(class) => task.scope.classes.contains(class),
        _ => read_by_rules.contains(&Symbol::Is(atom)),
    };
    let tableau = &abox.tableau;
    let beyond = abox
        .individuals
        .par_iter()
        .with_min_len(1024)
        .flat_map_iter(|&(term, node)| {
            let is_new = move |atom: &Atom| {
                !tableau.is_given(node, *atom)
                    && !lower.contains(Symbol::Is(*atom), member_row(term))
            };
            tableau
                .types(node)
                .filter(|atom| is_wanted(*atom))
                .filter(is_new)
                .map(move |atom| (node, atom))
        });
    let types: Vec<(NodeId, Atom)> = beyond.collect();
    for &(term, node) in &abox.individuals {
        if let Some(same) = abox
            .term(tableau.certain_element(node))
            .filter(|same| *same != term)
        {
            found.add(None, row(term, same));
        }
    }
    let links = links::candidates(task, abox, lower, returns, found, budget);

    let mut gap = Gap {
        size: types.len() + links.len(),
        ..Gap::default()
    };
    let settled = settle(abox, types, lower, returns, budget);
    gap.rules_in_doubt = settled.rules_in_doubt;
    for (node, atom) in settled.entailed {
        abox.term(node)
            .into_iter()
            .for_each(|term| found.add(Some(Symbol::Is(atom)), member_row(term)));
    }
    settled
        .undecided
        .into_iter()
        .for_each(|(_, atom)| *gap.undecided.entry(Some(Symbol::Is(atom))).or_default() += 1);
    links::decide(task, links, lower, returns, found, &mut gap, budget);
    gap
}

struct Settled {
    entailed: Vec<(NodeId, Atom)>,
    undecided: Vec<(NodeId, Atom)>,
    rules_in_doubt: bool,
}

/// Builds models until each candidate is entailed or refuted. `abox` must hold a model.
fn settle(
    abox: &mut Abox,
    mut candidates: Vec<(NodeId, Atom)>,
    lower: &Bound,
    returns: &Returns,
    budget: &mut Budget,
) -> Settled {
    let (mut entailed, mut rules_in_doubt) = (Vec::new(), false);
    let mut is_model = true;
    loop {
        rules_in_doubt |= is_model && guesses_feed_rules(abox, lower, returns);
        candidates.retain(|&(node, atom)| match abox.tableau.status(node, atom) {
            Status::Entailed => {
                entailed.push((node, atom));
                false
            }
            Status::Possible => true,
            Status::Refuted => !is_model,
        });
        if candidates.is_empty() || !is_model {
            return Settled {
                entailed,
                undecided: candidates,
                rules_in_doubt,
            };
        }
        is_model = abox.tableau.find_model(&candidates, budget) == Ok(true);
    }
}

/// Whether the model has a guessed fact that a user's rule could read. If it has none, the rules
/// hold in it once the entailed facts are closed under them.
fn guesses_feed_rules(abox: &Abox, lower: &Bound, returns: &Returns) -> bool {
    let (form, tableau) = (&abox.index.form, &abox.tableau);
    if form.user_rules.is_empty() {
        return false;
    }
    let nodes = || abox.individuals.iter().map(|(_, node)| *node);
    let guessed_edges: Vec<_> = tableau
        .new_edges()
        .into_iter()
        .filter(|edge| edge.is_guessed)
        .collect();
    // A guessed type matters only to an individual that meets the other conditions on its term.
    let can_match = |atom: Atom, term: Term, body: &[Condition]| {
        let mut guessed: Vec<_> = abox
            .individuals
            .iter()
            .filter(|(_, node)| tableau.status(*node, atom) == Status::Possible)
            .collect();
        for condition in body {
            match *condition {
                Condition::Is(other, own) if own == term => {
                    guessed.retain(|(_, node)| tableau.status(*node, other) != Status::Refuted)
                }
                Condition::Edge(role, from, to)
                    if !guessed.is_empty() && (from == term || to == term) =>
                {
                    let end = if (from == term) != role.is_inverse() {
                        subject_of
                    } else {
                        object_of
                    };
                    let ends: HashSet<TermId> =
                        lower.rows(Symbol::Role(role.forward())).map(end).collect();
                    guessed.retain(|(individual, _)| ends.contains(individual));
                }
                _ => {}
            }
        }
        !guessed.is_empty()
    };
    let is_fed = |condition: &Condition, body: &[Condition]| match *condition {
        Condition::Is(atom, term) => can_match(atom, term, body),
        Condition::Edge(role, ..) => guessed_edges.iter().any(|edge| {
            let is_direct = [edge.role, edge.role.inverse()]
                .into_iter()
                .any(|own| form.roles.is_sub(own, role));
            let is_named = tableau.is_root(edge.from)
                && (tableau.is_root(edge.to) || form.roles.is_data(role));
            (is_direct && is_named)
                || (!form.roles.is_simple(role) && returns.is_in_chain(edge.role))
        }),
        // A model keeps individuals apart without a reason to.
        Condition::Different(..) => true,
        _ => false,
    };
    nodes().any(|node| tableau.element(node) != tableau.certain_element(node))
        || form
            .user_rules
            .iter()
            .any(|rule| matches!(&rule.horn, Horn::Plain { body, .. } if body.iter().any(|condition| is_fed(condition, body))))
}
