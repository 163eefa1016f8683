//! The results of a run, and their three renderings.

mod charts;
mod html;
mod study;
pub(crate) mod table;
pub(crate) mod units;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::{Comparison, Failure, Weights};

/// The results of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The benchmark's name.
    pub benchmark: String,
    /// What its data was generated with.
    pub parameters: BTreeMap<String, String>,
    /// The size of the data: *N* in the combined metric.
    pub triples: u64,
    /// How often each query ran.
    pub runs: u32,
    /// The constants of the combined metric.
    pub weights: Weights,
    /// The queries.
    pub queries: Vec<QueryInfo>,
    /// The systems, in the order in which they ran.
    pub systems: Vec<SystemReport>,
}

/// A query of the benchmark.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct QueryInfo {
    /// The stem of its file.
    pub name: String,
    /// The comment that it begins with.
    pub description: String,
    /// How many correct answers it has.
    pub answers: usize,
}

/// How one system did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SystemReport {
    /// Its name.
    pub name: String,
    /// The time to load and reason, if it has such a step and that succeeded.
    pub load_ms: Option<f64>,
    /// Why loading failed, if it did.
    pub load_failure: Option<Failure>,
    /// The largest resident size of any of its processes. Unknown for an endpoint.
    pub peak_memory_bytes: Option<u64>,
    /// The size of its repository after loading, if it has one.
    pub repository_bytes: Option<u64>,
    /// The mean of the queries' scores.
    pub combined_metric: f64,
    /// In the order of [`Report::queries`].
    pub queries: Vec<QueryReport>,
}

/// How one system did on one query.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct QueryReport {
    /// The query's name.
    pub name: String,
    /// See [`Weights::score`]. A failure scores zero.
    pub score: f64,
    /// What happened.
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// What became of a query.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// Every run gave a reply.
    Answered(Answered),
    /// Some run did not.
    Failed(Failure),
}

/// The measurements of a query that was answered.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Answered {
    /// The mean of `times_ms`.
    pub mean_ms: f64,
    /// For each run, the time from sending the query to the last byte of the reply.
    pub times_ms: Vec<f64>,
    /// How correct the answers were.
    #[serde(flatten)]
    pub comparison: Comparison,
}

impl Report {
    /// Tables for a terminal.
    pub fn table(&self) -> String {
        table::render(self)
    }

    /// Every measurement, as JSON.
    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report's keys are strings") + "\n"
    }

    /// A page with charts. It has no scripts and loads nothing else.
    pub fn html(&self) -> String {
        html::render(self).into_string()
    }

    fn is_sound(&self) -> bool {
        self.systems
            .iter()
            .flat_map(SystemReport::answered)
            .all(|answered| answered.comparison.soundness == 1.0)
    }

    /// The system, what it was doing, and why it failed.
    fn failures(&self) -> Vec<(&str, &str, &Failure)> {
        let mut failures = Vec::new();
        for system in &self.systems {
            failures.extend(
                system
                    .load_failure
                    .iter()
                    .map(|failure| (system.name.as_str(), "loading", failure)),
            );
            for query in &system.queries {
                if let Outcome::Failed(failure) = &query.outcome
                    && *failure != Failure::NotLoaded
                {
                    failures.push((&system.name, &query.name, failure));
                }
            }
        }
        failures
    }

    fn size(&self) -> String {
        let runs = if self.runs == 1 {
            "1 run".to_owned()
        } else {
            format!("{} runs", self.runs)
        };
        format!(
            "{} triples, {runs} of each query",
            units::count(self.triples)
        )
    }
}

impl SystemReport {
    const COLUMNS: [&str; 6] = [
        "system",
        "load",
        "peak memory",
        "repository",
        "exact queries",
        "combined metric",
    ];

    /// How many queries it answered completely and soundly.
    pub fn exact_queries(&self) -> usize {
        self.answered()
            .filter(|it| it.comparison.completeness == 1.0 && it.comparison.soundness == 1.0)
            .count()
    }

    fn answered(&self) -> impl Iterator<Item = &Answered> {
        self.queries
            .iter()
            .filter_map(|query| query.outcome.answered().ok())
    }

    /// Under [`Self::COLUMNS`].
    fn summary(&self) -> [String; 6] {
        let or_unknown = |text: Option<String>| text.unwrap_or_else(|| units::UNKNOWN.to_owned());
        let failed = self
            .load_failure
            .as_ref()
            .map(|failure| failure.label().to_owned());
        [
            self.name.clone(),
            or_unknown(failed.or(self.load_ms.map(units::time))),
            or_unknown(self.peak_memory_bytes.map(units::bytes)),
            or_unknown(self.repository_bytes.map(units::bytes)),
            format!("{} of {}", self.exact_queries(), self.queries.len()),
            units::score(self.combined_metric),
        ]
    }
}

impl Outcome {
    /// The measurements, or why there are none.
    pub fn answered(&self) -> Result<&Answered, &Failure> {
        match self {
            Self::Answered(answered) => Ok(answered),
            Self::Failed(failure) => Err(failure),
        }
    }
}
