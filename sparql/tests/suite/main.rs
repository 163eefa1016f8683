//! The crate's tests, in one binary.

mod answers;
mod differential;
mod formats;
mod generate;
mod limits;
mod manifest;
mod plans;
mod results;
mod shortcuts;
mod storage;
mod store;
mod support;
mod syntax;
mod triple_terms;
mod updates;
mod values;
mod w3c;
