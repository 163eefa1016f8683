//! Deterministic automata over ranges of characters.

use std::collections::HashMap;
use std::hash::Hash;

use super::class::{Letter, letter};
use super::nfa::Nfa;
use crate::steps::{Connective, Steps};

/// The most states that an automaton may have.
const MAX_STATES: usize = 10_000;

/// The most ranges and NFA states that one construction may visit.
const MAX_WORK: usize = 4_000_000;

/// A complete automaton that starts in state 0, from which every state can be reached.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    pub(super) states: Vec<State>,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub accepting: bool,
    pub next: Steps<Letter, usize>,
}

impl Dfa {
    pub(super) fn constant(accepting: bool) -> Self {
        Self {
            states: vec![State {
                accepting,
                next: Steps::constant(0),
            }],
        }
    }

    /// The subset construction, or `None` past the limits.
    pub(super) fn determinize(nfa: &Nfa) -> Option<Self> {
        Self::explore(nfa.start(), |frontier, work| {
            let mut targets = Steps::constant(Vec::new());
            for (class, next) in nfa.moves(frontier) {
                targets = targets.zip(class, |known: &Vec<usize>, &member| {
                    *work += known.len() + 1;
                    known
                        .iter()
                        .copied()
                        .chain(member.then_some(next))
                        .collect()
                });
                (*work <= MAX_WORK).then_some(())?;
            }
            let next = targets.map(|states| {
                let (frontier, visited) = nfa.follow_forks(if *work > MAX_WORK {
                    Vec::new()
                } else {
                    states.clone()
                });
                *work += visited;
                frontier
            });
            Some((Nfa::accepts(frontier), next))
        })
    }

    /// The product construction, or `None` past the limits.
    pub(super) fn product(&self, other: &Self, connective: Connective) -> Option<Self> {
        // `None` stands for all the pairs in which one side has settled the answer for good.
        let settles = |dfa: &Self, id: usize| {
            let state = &dfa.states[id];
            state.accepting != connective.neutral() && state.next.as_constant() == Some(&id)
        };
        Self::explore(Some((0, 0)), |&pair, _| {
            let Some((left, right)) = pair else {
                return Some((!connective.neutral(), Steps::constant(None)));
            };
            let (left, right): (&State, &State) = (&self.states[left], &other.states[right]);
            let next = left.next.zip(&right.next, |&l, &r| {
                (!settles(self, l) && !settles(other, r)).then_some((l, r))
            });
            Some((connective.apply(left.accepting, right.accepting), next))
        })
    }

    /// Numbers the keys that can be reached from `start`. `expand` says if a key accepts and where
    /// it leads, and adds to the work done.
    fn explore<K: Clone + Eq + Hash>(
        start: K,
        mut expand: impl FnMut(&K, &mut usize) -> Option<(bool, Steps<Letter, K>)>,
    ) -> Option<Self> {
        let mut ids = HashMap::from([(start.clone(), 0)]);
        let (mut keys, mut states, mut work) = (vec![start], Vec::new(), 0);
        while let Some(key) = keys.get(states.len()) {
            let (accepting, targets) = expand(key, &mut work)?;
            let next = targets.map(|target| {
                work += 1;
                *ids.entry(target.clone()).or_insert_with(|| {
                    keys.push(target.clone());
                    keys.len() - 1
                })
            });
            states.push(State { accepting, next });
            (keys.len() <= MAX_STATES && work <= MAX_WORK).then_some(())?;
        }
        Some(Self { states })
    }

    pub(super) fn complement(&self) -> Self {
        let mut complement = self.clone();
        for state in &mut complement.states {
            state.accepting ^= true;
        }
        complement
    }

    /// Whether it accepts all words or none, if it does either.
    pub(super) fn as_constant(&self) -> Option<bool> {
        let first = self.states[0].accepting;
        self.states
            .iter()
            .all(|state| state.accepting == first)
            .then_some(first)
    }

    pub(super) fn matches(&self, word: &str) -> bool {
        let end = word
            .chars()
            .fold(0, |state, c| *self.states[state].next.at(&letter(c)));
        self.states[end].accepting
    }
}
