//! How a command ends.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use minerva_reasoner::Error;
use minerva_sparql::QueryError;
use minerva_store::StoreError;

use crate::console::say;
use crate::show::proof;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    /// Inconsistent, or not entailed.
    No = 1,
    BadInput = 2,
    Undecided = 3,
    OutOfMemory = 4,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Why a command stops without its result.
#[derive(Debug)]
pub enum Failure {
    /// Bad usage or input, or output that cannot be written.
    Message(String),
    Inconsistent(minerva_reasoner::Inconsistency),
    /// A change would have made a store inconsistent.
    Refused(minerva_reasoner::Inconsistency),
    /// Whoever reads the output has seen enough.
    ClosedPipe,
}

pub type Outcome = Result<Status, Failure>;

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }

    /// Says what happened, on standard error.
    pub fn report(self) -> Status {
        match self {
            Self::Message(message) => {
                say(format_args!("error: {message}"));
                Status::BadInput
            }
            Self::Inconsistent(inconsistency) => {
                say(format_args!(
                    "error: the input is inconsistent\n{}",
                    proof::inconsistency(&inconsistency).trim_end()
                ));
                Status::No
            }
            Self::Refused(inconsistency) => {
                say(format_args!(
                    "error: the store would be inconsistent, so nothing was changed\n{}",
                    proof::inconsistency(&inconsistency).trim_end()
                ));
                Status::No
            }
            Self::ClosedPipe => Status::Done,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Inconsistent(inconsistency) => Self::Inconsistent(inconsistency),
            other => Self::new(other),
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Inconsistent(inconsistency) => Self::Refused(inconsistency),
            other => Self::new(other),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format_args!("the output cannot be written: {error}")),
        }
    }
}

impl From<QueryError> for Failure {
    fn from(error: QueryError) -> Self {
        match error {
            QueryError::Io(error) => error.into(),
            other => Self::new(other),
        }
    }
}
