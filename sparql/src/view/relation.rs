//! The triples of one property or class, as a map from keys to sets of values.

use std::cell::{OnceCell, Ref, RefCell};

use minerva_rdf::TermId;

use super::cursor::Cursor;
use super::layer::Layer;
use super::seeker::Seeker;
use super::{Aliases, Order, Run};

/// A cursor over a property in one order, or over a class, whose members are its keys.
///
/// Look-ups are cheapest when each key is near the one before.
pub(crate) struct Relation<'a> {
    /// Set from the start, unless the rows may have to be sorted.
    plain: OnceCell<Vec<Cursor<'a>>>,
    unsorted: Option<Unsorted<'a>>,
    folded: Option<Folded<'a>>,
}

/// A property by object, whose first few keys are found by reading it through.
struct Unsorted<'a> {
    layer: &'a Layer<'a>,
    property: TermId,
    /// The last key, and its values.
    found: RefCell<(Option<TermId>, Vec<TermId>)>,
}

/// Rows about representatives, which hold for each of their aliases.
pub(super) struct Folded<'a> {
    pub runs: Vec<Seeker<'a>>,
    pub aliases: &'a Aliases,
    /// Whether keys, and whether values, are individuals. A class is not replaced by its aliases.
    pub expands: [bool; 2],
    /// Whether this is `owl:sameAs`, which also holds between any two names in a group.
    pub equality: bool,
}

impl<'a> Relation<'a> {
    pub(super) fn new(plain: Vec<Run<'a>>, folded: Option<Folded<'a>>) -> Self {
        Self {
            plain: Vec::from_iter(plain.into_iter().map(Cursor::new)).into(),
            unsorted: None,
            folded: folded.filter(|folded| folded.equality || !folded.runs.is_empty()),
        }
    }

    /// A property by object, which is sorted only if many of its keys are asked for.
    pub(super) fn unsorted(
        layer: &'a Layer<'a>,
        property: TermId,
        folded: Option<Folded<'a>>,
    ) -> Self {
        Self {
            plain: OnceCell::new(),
            unsorted: Some(Unsorted {
                layer,
                property,
                found: RefCell::default(),
            }),
            ..Self::new(Vec::new(), folded)
        }
    }

    #[inline]
    fn plain(&self) -> &[Cursor<'a>] {
        self.plain.get_or_init(|| {
            let runs = self
                .unsorted
                .iter()
                .flat_map(|it| it.layer.runs(it.property, Order::ByObject));
            runs.map(Cursor::new).collect()
        })
    }

    /// The ascending values of a key in the plain rows, for as long as those are not to be sorted.
    #[inline]
    fn scanned(&self, key: TermId) -> Option<Ref<'_, [TermId]>> {
        if self.plain.get().is_some() {
            None
        } else {
            self.scan(key)
        }
    }

    #[inline(never)]
    fn scan(&self, key: TermId) -> Option<Ref<'_, [TermId]>> {
        let unsorted = self.unsorted.as_ref()?;
        if unsorted.found.borrow().0 != Some(key) {
            unsorted
                .found
                .replace((Some(key), unsorted.layer.scan(unsorted.property, key)?));
        }
        Some(Ref::map(unsorted.found.borrow(), |(_, values)| &values[..]))
    }

    /// Whether [`size`](Self::size) and [`count`](Self::count) are exact.
    pub fn is_exact(&self) -> bool {
        self.folded.is_none()
    }

    /// Whether the last [`values`](Self::values) are known to ascend.
    pub fn is_ascending(&self) -> bool {
        self.plain.get().is_none_or(|runs| runs.len() <= 1)
    }

    /// The number of rows before aliases are expanded, which for a class is about its size.
    pub fn size(&self) -> usize {
        let folded = self.folded.iter().flat_map(|folded| &folded.runs);
        self.plain()
            .iter()
            .map(|run| &run.seeker)
            .chain(folded)
            .map(Seeker::len)
            .sum()
    }

    /// How many values a key has: exactly without aliases, and never zero if it has any.
    #[inline]
    pub fn count(&self, key: TermId) -> usize {
        let plain = match self.scanned(key) {
            Some(values) => values.len(),
            None => self.plain().iter().map(|run| run.count(key)).sum(),
        };
        plain + self.folded.as_ref().map_or(0, |folded| folded.count(key))
    }

    #[inline]
    pub fn contains(&self, key: TermId, value: TermId) -> bool {
        let is_plain = match self.scanned(key) {
            Some(values) => values.binary_search(&value).is_ok(),
            None => self
                .plain()
                .iter()
                .any(|run| run.seeker.contains(key, value)),
        };
        is_plain
            || self
                .folded
                .as_ref()
                .is_some_and(|folded| folded.contains(key, value))
    }

    #[inline]
    pub fn has_key(&self, key: TermId) -> bool {
        let is_plain = match self.scanned(key) {
            Some(values) => !values.is_empty(),
            None => self.plain().iter().any(|run| run.has_key(key)),
        };
        is_plain
            || self
                .folded
                .as_ref()
                .is_some_and(|folded| folded.count(key) > 0)
    }

    /// Replaces `out` with the values of a key, each once.
    #[inline]
    pub fn values(&self, key: TermId, out: &mut Vec<TermId>) {
        out.clear();
        match self.scanned(key) {
            Some(values) => out.extend(&*values),
            None => self
                .plain()
                .iter()
                .for_each(|run| run.push_values(key, out)),
        }
        if let Some(folded) = &self.folded {
            let plain = out.len();
            folded.push_values(key, out);
            if out.len() > plain {
                into_set(out);
            }
        }
    }

    /// Replaces `out` with the keys, ascending.
    pub fn keys(&self, out: &mut Vec<TermId>) {
        out.clear();
        self.plain()
            .iter()
            .for_each(|run| run.seeker.push_keys(out));
        if let Some(folded) = &self.folded {
            folded.push_keys(out);
        }
        if self.plain().len() > 1 || self.folded.is_some() {
            into_set(out);
        }
    }
}

/// The stable sort merges the ascending stretches that it finds.
fn into_set(terms: &mut Vec<TermId>) {
    terms.sort();
    terms.dedup();
}

impl Folded<'_> {
    fn fold(&self, term: TermId, side: usize) -> TermId {
        if self.expands[side] {
            self.aliases.representative(term)
        } else {
            term
        }
    }

    /// Adds the other names of the terms from `start` on.
    fn expand(&self, terms: &mut Vec<TermId>, start: usize, side: usize) {
        if self.expands[side] {
            for at in start..terms.len() {
                let term = terms[at];
                terms.extend(&self.aliases.names(&term)[1..]);
            }
        }
    }

    fn count(&self, key: TermId) -> usize {
        let representative = self.fold(key, 0);
        let stated: usize = self
            .runs
            .iter()
            .map(|run| run.range(representative).len())
            .sum();
        stated
            + if self.equality {
                self.aliases.names(&key).len() - 1
            } else {
                0
            }
    }

    fn contains(&self, key: TermId, value: TermId) -> bool {
        let (folded_key, folded_value) = (self.fold(key, 0), self.fold(value, 1));
        (self.equality && key != value && folded_key == folded_value)
            || self
                .runs
                .iter()
                .any(|run| run.contains(folded_key, folded_value))
    }

    fn push_values(&self, key: TermId, out: &mut Vec<TermId>) {
        let (start, representative) = (out.len(), self.fold(key, 0));
        self.runs
            .iter()
            .for_each(|run| run.push_values(representative, out));
        self.expand(out, start, 1);
        if self.equality {
            out.extend(self.aliases.names(&key).iter().filter(|&&name| name != key));
        }
    }

    fn push_keys(&self, out: &mut Vec<TermId>) {
        let start = out.len();
        self.runs.iter().for_each(|run| run.push_keys(out));
        self.expand(out, start, 0);
        if self.equality {
            out.extend(self.aliases.groups().flatten());
        }
    }
}
