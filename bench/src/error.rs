//! What stops a run, and what only costs a system its score.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Why a run cannot go on. A system's own troubles are [`Failure`]s instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BenchError {
    /// A file of the suite or of the configuration is missing or malformed.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The folder has no `manifest.toml`.
    #[error("{}: not a benchmark, as it has no manifest.toml", .0.display())]
    NotASuite(PathBuf),
    /// An option is out of range.
    #[error("{name} must be {allowed}, not `{given}`")]
    Option {
        /// The option.
        name: &'static str,
        /// Its range.
        allowed: &'static str,
        /// Its value.
        given: String,
    },
    /// The suite has no such query.
    #[error("the benchmark has no query `{name}`; it has {}", known.join(", "))]
    UnknownQuery {
        /// The name that was asked for.
        name: String,
        /// The names of the suite's queries.
        known: Vec<String>,
    },
    /// The report could not tell two systems apart.
    #[error("two systems are named `{0}`")]
    SameName(String),
    /// A scenario cannot be generated.
    #[error(transparent)]
    Scenario(#[from] minerva_generator::GenerateError),
}

impl BenchError {
    /// For `map_err`: blames `path`.
    pub(crate) fn at<E: Display>(path: &Path) -> impl FnOnce(E) -> Self {
        move |cause| Self::File {
            path: path.to_owned(),
            cause: cause.to_string().trim_end().to_owned(),
        }
    }
}

/// Why a system gave no answer. The text is one short line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize)]
#[serde(tag = "kind", content = "message", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Failure {
    /// It was stopped.
    #[error("{0}")]
    Timeout(String),
    /// It did not start, crashed, reported an error, or replied with something other than results.
    #[error("{0}")]
    Error(String),
    /// It was not asked, because it had failed to load the data.
    #[error("the data was not loaded")]
    NotLoaded,
}

impl Failure {
    const LONGEST: usize = 400;

    pub(crate) fn timeout(limit: Duration) -> Self {
        Self::Timeout(format!("timed out after {} s", limit.as_secs_f64()))
    }

    /// The message is another program's, so it may be long or hold terminal escapes.
    pub(crate) fn error(message: impl Display) -> Self {
        let message = message.to_string();
        let words: Vec<_> = message
            .split(|c: char| c.is_control() || c == ' ')
            .filter(|word| !word.is_empty())
            .collect();
        Self::Error(words.join(" ").chars().take(Self::LONGEST).collect())
    }

    /// For a cell of a table.
    pub(crate) fn label(&self) -> &'static str {
        match self {
            Self::Timeout(_) => "timeout",
            Self::Error(_) | Self::NotLoaded => "failed",
        }
    }
}
