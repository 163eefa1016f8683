//! Step functions: the one structure behind intervals, character classes and transitions.

/// A function from an ordered key that changes its value at finitely many keys.
///
/// The keys of `changes` increase strictly, and each value differs from the one before it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Steps<K, V> {
    first: V,
    changes: Vec<(K, V)>,
}

/// A stretch with one value: from a key, up to but without another. `None` is unbounded.
pub(crate) type Piece<'a, K, V> = (Option<&'a K>, Option<&'a K>, &'a V);

impl<K: Ord + Clone, V: PartialEq + Clone> Steps<K, V> {
    pub fn constant(value: V) -> Self {
        Self {
            first: value,
            changes: Vec::new(),
        }
    }

    /// `inside` from `from` up to but without `to`, and `outside` elsewhere.
    pub fn window(from: Option<K>, to: Option<K>, inside: V, outside: V) -> Self {
        if matches!((&from, &to), (Some(from), Some(to)) if from >= to) {
            return Self::constant(outside);
        }
        let mut steps = Self::constant(if from.is_some() { &outside } else { &inside }.clone());
        if let Some(from) = from {
            steps.push(from, inside);
        }
        if let Some(to) = to {
            steps.push(to, outside);
        }
        steps
    }

    /// Sets the value from `key` on. The key must exceed all earlier ones.
    pub fn push(&mut self, key: K, value: V) {
        if *self.before(self.changes.len()) != value {
            self.changes.push((key, value));
        }
    }

    pub fn at(&self, key: &K) -> &V {
        self.before(self.changes.partition_point(|(change, _)| change <= key))
    }

    pub fn as_constant(&self) -> Option<&V> {
        self.changes.is_empty().then_some(&self.first)
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_, K, V>> {
        let key = |index: usize| self.changes.get(index).map(|(key, _)| key);
        (0..=self.changes.len())
            .map(move |i| (i.checked_sub(1).and_then(key), key(i), self.before(i)))
    }

    pub fn map<W: PartialEq + Clone>(&self, mut f: impl FnMut(&V) -> W) -> Steps<K, W> {
        let mut result = Steps::constant(f(&self.first));
        for (key, value) in &self.changes {
            result.push(key.clone(), f(value));
        }
        result
    }

    /// Combines two functions key by key.
    pub fn zip<U: PartialEq + Clone, W: PartialEq + Clone>(
        &self,
        other: &Steps<K, U>,
        mut f: impl FnMut(&V, &U) -> W,
    ) -> Steps<K, W> {
        let mut result = Steps::constant(f(&self.first, &other.first));
        let (mut i, mut j) = (0, 0);
        loop {
            let left = self.changes.get(i).map(|(key, _)| key);
            let right = other.changes.get(j).map(|(key, _)| key);
            let Some(key) = left.into_iter().chain(right).min() else {
                return result;
            };
            i += usize::from(left == Some(key));
            j += usize::from(right == Some(key));
            result.push(key.clone(), f(self.before(i), other.before(j)));
        }
    }

    /// The value in force before the change at `index`.
    fn before(&self, index: usize) -> &V {
        index
            .checked_sub(1)
            .map_or(&self.first, |i| &self.changes[i].1)
    }
}

/// Intersection or union.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Connective {
    And,
    Or,
}

impl Connective {
    pub fn apply(self, left: bool, right: bool) -> bool {
        match self {
            Self::And => left && right,
            Self::Or => left || right,
        }
    }

    /// The operand that leaves the other one unchanged.
    pub fn neutral(self) -> bool {
        matches!(self, Self::And)
    }
}
