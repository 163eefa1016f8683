//! RDF 1.2's triple terms.
//!
//! A triple term is one term, whose canonical text `<<( s p o )>>` holds the texts of its parts. It
//! only ever stands as an object and says nothing, so graphs and reasoning treat it as they do a
//! literal of an unknown datatype: its [kind](crate::TermKind) is `Literal`.
//!
//! oxrdf has a variant for it only under a feature, which would break every exhaustive `match` on
//! the `Term` that the library exports. So as a [`Term`] it is a literal too, with its text as the
//! lexical form and the datatype [`DATATYPE`].

use oxrdf::{BlankNode, Literal, NamedNodeRef, Term, TermRef};

use crate::limits;
use crate::term::{push_term, term_of};

/// It is no IRI, so no document and no query can give a literal this datatype.
pub const DATATYPE: &str = "triple term";

/// `rdf:reifies`
pub const REIFIES: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies";
pub(crate) const REIFIES_TEXT: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies>";

/// The canonical texts of the subject, the predicate and the object, if this is a triple term's.
#[inline]
pub fn parts(text: &str) -> Option<[&str; 3]> {
    // Neither an IRI nor a label has a space.
    let (subject, rest) = text
        .strip_prefix("<<( ")?
        .strip_suffix(" )>>")?
        .split_once(' ')?;
    let (predicate, object) = rest.split_once(' ')?;
    Some([subject, predicate, object])
}

/// The parts of a triple term, then those of its object, and so on.
pub(crate) fn levels(text: &str) -> impl Iterator<Item = [&str; 3]> {
    std::iter::successors(parts(text), |[.., object]| parts(object))
}

/// The blank nodes inside a triple term, at any depth, as their canonical texts.
pub fn blank_nodes(text: &str) -> impl Iterator<Item = &str> {
    levels(text).flatten().filter(|part| part.starts_with('_'))
}

/// The canonical text of a triple term, from those of its parts.
///
/// # Errors
///
/// If it would be past a limit.
pub(crate) fn text(subject: &str, predicate: &str, object: &str) -> Result<String, String> {
    if levels(object).count() >= limits::TRIPLE_NESTING {
        return Err(limits::nested_too_deeply(limits::TRIPLE_NESTING));
    }
    if subject.len() + predicate.len() + object.len() > limits::TERM_BYTES {
        return Err(limits::term_too_long());
    }
    Ok(["<<(", subject, predicate, object, ")>>"].join(" "))
}

/// The triple term of three terms; none if they form no RDF triple.
///
/// # Errors
///
/// If it would be past a limit.
pub fn join(parts: [TermRef<'_>; 3]) -> Result<Option<Literal>, String> {
    if parts[0].is_literal() || !parts[1].is_named_node() {
        return Ok(None);
    }
    let [subject, predicate, object] = parts.map(|part| {
        let mut text = String::new();
        push_term(&mut text, part);
        text
    });
    Ok(Some(literal(text(&subject, &predicate, &object)?)))
}

fn literal(text: String) -> Literal {
    Literal::new_typed_literal(text, NamedNodeRef::new_unchecked(DATATYPE))
}

/// The canonical text of a term, if it is a triple term.
#[inline]
pub fn text_of(term: TermRef<'_>) -> Option<&str> {
    match term {
        TermRef::Literal(literal) if literal.datatype().as_str() == DATATYPE => {
            parts(literal.value()).map(|_| literal.value())
        }
        _ => None,
    }
}

/// The subject, the predicate and the object of a term, if it is a triple term.
pub fn split(term: TermRef<'_>) -> Option<[Term; 3]> {
    Some(parts(text_of(term)?)?.map(term_of))
}

/// The term with another blank node in place of each that it is or holds.
pub fn rename_blank_nodes(term: Term, rename: &mut dyn FnMut(BlankNode) -> BlankNode) -> Term {
    if let Term::BlankNode(node) = term {
        return rename(node).into();
    }
    let Some(parts) = split(term.as_ref()) else {
        return term;
    };
    let mut text = "<<(".to_owned();
    for part in parts {
        text.push(' ');
        push_term(&mut text, rename_blank_nodes(part, rename).as_ref());
    }
    literal(text + " )>>").into()
}
