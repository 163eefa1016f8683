//! Finds the values that have enough provably different successors.

use crate::plan::Order;
use crate::store::Store;
use crate::{Counting, Equality, Row, Value, first, second, single};

/// Finding pairwise different values is finding a clique. The search for one subject gives up after
/// this many steps, which can lose a fact but never invents one.
const SEARCH_STEPS: usize = 100_000;

/// The subjects of `seeds` with `count` different successors in `of`.
pub(crate) fn at_least(
    of: &Store,
    seeds: &[Row],
    count: u32,
    counting: Counting,
    equality: &Equality,
) -> Vec<Row> {
    let mut cursor = of.cursor(Order::Forward);
    let mut successors = Vec::new();
    let mut found = Vec::new();
    for subject in seeds
        .chunk_by(|a, b| first(*a) == first(*b))
        .map(|rows| first(rows[0]))
    {
        successors.clear();
        successors.extend(
            cursor
                .matches(subject)
                .into_iter()
                .flatten()
                .map(|row| second(*row)),
        );
        if are_enough(&mut successors, count, counting, equality) {
            found.push(single(subject));
        }
    }
    found
}

/// Whether `count` of some representatives are provably different.
pub fn are_enough(
    values: &mut Vec<Value>,
    count: u32,
    counting: Counting,
    equality: &Equality,
) -> bool {
    let count = count as usize;
    values.len() >= count
        && (counting == Counting::UniqueNames
            || count < 2
            || has_different(values, count, equality))
}

fn has_different(values: &mut Vec<Value>, count: usize, equality: &Equality) -> bool {
    values.retain(|value| !equality.groups_of(*value).is_empty());
    values.sort_unstable();
    let mut groups: Vec<u32> = values
        .iter()
        .flat_map(|value| equality.groups_of(*value))
        .copied()
        .collect();
    groups.sort_unstable();
    groups
        .chunk_by(|a, b| a == b)
        .any(|same| same.len() >= count)
        || has_clique(values, count, equality, &mut { SEARCH_STEPS })
}

fn has_clique(values: &[Value], size: usize, equality: &Equality, steps: &mut usize) -> bool {
    if size == 0 {
        return true;
    }
    for index in 0..(values.len() + 1).saturating_sub(size) {
        let Some(left) = steps.checked_sub(values.len() - index) else {
            return false;
        };
        *steps = left;
        let groups = equality.groups_of(values[index]);
        let differs = |other: &Value| {
            equality
                .groups_of(*other)
                .iter()
                .any(|group| groups.binary_search(group).is_ok())
        };
        let rest: Vec<Value> = values[index + 1..]
            .iter()
            .copied()
            .filter(differs)
            .collect();
        if has_clique(&rest, size - 1, equality, steps) {
            return true;
        }
    }
    false
}
