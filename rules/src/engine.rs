//! The semi-naive loop.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use crate::equality::Merged;
use crate::plan::Order;
use crate::plan::{Plan, Seeds};
use crate::round::Planner;
use crate::store::{Closure, Store};
use crate::strata::stratify;
use crate::{
    Atom, Equality, Externals, Predicate, Row, Rule, Value, counting, first, matrix, recognise,
    second,
};
use minerva_rows::union;

/// The facts that evaluation starts from.
#[derive(Default)]
pub struct Database<'a> {
    stores: Vec<Store<'a>>,
    distinct: Vec<Vec<Value>>,
}

impl<'a> Database<'a> {
    /// Adds a predicate with its facts, which must ascend strictly. Predicates are numbered from
    /// zero in the order of these calls.
    pub fn add(&mut self, binary: bool, facts: Cow<'a, [Row]>) -> Predicate {
        debug_assert!(facts.is_sorted_by(|a, b| a < b));
        self.stores.push(Store::new(binary, facts));
        Predicate(self.stores.len() as u32 - 1)
    }

    /// By predicate, whether it has two columns.
    pub fn binary(&self) -> Vec<bool> {
        self.stores.iter().map(|store| store.binary).collect()
    }

    /// The facts by predicate, and what is known of equality.
    pub(crate) fn into_parts(self) -> (Vec<Cow<'a, [Row]>>, Equality) {
        let facts = self.stores.into_iter().map(|store| store.into_parts().0);
        (facts.collect(), Equality::new(self.distinct))
    }

    /// Declares a group of values pairwise different. Groups are numbered like predicates.
    pub fn distinct(&mut self, values: Vec<Value>) {
        self.distinct.push(values);
    }
}

/// The least model of a program, stated about representatives only.
pub struct Fixpoint<'a> {
    /// By predicate, the given facts that equality left as they were.
    pub given: Vec<Cow<'a, [Row]>>,
    /// By predicate, all other facts, ascending.
    pub derived: Vec<Vec<Row>>,
    /// The values that were merged.
    pub equality: Equality,
}

impl Fixpoint<'_> {
    /// Every fact of a predicate.
    pub fn facts(&self, predicate: Predicate) -> impl Iterator<Item = Row> {
        self.given[predicate.index()]
            .iter()
            .chain(&self.derived[predicate.index()])
            .copied()
    }

    /// Whether a fact about representatives holds.
    pub fn contains(&self, predicate: Predicate, row: Row) -> bool {
        self.given[predicate.index()].binary_search(&row).is_ok()
            || self.derived[predicate.index()].binary_search(&row).is_ok()
    }
}

/// Computes everything that follows from the database by the rules.
pub fn evaluate<'a>(
    rules: &[Rule],
    database: Database<'a>,
    externals: &dyn Externals,
) -> Fixpoint<'a> {
    debug_assert!(
        rules
            .iter()
            .all(|rule| !matches!(rule, Rule::Join(join) if !join.is_safe()))
    );
    let rules = &recognise::closures(rules, |p| database.stores[p.index()].len() > 0);
    let strata = stratify(rules, database.stores.len());
    let mut engine = Engine {
        planner: Planner::new(rules, &database.stores),
        stores: database.stores,
        equality: Equality::new(database.distinct),
        externals,
        changed: Vec::new(),
        components: &strata.components,
    };
    strata
        .before_equality
        .iter()
        .for_each(|stratum| engine.saturate(stratum));
    engine.saturate_equality(&strata.equality, &strata.before_equality.concat());
    strata
        .after_equality
        .iter()
        .for_each(|stratum| engine.saturate(stratum));
    let (given, derived) = engine.stores.into_par_iter().map(Store::into_parts).unzip();
    Fixpoint {
        given,
        derived,
        equality: engine.equality,
    }
}

/// The rules of a stratum that read each predicate, by their index in it.
type Readers = HashMap<Predicate, Vec<usize>>;

/// Batches of sorted facts that the stores lack, by predicate.
type Derived = BTreeMap<Predicate, Vec<Vec<Row>>>;

fn closure_of(rule: &Rule) -> Option<(Predicate, Closure)> {
    match *rule {
        Rule::Transitive(predicate) => Some((predicate, Closure::Transitive)),
        Rule::SymmetricTransitive(predicate) => Some((predicate, Closure::SymmetricTransitive)),
        _ => None,
    }
}

fn readers_of(rules: &[&Rule]) -> Readers {
    let mut readers = Readers::default();
    for (index, rule) in rules.iter().enumerate() {
        if closure_of(rule).is_none() {
            rule.body()
                .into_iter()
                .for_each(|read| readers.entry(read).or_default().push(index));
        }
    }
    readers
}

struct Engine<'a, 'e> {
    stores: Vec<Store<'a>>,
    equality: Equality,
    externals: &'e dyn Externals,
    /// The predicates with recent facts.
    changed: Vec<Predicate>,
    planner: Planner,
    /// By predicate, its strongly connected component.
    components: &'e [usize],
}

impl<'a> Engine<'a, '_> {
    /// Runs the components of a stratum that suit matrices, and returns the rules of the others.
    fn multiply<'r>(&mut self, rules: &[&'r Rule]) -> Vec<&'r Rule> {
        let components = self.components;
        let component = |rule: &Rule| rule.head().map(|head| components[head.index()]);
        let (mut sorted, mut done) = (rules.to_vec(), HashSet::default());
        sorted.sort_by_key(|rule| component(rule));
        for own in sorted.chunk_by(|a, b| component(a) == component(b)) {
            let Some(derived) = matrix::saturate(own, &self.stores) else {
                continue;
            };
            for (predicate, rows) in derived {
                self.stores[predicate.index()].insert(rows, false);
            }
            for (predicate, closure) in own.iter().filter_map(|rule| closure_of(rule)) {
                self.stores[predicate.index()].keep_closed(closure);
            }
            done.insert(component(own[0]));
        }
        let rest = rules.iter().filter(|rule| !done.contains(&component(rule)));
        rest.copied().collect()
    }

    fn saturate(&mut self, rules: &[&Rule]) {
        let rules = &self.multiply(rules)[..];
        for (predicate, closure) in rules.iter().filter_map(|rule| closure_of(rule)) {
            self.stores[predicate.index()].close(closure);
        }
        let readers = readers_of(rules);
        let mut derived = self.fire(rules, Seeds::All);
        while self.absorb(derived, &readers) {
            derived = self.fire(&self.triggered(rules, &readers), Seeds::Recent);
        }
    }

    /// Runs the equality rules together with those that they depend on, which are saturated.
    fn saturate_equality(&mut self, equality: &[&Rule], feeding: &[&Rule]) {
        let rules = [equality, feeding].concat();
        let readers = readers_of(&rules);
        let mut seeds = Seeds::All;
        loop {
            let pairs: Vec<_> = equality
                .iter()
                .flat_map(|rule| self.equal_pairs(rule, seeds))
                .collect();
            seeds = Seeds::Recent;
            match self.equality.merge(pairs.into_iter()) {
                Merged::Nothing => {
                    let derived = self.fire(&self.triggered(&rules, &readers), seeds);
                    if !self.absorb(derived, &readers) {
                        break;
                    }
                }
                Merged::Values => self.rewrite(&readers),
                Merged::DistinctValues => {
                    self.rewrite(&readers);
                    let counting: Vec<_> = feeding
                        .iter()
                        .copied()
                        .filter(|rule| matches!(rule, Rule::AtLeast { .. }))
                        .collect();
                    let derived = self.fire(&counting, Seeds::All);
                    self.keep_recent(derived, &readers);
                }
            }
        }
        if !self.equality.is_trivial() {
            self.stores.par_iter_mut().for_each(|store| {
                let restated = store.take_stale(&self.equality);
                store.insert(restated, false);
            });
        }
    }

    /// Restates the facts that the rules read about representatives, as recent facts.
    fn rewrite(&mut self, readers: &Readers) {
        let mut taken = self.take(readers.keys().copied().collect());
        taken.par_iter_mut().for_each(|(_, store)| {
            let restated = store.take_stale(&self.equality);
            store.insert(restated, true);
        });
        self.changed = taken
            .iter()
            .filter(|(_, store)| !store.recent.is_empty())
            .map(|(predicate, _)| *predicate)
            .collect();
        self.restore(taken);
    }

    fn equal_pairs(&self, rule: &Rule, seeds: Seeds) -> Vec<(Value, Value)> {
        let store = &self.stores[rule.body()[0].index()];
        let runs = store.seeds(seeds);
        if let Rule::Equal(_) = rule {
            return runs
                .into_iter()
                .flatten()
                .map(|row| (first(*row), second(*row)))
                .collect();
        }
        let mut cursor = store.cursor(Order::Forward);
        let mut pairs = Vec::new();
        for same_subject in runs
            .into_iter()
            .flat_map(|run| run.chunk_by(|a, b| first(*a) == first(*b)))
        {
            let seed = same_subject[0];
            let others = cursor
                .matches(first(seed))
                .into_iter()
                .flatten()
                .filter(|other| **other != seed);
            pairs.extend(others.map(|other| (second(*other), second(seed))));
        }
        pairs
    }

    fn triggered<'r>(&self, rules: &[&'r Rule], readers: &Readers) -> Vec<&'r Rule> {
        let mut indices: Vec<usize> = self
            .changed
            .iter()
            .flat_map(|predicate| &readers[predicate])
            .copied()
            .collect();
        indices.sort_unstable();
        indices.dedup();
        indices.into_iter().map(|index| rules[index]).collect()
    }

    /// One round: applies each rule once.
    fn fire(&mut self, rules: &[&Rule], seeds: Seeds) -> Derived {
        let has_facts = |atom: &Atom| self.stores[atom.predicate().index()].len() > 0;
        let mut plans = Vec::new();
        for rule in rules {
            if let Rule::Join(join) = rule
                && join.body.iter().all(has_facts)
            {
                plans.extend(self.planner.plans(join, seeds, &self.stores));
            }
        }
        let indexed = plans.iter().flat_map(Plan::indexed).collect();
        let mut taken = self.take(indexed);
        taken.par_iter_mut().for_each(|(_, store)| store.index());
        self.restore(taken);

        let mut batches = self.planner.run(&plans, &self.stores, self.externals);
        batches.par_extend(rules.par_iter().filter_map(|rule| self.count(rule, seeds)));
        let mut derived = Derived::new();
        for (predicate, batch) in batches.into_iter().filter(|(_, batch)| !batch.is_empty()) {
            derived.entry(predicate).or_default().push(batch);
        }
        derived
    }

    fn count(&self, rule: &Rule, seeds: Seeds) -> Option<(Predicate, Vec<Row>)> {
        let Rule::AtLeast {
            head,
            count,
            of,
            counting,
        } = *rule
        else {
            return None;
        };
        let store = &self.stores[of.index()];
        let runs = store.seeds(seeds).into_iter();
        let mut rows = runs
            .flat_map(|run| counting::at_least(store, run, count, counting, &self.equality))
            .collect();
        self.stores[head.index()].keep_new(&mut rows);
        Some((head, rows))
    }

    /// Replaces the recent facts by those of a round. Returns whether some rule has more to do.
    fn absorb(&mut self, derived: Derived, readers: &Readers) -> bool {
        for predicate in self.changed.drain(..) {
            self.stores[predicate.index()].recent = Vec::new();
        }
        self.keep_recent(derived, readers);
        !self.changed.is_empty()
    }

    /// Stores the facts of a round, and adds those that some rule reads to the recent ones.
    fn keep_recent(&mut self, derived: Derived, readers: &Readers) {
        let mut taken = self.take(derived.keys().copied().collect());
        let batches: Vec<_> = derived.into_values().collect();
        taken
            .par_iter_mut()
            .zip(batches)
            .for_each(|((predicate, store), batches)| {
                store.insert(union(batches), readers.contains_key(predicate));
            });
        let known: HashSet<Predicate> = self.changed.iter().copied().collect();
        let predicates = taken.iter().map(|(predicate, _)| *predicate);
        self.changed.extend(
            predicates
                .filter(|predicate| readers.contains_key(predicate) && !known.contains(predicate)),
        );
        self.restore(taken);
    }

    /// Moves some stores out, in order, so that threads can change them.
    fn take(&mut self, mut predicates: Vec<Predicate>) -> Vec<(Predicate, Store<'a>)> {
        predicates.sort_unstable();
        predicates.dedup();
        predicates
            .into_iter()
            .map(|predicate| {
                (
                    predicate,
                    std::mem::take(&mut self.stores[predicate.index()]),
                )
            })
            .collect()
    }

    fn restore(&mut self, taken: Vec<(Predicate, Store<'a>)>) {
        taken
            .into_iter()
            .for_each(|(predicate, store)| self.stores[predicate.index()] = store);
    }
}
