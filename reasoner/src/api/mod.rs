//! The public face of the library.

mod additions;
mod classification;
#[cfg(feature = "cluster")]
pub mod cluster;
mod decisions;
mod error;
mod explanation;
mod load;
pub mod maintenance;
mod materialization;
mod names;
mod options;
mod proof;
mod report;
mod rules;

use std::fmt;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use minerva_owl::Schema;
use minerva_rdf::{Dataset, Place, TermId, Triple};

pub use self::classification::{Classification, Entity, Hierarchy, Node, Relation, RelationKind};
pub use self::decisions::{Answer, Verdict};
pub use self::error::{Error, InputError};
pub use self::materialization::{Instances, Materialization};
pub use self::options::{Focus, LoadOptions, Options, Reasoning};
pub use self::proof::{Clash, Explanation, Explanations, Inconsistency, Question, Step};
pub use self::report::{Completeness, Doubt, DoubtKind, Report};
use crate::budget::{Budget, steps_for};
use crate::input::{Ontology, is_rdfs};
use crate::literals::Literals;
use crate::pipeline::{Scope, Task};
use crate::stages::Stages;
use crate::user_rules::HELPER_NAMESPACE;

/// Ontologies, data and rules, read and ready for reasoning.
pub struct KnowledgeBase {
    dataset: Dataset,
    schema: Schema,
    /// Where each rule of a rule file stands, by the made-up triple of its axiom.
    rule_places: HashMap<Triple, Place>,
    rule_files: Vec<maintenance::RuleFile>,
    warnings: Vec<String>,
    /// The IRIs of the imports that were not found.
    missing_imports: Vec<String>,
    reading: minerva_rdf::LoadOptions,
    read_time: Duration,
    observer: Option<std::sync::Arc<dyn crate::Observer>>,
    pool: std::sync::Arc<rayon::ThreadPool>,
}

impl fmt::Debug for KnowledgeBase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KnowledgeBase")
            .field("triples", &self.dataset.graph.len())
            .field("axioms", &self.schema.axioms.len())
            .finish_non_exhaustive()
    }
}

impl KnowledgeBase {
    /// What was guessed, repaired or passed over while reading, each with a count and an example.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The input as dense ids, for the crates of minerva-rs. It is not a stable API.
    #[doc(hidden)]
    pub fn dataset(&self) -> &Dataset {
        &self.dataset
    }

    /// The named classes and the named properties. It is not a stable API.
    #[doc(hidden)]
    pub fn signature(&self) -> (Vec<TermId>, Vec<TermId>) {
        let is_shown = |term: &&TermId| {
            let iri = self.dataset.dictionary.iri(**term);
            iri.is_some_and(|iri| !iri.starts_with(HELPER_NAMESPACE))
        };
        let schema = &self.schema;
        let properties = [
            &schema.object_properties,
            &schema.data_properties,
            &schema.annotation_properties,
        ];
        (
            schema.classes.iter().filter(is_shown).copied().collect(),
            properties
                .into_iter()
                .flatten()
                .filter(is_shown)
                .copied()
                .collect(),
        )
    }

    /// Runs work on the knowledge base's threads. It is not a stable API.
    #[doc(hidden)]
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }

    fn with_task<T: Send>(
        &self,
        options: &Options,
        scope: &Scope,
        work: impl FnOnce(&Task) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.pool.install(|| {
            let dictionary = &self.dataset.dictionary;
            let mut ontology = Ontology::new(&self.schema, &self.dataset.graph, dictionary);
            match options.reasoning {
                Reasoning::None => ontology.axioms.clear(),
                Reasoning::Rdfs => ontology.axioms.retain(|axiom| is_rdfs(&axiom.component)),
                _ => {}
            }
            let (literals, stages) = (
                Literals::new(dictionary),
                Stages::new(self.observer.clone()),
            );
            let budget = Budget::new(
                steps_for(options.budget, self.dataset.graph.len()),
                options
                    .timeout
                    .and_then(|timeout| Instant::now().checked_add(timeout)),
            );
            let task = Task {
                ontology: &ontology,
                facts: &self.dataset.graph,
                literals: &literals,
                scope,
                reasoning: options.reasoning,
                budget,
                stages: &stages,
            };
            let result = error::numbering(|| work(&task))?;
            if literals.has_overflowed() {
                Err(Error::TooManyValues)
            } else {
                result
            }
        })
    }
}
