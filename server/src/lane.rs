//! Running work off the network's thread, in turn, and no longer than it is wanted.

use std::sync::Arc;
use std::time::Instant;

use hyper::StatusCode;
use minerva_sparql::{Cancellation, QueryError, RunOptions};
use tokio::sync::Semaphore;
use tokio::time::timeout;

use crate::Limits;
use crate::job::Job;
use crate::reply::Refusal;

/// A queue of work, of which only so much runs at once.
pub(crate) struct Lane {
    turns: Arc<Semaphore>,
    width: usize,
}

/// hyper drops a request's future when its client leaves, and so drops this.
struct CancelOnDrop(Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Lane {
    pub fn new(width: usize) -> Self {
        let width = width.min(Semaphore::MAX_PERMITS);
        Self {
            turns: Arc::new(Semaphore::new(width)),
            width,
        }
    }

    pub fn running(&self) -> usize {
        self.width - self.turns.available_permits()
    }

    /// Runs work that changes nothing. The client is answered at the time limit, even if the work is
    /// in a stage that cannot be interrupted.
    pub async fn read<T: Send + 'static>(
        &self,
        limits: &Limits,
        job: Job,
        work: impl FnOnce(RunOptions) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let outcome = timeout(limits.time, self.run(limits, job, work)).await;
        outcome.unwrap_or_else(|_| Err(QueryError::TimeLimit(limits.time).into()))
    }

    /// Runs work and waits for its outcome. It keeps its turn until it ends, whether or not the client stays.
    pub async fn run<T: Send + 'static>(
        &self,
        limits: &Limits,
        job: Job,
        work: impl FnOnce(RunOptions) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let arrival = Instant::now();
        let Ok(Ok(turn)) = timeout(limits.time, Arc::clone(&self.turns).acquire_owned()).await
        else {
            return Err(Refusal::new(
                StatusCode::SERVICE_UNAVAILABLE,
                format!(
                    "the request waited for its turn longer than its limit of {:?}",
                    limits.time
                ),
            ));
        };
        let wanted = CancelOnDrop(job.switch.clone());
        let mut options = RunOptions::default();
        options.cancellation = Some(wanted.0.clone());
        options.supervisor = Some(Arc::new(job.clone()));
        let time_left = limits.time.saturating_sub(arrival.elapsed());
        options.time_limit = Some(time_left);
        (options.row_limit, options.held_row_limit) = (Some(limits.rows), Some(limits.rows));
        let mut task = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work(options)
        });
        let outcome = match timeout(time_left, &mut task).await {
            Ok(outcome) => outcome,
            // Each operation of an update starts its own clock, but they share the switch.
            Err(_) => {
                wanted.0.cancel();
                task.await
            }
        };
        let outcome =
            outcome.map_err(|_| Refusal::internal("the request failed on a bug in minerva-rs"))?;
        outcome.map_err(|refusal| job.explain(refusal).with_time_limit(limits.time))
    }
}
