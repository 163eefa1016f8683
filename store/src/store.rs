//! The store: one writer at a time, and any number of readers.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minerva_pipeline::{LoadOptions, Options, Source};
use minerva_rdf::{Input, ids};
use minerva_sparql::{Update, UpdateOptions};

use crate::disk::{Appended, Disk, Follower};
use crate::layer::Deltas;
use crate::reasoning::Rules;
use crate::record::Record;
use crate::snapshot::Settings;
use crate::transaction::Transaction;
use crate::{Loaded, Maintenance, Placement, Snapshot, StoreError};

/// Each version in memory copies the newest terms, until they pass this many and this part of all.
const MIN_UNFROZEN_TERMS: usize = 16 << 10;
const UNFROZEN_SHARE: usize = 32;

/// What a store is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Reading the version that is there now, or at the last [`Store::refresh`]. It takes no lock
    /// and changes no file.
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
    /// The triples that were to be deleted from the default graph, and that a named graph still states.
    pub left_in_named_graphs: usize,
    /// How the inferences were brought up to date.
    pub maintenance: Maintenance,
    /// The version of the store after it.
    pub version: u64,
}

impl Change {
    /// What whoever asked for the change may not expect.
    pub fn warnings(&self) -> Vec<String> {
        let left = match self.left_in_named_graphs {
            0 => return Vec::new(),
            1 => "1 triple to delete is".to_owned(),
            count => format!("{count} triples to delete are"),
        };
        vec![format!(
            "{left} still stated in a named graph: without GRAPH, a delete touches the default graph only"
        )]
    }
}

/// A knowledge base with its materialised graph.
pub struct Store {
    current: Mutex<Arc<Snapshot>>,
    role: Role,
}

enum Role {
    Reader(Mutex<Follower>),
    Writer(Box<Mutex<Writer>>),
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
    fn new(snapshot: Snapshot, role: Role) -> Self {
        Self {
            current: Mutex::new(Arc::new(snapshot)),
            role,
        }
    }

    fn writable(snapshot: Snapshot, disk: Option<Disk>, rules: Option<Rules>) -> Self {
        Self::new(
            snapshot,
            Role::Writer(Box::new(Mutex::new(Writer { disk, rules }))),
        )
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
        Ok(Self::writable(frozen(first), None, rules))
    }

    /// Opens the store in a folder, after checking its files. It parses and derives nothing.
    pub fn open(dir: &Path, access: Access) -> Result<Self, StoreError> {
        if access == Access::Read {
            let (follower, snapshot) = Follower::open(dir)?;
            return Ok(Self::new(snapshot, Role::Reader(Mutex::new(follower))));
        }
        let (disk, snapshot) = Disk::open(dir, access == Access::Create)?;
        Ok(Self::writable(snapshot, Some(disk), None))
    }

    /// Takes in what another process has written since. Without a change it reads a few bytes, and
    /// a store that is open for writing is always up to date.
    ///
    /// After an error the store keeps the version that it had.
    pub fn refresh(&self) -> Result<(), StoreError> {
        if let Role::Reader(follower) = &self.role {
            let mut follower = follower.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(snapshot) = follower.catch_up(&self.snapshot())? {
                self.publish(snapshot);
            }
        }
        Ok(())
    }

    /// Where a writer prepares a file before it takes its place. Removing it never harms the store.
    pub fn draft_path(&self) -> Option<PathBuf> {
        self.writer().ok()?.disk.as_ref().map(Disk::draft_path)
    }

    /// The latest version.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&self.current.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Whether a write has failed with [`StoreError::InDoubt`]. It does not wait for one under way.
    pub fn is_in_doubt(&self) -> bool {
        matches!(&self.role, Role::Writer(writer)
            if writer.try_lock().is_ok_and(|writer| writer.disk.as_ref().is_some_and(Disk::is_in_doubt)))
    }

    fn writer(&self) -> Result<MutexGuard<'_, Writer>, StoreError> {
        let Role::Writer(writer) = &self.role else {
            return Err(StoreError::ReadOnly);
        };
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
        self.transact(|transaction| {
            for operation in update.operations() {
                if operation.reads_triples() {
                    transaction.settle()?;
                }
                let changes = operation.changes(&transaction.new.view(), options)?;
                let edit = transaction.new.encode(&changes);
                transaction.edit(&edit);
            }
            Ok(())
        })
    }

    /// Commits all the edits that `work` makes, or none.
    pub(crate) fn transact(
        &self,
        work: impl FnOnce(&mut Transaction) -> Result<(), StoreError>,
    ) -> Result<Change, StoreError> {
        ids::catch(|| {
            let mut writer = self.writer()?;
            let old = self.snapshot();
            let mut transaction = Transaction::begin(&old, writer.rules.take());
            work(&mut transaction)?;
            transaction.settle()?;
            self.commit(&mut writer, &old, transaction)
        })?
    }

    fn commit(
        &self,
        writer: &mut Writer,
        old: &Snapshot,
        transaction: Transaction,
    ) -> Result<Change, StoreError> {
        let left_in_named_graphs = transaction.left_in_named_graphs();
        let Transaction {
            mut new,
            mut rules,
            maintenance,
            touched,
            ..
        } = transaction;
        let mut record = Record::between(old, &new, &touched);
        new.version += u64::from(!record.changes_nothing());
        record.version = new.version;
        let ((inserted, deleted), (derived, retracted)) =
            (sizes(&record.asserted), sizes(&record.inferred));
        let change = Change {
            inserted,
            deleted,
            derived,
            retracted,
            left_in_named_graphs,
            maintenance,
            version: new.version,
        };
        if record.changes_nothing() && record.direct.is_empty() {
            let is_same =
                record.terms.is_empty() && record.helpers.is_empty() && record.status.is_none();
            writer.rules = rules.filter(|_| is_same);
            return Ok(change);
        }
        self.publish(match &mut writer.disk {
            Some(disk) => match disk.append(&record)? {
                Appended::Done => new,
                // The change is safe in the log. Without room for a new main file, that can wait
                // until the log has grown by as much again.
                Appended::RewriteIsDue => rewrite(disk, &new, &mut rules).unwrap_or(new),
                Appended::Refused => rewrite(disk, &new, &mut rules)?,
            },
            None => frozen(new),
        });
        writer.rules = rules;
        Ok(change)
    }

    /// Adds files to the store, all or none, and materialises it again with these options, which it
    /// keeps for later updates.
    pub fn load(
        &self,
        inputs: &[Input],
        reading: &LoadOptions,
        options: &Options,
    ) -> Result<Loaded, StoreError> {
        self.load_as(inputs, &Placement::default(), reading, options)
    }

    /// As [`load`](Self::load), into a named graph or in place of what the files gave before.
    pub fn load_as(
        &self,
        inputs: &[Input],
        placement: &Placement,
        reading: &LoadOptions,
        options: &Options,
    ) -> Result<Loaded, StoreError> {
        let mut writer = self.writer()?;
        let old = self.snapshot();
        let (new, rules, loaded) =
            ids::catch(|| old.loaded(inputs, placement, reading, for_store(options)))??;
        self.publish(match &mut writer.disk {
            Some(disk) => disk.checkpoint(new)?,
            None => frozen(new),
        });
        writer.rules = rules;
        Ok(loaded)
    }

    /// Folds the log of recent updates into the main file, and drops the terms that nothing uses.
    /// Updates do this themselves now and then.
    pub fn compact(&self) -> Result<(), StoreError> {
        let Writer { disk, rules } = &mut *self.writer()?;
        if let Some(disk) = disk {
            self.publish(rewrite(disk, &self.snapshot(), rules)?);
        }
        Ok(())
    }
}

/// Writes a version as the main file, without unused terms. `rules` are its own, and become those
/// of the version that is returned.
fn rewrite(
    disk: &mut Disk,
    snapshot: &Snapshot,
    rules: &mut Option<Rules>,
) -> Result<Snapshot, StoreError> {
    // A store that cannot be materialised again as it stands is still worth writing.
    match (snapshot.has_unused_terms()).then(|| ids::catch(|| snapshot.swept())) {
        Some(Ok(Ok((swept, its_rules)))) => disk.checkpoint(swept).inspect(|_| *rules = its_rules),
        _ => disk.checkpoint(snapshot.clone()),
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
