//! Finite automata over roles, kept small by simulation.
//!
//! The automaton of a role has a copy of that of each step of its chains, and most of those copies
//! are redundant: once `overlaps` may repeat, a detour through `part_of` adds nothing. Every state
//! becomes an atom for each restriction on the role, so the redundant ones would fill all labels.

use fixedbitset::FixedBitSet;

use super::{Role, Roles};

/// A larger automaton is not reduced, as that takes cubic time.
const MAX_REDUCED_STATES: usize = 512;

/// A position among the states of an automaton.
pub(crate) type State = u32;

/// A move along an edge of a role, or of a sub-role.
pub(crate) type Move = (Role, State);

/// Accepts the paths that imply one role. Every move takes an edge.
#[derive(Clone)]
pub(crate) struct Automaton {
    /// The moves of each state.
    pub moves: Vec<Vec<Move>>,
    /// Whether each state is final. The start never is.
    pub accepts: Vec<bool>,
}

/// Where the paths of an automaton begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Start {
    /// At some nodes.
    Somewhere,
    /// At every node, so a path is also accepted if its end is.
    Everywhere,
}

/// An automaton that is being put together, with moves along no edge.
#[derive(Default)]
pub(super) struct Draft {
    moves: Vec<Vec<Move>>,
    free: Vec<Vec<State>>,
}

impl Draft {
    /// A new state. The first is the start.
    pub fn state(&mut self) -> State {
        self.moves.push(Vec::new());
        self.free.push(Vec::new());
        self.moves.len() as State - 1
    }

    pub fn edge(&mut self, from: State, role: Role, to: State) {
        self.moves[from as usize].push((role, to));
    }

    pub fn skip(&mut self, from: State, to: State) {
        self.free[from as usize].push(to);
    }

    /// Leads from one state to another by the paths that `inner` accepts.
    pub fn embed(&mut self, from: State, inner: &Automaton, to: State) {
        let first = self.moves.len() as State;
        self.skip(from, first);
        for (moves, accepts) in inner.moves.iter().zip(&inner.accepts) {
            let moves = moves.iter().map(|(role, next)| (*role, first + next));
            self.moves.push(moves.collect());
            self.free.push(Vec::from_iter(accepts.then_some(to)));
        }
    }

    /// Gives each state the moves of those that it can skip to, and pays `allowance` for them.
    /// None if that runs out.
    pub fn finish(self, end: State, allowance: &mut usize) -> Option<Automaton> {
        let mut seen_from = vec![None; self.moves.len()];
        Automaton::explore(self.moves.len(), |state| {
            let (mut moves, mut pending) = (Vec::new(), vec![state]);
            while let Some(next) = pending.pop() {
                if seen_from[next as usize].replace(state) != Some(state) {
                    *allowance = allowance.checked_sub(1 + self.moves[next as usize].len())?;
                    moves.extend(&self.moves[next as usize]);
                    pending.extend(&self.free[next as usize]);
                }
            }
            Some((moves, seen_from[end as usize] == Some(state)))
        })
    }
}

impl Automaton {
    pub const START: State = 0;

    /// Numbers the states that the start leads to, given the moves of each and whether it accepts.
    fn explore(
        states: usize,
        mut describe: impl FnMut(State) -> Option<(Vec<Move>, bool)>,
    ) -> Option<Self> {
        let (mut numbers, mut found) = (vec![None; states], vec![Self::START]);
        numbers[Self::START as usize] = Some(Self::START);
        let mut this = Self {
            moves: Vec::new(),
            accepts: Vec::new(),
        };
        while let Some(&state) = found.get(this.moves.len()) {
            let (mut moves, accepts) = describe(state)?;
            for (_, next) in &mut moves {
                *next = *numbers[*next as usize].get_or_insert_with(|| {
                    found.push(*next);
                    found.len() as State - 1
                });
            }
            moves.sort_unstable();
            moves.dedup();
            this.moves.push(moves);
            this.accepts.push(accepts);
        }
        Some(this)
    }

    /// An automaton of the same paths, without the moves that another one outdoes.
    ///
    /// A move is outdone by one along a super-role to a state that simulates its own. By induction
    /// on a path, each state that it reaches here is simulated by one that it reaches there, and
    /// the moves that are left lead to equivalent states (Bustan and Grumberg's "little brothers").
    pub(super) fn reduced(&self, roles: &Roles, start: Start) -> Self {
        if self.moves.len() > MAX_REDUCED_STATES {
            return self.clone();
        }
        let above = self.simulation(roles, start);
        let is_below = |low: State, high: State| above[low as usize].contains(high as usize);
        let first_equivalent = |state: State| {
            let mut higher = above[state as usize].ones().map(|other| other as State);
            higher
                .find(|other| is_below(*other, state))
                .unwrap_or(state)
        };
        let outdoes =
            |high: &Move, low: &Move| roles.is_sub(low.0, high.0) && is_below(low.1, high.1);
        let describe = |state: State| {
            let mut kept: Vec<Move> = Vec::new();
            for own in &self.moves[state as usize] {
                let is_made_anyway = start == Start::Everywhere
                    && (is_below(own.1, Self::START)
                        || (state != Self::START
                            && self.moves[0].iter().any(|other| outdoes(other, own))));
                if !is_made_anyway && !kept.iter().any(|other| outdoes(other, own)) {
                    kept.retain(|other| !outdoes(own, other));
                    kept.push((own.0, first_equivalent(own.1)));
                }
            }
            Some((kept, self.accepts[state as usize]))
        };
        Self::explore(self.moves.len(), describe).unwrap_or_else(|| self.clone())
    }

    /// For each state, those that simulate it: they accept if it does, and can answer each of its
    /// moves with one to a state that simulates the next.
    fn simulation(&self, roles: &Roles, start: Start) -> Vec<FixedBitSet> {
        let count = self.moves.len();
        let may_simulate = |low: &bool| {
            let mut states = FixedBitSet::with_capacity(count);
            states.extend((0..count).filter(|high| !low || self.accepts[*high]));
            states
        };
        let mut above = Vec::from_iter(self.accepts.iter().map(may_simulate));
        let mut makers = std::collections::BTreeMap::<Move, FixedBitSet>::new();
        for (state, moves) in self.moves.iter().enumerate() {
            for own in moves {
                let none = || FixedBitSet::with_capacity(count);
                makers.entry(*own).or_insert_with(none).insert(state);
            }
        }
        let makers = Vec::from_iter(makers);
        let mut answering = FixedBitSet::with_capacity(count);
        loop {
            let mut has_shrunk = false;
            for ((role, next), states) in &makers {
                answering.clear();
                let next = &above[*next as usize];
                for ((other, end), states) in &makers {
                    if next.contains(*end as usize) && roles.is_sub(*role, *other) {
                        answering.union_with(states);
                    }
                }
                // Every node has the start, and so makes its moves.
                if start == Start::Everywhere && (answering.contains(0) || next.contains(0)) {
                    continue;
                }
                for state in states.ones() {
                    has_shrunk |= !above[state].is_subset(&answering);
                    above[state].intersect_with(&answering);
                }
            }
            if !has_shrunk {
                return above;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{Automaton, Role, Roles, Start, State};
    use crate::normal::{Origin, Sort};

    /// Whether some run over the path, or over any end of it, accepts.
    fn accepts(automaton: &Automaton, roles: &Roles, start: Start, path: &[Role]) -> bool {
        let mut states = vec![Automaton::START];
        for edge in path {
            let moves = states
                .iter()
                .flat_map(|state| &automaton.moves[*state as usize]);
            states = moves
                .filter(|(role, _)| roles.is_sub(*edge, *role))
                .map(|(_, to)| *to)
                .collect();
            states.extend((start == Start::Everywhere).then_some(Automaton::START));
        }
        states
            .iter()
            .any(|state| automaton.accepts[*state as usize])
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn reducing_keeps_the_paths(
            states in vec((vec((0..3_u32, 0..5 as State), 0..4), any::<bool>()), 5),
            start in prop_oneof![Just(Start::Somewhere), Just(Start::Everywhere)],
        ) {
            let mut roles = Roles::default();
            let letters = [(); 3].map(|()| roles.fresh(Sort::Object));
            roles.inclusions.push((letters[0], letters[1], Origin::NONE));
            roles.close();
            let moves = |moves: &Vec<(u32, State)>| moves.iter().map(|(letter, to)| (letters[*letter as usize], *to)).collect();
            let automaton = Automaton {
                moves: states.iter().map(|(own, _)| moves(own)).collect(),
                accepts: states.iter().enumerate().map(|(at, (_, accepts))| at > 0 && *accepts).collect(),
            };
            let reduced = automaton.reduced(&roles, start);
            for length in 1..6 {
                for number in 0..3_usize.pow(length) {
                    let path = Vec::from_iter((0..length).map(|at| letters[number / 3_usize.pow(at) % 3]));
                    prop_assert_eq!(accepts(&reduced, &roles, start, &path), accepts(&automaton, &roles, start, &path));
                }
            }
        }
    }
}
