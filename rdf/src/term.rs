//! Terms, and the canonical N-Triples text that identifies each.

use std::borrow::Cow;
use std::fmt::Write;

use oxrdf::{BlankNode, Literal, NamedNode, Term, TermRef};

use wide::u8x16;

use crate::bytes::{Block, find};
use crate::triple_term;

pub(crate) const XSD_STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
pub(crate) const LANG_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";

/// `rdf:dirLangString`, the datatype of a string with a language and a base direction.
pub const DIR_LANG_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString";

/// A tag such as `ar--rtl` as its language and its base direction, if it has one.
#[inline]
pub fn split_direction(tag: &str) -> (&str, Option<&str>) {
    match tag.strip_suffix("--ltr").or(tag.strip_suffix("--rtl")) {
        Some(language) => (language, Some(&tag[language.len() + 2..])),
        None => (tag, None),
    }
}

/// A term's number in a [`Dictionary`](crate::Dictionary). Ids are dense from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub u32);

impl TermId {
    /// The id as an index into a vector with one entry a term.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The three kinds of RDF term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TermKind {
    /// An absolute IRI.
    Iri,
    /// A blank node.
    Blank,
    /// A literal or a [triple term](triple_term): what can only be an object.
    Literal,
}

impl TermKind {
    #[inline]
    pub(crate) fn of(text: &str) -> Self {
        match text.as_bytes() {
            [b'<', b'<', ..] => Self::Literal,
            [b'<', ..] => Self::Iri,
            [b'_', ..] => Self::Blank,
            _ => Self::Literal,
        }
    }
}

/// A literal, taken apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LiteralParts<'a> {
    /// The lexical form, without escapes.
    pub lexical: Cow<'a, str>,
    /// The datatype's IRI: `xsd:string` for a plain literal, `rdf:langString` for a tagged one.
    pub datatype: &'a str,
    /// The language tag in lower case, with any [base direction](split_direction).
    pub language: Option<&'a str>,
}

impl<'a> LiteralParts<'a> {
    /// Takes canonical text apart, if it is a literal's or a [triple term](triple_term)'s.
    pub fn of(text: &'a str) -> Option<Self> {
        if text.starts_with("<<") {
            return Some(Self {
                lexical: text.into(),
                datatype: triple_term::DATATYPE,
                language: None,
            });
        }
        let (escaped, suffix) = text.strip_prefix('"')?.rsplit_once('"')?;
        let (datatype, language) = match suffix.as_bytes().first() {
            None => (XSD_STRING, None),
            Some(b'@') if split_direction(suffix).1.is_some() => {
                (DIR_LANG_STRING, Some(&suffix[1..]))
            }
            Some(b'@') => (LANG_STRING, Some(&suffix[1..])),
            Some(_) => (suffix.get(3..suffix.len() - 1)?, None),
        };
        Some(Self {
            lexical: unescape(escaped),
            datatype,
            language,
        })
    }
}

/// The term whose canonical text this is.
pub(crate) fn term_of(text: &str) -> Term {
    match (LiteralParts::of(text), text.strip_prefix("_:")) {
        (
            Some(LiteralParts {
                lexical,
                language: Some(language),
                ..
            }),
            _,
        ) => Literal::new_language_tagged_literal_unchecked(lexical, language).into(),
        (
            Some(LiteralParts {
                lexical, datatype, ..
            }),
            _,
        ) => Literal::new_typed_literal(lexical, NamedNode::new_unchecked(datatype)).into(),
        (None, Some(label)) => BlankNode::new_unchecked(label).into(),
        (None, None) => NamedNode::new_unchecked(text.trim_matches(['<', '>'])).into(),
    }
}

/// Appends the canonical text of a term.
pub(crate) fn push_term(out: &mut String, term: TermRef<'_>) {
    match term {
        TermRef::NamedNode(node) => push_iri(out, node.as_str()),
        TermRef::BlankNode(node) => out.extend(["_:", node.as_str()]),
        _ if let Some(text) = triple_term::text_of(term) => out.push_str(text),
        TermRef::Literal(literal) => {
            push_literal(
                out,
                literal.value(),
                literal.datatype().as_str(),
                literal.language(),
            );
        }
    }
}

/// Appends the canonical text of an IRI.
pub(crate) fn push_iri(out: &mut String, iri: &str) {
    out.push('<');
    out.push_str(iri);
    out.push('>');
}

/// Appends the canonical text of a literal. A language overrides the datatype.
pub(crate) fn push_literal(
    out: &mut String,
    lexical: &str,
    datatype: &str,
    language: Option<&str>,
) {
    push_quoted(out, lexical);
    push_suffix(out, datatype, language);
}

/// Appends what follows a literal's closing quote.
#[inline]
pub(crate) fn push_suffix(out: &mut String, datatype: &str, language: Option<&str>) {
    if let Some(language) = language {
        out.push('@');
        out.extend(language.chars().map(|c| c.to_ascii_lowercase()));
    } else if datatype != XSD_STRING {
        out.push_str("^^");
        push_iri(out, datatype);
    }
}

/// Whether text can stand between quotes as it is. A `false` may be over-cautious.
#[inline]
pub(crate) fn needs_no_escape(text: &str) -> bool {
    find(text.as_bytes(), may_need_escape).is_none()
}

/// 0xEF starts the non-characters U+FFFE and U+FFFF.
#[inline(always)]
pub(crate) fn may_need_escape(block: Block) -> u8x16 {
    block.at_most(0x1F) | block.is(b'"') | block.is(b'\\') | block.is(0x7F) | block.is(0xEF)
}

/// Appends a string in quotes, with the escapes of canonical N-Triples, which JSON shares.
pub(crate) fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    if needs_no_escape(text) {
        out.push_str(text);
    } else {
        for c in text.chars() {
            match c {
                '\u{8}' => out.push_str("\\b"),
                '\t' => out.push_str("\\t"),
                '\n' => out.push_str("\\n"),
                '\u{c}' => out.push_str("\\f"),
                '\r' => out.push_str("\\r"),
                '"' => out.push_str("\\\""),
                '\\' => out.push_str("\\\\"),
                '\0'..='\u{1f}' | '\u{7f}' | '\u{fffe}' | '\u{ffff}' => {
                    let _ = write!(out, "\\u{:04X}", u32::from(c));
                }
                _ => out.push(c),
            }
        }
    }
    out.push('"');
}

/// Undoes the escapes that [`push_quoted`] writes.
fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len());
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        out.extend(match c {
            '\\' => match chars.next() {
                Some('b') => Some('\u{8}'),
                Some('t') => Some('\t'),
                Some('n') => Some('\n'),
                Some('f') => Some('\u{c}'),
                Some('r') => Some('\r'),
                Some('u') => {
                    let digits = chars
                        .by_ref()
                        .take(4)
                        .filter_map(|digit| digit.to_digit(16));
                    char::from_u32(digits.fold(0, |code, digit| code * 16 + digit))
                }
                other => other,
            },
            _ => Some(c),
        });
    }
    Cow::Owned(out)
}
