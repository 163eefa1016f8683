//! Random streams that depend only on a seed and a path.

use crate::{Probability, Span};

/// SplitMix64. It is written out here because a seed has to give the same data for ever, and the
/// `rand` crate changes its sampling between versions.
#[derive(Clone, Debug)]
pub(crate) struct Random(u64);

impl Random {
    /// The stream at `path`. Streams are independent, so any part of a data set can be drawn
    /// without the parts before it.
    pub fn new(seed: u64, path: &[u32]) -> Self {
        let mut random = Self(seed);
        for &step in path {
            random = Self(random.next() ^ u64::from(step));
        }
        Self(random.next())
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }

    /// A number below `bound`, or 0 if there is none.
    pub fn below(&mut self, bound: u32) -> u32 {
        ((u128::from(self.next()) * u128::from(bound)) >> 64) as u32
    }

    /// A number below `bound` other than `except`, unless that is the only one.
    pub fn below_except(&mut self, bound: u32, except: u32) -> u32 {
        (except + 1 + self.below(bound - 1)) % bound
    }

    pub fn within(&mut self, span: Span) -> u32 {
        span.min + self.below(span.max - span.min + 1)
    }

    pub fn chance(&mut self, probability: Probability) -> bool {
        self.fraction() < probability.0
    }

    /// A number from 0 up to, but not including, 1.
    pub fn fraction(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn one_in(&mut self, n: u32) -> bool {
        self.below(n) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len() as u32) as usize]
    }

    /// A number from `count` of different numbers below `bound`, by Floyd's algorithm.
    pub fn distinct(&mut self, count: Span, bound: u32) -> Vec<u32> {
        let count = self.within(count).min(bound);
        let mut chosen = Vec::with_capacity(count as usize);
        for last in bound - count..bound {
            let drawn = self.below(last + 1);
            chosen.push(if chosen.contains(&drawn) { last } else { drawn });
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_is_covered_to_both_ends() {
        let mut random = Random::new(0, &[]);
        let mut drawn: Vec<_> = (0..200).map(|_| random.within(Span::of(2, 4))).collect();
        drawn.sort_unstable();
        drawn.dedup();
        assert_eq!(drawn, [2, 3, 4]);
    }

    #[test]
    fn asking_for_too_many_distinct_numbers_gives_each_once() {
        let mut drawn = Random::new(1, &[]).distinct(Span::of(9, 9), 5);
        drawn.sort_unstable();
        assert_eq!(drawn, [0, 1, 2, 3, 4]);
    }

    #[test]
    fn swapping_the_seed_and_a_step_gives_another_stream() {
        let first = |seed, path: &[u32]| Random::new(seed, path).next();
        assert_ne!(first(0, &[1]), first(1, &[0]));
        assert_ne!(first(0, &[1, 2]), first(0, &[2, 1]));
    }
}
