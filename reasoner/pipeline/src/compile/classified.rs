//! Rules for the subsumptions that the Horn clauses do not give by themselves.
//!
//! `∃worksFor.ResearchGroup` has a name like any class, so classifying it is all it takes to learn
//! that its members are in `∃worksFor.Organization`, though no rule ever sees the group.

use rayon::prelude::*;

use crate::horn::conclude;
use crate::horn::{Derivation, Horn, Rule};
use minerva_logic::classify::Subsumers;
use minerva_logic::ids::Marks;
use minerva_logic::normal::{Atom, Kind, Origin};
use minerva_logic::normal::{Condition, X};

pub(super) fn rules(subsumers: &Subsumers) -> Vec<Rule> {
    let form = &subsumers.base.index.form;
    let is_probe = |atom: Atom| {
        form.atoms[atom].origin == Origin::NONE && matches!(form.kind(atom), Kind::AtLeast(_))
    };
    let chunks = subsumers.base.subjects.par_chunks(4096).map(|subjects| {
        let mut marks = [Marks::new(form.atoms.len()), Marks::new(form.atoms.len())];
        let mut rules = Vec::new();
        for &subject in subjects.iter().filter(|subject| !is_probe(**subject)) {
            rules.extend(
                missing(subsumers, subject, &mut marks)
                    .into_iter()
                    .map(|atom| Rule {
                        horn: Horn::Plain {
                            head: conclude(atom, X),
                            body: vec![Condition::Is(subject, X)],
                        },
                        origin: form.atoms[subject].origin,
                        derivation: Derivation::Classified,
                    }),
            );
        }
        rules
    });
    chunks.collect::<Vec<_>>().concat()
}

/// Subsumers of a subject from which, with the clauses and the rules of other subjects, all follow.
fn missing(
    subsumers: &Subsumers,
    subject: Atom,
    [holds, covered]: &mut [Marks<Atom>; 2],
) -> Vec<Atom> {
    if subsumers.is_unsatisfiable(subject) {
        return vec![Atom::BOTTOM];
    }
    let base = &subsumers.base;
    holds.clear();
    covered.clear();
    let (mut closure, mut done) = (Vec::new(), 0);
    let mut add = |atom: Atom| {
        if !holds.insert(atom) {
            return false;
        }
        closure.push(atom);
        while done < closure.len() {
            base.index.close_locally(&mut closure, done, holds);
            for at in std::mem::replace(&mut done, closure.len())..closure.len() {
                let other = closure[at];
                if !covered.contains(other) && base.subjects.binary_search(&other).is_ok() {
                    // An equivalent subject would lean on this one in turn.
                    let above = subsumers.of(other);
                    if other != subject && above.binary_search(&subject).is_err() {
                        above.iter().for_each(|atom| _ = covered.insert(*atom));
                        closure.extend(above.iter().filter(|atom| holds.insert(**atom)));
                    }
                }
            }
        }
        true
    };
    add(subject);
    add(Atom::TOP);
    let mut candidates = subsumers.of(subject).to_vec();
    candidates.sort_by_cached_key(|atom| std::cmp::Reverse(base.index.implies[*atom].len()));
    candidates.retain(|atom| *atom != Atom::SHARED && add(*atom));
    candidates
}
