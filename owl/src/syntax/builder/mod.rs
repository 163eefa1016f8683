//! The mapping from OWL's structures to RDF triples, which every reader shares.
//!
//! A reader pushes the arguments of a construct and then [reduces](Builder::reduce) them. That
//! emits the construct's triples and leaves its node in their place. No tree is built and nothing
//! recurses, so nesting costs no stack, and memory is bounded by the largest axiom.

mod arguments;
mod axioms;
mod expressions;
mod output;

use std::ops::Range;

use foldhash::HashMap;
use minerva_rdf::vocab::{self, owl, rdf};
use minerva_rdf::{TermId, TripleSink, is_language_tag};

use self::output::{AXIOM_BYTES, Output, Span, Term};
use super::keyword::{Entity, Keyword};

/// Why a construct cannot be built. The reader adds the place.
pub type Built<T = ()> = Result<T, String>;

/// A finished argument.
#[derive(Clone, Copy, Debug)]
enum Value {
    Iri(Span),
    Entity(Entity, Span),
    Anonymous(Term),
    Literal(Term),
    Number(Span),
    Class(Term),
    Range(Term),
    /// The inverse of a property. It gets a node only where it needs one.
    Inverse(Span),
    Variable(Span),
    Atom(Term),
    /// An index into [`Builder::annotations`].
    Annotation(usize),
    /// A chain, a group, a body or a head, with its range in [`Builder::held`].
    Sequence(Keyword, usize, usize),
}

/// An annotation that waits for its subject.
struct Annotation {
    property: Term,
    value: Term,
    /// Its own annotations, in [`Builder::held`].
    nested: Range<usize>,
}

/// The height of the stack before a construct's first argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark(usize);

pub struct Builder<'a> {
    output: Output<'a>,
    stack: Vec<Value>,
    /// The next argument of the construct being reduced.
    next: usize,
    held: Vec<Value>,
    annotations: Vec<Annotation>,
    anonymous: HashMap<String, Term>,
    /// The ontology's IRI, if it has one.
    ontology: Option<String>,
    /// Whether the position of a bare IRI tells an object property from a data property.
    pub declares_properties: bool,
}

impl<'a> Builder<'a> {
    pub fn new(sink: &'a mut dyn TripleSink) -> Self {
        Self {
            output: Output::new(sink),
            stack: Vec::new(),
            next: 0,
            held: Vec::new(),
            annotations: Vec::new(),
            anonymous: HashMap::default(),
            ontology: None,
            declares_properties: true,
        }
    }

    pub fn sink(&mut self) -> &mut dyn TripleSink {
        self.output.sink
    }

    pub fn mark(&self) -> Mark {
        Mark(self.stack.len())
    }

    /// How many values were pushed since the mark.
    pub fn count(&self, mark: Mark) -> usize {
        self.stack.len() - mark.0
    }

    /// Starts an ontology, which later imports and annotations belong to.
    pub fn ontology(&mut self, name: Option<&str>, version: Option<&str>) {
        self.ontology = name.map(str::to_owned);
        let node = self.ontology_node();
        self.output.triple(node, rdf::TYPE, owl::ONTOLOGY);
        if let Some(version) = version {
            let version = self.output.keep(&[version]);
            self.output
                .triple(node, owl::VERSION_IRI, Term::Iri(version));
        }
    }

    fn ontology_node(&mut self) -> Term {
        self.ontology
            .as_ref()
            .map_or(Term::Blank(0), |iri| Term::Iri(self.output.keep(&[iri])))
    }

    /// Pushes an absolute IRI, given in two parts.
    pub fn iri(&mut self, namespace: &str, local: &str) {
        let iri = self.output.keep(&[namespace, local]);
        self.stack.push(Value::Iri(iri));
    }

    pub fn reserved(&mut self, term: TermId) {
        self.iri(vocab::iri(term).unwrap_or_default(), "");
    }

    /// Pushes an absolute IRI whose kind is known.
    pub fn entity(&mut self, entity: Entity, iri: &str) {
        let iri = self.output.keep(&[iri]);
        self.stack.push(Value::Entity(entity, iri));
    }

    pub fn anonymous(&mut self, label: &str) {
        let node = *self
            .anonymous
            .entry(label.to_owned())
            .or_insert_with(|| self.output.blank());
        self.stack.push(Value::Anonymous(node));
    }

    /// Pushes a cardinality.
    pub fn number(&mut self, digits: &str) -> Built {
        let unsigned = digits.strip_prefix('+').unwrap_or(digits);
        if unsigned.is_empty() || !unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(format!(
                "the cardinality `{digits}` is not a non-negative integer"
            ));
        }
        let digits = self.output.keep(&[unsigned]);
        self.stack.push(Value::Number(digits));
        Ok(())
    }

    pub fn string(&mut self, lexical: &str) {
        let lexical = self.output.keep(&[lexical]);
        self.stack.push(Value::Literal(Term::Plain(lexical)));
    }

    /// Pushes a string with a language tag, or a plain one if the tag is empty. The sink checks it.
    pub fn tagged(&mut self, lexical: &str, language: &str) {
        if language.is_empty() {
            self.string(lexical);
        } else {
            let literal = Term::Tagged(self.output.keep(&[lexical]), self.output.keep(&[language]));
            self.stack.push(Value::Literal(literal));
        }
    }

    pub fn typed(&mut self, lexical: &str, datatype: &str) {
        if vocab::iri(rdf::PLAIN_LITERAL) == Some(datatype) {
            // RDF has no such literals: their lexical form is `text@tag`.
            let parts = lexical.rsplit_once('@');
            let parts = parts.filter(|(_, tag)| tag.is_empty() || is_language_tag(tag));
            let (text, language) = parts.unwrap_or((lexical, ""));
            self.tagged(text, language);
        } else {
            let literal = Term::Typed(self.output.keep(&[lexical]), self.output.keep(&[datatype]));
            self.stack.push(Value::Literal(literal));
        }
    }

    /// While muted, expressions are checked and give no triples.
    pub fn mute(&mut self, muted: bool) {
        self.output.muted = muted;
    }

    /// Drops the values since the mark.
    pub fn discard(&mut self, mark: Mark) {
        self.stack.truncate(mark.0);
    }

    /// Exchanges the two latest values.
    pub fn swap(&mut self) {
        if let [.., below, top] = &mut self.stack[..] {
            std::mem::swap(below, top);
        }
    }

    /// Replaces the values since the mark by the construct that they are the arguments of.
    /// An axiom leaves nothing.
    pub fn reduce(&mut self, keyword: Keyword, mark: Mark) -> Built {
        if self.output.overflowed {
            return Err(format!(
                "an axiom is longer than the limit of {} MiB",
                AXIOM_BYTES >> 20
            ));
        }
        self.next = mark.0;
        let value = self.expression(keyword).and_then(|value| match value {
            None => self.axiom(keyword).map(|()| None),
            value => Ok(value),
        });
        let value = value.and_then(|value| self.finished().map(|()| value));
        let value = value.map_err(|complaint| format!("`{keyword:?}` {complaint}"))?;
        self.stack.truncate(mark.0);
        self.stack.extend(value);
        self.release();
        Ok(())
    }

    /// Like [`reduce`](Self::reduce), for a construct inside another.
    pub fn reduce_part(&mut self, keyword: Keyword, mark: Mark) -> Built {
        self.reduce(keyword, mark)?;
        match self.count(mark) {
            0 => Err(format!(
                "`{keyword:?}` is an axiom, and cannot be part of another"
            )),
            _ => Ok(()),
        }
    }

    /// Takes what stands between axioms, which can only be annotations of the ontology.
    pub fn end_statement(&mut self) -> Built {
        if self.stack.is_empty() {
            return Ok(());
        }
        self.next = 0;
        let annotations = self.leading_annotations();
        if let Some(value) = self.stack.get(self.next) {
            return Err(format!("expected an axiom, found {}", value.description()));
        }
        let ontology = self.ontology_node();
        self.annotate(ontology, annotations);
        self.stack.clear();
        self.release();
        Ok(())
    }

    fn release(&mut self) {
        if self.stack.is_empty() {
            self.output.forget_text();
            self.held.clear();
            self.annotations.clear();
        }
    }

    /// Emits held annotations of a subject, and theirs in turn.
    fn annotate(&mut self, subject: Term, annotations: Range<usize>) {
        let mut pending = Vec::new();
        let mut next = Some((subject, annotations));
        while let Some((subject, annotations)) = next {
            for index in annotations {
                let Value::Annotation(index) = self.held[index] else {
                    continue;
                };
                let Annotation {
                    property,
                    value,
                    ref nested,
                } = self.annotations[index];
                let nested = nested.clone();
                self.output.triple(subject, property, value);
                if !nested.is_empty() {
                    pending.push((
                        self.reify(owl::ANNOTATION, subject, property, value),
                        nested,
                    ));
                }
            }
            next = pending.pop();
        }
    }

    fn reify(&mut self, class: TermId, subject: Term, predicate: Term, object: Term) -> Term {
        let node = self.output.node(class);
        self.output.triple(node, owl::ANNOTATED_SOURCE, subject);
        self.output.triple(node, owl::ANNOTATED_PROPERTY, predicate);
        self.output.triple(node, owl::ANNOTATED_TARGET, object);
        node
    }
}
