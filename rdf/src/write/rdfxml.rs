//! RDF/XML, one `rdf:Description` a subject.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::io::{self, Write};

use rayon::prelude::*;

use super::descriptions;
use super::pieces::{of_subjects, write_pieces};
use crate::names::{continues_name, is_ncname, starts_name};
use crate::read::rdfxml::{ITS, is_syntax_name};
use crate::term::XSD_STRING;
use crate::vocab::rdf;
use crate::window::quote;
use crate::xml::{push_text, push_value};
use crate::{Dictionary, LiteralParts, Prefixes, TermKind, Triple, split_direction, triple_term};

/// The name of each property's element, by the property's canonical text.
type Elements<'a> = foldhash::HashMap<&'a str, String>;

pub(super) fn write(
    out: &mut dyn Write,
    triples: &[Triple],
    dictionary: &Dictionary,
    prefixes: &Prefixes,
) -> io::Result<()> {
    let mut namespaces = BTreeMap::from([(rdf::NAMESPACE, "rdf".to_owned())]);
    let values = || {
        let objects = triples.par_iter().map(|triple| triple.object);
        (objects.filter(|term| dictionary.kind(*term) == TermKind::Literal))
            .map(|term| dictionary.text(term))
    };
    let mut met = foldhash::HashSet::default();
    let stated = (triples.iter().filter(|triple| met.insert(triple.predicate)))
        .map(|triple| dictionary.text(triple.predicate));
    let quoted: Vec<&str> = values()
        .flat_map_iter(triple_term::levels)
        .map(|[_, predicate, _]| predicate)
        .collect();
    let mut elements = Elements::default();
    for predicate in stated.chain(quoted) {
        if let Entry::Vacant(element) = elements.entry(predicate) {
            let (namespace, local) = split(predicate.trim_matches(['<', '>']))?;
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
    let unwritable = values()
        .filter(|text| text.contains('\\'))
        .find_map_first(|text| {
            let innermost = triple_term::levels(text)
                .last()
                .map_or(text, |[.., object]| object);
            let literal = LiteralParts::of(innermost)?;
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
            open_description(text, dictionary.text(description[0].subject));
            for triple in description {
                let [predicate, object] =
                    [triple.predicate, triple.object].map(|term| dictionary.text(term));
                push_property(text, predicate, object, &elements);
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

fn open_description(text: &mut String, subject: &str) {
    text.push_str("  <rdf:Description");
    push_node(text, " rdf:about=", subject);
    text.push_str(">\n");
}

fn push_node(text: &mut String, attribute: &str, node: &str) {
    if let Some(label) = node.strip_prefix("_:") {
        // A label can start with a digit, and an XML name cannot.
        let lead = if label.starts_with(char::is_alphabetic) {
            ""
        } else {
            "_"
        };
        return text.extend([" rdf:nodeID=\"", lead, label, "\""]);
    }
    text.push_str(attribute);
    push_value(text, &node[1..node.len() - 1]);
}

/// Only an element that needs RDF 1.2 says so, and other documents stay RDF 1.1.
fn push_property(text: &mut String, predicate: &str, object: &str, elements: &Elements<'_>) {
    let element = &*elements[predicate];
    text.extend(["    <", element]);
    if let Some([subject, predicate, object]) = triple_term::parts(object) {
        text.push_str(" rdf:version=\"1.2\" rdf:parseType=\"Triple\">\n");
        open_description(text, subject);
        push_property(text, predicate, object, elements);
        return text.extend(["  </rdf:Description></", element, ">\n"]);
    }
    let Some(literal) = LiteralParts::of(object) else {
        push_node(text, " rdf:resource=", object);
        return text.push_str("/>\n");
    };
    if let Some((language, direction)) = literal.language.map(split_direction) {
        text.push_str(" xml:lang=");
        push_value(text, language);
        if let Some(direction) = direction {
            // No prefix of the input starts with `_`.
            text.extend([
                " rdf:version=\"1.2\" xmlns:_its=\"",
                ITS,
                "\" _its:dir=\"",
                direction,
                "\"",
            ]);
        }
    } else if literal.datatype != XSD_STRING {
        text.push_str(" rdf:datatype=");
        push_value(text, literal.datatype);
    }
    text.push('>');
    push_text(text, &literal.lexical);
    text.extend(["</", element, ">\n"]);
}
