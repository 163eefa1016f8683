//! RDF/XML. Node elements and property elements alternate, on a stack of our own.

mod attributes;
mod pieces;
mod scope;
mod usual;

use std::fmt::Write;
use std::io::Read;

use self::attributes::{Attributes, ParseType};
pub(crate) use self::attributes::{ITS, is_syntax_name};
use self::scope::Scope;
use self::usual::Vocabulary;
use super::Sink;
use super::ahead::Ahead;
use crate::term::{LANG_STRING, XSD_STRING, push_literal};
use crate::triple_term::REIFIES_TEXT;
use crate::vocab::{self, rdf, text_of};
use crate::window::quote;
use crate::xml::{Event, Reader, is_space};
use crate::{SyntaxError, limits};

type Parsed<T = ()> = Result<T, SyntaxError>;

/// Reads a document.
pub(crate) fn read(source: Box<dyn Read + '_>, base: &str, sink: &mut Sink) -> Parsed {
    let ahead = Ahead::new(sink.settings);
    Parser::new(Reader::from_stream(source), Scope::new(base), sink).run(ahead)
}

/// What an open element can still hold.
#[derive(Clone, Copy, Default, PartialEq)]
enum Content {
    /// `rdf:RDF` holds node elements.
    #[default]
    Nodes,
    /// A node element, or a property element with `rdf:parseType="Resource"`.
    Properties,
    /// A property element that will hold either text or one node element.
    Undecided,
    /// A property element whose object is known.
    Nothing,
    /// A property element with `rdf:parseType="Collection"`.
    Items,
    /// A property element with `rdf:parseType="Triple"`.
    Quoted,
}

/// An open element. Frames outlive their elements, so that their buffers are used again.
#[derive(Default)]
struct Frame {
    content: Content,
    /// The subject of the property elements inside, or the latest cell of a collection.
    node: String,
    predicate: String,
    /// The IRI that `rdf:ID` gives to the statement, if it is not empty.
    statement: String,
    /// The reifier of the statement, if it is not empty.
    reifier: String,
    /// The IRI of `rdf:datatype`, if it is not empty.
    datatype: String,
    /// The number of `rdf:li` elements so far.
    members: u64,
}

struct Parser<'a, 'b, 'c> {
    xml: Reader<'a>,
    sink: &'b mut Sink<'c>,
    scope: Scope,
    /// The first `depth` are open.
    frames: Vec<Frame>,
    depth: usize,
    attributes: Attributes,
    /// The text of the innermost element, while that is [`Content::Undecided`].
    text: String,
    term: String,
    /// The root's prefixes. Without them there is no fast path.
    vocabulary: Option<Vocabulary>,
}

impl<'a, 'b, 'c> Parser<'a, 'b, 'c> {
    fn new(xml: Reader<'a>, scope: Scope, sink: &'b mut Sink<'c>) -> Self {
        Self {
            xml,
            sink,
            scope,
            frames: Vec::new(),
            depth: 0,
            attributes: Attributes::default(),
            text: String::new(),
            term: String::new(),
            vocabulary: None,
        }
    }

    fn run(&mut self, mut ahead: Ahead) -> Parsed {
        loop {
            let content = self.innermost();
            if content == Some(Content::Nodes) && ahead.is_due(self.xml.offset()) {
                self.read_ahead(&mut ahead);
            }
            match content {
                Some(Content::Properties) => self.usual_properties(),
                Some(Content::Nodes | Content::Undecided) if self.usual_node()? => continue,
                _ => {}
            }
            let event = match content {
                Some(Content::Undecided) => self.xml.advance()?,
                _ => self.xml.advance_past_space()?,
            };
            match event {
                Event::Start => self.start()?,
                Event::Text => self.characters()?,
                Event::End => self.end()?,
                Event::Eof => return Ok(()),
            }
        }
    }

    #[inline]
    fn enter(&mut self) {
        if self.depth == self.frames.len() {
            self.frames.push(Frame::default());
        }
        self.depth += 1;
    }

    /// Takes the element that was just entered for `rdf:RDF`.
    fn expect_nodes(&mut self) {
        self.frames[0].content = Content::Nodes;
        self.vocabulary = Vocabulary::of(&self.xml).filter(|_| !self.sink.settings.with_lines);
    }

    #[inline]
    fn innermost(&self) -> Option<Content> {
        self.frames[..self.depth].last().map(|frame| frame.content)
    }

    fn start(&mut self) -> Parsed {
        if self.sink.settings.with_lines {
            self.sink.line = self.xml.line();
        }
        let parent = self.innermost();
        self.enter();
        self.attributes
            .read(&mut self.xml, &mut self.scope, self.depth, self.sink)?;
        match parent {
            None => self.root(),
            Some(Content::Properties) => self.property_element(),
            Some(Content::Nothing) => Err(self
                .xml
                .error("this element is in a property that already has its value")
                .with_help("repeat the property, or give it `rdf:parseType=\"Collection\"`")),
            Some(_) => self.node_element(),
        }
    }

    fn root(&mut self) -> Parsed {
        for (prefix, namespace) in self.xml.declarations().filter(|(_, iri)| !iri.is_empty()) {
            self.sink.prefix(prefix, &self.scope.namespace(namespace));
        }
        let name = self.xml.name();
        if (name.namespace(), name.local()) == (rdf::NAMESPACE, "RDF") {
            self.expect_nodes();
            Ok(())
        } else if self
            .xml
            .declarations()
            .any(|(_, namespace)| namespace == rdf::NAMESPACE)
            || !(name.namespace().is_empty() || matches!(name.local(), "html" | "RDF" | "catalog"))
        {
            self.node_element()
        } else {
            let message = format!(
                "this XML is not RDF: its root is {}",
                quote(name.qualified())
            );
            let help = format!(
                "RDF/XML starts with `<rdf:RDF xmlns:rdf=\"{}\">`",
                rdf::NAMESPACE
            );
            Err(self.xml.error(message).with_help(help))
        }
    }

    /// Puts the element's IRI in `term`, and tells whether it is `special` in RDF's namespace.
    fn element_name(&mut self, role: &str, special: &str, barred: &str) -> Parsed<bool> {
        let name = self.xml.name();
        let built_in = name.namespace() == rdf::NAMESPACE;
        if built_in && (name.local() == barred || is_syntax_name(name.local())) {
            let message = format!("{} cannot be the name of a {role}", quote(name.qualified()));
            return Err(self.xml.error(message));
        }
        if name.namespace().is_empty() {
            let message = format!("the element {} has no namespace", quote(name.qualified()));
            let help = "give it a prefix, or add `xmlns=\"…\"` to the root element";
            return Err(self.xml.error(message).with_help(help));
        }
        self.term.clear();
        self.scope.push_name(&mut self.term, name);
        Ok(built_in && name.local() == special)
    }

    fn node_element(&mut self) -> Parsed {
        let untyped = self.element_name("node", "Description", "li")?;
        self.node(untyped)
    }

    /// Starts the node that `attributes` describe, whose class is `term` unless it is `untyped`.
    fn node(&mut self, untyped: bool) -> Parsed {
        let given = &mut self.attributes;
        if !given.resource.is_empty() || !given.datatype.is_empty() || given.parse_type.is_some() {
            let message = "a node cannot have `rdf:resource`, `rdf:datatype` or `rdf:parseType`";
            let help = "name a node with `rdf:about`; nodes and properties must alternate";
            return Err(self.xml.error(message).with_help(help));
        }
        if !given.reifier.is_empty() {
            return Err(self
                .xml
                .error("an annotation belongs on a property, and not on a node"));
        }
        let frame = &mut self.frames[self.depth - 1];
        (frame.content, frame.members) = (Content::Properties, 0);
        frame.node.clear();
        match (
            given.about.is_empty(),
            given.id.is_empty(),
            given.node_id.is_empty(),
        ) {
            (true, true, true) => self.sink.push_anonymous(&mut frame.node),
            (false, true, true) => std::mem::swap(&mut frame.node, &mut given.about),
            (true, false, true) => std::mem::swap(&mut frame.node, &mut given.id),
            (true, true, false) => std::mem::swap(&mut frame.node, &mut given.node_id),
            _ => {
                let message = "a node can have only one of `rdf:about`, `rdf:ID` and `rdf:nodeID`";
                return Err(self.xml.error(message));
            }
        }
        self.link_to_parent()?;
        let node = &self.frames[self.depth - 1].node;
        if !untyped {
            self.sink.triple(node, text_of(rdf::TYPE), &self.term);
        }
        self.attributes.emit_properties(node, self.sink);
        Ok(())
    }

    /// Makes the innermost node the value, or the next item, of the property around it.
    fn link_to_parent(&mut self) -> Parsed {
        let [.., owner, property, inner] = &mut self.frames[..self.depth] else {
            return Ok(());
        };
        if property.content == Content::Quoted {
            // What the node states is the value.
        } else if property.content == Content::Items {
            let cell = self.sink.anonymous();
            continue_list(self.sink, owner, property, &cell)
                .map_err(|message| self.xml.error(message))?;
            self.sink.triple(&cell, text_of(rdf::FIRST), &inner.node);
            property.node = cell;
        } else if self.text.bytes().all(is_space) && property.datatype.is_empty() {
            emit(self.sink, owner, property, &inner.node)
                .map_err(|message| self.xml.error(message))?;
            property.content = Content::Nothing;
        } else {
            let error = self
                .xml
                .error("this element is in a property whose value is text");
            return Err(error.with_help("escape the markup, or use `rdf:parseType=\"Literal\"`"));
        }
        Ok(())
    }

    fn property_element(&mut self) -> Parsed {
        let member = self.element_name("property", "li", "Description")?;
        let [.., owner, frame] = &mut self.frames[..self.depth] else {
            return Ok(());
        };
        let given = &mut self.attributes;
        if member {
            owner.members += 1;
            self.term.clear();
            let _ = write!(self.term, "<{}_{}>", rdf::NAMESPACE, owner.members);
        }
        std::mem::swap(&mut frame.predicate, &mut self.term);
        std::mem::swap(&mut frame.statement, &mut given.id);
        std::mem::swap(&mut frame.datatype, &mut given.datatype);
        std::mem::swap(&mut frame.reifier, &mut given.reifier);
        frame.node.clear();
        let named =
            usize::from(!given.resource.is_empty()) + usize::from(!given.node_id.is_empty());
        let described = named > 0 || given.has_properties();
        let ways = [
            described,
            given.parse_type.is_some(),
            !frame.datatype.is_empty(),
        ];
        if !given.about.is_empty() {
            let error = self.xml.error("a property cannot have `rdf:about`");
            return Err(error.with_help("give its value with `rdf:resource`"));
        } else if named > 1 || ways.iter().filter(|&&way| way).count() > 1 {
            return Err(self
                .xml
                .error("the attributes of this property give it two values"));
        }
        frame.content = match given.parse_type {
            None if described => {
                frame.node.extend([&*given.resource, &*given.node_id]);
                if named == 0 {
                    self.sink.push_anonymous(&mut frame.node);
                }
                emit(self.sink, owner, frame, &frame.node)
                    .map_err(|message| self.xml.error(message))?;
                given.emit_properties(&frame.node, self.sink);
                Content::Nothing
            }
            None => {
                self.text.clear();
                Content::Undecided
            }
            Some(ParseType::Resource) => {
                self.sink.push_anonymous(&mut frame.node);
                frame.members = 0;
                emit(self.sink, owner, frame, &frame.node)
                    .map_err(|message| self.xml.error(message))?;
                Content::Properties
            }
            Some(ParseType::Triple) => {
                self.sink.quoted.push(Vec::new());
                Content::Quoted
            }
            Some(ParseType::Collection) => Content::Items,
            Some(ParseType::Literal) => {
                let datatype = vocab::iri(rdf::XML_LITERAL).unwrap_or_default();
                push_literal(
                    &mut frame.node,
                    &self.xml.canonical_content()?,
                    datatype,
                    None,
                );
                emit(self.sink, owner, frame, &frame.node)
                    .map_err(|message| self.xml.error(message))?;
                self.leave();
                return Ok(());
            }
        };
        Ok(())
    }

    fn characters(&mut self) -> Parsed {
        let text = self.xml.text();
        if self.innermost() == Some(Content::Undecided) {
            self.text.push_str(text);
            if self.text.len() > limits::TERM_BYTES {
                return Err(self.xml.error(limits::term_too_long()));
            }
        } else if !text.bytes().all(is_space) {
            let message = format!(
                "the text {} is not the value of a property",
                quote(text.trim())
            );
            return Err(self.xml.error(message));
        }
        Ok(())
    }

    fn end(&mut self) -> Parsed {
        if let [.., owner, frame] = &self.frames[..self.depth] {
            if frame.content == Content::Items {
                continue_list(self.sink, owner, frame, text_of(rdf::NIL))
                    .map_err(|message| self.xml.error(message))?;
            } else if frame.content == Content::Quoted {
                let term = match self.sink.quoted.pop().as_deref() {
                    Some([[subject, predicate, object]]) => {
                        self.sink.triple_term(subject, predicate, object)
                    }
                    _ => Err("`rdf:parseType=\"Triple\"` needs exactly one triple".to_owned()),
                };
                let term = term.map_err(|message| self.xml.error(message))?;
                emit(self.sink, owner, frame, &term).map_err(|message| self.xml.error(message))?;
            } else if frame.content == Content::Undecided {
                let (datatype, language) = match frame.datatype.len() {
                    0 => (XSD_STRING, self.scope.language()),
                    length => (&frame.datatype[1..length - 1], None),
                };
                // A datatype cancels the language, but this one is nothing without it.
                let tagged = self.scope.language().filter(|_| datatype == LANG_STRING);
                let language = language.or(tagged);
                self.term.clear();
                push_literal(&mut self.term, &self.text, datatype, language);
                emit(self.sink, owner, frame, &self.term)
                    .map_err(|message| self.xml.error(message))?;
            }
        }
        self.leave();
        Ok(())
    }

    fn leave(&mut self) {
        self.scope.leave(self.depth);
        self.depth -= 1;
    }
}

/// States a property's value, and reifies the statement if the property has an `rdf:ID` or an
/// annotation. It fails if the triple term would be past a limit.
fn emit(sink: &mut Sink, owner: &Frame, property: &Frame, object: &str) -> Result<(), String> {
    sink.triple(&owner.node, &property.predicate, object);
    if !property.statement.is_empty() {
        sink.triple(
            &property.statement,
            text_of(rdf::TYPE),
            text_of(rdf::STATEMENT),
        );
        sink.triple(&property.statement, text_of(rdf::SUBJECT), &owner.node);
        sink.triple(
            &property.statement,
            text_of(rdf::PREDICATE),
            &property.predicate,
        );
        sink.triple(&property.statement, text_of(rdf::OBJECT), object);
    }
    if !property.reifier.is_empty() {
        let term = sink.triple_term(&owner.node, &property.predicate, object)?;
        sink.triple(&property.reifier, REIFIES_TEXT, &term);
    }
    Ok(())
}

/// Makes `rest` the remainder of a collection.
fn continue_list(
    sink: &mut Sink,
    owner: &Frame,
    property: &Frame,
    rest: &str,
) -> Result<(), String> {
    if property.node.is_empty() {
        return emit(sink, owner, property, rest);
    }
    sink.triple(&property.node, text_of(rdf::REST), rest);
    Ok(())
}
