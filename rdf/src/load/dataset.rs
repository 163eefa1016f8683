//! Everything that has been loaded.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::path::PathBuf;

use super::collect::{Collected, Tally};
use super::documents::{Document, Listing, Origin};
use super::{HeaderStatement, Input, LoadError, LoadOptions, locate, pipeline};
use crate::{Dictionary, Graph, Place, Prefixes, TermId, Triple, Warning};

/// A document that was read.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its name, as it was given.
    pub name: String,
    /// Its path, if it is a regular file.
    pub path: Option<PathBuf>,
    /// The IRI that its relative IRIs were resolved against, unless it set its own.
    pub base: String,
    /// The name of its syntax.
    pub syntax: &'static str,
    /// The number of statements in it, repeats included.
    pub triples: u64,
    /// What it says of ontologies, which tells the one that it is from those that it mentions.
    pub header: Vec<HeaderStatement>,
    /// Whether it was read by [`Dataset::load_apart`].
    pub apart: bool,
    /// Terms with a smaller id were known once it had been read.
    pub(super) terms: usize,
    pub(super) document: Document,
}

/// A graph with its terms, and where it came from.
#[derive(Clone, Debug, Default)]
pub struct Dataset {
    /// The terms of every graph here.
    pub dictionary: Dictionary,
    /// The union of the default graph and all named graphs.
    pub graph: Graph,
    /// The triples of `graph` that were stated in a named graph, by its name.
    pub named_graphs: BTreeMap<TermId, Graph>,
    /// The triples of `named_graphs` that were stated in the default graph too.
    pub shared: Graph,
    /// The prefixes that the documents declare. The first binding of a prefix stands.
    pub prefixes: Prefixes,
    /// The documents, in the order in which they were read.
    pub sources: Vec<Source>,
    /// The IRIs of the ontologies for which a document was read, in `sources` or before them.
    /// Resolving imports adds to it, and whoever saves the graph must save this too.
    pub ontologies: BTreeSet<String>,
    /// What was read with a doubt, or passed over.
    pub warnings: Vec<Warning>,
}

impl Dataset {
    /// Adds inputs to the graph, on the current rayon pool. A file is never added twice.
    ///
    /// After an error nothing has changed, except that the dictionary may hold more terms.
    pub fn load(&mut self, inputs: &[Input], options: &LoadOptions) -> Result<(), LoadError> {
        let collected = self.read(inputs, options, false)?;
        let mut default = Graph::default();
        if let Some(tables) = collected.default {
            tables.add_to(&mut default);
        } else if !self.named_graphs.is_empty() {
            collected.union.clone().add_to(&mut default);
        }
        let named = collected.named.into_iter().map(|(name, tables)| {
            let mut graph = Graph::default();
            tables.add_to(&mut graph);
            (name, graph)
        });
        let named: Vec<(TermId, Graph)> = named.collect();
        self.share(&default, &named);
        collected.union.add_to(&mut self.graph);
        for (name, graph) in named {
            let known = self.named_graphs.entry(name).or_default();
            graph
                .into_tables()
                .for_each(|(table, rows)| known.extend_sorted(table, rows));
        }
        Ok(())
    }

    /// Notes the triples that will be in both kinds of graph, once these are added.
    fn share(&mut self, default: &Graph, named: &[(TermId, Graph)]) {
        let has = |graph: &Graph, table, row| graph.rows(table).binary_search(&row).is_ok();
        let was_default = |table, row| {
            has(&self.graph, table, row)
                && !self
                    .named_graphs
                    .values()
                    .any(|graph| has(graph, table, row))
        };
        let mut shared = BTreeMap::<_, Vec<_>>::new();
        let old = self.named_graphs.values().map(|graph| (graph, false));
        for (graph, is_new) in named.iter().map(|(_, graph)| (graph, true)).chain(old) {
            for (table, rows) in graph.tables() {
                if !default.rows(table).is_empty() || (is_new && !self.graph.rows(table).is_empty())
                {
                    let is_shared = |row: &&u64| {
                        has(default, table, **row) || (is_new && was_default(table, **row))
                    };
                    shared
                        .entry(table)
                        .or_default()
                        .extend(rows.iter().filter(is_shared));
                }
            }
        }
        shared
            .into_iter()
            .for_each(|(table, rows)| self.shared.extend(table, rows));
    }

    /// Reads inputs into a graph of their own, whose terms are in this dictionary.
    pub fn load_apart(
        &mut self,
        inputs: &[Input],
        options: &LoadOptions,
    ) -> Result<Graph, LoadError> {
        let mut graph = Graph::default();
        self.read(inputs, options, true)?.union.add_to(&mut graph);
        Ok(graph)
    }

    /// Where each triple was first stated, found by reading the sources again.
    ///
    /// Those of [`load`](Self::load) come before those of [`load_apart`](Self::load_apart). A pipe
    /// cannot be read again, so a triple of the graph that is in no file gets its name and no line.
    pub fn locate(&self, triples: &[Triple]) -> Vec<Option<Place>> {
        locate::locate(self, triples)
    }

    /// Messages, each after the place of the triple that it is about, if it has one that is found.
    pub fn with_places(&self, messages: Vec<(Option<Triple>, String)>) -> Vec<String> {
        let triples: Vec<Triple> = messages.iter().filter_map(|(triple, _)| *triple).collect();
        let mut places = self.locate(&triples).into_iter();
        let placed = messages.into_iter().map(|(triple, message)| {
            match triple.and_then(|_| places.next()?) {
                Some(place) => format!("{place}: {message}"),
                None => message,
            }
        });
        placed.collect()
    }

    fn read(
        &mut self,
        inputs: &[Input],
        options: &LoadOptions,
        apart: bool,
    ) -> Result<Collected, LoadError> {
        let loaded = self.sources.iter().filter(|source| !apart && !source.apart);
        let seen: HashSet<_> = loaded
            .filter_map(|source| source.document.identity.clone())
            .collect();
        let Listing {
            documents, folders, ..
        } = Listing::of(inputs, options, seen, &mut self.dictionary)?;
        let mut collected = Collected::default();
        pipeline::run(&documents, false, options.progress.as_ref(), &mut |turn| {
            let document = &documents[turn.document];
            collected.take(turn, document, &mut self.dictionary)
        })?;
        self.record(&mut collected, documents, folders, apart)?;
        Ok(collected)
    }

    /// Takes in what a load found besides triples.
    pub(super) fn record(
        &mut self,
        collected: &mut Collected,
        documents: Vec<Document>,
        folders: Vec<(String, Range<usize>)>,
        apart: bool,
    ) -> Result<(), LoadError> {
        for (folder, range) in folders {
            if collected.read.range(range).next().is_none() {
                return Err(
                    LoadError::new(folder, "the folder holds no RDF or ontology file").with_help(
                        "a file with an unusual extension is read if it is named itself",
                    ),
                );
            }
        }
        for (prefix, namespace) in collected.prefixes.drain(..) {
            if self.prefixes.get(&prefix).is_none() {
                self.prefixes.insert(prefix, namespace);
            }
        }
        collected
            .warnings
            .drain(..)
            .for_each(|warning| warning.add_to(&mut self.warnings));
        for (number, document) in documents.into_iter().enumerate() {
            if let Some(tally) = collected.read.remove(&number) {
                self.add_source(document, tally, apart);
            }
        }
        Ok(())
    }

    fn add_source(&mut self, document: Document, tally: Tally, apart: bool) {
        let Tally {
            syntax,
            triples,
            terms,
            header,
        } = tally;
        let (name, base) = (document.name.clone(), document.base.clone());
        if triples == 0 {
            let place = Place {
                file: name.clone(),
                line: None,
            };
            Warning {
                place,
                message: "it holds no triple".to_owned(),
                count: 1,
            }
            .add_to(&mut self.warnings);
        }
        let path = match &document.origin {
            Origin::File(path) => Some(path.clone()),
            _ => None,
        };
        self.sources.push(Source {
            name,
            path,
            base,
            syntax,
            triples,
            header,
            apart,
            terms,
            document,
        });
    }
}
