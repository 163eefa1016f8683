//! The automaton of a role, made deterministic by the subset construction as far as it is used.

use foldhash::HashMap;

use crate::ids::ById;
use crate::normal::{Automaton, Index, Role, Roles};

/// A set of the automaton's states.
pub(super) type State = u32;

pub(super) struct Subsets {
    automaton: Automaton,
    letters: ById<Role, bool>,
    /// Each ascends, and comes with whether it accepts.
    sets: Vec<(Vec<u32>, bool)>,
    ids: HashMap<Vec<u32>, State>,
    known: HashMap<(State, Role), Option<State>>,
}

impl Subsets {
    pub const START: State = 0;

    pub fn new(automaton: &Automaton, roles: &Roles) -> Self {
        let mut named = ById::filled(roles.count(), false);
        (automaton.moves.iter().flatten()).for_each(|(role, _)| named[*role] = true);
        let is_letter = |role| roles.supers(role).iter().any(|sup| named[*sup]);
        let mut this = Self {
            automaton: automaton.clone(),
            letters: roles.all().map(is_letter).collect(),
            sets: Vec::new(),
            ids: HashMap::default(),
            known: HashMap::default(),
        };
        this.intern(vec![Automaton::START]);
        this
    }

    fn intern(&mut self, mut set: Vec<u32>) -> State {
        set.sort_unstable();
        set.dedup();
        let accepts = set
            .iter()
            .any(|state| self.automaton.accepts[*state as usize]);
        *self.ids.entry(set).or_insert_with_key(|set| {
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
            .flat_map(|from| &self.automaton.moves[*from as usize]);
        let ends = moves.filter(|(sup, _)| index.form.roles.is_sub(role, *sup));
        let ends = Vec::from_iter(ends.map(|(_, to)| *to));
        let next = (!ends.is_empty()).then(|| self.intern(ends));
        self.known.insert((state, role), next);
        next
    }
}
