//! The connections between processes, and how their failure ends a run.
//!
//! Two connections join each pair. The *connection* carries the [`Mesh`]'s messages, a heartbeat, and the
//! reason for which a process stops. The *channel* is timely's.

mod alarm;
mod channel;
mod connect;
mod connection;
mod hosts;
mod mesh;

pub(crate) use alarm::Alarm;
pub use alarm::Fault;
pub(crate) use channel::Channels;
pub use hosts::Hosts;
pub use mesh::Mesh;
