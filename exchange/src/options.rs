//! How to read, reason and write.

use minerva_pipeline::LoadOptions;
use minerva_rdf::Format;

/// How to read, reason and write.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// How to read both sides. Its rule files apply to the source only.
    pub load: LoadOptions,
    /// How to reason over the source. [`Reasoning::None`](minerva_pipeline::Reasoning::None) skips
    /// the step. Its focus is replaced by what the mappings read.
    pub source: minerva_pipeline::Options,
    /// How to reason over the target, likewise.
    pub target: minerva_pipeline::Options,
    /// Write the target's own triples and its closed hierarchies too.
    pub with_ontology: bool,
    /// The syntax to write.
    pub format: Format,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            load: LoadOptions::default(),
            source: minerva_pipeline::Options::default(),
            target: minerva_pipeline::Options::default(),
            with_ontology: false,
            format: Format::NTriples,
        }
    }
}
