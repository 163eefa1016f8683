//! Dictionaries that share most of their terms, as the versions of a store do.

use std::fmt::Debug;
use std::sync::Arc;

use super::{Dictionary, End, FIRST_PAGE_BYTES, LARGEST_PAGE_BYTES};
use crate::index::Index;
use crate::{TermId, TermKind};

/// Terms that never change, numbered densely from zero.
pub trait FrozenTerms: Debug + Send + Sync {
    /// How many there are.
    fn count(&self) -> usize;

    /// A term in canonical N-Triples.
    fn text(&self, id: TermId) -> &str;

    /// Whether a term is an IRI, a blank node or a literal.
    fn kind(&self, id: TermId) -> TermKind;

    /// The id of the term with this text.
    fn find_text(&self, text: &str) -> Option<TermId>;
}

impl FrozenTerms for Dictionary {
    fn count(&self) -> usize {
        self.len()
    }

    fn text(&self, id: TermId) -> &str {
        self.text(id)
    }

    fn kind(&self, id: TermId) -> TermKind {
        self.kind(id)
    }

    fn find_text(&self, text: &str) -> Option<TermId> {
        self.find_text(text)
    }
}

impl Dictionary {
    /// A dictionary that starts with these terms, which its copies share. They must start with the
    /// vocabulary. `blank_scopes` is that of the dictionary that they came from.
    pub fn over(frozen: Arc<dyn FrozenTerms>, blank_scopes: u64) -> Self {
        Self {
            frozen_len: frozen.count(),
            frozen: Some(frozen),
            pages: vec![String::new()],
            ends: vec![End { page: 0, offset: 0 }],
            kinds: Vec::new(),
            index: Index::with_slots(0),
            next_scope: blank_scopes,
        }
    }

    /// The same terms, all shared between copies from now on.
    #[must_use]
    pub fn freeze(self) -> Self {
        let blank_scopes = self.next_scope;
        if self.frozen.is_none() {
            return Self::over(Arc::new(self), blank_scopes);
        }
        let mut flat = Self::new();
        (0..self.len() as u32).for_each(|id| _ = flat.intern_text(self.text(TermId(id))));
        Self::over(Arc::new(flat), blank_scopes)
    }

    /// A copy that has room for a few more terms.
    #[must_use]
    pub fn fork(&self) -> Self {
        let mut copy = self.clone();
        if let Some(page) = copy.pages.last_mut()
            && page.len() < LARGEST_PAGE_BYTES
        {
            page.reserve_exact(FIRST_PAGE_BYTES);
        }
        copy
    }

    /// The number of terms that a copy does not share.
    pub fn unfrozen_len(&self) -> usize {
        self.kinds.len()
    }

    /// How many scopes of blank node labels are taken. Each document that is read gets a new one.
    pub fn blank_scopes(&self) -> u64 {
        self.next_scope
    }

    /// Marks this many scopes of blank node labels as taken.
    pub fn take_blank_scopes(&mut self, count: u64) {
        self.next_scope = self.next_scope.max(count);
    }

    /// The id of the term whose [`text`](Self::text) in another dictionary this is, which is added
    /// if it is new.
    pub fn intern_canonical(&mut self, text: &str) -> TermId {
        self.intern_text(text)
    }
}
