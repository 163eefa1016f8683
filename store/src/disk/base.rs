//! The main file: one whole version, laid out to be read in place.

use std::fs::File;
use std::io;
use std::sync::Arc;

use memmap2::Mmap;
use minerva_rdf::Dictionary;
use minerva_rules::maintain::{Parts, Relation, Stored};

use super::codec::{Decoder, Encoder, Fault, MALFORMED, WORD};
use super::json;
use super::mapped::{Array, ArrayWriter, checksum_of_blocks};
use super::terms::{self, MappedTerms};
use crate::Snapshot;
use crate::layer::{Layer, has_objects};
use crate::named::{NamedGraphs, Tally};
use crate::origins::{LoadedFile, Origins, Statements};

const MAGIC: &[u8; WORD] = b"MNRVBASE";

/// Whether a relation is also written with its columns swapped.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Orders {
    One,
    Both,
}

/// What a main file holds.
pub(super) struct Base {
    pub format: u64,
    /// The checksum that it ends with, by which its log names it.
    pub id: u64,
    /// The [identities](super::log::Contents::identity) of the latest logs whose changes it holds.
    pub absorbed: Vec<u64>,
    pub snapshot: Snapshot,
}

/// Returns the id of the file.
pub(super) fn write(file: &mut File, snapshot: &Snapshot, absorbed: &[u64]) -> io::Result<u64> {
    snapshot.index();
    let mut out = ArrayWriter::new(file, Encoder::header(MAGIC));
    out.directory.number(snapshot.version);
    out.directory.text(&json::of_settings(&snapshot.settings));
    out.directory.number(snapshot.dictionary.blank_scopes());
    terms::write(&mut out, &snapshot.dictionary)?;
    write_layer(&mut out, &snapshot.asserted, Orders::Both)?;
    write_layer(&mut out, &snapshot.shared, Orders::One)?;
    out.directory.size(snapshot.named.iter().len());
    for (name, graph) in snapshot.named.iter() {
        out.directory.number(name.0.into());
        write_layer(&mut out, graph, Orders::One)?;
    }
    out.directory.text(&json::of_status(&snapshot.status));
    write_layer(&mut out, &snapshot.inferred, Orders::Both)?;
    out.directory.size(snapshot.helpers.len());
    for rows in &snapshot.helpers {
        write_relation(&mut out, rows, Orders::Both)?;
    }

    out.directory
        .list(absorbed.iter().copied(), Encoder::number);
    let Tally(bits) = snapshot.named.tally();
    out.directory.size(bits.len());
    for layer in bits {
        write_layer(&mut out, layer, Orders::One)?;
    }
    out.directory.size(snapshot.origins.files.len());
    for file in &*snapshot.origins.files {
        out.directory.text(&json::of_file(file));
        write_statements(&mut out, &file.statements)?;
    }
    write_statements(&mut out, &snapshot.origins.direct)?;
    out.finish()
}

fn write_statements(out: &mut ArrayWriter, statements: &Statements) -> io::Result<()> {
    out.directory.size(statements.graphs().len());
    statements.graphs().try_for_each(|(name, graph)| {
        out.directory.graph_name(name);
        write_layer(out, graph, Orders::One)
    })
}

fn write_layer(out: &mut ArrayWriter, layer: &Layer, orders: Orders) -> io::Result<()> {
    out.directory.size(layer.relations().len());
    layer.relations().iter().try_for_each(|(table, rows)| {
        out.directory.table(*table);
        write_relation(out, rows, orders)
    })
}

fn write_relation(out: &mut ArrayWriter, rows: &Relation, orders: Orders) -> io::Result<()> {
    let reverse = (orders == Orders::Both && has_objects(rows)).then(|| rows.reverse());
    [rows.forward(), reverse.unwrap_or_default()]
        .into_iter()
        .try_for_each(|parts| match parts {
            Parts {
                base,
                removed: [],
                added: [],
            } => out.end_array(base),
            _ => out.end_array(&parts.to_vec()),
        })
}

/// Checks the format's version, and every byte.
pub(super) fn verify(file: &[u8]) -> Result<(), Fault> {
    Decoder(file).header(MAGIC)?;
    let (contents, sum) = file.split_last_chunk().ok_or(MALFORMED)?;
    if checksum_of_blocks(contents) == u64::from_le_bytes(*sum) {
        Ok(())
    } else {
        Err(Fault::Damaged(
            "its checksum is wrong, so it was changed or cut short",
        ))
    }
}

pub(super) fn read(file: &Arc<Mmap>) -> Result<Base, Fault> {
    let format = Decoder(file).header(MAGIC)?;
    let end = file.len().checked_sub(2 * WORD).ok_or(MALFORMED)?;
    let start = Decoder(&file[end..]).size()?;
    let from = &mut Decoder(file.get(start..end).ok_or(MALFORMED)?);
    let (version, settings) = (from.number()?, json::to_settings(from.text()?)?);
    let (blank_scopes, terms) = (from.number()?, MappedTerms::read(file, from)?);
    let mut snapshot = Snapshot {
        version,
        settings: Arc::new(settings),
        dictionary: Arc::new(Dictionary::over(Arc::new(terms), blank_scopes)),
        asserted: read_layer(file, from)?,
        shared: read_layer(file, from)?,
        named: Arc::new(from.list(|from| Ok((from.term()?, read_layer(file, from)?)))?),
        status: Arc::new(json::to_status(from.text()?)?),
        inferred: read_layer(file, from)?,
        helpers: from.list(|from| read_relation(file, from))?,
        origins: Origins::default(),
    };
    let mut absorbed = Vec::new();
    if format > 1 {
        absorbed = from.list(Decoder::number)?;
        let tally = Tally(from.list(|from| read_layer(file, from))?);
        snapshot.named = Arc::new(NamedGraphs::clone(&snapshot.named).with_tally(tally));
        let loaded_file = |from: &mut Decoder| {
            let described = json::to_file(from.text()?)?;
            let statements = read_statements(file, from)?;
            Ok(LoadedFile {
                statements,
                ..described
            })
        };
        snapshot.origins = Origins {
            files: Arc::new(from.list(loaded_file)?),
            direct: read_statements(file, from)?,
        };
    }
    let id = Decoder(&file[end + WORD..]).number()?;
    Ok(Base {
        format,
        id,
        absorbed,
        snapshot,
    })
}

fn read_statements(file: &Arc<Mmap>, from: &mut Decoder) -> Result<Statements, Fault> {
    from.list(|from| Ok((from.graph_name()?, read_layer(file, from)?)))
}

fn read_layer(file: &Arc<Mmap>, from: &mut Decoder) -> Result<Layer, Fault> {
    let tables: Vec<_> = from.list(|from| Ok((from.table()?, read_relation(file, from)?)))?;
    Ok(Layer::new(tables))
}

fn read_relation(file: &Arc<Mmap>, from: &mut Decoder) -> Result<Relation, Fault> {
    let (forward, reverse) = (
        Array::<u64>::read(file, from)?,
        Array::<u64>::read(file, from)?,
    );
    let reverse = (!reverse.as_ref().is_empty()).then(|| Arc::new(reverse) as Stored);
    Ok(Relation::over(Arc::new(forward), reverse))
}
