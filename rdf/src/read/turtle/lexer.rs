//! The tokens of a stream of Turtle or TriG, one at a time.

use crate::SyntaxError;
use crate::read::token::{Token, scan};
use crate::window::{Fault, Window, quote};

/// A token that ends this near to the end of the window might go on past it.
const MARGIN_BYTES: usize = 256;

/// Holds the current token.
pub(super) struct Lexer<'a> {
    window: Window<'a>,
    pub token: Token,
    pub value: String,
    start: usize,
    end: usize,
    /// Whether the stream itself has failed, so that there is no reading on.
    pub broken: bool,
}

impl<'a> Lexer<'a> {
    /// A lexer before its first token.
    pub fn new(window: Window<'a>) -> Self {
        Self {
            window,
            token: Token::End,
            value: String::new(),
            start: 0,
            end: 0,
            broken: false,
        }
    }

    pub fn advance(&mut self) -> Result<(), SyntaxError> {
        self.start = self.end;
        loop {
            self.skip_space()?;
            let rest = &self.window.text()[self.start..];
            let settled = |length: usize| self.window.ended() || length + MARGIN_BYTES < rest.len();
            match scan(rest, &mut self.value) {
                Ok((token, length)) if settled(length) => {
                    (self.token, self.end) = (token, self.start + length);
                    return Ok(());
                }
                Err(miss)
                    if settled(if miss.cut_short {
                        rest.len()
                    } else {
                        miss.fault.offset
                    }) =>
                {
                    let offset = self.start + miss.fault.offset;
                    return Err(self.window.error(Fault {
                        offset,
                        ..miss.fault
                    }));
                }
                _ => self.slide()?,
            }
        }
    }

    /// Where the current token starts in the document.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.window.discarded() + self.start as u64
    }

    /// The text after the current token, as far as it has been read.
    #[inline]
    pub fn rest(&self) -> &str {
        &self.window.text()[self.end..]
    }

    /// Moves to the mark that ends this much of the [`rest`](Self::rest).
    #[inline]
    pub fn skip_to_mark(&mut self, length: usize) {
        self.end += length;
        self.start = self.end - 1;
        self.token = Token::Mark(self.window.text().as_bytes()[self.start]);
    }

    /// Lets `read` empty the window from the current token on, and moves to the token after that.
    pub fn lend(&mut self, read: impl FnOnce(&mut Window<'a>, usize)) -> Result<(), SyntaxError> {
        read(&mut self.window, self.start);
        self.end = 0;
        self.advance()
    }

    fn slide(&mut self) -> Result<(), SyntaxError> {
        self.end = 0;
        self.window
            .slide(std::mem::take(&mut self.start))
            .inspect_err(|_| self.broken = true)
    }

    #[inline]
    fn skip_space(&mut self) -> Result<(), SyntaxError> {
        loop {
            match self.window.text().as_bytes()[self.start..] {
                [b' ' | b'\t' | b'\n' | b'\r', ..] => self.start += 1,
                [b'#', ..] => drop(self.skip_line()?),
                // Joining files leaves their byte-order marks between statements.
                [0xEF, 0xBB, 0xBF, ..] => self.start += 3,
                [] if !self.window.ended() => self.slide()?,
                _ => return Ok(()),
            }
        }
    }

    /// Moves past the end of the line, and returns its last byte that is not white space.
    fn skip_line(&mut self) -> Result<Option<u8>, SyntaxError> {
        let mut last = None;
        loop {
            let rest = &self.window.text().as_bytes()[self.start..];
            let length = memchr::memchr2(b'\n', b'\r', rest).map(|at| at + 1);
            let line = &rest[..length.unwrap_or(rest.len())];
            last = line.trim_ascii_end().last().copied().or(last);
            self.start += line.len();
            if length.is_some() || self.window.ended() {
                return Ok(last);
            }
            self.slide()?;
        }
    }

    /// After an error, moves past the next line that ends with a full stop.
    pub fn skip_statement(&mut self) -> Result<(), SyntaxError> {
        while self.skip_line()? != Some(b'.') && !self.exhausted() {}
        self.end = self.start;
        Ok(())
    }

    fn exhausted(&self) -> bool {
        self.window.ended() && self.start == self.window.text().len()
    }

    /// Whether the current token is a string in single marks.
    pub fn is_short_string(&self) -> bool {
        let written = &self.window.text()[self.start..self.end];
        matches!(self.token, Token::Quoted { .. })
            && !written.starts_with("\"\"\"")
            && !written.starts_with("'''")
    }

    /// The line of the current token.
    pub fn line(&mut self) -> u64 {
        self.window.position(self.start).line
    }

    /// An error at the current token.
    pub fn error(&mut self, message: impl Into<String>) -> SyntaxError {
        self.window.error(Fault::new(self.start, message))
    }

    /// The error of finding the current token in place of something else.
    #[cold]
    pub fn expected(&mut self, what: &str) -> SyntaxError {
        let found = match self.token {
            Token::End => "the end of the file".to_owned(),
            _ => quote(&self.window.text()[self.start..self.end]),
        };
        self.error(format!("expected {what}, but found {found}"))
    }
}
