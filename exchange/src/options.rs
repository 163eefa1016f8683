//! How to read, reason and write.

use minerva_reasoner::{Format, LoadOptions};

/// How to read, reason and write.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// How to read both sides. Its rule files apply to the source only.
    pub load: LoadOptions,
    /// How to reason over the source. [`Reasoning::None`](minerva_reasoner::Reasoning::None) skips
    /// the step. Its focus is replaced by what the mappings read.
    pub source: minerva_reasoner::Options,
    /// How to reason over the target, likewise.
    pub target: minerva_reasoner::Options,
    /// Write the target's own triples and its closed hierarchies too.
    pub with_ontology: bool,
    /// The syntax to write.
    pub format: Format,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            load: LoadOptions::default(),
            source: minerva_reasoner::Options::default(),
            target: minerva_reasoner::Options::default(),
            with_ontology: false,
            format: Format::NTriples,
        }
    }
}
