//! Comma-separated values: the standard's, and a kind that is safe to open in a spreadsheet.

use std::io::{self, Write};

use minerva_rdf::vocab::xsd;
use minerva_rdf::{Dictionary, TermId};

/// Writes fields, and counts those that a spreadsheet would run.
pub(super) struct CsvFields {
    is_for_spreadsheet: bool,
    formulas: u64,
}

impl CsvFields {
    pub fn new(is_for_spreadsheet: bool) -> Self {
        Self {
            is_for_spreadsheet,
            formulas: 0,
        }
    }

    pub fn write(
        &mut self,
        out: &mut impl Write,
        dictionary: &Dictionary,
        id: TermId,
    ) -> io::Result<()> {
        let literal = dictionary.literal(id);
        let text = match &literal {
            Some(literal) => &literal.lexical,
            None => dictionary.iri(id).unwrap_or(dictionary.text(id)),
        };
        let (mut mark, mut specials) = ("", &b"\",\n\r"[..]);
        if self.is_for_spreadsheet {
            // Some spreadsheets also split at semicolons and tabs, which would start a new cell.
            specials = b"\",\n\r;\t";
            let is_typed = literal.as_ref().is_some_and(|literal| {
                literal
                    .datatype
                    .strip_prefix(xsd::NAMESPACE)
                    .is_some_and(|name| name != "string")
            });
            if starts_formula(text) && !(is_typed && is_number(text)) {
                mark = "'";
            }
        } else {
            self.formulas += u64::from(starts_formula(text) && !is_number(text));
        }
        if !mark.is_empty() || text.bytes().any(|byte| specials.contains(&byte)) {
            write!(out, "\"{mark}{}\"", text.replace('"', "\"\""))
        } else {
            out.write_all(text.as_bytes())
        }
    }

    pub fn warning(&self) -> Option<String> {
        let cells = match self.formulas {
            0 => return None,
            1 => "1 cell".to_owned(),
            many => format!("{many} cells"),
        };
        Some(format!(
            "{cells} of this CSV would run as a formula in a spreadsheet; the results format `spreadsheet` keeps such cells as text"
        ))
    }
}

/// Spreadsheets skip white space, and some take the full-width signs too.
fn starts_formula(text: &str) -> bool {
    text.trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn is_number(text: &str) -> bool {
    text.ends_with(|c: char| c.is_ascii_digit() || c == '.') && text.parse::<f64>().is_ok()
}
