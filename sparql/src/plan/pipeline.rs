//! The plans whose solutions are projected or grouped.

use spargebra::algebra::AggregateFunction;

use super::demand::{Demand, Repeats, deduplicate, factorize};
use super::{Context, GroupingPlan, Pipeline, Planner, SelectPlan};
use crate::algebra::{
    Aggregate, Expr, Formula, Group, Grouping, Pattern, Rows, Select, Var, VarSet,
};

impl<'a> Planner<'_, 'a> {
    pub(super) fn select(&self, select: &'a Select) -> Option<SelectPlan<'a>> {
        let columns: VarSet = select.columns.iter().copied().collect();
        let (mut vars, context) = (columns.clone(), Context::after(&select.source));
        select.order.iter().for_each(|(key, _)| vars.add(&key.vars));
        // A hidden sort key decides which of two repeats comes first, so those wait for the sort.
        let is_distinct = select.distinct && vars == columns;
        let repeats = if select.distinct && !is_distinct {
            Repeats::Ignored
        } else {
            Repeats::Listed
        };
        let keys = select
            .order
            .iter()
            .map(|(key, _)| self.formula(key, &context));
        Some(SelectPlan {
            select,
            pipeline: self.pipeline(
                &select.source,
                is_distinct.then_some(columns),
                Demand { vars, repeats },
            )?,
            keys: keys.collect::<Option<_>>()?,
            drops_repeats: select.distinct && !is_distinct,
        })
    }

    pub(super) fn grouping(&self, grouping: &'a Grouping) -> Option<GroupingPlan<'a>> {
        let (mut source, mut distinct_on) = (&grouping.source, None);
        let mut vars: VarSet = grouping.keys.iter().copied().collect();
        let mut are_distinct = false;
        if let Some(select) = distinct_subquery(source) {
            (source, distinct_on) = (
                &select.source,
                Some(select.columns.iter().copied().collect()),
            );
        } else if let Some(var) = distinct_argument(&grouping.aggregates) {
            (distinct_on, are_distinct) = (Some(vars.iter().chain([var]).collect()), true);
        }
        let (context, mut arguments) = (Context::after(&grouping.source), Vec::new());
        let mut repeats = Repeats::Ignored;
        for Aggregate {
            function,
            argument,
            distinct,
        } in &grouping.aggregates
        {
            let drops_repeats = *distinct && !are_distinct;
            // To count a variable that always has a value is to count the rows.
            let counts_rows = |argument: &Formula| {
                *function == AggregateFunction::Count
                    && !drops_repeats
                    && matches!(argument.expr, Expr::Var(var) if grouping.source.certain.contains(var))
            };
            let argument = match argument.as_ref().filter(|argument| !counts_rows(argument)) {
                Some(argument) => Some(self.formula(argument, &context)?),
                None => None,
            };
            match &argument {
                Some(argument) => vars.add(&argument.formula.vars),
                None if drops_repeats => vars.add(&grouping.visible.iter().copied().collect()),
                None => {}
            }
            repeats = match function {
                _ if drops_repeats || repeats == Repeats::Listed => repeats,
                AggregateFunction::Min | AggregateFunction::Max | AggregateFunction::Sample => {
                    repeats
                }
                AggregateFunction::GroupConcat { .. } => Repeats::Listed,
                _ => Repeats::Counted,
            };
            arguments.push((argument, drops_repeats));
        }
        let pipeline = self.pipeline(source, distinct_on, Demand { vars, repeats })?;
        Some(GroupingPlan {
            grouping,
            pipeline,
            arguments,
        })
    }

    /// The plan of a group, perhaps made distinct on some variables, for a taker with this demand.
    fn pipeline(
        &self,
        group: &'a Group,
        distinct_on: Option<VarSet>,
        demand: Demand,
    ) -> Option<Pipeline<'a>> {
        let distinct = distinct_on.map(|vars| Demand {
            vars,
            repeats: Repeats::Ignored,
        });
        let mut steps = self.steps(
            group,
            &Context::default(),
            Some(distinct.as_ref().unwrap_or(&demand)),
        )?;
        let may_rewrite = self.may_rewrite(&steps);
        if let Some(distinct) = &distinct {
            if may_rewrite {
                steps = factorize(steps, distinct);
            }
            steps = deduplicate(steps, &distinct.vars, may_rewrite);
        }
        if may_rewrite {
            steps = factorize(steps, &demand);
        }
        let is_weighted = may_rewrite && demand.repeats != Repeats::Listed;
        Some(Pipeline {
            steps,
            outputs: demand.vars.iter().collect(),
            is_weighted,
        })
    }
}

/// The `SELECT DISTINCT` that is all of a group, if its rows can be streamed in any order.
fn distinct_subquery(group: &Group) -> Option<&Select> {
    if let ([part], [], []) = (&group.parts[..], &group.filters[..], &group.tail[..])
        && let Pattern::Table(_, rows) = &part.pattern
        && let Rows::Select(select) = &**rows
    {
        let is_whole = select.offset == 0 && select.limit.is_none() && select.order.is_empty();
        return (select.distinct && is_whole).then_some(select);
    }
    None
}

/// The one variable whose distinct values all of the aggregates take.
fn distinct_argument(aggregates: &[Aggregate]) -> Option<Var> {
    let vars = aggregates
        .iter()
        .map(|aggregate| match aggregate.argument.as_ref()?.expr {
            Expr::Var(var) if aggregate.distinct => Some(var),
            _ => None,
        });
    vars.collect::<Option<VarSet>>()?.only()
}
