//! Limits on how long the classifier and the tableau may work.

use std::time::Instant;

/// The default number of steps, which is about a minute of work.
pub const DEFAULT_STEPS: u64 = 2_000_000_000;

/// Steps between two looks at the clock.
const CLOCK_INTERVAL: u64 = 1 << 16;

/// A larger input gets more steps in proportion, since even an easy model takes some for each fact.
const TRIPLES_A_BUDGET: usize = 5_000_000;

/// The steps that a budget gives to an input of so many triples.
pub fn steps_for(budget: u64, triples: usize) -> u64 {
    let steps = u128::from(budget) * triples.max(TRIPLES_A_BUDGET) as u128;
    u64::try_from(steps / TRIPLES_A_BUDGET as u128).unwrap_or(u64::MAX)
}

/// Why a search ended with neither a model nor a refutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Undecided {
    /// The steps, the time or a limit on size ran out.
    Budget,
    /// A data range or a built-in was past the limits of `minerva-datatypes`.
    Datatype,
    /// Rules read values or paths that the axioms leave open, and trying some did not settle them.
    Rules,
}

/// What one stage may spend. Steps are counted, not timed, so a run without a deadline always
/// stops at the same place.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    steps: u64,
    deadline: Option<Instant>,
    until_clock: u64,
}

impl Budget {
    /// So many steps, to be taken before the deadline.
    pub fn new(steps: u64, deadline: Option<Instant>) -> Self {
        Self {
            steps,
            deadline,
            until_clock: 0,
        }
    }

    /// The steps that are left.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// An equal part, for one of several workers or questions.
    pub fn share(&self, parts: usize) -> Self {
        Self::new(self.steps / parts.max(1) as u64, self.deadline)
    }

    /// Runs `work` on a part of the budget, and pays for what it used.
    pub fn lend<T>(&mut self, parts: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut loan = self.share(parts);
        self.steps -= loan.steps;
        let result = work(&mut loan);
        self.steps += loan.steps;
        result
    }

    /// Pays for some work. It fails once nothing is left.
    pub fn spend(&mut self, steps: u64) -> Result<(), Undecided> {
        self.steps = self.steps.saturating_sub(steps);
        self.until_clock = self.until_clock.saturating_sub(steps);
        if self.until_clock == 0 {
            self.until_clock = CLOCK_INTERVAL;
            if self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
            {
                self.steps = 0;
            }
        }
        if self.steps == 0 {
            Err(Undecided::Budget)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::steps_for;

    #[test]
    fn a_budget_grows_with_a_large_input_only() {
        assert_eq!(steps_for(10, 0), 10);
        assert_eq!(steps_for(10, 12_500_000), 25);
        assert_eq!(steps_for(u64::MAX, usize::MAX), u64::MAX);
    }
}
