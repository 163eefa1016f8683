//! Reads a worker's facts for the matches that have come to it.

use differential_dataflow::difference::Present;
use differential_dataflow::operators::arrange::TraceAgent;
use differential_dataflow::trace::TraceReader;
use differential_dataflow::trace::implementations::KeySpine;
use minerva_rows::Cursor;

use super::outbox::{Fact, Outbox};
use super::steps::{Action, Lookup};
use minerva_rules::{Atom, Predicate, Value, are_enough};

/// An epoch in the high half, and an iteration within it in the low half.
pub(super) type Time = u64;

pub(super) type Trace = TraceAgent<KeySpine<Fact, Time, Present>>;

/// The facts that a worker has so far, as sorted runs that may overlap.
///
/// Facts are only ever added, so their times do not matter: to see one early does no harm.
pub(super) struct Facts(Vec<<Trace as TraceReader>::Batch>);

impl Facts {
    pub fn of(trace: &Trace) -> Self {
        let mut batches = Vec::new();
        trace.map_spans(|span| batches.extend(span.inner.clone()));
        Self(batches)
    }

    fn runs(&self) -> impl Iterator<Item = &[Fact]> {
        self.0.iter().map(|batch| &batch.storage.keys[..])
    }

    /// Every fact, some perhaps more than once.
    pub fn all(&self) -> impl Iterator<Item = Fact> {
        self.runs().flatten().copied()
    }
}

/// The facts from `low` to `high`.
fn between(cursor: &mut Cursor<Fact>, low: Fact, high: Fact) -> impl Iterator<Item = Fact> {
    (cursor.from(low)).flat_map(move |run| run.iter().copied().take_while(move |f| *f <= high))
}

/// Puts in `found` the representatives that follow a value, ascending.
fn successors(
    cursor: &mut Cursor<Fact>,
    of: Predicate,
    key: Value,
    outbox: &Outbox,
    found: &mut Vec<Value>,
) {
    let facts = between(cursor, (of.0, key, 0), (of.0, key, Value::MAX));
    let values = facts.map(|(_, _, value)| value);
    found.clear();
    found.extend(values.filter(|value| outbox.equality.find(*value) == *value));
    found.sort();
    found.dedup();
}

/// The distinct matches at one step, in the order of the facts that they ask for.
pub(super) struct Batch {
    step: usize,
    rows: Vec<Value>,
    width: usize,
    done: usize,
}

impl Batch {
    pub fn new(step: usize, width: usize, mut rows: Vec<Value>) -> Self {
        sort_rows(&mut rows, width);
        Self {
            step,
            rows,
            width,
            done: 0,
        }
    }

    /// Goes on until the outbox has made `limit` things. Returns whether the batch is finished.
    pub fn run(&mut self, facts: &Facts, outbox: &mut Outbox, limit: usize) -> bool {
        let Action::Lookup(lookup) = outbox.steps().steps[self.step].action else {
            return true;
        };
        let (mut cursor, next) = (Cursor::new(facts.runs()), self.step + 1);
        let (mut found, mut found_for) = (Vec::new(), None);
        for row in self.rows[self.done..].chunks(self.width) {
            if outbox.made >= limit {
                return false;
            }
            self.done += self.width;
            outbox.resume(self.step, row);
            if let Lookup::Extend(of, ..) | Lookup::Unify(of, _) | Lookup::Count(of, ..) = lookup
                && found_for.replace(row[0]) != Some(row[0])
            {
                successors(&mut cursor, of, row[0], outbox, &mut found);
            }
            match lookup {
                Lookup::Holds(atom) | Lookup::Lacks(atom) => {
                    let fact = outbox.ground(atom);
                    let holds = cursor.contains(fact);
                    if holds == matches!(lookup, Lookup::Holds(_)) {
                        outbox.advance(next);
                    }
                }
                Lookup::Extend(_, _, to) => {
                    for value in &found {
                        outbox.binding[to.index()] = *value;
                        outbox.advance(next);
                    }
                }
                Lookup::Scan(atom) => scan(&mut cursor, atom, outbox, next),
                Lookup::Unify(..) => found.iter().for_each(|v| outbox.equate(found[0], *v)),
                // The subject is all that the rule carries, so `found` is not needed again.
                Lookup::Count(_, _, count, counting) => {
                    if are_enough(&mut found, count, counting, outbox.equality) {
                        outbox.advance(next);
                    }
                }
            }
        }
        true
    }
}

fn scan(cursor: &mut Cursor<Fact>, atom: Atom, outbox: &mut Outbox, next: usize) {
    let of = atom.predicate().0;
    for fact in between(cursor, (of, 0, 0), (of, Value::MAX, Value::MAX)) {
        if outbox.restated(fact) == fact && outbox.bind(atom, fact.1, fact.2) {
            outbox.advance(next);
        }
    }
}

/// Sorts rows of some width, and drops repeats.
pub(super) fn sort_rows(rows: &mut Vec<Value>, width: usize) {
    fn sorted<const WIDTH: usize>(rows: &mut [Value]) -> Vec<Value> {
        let rows = rows.as_chunks_mut::<WIDTH>().0;
        rows.sort_unstable();
        let distinct = rows.chunk_by(|a, b| a == b);
        distinct.flat_map(|same| same[0]).collect()
    }
    *rows = match width {
        1 => sorted::<1>(rows),
        2 => sorted::<2>(rows),
        _ => {
            let mut each: Vec<&[Value]> = rows.chunks(width).collect();
            each.sort_unstable();
            each.dedup();
            each.concat()
        }
    };
}
