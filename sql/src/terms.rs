//! The table that says what each id stands for.

use std::io;

use minerva_rdf::{Dictionary, LiteralParts, TermId, vocab};

use crate::script::{Cell, Script, Type};

pub(crate) const COLUMNS: [(&str, Type); 7] = [
    ("id", Type::Id),
    ("kind", Type::Text),
    ("value", Type::Text),
    ("datatype", Type::OptionalText),
    ("language", Type::OptionalText),
    ("number", Type::OptionalNumber),
    ("exact", Type::OptionalBytes),
];

pub(crate) fn write_row(
    script: &mut dyn Script,
    dictionary: &Dictionary,
    id: TermId,
) -> io::Result<()> {
    let mut cells = [Cell::Null; COLUMNS.len()];
    cells[0] = Cell::Id(id);
    let Some(literal) = dictionary.literal(id) else {
        let (kind, value) = match dictionary.iri(id) {
            Some(iri) => ("iri", iri),
            None => ("blank", dictionary.text(id)),
        };
        (cells[1], cells[2]) = (Cell::Text(kind), Cell::Text(value));
        return script.row(&cells);
    };
    cells[1] = Cell::Text("literal");
    cells[2] = Cell::Text(&literal.lexical);
    cells[3] = Cell::Text(literal.datatype);
    cells[4] = literal.language.map_or(Cell::Null, Cell::Text);
    cells[5] = number(&literal).map_or(Cell::Null, Cell::Number);
    if literal.lexical.contains('\0') {
        cells[6] = Cell::Bytes(literal.lexical.as_bytes());
    }
    script.row(&cells)
}

/// The nearest double, if the literal is a finite number of XML Schema.
fn number(literal: &LiteralParts) -> Option<f64> {
    let signs = match literal.datatype.strip_prefix(vocab::xsd::NAMESPACE)? {
        "double" | "float" => "+-.eE",
        "decimal" => "+-.",
        "integer" | "long" | "int" | "short" | "byte" | "unsignedLong" | "unsignedInt"
        | "unsignedShort" | "unsignedByte" | "positiveInteger" | "nonNegativeInteger"
        | "negativeInteger" | "nonPositiveInteger" => "+-",
        _ => return None,
    };
    let text = literal.lexical.trim_ascii();
    let is_numeral = text
        .chars()
        .all(|c| c.is_ascii_digit() || signs.contains(c));
    let number: f64 = text.parse().ok()?;
    (is_numeral && number.is_finite()).then_some(number)
}
