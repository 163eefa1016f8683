//! From inputs to a graph, on all cores.
//!
//! ```text
//! inputs ─► documents ─► jobs ─► batches ─► in order ─► dictionary and tables ─► sorted
//!                               (parallel)             (one thread at a time)   (parallel)
//! ```
//!
//! A job is a whole document, or a chunk of N-Triples or N-Quads. Its batch has already found the
//! distinct terms and grouped the triples by table, so little is left for the ordered step, and
//! that overlaps with the parsing of later jobs. Ids follow the order of first use in the inputs,
//! whatever the number of threads and the size of chunks.

mod bounds;
mod chunks;
mod collect;
mod contexts;
mod dataset;
mod decode;
mod decompress;
mod detect;
mod documents;
mod error;
mod header;
mod jobs;
mod ledger;
mod locate;
mod options;
mod pipeline;
mod shares;
mod text;

pub use dataset::{Dataset, Source};
pub use error::LoadError;
pub use header::HeaderStatement;
pub use ledger::{Entry, Ledger, Reading};
pub use options::{Input, LoadOptions, Progress, Stop};
pub use shares::{Findings, Piece, Shares};
pub use text::read_text;
