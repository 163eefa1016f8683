//! What every reasoning command does before and after its own work.

use std::io::{IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use minerva_reasoner::{Error, Inconsistency, Input, KnowledgeBase, LoadOptions, Options, Report};
use minerva_store::{Access, Snapshot, Store, StoreError};

use crate::arguments::{Common, GraphArguments, input};
use crate::console::{self, say};
use crate::exit::{Failure, Outcome, Status};
use crate::output::Output;
use crate::scratch;
use crate::show::report;

/// Starts the global pool, on which a store does its own work.
pub fn start_store_threads(threads: Option<NonZeroUsize>) -> Result<(), Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    pool.build_global()
        .map_err(|error| Error::Threads(error.to_string()))
}

/// Opens a store. If that is for writing, an early end removes the file that it is working on.
pub fn open_store(dir: &Path, access: Access) -> Result<Store, StoreError> {
    let store = Store::open(dir, access)?;
    store
        .draft_path()
        .iter()
        .for_each(|draft| scratch::note(draft));
    Ok(store)
}

pub struct Session<'a> {
    common: &'a Common,
    output: Option<Output>,
    report: Option<Output>,
    stored: Option<Arc<Snapshot>>,
    warnings: Vec<String>,
    /// The command's own stage, after reasoning.
    pub own_time: Option<(&'static str, Duration)>,
}

impl<'a> Session<'a> {
    /// Opens the outputs, and the store if there is one, and reads the input.
    pub fn start(common: &'a Common) -> Result<(Self, ManuallyDrop<KnowledgeBase>), Failure> {
        let mut session = Self::open(common)?;
        let base = session.read()?;
        Ok((session, base))
    }

    /// Opens the outputs, and the store if there is one.
    pub fn open(common: &'a Common) -> Result<Self, Failure> {
        let mut session = Self::new(common)?;
        if let Some(dir) = &common.store {
            if !common.inputs.paths.is_empty() {
                return Err(Failure::new(
                    "--store takes the place of INPUT\n  help: `minerva-rs load --store DIR INPUT…` adds files to a store",
                ));
            }
            session.stored = Some(Store::open(dir, Access::Read)?.snapshot());
        }
        Ok(session)
    }

    /// Opens the outputs.
    pub fn new(common: &'a Common) -> Result<Self, Failure> {
        if common.store.is_some() {
            start_store_threads(common.inputs.options().threads)?;
        }
        let output = Some(Output::open(common.output.as_deref())?);
        let report = common
            .report
            .as_deref()
            .map(|path| Output::open(Some(path)))
            .transpose()?;
        Ok(Self::with_outputs(common, output, report))
    }

    /// A session whose outputs are open.
    pub fn with_outputs(
        common: &'a Common,
        output: Option<Output>,
        report: Option<Output>,
    ) -> Self {
        Self {
            common,
            output,
            report,
            stored: None,
            warnings: Vec::new(),
            own_time: None,
        }
    }

    /// The inputs, and how to read them. It starts the display of progress.
    pub fn inputs(&self) -> (Vec<Input>, LoadOptions) {
        let inputs = &self.common.inputs;
        let mut options = inputs.options();
        options.observer = if self.common.quiet {
            None
        } else {
            console::start_progress()
        };
        (
            inputs.paths.iter().map(|path| input(path)).collect(),
            options,
        )
    }

    /// Reads the input, or the store's asserted triples. The knowledge base is left for the system
    /// to free, which is much quicker.
    pub fn read(&mut self) -> Result<ManuallyDrop<KnowledgeBase>, Failure> {
        let (inputs, options) = self.inputs();
        let base = match &self.stored {
            Some(snapshot) => snapshot.source_with(&[], &options)?.into(),
            None => KnowledgeBase::load(&inputs, &options)?,
        };
        self.warn(base.warnings());
        Ok(ManuallyDrop::new(base))
    }

    /// Takes all warnings so far, and prints the new ones.
    pub fn warn(&mut self, warnings: &[String]) {
        let new = warnings
            .strip_prefix(&self.warnings[..])
            .unwrap_or(warnings);
        new.iter()
            .for_each(|warning| say(format_args!("warning: {warning}")));
        self.warnings = warnings.to_vec();
    }

    /// How to materialise. A store's own choices stand where the arguments make none.
    pub fn graph_options(&self, graph: &GraphArguments) -> Options {
        let mut options = graph.options(self.common);
        if let Some(stored) = self.stored.as_deref().map(Snapshot::options) {
            options.reasoning = graph.mode.or(stored.reasoning);
            options.tautologies |= stored.tautologies;
        }
        options
    }

    /// The store's graph, if it is the one that these options give.
    pub fn stored_graph(&self, options: &Options) -> Option<Arc<Snapshot>> {
        let reading = self.common.inputs.options();
        self.stored.clone().filter(|snapshot| {
            let stored = snapshot.options();
            (stored.reasoning, stored.tautologies) == (options.reasoning, options.tautologies)
                && (snapshot.is_complete()
                    || options.budget <= stored.budget.max(Options::default().budget))
                && reading.rules.is_empty()
                && reading.catalog.is_none()
                && !reading.strict
        })
    }

    /// Passes a result on. An inconsistency goes into the report before it ends the command.
    pub fn check<T>(&mut self, result: Result<T, Error>) -> Result<T, Failure> {
        if let Err(Error::Inconsistent(inconsistency)) = &result {
            self.write_report(None, Some(inconsistency))?;
        }
        Ok(result?)
    }

    /// Writes the result. `stage` names that work in the summary.
    pub fn write(
        &mut self,
        stage: &'static str,
        write: impl FnOnce(&mut Output) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let start = Instant::now();
        if self.common.output.is_none() && std::io::stdout().is_terminal() {
            console::stop_progress();
        }
        console::show_activity("writing");
        if let Some(mut output) = self.output.take() {
            write(&mut output)?;
            output.finish()?;
        }
        self.own_time = Some((stage, start.elapsed()));
        Ok(())
    }

    /// Writes text that is the whole result. A reader who has left does not change the answer.
    pub fn print(&mut self, text: &str) -> Result<(), Failure> {
        let written = self.write("write", |output| Ok(output.write_all(text.as_bytes())?));
        self.own_time = None;
        if let Err(Failure::ClosedPipe) = written {
            Ok(())
        } else {
            written
        }
    }

    fn write_report(
        &mut self,
        report: Option<&Report>,
        inconsistency: Option<&Inconsistency>,
    ) -> Result<(), Failure> {
        if let Some(mut output) = self.report.take() {
            writeln!(
                output,
                "{:#}",
                report::json(report, self.own_time, inconsistency, &self.warnings)
            )?;
            output.finish()?;
        }
        Ok(())
    }

    /// Prints the summary, writes the report, and holds the result to `--require-complete`.
    pub fn finish(
        mut self,
        status: Status,
        report: &Report,
        inconsistency: Option<&Inconsistency>,
    ) -> Outcome {
        console::stop_progress();
        if !self.common.quiet {
            say(report::summary(report, self.own_time));
        }
        if !self.common.quiet || !report.completeness.is_proved() {
            say(report::completeness(&report.completeness));
        }
        self.write_report(Some(report), inconsistency)?;
        let is_unmet = self.common.require_complete
            && !report.completeness.is_proved()
            && inconsistency.is_none();
        Ok(if is_unmet { Status::Undecided } else { status })
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        console::stop_progress();
    }
}
