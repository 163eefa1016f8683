//! A short search for proofs that survive an update.
//!
//! The old model only suggests rule instances; each premise needs a proof of its own. So a proof
//! that is found is sound, and one that is missed costs a deletion that is undone later.

use foldhash::HashSet;

use super::Stop;
use super::state::{Fact, State};
use crate::store::Closure;
use crate::{Row, first, second};

/// How many rules deep a proof may be.
const MAX_DEPTH: usize = 24;

/// How many facts the search for one proof may look into.
const MAX_GOALS: usize = 256;

/// How many values the search for a path of given edges may reach.
const MAX_PATH_VALUES: usize = 1 << 16;

impl State<'_> {
    /// Whether a fact is sure to hold after the update.
    pub fn survives(&self, fact: Fact) -> Result<bool, Stop> {
        self.prove(fact, MAX_DEPTH, &mut { MAX_GOALS })
    }

    fn prove(
        &self,
        fact @ (predicate, row): Fact,
        depth: usize,
        goals: &mut usize,
    ) -> Result<bool, Stop> {
        if let Some(known) = self.proved.borrow().get(&fact) {
            return Ok(*known);
        }
        if self.is_given(fact) {
            return Ok(true);
        }
        if depth == 0 || *goals == 0 {
            return Ok(false);
        }
        *goals -= 1;
        // A proof that comes back to this fact finds the entry, and fails.
        self.proved.borrow_mut().insert(fact, false);
        let uses = &self.program.uses[predicate.index()];
        let mut is_proved = match uses.closure {
            Some(closure) => self.has_given_path(fact, closure)?,
            None => false,
        };
        for join in uses.writers.iter().map(|at| &self.program.joins[*at]) {
            if is_proved || *goals == 0 {
                break;
            }
            // Accepting an instance also ends a search that has run out of goals.
            self.derives(join, row, &mut |binding| {
                for premise in join.body.iter().filter_map(|atom| binding.fact(*atom)) {
                    if !self.prove(premise, depth - 1, goals)? {
                        return Ok(*goals == 0);
                    }
                }
                is_proved = true;
                Ok(true)
            })?;
        }
        self.proved.borrow_mut().insert(fact, is_proved);
        Ok(is_proved)
    }

    fn has_given_path(&self, (predicate, row): Fact, closure: Closure) -> Result<bool, Stop> {
        let (start, goal) = (first(row), second(row));
        if start == goal && Some(predicate) == self.program.same {
            return Ok(false);
        }
        let given = &self.facts[predicate.index()].now_given;
        let backward = (closure == Closure::SymmetricTransitive).then(|| given.reverse());
        let (mut reached, mut seen) = (vec![start], HashSet::default());
        let mut next = 0;
        while let Some(&from) = reached
            .get(next)
            .filter(|_| reached.len() < MAX_PATH_VALUES)
        {
            next += 1;
            let edges = [given.forward()].into_iter().chain(backward);
            for to in edges
                .flat_map(|edges| edges.starting_with(from).iter())
                .map(|edge: Row| second(edge))
            {
                self.spend(1)?;
                if to == goal {
                    return Ok(true);
                }
                reached.extend(seen.insert(to).then_some(to));
            }
        }
        Ok(false)
    }
}
