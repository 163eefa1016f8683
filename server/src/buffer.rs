//! The memory of answers. Each is complete before its first byte is sent, so a failure has its own status.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hyper::StatusCode;
use hyper::body::Bytes;

use crate::reply::Refusal;

/// An answer that is being written.
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    limit: usize,
}

impl Buffer {
    pub fn new(limit: usize) -> Self {
        Self {
            bytes: Vec::new(),
            limit,
        }
    }
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() > self.limit - self.bytes.len() {
            let message = format!(
                "the answer is larger than its limit of {} bytes",
                self.limit
            );
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Bounds the answers that wait for slow clients to read them.
pub(crate) struct Outbox {
    free: Arc<AtomicUsize>,
}

/// An answer that counts against the outbox until it is dropped.
struct Waiting {
    bytes: Vec<u8>,
    free: Arc<AtomicUsize>,
}

impl Outbox {
    pub fn new(bytes: usize) -> Self {
        Self {
            free: Arc::new(AtomicUsize::new(bytes)),
        }
    }

    pub fn hold(&self, Buffer { bytes, .. }: Buffer) -> Result<Bytes, Refusal> {
        let take = |free: usize| free.checked_sub(bytes.len());
        match self
            .free
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, take)
        {
            Ok(_) => Ok(Bytes::from_owner(Waiting {
                bytes,
                free: Arc::clone(&self.free),
            })),
            Err(_) => Err(Refusal::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "too many large answers are being sent\n  help: try again shortly",
            )),
        }
    }
}

impl AsRef<[u8]> for Waiting {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        self.free.fetch_add(self.bytes.len(), Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(bytes: usize) -> Buffer {
        let mut buffer = Buffer::new(bytes);
        buffer.write_all(&vec![0; bytes]).unwrap();
        buffer
    }

    #[test]
    fn a_full_outbox_has_room_again_once_an_answer_is_sent() {
        let outbox = Outbox::new(10);
        let first = outbox.hold(answer(6)).unwrap();
        assert!(outbox.hold(answer(6)).is_err());
        drop(first);
        assert!(outbox.hold(answer(10)).is_ok());
    }
}
