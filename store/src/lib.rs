//! A knowledge base to keep: asserted and inferred triples, on disk or in memory, changed by SPARQL
//! Update and read through stable snapshots.
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```
//! use minerva_reasoner::{Input, KnowledgeBase, LoadOptions, Options};
//! use minerva_sparql::{Query, RunOptions, Update, UpdateOptions};
//! use minerva_store::Store;
//!
//! let turtle = "@prefix : <http://example.org/> .
//!     :Ferry <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Boat .";
//! let base = KnowledgeBase::load(&[Input::text("harbour.ttl", turtle)], &LoadOptions::default())?;
//! let store = Store::in_memory(base, &Options::default())?;
//!
//! let before = store.snapshot();
//! let update = Update::parse("INSERT DATA { :pearl a :Ferry }", None, before.prefixes())?;
//! store.update(&update, &UpdateOptions::default())?;
//!
//! let query = Query::parse("ASK { :pearl a :Boat }", None, before.prefixes())?;
//! assert!(minerva_sparql::ask(&query, &store.snapshot().view(), &RunOptions::default())?);
//! assert!(!minerva_sparql::ask(&query, &before.view(), &RunOptions::default())?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod disk;
mod edit;
mod error;
mod layer;
mod load;
mod named;
mod origins;
mod reasoning;
mod record;
mod snapshot;
mod store;
mod sweep;
mod transaction;
mod upload;

pub use error::StoreError;
pub use load::{Loaded, Placement};
pub use reasoning::Maintenance;
pub use snapshot::Snapshot;
pub use store::{Access, Change, Store};
pub use upload::{Target, Upload, Uploaded};
