//! A parallel Datalog engine with equality, for rules that are known only at run time.
//!
//! Predicates are unary or binary, over `u32` values. [`evaluate`] runs the rules semi-naively on
//! the current rayon pool, and its result does not depend on the number of threads.
//! [`evaluate_plainly`] gives the same with datafrog's variables and leapjoins.
//!
//! This crate is a part of minerva-rs, and not a stable interface.

mod closure;
mod counting;
mod engine;
mod equality;
mod join;
pub mod maintain;
mod marks;
mod matrix;
mod neighbours;
mod numbering;
mod plain;
pub mod plan;
mod program;
mod recognise;
mod round;
mod runs;
mod store;
mod strata;
mod walk;

pub use counting::are_enough;
pub use engine::{Database, Fixpoint, evaluate};
pub use equality::{Conflict, Equality, Merged};
pub use minerva_rows::{Row, first, pair, second, single, subtract};
pub use plain::evaluate_plainly;
pub use program::{
    Atom, Call, Counting, Externals, Function, Join, NoExternals, Predicate, Rule, Value, Variable,
};
