//! Writing graphs. The output depends only on the graphs and their ids.

mod jsonld;
mod ntriples;
mod pieces;
mod rdfxml;
mod turtle;

use std::collections::BTreeMap;
use std::io::{self, Write};

use rayon::slice::ParallelSliceMut;

use crate::{Dictionary, Format, Graph, Prefixes, TermId, Triple, vocab};

/// How much text gathers before it is written, so that `out` needs no buffer of its own.
const FLUSH_BYTES: usize = 64 << 10;

/// Writes the union of disjoint graphs. N-Quads and TriG put it in the default graph.
///
/// Apart from the errors of `out`, it fails with [`io::ErrorKind::InvalidData`], before writing
/// anything, if RDF/XML cannot express a property's name or a literal's characters, or JSON-LD a
/// triple term.
pub fn write(
    out: &mut dyn Write,
    graphs: &[&Graph],
    dictionary: &Dictionary,
    prefixes: &Prefixes,
    format: Format,
) -> io::Result<()> {
    write_dataset(out, graphs, &BTreeMap::new(), dictionary, prefixes, format)
}

/// As [`write()`], with named graphs beside the default one. Only N-Quads and TriG take any.
pub fn write_dataset(
    out: &mut dyn Write,
    default: &[&Graph],
    named: &BTreeMap<TermId, Graph>,
    dictionary: &Dictionary,
    prefixes: &Prefixes,
    format: Format,
) -> io::Result<()> {
    match format {
        Format::NQuads => ntriples::write(out, default, named, dictionary),
        Format::TriG => turtle::write(out, default, named, dictionary, prefixes),
        _ if !named.is_empty() => Err(io::Error::new(
            io::ErrorKind::InvalidData,
            format!("named graphs are not written in {format}: use N-Quads or TriG"),
        )),
        Format::NTriples => ntriples::write(out, default, named, dictionary),
        Format::Turtle => turtle::write(out, default, named, dictionary, prefixes),
        Format::RdfXml => rdfxml::write(out, &by_subject(default), dictionary, prefixes),
        Format::JsonLd => jsonld::write(out, &by_subject(default), dictionary),
    }?;
    out.flush()
}

/// The triples in order, which puts `rdf:type` first among a subject's predicates.
fn by_subject(graphs: &[&Graph]) -> Vec<Triple> {
    const { assert!(vocab::rdf::TYPE.0 == 0) };
    let mut triples = Vec::with_capacity(graphs.iter().map(|graph| graph.len()).sum());
    triples.extend(graphs.iter().flat_map(|graph| graph.triples()));
    triples.par_sort_unstable();
    triples
}

/// The triples of each subject in turn.
fn descriptions(triples: &[Triple]) -> impl Iterator<Item = &[Triple]> {
    triples.chunk_by(|a, b| a.subject == b.subject)
}

/// The triples of each predicate of one subject in turn.
fn properties(description: &[Triple]) -> impl Iterator<Item = &[Triple]> {
    description.chunk_by(|a, b| a.predicate == b.predicate)
}

/// Writes the text out if there is enough of it.
fn drain(text: &mut String, out: &mut dyn Write) -> io::Result<()> {
    if text.len() >= FLUSH_BYTES {
        out.write_all(text.as_bytes())?;
        text.clear();
    }
    Ok(())
}
