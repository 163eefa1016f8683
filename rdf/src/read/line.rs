//! One line of N-Triples or N-Quads, by the whole grammar.

use super::sink::push_labelled;
use super::token::{Token, scan};
use crate::term::{XSD_STRING, push_iri, push_literal};
use crate::window::{Fault, quote};
use crate::{iri, limits, triple_term};

/// Reads lines, and holds the terms of the latest in canonical form.
#[derive(Default)]
pub(crate) struct LineReader {
    /// Subject, predicate, object and graph.
    terms: [String; 4],
    value: String,
    lexical: String,
    token_start: usize,
    token_end: usize,
}

impl LineReader {
    /// The terms of a line that has no line break: none, three or, with `quads`, four.
    pub fn read(&mut self, line: &[u8], scope: u64, quads: bool) -> Result<&[String], Fault> {
        let line = str::from_utf8(line)
            .map_err(|error| Fault::not_utf8(error.valid_up_to(), line[error.valid_up_to()]))?;
        // Joining files leaves their byte-order marks at the start of lines.
        self.token_end = line.len() - line.trim_start_matches('\u{feff}').len();
        let mut token = self.next(line)?;
        if token == Token::Word && self.value == "VERSION" {
            return match (self.next(line)?, self.next(line)?) {
                (Token::Quoted { short_double: true }, Token::End) => Ok(&[]),
                _ => Err(Fault::new(0, "VERSION takes one string in double quotes")),
            };
        }
        let mut count = 0;
        while token != Token::End || count > 0 {
            let wanted = match (count, token) {
                (3 | 4, Token::Mark(b'.')) if self.next(line)? == Token::End => break,
                (3 | 4, Token::Mark(b'.')) => "the end of the line",
                (0..3, Token::Iri) | (0 | 2, Token::Blank) => "",
                (2, Token::Quoted { short_double: true } | Token::Sign("<<(")) => "",
                (3, Token::Iri | Token::Blank) if quads => "",
                (0, _) => "an IRI or a blank node as the subject",
                (1, _) => "an IRI as the predicate",
                (2, _) => "an IRI, a blank node, a string in double quotes or `<<(` as the object",
                _ => "`.`",
            };
            if !wanted.is_empty() {
                return Err(self.expected(line, wanted));
            }
            token = self.term(line, token, count, scope)?;
            count += 1;
        }
        Ok(&self.terms[..count])
    }

    /// Reads the term that starts with `token`, and returns the token after it.
    fn term(&mut self, line: &str, token: Token, place: usize, scope: u64) -> Result<Token, Fault> {
        self.terms[place].clear();
        match token {
            Token::Iri => push_iri(&mut self.terms[place], &self.value),
            Token::Sign(_) => return self.triple_term(line, scope),
            Token::Blank => push_labelled(&mut self.terms[place], scope, &self.value),
            _ => {
                std::mem::swap(&mut self.lexical, &mut self.value);
                let suffix = self.next(line)?;
                if suffix == Token::Mark(b'^') && self.next(line)? != Token::Iri {
                    return Err(self.expected(line, "an IRI as the datatype"));
                }
                let (out, lexical) = (&mut self.terms[place], &self.lexical);
                match suffix {
                    Token::At => push_literal(out, lexical, "", Some(&self.value)),
                    Token::Mark(b'^') => push_literal(out, lexical, &self.value, None),
                    _ => {
                        push_literal(out, lexical, XSD_STRING, None);
                        return Ok(suffix);
                    }
                }
            }
        }
        self.next(line)
    }

    /// Reads the object after `<<(`, and returns the token after it.
    fn triple_term(&mut self, line: &str, scope: u64) -> Result<Token, Fault> {
        let (start, mut open, mut token) = (self.token_start, Vec::new(), Token::Sign("<<("));
        while token == Token::Sign("<<(") && open.len() <= 2 * limits::TRIPLE_NESTING {
            token = self.next(line)?;
            for (may_be_blank, what) in [
                (true, "an IRI or a blank node as the subject"),
                (false, "an IRI as the predicate"),
            ] {
                if !(token == Token::Iri || (may_be_blank && token == Token::Blank)) {
                    return Err(self.expected(line, what));
                }
                token = self.term(line, token, 2, scope)?;
                open.push(std::mem::take(&mut self.terms[2]));
            }
        }
        match token {
            Token::Iri | Token::Blank | Token::Quoted { short_double: true } => {
                token = self.term(line, token, 2, scope)?
            }
            Token::Sign("<<(") => {
                return Err(Fault::new(
                    start,
                    limits::nested_too_deeply(limits::TRIPLE_NESTING),
                ));
            }
            _ => return Err(self.expected(line, "an object")),
        }
        for pair in open.rchunks(2) {
            if token != Token::Sign(")>>") {
                return Err(self.expected(line, "`)>>`"));
            }
            self.terms[2] = triple_term::text(&pair[0], &pair[1], &self.terms[2])
                .map_err(|message| Fault::new(start, message))?;
            token = self.next(line)?;
        }
        Ok(token)
    }

    fn next(&mut self, line: &str) -> Result<Token, Fault> {
        let rest = line[self.token_end..].trim_start_matches([' ', '\t']);
        self.token_start = line.len() - rest.len();
        let rest = if rest.starts_with('#') { "" } else { rest };
        let (token, length) = scan(rest, &mut self.value).map_err(|miss| Fault {
            offset: self.token_start + miss.fault.offset,
            ..miss.fault
        })?;
        self.token_end = self.token_start + length;
        if token == Token::Iri && !iri::is_absolute(&self.value) {
            let message = format!("the IRI {} is relative", quote(&self.value));
            let help = "N-Triples needs absolute IRIs; a file named `.ttl` can have relative ones";
            return Err(Fault::new(self.token_start, message).help(help));
        }
        Ok(token)
    }

    fn expected(&self, line: &str, what: &str) -> Fault {
        let found = match &line[self.token_start..self.token_end] {
            "" => "the end of the line".to_owned(),
            token => quote(token),
        };
        Fault::new(
            self.token_start,
            format!("expected {what}, but found {found}"),
        )
    }
}
