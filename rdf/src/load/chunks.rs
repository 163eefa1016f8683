//! Cutting text into chunks of whole lines. A line ends with LF, CR or CR LF.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::decompress::Stream;
use crate::limits;

/// What is read past a chunk at first, to find the end of its last line.
const SLACK_BYTES: usize = 1 << 10;

const PAGE_BYTES: usize = 4 << 10;

/// The offset after the first line break at or after `from`, if the text is enough to tell.
fn after_break(text: &[u8], from: usize) -> Option<usize> {
    let at = from + memchr::memchr2(b'\n', b'\r', text.get(from..)?)?;
    match text[at..] {
        [b'\r'] => None,
        [b'\r', b'\n', ..] => Some(at + 2),
        _ => Some(at + 1),
    }
}

/// Reads the lines of a file that start within `range`, where the text itself starts at `origin`.
///
/// The buffer is kept from one call to the next, so it is zeroed only when it grows.
pub(super) fn read_range<'a>(
    file: &mut File,
    origin: u64,
    range: Range<u64>,
    buffer: &'a mut Vec<u8>,
) -> io::Result<&'a [u8]> {
    // The byte before the range tells whether a line starts with the range.
    let before = u64::from(range.start > origin);
    let length = (range.end - range.start + before) as usize;
    let position = file.seek(SeekFrom::Start(range.start - before))?;
    if buffer.len() < PAGE_BYTES + length + SLACK_BYTES {
        buffer.resize(PAGE_BYTES + length + SLACK_BYTES, 0);
    }
    // A byte gets the place in its page that it has in the file's. On AMD's Zen cores the kernel's
    // copy is three times as slow if it lands just after that.
    let first = (position as usize).wrapping_sub(buffer.as_ptr().addr()) % PAGE_BYTES;
    let last = first + length;
    let mut wanted = last + SLACK_BYTES;
    let mut filled = fill(file, buffer, first, wanted)?;
    let start = if before == 0 {
        Some(first)
    } else {
        after_break(&buffer[..filled], first)
    };
    let Some(start) = start.filter(|&start| start < last) else {
        return Ok(&[]);
    };
    loop {
        match after_break(&buffer[..filled], last - 1) {
            Some(end) => return Ok(&buffer[start..end]),
            None if filled < wanted => return Ok(&buffer[start..filled]),
            None if filled - last > limits::TERM_BYTES => return Ok(&buffer[start..filled]),
            None => {
                wanted += wanted - last;
                filled = fill(file, buffer, filled, wanted)?;
            }
        }
    }
}

/// Reads until `wanted` bytes of the buffer are filled or the file ends, and returns how many are.
fn fill(
    file: &mut File,
    buffer: &mut Vec<u8>,
    mut filled: usize,
    wanted: usize,
) -> io::Result<usize> {
    if buffer.len() < wanted {
        buffer.resize(wanted, 0);
    }
    while filled < wanted {
        match file.read(&mut buffer[filled..wanted]) {
            Ok(0) => break,
            Ok(read) => filled += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// The chunks of a stream that can only be read from start to end.
pub(super) struct StreamChunks<'a> {
    /// Absent once it has ended or failed.
    source: Option<Stream<'a>>,
    /// The start of a line that the previous chunk left.
    carried: Vec<u8>,
    chunk_bytes: usize,
}

impl<'a> StreamChunks<'a> {
    pub fn new(source: Stream<'a>, chunk_bytes: usize) -> Self {
        Self {
            source: Some(source),
            carried: Vec::new(),
            chunk_bytes,
        }
    }
}

impl Iterator for StreamChunks<'_> {
    type Item = io::Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut source = self.source.take()?;
        let mut chunk = std::mem::take(&mut self.carried);
        while chunk.len() <= limits::TERM_BYTES {
            let wanted = self.chunk_bytes.max(chunk.len());
            chunk.reserve(wanted);
            match source.by_ref().take(wanted as u64).read_to_end(&mut chunk) {
                Ok(read) if read < wanted => return Some(Ok(chunk)),
                Ok(_) => {}
                Err(error) => return Some(Err(error)),
            }
            // A final CR may yet be followed by LF.
            let settled = chunk.strip_suffix(b"\r").unwrap_or(&chunk);
            if let Some(last) = memchr::memrchr2(b'\n', b'\r', settled) {
                self.carried = chunk.split_off(last + 1);
                self.source = Some(source);
                return Some(Ok(chunk));
            }
        }
        Some(Err(io::Error::other(limits::term_too_long())))
    }
}
