//! What one request may use: its account with the memory budget, and the switch that stops it.

use std::any::Any;
use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use hyper::StatusCode;
use hyper::body::Bytes;
use minerva_memory::{Account, Budget, Overdraft};
use minerva_sparql::{Cancellation, QueryError, Supervisor};

use crate::reply::Refusal;

/// A body or an answer of this size is never refused for lack of memory. The limit on connections
/// bounds their sum.
const SMALL_BYTES: usize = 64 << 10;

#[derive(Clone)]
pub(crate) struct Job {
    account: Arc<Account>,
    pub switch: Cancellation,
}

impl Job {
    /// `allowance` is what it may work with, however busy the server is.
    pub fn new(budget: &Arc<Budget>, allowance: usize) -> Self {
        let switch = Cancellation::default();
        let alarm = switch.clone();
        let account = budget.open(allowance, move || alarm.cancel());
        Self { account, switch }
    }

    /// Says that it keeps just so many bytes while it waits for its client or its turn.
    pub fn hold(&self, bytes: usize) -> Result<(), Refusal> {
        Ok(self.account.hold(bytes, SMALL_BYTES)?)
    }

    /// The true reason for a refusal, if memory was what stopped the work.
    pub fn explain(&self, refusal: Refusal) -> Refusal {
        match self.account.overdraft() {
            Some(overdraft) if refusal.is_of_time() => overdraft.into(),
            _ => refusal,
        }
    }

    /// An answer of at most `limit` bytes, to be written.
    pub fn answer(&self, limit: usize) -> Answer {
        Answer {
            bytes: Vec::new(),
            limit,
            job: self.clone(),
        }
    }
}

impl Supervisor for Job {
    fn enter(&self) -> Box<dyn Any> {
        Box::new(self.account.enter())
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").finish_non_exhaustive()
    }
}

impl From<Overdraft> for Refusal {
    fn from(overdraft: Overdraft) -> Self {
        match overdraft {
            Overdraft::Share(bytes) => Self::new(
                StatusCode::UNPROCESSABLE_ENTITY,
                format!("the request needs more than its limit of {bytes} bytes of memory"),
            ),
            Overdraft::Busy => Self::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "the server has too little memory left for this request\n  help: try again shortly",
            ),
        }
    }
}

/// An answer. It is complete before its first byte is sent, so that a failure has its own status,
/// and counts against the budget until its last is.
pub(crate) struct Answer {
    bytes: Vec<u8>,
    limit: usize,
    job: Job,
}

impl Answer {
    /// Why writing it failed.
    pub fn refusal(&self, error: impl Into<QueryError>) -> Refusal {
        match error.into() {
            QueryError::Io(_) if self.job.switch.is_cancelled() => QueryError::Cancelled.into(),
            other => other.into(),
        }
    }

    pub fn finish(mut self) -> Result<Bytes, Refusal> {
        self.bytes.shrink_to_fit();
        self.job.hold(self.bytes.len())?;
        Ok(Bytes::from_owner(self))
    }
}

impl AsRef<[u8]> for Answer {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Write for Answer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.job.switch.is_cancelled() {
            return Err(io::Error::other("the answer is no longer wanted"));
        }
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
