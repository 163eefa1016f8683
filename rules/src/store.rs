//! The facts of one predicate, with the indexes that some join has asked for.

use std::borrow::Cow;

use crate::plan::{Order, Seeds};
use crate::runs::Runs;
use crate::{Equality, Row, Value, closure, first, pair, second};
use minerva_rows::{Cursor, sort_set, subtract, union};

/// A unary relation gets a bit set when that takes at most this many bits for each member.
const BITS_PER_MEMBER: usize = 2048;

/// The members of a unary relation.
#[derive(Default)]
pub(crate) struct BitSet(Vec<u64>);

impl BitSet {
    #[inline]
    pub fn contains(&self, value: Value) -> bool {
        self.0
            .get(value as usize / 64)
            .is_some_and(|word| word >> (value % 64) & 1 == 1)
    }

    fn extend(&mut self, sorted: &[Row]) {
        let words = sorted
            .last()
            .map_or(0, |last| first(*last) as usize / 64 + 1);
        self.0.resize(words.max(self.0.len()), 0);
        for value in sorted.iter().map(|row| first(*row)) {
            self.0[value as usize / 64] |= 1 << (value % 64);
        }
    }
}

/// `given` and `derived` are disjoint and hold every fact; the other fields repeat them.
#[derive(Default)]
pub(crate) struct Store<'a> {
    pub binary: bool,
    given: Cow<'a, [Row]>,
    derived: Runs,
    /// What the last round added, if a rule of the running stratum reads this predicate.
    pub recent: Vec<Row>,
    reverse: Option<Runs>,
    members: Option<BitSet>,
    closure: Option<Closure>,
}

/// An algorithm of [`closure`](crate::closure), which every insertion into its store then runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Closure {
    Transitive,
    SymmetricTransitive,
}

fn reversed<'t>(runs: impl Iterator<Item = &'t [Row]>) -> Vec<Row> {
    let mut rows = Vec::new();
    runs.for_each(|run| rows.extend(run.iter().map(|row| row.rotate_left(32))));
    sort_set(&mut rows);
    rows
}

impl<'a> Store<'a> {
    pub fn new(binary: bool, given: Cow<'a, [Row]>) -> Self {
        Self {
            binary,
            given,
            ..Self::default()
        }
    }

    pub fn runs(&self) -> impl Iterator<Item = &[Row]> {
        std::iter::once(&*self.given)
            .filter(|run| !run.is_empty())
            .chain(self.derived.iter())
    }

    pub fn seeds(&self, seeds: Seeds) -> Vec<&[Row]> {
        match seeds {
            Seeds::All => self.runs().collect(),
            Seeds::Recent => vec![&self.recent],
        }
    }

    /// Whether the relation is kept transitive.
    pub fn is_closed(&self) -> bool {
        self.closure.is_some()
    }

    pub fn len(&self) -> usize {
        self.runs().map(<[_]>::len).sum()
    }

    pub fn members(&self) -> Option<&BitSet> {
        self.members.as_ref()
    }

    pub fn has_reverse(&self) -> bool {
        self.reverse.is_some()
    }

    /// [`Order::Reverse`] has none before [`Store::index`].
    pub fn runs_in(&self, order: Order) -> Vec<&[Row]> {
        match order {
            Order::Forward => self.runs().collect(),
            Order::Reverse => self.reverse.iter().flat_map(Runs::iter).collect(),
        }
    }

    pub fn cursor(&self, order: Order) -> Cursor<'_> {
        Cursor::new(self.runs_in(order).into_iter())
    }

    /// Builds the reverse order of a binary relation, or the bit set of a dense unary one.
    pub fn index(&mut self) {
        if self.binary && self.reverse.is_none() {
            let mut reverse = Runs::default();
            reverse.push(reversed(self.runs()));
            self.reverse = Some(reverse);
        } else if !self.binary && self.members.is_none() {
            let largest = self
                .runs()
                .filter_map(<[_]>::last)
                .max()
                .map_or(usize::MAX, |last| first(*last) as usize);
            if largest / BITS_PER_MEMBER < self.len() {
                let mut members = BitSet::default();
                self.runs().for_each(|run| members.extend(run));
                self.members = Some(members);
            }
        }
    }

    fn drop_indexes(&mut self) {
        self.reverse = None;
        self.members = None;
    }

    /// Sorts candidate facts, and drops those that are repeated or present.
    pub fn keep_new(&self, rows: &mut Vec<Row>) {
        sort_set(rows);
        self.drop_known(rows);
    }

    /// Drops the sorted facts that are present.
    pub fn drop_known(&self, rows: &mut Vec<Row>) {
        match &self.members {
            Some(members) => rows.retain(|row| !members.contains(first(*row))),
            None => self.runs().for_each(|run| subtract(rows, run)),
        }
    }

    /// Takes the relation to be closed, and keeps it so from now on.
    pub fn keep_closed(&mut self, closure: Closure) {
        self.closure = self.closure.max(Some(closure));
    }

    /// Closes the relation, and keeps it closed from now on.
    pub fn close(&mut self, closure: Closure) {
        self.keep_closed(closure);
        let missing = self.missing(&self.runs().collect::<Vec<_>>());
        self.push(missing, false);
    }

    fn missing(&self, fresh: &[&[Row]]) -> Vec<Row> {
        let mut rows = match self.closure {
            Some(Closure::Transitive) => closure::transitive(self, fresh),
            Some(Closure::SymmetricTransitive) => closure::symmetric_transitive(self, fresh),
            None => Vec::new(),
        };
        self.drop_known(&mut rows);
        rows
    }

    /// Adds sorted facts, none of which is present, and what the closure then lacks.
    pub fn insert(&mut self, rows: Vec<Row>, as_recent: bool) {
        if self.closure.is_none() || rows.is_empty() {
            return self.push(rows, as_recent);
        }
        if self.closure == Some(Closure::Transitive) && self.len() > 0 {
            self.index();
        }
        self.push(rows.clone(), as_recent);
        let missing = self.missing(&[&rows]);
        self.push(missing, as_recent);
    }

    fn push(&mut self, rows: Vec<Row>, as_recent: bool) {
        if as_recent {
            self.recent = union(vec![std::mem::take(&mut self.recent), rows.clone()]);
        }
        if let Some(reverse) = &mut self.reverse {
            reverse.push(reversed(std::iter::once(&rows[..])));
        }
        if let Some(members) = &mut self.members {
            members.extend(&rows);
        }
        self.derived.push(rows);
    }

    /// Removes the facts about merged values, and returns them restated about representatives.
    pub fn take_stale(&mut self, equality: &Equality) -> Vec<Row> {
        let binary = self.binary;
        let restate = |row| {
            pair(
                equality.find(first(row)),
                if binary {
                    equality.find(second(row))
                } else {
                    0
                },
            )
        };
        if self
            .runs()
            .all(|run| run.iter().all(|row| restate(*row) == *row))
        {
            return Vec::new();
        }
        let mut restated = Vec::new();
        let mut is_current = |row: &Row| {
            let current = restate(*row);
            if current != *row {
                restated.push(current);
            }
            current == *row
        };
        self.given.to_mut().retain(&mut is_current);
        let mut derived = std::mem::take(&mut self.derived).into_sorted();
        derived.retain(&mut is_current);
        self.derived.push(derived);
        self.recent.retain(|row| restate(*row) == *row);
        self.drop_indexes();
        self.keep_new(&mut restated);
        restated
    }

    /// The given facts that are still current, and the derived ones.
    pub fn into_parts(self) -> (Cow<'a, [Row]>, Vec<Row>) {
        (self.given, self.derived.into_sorted())
    }
}
