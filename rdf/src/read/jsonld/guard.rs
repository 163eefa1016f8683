//! Refuses the JSON that is past the limits of the JSON-LD parser.

use std::io::{self, BufRead, BufReader, Read};

use crate::limits;
use crate::window::Position;

/// The parser scans an unfinished string again after each read, so reads must not be small.
const BUFFER_BYTES: usize = 256 << 10;

#[derive(Clone, Copy)]
enum State {
    Outside,
    InString,
    AfterBackslash,
}

/// Passes JSON on, while it watches its nesting and the size of its strings and contexts.
pub(super) struct Guard<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    /// How far it has read, which is the nearest known place for an error that has none.
    pub position: Position,
    state: State,
    depth: usize,
    /// The latest string, as it is written.
    string: Vec<u8>,
    /// The depth of the `@context` key whose value is open, and the terms in that value so far.
    context: Option<(usize, usize)>,
}

impl<'a> Guard<'a> {
    pub fn new(source: Box<dyn Read + 'a>) -> Self {
        Self {
            source: BufReader::with_capacity(BUFFER_BYTES, source),
            position: Position::START,
            state: State::Outside,
            depth: 0,
            string: Vec::new(),
            context: None,
        }
    }

    fn see(&mut self, byte: u8) -> Result<(), String> {
        match (self.state, byte) {
            (State::Outside, b'[' | b'{') if self.depth == limits::JSON_NESTING => {
                return Err(limits::nested_too_deeply(limits::JSON_NESTING));
            }
            (State::Outside, b'[' | b'{') => self.depth += 1,
            (State::Outside, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
            (State::Outside, b':') => return self.see_key(),
            (State::Outside, b'"') => {
                self.state = State::InString;
                self.string.clear();
            }
            (State::Outside, _) => {}
            (State::InString, b'"') => self.state = State::Outside,
            (state, _) => {
                let escapes = matches!(state, State::InString) && byte == b'\\';
                self.state = if escapes {
                    State::AfterBackslash
                } else {
                    State::InString
                };
                self.string.push(byte);
                if self.string.len() > limits::JSON_STRING_BYTES {
                    let limit = limits::JSON_STRING_BYTES >> 20;
                    return Err(format!("a string is longer than the limit of {limit} MiB"));
                }
            }
        }
        Ok(())
    }

    /// Each term of a context can be defined by way of the next, at one level of recursion each.
    fn see_key(&mut self) -> Result<(), String> {
        // A key that starts with escapes could spell anything.
        let escape = self.string.iter().position(|&byte| byte == b'\\');
        let opens = escape.map_or(self.string == b"@context", |at| {
            b"@context".starts_with(&self.string[..at])
        });
        let keyword = matches!(
            &self.string[..],
            b"@id" | b"@type" | b"@container" | b"@language"
        );
        self.context = match self.context {
            Some((depth, terms)) if self.depth > depth => {
                Some((depth, terms + usize::from(!keyword)))
            }
            _ => opens.then_some((self.depth, 0)),
        };
        match self.context {
            Some((_, terms)) if terms > limits::JSON_CONTEXT_TERMS => Err(format!(
                "a context has more terms than the limit of {}",
                limits::JSON_CONTEXT_TERMS
            )),
            _ => Ok(()),
        }
    }
}

impl Read for Guard<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Ending each read with a line keeps the position close to what the parser is looking at.
        let ready = self.source.fill_buf()?;
        let line = memchr::memchr(b'\n', ready)
            .map_or(ready.len(), |at| at + 1)
            .min(buffer.len());
        let length = self.source.read(&mut buffer[..line])?;
        for (at, &byte) in buffer[..length].iter().enumerate() {
            if let Err(message) = self.see(byte) {
                self.position = self.position.after(&buffer[..at]);
                return Err(io::Error::other(message));
            }
        }
        self.position = self.position.after(&buffer[..length]);
        Ok(length)
    }
}
