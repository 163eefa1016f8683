//! Thompson's construction, and matching by simulation.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::class::{CharClass, letter};
use super::regex::{PatternError, Regex};

/// How many parts a pattern may have once its counted repetitions are written out.
const MAX_PARTS: usize = 500_000;

/// The only accepting state.
const ACCEPT: usize = 0;

#[derive(Debug)]
enum State {
    Accept,
    Read { class: usize, next: usize },
    Fork(Vec<usize>),
}

#[derive(Debug)]
pub(crate) struct Nfa {
    states: Vec<State>,
    classes: Vec<CharClass>,
    start: usize,
}

/// The states that a prefix can lead to: sorted, and with the forks followed.
pub(super) type Frontier = Vec<usize>;

impl Nfa {
    pub(super) fn new(regex: &Regex) -> Result<Self, PatternError> {
        let nfa = Self {
            states: vec![State::Accept],
            classes: Vec::new(),
            start: ACCEPT,
        };
        let mut builder = Builder {
            nfa,
            class_ids: HashMap::new(),
            parts: 0,
        };
        builder.nfa.start = builder.compile(regex, ACCEPT)?;
        Ok(builder.nfa)
    }

    pub(super) fn matches(&self, word: &str) -> bool {
        let mut frontier = self.start();
        for c in word.chars() {
            let moves = self
                .moves(&frontier)
                .filter(|(class, _)| *class.at(&letter(c)));
            frontier = self.follow_forks(moves.map(|(_, next)| next).collect()).0;
        }
        Self::accepts(&frontier)
    }

    pub(super) fn start(&self) -> Frontier {
        self.follow_forks(vec![self.start]).0
    }

    pub(super) fn accepts(frontier: &Frontier) -> bool {
        frontier.first() == Some(&ACCEPT)
    }

    /// What can be read from a frontier, and where it leads.
    pub(super) fn moves(&self, frontier: &Frontier) -> impl Iterator<Item = (&CharClass, usize)> {
        frontier
            .iter()
            .filter_map(|&state| match self.states[state] {
                State::Read { class, next } => Some((&self.classes[class], next)),
                _ => None,
            })
    }

    /// The frontier of some states, and how many states were visited to find it.
    pub(super) fn follow_forks(&self, mut pending: Vec<usize>) -> (Frontier, usize) {
        let (mut frontier, mut seen) = (Vec::new(), HashSet::new());
        while let Some(state) = pending.pop() {
            match &self.states[state] {
                _ if !seen.insert(state) => {}
                State::Fork(targets) => pending.extend(targets),
                _ => frontier.push(state),
            }
        }
        frontier.sort_unstable();
        (frontier, seen.len())
    }
}

struct Builder {
    nfa: Nfa,
    /// The copies of a repeated class share one entry.
    class_ids: HashMap<*const CharClass, usize>,
    parts: usize,
}

impl Builder {
    /// A state from which `regex` leads to `next`.
    fn compile(&mut self, regex: &Regex, next: usize) -> Result<usize, PatternError> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(PatternError(
                "it has over 500,000 parts with its repetitions written out",
            ));
        }
        match regex {
            Regex::Class(members) => {
                let class = *self
                    .class_ids
                    .entry(Rc::as_ptr(members))
                    .or_insert_with(|| {
                        self.nfa.classes.push((**members).clone());
                        self.nfa.classes.len() - 1
                    });
                Ok(self.add(State::Read { class, next }))
            }
            Regex::Sequence(parts) => parts
                .iter()
                .try_rfold(next, |next, part| self.compile(part, next)),
            Regex::Choice(branches) => {
                let entries = branches
                    .iter()
                    .map(|branch| self.compile(branch, next))
                    .collect::<Result<_, _>>()?;
                Ok(self.add(State::Fork(entries)))
            }
            Regex::Repeat { body, min, max } => {
                let mut entry = next;
                if let Some(max) = *max {
                    for _ in *min..max {
                        let once_more = self.compile(body, entry)?;
                        entry = self.add(State::Fork(vec![once_more, next]));
                    }
                } else {
                    entry = self.add(State::Fork(Vec::new()));
                    self.nfa.states[entry] = State::Fork(vec![self.compile(body, entry)?, next]);
                }
                (0..*min).try_fold(entry, |entry, _| self.compile(body, entry))
            }
        }
    }

    fn add(&mut self, state: State) -> usize {
        self.nfa.states.push(state);
        self.nfa.states.len() - 1
    }
}
