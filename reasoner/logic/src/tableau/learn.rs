//! Tracing a clash to a nogood: a set of facts that cannot all hold.

use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::graph::{FactId, Ground, Why};
use super::{Step, Tableau};
use crate::ids::{ById, Id, id};

/// How many nogoods are kept before the first half of them is forgotten.
const FIRST_CAPACITY: usize = 8000;

id! {
    /// A ground statement that some nogood mentions.
    VariableId: "facts in the clashes of one search"
}

id! {
    /// A [`Nogood`].
    NogoodId: "clashes in one search"
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Literal {
    variable: VariableId,
    holds: bool,
}

struct Variable {
    ground: Ground,
    fact: Option<FactId>,
    /// The nogoods that watch it for failing, and for holding.
    watchers: [Vec<NogoodId>; 2],
}

struct Nogood {
    /// The first two are watched. None is left once it is forgotten.
    literals: Vec<Literal>,
    /// It is valid only under the current question.
    assumed: bool,
    /// The number of levels that it spanned; the fewer, the more useful it tends to be.
    span: u32,
}

#[derive(Default)]
pub(super) struct Nogoods {
    variables: ById<VariableId, Variable>,
    by_ground: HashMap<Ground, VariableId>,
    all: ById<NogoodId, Nogood>,
    assumed: Vec<NogoodId>,
    reductions: usize,
}

impl Nogoods {
    pub fn assign(&mut self, ground: Ground, fact: FactId) -> Option<VariableId> {
        let variable = *self.by_ground.get(&ground)?;
        self.variables[variable].fact = Some(fact);
        Some(variable)
    }

    pub fn unassign(&mut self, variable: VariableId) {
        self.variables[variable].fact = None;
    }

    pub fn fact(&self, ground: Ground) -> Option<FactId> {
        self.variables[*self.by_ground.get(&ground)?].fact
    }

    /// What a variable stands for, unless it is decided.
    pub fn open_ground(&self, variable: VariableId) -> Option<Ground> {
        let variable = &self.variables[variable];
        variable.fact.is_none().then_some(variable.ground)
    }

    pub fn forget_assumed(&mut self) {
        self.assumed
            .drain(..)
            .for_each(|id| self.all[id].literals = Vec::new());
    }

    fn add(&mut self, nogood: Nogood) {
        let id = NogoodId::next(self.all.len());
        for literal in nogood.literals.iter().take(2) {
            self.variables[literal.variable].watchers[usize::from(literal.holds)].push(id);
        }
        if nogood.assumed {
            self.assumed.push(id);
        }
        self.all.push(nogood);
    }

    fn make_room(&mut self) {
        let capacity = FIRST_CAPACITY + 500 * self.reductions;
        if self.all.len() < capacity {
            return;
        }
        self.reductions += 1;
        self.assumed.clear();
        self.variables
            .iter_mut()
            .for_each(|variable| variable.watchers = Default::default());
        let mut kept: Vec<_> = self
            .all
            .drain(..)
            .rev()
            .filter(|nogood| !nogood.literals.is_empty())
            .collect();
        kept[..].sort_by_key(|nogood| nogood.span);
        kept.into_iter()
            .take(capacity / 2)
            .rev()
            .for_each(|nogood| self.add(nogood));
    }
}

/// What a clash teaches: given `reasons`, `culprit` must be the other way round.
pub(super) struct Lesson {
    pub culprit: FactId,
    /// Latest first, and all from earlier levels than the culprit.
    pub reasons: Vec<FactId>,
    pub assumed: bool,
}

impl Tableau<'_> {
    /// Resolves the clash back to the first fact that alone stands for its level and can be
    /// negated at the level before. Gives nothing if no guess is to blame.
    pub(super) fn trace(&mut self) -> Option<Lesson> {
        let mut pending = BinaryHeap::new();
        let mut visited = Vec::new();
        let mut assumed = false;
        let mut arriving = std::mem::take(&mut self.clash);
        let culprit = loop {
            self.steps += 2 * arriving.len() as u64;
            for id in arriving.drain(..) {
                let fact = &mut self.facts[id];
                if !fact.guessed {
                    assumed |= fact.assumed;
                } else if !std::mem::replace(&mut fact.seen, true) {
                    pending.push(id);
                    visited.push(id);
                }
            }
            let Some(latest) = pending.pop() else {
                break None;
            };
            let is_alone = pending
                .peek()
                .is_none_or(|next| self.facts[*next].level < self.facts[latest].level);
            if is_alone && self.can_negate(latest) {
                break Some(latest);
            }
            assumed |= self.facts[latest].assumed;
            arriving.extend(self.reasons_of(latest));
        };
        let mut reasons = pending.into_sorted_vec();
        reasons.reverse();
        reasons.retain(|id| {
            let fact = &self.facts[*id];
            let is_implied = !fact.is_guess
                && (assumed || !fact.assumed)
                && self
                    .reasons_of(*id)
                    .iter()
                    .all(|reason| self.facts[*reason].seen);
            !is_implied
        });
        for id in visited {
            self.facts[id].seen = false;
            self.facts[id]
                .variable
                .into_iter()
                .for_each(|variable| self.activity.bump(variable));
        }
        Some(Lesson {
            culprit: culprit?,
            reasons,
            assumed,
        })
    }

    fn can_negate(&self, id: FactId) -> bool {
        let fact = &self.facts[id];
        // The question's level has no guess to take back, so negating a fact of it gains nothing.
        let is_question = self
            .question
            .as_ref()
            .is_some_and(|question| question.level == Some(fact.level));
        match fact.ground {
            _ if fact.is_guess => true,
            Ground::Member(node, _) => !is_question && self.nodes[node].level < fact.level,
            _ => false,
        }
    }

    /// Stores a lesson, while its facts are still on the trail.
    pub(super) fn learn(&mut self, lesson: &Lesson) {
        self.nogoods.make_room();
        let facts = std::iter::once(&lesson.culprit).chain(&lesson.reasons);
        let literals = facts
            .map(|id| Literal {
                variable: self.variable(*id),
                holds: self.facts[*id].holds,
            })
            .collect();
        let span = lesson
            .reasons
            .chunk_by(|a, b| self.facts[*a].level == self.facts[*b].level)
            .count() as u32;
        self.nogoods.add(Nogood {
            literals,
            assumed: lesson.assumed,
            span,
        });
    }

    pub(super) fn variable(&mut self, id: FactId) -> VariableId {
        let fact = self.facts[id];
        fact.variable.unwrap_or_else(|| {
            for node in fact.ground.nodes() {
                self.pin(node);
                self.nodes[node].is_watched = true;
            }
            let variable = self.nogoods.variables.add(Variable {
                ground: fact.ground,
                fact: Some(id),
                watchers: Default::default(),
            });
            self.nogoods.by_ground.insert(fact.ground, variable);
            self.activity.add(variable, fact.ground);
            self.activity.bump(variable);
            self.facts[id].variable = Some(variable);
            variable
        })
    }

    /// Adds the opposite of a literal, if that is a fact which the tableau can hold.
    pub(super) fn negate(&mut self, ground: Ground, holds: bool, why: Why) -> Step {
        match ground {
            Ground::Member(node, atom) if self.nodes[node].is_alive() => {
                return self.add_member(node, atom, !holds, why);
            }
            Ground::Same(..) | Ground::Link(..) if holds && self.nogoods.fact(ground).is_none() => {
                _ = self.push_fact(ground, false, why)
            }
            _ => {}
        }
        Ok(())
    }

    /// Visits the nogoods that watch a literal which has just come true.
    pub(super) fn check_nogoods(&mut self, variable: VariableId, holds: bool) -> Step {
        let trigger = Literal { variable, holds };
        let mut watchers =
            std::mem::take(&mut self.nogoods.variables[variable].watchers[usize::from(holds)]);
        self.steps += watchers.len() as u64;
        let mut outcome = Ok(());
        watchers.retain(|id| {
            outcome.is_err()
                || self.visit(*id, trigger).unwrap_or_else(|clash| {
                    outcome = Err(clash);
                    true
                })
        });
        self.nogoods.variables[variable].watchers[usize::from(holds)] = watchers;
        outcome
    }

    /// Returns whether the nogood goes on watching the trigger.
    fn visit(&mut self, id: NogoodId, trigger: Literal) -> Step<bool> {
        let Nogoods { variables, all, .. } = &mut self.nogoods;
        let Nogood {
            literals, assumed, ..
        } = &mut all[id];
        let truth = |literal: &Literal| {
            variables[literal.variable]
                .fact
                .map(|fact| self.facts[fact].holds == literal.holds)
        };
        match literals[..] {
            [] => return Ok(false),
            [first, _, ..] if first == trigger => literals.swap(0, 1),
            _ => {}
        }
        let other = literals[0];
        if truth(&other) == Some(false) {
            return Ok(true);
        }
        if let Some(at) = (2..literals.len()).find(|at| truth(&literals[*at]) != Some(true)) {
            self.steps += at as u64 / 2;
            literals.swap(1, at);
            variables[literals[1].variable].watchers[usize::from(literals[1].holds)].push(id);
            return Ok(false);
        }
        let reasons: Vec<FactId> = literals
            .iter()
            .filter_map(|literal| variables[literal.variable].fact)
            .collect();
        self.steps += reasons.len() as u64;
        let why = if *assumed {
            Why::Assumed(&reasons)
        } else {
            Why::Follows(&reasons)
        };
        match variables[other.variable] {
            Variable { fact: Some(_), .. } => self.fail(why, &[]),
            Variable { ground, .. } => self.negate(ground, other.holds, why).map(|()| true),
        }
    }
}
