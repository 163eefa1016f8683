//! `minerva-rs exchange`

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;
use indicatif::HumanCount;
use minerva_exchange::{Error, Mapping, Options, Report, Side, exchange};
use minerva_reasoner::Reasoning;
use serde_json::{Map, Value, json};

use crate::arguments::{Common, Mode, RdfFormat, input};
use crate::console::{self, say};
use crate::exit::{Failure, Outcome, Status};
use crate::output::{Output, format_of};
use crate::show::{proof, report};

/// This many mappings that match nothing are named; the JSON report has them all.
const IDLE_SHOWN: usize = 10;

#[derive(Args)]
#[command(mut_arg("store", |store| store.hide(true)))]
pub struct Arguments {
    /// The target ontology; give it again for more files or folders
    #[arg(long, value_name = "FILE", required = true)]
    target: Vec<PathBuf>,
    /// The folder of CONSTRUCT queries, as .rq or .sparql files
    #[arg(long, value_name = "DIR")]
    mappings: PathBuf,
    /// The syntax to write [default: nt]
    #[arg(long)]
    format: Option<RdfFormat>,
    /// Also write the target's own triples and its closed hierarchies
    #[arg(long)]
    with_ontology: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    mode: Mode,
    /// Run the mappings on the source as it is stated
    #[arg(long, help_heading = "Reasoning")]
    no_source_reasoning: bool,
    /// Write the mappings' triples without what follows from them
    #[arg(long, help_heading = "Reasoning")]
    no_target_reasoning: bool,
}

impl Arguments {
    fn options(&self) -> Result<Options, Failure> {
        let reasoning = |is_off| {
            self.common.options(if is_off {
                Reasoning::None
            } else {
                self.mode.get()
            })
        };
        let mut options = Options::default();
        options.load = self.common.inputs.options();
        options.source = reasoning(self.no_source_reasoning);
        options.target = reasoning(self.no_target_reasoning);
        options.with_ontology = self.with_ontology;
        options.format =
            format_of(self.format, self.common.output.as_deref(), RdfFormat::Nt)?.into();
        Ok(options)
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (common, mut options) = (&arguments.common, arguments.options()?);
    if common.store.is_some() {
        return Err(Failure::new(
            "`exchange` reads files, not a store\n  help: pipe `materialize --store DIR` into `exchange -`",
        ));
    }
    let mappings = Mapping::read_folder(&arguments.mappings).map_err(Failure::new)?;
    let mut output = Output::open(common.output.as_deref())?;
    let report_file = common
        .report
        .as_deref()
        .map(|path| Output::open(Some(path)))
        .transpose()?;
    let writes_to_terminal = common.output.is_none() && std::io::stdout().is_terminal();
    if !common.quiet && !writes_to_terminal {
        options.load.observer = console::start_progress();
    }
    let [source, target] = [&common.inputs.paths, &arguments.target]
        .map(|paths| Vec::from_iter(paths.iter().map(|path| input(path))));
    let result = exchange(&source, &target, &mappings, &options, &mut output);
    console::stop_progress();
    let report = match result {
        Ok(report) => report,
        Err(error) => return stop(error, report_file),
    };
    output.finish()?;
    tell(&report, common.quiet);
    save(report_file, || json(&report))?;
    Ok(if common.require_complete && !report.is_complete() {
        Status::Undecided
    } else {
        Status::Done
    })
}

fn stop(error: Error, report_file: Option<Output>) -> Outcome {
    if let Error::Reasoning { side, cause } = &error
        && let minerva_reasoner::Error::Inconsistent(clashes) = &**cause
    {
        say(format_args!(
            "error: the {side} is inconsistent\n{}",
            proof::inconsistency(clashes).trim_end()
        ));
        let details = || report::json(None, None, Some(clashes), &[]);
        save(
            report_file,
            || json!({ "complete": false, "inconsistent": true, side.to_string(): details() }),
        )?;
        return Ok(Status::No);
    }
    Err(match error {
        Error::Write(error) => error.into(),
        other => Failure::new(other),
    })
}

fn save(file: Option<Output>, report: impl FnOnce() -> Value) -> std::io::Result<()> {
    file.map_or(Ok(()), |mut file| {
        writeln!(file, "{:#}", report())?;
        file.finish()
    })
}

fn tell(report: &Report, quiet: bool) {
    report
        .warnings
        .iter()
        .for_each(|warning| say(format_args!("warning: {warning}")));
    let idle: Vec<_> = report.idle_mappings().collect();
    for name in idle.iter().take(IDLE_SHOWN) {
        say(format_args!("warning: {name}: the mapping matches nothing"));
    }
    if idle.len() > IDLE_SHOWN {
        say(format_args!(
            "warning: nor do {} more, which --report lists",
            HumanCount((idle.len() - IDLE_SHOWN) as u64)
        ));
    }
    if !quiet {
        let [read, constructed, written] =
            [report.read, report.constructed, report.written].map(|it| HumanCount(it as u64));
        say(format_args!(
            "triples: read {read}, constructed {constructed}, wrote {written}"
        ));
        let times = report
            .times
            .iter()
            .map(|(step, time)| match time.as_millis() {
                millis @ ..1000 => format!("{step} {millis} ms"),
                _ => format!("{step} {:.2} s", time.as_secs_f64()),
            });
        say(Vec::from_iter(times).join(", "));
    }
    for (side, reasoning) in [
        (Side::Source, &report.source),
        (Side::Target, &report.target),
    ] {
        if let Some(reasoning) = reasoning
            .as_ref()
            .filter(|it| !quiet || !it.completeness.is_proved())
        {
            say(format_args!(
                "{side}: {}",
                report::completeness(&reasoning.completeness)
            ));
        }
    }
}

fn json(report: &Report) -> Value {
    let reasoning = |side: &Option<_>| {
        side.as_ref()
            .map(|it| report::json(Some(it), None, None, &[]))
    };
    json!({
        "complete": report.is_complete(),
        "inconsistent": false,
        "counts": { "triples_read": report.read, "triples_constructed": report.constructed, "triples_written": report.written },
        "seconds": Map::from_iter(report.times.iter().map(|(step, time)| (step.to_string(), json!(time.as_secs_f64())))),
        "mappings": Map::from_iter(report.mappings.iter().map(|(name, triples)| (name.clone(), json!(triples)))),
        "source": reasoning(&report.source),
        "target": reasoning(&report.target),
        "warnings": report.warnings,
    })
}
