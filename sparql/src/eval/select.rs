//! The solution modifiers: order, projection, `DISTINCT`, `OFFSET` and `LIMIT`.

use std::cmp::Ordering;

use minerva_rdf::TermId;

use super::budget::Ticker;
use super::rows::{RowList, RowSet};
use super::{Flow, Halt, Machine};
use crate::expression::Value;
use crate::plan::SelectPlan;

type Emit<'e> = &'e mut dyn FnMut(&[TermId]) -> Flow;

/// Under a `LIMIT`, the rows that gather beyond twice the limit before the worst are dropped.
const SLACK: usize = 1 << 16;

impl<'a> Machine<'a> {
    /// Gives `emit` the columns of each row of the answer. It may stop with [`Halt::Enough`].
    pub fn select(&self, plan: &SelectPlan<'a>, graph: TermId, emit: Emit<'_>) -> Flow {
        let select = plan.select;
        let (mut skipped, mut wanted) = (0, select.limit.unwrap_or(usize::MAX));
        let mut seen = RowSet::new(select.columns.len());
        let mut pass = |columns: &[TermId]| {
            if plan.drops_repeats {
                if !seen.insert(columns).1 {
                    return Ok(());
                }
                self.budget.hold(seen.len())?;
            }
            if skipped < select.offset {
                skipped += 1;
                return Ok(());
            }
            emit(columns)?;
            wanted -= 1;
            if wanted == 0 {
                Err(Halt::Enough)
            } else {
                Ok(())
            }
        };
        let flow = if select.limit == Some(0) {
            Ok(())
        } else if plan.keys.is_empty() {
            let mut columns = Vec::new();
            self.solve(&plan.pipeline, graph, &mut |row| {
                columns.clear();
                columns.extend(select.columns.iter().map(|var| row[var.0]));
                pass(&columns)
            })
        } else {
            self.ordered(plan, graph, &mut pass)
        };
        if flow == Err(Halt::Enough) {
            Ok(())
        } else {
            flow
        }
    }

    fn ordered(&self, plan: &SelectPlan<'a>, graph: TermId, emit: Emit<'_>) -> Flow {
        let (select, keys) = (plan.select, plan.keys.len());
        let needed = select
            .limit
            .filter(|_| !plan.drops_repeats)
            .map_or(usize::MAX, |limit| limit.saturating_add(select.offset));
        let width = keys + select.columns.len();
        let (mut rows, mut cells) = (RowList::new(width), Vec::new());
        self.solve(&plan.pipeline, graph, &mut |row| {
            cells.clear();
            cells.extend(plan.keys.iter().map(|key| key.id(self, row)));
            rows.push(
                cells
                    .iter()
                    .copied()
                    .chain(select.columns.iter().map(|var| row[var.0])),
            );
            if rows.len() >= needed.saturating_mul(2).saturating_add(SLACK) {
                let all = std::mem::replace(&mut rows, RowList::new(width));
                self.sort(plan, &all, needed)?
                    .into_iter()
                    .for_each(|at| rows.push(all.get(at).iter().copied()));
            }
            self.budget.hold(rows.len())
        })?;
        self.sort(plan, &rows, needed)?
            .into_iter()
            .try_for_each(|at| emit(&rows.get(at)[keys..]))
    }

    /// The places of the first `needed` rows, in order. Ties stay as they came.
    fn sort(
        &self,
        plan: &SelectPlan<'a>,
        rows: &RowList,
        needed: usize,
    ) -> Result<Vec<usize>, Halt> {
        let mut ranks = Vec::new();
        for (column, (_, descends)) in plan.select.order.iter().enumerate() {
            self.budget.check()?;
            ranks.push(
                self.budget
                    .interruptible(|ticker| self.rank_column(rows, column, *descends, ticker))?,
            );
        }
        let mut order: Vec<usize> = (0..rows.len()).collect();
        self.budget.interruptible(|ticker| {
            let compare = |a: &usize, b: &usize| {
                ticker.tick();
                ranks
                    .iter()
                    .map(|ranks| ranks[*a].cmp(&ranks[*b]))
                    .find(|order| order.is_ne())
                    .unwrap_or(a.cmp(b))
            };
            if needed < order.len() {
                order.select_nth_unstable_by(needed, compare);
                order.truncate(needed);
            }
            order.sort_unstable_by(compare);
        })?;
        Ok(order)
    }

    /// Replaces terms by integers in the same order, so that each is decoded and compared once.
    fn rank_column(
        &self,
        rows: &RowList,
        column: usize,
        descends: bool,
        ticker: &Ticker<'_>,
    ) -> Vec<u32> {
        let mut terms = RowSet::new(1);
        let numbers: Vec<usize> = (0..rows.len())
            .inspect(|_| ticker.tick())
            .map(|at| terms.insert(&rows.get(at)[column..=column]).0)
            .collect();
        let mut sorted: Vec<(Option<Value>, usize)> = (0..terms.len())
            .inspect(|_| ticker.tick())
            .map(|number| (self.value(terms.rows.get(number)[0]), number))
            .collect();
        let compare = |(a, _): &(Option<Value>, _), (b, _): &(Option<Value>, _)| match (a, b) {
            (Some(a), Some(b)) => a.total_cmp(b),
            _ => a.is_some().cmp(&b.is_some()),
        };
        sorted.sort_unstable_by(|a, b| {
            ticker.tick();
            compare(a, b)
        });
        let mut ranks = vec![0; terms.len()];
        for (rank, equals) in
            (0_u32..).zip(sorted.chunk_by(|a, b| compare(a, b) == Ordering::Equal))
        {
            equals
                .iter()
                .for_each(|(_, number)| ranks[*number] = if descends { !rank } else { rank });
        }
        numbers.into_iter().map(|number| ranks[number]).collect()
    }
}
