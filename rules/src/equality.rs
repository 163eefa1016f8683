//! Which values are the same, and which are declared different.

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::Value;

/// Two values that are both equal and declared different.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Conflict {
    /// The index of the group of distinct values that holds both.
    pub group: usize,
    /// The values, as the group lists them.
    pub values: (Value, Value),
}

/// What a batch of equalities changed.
pub enum Merged {
    /// All were known.
    Nothing,
    /// Some values have a new representative.
    Values,
    /// Some representative is now different from more values than before.
    DistinctValues,
}

/// A union-find in which the smallest value of a class represents it.
#[derive(Debug, Default)]
pub struct Equality {
    /// Values past the end represent themselves.
    parents: Vec<Value>,
    merged: Vec<Value>,
    distinct: Vec<Vec<Value>>,
    /// The groups that hold a member of each representative's class, ascending.
    groups: HashMap<Value, SmallVec<[u32; 2]>>,
}

impl Equality {
    /// No equalities, and these groups of values that are pairwise different.
    pub fn new(distinct: Vec<Vec<Value>>) -> Self {
        let mut groups: HashMap<Value, SmallVec<_>> = HashMap::default();
        for (group, values) in (0..).zip(&distinct) {
            values
                .iter()
                .for_each(|value| groups.entry(*value).or_default().push(group));
        }
        Self {
            distinct,
            groups,
            ..Self::default()
        }
    }

    /// The representative of a value.
    #[inline]
    pub fn find(&self, mut value: Value) -> Value {
        while let Some(&parent) = self
            .parents
            .get(value as usize)
            .filter(|parent| **parent != value)
        {
            value = parent;
        }
        value
    }

    fn find_and_compress(&mut self, mut value: Value) -> Value {
        let root = self.find(value);
        while value != root {
            value = std::mem::replace(&mut self.parents[value as usize], root);
        }
        root
    }

    /// Makes the values of each pair the same.
    pub fn merge(&mut self, pairs: impl Iterator<Item = (Value, Value)>) -> Merged {
        let before = self.merged.len();
        let mut outcome = Merged::Values;
        for (a, b) in pairs {
            let (a, b) = (self.find_and_compress(a), self.find_and_compress(b));
            let (winner, loser) = (a.min(b), a.max(b));
            if winner == loser {
                continue;
            }
            self.parents.extend(self.parents.len() as Value..=loser);
            self.parents[loser as usize] = winner;
            self.merged.push(loser);
            if let Some(moved) = self.groups.remove(&loser) {
                let groups = self.groups.entry(winner).or_default();
                groups.extend(moved);
                groups.sort_unstable();
                outcome = Merged::DistinctValues;
            }
        }
        if self.merged.len() == before {
            return Merged::Nothing;
        }
        for index in 0..self.merged.len() {
            self.find_and_compress(self.merged[index]);
        }
        outcome
    }

    pub(crate) fn groups_of(&self, representative: Value) -> &[u32] {
        self.groups
            .get(&representative)
            .map_or(&[], |groups| groups)
    }

    /// Whether no two values were merged.
    pub fn is_trivial(&self) -> bool {
        self.merged.is_empty()
    }

    /// The classes of more than one value, by representative, each ascending.
    pub fn classes(&self) -> HashMap<Value, Vec<Value>> {
        let mut merged = self.merged.clone();
        merged.sort_unstable();
        let mut classes: HashMap<Value, Vec<Value>> = HashMap::default();
        for value in merged {
            let representative = self.find(value);
            classes
                .entry(representative)
                .or_insert_with(|| vec![representative])
                .push(value);
        }
        classes
    }

    /// Every value that equals an earlier one of its group of distinct values.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for (group, values) in self.distinct.iter().enumerate() {
            let mut seen = HashMap::default();
            for &value in values {
                if let Some(earlier) = seen.insert(self.find(value), value) {
                    conflicts.push(Conflict {
                        group,
                        values: (earlier, value),
                    });
                }
            }
        }
        conflicts
    }
}
