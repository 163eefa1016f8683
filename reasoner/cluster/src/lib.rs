//! Materialisation by several processes.
//!
//! Each process reads a share of the input. A term goes to the process that its hash names, and a
//! triple to the process of its subject. All processes also get a *skeleton* of the graph: the
//! triples that can state axioms, and enough of the rest to show what each table is. From that, each
//! compiles the rules that one machine would, and they evaluate them together.
//!
//! Two numberings are in use: *global* ids in the shares, and the knowledge source's own in the
//! skeleton. Every function that takes the [`Mesh`] or the `Terms` is collective.
//!
//! This crate is a part of minerva-rs, and not a stable interface.

mod aliases;
mod clashes;
mod derive;
pub mod engine;
mod net;
mod operations;
mod read;
mod skeleton;
mod tables;
mod terms;
mod write;

use std::num::NonZeroUsize;

pub use self::net::{Fault, Hosts, Mesh};
use minerva_rdf::Graph;

use self::skeleton::Names;
use self::terms::Terms;
use minerva_pipeline::{Inconsistency, Report, Source};

/// One process's part of a knowledge source.
pub struct Member<'m> {
    /// The skeleton.
    source: Source,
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
pub enum Ending {
    /// The rules have run.
    Done(Entailed),
    /// The input contradicts itself.
    Inconsistent(Inconsistency),
}

impl Member<'_> {
    /// What was guessed, repaired or passed over while reading, by any process.
    pub fn warnings(&self) -> &[String] {
        &self.source.warnings
    }
}
