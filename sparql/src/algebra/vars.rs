//! Variables, as places in a row.

/// A variable's place in the row. A name that a subquery does not project has a place of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub usize);

/// The place that holds the name of the active graph, or nothing for the default graph.
pub(crate) const ACTIVE_GRAPH: Var = Var(0);

/// A set of variables, as bits. The last word is never zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VarSet(Vec<u64>);

impl VarSet {
    pub fn insert(&mut self, var: Var) {
        self.0.resize(self.0.len().max(var.0 / 64 + 1), 0);
        self.0[var.0 / 64] |= 1 << (var.0 % 64);
    }

    pub fn contains(&self, var: Var) -> bool {
        self.word(var.0 / 64) >> (var.0 % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its member, if it has exactly one.
    pub fn only(&self) -> Option<Var> {
        let mut members = self.iter();
        members.next().filter(|_| members.next().is_none())
    }

    pub fn add(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(word, more)| *word |= more);
    }

    pub fn and(&self, other: &Self) -> Self {
        self.masked(|at| other.word(at))
    }

    pub fn without(&self, other: &Self) -> Self {
        self.masked(|at| !other.word(at))
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.0
            .iter()
            .enumerate()
            .all(|(at, word)| word & !other.word(at) == 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = Var> {
        self.0.iter().enumerate().flat_map(|(at, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| Var(at * 64 + rest.trailing_zeros() as usize))
        })
    }

    fn word(&self, at: usize) -> u64 {
        self.0.get(at).copied().unwrap_or(0)
    }

    fn masked(&self, mask: impl Fn(usize) -> u64) -> Self {
        let mut words: Vec<u64> = self
            .0
            .iter()
            .enumerate()
            .map(|(at, word)| word & mask(at))
            .collect();
        while words.pop_if(|word| *word == 0).is_some() {}
        Self(words)
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        let mut set = Self::default();
        vars.into_iter().for_each(|var| set.insert(var));
        set
    }
}
