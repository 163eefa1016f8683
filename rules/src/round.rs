//! One round: choosing where each join starts, and running them all in parallel.

use foldhash::HashMap;
use rayon::prelude::*;

use crate::join::Directories;
use crate::marks::Marks;
use crate::neighbours::Directory;
use crate::plan::{Plan, Seeds, Step};
use crate::runs::PARALLEL_FROM;
use crate::store::Store;
use crate::walk::Walk;
use crate::{Atom, Externals, Join, Predicate, Row, Rule, first, join};

/// Building a reverse order costs about this many times as much as reading the relation.
const REVERSE_COST: usize = 4;

/// Looking a value up costs about this many times as much as reading a seed.
const LOOKUP_COST: usize = 8;

/// Fewer searches than this are not worth a directory.
const DIRECTORY_FROM: usize = 64;

/// What is known of a program and its facts before any round.
pub(crate) struct Planner {
    /// By predicate, how many joins of several atoms read it.
    joins: Vec<usize>,
    /// Most values are below this: all that are the subject of a given fact.
    values: usize,
}

impl Planner {
    pub fn new(rules: &[Rule], stores: &[Store]) -> Self {
        let mut joins = vec![0; stores.len()];
        for rule in rules {
            if let Rule::Join(join) = rule
                && join.body.len() > 1
            {
                (join.body.iter()).for_each(|atom| joins[atom.predicate().index()] += 1);
            }
        }
        let subjects = stores
            .iter()
            .filter_map(|store| store.runs().next()?.last());
        Self {
            joins,
            values: subjects.max().map_or(0, |last| first(*last) as usize + 1),
        }
    }

    /// The plans that find all that follows by a join from facts of which one is among the seeds.
    pub fn plans<'r>(&self, join: &'r Join, seeds: Seeds, stores: &[Store]) -> Vec<Plan<'r>> {
        let store = |at: usize| &stores[join.body[at].predicate().index()];
        let best = Walk::seed(join).unwrap_or_else(|| self.best_seed(join, stores));
        // Thousands of classes may be defined by one property. If each read all its recent facts,
        // that would cost more than each looking up its own few among all of them.
        let is_crowded = |at: usize| {
            let recent = store(at).recent.len();
            let joins = self.joins[join.body[at].predicate().index()];
            store(best).len() * LOOKUP_COST < recent
                && store(at).len() * LOOKUP_COST < joins * recent
        };
        if seeds == Seeds::All || (0..join.body.len()).any(is_crowded) {
            return vec![Plan::new(join, best, Seeds::All)];
        }
        (0..join.body.len())
            .filter(|at| !store(*at).recent.is_empty())
            .map(|at| Plan::new(join, at, seeds))
            .collect()
    }

    /// The atom to start from when all facts count as new: a small relation, or else one that spares
    /// building a reverse order. The joins that can use such an order share its cost.
    fn best_seed(&self, join: &Join, stores: &[Store]) -> usize {
        let cost = |seed: &Atom| {
            let reversing = |atom: &Atom| match *atom {
                Atom::Binary(predicate, x, _) if !seed.variables().contains(&x) => {
                    let (store, joins) =
                        (&stores[predicate.index()], self.joins[predicate.index()]);
                    usize::from(!store.has_reverse()) * REVERSE_COST * store.len() / joins.max(1)
                }
                _ => 0,
            };
            stores[seed.predicate().index()].len() + join.body.iter().map(reversing).sum::<usize>()
        };
        (0..join.body.len())
            .min_by_key(|at| cost(&join.body[*at]))
            .unwrap_or(0)
    }

    /// Runs plans whose indexes are built. Gives sorted batches of facts that the stores lack.
    pub fn run(
        &self,
        plans: &[Plan],
        stores: &[Store],
        externals: &dyn Externals,
    ) -> Vec<(Predicate, Vec<Row>)> {
        let slices = |plan: &Plan| stores[plan.seed.predicate().index()].seeds(plan.seeds);
        let mut projected = HashMap::<Predicate, usize>::default();
        for plan in plans.iter().filter(|plan| plan.steps.is_empty()) {
            if let Atom::Unary(head, _) = plan.head {
                *projected.entry(head).or_default() +=
                    slices(plan).into_iter().map(<[_]>::len).sum::<usize>();
            }
        }
        let marks: HashMap<Predicate, Marks> = (projected.into_iter())
            .filter_map(|(head, seeds)| Some((head, Marks::for_round(self.values, seeds)?)))
            .collect();
        let directories = directories(plans, stores);
        let run = |plan: &Plan, slice| {
            let head = plan.head.predicate();
            let rows = match Walk::of(plan) {
                Some(walk) => walk.run(slice, stores),
                None => join::run(
                    plan,
                    slice,
                    stores,
                    externals,
                    marks.get(&head),
                    &directories,
                ),
            };
            (head, rows)
        };

        let (mut tasks, mut batches) = (Vec::new(), Vec::new());
        for plan in plans {
            let least = match plan.steps.len() {
                0 => 8 * PARALLEL_FROM,
                _ => PARALLEL_FROM / 4,
            };
            for slice in slices(plan) {
                if plan.computes() {
                    batches.push(run(plan, slice));
                } else {
                    let chunks = slice.chunks(least.max(slice.len() / 64));
                    tasks.extend(chunks.map(|chunk| (plan, chunk)));
                }
            }
        }
        batches.par_extend(tasks.into_par_iter().map(|(plan, slice)| run(plan, slice)));
        batches.par_extend(Vec::from_iter(marks).into_par_iter().map(|(head, marks)| {
            let mut rows = marks.into_sorted();
            stores[head.index()].drop_known(&mut rows);
            rows.shrink_to_fit();
            (head, rows)
        }));
        batches
    }
}

/// A directory for each relation that a round will search often enough. The first variable of a
/// seed ascends, so a cursor finds its keys for nothing.
fn directories<'s>(plans: &[Plan], stores: &'s [Store]) -> Directories<'s> {
    let mut searches = HashMap::<_, usize>::default();
    for plan in plans.iter().filter(|plan| Walk::of(plan).is_none()) {
        // What follows a check or another leapjoin may be reached by far fewer.
        if let Some(Step::Extend(_, sources)) = plan.steps.first() {
            let seeds = stores[plan.seed.predicate().index()].seeds(plan.seeds);
            for source in (sources.iter()).filter(|one| one.key != plan.seed.variables()[0]) {
                *searches
                    .entry((source.predicate, source.order))
                    .or_default() += seeds.iter().map(|run| run.len()).sum::<usize>();
            }
        }
    }
    searches.retain(|_, count| *count >= DIRECTORY_FROM);
    let build = |(key @ (predicate, order), count): ((Predicate, _), _)| {
        Some((
            key,
            Directory::new(stores[predicate.index()].runs_in(order), count)?,
        ))
    };
    Vec::from_iter(searches)
        .into_par_iter()
        .filter_map(build)
        .collect()
}
