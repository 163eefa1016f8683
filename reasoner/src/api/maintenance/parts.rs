//! Taking a knowledge base apart, and putting one together.

use std::num::NonZeroUsize;

use minerva_rdf::{Dataset, Graph};

use crate::{Completeness, Doubt, DoubtKind, Error, KnowledgeBase, Options, Report};

/// A file of users' rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleFile {
    /// What messages call it.
    pub name: String,
    /// The rules.
    pub text: String,
}

#[doc(hidden)]
impl KnowledgeBase {
    /// The files of rules that were read.
    pub fn rule_files(&self) -> &[RuleFile] {
        &self.rule_files
    }

    /// The number of threads that it works with.
    pub fn threads(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(self.pool.current_num_threads())
    }

    /// The input as dense ids.
    pub fn into_dataset(mut self) -> Dataset {
        std::mem::take(&mut self.dataset)
    }

    /// As [`materialize`](Self::materialize), with a result that borrows nothing.
    pub fn infer(&mut self, options: &Options) -> Result<(Graph, Report), Error> {
        Ok(self.materialize(options)?.into_parts())
    }
}

#[doc(hidden)]
impl Doubt {
    /// A doubt that was written down.
    pub fn restored(kind: DoubtKind, message: String) -> Self {
        Self::new(kind, message)
    }
}

#[doc(hidden)]
impl Report {
    /// The report of a result that was read, not computed.
    pub fn restored(completeness: Completeness) -> Self {
        Self {
            completeness,
            triples_read: 0,
            axioms: 0,
            triples_derived: 0,
            gap: 0,
            gap_entailed: 0,
            times: Vec::new(),
        }
    }
}
