//! The two-way map between terms and their ids.

mod layers;

use std::hint::black_box;
use std::ops::Range;
use std::sync::Arc;

use oxrdf::{BlankNode, Literal, NamedNode, NamedNodeRef, Term, TermRef};

pub use self::layers::FrozenTerms;
use crate::bytes::same;
use crate::forecast::Forecast;
use crate::index::{Index, Lead, hash};
use crate::read::Terms;
use crate::term::push_term;
use crate::{LiteralParts, TermId, TermKind, vocab};

/// Pages double in size from the first to the largest.
const FIRST_PAGE_BYTES: usize = 32 << 10;
const LARGEST_PAGE_BYTES: usize = 2 << 20;

const PREFETCH_TERMS: u32 = 128;

/// Where a term's text ends. It starts where its predecessor ends, or with the page.
#[derive(Clone, Copy, Debug)]
struct End {
    page: u32,
    offset: u32,
}

/// Numbers terms densely, in the order in which they are first met, after the [`vocab`]ulary.
///
/// Two terms are the same if their canonical N-Triples text is. Methods that take a [`TermId`]
/// panic if it is not below [`len`](Self::len).
#[derive(Clone, Debug)]
pub struct Dictionary {
    /// The first `frozen_len` terms. The other fields hold the rest, numbered from zero.
    frozen: Option<Arc<dyn FrozenTerms>>,
    frozen_len: usize,
    /// Pages never move, so growing copies no text.
    pages: Vec<String>,
    /// One entry a term, after one that marks the start.
    ends: Vec<End>,
    kinds: Vec<TermKind>,
    index: Index,
    /// Above the scope in any blank node label so far, which is the number after `_:b`.
    next_scope: u64,
}

impl Default for Dictionary {
    fn default() -> Self {
        Self::new()
    }
}

impl Dictionary {
    /// A dictionary that holds the [`vocab`]ulary.
    pub fn new() -> Self {
        let mut dictionary = Self {
            frozen: None,
            frozen_len: 0,
            pages: vec![String::with_capacity(FIRST_PAGE_BYTES)],
            ends: vec![End { page: 0, offset: 0 }],
            kinds: Vec::new(),
            index: Index::with_slots(1024),
            next_scope: 0,
        };
        for text in vocab::TEXTS {
            dictionary.intern_text(text);
        }
        dictionary
    }

    /// The number of terms, which is also the next id.
    #[inline]
    pub fn len(&self) -> usize {
        self.frozen_len + self.kinds.len()
    }

    /// Never true, because the vocabulary is always there.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The term in canonical N-Triples.
    #[inline(always)]
    pub fn text(&self, id: TermId) -> &str {
        match &self.frozen {
            Some(frozen) if id.index() < self.frozen_len => frozen.text(id),
            _ => self.own_text(id.0),
        }
    }

    #[inline(always)]
    fn own_text(&self, id: u32) -> &str {
        let (page, range) = self.place(id);
        &page[range]
    }

    #[inline(always)]
    fn place(&self, id: u32) -> (&str, Range<usize>) {
        let at = id as usize - self.frozen_len;
        let (before, end) = (self.ends[at], self.ends[at + 1]);
        let start = if before.page == end.page {
            before.offset
        } else {
            0
        };
        (
            &self.pages[end.page as usize],
            start as usize..end.offset as usize,
        )
    }

    /// Reads the text of some terms. The reads overlap, so what follows finds it cached.
    #[inline]
    pub(crate) fn prefetch(&self, ids: impl Iterator<Item = TermId> + Clone) {
        let own = ids.filter(|id| id.index() >= self.frozen_len);
        let end = |id: TermId| self.ends[id.index() - self.frozen_len + 1].offset;
        black_box(own.clone().fold(0, |sum, id| sum ^ end(id)));
        black_box(own.fold(0, |sum, id| {
            let (page, range) = self.place(id.0);
            sum ^ page.as_bytes()[range.start] ^ page.as_bytes()[range.end - 1]
        }));
    }

    /// Whether the term is an IRI, a blank node or a literal.
    #[inline]
    pub fn kind(&self, id: TermId) -> TermKind {
        match &self.frozen {
            Some(frozen) if id.index() < self.frozen_len => frozen.kind(id),
            _ => self.kinds[id.index() - self.frozen_len],
        }
    }

    /// The IRI, without brackets, if the term is one.
    #[inline]
    pub fn iri(&self, id: TermId) -> Option<&str> {
        let iri = self.text(id).strip_prefix('<')?.strip_suffix('>');
        iri.filter(|iri| !iri.starts_with('<'))
    }

    /// The parts of the term, if it is a literal. It allocates only to undo escapes.
    pub fn literal(&self, id: TermId) -> Option<LiteralParts<'_>> {
        LiteralParts::of(self.text(id))
    }

    /// The term as an owned value.
    pub fn term(&self, id: TermId) -> Term {
        if let Some(iri) = self.iri(id) {
            return NamedNode::new_unchecked(iri).into();
        }
        match self.literal(id) {
            None => BlankNode::new_unchecked(&self.text(id)[2..]).into(),
            Some(LiteralParts {
                lexical,
                language: Some(language),
                ..
            }) => Literal::new_language_tagged_literal_unchecked(lexical, language).into(),
            Some(LiteralParts {
                lexical, datatype, ..
            }) => Literal::new_typed_literal(lexical, NamedNode::new_unchecked(datatype)).into(),
        }
    }

    /// The id of a term that is already here.
    pub fn find(&self, term: TermRef<'_>) -> Option<TermId> {
        self.find_text(&text_of(term))
    }

    /// The id of an IRI, given without brackets, that is already here.
    pub fn find_iri(&self, iri: &str) -> Option<TermId> {
        self.find(NamedNodeRef::new_unchecked(iri).into())
    }

    /// The id of the term whose [`text`](Self::text) this is.
    pub fn find_text(&self, text: &str) -> Option<TermId> {
        let found = self
            .index
            .find(hash(text.as_bytes()), |id| self.own_text(id) == text);
        found
            .ok()
            .map(TermId)
            .or_else(|| self.frozen.as_ref()?.find_text(text))
    }

    /// The id of a term, which is added if it is new.
    pub fn intern(&mut self, term: TermRef<'_>) -> TermId {
        if let TermRef::BlankNode(node) = term
            && let Some(rest) = node.as_str().strip_prefix('b')
            && let Some(Ok(scope)) = rest.split(['_', 'n', 'x']).next().map(str::parse::<u32>)
        {
            self.next_scope = self.next_scope.max(u64::from(scope) + 1);
        }
        self.intern_text(&text_of(term))
    }

    /// The id of an IRI, given without brackets, which is added if it is new.
    pub fn intern_iri(&mut self, iri: &str) -> TermId {
        self.intern(NamedNodeRef::new_unchecked(iri).into())
    }

    /// A scope that no blank node here is in.
    pub(crate) fn new_scope(&mut self) -> u64 {
        self.next_scope += 1;
        self.next_scope - 1
    }

    /// Adds the terms of a batch, and puts the id of each in `ids`.
    pub(crate) fn absorb(&mut self, terms: &Terms, ids: &mut Vec<TermId>, forecast: Forecast) {
        self.index.reserve(terms.len(), forecast);
        forecast.reserve(&mut self.ends, terms.len());
        forecast.reserve(&mut self.kinds, terms.len());
        ids.clear();
        let count = terms.len() as u32;
        let (mut leads, mut likely) = (Vec::new(), Vec::new());
        for start in (0..count).step_by(PREFETCH_TERMS as usize) {
            let block = start..count.min(start + PREFETCH_TERMS);
            self.index
                .prefetch(block.clone().map(|term| terms.hash(term)));
            for term in block.clone() {
                let (lead, id) = self.index.lead(terms.hash(term));
                leads.push(lead);
                likely.extend(id.map(TermId));
            }
            self.prefetch(likely.iter().copied());
            likely.clear();
            let intern = |(term, lead)| self.intern_from(lead, terms.text(term), terms.hash(term));
            ids.extend(block.zip(leads.drain(..)).map(intern));
        }
    }

    fn intern_text(&mut self, text: &str) -> TermId {
        let hash = hash(text.as_bytes());
        self.intern_from(self.index.lead(hash).0, text, hash)
    }

    #[inline(always)]
    fn intern_from(&mut self, lead: Lead, text: &str, hash: u32) -> TermId {
        match self.index.follow(lead, hash, |id| {
            same(self.own_text(id).as_bytes(), text.as_bytes())
        }) {
            Ok(id) => TermId(id),
            Err(vacancy) => {
                if let Some(id) = self
                    .frozen
                    .as_ref()
                    .and_then(|frozen| frozen.find_text(text))
                {
                    return id;
                }
                let id = crate::ids::checked(self.len(), "distinct terms");
                self.push(text);
                self.index.fill(vacancy, hash, id);
                TermId(id)
            }
        }
    }

    #[inline]
    fn push(&mut self, text: &str) {
        let mut last = self.pages.len() - 1;
        let (used, room) = (self.pages[last].len(), self.pages[last].capacity());
        if used + text.len() > room {
            let bytes = (room * 2).min(LARGEST_PAGE_BYTES).max(text.len());
            self.pages.push(String::with_capacity(bytes));
            last += 1;
        }
        let page = &mut self.pages[last];
        page.push_str(text);
        self.ends.push(End {
            page: last as u32,
            offset: page.len() as u32,
        });
        self.kinds.push(TermKind::of(text));
    }
}

fn text_of(term: TermRef<'_>) -> String {
    let mut text = String::with_capacity(128);
    push_term(&mut text, term);
    text
}
