//! `minerva-rs bench`, and the hidden `bench-session` that it starts for each reasoning mode.

mod mosto;

use std::ffi::OsString;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Subcommand};
use indicatif::ProgressBar;
use minerva_bench::{BenchError, Options, Report, Step, Suite, System, Weights};
use minerva_pipeline::{Aliases, Source};
use minerva_sparql::{Query, ResultsFormat, RunOptions, View};

use crate::arguments::{Inputs, Mode, input, seconds};
use crate::console::inert;
use crate::exit::{Failure, Outcome, Status};
use crate::memory;
use crate::output::Output;

const MODES: [&str; 5] = ["none", "rdfs", "rl", "hybrid", "complete"];

#[derive(Subcommand)]
enum Method {
    /// Compare data exchange systems on samples of MostoBM's scenarios
    Mosto(Box<mosto::Arguments>),
}

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    disable_help_subcommand = true
)]
pub struct Arguments {
    #[command(subcommand)]
    method: Option<Method>,
    /// A benchmark, as `generate` writes it
    #[arg(value_name = "DIR", required = true)]
    folder: Option<PathBuf>,
    /// Our reasoning modes to measure [default: all, or complete with --systems]
    #[arg(long, alias = "reasoning", value_name = "LIST", value_delimiter = ',', value_parser = MODES)]
    modes: Vec<String>,
    /// Also measure the systems that this TOML file describes
    #[arg(long, value_name = "FILE")]
    systems: Option<PathBuf>,
    /// Measure none of our modes
    #[arg(long, requires = "systems", conflicts_with = "modes")]
    only_systems: bool,
    /// Run only these queries, such as q01,q09
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    queries: Vec<String>,
    /// Measure updates to a store in place of queries, in batches of these sizes
    #[arg(long, value_name = "LIST", value_delimiter = ',', num_args = 0..=1, require_equals = true,
        default_missing_value = "1,100,10000", conflicts_with_all = ["systems", "html"])]
    updates: Vec<NonZeroUsize>,
    /// Write every measurement to this file, as JSON; `-` prints it in place of the tables
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a report with charts to this file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print no progress
    #[arg(long)]
    quiet: bool,
    /// How often to run each query
    #[arg(long, value_name = "N", default_value_t = Options::default().runs, help_heading = "Measuring")]
    runs: u32,
    /// The limit on one run of a query
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, help_heading = "Measuring")]
    timeout: Duration,
    /// The limit on loading and reasoning
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = seconds, help_heading = "Measuring")]
    load_timeout: Duration,
    /// Let our modes use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Measuring")]
    threads: Option<u16>,
    /// Above 1 favours correct answers over speed
    #[arg(long, default_value_t = 1.0, help_heading = "Combined metric")]
    alpha: f64,
    /// Above 1 favours soundness over completeness
    #[arg(long, default_value_t = 1.0, help_heading = "Combined metric")]
    beta: f64,
    /// The least that speed can score
    #[arg(long, default_value_t = 0.0001, help_heading = "Combined metric")]
    epsilon: f64,
}

impl From<BenchError> for Failure {
    fn from(error: BenchError) -> Self {
        match error {
            BenchError::NotASuite(_) => Self::new(format_args!(
                "{error}\n  help: `minerva-rs generate` writes one"
            )),
            _ => Self::new(error),
        }
    }
}

impl Arguments {
    fn options(&self) -> Result<Options, Failure> {
        let mut options = Options::default();
        (options.runs, options.query_timeout, options.load_timeout) =
            (self.runs, self.timeout, self.load_timeout);
        options.weights = Weights::new(self.alpha, self.beta, self.epsilon)?;
        Ok(options)
    }

    fn systems(&self) -> Result<Vec<System>, Failure> {
        let modes = match (&self.modes[..], &self.systems) {
            _ if self.only_systems => Vec::new(),
            ([], None) => MODES.to_vec(),
            ([], Some(_)) => vec!["complete"],
            (modes, _) => modes.iter().map(String::as_str).collect(),
        };
        let program = std::env::current_exe()
            .map_err(|error| Failure::new(format_args!("cannot find this program: {error}")))?;
        let ours = |mode: &str| {
            let threads = self
                .threads
                .map(|threads| format!("--threads={threads}").into());
            let arguments = ["bench-session", "--reasoning", mode].map(OsString::from);
            let limits = threads
                .into_iter()
                .chain(memory::flag().map(OsString::from));
            System::session(mode, &program, arguments.into_iter().chain(limits))
        };
        let others = self.systems.as_deref().map(System::read_all).transpose()?;
        Ok(modes
            .into_iter()
            .map(ours)
            .chain(others.into_iter().flatten())
            .collect())
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    if let Some(Method::Mosto(arguments)) = &arguments.method {
        return mosto::run(arguments);
    }
    let mut suite = Suite::open(&arguments.folder.clone().unwrap_or_default())?;
    if !arguments.queries.is_empty() {
        suite.select(&arguments.queries)?;
    }
    if !arguments.updates.is_empty() {
        let Arguments {
            modes,
            updates,
            runs,
            threads,
            json,
            ..
        } = arguments;
        return super::bench_updates::run(&suite, modes, updates, *runs, *threads, json.as_deref());
    }
    let (options, systems) = (arguments.options()?, arguments.systems()?);

    let outputs = open_outputs(
        (arguments.json.as_deref(), Report::json),
        (arguments.html.as_deref(), Report::html),
        |report| inert(&report.table()),
    )?;

    let spinner = if arguments.quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::new_spinner()
    };
    spinner.enable_steady_tick(Duration::from_millis(250));
    let report = minerva_bench::run(
        &suite,
        &systems,
        &options,
        |Step { system, query, .. }| {
            spinner.set_message(inert(&format!("{system}: {}", query.unwrap_or("loading"))));
        },
    );
    spinner.finish_and_clear();
    let report = report?;
    for (mut output, render) in outputs {
        output.write_all(render(&report).as_bytes())?;
        output.finish()?;
    }
    Ok(Status::Done)
}

#[derive(Args)]
pub struct SessionArguments {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    mode: Mode,
}

/// Materialises everything, whatever the queries will be, and then answers them.
pub fn run_session(arguments: &SessionArguments) -> Outcome {
    let inputs: Vec<_> = arguments
        .inputs
        .paths
        .iter()
        .map(|path| input(path))
        .collect();
    let mut source = ManuallyDrop::new(Source::load(
        Default::default(),
        &inputs,
        &arguments.inputs.options(),
    )?);
    let mut options = minerva_reasoner::Options::default();
    options.reasoning = arguments.mode.get();
    let graph = source.materialize(&options, Aliases::Expanded)?;
    let dataset = &source.dataset;
    let mut run_options = RunOptions::default();
    run_options.results_format = ResultsFormat::Tsv;
    source.pool.install(|| {
        let view = View::new(&dataset.dictionary, &[&dataset.graph, &graph.inferred]);
        minerva_bench::session::serve(io::stdin().lock(), io::stdout().lock(), |text, out| {
            let query = Query::parse(text, None, &run_options.prefixes)?;
            minerva_sparql::run(&query, &view, &run_options, out).map(drop)
        })
    })?;
    Ok(Status::Done)
}

/// Writes a report in one format.
type Render<R> = fn(&R) -> String;

/// Opens the files before the run, so that a bad path does not waste it. The table goes to
/// standard output, unless one of the files does.
fn open_outputs<R>(
    json: (Option<&Path>, Render<R>),
    html: (Option<&Path>, Render<R>),
    table: Render<R>,
) -> Result<Vec<(Output, Render<R>)>, Failure> {
    let standard_output = Some(Path::new("-"));
    let prints_file = [json.0, html.0].contains(&standard_output);
    [
        json,
        html,
        (standard_output.filter(|_| !prints_file), table),
    ]
    .into_iter()
    .filter(|(path, _)| path.is_some())
    .map(|(path, render)| Ok((Output::open(path)?, render)))
    .collect()
}
