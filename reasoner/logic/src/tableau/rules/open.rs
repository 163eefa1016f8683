//! Deciding what the body of a rule asks, where the graph leaves it open.

use minerva_datatypes::builtins::with_neighbours;

use super::matching::{Matcher, Open};
use crate::budget::{Budget, Undecided};
use crate::normal::{Condition, Kind};
use crate::tableau::agenda::{Priority, Task};
use crate::tableau::graph::{Ground, NodeId, Progress, Why};
use crate::tableau::{Step, Tableau};

/// A value with at most this many candidates has each of them tried.
const FEW_CANDIDATES: u64 = 1 << 10;

/// Of any other, this many are tried, and those near this many of the values that it is compared to.
const SAMPLES: usize = 24;
const MAX_OPERANDS: usize = 64;

/// A tree is built this deep at most, to find a path in it.
const MAX_DEPTH: usize = 32;

impl Tableau<'_> {
    pub(super) fn open_cases(&mut self, open: Open) -> Step {
        let task = match open {
            Open::Case(value, _) | Open::Value(value, _) if !self.nodes[value].is_alive() => {
                return Ok(());
            }
            // Every value falls into one of the cases, so this needs no reason.
            Open::Case(value, chooser) => return self.derive(value, chooser, &[]),
            Open::Difference(a, b) => Task::Differ(a, b),
            Open::Value(value, operands) => {
                self.pin(value);
                let known = self.rules.operands.entry(value).or_default();
                for operand in operands {
                    if known.len() < MAX_OPERANDS && !known.contains(&operand) {
                        known.push(operand);
                    }
                }
                Task::Sample(value)
            }
        };
        self.agenda.queue(Priority::Choices).push(task);
        Ok(())
    }

    /// Guesses that two individuals differ, and then applies the rules that ask. If the guess
    /// clashes, they are merged. Returns whether it is done.
    pub(in crate::tableau) fn decide_difference(
        &mut self,
        a: NodeId,
        b: NodeId,
        budget: &mut Budget,
    ) -> Result<Step<bool>, Undecided> {
        let (a, b) = (self.element(a), self.element(b));
        if a == b {
            return Ok(Ok(true));
        }
        if self.apart(a, b).is_none() {
            let guess = self.push_fact(Ground::same(a, b), false, Why::Guess);
            self.variable(guess);
            return Ok(Ok(false));
        }
        let mut matcher = Matcher::new(self, None, budget);
        for (position, rule) in (0..).zip(&self.index.triggers.rules) {
            for (at, condition) in (0..).zip(&rule.body) {
                if let Condition::Different(..) = condition {
                    matcher.search_from((position, at), &[a, b])?;
                    matcher.search_from((position, at), &[b, a])?;
                }
            }
        }
        let findings = matcher.findings;
        Ok(self.act(findings)?.map(|()| true))
    }

    /// Guesses a constant for a value, so that built-ins can be evaluated. Returns whether it has one.
    ///
    /// A model with that constant is a model. But that some samples all clash proves nothing of the
    /// rest, so the search then ends undecided.
    pub(in crate::tableau) fn sample_value(
        &mut self,
        value: NodeId,
    ) -> Result<Step<bool>, Undecided> {
        let value = self.element(value);
        if !self.nodes[value].is_alive() || self.nodes[value].constant.is_some() {
            return Ok(Ok(true));
        }
        let candidates = self.candidates(value);
        let size = candidates.size_up_to(FEW_CANDIDATES + 1);
        if size <= FEW_CANDIDATES {
            return match self.pick_constant(value, size) {
                Ok(true) => Err(Undecided::Datatype),
                picked => Ok(picked),
            };
        }
        let operands = self.rules.operands.get(&value).cloned().unwrap_or_default();
        let near = operands
            .iter()
            .flat_map(with_neighbours)
            .filter(|near| candidates.contains(near));
        for sample in candidates
            .samples(1)
            .into_iter()
            .chain(near)
            .chain(std::iter::once_with(|| candidates.samples(SAMPLES)).flatten())
        {
            self.steps += 64;
            let constant = self.constant(sample);
            if self.apart(value, constant).is_none() {
                return Ok(self.merge(value, constant, Why::Guess).map(|()| false));
            }
        }
        Err(Undecided::Rules)
    }

    /// Gives nodes successors of their own, in place of borrowed ones through which a path runs.
    pub(super) fn build_further(&mut self, nodes: Vec<NodeId>) -> Result<(), Undecided> {
        let mut has_built = false;
        for id in nodes {
            let depth =
                std::iter::successors(self.nodes[id].parent(), |id| self.nodes[*id].parent())
                    .count();
            let unbuilt = self.nodes[id].atoms().filter(|(atom, fact)| {
                matches!(self.index.form.kind(*atom), Kind::AtLeast(_))
                    && self.facts[*fact].progress != Progress::Met
            });
            let mut unbuilt = Vec::from_iter(unbuilt.map(|(_, fact)| fact));
            if depth > MAX_DEPTH || (self.nodes[id].must_expand && !self.nodes[id].has_implicit) {
                continue;
            }
            let is_new = !std::mem::replace(&mut self.nodes[id].must_expand, true);
            has_built |= is_new || self.implicit(id).next().is_some();
            self.count_made()?;
            self.pin(id);
            self.node_changed(id);
            unbuilt.sort_unstable();
            unbuilt.into_iter().for_each(|fact| {
                self.agenda
                    .queue(Priority::Expansions)
                    .push(Task::Expand(fact))
            });
        }
        has_built.then_some(()).ok_or(Undecided::Rules)
    }
}
