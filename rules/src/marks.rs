//! The new members of a unary relation, as bits that all the tasks of a round set.
//!
//! Many rules derive the same class of the same individuals. Bits drop those repeats as they come,
//! and are read out in order, so nothing is sorted or merged.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{Row, Value, single};

/// Bits pay when a round reads a seed for every so many values.
const VALUES_A_SEED: usize = 128;

/// A set of the values below some bound.
pub(crate) struct Marks(Vec<AtomicU64>);

impl Marks {
    /// Room for so many values, if that pays for so many seeds.
    pub fn for_round(values: usize, seeds: usize) -> Option<Self> {
        (values <= seeds * VALUES_A_SEED)
            .then(|| Self((0..values.div_ceil(64)).map(|_| 0.into()).collect()))
    }

    /// Adds a value, or gives `false` if it is past the bound.
    #[inline]
    pub fn add(&self, value: Value) -> bool {
        let Some(word) = self.0.get(value as usize / 64) else {
            return false;
        };
        if word.load(Relaxed) >> (value % 64) & 1 == 0 {
            word.fetch_or(1 << (value % 64), Relaxed);
        }
        true
    }

    pub fn into_sorted(self) -> Vec<Row> {
        let count = |word: &AtomicU64| word.load(Relaxed).count_ones() as usize;
        let mut rows = Vec::with_capacity(self.0.iter().map(count).sum());
        for (number, word) in self.0.into_iter().enumerate() {
            let mut bits = word.into_inner();
            while bits != 0 {
                rows.push(single(number as Value * 64 + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
        rows
    }
}
