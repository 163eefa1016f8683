//! Proves from the shape of an ontology that its rules miss nothing, whatever the data says.
//!
//! The derived facts extend to a model if no disjunction or count can be left open, and if each
//! existential restriction can be met by a copy of its settled context that nothing else reaches
//! into. The test looks only at which classes and properties can have facts at all.

use super::Live;
use crate::horn::value_premise;
use minerva_logic::classify::Saturated;
use minerva_logic::ids::{ById, Lists};
use minerva_logic::normal::Condition;
use minerva_logic::normal::{
    Atom, ChainRoles, Forall, Index, Kind, NormalForm, Operation, Origin, Role,
};
use minerva_logic::saturation::{Existential, common_range};

/// The axioms that stand in the way of the proof, ascending. None means that it holds.
pub(crate) fn uncovered(base: &Saturated, live: &Live) -> Vec<Origin> {
    let (index, form) = (&base.index, &base.index.form);
    let mut obstacles = Vec::new();
    let open = form
        .clauses
        .iter()
        .filter(|clause| clause.head.len() > 1 && clause.body.iter().all(|atom| live.has(*atom)));
    obstacles.extend(open.map(|clause| clause.origin));

    // The states of automata have no rules of their own, so any of them may hold.
    let may_hold = |atom: Atom| live.has(atom) || form.kind(atom) == Kind::State;
    let mut reaching = Vec::new();
    for forall in form
        .foralls
        .iter()
        .chain(&form.chain_foralls)
        .filter(|forall| forall.origin != Origin::NONE)
    {
        if may_hold(forall.trigger) {
            reaching.push((forall.role, forall.target));
        }
        if form.roles.is_data(forall.role)
            && live.has_role(forall.role)
            && !is_exact_on_values(index, forall, live)
        {
            obstacles.push(forall.origin);
        }
    }
    let reaching = Lists::new(form.roles.count(), reaching);

    let mut is_looked_at = ById::filled(form.roles.count(), false);
    for (_, info) in form.atoms.entries().filter(|(atom, _)| live.has(*atom)) {
        if let Kind::AtMost(at_most) = info.kind {
            is_looked_at[at_most.role] = true;
            let is_exact = at_most.count == 1
                && (!form.roles.is_data(at_most.role)
                    || value_premise(index, at_most.filler, minerva_logic::normal::X).is_some());
            obstacles.extend((!is_exact && live.has_role(at_most.role)).then_some(info.origin));
        }
    }

    // A rule applies to every value, so it reaches into the successors of the data roles that it reads.
    for condition in form.user_rules.iter().flat_map(|rule| &rule.body) {
        if let Condition::Edge(role, ..) = *condition {
            is_looked_at[role] |= form.roles.is_data(role);
        }
    }

    let chain_roles = ChainRoles::new(index);
    let stands_alone = |existential: &Existential| {
        let Some(target) = existential.target.map(|id| &base.saturation.contexts[id]) else {
            return false;
        };
        let is_untouched = |role: &Role| {
            !is_looked_at[*role] && reaching[*role].iter().all(|atom| target.has(*atom))
        };
        let has_choice =
            || common_range(index, target.label.iter().copied()).size_up_to(u64::MAX) == u64::MAX;
        existential
            .roles
            .iter()
            .flat_map(|role| form.roles.supers(*role))
            .all(is_untouched)
            && !existential
                .roles
                .iter()
                .any(|role| chain_roles.may_loop(*role))
            && !target
                .at_mosts
                .iter()
                .any(|at_most| existential.is_by(at_most.role.inverse(), index))
            && (!target.has(Atom::VALUE) || has_choice())
    };
    for (atom, info) in form.atoms.entries().filter(|(atom, _)| live.has(*atom)) {
        let needs_context = match info.kind {
            Kind::AtLeast(at_least) => form.only_successor(at_least).is_none(),
            _ => atom == Atom::TOP,
        };
        if needs_context
            && !base.saturation.of(atom).is_some_and(|context| {
                context.settled && context.existentials.iter().all(stands_alone)
            })
        {
            obstacles.push(info.origin);
        }
    }

    // A model keeps individuals apart that are not stated to differ.
    let is_difference = |condition: &Condition| matches!(condition, Condition::Different(..));
    let rules = form.user_rules.iter();
    obstacles.extend(
        rules
            .filter(|rule| rule.body.iter().any(is_difference))
            .map(|rule| rule.origin),
    );
    obstacles.sort_unstable();
    obstacles.dedup();
    obstacles
}

/// Whether a user's rule asks for a datatype of unknown meaning, which this atom gives.
fn is_tested(form: &NormalForm, atom: Atom) -> bool {
    let mut conditions = form.user_rules.iter().flat_map(|rule| &rule.body);
    conditions.any(|condition| matches!(condition, Condition::Test(Operation::Opaque(term), _) if form.kind(atom) == Kind::Opaque(*term)))
}

/// Whether the rules do all that a universal restriction on a data role says of known literals.
fn is_exact_on_values(index: &Index, forall: &Forall, live: &Live) -> bool {
    let form = &index.form;
    if forall.role.is_inverse() {
        return value_premise(index, forall.trigger, minerva_logic::normal::X).is_some();
    }
    let atom = forall.target;
    let is_range = |atom: &Atom| matches!(form.kind(*atom), Kind::Range(_));
    let only_chooses = index.disjunctions[atom]
        .iter()
        .all(|clause| form.clauses[*clause].head.iter().all(is_range));
    let is_inert = index.implies[atom].is_empty()
        && index.foralls[atom].is_empty()
        && !index.is_conjunct(atom)
        && !index.is_counted[atom]
        && !form.is_opaque_literal(atom)
        && !is_tested(form, atom);
    !live.has(forall.trigger) || is_range(&atom) || (only_chooses && is_inert)
}
