//! Everything that has been loaded.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use super::collect::{Collected, Tally};
use super::documents::{Document, Listing, Origin};
use super::{Input, LoadError, LoadOptions, locate, pipeline};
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
    /// The prefixes that the documents declare. The first binding of a prefix stands.
    pub prefixes: Prefixes,
    /// The documents, in the order in which they were read.
    pub sources: Vec<Source>,
    /// What was read with a doubt, or passed over.
    pub warnings: Vec<Warning>,
}

impl Dataset {
    /// Adds inputs to the graph, on the current rayon pool. A file is never added twice.
    ///
    /// After an error nothing has changed, except that the dictionary may hold more terms.
    pub fn load(&mut self, inputs: &[Input], options: &LoadOptions) -> Result<(), LoadError> {
        let collected = self.read(inputs, options, false)?;
        collected.union.add_to(&mut self.graph);
        for (name, tables) in collected.named {
            tables.add_to(self.named_graphs.entry(name).or_default());
        }
        Ok(())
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
            if let Some(&tally) = collected.read.get(&number) {
                self.add_source(document, tally, apart);
            }
        }
        Ok(collected)
    }

    fn add_source(&mut self, document: Document, tally: Tally, apart: bool) {
        let Tally {
            syntax,
            triples,
            terms,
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
            apart,
            terms,
            document,
        });
    }
}
