//! One version of a store.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use minerva_pipeline::RuleFile;
use minerva_pipeline::{Completeness, LoadOptions, Options, Report, Source};
use minerva_rdf::{Dataset, Dictionary, Format, Graph, Input, Prefixes, Quads, Table, Triple};
use minerva_rdf::{object_of, vocab::owl};
use minerva_rules::maintain::Relation;
use minerva_sparql::View;
use rayon::prelude::*;

use crate::StoreError;
use crate::layer::{Layer, has_objects};
use crate::named::NamedGraphs;
use crate::origins::Origins;

/// What only loading changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub options: Options,
    pub prefixes: Prefixes,
    pub rules: Vec<RuleFile>,
    /// The canonical path of each file of rules, by its name.
    pub rule_paths: BTreeMap<String, String>,
    /// The IRIs of the ontologies for which a document was read. The triples do not show them.
    pub imports: Vec<String>,
    /// Not stored: it belongs to the machine.
    pub threads: Option<NonZeroUsize>,
}

fn canonical(path: &Path) -> Option<String> {
    Some(path.canonicalize().ok()?.display().to_string())
}

impl Settings {
    pub fn note_rule_paths(&mut self, inputs: &[Input]) {
        for input in inputs {
            if let Input::Path(path) = input {
                let name = path.display().to_string();
                self.rule_paths
                    .extend(canonical(path).map(|path| (name, path)));
            }
        }
    }

    /// Whether an input has the name of a stored file of rules, or is that file under another.
    fn is_same_file(&self, input: &Input, file: &RuleFile) -> bool {
        match input {
            Input::Path(path) => {
                // The first format kept only the name.
                let stored = (self.rule_paths.get(&file.name).cloned())
                    .or_else(|| canonical(file.name.as_ref()));
                path.display().to_string() == file.name
                    || (stored.is_some() && stored == canonical(path))
            }
            Input::Text { name, .. } => *name == file.name,
            _ => false,
        }
    }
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
    pub(crate) named: Arc<NamedGraphs>,
    /// The triples of the default graph that some named graph has too.
    pub(crate) shared: Layer,
    pub(crate) origins: Origins,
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
            origins: Origins::default(),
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
            .with_named_tables(&*self.named)
    }

    /// The terms of every triple, and of some that were deleted since the last rewrite.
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
    /// rules takes the place of its stored text.
    pub fn source_with(
        &self,
        inputs: &[Input],
        options: &LoadOptions,
    ) -> Result<Source, StoreError> {
        self.read_onto(self.dataset(), inputs, options)
    }

    /// A copy of the asserted triples.
    pub(crate) fn dataset(&self) -> Dataset {
        Dataset {
            graph: self.asserted.to_graph(),
            named_graphs: self.named.to_graphs(),
            shared: self.shared.to_graph(),
            ..self.bare_dataset()
        }
    }

    /// A copy of the asserted statements, each in its own graph.
    pub fn quads(&self) -> Quads {
        Quads {
            default: self.default_graph(),
            named: self.named.to_graphs(),
        }
    }

    pub(crate) fn default_graph(&self) -> Graph {
        let mut default = self.asserted.to_graph();
        for layer in &self.named.tally().0 {
            default.subtract(&layer.to_graph());
        }
        default.add(self.shared.to_graph());
        default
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
            (options.rules.iter()).any(|input| self.settings.is_same_file(input, file))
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

    /// Writes the asserted and the inferred triples. N-Quads and TriG keep each asserted one in its
    /// graphs; the other syntaxes have each once.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        self.dataset().write(out, &self.inferred.to_graph(), format)
    }

    /// Writes exactly the asserted statements. Only N-Quads and TriG can hold named graphs; another
    /// syntax fails on them with [`io::ErrorKind::InvalidData`].
    pub fn dump(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let Quads { default, mut named } = self.quads();
        named.retain(|_, graph| !graph.is_empty());
        minerva_rdf::write_dataset(
            out,
            &[&default],
            &named,
            &self.dictionary,
            self.prefixes(),
            format,
        )
    }

    /// What the store holds that is no statement, and so is in no [`dump`](Self::dump).
    pub fn left_out_of_dump(&self) -> Vec<String> {
        let empty = self
            .named
            .iter()
            .filter(|(_, graph)| graph.relations().is_empty());
        let empty = Vec::from_iter(empty.map(|(name, _)| self.dictionary.text(name)));
        let rules = Vec::from_iter(self.settings.rules.iter().map(|file| &*file.name));
        let imports = self.asserted.relations().get(&Table::Link(owl::IMPORTS));
        let imports = (imports.into_iter().flat_map(|rows| rows.forward().iter()))
            .filter_map(|row| self.dictionary.iri(object_of(row)))
            .filter(|iri| self.settings.imports.iter().any(|found| found == iri));
        let imports = Vec::from_iter(BTreeSet::from_iter(imports));
        let kinds = [
            ("an empty graph", empty),
            ("a file of rules", rules),
            ("the record that an import was found", imports),
        ];
        let describe = |(kind, all): (&str, Vec<&str>)| match all[..] {
            [] => None,
            [only] => Some(format!("{kind}: {only}")),
            [first, ..] => Some(format!("{kind}: {first} and {} more", all.len() - 1)),
        };
        kinds.into_iter().filter_map(describe).collect()
    }

    /// Writes the inferred triples only.
    pub fn write_inferred(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let graph = self.inferred.to_graph();
        minerva_rdf::write(out, &[&graph], &self.dictionary, self.prefixes(), format)
    }
}
