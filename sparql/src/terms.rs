//! The dictionary, extended by the terms that one query mentions or computes.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{OnceLock, PoisonError, RwLock};

use minerva_rdf::{Dictionary, TermId, TermKind, ids};
use oxrdf::{BlankNode, Term, TermRef};

/// What a row holds for a variable without a value.
pub(crate) const UNBOUND: TermId = TermId(u32::MAX);

/// Gives every term one id. Those that the dictionary lacks are numbered after its own.
/// The threads of one run share it.
pub(crate) struct Terms<'a> {
    pub dictionary: &'a Dictionary,
    extra: OnceLock<RwLock<Dictionary>>,
    /// What the labels of new blank nodes start with.
    label: String,
    blank_nodes: AtomicU64,
}

impl<'a> Terms<'a> {
    /// New blank nodes get the same labels in every run.
    pub fn new(dictionary: &'a Dictionary) -> Self {
        Self {
            dictionary,
            extra: OnceLock::new(),
            label: "q".to_owned(),
            blank_nodes: AtomicU64::new(0),
        }
    }

    /// New blank nodes differ from those of any other run, so that results can be merged.
    pub fn with_unique_blank_nodes(dictionary: &'a Dictionary) -> Self {
        Self {
            label: format!("q{}n", BlankNode::default().as_str()),
            ..Self::new(dictionary)
        }
    }

    pub fn id(&self, term: TermRef<'_>) -> TermId {
        self.dictionary.find(term).unwrap_or_else(|| {
            let local = self
                .extra
                .get_or_init(RwLock::default)
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .intern(term);
            let index = self.dictionary.len() + local.index();
            TermId(ids::checked(
                index,
                "terms, with those that the query computes",
            ))
        })
    }

    /// Whether the dictionary itself has the term.
    pub fn is_stored(&self, id: TermId) -> bool {
        id.index() < self.dictionary.len()
    }

    /// Reads a term from the dictionary that has it.
    #[inline]
    pub fn read<T>(&self, id: TermId, read: impl FnOnce(&Dictionary, TermId) -> T) -> T {
        match self.extra.get() {
            Some(extra) if !self.is_stored(id) => read(
                &extra.read().unwrap_or_else(PoisonError::into_inner),
                TermId(id.0 - self.dictionary.len() as u32),
            ),
            _ => read(self.dictionary, id),
        }
    }

    pub fn term(&self, id: TermId) -> Term {
        self.read(id, Dictionary::term)
    }

    pub fn kind(&self, id: TermId) -> TermKind {
        self.read(id, Dictionary::kind)
    }

    pub fn is_literal(&self, id: TermId) -> bool {
        self.kind(id) == TermKind::Literal
    }

    /// A blank node that is neither in the dictionary nor made before.
    pub fn new_blank_node(&self) -> TermId {
        loop {
            let number = self.blank_nodes.fetch_add(1, Ordering::Relaxed);
            let node = BlankNode::new_unchecked(format!("{}{number}", self.label));
            let id = self.id(node.as_ref().into());
            if !self.is_stored(id) {
                return id;
            }
        }
    }
}
