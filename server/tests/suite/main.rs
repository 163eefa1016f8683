//! Tests of servers that are started on a free loopback port.

mod browse;
mod concurrency;
mod entailment;
mod graphs;
mod guards;
mod limits;
mod manifest;
mod operations;
mod protocol;
mod support;

#[global_allocator]
static ALLOCATOR: minerva_memory::Allocator = minerva_memory::Allocator;
