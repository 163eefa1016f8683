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

impl GenerateError {
    /// For `map_err`: blames `path`.
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io {
            path: path.to_owned(),
            cause,
        }
    }
}
