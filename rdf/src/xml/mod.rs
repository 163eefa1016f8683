//! A streaming XML reader that is safe to point at anything.
//!
//! It resolves namespaces and the entities of the internal DTD subset, within
//! [`limits`](crate::limits). It never opens an external entity or DTD.
//!
//! ```
//! use minerva_rdf::xml::{Event, Reader};
//!
//! let mut xml = Reader::new("<!DOCTYPE a [<!ENTITY e 'x#'>]><a xmlns='urn:n' b='&e;y'>z</a>");
//! assert_eq!(xml.advance()?, Event::Start);
//! assert_eq!((xml.name().namespace(), xml.name().local()), ("urn:n", "a"));
//! assert_eq!(xml.attribute("", "b"), Some("x#y"));
//! assert_eq!((xml.advance()?, xml.text()), (Event::Text, "z"));
//! assert_eq!(xml.advance()?, Event::End);
//! assert_eq!(xml.advance()?, Event::Eof);
//! # Ok::<(), minerva_rdf::SyntaxError>(())
//! ```

mod canonical;
mod dtd;
mod entities;
mod reader;
mod tag;

pub(crate) use canonical::{push_text, push_value};
pub(crate) use reader::InRoot;
pub use reader::{Event, Reader};
pub use tag::{Attribute, Name};

pub(crate) use crate::bytes::is_space;
use crate::window::Fault;

/// The namespace of `xml:base` and `xml:lang`.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// Why a piece of markup could not be scanned.
enum Stop {
    /// The text ends inside it.
    Short,
    Bad(Box<Fault>),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Bad(Box::new(fault))
    }
}

/// The offset and value of the first byte from `at` that is not white space.
#[inline]
fn skip_space(text: &str, mut at: usize) -> Result<(usize, u8), Stop> {
    loop {
        match text.as_bytes().get(at) {
            Some(&byte) if is_space(byte) => at += 1,
            Some(&byte) => return Ok((at, byte)),
            None => return Err(Stop::Short),
        }
    }
}

/// The offset of the next `needle` from `at`.
fn find(text: &str, at: usize, needle: &str) -> Result<usize, Stop> {
    let found = memchr::memmem::find(&text.as_bytes()[at..], needle.as_bytes());
    found.map(|offset| at + offset).ok_or(Stop::Short)
}
