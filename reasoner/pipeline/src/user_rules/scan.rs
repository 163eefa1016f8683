//! The tokens of the rule syntax. Names and literals are written as in Turtle.

use std::rc::Rc;

use minerva_rdf::{Dictionary, Prefixes, SyntaxError, TermId, iri, vocab};
use oxrdf::{Literal, NamedNode, Term};

pub(super) type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, PartialEq)]
pub(super) enum Argument {
    Variable(String),
    Name(String),
    Literal(Literal),
}

pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    pub prefixes: Rc<Prefixes>,
    pub base: Option<String>,
}

/// The quotes that open a string at the start of a text, and the string's length, if it is closed.
fn string_at(text: &str) -> Option<(&'static str, Option<usize>)> {
    let mut quotes = ["\"\"\"", "'''", "\"", "'"].into_iter();
    let quote = quotes.find(|quote| text.starts_with(quote))?;
    let mut escaped = false;
    let end = text.char_indices().skip(quote.len()).find(|&(at, next)| {
        let closes = !escaped && text[at..].starts_with(quote);
        escaped = !escaped && next == '\\';
        closes
    });
    Some((quote, end.map(|(at, _)| at + quote.len())))
}

/// A text in pieces, each with its offset: a string, an `<IRI>`, a comment, an escape, or else one
/// character.
fn pieces(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (at, &text[at..]);
        let first = rest.chars().next()?;
        let length = match first {
            '"' | '\'' => string_at(rest).and_then(|(_, length)| length),
            '#' => Some(rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '\\' => rest[1..].chars().next().map(|next| 1 + next.len_utf8()),
            '<' => (rest[1..].find(|next: char| next <= ' ' || "<>\"{}|^`".contains(next)))
                .filter(|end| rest[1 + end..].starts_with('>'))
                .map(|end| end + 2),
            _ => None,
        };
        at += length.unwrap_or(first.len_utf8());
        Some((start, &text[start..at]))
    })
}

/// A text with spaces in place of its comments, so that offsets stay as they are.
pub(super) fn without_comments(text: &str) -> String {
    let blank = |(_, piece): (usize, &str)| match piece.starts_with('#') {
        true => " ".repeat(piece.len()),
        false => piece.to_owned(),
    };
    pieces(text).map(blank).collect()
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, prefixes: Prefixes) -> Self {
        Self {
            text,
            at: 0,
            prefixes: Rc::new(prefixes),
            base: None,
        }
    }

    pub fn position(&self, at: usize) -> (u64, u64) {
        let before = &self.text[..at];
        (
            before.matches('\n').count() as u64 + 1,
            before
                .rsplit('\n')
                .next()
                .map_or(0, |line| line.chars().count()) as u64
                + 1,
        )
    }

    pub fn error(&self, at: usize, message: impl Into<String>) -> SyntaxError {
        let (line, column) = self.position(at);
        SyntaxError::new(line, column, message)
    }

    /// The text from the next token on.
    pub fn rest(&mut self) -> &'a str {
        loop {
            let rest = self.text[self.at..].trim_start();
            self.at = self.text.len() - rest.len();
            if !rest.starts_with('#') {
                return rest;
            }
            self.at += rest.find(['\n', '\r']).unwrap_or(rest.len());
        }
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let continues = |rest: &str| {
            token.ends_with(char::is_alphabetic)
                && rest.starts_with(|next: char| next.is_alphanumeric() || "_-:".contains(next))
        };
        let found = self
            .rest()
            .strip_prefix(token)
            .is_some_and(|rest| !continues(rest));
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// As [`eat`](Self::eat), for a word in any case.
    pub fn keyword(&mut self, word: &str) -> bool {
        let start = self.rest().get(..word.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(word) && self.eat(start))
    }

    pub fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let found: String = self
            .rest()
            .chars()
            .take_while(|next| !next.is_whitespace())
            .take(30)
            .collect();
        let found = if found.is_empty() {
            "the end of the file".to_owned()
        } else {
            format!("`{found}`")
        };
        Err(self.error(self.at, format!("expected {what}, not {found}")))
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) {
            Ok(())
        } else {
            self.expected(&format!("`{token}`"))
        }
    }

    /// The characters that pass a test, without a full stop that ends them.
    pub fn word(&mut self, mut is_part: impl FnMut(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let word =
            rest[..rest.find(|next| !is_part(next)).unwrap_or(rest.len())].trim_end_matches('.');
        self.at += word.len();
        word
    }

    /// The text up to a closing character that no quotes or inner brackets hide.
    pub fn enclosed(&mut self, open: char, close: char) -> Parsed<&'a str> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let (mut depth, mut quoted, mut escaped) = (0, false, false);
        for (at, next) in rest.char_indices() {
            match next {
                _ if std::mem::take(&mut escaped) => {}
                '\\' => escaped = true,
                _ if next == close && depth == 0 && !quoted => {
                    self.at += at + 1;
                    return Ok(&rest[..at]);
                }
                '"' => quoted = !quoted,
                _ if !quoted && next == open => depth += 1,
                _ if !quoted && next == close => depth -= 1,
                _ => {}
            }
        }
        Err(self.error(start - 1, format!("this `{open}` is never closed")))
    }

    /// What stands between the next pair of parentheses, without its comments, and where it starts.
    pub fn parenthesised(&mut self) -> Parsed<(usize, String)> {
        self.expect("(")?;
        let (start, rest, mut depth) = (self.at, &self.text[self.at..], 1);
        for (at, piece) in pieces(rest) {
            depth += i32::from(piece == "(") - i32::from(piece == ")");
            if depth == 0 {
                self.at += at + 1;
                return Ok((start, without_comments(&rest[..at])));
            }
        }
        Err(self.error(start - 1, "this `(` is never closed"))
    }

    /// Reads the declaration of a prefix or of the base, if one comes next.
    pub fn declaration(&mut self) -> Parsed<bool> {
        if self.eat("@base") || self.keyword("BASE") {
            self.base = Some(self.name()?);
            self.eat(".");
            return Ok(true);
        }
        if !(self.eat("@prefix") || self.keyword("PREFIX")) {
            return Ok(false);
        }
        self.rest();
        let prefix = self.word(|next| next.is_alphanumeric() || "_-.".contains(next));
        self.expect(":")?;
        let namespace = self.name()?;
        self.eat(".");
        Rc::make_mut(&mut self.prefixes).insert(prefix, namespace);
        Ok(true)
    }

    /// An IRI, in brackets or with a prefix.
    pub fn name(&mut self) -> Parsed<String> {
        self.rest();
        let start = self.at;
        let iri = if self.eat("<") {
            let reference = self.enclosed('<', '>')?;
            (self.base.as_ref()).map_or_else(
                || reference.to_owned(),
                |base| iri::resolve(base, reference),
            )
        } else if self.rest().starts_with("_:") {
            return Err(self.error(start, "a blank node is not supported in a rule"));
        } else {
            let mut escaped = false;
            let word = self.word(|next| {
                std::mem::replace(&mut escaped, next == '\\')
                    || next.is_alphanumeric()
                    || "_-.:%\\".contains(next)
            });
            let Some((prefix, _)) = word.split_once(':') else {
                self.at = start;
                return self.expected("a prefixed name or an `<IRI>`");
            };
            self.prefixes.expand(word).ok_or_else(|| SyntaxError {
                help: Some(format!("add `@prefix {prefix}: <…> .` above its first use")),
                ..self.error(start, format!("the prefix `{prefix}:` is not declared"))
            })?
        };
        NamedNode::new(iri)
            .map(NamedNode::into_string)
            .map_err(|error| self.error(start, format!("this is not an absolute IRI: {error}")))
    }

    /// The name of a variable.
    pub fn variable(&mut self) -> Parsed<String> {
        if !self.eat("?") {
            return self.expected("a variable");
        }
        match self.word(|next| next.is_alphanumeric() || next == '_') {
            "" => self.expected("a variable's name"),
            name => Ok(name.to_owned()),
        }
    }

    /// The text of the string that comes next, if one does.
    fn string(&mut self) -> Parsed<Option<String>> {
        let (rest, start) = (self.rest(), self.at);
        let Some((quote, length)) = string_at(rest) else {
            return Ok(None);
        };
        let unclosed = || self.error(start, format!("this `{quote}` is never closed"));
        let length = length.ok_or_else(unclosed)?;
        // N-Triples has the same escapes, and only one kind of quotes.
        let (mut quoted, mut escaped) = (String::from('"'), false);
        for next in rest[quote.len()..length - quote.len()].chars() {
            match next {
                '"' | '\n' | '\r' if !escaped => quoted.extend(next.escape_default()),
                _ => quoted.push(next),
            }
            escaped = !escaped && next == '\\';
        }
        self.at += length;
        match (quoted + "\"").parse::<Literal>() {
            Ok(literal) => Ok(Some(literal.destruct().0)),
            Err(error) => Err(self.error(start, error.to_string())),
        }
    }

    pub fn argument(&mut self) -> Parsed<Argument> {
        let typed = |text: &str, datatype| {
            Argument::Literal(Literal::new_typed_literal(
                text,
                NamedNode::new_unchecked(vocab::iri(datatype).unwrap_or_default()),
            ))
        };
        if let Some(word) = ["true", "false"].into_iter().find(|word| self.eat(word)) {
            return Ok(typed(word, vocab::xsd::BOOLEAN));
        }
        let start = self.at;
        if self.rest().starts_with('?') {
            return self.variable().map(Argument::Variable);
        }
        if let Some(text) = self.string()? {
            return Ok(Argument::Literal(if self.eat("^^") {
                Literal::new_typed_literal(text, NamedNode::new_unchecked(self.name()?))
            } else if self.eat("@") {
                let language = self.word(|next| next.is_ascii_alphanumeric() || next == '-');
                Literal::new_language_tagged_literal(text, language)
                    .map_err(|error| self.error(start, error.to_string()))?
            } else {
                Literal::new_simple_literal(text)
            }));
        }
        if self
            .rest()
            .starts_with(|next: char| next.is_ascii_digit() || "+-".contains(next))
        {
            let number = self.word(|next| next.is_ascii_digit() || "+-.eE".contains(next));
            return number
                .parse()
                .map(Argument::Literal)
                .map_err(|_| self.error(start, format!("`{number}` is not a number")));
        }
        self.name().map(Argument::Name)
    }
}

/// The terms of a triple as a person types it: with `a`, with blank nodes as they are printed, and
/// with no prefix where only one IRI of the dictionary ends so.
pub(crate) fn parse_terms(
    text: &str,
    prefixes: &Prefixes,
    dictionary: &Dictionary,
) -> Parsed<Vec<Term>> {
    let mut scanner = Scanner::new(text, prefixes.clone());
    let mut terms = Vec::new();
    while !scanner.rest().is_empty() && !scanner.eat(".") {
        let start = scanner.at;
        let word = scanner.word(|next| !next.is_whitespace());
        let is_bare = word.starts_with(char::is_alphabetic)
            && !word.contains(':')
            && !["true", "false"].contains(&word);
        terms.push(if word == "a" {
            dictionary.term(vocab::rdf::TYPE)
        } else if word.starts_with("_:") {
            dictionary.term(dictionary.find_text(word).ok_or_else(|| {
                scanner.error(start, format!("the input has no blank node {word}"))
            })?)
        } else if is_bare {
            let ends_so = |term: &TermId| {
                dictionary
                    .iri(*term)
                    .and_then(|iri| iri.strip_suffix(word))
                    .is_some_and(|rest| rest.ends_with(['#', '/', ':']))
            };
            match (0..dictionary.len() as u32)
                .map(TermId)
                .filter(|term| !vocab::is_reserved(*term))
                .filter(ends_so)
                .take(2)
                .collect::<Vec<_>>()[..]
            {
                [only] => dictionary.term(only),
                [a, b] => {
                    return Err(scanner.error(
                        start,
                        format!(
                            "`{word}` could be {} or {}",
                            dictionary.text(a),
                            dictionary.text(b)
                        ),
                    ));
                }
                _ => {
                    return Err(
                        scanner.error(start, format!("no IRI of the input ends in `{word}`"))
                    );
                }
            }
        } else if word.contains("://") && word.starts_with(char::is_alphabetic) {
            NamedNode::new(word)
                .map_err(|error| scanner.error(start, error.to_string()))?
                .into()
        } else {
            scanner.at = start;
            match scanner.argument()? {
                Argument::Name(iri) => NamedNode::new_unchecked(iri).into(),
                Argument::Literal(literal) => literal.into(),
                Argument::Variable(_) => {
                    return Err(scanner.error(start, "a question has no variables"));
                }
            }
        });
    }
    Ok(terms)
}
