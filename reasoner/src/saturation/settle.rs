//! Finds the contexts that describe a model as they stand.

use rayon::prelude::*;

use super::{Context, ContextId, Link, common_range};
use crate::ids::ById;
use crate::normal::{Atom, Index, Kind, Restriction};

pub(super) fn settle(index: &Index, contexts: &mut ById<ContextId, Context>) {
    let settled: Vec<bool> = contexts
        .par_iter()
        .map(|context| context.is_unsatisfiable() || is_locally_settled(index, contexts, context))
        .collect();
    contexts
        .iter_mut()
        .zip(settled)
        .for_each(|(context, settled)| context.settled = settled);

    let mut open: Vec<ContextId> = contexts.ids().filter(|id| !contexts[*id].settled).collect();
    while let Some(id) = open.pop() {
        for predecessor in std::mem::take(&mut contexts[id].predecessors) {
            let context = &mut contexts[predecessor];
            if context.settled && context.links.iter().any(|link| link.target == Some(id)) {
                context.settled = false;
                open.push(predecessor);
            }
        }
    }
}

/// How many successors of a context one of its bounds counts.
fn counted(index: &Index, context: &Context, bound: &Restriction) -> u64 {
    context
        .links
        .iter()
        .filter(|link| link.counts_for(bound, index))
        .map(|link| link.count)
        .sum()
}

fn is_locally_settled(
    index: &Index,
    contexts: &ById<ContextId, Context>,
    context: &Context,
) -> bool {
    let form = &index.form;
    let is_plain = |atom: &Atom| match form.kind(*atom) {
        Kind::Nominal(_) => false,
        Kind::Loop(role) => [role, role.inverse()].into_iter().all(|role| {
            index.disjoint[role].is_empty()
                && context
                    .bounds
                    .iter()
                    .all(|bound| !form.roles.is_sub(role, bound.role))
        }),
        _ => true,
    };
    let fits = |link: &Link| {
        let Some(target) = link.target.map(|id| &contexts[id]) else {
            return false;
        };
        if target.has(Atom::VALUE) {
            // With values to spare, all of them can be chosen different from each other.
            let wanted = context.links.iter().map(|link| link.count).sum();
            let must_differ = |link: &Link| {
                let is_opaque = |atom: &Atom| matches!(form.kind(*atom), Kind::Opaque(_));
                form.roles.is_data(link.roles[0])
                    && (link.count > 1
                        || link.core.iter().any(is_opaque)
                        || link
                            .roles
                            .iter()
                            .any(|role| !index.disjoint[*role].is_empty()))
            };
            return !context.links.iter().any(must_differ)
                || common_range(index, target.label.iter().copied()).size_up_to(wanted) == wanted;
        }
        let counts_owner = |bound: &&Restriction| {
            link.is_by(bound.role.inverse(), index) && context.has(bound.filler)
        };
        target
            .bounds
            .iter()
            .filter(counts_owner)
            .all(|bound| bound.count == 1 || counted(index, target, bound) < bound.count)
    };
    context.disjunctions.iter().all(|clause| {
        form.clauses[*clause]
            .head
            .iter()
            .any(|atom| context.has(*atom))
    }) && context
        .bounds
        .iter()
        .all(|bound| counted(index, context, bound) <= bound.count)
        && context.label.iter().all(is_plain)
        && context.links.iter().all(fits)
}
