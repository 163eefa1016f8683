//! What RDF 1.2 adds to Turtle: triple terms, reified triples and annotations.

use super::{Expect, Frame, Parsed, Parser};
use crate::limits;
use crate::read::token::Token;
use crate::triple_term::REIFIES_TEXT;

impl Parser<'_, '_, '_> {
    pub(super) fn sign(&mut self, sign: &'static str) -> Parsed {
        if self.lexer.token != Token::Sign(sign) {
            return Err(self.lexer.expected(&format!("`{sign}`")));
        }
        self.lexer.advance()
    }

    /// At `<<(` or `<<`, reads a triple term or a reified triple, and puts the term or the reifier
    /// in `object`.
    pub(super) fn nested_triple(&mut self, depth: usize) -> Parsed {
        if depth >= limits::TRIPLE_NESTING {
            return Err(self
                .lexer
                .error(limits::nested_too_deeply(limits::TRIPLE_NESTING)));
        }
        let is_reified = self.lexer.token == Token::Sign("<<");
        self.lexer.advance()?;
        match self.lexer.token {
            Token::Sign("<<") if is_reified => self.nested_triple(depth + 1)?,
            _ => self.plain_node("a subject")?,
        }
        let subject = self.object.clone();
        self.verb()?;
        let predicate = self.object.clone();
        let token = self.lexer.token;
        match token {
            Token::Sign("<<") if is_reified => self.nested_triple(depth + 1)?,
            Token::Sign("<<(") => self.nested_triple(depth + 1)?,
            _ if self.literal()? => {}
            _ => self.plain_node("an object")?,
        }
        let term = self.sink.triple_term(&subject, &predicate, &self.object);
        let term = term.map_err(|message| self.lexer.error(message))?;
        if !is_reified {
            self.object = term;
            return self.sign(")>>");
        }
        self.object = self.reify(&term)?;
        self.sign(">>")
    }

    /// Reads an IRI, or a blank node without properties.
    fn plain_node(&mut self, what: &str) -> Parsed {
        if matches!(self.lexer.token, Token::Mark(b'(') | Token::Sign(_)) {
            return Err(self.lexer.expected(what));
        }
        match self.resource(what)? {
            Some(_) => Err(self.lexer.expected("`]`")),
            None => Ok(()),
        }
    }

    /// Reads `~` and a reifier if they are there, and states that it, or a new one, reifies the term.
    fn reify(&mut self, term: &str) -> Parsed<String> {
        let mut reifier = None;
        if self.lexer.token == Token::Sign("~") {
            self.lexer.advance()?;
            if let Token::Iri | Token::Prefixed(_) | Token::Blank | Token::Mark(b'[') =
                self.lexer.token
            {
                self.plain_node("a reifier")?;
                reifier = Some(self.object.clone());
            }
        }
        let reifier = reifier.unwrap_or_else(|| self.sink.anonymous());
        self.emit(&reifier, REIFIES_TEXT, term);
        Ok(reifier)
    }

    /// At `~` or `{|` after the frame's latest triple, reads a reifier, or opens an annotation and
    /// returns its frame.
    pub(super) fn annotation(&mut self, frame: &mut Frame) -> Parsed<Option<Frame>> {
        let term = (self.sink).triple_term(&frame.subject, &frame.predicate, &frame.object);
        let term = term.map_err(|message| self.lexer.error(message))?;
        let reifier = self.reify(&term)?;
        if self.lexer.token != Token::Sign("{|") {
            return Ok(None);
        }
        self.lexer.advance()?;
        Ok(Some(Frame {
            is_annotation: true,
            ..Frame::new(reifier, Expect::Verb)
        }))
    }
}
