//! A hash index from text to ids, for text that is stored elsewhere.

use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

use crate::forecast::Forecast;

/// Seeded once a process. No id and no output depends on a hash.
static HASHER: LazyLock<foldhash::fast::RandomState> = LazyLock::new(Default::default);

/// The hash under which an [`Index`] files a text. It is never zero.
#[inline]
pub(crate) fn hash(text: &[u8]) -> u32 {
    let mut hasher = HASHER.build_hasher();
    hasher.write(text);
    let wide = hasher.finish().wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (wide >> 32) as u32 | 1
}

/// An open-addressing table whose slots hold a hash above an id, or zero.
///
/// A slot's home is given by the high bits of its hash, so growing is one sequential pass that
/// reads no text.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    slots: Vec<u64>,
    len: usize,
}

/// Where an absent text would go. It is valid until the index next changes.
pub(crate) struct Vacancy(usize);

impl Index {
    /// An index of at least this many slots.
    pub fn with_slots(slots: usize) -> Self {
        Self {
            slots: vec![0; slots.max(16)],
            len: 0,
        }
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(u64::from(hash) << 32) * self.slots.len() as u128) >> 64) as usize
    }

    /// Reads the home of each hash. The reads overlap, so the lookups that follow find it cached.
    #[inline]
    pub fn prefetch(&self, hashes: impl Iterator<Item = u32>) {
        std::hint::black_box(hashes.fold(0, |sum, hash| sum ^ self.slots[self.home(hash)]));
    }

    /// The id filed under `hash` that `matches` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u32, matches: impl Fn(u32) -> bool) -> Result<u32, Vacancy> {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at];
            if slot == 0 {
                return Err(Vacancy(at));
            }
            if (slot >> 32) as u32 == hash && matches(slot as u32) {
                return Ok(slot as u32);
            }
            at = if at + 1 == self.slots.len() {
                0
            } else {
                at + 1
            };
        }
    }

    /// Files an id in the place that [`find`](Self::find) just gave.
    #[inline]
    pub fn fill(&mut self, vacancy: Vacancy, hash: u32, id: u32) {
        self.slots[vacancy.0] = u64::from(hash) << 32 | u64::from(id);
        self.len += 1;
        if self.len * 4 > self.slots.len() * 3 {
            self.resize(self.slots.len() * 2);
        }
    }

    /// Makes room for `more` ids.
    pub fn reserve(&mut self, more: usize, forecast: Forecast) {
        if (self.len + more) * 4 > self.slots.len() * 3 {
            self.resize(forecast.capacity(self.len + more) * 3 / 2);
        }
    }

    #[cold]
    fn resize(&mut self, slots: usize) {
        for slot in std::mem::replace(&mut self.slots, vec![0; slots]) {
            if slot != 0
                && let Err(vacancy) = self.find((slot >> 32) as u32, |_| false)
            {
                self.slots[vacancy.0] = slot;
            }
        }
    }
}
