//! The public face of the library.

mod classification;
mod decisions;
mod materialization;

use std::fmt;

use minerva_pipeline::{Error, Explanations, LoadOptions, Options, Question, RustModule, Source};
use minerva_rdf::{Dataset, Input};

pub use self::classification::{Classification, Entity, Hierarchy, Node, Relation, RelationKind};
pub use self::decisions::Answer;
pub use self::materialization::{Instances, Materialization};

/// Ontologies, data and rules, read and ready for reasoning.
pub struct KnowledgeBase {
    source: Source,
}

impl KnowledgeBase {
    /// Reads files, folders and texts in any supported syntax, with the ontologies that they import
    /// from among them or through a catalog. Nothing is fetched from the network.
    pub fn load(inputs: &[Input], options: &LoadOptions) -> Result<Self, Error> {
        Source::load(Dataset::default(), inputs, options).map(Self::from)
    }

    /// What was guessed, repaired or passed over while reading, each with a count and an example.
    pub fn warnings(&self) -> &[String] {
        &self.source.warnings
    }

    /// Finds a minimal set of axioms and facts behind a result. It always reasons completely.
    pub fn explain(
        &mut self,
        question: &Question,
        options: &Options,
    ) -> Result<Explanations, Error> {
        self.source.explain(question, options)
    }

    /// The Horn rules that the ontology compiles to, each under the axiom that it comes from.
    ///
    /// They are those that any data could need, in the syntax that [`LoadOptions::rules`] reads.
    pub fn rules(&self, options: &Options) -> Result<String, Error> {
        self.source.list_rules(options)
    }

    /// The same rules as a Rust module, which derives their facts with the crate `crepe` alone.
    pub fn rust_module(&self, options: &Options) -> Result<RustModule, Error> {
        self.source.rust_module(options)
    }
}

impl fmt::Debug for KnowledgeBase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KnowledgeBase")
            .field("triples", &self.source.dataset.graph.len())
            .field("axioms", &self.source.schema.axioms.len())
            .finish_non_exhaustive()
    }
}

impl From<Source> for KnowledgeBase {
    fn from(source: Source) -> Self {
        Self { source }
    }
}

impl From<KnowledgeBase> for Source {
    fn from(base: KnowledgeBase) -> Self {
        base.source
    }
}

impl AsRef<Source> for KnowledgeBase {
    fn as_ref(&self) -> &Source {
        &self.source
    }
}

impl AsMut<Source> for KnowledgeBase {
    fn as_mut(&mut self) -> &mut Source {
        &mut self.source
    }
}
