//! A piece of a document, with its terms numbered locally so that no thread waits for another.

use std::fmt::Write;
use std::ops::Range;

use super::daml;
use crate::bytes::same;
use crate::index::{Index, hash};
use crate::warning::Remarks;
use crate::{SyntaxError, Table, TermId, TermKind, Triple, vocab};

/// A term's number in one batch.
pub(crate) type Local = u32;

/// The number of predicates for which a reader remembers the one that came next.
pub(super) const SUCCESSORS: usize = 256;

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    end: u32,
    hash: u32,
}

/// The distinct terms of a batch, in canonical form and in the order of their first use.
pub(crate) struct Terms {
    text: String,
    entries: Vec<Entry>,
    index: Index,
}

impl Terms {
    fn with_capacity(terms: usize) -> Self {
        Self {
            text: String::with_capacity(terms * 64),
            entries: Vec::with_capacity(terms),
            index: Index::with_slots(terms * 3),
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn text(&self, term: Local) -> &str {
        let entry = self.entries[term as usize];
        &self.text[entry.start as usize..entry.end as usize]
    }

    #[inline]
    pub fn bytes(&self, term: Local) -> &[u8] {
        let entry = self.entries[term as usize];
        &self.text.as_bytes()[entry.start as usize..entry.end as usize]
    }

    #[inline]
    pub fn hash(&self, term: Local) -> u32 {
        self.entries[term as usize].hash
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as Local).map(|term| self.text(term))
    }

    /// The number of a term whose text is canonical.
    pub fn intern(&mut self, text: &str) -> Local {
        self.intern_checked(text.as_bytes(), |_| Some(text))
            .unwrap_or_default()
    }

    /// The same, by one comparison if the guess is right. It becomes the next guess.
    #[inline(always)]
    pub fn intern_guessing(&mut self, text: &str, guess: &mut Option<Local>) -> Local {
        match *guess {
            Some(term) if same(self.bytes(term), text.as_bytes()) => term,
            _ => *guess.insert(self.intern(text)),
        }
    }

    /// The number of a term. Only a new one goes through `check`, which returns it if canonical.
    #[inline(always)]
    pub fn intern_checked<'a>(
        &mut self,
        bytes: &'a [u8],
        check: impl FnOnce(&'a [u8]) -> Option<&'a str>,
    ) -> Option<Local> {
        let hash = hash(bytes);
        match self.index.find(
            hash,
            #[inline(always)]
            |term| same(self.bytes(term), bytes),
        ) {
            Ok(term) => Some(term),
            Err(vacancy) => {
                let (term, start) = (self.len() as Local, self.text.len() as u32);
                self.text.push_str(check(bytes)?);
                self.entries.push(Entry {
                    start,
                    end: self.text.len() as u32,
                    hash,
                });
                self.index.fill(vacancy, hash, term);
                Some(term)
            }
        }
    }

    /// In a sealed batch, adds to the number of each term that is `stem` and a number.
    pub fn renumber(&mut self, stem: &str, by: u64) {
        for term in 0..self.len() as Local {
            if let Some(Ok(number)) = self.text(term).strip_prefix(stem).map(str::parse::<u64>) {
                let start = self.text.len();
                let _ = write!(self.text, "{stem}{}", number + by);
                self.entries[term as usize] = Entry {
                    start: start as u32,
                    end: self.text.len() as u32,
                    hash: hash(&self.text.as_bytes()[start..]),
                };
            }
        }
    }

    fn find(&self, text: &str) -> Option<Local> {
        self.index
            .find(hash(text.as_bytes()), |term| self.text(term) == text)
            .ok()
    }
}

/// Consecutive statements of one document, and whatever else was found among them.
pub(crate) struct Batch {
    pub terms: Terms,
    /// After [`seal`](Self::seal), it is kept only for `graph_names` and `lines`.
    pub triples: Vec<[Local; 3]>,
    /// The triples that are in a named graph, by their position, with its name.
    pub graph_names: Vec<(usize, Local)>,
    /// The line of each triple, if that was asked for.
    pub lines: Vec<u64>,
    /// Lines count from the start of the batch if this is not zero, which is how many it spans.
    pub line_count: u64,
    pub prefixes: Vec<(String, String)>,
    pub remarks: Remarks,
    /// What ended the document.
    pub error: Option<SyntaxError>,
    /// After [`seal`](Self::seal), the tables, named by local numbers, with their part of `pairs`.
    pub tables: Vec<(Table, Range<usize>)>,
    /// After [`seal`](Self::seal), the subject and object of each triple.
    pub pairs: Vec<[Local; 2]>,
}

impl Batch {
    pub fn with_capacity(triples: usize) -> Self {
        Self {
            terms: Terms::with_capacity(triples / 2),
            triples: Vec::with_capacity(triples),
            graph_names: Vec::new(),
            lines: Vec::new(),
            line_count: 0,
            prefixes: Vec::new(),
            remarks: Remarks::default(),
            error: None,
            tables: Vec::new(),
            pairs: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, triple: [Local; 3], graph: Option<Local>) {
        if let Some(graph) = graph {
            self.graph_names.push((self.triples.len(), graph));
        }
        self.triples.push(triple);
    }

    /// Does all that can be done before the batch's turn comes to join the graph.
    /// Nothing can be added afterwards.
    pub fn seal(&mut self) {
        if !self.tables.is_empty() {
            return;
        }
        if self.terms.iter().any(daml::is_old) {
            self.modernise();
        }
        self.group_by_table();
        // A batch may have to wait, so it gives back what its turn will not need.
        self.terms.index = Index::with_slots(0);
        if self.graph_names.is_empty() && self.lines.is_empty() {
            self.triples = Vec::new();
        }
    }

    /// The tables of a sealed batch whose terms have these ids, each with its local pairs.
    pub fn tables_with(&self, ids: &[TermId]) -> impl Iterator<Item = (Table, &[[Local; 2]])> {
        self.tables.iter().map(|(table, range)| {
            let table = match *table {
                Table::Class(class) => Table::Class(ids[class.index()]),
                Table::Link(property) => Table::Link(ids[property.index()]),
                Table::Value(property) => Table::Value(ids[property.index()]),
            };
            (table, &self.pairs[range.clone()])
        })
    }

    /// The triples of a batch that names graphs, each with the name of its own.
    pub fn quads_with(&self, ids: &[TermId]) -> impl Iterator<Item = (Option<TermId>, Triple)> {
        let mut names = self.graph_names.iter().peekable();
        self.triples
            .iter()
            .enumerate()
            .map(move |(position, triple)| {
                let [subject, predicate, object] = triple.map(|local| ids[local as usize]);
                let name = names.next_if(|(at, _)| *at == position);
                let triple = Triple {
                    subject,
                    predicate,
                    object,
                };
                (name.map(|(_, name)| ids[*name as usize]), triple)
            })
    }

    #[cold]
    fn modernise(&mut self) {
        let mut terms = Terms::with_capacity(self.terms.len());
        let renamed: Vec<Local> = (self.terms.iter())
            .map(|text| terms.intern(daml::modernise(text).as_deref().unwrap_or(text)))
            .collect();
        self.terms = terms;
        let graphs = self.graph_names.iter_mut().map(|(_, graph)| graph);
        for term in self.triples.iter_mut().flatten().chain(graphs) {
            *term = renamed[*term as usize];
        }
    }

    /// A counting sort, which keeps the order within each table.
    fn group_by_table(&mut self) {
        let rdf_type = self.terms.find(vocab::TEXTS[vocab::rdf::TYPE.index()]);
        let literal: Vec<bool> = self
            .terms
            .iter()
            .map(|text| TermKind::of(text) == TermKind::Literal)
            .collect();
        // Each term has three keys: as a property of links, of values, and as a class.
        let key = |&[_, predicate, object]: &[Local; 3]| {
            let value = literal[object as usize];
            let class = !value & (Some(predicate) == rdf_type);
            if class {
                object * 3 + 2
            } else {
                predicate * 3 + u32::from(value)
            }
        };
        let keys: Vec<u32> = self.triples.iter().map(key).collect();
        let mut next = vec![0u32; self.terms.len() * 3];
        for &key in &keys {
            next[key as usize] += 1;
        }
        let mut start = 0;
        for (key, slot) in next.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
            let table = [Table::Link, Table::Value, Table::Class][key % 3](TermId(key as u32 / 3));
            let end = start + *slot as usize;
            self.tables.push((table, start..end));
            *slot = start as u32;
            start = end;
        }
        self.pairs = vec![[0; 2]; keys.len()];
        for (&key, &[subject, _, object]) in keys.iter().zip(&self.triples) {
            let slot = &mut next[key as usize];
            self.pairs[*slot as usize] = [subject, object];
            *slot += 1;
        }
    }
}
