//! The facts that hold at one moment of an update.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::{Facts, Maintainer, Parts, Stop};
use crate::plan::Order;
use crate::{Externals, Predicate, Row, Value, pair, second, single};

pub(super) type Fact = (Predicate, Row);

/// The old model, less `removed`, with `added`.
pub(super) struct State<'a> {
    pub program: &'a Maintainer,
    pub facts: &'a [Facts],
    pub externals: &'a dyn Externals,
    /// Facts of the old model.
    pub removed: HashSet<Fact>,
    /// By predicate, the facts that the old model lacks, in each [`Order`].
    pub added: HashMap<Predicate, [BTreeSet<Row>; 2]>,
    /// Whether a proof from the new given facts was found, for each fact that one was sought for.
    pub proved: RefCell<HashMap<Fact, bool>>,
    pub steps_left: Cell<usize>,
}

/// The facts of a predicate with one value in one column, which comes first in each row.
#[derive(Clone, Copy)]
pub(super) struct Matches<'s> {
    predicate: Predicate,
    order: Order,
    key: Value,
    old: [Parts<'s>; 2],
    added: Option<&'s BTreeSet<Row>>,
}

impl Matches<'_> {
    /// Roughly how many there are.
    pub fn estimate(&self) -> usize {
        self.old[0].len() + self.old[1].len() + self.added().take(64).count()
    }

    fn added(&self) -> impl Iterator<Item = Row> + use<'_> {
        let range = single(self.key)..=pair(self.key, Value::MAX);
        self.added
            .into_iter()
            .flat_map(move |added| added.range(range.clone()).copied())
    }
}

impl State<'_> {
    /// Counts work against the limit.
    pub fn spend(&self, steps: usize) -> Result<(), Stop> {
        let left = self
            .steps_left
            .get()
            .checked_sub(steps)
            .ok_or(Stop::TooMuchWork)?;
        self.steps_left.set(left);
        Ok(())
    }

    /// Whether a fact holds without any rule, after the update.
    pub fn is_given(&self, (predicate, row): Fact) -> bool {
        let axioms = &self.program.predicates[predicate.index()].axioms;
        self.facts[predicate.index()].now_given.contains(row) || axioms.binary_search(&row).is_ok()
    }

    fn held(&self, (predicate, row): Fact) -> bool {
        let facts = &self.facts[predicate.index()];
        facts.derived.contains(row) || facts.was_given.contains(row)
    }

    pub fn holds(&self, fact @ (predicate, row): Fact) -> bool {
        self.added
            .get(&predicate)
            .is_some_and(|[added, _]| added.contains(&row))
            || (!self.removed.contains(&fact) && self.held(fact))
    }

    /// Whether a predicate surely has no fact.
    pub fn is_empty(&self, predicate: Predicate) -> bool {
        let facts = &self.facts[predicate.index()];
        facts.derived.is_empty()
            && facts.was_given.is_empty()
            && !self.added.contains_key(&predicate)
    }

    /// Adds a fact, and says whether it is new.
    pub fn insert(&mut self, fact @ (predicate, row): Fact) -> bool {
        if self.removed.remove(&fact) {
            return true;
        }
        if self.held(fact) {
            return false;
        }
        let [forward, reverse] = self.added.entry(predicate).or_default();
        forward.insert(row) && reverse.insert(row.rotate_left(32))
    }

    pub fn matches(&self, predicate: Predicate, order: Order, key: Value) -> Matches<'_> {
        let facts = &self.facts[predicate.index()];
        let old = [&facts.was_given, &facts.derived].map(|relation| match order {
            Order::Forward => relation.forward().starting_with(key),
            Order::Reverse => relation.reverse().starting_with(key),
        });
        let added = self
            .added
            .get(&predicate)
            .map(|added| &added[order as usize]);
        Matches {
            predicate,
            order,
            key,
            old,
            added,
        }
    }

    /// The matching rows, with their columns in the predicate's own order.
    pub fn rows<'s>(&'s self, matches: &'s Matches<'s>) -> impl Iterator<Item = Row> + 's {
        let turn = if matches.order == Order::Reverse {
            32
        } else {
            0
        };
        (matches
            .old
            .iter()
            .flat_map(|parts| parts.iter())
            .chain(matches.added()))
        .map(move |row| row.rotate_left(turn))
        .filter(|row| !self.removed.contains(&(matches.predicate, *row)))
    }

    pub fn all(&self, predicate: Predicate) -> impl Iterator<Item = Row> {
        let facts = &self.facts[predicate.index()];
        let old = facts
            .was_given
            .forward()
            .iter()
            .chain(facts.derived.forward().iter());
        let added = self
            .added
            .get(&predicate)
            .into_iter()
            .flat_map(|[added, _]| added);
        old.filter(move |row| !self.removed.contains(&(predicate, *row)))
            .chain(added.copied())
    }

    /// The values that a binary predicate leads to from `key`, or back from it.
    pub fn neighbours(
        &self,
        predicate: Predicate,
        order: Order,
        key: Value,
    ) -> Result<Vec<Value>, Stop> {
        let turn = if order == Order::Reverse { 32 } else { 0 };
        let matches = self.matches(predicate, order, key);
        let values: Vec<Value> = self
            .rows(&matches)
            .map(|row| second(row.rotate_left(turn)))
            .collect();
        self.spend(1 + values.len())?;
        Ok(values)
    }

    /// The neighbours of a value and the value itself, ascending.
    pub fn around(
        &self,
        predicate: Predicate,
        order: Order,
        key: Value,
    ) -> Result<Vec<Value>, Stop> {
        let mut values = self.neighbours(predicate, order, key)?;
        values.push(key);
        values.sort_unstable();
        values.dedup();
        Ok(values)
    }
}
