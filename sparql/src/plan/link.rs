//! Finding the cross products that an equality in a filter makes into joins.

use super::step::{certain, component, mentioned};
use super::{EquijoinStep, Operator, Step};
use crate::algebra::VarSet;

/// Turns each such filter, with the steps on one side of it, into a hash join. `given` has the
/// variables that may have values before the first step.
pub(super) fn link_by_equalities<'a>(mut steps: Vec<Step<'a>>, given: &VarSet) -> Vec<Step<'a>> {
    let mut at = 0;
    while at < steps.len() {
        let Some((side, members)) = independent_side(&steps[..=at], given) else {
            at += 1;
            continue;
        };
        let after = steps.split_off(at + 1);
        let Some(Step {
            operator: Operator::Filter(filter),
            ..
        }) = steps.pop()
        else {
            unreachable!("only a filter has sides");
        };
        let mut members = members.into_iter();
        let mut inner: Vec<_> = steps
            .extract_if(.., |_| members.next() == Some(true))
            .collect();
        // Of the other filters on that side's variables, those that read both sides must wait.
        let columns = certain(&inner);
        let reads_side = |step: &mut Step<'_>| step.vars.meets(&columns);
        let (own, waiting): (Vec<_>, Vec<_>) = steps
            .extract_if(.., reads_side)
            .partition(|step| step.vars.is_within(&columns));
        inner.extend(own);
        let rows = steps.last().map_or(1.0, |step| step.rows);
        let join = EquijoinStep {
            columns: mentioned(&inner).iter().collect(),
            steps: inner,
            filter,
            side,
            state: Default::default(),
        };
        steps.push(Step::new(Operator::Equijoin(join.into()), rows, columns));
        at = steps.len();
        steps.extend(waiting.into_iter().chain(after));
    }
    steps
}

/// If the last step is an equality, the operand whose variables are bound by steps that have no
/// variable in common with the row or with the other operand, and which steps those are.
fn independent_side(steps: &[Step<'_>], given: &VarSet) -> Option<(usize, Vec<bool>)> {
    let (
        Step {
            operator: Operator::Filter(filter),
            ..
        },
        before,
    ) = steps.split_last()?
    else {
        return None;
    };
    let sides = filter.formula.equated()?;
    // A filter whose variables can no longer change gives the same verdict later, so it links nothing.
    let links = before.iter().enumerate().map(|(at, step)| {
        let open = step.vars.without(&certain(&before[..at]));
        let is_settled = open.is_within(given)
            && !before[at..]
                .iter()
                .any(|later| later.possible().meets(&open));
        match step.operator {
            Operator::Filter(_) if is_settled => VarSet::default(),
            _ => step.vars.clone(),
        }
    });
    let links: Vec<VarSet> = links.collect();
    let independent = (0..2).filter_map(|side| {
        let (vars, members) = component(&links, sides[side].clone());
        let first = members.iter().position(|&is_member| is_member)?;
        (!vars.meets(given) && !vars.meets(&sides[1 - side])).then_some((first, side, members))
    });
    independent.max().map(|(_, side, members)| (side, members))
}
