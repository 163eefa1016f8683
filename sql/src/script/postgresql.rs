//! A script for `psql`.
//!
//! Rows are the data of `COPY`, which neither `psql` nor any setting of the server interprets.

use std::io::{self, Write};

use super::{
    Cell, Index, Quoted, REPLACEMENT, Script, Type, index_name, push_escaped, push_hex, push_id,
};
use crate::options::SchemaName;

/// A transaction holds a lock on each relation that it makes or reads. A server with the default
/// settings has room for 6,400, and this many are taken for granted.
const LOCKS_OF_A_PART: usize = 1500;

/// Without `ON_ERROR_STOP`, `psql` would read the data of a failed `COPY` as commands.
const PREAMBLE: &str = "\
-- For PostgreSQL: psql DATABASE -f FILE
\\set ON_ERROR_STOP on
\\set QUIET on
SET client_encoding = 'UTF8';
BEGIN;
";

pub(crate) struct PostgreSql<'a> {
    out: &'a mut dyn Write,
    catalog: String,
    has_schema: bool,
    id_type: &'static str,
    /// How many relations the script makes.
    relations: usize,
    /// The locks taken since the last place where the script can commit, if there was one.
    locks: Option<usize>,
    table: String,
    key: String,
    is_copying: bool,
    line: Vec<u8>,
}

impl<'a> PostgreSql<'a> {
    pub fn begin(
        out: &'a mut dyn Write,
        schema: Option<&SchemaName>,
        catalog: String,
        relations: usize,
        terms: usize,
    ) -> io::Result<Self> {
        out.write_all(PREAMBLE.as_bytes())?;
        if let Some(SchemaName(schema)) = schema {
            let schema = Quoted(schema);
            writeln!(
                out,
                "CREATE SCHEMA IF NOT EXISTS {schema};\nSET search_path = {schema};"
            )?;
        }
        Ok(Self {
            out,
            catalog,
            has_schema: schema.is_some(),
            id_type: i32::try_from(terms).map_or("bigint", |_| "integer"),
            relations,
            locks: None,
            table: String::new(),
            key: String::new(),
            is_copying: false,
            line: Vec::new(),
        })
    }

    /// Asks the server whether one transaction can hold all the locks, and makes sure, before any
    /// part is committed, that no name is taken.
    fn prepare_parts(&mut self) -> io::Result<()> {
        let (catalog, relations) = (Quoted(&self.catalog), self.relations);
        write!(
            self.out,
            "
DO $$
DECLARE taken text;
BEGIN
  SELECT min(relname::text) INTO taken
  FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
  WHERE nspname = current_schema()
    AND regexp_replace(relname, '__[a-z][a-z0-9_]*$', '') IN (SELECT name FROM {catalog});
  IF taken IS NOT NULL THEN
    RAISE 'relation \"%\" already exists', taken;
  END IF;
END $$;
SELECT current_setting('max_locks_per_transaction')::bigint * current_setting('max_connections')::bigint
  < {relations} AS minerva_in_parts \\gset
\\if :minerva_in_parts
DO $$ BEGIN
  RAISE WARNING 'the {relations} tables, indexes and views are committed in parts'
    USING HINT = 'For one transaction, raise max_locks_per_transaction.';
END $$;
\\endif
"
        )
    }
}

impl Script for PostgreSql<'_> {
    fn create_table(
        &mut self,
        name: &str,
        columns: &[(&str, Type)],
        key: &[&str],
    ) -> io::Result<()> {
        let columns = columns.iter().map(|(name, of)| match of {
            Type::Id => format!("{name} {} NOT NULL", self.id_type),
            Type::Text => format!("{name} text NOT NULL"),
            Type::OptionalText => format!("{name} text"),
            Type::OptionalNumber => format!("{name} double precision"),
            Type::OptionalBytes => format!("{name} bytea"),
        });
        let columns = columns.collect::<Vec<_>>().join(", ");
        (self.table, self.key) = (name.to_owned(), key.join(", "));
        writeln!(self.out, "\nCREATE TABLE {} ({columns});", Quoted(name))
    }

    fn row(&mut self, cells: &[Cell]) -> io::Result<()> {
        let line = &mut self.line;
        line.clear();
        if !std::mem::replace(&mut self.is_copying, true) {
            writeln!(line, "COPY {} FROM stdin;", Quoted(&self.table))?;
        }
        for (at, cell) in cells.iter().enumerate() {
            match *cell {
                Cell::Null => line.extend(b"\\N"),
                Cell::Id(id) => push_id(line, id),
                Cell::Text(text) => push_escaped(line, text, escape),
                Cell::Number(number) => write!(line, "{number:?}")?,
                Cell::Bytes(bytes) => {
                    line.extend(b"\\\\x");
                    push_hex(line, bytes)?;
                }
            }
            line.push(if at + 1 < cells.len() { b'\t' } else { b'\n' });
        }
        self.out.write_all(line)
    }

    fn finish_table(&mut self, index: Option<Index>) -> io::Result<()> {
        let has_rows = std::mem::take(&mut self.is_copying);
        let (out, table, key) = (&mut self.out, Quoted(&self.table), &self.key);
        if has_rows {
            writeln!(out, "\\.")?;
        }
        let name = |suffix| index_name(&self.table, suffix);
        writeln!(
            out,
            "ALTER TABLE {table} ADD CONSTRAINT {} PRIMARY KEY ({key});",
            name("key")
        )?;
        match index {
            None => {}
            // A B-tree refuses a value of over 2,700 bytes.
            Some(Index::Value) => writeln!(
                out,
                "CREATE INDEX {} ON {table} USING hash (value);",
                name("value")
            )?,
            Some(Index::Object) => writeln!(
                out,
                "CREATE INDEX {} ON {table} (object, subject);",
                name("os")
            )?,
        }
        if has_rows {
            writeln!(out, "ANALYZE {table};")?;
        }
        Ok(())
    }

    fn create_view(&mut self, name: &str, query: &str) -> io::Result<()> {
        writeln!(self.out, "\nCREATE VIEW {} AS {query};", Quoted(name))
    }

    fn make_room(&mut self, relations: usize) -> io::Result<()> {
        if self.relations <= LOCKS_OF_A_PART {
            return Ok(());
        }
        let held = match self.locks {
            None => self.prepare_parts().map(|()| 0)?,
            Some(held) if held + relations > LOCKS_OF_A_PART => {
                writeln!(
                    self.out,
                    "\n\\if :minerva_in_parts\nCOMMIT;\nBEGIN;\n\\endif"
                )?;
                0
            }
            Some(held) => held,
        };
        self.locks = Some(held + relations);
        Ok(())
    }

    fn commit(&mut self) -> io::Result<()> {
        if self.has_schema {
            writeln!(self.out, "\nRESET search_path;")?;
        }
        writeln!(self.out, "\nCOMMIT;")
    }
}

fn escape(byte: u8) -> Option<&'static str> {
    match byte {
        b'\\' => Some("\\\\"),
        b'\t' => Some("\\t"),
        b'\n' => Some("\\n"),
        b'\r' => Some("\\r"),
        // It ends a text file on Windows.
        0x1a => Some("\\032"),
        0 => Some(REPLACEMENT),
        _ => None,
    }
}
