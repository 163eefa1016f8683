//! The tokens that functional and Manchester syntax share, and places in a text.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr2_iter};
use minerva_rdf::SyntaxError;

/// The bytes that end a word. Each of them, unless it is white space, is a token or starts one.
pub struct Delimiters([bool; 256]);

impl Delimiters {
    pub const fn new(punctuation: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut index = 0;
        while index < 256 {
            table[index] = index <= b' ' as usize;
            index += 1;
        }
        index = 0;
        while index < punctuation.len() {
            table[punctuation[index] as usize] = true;
            index += 1;
        }
        Self(table)
    }
}

/// Counts lines as reading moves forward.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lines {
    offset: usize,
    breaks: u64,
}

impl Lines {
    /// The line of an offset that is no earlier than the last one asked about.
    pub fn at(&mut self, text: &str, offset: usize) -> u64 {
        let (bytes, start) = (text.as_bytes(), self.offset);
        let ends = memchr2_iter(b'\n', b'\r', &bytes[start..offset]);
        self.breaks += ends
            .filter(|at| !bytes[start + at..].starts_with(b"\r\n"))
            .count() as u64;
        self.offset = offset;
        self.breaks + 1
    }
}

/// An error at a byte offset.
pub fn error_at(text: &str, offset: usize, message: impl Into<String>) -> SyntaxError {
    let before = &text[..offset];
    let column = before
        .rsplit(['\n', '\r'])
        .next()
        .unwrap_or(before)
        .chars()
        .count()
        + 1;
    SyntaxError::new(Lines::default().at(text, offset), column as u64, message)
}

/// The start of a text, short enough for a message.
pub fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(60)]
}

/// A place in a text. It only ever rests next to ASCII, so on a character boundary.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub text: &'a str,
    pub offset: usize,
    delimiters: &'static Delimiters,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, delimiters: &'static Delimiters) -> Self {
        Self {
            text,
            offset: 0,
            delimiters,
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn error(&self, offset: usize, message: impl Into<String>) -> SyntaxError {
        error_at(self.text, offset, message)
    }

    /// An error about the next token.
    pub fn expected(&mut self, what: &str) -> SyntaxError {
        let found = match self.peek() {
            None => "the end of the text".to_owned(),
            Some(_) => {
                format!(
                    "`{}`",
                    excerpt(self.rest().split_whitespace().next().unwrap_or_default())
                )
            }
        };
        self.error(self.offset, format!("expected {what}, found {found}"))
    }

    /// The length of a space outside ASCII at an offset. Text copied from a page has no-break ones.
    #[inline]
    fn wide_space(&self, offset: usize) -> Option<usize> {
        self.text
            .as_bytes()
            .get(offset)
            .filter(|byte| **byte >= 0xC2)?;
        let character = self.text.get(offset..)?.chars().next()?;
        character.is_whitespace().then(|| character.len_utf8())
    }

    /// Passes over white space and comments, and gives the next byte.
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.offset)? {
                b' ' | b'\t' | b'\n' | b'\r' => self.offset += 1,
                b'#' => {
                    let rest = &bytes[self.offset..];
                    self.offset += memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
                }
                byte => match self.wide_space(self.offset) {
                    Some(length) => self.offset += length,
                    None => return Some(byte),
                },
            }
        }
    }

    /// Takes this punctuation, if it is next.
    pub fn eat(&mut self, token: &str) -> bool {
        self.peek();
        let found = self.rest().starts_with(token);
        self.offset += if found { token.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<(), SyntaxError> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    /// Takes the next word, which is empty before punctuation.
    pub fn word(&mut self) -> &'a str {
        self.peek();
        let (rest, mut length) = (self.rest(), 0);
        while let Some(&byte) = rest
            .as_bytes()
            .get(length)
            .filter(|byte| !self.delimiters.0[usize::from(**byte)])
            && self.wide_space(self.offset + length).is_none()
        {
            let escapes = byte == b'\\'
                && rest
                    .as_bytes()
                    .get(length + 1)
                    .is_some_and(u8::is_ascii_punctuation);
            length += 1 + usize::from(escapes);
        }
        self.offset += length;
        &rest[..length]
    }

    pub fn peek_word(&self) -> &'a str {
        self.clone().word()
    }

    /// Takes this word, if it is next.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.peek_word() == word;
        if found {
            self.word();
        }
        found
    }

    /// Takes `<…>`, and gives what is between the brackets.
    pub fn bracketed(&mut self) -> Result<&'a str, SyntaxError> {
        if self.peek() != Some(b'<') {
            return Err(self.expected("an IRI in angle brackets"));
        }
        let rest = &self.rest()[1..];
        match memchr::memchr3(b'>', b'<', b'\n', rest.as_bytes()) {
            Some(length) if rest.as_bytes()[length] == b'>' => {
                self.offset += length + 2;
                Ok(&rest[..length])
            }
            _ => Err(self.error(self.offset, "an IRI has no closing `>`")),
        }
    }

    /// Takes the string that the next byte opens. Only `\"` and `\\` are escapes.
    pub fn quoted(&mut self) -> Result<Cow<'a, str>, SyntaxError> {
        let rest = &self.rest()[1..];
        let mut length = 0;
        loop {
            let tail = rest.as_bytes().get(length..).unwrap_or_default();
            length += memchr2(b'"', b'\\', tail)
                .ok_or_else(|| self.error(self.offset, "a string has no closing `\"`"))?;
            if rest.as_bytes()[length] == b'"' {
                break;
            }
            length += 2;
        }
        self.offset += length + 2;
        Ok(unescape(&rest[..length]))
    }

    /// Takes `@tag`, if it is next.
    pub fn language(&mut self) -> Option<&'a str> {
        self.eat("@").then(|| self.word())
    }
}

fn unescape(text: &str) -> Cow<'_, str> {
    if memchr(b'\\', text.as_bytes()).is_none() {
        return Cow::Borrowed(text);
    }
    let (mut plain, mut characters) = (String::with_capacity(text.len()), text.chars().peekable());
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '\\' && matches!(next, '"' | '\\'));
        plain.push(escaped.unwrap_or(character));
    }
    Cow::Owned(plain)
}
