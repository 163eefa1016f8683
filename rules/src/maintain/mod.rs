//! Keeps a least model up to date as the given facts change.
//!
//! [`Maintainer::update`] deletes and rederives. Before it deletes a fact, it looks briefly for a
//! proof of it from the new given facts, which stops most deletions from spreading.
//!
//! Unlike [`evaluate`](crate::evaluate), it holds each fact under every alias of its values.
//! Equality is then one more relation, and taking a merge back is an ordinary deletion.

mod closure;
mod distinct;
mod matching;
mod program;
mod prove;
mod relation;
mod state;
mod update;

pub use program::{Definition, Maintainer, Signature};
pub use relation::{Delta, Parts, Relation, Stored};
pub use update::{Facts, Stop};
