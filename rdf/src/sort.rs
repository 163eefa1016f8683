//! Sorting rows that are nearly in order, as they are when ids follow the order of a file.

use rayon::slice::ParallelSliceMut;

use crate::Row;

/// How far back a row is put in its place at once.
const REACH: usize = 16;

/// Below this, a sort is not worth sharing between threads.
const PARALLEL_ROWS: usize = 1 << 16;

/// Sorts the rows and removes repeats, in one pass if few are far from their place.
pub(crate) fn into_set(rows: &mut Vec<Row>) {
    into_set_by(rows, |rows| {
        if rows.len() < PARALLEL_ROWS || rayon::current_num_threads() == 1 {
            rows.sort_unstable();
        } else {
            rows.par_sort_unstable();
        }
    });
}

/// The same on this thread alone, for a caller that holds a lock which the pool's tasks may want.
pub(crate) fn into_set_alone(rows: &mut Vec<Row>) {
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

/// Adds one ascending set of rows to another, in place and from the back.
pub(crate) fn unite(rows: &mut Vec<Row>, more: &[Row]) {
    let mut unmoved = rows.len();
    rows.reserve_exact(more.len());
    rows.resize(unmoved + more.len(), 0);
    let mut free = rows.len();
    for &row in more.iter().rev() {
        while unmoved > 0 && rows[unmoved - 1] > row {
            (unmoved, free) = (unmoved - 1, free - 1);
            rows[free] = rows[unmoved];
        }
        if unmoved == 0 || rows[unmoved - 1] != row {
            free -= 1;
            rows[free] = row;
        }
    }
    rows.drain(unmoved..free);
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
