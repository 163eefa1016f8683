//! The steps that sum up the solutions of other steps: counting them, and dropping repeats.

use foldhash::HashMap;
use minerva_rdf::TermId;

use super::rows::{RowSet, TermSet};
use super::{Flow, Halt, Machine, Sink};
use crate::QueryError;
use crate::algebra::{ACTIVE_GRAPH, Node, Var};
use crate::plan::{CountStep, DistinctStep, LeapStep, Operator, Step};
use crate::terms::UNBOUND;

/// A count is remembered if it took at least this much work.
const WORTH_KEEPING: u64 = 16;

/// The counts so far, by graph and by the value of the one variable that they depend on.
pub(crate) type CountState = HashMap<[TermId; 2], u64>;

/// What a [`DistinctStep`] has passed on since it was entered.
#[derive(Default)]
pub(crate) struct DistinctState {
    /// For one variable.
    terms: TermSet,
    /// For any other number.
    rows: Option<RowSet>,
    probe: Vec<TermId>,
}

impl<'a> Machine<'a> {
    /// Passes the row on once, with its weight multiplied by the number of solutions.
    pub(super) fn count(&self, step: &CountStep<'a>, row: &mut [TermId], next: Sink<'_>) -> Flow {
        let key = step.key.map(|var| [row[ACTIVE_GRAPH.0], row[var.0]]);
        let known = key.and_then(|key| step.state.borrow().get(&key).copied());
        let (before, spent) = (self.weight.replace(1), self.budget.spent());
        let count = known.map_or_else(|| self.solutions(step, row), Ok)?;
        if let Some(key) = key.filter(|_| self.budget.spent() - spent >= WORTH_KEEPING) {
            step.state.borrow_mut().insert(key, count);
        }
        self.weight.set(self.counted(before.checked_mul(count))?);
        let flow = if count == 0 { Ok(()) } else { next(row) };
        self.weight.set(before);
        flow
    }

    /// The result of arithmetic on counts, unless it overflowed.
    #[inline]
    pub(super) fn counted(&self, count: Option<u64>) -> Result<u64, Halt> {
        count.ok_or_else(|| self.budget.fail(QueryError::TooManySolutions))
    }

    fn solutions(&self, step: &CountStep<'a>, row: &mut [TermId]) -> Result<u64, Halt> {
        if step.stops_at_one {
            return self
                .exists(&step.steps, row)
                .map(u64::from)
                .ok_or(Halt::Failed);
        }
        let mut total = 0_u64;
        let (first, rest) = step.steps.split_at(1);
        match (&first[0].operator, rest) {
            (Operator::Leap(leap), []) => total = self.count_candidates(leap, row)?,
            // The last two levels of a chain are a sum of sizes.
            (Operator::Leap(outer), [last]) if let Some(inner) = counted_leap(last) => {
                self.candidates(outer, row, |row, terms| {
                    for &term in terms {
                        row[outer.var.0] = term;
                        total += self.count_candidates(inner, row)?;
                    }
                    Ok(())
                })?;
            }
            (Operator::Scan(nodes), [])
                if are_free(nodes, row)
                    && let Some(all) = self.graphs.active(row[ACTIVE_GRAPH.0]).exact_size() =>
            {
                total = all
            }
            (Operator::Distinct(distinct), []) => self.distinct(distinct, row, |_| {
                total += 1;
                Ok(())
            })?,
            _ => self.run(&step.steps, row, &mut |_| {
                total = self.counted(total.checked_add(self.weight.get()))?;
                Ok(())
            })?,
        }
        Ok(total)
    }

    /// Passes on the first solution for each combination of values of the step's variables.
    pub(super) fn distinct(
        &self,
        step: &DistinctStep<'a>,
        row: &mut [TermId],
        mut next: impl FnMut(&mut [TermId]) -> Flow,
    ) -> Flow {
        match (&step.vars[..], step.steps.split_last()) {
            // Most candidates are repeats, so they are struck out before they become rows.
            (&[var], Some((last, first)))
                if let Operator::Leap(leap) = &last.operator
                    && leap.var == var =>
            {
                let seen = &mut step.state.borrow_mut().terms;
                seen.clear();
                self.run(first, row, &mut |row| {
                    self.candidates(leap, row, |row, terms| {
                        for &term in terms {
                            if seen.insert(term) {
                                row[var.0] = term;
                                next(row)?;
                            }
                        }
                        self.budget.hold(seen.len())
                    })
                })
            }
            _ => self.without_repeats(step, &mut next, |sink| self.run(&step.steps, row, sink)),
        }
    }

    /// As [`distinct`](Self::distinct), for the solutions that `produce` finds in its own way.
    pub(super) fn without_repeats(
        &self,
        step: &DistinctStep<'a>,
        next: Sink<'_>,
        produce: impl FnOnce(Sink<'_>) -> Flow,
    ) -> Flow {
        let DistinctState { terms, rows, probe } = &mut *step.state.borrow_mut();
        let rows = rows.get_or_insert_with(|| RowSet::new(step.vars.len()));
        terms.clear();
        rows.clear();
        produce(&mut |row| {
            let is_new = if let [var] = step.vars[..] {
                terms.insert(row[var.0])
            } else {
                probe.clear();
                probe.extend(step.vars.iter().map(|var| row[var.0]));
                rows.insert(probe).1
            };
            self.budget.hold(terms.len() + rows.len())?;
            if is_new { next(row) } else { Ok(()) }
        })
    }
}

/// The leapjoin of a step that does nothing but count its values.
fn counted_leap<'s, 'a>(step: &'s Step<'a>) -> Option<&'s LeapStep<'a>> {
    if let Operator::Count(count) = &step.operator
        && let ([only], false) = (&count.steps[..], count.stops_at_one)
        && let Operator::Leap(leap) = &only.operator
    {
        return Some(leap);
    }
    None
}

/// Whether a pattern is three different variables without values, and so matches every triple.
fn are_free(nodes: &[Node; 3], row: &[TermId]) -> bool {
    let is_free = |var: Option<Var>| var.is_some_and(|var| row[var.0] == UNBOUND);
    let [s, p, o] = nodes.map(Node::var);
    [s, p, o].into_iter().all(is_free) && s != p && p != o && s != o
}
