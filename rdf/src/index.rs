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

/// A slot before which a search finds nothing. It is valid until the index next grows.
#[derive(Clone, Copy)]
pub(crate) struct Lead(usize);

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

    /// Reads the first slots of each hash. The reads overlap, so later searches find them cached.
    #[inline]
    pub fn prefetch(&self, hashes: impl Iterator<Item = u32>) {
        let read = |at: usize| self.slots[at] ^ self.slots[(at + 4).min(self.slots.len() - 1)];
        std::hint::black_box(hashes.fold(0, |sum, hash| sum ^ read(self.home(hash))));
    }

    /// Searches by the hash alone, and gives the first id that is filed under it.
    #[inline(always)]
    pub fn lead(&self, hash: u32) -> (Lead, Option<u32>) {
        let at = self.next_candidate(self.home(hash), hash);
        (
            Lead(at),
            (self.slots[at] != 0).then_some(self.slots[at] as u32),
        )
    }

    /// The first slot from `at` on that is empty or has this hash.
    #[inline(always)]
    fn next_candidate(&self, mut at: usize, hash: u32) -> usize {
        while self.slots[at] != 0 && (self.slots[at] >> 32) as u32 != hash {
            at = self.after(at);
        }
        at
    }

    #[inline(always)]
    fn after(&self, at: usize) -> usize {
        if at + 1 == self.slots.len() {
            0
        } else {
            at + 1
        }
    }

    /// The id filed under `hash` that `matches` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u32, matches: impl Fn(u32) -> bool) -> Result<u32, Vacancy> {
        self.follow(Lead(self.home(hash)), hash, matches)
    }

    /// The same, from a [`lead`](Self::lead) on.
    #[inline(always)]
    pub fn follow(
        &self,
        Lead(mut at): Lead,
        hash: u32,
        matches: impl Fn(u32) -> bool,
    ) -> Result<u32, Vacancy> {
        loop {
            at = self.next_candidate(at, hash);
            match self.slots[at] {
                0 => return Err(Vacancy(at)),
                slot if matches(slot as u32) => return Ok(slot as u32),
                _ => at = self.after(at),
            }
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
