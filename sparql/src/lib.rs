//! SPARQL over a materialised graph, for minerva-rs.
#![allow(dead_code, unused_imports)]

mod answer;
mod error;
mod footprint;
mod options;
mod query;
mod results;
mod syntax;
mod terms;
mod view;

pub use answer::run;
pub use error::QueryError;
pub use footprint::Footprint;
pub use options::{Cancellation, ResultsFormat, RunOptions, Summary};
pub use query::Query;
pub use view::{Aliases, Run, Tables, View};
