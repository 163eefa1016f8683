//! Sorted runs of tuples, and searches in them.

use datafrog::Relation;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::{Tuple, Value, first, single};

/// Below this many tuples, sharing work between threads costs more than it saves.
pub(crate) const PARALLEL_FROM: usize = 1 << 14;

/// Disjoint sorted runs, each more than twice as long as the next.
#[derive(Default)]
pub(crate) struct Runs(Vec<Relation<Tuple>>);

impl Runs {
    /// Adds sorted tuples, none of which is present.
    pub fn push(&mut self, elements: Vec<Tuple>) {
        let mut run = Relation { elements };
        while let Some(last) = self.0.pop_if(|last| last.len() <= 2 * run.len()) {
            run = merge(last, run);
        }
        if !run.is_empty() {
            self.0.push(run);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Tuple]> {
        self.0.iter().map(|run| &run[..])
    }

    pub fn into_sorted(self) -> Vec<Tuple> {
        self.0
            .into_iter()
            .rev()
            .reduce(|short, long| merge(long, short))
            .map_or_else(Vec::new, |run| run.elements)
    }
}

/// Merges disjoint runs from the back, within the allocation of the first.
fn merge(mut long: Relation<Tuple>, short: Relation<Tuple>) -> Relation<Tuple> {
    let all = &mut long.elements;
    let (mut i, mut j) = (all.len(), short.len());
    all.reserve_exact(j);
    all.resize(i + j, 0);
    while i > 0 && j > 0 {
        let (a, b) = (all[i - 1], short[j - 1]);
        all[i + j - 1] = a.max(b);
        i -= usize::from(a > b);
        j -= usize::from(a <= b);
    }
    all[..j].copy_from_slice(&short[..j]);
    long
}

/// Sorts tuples and drops repeats.
pub(crate) fn normalize(tuples: &mut Vec<Tuple>) {
    if tuples.len() < 4 * PARALLEL_FROM {
        tuples.sort_unstable();
    } else if !tuples.is_sorted() {
        tuples.par_sort_unstable();
    }
    tuples.dedup();
}

/// The first index from `start` whose tuple is at least `key`.
#[inline]
fn gallop(run: &[Tuple], mut start: usize, key: Tuple) -> usize {
    if run.get(start).is_none_or(|tuple| *tuple >= key) {
        return start;
    }
    let mut step = 1;
    while start + step < run.len() && run[start + step] < key {
        start += step;
        step *= 2;
    }
    let end = run.len().min(start + step);
    start + 1 + run[start + 1..end].partition_point(|tuple| *tuple < key)
}

/// Removes from sorted `tuples` those in the sorted `known`.
pub fn subtract(tuples: &mut Vec<Tuple>, known: &[Tuple]) {
    let mut at = 0;
    if !known.is_empty() {
        tuples.retain(|tuple| {
            at = gallop(known, at, *tuple);
            known.get(at) != Some(tuple)
        });
    }
}

/// The tuples of some runs that share a first value.
pub(crate) type Matches<'a> = SmallVec<[&'a [Tuple]; 4]>;

/// A position in each run of a relation, which makes ascending look-ups nearly free.
#[derive(Default)]
pub(crate) struct Cursor<'a>(SmallVec<[(&'a [Tuple], usize); 4]>);

impl<'a> Cursor<'a> {
    pub fn new(runs: impl Iterator<Item = &'a [Tuple]>) -> Self {
        Self(runs.map(|run| (run, 0)).collect())
    }

    #[inline]
    fn seek(run: &[Tuple], at: &mut usize, key: Tuple) {
        *at = if *at > 0 && run[*at - 1] >= key {
            run[..*at].partition_point(|tuple| *tuple < key)
        } else {
            gallop(run, *at, key)
        };
    }

    #[inline]
    pub fn contains(&mut self, tuple: Tuple) -> bool {
        self.0.iter_mut().any(|(run, at)| {
            Self::seek(run, at, tuple);
            run.get(*at) == Some(&tuple)
        })
    }

    #[inline]
    pub fn matches(&mut self, key: Value) -> Matches<'a> {
        let mut found = Matches::new();
        for (run, at) in &mut self.0 {
            Self::seek(run, at, single(key));
            if run.get(*at).is_some_and(|tuple| first(*tuple) == key) {
                let end = key
                    .checked_add(1)
                    .map_or(run.len(), |next| gallop(run, *at, single(next)));
                found.push(&run[*at..end]);
            }
        }
        found
    }
}

/// Merges sorted batches.
pub(crate) fn union(mut batches: Vec<Vec<Tuple>>) -> Vec<Tuple> {
    batches.retain(|batch| !batch.is_empty());
    if batches.len() == 1 {
        return batches.swap_remove(0);
    }
    let mut tuples = Vec::with_capacity(batches.iter().map(Vec::len).sum());
    batches.into_iter().for_each(|batch| tuples.extend(batch));
    // The stable sort finds the runs and merges them.
    tuples.sort();
    tuples.dedup();
    tuples
}
