//! Hash joins of patterns that only an equality in a filter links.

use std::sync::Arc;

use foldhash::HashMap;
use minerva_rdf::TermId;

use super::rows::RowList;
use super::{Flow, Halt, Machine, Sink, with_all};
use crate::algebra::ACTIVE_GRAPH;
use crate::plan::EquijoinStep;

/// The graph that the step last ran in, and what it has done there.
pub(crate) type EquijoinState = Option<(TermId, Stage)>;

/// A table pays only from the second row on.
#[derive(Clone)]
pub(crate) enum Stage {
    RanOnce,
    Built(Arc<Buckets>),
    /// The rows would pass the limit on memory, so each is found anew.
    TooLarge,
}

pub(crate) struct Buckets {
    rows: RowList,
    /// The rows by the [key](crate::expression::Value::key) of their operand.
    by_key: HashMap<Option<u64>, Vec<usize>>,
}

impl<'a> Machine<'a> {
    /// The keys only narrow the search: the filter still judges each pair.
    pub(super) fn equijoin(
        &self,
        step: &EquijoinStep<'a>,
        row: &mut [TermId],
        next: Sink<'_>,
    ) -> Flow {
        let (graph, state) = (row[ACTIVE_GRAPH.0], &mut *step.state.borrow_mut());
        match state {
            Some((known, stage @ Stage::RanOnce)) if *known == graph => {
                *stage = self.fill_buckets(step, graph)?
            }
            Some((known, _)) if *known == graph => {}
            _ => *state = Some((graph, Stage::RanOnce)),
        }
        let mut test = |row: &mut [TermId]| {
            if step.filter.holds(self, row) {
                next(row)
            } else {
                Ok(())
            }
        };
        let Some((_, Stage::Built(buckets))) = state else {
            return self.run(&step.steps, row, &mut test);
        };
        let Some(operand) = step.filter.operand(1 - step.side, self, row) else {
            return Ok(());
        };
        let mut join = |at: usize| {
            self.budget.spend(0)?;
            with_all(row, &step.columns, buckets.rows.get(at), &mut test)
        };
        let Some(key) = operand.key() else {
            return (0..buckets.rows.len()).try_for_each(join);
        };
        // The rows come in the order of the steps, so that it is the same at every stage.
        let [keyed, unkeyed] =
            [Some(key), None].map(|key| buckets.by_key.get(&key).map_or(&[][..], Vec::as_slice));
        let mut unkeyed = unkeyed.iter().peekable();
        for at in keyed {
            while let Some(&earlier) = unkeyed.next_if(|earlier| *earlier < at) {
                join(earlier)?;
            }
            join(*at)?;
        }
        unkeyed.try_for_each(|&at| join(at))
    }

    fn fill_buckets(&self, step: &EquijoinStep<'a>, graph: TermId) -> Result<Stage, Halt> {
        let (mut rows, mut by_key) = (
            RowList::new(step.columns.len()),
            HashMap::<_, Vec<_>>::default(),
        );
        let flow = self.run(&step.steps, &mut self.empty_row(graph), &mut |row| {
            if let Some(operand) = step.filter.operand(step.side, self, row) {
                by_key.entry(operand.key()).or_default().push(rows.len());
                rows.push(step.columns.iter().map(|var| row[var.0]));
            }
            if self.budget.may_hold(rows.len()) {
                Ok(())
            } else {
                Err(Halt::Enough)
            }
        });
        match flow {
            Ok(()) => Ok(Stage::Built(Arc::new(Buckets { rows, by_key }))),
            Err(Halt::Enough) => Ok(Stage::TooLarge),
            Err(Halt::Failed) => Err(Halt::Failed),
        }
    }
}
