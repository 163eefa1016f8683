//! Which database, which form, and where in the database.

use std::str::FromStr;

use crate::names::{IDENTIFIER_BYTES, has_system_prefix};

const PREFIX_BYTES: usize = 20;

/// How to export.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The database that the script is for.
    pub dialect: Dialect,
    /// What the tables hold.
    pub form: Form,
    /// What every name starts with.
    pub prefix: Prefix,
}

/// A kind of database.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// PostgreSQL, through `psql`.
    PostgreSql {
        /// The schema to fill, which is made if it is missing. By default, the current one.
        schema: Option<SchemaName>,
    },
    /// SQLite, through its shell or any driver.
    Sqlite,
}

impl Default for Dialect {
    fn default() -> Self {
        Self::PostgreSql { schema: None }
    }
}

/// What the tables hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// The asserted and the inferred facts, as in IBM's Minerva.
    #[default]
    Materialized,
    /// The asserted facts, under views that follow the inferred hierarchies, as in Lehigh's DLDB.
    Dldb,
}

/// Why a name cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NameError {
    /// It is not the start of a plain identifier.
    #[error(
        "expected a letter and then letters, digits and single underscores, {PREFIX_BYTES} at most"
    )]
    Prefix,
    /// It cannot be a schema's name.
    #[error("expected 1 to {IDENTIFIER_BYTES} bytes, without control characters")]
    Schema,
    /// The databases keep such names for themselves.
    #[error("names that start with `pg_` or `sqlite_` belong to the databases")]
    System,
}

/// The start of a plain identifier, in lower case. The default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prefix(pub(crate) String);

impl FromStr for Prefix {
    type Err = NameError;

    fn from_str(text: &str) -> Result<Self, NameError> {
        let text = text.to_ascii_lowercase();
        let is_plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_plain || text.len() > PREFIX_BYTES || text.contains("__") {
            Err(NameError::Prefix)
        } else if has_system_prefix(&text) {
            Err(NameError::System)
        } else {
            Ok(Self(text))
        }
    }
}

/// The exact name of a schema in PostgreSQL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SchemaName(pub(crate) String);

impl FromStr for SchemaName {
    type Err = NameError;

    fn from_str(text: &str) -> Result<Self, NameError> {
        if !(1..=IDENTIFIER_BYTES).contains(&text.len()) || text.contains(char::is_control) {
            Err(NameError::Schema)
        } else if text.starts_with("pg_") {
            Err(NameError::System)
        } else {
            Ok(Self(text.to_owned()))
        }
    }
}
