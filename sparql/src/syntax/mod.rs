//! From text to SPARQL's algebra, by recursive descent, with errors that a person can act on.
//!
//! The methods of [`Parser`] follow the grammar in section 19.8 of SPARQL 1.1, and translate as
//! section 18.2 says. The trees are spargebra's, in which [`reified`] expresses SPARQL 1.2's forms.

mod expression;
mod lexer;
mod lone;
mod parser;
mod pattern;
mod query;
mod reified;
mod term;
mod triples;
mod update;

use minerva_rdf::{Prefixes, iri};

pub(crate) use parser::Parser;
pub(crate) use reified::{TripleTerms, is_blank};
pub(crate) use term::{is_iri, is_language_tag};
pub(crate) use update::Quads;

use crate::{Cancellation, QueryError};

/// The most tokens outside `VALUES` and `DATA` blocks, which bounds the depth of a tree.
const TOKENS: usize = 50_000;

/// The stack that a tree may need for each sign in its text.
const STACK_PER_SIGN: usize = if cfg!(debug_assertions) {
    16 << 10
} else {
    4 << 10
};

/// Lets `read` parse the text and use its trees, on a stack that is deep enough for both.
pub(crate) fn parse<T>(
    text: &str,
    base: Option<&str>,
    prefixes: &Prefixes,
    cancellation: &Cancellation,
    read: impl FnOnce(&mut Parser<'_>) -> Result<T, QueryError>,
) -> Result<T, QueryError> {
    if let Some(base) = base.filter(|base| !iri::is_absolute(base)) {
        return Err(QueryError::Invalid(format!(
            "the base {base:?} is not an absolute IRI"
        )));
    }
    let text = lexer::unescape_names(text.strip_prefix('\u{feff}').unwrap_or(text));
    let signs = text.bytes().filter(u8::is_ascii_punctuation).count();
    let stack = (signs.min(TOKENS) + 64) * STACK_PER_SIGN;
    stacker::maybe_grow(stack, stack, || {
        read(&mut Parser::new(&text, base, prefixes, cancellation))
    })
}
