//! Why there is no result.

use std::fmt;

use minerva_rdf::{LoadError, Place, SyntaxError};

use crate::proof::Inconsistency;

/// Rules may invent this many values more than the input has terms.
pub const MAX_INVENTED: usize = 100_000;

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The input contradicts itself, and so entails everything.
    #[error("the input is inconsistent")]
    Inconsistent(Inconsistency),
    /// Rules keep computing new values.
    #[error(
        "the rules keep inventing values: the limit is {MAX_INVENTED} more than the input has terms, \
         4 MB each and 256 MB in all\n  help: bound the rule that computes a value from its own results"
    )]
    TooManyValues,
    /// Expanding all aliases and closing the hierarchies would take at least this many triples.
    #[error(
        "spelling out every owl:sameAs alias and closing the hierarchies would take at least {0} triples, \
         and the limit is a billion\n  help: `query` and `classify` need neither"
    )]
    TooManyTriples(u64),
    /// The threads cannot be started.
    #[error(
        "the threads cannot be started: {0}\n  help: use fewer, or raise the limit on memory or on processes"
    )]
    Threads(String),
    /// There are more terms, class expressions or facts of one model than 32 bits can number.
    #[error("{0}")]
    OutOfIds(String),
}

/// Runs work that gives out ids.
pub(crate) fn numbering<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    minerva_rdf::ids::catch(work).map_err(|error| Error::OutOfIds(error.to_string()))
}

/// A fault in the input. It displays as `file:line:column: cause`, with advice where there is some.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The name of the input.
    pub file: Option<String>,
    /// The line, counted from one.
    pub line: Option<u64>,
    /// The column, counted from one.
    pub column: Option<u64>,
    /// The cause.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl InputError {
    pub(crate) fn at(place: Option<Place>, message: impl Into<String>) -> Self {
        let (file, line) = place.map_or((None, None), |place| (Some(place.file), place.line));
        Self {
            file,
            line,
            column: None,
            message: message.into(),
            help: None,
        }
    }

    pub(crate) fn syntax(file: &str, error: SyntaxError) -> Self {
        Self {
            file: Some(file.to_owned()),
            line: Some(error.line),
            column: Some(error.column),
            message: error.message,
            help: error.help,
        }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub(crate) fn load(error: LoadError) -> Self {
        let (line, column) = error.position.unzip();
        Self {
            file: Some(error.file),
            line,
            column,
            message: error.message,
            help: error.help,
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}:")?;
            self.line
                .iter()
                .chain(&self.column)
                .try_for_each(|number| write!(f, "{number}:"))?;
            f.write_str(" ")?;
        }
        f.write_str(&self.message)?;
        self.help
            .iter()
            .try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}
