//! One level of a leapjoin: the smallest set proposes values, and the others strike them out.

use minerva_rdf::TermId;

use super::{Flow, Machine, Sink};
use crate::algebra::{ACTIVE_GRAPH, Var};
use crate::plan::{Leaper, Step};
use crate::terms::UNBOUND;
use crate::view::Relation;

/// How many proposals are checked before any goes on, which bounds the waste under a `LIMIT`.
const BATCH: usize = 512;

/// A search costs about as much as setting this many bits.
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
    key: Option<TermId>,
    /// Remembered for as long as the key stays the same.
    size: Option<usize>,
    /// How many terms have been looked for since the key changed.
    searches: usize,
    /// The members as bits by id, once searching has cost as much as making them. Empty until then.
    bits: Vec<u64>,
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

    /// Prepares for more searches, in a dictionary of this many terms.
    #[inline]
    fn expect(&mut self, searches: usize, terms: usize) {
        self.searches += searches;
        let paid = self.searches * SEARCH_COST;
        if self.bits.is_empty() && paid > terms / 64 + BATCH && paid > self.size() {
            let mut members = Vec::new();
            self.list(&mut members);
            self.bits.resize(terms / 64 + 1, 0);
            members
                .iter()
                .for_each(|term| self.bits[term.index() / 64] |= 1 << (term.0 % 64));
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
        if !self.bits.is_empty() {
            return self
                .bits
                .get(term.index() / 64)
                .is_some_and(|word| word >> (term.0 % 64) & 1 == 1);
        }
        match self.key {
            Some(key) => self.relation.contains(key, term),
            None => self.relation.has_key(term),
        }
    }
}

impl<'a> Machine<'a> {
    pub(super) fn leap(
        &self,
        var: Var,
        leapers: &[Leaper],
        state: &mut LeapState<'a>,
        rest: &[Step<'a>],
        row: &mut [TermId],
        sink: Sink<'_>,
    ) -> Flow {
        let LeapState {
            graph,
            sets,
            proposals,
        } = state;
        if graph.replace(row[ACTIVE_GRAPH.0]) != Some(row[ACTIVE_GRAPH.0]) {
            *sets = self.open(leapers, row[ACTIVE_GRAPH.0]);
        }
        for (set, leaper) in sets.iter_mut().zip(leapers) {
            if let Leaper::Values(_, _, node) = leaper {
                set.aim(self.resolve(*node, row));
            }
        }
        if row[var.0] != UNBOUND {
            let matches = sets.iter().all(|set| set.contains(row[var.0]));
            return if matches {
                self.run(rest, row, sink)
            } else {
                Ok(())
            };
        }
        let proposer = smallest(sets);
        sets[proposer].list(proposals);
        let flow = proposals.chunks_mut(BATCH).try_for_each(|mut batch| {
            self.budget.spend(batch.len())?;
            for (_, set) in sets
                .iter_mut()
                .enumerate()
                .filter(|(at, _)| *at != proposer)
            {
                set.expect(batch.len(), self.terms.dictionary.len());
                let mut kept = 0;
                for at in 0..batch.len() {
                    batch[kept] = batch[at];
                    kept += usize::from(set.contains(batch[at]));
                }
                batch = &mut batch[..kept];
            }
            batch.iter().try_for_each(|&term| {
                row[var.0] = term;
                self.run(rest, row, sink)
            })
        });
        row[var.0] = UNBOUND;
        flow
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
                key: None,
                size: None,
                searches: 0,
                bits: Vec::new(),
            })
            .collect()
    }
}

/// The planner puts first the set that it expects to be smallest, and a tiny one ends the search.
#[inline]
fn smallest(sets: &mut [Set<'_>]) -> usize {
    if sets.len() == 1 {
        return 0;
    }
    let mut best = (usize::MAX, 0);
    for (at, set) in sets.iter_mut().enumerate() {
        best = best.min((set.size(), at));
        if best.0 <= 2 {
            break;
        }
    }
    best.1
}
