//! Canonical N-Triples, table by table. The dictionary already holds each term's text.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::{Dictionary, Graph, Row, Table, object_of, subject_of, vocab};

/// The rows that one thread turns into text at a time.
const PIECE_ROWS: usize = 1 << 10;

const PREFETCH_ROWS: usize = 64;

/// The pieces for each thread between two rounds of writing.
const ROUND_PIECES: usize = 8;

pub(super) fn write(
    out: &mut dyn Write,
    graphs: &[&Graph],
    dictionary: &Dictionary,
) -> io::Result<()> {
    let pieces: Vec<(Table, &[Row])> = (graphs.iter().flat_map(|graph| graph.tables()))
        .flat_map(|(table, rows)| rows.chunks(PIECE_ROWS).map(move |rows| (table, rows)))
        .collect();
    let threads = rayon::current_num_threads();
    if threads == 1 || graphs.iter().map(|graph| graph.len()).sum::<usize>() < 8 * PIECE_ROWS {
        let mut text = String::new();
        for (table, rows) in pieces {
            push_rows(&mut text, table, rows, dictionary);
            super::drain(&mut text, out)?;
        }
        return out.write_all(text.as_bytes());
    }
    // One round is written while the next is made.
    let mut ready = vec![String::new(); threads * ROUND_PIECES];
    let mut next = ready.clone();
    for round in pieces.chunks(ready.len()).chain([&[][..]]) {
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                next.par_iter_mut().zip(round).with_max_len(1).for_each(
                    |(text, &(table, rows))| {
                        push_rows(text, table, rows, dictionary);
                    },
                );
            });
            ready
                .iter()
                .try_for_each(|text| out.write_all(text.as_bytes()))
        })?;
        ready.iter_mut().for_each(String::clear);
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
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
