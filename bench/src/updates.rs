//! The update test that the UOBM paper calls for: changes must be quick, and keep a system
//! consistent.
//!
//! [`run`] deletes batches of facts and puts them back, changes the ontology, and tries a
//! contradiction. After deleting, the system must hold what a fresh start would give it. At the end
//! it must give the benchmark's reference answers.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Instant;

use serde::Serialize;
use sparesults::QueryResultsFormat;

use crate::Suite;
use crate::answers::Reply;
use crate::report::{table, units};

const NEW_AXIOM: &str =
    "<urn:example:New> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:example:Newer>";
const CONTRADICTION: &str = "<urn:example:nobody> a <http://www.w3.org/2002/07/owl#Nothing>";

/// What became of an update.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Applied {
    /// Only what it touches was looked at.
    Incrementally,
    /// Everything was derived again.
    InFull,
    /// It was refused as inconsistent.
    Refused,
}

/// A system that takes SPARQL Update. Its errors are messages.
pub trait Updatable {
    /// Reads files and folders, and reasons.
    fn load(&mut self, inputs: &[&Path]) -> Result<(), String>;

    /// The facts about individuals at these places among those that were loaded, from 0 to 1, each
    /// as a line of N-Triples.
    fn facts(&mut self, places: &[f64]) -> Result<String, String>;

    /// Carries out an update, durably.
    fn update(&mut self, request: &str) -> Result<Applied, String>;

    /// Whether its inferences are those that reasoning afresh gives.
    fn is_exact(&self) -> Result<bool, String>;

    /// The results of a query, as SPARQL TSV.
    fn answer(&self, query: &str) -> Result<Vec<u8>, String>;
}

/// The measurements of one size of batch.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Batch {
    /// The facts in it.
    pub facts: usize,
    /// The median time to delete them.
    pub delete_ms: f64,
    /// The median time to insert them again.
    pub insert_ms: f64,
    /// How many of these updates were incremental.
    pub incremental: u32,
    /// How many there were.
    pub updates: u32,
    /// Whether the first deletion left what reasoning afresh gives.
    pub is_exact: bool,
}

/// The measurements of one system.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UpdateReport {
    /// Its name.
    pub system: String,
    /// The time to load, reason and store.
    pub load_ms: f64,
    /// One entry for each size.
    pub batches: Vec<Batch>,
    /// The time to add an axiom.
    pub axiom_ms: f64,
    /// The time to refuse a contradiction; none if it was taken.
    pub refusal_ms: Option<f64>,
    /// The queries that have just the reference answers at the end.
    pub correct_queries: usize,
    /// The number of queries.
    pub queries: usize,
}

fn timed<T>(work: impl FnOnce() -> Result<T, String>) -> Result<(T, f64), String> {
    let start = Instant::now();
    Ok((work()?, start.elapsed().as_secs_f64() * 1e3))
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).copied().unwrap_or_default()
}

/// Runs the test with batches of these sizes, `runs` different ones of each.
pub fn run(
    suite: &Suite,
    name: &str,
    system: &mut dyn Updatable,
    sizes: &[NonZeroUsize],
    runs: u32,
) -> Result<UpdateReport, String> {
    let ((), load_ms) = timed(|| system.load(&[&suite.ontology, &suite.data]))?;
    let sizes = sizes
        .iter()
        .map(|size| size.get().min(suite.triples as usize));
    let batches = sizes
        .map(|size| batch(system, size, runs.max(1)))
        .collect::<Result<_, _>>()?;

    let (_, axiom_ms) = timed(|| system.update(&format!("INSERT DATA {{ {NEW_AXIOM} }}")))?;
    let (outcome, refusal_ms) =
        timed(|| system.update(&format!("INSERT DATA {{ {CONTRADICTION} }}")))?;
    system.update(&format!("DELETE DATA {{ {NEW_AXIOM} . {CONTRADICTION} }}"))?;

    let mut correct_queries = 0;
    for query in &suite.queries {
        let reply = Reply {
            bytes: system.answer(&query.text)?,
            format: QueryResultsFormat::Tsv,
        };
        let comparison = query
            .answers()
            .map_err(|error| error.to_string())?
            .judge(&reply)?;
        correct_queries +=
            usize::from(comparison.missing.is_empty() && comparison.wrong.is_empty());
    }
    Ok(UpdateReport {
        system: name.to_owned(),
        load_ms,
        batches,
        axiom_ms,
        refusal_ms: (outcome == Applied::Refused).then_some(refusal_ms),
        correct_queries,
        queries: suite.queries.len(),
    })
}

fn batch(system: &mut dyn Updatable, size: usize, runs: u32) -> Result<Batch, String> {
    let (mut deletions, mut insertions, mut incremental, mut is_exact) =
        (Vec::new(), Vec::new(), 0, true);
    for run in 0..runs {
        // Evenly spaced, so that each kind of fact has its share.
        let offset = (f64::from(run) + 0.5) / f64::from(runs);
        let places: Vec<f64> = (0..size)
            .map(|at| (at as f64 + offset) / size as f64)
            .collect();
        let facts = system.facts(&places)?;
        for (verb, times) in [("DELETE", &mut deletions), ("INSERT", &mut insertions)] {
            let request = format!("{verb} DATA {{ {facts} }}");
            let (outcome, time) = timed(|| system.update(&request))?;
            times.push(time);
            incremental += u32::from(outcome == Applied::Incrementally);
            if run == 0 && verb == "DELETE" {
                is_exact = system.is_exact()?;
            }
        }
    }
    Ok(Batch {
        facts: size,
        delete_ms: median(deletions),
        insert_ms: median(insertions),
        incremental,
        updates: 2 * runs,
        is_exact,
    })
}

/// The reports as tables for a terminal.
pub fn tables(reports: &[UpdateReport]) -> String {
    let heading = |names: &[&str]| vec![names.iter().map(ToString::to_string).collect::<Vec<_>>()];
    let mut systems = heading(&[
        "system",
        "load",
        "new axiom",
        "contradiction",
        "correct queries",
    ]);
    let mut batches = heading(&[
        "system",
        "facts",
        "delete",
        "insert",
        "incremental",
        "exact",
    ]);
    for report in reports {
        systems.push(vec![
            report.system.clone(),
            units::time(report.load_ms),
            units::time(report.axiom_ms),
            report.refusal_ms.map_or("taken".to_owned(), |time| {
                format!("refused in {}", units::time(time))
            }),
            format!("{} of {}", report.correct_queries, report.queries),
        ]);
        batches.extend(report.batches.iter().map(|batch| {
            vec![
                report.system.clone(),
                units::count(batch.facts as u64),
                units::time(batch.delete_ms),
                units::time(batch.insert_ms),
                format!("{} of {}", batch.incremental, batch.updates),
                (if batch.is_exact { "yes" } else { "NO" }).to_owned(),
            ]
        }));
    }
    format!("{}\n{}", table::align(&systems), table::align(&batches))
}

/// The reports as JSON.
pub fn json(reports: &[UpdateReport]) -> String {
    serde_json::to_string_pretty(reports).unwrap_or_default() + "\n"
}
