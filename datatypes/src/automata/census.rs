//! Counting and listing the words of a language by their length.

use super::class::{ALPHABET, Letter, character, letter};
use super::dfa::Dfa;
use super::language::Language;

/// Counts stop here. It stands for any larger size, infinity included, and exceeds every `u64`.
pub(crate) const HUGE: u128 = 1 << 80;

/// The most edges that one count may visit.
const MAX_WORK: usize = 4_000_000;

#[derive(Clone, Copy)]
struct Edge {
    first: Letter,
    width: u32,
    target: usize,
}

/// The part of an automaton that lies on some path from a start to acceptance.
pub(crate) struct Census {
    edges: Vec<Vec<Edge>>,
    accepting: Vec<bool>,
    starts: Vec<usize>,
}

/// For each state, how many words of one length lead from it to acceptance.
type Row = Vec<u128>;

impl Census {
    /// The census of a language, or with a `separator`, of what follows the first one in its words.
    /// In that case only whether a count is zero has a meaning. `None` if it has no automaton.
    pub fn new(language: &Language, separator: Option<char>) -> Option<Self> {
        match language {
            Language::Constant(all) => Some(Self::of(&Dfa::constant(*all), separator)),
            Language::Automaton(dfa) => Some(Self::of(dfa, separator)),
            Language::Formula(_) => None,
        }
    }

    fn of(dfa: &Dfa, separator: Option<char>) -> Self {
        let size = dfa.states.len();
        let (mut edges, mut sources) = (vec![Vec::new(); size], vec![Vec::new(); size]);
        for (source, state) in dfa.states.iter().enumerate() {
            for (from, to, &target) in state.next.pieces() {
                let first = from.copied().unwrap_or(0);
                edges[source].push(Edge {
                    first,
                    width: to.unwrap_or(&ALPHABET) - first,
                    target,
                });
                sources[target].push(source);
            }
        }
        let starts = separator.map(letter).map_or(vec![0], |separator| {
            let other = |edge: &&Edge| (edge.first, edge.width) != (separator, 1);
            let before = reach(size, vec![0], |state| {
                edges[state].iter().filter(other).map(|edge| edge.target)
            });
            (0..size)
                .filter(|&state| before[state])
                .map(|state| *dfa.states[state].next.at(&separator))
                .collect()
        });
        let reached = reach(size, starts.clone(), |state| {
            edges[state].iter().map(|edge| edge.target)
        });
        let accepting: Vec<_> = (0..size)
            .map(|state| reached[state] && dfa.states[state].accepting)
            .collect();
        let ends = (0..size).filter(|&state| accepting[state]).collect();
        let live = reach(size, ends, |state| sources[state].iter().copied());
        for (state, edges) in edges.iter_mut().enumerate() {
            edges.retain(|edge| reached[state] && live[edge.target]);
        }
        Self {
            edges,
            accepting,
            starts,
        }
    }

    /// How many words have a length in `from..to`, up to [`HUGE`]. `None` if that is too much work.
    pub fn count(&self, from: u64, to: Option<u64>) -> Option<u128> {
        if to.is_none() && self.has_cycle() {
            return Some(HUGE);
        }
        let (mut total, mut previous) = (0u128, Row::new());
        for (length, row) in (0..).zip(self.rows()) {
            if to == Some(length) || row.iter().all(|&count| count == 0) {
                return Some(total);
            }
            let words: u128 = self.starts.iter().map(|&start| row[start]).sum();
            // A row that repeats does so for ever, which settles lengths of any size.
            if row == previous && words >= HUGE {
                return Some(HUGE);
            }
            total += if length >= from { words } else { 0 };
            if total >= HUGE {
                return Some(HUGE);
            }
            previous = row;
        }
        None
    }

    /// The words with a length in `from..to`, the shortest first, as far as the work limit allows.
    pub fn words(&self, from: u64, to: Option<u64>, limit: usize) -> Vec<String> {
        let (mut words, mut table) = (Vec::new(), Vec::new());
        for (length, row) in (0..).zip(self.rows()) {
            if words.len() == limit || to == Some(length) || row.iter().all(|&count| count == 0) {
                break;
            }
            if length >= from {
                let ranks = (0..row[0]).take(limit - words.len());
                words.extend(ranks.map(|rank| self.word(&table, rank)));
            }
            table.push(row);
        }
        words
    }

    /// The word of that rank among those of length `table.len()`.
    fn word(&self, table: &[Row], mut rank: u128) -> String {
        let (mut word, mut state) = (String::new(), 0);
        for row in table.iter().rev() {
            for edge in &self.edges[state] {
                let each = row[edge.target];
                if let Some(rest) = rank.checked_sub(each * u128::from(edge.width)) {
                    rank = rest;
                } else {
                    word.extend(character(edge.first + (rank / each) as Letter));
                    (state, rank) = (edge.target, rank % each);
                    break;
                }
            }
        }
        word
    }

    /// The rows of the lengths 0, 1, 2 and so on, until the work limit.
    fn rows(&self) -> impl Iterator<Item = Row> {
        let cost: usize = self.edges.iter().map(|edges| edges.len() + 1).sum();
        let first = self
            .accepting
            .iter()
            .map(|&accepting| accepting.into())
            .collect();
        std::iter::successors(Some(first), |row: &Row| {
            let through = |edge: &Edge| row[edge.target] * u128::from(edge.width);
            Some(
                self.edges
                    .iter()
                    .map(|edges| edges.iter().map(through).sum::<u128>().min(HUGE))
                    .collect(),
            )
        })
        .take(MAX_WORK / cost)
    }

    /// Peels off the states that nothing leads to; a cycle is what remains.
    fn has_cycle(&self) -> bool {
        let mut incoming = vec![0usize; self.edges.len()];
        for edge in self.edges.iter().flatten() {
            incoming[edge.target] += 1;
        }
        let mut free: Vec<_> = (0..incoming.len())
            .filter(|&state| incoming[state] == 0)
            .collect();
        while let Some(state) = free.pop() {
            for edge in &self.edges[state] {
                incoming[edge.target] -= 1;
                free.extend((incoming[edge.target] == 0).then_some(edge.target));
            }
        }
        incoming.iter().any(|&count| count > 0)
    }
}

/// Marks the states that can be reached from the `pending` ones.
fn reach<I: Iterator<Item = usize>>(
    size: usize,
    mut pending: Vec<usize>,
    next: impl Fn(usize) -> I,
) -> Vec<bool> {
    let mut seen = vec![false; size];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut seen[state], true) {
            pending.extend(next(state));
        }
    }
    seen
}
