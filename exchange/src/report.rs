//! What an exchange did.

use std::fmt;
use std::time::Duration;

/// A step of an exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Reading both sides, and parsing the mappings.
    Load,
    /// Reasoning over the source.
    ReasonOverSource,
    /// Running the mappings.
    Map,
    /// Reasoning over the target.
    ReasonOverTarget,
    /// Writing the result.
    Write,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Load => "load",
            Self::ReasonOverSource => "reason over source",
            Self::Map => "map",
            Self::ReasonOverTarget => "reason over target",
            Self::Write => "write",
        })
    }
}

/// What an exchange did.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The wall time of each step that ran, in order.
    pub times: Vec<(Step, Duration)>,
    /// The triples of the source.
    pub read: usize,
    /// Each mapping's name and the triples that it made, in the order in which they were given.
    pub mappings: Vec<(String, usize)>,
    /// The different triples that the mappings made.
    pub constructed: usize,
    /// The triples that were written.
    pub written: usize,
    /// The outcome of reasoning over the source, if that step ran.
    pub source: Option<minerva_pipeline::Report>,
    /// The outcome of reasoning over the target, if that step ran.
    pub target: Option<minerva_pipeline::Report>,
    /// What was guessed, repaired or passed over while reading.
    pub warnings: Vec<String>,
}

impl Report {
    /// The names of the mappings that made no triple.
    pub fn idle_mappings(&self) -> impl Iterator<Item = &str> {
        self.mappings
            .iter()
            .filter(|(_, triples)| *triples == 0)
            .map(|(name, _)| name.as_str())
    }

    /// Whether each reasoning step that ran is proved complete.
    pub fn is_complete(&self) -> bool {
        self.source
            .iter()
            .chain(&self.target)
            .all(|report| report.completeness.is_proved())
    }
}
