//! A store's folder: a main file, a log of later changes, and a lock.
//!
//! A change is committed by one of two steps, each atomic: its record reaches the log whole, or a
//! new main file is renamed into place. Records that the main file already holds are skipped, so a
//! crash between renaming the main file and emptying the log does no harm.

mod base;
mod codec;
mod json;
mod log;
mod mapped;
mod renumber;
mod terms;

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use self::codec::Fault;
use self::log::{Header, Log};
use crate::record::Record;
use crate::snapshot::Settings;
use crate::{Snapshot, StoreError};

const BASE: &str = "base";
const LOG: &str = "log";
const LOCK: &str = "lock";
/// A file that is being written, to take the place of another.
const DRAFT: &str = "draft";

/// The log is folded into the main file once it passes this size and this part of that file's.
const MIN_LOG_BYTES: usize = 1 << 20;
const LOG_SHARE: usize = 64;

fn failed(file: &Path) -> impl Fn(io::Error) -> StoreError {
    move |error| Fault::Io(error).in_file(file)
}

/// The result of reading a file, or none if it is missing.
fn if_present<T>(result: io::Result<T>) -> Result<Option<T>, Fault> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        other => Ok(Some(other?)),
    }
}

/// What a store's files hold.
struct Contents {
    snapshot: Snapshot,
    /// None if the ids of the files are not those of the snapshot.
    log: Option<Header>,
    base_bytes: usize,
}

/// The latest version in a folder. It needs no lock.
pub(crate) fn read(dir: &Path) -> Result<Snapshot, StoreError> {
    let contents = contents(dir)?.ok_or_else(|| StoreError::NotFound(dir.to_owned()))?;
    Ok(contents.snapshot)
}

fn contents(dir: &Path) -> Result<Option<Contents>, StoreError> {
    let (base_path, log_path) = (dir.join(BASE), dir.join(LOG));
    let (in_base, in_log) = (
        |fault: Fault| fault.in_file(&base_path),
        |fault: Fault| fault.in_file(&log_path),
    );
    // The log is read first, so the main file is at least as new. A read can overlap the writing
    // of the header, so only a second failure counts.
    let read_log = || {
        if_present(fs::read(&log_path))?
            .map(|bytes| log::read(&bytes))
            .transpose()
    };
    let log = read_log().or_else(|_| read_log());
    let Some(file) = if_present(File::open(&base_path)).map_err(in_base)? else {
        return match log {
            Ok(Some((header, _))) if header.follows > 0 => {
                Err(in_base(Fault::Damaged("it is missing")))
            }
            Err(fault @ Fault::Newer(_)) => Err(in_log(fault)),
            _ => Ok(None),
        };
    };
    let file = mapped::map(&file).map_err(failed(&base_path))?;
    let mut snapshot = base::verify(&file)
        .and_then(|()| base::read(&file))
        .map_err(in_base)?;
    let (header, mut records) = log
        .and_then(|log| log.ok_or(Fault::Damaged("it is missing")))
        .map_err(in_log)?;

    records.retain(|record| record.version > snapshot.version);
    let is_next = |(record, version): (&Record, u64)| record.version == version;
    if header.follows > snapshot.version || !records.iter().zip(snapshot.version + 1..).all(is_next)
    {
        return Err(in_base(Fault::Damaged("it is older than the log")));
    }
    if let Some(changes) = Record::merge(records) {
        changes.apply(&mut snapshot);
    }
    let log = renumber::is_current(&snapshot.dictionary).then_some(header);
    if log.is_none() {
        snapshot = renumber::renumber(&snapshot)?;
    }
    Ok(Some(Contents {
        snapshot,
        log,
        base_bytes: file.len(),
    }))
}

/// A store's folder, locked for writing.
pub(crate) struct Disk {
    dir: PathBuf,
    _lock: File,
    /// None if the next change must write a main file.
    log: Option<Log>,
    /// The size of the main file; zero before there is one.
    base_bytes: usize,
    is_in_doubt: bool,
}

impl Disk {
    pub fn open(dir: &Path, may_create: bool) -> Result<(Self, Snapshot), StoreError> {
        if !dir.join(LOCK).exists() && contents(dir)?.is_none() {
            if !may_create {
                return Err(StoreError::NotFound(dir.to_owned()));
            }
            claim(dir)?;
        }
        let mut disk = Self {
            dir: dir.to_owned(),
            _lock: lock(dir)?,
            log: None,
            base_bytes: 0,
            is_in_doubt: false,
        };
        let Some(contents) = contents(dir)? else {
            if !may_create {
                return Err(StoreError::NotFound(dir.to_owned()));
            }
            require_no_strangers(dir)?;
            return Ok((disk, Snapshot::empty(Settings::default())));
        };
        disk.base_bytes = contents.base_bytes;
        // What a writer that was killed left behind.
        _ = fs::remove_file(dir.join(DRAFT));
        if let Some(header) = contents.log {
            let path = dir.join(LOG);
            let mut log = Log {
                file: File::options()
                    .write(true)
                    .open(&path)
                    .map_err(failed(&path))?,
                header,
            };
            log.trim().map_err(failed(&path))?;
            disk.log = Some(log);
        }
        Ok((disk, contents.snapshot))
    }

    pub fn draft_path(&self) -> PathBuf {
        self.dir.join(DRAFT)
    }

    /// Makes a change durable, and returns the version that it leads to.
    pub fn commit(&mut self, record: &Record, snapshot: Snapshot) -> Result<Snapshot, StoreError> {
        self.require_certainty()?;
        let (bytes, limit) = (
            log::encode(record),
            MIN_LOG_BYTES.max(self.base_bytes / LOG_SHARE),
        );
        let Some(log) = self.log.as_mut().filter(|_| bytes.len() <= limit) else {
            return self.checkpoint(snapshot);
        };
        let before = log.header.length;
        if let Err(error) = log.append(&bytes) {
            self.is_in_doubt = log.trim().is_err();
            self.require_certainty()?;
            return Err(failed(&self.dir.join(LOG))(error));
        }
        if before / limit == log.header.length / limit {
            return Ok(snapshot);
        }
        // The change is safe in the log. Without room for a new main file, that can wait until the
        // log has grown by as much again.
        Ok(self.checkpoint(snapshot.clone()).unwrap_or(snapshot))
    }

    /// Writes a version as the main file, and returns it as read from there.
    pub fn checkpoint(&mut self, snapshot: Snapshot) -> Result<Snapshot, StoreError> {
        self.require_certainty()?;
        if self.base_bytes == 0 {
            self.begin_log(0)?;
        }
        let file = self.replace(BASE, |file| base::write(file, &snapshot))?;
        self.base_bytes = file
            .metadata()
            .map_or(self.base_bytes, |file| file.len() as usize)
            .max(1);
        // The change is committed, and the old log, all of which is now skipped, would still serve.
        _ = self.begin_log(snapshot.version);

        // The mapped copy frees the memory of the tables, and has no overlays.
        let mapped = mapped::map(&file)
            .ok()
            .and_then(|file| base::read(&file).ok());
        Ok(match mapped {
            Some(mapped) => Snapshot {
                settings: snapshot.settings,
                ..mapped
            },
            None => snapshot,
        })
    }

    fn begin_log(&mut self, follows: u64) -> Result<(), StoreError> {
        let header = Header::empty(follows);
        let file = self.replace(LOG, |file| file.write_all(&header.encode()))?;
        self.log = (self.base_bytes > 0).then_some(Log { file, header });
        Ok(())
    }

    /// Gives a file new contents, all or none, durably.
    fn replace(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<File, StoreError> {
        let (draft, path) = (self.draft_path(), self.dir.join(name));
        let opened = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(true)
            .open(&draft);
        let written = opened.and_then(|mut file| {
            write(&mut file)?;
            file.sync_all()?;
            fs::rename(&draft, &path).map(|()| file)
        });
        let file = written
            .inspect_err(|_| _ = fs::remove_file(&draft))
            .map_err(failed(&path))?;
        self.is_in_doubt = sync_folder(&self.dir).is_err();
        self.require_certainty().map(|()| file)
    }

    fn require_certainty(&self) -> Result<(), StoreError> {
        if self.is_in_doubt {
            Err(StoreError::InDoubt(self.dir.clone()))
        } else {
            Ok(())
        }
    }
}

/// Makes the folder of a new store, or checks that it is empty.
fn claim(dir: &Path) -> Result<(), StoreError> {
    fs::create_dir_all(dir).map_err(failed(dir))?;
    let is_stranger =
        |entry: io::Result<fs::DirEntry>| entry.is_ok_and(|entry| entry.file_name() != LOCK);
    if fs::read_dir(dir).map_err(failed(dir))?.any(is_stranger) && !dir.join(LOCK).exists() {
        return Err(StoreError::Occupied(dir.to_owned()));
    }
    sync_folder(&dir.join("..")).map_err(failed(dir))
}

/// A folder with a lock and no main file may hold only what a first load leaves when it is killed.
fn require_no_strangers(dir: &Path) -> Result<(), StoreError> {
    for entry in fs::read_dir(dir).map_err(failed(dir))? {
        let entry = entry.map_err(failed(dir))?;
        let is_empty_log =
            || fs::read(entry.path()).is_ok_and(|bytes| bytes == Header::empty(0).encode());
        let name = entry.file_name();
        if name != LOCK && name != DRAFT && !(name == LOG && is_empty_log()) {
            return Err(StoreError::Occupied(dir.to_owned()));
        }
    }
    Ok(())
}

/// The system releases the lock when its file is closed, however the process ends.
fn lock(dir: &Path) -> Result<File, StoreError> {
    let path = dir.join(LOCK);
    let file = File::options()
        .append(true)
        .create(true)
        .open(&path)
        .map_err(failed(&path))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(StoreError::Locked(dir.to_owned())),
        Err(TryLockError::Error(error)) => Err(failed(&path)(error)),
    }
}

/// Makes the names in a folder durable, where the system has a way to.
fn sync_folder(dir: &Path) -> io::Result<()> {
    if cfg!(unix) {
        File::open(dir)?.sync_all()
    } else {
        Ok(())
    }
}
