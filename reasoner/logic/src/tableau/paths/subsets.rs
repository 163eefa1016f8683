//! The automaton of a role, made deterministic by the subset construction as far as it is used.

use foldhash::HashMap;

use crate::ids::ById;
use crate::normal::{Automaton, Index, Role, Roles};

/// A set of the automaton's states.
pub(super) type State = u32;

/// The moves of a state along an edge, and those along none.
type Moves = (Vec<(Role, u32)>, Vec<u32>);

pub(super) struct Subsets {
    /// By state of the automaton.
    moves: Vec<Moves>,
    end: u32,
    letters: ById<Role, bool>,
    /// Each ascends, and is closed under the moves along no edge.
    sets: Vec<(Vec<u32>, bool)>,
    ids: HashMap<Vec<u32>, State>,
    known: HashMap<(State, Role), Option<State>>,
}

impl Subsets {
    pub const START: State = 0;

    pub fn new(automaton: &Automaton, roles: &Roles) -> Self {
        let mut moves = vec![(Vec::new(), Vec::new()); automaton.states];
        let mut named = ById::filled(roles.count(), false);
        for &(from, role, to) in &automaton.moves {
            moves[from].0.push((role, to as u32));
            named[role] = true;
        }
        (automaton.free.iter()).for_each(|(from, to)| moves[*from].1.push(*to as u32));
        let is_letter = |role| roles.supers(role).iter().any(|sup| named[*sup]);
        let mut this = Self {
            moves,
            end: automaton.end as u32,
            letters: roles.all().map(is_letter).collect(),
            sets: Vec::new(),
            ids: HashMap::default(),
            known: HashMap::default(),
        };
        this.intern(vec![automaton.start as u32]);
        this
    }

    fn intern(&mut self, mut pending: Vec<u32>) -> State {
        let mut set = std::collections::BTreeSet::new();
        while let Some(state) = pending.pop() {
            if set.insert(state) {
                pending.extend(&self.moves[state as usize].1);
            }
        }
        let accepts = set.contains(&self.end);
        *self
            .ids
            .entry(Vec::from_iter(set))
            .or_insert_with_key(|set| {
                self.sets.push((set.clone(), accepts));
                self.sets.len() as State - 1
            })
    }

    pub fn is_letter(&self, role: Role) -> bool {
        self.letters[role]
    }

    pub fn accepts(&self, state: State) -> bool {
        self.sets[state as usize].1
    }

    /// The state after an edge, unless no path goes on so.
    #[inline]
    pub fn next(&mut self, state: State, role: Role, index: &Index) -> Option<State> {
        if !self.letters[role] {
            return None;
        }
        if let Some(known) = self.known.get(&(state, role)) {
            return *known;
        }
        let moves = self.sets[state as usize]
            .0
            .iter()
            .flat_map(|from| &self.moves[*from as usize].0);
        let ends = moves.filter(|(sup, _)| index.form.roles.is_sub(role, *sup));
        let ends = Vec::from_iter(ends.map(|(_, to)| *to));
        let next = (!ends.is_empty()).then(|| self.intern(ends));
        self.known.insert((state, role), next);
        next
    }
}
