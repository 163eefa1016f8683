//! Lists and sets of ids, and of rows of them.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use minerva_rdf::TermId;

/// A list of rows of one width, which may be zero.
pub(super) struct RowList {
    width: usize,
    len: usize,
    cells: Vec<TermId>,
}

impl RowList {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            len: 0,
            cells: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, row: impl IntoIterator<Item = TermId>) {
        self.cells.extend(row);
        self.len += 1;
    }

    #[inline]
    pub fn get(&self, at: usize) -> &[TermId] {
        &self.cells[at * self.width..][..self.width]
    }
}

/// Numbers different rows in the order in which they are first met.
pub(super) struct RowSet {
    pub rows: RowList,
    numbers: HashTable<usize>,
    hasher: RandomState,
    /// The number that was asked for last. Equal rows tend to come together.
    last: usize,
}

impl RowSet {
    pub fn new(width: usize) -> Self {
        Self {
            rows: RowList::new(width),
            numbers: HashTable::new(),
            hasher: RandomState::default(),
            last: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len
    }

    /// Empties it, in time that depends on its rows and not on what it held before them.
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.numbers.shrink_to(self.rows.len * 8, |_| 0);
        self.rows.cells.clear();
        self.rows.len = 0;
    }

    pub fn find(&self, row: &[TermId]) -> Option<usize> {
        self.numbers
            .find(hash(&self.hasher, row), |&at| same(self.rows.get(at), row))
            .copied()
    }

    /// The row's number, and whether the row is new.
    #[inline]
    pub fn insert(&mut self, row: &[TermId]) -> (usize, bool) {
        let Self {
            rows,
            numbers,
            hasher,
            last,
        } = self;
        if *last < rows.len && same(rows.get(*last), row) {
            return (*last, false);
        }
        match numbers.entry(
            hash(hasher, row),
            |&at| same(rows.get(at), row),
            |&at| hash(hasher, rows.get(at)),
        ) {
            Entry::Occupied(known) => {
                *last = *known.get();
                (*last, false)
            }
            Entry::Vacant(place) => {
                *last = *place.insert(rows.len).get();
                rows.push(row.iter().copied());
                (*last, true)
            }
        }
    }
}

/// A set of terms as bits by id, with a list so that it is emptied as fast as it was filled.
#[derive(Default)]
pub(super) struct TermSet {
    words: Vec<u64>,
    members: Vec<TermId>,
}

impl TermSet {
    /// The word and the bit of a term. `UNBOUND` wraps round to the first.
    #[inline]
    fn place(term: TermId) -> (usize, u64) {
        let number = term.0.wrapping_add(1);
        (number as usize / 64, 1 << (number % 64))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn contains(&self, term: TermId) -> bool {
        let (word, bit) = Self::place(term);
        self.words.get(word).is_some_and(|word| word & bit != 0)
    }

    /// Gives an empty set its members, which `list` must put in the vector once each.
    pub fn fill(&mut self, list: impl FnOnce(&mut Vec<TermId>)) {
        list(&mut self.members);
        let last = self.members.iter().map(|&term| Self::place(term).0).max();
        self.words
            .resize(self.words.len().max(last.map_or(0, |last| last + 1)), 0);
        for (word, bit) in self.members.iter().map(|&term| Self::place(term)) {
            self.words[word] |= bit;
        }
    }

    /// Whether the term is new.
    #[inline]
    pub fn insert(&mut self, term: TermId) -> bool {
        let (word, bit) = Self::place(term);
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        let is_new = self.words[word] & bit == 0;
        if is_new {
            self.words[word] |= bit;
            self.members.push(term);
        }
        is_new
    }

    #[inline]
    pub fn clear(&mut self) {
        for &term in &self.members {
            self.words[Self::place(term).0] = 0;
        }
        self.members.clear();
    }
}

#[inline]
fn same(a: &[TermId], b: &[TermId]) -> bool {
    a.iter().zip(b).all(|(a, b)| a == b)
}

#[inline]
fn hash(state: &RandomState, row: &[TermId]) -> u64 {
    let mut hasher = state.build_hasher();
    row.iter().for_each(|id| hasher.write_u32(id.0));
    hasher.finish()
}
