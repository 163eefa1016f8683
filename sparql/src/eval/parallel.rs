//! Sharing one heavy pipeline among threads, in morsels (Leis et al., SIGMOD 2014).
//!
//! A pipeline is cut into a cheap head and a tail. Each helper runs the whole head, and the tail for
//! the morsels of the head's rows that it claims. The calling thread takes the morsels in order, so
//! an answer is the same on any number of threads, and nothing after it needs to know of them.
//!
//! That takes a head whose rows come in one order, whatever its steps have cached.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use minerva_rdf::{TermId, ids};

use super::{Flow, Halt, Machine, Sink};
use crate::algebra::Var;
use crate::plan::{Operator, Pipeline, Step};
use crate::{Cancellation, QueryError};

/// The work in the tail, about a millisecond's, after which helpers are worth starting.
const HEAVY: u64 = 1 << 16;

/// The least work for each row that comes out. Below it the calling thread is the bottleneck.
const WORK_PER_ROW: u64 = 4;

/// The head ends at the first step that is expected to give this many rows.
const HEAD_ROWS: f64 = 16.0;

/// How many morsels are aimed for, and how many may be claimed ahead, for each thread.
const MORSELS: usize = 128;
const MORSELS_AHEAD: usize = 16;

/// The rows of a batch, and the batches of one morsel that may wait.
const BATCH_ROWS: usize = 2048;
const BATCHES_AHEAD: usize = 8;

/// Steps, and what is read of their solutions.
#[derive(Clone, Copy)]
struct Stream<'s, 'a> {
    steps: &'s [Step<'a>],
    outputs: &'s [Var],
    is_weighted: bool,
}

#[derive(Default)]
struct Batch {
    cells: Vec<TermId>,
    weights: Vec<u64>,
    warnings: Vec<String>,
    failure: Option<QueryError>,
}

/// What the helpers share.
struct Job<'s> {
    graph: TermId,
    /// The number of steps in the head.
    head: usize,
    /// The rows of the head that the calling thread has done, and those in one morsel.
    done: usize,
    morsel: usize,
    outputs: &'s [Var],
    is_weighted: bool,
    next_morsel: Mutex<usize>,
}

impl<'a> Machine<'a> {
    /// Gives `sink` the solutions of a pipeline. Only its outputs are sure to be in the row.
    pub(super) fn solve(&self, pipeline: &Pipeline<'a>, graph: TermId, sink: Sink<'_>) -> Flow {
        let Pipeline {
            steps,
            outputs,
            is_weighted,
        } = pipeline;
        let before = self.weight.replace(1);
        let flow = self.stream(
            Stream {
                steps,
                outputs,
                is_weighted: *is_weighted,
            },
            graph,
            sink,
        );
        self.weight.set(before);
        flow
    }

    fn stream(&self, stream: Stream<'_, 'a>, graph: TermId, sink: Sink<'_>) -> Flow {
        if let [
            Step {
                operator: Operator::Distinct(step),
                ..
            },
        ] = stream.steps
        {
            let inner = Stream {
                steps: &step.steps,
                outputs: &step.vars,
                is_weighted: false,
            };
            return self.without_repeats(step, sink, |sink| self.stream(inner, graph, sink));
        }
        let row = &mut self.empty_row(graph);
        let last_of_head = stream.steps.iter().position(|step| step.rows >= HEAD_ROWS);
        let Some(last) =
            last_of_head.filter(|last| self.may_share && last + 1 < stream.steps.len())
        else {
            return self.run(stream.steps, row, sink);
        };
        let (head, tail) = stream.steps.split_at(last + 1);
        let (mut done, mut work, mut rows, mut threads) = (0, 0, 0, None);
        let flow = self.run(head, row, &mut |row| {
            let is_heavy =
                work > HEAVY && (stream.outputs.is_empty() || work > rows * WORK_PER_ROW);
            if is_heavy && *threads.get_or_insert_with(rayon::current_num_threads) > 1 {
                return Err(Halt::Enough);
            }
            let before = self.budget.spent();
            self.run(tail, row, &mut |row| {
                rows += 1;
                sink(row)
            })?;
            (done, work) = (done + 1, work + self.budget.spent() - before);
            Ok(())
        });
        let Some(threads @ 2..) = threads else {
            return flow;
        };
        let job = Job {
            graph,
            head: head.len(),
            done,
            morsel: (done / 2)
                .max(head[last].rows.min(1e7) as usize / (MORSELS * threads))
                .max(1),
            outputs: stream.outputs,
            is_weighted: stream.is_weighted,
            next_morsel: Mutex::new(0),
        };
        self.share(&job, stream.steps, threads, sink)
    }

    fn share(&self, job: &Job<'_>, steps: &[Step<'a>], threads: usize, sink: Sink<'_>) -> Flow {
        let (queue, morsels) = sync_channel::<Receiver<Batch>>(MORSELS_AHEAD * threads);
        let (stop, options) = (Cancellation::default(), self.budget.options);
        thread::scope(|scope| {
            let started = std::iter::repeat_n(queue, threads).try_for_each(|queue| {
                let (fork, steps) = (self.fork(stop.clone()), steps.to_vec());
                let builder = thread::Builder::new().stack_size(self.stack + (1 << 20));
                builder
                    .spawn_scoped(scope, move || {
                        let _supervised = options.supervise();
                        fork().help(job, &steps, &queue)
                    })
                    .map(drop)
            });
            let row = &mut self.empty_row(job.graph);
            let flow = started
                .map_err(|error| self.budget.fail(error))
                .and_then(|()| {
                    morsels
                        .iter()
                        .flatten()
                        .try_for_each(|batch| self.take(batch, job.outputs, row, sink))
                });
            // Dropping a morsel frees a helper that waits to send to it.
            stop.cancel();
            morsels.iter().for_each(drop);
            flow
        })
    }

    fn take(&self, batch: Batch, outputs: &[Var], row: &mut [TermId], sink: Sink<'_>) -> Flow {
        let mut cells = batch.cells.into_iter();
        batch
            .warnings
            .into_iter()
            .for_each(|warning| self.budget.warn(|| warning));
        for weight in batch.weights {
            outputs
                .iter()
                .zip(&mut cells)
                .for_each(|(var, cell)| row[var.0] = cell);
            self.weight.set(weight);
            self.budget.spend(0)?;
            sink(row)?;
        }
        batch
            .failure
            .map_or(Ok(()), |error| Err(self.budget.fail(error)))
    }

    /// A helper's life. It always holds a claim, through which it can report a failure.
    fn help(&self, job: &Job<'_>, steps: &[Step<'a>], queue: &SyncSender<Receiver<Batch>>) {
        let claim = || {
            let (sender, receiver) = sync_channel(BATCHES_AHEAD);
            // The lock keeps the queue in the order of the numbers.
            let mut next = job
                .next_morsel
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            _ = queue.send(receiver);
            *next += 1;
            (*next - 1, Some(sender))
        };
        let send = |batch: &mut Batch, sender: Option<&SyncSender<Batch>>| {
            batch.warnings = self.budget.warnings.take();
            let sent = sender.and_then(|sender| sender.send(std::mem::take(batch)).ok());
            sent.ok_or(Halt::Enough)
        };
        let ((mut own, mut sender), mut batch) = (claim(), Batch::default());
        let ((head, tail), mut seen) = (steps.split_at(job.head), 0_usize);
        let work = || {
            self.run(head, &mut self.empty_row(job.graph), &mut |row| {
                seen += 1;
                let morsel = seen
                    .checked_sub(job.done + 1)
                    .map(|number| number / job.morsel);
                if morsel > Some(own) {
                    self.budget.verify()?;
                    // The calling thread cannot pass this morsel until its sender is gone.
                    send(&mut batch, sender.take().as_ref())?;
                    (own, sender) = claim();
                }
                if morsel != Some(own) {
                    return Ok(());
                }
                self.run(tail, row, &mut |row| {
                    batch.push(job, row, self.weight.get());
                    if batch.weights.len() < BATCH_ROWS {
                        Ok(())
                    } else {
                        send(&mut batch, sender.as_ref())
                    }
                })
            })
        };
        if let Err(error) = ids::catch(work) {
            self.budget.fail(error);
        }
        batch.failure = self.budget.take_failure();
        _ = send(&mut batch, sender.as_ref());
    }
}

impl Batch {
    /// Where rows have weights, one that repeats the last adds to its weight.
    #[inline]
    fn push(&mut self, job: &Job<'_>, row: &[TermId], weight: u64) {
        let cells = job.outputs.iter().map(|var| row[var.0]);
        if job.is_weighted
            && let Some(last) = self.weights.last_mut()
            && cells
                .clone()
                .eq(self.cells[self.cells.len() - job.outputs.len()..]
                    .iter()
                    .copied())
            && let Some(sum) = last.checked_add(weight)
        {
            *last = sum;
        } else {
            self.cells.extend(cells);
            self.weights.push(weight);
        }
    }
}
