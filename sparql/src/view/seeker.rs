//! A cursor over a run that skips its removed rows, and guesses where a key is before it gallops.

use std::cell::Cell;

use minerva_rdf::{Row, TermId, member_row, object_of, row, subject_of};
use minerva_rows::seek;

use super::Run;

/// Within this distance guessing does not pay, and it is tried this often at most.
const NEAR: usize = 8;
const GUESSES: usize = 3;

/// A run, read as keys in the high halves and their values in the low halves.
pub(super) struct Seeker<'a> {
    run: Run<'a>,
    at: Cell<usize>,
    /// The average number of rows for each step from one id to the next.
    slope: f32,
}

impl<'a> Seeker<'a> {
    pub fn new(run: Run<'a>) -> Self {
        let span = match run.rows {
            [first, .., last] => subject_of(*last).0.saturating_sub(subject_of(*first).0),
            _ => 0,
        };
        Self {
            run,
            at: Cell::new(0),
            slope: run.rows.len() as f32 / (span as f32 + 1.0),
        }
    }

    pub fn len(&self) -> usize {
        self.run.len()
    }

    #[inline]
    fn seek(&self, target: Row) -> usize {
        let at = seek(self.run.rows, self.guess(target), target);
        self.at.set(at);
        at
    }

    /// Where a row would be if keys were spread evenly. Ids are dense, so they often nearly are.
    #[inline]
    fn guess(&self, target: Row) -> usize {
        let (rows, mut at) = (self.run.rows, self.at.get());
        for _ in 0..GUESSES {
            let Some(&row) = rows.get(at).or(rows.last()) else {
                break;
            };
            let ids = i64::from(subject_of(target).0) - i64::from(subject_of(row).0);
            let distance = (ids as f32 * self.slope) as isize;
            if distance.unsigned_abs() < NEAR {
                break;
            }
            at = at.saturating_add_signed(distance).min(rows.len());
        }
        at
    }

    /// The rows of one key.
    #[inline]
    pub fn range(&self, key: TermId) -> Run<'a> {
        let Run { rows, mut removed } = self.run;
        let start = self.seek(member_row(key));
        let end = seek(rows, start, row(key, TermId(u32::MAX)));
        if !removed.is_empty() {
            removed = &removed[removed.partition_point(|&row| subject_of(row) < key)..];
            removed = &removed[..removed.partition_point(|&row| subject_of(row) == key)];
        }
        Run {
            rows: &rows[start..end],
            removed,
        }
    }

    #[inline]
    pub fn contains(&self, key: TermId, value: TermId) -> bool {
        let target = row(key, value);
        self.run.rows.get(self.seek(target)) == Some(&target)
            && self.run.removed.binary_search(&target).is_err()
    }

    #[inline]
    pub fn has_key(&self, key: TermId) -> bool {
        if !self.run.removed.is_empty() {
            return self.range(key).len() > 0;
        }
        self.run
            .rows
            .get(self.seek(member_row(key)))
            .is_some_and(|&row| subject_of(row) == key)
    }

    #[inline]
    pub fn push_values(&self, key: TermId, out: &mut Vec<TermId>) {
        match self.range(key) {
            Run { rows, removed: [] } => out.extend(rows.iter().map(|&row| object_of(row))),
            range => out.extend(range.iter().map(object_of)),
        }
    }

    pub fn push_keys(&self, out: &mut Vec<TermId>) {
        let (Run { rows, removed }, mut at) = (self.run, 0);
        while let Some(key) = rows.get(at).copied().map(subject_of) {
            at += 1;
            if rows.get(at).is_some_and(|&next| subject_of(next) == key) {
                at = seek(rows, at, row(key, TermId(u32::MAX)));
            }
            if removed.is_empty() || self.has_key(key) {
                out.push(key);
            }
        }
    }
}
