//! Joins batches into graphs. This is the one step of a load that threads take in turn.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use foldhash::HashMap;
use rayon::prelude::*;

use super::LoadError;
use super::documents::Document;
use super::header::{self, HeaderStatement};
use super::pipeline::Turn;
use crate::forecast::Forecast;
use crate::read::Batch;
use crate::{Dictionary, Graph, Row, Table, TermId, Warning, member_row, row};

/// Below this, sorting is not worth sharing between threads.
const PARALLEL_ROWS: usize = 1 << 15;

/// A batch with this many triples for each new term may be repeating what is already known.
const TRIPLES_A_TERM: usize = 64;

/// Fewer rows than this are not worth searching for repeats before the end.
const REPEATED_ROWS: usize = 1 << 20;

/// Tables whose rows are in the order of the input.
#[derive(Clone, Default)]
pub(super) struct Unsorted(HashMap<Table, Vec<Row>>);

impl Unsorted {
    /// Drops repeats, and returns the number of rows that are left.
    fn compact(&mut self) -> usize {
        self.0.values_mut().for_each(minerva_rows::into_set_alone);
        self.0.values().map(Vec::len).sum()
    }

    pub fn into_tables(self) -> impl Iterator<Item = (Table, Vec<Row>)> {
        self.0.into_iter()
    }

    pub fn add_to(self, graph: &mut Graph) {
        let mut tables = Vec::from_iter(self.0);
        if tables.iter().map(|(_, rows)| rows.len()).sum::<usize>() >= PARALLEL_ROWS {
            // Longest first, so that no thread is left with a long one at the end.
            tables.sort_unstable_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
            tables
                .iter_mut()
                .par_bridge()
                .for_each(|(_, rows)| minerva_rows::into_set(rows));
        } else {
            tables
                .iter_mut()
                .for_each(|(_, rows)| minerva_rows::into_set(rows));
        }
        for (table, rows) in tables {
            graph.extend_sorted(table, rows);
        }
    }
}

/// What a load has found so far.
#[derive(Default)]
pub(super) struct Collected {
    pub union: Unsorted,
    pub named: BTreeMap<TermId, Unsorted>,
    /// The default graph. Until a named graph is met, `union` serves.
    pub default: Option<Unsorted>,
    pub prefixes: Vec<(String, String)>,
    pub warnings: Vec<Warning>,
    /// The documents that were read.
    pub read: BTreeMap<usize, Tally>,
    /// The rows that may be repeats, and those that were left when repeats were last dropped.
    suspect_rows: usize,
    kept_rows: usize,
    /// The id of each term of the current batch.
    ids: Vec<TermId>,
}

/// What one document gave.
#[derive(Default)]
pub(super) struct Tally {
    pub syntax: &'static str,
    pub triples: u64,
    /// The size of the dictionary after it.
    pub terms: usize,
    pub header: Vec<HeaderStatement>,
}

impl Collected {
    pub fn take(
        &mut self,
        Turn {
            document: number,
            syntax,
            lines_before,
            forecast,
            mut batch,
        }: Turn,
        document: &Document,
        dictionary: &mut Dictionary,
    ) -> ControlFlow<Option<LoadError>> {
        let most = dictionary.len() + batch.terms.len();
        if let Err(error) = crate::ids::try_checked(most, "distinct terms") {
            let error = LoadError::new(&document.name, error.to_string());
            return ControlFlow::Break(Some(error));
        }
        let known_terms = dictionary.len();
        dictionary.absorb(&batch.terms, &mut self.ids, forecast);
        self.add_rows(&batch, dictionary, forecast);
        if batch.pairs.len() > (dictionary.len() - known_terms) * TRIPLES_A_TERM {
            self.suspect(batch.pairs.len());
        }
        if let Some(syntax) = syntax {
            let tally = self.read.entry(number).or_default();
            tally.syntax = syntax.name();
            tally.triples += batch.pairs.len() as u64;
            tally.terms = dictionary.len();
            let header = header::statements(&batch, &self.ids, dictionary);
            tally.header.extend(header);
        }
        self.prefixes.append(&mut batch.prefixes);
        for warning in batch.remarks.place(&document.name, lines_before) {
            warning.add_to(&mut self.warnings);
        }
        ControlFlow::Continue(())
    }

    /// Keeps memory in proportion to the graph when the input says the same things many times.
    fn suspect(&mut self, rows: usize) {
        self.suspect_rows += rows;
        if self.suspect_rows > REPEATED_ROWS.max(self.kept_rows) {
            self.suspect_rows = 0;
            let graphs = self
                .named
                .values_mut()
                .chain([&mut self.union])
                .chain(&mut self.default);
            self.kept_rows = graphs.map(Unsorted::compact).sum();
        }
    }

    fn add_rows(&mut self, batch: &Batch, dictionary: &Dictionary, forecast: Forecast) {
        let id = |local: u32| self.ids[local as usize];
        if !batch.graph_names.is_empty() {
            self.default.get_or_insert_with(|| self.union.clone());
        }
        for (table, pairs) in batch.tables_with(&self.ids) {
            let rows = self.union.0.entry(table).or_default();
            forecast.reserve(rows, pairs.len());
            let start = rows.len();
            if matches!(table, Table::Class(_)) {
                rows.extend(pairs.iter().map(|&[subject, _]| member_row(id(subject))));
            } else {
                rows.extend(
                    pairs
                        .iter()
                        .map(|&[subject, object]| row(id(subject), id(object))),
                );
            }
            if let Some(default) = self
                .default
                .as_mut()
                .filter(|_| batch.graph_names.is_empty())
            {
                default.0.entry(table).or_default().extend(&rows[start..]);
            }
        }
        if batch.graph_names.is_empty() {
            return;
        }
        for (name, triple) in batch.quads_with(&self.ids) {
            let (table, row) = Table::of(triple, dictionary);
            let graph = match name {
                Some(name) => self.named.entry(name).or_default(),
                None => self.default.get_or_insert_default(),
            };
            graph.0.entry(table).or_default().push(row);
        }
    }
}
