//! Terms that are cheap to copy, and their way to the sink.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;
use minerva_rdf::oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, TermRef};
use minerva_rdf::vocab::{self, owl, rdf, rdfs, xsd};
use minerva_rdf::{TermId, TripleSink};

use crate::syntax::keyword::Entity;

/// The most text in one axiom, with its prefixes expanded.
pub const AXIOM_BYTES: usize = 256 << 20;

/// A piece of [`Output`]'s text, valid until the end of the axiom.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    start: usize,
    end: usize,
}

/// An RDF term.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    Reserved(TermId),
    Iri(Span),
    Blank(u64),
    Plain(Span),
    Tagged(Span, Span),
    Typed(Span, Span),
}

impl From<TermId> for Term {
    fn from(id: TermId) -> Self {
        Self::Reserved(id)
    }
}

pub struct Output<'a> {
    pub sink: &'a mut dyn TripleSink,
    text: String,
    blanks: u64,
    /// A hash of each declaration so far. Keeping the IRIs would cost a cache miss for each use,
    /// and a collision only leaves the mapper to infer one kind.
    declared: HashSet<u64>,
    /// Whether text was dropped because the axiom passed [`AXIOM_BYTES`].
    pub overflowed: bool,
    /// Whether the triples of expressions are dropped, which leaves only declarations.
    pub muted: bool,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn TripleSink) -> Self {
        Self {
            sink,
            text: String::new(),
            blanks: 0,
            declared: HashSet::default(),
            overflowed: false,
            muted: false,
        }
    }

    pub fn keep(&mut self, parts: &[&str]) -> Span {
        let start = self.text.len();
        self.overflowed |= start > AXIOM_BYTES;
        if !self.overflowed {
            parts.iter().for_each(|part| self.text.push_str(part));
        }
        Span {
            start,
            end: self.text.len(),
        }
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[span.start..span.end]
    }

    /// Ends the life of every span.
    pub fn forget_text(&mut self) {
        self.text.clear();
    }

    pub fn blank(&mut self) -> Term {
        self.blanks += 1;
        Term::Blank(self.blanks)
    }

    pub fn triple(&mut self, subject: Term, predicate: impl Into<Term>, object: impl Into<Term>) {
        if self.muted && matches!(subject, Term::Blank(_)) {
            return;
        }
        let (mut first, mut second, mut third) = ([0; 17], [0; 17], [0; 17]);
        if let TermRef::NamedNode(predicate) = resolve(predicate.into(), &self.text, &mut second) {
            let subject = resolve(subject, &self.text, &mut first);
            self.sink.triple(
                subject,
                predicate,
                resolve(object.into(), &self.text, &mut third),
            );
        }
    }

    /// A new blank node of this type.
    pub fn node(&mut self, class: TermId) -> Term {
        let node = self.blank();
        self.triple(node, rdf::TYPE, class);
        node
    }

    /// The head of a new `rdf:List`.
    pub fn list(&mut self, items: &[Term]) -> Term {
        items.iter().rev().fold(rdf::NIL.into(), |rest, item| {
            let cell = self.blank();
            self.triple(cell, rdf::FIRST, *item);
            self.triple(cell, rdf::REST, rest);
            cell
        })
    }

    /// Records that an IRI is declared as an entity, and says whether that is news.
    pub fn record(&mut self, entity: Entity, iri: Span) -> bool {
        let key = (entity as u8, &self.text[iri.start..iri.end]);
        self.declared.insert(FixedState::default().hash_one(key))
    }

    /// Declares an entity that is being used, unless it is built in or already declared.
    pub fn declare(&mut self, entity: Entity, iri: Span) {
        if self.record(entity, iri) {
            let text = &self.text[iri.start..iri.end];
            let reserved = [
                owl::NAMESPACE,
                rdf::NAMESPACE,
                rdfs::NAMESPACE,
                xsd::NAMESPACE,
            ];
            if !reserved.iter().any(|namespace| text.starts_with(namespace)) {
                self.triple(Term::Iri(iri), rdf::TYPE, declaring_class(entity));
            }
        }
    }
}

/// The type that declares an entity.
pub fn declaring_class(entity: Entity) -> TermId {
    match entity {
        Entity::Class => owl::CLASS,
        Entity::Datatype => rdfs::DATATYPE,
        Entity::ObjectProperty => owl::OBJECT_PROPERTY,
        Entity::DataProperty => owl::DATATYPE_PROPERTY,
        Entity::AnnotationProperty => owl::ANNOTATION_PROPERTY,
        Entity::Individual => owl::NAMED_INDIVIDUAL,
    }
}

fn resolve<'a>(term: Term, text: &'a str, label: &'a mut [u8; 17]) -> TermRef<'a> {
    let at = |span: Span| &text[span.start..span.end];
    match term {
        Term::Reserved(id) => {
            NamedNodeRef::new_unchecked(vocab::iri(id).unwrap_or_default()).into()
        }
        Term::Iri(iri) => NamedNodeRef::new_unchecked(at(iri)).into(),
        Term::Blank(number) => BlankNodeRef::new_unchecked(blank_label(number, label)).into(),
        Term::Plain(value) => LiteralRef::new_simple_literal(at(value)).into(),
        Term::Tagged(value, language) => {
            LiteralRef::new_language_tagged_literal_unchecked(at(value), at(language)).into()
        }
        Term::Typed(value, datatype) => {
            LiteralRef::new_typed_literal(at(value), NamedNodeRef::new_unchecked(at(datatype)))
                .into()
        }
    }
}

/// `n` and the number in hexadecimal.
fn blank_label(mut number: u64, buffer: &mut [u8; 17]) -> &str {
    let mut start = buffer.len() - 1;
    while number > 0 {
        buffer[start] = b"0123456789abcdef"[number as usize % 16];
        (number, start) = (number / 16, start - 1);
    }
    buffer[start] = b'n';
    std::str::from_utf8(&buffer[start..]).unwrap_or_default()
}
