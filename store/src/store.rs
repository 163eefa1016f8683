//! The store: one writer at a time, and any number of readers.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use minerva_reasoner::{KnowledgeBase, Options};
use minerva_sparql::{Update, UpdateOptions};

use crate::snapshot::Settings;
use crate::{Snapshot, StoreError};

/// What a store is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Reading the version that is there now. It takes no lock and changes no file.
    Read,
    /// Reading and changing, as the only writer.
    Write,
}

/// What a change did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The triples that some graph now states, and none did.
    pub inserted: usize,
    /// The triples that no graph states any more.
    pub deleted: usize,
    /// The triples that are now inferred, and were not.
    pub derived: usize,
    /// The triples that are no longer inferred.
    pub retracted: usize,
    /// The version of the store after it.
    pub version: u64,
}

/// A knowledge base with its materialised graph.
pub struct Store {
    current: Mutex<Arc<Snapshot>>,
    writer: Mutex<()>,
}

impl Store {
    /// Materialises a knowledge base into a store that no file backs.
    pub fn in_memory(base: KnowledgeBase, options: &Options) -> Result<Self, StoreError> {
        let mut settings = Settings {
            options: options.clone(),
            ..Settings::default()
        };
        (
            settings.options.focus,
            settings.options.report_inconsistency,
        ) = (None, false);
        let mut first = Snapshot::empty(settings);
        first.materialize(base)?;
        first.version = 1;
        Ok(Self {
            current: Mutex::new(Arc::new(first)),
            writer: Mutex::default(),
        })
    }

    /// Opens the store in a folder.
    pub fn open(dir: &Path, _access: Access) -> Result<Self, StoreError> {
        Err(StoreError::NotFound(dir.to_owned()))
    }

    /// The latest version.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&self.current.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Carries out all operations of an update, or none.
    pub fn update(&self, update: &Update, options: &UpdateOptions) -> Result<Change, StoreError> {
        let _writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let old = self.snapshot();
        let mut new = Snapshot::clone(&old);
        for operation in update.operations() {
            let changes = operation.changes(&new.view(), options)?;
            new.edit(&changes);
            new.materialize(new.knowledge_base()?)?;
        }
        new.version += 1;
        let mut change = Change {
            version: new.version,
            ..Change::default()
        };
        for delta in new.asserted.since(&old.asserted).values() {
            change.inserted += delta.added.len();
            change.deleted += delta.removed.len();
        }
        for delta in new.inferred.since(&old.inferred).values() {
            change.derived += delta.added.len();
            change.retracted += delta.removed.len();
        }
        *self.current.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(new);
        Ok(change)
    }
}
