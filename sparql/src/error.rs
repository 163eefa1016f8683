//! Why a query or an update failed.

use std::io;
use std::time::Duration;

use minerva_datatypes::Unevaluated;
use minerva_rdf::ids::OutOfIds;

/// Why a query or an update was refused or stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// The text is not SPARQL.
    #[error("line {line}, column {column}: {cause}")]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// The character in the line, from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The request is well formed, but cannot be carried out.
    #[error("{0}")]
    Invalid(String),
    /// The request needs something that is switched off or unknown, such as `SERVICE`.
    #[error("{0}")]
    Unsupported(String),
    /// The [`Cancellation`](crate::Cancellation) was triggered.
    #[error("the query was cancelled")]
    Cancelled,
    /// The time limit passed.
    #[error("the query took longer than its limit of {0:?}")]
    TimeLimit(Duration),
    /// The answer has more rows or triples than allowed.
    #[error("the answer is longer than its limit of {0} rows")]
    RowLimit(u64),
    /// Sorting, grouping or joining would hold more rows in memory than allowed.
    #[error("the query needs more than its limit of {0} rows in memory")]
    HeldRowLimit(u64),
    /// A count does not fit in 64 bits.
    #[error("the query counts more than 2^64 solutions")]
    TooManySolutions,
    /// An expression met a limit, so its value is not known.
    #[error(transparent)]
    Unevaluated(#[from] Unevaluated),
    /// It computes too many terms, or makes too many groups.
    #[error(transparent)]
    OutOfIds(#[from] OutOfIds),
    /// The results could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}
