//! Runs jobs on all threads, and hands their batches to one consumer in order.
//!
//! A thread does not wait for its turn. It leaves its batch in a queue, and whichever thread finds the
//! next batch ready and the consumer free does the consuming.

use std::collections::VecDeque;
use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::detect::{Detected, Syntax};
use super::documents::Document;
use super::jobs::{Signals, jobs};
use super::{LoadError, Progress};
use crate::Format;
use crate::forecast::Forecast;
use crate::read::Batch;

/// How many batches for each thread can wait for their turn before readers slow down.
const BACKLOG: usize = 8;

/// A batch whose turn has come.
pub(super) struct Turn {
    pub document: usize,
    /// Absent if the document was passed over.
    pub syntax: Option<Syntax>,
    /// What to add to the batch's line numbers.
    pub lines_before: u64,
    pub forecast: Forecast,
    pub batch: Batch,
}

/// Takes the batches of a load in order, until it breaks.
pub(super) type Consumer<'a> = dyn FnMut(Turn) -> ControlFlow<Option<LoadError>> + Send + 'a;

/// Reads documents on the current rayon pool. The error, if any, is the first in their order.
pub(super) fn run(
    documents: &[Document],
    with_lines: bool,
    progress: Option<&Progress>,
    consumer: &mut Consumer<'_>,
) -> Result<(), LoadError> {
    let signals = Signals::default();
    let threads = rayon::current_num_threads();
    let total_bytes = documents.iter().map(|document| document.bytes).sum();
    let end = End {
        documents,
        consumer,
        progress,
        total_bytes,
        lines: (0, 0),
        error: None,
    };
    let pipeline = Pipeline {
        queue: Mutex::default(),
        advanced: Condvar::new(),
        end: Mutex::new(end),
        signals: &signals,
        backlog: BACKLOG * threads,
    };
    let jobs = Mutex::new(jobs(documents, &signals).enumerate());
    let next_job = || {
        if signals.stopped.load(Relaxed) {
            None
        } else {
            lock(&jobs).next()
        }
    };
    let work = || {
        let mut buffer = Vec::new();
        while let Some((number, job)) = next_job() {
            pipeline.keep_pace(number, job.part);
            let (document, detected) = (job.document, job.detected);
            let submit = |content| {
                let bytes_read = signals.bytes_read.load(Relaxed);
                pipeline.submit(
                    number,
                    Some(Item {
                        document,
                        detected,
                        bytes_read,
                        content,
                    }),
                );
            };
            let mut deliver = |mut batch: Batch| {
                batch.seal();
                submit(Ok(batch));
            };
            let outcome = job.run(
                &documents[document],
                with_lines,
                &signals,
                &mut buffer,
                &mut deliver,
            );
            outcome.unwrap_or_else(|error| submit(Err(error)));
            pipeline.submit(number, None);
        }
    };
    if matches!(documents, [only] if (1..=only.options.chunk_bytes as u64 / 8).contains(&only.bytes))
    {
        work();
    } else {
        rayon::scope(|scope| {
            (1..threads).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }
    if let Some(progress) = progress {
        let total_bytes = if total_bytes > 0 {
            total_bytes
        } else {
            signals.bytes_read.load(Relaxed)
        };
        progress(total_bytes, total_bytes);
    }
    lock(&pipeline.end).error.take().map_or(Ok(()), Err)
}

/// A panic is passed on by the scope, so the other threads need only not hang.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Item {
    document: usize,
    detected: Option<Detected>,
    /// How much of all the input had been read when it was made.
    bytes_read: u64,
    content: io::Result<Batch>,
}

#[derive(Default)]
struct Queue {
    /// The items of each unfinished job from `first_job` on. `None` ends a job.
    jobs: VecDeque<VecDeque<Option<Item>>>,
    first_job: usize,
    waiting: usize,
    consuming: bool,
}

impl Queue {
    fn push(&mut self, job: usize, item: Option<Item>) {
        let slot = job - self.first_job;
        if self.jobs.len() <= slot {
            self.jobs.resize_with(slot + 1, VecDeque::new);
        }
        self.waiting += usize::from(item.is_some());
        self.jobs[slot].push_back(item);
    }

    fn pop(&mut self) -> Option<Item> {
        loop {
            if let Some(item) = self.jobs.front_mut()?.pop_front()? {
                self.waiting -= 1;
                return Some(item);
            }
            self.jobs.pop_front();
            self.first_job += 1;
        }
    }
}

struct Pipeline<'a, 'b> {
    queue: Mutex<Queue>,
    /// Signals the threads in [`keep_pace`](Self::keep_pace).
    advanced: Condvar,
    end: Mutex<End<'a, 'b>>,
    signals: &'a Signals,
    backlog: usize,
}

impl Pipeline<'_, '_> {
    /// Holds back a chunk that is far ahead of an unfinished one of its document, whose thread the
    /// system may have paused. The timeout ends the wait for a thread that has panicked.
    fn keep_pace(&self, job: usize, part: usize) {
        let ahead = |queue: &mut Queue| (self.backlog..=part).contains(&(job - queue.first_job));
        drop(
            self.advanced
                .wait_timeout_while(lock(&self.queue), Duration::from_secs(1), ahead),
        );
    }

    fn submit(&self, job: usize, item: Option<Item>) {
        let mut queue = lock(&self.queue);
        queue.push(job, item);
        if std::mem::replace(&mut queue.consuming, true) {
            let crowded = queue.waiting > self.backlog;
            drop(queue);
            if crowded {
                drop(lock(&self.end));
            }
            return;
        }
        let mut end = lock(&self.end);
        while let Some(item) = queue.pop() {
            drop(queue);
            self.advanced.notify_all();
            if !self.signals.stopped.load(Relaxed) {
                if let ControlFlow::Break(error) = end.take(item) {
                    end.error = error;
                    self.signals.stopped.store(true, Relaxed);
                }
                end.report(self.signals.bytes_read.load(Relaxed));
            }
            queue = lock(&self.queue);
        }
        queue.consuming = false;
        self.advanced.notify_all();
    }
}

/// The ordered end of the pipeline.
struct End<'a, 'b> {
    documents: &'a [Document],
    consumer: &'a mut Consumer<'b>,
    progress: Option<&'a Progress>,
    total_bytes: u64,
    /// The current document, and the lines of its chunks so far.
    lines: (usize, u64),
    error: Option<LoadError>,
}

impl End<'_, '_> {
    fn take(&mut self, item: Item) -> ControlFlow<Option<LoadError>> {
        let Item {
            document,
            detected,
            bytes_read,
            content,
        } = item;
        let name = &self.documents[document].name;
        let lines_before = if self.lines.0 == document {
            self.lines.1
        } else {
            0
        };
        let mut batch = match content {
            Ok(batch) => batch,
            Err(error) => return ControlFlow::Break(Some(LoadError::io(name, &error))),
        };
        if let Some(error) = batch.error.take() {
            let mut error = LoadError::syntax(name, lines_before, error);
            error.help = error.help.or_else(|| general_help(detected?));
            return ControlFlow::Break(Some(error));
        }
        self.lines = (document, lines_before + batch.line_count);
        let syntax = detected.map(|detected| detected.syntax);
        let forecast = Forecast::new(bytes_read, self.total_bytes);
        (self.consumer)(Turn {
            document,
            syntax,
            lines_before,
            forecast,
            batch,
        })
    }

    fn report(&self, bytes_read: u64) {
        match self.progress {
            Some(progress) if self.total_bytes == 0 => progress(bytes_read, bytes_read),
            Some(progress) => progress(bytes_read.min(self.total_bytes), self.total_bytes),
            None => {}
        }
    }
}

fn general_help(
    Detected {
        syntax, evident, ..
    }: Detected,
) -> Option<String> {
    let name = syntax.name();
    match syntax {
        Syntax::Rdf(Format::NTriples | Format::NQuads) => Some(format!(
            "this was read as {name}: name it `.ttl` if it is Turtle or `.nq` if it is N-Quads, \
             or skip bad lines with `--lenient`"
        )),
        _ if !evident => Some(format!(
            "the start of the file shows no syntax, so it was read as {name}"
        )),
        _ => None,
    }
}
