//! The limits of one run, and the failure that ends it.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

use minerva_datatypes::Unevaluated;

use crate::{Cancellation, QueryError, RunOptions};

/// The units of work between two looks at the clock.
const INTERVAL: usize = 1 << 12;

/// The bytes of text that count as one unit.
const BYTES_A_UNIT: usize = 256;

/// The most warnings that a run keeps.
const WARNINGS: usize = 5;

/// Why rows stopped flowing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// Whoever takes the rows has all that it needs.
    Enough,
    /// The [`Budget`] holds the reason.
    Failed,
}

pub(crate) type Flow = Result<(), Halt>;

pub(crate) struct Budget<'a> {
    pub options: &'a RunOptions,
    /// It is looked at with every unit of work, since one unit can take much memory.
    switch: Cancellation,
    started: Instant,
    /// Triggered when a helper's work is no longer wanted.
    stop: Option<Cancellation>,
    credit: Cell<usize>,
    /// All credit so far, whether it is used up or not.
    granted: Cell<u64>,
    failure: RefCell<Option<QueryError>>,
    pub warnings: RefCell<Vec<String>>,
}

/// See [`Budget::interruptible`].
pub(crate) struct Ticker<'b>(&'b Budget<'b>);

impl Ticker<'_> {
    #[inline]
    pub fn tick(&self) {
        if let Err(halt) = self.0.spend(0) {
            resume_unwind(Box::new(halt));
        }
    }
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a RunOptions) -> Self {
        Self {
            options,
            switch: options.cancellation.clone().unwrap_or_default(),
            started: Instant::now(),
            stop: None,
            credit: Cell::new(0),
            granted: Cell::new(0),
            failure: RefCell::default(),
            warnings: RefCell::default(),
        }
    }

    /// Makes, on any thread, a helper's budget with the same limits.
    pub fn fork(&self, stop: Cancellation) -> impl FnOnce() -> Self + Send + use<'a> {
        let (options, started) = (self.options, self.started);
        move || Self {
            started,
            stop: Some(stop),
            ..Self::new(options)
        }
    }

    /// The work so far.
    #[inline]
    pub fn spent(&self) -> u64 {
        self.granted.get() - self.credit.get() as u64
    }

    /// Counts work that is about to be done.
    #[inline]
    pub fn spend(&self, work: usize) -> Flow {
        match self.credit.get().checked_sub(work + 1) {
            Some(left) if !self.switch.is_cancelled() => {
                self.credit.set(left);
                Ok(())
            }
            _ => {
                self.granted.set(self.granted.get() + work as u64);
                self.check()
            }
        }
    }

    #[cold]
    pub fn check(&self) -> Flow {
        self.verify()?;
        if self
            .options
            .cancellation
            .iter()
            .chain(&self.stop)
            .any(Cancellation::is_cancelled)
        {
            return Err(self.fail(QueryError::Cancelled));
        }
        if let Some(limit) = self
            .options
            .time_limit
            .filter(|&limit| self.started.elapsed() >= limit)
        {
            return Err(self.fail(QueryError::TimeLimit(limit)));
        }
        self.granted.set(self.spent() + INTERVAL as u64);
        self.credit.set(INTERVAL);
        Ok(())
    }

    /// Counts the work of copying or reading a text, unless it is short.
    #[inline]
    pub fn spend_on_text(&self, bytes: usize) -> Flow {
        match bytes / BYTES_A_UNIT {
            0 => Ok(()),
            units => self.spend(units),
        }
    }

    /// Says whether to give up, if the run can be stopped at all.
    pub fn stop(&self) -> Option<impl Fn() -> bool> {
        let can_stop = self.options.cancellation.is_some() || self.options.time_limit.is_some();
        can_stop.then_some(|| self.spend(0).is_err())
    }

    /// Runs work that has no way to fail, such as a sort. It must tick at each step, which
    /// unwinds it once the run has failed.
    #[inline]
    pub fn interruptible<T>(&self, work: impl FnOnce(&Ticker<'_>) -> T) -> Result<T, Halt> {
        catch_unwind(AssertUnwindSafe(|| work(&Ticker(self)))).map_err(|cause| {
            *cause
                .downcast()
                .unwrap_or_else(|other| resume_unwind(other))
        })
    }

    /// Checks that nothing has failed, as it can unseen inside an expression.
    pub fn verify(&self) -> Flow {
        if self.failure.borrow().is_some() {
            Err(Halt::Failed)
        } else {
            Ok(())
        }
    }

    /// Whether so many rows may be kept in memory.
    pub fn may_hold(&self, rows: usize) -> bool {
        self.options
            .held_row_limit
            .is_none_or(|limit| rows as u64 <= limit)
    }

    /// Checks the size of something that is kept in memory.
    #[inline]
    pub fn hold(&self, rows: usize) -> Flow {
        match self.options.held_row_limit {
            Some(limit) if rows as u64 > limit => Err(self.fail(QueryError::HeldRowLimit(limit))),
            _ if self.switch.is_cancelled() => self.check(),
            _ => Ok(()),
        }
    }

    /// Checks the length of the answer.
    #[inline]
    pub fn answer(&self, rows: u64) -> Flow {
        match self.options.row_limit {
            Some(limit) if rows > limit => Err(self.fail(QueryError::RowLimit(limit))),
            _ => self.spend(0),
        }
    }

    /// Records the first failure, and makes all later work stop.
    #[cold]
    pub fn fail(&self, error: impl Into<QueryError>) -> Halt {
        self.credit.set(0);
        self.failure.borrow_mut().get_or_insert(error.into());
        Halt::Failed
    }

    /// Records something that the caller should know, once.
    #[cold]
    pub fn warn(&self, warning: impl FnOnce() -> String) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < WARNINGS {
            let new = Some(warning()).filter(|warning| !warnings.contains(warning));
            warnings.extend(new);
        }
    }

    /// The result of an operation that may be given up. An invalid pattern is SPARQL's error value,
    /// and gets a warning. A limit ends the run, since a filter would take it for false.
    #[inline]
    pub fn evaluated<T>(&self, result: Result<T, Unevaluated>) -> Option<T> {
        let report = |error| match error {
            Unevaluated::InvalidPattern { .. } => self.warn(|| error.to_string()),
            _ => _ = self.fail(error),
        };
        result.map_err(report).ok()
    }

    pub fn take_failure(&self) -> Option<QueryError> {
        self.failure.take()
    }

    /// The outcome of the whole run. A warning that nobody has taken is an error, or it would be lost.
    pub fn settle<T>(&self, outcome: Result<T, Halt>) -> Result<T, QueryError> {
        let warning = self.warnings.take().into_iter().next();
        match self.failure.take().or(warning.map(QueryError::Invalid)) {
            Some(error) => Err(error),
            None => outcome.map_err(|_| QueryError::Cancelled),
        }
    }
}
