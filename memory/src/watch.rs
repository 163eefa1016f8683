//! The thread that holds the process to its limit.

use std::path::Path;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use crate::pools::Pools;
use crate::usage::held_bytes;
use crate::{Size, SizeError, allocator};

/// The watcher sleeps for as long as the cores would take to fill what is left, at this speed each.
const BYTES_A_SECOND: f64 = 8e9;
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);

/// How often the pools are read again, since other processes grow and shrink.
const SURVEY_INTERVAL: Duration = Duration::from_millis(200);

/// How long other threads wait for the one that is ending the process.
const PATIENCE: Duration = Duration::from_secs(10);

const STACK_BYTES: usize = 256 << 10;

/// How much memory the process may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit {
    /// What the machine and the process's cgroups can spare.
    #[default]
    System,
    /// That, and at most this much.
    AtMost(Size),
    /// Whatever it is given. Only a failed allocation stops it.
    None,
}

impl FromStr for Limit {
    type Err = SizeError;

    fn from_str(text: &str) -> Result<Self, SizeError> {
        match text {
            "none" => Ok(Self::None),
            size => size.parse().map(Self::AtMost),
        }
    }
}

/// What set a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limiter {
    /// The size in [`Limit::AtMost`].
    Chosen,
    /// The machine's free memory and swap.
    Machine,
    /// A cgroup, such as that of a container or a service.
    Cgroup,
}

/// Why the process cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    /// It holds more than this.
    Exceeded(Size, Limiter),
    /// The system refused a block.
    Refused {
        /// The size of the block.
        block: Size,
        /// What the process held by then.
        held: Size,
    },
}

struct Watch {
    limit: Limit,
    stop: fn(Shortage) -> !,
    /// The tightest bound now. Nothing allocates while it is locked.
    ceiling: Mutex<(u64, Limiter)>,
    is_stopping: AtomicBool,
}

static WATCH: OnceLock<Watch> = OnceLock::new();

static LAST_ROOM: AtomicU64 = AtomicU64::new(u64::MAX);

/// From now on, calls `stop` once if memory runs short. Only the first call counts.
///
/// `stop` runs on any thread, possibly within [`Allocator`](crate::Allocator), while others go on.
/// It must not panic, and should neither allocate nor wait for a lock.
pub fn watch(limit: Limit, stop: fn(Shortage) -> !) {
    let chosen = match limit {
        Limit::AtMost(Size(bytes)) => (bytes, Limiter::Chosen),
        Limit::System | Limit::None => (u64::MAX, Limiter::Chosen),
    };
    let watch = Watch {
        limit,
        stop,
        ceiling: Mutex::new(chosen),
        is_stopping: AtomicBool::new(false),
    };
    if let (Ok(()), Some(watch)) = (WATCH.set(watch), WATCH.get())
        && limit != Limit::None
    {
        watch.room();
        let watcher = thread::Builder::new().stack_size(STACK_BYTES);
        // Without the thread, large allocations are still checked.
        _ = watcher.spawn(move || watch.run(chosen));
    }
}

/// The limit that is being watched.
pub fn limit() -> Limit {
    WATCH.get().map_or(Limit::None, |watch| watch.limit)
}

/// The bytes that the process may still take, if a limit is being watched and is known.
pub fn room() -> Option<u64> {
    let chosen = match limit() {
        Limit::None => return None,
        Limit::System => None,
        Limit::AtMost(Size(bytes)) => Some(bytes),
    };
    let held = held_bytes();
    let spare = Pools::find(Path::new("/"))
        .allowance(held)
        .map(|(bytes, _)| bytes);
    Some(chosen.into_iter().chain(spare).min()?.saturating_sub(held))
}

/// The bytes that were left at the last look, which is recent when they are few.
pub(crate) fn last_room() -> u64 {
    LAST_ROOM.load(Ordering::Relaxed)
}

#[cold]
pub(crate) fn check() {
    if let Some(watch) = WATCH.get().filter(|watch| watch.limit != Limit::None) {
        watch.room();
    }
}

#[cold]
pub(crate) fn refused(bytes: usize) {
    if let Some(watch) = WATCH.get() {
        let (block, held) = (Size(bytes as u64), Size(held_bytes()));
        watch.end(Shortage::Refused { block, held });
    }
}

impl Watch {
    fn ceiling(&self) -> MutexGuard<'_, (u64, Limiter)> {
        self.ceiling.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(&self, chosen: (u64, Limiter)) -> ! {
        let pools = Pools::find(Path::new("/"));
        let speed = BYTES_A_SECOND * thread::available_parallelism().map_or(1, usize::from) as f64;
        loop {
            let surveyed = Instant::now();
            let spare = pools.allowance(held_bytes());
            *self.ceiling() = spare.filter(|spare| spare.0 < chosen.0).unwrap_or(chosen);
            while surveyed.elapsed() < SURVEY_INTERVAL {
                let time = Duration::from_secs_f64(self.room() as f64 / speed);
                thread::sleep(time.clamp(SHORTEST_SLEEP, SURVEY_INTERVAL));
            }
        }
    }

    /// The bytes that are left. It ends the process if there are none.
    fn room(&self) -> u64 {
        let (ceiling, bound) = *self.ceiling();
        let room = || ceiling.checked_sub(held_bytes());
        let after_release = || {
            allocator::release_freed();
            room()
        };
        let room = room().or_else(after_release);
        LAST_ROOM.store(room.unwrap_or(0), Ordering::Relaxed);
        room.unwrap_or_else(|| self.end(Shortage::Exceeded(Size(ceiling), bound)))
    }

    fn end(&self, shortage: Shortage) -> ! {
        if !self.is_stopping.swap(true, Ordering::Relaxed) {
            (self.stop)(shortage);
        }
        thread::sleep(PATIENCE);
        process::abort()
    }
}
