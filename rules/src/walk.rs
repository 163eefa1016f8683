//! Rules that carry a relation along another one, as far as that goes.
//!
//! ```text
//! q(x, y)    p(y, z)          p(z, y)    q(y, x)
//! ──────────────────          ──────────────────
//!       q(x, z)                     q(z, x)
//! ```
//!
//! As a join, such a rule takes a round for each step of a path, and cubic time if `p` is transitive.
//! A walk goes to the end of every path at once.

use foldhash::HashSet;

use crate::plan::Order;
use crate::plan::{Plan, Seeds, Source, Step};
use crate::store::Store;
use crate::{Atom, Join, Predicate, Row, Value, first, pair, second};
use minerva_rows::Cursor;

/// A plan that starts from `q`.
pub(crate) struct Walk {
    carried: Predicate,
    along: Source,
    /// Whether `x` is the second column of `q`.
    swapped: bool,
}

impl Walk {
    /// The atom from which a join is a walk, if there is one.
    pub fn seed(join: &Join) -> Option<usize> {
        let is_walk = |at: &usize| {
            matches!(join.body[*at], Atom::Binary(read, ..) if read == join.head.predicate())
                && Self::of(&Plan::new(join, *at, Seeds::All)).is_some()
        };
        (0..join.body.len()).find(is_walk)
    }

    pub fn of(plan: &Plan) -> Option<Self> {
        let (Atom::Binary(carried, a, b), Atom::Binary(head, c, d)) = (plan.seed, plan.head) else {
            return None;
        };
        let [Step::Extend(z, sources)] = &plan.steps[..] else {
            return None;
        };
        let [along] = sources[..] else { return None };
        let swapped = along.key == a;
        let moved = if swapped { (*z, b) } else { (a, *z) };
        let is_walk = carried == head && carried != along.predicate && a != b && (c, d) == moved;
        is_walk.then_some(Self {
            carried,
            along,
            swapped,
        })
    }

    /// The new facts that follow from `seeds`, sorted.
    pub fn run(&self, seeds: &[Row], stores: &[Store]) -> Vec<Row> {
        let turn = |row: Row| row.rotate_left(if self.swapped { 32 } else { 0 });
        let mut seeds: Vec<Row> = seeds.iter().copied().map(turn).collect();
        seeds.sort_unstable();
        let (carried, along) = (
            &stores[self.carried.index()],
            &stores[self.along.predicate.index()],
        );
        let (mut known, mut steps) = (
            carried.cursor(Order::Forward),
            along.cursor(self.along.order),
        );
        let (mut found, mut reached, mut open) = (Vec::new(), HashSet::default(), Vec::new());
        for group in seeds.chunk_by(|a, b| first(*a) == first(*b)) {
            let x = first(group[0]);
            open.extend(group.iter().map(|seed| second(*seed)));
            // In a closed relation, what a value reaches has no further steps. It also has fewer,
            // so those with the most go first.
            if along.is_closed() && open.len() > 1 {
                open.sort_by_cached_key(|y| degree(&mut steps, *y));
            }
            while let Some(y) = open.pop() {
                if along.is_closed() && reached.contains(&y) {
                    continue;
                }
                for z in steps
                    .matches(y)
                    .into_iter()
                    .flatten()
                    .map(|step| second(*step))
                {
                    // A known fact is, or has been, a seed itself.
                    if reached.insert(z) && !known.contains(turn(pair(x, z))) {
                        found.push(turn(pair(x, z)));
                        open.extend((!along.is_closed()).then_some(z));
                    }
                }
            }
            // Clearing takes as long as the set was ever large.
            let size = reached.len();
            reached.clear();
            reached.shrink_to(4 * size);
        }
        found.sort_unstable();
        found
    }
}

fn degree(steps: &mut Cursor, value: Value) -> usize {
    steps.matches(value).iter().map(|run| run.len()).sum()
}
