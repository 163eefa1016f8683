//! The first thing that goes wrong, which every thread of a process gets to know.

use std::fmt;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Why a cluster cannot start or go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    message: String,
    /// Whether it arose here, so that the other processes must be told where that is.
    pub(super) is_own: bool,
}

impl Fault {
    /// A fault of this process.
    pub fn new(message: impl fmt::Display) -> Self {
        Self {
            message: message.to_string(),
            is_own: true,
        }
    }

    /// A fault that reads the same on every process.
    pub fn common(message: impl fmt::Display) -> Self {
        Self {
            is_own: false,
            ..Self::new(message)
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}

/// How a run has ended.
pub(super) type End = Result<(), Fault>;

/// Holds the end of a run, which is set once.
#[derive(Default)]
pub struct Alarm {
    end: Mutex<Option<End>>,
    ended: Condvar,
}

impl Alarm {
    fn lock(&self) -> MutexGuard<'_, Option<End>> {
        self.end.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn end(&self, end: End) -> End {
        let first = self.lock().get_or_insert(end).clone();
        self.ended.notify_all();
        first
    }

    /// Ends the run, and returns the fault that came first.
    pub fn raise(&self, fault: Fault) -> Fault {
        self.end(Err(fault.clone())).err().unwrap_or(fault)
    }

    /// Fails if the run has.
    pub fn check(&self) -> Result<(), Fault> {
        self.lock().clone().unwrap_or(Ok(()))
    }

    /// The end, if it comes within this time.
    pub(super) fn wait(&self, time: Duration) -> Option<End> {
        let waited = (self.ended).wait_timeout_while(self.lock(), time, |end| end.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }
}
