//! One load, divided among several readers.
//!
//! The documents are laid end to end and cut into shares of equal size. A cut through plain
//! N-Triples or N-Quads moves to the next line; any other document goes whole to one side.

mod parts;

use std::cell::LazyCell;
use std::collections::HashSet;
use std::mem::take;
use std::ops::{ControlFlow, Range};

use super::collect::{Collected, Tally};
use super::documents::{Document, Listing};
use super::pipeline::{self, Turn};
use super::{Dataset, HeaderStatement, Input, LoadError, LoadOptions, Progress};
use crate::forecast::Forecast;
use crate::{Dictionary, Place, Row, Table, Warning};

/// A piece is handed over once it has this many statements.
const PIECE_TRIPLES: usize = 1 << 16;

/// The documents of a load, of which each reader takes a share.
pub struct Shares {
    documents: Vec<Document>,
    folders: Vec<(String, Range<usize>)>,
    /// The vocabulary, with the scopes of the documents' blank nodes taken.
    dictionary: Dictionary,
}

/// Consecutive statements of a share.
pub struct Piece {
    /// Their terms. A blank node has the label that a whole load gives it.
    pub dictionary: Dictionary,
    /// Their rows, unsorted and with any repeats.
    pub tables: Vec<(Table, Vec<Row>)>,
}

/// What a reader found besides triples, as plain values that can be sent to the others: the
/// number of statements and the header of each document, the prefixes, and each warning's file,
/// line, message and count.
pub type Findings = (
    Vec<(usize, u64, Vec<HeaderStatement>)>,
    Vec<(String, String)>,
    Vec<(String, Option<u64>, String, u64)>,
);

impl Shares {
    /// Lists the documents. Every reader must see the same ones, so a pipe is refused.
    pub fn new(inputs: &[Input], options: &LoadOptions) -> Result<Self, LoadError> {
        let mut dictionary = Dictionary::new();
        let Listing {
            documents, folders, ..
        } = Listing::of(inputs, options, HashSet::new(), &mut dictionary)?;
        if let Some(pipe) = documents.iter().find(|d| !d.can_be_read_again()) {
            return Err(
                LoadError::new(&pipe.name, "a pipe cannot be shared between processes")
                    .with_help("save it to a file that every process can read"),
            );
        }
        Ok(Self {
            documents,
            folders,
            dictionary,
        })
    }

    /// The name and the size of each document.
    pub fn documents(&self) -> impl Iterator<Item = (&str, u64)> {
        (self.documents.iter()).map(|document| (&*document.name, document.bytes))
    }

    /// Reads share `index` of `count` on the current rayon pool, piece by piece, until `consume`
    /// breaks. The other threads wait for it, so it must not use the pool.
    pub fn read(
        &self,
        (index, count): (usize, usize),
        progress: Option<&Progress>,
        consume: &mut (dyn FnMut(Piece) -> ControlFlow<()> + Send),
    ) -> Result<Findings, LoadError> {
        let (numbers, parts) = parts::of_share(&self.documents, index, count)?;
        let (mut statements, mut prefixes, mut warnings) = (vec![], vec![], vec![]);
        let mut hand_over = |(mut collected, dictionary): (Collected, Dictionary)| {
            for (part, tally) in take(&mut collected.read) {
                statements.push((numbers[part], tally.triples, tally.header));
            }
            prefixes.append(&mut collected.prefixes);
            (collected.warnings.drain(..)).for_each(|warning| warning.add_to(&mut warnings));
            let tables = collected.union.into_tables().collect();
            consume(Piece { dictionary, tables })
        };
        let mut piece = <(Collected, Dictionary)>::default();
        let (mut triples, mut stopped) = (0, false);
        let outcome = pipeline::run(&parts, false, progress, &mut |turn| {
            triples += turn.batch.pairs.len();
            let (part, forecast) = (&parts[turn.document], Forecast::default());
            (piece.0).take(Turn { forecast, ..turn }, part, &mut piece.1)?;
            if triples < PIECE_TRIPLES {
                return ControlFlow::Continue(());
            }
            triples = 0;
            let flow = hand_over(take(&mut piece));
            stopped = flow.is_break();
            flow.map_break(|()| None)
        });
        // Only the first part can start within its file.
        let lines_before = LazyCell::new(|| parts::lines_before(&parts[0]));
        let shift = |file: &str, line: u64| match parts.first() {
            Some(first) if first.name == file => line + *lines_before,
            _ => line,
        };
        outcome.map_err(|mut error| {
            error.position = (error.position).map(|(line, at)| (shift(&error.file, line), at));
            error
        })?;
        if !stopped {
            _ = hand_over(piece);
        }
        let warnings = warnings.into_iter().map(|warning: Warning| {
            let Place { file, line } = warning.place;
            let line = line.map(|line| shift(&file, line));
            (file, line, warning.message, warning.count)
        });
        Ok((statements, prefixes, warnings.collect()))
    }

    /// A dataset without triples, but with the sources, prefixes and warnings of a whole load.
    /// `findings` are those of all the shares, in order.
    pub fn finish(self, findings: Vec<Findings>) -> Result<Dataset, LoadError> {
        let mut collected = Collected::default();
        for (statements, prefixes, warnings) in findings {
            for (document, triples, header) in statements {
                let tally: &mut Tally = collected.read.entry(document).or_default();
                tally.triples += triples;
                tally.header.extend(header);
            }
            collected.prefixes.extend(prefixes);
            for (file, line, message, count) in warnings {
                let warning = Warning {
                    place: Place { file, line },
                    message,
                    count,
                };
                warning.add_to(&mut collected.warnings);
            }
        }
        let mut dataset = Dataset {
            dictionary: self.dictionary,
            ..Dataset::default()
        };
        dataset.record(&mut collected, self.documents, self.folders, false)?;
        Ok(dataset)
    }
}
