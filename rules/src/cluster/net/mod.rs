//! The connections between processes, and how their failure ends a run.
//!
//! Two connections join each pair. The *link* carries the [`Mesh`]'s messages, a heartbeat, and the
//! reason for which a process stops. The *lane* is timely's.

mod alarm;
mod connect;
mod hosts;
mod lane;
mod link;
mod mesh;

pub(super) use alarm::Alarm;
pub use alarm::Fault;
pub use hosts::Hosts;
pub(super) use lane::Lanes;
pub use mesh::Mesh;
