//! Writing and reading whole graphs, as the Graph Store Protocol does.

use std::num::NonZeroUsize;
use std::sync::Arc;

use minerva_pipeline::{Error, Source};
use minerva_rdf::{Graph, Input, Quads};
use minerva_sparql::{Cancellation, QueryError, RunOptions};

use crate::edit::{Edit, GraphEdit};
use crate::load::check_graph_name;
use crate::origins::GraphName;
use crate::{Change, Snapshot, Store, StoreError};

/// Where the statements of an upload go.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Target {
    /// Each into the graph that its document gives it.
    #[default]
    Dataset,
    /// Into the named graph with this IRI, or else the default graph. The documents name none.
    Graph(Option<String>),
}

/// Documents whose statements join the store as an update's would: no import is followed, and the
/// inferences are maintained.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Upload {
    /// The documents, in any syntax.
    pub inputs: Vec<Input>,
    /// Where their statements go.
    pub target: Target,
    /// Empty the graphs that they go to first.
    pub replace: bool,
    /// What relative IRIs are resolved against.
    pub base: Option<String>,
    /// The switch and the supervisor of reading. Its row limit counts the statements.
    pub limits: RunOptions,
    /// The largest document in a syntax that is held whole while it is read.
    pub whole_bytes: Option<usize>,
}

/// The result of [`Store::upload`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Uploaded {
    /// What it did.
    pub change: Change,
    /// Whether the target is a named graph that did not exist.
    pub is_created: bool,
    /// What was guessed, repaired or passed over while reading.
    pub warnings: Vec<String>,
}

impl Snapshot {
    fn find_graph(&self, iri: Option<&str>) -> Option<GraphName> {
        iri.map_or(Some(None), |iri| {
            let name = self.dictionary.find_iri(iri)?;
            self.named.get(name).map(|_| Some(name))
        })
    }

    /// A copy of what is stated in the named graph with this IRI, or else in the default graph.
    pub fn stated_in(&self, iri: Option<&str>) -> Option<Graph> {
        Some(match self.find_graph(iri)? {
            Some(name) => self.named.get(name)?.to_graph(),
            None => self.default_graph(),
        })
    }

    /// The statements of an upload, whose terms join the dictionary, and its warnings.
    fn read(&mut self, upload: &Upload) -> Result<(Quads, Vec<String>), StoreError> {
        let mut options = self.load_options();
        (options.threads, options.base) = (Some(NonZeroUsize::MIN), upload.base.clone());
        let mut source = Source::new(self.bare_dataset(), &options)?;
        let switch = upload.limits.cancellation.clone().unwrap_or_default();
        let watched = Cancellation::clone(&switch);
        source.reading.stop = Some(Arc::new(move || watched.is_cancelled()));
        source.reading.whole_bytes = upload.whole_bytes;
        let outcome = Arc::clone(&source.pool).install(|| {
            let _supervised = upload.limits.supervise();
            source.read_documents(&upload.inputs)
        });
        if switch.is_cancelled() {
            return Err(QueryError::Cancelled.into());
        }
        outcome.map_err(Error::from)?;
        let mut dataset = source.into_dataset();
        let mut quads = dataset.take_quads();
        if let Some(limit) = (upload.limits.row_limit).filter(|limit| quads.len() as u64 > *limit) {
            return Err(QueryError::RowLimit(limit).into());
        }
        if let Target::Graph(iri) = &upload.target {
            if let Some(name) = quads.named.keys().next() {
                return Err(StoreError::NamedGraphInUpload(
                    dataset.dictionary.text(*name).to_owned(),
                ));
            }
            iri.iter()
                .for_each(|iri| quads.name_default(dataset.dictionary.intern_iri(iri)));
        }
        self.dictionary = Arc::new(dataset.dictionary);
        Ok((
            quads,
            dataset.warnings.iter().map(ToString::to_string).collect(),
        ))
    }
}

impl Store {
    /// Adds documents, all or none. When it returns, the change is on disk.
    pub fn upload(&self, upload: &Upload) -> Result<Uploaded, StoreError> {
        let iri = match &upload.target {
            Target::Graph(iri) => iri.as_deref(),
            Target::Dataset => None,
        };
        check_graph_name(iri)?;
        let (mut is_created, mut warnings) = (false, Vec::new());
        let change = self.transact(|transaction| {
            is_created = transaction.new.find_graph(iri).is_none();
            let quads;
            (quads, warnings) = transaction.new.read(upload)?;
            let graphs = (quads.into_graphs()).filter(|(name, _)| name.is_some() || iri.is_none());
            let edit = graphs.map(|(name, insert)| {
                let clear = upload.replace;
                (
                    name,
                    GraphEdit {
                        clear,
                        insert,
                        ..GraphEdit::default()
                    },
                )
            });
            transaction.edit(&edit.collect());
            Ok(())
        })?;
        Ok(Uploaded {
            change,
            is_created,
            warnings,
        })
    }

    /// Removes the named graph with this IRI, or else empties the default graph. The result is none
    /// if there is no such graph.
    pub fn drop_graph(&self, iri: Option<&str>) -> Result<Option<Change>, StoreError> {
        let mut exists = false;
        let change = self.transact(|transaction| {
            if let Some(name) = transaction.new.find_graph(iri) {
                exists = true;
                let (clear, drop) = (true, name.is_some());
                transaction.edit(&Edit::from([(
                    name,
                    GraphEdit {
                        clear,
                        drop,
                        ..GraphEdit::default()
                    },
                )]));
            }
            Ok(())
        })?;
        Ok(exists.then_some(change))
    }
}
