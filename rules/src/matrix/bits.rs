//! Sets of small numbers as sorted runs of 64-bit words, and matrices whose rows are such sets.
//!
//! Only words with members are kept. So one form is a bit set where a set is dense, and a sorted
//! list where it is not.

/// The members from `64 * index` on. At least one bit is set.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Block {
    pub index: u32,
    pub bits: u64,
}

impl Block {
    pub fn of(member: u32) -> Self {
        let (index, bits) = (member / 64, 1 << (member % 64));
        Self { index, bits }
    }

    #[inline]
    pub fn members(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(64 * self.index + bit)
        })
    }
}

#[inline]
pub(super) fn for_members(set: &[Block], mut visit: impl FnMut(u32)) {
    set.iter()
        .for_each(|block| block.members().for_each(&mut visit));
}

pub(super) fn len(set: &[Block]) -> usize {
    set.iter()
        .map(|block| { block.bits }.count_ones() as usize)
        .sum()
}

/// The bits that a set has in the word with this index.
#[inline]
pub(super) fn word(set: &[Block], index: u32) -> u64 {
    let at = set.binary_search_by_key(&index, |block| block.index);
    at.map_or(0, |at| set[at].bits)
}

/// Adds a member that is not below any other.
#[inline]
pub(super) fn push(set: &mut Vec<Block>, member: u32) {
    let new = Block::of(member);
    match set.last_mut() {
        Some(last) if last.index == new.index => last.bits |= new.bits,
        _ => set.push(new),
    }
}

/// Adds one set to another, in place and from the back. Returns how many blocks that adds.
fn unite(set: &mut Vec<Block>, more: &[Block]) -> usize {
    let (mut at, mut lacking) = (0, 0);
    for new in more {
        at += match set.get(at) {
            Some(old) if old.index >= new.index => 0,
            _ => set[at..].partition_point(|old| old.index < new.index),
        };
        match set.get_mut(at).filter(|old| old.index == new.index) {
            Some(old) => {
                old.bits |= new.bits;
                at += 1;
            }
            None => lacking += 1,
        }
    }
    let mut old = set.len();
    set.resize(old + lacking, Block::of(0));
    let mut free = set.len();
    for new in more.iter().rev() {
        if free == old {
            break;
        }
        while old > 0 && set[old - 1].index > new.index {
            (old, free) = (old - 1, free - 1);
            set[free] = set[old];
        }
        if old == 0 || set[old - 1].index != new.index {
            free -= 1;
            set[free] = *new;
        }
    }
    lacking
}

/// A dense set in which a union is gathered, with the words that have been touched.
pub(super) struct Accumulator {
    words: Vec<u64>,
    touched: Vec<u32>,
}

impl Accumulator {
    pub fn new(size: usize) -> Self {
        let (words, touched) = (vec![0; size.div_ceil(64)], Vec::new());
        Self { words, touched }
    }

    #[inline]
    pub fn add(&mut self, set: &[Block]) {
        for block in set {
            let word = &mut self.words[block.index as usize];
            if *word == 0 {
                self.touched.push(block.index);
            }
            *word |= block.bits;
        }
    }

    /// Moves what it has beyond `known` to the end of `out`, and is then empty.
    pub fn drain_into(&mut self, known: &[Block], out: &mut Vec<Block>) {
        // A few words are looked up in a long set, rather than the whole of it read.
        let is_long = known.len() > 16 * self.touched.len();
        if !is_long {
            (known.iter()).for_each(|block| self.words[block.index as usize] &= !block.bits);
        }
        self.touched.retain(|index| {
            let own = &mut self.words[*index as usize];
            *own &= if is_long { !word(known, *index) } else { !0 };
            *own != 0
        });
        self.touched.sort_unstable();
        out.extend(self.touched.drain(..).map(|index| {
            let bits = std::mem::take(&mut self.words[index as usize]);
            Block { index, bits }
        }));
    }
}

/// Some rows of a matrix, one after another.
#[derive(Default)]
pub(super) struct Rows {
    /// Each row's number, with where its blocks end.
    ends: Vec<(u32, usize)>,
    pub blocks: Vec<Block>,
}

impl Rows {
    /// Makes a row of the blocks that have been added since the last, if there are any.
    pub fn end_row(&mut self, number: u32) {
        if self.blocks.len() > self.ends.last().map_or(0, |last| last.1) {
            self.ends.push((number, self.blocks.len()));
        }
    }

    pub fn append(&mut self, mut other: Self) {
        let offset = self.blocks.len();
        (self.ends).extend(other.ends.iter().map(|(row, end)| (*row, offset + end)));
        self.blocks.append(&mut other.blocks);
    }

    #[inline]
    fn nth(&self, at: usize) -> &[Block] {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before].1);
        &self.blocks[start..self.ends[at].1]
    }

    pub fn numbers(&self) -> impl ExactSizeIterator<Item = u32> {
        self.ends.iter().map(|(number, _)| *number)
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &[Block])> {
        (self.numbers().enumerate()).map(|(at, number)| (number, self.nth(at)))
    }
}

/// A square Boolean matrix that grows.
pub(super) struct Matrix {
    pub rows: Vec<Vec<Block>>,
    /// The entries of the last round, in ascending rows. `rows` has them too.
    pub recent: Rows,
    /// A bit for each row that has recent entries, and the place of such a row among them.
    pub changed: Vec<u64>,
    places: Vec<u32>,
    /// The sizes of all rows together.
    pub blocks: usize,
    pub entries: usize,
}

impl Matrix {
    pub fn new(size: usize) -> Self {
        Self {
            rows: vec![Vec::new(); size],
            recent: Rows::default(),
            changed: vec![0; size.div_ceil(64)],
            places: vec![0; size],
            blocks: 0,
            entries: 0,
        }
    }

    #[inline]
    pub fn row(&self, number: u32) -> &[Block] {
        &self.rows[number as usize]
    }

    #[inline]
    pub fn recent_row(&self, number: u32) -> &[Block] {
        match self.changed[number as usize / 64] >> (number % 64) & 1 {
            0 => &[],
            _ => self.recent.nth(self.places[number as usize] as usize),
        }
    }

    /// Adds entries that it lacks, which take the place of the recent ones.
    pub fn advance(&mut self, new: Rows) {
        (self.recent.numbers()).for_each(|number| self.changed[number as usize / 64] = 0);
        for (place, (number, set)) in (0..).zip(new.iter()) {
            self.blocks += unite(&mut self.rows[number as usize], set);
            self.changed[number as usize / 64] |= 1 << (number % 64);
            self.places[number as usize] = place;
        }
        self.entries += len(&new.blocks);
        self.recent = new;
    }
}
