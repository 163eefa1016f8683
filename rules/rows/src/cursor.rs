//! Searching runs near the place of the last search.

use smallvec::SmallVec;

use crate::{Row, first, single};

/// Beyond this distance a search gives up on being near.
const FAR: usize = 1 << 10;

/// The place of the first item that is not below `target`, found by galloping outwards from `from`.
#[inline]
pub fn seek<T: Ord + Copy>(run: &[T], from: usize, target: T) -> usize {
    let below = |item: &T| *item < target;
    let (mut low, mut high, mut step) = (from, from, 1);
    if run.get(from).is_some_and(below) {
        while run.get(high).is_some_and(below) {
            low = high + 1;
            high = if step > FAR {
                run.len()
            } else {
                run.len().min(high + step)
            };
            step *= 4;
        }
    } else {
        while low > 0 && run[low - 1] >= target {
            high = low - 1;
            low = if step > FAR {
                0
            } else {
                low.saturating_sub(step)
            };
            step *= 4;
        }
    }
    low + run[low..high].partition_point(below)
}

/// The rows of a run whose first id is `key`.
#[inline]
pub fn starting_with(run: &[Row], key: u32) -> &[Row] {
    leading(&run[run.partition_point(|row| *row < single(key))..], key)
}

/// The rows at the start of a run whose first id is `key`.
#[inline]
fn leading(run: &[Row], key: u32) -> &[Row] {
    match (run.first(), key.checked_add(1)) {
        (Some(row), _) if first(*row) != key => &[],
        (_, Some(next)) => &run[..seek(run, 0, single(next))],
        (_, None) => run,
    }
}

/// The rows of some runs that share a first id.
pub type Matches<'a> = SmallVec<[&'a [Row]; 4]>;

/// A position in each run of a relation, which makes look-ups nearly free while they ascend.
#[derive(Default)]
pub struct Cursor<'a, T = Row>(SmallVec<[(&'a [T], usize); 4]>);

impl<'a, T: Ord + Copy> Cursor<'a, T> {
    /// A cursor at the start of each run.
    pub fn new(runs: impl Iterator<Item = &'a [T]>) -> Self {
        Self(runs.map(|run| (run, 0)).collect())
    }

    /// What each run has from `target` on.
    #[inline]
    pub fn from(&mut self, target: T) -> impl Iterator<Item = &'a [T]> {
        self.0.iter_mut().map(move |(run, at)| {
            *at = seek(run, *at, target);
            &run[*at..]
        })
    }

    /// Whether some run has the item.
    #[inline]
    pub fn contains(&mut self, item: T) -> bool {
        self.from(item).any(|rest| rest.first() == Some(&item))
    }
}

impl<'a> Cursor<'a> {
    /// The rows whose first id is `key`, from each run that has some.
    #[inline]
    pub fn matches(&mut self, key: u32) -> Matches<'a> {
        let mut found = Matches::new();
        for rows in self.from(single(key)).map(|rest| leading(rest, key)) {
            if !rows.is_empty() {
                found.push(rows);
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn galloping_from_anywhere_finds_what_a_binary_search_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [0, 1, 2, 50, 20_000] {
            let rows: Vec<Row> = (0..length).map(|at| at * 3 + 1).collect();
            for _ in 0..2000 {
                let (from, target) = (random.usize(..=rows.len()), random.u64(..length * 3 + 3));
                assert_eq!(
                    seek(&rows, from, target),
                    rows.partition_point(|&row| row < target)
                );
            }
        }
    }
}
