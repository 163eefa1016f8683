//! Tests of servers that are started on a free loopback port.

mod browse;
mod concurrency;
mod entailment;
mod guards;
mod limits;
mod protocol;
mod support;
