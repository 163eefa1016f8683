//! Keeps a least model up to date as the given facts change.

mod relation;

pub use relation::{Delta, Parts, Relation, Stored};
