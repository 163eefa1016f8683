//! Finding the rows of a key: by searching, or in a directory once searches have paid for one.

use std::cell::{Cell, OnceCell};

use minerva_rdf::{Row, TermId, object_of, subject_of};

use super::Run;
use super::seeker::Seeker;

/// A directory spares a search about the time of entering this many rows or ids in it.
const SEARCH_COST: usize = 6;

/// The most ids that a directory may span, which bounds it to 16 MB.
const LARGEST_SPAN: usize = 1 << 22;

pub(super) struct Cursor<'a> {
    pub seeker: Seeker<'a>,
    rows: &'a [Row],
    /// The searches that are left before the directory is made.
    patience: Cell<usize>,
    /// For each id from the first key on, and one more, the place where its rows would start.
    starts: OnceCell<Vec<u32>>,
}

impl<'a> Cursor<'a> {
    pub fn new(run: Run<'a>) -> Self {
        let (rows, span) = (run.rows, span(run.rows));
        let fits = run.removed.is_empty()
            && (1..=LARGEST_SPAN).contains(&span)
            && u32::try_from(rows.len()).is_ok();
        Self {
            seeker: Seeker::new(run),
            rows,
            patience: Cell::new(if fits {
                (rows.len() + span) / SEARCH_COST
            } else {
                usize::MAX
            }),
            starts: OnceCell::new(),
        }
    }

    /// The rows of a key from the directory, or `None` if they are to be searched for.
    #[inline]
    fn listed(&self, key: TermId) -> Option<&'a [Row]> {
        if let Some(left) = self.patience.get().checked_sub(1) {
            self.patience.set(left);
            return None;
        }
        let starts = self.starts.get_or_init(|| directory(self.rows));
        let at = key.index().wrapping_sub(subject_of(self.rows[0]).index());
        Some(match starts.get(at..) {
            Some(&[start, end, ..]) => &self.rows[start as usize..end as usize],
            _ => &[],
        })
    }

    #[inline]
    pub fn count(&self, key: TermId) -> usize {
        self.listed(key)
            .map_or_else(|| self.seeker.range(key).len(), <[Row]>::len)
    }

    #[inline]
    pub fn has_key(&self, key: TermId) -> bool {
        self.listed(key)
            .map_or_else(|| self.seeker.has_key(key), |rows| !rows.is_empty())
    }

    #[inline]
    pub fn push_values(&self, key: TermId, out: &mut Vec<TermId>) {
        match self.listed(key) {
            Some(rows) => out.extend(rows.iter().map(|&row| object_of(row))),
            None => self.seeker.push_values(key, out),
        }
    }
}

/// The number of ids from the first key to the last.
fn span(rows: &[Row]) -> usize {
    let ends = rows.first().zip(rows.last());
    ends.map_or(0, |(&first, &last)| {
        subject_of(last).index() + 1 - subject_of(first).index()
    })
}

fn directory(rows: &[Row]) -> Vec<u32> {
    let (first, mut starts) = (subject_of(rows[0]).index(), vec![0; span(rows) + 1]);
    for (end, &row) in (1..).zip(rows) {
        starts[subject_of(row).index() - first + 1] = end;
    }
    // An id without rows ends where the one before it does.
    let mut latest = 0;
    for start in &mut starts {
        latest = latest.max(*start);
        *start = latest;
    }
    starts
}
