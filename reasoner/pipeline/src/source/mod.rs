//! The input: a graph, its axioms and the users' rules, with the threads that work on them.

mod names;
mod read;
mod rules;

use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use minerva_owl::Schema;
use minerva_rdf::{Dataset, Place, Table, TermId, Triple, object_of, subject_of, vocab};

pub use self::names::show_term;
pub(crate) use self::rules::{Consequence, Consequences};
use crate::error::Error;
use crate::options::LoadOptions;
use crate::stages::{Observer, Stage};
use crate::user_rules::{HELPER_NAMESPACE, RuleFile, Stratified};

/// Expressions are walked recursively, and may nest 50,000 deep. Only what is used gets memory.
const STACK_BYTES: usize = 512 << 20;
const SMALL_STACK_BYTES: usize = 8 << 20;

/// Under a cap on address space, the stacks take an eighth of it at most.
fn stack_bytes(threads: usize) -> usize {
    #[cfg(target_os = "linux")]
    let cap = {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data]
            .into_iter()
            .filter_map(|resource| getrlimit(resource).current)
            .min()
    };
    #[cfg(not(target_os = "linux"))]
    let cap: Option<u64> = None;
    let share = cap
        .and_then(|cap| usize::try_from(cap).ok())
        .map(|cap| cap / 8 / threads);
    share
        .unwrap_or(STACK_BYTES)
        .clamp(SMALL_STACK_BYTES, STACK_BYTES)
}

/// How far the sub-properties of `rdf:type` and its like have been applied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lifting {
    /// There are none that could have triples.
    Needless,
    Unfinished,
    Done,
}

/// Ontologies, data and rules, read and ready for reasoning.
#[derive(Clone)]
pub struct Source {
    /// The triples, as dense ids.
    pub dataset: Dataset,
    /// Their axioms and signature, with the rules of the rule files.
    pub schema: Schema,
    /// The files of rules that were read.
    pub rule_files: Vec<RuleFile>,
    /// What was guessed, repaired or passed over while reading.
    pub warnings: Vec<String>,
    /// How documents are read.
    pub reading: minerva_rdf::LoadOptions,
    /// How long reading took.
    pub read_time: Duration,
    /// The threads for all work on it.
    pub pool: Arc<rayon::ThreadPool>,
    /// Where each rule of a rule file stands, by the made-up triple of its axiom.
    rule_places: HashMap<Triple, Place>,
    /// The rules with `NOT`, `AGGREGATE`, `BIND` or `FILTER`, which are not among the axioms.
    pub(crate) stratified: Stratified,
    /// What they have added, once they have been run.
    pub(crate) consequences: Option<Consequences>,
    /// The IRIs of the imports that were not found.
    pub(crate) missing_imports: Vec<String>,
    pub(crate) lifting: Lifting,
    pub(crate) observer: Option<Arc<dyn Observer>>,
}

impl Source {
    /// Starts the threads. The axioms of `dataset` are not known until [`Source::read`].
    pub fn new(dataset: Dataset, options: &LoadOptions) -> Result<Self, Error> {
        let threads = options
            .threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, usize::from);
        let start_threads = |stack| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .stack_size(stack)
                .build()
        };
        let pool =
            start_threads(stack_bytes(threads)).or_else(|_| start_threads(SMALL_STACK_BYTES));
        let mut reading = minerva_rdf::LoadOptions::default();
        (reading.base, reading.lenient, reading.foreign) =
            (options.base.clone(), options.lenient, minerva_owl::SYNTAXES);
        (reading.strict, reading.catalog) = (options.strict, options.catalog.clone());
        if let Some(observer) = options.observer.clone() {
            observer.stage(Stage::Read);
            reading.progress = Some(Arc::new(move |done, total| observer.read(done, total)));
        }
        Ok(Self {
            dataset,
            schema: Schema::default(),
            rule_files: Vec::new(),
            warnings: Vec::new(),
            reading,
            read_time: Duration::ZERO,
            pool: Arc::new(pool.map_err(|error| Error::Threads(error.to_string()))?),
            rule_places: HashMap::default(),
            stratified: Stratified::default(),
            consequences: None,
            missing_imports: Vec::new(),
            lifting: Lifting::Needless,
            observer: options.observer.clone(),
        })
    }

    /// Takes the axioms of a graph in place of the earlier ones, and keeps those of the rule files.
    pub(crate) fn replace_schema(&mut self, schema: Schema) {
        let earlier = std::mem::replace(&mut self.schema, schema)
            .axioms
            .into_iter();
        self.schema.set_aside_rules(crate::user_rules::check);
        let of_rule_files = earlier.filter(|axiom| self.rule_places.contains_key(&axiom.triple));
        self.schema.axioms.extend(of_rule_files);
        self.stratified.declare(&mut self.schema);
        self.consequences = None;
    }

    /// A sub-property of `rdf:type` or its like can have triples only if it has some, or if a rule or
    /// an axiom says more of it than its place in the hierarchy and its domain and range.
    pub(crate) fn need_of_lifting(&self) -> Lifting {
        use vocab::{owl, rdfs, swrl};
        let graph = &self.dataset.graph;
        let rows = |predicate| graph.rows(Table::Link(predicate)).iter();
        let may_have_triples = |property: TermId| {
            let from = [
                owl::EQUIVALENT_PROPERTY,
                owl::INVERSE_OF,
                owl::PROPERTY_CHAIN_AXIOM,
            ];
            let to = [
                rdfs::SUB_PROPERTY_OF,
                owl::EQUIVALENT_PROPERTY,
                owl::INVERSE_OF,
                owl::ON_PROPERTY,
                swrl::PROPERTY_PREDICATE,
            ];
            rows(property).len() > 0
                || !self.rule_files.is_empty()
                || !graph
                    .about(Table::Class(owl::REFLEXIVE_PROPERTY), property)
                    .is_empty()
                || from
                    .into_iter()
                    .any(|predicate| !graph.about(Table::Link(predicate), property).is_empty())
                || to
                    .into_iter()
                    .flat_map(rows)
                    .any(|row| object_of(*row) == property)
        };
        let raised = rows(rdfs::SUB_PROPERTY_OF)
            .filter(|row| minerva_owl::RAISABLE.contains(&object_of(**row)));
        match raised
            .map(|row| subject_of(*row))
            .any(|sub| !vocab::is_reserved(sub) && may_have_triples(sub))
        {
            true => Lifting::Unfinished,
            false => Lifting::Needless,
        }
    }

    /// The named classes and the named properties.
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

    /// Gives the literals that a run has invented the ids that it used for them.
    pub(crate) fn intern_invented(&mut self, literals: &[oxrdf::Literal]) {
        for literal in literals {
            self.dataset.dictionary.intern(literal.as_ref().into());
        }
    }

    /// Gives up the triples.
    pub fn into_dataset(mut self) -> Dataset {
        std::mem::take(&mut self.dataset)
    }
}

impl Drop for Source {
    /// Deeply nested axioms are dropped recursively, which takes the large stacks.
    fn drop(&mut self) {
        let axioms = std::mem::take(&mut self.schema.axioms);
        self.pool.install(|| drop(axioms));
    }
}
