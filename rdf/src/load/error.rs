//! Why a load failed.

use std::{fmt, io};

use crate::SyntaxError;

/// An input that cannot be read. It shows as `file:line:column: cause`, then any help.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct LoadError {
    /// The input's name, as it was given.
    pub file: String,
    /// The line and the column, counted from one, if the cause has a place.
    pub position: Option<(u64, u64)>,
    /// The cause.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl LoadError {
    pub(super) fn new(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            file: file.into(),
            position: None,
            message: message.into(),
            help: None,
        }
    }

    pub(super) fn io(file: impl Into<String>, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new(file, "there is no such file or folder"),
            _ => Self::new(file, error.to_string()),
        }
    }

    pub(super) fn syntax(file: &str, lines_before: u64, error: SyntaxError) -> Self {
        let SyntaxError {
            line,
            column,
            message,
            help,
        } = error;
        let position = (line > 0).then_some((lines_before + line, column));
        Self {
            file: file.to_owned(),
            position,
            message,
            help,
        }
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.message)?;
        self.help
            .iter()
            .try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}
