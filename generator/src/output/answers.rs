//! Reference answers, in the SPARQL TSV results format.

use std::collections::HashSet;
use std::fmt::{self, Display, Write as _};
use std::fs::File;
use std::io::{BufWriter, Write as _};
use std::path::PathBuf;

use super::{Folder, XSD};
use crate::{GenerateError, Query};

/// An IRI in a row.
pub(crate) struct Iri<T>(pub T);

impl<T: Display> Display for Iri<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.0)
    }
}

/// A string literal in a row.
pub(crate) struct Text<T>(pub T);

impl<T: Display> Display for Text<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0)
    }
}

/// A literal in a row, with the local name of its datatype in XML Schema.
pub(crate) struct Typed<T>(pub T, pub &'static str);

impl<T: Display> Display for Typed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"^^<{XSD}{}>", self.0, self.1)
    }
}

/// The rows that one part of the data adds. Queries are numbered from 1, as in the papers.
pub(crate) struct Answers(Vec<Rows>);

#[derive(Clone, Default)]
struct Rows {
    lines: String,
    count: u64,
    repeatable: Vec<String>,
}

impl Answers {
    pub fn new(queries: usize) -> Self {
        Self(vec![Rows::default(); queries])
    }

    /// Adds a row that is found nowhere else.
    pub fn row(&mut self, query: usize, cells: &[&dyn Display]) {
        let rows = &mut self.0[query - 1];
        for (position, cell) in cells.iter().enumerate() {
            let _ = write!(
                rows.lines,
                "{}{cell}",
                if position == 0 { "" } else { "\t" }
            );
        }
        rows.lines.push('\n');
        rows.count += 1;
    }

    /// Adds a row of one IRI that is found nowhere else.
    pub fn iri(&mut self, query: usize, iri: impl Display) {
        self.row(query, &[&Iri(iri)]);
    }

    /// Adds a row of one IRI that may be found again, in any part. Such rows stay in memory, so
    /// this is for queries whose answers do not grow with the data.
    pub fn repeatable_iri(&mut self, query: usize, iri: impl Display) {
        self.0[query - 1].repeatable.push(format!("{}\n", Iri(iri)));
    }
}

/// The files under `answers/`, open for appending.
pub(crate) struct AnswerFiles(Vec<AnswerFile>);

struct AnswerFile {
    path: PathBuf,
    writer: BufWriter<File>,
    count: u64,
    seen: HashSet<String>,
}

impl AnswerFile {
    fn write(&mut self, lines: &str, count: u64) -> Result<(), GenerateError> {
        self.count += count;
        self.writer
            .write_all(lines.as_bytes())
            .map_err(GenerateError::at(&self.path))
    }
}

impl AnswerFiles {
    pub fn create(
        folder: &Folder,
        queries: &[Query],
        headers: &[&str],
    ) -> Result<Self, GenerateError> {
        folder.prepare_answers()?;
        let create = |(query, header): (&Query, &&str)| {
            let path = folder.path(&format!("answers/{}.tsv", query.name));
            let writer = BufWriter::new(File::create(&path).map_err(GenerateError::at(&path))?);
            let mut file = AnswerFile {
                path,
                writer,
                count: 0,
                seen: HashSet::new(),
            };
            file.write(&format!("{header}\n"), 0)?;
            Ok(file)
        };
        queries
            .iter()
            .zip(headers)
            .map(create)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn append(&mut self, answers: Answers) -> Result<(), GenerateError> {
        for (file, rows) in self.0.iter_mut().zip(answers.0) {
            file.write(&rows.lines, rows.count)?;
            for line in rows.repeatable {
                if !file.seen.contains(&line) {
                    file.write(&line, 1)?;
                    file.seen.insert(line);
                }
            }
        }
        Ok(())
    }

    /// Returns the number of rows in each file.
    pub fn finish(self) -> Result<Vec<u64>, GenerateError> {
        let finish = |mut file: AnswerFile| {
            file.writer.flush().map_err(GenerateError::at(&file.path))?;
            Ok(file.count)
        };
        self.0.into_iter().map(finish).collect()
    }
}
