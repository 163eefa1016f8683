//! Stops a process in its own words before the system kills it for its memory.
//!
//! Allocations are not counted: much of what is allocated is never touched, and the allocator keeps
//! some of what is freed. A thread asks the system instead, more often as the limit comes nearer.
//!
//! This crate is a part of minerva-rs, and not a stable interface.

mod allocator;
mod pools;
mod size;
mod usage;
mod watch;

pub use allocator::Allocator;
pub use size::{Size, SizeError};
pub use watch::{Limit, Limiter, Shortage, limit, watch};
