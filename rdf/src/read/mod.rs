//! The readers. Each turns text into [`Batch`]es, and knows nothing of files or threads.

mod ahead;
mod batch;
mod daml;
pub(crate) mod foreign;
pub(crate) mod jsonld;
mod language;
pub(crate) mod line;
pub(crate) mod ntriples;
pub(crate) mod rdfxml;
mod sink;
#[cfg(test)]
mod tests;
pub(crate) mod token;
pub(crate) mod turtle;

pub(crate) use batch::{Batch, Terms};
pub(crate) use sink::Sink;

/// How to read one document.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    /// Goes into every blank node label, to keep the document's nodes apart from all others.
    pub scope: u64,
    /// Whether a bad line or statement is a warning.
    pub lenient: bool,
    /// Whether a malformed language tag is an error.
    pub strict: bool,
    /// Whether to record the line of every triple.
    pub with_lines: bool,
    /// About how much Turtle or RDF/XML a thread takes at a time. With zero, one thread takes all.
    pub piece_bytes: usize,
}
