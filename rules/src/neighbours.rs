//! The values that a relation gives one key, found and tested by whatever has become cheapest.
//!
//! Keys that come in no order are found in a directory, if the round has enough of them to pay for
//! one. A set that is tested again and again is turned into bits.

use minerva_rows::{Cursor, Matches};

use crate::{Row, Value, first, pair, second};

/// A search costs about as much as this many steps of building a directory, or of setting bits.
pub(crate) const STEPS_A_SEARCH: usize = 8;

/// Larger values get no bits.
const MAX_MARKED: Value = 1 << 26;

/// For each run of a relation: its rows, its least key, and where the rows of each key start.
pub(crate) struct Directory<'s>(Vec<(&'s [Row], Value, Vec<u32>)>);

impl<'s> Directory<'s> {
    /// The directory of some runs, if so many searches pay for it.
    pub fn new(runs: Vec<&'s [Row]>, searches: usize) -> Option<Self> {
        let span = |run: &[Row]| (first(run[run.len() - 1]) - first(run[0])) as usize + 1;
        let steps: usize = runs.iter().map(|run| run.len() + span(run)).sum();
        (steps < (searches * STEPS_A_SEARCH).min(u32::MAX as usize)).then_some(())?;
        let index = |run: &'s [Row]| {
            let (least, mut starts) = (first(run[0]), Vec::with_capacity(span(run) + 1));
            for (at, row) in (0..).zip(run) {
                starts.resize((first(*row) - least) as usize + 1, at);
            }
            starts.push(run.len() as u32);
            (run, least, starts)
        };
        Some(Self(runs.into_iter().map(index).collect()))
    }

    #[inline]
    fn matches(&self, key: Value) -> Matches<'s> {
        let mut found = Matches::new();
        for (run, least, starts) in &self.0 {
            let at = key.wrapping_sub(*least) as usize;
            if let Some(&[start, end]) = starts.get(at..at.saturating_add(2))
                && start < end
            {
                found.push(&run[start as usize..end as usize]);
            }
        }
        found
    }
}

/// One source of a leapjoin, aimed at a key.
pub(crate) struct Neighbours<'s> {
    cursor: Cursor<'s>,
    directory: Option<&'s Directory<'s>>,
    key: Option<Value>,
    pub rows: Matches<'s>,
    pub len: usize,
    /// The searches for this key so far. Once they would have paid for it, `bits` has its values.
    searches: usize,
    pub is_marked: bool,
    bits: Vec<u64>,
}

impl<'s> Neighbours<'s> {
    pub fn new(cursor: Cursor<'s>, directory: Option<&'s Directory<'s>>) -> Self {
        Self {
            cursor,
            directory,
            key: None,
            rows: Matches::new(),
            len: 0,
            searches: 0,
            is_marked: false,
            bits: Vec::new(),
        }
    }

    /// Turns to a key. If that stays the same, it counts `tests` more as wanted of its set.
    #[inline]
    pub fn aim(&mut self, key: Value, tests: usize) {
        if self.key.replace(key) == Some(key) {
            self.searches += tests;
            if !self.is_marked && self.searches * STEPS_A_SEARCH > self.len {
                self.mark();
            }
            return;
        }
        if std::mem::take(&mut self.is_marked) {
            let values = self.rows.iter().copied().flatten();
            values.for_each(|row| self.bits[second(*row) as usize / 64] = 0);
        }
        self.rows = match self.directory {
            Some(directory) => directory.matches(key),
            None => self.cursor.matches(key),
        };
        (self.len, self.searches) = (self.rows.iter().map(|run| run.len()).sum(), 0);
    }

    fn mark(&mut self) {
        let lasts = self.rows.iter().filter_map(|run| run.last());
        let last = lasts.map(|row| second(*row)).max().unwrap_or(0);
        if last < MAX_MARKED {
            (self.bits).resize(self.bits.len().max(last as usize / 64 + 1), 0);
            for value in self.rows.iter().copied().flatten().map(|row| second(*row)) {
                self.bits[value as usize / 64] |= 1 << (value % 64);
            }
            self.is_marked = true;
        }
    }

    #[inline]
    pub fn has(&mut self, value: Value) -> bool {
        if self.is_marked {
            let word = self.bits.get(value as usize / 64);
            return word.is_some_and(|word| word >> (value % 64) & 1 == 1);
        }
        self.searches += 1;
        (self.rows.iter()).any(|run| run.binary_search(&pair(first(run[0]), value)).is_ok())
    }
}
