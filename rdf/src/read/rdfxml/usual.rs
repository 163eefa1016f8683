//! The fast path of RDF/XML: the few forms of element that make up nearly all data.
//!
//! ```text
//! <x:Class rdf:about="…">                <x:p>…</x:p>
//! <x:p rdf:resource="…"/>                <x:p rdf:datatype="…">…</x:p>
//!                                        <x:p xml:lang="…">…</x:p>
//! ```
//!
//! It takes only text that it is sure of, where no prefix but the root's is in scope. Entities, other
//! attributes and errors are left to the parser.

use super::{Parsed, Parser};
use crate::bytes::{Block, find, plain_name_length, skip_space};
use crate::read::token::is_language_tag;
use crate::term::{LANG_STRING, XSD_STRING, may_need_escape, push_suffix};
use crate::vocab::rdf;
use crate::xml::{Reader, XML_NAMESPACE};
use crate::{iri, limits};

/// With more prefixes than this, searching them would cost more than the fast path saves.
const MOST_PREFIXES: usize = 256;

/// What the root's prefixes make of names.
pub(super) struct Vocabulary {
    /// Innermost first.
    prefixes: Vec<Prefix>,
    /// How each attribute starts, from the space before it through its quote.
    about: String,
    resource: String,
    datatype: String,
}

struct Prefix {
    /// With its colon, unless it is empty.
    written: String,
    /// `<` and the namespace, if that is an absolute IRI.
    stem: Option<String>,
    is_rdf: bool,
}

/// A start tag, as far as the end of its name.
struct Element<'a> {
    name: &'a str,
    /// Whether the name is in RDF's namespace.
    built_in: bool,
    rest: &'a str,
}

impl Vocabulary {
    pub fn of(xml: &Reader) -> Option<Self> {
        if xml.bindings().len() > MOST_PREFIXES {
            return None;
        }
        let bound = |prefix| xml.bindings().find(|binding| binding.0 == prefix)?.1;
        let mut named = (xml.bindings().map(|(prefix, _)| prefix)).filter(|p| !p.is_empty());
        let rdf = named.find(|prefix| bound(*prefix) == Some(rdf::NAMESPACE))?;
        let prefixes = xml.bindings().map(|(prefix, namespace)| Prefix {
            written: [prefix, if prefix.is_empty() { "" } else { ":" }].concat(),
            stem: namespace.map(|namespace| format!("<{namespace}")),
            is_rdf: namespace == Some(rdf::NAMESPACE),
        });
        let is_plain = plain_name_length(rdf.as_bytes()) == rdf.len() && rdf != "xmlns";
        (is_plain && bound("xml") == Some(XML_NAMESPACE)).then(|| Self {
            prefixes: prefixes.collect(),
            about: format!(" {rdf}:about=\""),
            resource: format!(" {rdf}:resource=\""),
            datatype: format!(" {rdf}:datatype=\""),
        })
    }

    /// The content that comes next, if these are the only prefixes in scope there.
    #[inline(always)]
    fn content<'a>(&self, xml: &'a Reader) -> Option<&'a str> {
        let fits = |text: &&str| text.len() < limits::TERM_BYTES / 2;
        (xml.content().filter(fits)).filter(|_| xml.bindings().len() == self.prefixes.len())
    }

    /// Reads the name of the tag that a text starts with, and puts its IRI in `out`.
    #[inline(always)]
    fn element<'a>(&self, text: &'a str, out: &mut String) -> Option<Element<'a>> {
        let starts = |name: &str| name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
        let text = text.strip_prefix('<').filter(|name| starts(name))?;
        let first = plain_name_length(text.as_bytes());
        let (local, end) = match text[first..].strip_prefix(':') {
            Some(local) if starts(local) => {
                (first + 1, first + 1 + plain_name_length(local.as_bytes()))
            }
            _ => (0, first),
        };
        let is_written = |prefix: &&Prefix| {
            prefix.written.len() == local && prefix.written.bytes().eq(text[..local].bytes())
        };
        let prefix = self.prefixes.iter().find(is_written)?;
        out.clear();
        out.push_str(prefix.stem.as_ref()?);
        out.push_str(&text[local..end]);
        out.push('>');
        Some(Element {
            name: &text[..end],
            built_in: prefix.is_rdf,
            rest: &text[end..],
        })
    }
}

/// An attribute's value that is an IRI reference as it stands, and the text after its quote.
#[inline(always)]
fn reference(text: &str) -> Option<(&str, &str)> {
    let stops = |block: Block| iri::forbidden(block) | block.is(b'&');
    let (value, after) = text.split_at(find(text.as_bytes(), stops)?);
    Some((value, after.strip_prefix('"')?))
}

#[inline(always)]
fn after_empty_tag(text: &str) -> Option<&str> {
    text.strip_prefix(' ').unwrap_or(text).strip_prefix("/>")
}

impl Parser<'_, '_, '_> {
    /// Where a node element can come, starts it and gives `true` if it has the usual form.
    #[inline]
    pub(super) fn usual_node(&mut self) -> Parsed<bool> {
        match self.enter_usual_node() {
            Some(untyped) => self.node(untyped).map(|()| true),
            None => Ok(false),
        }
    }

    #[inline(never)]
    fn enter_usual_node(&mut self) -> Option<bool> {
        let vocabulary = self.vocabulary.as_ref()?;
        let content = vocabulary.content(&self.xml)?;
        let tag = skip_space(content);
        let element = vocabulary.element(tag, &mut self.term)?;
        if element.built_in && !self.term.ends_with("#Description>") {
            return None;
        }
        let (about, rest) = reference(element.rest.strip_prefix(&vocabulary.about)?)?;
        let empty = after_empty_tag(rest);
        let length = tag.len() - empty.or(rest.strip_prefix('>'))?.len();
        self.attributes.clear();
        self.scope.push_reference(&mut self.attributes.about, about);
        let (name_length, untyped) = (element.name.len(), element.built_in);
        let (space, empty) = (content.len() - tag.len(), empty.is_some());
        self.xml.skip(space);
        self.xml.enter(length, name_length, empty);
        self.enter();
        Some(untyped)
    }

    /// In a node, reads the property elements that come next and have a usual form.
    #[inline(never)]
    pub(super) fn usual_properties(&mut self) {
        let Some((vocabulary, content)) = (self.vocabulary.as_ref())
            .and_then(|vocabulary| Some((vocabulary, vocabulary.content(&self.xml)?)))
        else {
            return;
        };
        let (subject, scope) = (&self.frames[self.depth - 1].node, &self.scope);
        let (predicate, object) = (&mut self.term, &mut self.text);
        let mut rest = content;
        loop {
            let mut property = || {
                let element = vocabulary.element(skip_space(rest), predicate)?;
                if element.built_in && !predicate.ends_with("#type>") {
                    return None;
                }
                object.clear();
                let (datatype, language, tail) = if element.rest.starts_with('>') {
                    (XSD_STRING, scope.language(), element.rest)
                } else if let Some(value) = element.rest.strip_prefix(&vocabulary.resource) {
                    let (value, tail) = reference(value)?;
                    scope.push_reference(object, value);
                    return after_empty_tag(tail);
                } else if let Some(value) = element.rest.strip_prefix(&vocabulary.datatype) {
                    let (value, tail) = reference(value).filter(|(v, _)| iri::is_absolute(v))?;
                    (
                        value,
                        scope.language().filter(|_| value == LANG_STRING),
                        tail,
                    )
                } else {
                    let value = element.rest.strip_prefix(" xml:lang=\"")?;
                    let (value, tail) = reference(value)
                        .filter(|(v, _)| is_language_tag(v) && !scope.is_versioned())?;
                    (XSD_STRING, Some(value), tail)
                };
                let text = tail.strip_prefix('>')?;
                let stops = |block: Block| may_need_escape(block) | block.is(b'&') | block.is(b'<');
                let (text, tail) = text.split_at(find(text.as_bytes(), stops)?);
                let tail = tail.strip_prefix("</")?.strip_prefix(element.name)?;
                object.push('"');
                object.push_str(text);
                object.push('"');
                push_suffix(object, datatype, language);
                tail.strip_prefix('>')
            };
            let Some(after) = property() else { break };
            self.sink.triple(subject, predicate, object);
            rest = after;
        }
        self.text.clear();
        self.xml.skip(content.len() - rest.len());
    }
}
