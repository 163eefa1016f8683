//! `minerva-rs bench mosto`

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::ProgressBar;
use minerva_bench::study::{self, ExchangeSystem, Measure, Study, StudyReport};
use minerva_generator::{Distribution, MostoParameter, Pattern};

use super::MODES;
use super::open_outputs;
use crate::arguments::seconds;
use crate::commands::generate::mosto::{pattern, warn_if_unused};
use crate::console::inert;
use crate::exit::{Failure, Outcome, Status};

fn defaults() -> Study {
    Study::new(Vec::new())
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// Synthetic patterns or real-world ones [default: the three real-world ones]
    #[arg(long, alias = "pattern", value_name = "LIST", value_delimiter = ',', value_parser = pattern())]
    patterns: Vec<Pattern>,
    /// Our reasoning modes to compare [default: rdfs and complete, or complete with --systems]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = MODES)]
    modes: Vec<String>,
    /// Also compare the systems that this TOML file describes
    #[arg(long, value_name = "FILE")]
    systems: Option<PathBuf>,
    /// Compare none of our modes
    #[arg(long, requires = "systems", conflicts_with = "modes")]
    only_systems: bool,
    /// Write every observation and result to this file, as JSON; `-` prints it in place of the tables
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a report with charts to this file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print no progress
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    values: Values,
    #[command(flatten)]
    method: Method,
}

#[derive(Args)]
#[command(next_help_heading = "Values of the parameters [default: the paper's]")]
struct Values {
    /// L: the levels of classes below the root
    #[arg(short = 'L', long, value_name = "LIST", value_delimiter = ',')]
    levels: Vec<u32>,
    /// C: the classes that each class is related to on the next level
    #[arg(short = 'C', long, value_name = "LIST", value_delimiter = ',')]
    related_classes: Vec<u32>,
    /// D: the data properties
    #[arg(short = 'D', long, value_name = "LIST", value_delimiter = ',')]
    data_properties: Vec<u32>,
    /// I: the individuals
    #[arg(short = 'I', long, value_name = "LIST", value_delimiter = ',')]
    individuals: Vec<u32>,
    /// IT: the types of each individual
    #[arg(long, visible_alias = "it", value_name = "LIST", value_delimiter = ',')]
    types: Vec<u32>,
    /// ID: the data values of each individual
    #[arg(long, visible_alias = "id", value_name = "LIST", value_delimiter = ',')]
    values: Vec<u32>,
    /// IO: the links from each individual
    #[arg(long, visible_alias = "io", value_name = "LIST", value_delimiter = ',')]
    links: Vec<u32>,
    /// How classes and properties are chosen, as in `generate mosto`
    #[arg(long, value_name = "NAME", default_value = "uniform")]
    distribution: Distribution,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
struct Method {
    /// What to measure: cpu, wall or memory
    #[arg(long, default_value = "cpu")]
    measure: Measure,
    /// How often to run each scenario; the median counts [default: 25 for wall, else 1]
    #[arg(long, value_name = "N")]
    runs: Option<u32>,
    /// The limit on one run
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    timeout: Duration,
    /// The level of significance
    #[arg(long, default_value_t = defaults().alpha)]
    alpha: f64,
    /// The error that a mean may have, as a share of it
    #[arg(long, value_name = "SHARE", default_value_t = defaults().error)]
    error: f64,
    /// Discard a system that needs more than this share of a pattern's configurations
    #[arg(long, value_name = "SHARE", default_value_t = defaults().max_share)]
    max_share: f64,
    /// Discard a system that needs more than this many rounds of sampling
    #[arg(long, value_name = "N", default_value_t = defaults().max_iterations)]
    max_iterations: u32,
    /// The same seed gives the same scenarios
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Let our modes use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Arguments {
    fn study(&self) -> Study {
        let (values, method) = (&self.values, &self.method);
        let mut study = Study::new(match &self.patterns[..] {
            [] => Pattern::ALL
                .into_iter()
                .filter(|pattern| !pattern.is_synthetic())
                .collect(),
            patterns => patterns.to_vec(),
        });
        let lists = [
            &values.levels,
            &values.related_classes,
            &values.data_properties,
            &values.individuals,
            &values.types,
            &values.values,
            &values.links,
        ];
        for (parameter, list) in MostoParameter::ALL
            .into_iter()
            .zip(lists)
            .filter(|(_, list)| !list.is_empty())
        {
            warn_if_unused(parameter, &study.patterns);
            study.values.insert(parameter, list.clone());
        }
        study.distribution.clone_from(&values.distribution);
        study.runs = method
            .runs
            .unwrap_or(if method.measure == Measure::WallTime {
                25
            } else {
                1
            });
        (study.measure, study.timeout, study.seed) = (method.measure, method.timeout, method.seed);
        (study.alpha, study.error) = (method.alpha, method.error);
        (study.max_share, study.max_iterations) = (method.max_share, method.max_iterations);
        study
    }

    fn systems(&self) -> Result<Vec<ExchangeSystem>, Failure> {
        let modes = match (&self.modes[..], &self.systems) {
            _ if self.only_systems => Vec::new(),
            ([], None) => vec!["rdfs", "complete"],
            ([], Some(_)) => vec!["complete"],
            (modes, _) => modes.iter().map(String::as_str).collect(),
        };
        let program = std::env::current_exe()
            .map_err(|error| Failure::new(format_args!("cannot find this program: {error}")))?;
        let threads = self
            .method
            .threads
            .map(|threads| format!("--threads={threads}"));
        let memory = crate::memory::flag();
        let ours = |mode| {
            let command = "exchange {source} {data} --target {target} --mappings {mappings} -o {output} --quiet --reasoning";
            let arguments = command.split(' ').chain([mode]).chain(threads.as_deref());
            ExchangeSystem::new(mode, &program, arguments.chain(memory.as_deref()))
        };
        let others = self
            .systems
            .as_deref()
            .map(ExchangeSystem::read_all)
            .transpose()?;
        Ok(modes
            .into_iter()
            .map(ours)
            .chain(others.into_iter().flatten())
            .collect())
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (study, systems) = (arguments.study(), arguments.systems()?);
    let outputs = open_outputs(
        (arguments.json.as_deref(), StudyReport::json),
        (arguments.html.as_deref(), StudyReport::html),
        |report| inert(&report.table()),
    )?;

    let spinner = if arguments.quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::new_spinner()
    };
    let report = study::run(&study, &systems, |it| {
        let (number, needed) = (it.observations.len() + 1, it.needed);
        spinner.set_message(inert(&format!(
            "{}, {}: scenario {number} of {needed}",
            it.pattern, it.system
        )));
    });
    spinner.finish_and_clear();
    let report = report?;
    for (mut output, render) in outputs {
        output.write_all(render(&report).as_bytes())?;
        output.finish()?;
    }
    Ok(Status::Done)
}
