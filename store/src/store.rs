//! The store: one writer at a time, and any number of readers.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minerva_pipeline::{LoadOptions, Options, Report, Source};
use minerva_rdf::{Input, ids};
use minerva_sparql::{Update, UpdateOptions};

use crate::disk::{self, Disk};
use crate::layer::Deltas;
use crate::reasoning::Rules;
use crate::record::Record;
use crate::snapshot::Settings;
use crate::{Maintenance, Snapshot, StoreError};

/// Each version in memory copies the newest terms, until they pass this many and this part of all.
const MIN_UNFROZEN_TERMS: usize = 16 << 10;
const UNFROZEN_SHARE: usize = 32;

/// What a store is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Reading the version that is there now. It takes no lock and changes no file.
    Read,
    /// Reading and changing, as the only writer.
    Write,
    /// As `Write`, but a folder that is missing or empty is taken as an empty store. Its files are
    /// written with the first change.
    Create,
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
    /// How the inferences were brought up to date.
    pub maintenance: Maintenance,
    /// The version of the store after it.
    pub version: u64,
}

/// The result of [`Store::load`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What it did.
    pub change: Change,
    /// Whether the store is now proved complete, with counts and times.
    pub report: Report,
    /// What was guessed, repaired or passed over while reading.
    pub warnings: Vec<String>,
}

/// A knowledge base with its materialised graph.
pub struct Store {
    current: Mutex<Arc<Snapshot>>,
    /// None if it is open for reading only.
    writer: Option<Mutex<Writer>>,
}

struct Writer {
    disk: Option<Disk>,
    /// Those of the current version. A change takes them, and only one that succeeds leaves any.
    rules: Option<Rules>,
}

/// The triples added and removed.
fn sizes(deltas: &Deltas) -> (usize, usize) {
    deltas.values().fold((0, 0), |(added, removed), delta| {
        (added + delta.added.len(), removed + delta.removed.len())
    })
}

/// A store holds the whole graph, and never an inconsistent one.
fn for_store(options: &Options) -> Options {
    let mut options = options.clone();
    (options.focus, options.report_inconsistency) = (None, false);
    options
}

impl Store {
    fn new(snapshot: Snapshot, writer: Option<Writer>) -> Self {
        Self {
            current: Mutex::new(Arc::new(snapshot)),
            writer: writer.map(Mutex::new),
        }
    }

    /// Materialises a knowledge base into a store that no file backs.
    pub fn in_memory(source: impl Into<Source>, options: &Options) -> Result<Self, StoreError> {
        let mut first = Snapshot::empty(Settings {
            options: for_store(options),
            ..Settings::default()
        });
        let (_, rules) = first.adopt(source.into())?;
        first.version = 1;
        first.index();
        Ok(Self::new(frozen(first), Some(Writer { disk: None, rules })))
    }

    /// Opens the store in a folder, after checking its files. It parses and derives nothing.
    pub fn open(dir: &Path, access: Access) -> Result<Self, StoreError> {
        if access == Access::Read {
            return Ok(Self::new(disk::read(dir)?, None));
        }
        let (disk, snapshot) = Disk::open(dir, access == Access::Create)?;
        Ok(Self::new(
            snapshot,
            Some(Writer {
                disk: Some(disk),
                rules: None,
            }),
        ))
    }

    /// Where a writer prepares a file before it takes its place. Removing it never harms the store.
    pub fn draft_path(&self) -> Option<PathBuf> {
        self.writer().ok()?.disk.as_ref().map(Disk::draft_path)
    }

    /// The latest version.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&self.current.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn writer(&self) -> Result<MutexGuard<'_, Writer>, StoreError> {
        let writer = self.writer.as_ref().ok_or(StoreError::ReadOnly)?;
        Ok(writer.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn publish(&self, snapshot: Snapshot) {
        let mut current = self.current.lock().unwrap_or_else(PoisonError::into_inner);
        let old = std::mem::replace(&mut *current, Arc::new(snapshot));
        // Freeing the old version can take a while, which readers need not wait for.
        drop(current);
        drop(old);
    }

    /// Carries out all operations of an update, or none. When it returns, the change is on disk.
    ///
    /// A `WHERE` clause sees what the earlier operations entail, so the store must be consistent
    /// before each one, and at the end.
    pub fn update(&self, update: &Update, options: &UpdateOptions) -> Result<Change, StoreError> {
        ids::catch(|| self.carry_out(update, options))?
    }

    fn carry_out(&self, update: &Update, options: &UpdateOptions) -> Result<Change, StoreError> {
        let mut writer = self.writer()?;
        let old = self.snapshot();
        let (mut settled, mut new) = (Snapshot::clone(&old), Snapshot::clone(&old));
        let (mut rules, mut maintenance) = (writer.rules.take(), Maintenance::Incremental);
        for operation in update.operations() {
            if operation.reads_triples() {
                maintenance = maintenance.max(new.settle(&settled, &mut rules)?);
                settled = new.clone();
            }
            let changes = operation.changes(&new.view(), options)?;
            new.edit(&changes);
        }
        maintenance = maintenance.max(new.settle(&settled, &mut rules)?);

        new.version += 1;
        let record = Record::between(&old, &new);
        if record.changes_nothing() {
            let is_same =
                record.terms.is_empty() && record.helpers.is_empty() && record.status.is_none();
            writer.rules = rules.filter(|_| is_same);
            return Ok(Change {
                maintenance,
                version: old.version,
                ..Change::default()
            });
        }
        let ((inserted, deleted), (derived, retracted)) =
            (sizes(&record.asserted), sizes(&record.inferred));
        let version = new.version;
        self.publish(match &mut writer.disk {
            Some(disk) => disk.commit(&record, new)?,
            None => frozen(new),
        });
        writer.rules = rules;
        Ok(Change {
            inserted,
            deleted,
            derived,
            retracted,
            maintenance,
            version,
        })
    }

    /// Adds files to the store, all or none, and materialises it again with these options, which it
    /// keeps for later updates.
    pub fn load(
        &self,
        inputs: &[Input],
        reading: &LoadOptions,
        options: &Options,
    ) -> Result<Loaded, StoreError> {
        let mut writer = self.writer()?;
        let old = self.snapshot();
        let source = old.source_with(inputs, reading)?;
        let warnings = source.warnings.clone();
        let mut new = Snapshot::clone(&old);
        Arc::make_mut(&mut new.settings).options = for_store(options);
        let (report, rules) = new.adopt(source)?;
        new.version += 1;

        let (derived, retracted) = match old.inferred.len() {
            0 => (new.inferred.len(), 0),
            _ => sizes(&new.inferred.since(&old.inferred)),
        };
        let change = Change {
            inserted: new.asserted.len() - old.asserted.len(),
            deleted: 0,
            derived,
            retracted,
            maintenance: Maintenance::Full,
            version: new.version,
        };
        self.publish(match &mut writer.disk {
            Some(disk) => disk.checkpoint(new)?,
            None => frozen(new),
        });
        writer.rules = rules;
        Ok(Loaded {
            change,
            report,
            warnings,
        })
    }

    /// Folds the log of recent updates into the main file. Updates do this themselves now and then.
    pub fn compact(&self) -> Result<(), StoreError> {
        if let Some(disk) = &mut self.writer()?.disk {
            self.publish(disk.checkpoint(Snapshot::clone(&self.snapshot()))?);
        }
        Ok(())
    }
}

/// The same version, whose successors will not have many terms to copy.
fn frozen(mut snapshot: Snapshot) -> Snapshot {
    let dictionary = &snapshot.dictionary;
    if dictionary.unfrozen_len() > MIN_UNFROZEN_TERMS.max(dictionary.len() / UNFROZEN_SHARE) {
        snapshot.dictionary = Arc::new(Arc::unwrap_or_clone(snapshot.dictionary).freeze());
    }
    snapshot
}
