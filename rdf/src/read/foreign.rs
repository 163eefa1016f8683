//! Takes triples from readers that build `oxrdf` terms.

use std::borrow::Cow;

use foldhash::HashMap;
use oxrdf::{NamedNodeRef, TermRef};

use super::{Sink, language};
use crate::term::{XSD_STRING, push_iri, push_literal};
use crate::window::quote;
use crate::{SyntaxError, TripleSink, iri, limits};

/// Makes terms canonical, and numbers blank nodes by first use, since their labels may be random.
pub(crate) struct TermSink<'a, 'b> {
    sink: &'a mut Sink<'b>,
    base: &'a str,
    blank_nodes: HashMap<String, String>,
    buffers: [String; 4],
    /// The first triple that could not be taken. Its line is zero if the reader gives none.
    refusal: Option<SyntaxError>,
}

impl<'a, 'b> TermSink<'a, 'b> {
    pub fn new(sink: &'a mut Sink<'b>, base: &'a str) -> Self {
        let (blank_nodes, buffers) = Default::default();
        Self {
            sink,
            base,
            blank_nodes,
            buffers,
            refusal: None,
        }
    }

    pub fn finish(self) -> Result<(), SyntaxError> {
        self.refusal.map_or(Ok(()), Err)
    }

    pub fn quad(&mut self, triple: [TermRef<'_>; 3], graph: Option<TermRef<'_>>) {
        let mut buffers = std::mem::take(&mut self.buffers);
        for (out, term) in buffers.iter_mut().zip(triple.into_iter().chain(graph)) {
            out.clear();
            self.push_term(out, term);
        }
        let [subject, predicate, object, name] = &buffers;
        if triple[0].is_literal() {
            self.refuse(format!(
                "the literal {} cannot be a subject",
                quote(subject)
            ));
        } else if buffers.iter().any(|term| term.len() > limits::TERM_BYTES) {
            self.refuse(limits::term_too_long());
        } else {
            self.sink
                .quad(subject, predicate, object, graph.map(|_| name.as_str()));
        }
        self.buffers = buffers;
    }

    fn refuse(&mut self, message: String) {
        self.refusal
            .get_or_insert(SyntaxError::new(self.sink.line, 1, message));
    }

    fn push_term(&mut self, out: &mut String, term: TermRef<'_>) {
        match term {
            TermRef::NamedNode(node) => push_iri(out, &self.repair(node.as_str())),
            TermRef::BlankNode(node) => match self.blank_nodes.get(node.as_str()) {
                Some(known) => out.push_str(known),
                None => {
                    self.sink.push_anonymous(out);
                    self.blank_nodes
                        .insert(node.as_str().to_owned(), out.clone());
                }
            },
            TermRef::Literal(literal) => {
                let language = literal.language().and_then(|tag| self.language(tag));
                let datatype = match literal.language() {
                    Some(_) => XSD_STRING.into(),
                    None => self.repair(literal.datatype().as_str()),
                };
                push_literal(out, literal.value(), &datatype, language.as_deref());
            }
        }
    }

    fn language<'t>(&mut self, written: &'t str) -> Option<Cow<'t, str>> {
        let repaired = language::repair(written, self.sink.settings.strict);
        let (tag, warning) = repaired.map_err(|message| self.refuse(message)).ok()?;
        warning
            .into_iter()
            .for_each(|message| self.warning(message));
        Some(tag).filter(|tag| !tag.is_empty())
    }

    fn repair<'t>(&mut self, written: &'t str) -> Cow<'t, str> {
        let escaped = iri::escape(written);
        if let Cow::Owned(read) = &escaped {
            self.warning(format!(
                "read the IRI {} as {}",
                quote(written),
                quote(read)
            ));
        }
        if iri::is_absolute(&escaped) {
            escaped
        } else {
            iri::resolve(self.base, &escaped).into()
        }
    }
}

impl TripleSink for TermSink<'_, '_> {
    fn triple(&mut self, subject: TermRef<'_>, predicate: NamedNodeRef<'_>, object: TermRef<'_>) {
        self.quad([subject, predicate.into(), object], None);
    }

    fn prefix(&mut self, prefix: &str, namespace: &str) {
        self.sink
            .prefix(prefix, &iri::resolve(self.base, &iri::escape(namespace)));
    }

    fn line(&mut self, line: u64) {
        self.sink.line = line;
    }

    fn warning(&mut self, message: String) {
        self.sink
            .warn(Some(self.sink.line).filter(|&line| line > 0), message);
    }
}
