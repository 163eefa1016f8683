//! Canonical N-Triples and N-Quads, table by table. The dictionary already holds each term's text.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::pieces::{PIECE_TRIPLES, write_pieces};
use crate::{Dictionary, Graph, Row, Table, TermId, object_of, subject_of, vocab};

const PREFETCH_ROWS: usize = 64;

pub(super) fn write(
    out: &mut dyn Write,
    default: &[&Graph],
    named: &BTreeMap<TermId, Graph>,
    dictionary: &Dictionary,
) -> io::Result<()> {
    // Short tables share a piece, since each piece is written by a call of its own.
    let (mut pieces, mut room) = (Vec::<Vec<_>>::new(), 0);
    let graphs = (default.iter().map(|graph| (None, *graph)))
        .chain(named.iter().map(|(name, graph)| (Some(*name), graph)));
    for (name, graph) in graphs {
        for (table, rows) in graph.tables() {
            for rows in rows.chunks(PIECE_TRIPLES) {
                match pieces.last_mut() {
                    Some(piece) if rows.len() <= room => piece.push((name, table, rows)),
                    _ => {
                        pieces.push(vec![(name, table, rows)]);
                        room = PIECE_TRIPLES;
                    }
                }
                room -= rows.len();
            }
        }
    }
    write_pieces(out, &pieces, |text, piece| {
        for &(name, table, rows) in piece {
            match name.map(|name| dictionary.text(name)) {
                Some(name) => push_rows(text, table, rows, &format!(" {name} .\n"), dictionary),
                None => push_rows(text, table, rows, " .\n", dictionary),
            }
        }
    })
}

#[inline(always)]
fn push_rows(text: &mut String, table: Table, rows: &[Row], end: &str, dictionary: &Dictionary) {
    match table {
        Table::Class(class) => {
            let rest = format!(
                " {} {}{end}",
                vocab::text_of(vocab::rdf::TYPE),
                dictionary.text(class)
            );
            for block in rows.chunks(PREFETCH_ROWS) {
                dictionary.prefetch(block.iter().map(|&row| subject_of(row)));
                for &row in block {
                    text.push_str(dictionary.text(subject_of(row)));
                    text.push_str(&rest);
                }
            }
        }
        Table::Link(property) | Table::Value(property) => {
            let middle = format!(" {} ", dictionary.text(property));
            for block in rows.chunks(PREFETCH_ROWS) {
                dictionary.prefetch(block.iter().map(|&row| subject_of(row)));
                dictionary.prefetch(block.iter().map(|&row| object_of(row)));
                for &row in block {
                    text.push_str(dictionary.text(subject_of(row)));
                    text.push_str(&middle);
                    text.push_str(dictionary.text(object_of(row)));
                    text.push_str(end);
                }
            }
        }
    }
}
