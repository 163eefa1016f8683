//! A dictionary of which each process holds a part.

use std::hash::{BuildHasher, Hash};

use crate::engine::owner;
use minerva_rdf::{Dictionary, TermId};

use super::{Fault, Mesh};

/// Texts end to end, and the length of each.
pub(super) type Texts = (String, Vec<u32>);

pub(super) fn push((joined, lengths): &mut Texts, text: &str) {
    joined.push_str(text);
    lengths.push(text.len() as u32);
}

pub(super) fn each((joined, lengths): &Texts) -> impl Iterator<Item = &str> {
    lengths.iter().scan(&joined[..], |rest, length| {
        let (text, after) = rest.split_at_checked(*length as usize)?;
        *rest = after;
        Some(text)
    })
}

/// A hash that is the same on every process. They check that when they start.
pub(super) fn hash(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::with_seed(0).hash_one(value)
}

/// A term is kept by the process that its hash names. Its global id is its id there, times the
/// number of processes, plus the number of that process.
pub(super) struct Terms<'m> {
    pub mesh: &'m Mesh,
    own: Dictionary,
    /// The text of the terms that were added here.
    pub bytes: usize,
}

impl<'m> Terms<'m> {
    pub fn new(mesh: &'m Mesh) -> Self {
        Self {
            mesh,
            own: Dictionary::new(),
            bytes: 0,
        }
    }

    /// How many terms this process keeps.
    pub fn len(&self) -> usize {
        self.own.len()
    }

    pub fn is_own(&self, term: TermId) -> bool {
        owner(term.0, self.mesh.processes()) == self.mesh.process()
    }

    /// The text of a term that this process keeps.
    pub fn own_text(&self, term: TermId) -> &str {
        self.own.text(TermId(term.0 / self.mesh.processes() as u32))
    }

    /// The global ids of terms in canonical N-Triples, which are added if they are new.
    pub fn intern<'t>(
        &mut self,
        texts: impl Iterator<Item = &'t str>,
    ) -> Result<Vec<TermId>, Fault> {
        let (mesh, count) = (self.mesh, self.mesh.processes());
        let (mut requests, mut keepers) = (vec![Texts::default(); count], Vec::new());
        for text in texts {
            let keeper = (hash(text) % count as u64) as usize;
            push(&mut requests[keeper], text);
            keepers.push(keeper);
        }
        let mut replies = Vec::new();
        for request in mesh.exchange(requests)? {
            let ids = each(&request).map(|text| self.add(text));
            replies.push(ids.collect::<Result<Vec<u32>, _>>()?);
        }
        let mut replies = Vec::from_iter(mesh.exchange(replies)?.into_iter().map(Vec::into_iter));
        let ids = keepers.into_iter().flat_map(|at| replies[at].next());
        Ok(ids.map(TermId).collect())
    }

    fn add(&mut self, text: &str) -> Result<u32, Fault> {
        let known = self.own.len();
        let own = self.own.intern_canonical(text).index();
        self.bytes += if own == known { text.len() } else { 0 };
        let id = own as u64 * self.mesh.processes() as u64 + self.mesh.process() as u64;
        u32::try_from(id).map_err(|_| Fault::common("there are more than 2^32 distinct terms"))
    }

    /// Fetches the text of each term, and passes them on in order.
    pub fn with_texts<T>(
        &self,
        terms: &[TermId],
        work: impl FnOnce(&[&str]) -> T,
    ) -> Result<T, Fault> {
        let count = self.mesh.processes();
        let mut requests = vec![Vec::new(); count];
        for term in terms.iter().filter(|term| !self.is_own(**term)) {
            requests[owner(term.0, count)].push(term.0);
        }
        let reply = |request: Vec<u32>| {
            let mut texts = Texts::default();
            (request.into_iter()).for_each(|id| push(&mut texts, self.own_text(TermId(id))));
            texts
        };
        let replies = self.mesh.exchange(requests)?.into_iter().map(reply);
        let replies = self.mesh.exchange(replies.collect())?;
        let mut replies = Vec::from_iter(replies.iter().map(each));
        let text = |term: &TermId| match self.is_own(*term) {
            true => Some(self.own_text(*term)),
            false => replies[owner(term.0, count)].next(),
        };
        Ok(work(&Vec::from_iter(terms.iter().flat_map(text))))
    }
}
