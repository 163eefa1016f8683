//! SPARQL 1.1 over a materialised graph, for minerva-rs.
//!
//! A [`Query`] runs on a [`View`] of graphs. [`run`] writes its answer; [`select`], [`ask`] and
//! [`construct`] return it. An [`Update`] is evaluated into [`ChangeSet`]s, which a store applies.
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```
//! use minerva_rdf::{Dataset, Input, LoadOptions};
//! use minerva_sparql::{Query, RunOptions, View};
//!
//! let turtle = "@prefix : <http://example.org/> . :tom a :Cat ; :age 3 . :kit a :Cat ; :age 1 .";
//! let mut dataset = Dataset::default();
//! dataset.load(&[Input::text("cats.ttl", turtle)], &LoadOptions::default())?;
//!
//! let text = "SELECT ?cat ?age { ?cat a :Cat ; :age ?age FILTER(?age > 2) }";
//! let query = Query::parse(text, None, &dataset.prefixes)?;
//! let view = View::new(&dataset.dictionary, &[&dataset.graph]);
//! let mut options = RunOptions::default();
//! options.prefixes = dataset.prefixes.clone();
//!
//! let mut out = Vec::new();
//! minerva_sparql::run(&query, &view, &options, &mut out)?;
//! assert_eq!(out, b"?cat  ?age\n----  ----\n:tom  3\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod answer;
mod calculator;
mod error;
mod eval;
mod expression;
mod footprint;
mod options;
mod plan;
mod query;
mod results;
mod syntax;
mod terms;
mod update;
mod view;

pub use answer::{ask, construct, explain_plan, run, select};
pub use calculator::{Calculator, Expression, Gives, SetFunction, calculate};
pub use error::QueryError;
pub use footprint::Footprint;
pub use options::{Cancellation, ResultsFormat, RunOptions, Summary, Supervisor};
pub use query::{Query, QueryForm};
pub use update::{ChangeSet, Loader, Operation, Update, UpdateOptions};
pub use view::{Aliases, NamedTables, Run, Tables, View};
