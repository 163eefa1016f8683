//! JSON-LD in expanded form, one node object a subject. It needs no context.

use std::io::{self, Write};

use super::pieces::{of_subjects, write_pieces};
use super::{descriptions, properties};
use crate::term::{XSD_STRING, push_quoted};
use crate::vocab::rdf;
use crate::{Dictionary, TermId, TermKind, Triple, split_direction, triple_term};

pub(super) fn write(
    out: &mut dyn Write,
    triples: &[Triple],
    dictionary: &Dictionary,
) -> io::Result<()> {
    if triples
        .iter()
        .any(|triple| triple_term::parts(dictionary.text(triple.object)).is_some())
    {
        let message = "JSON-LD cannot express a triple term: use another format";
        return Err(io::Error::new(io::ErrorKind::InvalidData, message));
    }
    out.write_all(b"[")?;
    write_pieces(out, &of_subjects(triples), |text, piece| {
        for description in descriptions(piece) {
            text.extend((description[0] != triples[0]).then_some(','));
            push_description(text, description, dictionary);
        }
    })?;
    out.write_all(b"\n]\n")
}

fn push_description(text: &mut String, description: &[Triple], dictionary: &Dictionary) {
    text.push_str("\n  {\n    \"@id\": ");
    push_identifier(text, description[0].subject, dictionary);
    for property in properties(description) {
        let named = |triple: &Triple| dictionary.kind(triple.object) == TermKind::Iri;
        let types = property[0].predicate == rdf::TYPE && property.iter().all(named);
        text.push_str(",\n    ");
        if types {
            text.push_str("\"@type\"");
        } else {
            push_identifier(text, property[0].predicate, dictionary);
        }
        for (position, triple) in property.iter().enumerate() {
            text.push_str(if position == 0 { ": [" } else { ", " });
            if types {
                push_identifier(text, triple.object, dictionary);
            } else {
                push_object(text, triple.object, dictionary);
            }
        }
        text.push(']');
    }
    text.push_str("\n  }");
}

fn push_identifier(text: &mut String, node: TermId, dictionary: &Dictionary) {
    push_quoted(text, dictionary.iri(node).unwrap_or(dictionary.text(node)));
}

fn push_object(text: &mut String, object: TermId, dictionary: &Dictionary) {
    if let Some(literal) = dictionary.literal(object) {
        text.push_str("{\"@value\": ");
        push_quoted(text, &literal.lexical);
        if let Some((language, direction)) = literal.language.map(split_direction) {
            text.push_str(", \"@language\": ");
            push_quoted(text, language);
            text.extend(
                direction
                    .into_iter()
                    .flat_map(|direction| [", \"@direction\": \"", direction, "\""]),
            );
        } else if literal.datatype != XSD_STRING {
            text.push_str(", \"@type\": ");
            push_quoted(text, literal.datatype);
        }
    } else {
        text.push_str("{\"@id\": ");
        push_identifier(text, object, dictionary);
    }
    text.push('}');
}
