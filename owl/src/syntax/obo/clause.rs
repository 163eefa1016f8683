//! The lines of an OBO file: `tag: value {qualifier="…"} ! comment`.

use std::borrow::Cow;

use memchr::memchr2;

use crate::syntax::builder::Built;
use crate::syntax::scanner::excerpt;

/// A line that is neither blank nor a comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub offset: usize,
    pub text: &'a str,
}

/// Every such line, trimmed. A backslash at the end of one joins it to the next.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let (bytes, mut next) = (text.as_bytes(), 0);
    let all = std::iter::from_fn(move || {
        let (offset, mut end) = (next, next);
        loop {
            end += memchr2(b'\n', b'\r', bytes.get(end..)?).unwrap_or(bytes.len() - end);
            let backslashes = bytes[offset..end]
                .iter()
                .rev()
                .take_while(|byte| **byte == b'\\')
                .count();
            next = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
            if backslashes % 2 == 0 || next >= bytes.len() {
                return Some(Line {
                    offset,
                    text: text[offset..end].trim(),
                });
            }
            end = next;
        }
    });
    all.filter(|line| !line.text.is_empty() && !line.text.starts_with('!'))
}

impl<'a> Line<'a> {
    /// The kind of stanza that the line starts, if it starts one.
    pub fn stanza(self) -> Option<&'a str> {
        Some(self.text.strip_prefix('[')?.split_once(']')?.0.trim())
    }

    pub fn clause(self) -> Built<Clause<'a>> {
        let parts = self
            .text
            .split_once(':')
            .filter(|(tag, _)| !tag.trim_end().contains(' '));
        let (tag, rest) = parts
            .ok_or_else(|| format!("expected `tag: value`, found `{}`", excerpt(self.text)))?;
        let (tag, rest) = (tag.trim_end(), rest.trim_start());
        if tag == "owl-axioms" || memchr2(b'!', b'{', rest.as_bytes()).is_none() {
            return Ok(Clause {
                tag,
                value: Value(rest),
                qualifiers: Vec::new(),
            });
        }
        // In free text a quote is only a character, until the qualifiers start.
        let mut quotes_count = !matches!(tag, "name" | "comment" | "remark");
        let (mut end, mut brace, mut quoted) = (rest.len(), None, false);
        let mut bytes = rest.bytes().enumerate();
        while let Some((index, byte)) = bytes.next() {
            match byte {
                b'\\' => drop(bytes.next()),
                b'"' if quotes_count => quoted = !quoted,
                b'{' if !quoted => (brace, quotes_count) = (Some(index), true),
                b'!' if !quoted && (quotes_count || rest[..index].ends_with([' ', '\t'])) => {
                    end = index;
                    break;
                }
                _ => {}
            }
        }
        let rest = rest[..end].trim_end();
        let split = brace.and_then(|brace| {
            Some((
                &rest[..brace],
                qualifiers(rest[brace + 1..].strip_suffix('}')?)?,
            ))
        });
        let (value, qualifiers) = split.unwrap_or((rest, Vec::new()));
        Ok(Clause {
            tag,
            value: Value(value.trim_end()),
            qualifiers,
        })
    }
}

pub type Qualifier<'a> = (&'a str, Cow<'a, str>);

fn qualifiers(text: &str) -> Option<Vec<Qualifier<'_>>> {
    let (mut rest, mut found) = (Value(text.trim()), Vec::new());
    while !rest.0.is_empty() {
        let (key, after) = rest
            .0
            .split_once('=')
            .filter(|(key, _)| !key.trim().contains(' '))?;
        rest = Value(after.trim_start());
        let value = if rest.at_string() {
            rest.string().ok()?
        } else {
            rest.until(b",")
        };
        found.push((key.trim(), value));
        rest.eat(',');
    }
    (!found.is_empty()).then_some(found)
}

/// A tag and its value.
pub struct Clause<'a> {
    pub tag: &'a str,
    pub value: Value<'a>,
    pub qualifiers: Vec<Qualifier<'a>>,
}

impl Clause<'_> {
    pub fn qualifier(&self, key: &str) -> Option<&str> {
        self.qualifiers
            .iter()
            .find(|(name, _)| *name == key)
            .map(|(_, value)| &**value)
    }
}

/// What is left of a value, with no white space before it.
#[derive(Clone, Copy)]
pub struct Value<'a>(&'a str);

/// A reference to another database.
pub struct Xref<'a> {
    pub id: Cow<'a, str>,
    pub description: Option<Cow<'a, str>>,
    pub qualifiers: Vec<Qualifier<'a>>,
}

impl<'a> Value<'a> {
    /// All of it.
    pub fn text(self) -> Cow<'a, str> {
        unescape(self.0)
    }

    pub fn is_true(self) -> bool {
        self.0 == "true"
    }

    pub fn at_string(self) -> bool {
        self.0.starts_with('"')
    }

    fn eat(&mut self, mark: char) -> bool {
        self.0
            .strip_prefix(mark)
            .map(|rest| self.0 = rest.trim_start())
            .is_some()
    }

    /// The length up to the first of these bytes that is not escaped.
    fn length_until(self, stops: &[u8]) -> usize {
        let mut bytes = self.0.bytes().enumerate();
        while let Some((index, byte)) = bytes.next() {
            if byte == b'\\' {
                bytes.next();
            } else if stops.contains(&byte) {
                return index;
            }
        }
        self.0.len()
    }

    fn until(&mut self, stops: &[u8]) -> Cow<'a, str> {
        let (taken, rest) = self.0.split_at(self.length_until(stops));
        self.0 = rest.trim_start();
        unescape(taken.trim_end())
    }

    pub fn optional_word(&mut self) -> Option<Cow<'a, str>> {
        (!self.0.is_empty() && !self.0.starts_with('[')).then(|| self.until(b" \t"))
    }

    pub fn word(&mut self) -> Built<Cow<'a, str>> {
        self.optional_word()
            .ok_or_else(|| "an identifier is missing".to_owned())
    }

    pub fn string(&mut self) -> Built<Cow<'a, str>> {
        let inside = self
            .0
            .strip_prefix('"')
            .ok_or_else(|| format!("expected a quoted string, found `{}`", excerpt(self.0)))?;
        let (taken, rest) = inside.split_at(Value(inside).length_until(b"\""));
        self.0 = rest
            .strip_prefix('"')
            .ok_or("a string has no closing `\"`")?
            .trim_start();
        Ok(unescape(taken))
    }

    pub fn xref(&mut self, stops: &[u8]) -> Built<Xref<'a>> {
        let mut after = *self;
        let mut id = after.until(stops);
        // A brace is part of an identifier, unless it opens qualifiers after a space.
        let before = &self.0[..self.0.len() - after.0.len()];
        match before
            .find(" {")
            .filter(|at| Value(&self.0[at + 1..]).qualifiers().is_some())
        {
            Some(at) => (id, self.0) = (unescape(before[..at].trim_end()), &self.0[at + 1..]),
            None => *self = after,
        }
        Ok(Xref {
            id,
            description: self.at_string().then(|| self.string()).transpose()?,
            qualifiers: self.qualifiers().unwrap_or_default(),
        })
    }

    /// The qualifiers in braces, if they are next.
    fn qualifiers(&mut self) -> Option<Vec<Qualifier<'a>>> {
        let (inside, rest) = self.0.strip_prefix('{')?.split_once('}')?;
        qualifiers(inside).inspect(|_| self.0 = rest.trim_start())
    }

    /// The list in square brackets, if one is next.
    pub fn xrefs(&mut self) -> Built<Vec<Xref<'a>>> {
        let mut xrefs = Vec::new();
        let mut more = self.eat('[');
        while more {
            xrefs.extend(Some(self.xref(b"\",]")?).filter(|xref| !xref.id.is_empty()));
            self.until(b",]");
            more = self.eat(',');
        }
        Ok(xrefs)
    }
}

fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let (mut plain, mut characters) = (String::with_capacity(text.len()), text.chars().peekable());
    while let Some(character) = characters.next() {
        plain.extend(match (character == '\\').then(|| characters.next()) {
            None => Some(character),
            Some(Some('n')) => Some('\n'),
            Some(Some('t')) => Some('\t'),
            Some(Some('W')) => Some(' '),
            Some(Some('\r' | '\n')) => characters.next_if_eq(&'\n').and(None),
            Some(other) => other,
        });
    }
    Cow::Owned(plain)
}
