//! A sliding view of a stream of text, which knows the line and column of what it shows.

use std::borrow::Cow;
use std::io::Read;

use crate::tape::Tape;
use crate::{SyntaxError, limits};

const STEP_BYTES: usize = 64 << 10;

/// A fault at a byte offset in some text, before its line and column are known.
#[derive(Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub message: String,
    pub help: Option<String>,
}

impl Fault {
    #[cold]
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self {
            offset,
            message: message.into(),
            help: None,
        }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn not_utf8(offset: usize, byte: u8) -> Self {
        Self::new(offset, format!("the byte 0x{byte:02X} is not valid UTF-8")).help(
            "the file may be in a legacy encoding: convert it, as with \
             `iconv -f WINDOWS-1252 -t UTF-8`, or name the encoding in its XML declaration",
        )
    }

    /// The error, for a fault in text that starts at `start`.
    pub fn place(self, start: Position, text: &[u8]) -> SyntaxError {
        let Position { line, column, .. } = start.after(&text[..self.offset.min(text.len())]);
        SyntaxError {
            line,
            column,
            message: self.message,
            help: self.help,
        }
    }
}

/// A line and a column. A line ends with LF, CR or CR LF.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub line: u64,
    pub column: u64,
    after_return: bool,
}

impl Position {
    pub const START: Self = Self::of_line(1);

    pub const fn of_line(line: u64) -> Self {
        Self {
            line,
            column: 1,
            after_return: false,
        }
    }

    /// The position at the end of text that starts here, and that would end at `end` if it started a
    /// document.
    pub fn then(self, end: Self) -> Self {
        Self {
            line: self.line + end.line - 1,
            column: end.column + if end.line == 1 { self.column - 1 } else { 0 },
            after_return: end.after_return,
        }
    }

    /// The position at the end of text that starts here.
    pub fn after(mut self, text: &[u8]) -> Self {
        let mut last_line = text;
        if let Some(last_break) = memchr::memrchr2(b'\n', b'\r', text) {
            let feeds = memchr::memchr_iter(b'\n', text).count();
            let returns =
                memchr::memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
            let counted = usize::from(self.after_return && text[0] == b'\n');
            self.line += (feeds + returns.count() - counted) as u64;
            self.column = 1;
            last_line = &text[last_break + 1..];
        }
        self.column += last_line.iter().filter(|&&b| b & 0xC0 != 0x80).count() as u64;
        self.after_return = text.last().map_or(self.after_return, |&b| b == b'\r');
        self
    }
}

/// The part of a UTF-8 stream that a reader is working on.
pub(crate) struct Window<'a> {
    source: Tape<'a>,
    text: Cow<'a, str>,
    /// Bytes that were read but are not yet known to be whole characters.
    raw: Vec<u8>,
    ended: bool,
    discarded: u64,
    start: Position,
    /// The offset that was last asked about, and its position.
    cursor: (usize, Position),
}

impl<'a> Window<'a> {
    pub fn new(source: Box<dyn Read + 'a>) -> Self {
        Self {
            source: Tape::new(source),
            text: Cow::Borrowed(""),
            raw: Vec::new(),
            ended: false,
            discarded: 0,
            start: Position::START,
            cursor: (0, Position::START),
        }
    }

    /// A window that shows the whole of a text.
    pub fn of(text: &'a str) -> Self {
        Self {
            text: Cow::Borrowed(text),
            ended: true,
            ..Self::new(Box::new(std::io::empty()))
        }
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether nothing follows the text.
    #[inline]
    pub fn ended(&self) -> bool {
        self.ended
    }

    /// The number of bytes before the text.
    #[inline]
    pub fn discarded(&self) -> u64 {
        self.discarded
    }

    /// Lets `read` take the stream from the offset `from` on, and tells it the position there. It
    /// returns how many bytes it kept, and the position after them. The window is then empty.
    pub fn lend(
        &mut self,
        from: usize,
        read: impl FnOnce(&mut Tape<'a>, Position) -> (u64, Position),
    ) {
        let position = self.position(from);
        self.source.put_back(std::mem::take(&mut self.raw));
        self.source.put_back(self.text.as_bytes()[from..].to_vec());
        let (length, position) = read(&mut self.source, position);
        self.text.to_mut().clear();
        self.discarded += from as u64 + length;
        (self.start, self.cursor, self.ended) = (position, (0, position), false);
    }

    /// Discards the text before `keep`, which becomes offset zero, and reads on.
    #[cold]
    pub fn slide(&mut self, keep: usize) -> Result<(), SyntaxError> {
        self.start = self.position(keep);
        self.cursor = (0, self.start);
        self.discarded += keep as u64;
        self.text.to_mut().drain(..keep);
        if self.text.len() > limits::TERM_BYTES {
            let fault = Fault::new(0, limits::term_too_long());
            return Err(
                self.error(fault.help("look here for a quote or bracket that is not closed"))
            );
        }
        // Doubling keeps the cost of rescanning one long token linear.
        let room = limits::TERM_BYTES + STEP_BYTES - self.text.len();
        let wanted = self.text.len().clamp(STEP_BYTES, room);
        self.raw.reserve(wanted);
        let outcome = self
            .source
            .by_ref()
            .take(wanted as u64)
            .read_to_end(&mut self.raw);
        let exhausted = outcome.as_ref().is_ok_and(|&read| read < wanted);
        let (valid, broken) = match simdutf8::compat::from_utf8(&self.raw) {
            Ok(text) => (text, false),
            Err(error) => (
                str::from_utf8(&self.raw[..error.valid_up_to()]).unwrap_or_default(),
                exhausted || error.error_len().is_some(),
            ),
        };
        self.text.to_mut().push_str(valid);
        self.raw.drain(..valid.len());
        if broken {
            return Err(self.error(Fault::not_utf8(self.text.len(), self.raw[0])));
        }
        outcome.map_err(|error| self.error(Fault::new(self.text.len(), error.to_string())))?;
        self.ended = exhausted;
        Ok(())
    }

    /// The position of an offset. Asking in ascending order costs one pass in all.
    pub fn position(&mut self, offset: usize) -> Position {
        let (from, position) = if offset < self.cursor.0 {
            (0, self.start)
        } else {
            self.cursor
        };
        self.cursor = (offset, position.after(&self.text.as_bytes()[from..offset]));
        self.cursor.1
    }

    /// Places a fault whose offset is into the text.
    #[cold]
    pub fn error(&mut self, fault: Fault) -> SyntaxError {
        let Position { line, column, .. } = self.position(fault.offset.min(self.text.len()));
        SyntaxError {
            line,
            column,
            message: fault.message,
            help: fault.help,
        }
    }
}

/// Text for a message: in backticks, on one line, and cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count == 80 => {
                quoted.push('…');
                break;
            }
            '`' | '\u{feff}' | '\u{a0}' | '\u{200b}' => quoted.extend(c.escape_unicode()),
            _ if c.is_control() => quoted.extend(c.escape_debug()),
            _ => quoted.push(c),
        }
    }
    quoted + "`"
}
