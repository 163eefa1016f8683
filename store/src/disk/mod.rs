//! A store's folder: a main file, a log of later changes, and a lock.
//!
//! A change is committed by one of two steps, each atomic: its record reaches the log whole, or a
//! new main file is renamed into place. A log names the main file that it applies to, and a main
//! file names the logs that it has absorbed. So a crash between renaming the main file and emptying
//! the log does no harm, and any other pair of files is refused. Migrating is such a rewrite.

mod base;
mod codec;
mod contents;
mod first_format;
mod folder;
mod follow;
mod json;
mod log;
mod mapped;
mod terms;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use self::codec::Fault;
use self::contents::LogState;
use self::folder::Lock;
pub(crate) use self::follow::Follower;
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

/// A copy of the log stays valid with a copy of the main file taken this many rewrites later.
const ABSORBED_LOGS: usize = 64;

fn failed(file: &Path) -> impl Fn(io::Error) -> StoreError {
    move |error| Fault::Io(error).in_file(file)
}

/// What became of a change that was offered to the log.
pub(crate) enum Appended {
    Done,
    /// It is in the log, which has grown long.
    RewriteIsDue,
    /// It takes a new main file.
    Refused,
}

/// A store's folder, locked for writing.
pub(crate) struct Disk {
    dir: PathBuf,
    _lock: Lock,
    /// None if the next change must write a main file.
    log: Option<Log>,
    /// The identity of the log that is in the folder, whether or not it is open.
    log_identity: u64,
    /// The size of the main file; zero before there is one.
    base_bytes: usize,
    /// The identities of the logs that the main file holds, the latest last.
    absorbed: Vec<u64>,
    is_in_doubt: bool,
}

impl Disk {
    pub fn open(dir: &Path, may_create: bool) -> Result<(Self, Snapshot), StoreError> {
        if !dir.join(LOCK).exists() && contents::read(dir)?.is_none() {
            if !may_create {
                return Err(StoreError::NotFound(dir.to_owned()));
            }
            folder::claim(dir)?;
        }
        let mut disk = Self {
            dir: dir.to_owned(),
            _lock: Lock::take(dir)?,
            log: None,
            log_identity: 0,
            base_bytes: 0,
            absorbed: Vec::new(),
            is_in_doubt: false,
        };
        let Some(contents) = contents::read(dir)? else {
            if !may_create {
                return Err(StoreError::NotFound(dir.to_owned()));
            }
            folder::require_no_strangers(dir)?;
            return Ok((disk, Snapshot::empty(Settings::default())));
        };
        (disk.base_bytes, disk.absorbed) = (contents.base_bytes, contents.absorbed);
        disk.log_identity = contents.log_identity;
        // What a writer that was killed left behind.
        _ = fs::remove_file(dir.join(DRAFT));
        match contents.log {
            LogState::Current(header, _) => {
                let path = dir.join(LOG);
                let file = (File::options().write(true).open(&path)).map_err(failed(&path))?;
                let log = disk.log.insert(Log { file, header });
                log.trim().map_err(failed(&path))?;
            }
            LogState::Absorbed => _ = disk.begin_log(contents.base_id),
            LogState::Outdated => {}
        }
        Ok((disk, contents.snapshot))
    }

    pub fn is_in_doubt(&self) -> bool {
        self.is_in_doubt
    }

    pub fn draft_path(&self) -> PathBuf {
        self.dir.join(DRAFT)
    }

    /// Makes a change durable in the log, if it belongs there.
    pub fn append(&mut self, record: &Record) -> Result<Appended, StoreError> {
        self.require_certainty()?;
        let (bytes, limit) = (
            log::encode(record),
            MIN_LOG_BYTES.max(self.base_bytes / LOG_SHARE),
        );
        let Some(log) = self.log.as_mut().filter(|_| bytes.len() <= limit) else {
            return Ok(Appended::Refused);
        };
        let before = log.header.length;
        if let Err(error) = log.append(&bytes) {
            self.is_in_doubt = log.trim().is_err();
            self.require_certainty()?;
            return Err(failed(&self.dir.join(LOG))(error));
        }
        Ok(match before / limit == log.header.length / limit {
            true => Appended::Done,
            false => Appended::RewriteIsDue,
        })
    }

    /// Writes a version as the main file, and returns it as read from there.
    pub fn checkpoint(&mut self, snapshot: Snapshot) -> Result<Snapshot, StoreError> {
        self.require_certainty()?;
        if self.base_bytes == 0 {
            self.begin_log(0)?;
        }
        let mut absorbed = self.absorbed.clone();
        absorbed.retain(|log| *log != self.log_identity);
        absorbed.push(self.log_identity);
        absorbed.drain(..absorbed.len().saturating_sub(ABSORBED_LOGS));
        let (file, id) = self.replace(BASE, |file| base::write(file, &snapshot, &absorbed))?;
        self.absorbed = absorbed;
        self.base_bytes = file
            .metadata()
            .map_or(self.base_bytes, |file| file.len() as usize)
            .max(1);
        // The change is committed. Without a new log, the next one writes a main file too.
        _ = self.begin_log(id);

        // The mapped copy frees the memory of the tables, and has no overlays.
        let mapped = mapped::map(&file)
            .ok()
            .and_then(|file| base::read(&file).ok());
        Ok(match mapped {
            Some(mapped) => Snapshot {
                settings: snapshot.settings,
                ..mapped.snapshot
            },
            None => snapshot,
        })
    }

    fn begin_log(&mut self, follows: u64) -> Result<(), StoreError> {
        // Windows may refuse to replace a file that is open.
        self.log = None;
        let header = Header::empty(follows);
        let (file, ()) = self.replace(LOG, |file| file.write_all(&header.encode()))?;
        self.log_identity = follows;
        self.log = (self.base_bytes > 0).then_some(Log { file, header });
        Ok(())
    }

    /// Gives a file new contents, all or none, durably.
    fn replace<T>(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut File) -> io::Result<T>,
    ) -> Result<(File, T), StoreError> {
        let replaced = folder::replace(&self.dir, name, write)?;
        self.is_in_doubt = folder::sync(&self.dir).is_err();
        self.require_certainty().map(|()| replaced)
    }

    fn require_certainty(&self) -> Result<(), StoreError> {
        if self.is_in_doubt {
            Err(StoreError::InDoubt(self.dir.clone()))
        } else {
            Ok(())
        }
    }
}
