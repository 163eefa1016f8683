//! Brings the inferences of a snapshot up to date.

use std::sync::Arc;

use minerva_reasoner::KnowledgeBase;

use crate::layer::Layer;
use crate::snapshot::Status;
use crate::{Snapshot, StoreError};

impl Snapshot {
    /// Takes its triples from a knowledge base, and materialises them.
    pub(crate) fn materialize(&mut self, mut base: KnowledgeBase) -> Result<(), StoreError> {
        let (inferred, report) = base.infer(&self.settings.options)?;
        let settings = Arc::make_mut(&mut self.settings);
        settings.rules = base.rule_files().to_vec();
        settings.threads = base.threads();
        let dataset = base.into_dataset();
        settings.prefixes = dataset.prefixes;
        self.dictionary = Arc::new(dataset.dictionary.freeze());
        self.asserted = Layer::from_graph(dataset.graph);
        let named = dataset.named_graphs.into_iter();
        self.named = Arc::new(
            named
                .map(|(name, graph)| (name, Layer::from_graph(graph)))
                .collect(),
        );
        self.inferred = Layer::from_graph(inferred);
        self.helpers.clear();
        self.status = Arc::new(Status {
            completeness: report.completeness,
            axioms: report.axioms,
            program: None,
        });
        Ok(())
    }
}
