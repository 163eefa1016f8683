//! JSON-LD in expanded form, one node object a subject. It needs no context.

use std::io::{self, Write};

use super::{descriptions, drain, properties};
use crate::term::{XSD_STRING, push_quoted};
use crate::vocab::rdf;
use crate::{Dictionary, TermId, TermKind, Triple};

pub(super) fn write(
    out: &mut dyn Write,
    triples: &[Triple],
    dictionary: &Dictionary,
) -> io::Result<()> {
    let mut text = String::from("[");
    for (position, description) in descriptions(triples).enumerate() {
        text.push_str(if position == 0 {
            "\n  {\n    \"@id\": "
        } else {
            ",\n  {\n    \"@id\": "
        });
        push_identifier(&mut text, description[0].subject, dictionary);
        for property in properties(description) {
            let named = |triple: &Triple| dictionary.kind(triple.object) == TermKind::Iri;
            let types = property[0].predicate == rdf::TYPE && property.iter().all(named);
            text.push_str(",\n    ");
            if types {
                text.push_str("\"@type\"");
            } else {
                push_identifier(&mut text, property[0].predicate, dictionary);
            }
            for (position, triple) in property.iter().enumerate() {
                text.push_str(if position == 0 { ": [" } else { ", " });
                if types {
                    push_identifier(&mut text, triple.object, dictionary);
                } else {
                    push_object(&mut text, triple.object, dictionary);
                }
                drain(&mut text, out)?;
            }
            text.push(']');
        }
        text.push_str("\n  }");
    }
    text.push_str("\n]\n");
    out.write_all(text.as_bytes())
}

fn push_identifier(text: &mut String, node: TermId, dictionary: &Dictionary) {
    push_quoted(text, dictionary.iri(node).unwrap_or(dictionary.text(node)));
}

fn push_object(text: &mut String, object: TermId, dictionary: &Dictionary) {
    if let Some(literal) = dictionary.literal(object) {
        text.push_str("{\"@value\": ");
        push_quoted(text, &literal.lexical);
        if let Some(language) = literal.language {
            text.push_str(", \"@language\": ");
            push_quoted(text, language);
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
