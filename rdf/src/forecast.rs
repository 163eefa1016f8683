//! Growing a buffer to the size that it will need, to judge by the input so far.
//!
//! Touching fresh memory is a fifth of the cost of a large load, and doubling touches twice what
//! is kept.

/// Smaller buffers just double.
const WORTHWHILE_ITEMS: usize = 4 << 10;

/// How many times larger the whole input is than the part that has been read, if that is known.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forecast(Option<f64>);

impl Forecast {
    pub fn new(done_bytes: u64, total_bytes: u64) -> Self {
        Self(
            (1..=total_bytes)
                .contains(&done_bytes)
                .then(|| total_bytes as f64 / done_bytes as f64),
        )
    }

    /// The capacity for a buffer that has outgrown its own by needing `needed` items.
    pub fn capacity(self, needed: usize) -> usize {
        let factor = match self.0 {
            Some(factor) if needed >= WORTHWHILE_ITEMS => factor * 1.15,
            _ => 2.0,
        };
        // The rest of the input may be unlike its start, so a far goal is reached in steps of at
        // most four times, which are laid out so that the last one is whole.
        let steps = (factor.log(4.0).ceil() - 1.0).max(0.0);
        (needed as f64 * (factor / 4f64.powf(steps)).max(1.25)) as usize
    }

    /// Makes room for `more` items.
    #[inline]
    pub fn reserve<T>(self, items: &mut Vec<T>, more: usize) {
        let needed = items.len() + more;
        if needed > items.capacity() {
            items.reserve_exact(self.capacity(needed) - items.len());
        }
    }
}
