//! Decides the gap between what the rules derive and what is entailed.
//!
//! Whatever is entailed holds in every model, so the facts of one model are an upper bound. The
//! tableau builds one for all the individuals together. Each fact that it has beyond the lower
//! bound is either derived without a guess, and so entailed, or avoided in the next model. One
//! model refutes most of the gap at once, so a few of them usually empty it.

mod links;

use std::collections::BTreeMap;

use minerva_logic::budget::{Budget, Undecided};
use minerva_logic::normal::{Atom, Condition, Kind};
use minerva_logic::tableau::{NodeId, Status};
use minerva_rdf::{member_row, row};
use rayon::prelude::*;

use crate::abox::Abox;
use crate::derive::{Found, LowerBound};
use crate::horn::Symbol;
use crate::problem::Problem;

/// What is left of the gap.
#[derive(Default)]
pub(crate) struct Gap {
    /// How many facts the first model had beyond the lower bound.
    pub size: usize,
    /// The facts that are neither entailed nor refuted, by symbol; none stands for equality.
    pub undecided: BTreeMap<Option<Symbol>, usize>,
    /// Why they are not.
    pub cause: Option<Undecided>,
    /// The facts that are entailed.
    pub found: Found,
}

impl Gap {
    fn leave(&mut self, symbol: Option<Symbol>, count: usize, cause: Undecided) {
        let undecided = self.undecided.entry(symbol).or_default();
        *undecided = undecided.saturating_add(count);
        self.cause = self.cause.max(Some(cause));
    }
}

/// Decides the facts in scope, given a first model in `abox`.
pub(crate) fn decide(
    problem: &Problem,
    abox: &mut Abox,
    lower: &LowerBound,
    budget: &mut Budget,
) -> Gap {
    let (form, tableau) = (&abox.index.form, &abox.tableau);
    let differences =
        (form.user_rules.iter()).filter(|rule| matches!(rule.head, Condition::Different(..)));
    let feeding: Vec<Symbol> = differences
        .flat_map(|rule| &rule.body)
        .filter_map(Symbol::of)
        .collect();
    let is_wanted = |atom: Atom| match form.kind(atom) {
        Kind::Class(class) => problem.scope.classes.contains(class),
        _ => feeding.contains(&Symbol::Is(atom)),
    };
    let individuals = abox.individuals.par_iter().with_min_len(1024);
    let beyond = individuals.flat_map_iter(|&(term, node)| {
        let is_new = move |atom: &Atom| {
            !tableau.is_given(node, *atom) && !lower.contains(Symbol::Is(*atom), member_row(term))
        };
        let types = tableau.types(node).filter(|atom| is_wanted(*atom));
        types.filter(is_new).map(move |atom| (node, atom))
    });
    let types: Vec<(NodeId, Atom)> = beyond.collect();
    let mut gap = Gap {
        size: types.len(),
        ..Gap::default()
    };
    for &(term, node) in &abox.individuals {
        if let Some(same) = abox
            .term(tableau.certain_element(node))
            .filter(|same| *same != term)
        {
            gap.found.add(None, row(term, same));
        }
    }
    let links = links::candidates(problem, abox, lower, &mut gap, budget);

    for ((node, atom), verdict) in settle(abox, types, budget) {
        let symbol = Some(Symbol::Is(atom));
        match (verdict, abox.term(node)) {
            (Ok(()), Some(term)) => gap.found.add(symbol, member_row(term)),
            (Ok(()), None) => {}
            (Err(cause), _) => gap.leave(symbol, 1, cause),
        }
    }
    links::decide(problem, abox.index, links, lower, &mut gap, budget);
    gap
}

/// That an individual has an atom.
type Membership = (NodeId, Atom);

/// Builds models until each candidate is entailed or refuted; `abox` must hold one. Returns those
/// that were not refuted: as entailed, or with the reason why they are undecided.
///
/// It ends because the next model has the first candidate only if that is entailed.
fn settle(
    abox: &mut Abox,
    mut candidates: Vec<Membership>,
    budget: &mut Budget,
) -> Vec<(Membership, Result<(), Undecided>)> {
    let (mut standing, mut stop) = (Vec::new(), None);
    loop {
        candidates.retain(|&(node, atom)| {
            let verdict = match (abox.tableau.status(node, atom), stop) {
                (Status::Entailed, _) => Ok(()),
                (_, Some(cause)) => Err(cause),
                (status, None) => return status == Status::Possible,
            };
            standing.push(((node, atom), verdict));
            false
        });
        if candidates.is_empty() {
            return standing;
        }
        let has_model = abox.tableau.find_model(&candidates, budget);
        debug_assert_ne!(has_model, Ok(false), "there was a model before");
        stop = (has_model != Ok(true)).then(|| has_model.err().unwrap_or(Undecided::Budget));
    }
}
