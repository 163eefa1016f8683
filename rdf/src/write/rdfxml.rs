//! RDF/XML, one `rdf:Description` a subject.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::io::{self, Write};

use rayon::prelude::*;

use super::descriptions;
use super::pieces::{of_subjects, write_pieces};
use crate::names::{continues_name, is_ncname, starts_name};
use crate::read::rdfxml::is_syntax_name;
use crate::term::XSD_STRING;
use crate::vocab::rdf;
use crate::window::quote;
use crate::xml::{push_text, push_value};
use crate::{Dictionary, Prefixes, TermId, TermKind, Triple};

pub(super) fn write(
    out: &mut dyn Write,
    triples: &[Triple],
    dictionary: &Dictionary,
    prefixes: &Prefixes,
) -> io::Result<()> {
    let mut namespaces = BTreeMap::from([(rdf::NAMESPACE, "rdf".to_owned())]);
    let mut elements = foldhash::HashMap::default();
    for triple in triples {
        if let Entry::Vacant(element) = elements.entry(triple.predicate) {
            let (namespace, local) = split(dictionary.iri(triple.predicate).unwrap_or_default())?;
            let number = namespaces.len();
            let prefix = namespaces
                .entry(namespace)
                .or_insert_with(|| prefix_for(namespace, number, prefixes));
            element.insert(format!("{prefix}:{local}"));
        }
    }
    let barred = |c: char| {
        (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    // Canonical text writes each of these as an escape.
    let unwritable = triples.par_iter().find_map_first(|triple| {
        let escaped = dictionary.kind(triple.object) == TermKind::Literal
            && dictionary.text(triple.object).contains('\\');
        let literal = escaped.then(|| dictionary.literal(triple.object))??;
        literal.lexical.contains(barred).then_some(literal.lexical)
    });
    if let Some(lexical) = unwritable {
        return Err(inexpressible(
            "a control character of the literal",
            &lexical,
        ));
    }
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF");
    for (namespace, prefix) in &namespaces {
        text.extend(["\n    xmlns:", prefix, "="]);
        push_value(&mut text, namespace);
    }
    text.push_str(">\n");
    out.write_all(text.as_bytes())?;
    write_pieces(out, &of_subjects(triples), |text, piece| {
        for description in descriptions(piece) {
            text.push_str("  <rdf:Description");
            push_node(text, " rdf:about=", description[0].subject, dictionary);
            text.push_str(">\n");
            for triple in description {
                push_property(
                    text,
                    &elements[&triple.predicate],
                    triple.object,
                    dictionary,
                );
            }
            text.push_str("  </rdf:Description>\n");
        }
    })?;
    out.write_all(b"</rdf:RDF>\n")
}

fn inexpressible(what: &str, text: &str) -> io::Error {
    let message = format!(
        "RDF/XML cannot express {what} {}: use another format",
        quote(text)
    );
    io::Error::new(io::ErrorKind::InvalidData, message)
}

/// A property as a namespace and the longest XML name that it ends with.
fn split(iri: &str) -> io::Result<(&str, &str)> {
    let tail = &iri[iri
        .trim_end_matches(|c| continues_name(c) || c == '.')
        .len()..];
    let local = tail.trim_start_matches(|c| !starts_name(c));
    let namespace = &iri[..iri.len() - local.len()];
    let reserved = is_syntax_name(local) || matches!(local, "li" | "Description");
    if local.is_empty() || (namespace == rdf::NAMESPACE && reserved) {
        return Err(inexpressible("the property", iri));
    }
    Ok((namespace, local))
}

/// The input's prefix, or one that starts with `_` as none of the input's can.
fn prefix_for(namespace: &str, number: usize, prefixes: &Prefixes) -> String {
    let usable = |prefix: &str| {
        is_ncname(prefix) && prefix != "rdf" && !prefix.to_ascii_lowercase().starts_with("xml")
    };
    let known = prefixes
        .iter()
        .find(|&(prefix, bound)| bound == namespace && usable(prefix));
    known.map_or_else(|| format!("_{number}"), |(prefix, _)| prefix.to_owned())
}

fn push_node(text: &mut String, attribute: &str, node: TermId, dictionary: &Dictionary) {
    let Some(iri) = dictionary.iri(node) else {
        let label = &dictionary.text(node)[2..];
        // A label can start with a digit, and an XML name cannot.
        let lead = if label.starts_with(char::is_alphabetic) {
            ""
        } else {
            "_"
        };
        return text.extend([" rdf:nodeID=\"", lead, label, "\""]);
    };
    text.push_str(attribute);
    push_value(text, iri);
}

fn push_property(text: &mut String, element: &str, object: TermId, dictionary: &Dictionary) {
    text.extend(["    <", element]);
    let Some(literal) = dictionary.literal(object) else {
        push_node(text, " rdf:resource=", object, dictionary);
        return text.push_str("/>\n");
    };
    if let Some(language) = literal.language {
        text.push_str(" xml:lang=");
        push_value(text, language);
    } else if literal.datatype != XSD_STRING {
        text.push_str(" rdf:datatype=");
        push_value(text, literal.datatype);
    }
    text.push('>');
    push_text(text, &literal.lexical);
    text.extend(["</", element, ">\n"]);
}
