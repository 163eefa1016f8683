//! Writing answers, straight from the dictionary's text where the format allows.

mod csv;
mod document;
mod table;

use std::io::{self, BufWriter, Write};

use minerva_rdf::{Dictionary, Format, Graph, Prefixes, TermId, Triple};
use oxrdf::Variable;

use self::csv::CsvFields;
use self::document::Document;
use self::table::TableWriter;
pub(crate) use self::table::show;
use crate::ResultsFormat;
use crate::terms::{Terms, UNBOUND};

const BUFFER_BYTES: usize = 64 << 10;

type Out<'w> = BufWriter<&'w mut dyn Write>;

/// Writes the rows of a `SELECT` as they come.
pub(crate) struct RowWriter<'w, 'a> {
    variables: &'a [Variable],
    sink: Sink<'w, 'a>,
}

enum Sink<'w, 'a> {
    Table(Out<'w>, TableWriter<'a>),
    Tsv(Out<'w>),
    Csv(Out<'w>, CsvFields),
    /// With whether a row has been written.
    Document(Out<'w>, Document, bool),
}

fn document(format: ResultsFormat) -> Option<Document> {
    match format {
        ResultsFormat::Json => Some(Document::Json),
        ResultsFormat::Xml => Some(Document::Xml),
        _ => None,
    }
}

impl<'w, 'a> RowWriter<'w, 'a> {
    pub fn new(
        out: &'w mut dyn Write,
        format: ResultsFormat,
        variables: &'a [Variable],
        prefixes: &'a Prefixes,
    ) -> io::Result<Self> {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
        let sink = if let Some(document) = document(format) {
            document.start(&mut out, variables)?;
            Sink::Document(out, document, false)
        } else if format == ResultsFormat::Tsv {
            writeln!(
                out,
                "{}",
                Vec::from_iter(variables.iter().map(Variable::to_string)).join("\t")
            )?;
            Sink::Tsv(out)
        } else if let ResultsFormat::Csv | ResultsFormat::Spreadsheet = format {
            let is_for_spreadsheet = format == ResultsFormat::Spreadsheet;
            if is_for_spreadsheet {
                // Without the byte order mark, Excel takes the text for a legacy encoding.
                out.write_all("\u{feff}".as_bytes())?;
            }
            write!(
                out,
                "{}\r\n",
                Vec::from_iter(variables.iter().map(Variable::as_str)).join(",")
            )?;
            Sink::Csv(out, CsvFields::new(is_for_spreadsheet))
        } else {
            Sink::Table(out, TableWriter::new(variables, prefixes))
        };
        Ok(Self { variables, sink })
    }

    /// The table copies a row's terms first, which it does only while it `is_wanted`.
    pub fn row(
        &mut self,
        row: &[TermId],
        terms: &Terms<'_>,
        is_wanted: impl Fn() -> bool,
    ) -> io::Result<()> {
        match &mut self.sink {
            Sink::Table(out, table) => table.row(row, terms, out, is_wanted),
            Sink::Tsv(out) => write_line(out, row, terms, [b"\t", b"\n"], |out, dictionary, id| {
                out.write_all(dictionary.text(id).as_bytes())
            }),
            Sink::Csv(out, fields) => {
                write_line(out, row, terms, [b",", b"\r\n"], |out, dictionary, id| {
                    fields.write(out, dictionary, id)
                })
            }
            Sink::Document(out, document, has_rows) => {
                let [before, after] = document.around_row(!std::mem::replace(has_rows, true));
                out.write_all(before)?;
                let bound = self
                    .variables
                    .iter()
                    .zip(row)
                    .filter(|(_, id)| **id != UNBOUND);
                for (position, (variable, &id)) in bound.enumerate() {
                    terms.read(id, |dictionary, id| {
                        document.binding(out, position == 0, variable.as_str(), dictionary.text(id))
                    })?;
                }
                out.write_all(after)
            }
        }
    }

    /// What the reader of the rows so far should know.
    pub fn warning(&self) -> Option<String> {
        match &self.sink {
            Sink::Csv(_, fields) => fields.warning(),
            _ => None,
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self.sink {
            Sink::Table(mut out, mut table) => table.flush(&mut out).and_then(|()| out.flush()),
            Sink::Tsv(mut out) | Sink::Csv(mut out, _) => out.flush(),
            Sink::Document(mut out, document, _) => {
                out.write_all(document.end()).and_then(|()| out.flush())
            }
        }
    }
}

#[inline]
fn write_line(
    out: &mut Out<'_>,
    row: &[TermId],
    terms: &Terms<'_>,
    [separator, end]: [&[u8]; 2],
    mut write_field: impl FnMut(&mut Out<'_>, &Dictionary, TermId) -> io::Result<()>,
) -> io::Result<()> {
    for (column, &id) in row.iter().enumerate() {
        if column > 0 {
            out.write_all(separator)?;
        }
        if id != UNBOUND {
            terms.read(id, |dictionary, id| write_field(out, dictionary, id))?;
        }
    }
    out.write_all(end)
}

/// Writes the answer to an `ASK`.
pub(crate) fn write_boolean(
    out: &mut dyn Write,
    format: ResultsFormat,
    answer: bool,
) -> io::Result<()> {
    match document(format) {
        Some(document) => document.boolean(out, answer)?,
        None => writeln!(out, "{answer}")?,
    }
    out.flush()
}

/// Writes the answer to a `CONSTRUCT` or a `DESCRIBE`.
pub(crate) fn write_graph(
    out: &mut dyn Write,
    format: Format,
    mut triples: Vec<Triple>,
    terms: &Terms<'_>,
    prefixes: &Prefixes,
) -> io::Result<()> {
    let stored = |t: &Triple| {
        [t.subject, t.predicate, t.object]
            .iter()
            .all(|&id| terms.is_stored(id))
    };
    let mut own = None;
    if !triples.iter().all(stored) {
        let (own, mut ids) = (own.insert(Dictionary::new()), foldhash::HashMap::default());
        for triple in &mut triples {
            for id in [
                &mut triple.subject,
                &mut triple.predicate,
                &mut triple.object,
            ] {
                *id = *ids
                    .entry(*id)
                    .or_insert_with(|| own.intern(terms.term(*id).as_ref()));
            }
        }
    }
    let dictionary = own.as_ref().unwrap_or(terms.dictionary);
    minerva_rdf::write(
        out,
        &[&Graph::from_triples(triples, dictionary)],
        dictionary,
        prefixes,
        format,
    )
}
