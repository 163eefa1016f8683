//! Reading a store that another process changes.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::codec::WORD;
use super::contents::{self, LogState};
use super::log::{self, HEADER_BYTES, Progress};
use super::{BASE, LOG};
use crate::record::Record;
use crate::{Snapshot, StoreError};

/// A few bytes that every committed change alters.
#[derive(PartialEq, Eq)]
struct Stamp {
    base_id: u64,
    log_header: [u8; HEADER_BYTES],
    log_bytes: u64,
}

impl Stamp {
    fn of(dir: &Path) -> io::Result<Self> {
        let (mut log_header, mut id) = ([0; HEADER_BYTES], [0; WORD]);
        let (mut log, mut base) = (File::open(dir.join(LOG))?, File::open(dir.join(BASE))?);
        log.read_exact(&mut log_header)?;
        base.seek(SeekFrom::End(-(WORD as i64)))?;
        base.read_exact(&mut id)?;
        Ok(Self {
            base_id: u64::from_le_bytes(id),
            log_header,
            log_bytes: log.metadata()?.len(),
        })
    }
}

/// How much of a folder's history a reader has.
pub(crate) struct Follower {
    dir: PathBuf,
    /// Taken before the files were read, so that a change in between is not missed.
    stamp: Option<Stamp>,
    /// The main file's id and how much of its log is applied, if more can be.
    applied: Option<(u64, Progress)>,
}

impl Follower {
    pub fn open(dir: &Path) -> Result<(Self, Snapshot), StoreError> {
        let stamp = Stamp::of(dir).ok();
        let contents = contents::read(dir)?.ok_or_else(|| StoreError::NotFound(dir.to_owned()))?;
        let applied = match contents.log {
            LogState::Current(_, progress) => Some((contents.base_id, progress)),
            LogState::Absorbed | LogState::Outdated => None,
        };
        let dir = dir.to_owned();
        Ok((
            Self {
                dir,
                stamp,
                applied,
            },
            contents.snapshot,
        ))
    }

    /// The version in the folder, unless it is `known`, the one that was returned last.
    pub fn catch_up(&mut self, known: &Snapshot) -> Result<Option<Snapshot>, StoreError> {
        let stamp = Stamp::of(&self.dir).ok();
        if stamp.is_some() && stamp == self.stamp {
            return Ok(None);
        }
        if let Some(snapshot) = stamp.and_then(|stamp| self.replay(stamp, known)) {
            return Ok(Some(snapshot));
        }
        let snapshot;
        (*self, snapshot) = Self::open(&self.dir)?;
        Ok(Some(snapshot))
    }

    /// Applies the log's new records, if that is all that has changed.
    fn replay(&mut self, stamp: Stamp, known: &Snapshot) -> Option<Snapshot> {
        let (base_id, progress) = self.applied.filter(|(id, _)| *id == stamp.base_id)?;
        let bytes = fs::read(self.dir.join(LOG)).ok()?;
        let log = (log::Contents::read(&bytes).ok()).filter(|log| log.header.follows == base_id)?;
        let mut snapshot = known.clone();
        if let Some(changes) = Record::merge(log.records(log.resumes(progress)?).ok()?) {
            changes.apply(&mut snapshot);
        }
        (self.stamp, self.applied) = (Some(stamp), Some((base_id, log.progress())));
        Some(snapshot)
    }
}
