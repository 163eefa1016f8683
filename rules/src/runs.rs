//! The runs that hold a growing relation.

use minerva_rows::{Row, unite};
use rayon::prelude::*;

/// Below this many rows, sharing work between threads costs more than it saves.
pub(crate) const PARALLEL_FROM: usize = 1 << 14;

/// Disjoint sorted runs, each more than twice as long as the next.
#[derive(Default)]
pub(crate) struct Runs(Vec<Vec<Row>>);

impl Runs {
    /// Adds sorted rows, none of which is present.
    pub fn push(&mut self, mut run: Vec<Row>) {
        while let Some(last) = self.0.pop_if(|last| last.len() <= 2 * run.len()) {
            run = merge(last, run);
        }
        if !run.is_empty() {
            self.0.push(run);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Row]> {
        self.0.iter().map(|run| &run[..])
    }

    pub fn into_sorted(self) -> Vec<Row> {
        let runs = self.0.into_iter().rev();
        runs.reduce(|short, long| merge(long, short))
            .unwrap_or_default()
    }
}

/// Merges disjoint runs within the larger of their allocations.
fn merge(mut run: Vec<Row>, mut other: Vec<Row>) -> Vec<Row> {
    if run.capacity() < other.capacity() {
        std::mem::swap(&mut run, &mut other);
    }
    unite(&mut run, &other);
    run
}

/// The rows of some items, one item after another, written in parallel. `fill` gets room for just
/// as many as `count` has said.
pub(crate) fn gather<T: Sync>(
    items: &[T],
    count: impl Fn(&T) -> usize + Sync,
    fill: impl Fn(&T, &mut [Row]) + Sync,
) -> Vec<Row> {
    let counts = Vec::from_iter(items.iter().map(count));
    let mut rows = vec![0; counts.iter().sum()];
    let size = items
        .len()
        .div_ceil((rows.len() / PARALLEL_FROM).clamp(1, 64))
        .max(1);
    let mut rest = &mut rows[..];
    let tasks = (items.chunks(size).zip(counts.chunks(size))).filter_map(|(items, counts)| {
        Some((items, counts, rest.split_off_mut(..counts.iter().sum())?))
    });
    (Vec::from_iter(tasks).into_par_iter()).for_each(|(items, counts, mut room)| {
        for (item, count) in items.iter().zip(counts) {
            fill(item, room.split_off_mut(..*count).unwrap_or_default());
        }
    });
    rows
}
