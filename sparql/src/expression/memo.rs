//! A small cache of what is known about terms.

use std::cell::{Cell, RefCell};

use minerva_rdf::TermId;

const SLOT_BITS: u32 = 14;

/// The look-ups before the slots are allocated, so that a short query never pays for them.
const WARM_UP: u32 = 512;

/// Each term has one slot, and takes it from whichever term had it before.
#[derive(Clone)]
pub(crate) struct Memo<T> {
    slots: RefCell<Vec<Option<(TermId, T)>>>,
    lookups: Cell<u32>,
}

impl<T: Clone> Memo<T> {
    pub fn new() -> Self {
        Self {
            slots: RefCell::default(),
            lookups: Cell::new(0),
        }
    }

    #[inline]
    pub fn get(&self, term: TermId, compute: impl FnOnce() -> T) -> T {
        self.get_if(term, compute, |_| true)
    }

    /// As [`get`](Self::get), keeping only what is worth its copy.
    #[inline]
    pub fn get_if(
        &self,
        term: TermId,
        compute: impl FnOnce() -> T,
        keep: impl FnOnce(&T) -> bool,
    ) -> T {
        let at = (term.0.wrapping_mul(0x9E37_79B1) >> (32 - SLOT_BITS)) as usize;
        if let Some(Some((known, value))) = self.slots.borrow().get(at)
            && *known == term
        {
            return value.clone();
        }
        let value = compute();
        if self.lookups.get() < WARM_UP {
            self.lookups.set(self.lookups.get() + 1);
        } else if keep(&value) {
            let mut slots = self.slots.borrow_mut();
            slots.resize(1 << SLOT_BITS, None);
            slots[at] = Some((term, value.clone()));
        }
        value
    }
}
