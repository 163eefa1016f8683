//! A stream to which bytes can be given back.

use std::io::{self, Cursor, Read};

/// Gives the bytes that were put back, then any failure that was, then the rest of its source.
pub(crate) struct Tape<'a> {
    /// The last one is read first.
    returned: Vec<Cursor<Vec<u8>>>,
    failure: Option<io::Error>,
    source: Box<dyn Read + 'a>,
}

impl<'a> Tape<'a> {
    pub fn new(source: Box<dyn Read + 'a>) -> Self {
        Self {
            returned: Vec::new(),
            failure: None,
            source,
        }
    }

    /// Makes these the next bytes.
    pub fn put_back(&mut self, bytes: Vec<u8>) {
        self.returned.push(Cursor::new(bytes));
    }

    /// Appends `wanted` bytes, or gives `false`. A failure is kept for the next reader.
    pub fn append_to(&mut self, bytes: &mut Vec<u8>, wanted: usize) -> bool {
        let mut filled = bytes.len();
        bytes.resize(filled + wanted, 0);
        while filled < bytes.len() {
            match self.read(&mut bytes[filled..]) {
                Ok(read @ 1..) => filled += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => {
                    self.failure = outcome.err();
                    bytes.truncate(filled);
                    return false;
                }
            }
        }
        true
    }
}

impl Read for Tape<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(bytes) = self.returned.last_mut() {
            match bytes.read(buffer)? {
                0 if !buffer.is_empty() => drop(self.returned.pop()),
                read => return Ok(read),
            }
        }
        match self.failure.take() {
            Some(error) => Err(error),
            None => self.source.read(buffer),
        }
    }
}
