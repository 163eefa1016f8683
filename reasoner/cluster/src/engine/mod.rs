//! The same rules on several processes, by timely and differential dataflow.
//!
//! A [`Mesh`](crate::Mesh) joins the processes. Each has a share of the facts, and all call [`evaluate`] with
//! the same [`Definition`]. A fact lives with the [`owner`] of its first value.
//!
//! ```text
//! given facts ─► exchange ─┬─► arrangement ─► distinct ─► rules ─┬─► equalities and calls,
//!                   ▲      └─► partial matches ─────────► rules  │   settled between epochs
//!                   └────────────────────────────────────────────┘
//! ```
//!
//! There is one dataflow, whatever the rules: they are data to it. Its one arrangement holds each
//! fact once, and once more where a join reads it backwards. A new fact starts a match of each rule
//! that reads it, which travels from look-up to look-up and is never stored.
//!
//! Every process knows which values were merged. After a merge, the facts about the losers are
//! stated again about the representatives. The old ones stay, and are passed over.

mod dataflow;
mod evaluate;
mod lookup;
mod outbox;
mod steps;
mod workers;

pub use evaluate::{Definition, Oracle, Question, Share, evaluate};

use minerva_rules::Value;

/// The process, of so many, that keeps the facts whose first value this is.
#[inline]
pub fn owner(value: Value, processes: usize) -> usize {
    (value % processes as u32) as usize
}
