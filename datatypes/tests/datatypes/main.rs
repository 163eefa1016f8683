//! Tests of the public interface. The expected results are model-labelled.

mod algebra;
mod builtin_parts;
mod builtins;
mod facets;
mod literals;
mod patterns;
mod xpath;

use minerva_datatypes::{FacetError, LiteralError, Value, ValueSet};

/// The IRI of a datatype or a facet, from its local name.
fn iri(name: &str) -> String {
    let namespace = match name {
        "real" | "rational" => "2002/07/owl",
        "PlainLiteral" | "langString" | "XMLLiteral" | "langRange" => "1999/02/22-rdf-syntax-ns",
        "Literal" => "2000/01/rdf-schema",
        _ => "2001/XMLSchema",
    };
    format!("http://www.w3.org/{namespace}#{name}")
}

/// Reads `datatype:text`.
fn parse(literal: &str) -> Result<Value, LiteralError> {
    let (datatype, text) = literal.split_once(':').unwrap();
    Value::parse(text, &iri(datatype), None)
}

fn value(literal: &str) -> Value {
    parse(literal).unwrap_or_else(|error| panic!("{literal}: {error}"))
}

/// The value of a value's canonical literal.
fn reparse(value: &Value) -> Value {
    let literal = value.to_literal();
    Value::parse(
        literal.value(),
        literal.datatype().as_str(),
        literal.language(),
    )
    .unwrap()
}

/// Restricts a datatype by facets that read `facet=datatype:text`.
fn try_restrict(datatype: &str, facets: &[&str]) -> Result<ValueSet, FacetError> {
    let facets = facets.iter().map(|facet| facet.split_once('=').unwrap());
    let owned: Vec<_> = facets
        .map(|(name, literal)| (iri(name), value(literal)))
        .collect();
    let borrowed: Vec<_> = owned
        .iter()
        .map(|(iri, value)| (iri.as_str(), value.clone()))
        .collect();
    ValueSet::restriction(&iri(datatype), &borrowed)
}

fn restrict(datatype: &str, facets: &[&str]) -> ValueSet {
    try_restrict(datatype, facets).unwrap()
}

fn datatype(name: &str) -> ValueSet {
    ValueSet::datatype(&iri(name)).unwrap()
}

fn size(set: &ValueSet) -> u64 {
    assert!(set.is_exact());
    set.size_up_to(u64::MAX)
}

fn is_subset(part: &ValueSet, whole: &ValueSet) -> bool {
    part.intersection(&whole.complement()).is_empty()
}
