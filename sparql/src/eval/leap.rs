//! One level of a leapjoin: the smallest set proposes values, and the others strike them out.

use minerva_rdf::TermId;

use super::rows::TermSet;
use super::{Flow, Halt, Machine, Sink};
use crate::algebra::{ACTIVE_GRAPH, Node};
use crate::plan::{LeapStep, Leaper, Step};
use crate::terms::UNBOUND;
use crate::view::Relation;

/// How many proposals are checked before any goes on, which bounds the waste under a `LIMIT`.
const BATCH: usize = 512;

/// A search costs about as much as setting or testing this many bits.
const SEARCH_COST: usize = 8;

#[derive(Default)]
pub(crate) struct LeapState<'a> {
    /// The graph that `sets` read.
    graph: Option<TermId>,
    sets: Vec<Set<'a>>,
    proposals: Vec<TermId>,
}

/// The values of `key` in a relation, or its keys if there is none.
struct Set<'a> {
    relation: Relation<'a>,
    /// Where the key comes from.
    node: Option<Node>,
    key: Option<TermId>,
    /// Remembered for as long as the key stays the same.
    size: Option<usize>,
    /// How many searches bits would have spared since the key changed, and in all.
    searches: usize,
    all_searches: usize,
    /// The members, once searching has cost as much as listing them. Empty until then.
    bits: TermSet,
}

impl Set<'_> {
    #[inline]
    fn aim(&mut self, key: TermId) {
        if self.key != Some(key) {
            (self.key, self.size, self.searches) = (Some(key), None, 0);
            self.bits.clear();
        }
    }

    #[inline]
    fn list(&self, members: &mut Vec<TermId>) {
        match self.key {
            Some(key) => self.relation.values(key, members),
            None => self.relation.keys(members),
        }
    }

    /// Counts searches, in a dictionary of this many terms, and makes the bits once they pay.
    #[inline]
    fn charge(&mut self, searches: usize, terms: usize) {
        self.searches += searches;
        self.all_searches += searches;
        if self.bits.len() == 0
            && self.all_searches * SEARCH_COST > terms / 64 + BATCH
            && self.searches * SEARCH_COST > self.size() + BATCH / 4
        {
            let mut bits = std::mem::take(&mut self.bits);
            bits.fill(|members| self.list(members));
            self.bits = bits;
        }
    }

    #[inline]
    fn size(&mut self) -> usize {
        *self.size.get_or_insert_with(|| match self.key {
            Some(key) => self.relation.count(key),
            None => self.relation.size(),
        })
    }

    #[inline]
    fn contains(&self, term: TermId) -> bool {
        match self.key {
            _ if self.bits.len() > 0 => self.bits.contains(term),
            Some(key) => self.relation.contains(key, term),
            None => self.relation.has_key(term),
        }
    }

    /// Moves its members to the front of the batch, and returns that part.
    #[inline]
    fn sift<'b>(&self, batch: &'b mut [TermId]) -> &'b mut [TermId] {
        #[inline(always)]
        fn retain(batch: &mut [TermId], keep: impl Fn(TermId) -> bool) -> &mut [TermId] {
            let mut kept = 0;
            for at in 0..batch.len() {
                let term = batch[at];
                batch[kept] = term;
                kept += usize::from(keep(term));
            }
            &mut batch[..kept]
        }
        if self.bits.len() > 0 {
            retain(batch, |term| self.bits.contains(term))
        } else {
            retain(batch, |term| self.contains(term))
        }
    }
}

impl<'a> Machine<'a> {
    pub(super) fn leap(
        &self,
        step: &LeapStep<'a>,
        rest: &[Step<'a>],
        row: &mut [TermId],
        sink: Sink<'_>,
    ) -> Flow {
        self.candidates(step, row, |row, terms| {
            terms.iter().try_for_each(|&term| {
                row[step.var.0] = term;
                self.run(rest, row, sink)
            })
        })
    }

    /// The number of values that the variable can take. One set alone is not even listed.
    #[inline]
    pub(super) fn count_candidates(
        &self,
        step: &LeapStep<'a>,
        row: &mut [TermId],
    ) -> Result<u64, Halt> {
        if row[step.var.0] == UNBOUND
            && let [Leaper::Members(_) | Leaper::Values(..)] = step.leapers[..]
            && let [set] = &mut self.aim(step, &mut step.state.borrow_mut(), row).sets[..]
            && set.relation.is_exact()
        {
            return Ok(set.size() as u64);
        }
        let mut count = 0;
        self.candidates(step, row, |_, terms| {
            count += terms.len() as u64;
            Ok(())
        })?;
        Ok(count)
    }

    /// Gives `visit` the values that the variable can take, in batches. It may write them into the row.
    #[inline]
    pub(super) fn candidates(
        &self,
        step: &LeapStep<'a>,
        row: &mut [TermId],
        mut visit: impl FnMut(&mut [TermId], &[TermId]) -> Flow,
    ) -> Flow {
        let state = &mut *step.state.borrow_mut();
        let LeapState {
            sets, proposals, ..
        } = self.aim(step, state, row);
        let given = row[step.var.0];
        if given != UNBOUND {
            let matches = sets.iter().all(|set| set.contains(given));
            return if matches {
                visit(row, &[given])
            } else {
                Ok(())
            };
        }
        if let [only] = &sets[..] {
            only.list(proposals);
            let flow = proposals.chunks(BATCH).try_for_each(|batch| {
                self.budget.spend(batch.len())?;
                visit(row, batch)
            });
            row[step.var.0] = UNBOUND;
            return flow;
        }
        let (proposer, terms) = (cheapest(sets), self.terms.dictionary.len());
        let set = &mut sets[proposer];
        set.list(proposals);
        // A set that proposes again and again would rather be tested.
        if set.searches > 0 {
            set.charge(proposals.len(), terms);
        }
        set.searches += 1;
        // Who proposes depends on what came before, and must not change the order of the rows.
        if !set.relation.is_ascending() {
            proposals.sort();
        }
        let flow = proposals.chunks_mut(BATCH).try_for_each(|mut batch| {
            self.budget.spend(batch.len())?;
            for (_, set) in sets
                .iter_mut()
                .enumerate()
                .filter(|(at, _)| *at != proposer)
            {
                set.charge(batch.len(), terms);
                batch = set.sift(batch);
                if batch.is_empty() {
                    return Ok(());
                }
            }
            visit(row, batch)
        });
        row[step.var.0] = UNBOUND;
        flow
    }

    /// Points the sets at the row's graph and keys.
    #[inline(always)]
    fn aim<'s>(
        &self,
        step: &LeapStep<'a>,
        state: &'s mut LeapState<'a>,
        row: &[TermId],
    ) -> &'s mut LeapState<'a> {
        let graph = row[ACTIVE_GRAPH.0];
        if state.graph.replace(graph) != Some(graph) {
            state.sets = self.open(&step.leapers, graph);
        }
        for set in &mut state.sets {
            if let Some(node) = set.node {
                set.aim(self.resolve(node, row));
            }
        }
        state
    }

    #[cold]
    fn open(&self, leapers: &[Leaper], graph: TermId) -> Vec<Set<'a>> {
        let index = self.graphs.active(graph);
        let relation = |leaper: &Leaper| match *leaper {
            Leaper::Members(class) => index.class(class),
            Leaper::Keys(property, order) | Leaper::Values(property, order, _) => {
                index.property(property, order)
            }
        };
        leapers
            .iter()
            .map(|leaper| Set {
                relation: relation(leaper),
                node: leaper.key(),
                key: None,
                size: None,
                searches: 0,
                all_searches: 0,
                bits: TermSet::default(),
            })
            .collect()
    }
}

/// The set that should propose: the smallest, but one that has bits is better used for testing.
/// The planner puts first the set that it expects to be smallest, and a tiny one ends the search.
#[inline]
fn cheapest(sets: &mut [Set<'_>]) -> usize {
    let mut best = (usize::MAX, 0);
    for (at, set) in sets.iter_mut().enumerate() {
        let handicap = if set.bits.len() > 0 { SEARCH_COST } else { 1 };
        best = best.min((set.size() * handicap, at));
        if best.0 <= 2 {
            break;
        }
    }
    best.1
}
