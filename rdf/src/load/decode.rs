//! Text in any encoding that the document itself marks, as UTF-8. Nothing else is guessed.

use std::io::{self, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::decompress::{HEAD_BYTES, Peeked, Stream};
use crate::window::quote;

/// The stream as UTF-8 without a byte-order mark. Whether UTF-8 is valid is left to the readers.
pub(super) fn decode(mut stream: Peeked<'_>) -> io::Result<Peeked<'_>> {
    let wide =
        |encoding: &'static Encoding| Decoder::Named(encoding.new_decoder_without_bom_handling());
    // Every syntax starts with ASCII, so the zeros beside it show wide text that has no mark.
    let (mark, decoder) = match stream.head[..] {
        [0xEF, 0xBB, 0xBF, ..] => (3, None),
        [0xFF, 0xFE, 0, 0, ..] => (4, Some(Decoder::Utf32(u32::from_le_bytes))),
        [0, 0, 0xFE, 0xFF, ..] => (4, Some(Decoder::Utf32(u32::from_be_bytes))),
        [0xFF, 0xFE, ..] => (2, Some(wide(UTF_16LE))),
        [0xFE, 0xFF, ..] => (2, Some(wide(UTF_16BE))),
        [1..0x80, 0, 0, 0, ..] => (0, Some(Decoder::Utf32(u32::from_le_bytes))),
        [0, 0, 0, 1..0x80, ..] => (0, Some(Decoder::Utf32(u32::from_be_bytes))),
        [1..0x80, 0, ..] => (0, Some(wide(UTF_16LE))),
        [0, 1..0x80, ..] => (0, Some(wide(UTF_16BE))),
        _ => (0, declared_encoding(&stream.head)?.map(wide)),
    };
    stream.skip(mark);
    let Some(decoder) = decoder else {
        return Ok(stream);
    };
    let (raw, text) = Default::default();
    let source = stream.into_stream();
    Peeked::new(
        Box::new(Decoding {
            source,
            decoder,
            raw,
            text,
            taken: 0,
            state: State::Open,
        }),
        None,
    )
}

/// A warning, if XML declares a legacy encoding but its start looks as if it was saved as UTF-8.
pub(super) fn doubt(head: &[u8]) -> Option<String> {
    let encoding = declared_encoding(head).ok()??;
    let cut_only = |error: std::str::Utf8Error| error.error_len().is_none();
    (!head.is_ascii() && str::from_utf8(head).map_or_else(cut_only, |_| true)).then(|| {
        let name = quote(encoding.name());
        format!("read as {name}, as it declares, but it looks like UTF-8: check its declaration")
    })
}

/// The encoding that an XML declaration names, unless that can only be UTF-8.
fn declared_encoding(head: &[u8]) -> io::Result<Option<&'static Encoding>> {
    let label = head
        .trim_ascii_start()
        .strip_prefix(b"<?xml")
        .and_then(|rest| {
            let declaration = &rest[..memchr::memchr(b'>', rest)?];
            let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
            value.split(|&b| b == b'"' || b == b'\'').nth(1)
        });
    let Some(label) = label.map(<[u8]>::to_ascii_lowercase) else {
        return Ok(None);
    };
    // Wide text would not have shown its declaration, and ASCII is a part of UTF-8.
    if label.starts_with(b"utf") || label.starts_with(b"ucs") || label.ends_with(b"ascii") {
        return Ok(None);
    }
    let alias: &[u8] = match &label[..] {
        b"latin-1" | b"iso-latin-1" | b"ansi" => b"latin1",
        b"macroman" | b"mac-roman" => b"macintosh",
        other => other,
    };
    let encoding = Encoding::for_label_no_replacement(alias).ok_or_else(|| {
        let label = quote(&String::from_utf8_lossy(&label));
        io::Error::other(format!(
            "the declared encoding {label} is not known: convert the file to UTF-8"
        ))
    })?;
    Ok(Some(encoding.output_encoding()).filter(|&encoding| encoding != UTF_8))
}

enum Decoder {
    Named(encoding_rs::Decoder),
    Utf32(fn([u8; 4]) -> u32),
}

enum State {
    Open,
    Ended,
    /// Malformed in this encoding, after the text that is ready.
    Malformed(&'static str),
}

struct Decoding<'a> {
    source: Stream<'a>,
    decoder: Decoder,
    raw: Vec<u8>,
    text: String,
    /// How much of `text` has been passed on.
    taken: usize,
    state: State,
}

impl Decoding<'_> {
    fn refill(&mut self) -> io::Result<()> {
        self.raw.clear();
        self.text.clear();
        self.taken = 0;
        let last = self
            .source
            .by_ref()
            .take(HEAD_BYTES as u64)
            .read_to_end(&mut self.raw)?
            < HEAD_BYTES;
        let malformed = match &mut self.decoder {
            Decoder::Named(decoder) => {
                self.text.reserve(self.raw.len() * 3 + 16);
                let (result, _) =
                    decoder.decode_to_string_without_replacement(&self.raw, &mut self.text, last);
                (result != DecoderResult::InputEmpty).then(|| decoder.encoding().name())
            }
            Decoder::Utf32(code) => {
                let (units, partial) = self.raw.as_chunks();
                let whole = (units.iter()).all(|&unit| {
                    char::from_u32(code(unit))
                        .map(|c| self.text.push(c))
                        .is_some()
                });
                (!whole || !partial.is_empty()).then_some("UTF-32")
            }
        };
        self.state = malformed.map_or(
            if last { State::Ended } else { State::Open },
            State::Malformed,
        );
        Ok(())
    }
}

impl Read for Decoding<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.text.len() {
            match self.state {
                State::Open => self.refill()?,
                State::Ended => return Ok(0),
                State::Malformed(encoding) => {
                    return Err(io::Error::other(format!(
                        "the text is not valid {encoding}"
                    )));
                }
            }
        }
        let length = (&self.text.as_bytes()[self.taken..]).read(buffer)?;
        self.taken += length;
        Ok(length)
    }
}
