//! `minerva-rs bench --updates`: our store as the system of the update test.

use std::fmt::Display;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::Path;

use minerva_bench::Suite;
use minerva_bench::updates::{self, Applied, Updatable};
use minerva_rdf::{Table, TermKind, Triple, vocab};
use minerva_reasoner::{Format, Input, LoadOptions, Options, Reasoning};
use minerva_sparql::{Query, ResultsFormat, RunOptions, Update, UpdateOptions};
use minerva_store::{Access, Maintenance, Store, StoreError};

use crate::exit::{Failure, Outcome, Status};
use crate::output::Output;

const MODES: [Reasoning; 5] = [
    Reasoning::None,
    Reasoning::Rdfs,
    Reasoning::Rl,
    Reasoning::Hybrid,
    Reasoning::Complete,
];

struct System {
    store: Store,
    reading: LoadOptions,
    options: Options,
    /// The facts that were loaded, once some are asked for.
    facts: Vec<Triple>,
}

fn message(error: impl Display) -> String {
    error.to_string()
}

impl Updatable for System {
    fn load(&mut self, inputs: &[&Path]) -> Result<(), String> {
        let inputs: Vec<Input> = inputs.iter().map(|path| (*path).into()).collect();
        self.store
            .load(&inputs, &self.reading, &self.options)
            .map(drop)
            .map_err(message)
    }

    fn facts(&mut self, places: &[f64]) -> Result<String, String> {
        let snapshot = self.store.snapshot();
        let dictionary = snapshot.dictionary();
        if self.facts.is_empty() {
            let is_named = |term| dictionary.kind(term) != TermKind::Blank;
            let is_fact = |triple: &Triple| {
                let (Table::Class(name) | Table::Link(name) | Table::Value(name), _) =
                    Table::of(*triple, dictionary);
                !vocab::is_reserved(name) && is_named(triple.subject) && is_named(triple.object)
            };
            let source = snapshot.source().map_err(message)?;
            self.facts = source.dataset.graph.triples().filter(is_fact).collect();
        }
        let facts = places
            .iter()
            .filter_map(|place| self.facts.get((place * self.facts.len() as f64) as usize));
        let line = |fact: &Triple| {
            [fact.subject, fact.predicate, fact.object]
                .map(|term| dictionary.text(term))
                .join(" ")
                + " .\n"
        };
        Ok(facts.map(line).collect())
    }

    fn update(&mut self, request: &str) -> Result<Applied, String> {
        let update =
            Update::parse(request, None, self.store.snapshot().prefixes()).map_err(message)?;
        match self.store.update(&update, &UpdateOptions::default()) {
            Ok(change) if change.maintenance == Maintenance::Incremental => {
                Ok(Applied::Incrementally)
            }
            Ok(_) => Ok(Applied::InFull),
            Err(StoreError::Inconsistent(_)) => Ok(Applied::Refused),
            Err(error) => Err(message(error)),
        }
    }

    fn is_exact(&self) -> Result<bool, String> {
        let (snapshot, mut kept, mut fresh) = (self.store.snapshot(), Vec::new(), Vec::new());
        snapshot
            .write_inferred(&mut kept, Format::NTriples)
            .map_err(message)?;
        let mut base = minerva_reasoner::KnowledgeBase::from(snapshot.source().map_err(message)?);
        let graph = base.materialize(&self.options).map_err(message)?;
        graph
            .write_inferred(&mut fresh, Format::NTriples)
            .map_err(message)?;
        Ok(kept == fresh)
    }

    fn answer(&self, query: &str) -> Result<Vec<u8>, String> {
        let (snapshot, mut options, mut out) =
            (self.store.snapshot(), RunOptions::default(), Vec::new());
        options.results_format = ResultsFormat::Tsv;
        let query = Query::parse(query, None, snapshot.prefixes()).map_err(message)?;
        minerva_sparql::run(&query, &snapshot.view(), &options, &mut out).map_err(message)?;
        Ok(out)
    }
}

/// Measures the named modes, or else `complete`, each in a temporary store on disk.
pub fn run(
    suite: &Suite,
    modes: &[String],
    sizes: &[NonZeroUsize],
    runs: u32,
    threads: Option<u16>,
    json: Option<&Path>,
) -> Outcome {
    let json_output = json.map(|path| Output::open(Some(path))).transpose()?;
    let is_wanted = |mode: &Reasoning| {
        modes.contains(&mode.to_string()) || (modes.is_empty() && *mode == Reasoning::Complete)
    };
    let mut reports = Vec::new();
    for mode in MODES.into_iter().filter(is_wanted) {
        let dir = tempfile::tempdir().map_err(|error| {
            Failure::new(format_args!("cannot make a temporary store: {error}"))
        })?;
        crate::scratch::note(dir.path());
        let mut system = System {
            store: Store::open(dir.path(), Access::Create)?,
            reading: LoadOptions::default(),
            options: Options::default(),
            facts: Vec::new(),
        };
        system.reading.threads = threads.and_then(|threads| NonZeroUsize::new(threads.into()));
        system.options.reasoning = mode;
        let report = updates::run(suite, &mode.to_string(), &mut system, sizes, runs);
        reports.push(report.map_err(|error| Failure::new(format_args!("{mode}: {error}")))?);
    }
    let tables = (json != Some(Path::new("-")))
        .then(|| Output::open(None))
        .transpose()?;
    for (output, text) in [
        (json_output, updates::json(&reports)),
        (tables, updates::tables(&reports)),
    ] {
        if let Some(mut output) = output {
            output.write_all(text.as_bytes())?;
            output.finish()?;
        }
    }
    Ok(Status::Done)
}
