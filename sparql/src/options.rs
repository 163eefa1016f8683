//! How to run a query, and when to give up.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use minerva_rdf::{Format, Prefixes};

/// How the answer to `SELECT` or `ASK` is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ResultsFormat {
    /// Aligned columns of prefixed names, for people.
    #[default]
    Table,
    /// SPARQL 1.1 Query Results TSV.
    Tsv,
    /// SPARQL 1.1 Query Results CSV.
    Csv,
    /// CSV in which no cell can run as a formula.
    Spreadsheet,
    /// SPARQL 1.1 Query Results JSON.
    Json,
    /// SPARQL Query Results XML.
    Xml,
}

impl ResultsFormat {
    /// Every format.
    pub const ALL: [Self; 6] = [
        Self::Table,
        Self::Tsv,
        Self::Csv,
        Self::Spreadsheet,
        Self::Json,
        Self::Xml,
    ];

    /// The format that a file extension, without its dot and in any case, suggests.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "txt" => Self::Table,
            "tsv" => Self::Tsv,
            "csv" => Self::Csv,
            "json" | "srj" => Self::Json,
            "xml" | "srx" => Self::Xml,
            _ => return None,
        })
    }

    /// The media type, without parameters.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Table => "text/plain",
            Self::Tsv => "text/tab-separated-values",
            Self::Csv => "text/csv",
            Self::Spreadsheet => "text/x-spreadsheet-csv",
            Self::Json => "application/sparql-results+json",
            Self::Xml => "application/sparql-results+xml",
        }
    }
}

/// A switch that stops queries from another thread. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Stops every query that was given this switch.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Watches the threads that work on a query, as to count their memory. It stops the query through
/// its [`Cancellation`].
pub trait Supervisor: Debug + Send + Sync {
    /// The calling thread works on the query until it drops the result.
    fn enter(&self) -> Box<dyn Any>;
}

/// How to run a query. Start from the default, which has no limits, and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The format for `SELECT` and `ASK`.
    pub results_format: ResultsFormat,
    /// The syntax for `CONSTRUCT` and `DESCRIBE`: Turtle by default.
    pub rdf_format: Format,
    /// The prefixes that shorten names in a table or a graph, beside those that the query declares.
    pub prefixes: Prefixes,
    /// Stops the query when it is triggered.
    pub cancellation: Option<Cancellation>,
    /// How long the query may take.
    pub time_limit: Option<Duration>,
    /// How many rows or triples the answer may have. One more is an error, not a silent cut.
    pub row_limit: Option<u64>,
    /// How many rows any one sort, grouping, `DISTINCT` or subquery may hold in memory.
    pub held_row_limit: Option<u64>,
    /// Is told of each thread that works on the query.
    pub supervisor: Option<Arc<dyn Supervisor>>,
}

impl RunOptions {
    /// Puts the calling thread under the supervisor, until the result is dropped.
    #[must_use]
    pub fn supervise(&self) -> Option<Box<dyn Any>> {
        self.supervisor.as_deref().map(Supervisor::enter)
    }
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            results_format: ResultsFormat::default(),
            rdf_format: Format::Turtle,
            prefixes: Prefixes::default(),
            cancellation: None,
            time_limit: None,
            row_limit: None,
            held_row_limit: None,
            supervisor: None,
        }
    }
}

/// What a query wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The rows of `SELECT`, the triples of `CONSTRUCT` or `DESCRIBE`, or 1 for a true `ASK`.
    pub rows: u64,
    /// What the reader should know, such as that a regular expression was invalid.
    pub warnings: Vec<String>,
}
