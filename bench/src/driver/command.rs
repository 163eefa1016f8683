//! A system that is a command, run once for each query.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use sparesults::QueryResultsFormat;

use super::Driver;
use super::process::Process;
use crate::Failure;
use crate::answers::Reply;
use crate::suite::Query;
use crate::template::{Context, Template};

pub(super) struct PerQuery<'a> {
    pub template: &'a Template,
    pub context: Context<'a>,
    pub format: QueryResultsFormat,
    pub peak_memory: Option<u64>,
}

impl Driver for PerQuery<'_> {
    fn ask(&mut self, query: &Query, limit: Duration) -> Result<(Reply, Duration), Failure> {
        let mut stdout = tempfile::tempfile().map_err(Failure::error)?;
        let command = self.template.command(self.context, Some(query));
        let sink = stdout.try_clone().map_err(Failure::error)?;
        let time = run_to_end(command, sink.into(), limit, &mut self.peak_memory)?;
        let mut bytes = Vec::new();
        stdout
            .rewind()
            .and_then(|()| stdout.read_to_end(&mut bytes))
            .map_err(Failure::error)?;
        Ok((
            Reply {
                bytes,
                format: self.format,
            },
            time,
        ))
    }

    fn close(self: Box<Self>) -> Option<u64> {
        self.peak_memory
    }
}

/// Times a command that has to succeed, and raises `peak_memory` to its peak.
pub(crate) fn run_to_end(
    mut command: Command,
    stdout: Stdio,
    limit: Duration,
    peak_memory: &mut Option<u64>,
) -> Result<Duration, Failure> {
    let start = Instant::now();
    let mut process = Process::spawn(command.stdin(Stdio::null()).stdout(stdout))?;
    let status = process.wait(limit);
    let time = start.elapsed();
    *peak_memory = process.peak_memory().max(*peak_memory);
    match status? {
        status if status.success() => Ok(time),
        status => Err(process.failure(status)),
    }
}

/// What a command used.
pub(crate) struct Usage {
    pub wall_time: Duration,
    pub cpu_time: Duration,
    pub peak_memory: Option<u64>,
}

/// Runs a command that has to succeed, and prints nothing that matters.
pub(crate) fn run_and_account(mut command: Command, limit: Duration) -> Result<Usage, Failure> {
    let start = Instant::now();
    let mut process = Process::spawn(command.stdin(Stdio::null()).stdout(Stdio::null()))?;
    match process.wait(limit)? {
        status if status.success() => Ok(Usage {
            wall_time: start.elapsed(),
            cpu_time: process.cpu_time,
            peak_memory: process.peak_memory(),
        }),
        status => Err(process.failure(status)),
    }
}
