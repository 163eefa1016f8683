//! What every reasoning command does before and after its own work.

use std::io::{IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};

use minerva_reasoner::{Error, Inconsistency, KnowledgeBase, Report};

use crate::arguments::{Common, input};
use crate::console::{self, say};
use crate::exit::{Failure, Outcome, Status};
use crate::output::Output;
use crate::show::report;

pub struct Session<'a> {
    common: &'a Common,
    output: Option<Output>,
    report: Option<Output>,
    warnings: Vec<String>,
    /// The command's own stage, after reasoning.
    own_time: Option<(&'static str, Duration)>,
}

impl<'a> Session<'a> {
    /// Opens the outputs and reads the input. The knowledge base is left for the system to free,
    /// which is much quicker.
    pub fn start(common: &'a Common) -> Result<(Self, ManuallyDrop<KnowledgeBase>), Failure> {
        let output = Some(Output::open(common.output.as_deref())?);
        let report = common
            .report
            .as_deref()
            .map(|path| Output::open(Some(path)))
            .transpose()?;
        let mut session = Self {
            common,
            output,
            report,
            warnings: Vec::new(),
            own_time: None,
        };
        let mut options = common.inputs.options();
        options.observer = if common.quiet {
            None
        } else {
            console::start_progress()
        };
        let inputs: Vec<_> = common.inputs.paths.iter().map(|path| input(path)).collect();
        let base = KnowledgeBase::load(&inputs, &options)?;
        base.warnings()
            .iter()
            .for_each(|warning| say(format_args!("warning: {warning}")));
        session.warnings = base.warnings().to_vec();
        Ok((session, ManuallyDrop::new(base)))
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
