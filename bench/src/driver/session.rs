//! The harness's side of the [session protocol](crate::session).

use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use sparesults::QueryResultsFormat;

use super::Driver;
use super::process::Process;
use crate::Failure;
use crate::answers::Reply;
use crate::session::{END, ERROR, READY};
use crate::suite::Query;
use crate::template::{Context, Template};

/// How long a system has to exit once its input or its output has ended.
const GRACE: Duration = Duration::from_secs(5);

pub(super) struct Session<'a> {
    template: &'a Template,
    context: Context<'a>,
    /// None at first, and after a crash or a time-out.
    running: Option<Running>,
    peak_memory: Option<u64>,
}

struct Running {
    process: Process,
    stdin: ChildStdin,
    messages: Receiver<Message>,
}

/// The lines before a closing line, or the error that it reported.
type Message = Result<Vec<u8>, Failure>;

impl<'a> Session<'a> {
    pub fn new(template: &'a Template, context: Context<'a>) -> Self {
        Self {
            template,
            context,
            running: None,
            peak_memory: None,
        }
    }

    fn receive(&mut self, limit: Duration) -> Message {
        let mut running = self.running.take().ok_or(Failure::NotLoaded)?;
        let process = &mut running.process;
        let failure = match running.messages.recv_timeout(limit) {
            Ok(message) => {
                self.running = Some(running);
                return message;
            }
            Err(RecvTimeoutError::Timeout) => Failure::timeout(limit),
            Err(RecvTimeoutError::Disconnected) => match process.wait(GRACE) {
                Ok(status) => process.failure(status),
                Err(_) => Failure::error("closed its standard output"),
            },
        };
        process.kill();
        self.peak_memory = self.peak_memory.max(process.peak_memory());
        Err(failure)
    }
}

impl Driver for Session<'_> {
    fn prepare(&mut self, limit: Duration) -> Result<Option<Duration>, Failure> {
        if self.running.is_some() {
            return Ok(None);
        }
        let mut command = self.template.command(self.context, None);
        let start = Instant::now();
        let mut process = Process::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
        let (stdin, stdout) = process
            .take_pipes()
            .ok_or_else(|| Failure::error("has no pipes"))?;
        let (sender, messages) = mpsc::channel();
        thread::Builder::new()
            .spawn(move || listen(stdout, &sender))
            .map_err(Failure::error)?;
        self.running = Some(Running {
            process,
            stdin,
            messages,
        });
        self.receive(limit).inspect_err(|_| self.running = None)?;
        Ok(Some(start.elapsed()))
    }

    fn ask(&mut self, query: &Query, limit: Duration) -> Result<(Reply, Duration), Failure> {
        let line = [query.file.as_os_str().as_encoded_bytes(), b"\n"].concat();
        let start = Instant::now();
        if let Some(running) = &mut self.running {
            // If the system has died, `receive` can say how.
            let _ = running.stdin.write_all(&line);
        }
        let bytes = self.receive(limit)?;
        Ok((
            Reply {
                bytes,
                format: QueryResultsFormat::Tsv,
            },
            start.elapsed(),
        ))
    }

    fn close(self: Box<Self>) -> Option<u64> {
        let Some(Running {
            mut process, stdin, ..
        }) = self.running
        else {
            return self.peak_memory;
        };
        process.sample_memory();
        drop(stdin);
        let _ = process.wait(GRACE);
        self.peak_memory.max(process.peak_memory())
    }
}

/// Splits the system's output into messages, until it ends.
fn listen(stdout: ChildStdout, sender: &Sender<Message>) {
    let mut stdout = BufReader::with_capacity(1 << 16, stdout);
    let mut closing = READY;
    let mut text = Vec::new();
    loop {
        let start = text.len();
        if !matches!(stdout.read_until(b'\n', &mut text), Ok(1..)) {
            return;
        }
        let line = text[start..].trim_ascii_end();
        let message = if line == closing.as_bytes() {
            closing = END;
            text.truncate(start);
            Ok(std::mem::take(&mut text))
        } else if let Some(cause) = line.strip_prefix(ERROR.as_bytes()) {
            let failure = Failure::error(String::from_utf8_lossy(cause));
            text.clear();
            Err(failure)
        } else {
            continue;
        };
        if sender.send(message).is_err() {
            return;
        }
    }
}
