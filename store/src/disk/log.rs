//! The log: the changes since the main file was written.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::Arc;

use minerva_rules::maintain::Delta;

use super::codec::{Decoder, Encoder, Fault, MALFORMED, WORD, checksum};
use super::json;
use crate::layer::Deltas;
use crate::named::GraphChange;
use crate::record::Record;

const MAGIC: &[u8; WORD] = b"MNRVALOG";
pub(super) const HEADER_BYTES: usize = 5 * WORD;

/// Where a log stands.
#[derive(Clone, Copy)]
pub(super) struct Header {
    /// The id of the main file that its changes apply to; zero if there was none. In the first
    /// format it is only that file's version.
    pub follows: u64,
    /// The bytes that hold whole records. On disk it may lag behind, but is never ahead: a bad
    /// record before it is damage, and one after it is a write that was never acknowledged.
    pub length: usize,
}

impl Header {
    pub fn empty(follows: u64) -> Self {
        Self {
            follows,
            length: HEADER_BYTES,
        }
    }

    pub fn encode(self) -> Vec<u8> {
        let mut out = Encoder::header(MAGIC);
        out.number(self.follows);
        out.size(self.length);
        out.number(checksum(&out.0));
        out.0
    }
}

/// The whole records of a log.
pub(super) struct Contents<'a> {
    pub format: u64,
    /// It covers just those records.
    pub header: Header,
    bytes: &'a [u8],
    payloads: Vec<&'a [u8]>,
}

impl<'a> Contents<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut from = Decoder(bytes);
        let format = from.header(MAGIC)?;
        let (follows, acknowledged) = (from.number()?, from.size()?);
        if from.number()? != checksum(&bytes[..HEADER_BYTES - WORD]) {
            return Err(Fault::Damaged("the checksum of its header is wrong"));
        }
        let (mut header, mut payloads) = (Header::empty(follows), Vec::new());
        while let Some(payload) = next_payload(&mut from) {
            payloads.push(payload);
            header.length = bytes.len() - from.0.len();
        }
        if header.length < acknowledged {
            return Err(Fault::Damaged(
                "an acknowledged change is missing or has a wrong checksum",
            ));
        }
        Ok(Self {
            format,
            header,
            bytes,
            payloads,
        })
    }

    /// What a later main file knows it by. A log of the first format names no file, but is never
    /// added to, so its contents serve.
    pub fn identity(&self) -> u64 {
        match self.format {
            1 => self.progress().digest ^ self.header.follows,
            _ => self.header.follows,
        }
    }

    pub fn progress(&self) -> Progress {
        Progress {
            records: self.payloads.len(),
            length: self.header.length,
            digest: checksum(&self.bytes[HEADER_BYTES..self.header.length]),
        }
    }

    /// The number of records that an earlier reading had, if this log still starts with them.
    pub fn resumes(&self, earlier: Progress) -> Option<usize> {
        let bytes = self.bytes.get(HEADER_BYTES..earlier.length)?;
        (checksum(bytes) == earlier.digest).then_some(earlier.records)
    }

    pub fn records(&self, skipped: usize) -> Result<Vec<Record>, Fault> {
        let payloads = self.payloads.iter().skip(skipped);
        (payloads.map(|payload| decode(&mut Decoder(payload), self.format))).collect()
    }
}

/// How far a log has been read.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    records: usize,
    length: usize,
    digest: u64,
}

fn next_payload<'a>(from: &mut Decoder<'a>) -> Option<&'a [u8]> {
    let (length, sum) = (from.size().ok()?, from.number().ok()?);
    from.take(length)
        .ok()
        .filter(|payload| checksum(payload) == sum)
}

/// A record with its length and its checksum.
pub(super) fn encode(record: &Record) -> Vec<u8> {
    let mut out = Encoder(vec![0; 2 * WORD]);
    out.number(record.version);
    out.list(record.terms.iter(), |out, text| out.text(text));
    put_deltas(&mut out, &record.asserted);
    put_deltas(&mut out, &record.shared);
    out.list(record.named.iter(), |out, (name, change)| {
        out.number(name.0.into());
        out.number(change.exists.into());
        put_deltas(out, &change.rows);
    });
    out.text(
        &record
            .status
            .as_deref()
            .map(json::of_status)
            .unwrap_or_default(),
    );
    put_deltas(&mut out, &record.inferred);
    out.size(record.helper_count);
    out.list(record.helpers.iter(), |out, (at, delta)| {
        out.size(*at);
        put_delta(out, delta);
    });
    out.number(record.blank_scopes);
    out.list(record.direct.iter(), |out, (name, deltas)| {
        out.graph_name(*name);
        put_deltas(out, deltas);
    });
    let (frame, payload) = out.0.split_at_mut(2 * WORD);
    frame.copy_from_slice(
        [payload.len() as u64, checksum(payload)]
            .map(u64::to_le_bytes)
            .as_flattened(),
    );
    out.0
}

fn decode(from: &mut Decoder, format: u64) -> Result<Record, Fault> {
    let graph = |from: &mut Decoder| {
        Ok((
            from.term()?,
            GraphChange {
                exists: from.number()? != 0,
                rows: get_deltas(from)?,
            },
        ))
    };
    let mut record = Record {
        version: from.number()?,
        terms: from.list(|from| from.text().map(str::to_owned))?,
        asserted: get_deltas(from)?,
        shared: get_deltas(from)?,
        named: from.list(graph)?,
        status: match from.text()? {
            "" => None,
            status => Some(Arc::new(json::to_status(status)?)),
        },
        inferred: get_deltas(from)?,
        helper_count: from.size()?,
        helpers: from.list(|from| Ok((from.size()?, get_delta(from)?)))?,
        ..Record::default()
    };
    if format > 1 {
        record.blank_scopes = from.number()?;
        record.direct = from.list(|from| Ok((from.graph_name()?, get_deltas(from)?)))?;
    }
    from.0.is_empty().then_some(record).ok_or(MALFORMED)
}

fn put_deltas(out: &mut Encoder, deltas: &Deltas) {
    out.list(deltas.iter(), |out, (table, delta)| {
        out.table(*table);
        put_delta(out, delta);
    });
}

fn get_deltas(from: &mut Decoder) -> Result<Deltas, Fault> {
    from.list(|from| Ok((from.table()?, get_delta(from)?)))
}

fn put_delta(out: &mut Encoder, delta: &Delta) {
    for rows in [&delta.added, &delta.removed] {
        out.list(rows.iter().copied(), Encoder::number);
    }
}

fn get_delta(from: &mut Decoder) -> Result<Delta, Fault> {
    Ok(Delta {
        added: from.list(Decoder::number)?,
        removed: from.list(Decoder::number)?,
    })
}

/// A log that is open for writing.
pub(super) struct Log {
    pub file: File,
    pub header: Header,
}

impl Log {
    /// Adds a record durably. After an error, [`trim`](Self::trim) takes back what was written.
    pub fn append(&mut self, record: &[u8]) -> io::Result<()> {
        self.write_at(self.header.length, record)?;
        self.file.sync_data()?;
        self.header.length += record.len();
        // The record counts without this, which only lets later damage to it be told from a crash.
        _ = self.write_at(0, &self.header.encode());
        Ok(())
    }

    /// Cuts off whatever follows the whole records.
    pub fn trim(&mut self) -> io::Result<()> {
        let length = self.header.length as u64;
        if self.file.metadata()?.len() > length {
            self.file.set_len(length)?;
            self.file.sync_data()?;
        }
        Ok(())
    }

    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset as u64))?;
        self.file.write_all(bytes)
    }
}
