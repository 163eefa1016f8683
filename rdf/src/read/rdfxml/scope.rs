//! The base IRI and the language that an element inherits.

use crate::iri;
use crate::xml::Name;

/// The `xml:base` and `xml:lang` values in force, each with the depth of its element.
#[derive(Clone)]
pub(super) struct Scope {
    bases: Vec<(usize, String)>,
    languages: Vec<(usize, String)>,
}

impl Scope {
    pub fn new(base: &str) -> Self {
        Self {
            bases: vec![(0, base.to_owned())],
            languages: Vec::new(),
        }
    }

    #[inline]
    fn base(&self) -> &str {
        self.bases.last().map_or("", |(_, base)| base)
    }

    #[inline]
    pub fn language(&self) -> Option<&str> {
        self.languages
            .last()
            .map(|(_, language)| language.as_str())
            .filter(|tag| !tag.is_empty())
    }

    pub fn set_base(&mut self, depth: usize, reference: &str) {
        self.bases
            .push((depth, iri::resolve(self.base(), &iri::escape(reference))));
    }

    pub fn set_language(&mut self, depth: usize, language: String) {
        self.languages.push((depth, language));
    }

    /// Forgets what the element at this depth set.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        self.bases.pop_if(|(set_at, _)| *set_at == depth);
        self.languages.pop_if(|(set_at, _)| *set_at == depth);
    }

    /// Appends the IRI of a reference that has nothing to escape.
    #[inline]
    pub fn push_reference(&self, out: &mut String, reference: &str) {
        out.push('<');
        iri::push_resolved(out, self.base(), reference);
        out.push('>');
    }

    /// A namespace as an absolute IRI. Old editors wrote relative ones, as `xmlns="#"`.
    pub fn namespace(&self, namespace: &str) -> String {
        iri::resolve(self.base(), &iri::escape(namespace))
    }

    /// Appends the IRI of an element's or attribute's name.
    #[inline]
    pub fn push_name(&self, out: &mut String, name: Name<'_>) {
        out.push('<');
        if name.namespace_is_iri() {
            out.push_str(name.namespace());
        } else {
            out.push_str(&self.namespace(name.namespace()));
        }
        out.push_str(name.local());
        out.push('>');
    }
}
