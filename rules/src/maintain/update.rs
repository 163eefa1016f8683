//! Delete and rederive.

use foldhash::{HashMap, HashSet};

use super::state::{Fact, State};
use super::{Delta, Maintainer, Relation};
use crate::{Externals, Predicate, first, single};

/// The facts of one predicate.
#[derive(Clone)]
pub struct Facts {
    /// Those that were given before the update.
    pub was_given: Relation,
    /// The rest of the least model before it, under every alias.
    pub derived: Relation,
    /// Those that are given after it.
    pub now_given: Relation,
}

impl Facts {
    pub(super) fn len(&self) -> usize {
        self.was_given.len() + self.derived.len()
    }
}

/// Why an update has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The new model has a contradiction.
    Clash,
    /// It would take more steps than allowed.
    TooMuchWork,
}

impl Maintainer {
    /// By predicate, how its derived facts change, which are those that hold and are not given.
    /// A step is about one look-up.
    pub fn update(
        &self,
        facts: &[Facts],
        externals: &dyn Externals,
        max_steps: usize,
    ) -> Result<Vec<Delta>, Stop> {
        let mut state = State {
            program: self,
            facts,
            externals,
            removed: HashSet::default(),
            added: HashMap::default(),
            proved: Default::default(),
            steps_left: max_steps.into(),
        };
        let (mut inserted, mut deleted) = (Vec::new(), Vec::new());
        for (predicate, facts) in (0..).map(Predicate).zip(facts) {
            let delta = facts.now_given.since(&facts.was_given);
            state.spend(delta.len())?;
            inserted.extend(delta.added.into_iter().map(|row| (predicate, row)));
            deleted.extend(delta.removed.into_iter().map(|row| (predicate, row)));
        }

        let doomed = state.overdelete(deleted.clone())?;
        state.removed.extend(&doomed);
        // Adding to a closed relation relies on its being closed, so that comes first.
        let mut fresh = state.still_linked(&doomed)?;
        fresh.retain(|fact| state.insert(*fact));
        for &fact in &doomed {
            if !state.holds(fact) && state.is_derivable(fact)? {
                state.add(fact, &mut fresh)?;
            }
        }
        for &fact in &inserted {
            state.add(fact, &mut fresh)?;
        }
        state.saturate(fresh)?;
        Ok(state.deltas([doomed, inserted, deleted].concat()))
    }
}

impl State<'_> {
    /// The facts that rest on deleted ones, and have no short proof without them.
    fn overdelete(&self, mut suspects: Vec<Fact>) -> Result<Vec<Fact>, Stop> {
        let (mut doomed, mut seen) = (Vec::new(), HashSet::default());
        while let Some(suspect @ (predicate, _)) = suspects.pop() {
            if seen.contains(&suspect) || self.survives(suspect)? {
                continue;
            }
            for fact in self
                .through(suspect)?
                .into_iter()
                .map(|row| (predicate, row))
            {
                if !self.is_given(fact) && seen.insert(fact) {
                    doomed.push(fact);
                    self.consequences(fact, &mut suspects)?;
                    let counts = self.counts_touched(fact)?.into_iter();
                    let heads = counts.map(|(count, subject)| (count.head, single(subject)));
                    suspects.extend(heads.filter(|head| self.holds(*head)));
                }
            }
        }
        Ok(doomed)
    }

    /// Whether one rule derives the fact from those that hold.
    fn is_derivable(&self, (predicate, row): Fact) -> Result<bool, Stop> {
        let uses = &self.program.uses[predicate.index()];
        for at in &uses.writers {
            if self.derives(&self.program.joins[*at], row, &mut |_| Ok(true))? {
                return Ok(true);
            }
        }
        for count in &uses.counts {
            if self.counted(*count, first(row))?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds a fact with what its relation's closure then lacks, and lists those that are new.
    fn add(&mut self, fact @ (predicate, _): Fact, fresh: &mut Vec<Fact>) -> Result<(), Stop> {
        self.spend(1)?;
        if self.program.uses[predicate.index()].closure.is_none() {
            fresh.extend(self.insert(fact).then_some(fact));
        } else if !self.holds(fact) {
            let linked = self.through(fact)?.into_iter().map(|row| (predicate, row));
            fresh.extend(linked.filter(|fact| self.insert(*fact)));
        }
        Ok(())
    }

    fn saturate(&mut self, mut fresh: Vec<Fact>) -> Result<(), Stop> {
        let mut heads = Vec::new();
        while let Some(fact) = fresh.pop() {
            if self.is_clash(fact) {
                return Err(Stop::Clash);
            }
            self.consequences(fact, &mut heads)?;
            for (count, subject) in self.counts_touched(fact)? {
                if !self.holds((count.head, single(subject))) {
                    heads.extend(self.counted(count, subject)?);
                }
            }
            for head in heads.drain(..) {
                self.add(head, &mut fresh)?;
            }
        }
        Ok(())
    }

    /// How the derived facts changed. Only those added and those `touched` can have.
    fn deltas(&self, mut touched: Vec<Fact>) -> Vec<Delta> {
        for (predicate, [added, _]) in &self.added {
            touched.extend(added.iter().map(|row| (*predicate, *row)));
        }
        touched.sort_unstable();
        touched.dedup();
        let mut deltas = vec![Delta::default(); self.facts.len()];
        for fact @ (predicate, row) in touched {
            let (facts, delta) = (
                &self.facts[predicate.index()],
                &mut deltas[predicate.index()],
            );
            let is_derived = !facts.now_given.contains(row) && self.holds(fact);
            match (facts.derived.contains(row), is_derived) {
                (false, true) => delta.added.push(row),
                (true, false) => delta.removed.push(row),
                _ => {}
            }
        }
        deltas
    }
}
