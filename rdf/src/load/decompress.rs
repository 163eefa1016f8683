//! Compressed streams, told by their first bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::limits::{UNPACKED_BYTES, UNPACKED_RATIO};

pub(super) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// How much of a document is looked at to tell its encoding and its syntax.
pub(super) const HEAD_BYTES: usize = 64 << 10;

/// A stream whose first bytes have been read ahead.
pub(super) struct Peeked<'a> {
    pub head: Vec<u8>,
    pub rest: Stream<'a>,
    /// The offset of `head` in the file, while the bytes are the file's own.
    pub offset: Option<u64>,
}

impl<'a> Peeked<'a> {
    pub fn new(mut rest: Stream<'a>, offset: Option<u64>) -> io::Result<Self> {
        let mut head = Vec::with_capacity(HEAD_BYTES);
        rest.by_ref()
            .take(HEAD_BYTES as u64)
            .read_to_end(&mut head)?;
        Ok(Self { head, rest, offset })
    }

    pub fn skip(&mut self, bytes: usize) {
        self.head.drain(..bytes);
        self.offset = self.offset.map(|offset| offset + bytes as u64);
    }

    pub fn into_stream(self) -> Stream<'a> {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }
}

/// Undoes gzip, zstd or bzip2, and refuses other archives by name.
pub(super) fn decompress(stream: Peeked<'_>) -> io::Result<Peeked<'_>> {
    let packed = Arc::new(AtomicU64::new(0));
    let buffered = |stream| {
        let counted: Stream = Box::new(Counted(Peeked::into_stream(stream), Arc::clone(&packed)));
        BufReader::with_capacity(HEAD_BYTES, counted)
    };
    let (format, inner): (_, Stream) = match stream.head[..] {
        [0x1F, 0x8B, ..] => (
            "gzip",
            Box::new(Members::new(
                buffered(stream),
                GzDecoder::new,
                GzDecoder::into_inner,
            )),
        ),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => (
            "bzip2",
            Box::new(Members::new(
                buffered(stream),
                BzDecoder::new,
                BzDecoder::into_inner,
            )),
        ),
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => (
            "zstd",
            Box::new(Zstd {
                source: buffered(stream),
                frame: FrameDecoder::new(),
            }),
        ),
        _ => return refuse_archives(stream),
    };
    refuse_archives(Peeked::new(
        Box::new(Unpacked {
            format,
            inner,
            packed,
            unpacked: 0,
        }),
        None,
    )?)
}

fn refuse_archives(stream: Peeked<'_>) -> io::Result<Peeked<'_>> {
    let format = match stream.head[..] {
        [b'P', b'K', 3, 4, ..] => "a zip archive",
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => "compressed with xz",
        [b'7', b'z', 0xBC, 0xAF, ..] => "a 7z archive",
        [0x1F, 0x8B, ..] => "compressed twice",
        _ if stream.head.get(257..263) == Some(b"ustar\0") => "a tar archive",
        _ if stream.head.get(257..265) == Some(b"ustar  \0") => "a tar archive",
        _ => return Ok(stream),
    };
    let message = format!("the file is {format}: unpack it first (gzip, zstd and bzip2 are read)");
    Err(io::Error::new(io::ErrorKind::Unsupported, message))
}

/// Counts the bytes that are read.
struct Counted<'a>(Stream<'a>, Arc<AtomicU64>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.0.read(buffer)).inspect(|length| _ = self.1.fetch_add(*length as u64, Relaxed))
    }
}

/// Says which decompression an error comes from, and bounds how far it expands.
struct Unpacked<'a> {
    format: &'static str,
    inner: Stream<'a>,
    packed: Arc<AtomicU64>,
    unpacked: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer).map_err(|error| {
            let message = format!("the {} data is damaged or cut short: {error}", self.format);
            io::Error::new(error.kind(), message)
        })?;
        self.unpacked += length as u64;
        if self.unpacked > UNPACKED_BYTES + UNPACKED_RATIO * self.packed.load(Relaxed) {
            let message = format!(
                "the {} data expands past the limit of {} MiB plus {UNPACKED_RATIO} times its size: if you trust it, unpack it first",
                self.format,
                UNPACKED_BYTES >> 20
            );
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(length)
    }
}

/// Reads every member of a gzip or bzip2 stream. Zeros may follow the last, as tapes and some
/// downloads pad a file to whole blocks.
struct Members<S, D> {
    member: Option<D>,
    open: fn(S) -> D,
    close: fn(D) -> S,
}

impl<S, D> Members<S, D> {
    fn new(source: S, open: fn(S) -> D, close: fn(D) -> S) -> Self {
        let member = Some(open(source));
        Self {
            member,
            open,
            close,
        }
    }
}

impl<S: BufRead, D: Read> Read for Members<S, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let Some(mut source) = self.member.take().map(self.close) else {
                break;
            };
            if source.fill_buf()?.first().is_some_and(|byte| *byte != 0) {
                self.member = Some((self.open)(source));
            } else if let Some(byte) = source.bytes().find(|byte| !matches!(byte, Ok(0))) {
                byte?;
                return Err(io::Error::other("there is more after the padding"));
            }
        }
        Ok(0)
    }
}

/// Reads every frame of a zstd stream, and checks each one's checksum.
struct Zstd<'a> {
    source: BufReader<Stream<'a>>,
    frame: FrameDecoder,
}

impl Read for Zstd<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame
                    .decode_blocks(&mut self.source, one_block)
                    .map_err(io::Error::other)?;
                continue;
            }
            let stated = self.frame.get_checksum_from_data();
            if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                return Err(io::Error::other("a checksum does not match"));
            }
            if self.source.fill_buf()?.is_empty() {
                return Ok(0);
            }
            match self.frame.reset(&mut self.source) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    let mut content = self.source.by_ref().take(length.into());
                    if io::copy(&mut content, &mut io::sink())? < length.into() {
                        return Err(io::Error::other("it ends inside a skippable frame"));
                    }
                }
                outcome => outcome.map_err(io::Error::other)?,
            }
        }
        self.frame.read(buffer)
    }
}
