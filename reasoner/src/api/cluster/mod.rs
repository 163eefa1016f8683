//! Materialisation by several processes. It is not a stable API.
//!
//! Each process reads a share of the input. A term goes to the process that its hash names, and a
//! triple to the process of its subject. All processes also get an *outline* of the graph: the
//! triples that can state axioms, and enough of the rest to show what each table is. From that, each
//! compiles the rules that one machine would, and they evaluate them together.
//!
//! Two numberings are in use: *global* ids in the shares, and the knowledge base's own in the
//! outline. Every function that takes the [`Mesh`] or the [`Terms`] is collective.

mod aliases;
mod calls;
mod clashes;
mod derive;
mod outline;
mod read;
mod tables;
mod terms;
mod write;

use std::num::NonZeroUsize;

use minerva_rdf::Graph;
pub use minerva_rules::cluster::{Fault, Hosts, Mesh};

use self::outline::Names;
use self::terms::Terms;
use crate::{Inconsistency, KnowledgeBase, Report};

/// One process's part of a knowledge base.
pub struct Member<'m> {
    /// The outline.
    base: KnowledgeBase,
    names: Names,
    terms: Terms<'m>,
    /// The triples of the input whose subject this process owns.
    asserted: Graph,
    /// The workers of each process.
    threads: NonZeroUsize,
}

/// One process's part of the entailed triples that the input lacks.
pub struct Entailed {
    graph: Graph,
    /// The report of the whole cluster, with this process's times.
    pub report: Report,
    /// The clashes that were gone on from.
    pub inconsistency: Option<Inconsistency>,
}

/// The result of [`Member::materialize`], which is of the same kind on every process.
pub enum Outcome {
    /// The rules have run.
    Done(Entailed),
    /// The input contradicts itself.
    Inconsistent(Inconsistency),
}

impl Member<'_> {
    /// What was guessed, repaired or passed over while reading, by any process.
    pub fn warnings(&self) -> &[String] {
        self.base.warnings()
    }
}
