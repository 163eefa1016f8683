//! The measuring procedure: load, then run each query several times in a row.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use crate::answers::Answers;
use crate::driver::{self, Driver};
use crate::suite::Query;
use crate::system::Interface;
use crate::template::Context;
use crate::{
    Answered, BenchError, Failure, Outcome, QueryInfo, QueryReport, Report, Suite, System,
    SystemReport, Weights,
};

/// How to measure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How often each query runs, from 1 to 10,000. The default is the paper's 10.
    pub runs: u32,
    /// The limit on one run of a query; a minute by default.
    pub query_timeout: Duration,
    /// The limit on loading; an hour by default.
    pub load_timeout: Duration,
    /// The constants of the combined metric.
    pub weights: Weights,
}

impl Default for Options {
    fn default() -> Self {
        let (query_timeout, load_timeout) = (Duration::from_secs(60), Duration::from_secs(3600));
        Self {
            runs: 10,
            query_timeout,
            load_timeout,
            weights: Weights::default(),
        }
    }
}

impl Options {
    fn check(&self) -> Result<(), BenchError> {
        if !(1..=10_000).contains(&self.runs) {
            let given = self.runs.to_string();
            return Err(BenchError::Option {
                name: "the number of runs",
                allowed: "from 1 to 10000",
                given,
            });
        }
        for limit in [self.query_timeout, self.load_timeout] {
            if !(Duration::from_millis(1)..=Duration::from_secs(1_000_000)).contains(&limit) {
                let (allowed, given) = (
                    "from 0.001 to 1000000 seconds",
                    limit.as_secs_f64().to_string(),
                );
                return Err(BenchError::Option {
                    name: "a time limit",
                    allowed,
                    given,
                });
            }
        }
        Ok(())
    }
}

/// What the harness is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The system's name.
    pub system: &'a str,
    /// The query's name, or none for loading.
    pub query: Option<&'a str>,
}

/// Measures the systems, one after another.
///
/// A system that fails or times out scores zero on that query, and the run goes on.
pub fn run(
    suite: &Suite,
    systems: &[System],
    options: &Options,
    mut progress: impl FnMut(Step),
) -> Result<Report, BenchError> {
    options.check()?;
    let mut names = HashSet::new();
    if let Some(system) = systems.iter().find(|system| !names.insert(system.name())) {
        return Err(BenchError::SameName(system.name.clone()));
    }
    // This also finds a broken answer file before any system has spent time.
    let describe = |query: &Query| {
        Ok(QueryInfo {
            name: query.name.clone(),
            description: query.description(),
            answers: query.answers()?.len(),
        })
    };
    let queries = suite
        .queries
        .iter()
        .map(describe)
        .collect::<Result<_, BenchError>>()?;
    let systems = systems
        .iter()
        .map(|system| measure(suite, system, options, &mut progress));
    Ok(Report {
        benchmark: suite.name.clone(),
        parameters: suite.parameters.clone(),
        triples: suite.triples,
        runs: options.runs,
        weights: options.weights,
        queries,
        systems: systems.collect::<Result<_, _>>()?,
    })
}

fn measure(
    suite: &Suite,
    system: &System,
    options: &Options,
    progress: &mut impl FnMut(Step),
) -> Result<SystemReport, BenchError> {
    progress(Step {
        system: &system.name,
        query: None,
    });
    let scratch = tempfile::tempdir().map_err(BenchError::at(&std::env::temp_dir()))?;
    let context = Context {
        suite,
        repository: system.repository.as_deref().unwrap_or(scratch.path()),
    };
    let mut driver = driver::open(&system.interface, context);
    let mut loader_memory = None;
    let loaded = load(
        system,
        context,
        driver.as_mut(),
        options.load_timeout,
        &mut loader_memory,
    );
    let repository_bytes = Some(size_on_disk(context.repository)).filter(|&bytes| bytes > 0);

    let mut queries = Vec::new();
    for query in &suite.queries {
        progress(Step {
            system: &system.name,
            query: Some(&query.name),
        });
        let attempt = match loaded {
            Ok(_) => attempt(driver.as_mut(), query, &query.answers()?, options),
            Err(_) => Err(Failure::NotLoaded),
        };
        let score = attempt.as_ref().map_or(
            0.0,
            |Answered {
                 comparison,
                 mean_ms,
                 ..
             }| {
                options.weights.score(
                    comparison.completeness,
                    comparison.soundness,
                    *mean_ms,
                    suite.triples,
                )
            },
        );
        let outcome = attempt.map_or_else(Outcome::Failed, Outcome::Answered);
        queries.push(QueryReport {
            name: query.name.clone(),
            score,
            outcome,
        });
    }
    // An endpoint's loader is only a client: its memory says nothing of the server's.
    let loader_memory =
        loader_memory.filter(|_| !matches!(system.interface, Interface::Endpoint(_)));
    Ok(SystemReport {
        name: system.name.clone(),
        load_ms: loaded.clone().ok().flatten().map(milliseconds),
        load_failure: loaded.err(),
        peak_memory_bytes: driver.close().max(loader_memory),
        repository_bytes,
        combined_metric: queries.iter().map(|query| query.score).sum::<f64>()
            / queries.len().max(1) as f64,
        queries,
    })
}

/// The time is unknown if the system has neither a load command nor a session.
fn load(
    system: &System,
    context: Context,
    driver: &mut dyn Driver,
    limit: Duration,
    peak_memory: &mut Option<u64>,
) -> Result<Option<Duration>, Failure> {
    let command = system
        .load
        .as_ref()
        .map(|template| template.command(context, None));
    let loading = command
        .map(|command| driver::run_to_end(command, Stdio::null(), limit, peak_memory))
        .transpose()?;
    Ok(loading
        .into_iter()
        .chain(driver.prepare(limit)?)
        .reduce(Duration::saturating_add))
}

/// The first run's reply is judged. The others are only timed.
fn attempt(
    driver: &mut dyn Driver,
    query: &Query,
    correct: &Answers,
    options: &Options,
) -> Result<Answered, Failure> {
    driver.prepare(options.load_timeout)?;
    let (reply, first) = driver.ask(query, options.query_timeout)?;
    let mut times_ms = vec![milliseconds(first)];
    for _ in 1..options.runs {
        times_ms.push(milliseconds(driver.ask(query, options.query_timeout)?.1));
    }
    let comparison = correct
        .judge(&reply)
        .map_err(|cause| Failure::error(format_args!("the reply is {cause}")))?;
    Ok(Answered {
        mean_ms: times_ms.iter().sum::<f64>() / times_ms.len() as f64,
        times_ms,
        comparison,
    })
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

/// Links within a folder are not followed.
fn size_on_disk(path: &Path) -> u64 {
    let Ok(entries) = fs::read_dir(path) else {
        return fs::metadata(path).map_or(0, |file| file.len());
    };
    let size = |entry: fs::DirEntry| match entry.metadata() {
        Ok(metadata) if metadata.is_dir() => size_on_disk(&entry.path()),
        Ok(metadata) => metadata.len(),
        Err(_) => 0,
    };
    entries.flatten().map(size).sum()
}
