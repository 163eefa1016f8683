//! What can go wrong.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// A value that a parameter cannot take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{parameter} must be {allowed}, not `{given}`")]
pub struct ParameterError {
    parameter: &'static str,
    allowed: String,
    given: String,
}

impl ParameterError {
    pub(crate) fn new(parameter: &'static str, allowed: impl Display, given: impl Display) -> Self {
        Self {
            parameter,
            allowed: allowed.to_string(),
            given: given.to_string(),
        }
    }
}

/// Why a benchmark was not generated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// A parameter is out of range. Nothing was written.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The parameters ask for more than is sensible. Nothing was written.
    #[error("the scenario would have {} {what}, and the limit is {}", amount(*size), amount(*limit))]
    TooLarge {
        /// What there would be too many of.
        what: &'static str,
        /// An upper bound on their number.
        size: f64,
        /// The most that is generated.
        limit: f64,
    },
    /// The folder has entries, and [`Output::force`](crate::Output::force) is off.
    #[error("{}: the folder is not empty", .0.display())]
    NotEmpty(PathBuf),
    /// The file system refused.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

fn amount(number: f64) -> String {
    if number < 1e15 {
        let digits = format!("{number:.0}");
        let groups: Vec<_> = digits
            .as_bytes()
            .rchunks(3)
            .rev()
            .map(String::from_utf8_lossy)
            .collect();
        groups.join(",")
    } else if number.is_finite() {
        format!("{number:.1e}")
    } else {
        "more than 1e308".to_owned()
    }
}

impl GenerateError {
    /// For `map_err`: blames `path`.
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io {
            path: path.to_owned(),
            cause,
        }
    }
}
