//! Memory that tasks share, such as the requests of a server.
//!
//! The allocator counts what a thread takes and frees while it [works for](Account::enter) an
//! account, so no data structure can be forgotten. An allocation cannot be refused; passing a limit
//! sounds an alarm, at which the task must stop.

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::watch;

/// A thread settles with its account after taking or freeing this much.
const STEP_BYTES: usize = 64 << 10;

/// An account that has held this much has the allocator return freed pages to the system.
const RELEASED_BYTES: isize = 16 << 20;

thread_local! {
    // The allocator reads these, so neither may allocate or have a destructor.
    static UNSETTLED: Cell<isize> = const { Cell::new(0) };
    static CURRENT: Cell<Option<ManuallyDrop<Arc<Account>>>> = const { Cell::new(None) };
}

/// Notes that this thread has taken so many bytes, or freed them.
#[inline(always)]
pub(crate) fn note(bytes: isize) {
    let unsettled = UNSETTLED.get().wrapping_add(bytes);
    UNSETTLED.set(unsettled);
    if unsettled.unsigned_abs() >= STEP_BYTES {
        settle();
    }
}

#[cold]
fn settle() {
    let (bytes, current) = (UNSETTLED.replace(0), CURRENT.take());
    if let Some(account) = &current {
        account.spend(bytes);
    }
    CURRENT.set(current);
}

/// Why a task gets no more memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overdraft {
    /// It needs more than one task's share, which is this many bytes.
    Share(usize),
    /// Other tasks hold the rest, so it may succeed later.
    Busy,
}

/// A number of bytes, of which one task may hold half.
#[derive(Debug)]
pub struct Budget {
    bytes: isize,
    used: AtomicIsize,
}

impl Budget {
    /// A budget of which nothing is used.
    pub fn new(bytes: usize) -> Arc<Self> {
        Arc::new(Self {
            bytes: bytes.try_into().unwrap_or(isize::MAX),
            used: AtomicIsize::new(0),
        })
    }

    /// What one task may hold.
    pub fn share(&self) -> usize {
        self.bytes.unsigned_abs() / 2
    }

    /// What all tasks hold now.
    pub fn used(&self) -> usize {
        self.used.load(Relaxed).try_into().unwrap_or(0)
    }

    /// An account for one task, which may work with `allowance` bytes whatever the others hold.
    ///
    /// `alarm` is called within the allocator, and must not allocate.
    pub fn open(
        self: &Arc<Self>,
        allowance: usize,
        alarm: impl Fn() + Send + Sync + 'static,
    ) -> Arc<Account> {
        Arc::new(Account {
            budget: Arc::clone(self),
            allowance,
            used: AtomicIsize::new(0),
            peak: AtomicIsize::new(0),
            overdraft: OnceLock::new(),
            alarm: Box::new(alarm),
        })
    }
}

/// What one task holds of a [`Budget`], which gets it back when the account is dropped.
pub struct Account {
    budget: Arc<Budget>,
    allowance: usize,
    used: AtomicIsize,
    peak: AtomicIsize,
    overdraft: OnceLock<Overdraft>,
    alarm: Box<dyn Fn() + Send + Sync>,
}

/// While it lives, its thread works for an account.
pub struct Entered {
    outer: Option<ManuallyDrop<Arc<Account>>>,
    thread: PhantomData<*const ()>,
}

impl Account {
    /// Counts this thread's allocations, if the program's allocator is [`Allocator`](crate::Allocator).
    pub fn enter(self: &Arc<Self>) -> Entered {
        settle();
        Entered {
            outer: CURRENT.replace(Some(ManuallyDrop::new(Arc::clone(self)))),
            thread: PhantomData,
        }
    }

    /// Why the alarm sounded, if it did.
    pub fn overdraft(&self) -> Option<Overdraft> {
        self.overdraft.get().copied()
    }

    /// Says that the task holds just so many bytes while it waits for something, which may be
    /// long. Past `exempt` bytes, waiting tasks leave a quarter of the budget to working ones.
    pub fn hold(&self, bytes: usize, exempt: usize) -> Result<(), Overdraft> {
        let held = bytes.try_into().unwrap_or(isize::MAX);
        let change = held - self.used.swap(held, Relaxed);
        let all = self.budget.used.fetch_add(change, Relaxed) + change;
        self.peak.fetch_max(held, Relaxed);
        let limit = self.budget.bytes / 4 * 3;
        self.judge(bytes, exempt, all > limit).map_or(Ok(()), Err)
    }

    fn spend(&self, bytes: isize) {
        let own = self.used.fetch_add(bytes, Relaxed) + bytes;
        let all = self.budget.used.fetch_add(bytes, Relaxed) + bytes;
        self.peak.fetch_max(own, Relaxed);
        let own = own.try_into().unwrap_or(0);
        if bytes > 0
            && let Some(overdraft) = self.judge(own, self.allowance, all > self.budget.bytes)
        {
            _ = self.overdraft.set(overdraft);
            (self.alarm)();
        }
    }

    fn judge(&self, own: usize, exempt: usize, is_exhausted: bool) -> Option<Overdraft> {
        if own > self.budget.share() {
            return Some(Overdraft::Share(self.budget.share()));
        }
        // The process may have grown by other means. A task's next step can double what it holds.
        let is_short = own as u64 > watch::last_room();
        (own > exempt && (is_exhausted || is_short)).then_some(Overdraft::Busy)
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        self.budget.used.fetch_sub(*self.used.get_mut(), Relaxed);
        if *self.peak.get_mut() >= RELEASED_BYTES {
            crate::allocator::release_freed();
        }
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        settle();
        drop((CURRENT.replace(self.outer.take())).map(ManuallyDrop::into_inner));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;

    const MIB: usize = 1 << 20;

    #[test]
    fn a_task_past_its_share_hears_the_alarm_and_gives_all_back() {
        let (budget, heard) = (Budget::new(8 * MIB), Arc::new(AtomicBool::new(false)));
        let alarm = Arc::clone(&heard);
        let account = budget.open(0, move || alarm.store(true, Relaxed));
        note(100 << 20);
        let entered = account.enter();
        for bytes in [3 << 20, -3 << 20, 3 << 20] {
            note(bytes);
        }
        assert_eq!((account.overdraft(), budget.used()), (None, 3 * MIB));
        note(2 << 20);
        assert_eq!(account.overdraft(), Some(Overdraft::Share(4 * MIB)));
        assert!(heard.load(Relaxed));
        drop((entered, account));
        assert_eq!(budget.used(), 0);
    }

    #[test]
    fn waiting_tasks_leave_room_for_small_and_working_ones() {
        let budget = Budget::new(8 * MIB);
        let [first, second, third] = [(); 3].map(|()| budget.open(MIB, || ()));
        assert_eq!(
            [&first, &second].map(|task| task.hold(3 * MIB, 0)),
            [Ok(()); 2]
        );
        assert_eq!(third.hold(MIB, 1000), Err(Overdraft::Busy));
        assert_eq!(third.hold(1000, 1000), Ok(()));
        let _entered = third.enter();
        note(1 << 20);
        assert_eq!(third.overdraft(), None);
        note(2 << 20);
        assert_eq!(third.overdraft(), Some(Overdraft::Busy));
    }
}
