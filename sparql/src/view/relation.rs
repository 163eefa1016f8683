//! The triples of one property or class, as a map from keys to sets of values.

use minerva_rdf::TermId;

use super::seeker::Seeker;
use super::{Aliases, Run};

/// A cursor over a property in one order, or over a class, whose members are its keys.
///
/// Look-ups are cheapest when each key is near the one before.
pub(crate) struct Relation<'a> {
    plain: Vec<Seeker<'a>>,
    folded: Option<Folded<'a>>,
}

/// Rows about representatives, which hold for each of their aliases.
pub(super) struct Folded<'a> {
    pub runs: Vec<Seeker<'a>>,
    pub aliases: &'a Aliases,
    /// Whether keys, and whether values, are individuals. A class is not replaced by its aliases.
    pub expands: [bool; 2],
    /// Whether this is `owl:sameAs`, which also holds between any two names in a group.
    pub equality: bool,
}

impl<'a> Relation<'a> {
    pub(super) fn new(plain: Vec<Run<'a>>, folded: Option<Folded<'a>>) -> Self {
        let folded = folded.filter(|folded| folded.equality || !folded.runs.is_empty());
        Self {
            plain: plain.into_iter().map(Seeker::new).collect(),
            folded,
        }
    }

    /// The number of rows before aliases are expanded, which for a class is about its size.
    pub fn size(&self) -> usize {
        let folded = self.folded.iter().flat_map(|folded| &folded.runs);
        self.plain.iter().chain(folded).map(Seeker::len).sum()
    }

    /// How many values a key has: exactly without aliases, and never zero if it has any.
    #[inline]
    pub fn count(&self, key: TermId) -> usize {
        let plain: usize = self.plain.iter().map(|run| run.range(key).len()).sum();
        plain + self.folded.as_ref().map_or(0, |folded| folded.count(key))
    }

    #[inline]
    pub fn contains(&self, key: TermId, value: TermId) -> bool {
        self.plain.iter().any(|run| run.contains(key, value))
            || self
                .folded
                .as_ref()
                .is_some_and(|folded| folded.contains(key, value))
    }

    #[inline]
    pub fn has_key(&self, key: TermId) -> bool {
        self.plain.iter().any(|run| run.has_key(key))
            || self
                .folded
                .as_ref()
                .is_some_and(|folded| folded.count(key) > 0)
    }

    /// Replaces `out` with the values of a key, each once.
    #[inline]
    pub fn values(&self, key: TermId, out: &mut Vec<TermId>) {
        out.clear();
        self.plain.iter().for_each(|run| run.push_values(key, out));
        if let Some(folded) = &self.folded {
            let plain = out.len();
            folded.push_values(key, out);
            if out.len() > plain {
                into_set(out);
            }
        }
    }

    /// Replaces `out` with the keys, ascending.
    pub fn keys(&self, out: &mut Vec<TermId>) {
        out.clear();
        self.plain.iter().for_each(|run| run.push_keys(out));
        if let Some(folded) = &self.folded {
            folded.push_keys(out);
        }
        if self.plain.len() > 1 || self.folded.is_some() {
            into_set(out);
        }
    }
}

/// The stable sort merges the ascending stretches that it finds.
fn into_set(terms: &mut Vec<TermId>) {
    terms.sort();
    terms.dedup();
}

impl Folded<'_> {
    fn fold(&self, term: TermId, side: usize) -> TermId {
        if self.expands[side] {
            self.aliases.representative(term)
        } else {
            term
        }
    }

    /// Adds the other names of the terms from `start` on.
    fn expand(&self, terms: &mut Vec<TermId>, start: usize, side: usize) {
        if self.expands[side] {
            for at in start..terms.len() {
                let term = terms[at];
                terms.extend(&self.aliases.names(&term)[1..]);
            }
        }
    }

    fn count(&self, key: TermId) -> usize {
        let representative = self.fold(key, 0);
        let stated: usize = self
            .runs
            .iter()
            .map(|run| run.range(representative).len())
            .sum();
        stated
            + if self.equality {
                self.aliases.names(&key).len() - 1
            } else {
                0
            }
    }

    fn contains(&self, key: TermId, value: TermId) -> bool {
        let (folded_key, folded_value) = (self.fold(key, 0), self.fold(value, 1));
        (self.equality && key != value && folded_key == folded_value)
            || self
                .runs
                .iter()
                .any(|run| run.contains(folded_key, folded_value))
    }

    fn push_values(&self, key: TermId, out: &mut Vec<TermId>) {
        let (start, representative) = (out.len(), self.fold(key, 0));
        self.runs
            .iter()
            .for_each(|run| run.push_values(representative, out));
        self.expand(out, start, 1);
        if self.equality {
            out.extend(self.aliases.names(&key).iter().filter(|&&name| name != key));
        }
    }

    fn push_keys(&self, out: &mut Vec<TermId>) {
        let start = out.len();
        self.runs.iter().for_each(|run| run.push_keys(out));
        self.expand(out, start, 0);
        if self.equality {
            out.extend(self.aliases.groups().flatten());
        }
    }
}
