//! The stages of a run, and the time that each takes.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A part of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Reading files, and finding the axioms in them.
    Read,
    /// Normalising and classifying the ontology.
    Classify,
    /// Turning it into rules.
    Compile,
    /// Running the rules over the data.
    Derive,
    /// Deciding what the rules may have missed.
    Complete,
    /// Finding the reasons for a result.
    Explain,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Read => "read",
            Self::Classify => "classify",
            Self::Compile => "compile",
            Self::Derive => "derive",
            Self::Complete => "complete",
            Self::Explain => "explain",
        })
    }
}

/// Is told what is going on, to show progress.
pub trait Observer: Send + Sync {
    /// A stage begins. Stages can come more than once.
    fn stage(&self, _stage: Stage) {}

    /// So many bytes of the input's total have been read.
    fn read(&self, _done: u64, _total: u64) {}
}

/// A stopwatch for each stage.
#[derive(Default)]
pub struct Stages {
    observer: Option<Arc<dyn Observer>>,
    times: Mutex<Vec<(Stage, Duration)>>,
}

impl Stages {
    pub(crate) fn new(observer: Option<Arc<dyn Observer>>) -> Self {
        Self::after(Vec::new(), observer)
    }

    /// Goes on from some earlier times.
    pub(crate) fn after(
        times: Vec<(Stage, Duration)>,
        observer: Option<Arc<dyn Observer>>,
    ) -> Self {
        let times = Mutex::new(times);
        Self { observer, times }
    }

    /// Does some work, and counts its time towards a stage.
    pub fn time<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        self.observer
            .iter()
            .for_each(|observer| observer.stage(stage));
        let start = Instant::now();
        let result = work();
        let mut times = self.times.lock().unwrap_or_else(PoisonError::into_inner);
        match times.iter_mut().find(|(known, _)| *known == stage) {
            Some((_, time)) => *time += start.elapsed(),
            None => times.push((stage, start.elapsed())),
        }
        result
    }

    pub(crate) fn times(&self) -> Vec<(Stage, Duration)> {
        self.times
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }
}
