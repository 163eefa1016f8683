//! One level of a leapjoin: the smallest set proposes values, and the others strike them out.

use minerva_rdf::TermId;

use super::{Flow, Machine, Sink};
use crate::algebra::{ACTIVE_GRAPH, Var};
use crate::plan::{Leaper, Step};
use crate::terms::UNBOUND;
use crate::view::Relation;

/// How many proposals are checked before any goes on, which bounds the waste under a `LIMIT`.
const BATCH: usize = 512;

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
}

impl Set<'_> {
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
                let key = Some(self.resolve(*node, row));
                if set.key != key {
                    (set.key, set.size) = (key, None);
                }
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
        match sets[proposer].key {
            Some(key) => sets[proposer].relation.values(key, proposals),
            None => sets[proposer].relation.keys(proposals),
        }
        let flow = proposals.chunks_mut(BATCH).try_for_each(|mut batch| {
            self.budget.spend(batch.len())?;
            for (_, set) in sets.iter().enumerate().filter(|(at, _)| *at != proposer) {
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
