//! The store, through its public API.

mod files;
mod graphs;
mod maintenance;
mod support;
mod walks;
