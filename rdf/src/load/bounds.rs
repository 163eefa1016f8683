//! Ending the reading of a document that is too large, or no longer wanted.

use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::decompress::{Peeked, Stream};
use super::options::Stop;
use crate::read::Batch;

fn stopped() -> io::Error {
    io::Error::other("reading was stopped")
}

struct Bounded<'a> {
    inner: Stream<'a>,
    stop: Option<&'a Stop>,
    read: usize,
    limit: usize,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.stop.is_some_and(|stop| stop()) {
            return Err(stopped());
        }
        let length = self.inner.read(buffer)?;
        self.read = self.read.saturating_add(length);
        if self.read > self.limit {
            let limit = self.limit;
            let message = format!(
                "the document is past the limit of {limit} bytes for its syntax; N-Triples, Turtle and RDF/XML have none"
            );
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(length)
    }
}

/// A stream that fails past a number of bytes, or once `stop` holds.
pub(super) fn bounded<'a>(
    stream: Peeked<'a>,
    limit: Option<usize>,
    stop: Option<&'a Stop>,
) -> Peeked<'a> {
    if limit.is_none() && stop.is_none() {
        return stream;
    }
    let rest = Box::new(Bounded {
        inner: stream.rest,
        stop,
        read: stream.head.len(),
        limit: limit.unwrap_or(usize::MAX),
    });
    Peeked { rest, ..stream }
}

/// Runs a reader until `stop` holds at one of its batches. A long prefix lets a few bytes give any
/// amount of text, so failing the stream is not enough; and readers cannot fail in their sinks, so
/// this one unwinds.
pub(super) fn until(
    stop: &Stop,
    deliver: &mut (dyn FnMut(Batch) + Send),
    read: impl FnOnce(&mut (dyn FnMut(Batch) + Send)) -> io::Result<()>,
) -> io::Result<()> {
    struct Stopped;
    let mut deliver = |batch| match stop() {
        true => resume_unwind(Box::new(Stopped)),
        false => deliver(batch),
    };
    match catch_unwind(AssertUnwindSafe(|| read(&mut deliver))) {
        Ok(outcome) => outcome,
        Err(cause) if cause.is::<Stopped>() => Err(stopped()),
        Err(cause) => resume_unwind(cause),
    }
}
