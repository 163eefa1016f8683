//! One version of a store.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::Arc;

use minerva_pipeline::RuleFile;
use minerva_pipeline::{Completeness, LoadOptions, Options, Report, Source};
use minerva_rdf::{Dataset, Dictionary, Format, Graph, Input, Prefixes, Table, TermId, Triple};
use minerva_rules::maintain::Relation;
use minerva_sparql::View;
use rayon::prelude::*;

use crate::StoreError;
use crate::layer::{Layer, has_objects};

/// What only loading changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub options: Options,
    pub prefixes: Prefixes,
    pub rules: Vec<RuleFile>,
    /// The IRIs of the ontologies for which a document was read. The triples do not show them.
    pub imports: Vec<String>,
    /// Not stored: it belongs to the machine.
    pub threads: Option<NonZeroUsize>,
}

/// What is known of the inferred triples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Status {
    pub completeness: Completeness,
    pub axioms: usize,
    /// Identifies the rules that derived them, if updates can be incremental.
    pub program: Option<u64>,
}

/// One version of a store, which no later change affects.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) version: u64,
    pub(crate) settings: Arc<Settings>,
    pub(crate) dictionary: Arc<Dictionary>,
    /// The union of the default graph and the named graphs.
    pub(crate) asserted: Layer,
    pub(crate) named: Arc<BTreeMap<TermId, Layer>>,
    /// The triples of the default graph that some named graph has too.
    pub(crate) shared: Layer,
    /// It has no triple in common with `asserted`.
    pub(crate) inferred: Layer,
    /// The facts of the rules' predicates that the graph does not show.
    pub(crate) helpers: Vec<Relation>,
    pub(crate) status: Arc<Status>,
}

impl Snapshot {
    pub(crate) fn empty(settings: Settings) -> Self {
        Self {
            version: 0,
            settings: Arc::new(settings),
            dictionary: Arc::default(),
            asserted: Layer::default(),
            named: Arc::default(),
            shared: Layer::default(),
            inferred: Layer::default(),
            helpers: Vec::new(),
            status: Arc::new(Status {
                completeness: Completeness::Proved,
                axioms: 0,
                program: None,
            }),
        }
    }

    /// The materialised graph and the named graphs, for queries. It is cheap to make: the indexes
    /// that queries need belong to the store, and outlive both the view and small updates.
    pub fn view(&self) -> View<'_> {
        View::from_tables(&self.dictionary, &[&self.asserted, &self.inferred])
            .with_named_graphs(&*self.named)
    }

    /// The terms of every triple, and of some that were deleted.
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// The prefixes that the loaded documents declared.
    pub fn prefixes(&self) -> &Prefixes {
        &self.settings.prefixes
    }

    /// How the store reasons.
    pub fn options(&self) -> &Options {
        &self.settings.options
    }

    /// Whether the materialised graph is proved to hold all that is entailed.
    pub fn is_complete(&self) -> bool {
        self.status.completeness.is_proved()
    }

    /// Whether it is complete and, if not, why; with its sizes.
    pub fn report(&self) -> Report {
        let mut report = minerva_pipeline::restored_report(self.status.completeness.clone());
        report.triples_read = self.asserted.len();
        report.triples_derived = self.inferred.len();
        report.axioms = self.status.axioms;
        report
    }

    /// Whether some graph states the triple, as opposed to its being inferred or absent.
    pub fn is_asserted(&self, triple: Triple) -> bool {
        triple.object.index() < self.dictionary.len() && {
            let (table, row) = Table::of(triple, &self.dictionary);
            self.asserted.contains(table, row)
        }
    }

    /// A number that each change raises.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// A copy of the asserted triples and the rules, to classify, check or explain.
    pub fn source(&self) -> Result<Source, StoreError> {
        self.source_with(&[], &self.load_options())
    }

    /// As [`source`](Self::source), together with more input and rules. A file of
    /// rules takes the place of a stored one of the same name.
    pub fn source_with(
        &self,
        inputs: &[Input],
        options: &LoadOptions,
    ) -> Result<Source, StoreError> {
        let named = self
            .named
            .iter()
            .map(|(name, graph)| (*name, graph.to_graph()));
        let dataset = Dataset {
            graph: self.asserted.to_graph(),
            named_graphs: named.collect(),
            shared: self.shared.to_graph(),
            ..self.bare_dataset()
        };
        self.read_onto(dataset, inputs, options)
    }

    /// Sorts every property by object too, which queries and updates would otherwise wait for.
    pub(crate) fn index(&self) {
        let tables = [&self.asserted, &self.inferred]
            .into_iter()
            .flat_map(Layer::relations);
        let relations: Vec<&Relation> = tables.map(|(_, rows)| rows).chain(&self.helpers).collect();
        relations
            .into_par_iter()
            .with_max_len(1)
            .filter(|rows| has_objects(rows))
            .for_each(|rows| _ = rows.reverse());
    }

    /// The terms and the prefixes, without any triple.
    pub(crate) fn bare_dataset(&self) -> Dataset {
        Dataset {
            dictionary: self.dictionary.fork(),
            prefixes: self.prefixes().clone(),
            ontologies: self.settings.imports.iter().cloned().collect(),
            ..Dataset::default()
        }
    }

    pub(crate) fn load_options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.threads = self.settings.threads;
        options
    }

    pub(crate) fn read_onto(
        &self,
        dataset: Dataset,
        inputs: &[Input],
        options: &LoadOptions,
    ) -> Result<Source, StoreError> {
        let is_replaced = |file: &RuleFile| {
            options.rules.iter().any(|input| match input {
                Input::Path(path) => path.display().to_string() == file.name,
                Input::Text { name, .. } => *name == file.name,
                _ => false,
            })
        };
        let stored = self.settings.rules.iter().filter(|file| !is_replaced(file));
        let stored = stored.map(|file| Input::text(&file.name, &file.text));
        let mut all = options.clone();
        all.rules.splice(..0, stored);
        Ok(Source::load(dataset, inputs, &all)?)
    }

    /// A copy of the inferred triples.
    pub fn inferred_graph(&self) -> Graph {
        self.inferred.to_graph()
    }

    /// Writes the asserted and the inferred triples, each once.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let graphs = [&self.asserted.to_graph(), &self.inferred.to_graph()];
        minerva_rdf::write(out, &graphs, &self.dictionary, self.prefixes(), format)
    }

    /// Writes the inferred triples only.
    pub fn write_inferred(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let graph = self.inferred.to_graph();
        minerva_rdf::write(out, &[&graph], &self.dictionary, self.prefixes(), format)
    }
}
