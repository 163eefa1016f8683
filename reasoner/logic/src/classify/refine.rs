//! Tableau tests, for the subjects that saturation leaves open.
//!
//! One model of a subject bounds its subsumers from both sides: what it derives without a guess is
//! known, and what it lacks is ruled out. Each further test refutes one of the rest, and avoids as
//! many of the others as it can.

use foldhash::HashSet;
use rayon::prelude::*;

use super::{Subsumers, Tested};
use crate::budget::{Budget, Undecided};
use crate::normal::{Atom, Kind, Probe};
use crate::tableau::{NodeId, Status, Tableau};

/// Each tester tests this many subjects before the testers share their results.
const WAVE: usize = 48;

/// One subject may use up this part of what its tester has left: at first, and when the others
/// have had their turn.
const SUBJECT_SHARES: [usize; 2] = [8, 2];

/// A tableau that tests its share of the subjects, and keeps what it learns between them.
pub struct Tester<'t> {
    /// It holds the individuals that the tests are made on top of.
    pub tableau: Tableau<'t>,
    /// What it has left.
    pub budget: Budget,
}

impl Subsumers {
    /// The subjects that are wanted and not decided yet, general ones first.
    pub fn open(&self, is_wanted: impl Fn(Atom) -> bool) -> Vec<Atom> {
        let mut open: Vec<Atom> = self
            .base
            .subjects
            .iter()
            .copied()
            .filter(|atom| is_wanted(*atom) && !self.is_decided(*atom))
            .collect();
        open.sort_by_key(|atom| self.of(*atom).len());
        open
    }

    /// How many testers suit this many subjects. It does not depend on the number of threads, so
    /// neither does where a budget runs out.
    pub fn testers_for(subjects: usize) -> usize {
        if subjects < 24 {
            1
        } else {
            (subjects / 1024).clamp(2, 16)
        }
    }

    /// Decides the subsumers of some subjects, as far as the testers' budgets reach.
    pub fn refine(&mut self, subjects: &[Atom], testers: &mut [Tester]) {
        let mut open = subjects.to_vec();
        for share in SUBJECT_SHARES {
            self.test_all(&open, testers, share);
            open.retain(|atom| self.tested[atom].undecided == Some(Undecided::Budget));
        }
    }

    fn test_all(&mut self, subjects: &[Atom], testers: &mut [Tester], share: usize) {
        let base = std::sync::Arc::clone(&self.base);
        let probes = &base.index.form.probes;
        let (probing, witnesses): (HashSet<Atom>, HashSet<Atom>) = probes
            .iter()
            .map(|probe| (probe.subject, probe.witness))
            .unzip();
        let is_class = |atom: Atom| matches!(base.index.form.kind(atom), Kind::Class(_));
        // The names of sub-expressions are classified for the compiler, which needs no proof.
        let is_wanted = |subject: Atom, subsumer: Atom| {
            if probing.contains(&subject) {
                witnesses.contains(&subsumer)
            } else {
                (subject == Atom::TOP || is_class(subject)) && is_class(subsumer)
            }
        };
        let count = testers.len();
        for wave in subjects.chunks(WAVE * count) {
            let run = |(at, tester): (usize, &mut Tester)| -> Vec<(Atom, Tested)> {
                let test = |&subject: &Atom| {
                    let mut known: HashSet<Atom> =
                        self.of(subject).iter().copied().chain([subject]).collect();
                    let outcome = tester.budget.lend(share, |budget| {
                        self.test(
                            subject,
                            &mut known,
                            &|atom| is_wanted(subject, atom),
                            &mut tester.tableau,
                            budget,
                        )
                    });
                    let mut subsumers: Vec<Atom> = known.into_iter().collect();
                    subsumers.sort_unstable();
                    (
                        subject,
                        Tested {
                            subsumers,
                            undecided: outcome.err(),
                        },
                    )
                };
                wave.iter().skip(at).step_by(count).map(test).collect()
            };
            let results: Vec<_> = testers.par_iter_mut().enumerate().map(run).collect();
            self.tested.extend(results.into_iter().flatten());
        }
    }

    /// Finds the properties that one model cannot tell from the top one. Only nominals can force a
    /// property to be that, without an axiom that mentions it.
    pub fn suspect_universal(&mut self, tester: &mut Tester) {
        let form = &self.base.index.form;
        let is_settled = self
            .base
            .saturation
            .of(Atom::TOP)
            .is_some_and(|context| context.settled);
        let Some(marker) = form
            .marker
            .filter(|_| form.has_nominals && !is_settled && !form.has_hub)
        else {
            return;
        };
        let probes = || {
            form.probes
                .iter()
                .filter(|probe| !form.roles.is_data(probe.role))
        };
        let read = |tableau: &Tableau, root: NodeId| {
            let reaches_root = |probe: &&Probe| {
                [root]
                    .into_iter()
                    .chain(tableau.named())
                    .all(|node| tableau.status(node, probe.witness) != Status::Refuted)
            };
            probes()
                .filter(reaches_root)
                .map(|probe| (probe.role, false))
                .collect()
        };
        let suspects = tester
            .tableau
            .ask((marker, None), &[], &mut tester.budget, read);
        self.universal = suspects.map_or_else(
            |_| probes().map(|probe| (probe.role, false)).collect(),
            Option::unwrap_or_default,
        );
    }

    fn test(
        &self,
        subject: Atom,
        known: &mut HashSet<Atom>,
        is_wanted: &dyn Fn(Atom) -> bool,
        tableau: &mut Tableau,
        budget: &mut Budget,
    ) -> Result<(), Undecided> {
        budget.spend(1)?;
        let statuses = |tableau: &Tableau, root: NodeId| -> Vec<_> {
            tableau
                .types(root)
                .map(|atom| (atom, tableau.status(root, atom)))
                .collect()
        };
        let Some(types) = tableau.ask((subject, None), &[], budget, statuses)? else {
            known.insert(Atom::BOTTOM);
            return Ok(());
        };
        let mut possible = Vec::new();
        for (atom, status) in types {
            match status {
                Status::Entailed => _ = known.insert(atom),
                _ if is_wanted(atom) => possible.push(atom),
                _ => {}
            }
        }
        if possible.is_empty() {
            return Ok(());
        }
        let inherited: Vec<Atom> = known
            .iter()
            .filter_map(|atom| self.tested.get(atom))
            .flat_map(|tested| &tested.subsumers)
            .copied()
            .collect();
        known.extend(inherited);
        possible.sort_unstable_by_key(|atom| (self.of(*atom).len(), *atom));
        loop {
            possible.retain(|atom| !known.contains(atom));
            let Some(target) = possible.pop() else {
                return Ok(());
            };
            let statuses = |tableau: &Tableau, root: NodeId| -> Vec<_> {
                possible
                    .iter()
                    .map(|atom| (*atom, tableau.status(root, *atom)))
                    .collect()
            };
            match tableau.ask((subject, Some(target)), &possible, budget, statuses)? {
                None => known.extend(self.of(target).iter().chain([&target])),
                Some(statuses) => {
                    possible = statuses
                        .into_iter()
                        .filter(|(_, status)| *status != Status::Refuted)
                        .map(|(atom, _)| atom)
                        .collect()
                }
            }
        }
    }
}
