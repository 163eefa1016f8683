//! The text of a script, in each dialect.
//!
//! Text from the input appears only as a [`Cell`], and a row is always one line.

mod postgresql;
mod sqlite;

use std::fmt;
use std::io::{self, Write};

use minerva_rdf::TermId;

pub(crate) use self::postgresql::PostgreSql;
pub(crate) use self::sqlite::Sqlite;

/// What stands for NUL, which is not text to either database.
const REPLACEMENT: &str = "\u{fffd}";

/// The type of a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Id,
    Text,
    OptionalText,
    OptionalNumber,
    OptionalBytes,
}

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Null,
    Id(TermId),
    Text(&'a str),
    /// It is finite.
    Number(f64),
    Bytes(&'a [u8]),
}

/// An index besides the primary key.
#[derive(Clone, Copy)]
pub(crate) enum Index {
    /// Finds a term by its text, however long.
    Value,
    /// Finds a property's subjects by their object.
    Object,
}

/// A script that has begun its transaction.
pub(crate) trait Script {
    /// Makes a table, which takes the rows up to [`Script::finish_table`].
    fn create_table(
        &mut self,
        name: &str,
        columns: &[(&str, Type)],
        key: &[&str],
    ) -> io::Result<()>;

    fn row(&mut self, cells: &[Cell]) -> io::Result<()>;

    fn finish_table(&mut self, index: Option<Index>) -> io::Result<()>;

    fn create_view(&mut self, name: &str, query: &str) -> io::Result<()>;

    /// Announces that the next table or view makes or reads this many relations. The catalog is
    /// filled by then.
    fn make_room(&mut self, _relations: usize) -> io::Result<()> {
        Ok(())
    }

    fn commit(&mut self) -> io::Result<()>;
}

/// An identifier in quotes.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.replace('"', "\"\""))
    }
}

/// Appends text, with the escape for each ASCII character that has one.
fn push_escaped(line: &mut Vec<u8>, text: &str, escape: impl Fn(u8) -> Option<&'static str>) {
    let mut rest = text.as_bytes();
    let find = |bytes: &[u8]| {
        bytes
            .iter()
            .enumerate()
            .find_map(|(at, byte)| Some((at, escape(*byte)?)))
    };
    while let Some((at, escaped)) = find(rest) {
        line.extend(&rest[..at]);
        line.extend(escaped.as_bytes());
        rest = &rest[at + 1..];
    }
    line.extend(rest);
}

fn push_id(line: &mut Vec<u8>, id: TermId) {
    line.extend(itoa::Buffer::new().format(id.0).as_bytes());
}

fn push_hex(line: &mut Vec<u8>, bytes: &[u8]) -> io::Result<()> {
    bytes.iter().try_for_each(|byte| write!(line, "{byte:02x}"))
}

/// The quoted name of a table's index.
fn index_name(table: &str, suffix: &str) -> String {
    let joint = if table.contains("__") { "_" } else { "__" };
    Quoted(&format!("{table}{joint}{suffix}")).to_string()
}
