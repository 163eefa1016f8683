//! `materialize --hosts`, with real processes on loopback.

mod agreement;
mod corpus;
mod failures;
mod support;
