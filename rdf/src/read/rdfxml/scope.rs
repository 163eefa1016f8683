//! The base IRI, the language and the direction that an element inherits.

use crate::iri;
use crate::xml::Name;

/// What decides the tag of a literal.
#[derive(Clone, Default)]
pub(super) struct Tagging {
    /// `xml:lang`
    pub language: String,
    /// `its:dir`
    pub direction: String,
    /// Whether there is an `rdf:version`, without which RDF 1.2's changes of meaning do not apply.
    pub is_versioned: bool,
}

/// What is in force, each with the depth of its element.
#[derive(Clone)]
pub(super) struct Scope {
    bases: Vec<(usize, String)>,
    /// With the tag that each gives.
    languages: Vec<(usize, String, Tagging)>,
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
            .map(|(_, tag, _)| tag.as_str())
            .filter(|tag| !tag.is_empty())
    }

    pub fn set_base(&mut self, depth: usize, reference: &str) {
        self.bases
            .push((depth, iri::resolve(self.base(), &iri::escape(reference))));
    }

    pub fn is_versioned(&self) -> bool {
        (self.languages.last()).is_some_and(|(.., tagging)| tagging.is_versioned)
    }

    pub fn set_tagging(&mut self, depth: usize, change: impl FnOnce(&mut Tagging)) {
        let mut tagging = self
            .languages
            .last()
            .map(|(.., tagging)| tagging.clone())
            .unwrap_or_default();
        change(&mut tagging);
        let mut tag = tagging.language.clone();
        if tagging.is_versioned && !tag.is_empty() && !tagging.direction.is_empty() {
            tag.extend(["--", &tagging.direction]);
        }
        self.languages.pop_if(|(set_at, ..)| *set_at == depth);
        self.languages.push((depth, tag, tagging));
    }

    /// Forgets what the element at this depth set.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        self.bases.pop_if(|(set_at, _)| *set_at == depth);
        self.languages.pop_if(|(set_at, ..)| *set_at == depth);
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
