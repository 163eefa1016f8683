//! A script for SQLite. It is plain SQL, so a driver can run it as well as the shell.

use std::io::{self, Write};

use super::{
    Cell, Index, Quoted, REPLACEMENT, Script, Type, index_name, push_escaped, push_hex, push_id,
};

/// A statement takes no further row once it is this long.
const STATEMENT_BYTES: usize = 32 << 10;

/// The characters that the shell would change or stop at, each with its stand-in. The last is the
/// one that the stand-ins start with.
const STAND_INS: [(u8, &str); 4] = [
    (b'\n', "\\n"),
    (b'\r', "\\r"),
    (0x1a, "\\z"),
    (b'\\', "\\b"),
];

/// The number of tables, indexes and views, without those of SQLite itself.
const OBJECTS: &str = "(SELECT count(*) FROM main.sqlite_master WHERE name NOT GLOB 'sqlite_*')";

/// The shell goes on after an error, and would commit the rest. So the script counts what it makes,
/// and its last statement rolls everything back unless the database has grown by just that.
pub(crate) struct Sqlite<'a> {
    out: &'a mut dyn Write,
    objects: usize,
    rows: u64,
    table: String,
    statement: Vec<u8>,
}

impl<'a> Sqlite<'a> {
    pub fn begin(out: &'a mut dyn Write) -> io::Result<Self> {
        write!(
            out,
            "\
-- For SQLite: sqlite3 DATABASE < FILE
BEGIN;
CREATE TEMP TABLE minerva__load (objects, changes,
  ok CONSTRAINT \"a statement failed, so nothing was loaded\" CHECK (ok));
INSERT INTO minerva__load VALUES ({OBJECTS}, total_changes() + 1, 1);
"
        )?;
        Ok(Self {
            out,
            objects: 0,
            rows: 0,
            table: String::new(),
            statement: Vec::new(),
        })
    }

    fn end_statement(&mut self) -> io::Result<()> {
        if !self.statement.is_empty() {
            self.statement.extend(b";\n");
            self.out.write_all(&self.statement)?;
            self.statement.clear();
        }
        Ok(())
    }
}

impl Script for Sqlite<'_> {
    fn create_table(
        &mut self,
        name: &str,
        columns: &[(&str, Type)],
        key: &[&str],
    ) -> io::Result<()> {
        let columns = columns.iter().map(|(name, of)| match of {
            Type::Id => format!("{name} INTEGER NOT NULL"),
            Type::Text => format!("{name} TEXT NOT NULL"),
            Type::OptionalText => format!("{name} TEXT"),
            Type::OptionalNumber => format!("{name} REAL"),
            Type::OptionalBytes => format!("{name} BLOB"),
        });
        let columns = columns.collect::<Vec<_>>().join(", ");
        // A key of one integer is the row id itself.
        let storage = if key == ["id"] { "" } else { " WITHOUT ROWID" };
        let (table, key) = (Quoted(name), key.join(", "));
        self.table = name.to_owned();
        self.objects += 1;
        writeln!(
            self.out,
            "\nCREATE TABLE {table} ({columns}, PRIMARY KEY ({key})){storage};"
        )
    }

    fn row(&mut self, cells: &[Cell]) -> io::Result<()> {
        let text = &mut self.statement;
        if text.is_empty() {
            writeln!(text, "INSERT INTO {} VALUES", Quoted(&self.table))?;
        } else {
            text.extend(b",\n");
        }
        for (at, cell) in cells.iter().enumerate() {
            text.push(if at == 0 { b'(' } else { b',' });
            match *cell {
                Cell::Null => text.extend(b"NULL"),
                Cell::Id(id) => push_id(text, id),
                Cell::Text(value) => push_text(text, value)?,
                Cell::Number(number) => write!(text, "{number:?}")?,
                Cell::Bytes(bytes) => {
                    text.extend(b"X'");
                    push_hex(text, bytes)?;
                    text.push(b'\'');
                }
            }
        }
        text.push(b')');
        self.rows += 1;
        if text.len() >= STATEMENT_BYTES {
            self.end_statement()?;
        }
        Ok(())
    }

    fn finish_table(&mut self, index: Option<Index>) -> io::Result<()> {
        self.end_statement()?;
        let (suffix, columns) = match index {
            None => return Ok(()),
            Some(Index::Value) => ("value", "value"),
            Some(Index::Object) => ("os", "object, subject"),
        };
        let (name, table) = (index_name(&self.table, suffix), Quoted(&self.table));
        self.objects += 1;
        writeln!(self.out, "CREATE INDEX {name} ON {table} ({columns});")
    }

    fn create_view(&mut self, name: &str, query: &str) -> io::Result<()> {
        self.objects += 1;
        writeln!(self.out, "\nCREATE VIEW {} AS {query};", Quoted(name))
    }

    fn commit(&mut self) -> io::Result<()> {
        let Self { objects, rows, .. } = *self;
        write!(
            self.out,
            "
ANALYZE main;
UPDATE OR ROLLBACK minerva__load SET ok = total_changes() - changes = {rows}
  AND {OBJECTS} - objects = {objects};
DROP TABLE minerva__load;
COMMIT;
"
        )
    }
}

/// Appends an expression for the text, on one line.
fn push_text(line: &mut Vec<u8>, text: &str) -> io::Result<()> {
    let has_stand_ins = text
        .bytes()
        .any(|byte| matches!(byte, b'\n' | b'\r' | 0x1a));
    let stand_ins = if has_stand_ins { &STAND_INS[..] } else { &[] };
    let used = || {
        stand_ins
            .iter()
            .filter(|(byte, _)| text.as_bytes().contains(byte))
    };
    used().for_each(|_| line.extend(b"replace("));
    line.push(b'\'');
    push_escaped(line, text, |byte| match byte {
        b'\'' => Some("''"),
        0 => Some(REPLACEMENT),
        _ => Some(stand_ins.iter().find(|(known, _)| *known == byte)?.1),
    });
    line.push(b'\'');
    used().try_for_each(|(byte, stand_in)| write!(line, ",'{stand_in}',char({byte}))"))
}
