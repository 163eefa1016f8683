//! Which document gave which statements, for a dataset that is kept and loaded onto again.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use twox_hash::XxHash3_64;

use super::LoadError;
use super::documents::Document;
use crate::Quads;

/// One reading of a file. Another with the same fields gives the same statements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The file's canonical path.
    pub path: PathBuf,
    /// The XXH3-64 of its bytes.
    pub checksum: u64,
    /// The IRI of the graph that took the place of its default graph.
    pub graph: Option<String>,
    /// What its relative IRIs were resolved against.
    pub base: String,
    /// The scope of its blank nodes.
    pub scope: u64,
}

/// What one document gave.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its place among the dataset's sources.
    pub source: usize,
    /// None unless it is a regular file.
    pub reading: Option<Reading>,
    /// Whether it was only found in a folder.
    pub is_found: bool,
    /// Its statements.
    pub quads: Quads,
}

/// Has [`Dataset::load`](super::Dataset::load) note what each document gives.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    /// The IRI of the graph that takes the place of each document's default graph.
    pub graph: Option<String>,
    /// Earlier readings. A file that is as it was then gets the same blank nodes again.
    pub earlier: Vec<Reading>,
    /// The documents so far.
    pub entries: Vec<Entry>,
    /// The canonical path of each input that was given a base, with that base. Unlike `entries`, it
    /// has those that had been read already.
    pub bases: Vec<(PathBuf, String)>,
}

impl Ledger {
    /// How each document is about to be read. One that repeats a reading gets its base and scope.
    pub(super) fn prepare(
        &self,
        documents: &mut [Document],
    ) -> Result<Vec<Option<Reading>>, LoadError> {
        let mut earlier = foldhash::HashMap::<&Path, Vec<&Reading>>::default();
        for reading in &self.earlier {
            earlier.entry(&reading.path).or_default().push(reading);
        }
        let prepare = |document: &mut Document| {
            let Some(path) = (document.identity.clone()).filter(|_| !document.is_unrelated())
            else {
                return Ok(None);
            };
            let checksum =
                checksum(&path).map_err(|error| LoadError::io(&document.name, &error))?;
            let is_repeated = |old: &&&Reading| {
                (old.checksum, &old.graph) == (checksum, &self.graph)
                    && (document.options.base.as_ref()).is_none_or(|base| *base == old.base)
            };
            if let Some(old) = earlier.get(&*path).into_iter().flatten().find(is_repeated) {
                (document.base, document.scope) = (old.base.clone(), old.scope);
            }
            Ok(Some(Reading {
                path,
                checksum,
                graph: self.graph.clone(),
                base: document.base.clone(),
                scope: document.scope,
            }))
        };
        documents.iter_mut().map(prepare).collect()
    }
}

fn checksum(path: &Path) -> io::Result<u64> {
    let mut file = BufReader::with_capacity(128 << 10, File::open(path)?);
    let mut hasher = XxHash3_64::new();
    loop {
        let length = file.fill_buf()?.len();
        if length == 0 {
            return Ok(hasher.finish());
        }
        hasher.write(file.buffer());
        file.consume(length);
    }
}
