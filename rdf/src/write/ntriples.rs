//! Canonical N-Triples, table by table. The dictionary already holds each term's text.

use std::io::{self, Write};

use super::pieces::{PIECE_TRIPLES, write_pieces};
use crate::{Dictionary, Graph, Row, Table, object_of, subject_of, vocab};

const PREFETCH_ROWS: usize = 64;

pub(super) fn write(
    out: &mut dyn Write,
    graphs: &[&Graph],
    dictionary: &Dictionary,
) -> io::Result<()> {
    // Short tables share a piece, since each piece is written by a call of its own.
    let (mut pieces, mut room) = (Vec::<Vec<(Table, &[Row])>>::new(), 0);
    for (table, rows) in graphs.iter().flat_map(|graph| graph.tables()) {
        for rows in rows.chunks(PIECE_TRIPLES) {
            match pieces.last_mut() {
                Some(piece) if rows.len() <= room => piece.push((table, rows)),
                _ => {
                    pieces.push(vec![(table, rows)]);
                    room = PIECE_TRIPLES;
                }
            }
            room -= rows.len();
        }
    }
    write_pieces(out, &pieces, |text, piece| {
        (piece.iter()).for_each(|&(table, rows)| push_rows(text, table, rows, dictionary))
    })
}

fn push_rows(text: &mut String, table: Table, rows: &[Row], dictionary: &Dictionary) {
    match table {
        Table::Class(class) => {
            let rest = format!(
                " {} {} .\n",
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
                    text.push_str(" .\n");
                }
            }
        }
    }
}
