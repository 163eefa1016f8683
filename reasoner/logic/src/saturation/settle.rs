//! Finds the contexts that describe a model as they stand.

use rayon::prelude::*;

use super::{Context, ContextId, Existential, Saturation, common_range};
use crate::normal::{Atom, Index, Kind, Restriction};

pub(super) fn settle(index: &Index, all: &mut Saturation) {
    let settled: Vec<bool> = (all.contexts)
        .par_iter()
        .map(|context| context.is_unsatisfiable() || is_locally_settled(index, all, context))
        .collect();
    let contexts = &mut all.contexts;
    contexts
        .iter_mut()
        .zip(settled)
        .for_each(|(context, settled)| context.settled = settled);

    let mut open: Vec<ContextId> = contexts.ids().filter(|id| !contexts[*id].settled).collect();
    while let Some(id) = open.pop() {
        for predecessor in std::mem::take(&mut contexts[id].predecessors) {
            let context = &mut contexts[predecessor];
            if context.settled
                && context
                    .existentials
                    .iter()
                    .any(|existential| existential.target == Some(id))
            {
                context.settled = false;
                open.push(predecessor);
            }
        }
    }
}

/// How many successors of a context one of its restrictions counts.
fn counted(index: &Index, context: &Context, at_most: &Restriction) -> u64 {
    context
        .existentials
        .iter()
        .filter(|existential| existential.counts_for(at_most, index))
        .map(|existential| existential.count)
        .sum()
}

fn is_locally_settled(index: &Index, all: &Saturation, context: &Context) -> bool {
    let form = &index.form;
    let is_plain = |atom: &Atom| match form.kind(*atom) {
        Kind::Nominal(_) => false,
        Kind::Opaque(_) => !form.is_opaque_literal(*atom),
        Kind::Loop(role) => [role, role.inverse()].into_iter().all(|role| {
            index.disjoint[role].is_empty()
                && context
                    .at_mosts
                    .iter()
                    .all(|at_most| !form.roles.is_sub(role, at_most.role))
        }),
        _ => true,
    };
    let fits = |existential: &Existential| {
        let Some(target) = existential.target.map(|id| &all.contexts[id]) else {
            return false;
        };
        if target.has(Atom::VALUE) {
            // With values to spare, all of them can be chosen different from each other.
            let wanted = context
                .existentials
                .iter()
                .map(|existential| existential.count)
                .sum();
            let must_differ = |existential: &Existential| {
                let is_opaque = |atom: &Atom| matches!(form.kind(*atom), Kind::Opaque(_));
                form.roles.is_data(existential.roles[0])
                    && (existential.count > 1
                        || existential.core.iter().any(is_opaque)
                        || existential
                            .roles
                            .iter()
                            .any(|role| !index.disjoint[*role].is_empty()))
            };
            return !context.existentials.iter().any(must_differ)
                || common_range(index, target.label.iter().copied()).size_up_to(wanted) == wanted;
        }
        let counts_owner = |at_most: &&Restriction| {
            existential.is_by(at_most.role.inverse(), index) && context.has(at_most.filler)
        };
        target
            .at_mosts
            .iter()
            .filter(counts_owner)
            .all(|at_most| at_most.count == 1 || counted(index, target, at_most) < at_most.count)
    };
    let is_met = |atom: &Atom| {
        context.has(*atom)
            || (context.existentials.iter()).any(|own| all.implies(index, own.atom, *atom))
    };
    context
        .disjunctions
        .iter()
        .all(|clause| form.clauses[*clause].head.iter().any(is_met))
        && context
            .at_mosts
            .iter()
            .all(|at_most| counted(index, context, at_most) <= at_most.count)
        && context.label.iter().all(is_plain)
        && context.existentials.iter().all(fits)
}
