//! The dictionary, as arrays of the main file.

use std::io;
use std::sync::Arc;

use memmap2::Mmap;
use minerva_rdf::{Dictionary, FrozenTerms, TermId, TermKind};
use rayon::prelude::*;

use super::codec::{Decoder, Fault, MALFORMED, checksum};
use super::mapped::{Array, ArrayWriter};

/// A slot of the hash table that holds no id.
const VACANT: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct MappedTerms {
    /// The terms in canonical N-Triples, one after another.
    texts: Array<u8>,
    /// Where each starts, and where the last one ends.
    starts: Array<u64>,
    /// The first byte of each, but `(` for a triple term.
    initials: Array<u8>,
    /// A hash table of ids, probed linearly.
    slots: Array<u32>,
}

/// The slots where a text may be, in order.
fn probes(hash: u64, slots: usize) -> impl Iterator<Item = usize> {
    let home = (hash % slots.max(1) as u64) as usize;
    (home..slots).chain(0..home)
}

pub(super) fn write(out: &mut ArrayWriter, dictionary: &Dictionary) -> io::Result<()> {
    let text = |id: u32| dictionary.text(TermId(id)).as_bytes();
    let ids = 0..dictionary.len() as u32;
    let (mut starts, mut initials, mut end) = (vec![0], Vec::new(), 0);
    for text in ids.clone().map(text) {
        out.extend(text)?;
        end += text.len() as u64;
        starts.push(end);
        initials.push(match text {
            [b'<', b'<', ..] => b'(',
            _ => text.first().copied().unwrap_or_default(),
        });
    }
    out.end_array::<u8>(&[])?;
    out.end_array(&starts)?;
    out.end_array(&initials)?;

    let hashes: Vec<u64> = ids.into_par_iter().map(|id| checksum(text(id))).collect();
    let mut slots = vec![VACANT; 2 * hashes.len()];
    for (id, hash) in (0..).zip(hashes) {
        if let Some(at) = probes(hash, slots.len()).find(|at| slots[*at] == VACANT) {
            slots[at] = id;
        }
    }
    out.end_array(&slots)
}

impl MappedTerms {
    pub fn read(file: &Arc<Mmap>, from: &mut Decoder) -> Result<Self, Fault> {
        let terms = Self {
            texts: Array::read(file, from)?,
            starts: Array::read(file, from)?,
            initials: Array::read(file, from)?,
            slots: Array::read(file, from)?,
        };
        (terms.starts.as_ref().len() == terms.count() + 1)
            .then_some(terms)
            .ok_or(MALFORMED)
    }

    fn bytes(&self, id: TermId) -> Option<&[u8]> {
        let &[start, end] = self.starts.as_ref().get(id.index()..)?.first_chunk()?;
        self.texts.as_ref().get(start as usize..end as usize)
    }
}

impl FrozenTerms for MappedTerms {
    fn count(&self) -> usize {
        self.initials.as_ref().len()
    }

    fn text(&self, id: TermId) -> &str {
        // The file's checksum held, so this stand-in is never seen.
        self.bytes(id)
            .and_then(|bytes| str::from_utf8(bytes).ok())
            .unwrap_or("_:unreadable")
    }

    fn kind(&self, id: TermId) -> TermKind {
        match self.initials.as_ref()[id.index()] {
            b'<' => TermKind::Iri,
            b'_' => TermKind::Blank,
            _ => TermKind::Literal,
        }
    }

    fn find_text(&self, text: &str) -> Option<TermId> {
        let slots = self.slots.as_ref();
        let ids = probes(checksum(text.as_bytes()), slots.len()).map(|at| slots[at]);
        ids.take_while(|id| *id != VACANT)
            .map(TermId)
            .find(|id| self.bytes(*id) == Some(text.as_bytes()))
    }
}
