//! The runs that hold a growing relation.

use datafrog::Relation;
use minerva_rows::{Row, unite};

/// Below this many rows, sharing work between threads costs more than it saves.
pub(crate) const PARALLEL_FROM: usize = 1 << 14;

/// Disjoint sorted runs, each more than twice as long as the next.
#[derive(Default)]
pub(crate) struct Runs(Vec<Relation<Row>>);

impl Runs {
    /// Adds sorted rows, none of which is present.
    pub fn push(&mut self, elements: Vec<Row>) {
        let mut run = Relation { elements };
        while let Some(last) = self.0.pop_if(|last| last.len() <= 2 * run.len()) {
            run = merge(last, run);
        }
        if !run.is_empty() {
            self.0.push(run);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Row]> {
        self.0.iter().map(|run| &run[..])
    }

    pub fn into_sorted(self) -> Vec<Row> {
        self.0
            .into_iter()
            .rev()
            .reduce(|short, long| merge(long, short))
            .map_or_else(Vec::new, |run| run.elements)
    }
}

/// Merges disjoint runs within the allocation of the first.
fn merge(mut long: Relation<Row>, short: Relation<Row>) -> Relation<Row> {
    unite(&mut long.elements, &short);
    long
}
