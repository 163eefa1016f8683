//! A child process with a time limit, a memory reading and last words.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use wait4::{ResUse, Wait4};

use super::procfs;
use crate::Failure;

/// A child process. Dropping it kills it.
pub(super) struct Process {
    /// Until it has been waited for.
    child: Option<Child>,
    stderr: File,
    peak_memory: Option<u64>,
    /// Known once it has ended.
    pub cpu_time: Duration,
}

/// How much of the end of standard error goes into a failure.
const LAST_WORDS: i64 = 300;

impl Process {
    pub fn spawn(command: &mut Command) -> Result<Self, Failure> {
        let stderr = tempfile::tempfile().map_err(Failure::error)?;
        let child = command
            .stderr(stderr.try_clone().map_err(Failure::error)?)
            .spawn()
            .map_err(|error| {
                Failure::error(format_args!(
                    "cannot start `{}`: {error}",
                    command.get_program().display()
                ))
            })?;
        Ok(Self {
            child: Some(child),
            stderr,
            peak_memory: None,
            cpu_time: Duration::ZERO,
        })
    }

    pub fn take_pipes(&mut self) -> Option<(ChildStdin, ChildStdout)> {
        let child = self.child.as_mut()?;
        child.stdin.take().zip(child.stdout.take())
    }

    /// Waits for it to exit, and kills it if that takes longer than `limit`.
    pub fn wait(&mut self, limit: Duration) -> Result<ExitStatus, Failure> {
        let start = Instant::now();
        while let Some(child) = &mut self.child {
            if let Some(usage) = child.try_wait4().map_err(Failure::error)? {
                self.child = None;
                self.record(usage);
                return Ok(usage.status);
            }
            self.sample_memory();
            if start.elapsed() >= limit {
                self.kill();
            }
            // Looking this often adds at most half a per cent to the measured time.
            thread::sleep(
                (start.elapsed() / 200)
                    .clamp(Duration::from_micros(100), Duration::from_millis(50)),
            );
        }
        Err(Failure::timeout(limit))
    }

    pub fn kill(&mut self) {
        self.sample_memory();
        if let Some(mut child) = self.child.take() {
            procfs::kill_descendants(child.id());
            let _ = child.kill();
            if let Ok(usage) = child.wait4() {
                self.record(usage);
            }
        }
    }

    pub fn sample_memory(&mut self) {
        let sample = self
            .child
            .as_ref()
            .and_then(|child| procfs::peak_memory(child.id()));
        self.peak_memory = self.peak_memory.max(sample);
    }

    pub fn peak_memory(&self) -> Option<u64> {
        self.peak_memory
    }

    /// The failure of having exited with `status`.
    pub fn failure(&mut self, status: ExitStatus) -> Failure {
        let mut words = Vec::new();
        if self
            .stderr
            .seek(SeekFrom::End(-LAST_WORDS))
            .or_else(|_| self.stderr.seek(SeekFrom::Start(0)))
            .is_ok()
        {
            let _ = self.stderr.read_to_end(&mut words);
        }
        let separator = if words.trim_ascii().is_empty() {
            ""
        } else {
            ":"
        };
        Failure::error(format_args!(
            "ended with {status}{separator} {}",
            String::from_utf8_lossy(&words)
        ))
    }

    /// Linux starts a child's figure at its parent's peak, so only a larger one is the child's own.
    /// Below that, the samples have to do.
    fn record(&mut self, usage: ResUse) {
        self.cpu_time = usage.rusage.utime + usage.rusage.stime;
        if usage.rusage.maxrss > procfs::peak_memory(std::process::id()).unwrap_or(0) {
            self.peak_memory = self.peak_memory.max(Some(usage.rusage.maxrss));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}
