//! Reading a store's folder, which takes no lock.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use super::base::{self, Base};
use super::codec::Fault;
use super::log::{self, Header, Progress};
use super::{BASE, LOG, failed, first_format, mapped};
use crate::record::Record;
use crate::sweep::has_current_vocabulary;
use crate::{Snapshot, StoreError};

pub(super) const FOREIGN: Fault = Fault::Damaged("it belongs to another `base`, or to a later one");

/// What a store's files hold.
pub(super) struct Contents {
    pub snapshot: Snapshot,
    pub base_id: u64,
    pub base_bytes: usize,
    /// The identities of the logs that the main file holds, the latest last.
    pub absorbed: Vec<u64>,
    pub log_identity: u64,
    pub log: LogState,
}

/// Whether changes can be added to the log.
#[derive(Clone, Copy)]
pub(super) enum LogState {
    Current(Header, Progress),
    /// The main file holds all of it, and has none of its own yet.
    Absorbed,
    /// The files have an earlier format, or other ids than the snapshot.
    Outdated,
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

/// The latest version in a folder; none if it holds no store.
pub(super) fn read(dir: &Path) -> Result<Option<Contents>, StoreError> {
    let path = dir.join(LOG);
    // The log is read first, so the main file is at least as new.
    let mut log = if_present(fs::read(&path));
    loop {
        let seen = log.as_ref().ok().cloned();
        let outcome = with_log(dir, log);
        if !matches!(outcome, Err(StoreError::Damaged { .. })) {
            return outcome;
        }
        // A read can overlap the writing of the header, so a fault counts once the log stands still.
        log = if_present(fs::read(&path));
        if log.as_ref().ok() == seen.as_ref() || is_of_base(&outcome) {
            return outcome;
        }
    }
}

/// Whether the main file is at fault by itself, which no writer brings about.
fn is_of_base<T>(outcome: &Result<T, StoreError>) -> bool {
    matches!(outcome, Err(StoreError::Damaged { file, .. }) if file.ends_with(BASE))
}

fn with_log(
    dir: &Path,
    log: Result<Option<Vec<u8>>, Fault>,
) -> Result<Option<Contents>, StoreError> {
    let (base_path, log_path) = (dir.join(BASE), dir.join(LOG));
    let (in_base, in_log) = (
        |fault: Fault| fault.in_file(&base_path),
        |fault: Fault| fault.in_file(&log_path),
    );
    let Some(file) = if_present(File::open(&base_path)).map_err(in_base)? else {
        return match log.ok().flatten().as_deref().map(log::Contents::read) {
            Some(Ok(log)) if log.header.follows > 0 => {
                Err(in_base(Fault::Damaged("it is missing")))
            }
            Some(Err(fault @ Fault::Newer(_))) => Err(in_log(fault)),
            _ => Ok(None),
        };
    };
    let file = mapped::map(&file).map_err(failed(&base_path))?;
    let Base {
        format,
        id,
        absorbed,
        mut snapshot,
    } = (base::verify(&file).and_then(|()| base::read(&file))).map_err(in_base)?;
    let bytes = (log.and_then(|log| log.ok_or(Fault::Damaged("it is missing")))).map_err(in_log)?;
    let log = log::Contents::read(&bytes).map_err(in_log)?;
    let records = log.records(0).map_err(in_log)?;

    let mut state = if (format, log.format) == (1, 1) {
        first_format::replay(&mut snapshot, log.header, records).map_err(in_log)?;
        LogState::Outdated
    } else if log.format == format && log.header.follows == id {
        Record::merge(records)
            .into_iter()
            .for_each(|changes| changes.apply(&mut snapshot));
        LogState::Current(log.header, log.progress())
    } else if absorbed.contains(&log.identity())
        && records
            .iter()
            .all(|record| record.version <= snapshot.version)
    {
        LogState::Absorbed
    } else {
        return Err(in_log(FOREIGN));
    };
    if !has_current_vocabulary(&snapshot.dictionary) {
        ((snapshot, _), state) = (snapshot.swept()?, LogState::Outdated);
    }
    if format == 1 {
        first_format::doubt_imports(&mut snapshot);
    }
    Ok(Some(Contents {
        snapshot,
        base_id: id,
        base_bytes: file.len(),
        absorbed,
        log_identity: log.identity(),
        log: state,
    }))
}
