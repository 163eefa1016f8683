//! Aligned columns, for people.

use std::io::{self, Write};

use minerva_rdf::vocab::xsd;
use minerva_rdf::{Prefixes, TermId, triple_term};
use oxrdf::Variable;
use unicode_width::UnicodeWidthStr;

use crate::terms::{Terms, UNBOUND};

/// The rows that decide the widths. Later ones are written as they come.
const MEASURED_ROWS: usize = 10_000;

/// A longer cell sticks out, and does not widen its column.
const WIDEST_COLUMN: usize = 100;

pub(super) struct TableWriter<'a> {
    prefixes: &'a Prefixes,
    /// The heading, and the rows that wait for the widths.
    waiting: Vec<Vec<String>>,
    widths: Option<Vec<usize>>,
}

impl<'a> TableWriter<'a> {
    pub fn new(variables: &[Variable], prefixes: &'a Prefixes) -> Self {
        Self {
            prefixes,
            waiting: vec![variables.iter().map(Variable::to_string).collect()],
            widths: None,
        }
    }

    pub fn row(
        &mut self,
        row: &[TermId],
        terms: &Terms<'_>,
        out: &mut impl Write,
        is_wanted: impl Fn() -> bool,
    ) -> io::Result<()> {
        let cell = |&id: &TermId| match id {
            UNBOUND => String::new(),
            _ => show(terms, id, self.prefixes),
        };
        let cells = row.iter().map(|id| is_wanted().then(|| cell(id)));
        let cells: Vec<String> = cells
            .collect::<Option<_>>()
            .ok_or(io::ErrorKind::Interrupted)?;
        if let Some(widths) = &self.widths {
            return write_line(&cells, widths, out);
        }
        self.waiting.push(cells);
        if self.waiting.len() > MEASURED_ROWS {
            self.flush(out)
        } else {
            Ok(())
        }
    }

    /// Fixes the widths, and writes the rows that waited for them.
    pub fn flush(&mut self, out: &mut impl Write) -> io::Result<()> {
        let mut lines = std::mem::take(&mut self.waiting);
        let Some(heading) = lines.first() else {
            return Ok(());
        };
        let width = |column: usize| {
            let widths = lines.iter().map(|cells| cells[column].width());
            widths
                .filter(|&width| width <= WIDEST_COLUMN)
                .max()
                .unwrap_or(WIDEST_COLUMN)
        };
        let widths = self.widths.insert((0..heading.len()).map(width).collect());
        lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
        lines
            .iter()
            .try_for_each(|cells| write_line(cells, widths, out))
    }
}

fn write_line(cells: &[String], widths: &[usize], out: &mut impl Write) -> io::Result<()> {
    let mut line = String::new();
    for (cell, width) in cells.iter().zip(widths) {
        line.push_str(cell);
        line.extend(std::iter::repeat_n(
            ' ',
            width.saturating_sub(cell.width()) + 2,
        ));
    }
    writeln!(out, "{}", line.trim_end_matches(' '))
}

/// A term as people are shown it.
pub(crate) fn show(terms: &Terms<'_>, id: TermId, prefixes: &Prefixes) -> String {
    printable(terms.read(id, |dictionary, id| shorten(dictionary.text(id), prefixes)))
}

/// The term as Turtle would have it.
fn shorten(text: &str, prefixes: &Prefixes) -> String {
    if let Some(parts) = triple_term::parts(text) {
        return format!(
            "<<( {} )>>",
            parts.map(|part| shorten(part, prefixes)).join(" ")
        );
    }
    if let Some(iri) = text
        .strip_prefix('<')
        .and_then(|text| text.strip_suffix('>'))
    {
        return prefixes.compact(iri).into_owned();
    }
    let typed = text
        .strip_suffix('>')
        .and_then(|text| text.rsplit_once("\"^^<"));
    let Some((quoted, datatype)) = typed else {
        return text.to_owned();
    };
    let lexical = &quoted[1..];
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = lexical.strip_prefix(['+', '-']).unwrap_or(lexical);
    let bare = match datatype.strip_prefix(xsd::NAMESPACE) {
        Some("integer") => digits(unsigned),
        Some("decimal") => unsigned.splitn(2, '.').all(digits),
        Some("boolean") => matches!(lexical, "true" | "false"),
        _ => false,
    };
    if bare {
        lexical.to_owned()
    } else {
        format!("{quoted}\"^^{}", prefixes.compact(datatype))
    }
}

/// Escapes what would move a terminal's cursor or reverse its text.
fn printable(text: String) -> String {
    let harmful =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(harmful) {
        return text;
    }
    let escape = |c: char| {
        if harmful(c) {
            format!("\\u{:04X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    text.chars().map(escape).collect()
}
