//! The tokens of the rule syntax. Names and literals are written as in Turtle.

use minerva_rdf::{Dictionary, Prefixes, SyntaxError, TermId, vocab};
use oxrdf::{Literal, NamedNode, Term};

pub(super) type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, PartialEq)]
pub(super) enum Argument {
    Variable(String),
    Name(String),
    Literal(Literal),
}

pub(super) struct Scanner<'a> {
    text: &'a str,
    pub at: usize,
    pub prefixes: Prefixes,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, prefixes: Prefixes) -> Self {
        Self {
            text,
            at: 0,
            prefixes,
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
    fn word(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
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

    pub fn prefix_declaration(&mut self) -> Parsed<bool> {
        if !["@prefix", "PREFIX", "prefix"]
            .iter()
            .any(|keyword| self.eat(keyword))
        {
            return Ok(false);
        }
        self.rest();
        let prefix = self.word(|next| next.is_alphanumeric() || "_-.".contains(next));
        self.expect(":")?;
        let namespace = self.name()?;
        self.eat(".");
        self.prefixes.insert(prefix, namespace);
        Ok(true)
    }

    /// An IRI, in brackets or with a prefix.
    pub fn name(&mut self) -> Parsed<String> {
        self.rest();
        let start = self.at;
        let iri = if self.eat("<") {
            self.enclosed('<', '>')?.to_owned()
        } else {
            let word = self.word(|next| next.is_alphanumeric() || "_-.:%\\".contains(next));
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
        if self.eat("?") {
            let name = self.word(|next| next.is_alphanumeric() || next == '_');
            return if name.is_empty() {
                self.expected("a variable's name")
            } else {
                Ok(Argument::Variable(name.to_owned()))
            };
        }
        if self.eat("\"") {
            self.enclosed('"', '"')?;
            let quoted = &self.text[start..self.at];
            let text = quoted
                .parse::<Literal>()
                .map_err(|error| self.error(start, error.to_string()))?
                .destruct()
                .0;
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
