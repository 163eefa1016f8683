//! The encoding that both files share: little-endian 64-bit numbers, and lists after their length.

use std::io;
use std::path::Path;

use minerva_rdf::{Table, TermId};
use twox_hash::XxHash3_64;

use crate::StoreError;
use crate::origins::GraphName;

/// The version of the format that this release writes, and the latest that it reads.
pub(super) const FORMAT: u64 = 2;

pub(super) const WORD: usize = 8;

/// What is wrong with a file.
#[derive(Debug)]
pub(super) enum Fault {
    Damaged(&'static str),
    Newer(u64),
    Io(io::Error),
}

pub(super) const MALFORMED: Fault = Fault::Damaged("its contents make no sense");

impl Fault {
    pub fn in_file(self, file: &Path) -> StoreError {
        let file = file.to_owned();
        match self {
            Self::Damaged(cause) => StoreError::Damaged {
                file,
                cause: cause.to_owned(),
            },
            Self::Newer(version) => StoreError::Newer { file, version },
            Self::Io(source) => StoreError::Io { file, source },
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

pub(super) fn checksum(bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot(bytes)
}

#[derive(Default)]
pub(super) struct Encoder(pub Vec<u8>);

impl Encoder {
    /// The start of a file.
    pub fn header(magic: &[u8; WORD]) -> Self {
        let mut out = Self(magic.to_vec());
        out.number(FORMAT);
        out
    }

    pub fn number(&mut self, number: u64) {
        self.0.extend(number.to_le_bytes());
    }

    pub fn size(&mut self, size: usize) {
        self.number(size as u64);
    }

    pub fn text(&mut self, text: &str) {
        self.size(text.len());
        self.0.extend(text.as_bytes());
    }

    pub fn graph_name(&mut self, name: GraphName) {
        self.number(name.map_or(u64::MAX, |name| name.0.into()));
    }

    pub fn table(&mut self, table: Table) {
        let (kind, name) = match table {
            Table::Class(class) => (0, class),
            Table::Link(property) => (1, property),
            Table::Value(property) => (2, property),
        };
        self.number(kind << 32 | u64::from(name.0));
    }

    pub fn list<I: ExactSizeIterator>(
        &mut self,
        items: I,
        mut put: impl FnMut(&mut Self, I::Item),
    ) {
        self.size(items.len());
        items.for_each(|item| put(self, item));
    }
}

pub(super) struct Decoder<'a>(pub &'a [u8]);

impl<'a> Decoder<'a> {
    /// Reads the start of a file, which is the same in every version of the format, and returns that
    /// version.
    pub fn header(&mut self, magic: &[u8; WORD]) -> Result<u64, Fault> {
        if self.take(WORD)? != magic {
            return Err(Fault::Damaged("it does not start as a store's file does"));
        }
        match self.number()? {
            format @ 1..=FORMAT => Ok(format),
            0 => Err(MALFORMED),
            newer => Err(Fault::Newer(newer)),
        }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.0
            .split_off(..count)
            .ok_or(Fault::Damaged("it is cut short"))
    }

    pub fn number(&mut self) -> Result<u64, Fault> {
        self.take(WORD)?
            .try_into()
            .map(u64::from_le_bytes)
            .or(Err(MALFORMED))
    }

    pub fn size(&mut self) -> Result<usize, Fault> {
        self.number()?.try_into().or(Err(MALFORMED))
    }

    pub fn text(&mut self) -> Result<&'a str, Fault> {
        let length = self.size()?;
        str::from_utf8(self.take(length)?).or(Err(MALFORMED))
    }

    pub fn term(&mut self) -> Result<TermId, Fault> {
        self.number()?.try_into().map(TermId).or(Err(MALFORMED))
    }

    pub fn graph_name(&mut self) -> Result<GraphName, Fault> {
        match self.number()? {
            u64::MAX => Ok(None),
            id => Ok(Some(TermId(id.try_into().or(Err(MALFORMED))?))),
        }
    }

    pub fn table(&mut self) -> Result<Table, Fault> {
        let number = self.number()?;
        let name = TermId(number as u32);
        match number >> 32 {
            0 => Ok(Table::Class(name)),
            1 => Ok(Table::Link(name)),
            2 => Ok(Table::Value(name)),
            _ => Err(MALFORMED),
        }
    }

    pub fn list<T, C: FromIterator<T>>(
        &mut self,
        mut get: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<C, Fault> {
        (0..self.number()?).map(|_| get(self)).collect()
    }
}
