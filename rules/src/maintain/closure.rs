//! Keeps transitive relations closed without joining them with themselves.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};

use super::Stop;
use super::state::{Fact, State};
use crate::plan::Order;
use crate::store::Closure;
use crate::{Predicate, Row, Value, first, pair, second};

impl State<'_> {
    /// The edge, and the pairs that a path through it links in a closed relation.
    pub fn through(&self, (predicate, edge): Fact) -> Result<Vec<Row>, Stop> {
        let (from, to) = (first(edge), second(edge));
        let closure = self.program.uses[predicate.index()].closure;
        let Some(closure) = closure.filter(|_| from != to) else {
            return Ok(vec![edge]);
        };
        let sources = self.around(predicate, Order::Reverse, from)?;
        let targets = self.around(predicate, Order::Forward, to)?;
        let mut pairs = self.product(predicate, &sources, &targets)?;
        if closure == Closure::SymmetricTransitive && sources != targets {
            pairs.extend(self.product(predicate, &targets, &sources)?);
            if Some(predicate) != self.program.same {
                pairs.extend([pair(from, from), pair(to, to)]);
            }
        }
        Ok(pairs)
    }

    fn product(
        &self,
        predicate: Predicate,
        sources: &[Value],
        targets: &[Value],
    ) -> Result<Vec<Row>, Stop> {
        self.spend(sources.len().saturating_mul(targets.len()))?;
        let is_reflexive = Some(predicate) != self.program.same;
        let pairs = sources
            .iter()
            .flat_map(|from| targets.iter().map(|to| pair(*from, *to)));
        Ok(pairs
            .filter(|pair| is_reflexive || first(*pair) != second(*pair))
            .collect())
    }

    /// Pairs that follow from what is left of closed relations, among them all that were removed.
    pub fn still_linked(&self, removed: &[Fact]) -> Result<Vec<Fact>, Stop> {
        let (mut done, mut found) = (HashSet::default(), Vec::new());
        let mut successors = HashMap::default();
        for &(predicate, edge) in removed {
            let Some(closure) = self.program.uses[predicate.index()].closure else {
                continue;
            };
            if !done.insert((predicate, first(edge))) {
                continue;
            }
            let reached = self.reach((predicate, first(edge)), closure, &mut successors)?;
            let pairs = if closure == Closure::SymmetricTransitive {
                done.extend(reached.iter().map(|value| (predicate, *value)));
                self.product(predicate, &reached, &reached)?
            } else {
                self.product(predicate, &[first(edge)], &reached)?
            };
            found.extend(pairs.into_iter().map(|pair| (predicate, pair)));
        }
        Ok(found)
    }

    /// The values at the end of a path of one or more edges.
    fn reach(
        &self,
        (predicate, start): (Predicate, Value),
        closure: Closure,
        successors: &mut HashMap<(Predicate, Value), Vec<Value>>,
    ) -> Result<Vec<Value>, Stop> {
        let (mut pending, mut reached, mut seen) = (vec![start], Vec::new(), HashSet::default());
        while let Some(from) = pending.pop() {
            if let Entry::Vacant(entry) = successors.entry((predicate, from)) {
                let mut next = self.neighbours(predicate, Order::Forward, from)?;
                if closure == Closure::SymmetricTransitive {
                    next.extend(self.neighbours(predicate, Order::Reverse, from)?);
                }
                entry.insert(next);
            }
            let next = &successors[&(predicate, from)];
            self.spend(1 + next.len() / 8)?;
            for &to in next.iter().filter(|to| seen.insert(**to)) {
                pending.push(to);
                reached.push(to);
            }
        }
        Ok(reached)
    }
}
