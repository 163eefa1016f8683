//! Stops a process in its own words before the system kills it for its memory.
//!
//! The limit does not count allocations: much of what is allocated is never touched, and the allocator keeps
//! some of what is freed. A thread asks the system instead, more often as the limit comes nearer.
//! A [`Budget`] does count them, to tell one task's memory from another's.
//!
//! This crate is a part of minerva-rs, and not a stable interface.

mod allocator;
mod budget;
mod pools;
mod size;
mod usage;
mod watch;

pub use allocator::Allocator;
pub use budget::{Account, Budget, Entered, Overdraft};
pub use size::{Size, SizeError};
pub use watch::{Limit, Limiter, Shortage, limit, room, watch};
