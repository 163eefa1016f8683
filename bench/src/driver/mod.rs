//! The ways of putting a query to a system.

mod command;
mod endpoint;
mod process;
mod procfs;
mod session;

use std::time::Duration;

pub(crate) use command::{run_and_account, run_to_end};

use crate::Failure;
use crate::answers::Reply;
use crate::suite::Query;
use crate::system::Interface;
use crate::template::Context;

pub(crate) trait Driver {
    /// Gets ready for a query, at first or after a failure. Returns how long that took, if it
    /// meant loading the data.
    fn prepare(&mut self, _limit: Duration) -> Result<Option<Duration>, Failure> {
        Ok(None)
    }

    /// The reply, and the time until its last byte.
    fn ask(&mut self, query: &Query, limit: Duration) -> Result<(Reply, Duration), Failure>;

    /// Ends the system. Returns its peak memory in bytes, if that is known.
    fn close(self: Box<Self>) -> Option<u64>;
}

pub(crate) fn open<'a>(interface: &'a Interface, context: Context<'a>) -> Box<dyn Driver + 'a> {
    match interface {
        Interface::Session(template) => Box::new(session::Session::new(template, context)),
        &Interface::Command(ref template, format) => Box::new(command::PerQuery {
            template,
            context,
            format,
            peak_memory: None,
        }),
        Interface::Endpoint(address) => Box::new(endpoint::Endpoint::new(address)),
    }
}
