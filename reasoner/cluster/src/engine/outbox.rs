//! Takes matches through the steps that need no facts, and addresses what comes of them.

use std::mem::take;

use foldhash::HashMap;

use super::owner;
use super::steps::{Action, Lookup, Steps};
use minerva_rules::{Atom, Equality, Predicate, Row, Value, first, second};

/// A predicate and two values, the second of which is zero if it is unary.
pub(super) type Fact = (u32, Value, Value);

/// A worker, a step, and for each match the values that the step carries.
pub(super) type Parcel = (u32, u32, Vec<Value>);

/// In place of a step: the values of the parcel are facts.
pub(super) const FACTS: u32 = u32::MAX;

/// What all the workers of a process read.
pub(super) struct Context {
    pub steps: Steps,
    pub processes: usize,
    pub threads: usize,
}

impl Context {
    /// The worker that keeps the facts about a value.
    fn worker(&self, value: Value) -> usize {
        let mixed = u64::from(value.wrapping_mul(0x9E37_79B1));
        owner(value, self.processes) * self.threads + ((mixed * self.threads as u64) >> 32) as usize
    }
}

/// What the dataflow leaves to be settled between epochs.
#[derive(Default)]
pub(super) struct Unsettled {
    pub equal: Vec<(Value, Value)>,
    /// By the step of a call, the matches that wait for it.
    pub calls: HashMap<usize, Vec<Value>>,
}

impl Unsettled {
    pub fn append(&mut self, mut other: Self) {
        self.equal.append(&mut other.equal);
        for (step, mut rows) in other.calls {
            self.calls.entry(step).or_default().append(&mut rows);
        }
    }
}

pub(super) struct Outbox<'a> {
    context: &'a Context,
    pub equality: &'a Equality,
    /// The values of the current match, by variable.
    pub binding: Vec<Value>,
    /// By worker.
    facts: Vec<Vec<Value>>,
    /// By worker and step.
    matches: HashMap<(u32, u32), Vec<Value>>,
    pub unsettled: Unsettled,
    /// How many facts and matches have been made.
    pub made: usize,
}

/// Appends a row, unless it repeats the last.
#[inline]
fn push(rows: &mut Vec<Value>, row: impl Iterator<Item = Value>) {
    let start = rows.len();
    rows.extend(row);
    let (before, row) = rows.split_at(start);
    if before.ends_with(row) {
        rows.truncate(start);
    }
}

impl<'a> Outbox<'a> {
    pub fn new(context: &'a Context, equality: &'a Equality) -> Self {
        Self {
            context,
            equality,
            binding: vec![0; context.steps.variables],
            facts: vec![Vec::new(); context.processes * context.threads],
            matches: HashMap::default(),
            unsettled: Unsettled::default(),
            made: 0,
        }
    }

    pub fn steps(&self) -> &'a Steps {
        &self.context.steps
    }

    /// The fact about representatives.
    #[inline]
    pub fn restated(&self, (predicate, a, b): Fact) -> Fact {
        let is_binary = self.steps().binary[predicate as usize];
        let b = if is_binary { self.equality.find(b) } else { 0 };
        (predicate, self.equality.find(a), b)
    }

    #[inline]
    pub fn ground(&self, atom: Atom) -> Fact {
        match atom {
            Atom::Unary(predicate, x) => (predicate.0, self.binding[x.index()], 0),
            Atom::Binary(predicate, x, y) => (
                predicate.0,
                self.binding[x.index()],
                self.binding[y.index()],
            ),
        }
    }

    /// Binds an atom's variables, and says whether the values fit it.
    #[inline]
    pub fn bind(&mut self, atom: Atom, a: Value, b: Value) -> bool {
        match atom {
            Atom::Unary(_, x) => self.binding[x.index()] = a,
            Atom::Binary(_, x, y) if x == y && a != b => return false,
            Atom::Binary(_, x, y) => (self.binding[x.index()], self.binding[y.index()]) = (a, b),
        }
        true
    }

    /// Takes up a match that has come to a step.
    #[inline]
    pub fn resume(&mut self, step: usize, row: &[Value]) {
        for (variable, value) in self.steps().steps[step].carried.iter().zip(row) {
            self.binding[variable.index()] = *value;
        }
    }

    #[inline]
    pub fn state(&mut self, fact: Fact) {
        self.made += 1;
        let rows = &mut self.facts[self.context.worker(fact.1)];
        push(rows, <[Value; 3]>::from(fact).into_iter());
    }

    /// Takes a fact of the input.
    pub fn give(&mut self, predicate: Predicate, tuple: Row) {
        let fact @ (_, a, b) = self.restated((predicate.0, first(tuple), second(tuple)));
        match self.steps().entries.get(&predicate) {
            Some(entry) => {
                self.binding[..2].copy_from_slice(&[a, b]);
                self.advance(*entry);
            }
            None => self.state(fact),
        }
    }

    /// Starts every chain that reads a new fact.
    #[inline]
    pub fn seed(&mut self, (predicate, a, b): Fact) {
        for &(atom, step) in &self.steps().seeds[predicate as usize] {
            if self.bind(atom, a, b) {
                self.advance(step);
            }
        }
    }

    pub fn equate(&mut self, a: Value, b: Value) {
        self.unsettled.equal.extend((a != b).then_some((a, b)));
    }

    /// Takes the current match from a step to the next that it must wait or travel for.
    pub fn advance(&mut self, mut at: usize) {
        loop {
            let step = &self.steps().steps[at];
            let row = step.carried.iter().map(|x| self.binding[x.index()]);
            match step.action {
                Action::Bind(x, value) => self.binding[x.index()] = self.equality.find(value),
                Action::Compare(x, value)
                    if self.binding[x.index()] == self.equality.find(value) => {}
                Action::Compare(..) => return,
                Action::Derive(atom) => return self.state(self.ground(atom)),
                Action::Equate(x, y) => {
                    return self.equate(self.binding[x.index()], self.binding[y.index()]);
                }
                Action::Call(_) => return push(self.unsettled.calls.entry(at).or_default(), row),
                Action::Lookup(lookup) => {
                    let home = self.context.worker(self.binding[step.carried[0].index()]);
                    let workers = match lookup {
                        Lookup::Scan(_) => 0..self.facts.len(),
                        _ => home..home + 1,
                    };
                    self.made += workers.len();
                    for worker in workers {
                        let rows = self.matches.entry((worker as u32, at as u32)).or_default();
                        push(rows, row.clone());
                    }
                    return;
                }
            }
            at += 1;
        }
    }

    /// Takes out the facts and the matches.
    pub fn parcels(&mut self) -> Vec<Parcel> {
        let facts = (0..).zip(&mut self.facts);
        let facts = facts.map(|(worker, rows)| (worker, FACTS, take(rows)));
        let matches = self.matches.drain();
        let matches = matches.map(|((worker, step), rows)| (worker, step, rows));
        let parcels = facts.chain(matches);
        parcels.filter(|parcel| !parcel.2.is_empty()).collect()
    }
}
