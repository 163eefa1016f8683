//! Reading results that have SPARQL 1.2's terms, which sparesults does only under a feature that we
//! cannot have.

use minerva_rdf::triple_term;
use minerva_rdf::xml::{Event, Reader};
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use serde_json::{Map, Value, json};
use sparesults::QueryResultsFormat;

use crate::manifest::{Answer, by_name};

pub fn parse(text: &str, format: QueryResultsFormat) -> Answer {
    let document = match format {
        QueryResultsFormat::Xml => {
            let mut xml = Reader::new(text);
            xml.advance_past_space().unwrap();
            element(&mut xml).1
        }
        _ => serde_json::from_str(text).unwrap(),
    };
    if let Some(answer) = document["boolean"].as_bool() {
        return Answer::Boolean(answer);
    }
    let row = |row: &Value| {
        let bindings = row.as_object().unwrap().iter();
        by_name(
            bindings
                .map(|(name, value)| (name.clone(), term(value)))
                .collect(),
        )
    };
    Answer::Solutions(
        document["results"]["bindings"]
            .as_array()
            .unwrap()
            .iter()
            .map(row)
            .collect(),
    )
}

fn term(value: &Value) -> Term {
    let text = |key: &str| value[key].as_str();
    match (text("type").unwrap(), text("value")) {
        ("uri", Some(iri)) => NamedNode::new_unchecked(iri).into(),
        ("bnode", Some(label)) => BlankNode::new_unchecked(label).into(),
        ("literal", Some(lexical)) => match (text("xml:lang"), text("datatype")) {
            (Some(language), _) => {
                let tag = Vec::from_iter([language].into_iter().chain(text("its:dir"))).join("--");
                Literal::new_language_tagged_literal_unchecked(lexical, tag).into()
            }
            (_, Some(datatype)) => {
                Literal::new_typed_literal(lexical, NamedNode::new_unchecked(datatype)).into()
            }
            _ => Literal::from(lexical).into(),
        },
        _ => {
            let parts = ["subject", "predicate", "object"].map(|key| term(&value["value"][key]));
            triple_term::join(parts.each_ref().map(Term::as_ref))
                .unwrap()
                .unwrap()
                .into()
        }
    }
}

/// The element that has just started, as the key and the value that JSON results have for it.
fn element(xml: &mut Reader<'_>) -> (String, Value) {
    let name = xml.name().local().to_owned();
    let attributes = xml
        .attributes()
        .map(|given| (given.name.qualified().to_owned(), given.value.into()));
    let mut fields: Map<_, _> = attributes.collect();
    let (mut text, mut children) = (String::new(), Vec::new());
    loop {
        match xml.advance().unwrap() {
            Event::Start => children.push(element(xml)),
            Event::Text => text += xml.text(),
            Event::End | Event::Eof => break,
        }
    }
    let value = match &*name {
        "binding" => {
            return (
                fields["name"].as_str().unwrap().to_owned(),
                children.remove(0).1,
            );
        }
        "subject" | "predicate" | "object" => children.remove(0).1,
        "boolean" => (text == "true").into(),
        "results" => {
            json!({ "bindings": Vec::from_iter(children.into_iter().map(|child| child.1)) })
        }
        "triple" => json!({ "type": name, "value": Map::from_iter(children) }),
        "uri" | "bnode" | "literal" => {
            fields.extend([
                ("type".to_owned(), json!(name)),
                ("value".to_owned(), json!(text)),
            ]);
            fields.into()
        }
        _ => Map::from_iter(children).into(),
    };
    (name, value)
}
