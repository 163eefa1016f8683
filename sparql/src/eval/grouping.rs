//! `GROUP BY` and the aggregates. Keys and counts never leave their ids.

use minerva_rdf::TermId;
use spargebra::algebra::AggregateFunction;

use super::rows::{RowList, RowSet};
use super::{Halt, Machine};
use crate::algebra::{Aggregate, Arithmetic, Expr, Var};
use crate::expression::{Evaluator, Memo, Rank, Value, calculate, lexical_form};
use crate::plan::GroupingPlan;
use crate::terms::UNBOUND;

/// The state of one aggregate in one group.
enum Accumulator {
    Count(i64),
    /// The total, unless nothing has been added, and the number of values.
    Sum(Option<Value>, i64),
    Extreme(Option<(Rank, TermId)>),
    Sample(TermId),
    Concat(Option<String>),
    Failed,
}

/// One aggregate in all groups.
struct Column<'c, 'a> {
    aggregate: &'c Aggregate,
    argument: Option<&'c Evaluator<'a>>,
    groups: Vec<Accumulator>,
    /// For `DISTINCT`, each group's number with each value, or whole solution, that it has had.
    seen: RowSet,
    probe: Vec<TermId>,
    ranks: Memo<Option<Rank>>,
}

impl<'a> Machine<'a> {
    /// One row a group: its keys, then its aggregates.
    pub(super) fn group(&self, plan: &GroupingPlan<'a>, graph: TermId) -> Result<RowList, Halt> {
        let grouping = plan.grouping;
        let mut columns: Vec<Column<'_, 'a>> = (grouping.aggregates.iter().zip(&plan.arguments))
            .map(|(aggregate, argument)| Column {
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
                ranks: Memo::new(),
            })
            .collect();
        let (mut groups, mut key) = (RowSet::new(grouping.keys.len()), Vec::new());
        if grouping.keys.is_empty() {
            groups.insert(&[]);
            columns.iter_mut().for_each(Column::open);
        }
        self.run(&plan.steps, &mut self.empty_row(graph), &mut |row| {
            key.clear();
            key.extend(grouping.keys.iter().map(|var| row[var.0]));
            let (group, is_new) = groups.insert(&key);
            if is_new {
                self.budget.hold(groups.len())?;
                columns.iter_mut().for_each(Column::open);
            }
            columns.iter_mut().try_for_each(|column| {
                column.add(self, group, row, &grouping.visible);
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
            AggregateFunction::Sum | AggregateFunction::Avg => Accumulator::Sum(None, 0),
            AggregateFunction::Min | AggregateFunction::Max => Accumulator::Extreme(None),
            AggregateFunction::Sample => Accumulator::Sample(UNBOUND),
            AggregateFunction::GroupConcat { .. } => Accumulator::Concat(None),
            AggregateFunction::Custom(_) => Accumulator::Failed,
        });
    }

    #[inline]
    fn add(&mut self, machine: &Machine<'a>, group: usize, row: &mut [TermId], visible: &[Var]) {
        let (state, distinct) = (&mut self.groups[group], self.aggregate.distinct);
        if let (Accumulator::Sum(..), Some(argument), false) = (&*state, self.argument, distinct) {
            return state.sum(argument.value(machine, row));
        }
        if let (Accumulator::Extreme(best), Some(argument)) = (&mut *state, self.argument)
            && let Expr::Arithmetic(..) = argument.formula.expr
        {
            // Only a new best is made a term.
            match argument.value(machine, row) {
                Some(value) => improve(best, self.aggregate, Rank::of(value.clone()), || {
                    machine.intern(value)
                }),
                None => *state = Accumulator::Failed,
            }
            return;
        }
        let term = self.argument.map(|argument| argument.id(machine, row));
        if distinct {
            self.probe.clear();
            self.probe
                .push(TermId(minerva_rdf::ids::checked(group, "groups")));
            match term {
                Some(term) => self.probe.push(term),
                None => self.probe.extend(visible.iter().map(|var| row[var.0])),
            }
            if !self.seen.insert(&self.probe).1 {
                return;
            }
        }
        match (&mut *state, term) {
            (Accumulator::Count(count), _) => *count += i64::from(term != Some(UNBOUND)),
            (Accumulator::Sample(sample @ UNBOUND), Some(term)) => *sample = term,
            (Accumulator::Sample(_) | Accumulator::Failed, _) => {}
            (_, None | Some(UNBOUND)) => *state = Accumulator::Failed,
            (Accumulator::Sum(..), Some(term)) => state.sum(machine.value(term)),
            (Accumulator::Extreme(Some((_, best))), Some(term)) if *best == term => {}
            (Accumulator::Extreme(best), Some(term)) => {
                let Some(rank) = self.ranks.get(term, || machine.value(term).map(Rank::of)) else {
                    return;
                };
                improve(best, self.aggregate, rank, || term);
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
    }

    fn finish(&mut self, machine: &Machine<'a>, group: usize) -> Option<TermId> {
        let integer = |number: i64| Value::IntegerLiteral(number.into());
        Some(machine.intern(
            match std::mem::replace(&mut self.groups[group], Accumulator::Failed) {
                Accumulator::Count(count) => integer(count),
                Accumulator::Sum(None, _) => integer(0),
                Accumulator::Sum(Some(total), count)
                    if self.aggregate.function == AggregateFunction::Avg =>
                {
                    calculate(Arithmetic::Divide, &total, &integer(count))?
                }
                Accumulator::Sum(Some(total), _) => total,
                Accumulator::Concat(all) => Value::StringLiteral(all.unwrap_or_default()),
                Accumulator::Extreme(best) => return best.map(|(_, term)| term),
                Accumulator::Sample(term) => return Some(term),
                Accumulator::Failed => return None,
            },
        ))
    }
}

/// Takes a value if it is the least so far for `MIN`, or the greatest for `MAX`.
fn improve(
    best: &mut Option<(Rank, TermId)>,
    aggregate: &Aggregate,
    rank: Rank,
    term: impl FnOnce() -> TermId,
) {
    let is_min = aggregate.function == AggregateFunction::Min;
    if best
        .as_ref()
        .is_none_or(|(best, _)| if is_min { rank < *best } else { rank > *best })
    {
        *best = Some((rank, term()));
    }
}

impl Accumulator {
    /// Adds a number, or a duration to durations.
    #[inline]
    fn sum(&mut self, value: Option<Value>) {
        let Self::Sum(total, count) = self else {
            return;
        };
        let sum = value.and_then(|value| match (&*total, value) {
            (Some(total), value) => calculate(Arithmetic::Add, total, &value),
            (None, first @ Value::DayTimeDurationLiteral(_)) => Some(first),
            (None, first) => calculate(Arithmetic::Add, &Value::IntegerLiteral(0.into()), &first),
        });
        match sum {
            Some(sum) => (*total, *count) = (Some(sum), *count + 1),
            None => *self = Self::Failed,
        }
    }
}
