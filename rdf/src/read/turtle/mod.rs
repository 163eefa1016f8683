//! Turtle and TriG. Nesting is kept on a stack of our own, so depth cannot overflow the thread's.

mod lexer;
mod pieces;
mod reified;
mod usual;

use std::borrow::Cow;
use std::io::Read;

use foldhash::HashMap;

use self::lexer::Lexer;
use super::Sink;
use super::ahead::Ahead;
use super::sink::push_labelled;
use super::token::Token;
use crate::term::{XSD_STRING, push_literal, push_quoted};
use crate::vocab::{rdf, text_of, xsd};
use crate::window::{Window, quote};
use crate::{SyntaxError, iri, limits};

type Parsed<T = ()> = Result<T, SyntaxError>;

/// Reads a document. With `graphs` it is TriG.
pub(crate) fn read(
    source: Box<dyn Read + '_>,
    base: &str,
    graphs: bool,
    sink: &mut Sink,
) -> Parsed {
    let mut parser = Parser {
        lexer: Lexer::new(Window::new(source)),
        ahead: Ahead::new(sink.settings),
        sink,
        names: Cow::Owned(Names {
            base: base.to_owned(),
            prefixes: HashMap::default(),
        }),
        graphs,
        block: None,
        object: String::new(),
        spare: Default::default(),
    };
    loop {
        let outcome = parser.statements().and_then(|()| match parser.block {
            Some(_) => Err(parser.lexer.expected("`}`")),
            None => Ok(()),
        });
        match outcome {
            Err(error) if parser.sink.settings.lenient && !parser.lexer.broken => {
                let message = format!("skipped the rest of a statement: {}", error.message);
                parser.sink.warn(Some(error.line), message);
                if parser.lexer.token == Token::End {
                    parser.block = None;
                }
                parser.lexer.skip_statement()?;
            }
            outcome => return outcome,
        }
    }
}

/// What comes next in a [`Frame`].
#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Verb,
    VerbOrEnd,
    Object,
    /// What follows an object.
    Separator,
    FirstItem,
    NextItem,
}

/// A statement, a `[ … ]`, a `( … )` or a `{| … |}` that is open. A list's subject is its latest cell.
struct Frame {
    subject: String,
    predicate: String,
    /// The latest object, if an annotation may follow it.
    object: String,
    expect: Expect,
    is_annotation: bool,
}

impl Frame {
    fn new(subject: String, expect: Expect) -> Self {
        Self {
            subject,
            predicate: String::new(),
            object: String::new(),
            is_annotation: false,
            expect,
        }
    }
}

/// The `{ … }` that is open.
#[derive(Clone)]
struct Block {
    graph: Option<String>,
    /// Where it starts in the document.
    offset: u64,
}

/// What the directives so far have set.
#[derive(Clone)]
struct Names {
    base: String,
    prefixes: HashMap<String, String>,
}

struct Parser<'a, 'b, 'c> {
    lexer: Lexer<'a>,
    sink: &'b mut Sink<'c>,
    ahead: Ahead,
    /// Borrowed for as long as the directives of a piece change nothing.
    names: Cow<'a, Names>,
    graphs: bool,
    block: Option<Block>,
    /// The node that was read last, in canonical form.
    object: String,
    /// Room for the fast path's next subject and predicate.
    spare: [String; 2],
}

impl Parser<'_, '_, '_> {
    fn statements(&mut self) -> Parsed {
        self.lexer.advance()?;
        loop {
            if self.ahead.is_due(self.lexer.offset()) {
                self.read_ahead()?;
            }
            let outside = self.block.is_none();
            let word = |word: &str| outside && self.lexer.value.eq_ignore_ascii_case(word);
            match self.lexer.token {
                Token::End => return Ok(()),
                Token::Mark(b'{') if outside && self.graphs => self.open_block(None)?,
                Token::Mark(b'}') if !outside => {
                    self.block = None;
                    self.lexer.advance()?;
                }
                Token::At
                    if outside && matches!(&*self.lexer.value, "prefix" | "base" | "version") =>
                {
                    self.directive()?;
                    self.mark(b'.', "`.` after the directive")?;
                }
                Token::Word if word("prefix") || word("base") || word("version") => {
                    self.directive()?
                }
                Token::Word if word("graph") && self.graphs => {
                    self.lexer.advance()?;
                    if matches!(self.lexer.token, Token::Mark(b'(') | Token::Sign(_))
                        || self.subject()?.is_some()
                    {
                        return Err(self.lexer.error("a graph's name is an IRI or a blank node"));
                    }
                    self.open_block(Some(self.object.clone()))?;
                }
                _ => self.triples()?,
            }
        }
    }

    fn mark(&mut self, mark: u8, what: &str) -> Parsed {
        if self.lexer.token != Token::Mark(mark) {
            return Err(self.lexer.expected(what));
        }
        self.lexer.advance()
    }

    fn open_block(&mut self, graph: Option<String>) -> Parsed {
        self.mark(b'{', "`{`")?;
        let offset = self.lexer.offset();
        self.block = Some(Block { graph, offset });
        Ok(())
    }

    fn directive(&mut self) -> Parsed {
        if self.lexer.value.eq_ignore_ascii_case("version") {
            self.lexer.advance()?;
            if !self.lexer.is_short_string() {
                return Err(self.lexer.expected("a version in quotes, as \"1.2\""));
            }
            return self.lexer.advance();
        }
        let mut prefix = None;
        if self.lexer.value.eq_ignore_ascii_case("prefix") {
            self.lexer.advance()?;
            match self.lexer.token {
                Token::Prefixed(colon) if colon + 1 == self.lexer.value.len() => {
                    prefix = Some(self.lexer.value[..colon].to_owned());
                }
                _ => return Err(self.lexer.expected("a prefix and its colon")),
            }
        }
        self.lexer.advance()?;
        if self.lexer.token != Token::Iri {
            return Err(self.lexer.expected("an IRI in angle brackets"));
        }
        let iri = iri::resolve(&self.names.base, &self.lexer.value);
        match prefix {
            Some(prefix) => {
                self.sink.prefix(&prefix, &iri);
                if self.names.prefixes.get(&prefix) != Some(&iri) {
                    self.names.to_mut().prefixes.insert(prefix, iri);
                }
            }
            None if iri != self.names.base => self.names.to_mut().base = iri,
            None => {}
        }
        self.lexer.advance()
    }

    fn triples(&mut self) -> Parsed {
        let list = self.lexer.token == Token::Mark(b'(');
        let is_reified = self.lexer.token == Token::Sign("<<");
        let nested = self.subject()?;
        let names_graph =
            self.graphs && self.block.is_none() && !list && !is_reified && nested.is_none();
        if names_graph && self.lexer.token == Token::Mark(b'{') {
            return self.open_block(Some(self.object.clone()));
        }
        let expect = if is_reified || (nested.is_some() && !list) {
            Expect::VerbOrEnd
        } else {
            Expect::Verb
        };
        let mut stack = vec![Frame::new(self.object.clone(), expect)];
        stack.extend(nested);
        while let [outer @ .., frame] = &mut stack[..] {
            if frame.expect == Expect::Separator && !self.sink.settings.with_lines {
                self.read_usual(frame, outer.is_empty());
            }
            match (frame.expect, self.lexer.token) {
                (Expect::Separator, Token::Mark(b',')) => {
                    frame.expect = Expect::Object;
                    self.lexer.advance()?;
                }
                (Expect::Separator, Token::Mark(b';')) => {
                    frame.expect = Expect::VerbOrEnd;
                    while self.lexer.token == Token::Mark(b';') {
                        self.lexer.advance()?;
                    }
                }
                (Expect::Separator, Token::Sign("~" | "{|")) => {
                    let nested = self.annotation(frame)?;
                    stack.extend(nested);
                }
                (Expect::Separator, _)
                | (Expect::VerbOrEnd, Token::Mark(_) | Token::Sign("|}") | Token::End) => {
                    if stack.pop().is_some_and(|frame| frame.is_annotation) {
                        self.sign("|}")?;
                    } else if !stack.is_empty() {
                        self.mark(b']', "`;`, `,` or `]`")?;
                    } else if self.block.is_none() || self.lexer.token != Token::Mark(b'}') {
                        self.mark(b'.', "`.`, `;` or `,`")?;
                    }
                }
                (Expect::NextItem, Token::Mark(b')')) => {
                    self.emit(&frame.subject, text_of(rdf::REST), text_of(rdf::NIL));
                    stack.pop();
                    self.lexer.advance()?;
                }
                (Expect::NextItem, _) => {
                    let cell = self.sink.anonymous();
                    self.emit(&frame.subject, text_of(rdf::REST), &cell);
                    (frame.subject, frame.expect) = (cell, Expect::FirstItem);
                }
                (Expect::Verb | Expect::VerbOrEnd, _) => {
                    self.verb()?;
                    std::mem::swap(&mut frame.predicate, &mut self.object);
                    frame.expect = Expect::Object;
                }
                (Expect::Object | Expect::FirstItem, _) => {
                    let nested = self.object_of(frame)?;
                    stack.extend(nested);
                    if stack.len() > limits::NESTING {
                        return Err(self.lexer.error(limits::nested_too_deeply(limits::NESTING)));
                    }
                }
            }
        }
        Ok(())
    }

    fn emit(&mut self, subject: &str, predicate: &str, object: &str) {
        let graph = self.block.as_ref().and_then(|block| block.graph.as_deref());
        self.sink.quad(subject, predicate, object, graph);
    }

    fn object_of(&mut self, frame: &mut Frame) -> Parsed<Option<Frame>> {
        if self.sink.settings.with_lines {
            self.sink.line = self.lexer.line();
        }
        let nested = if self.literal()? {
            None
        } else if self.lexer.token == Token::Sign("<<(") {
            self.nested_triple(0).map(|()| None)?
        } else {
            self.resource("an object")?
        };
        if nested.is_some() || matches!(self.lexer.token, Token::Sign(_)) {
            frame.object.clone_from(&self.object);
        }
        let (predicate, next) = match frame.expect {
            Expect::FirstItem => (text_of(rdf::FIRST), Expect::NextItem),
            _ => (frame.predicate.as_str(), Expect::Separator),
        };
        let graph = self.block.as_ref().and_then(|block| block.graph.as_deref());
        self.sink
            .quad(&frame.subject, predicate, &self.object, graph);
        frame.expect = next;
        Ok(nested)
    }

    fn subject(&mut self) -> Parsed<Option<Frame>> {
        self.resource("a subject")
    }

    fn verb(&mut self) -> Parsed {
        self.object.clear();
        if self.lexer.token == Token::Word && self.lexer.value == "a" {
            self.object.push_str(text_of(rdf::TYPE));
            return self.lexer.advance();
        }
        self.push_iri("a predicate")
    }

    /// Reads a node that is not a literal, and returns the frame of the brackets that it opens.
    fn resource(&mut self, what: &str) -> Parsed<Option<Frame>> {
        self.object.clear();
        match self.lexer.token {
            Token::Blank => push_labelled(
                &mut self.object,
                self.sink.settings.scope,
                &self.lexer.value,
            ),
            Token::Mark(open @ (b'[' | b'(')) => {
                self.lexer.advance()?;
                let (close, expect) = if open == b'[' {
                    (b']', Expect::Verb)
                } else {
                    (b')', Expect::FirstItem)
                };
                let empty = self.lexer.token == Token::Mark(close);
                if empty && open == b'(' {
                    self.object.push_str(text_of(rdf::NIL));
                } else {
                    self.sink.push_anonymous(&mut self.object);
                }
                if !empty {
                    return Ok(Some(Frame::new(self.object.clone(), expect)));
                }
            }
            Token::Sign("<<") => return self.nested_triple(0).map(|()| None),
            _ => return self.push_iri(what).map(|()| None),
        }
        self.lexer.advance().map(|()| None)
    }

    fn push_iri(&mut self, what: &str) -> Parsed {
        self.object.push('<');
        match self.lexer.token {
            Token::Iri => iri::push_resolved(&mut self.object, &self.names.base, &self.lexer.value),
            Token::Prefixed(colon) => {
                let (prefix, local) = self.lexer.value.split_at(colon);
                let Some(namespace) = self.names.prefixes.get(prefix) else {
                    let help = format!("add `@prefix {prefix}: <…> .` above its first use");
                    let prefix = quote(&self.lexer.value[..=colon]);
                    let error = self
                        .lexer
                        .error(format!("the prefix {prefix} is not declared"));
                    return Err(error.with_help(help));
                };
                self.object.push_str(namespace);
                self.object.push_str(&local[1..]);
            }
            _ => return Err(self.lexer.expected(what)),
        }
        self.object.push('>');
        self.lexer.advance()
    }

    /// Reads a literal, if one starts here.
    fn literal(&mut self) -> Parsed<bool> {
        self.object.clear();
        let datatype = match self.lexer.token {
            Token::Quoted { .. } => return self.quoted_literal().map(|()| true),
            Token::Number(datatype) => datatype,
            Token::Word if matches!(&*self.lexer.value, "true" | "false") => "boolean",
            _ => return Ok(false),
        };
        push_literal(
            &mut self.object,
            &self.lexer.value,
            &[xsd::NAMESPACE, datatype].concat(),
            None,
        );
        self.lexer.advance().map(|()| true)
    }

    fn quoted_literal(&mut self) -> Parsed {
        push_quoted(&mut self.object, &self.lexer.value);
        let plain = self.object.len();
        self.lexer.advance()?;
        if self.lexer.token == Token::At {
            self.lexer.value.make_ascii_lowercase();
            self.object.extend(["@", &self.lexer.value]);
            self.lexer.advance()?;
        } else if self.lexer.token == Token::Mark(b'^') {
            self.lexer.advance()?;
            self.object.push_str("^^");
            self.push_iri("a datatype")?;
            if &self.object[plain + 3..self.object.len() - 1] == XSD_STRING {
                self.object.truncate(plain);
            }
        }
        Ok(())
    }
}
