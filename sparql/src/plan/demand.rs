//! Fitting a pipeline to what is read of its solutions, so that it need not list them all.
//!
//! Once some variables have values, the remaining steps fall into parts that share no other
//! variable, and the solutions are the product of the parts' solutions. A part that binds nothing
//! that is read matters only by its size. This is variable elimination, as in factorised databases
//! (Olteanu and Závodný, 2015).

use super::step::{certain, component, mentioned};
use super::{CountStep, DistinctStep, Operator, Step};
use crate::algebra::VarSet;

/// What the taker of a pipeline's solutions reads.
#[derive(Clone)]
pub(super) struct Demand {
    pub vars: VarSet,
    pub repeats: Repeats,
}

/// What may become of solutions that agree on all that is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    /// Each must come by itself.
    Listed,
    /// One may stand for several, with their number as its weight.
    Counted,
    /// Any number from one up will do.
    Ignored,
}

/// Replaces each part that binds nothing in demand by its count, innermost first.
pub(super) fn factorize<'a>(mut steps: Vec<Step<'a>>, demand: &Demand) -> Vec<Step<'a>> {
    if demand.repeats == Repeats::Listed {
        return steps;
    }
    for start in (0..steps.len()).rev() {
        let (before, rest) = steps.split_at(start);
        let fixed = certain(before);
        let open: Vec<VarSet> = rest.iter().map(|step| step.vars.without(&fixed)).collect();
        let (vars, members) = component(&open, open[0].clone());
        // A whole pipeline of several steps stays in the open, where threads can share it.
        let is_whole = start == 0 && steps.len() > 1 && !members.contains(&false);
        if vars.is_empty() || vars.meets(&demand.vars) || is_whole {
            continue;
        }
        let (given, rows) = (
            mentioned(before),
            before.last().map_or(1.0, |step| step.rows),
        );
        let mut members = members.into_iter();
        let part: Vec<_> = steps
            .extract_if(start.., |_| members.next() == Some(true))
            .collect();
        // With one input among several, the same count is likely to be asked for again.
        let inputs = mentioned(&part).and(&given);
        let key = inputs.only().filter(|_| inputs != given && part.len() > 1);
        let count = CountStep {
            steps: part,
            stops_at_one: demand.repeats == Repeats::Ignored,
            key,
            state: Default::default(),
        };
        steps.insert(
            start,
            Step::new(Operator::Count(count.into()), rows, VarSet::default()),
        );
    }
    steps
}

/// Makes the solutions distinct on some variables.
///
/// The first steps give each combination of their values once, as long as they bind only those
/// variables. So repeats arise only under one row of theirs, and a small set that is emptied for
/// each will catch them. With `is_eager`, repeats are also dropped on the way, wherever one variable
/// carries all that the later steps need.
pub(super) fn deduplicate<'a>(
    mut steps: Vec<Step<'a>>,
    vars: &VarSet,
    is_eager: bool,
) -> Vec<Step<'a>> {
    let keeps_distinct = |step: &Step<'_>| match &step.operator {
        Operator::Leap(leap) => vars.contains(leap.var),
        operator => matches!(
            operator,
            Operator::Filter(_) | Operator::Bind(..) | Operator::Minus { .. } | Operator::Count(_)
        ),
    };
    let Some(start) = steps.iter().position(|step| !keeps_distinct(step)) else {
        return steps;
    };
    let (rest, fixed) = (steps.split_off(start), certain(&steps));
    let distinct = |vars: &VarSet, steps: Vec<Step<'a>>| {
        let (rows, binds) = (steps.last().map_or(1.0, |step| step.rows), certain(&steps));
        let step = DistinctStep {
            vars: vars.without(&fixed).iter().collect(),
            steps,
            state: Default::default(),
        };
        Step::new(Operator::Distinct(step.into()), rows, binds)
    };
    let (mut rest, mut done, mut open) = (rest.into_iter(), Vec::new(), VarSet::default());
    while let Some(step) = rest.next() {
        open.add(&step.possible().without(&fixed));
        done.push(step);
        if is_eager && rest.len() > 0 {
            let mut live = mentioned(rest.as_slice());
            live.add(vars);
            live = live.and(&open);
            if live.only().is_some() && live != open {
                (done, open) = (vec![distinct(&live, done)], live);
            }
        }
    }
    steps.push(distinct(vars, done));
    steps
}
