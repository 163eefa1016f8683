//! Hash joins with `VALUES`, subqueries and groupings.

use std::sync::Arc;

use minerva_rdf::TermId;

use super::rows::{RowList, RowSet};
use super::{Flow, Halt, Machine, Sink, with_all};
use crate::algebra::{ACTIVE_GRAPH, Rows};
use crate::plan::{Source, TableStep};
use crate::terms::UNBOUND;

pub(crate) struct TableState {
    graph: TermId,
    rows: RowList,
    /// The columns that are looked up. Each has a value in every row.
    key_columns: Vec<usize>,
    keys: RowSet,
    /// The first row of each key, and after each row the next with its key.
    first: Vec<usize>,
    following: Vec<Option<usize>>,
}

impl<'a> Machine<'a> {
    pub(super) fn table(&self, step: &TableStep<'a>, row: &mut [TermId], next: Sink<'_>) -> Flow {
        let (graph, mut kept) = (row[ACTIVE_GRAPH.0], step.state.borrow_mut());
        let state = match &mut *kept {
            Some(state) if state.graph == graph || step.source.is_none() => state,
            stale => stale.insert(Arc::new(self.index_rows(step, graph)?)),
        };
        let TableState {
            rows,
            key_columns,
            keys,
            first,
            following,
            ..
        } = &**state;
        let probe = &mut *step.probe.borrow_mut();
        probe.clear();
        probe.extend(
            key_columns
                .iter()
                .map(|&column| row[step.columns[column].0]),
        );
        let mut join = |at| {
            self.budget.spend(0)?;
            with_all(row, step.columns, rows.get(at), next)
        };
        if probe.is_empty() || probe.contains(&UNBOUND) {
            return (0..rows.len()).try_for_each(join);
        }
        std::iter::successors(keys.find(probe).map(|key| first[key]), |&at| following[at])
            .try_for_each(&mut join)
    }

    fn index_rows(&self, step: &TableStep<'a>, graph: TermId) -> Result<TableState, Halt> {
        let rows = self.compute_rows(step, graph)?;
        let is_key = |&column: &usize| {
            step.keys.contains(&step.columns[column])
                && (0..rows.len()).all(|at| rows.get(at)[column] != UNBOUND)
        };
        let key_columns: Vec<usize> = (0..step.columns.len()).filter(is_key).collect();
        let (mut keys, mut probe) = (RowSet::new(key_columns.len()), Vec::new());
        let (mut first, mut following) = (Vec::new(), Vec::new());
        if !key_columns.is_empty() {
            following.resize(rows.len(), None);
            for at in (0..rows.len()).rev() {
                self.budget.spend(0)?;
                probe.clear();
                probe.extend(key_columns.iter().map(|&column| rows.get(at)[column]));
                match keys.insert(&probe) {
                    (_, true) => first.push(at),
                    (key, false) => following[at] = Some(std::mem::replace(&mut first[key], at)),
                }
            }
        }
        Ok(TableState {
            graph,
            rows,
            key_columns,
            keys,
            first,
            following,
        })
    }

    fn compute_rows(&self, step: &TableStep<'a>, graph: TermId) -> Result<RowList, Halt> {
        let mut rows = RowList::new(step.columns.len());
        match (&step.source, step.rows) {
            (Some(Source::Grouped(plan)), _) => return self.group(plan, graph),
            (Some(Source::Select(plan)), _) => self.select(plan, graph, &mut |row| {
                rows.push(row.iter().copied());
                self.budget.hold(rows.len())
            })?,
            (None, Rows::Values(values)) => {
                for row in values {
                    rows.push(
                        row.iter()
                            .map(|cell| cell.map_or(UNBOUND, |term| self.constant(term))),
                    );
                }
            }
            (None, _) => {}
        }
        Ok(rows)
    }
}
