//! The store, through its public API.

mod files;
mod graphs;
mod loads;
mod maintenance;
mod support;
mod triple_terms;
mod walks;
