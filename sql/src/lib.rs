//! A knowledge base as a script for PostgreSQL or SQLite, with a table for each class and property.
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```
//! use minerva_rdf::{Dataset, Graph, Input, LoadOptions};
//! use minerva_sql::{Export, Knowledge, Options};
//!
//! let turtle = "@prefix : <http://example.org/> . :tom a :Cat .";
//! let mut dataset = Dataset::default();
//! dataset.load(&[Input::text("cats.ttl", turtle)], &LoadOptions::default())?;
//! let knowledge = Knowledge {
//!     dataset: &dataset,
//!     inferred: &Graph::default(),
//!     classes: Vec::new(),
//!     properties: Vec::new(),
//! };
//!
//! let mut script = Vec::new();
//! Export::new(&knowledge, &Options::default()).write(&mut script)?;
//! assert!(String::from_utf8(script)?.contains("CREATE TABLE \"cat\""));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod export;
mod hierarchy;
mod knowledge;
mod layout;
mod names;
mod options;
mod script;
mod terms;

pub use export::Export;
pub use knowledge::Knowledge;
pub use options::{Dialect, Form, NameError, Options, Prefix, SchemaName};
