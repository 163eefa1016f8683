//! Making runs, and combining them.

use rayon::slice::ParallelSliceMut;

use crate::{Row, seek};

/// How far back a row is put in its place at once.
const REACH: usize = 16;

/// Below this, a sort is not worth sharing between threads.
const PARALLEL_ROWS: usize = 1 << 16;

/// Sorts the rows and removes repeats.
pub fn sort_set(rows: &mut Vec<Row>) {
    sort(rows);
    rows.dedup();
}

fn sort(rows: &mut [Row]) {
    if rows.len() < PARALLEL_ROWS || rayon::current_num_threads() == 1 {
        rows.sort_unstable();
    } else if !rows.is_sorted() {
        rows.par_sort_unstable();
    }
}

/// As [`sort_set`], in one pass if few rows are far from their place. That is so when ids follow
/// the order of a file.
pub fn into_set(rows: &mut Vec<Row>) {
    into_set_by(rows, sort);
}

/// The same on this thread alone, for a caller that holds a lock which the pool's tasks may want.
pub fn into_set_alone(rows: &mut Vec<Row>) {
    into_set_by(rows, <[Row]>::sort_unstable);
}

fn into_set_by(rows: &mut Vec<Row>, sort: fn(&mut [Row])) {
    let mut kept = 0;
    let mut strays = Vec::new();
    for next in 0..rows.len() {
        let row = rows[next];
        if kept == 0 || rows[kept - 1] < row {
            rows[kept] = row;
            kept += 1;
        } else if kept > REACH && row <= rows[kept - REACH - 1] {
            strays.push(row);
            if strays.len() > 1024 + next / 2 {
                // The order is no help. The strays fit where they came from.
                rows[kept..kept + strays.len()].copy_from_slice(&strays);
                rows.drain(kept + strays.len()..=next);
                sort(rows);
                return rows.dedup();
            }
        } else {
            let place = rows[..kept]
                .iter()
                .rposition(|&other| other < row)
                .map_or(0, |at| at + 1);
            if rows[place] != row {
                rows.copy_within(place..kept, place + 1);
                rows[place] = row;
                kept += 1;
            }
        }
    }
    rows.truncate(kept);
    sort(&mut strays);
    strays.dedup();
    unite(rows, &strays);
}

/// Adds one run to another, in place and from the back.
pub fn unite(rows: &mut Vec<Row>, more: &[Row]) {
    let (mut old, mut new) = (rows.len(), more.len());
    rows.reserve_exact(new);
    rows.resize(old + new, 0);
    let mut free = old + new;
    while old > 0 && new > 0 {
        let (a, b) = (rows[old - 1], more[new - 1]);
        free -= 1;
        rows[free] = a.max(b);
        old -= usize::from(a >= b);
        new -= usize::from(a <= b);
    }
    rows[free - new..free].copy_from_slice(&more[..new]);
    rows.drain(old..free - new);
}

/// One run with the rows of several.
pub fn union(mut runs: Vec<Vec<Row>>) -> Vec<Row> {
    runs.retain(|run| !run.is_empty());
    if runs.len() == 1 {
        return runs.swap_remove(0);
    }
    let mut rows = Vec::with_capacity(runs.iter().map(Vec::len).sum());
    runs.into_iter().for_each(|run| rows.extend(run));
    // The stable sort finds the runs and merges them.
    rows.sort();
    rows.dedup();
    rows
}

/// Removes from a run the rows of another.
pub fn subtract(rows: &mut Vec<Row>, known: &[Row]) {
    let mut at = 0;
    if !known.is_empty() {
        rows.retain(|row| {
            at = seek(known, at, *row);
            known.get(at) != Some(row)
        });
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn any_degree_of_disorder_gives_the_ascending_set() {
        let mut random = fastrand::Rng::with_seed(1);
        for spread in [1, 4, 40, 1000, 1 << 40] {
            for length in [0, 1, 20, 300, 9000] {
                let mut rows: Vec<Row> = (0..length).map(|at| at + random.u64(..spread)).collect();
                let expected = Vec::from_iter(BTreeSet::from_iter(rows.clone()));
                into_set(&mut rows);
                assert_eq!(rows, expected, "spread {spread}, length {length}");
            }
        }
    }
}
