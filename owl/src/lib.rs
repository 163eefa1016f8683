//! OWL syntaxes and the mapping between RDF graphs and axioms, for minerva-rs.
//!
//! Every input becomes triples in one graph. [`map`] reads that graph's schema triples into
//! [`horned_owl`] axioms, and leaves the facts where they are.
//!
//! This crate is a part of minerva-rs, and not a stable interface.

mod error;
mod imports;
mod mapper;
mod mismatch;
mod note;
mod oversights;
mod render;
mod schema;
mod syntax;

pub use error::{MAX_NESTING, MAX_REPEATED_PARTS, Malformed, MappingError};
pub use horned_owl;
pub use imports::{
    ImportError, ImportWarning, forget_deleted_ontologies, ontology_names, resolve_imports,
};
pub use mapper::{RAISABLE, map, map_with};
pub use mismatch::{NamespaceMismatch, namespace_mismatch};
pub use note::{Note, NoteKind};
pub use oversights::{Oversight, OversightKind, literal_value, oversights};
pub use render::{render, render_class, render_range};
pub use schema::{Axiom, Name, Schema};
pub use syntax::{Functional, Manchester, Obo, OwlXml, SYNTAXES, parse_class_expression};
