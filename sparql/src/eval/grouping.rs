//! `GROUP BY` and the aggregates. Keys and counts never leave their ids.

use std::cmp::Ordering;

use minerva_datatypes::xpath::{Operator, Sum};
use minerva_rdf::TermId;
use spargebra::algebra::AggregateFunction;

use super::rows::{RowList, RowSet};
use super::{Flow, Halt, Machine};
use crate::algebra::{Aggregate, Expr, Var};
use crate::expression::{Evaluator, Value, lexical_form};
use crate::plan::GroupingPlan;
use crate::terms::UNBOUND;

/// The state of one aggregate in one group.
enum Accumulator {
    Count(u64),
    /// The total, and the number of values.
    Sum(Sum, u64),
    Extreme(Option<(Value, TermId)>),
    Sample(TermId),
    Concat(Option<String>),
    Failed,
}

/// One aggregate in all groups.
struct Column<'c, 'a> {
    aggregate: &'c Aggregate,
    argument: Option<&'c Evaluator<'a>>,
    drops_repeats: bool,
    groups: Vec<Accumulator>,
    /// For `DISTINCT`, each group's number with each value, or whole solution, that it has had.
    seen: RowSet,
    probe: Vec<TermId>,
}

impl<'a> Machine<'a> {
    /// One row a group: its keys, then its aggregates.
    pub(super) fn group(&self, plan: &GroupingPlan<'a>, graph: TermId) -> Result<RowList, Halt> {
        let grouping = plan.grouping;
        let mut columns: Vec<Column<'_, 'a>> = (grouping.aggregates.iter().zip(&plan.arguments))
            .map(|(aggregate, (argument, drops_repeats))| Column {
                drops_repeats: *drops_repeats,
                aggregate,
                argument: argument.as_ref(),
                groups: Vec::new(),
                seen: RowSet::new(
                    1 + if argument.is_some() {
                        1
                    } else {
                        grouping.visible.len()
                    },
                ),
                probe: Vec::new(),
            })
            .collect();
        let (mut groups, mut key) = (RowSet::new(grouping.keys.len()), Vec::new());
        if grouping.keys.is_empty() {
            groups.insert(&[]);
            columns.iter_mut().for_each(Column::open);
        }
        self.solve(&plan.pipeline, graph, &mut |row| {
            key.clear();
            key.extend(grouping.keys.iter().map(|var| row[var.0]));
            let (group, is_new) = groups.insert(&key);
            if is_new {
                // A group's number serves as an id, beside the values that it has had.
                minerva_rdf::ids::checked(group, "groups");
                self.budget.hold(groups.len())?;
                columns.iter_mut().for_each(Column::open);
            }
            columns.iter_mut().try_for_each(|column| {
                column.add(self, group, row, &grouping.visible)?;
                self.budget.hold(column.seen.len())
            })
        })?;
        let mut rows = RowList::new(grouping.keys.len() + columns.len());
        for group in 0..groups.len() {
            self.budget.spend(columns.len())?;
            let results = columns
                .iter_mut()
                .map(|column| column.finish(self, group).unwrap_or(UNBOUND));
            rows.push(groups.rows.get(group).iter().copied().chain(results));
        }
        Ok(rows)
    }
}

impl<'a> Column<'_, 'a> {
    fn open(&mut self) {
        self.groups.push(match self.aggregate.function {
            AggregateFunction::Count => Accumulator::Count(0),
            AggregateFunction::Sum | AggregateFunction::Avg => Accumulator::Sum(Sum::default(), 0),
            AggregateFunction::Min | AggregateFunction::Max => Accumulator::Extreme(None),
            AggregateFunction::Sample => Accumulator::Sample(UNBOUND),
            AggregateFunction::GroupConcat { .. } => Accumulator::Concat(None),
            AggregateFunction::Custom(_) => Accumulator::Failed,
        });
    }

    #[inline]
    fn add(
        &mut self,
        machine: &Machine<'a>,
        group: usize,
        row: &mut [TermId],
        visible: &[Var],
    ) -> Flow {
        let (state, distinct) = (&mut self.groups[group], self.drops_repeats);
        let weight = if distinct { 1 } else { machine.weight.get() };
        if let (Accumulator::Sum(..), Some(argument), false) = (&*state, self.argument, distinct) {
            return state.sum(argument.value(machine, row), weight, machine);
        }
        if let (Accumulator::Extreme(best), Some(argument)) = (&mut *state, self.argument)
            && let Expr::Arithmetic(..) = argument.formula.expr
        {
            // Only a new best is made a term.
            match argument.value(machine, row) {
                Some(value) => improve(best, self.aggregate, value, |value| {
                    machine.intern(value.clone())
                }),
                None => *state = Accumulator::Failed,
            }
            return Ok(());
        }
        let term = self.argument.map(|argument| argument.id(machine, row));
        if distinct {
            self.probe.clear();
            self.probe.push(TermId(group as u32));
            match term {
                Some(term) => self.probe.push(term),
                None => self.probe.extend(visible.iter().map(|var| row[var.0])),
            }
            if !self.seen.insert(&self.probe).1 {
                return Ok(());
            }
        }
        match (&mut *state, term) {
            (Accumulator::Count(_), Some(UNBOUND)) => {}
            (Accumulator::Count(count), _) => {
                *count = machine.counted(count.checked_add(weight))?
            }
            (Accumulator::Sample(sample @ UNBOUND), Some(term)) => *sample = term,
            (Accumulator::Sample(_) | Accumulator::Failed, _) => {}
            (_, None | Some(UNBOUND)) => *state = Accumulator::Failed,
            (Accumulator::Sum(..), Some(term)) => {
                state.sum(machine.value(term), weight, machine)?
            }
            (Accumulator::Extreme(Some((_, best))), Some(term)) if *best == term => {}
            (Accumulator::Extreme(best), Some(term)) => {
                if let Some(value) = machine.value(term) {
                    improve(best, self.aggregate, value, |_| term);
                }
            }
            (Accumulator::Concat(all), Some(term)) => {
                let separator = match &self.aggregate.function {
                    AggregateFunction::GroupConcat {
                        separator: Some(separator),
                    } => separator,
                    _ => " ",
                };
                match (lexical_form(machine.terms.term(term)), all) {
                    (Some(text), Some(all)) => all.extend([separator, &text]),
                    (Some(text), all) => *all = Some(text),
                    (None, _) => *state = Accumulator::Failed,
                }
            }
        }
        Ok(())
    }

    fn finish(&mut self, machine: &Machine<'a>, group: usize) -> Option<TermId> {
        Some(
            machine.intern(
                match std::mem::replace(&mut self.groups[group], Accumulator::Failed) {
                    Accumulator::Count(count) => count.into(),
                    Accumulator::Sum(sum, count @ 1..)
                        if self.aggregate.function == AggregateFunction::Avg =>
                    {
                        Value::Atomic(
                            machine.budget.evaluated(
                                sum.total()?.calculate(Operator::Divide, &count.into()),
                            )??,
                        )
                    }
                    Accumulator::Sum(sum, _) => Value::Atomic(sum.total()?),
                    Accumulator::Concat(all) => all.unwrap_or_default().into(),
                    Accumulator::Extreme(best) => return best.map(|(_, term)| term),
                    Accumulator::Sample(term) => return Some(term),
                    Accumulator::Failed => return None,
                },
            ),
        )
    }
}

/// Takes a value if it is the least so far for `MIN`, or the greatest for `MAX`.
fn improve(
    best: &mut Option<(Value, TermId)>,
    aggregate: &Aggregate,
    value: Value,
    term: impl FnOnce(&Value) -> TermId,
) {
    let better = match aggregate.function {
        AggregateFunction::Min => Ordering::Less,
        _ => Ordering::Greater,
    };
    if best
        .as_ref()
        .is_none_or(|(best, _)| value.total_cmp(best) == better)
    {
        let term = term(&value);
        *best = Some((value, term));
    }
}

impl Accumulator {
    /// Adds a number to numbers, or a duration to durations, so many times.
    #[inline]
    fn sum(&mut self, value: Option<Value>, times: u64, machine: &Machine<'_>) -> Flow {
        match (&mut *self, value) {
            (Self::Sum(sum, count), Some(Value::Atomic(value))) => {
                *count = machine.counted(count.checked_add(times))?;
                sum.add(&value, times)
                    .map_err(|error| machine.budget.fail(error))?;
            }
            _ => *self = Self::Failed,
        }
        Ok(())
    }
}
