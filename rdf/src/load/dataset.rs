//! Everything that has been loaded.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::{self, Write};
use std::mem::take;
use std::ops::Range;
use std::path::PathBuf;

use rayon::prelude::*;

use super::collect::{Collected, Tally, Unsorted};
use super::documents::{Document, Listing, Origin};
use super::{Entry, HeaderStatement, Input, Ledger, LoadError, LoadOptions, locate, pipeline};
use crate::{Dictionary, Format, Graph, Place, Prefixes, Quads, TermId, Triple, Warning};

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
    /// What each document gave, if that is to be noted.
    pub ledger: Option<Ledger>,
}

/// The statements of some documents, in the order of the input.
struct Gathered {
    default: Unsorted,
    named: BTreeMap<TermId, Unsorted>,
}

impl Gathered {
    fn take(collected: &mut Collected) -> Self {
        let union = take(&mut collected.union);
        Self {
            default: collected.default.take().unwrap_or(union),
            named: take(&mut collected.named),
        }
    }

    fn sorted(self) -> Quads {
        let sorted = |tables: Unsorted| {
            let mut graph = Graph::default();
            tables.add_to(&mut graph);
            graph
        };
        let named = self.named.into_par_iter();
        Quads {
            default: sorted(self.default),
            named: named.map(|(name, tables)| (name, sorted(tables))).collect(),
        }
    }
}

impl Dataset {
    /// Adds inputs to the graph, on the current rayon pool. A file is never added twice.
    ///
    /// After an error nothing has changed, except that the dictionary may hold more terms.
    pub fn load(&mut self, inputs: &[Input], options: &LoadOptions) -> Result<(), LoadError> {
        let quads = self.read_quads(inputs, options)?;
        self.add(quads);
        Ok(())
    }

    /// As [`load`](Self::load), but returns the statements in place of adding them.
    pub fn read_quads(
        &mut self,
        inputs: &[Input],
        options: &LoadOptions,
    ) -> Result<Quads, LoadError> {
        let Some(mut ledger) = self.ledger.take() else {
            return Ok(Gathered::take(&mut self.read(inputs, options, false)?).sorted());
        };
        let entries = self.read_entries(inputs, options, &ledger);
        let quads = entries.map(|entries| {
            let quads = Quads::union(entries.iter().map(|entry| &entry.quads));
            ledger.entries.extend(entries);
            ledger
                .bases
                .extend(inputs.iter().filter_map(|input| match input {
                    Input::Path(path) => path.canonicalize().ok().zip(options.base.clone()),
                    _ => None,
                }));
            quads
        });
        self.ledger = Some(ledger);
        quads
    }

    /// Adds statements whose terms are in this dictionary.
    pub fn add(&mut self, quads: Quads) {
        if quads.named.is_empty() && self.named_graphs.is_empty() {
            return self.graph.add(quads.default);
        }
        let mut default = self.default_graph().into_owned();
        default.add(quads.default);
        for (name, graph) in quads.named {
            self.named_graphs.entry(name).or_default().add(graph);
        }
        self.graph = Graph::union(self.named_graphs.values());
        self.shared = default.clone();
        self.shared.intersect(&self.graph);
        self.graph.add(default);
    }

    /// The triples that were stated without a graph's name.
    pub fn default_graph(&self) -> Cow<'_, Graph> {
        if self.named_graphs.is_empty() {
            return Cow::Borrowed(&self.graph);
        }
        let mut default = self.graph.clone();
        default.subtract(&Graph::union(self.named_graphs.values()));
        default.add(self.shared.clone());
        Cow::Owned(default)
    }

    /// Takes all statements out.
    pub fn take_quads(&mut self) -> Quads {
        if !self.named_graphs.is_empty() {
            self.graph = self.default_graph().into_owned();
        }
        self.shared = Graph::default();
        Quads {
            default: take(&mut self.graph),
            named: take(&mut self.named_graphs),
        }
    }

    /// Writes the statements, and further triples that no graph states.
    ///
    /// In N-Quads and TriG each statement stays in its graph, and the further triples join the
    /// default graph. The other syntaxes get the union.
    pub fn write(&self, out: &mut dyn Write, further: &Graph, format: Format) -> io::Result<()> {
        let (dictionary, prefixes) = (&self.dictionary, &self.prefixes);
        if !matches!(format, Format::NQuads | Format::TriG) {
            return crate::write(out, &[&self.graph, further], dictionary, prefixes, format);
        }
        let default = [&*self.default_graph(), further];
        crate::write_dataset(
            out,
            &default,
            &self.named_graphs,
            dictionary,
            prefixes,
            format,
        )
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

    fn list(
        &mut self,
        inputs: &[Input],
        options: &LoadOptions,
        apart: bool,
    ) -> Result<Listing<'_>, LoadError> {
        let loaded = self.sources.iter().filter(|source| !apart && !source.apart);
        let seen: HashSet<_> = loaded
            .filter_map(|source| source.document.identity.clone())
            .collect();
        Listing::of(inputs, options, seen, &mut self.dictionary)
    }

    fn read(
        &mut self,
        inputs: &[Input],
        options: &LoadOptions,
        apart: bool,
    ) -> Result<Collected, LoadError> {
        let Listing {
            documents, folders, ..
        } = self.list(inputs, options, apart)?;
        let mut collected = Collected::default();
        pipeline::run(&documents, false, options.progress.as_ref(), &mut |turn| {
            let document = &documents[turn.document];
            collected.take(turn, document, &mut self.dictionary)
        })?;
        self.record(&mut collected, documents, folders, apart)?;
        Ok(collected)
    }

    /// Reads documents, and keeps the statements of each apart.
    fn read_entries(
        &mut self,
        inputs: &[Input],
        options: &LoadOptions,
        ledger: &Ledger,
    ) -> Result<Vec<Entry>, LoadError> {
        let Listing {
            mut documents,
            folders,
            ..
        } = self.list(inputs, options, false)?;
        let readings = ledger.prepare(&mut documents)?;
        let graph = ledger
            .graph
            .as_ref()
            .map(|iri| self.dictionary.intern_iri(iri));
        let (mut collected, mut gathered) = (Collected::default(), Vec::new());
        pipeline::run(&documents, false, options.progress.as_ref(), &mut |turn| {
            // Batches come in order, so the documents before this one are whole.
            gathered.resize_with(turn.document, || Gathered::take(&mut collected));
            let document = &documents[turn.document];
            collected.take(turn, document, &mut self.dictionary)
        })?;
        gathered.resize_with(documents.len(), || Gathered::take(&mut collected));

        let read = (gathered.into_iter().zip(readings).enumerate())
            .filter(|(number, _)| collected.read.contains_key(number));
        let entries = Vec::from_iter(read).into_par_iter().enumerate();
        let entries = entries.map(|(place, (number, (gathered, reading)))| {
            let mut quads = gathered.sorted();
            graph.into_iter().for_each(|name| quads.name_default(name));
            Entry {
                source: self.sources.len() + place,
                reading,
                is_found: documents[number].found,
                quads,
            }
        });
        let entries = entries.collect();
        self.record(&mut collected, documents, folders, false)?;
        Ok(entries)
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
