//! RDF terms as dense ids, and parallel readers and writers, for minerva-rs.

mod dictionary;
mod graph;
mod index;
pub mod iri;
pub mod limits;
mod names;
mod prefixes;
mod syntax;
mod term;
pub mod vocab;
mod window;
pub mod xml;

pub use dictionary::Dictionary;
pub use graph::{Graph, Row, Table, Triple, member_row, object_of, row, subject_of};
pub use oxrdf;
pub use prefixes::Prefixes;
pub use syntax::{ForeignSyntax, SyntaxError, TripleSink};
pub use term::{LiteralParts, TermId, TermKind};
