//! Making text on all threads, and writing it in order.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::Triple;

/// About how many triples one thread turns into text at a time.
pub(super) const PIECE_TRIPLES: usize = 1 << 10;

/// The pieces for each thread between two rounds of writing.
const ROUND_PIECES: usize = 8;

/// Writes the text that `push` appends for each piece.
pub(super) fn write_pieces<P: Sync>(
    out: &mut dyn Write,
    pieces: &[P],
    push: impl Fn(&mut String, &P) + Sync,
) -> io::Result<()> {
    let threads = rayon::current_num_threads();
    if threads == 1 || pieces.len() < ROUND_PIECES {
        let mut text = String::new();
        for piece in pieces {
            push(&mut text, piece);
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
                let tasks = next.par_iter_mut().zip(round).with_max_len(1);
                tasks.for_each(|(text, piece)| push(text, piece));
            });
            (ready.iter()).try_for_each(|text| out.write_all(text.as_bytes()))
        })?;
        ready.iter_mut().for_each(String::clear);
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
}

/// Cuts sorted triples into pieces, each of which has all the triples of its subjects.
pub(super) fn of_subjects(mut triples: &[Triple]) -> Vec<&[Triple]> {
    let mut pieces = Vec::new();
    while let Some(last) = triples[..triples.len().min(PIECE_TRIPLES)].last() {
        let piece;
        (piece, triples) =
            triples.split_at(triples.partition_point(|triple| triple.subject <= last.subject));
        pieces.push(piece);
    }
    pieces
}
