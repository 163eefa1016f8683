//! Reading the content of the root element by other means: in parts, or by a fast path.

use std::cell::Cell;

use super::Reader;
use crate::limits;
use crate::window::Window;
use crate::xml::entities::{Declared, Entities};
use crate::xml::tag::Binding;

/// A reader's state between two children of the root.
pub(crate) struct InRoot {
    name: String,
    bindings: Vec<Binding>,
    entities: Declared,
}

impl InRoot {
    /// A reader of some whole children. Its entities get only the budget that their text earns.
    pub fn reader<'a>(&self, text: &'a str) -> Reader<'a> {
        let mut reader = Reader {
            entities: Entities {
                declared: self.entities.clone(),
                expanded_bytes: Cell::new(limits::ENTITY_BYTES),
                document_bytes: text.len() as u64,
            },
            open_names: self.name.clone(),
            open: vec![(0, 1)],
            root_seen: true,
            is_part: true,
            ..Reader::over(Window::of(text))
        };
        reader.tag.bindings.clone_from(&self.bindings);
        reader
    }
}

impl<'a> Reader<'a> {
    /// Where the latest event ends in the document.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        self.window.discarded() + self.end as u64
    }

    /// Between two children of the root, lets `read` empty the window from there on. It returns
    /// the [`part_expansion`](Self::part_expansion) of all that it took.
    pub(crate) fn lend(&mut self, read: impl FnOnce(InRoot, &mut Window<'a>, usize) -> u64) {
        let root = InRoot {
            name: self.open_names.clone(),
            bindings: self.tag.bindings.clone(),
            entities: self.entities.declared.clone(),
        };
        self.tag.clear();
        *self.entities.expanded_bytes.get_mut() += read(root, &mut self.window, self.end);
        (self.start, self.end) = (0, 0);
    }

    /// The bytes that entities have expanded to in a part.
    pub(crate) fn part_expansion(&self) -> u64 {
        self.entities.expanded_bytes.get() - limits::ENTITY_BYTES
    }

    /// Each prefix in scope, innermost first, with its namespace if that is an absolute IRI.
    pub(crate) fn bindings(&self) -> impl ExactSizeIterator<Item = (&str, Option<&str>)> {
        let bindings = self.tag.bindings.iter().rev();
        bindings.map(|binding| {
            (
                &*binding.prefix,
                binding.is_iri.then_some(&*binding.namespace),
            )
        })
    }

    /// The rest of the innermost element's content, as far as it has been read. It is absent if the
    /// element is an empty tag, or can have no children.
    #[inline]
    pub(crate) fn content(&self) -> Option<&str> {
        let is_open = !self.tag.empty && self.open.len() < limits::NESTING;
        is_open.then(|| &self.window.text()[self.end..])
    }

    /// Passes over whole elements at the start of the [`content`](Self::content).
    #[inline]
    pub(crate) fn skip(&mut self, length: usize) {
        self.end += length;
    }

    /// Takes the start of the [`content`](Self::content) for a start tag that binds no prefix.
    #[inline]
    pub(crate) fn enter(&mut self, length: usize, name_length: usize, empty: bool) {
        (self.start, self.end) = (self.end, self.end + length);
        self.tag.empty = empty;
        (self.open).push((self.open_names.len(), self.tag.bindings.len()));
        (self.open_names).push_str(&self.window.text()[self.start + 1..][..name_length]);
    }
}
