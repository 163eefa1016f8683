//! What a document may ask of a reader. Past a limit it is refused with a message that names it.

/// The longest term, XML tag or line of N-Triples, in bytes.
pub const TERM_BYTES: usize = 64 << 20;

/// The deepest nesting of XML elements, or of brackets and lists in Turtle and TriG.
pub const NESTING: usize = 100_000;

/// The deepest nesting of triple terms, or of reified triples.
pub const TRIPLE_NESTING: usize = 64;

/// The deepest nesting of JSON arrays and objects.
pub const JSON_NESTING: usize = 256;

/// The longest string in JSON, in bytes.
pub const JSON_STRING_BYTES: usize = 4 << 20;

/// The most terms in one JSON-LD context, those of its scoped contexts included.
pub const JSON_CONTEXT_TERMS: usize = 10_000;

/// The most attributes on one XML element, and the most namespace bindings in scope at once.
pub const XML_ATTRIBUTES: usize = 10_000;

/// The deepest nesting of XML entities in one another.
pub const ENTITY_NESTING: usize = 32;

/// The bytes that XML entities may expand to in any document, before [`ENTITY_RATIO`] applies.
pub const ENTITY_BYTES: u64 = 16 << 20;

/// The further bytes that XML entities may expand to, for each byte of the document.
pub const ENTITY_RATIO: u64 = 64;

/// The bytes that any compressed file may expand to, before [`UNPACKED_RATIO`] applies.
pub const UNPACKED_BYTES: u64 = 32 << 20;

/// The further bytes that a compressed file may expand to, for each of its bytes so far.
pub const UNPACKED_RATIO: u64 = 500;

/// The largest document in a [`ForeignSyntax`](crate::ForeignSyntax), which is read whole.
pub const WHOLE_DOCUMENT_BYTES: usize = 2 << 30;

pub(crate) fn term_too_long() -> String {
    format!(
        "a term or line is longer than the limit of {} MiB",
        TERM_BYTES >> 20
    )
}

pub(crate) fn nested_too_deeply(limit: usize) -> String {
    format!("the nesting is deeper than the limit of {limit} levels")
}
