//! Sets of rows that are cheap to copy and to change a little.

use std::sync::{Arc, OnceLock};

use rayon::slice::ParallelSliceMut;

use crate::{Row, Value};

/// Changes are merged into the base once they pass this many rows and this part of it.
const MIN_OVERLAY: usize = 1024;
const OVERLAY_SHARE: usize = 32;

/// Rows that ascend strictly, wherever they are kept.
pub type Stored = Arc<dyn AsRef<[Row]> + Send + Sync>;

/// A change to a set. Both lists ascend strictly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Delta {
    /// The rows that the set lacked.
    pub added: Vec<Row>,
    /// The rows that it had.
    pub removed: Vec<Row>,
}

impl Delta {
    /// The number of rows that change.
    pub fn len(&self) -> usize {
        self.added.len() + self.removed.len()
    }

    /// Whether nothing changes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// What turns one ascending list into another.
    pub fn between(old: &[Row], new: &[Row]) -> Self {
        Self {
            added: without(new, old).collect(),
            removed: without(old, new).collect(),
        }
    }

    /// This change followed by another.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        let net = |mine, undone, theirs, undoing| {
            merged(without(mine, undone), without(theirs, undoing)).collect()
        };
        Self {
            added: net(&self.added, &next.removed, &next.added, &self.removed),
            removed: net(&self.removed, &next.added, &next.removed, &self.added),
        }
    }

    fn undone(&self) -> Self {
        Self {
            added: self.removed.clone(),
            removed: self.added.clone(),
        }
    }

    fn swapped(&self) -> Self {
        Self {
            added: swapped(&self.added),
            removed: swapped(&self.removed),
        }
    }
}

struct Base {
    forward: Stored,
    reverse: OnceLock<Stored>,
}

#[derive(Default)]
struct Overlay {
    forward: Delta,
    reverse: OnceLock<Delta>,
}

/// A large sorted base that copies share, and the few changes since it was made.
#[derive(Clone)]
pub struct Relation {
    base: Arc<Base>,
    overlay: Arc<Overlay>,
}

/// The rows of a [`Relation`] in one order, or some of them: `base`, less `removed`, and `added`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parts<'a> {
    /// Ascending rows.
    pub base: &'a [Row],
    /// An ascending subset of `base`.
    pub removed: &'a [Row],
    /// Ascending rows that `base` lacks.
    pub added: &'a [Row],
}

impl<'a> Parts<'a> {
    /// The number of rows.
    pub fn len(self) -> usize {
        (self.base.len() + self.added.len()).saturating_sub(self.removed.len())
    }

    /// Whether there is none.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The rows, ascending.
    pub fn iter(self) -> impl Iterator<Item = Row> + 'a {
        merged(without(self.base, self.removed), self.added.iter().copied())
    }

    /// The rows as one ascending list.
    pub fn to_vec(self) -> Vec<Row> {
        if self.added.is_empty() && self.removed.is_empty() {
            return self.base.to_vec();
        }
        let mut rows = Vec::with_capacity(self.len());
        rows.extend(self.iter());
        rows
    }

    /// Those whose first value is this one.
    pub fn starting_with(self, key: Value) -> Self {
        let narrow = |rows: &'a [Row]| minerva_rows::starting_with(rows, key);
        Self {
            base: narrow(self.base),
            removed: narrow(self.removed),
            added: narrow(self.added),
        }
    }
}

impl Default for Relation {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl Relation {
    /// The set of these rows, which must ascend strictly.
    pub fn new(rows: Vec<Row>) -> Self {
        Self::over(Arc::new(rows), None)
    }

    /// A set that is kept elsewhere, perhaps also with its columns swapped.
    pub fn over(forward: Stored, reverse: Option<Stored>) -> Self {
        let reverse = reverse.map_or_else(OnceLock::new, OnceLock::from);
        Self {
            base: Arc::new(Base { forward, reverse }),
            overlay: Arc::default(),
        }
    }

    /// The rows by their first column.
    pub fn forward(&self) -> Parts<'_> {
        parts(&self.base.forward, &self.overlay.forward)
    }

    /// The rows with their columns swapped. The first call sorts them, for all copies.
    pub fn reverse(&self) -> Parts<'_> {
        let sort = || Arc::new(swapped(self.forward().base)) as Stored;
        let Overlay { forward, reverse } = &*self.overlay;
        parts(
            self.base.reverse.get_or_init(sort),
            reverse.get_or_init(|| forward.swapped()),
        )
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.forward().len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the row is here.
    pub fn contains(&self, row: Row) -> bool {
        let has = |rows: &[Row]| rows.binary_search(&row).is_ok();
        let parts = self.forward();
        has(parts.added) || (has(parts.base) && !has(parts.removed))
    }

    /// The set after a change.
    #[must_use]
    pub fn with(&self, delta: &Delta) -> Self {
        let overlay = Overlay {
            forward: self.overlay.forward.then(delta),
            reverse: OnceLock::new(),
        };
        let limit = MIN_OVERLAY.max(self.forward().base.len() / OVERLAY_SHARE);
        if let Some(reverse) = self.overlay.reverse.get().filter(|_| delta.len() <= limit) {
            overlay
                .reverse
                .get_or_init(|| reverse.then(&delta.swapped()));
        }
        let changed = Self {
            base: Arc::clone(&self.base),
            overlay: Arc::new(overlay),
        };
        if changed.overlay.forward.len() <= limit {
            return changed;
        }
        let merge = |parts: Parts| Arc::new(parts.to_vec()) as Stored;
        let reverse = self.base.reverse.get().map(|_| merge(changed.reverse()));
        Self::over(merge(changed.forward()), reverse)
    }

    /// What turns `old` into this set. It is quick if one came from the other by small changes.
    pub fn since(&self, old: &Self) -> Delta {
        if Arc::ptr_eq(&self.overlay, &old.overlay) {
            Delta::default()
        } else if Arc::ptr_eq(&self.base, &old.base) {
            old.overlay.forward.undone().then(&self.overlay.forward)
        } else {
            Delta::between(&old.forward().to_vec(), &self.forward().to_vec())
        }
    }
}

fn parts<'a>(base: &'a Stored, overlay: &'a Delta) -> Parts<'a> {
    Parts {
        base: (**base).as_ref(),
        removed: &overlay.removed,
        added: &overlay.added,
    }
}

fn swapped(rows: &[Row]) -> Vec<Row> {
    let mut swapped: Vec<Row> = rows.iter().map(|row| row.rotate_left(32)).collect();
    // A worker that waited here could steal a task that needs the very rows being sorted.
    if swapped.len() < 1 << 16 || rayon::current_thread_index().is_some() {
        swapped.sort_unstable();
    } else {
        swapped.par_sort_unstable();
    }
    swapped
}

fn without<'a>(rows: &'a [Row], mut others: &'a [Row]) -> impl Iterator<Item = Row> + 'a {
    rows.iter().copied().filter(move |row| {
        while let [other, rest @ ..] = others
            && other < row
        {
            others = rest;
        }
        others.first() != Some(row)
    })
}

/// The union of two ascending sequences with nothing in common.
fn merged(a: impl Iterator<Item = Row>, b: impl Iterator<Item = Row>) -> impl Iterator<Item = Row> {
    let (mut a, mut b) = (a.peekable(), b.peekable());
    std::iter::from_fn(move || match (a.peek(), b.peek()) {
        (Some(x), Some(y)) if y < x => b.next(),
        (Some(_), _) => a.next(),
        (None, _) => b.next(),
    })
}
