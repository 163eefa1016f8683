//! The form in which every part of minerva-rs holds facts: *runs*, which are strictly ascending
//! slices of [`Row`]s. The graph, the rule engine and the query engine all read each other's runs
//! without copying them.
//!
//! This crate is a part of minerva-rs, and not a stable interface.

mod cursor;
mod sets;

pub use cursor::{Cursor, Matches, seek, starting_with};
pub use sets::{into_set, into_set_alone, sort_set, subtract, union, unite};

/// Two ids, the first in the high half, so that rows sort by it. The second is zero for the member
/// of a class.
pub type Row = u64;

/// The row of a binary relation.
#[inline]
pub fn pair(first: u32, second: u32) -> Row {
    single(first) | u64::from(second)
}

/// The row of a unary relation.
#[inline]
pub fn single(id: u32) -> Row {
    u64::from(id) << 32
}

/// The first id of a row.
#[inline]
pub fn first(row: Row) -> u32 {
    (row >> 32) as u32
}

/// The second id of a row.
#[inline]
pub fn second(row: Row) -> u32 {
    row as u32
}
