//! Making XML keep every character, or refuse it.

use std::io::{self, Write};

/// Passes on a document in which any control character is data.
///
/// A parser would turn a raw carriage return into a line feed, so it becomes a reference. The other
/// controls, U+FFFE and U+FFFF cannot stand in XML 1.0 at all. The serializer writes each text in
/// one piece, so no character is split between calls.
pub(super) struct Guarded<W>(pub W);

impl<W: Write> Write for Guarded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut written = 0;
        for at in 0..bytes.len() {
            let code = match bytes[at..] {
                [b'\r', ..] => {
                    self.0.write_all(&bytes[written..at])?;
                    self.0.write_all(b"&#13;")?;
                    written = at + 1;
                    continue;
                }
                [control @ (..b'\t' | 0x0B | 0x0C | 0x0E..b' '), ..] => u32::from(control),
                [0xEF, 0xBF, last @ (0xBE | 0xBF), ..] => 0xFFFE + u32::from(last & 1),
                _ => continue,
            };
            let cause =
                format!("XML cannot hold the character U+{code:04X} of a result; use JSON or TSV");
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        self.0.write_all(&bytes[written..]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
