//! Splits the values of some relations into parts that no fact connects, and numbers each densely.
//!
//! A connected body never matches across parts, so each can be evaluated alone. The members of a
//! connected component get neighbouring numbers, which fills the words of its rows, and keep their
//! order, so that a row is read out sorted.

use petgraph::unionfind::UnionFind;

use super::bits::{Rows, push};
use crate::numbering::Numbering;
use crate::store::Store;
use crate::{Row, Value, first, second};

/// Components are put together until a part has this many values.
const LEAST_PART: usize = 256;

/// A value's part, and its number there.
pub(super) type Place = (u32, u32);

pub(super) struct Parts {
    /// By part, the value of each number.
    pub values: Vec<Vec<Value>>,
    /// All values, ascending, with their places.
    pub ascending: Vec<(Value, Place)>,
    /// By part and by store, the facts.
    pub facts: Vec<Vec<Rows>>,
}

impl Parts {
    /// A member of a unary relation counts as an edge to itself.
    pub fn new(stores: &[&Store]) -> Self {
        let edges = stores.iter().map(|store| {
            let end = |row: Row| {
                if store.binary {
                    second(row)
                } else {
                    first(row)
                }
            };
            Vec::from_iter(store.runs().flatten().map(|row| (first(*row), end(*row))))
        });
        let mut edges = Vec::from_iter(edges);
        let numbering = Numbering::new(edges.iter().flatten().flat_map(|(x, y)| [*x, *y]));
        for (x, y) in edges.iter_mut().flatten() {
            (*x, *y) = (numbering.of(*x), numbering.of(*y));
        }
        let values = numbering.values;
        let mut components = UnionFind::new(values.len());
        (edges.iter().flatten()).for_each(|(x, y)| _ = components.union(*x, *y));
        let components = components.into_labeling();

        // Each component gets a range of numbers, whose next free place is kept at its root.
        let mut next = vec![(0, 0); values.len()];
        components
            .iter()
            .for_each(|root| next[*root as usize].1 += 1);
        let mut parts: Vec<Vec<Value>> = Vec::new();
        for place in next.iter_mut().filter(|(_, size)| *size > 0) {
            if parts.last().is_none_or(|part| part.len() >= LEAST_PART) {
                parts.push(Vec::new());
            }
            let (part, size) = (parts.len() - 1, place.1 as usize);
            let start = parts[part].len();
            parts[part].resize(start + size, 0);
            *place = (part as u32, start as u32);
        }
        let ascending = Vec::from_iter(values.into_iter().zip(components).map(|(value, root)| {
            let free = &mut next[root as usize];
            parts[free.0 as usize][free.1 as usize] = value;
            free.1 += 1;
            (value, (free.0, free.1 - 1))
        }));

        let mut facts = Vec::from_iter(parts.iter().map(|_| Vec::new()));
        for edges in edges {
            let mut by_part = vec![Vec::new(); parts.len()];
            for (x, y) in edges {
                let ((part, x), (_, y)) = (ascending[x as usize].1, ascending[y as usize].1);
                by_part[part as usize].push((x, y));
            }
            (facts.iter_mut().zip(by_part)).for_each(|(all, edges)| all.push(rows_of(edges)));
        }
        Self {
            values: parts,
            ascending,
            facts,
        }
    }
}

fn rows_of(mut edges: Vec<(u32, u32)>) -> Rows {
    edges.sort_unstable();
    let (mut rows, mut set) = (Rows::default(), Vec::new());
    for same in edges.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|(_, y)| push(&mut set, *y));
        rows.blocks.append(&mut set);
        rows.end_row(same[0].0);
    }
    rows
}
