//! Runs a [`Plan`] over a slice of its seed relation.

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::marks::Marks;
use crate::neighbours::{Directory, Neighbours, STEPS_A_SEARCH};
use crate::plan::Order;
use crate::plan::{Plan, Source, Step};
use crate::runs::PARALLEL_FROM;
use crate::store::{BitSet, Store};
use crate::{Atom, Externals, Predicate, Row, Value, Variable, first, pair, second, single};
use minerva_rows::Cursor;

/// The directories that one round has built.
pub(crate) type Directories<'s> = HashMap<(Predicate, Order), Directory<'s>>;

/// The new facts that follow from `seeds`, sorted, but for those that the head's `marks` take.
pub(crate) fn run(
    plan: &Plan,
    seeds: &[Row],
    stores: &[Store],
    externals: &dyn Externals,
    marks: Option<&Marks>,
    directories: &Directories,
) -> Vec<Row> {
    let head = &stores[plan.head.predicate().index()];
    let mut rows = if plan.steps.is_empty() {
        project(plan, seeds, head.members(), marks)
    } else {
        let cursor = |step: &Step| match step {
            Step::Check(atom) => stores[atom.predicate().index()].cursor(Order::Forward),
            _ => Cursor::default(),
        };
        let aim = |&Source {
                       predicate, order, ..
                   }: &Source| {
            let cursor = stores[predicate.index()].cursor(order);
            Neighbours::new(cursor, directories.get(&(predicate, order)))
        };
        let sets = |step: &Step| match step {
            Step::Extend(_, sources) => sources.iter().map(aim).collect(),
            _ => Vec::new(),
        };
        let mut search = Search {
            plan,
            stores,
            externals,
            head,
            cursors: plan.steps.iter().map(cursor).collect(),
            sets: plan.steps.iter().map(sets).collect(),
            binding: vec![0; plan.variables],
            found: Vec::new(),
            compact_at: 16 * PARALLEL_FROM,
        };
        for &row in seeds {
            if search.bind(plan.seed, row) {
                search.solve(0);
            }
        }
        search.found
    };
    if let Some(marks) = marks {
        rows.retain(|row| !marks.add(first(*row)));
    }
    head.keep_new(&mut rows);
    rows.shrink_to_fit();
    rows
}

/// A rule with one body atom only rearranges columns.
fn project(plan: &Plan, seeds: &[Row], known: Option<&BitSet>, marks: Option<&Marks>) -> Vec<Row> {
    let columns = plan.seed.variables();
    let shift = |variable| if variable == columns[0] { 32 } else { 0 };
    let diagonal = columns.get(1) == Some(&columns[0]);
    let seeds = seeds
        .iter()
        .filter(|row| !diagonal || first(**row) == second(**row));
    match plan.head {
        Atom::Unary(_, x) => {
            let (shift, mut last) = (shift(x), None);
            let is_new = |value: &Value| {
                last.replace(*value) != Some(*value)
                    && !known.is_some_and(|known| known.contains(*value))
                    && !marks.is_some_and(|marks| marks.add(*value))
            };
            seeds
                .map(|row| (row >> shift) as Value)
                .filter(is_new)
                .map(single)
                .collect()
        }
        Atom::Binary(_, x, y) => {
            let (x, y) = (shift(x), shift(y));
            seeds
                .map(|row| pair((row >> x) as Value, (row >> y) as Value))
                .collect()
        }
    }
}

struct Search<'s> {
    plan: &'s Plan<'s>,
    stores: &'s [Store<'s>],
    externals: &'s dyn Externals,
    head: &'s Store<'s>,
    /// By step: for a check, and for each source of a leapjoin.
    cursors: Vec<Cursor<'s>>,
    sets: Vec<Vec<Neighbours<'s>>>,
    binding: Vec<Value>,
    found: Vec<Row>,
    /// Dense joins find each fact many times, so repeats are dropped when `found` gets this long.
    compact_at: usize,
}

impl Search<'_> {
    #[inline]
    fn bind(&mut self, atom: Atom, row: Row) -> bool {
        match atom {
            Atom::Unary(_, x) => self.binding[x.index()] = first(row),
            Atom::Binary(_, x, y) => {
                self.binding[x.index()] = first(row);
                self.binding[y.index()] = second(row);
                return x != y || first(row) == second(row);
            }
        }
        true
    }

    #[inline]
    fn row(&self, atom: Atom) -> Row {
        match atom {
            Atom::Unary(_, x) => single(self.binding[x.index()]),
            Atom::Binary(_, x, y) => pair(self.binding[x.index()], self.binding[y.index()]),
        }
    }

    /// Runs the steps from `at` on. True means that the bound head needs no further witness.
    fn solve(&mut self, mut at: usize) -> bool {
        let (plan, stores) = (self.plan, self.stores);
        loop {
            if at == plan.head_bound_at {
                let head = self.row(plan.head);
                if self.found.last() == Some(&head)
                    || self
                        .head
                        .members()
                        .is_some_and(|known| known.contains(first(head)))
                {
                    return true;
                }
            }
            let holds = match plan.steps.get(at) {
                None => break,
                Some(Step::Extend(variable, sources)) => {
                    return self.extend(at, *variable, sources);
                }
                Some(Step::Scan(atom)) => {
                    let mut facts = stores[atom.predicate().index()].runs().flatten();
                    return facts.any(|row| {
                        self.bind(*atom, *row) && self.solve(at + 1) && at >= plan.head_bound_at
                    });
                }
                Some(Step::Check(atom)) => {
                    let row = self.row(*atom);
                    match stores[atom.predicate().index()].members() {
                        Some(members) => members.contains(first(row)),
                        None => self.cursors[at].contains(row),
                    }
                }
                Some(Step::Call(call)) => {
                    let inputs: SmallVec<[Value; 4]> = call
                        .inputs
                        .iter()
                        .map(|x| self.binding[x.index()])
                        .collect();
                    match call.output {
                        None => self.externals.test(call.function, &inputs),
                        Some(output) => {
                            let result = self.externals.compute(call.function, &inputs);
                            result
                                .map(|value| self.binding[output.index()] = value)
                                .is_some()
                        }
                    }
                }
            };
            if !holds {
                return false;
            }
            at += 1;
        }
        self.found.push(self.row(plan.head));
        if self.found.len() >= self.compact_at {
            self.head.keep_new(&mut self.found);
            self.compact_at = self.compact_at.max(2 * self.found.len());
        }
        true
    }

    fn extend(&mut self, at: usize, variable: Variable, sources: &[Source]) -> bool {
        let sets = &mut self.sets[at];
        let (mut proposer, mut least) = (0, usize::MAX);
        for (index, (source, set)) in sources.iter().zip(&mut *sets).enumerate() {
            set.aim(self.binding[source.key.index()], sources.len() - 1);
            // Testing a set of bits is so cheap that a longer set may as well propose.
            let cost = set.len * if set.is_marked { STEPS_A_SEARCH } else { 1 };
            if cost == 0 {
                return false;
            } else if cost < least {
                (proposer, least) = (index, cost);
            }
        }
        for run in 0..sets[proposer].rows.len() {
            for value in self.sets[at][proposer].rows[run]
                .iter()
                .map(|row| second(*row))
            {
                let mut sets = self.sets[at].iter_mut().enumerate();
                if sets.all(|(index, set)| index == proposer || set.has(value)) {
                    self.binding[variable.index()] = value;
                    if self.solve(at + 1) && at >= self.plan.head_bound_at {
                        return true;
                    }
                }
            }
        }
        false
    }
}
