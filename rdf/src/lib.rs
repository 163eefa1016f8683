//! RDF terms as dense ids, and parallel readers and writers, for minerva-rs.
//!
//! A [`Dataset`] reads files into a [`Graph`] of ids, and a [`Dictionary`] of the terms that they
//! stand for. [`write()`] turns graphs back into text.
//!
//! This crate is a part of minerva-rs, and not a stable interface, but for the two types that
//! `minerva-reasoner` exports: [`Input`] and [`Format`].
//!
//! ```
//! use minerva_rdf::{Dataset, Format, Input, LoadOptions, Table};
//!
//! let turtle = "@prefix : <http://example.org/> . :tom a :Cat ; :age 3 .";
//! let mut dataset = Dataset::default();
//! dataset.load(&[Input::text("cats.ttl", turtle)], &LoadOptions::default())?;
//!
//! let Dataset { graph, dictionary, prefixes, .. } = &dataset;
//! let cat = dictionary.find_iri("http://example.org/Cat").unwrap();
//! assert_eq!(graph.rows(Table::Class(cat)).len(), 1);
//!
//! let mut out = Vec::new();
//! minerva_rdf::write(&mut out, &[graph], dictionary, prefixes, Format::Turtle)?;
//! assert!(out.ends_with(b":tom a :Cat ;\n    :age 3 .\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bytes;
pub mod catalog;
mod dictionary;
mod forecast;
mod format;
mod graph;
pub mod ids;
mod index;
pub mod iri;
pub mod limits;
mod load;
mod names;
mod prefixes;
mod quads;
mod read;
mod syntax;
mod tape;
mod term;
pub mod triple_term;
pub mod vocab;
mod warning;
mod window;
mod write;
pub mod xml;

pub use dictionary::{Dictionary, FrozenTerms};
pub use format::Format;
pub use graph::{Graph, Row, Table, Triple, member_row, object_of, row, subject_of};
pub use load::{
    Dataset, Entry, Findings, HeaderStatement, Input, Ledger, LoadError, LoadOptions, Piece,
    Progress, Reading, Shares, Source, Stop, read_text,
};
pub use oxrdf;
pub use prefixes::Prefixes;
pub use quads::Quads;
pub use read::token::is_language_tag;
pub use syntax::{ForeignSyntax, SyntaxError, TripleSink};
pub use term::{DIR_LANG_STRING, LiteralParts, TermId, TermKind, split_direction};
pub use warning::{Place, Warning};
pub use write::{write, write_dataset};
