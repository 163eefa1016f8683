//! DAML+OIL's terms, as the OWL terms that replaced them.

use crate::TermId;
use crate::vocab::{self, owl, rdf, rdfs, xsd};

const NAMESPACES: [&str; 2] = [
    "<http://www.daml.org/2001/03/daml+oil#",
    "<http://www.daml.org/2000/12/daml+oil#",
];

/// DAML+OIL took its datatypes from this draft of XML Schema.
const DRAFT_XSD: &str = "<http://www.w3.org/2000/10/XMLSchema#";

/// Whether a term has been replaced. Nearly all are ruled out by two bytes.
#[inline]
pub(super) fn is_old(text: &str) -> bool {
    let may_be = match text.as_bytes() {
        [b'"', .., last] => *last == b'>',
        bytes => matches!(bytes.get(12..14), Some(b"da" | b"w3")),
    };
    may_be && modernise(text).is_some()
}

/// The canonical text of the term that replaced this one, if there is one.
pub(super) fn modernise(text: &str) -> Option<String> {
    if let Some(local) = NAMESPACES
        .iter()
        .find_map(|namespace| text.strip_prefix(namespace))
    {
        let modern = counterpart(local.strip_suffix('>')?)?;
        return Some(vocab::TEXTS[modern.index()].to_owned());
    }
    let typed = text.starts_with('"') && text.ends_with('>');
    let (value, datatype) = text.split_at(if typed { text.rfind('<')? } else { 0 });
    let local = datatype.strip_prefix(DRAFT_XSD)?;
    Some(match value.strip_suffix("^^") {
        Some(plain) if local == "string>" => plain.to_owned(),
        _ => format!("{value}<{}{local}", xsd::NAMESPACE),
    })
}

fn counterpart(local: &str) -> Option<TermId> {
    Some(match local {
        "Class" => owl::CLASS,
        "Datatype" => rdfs::DATATYPE,
        "DatatypeProperty" => owl::DATATYPE_PROPERTY,
        "List" => rdf::LIST,
        "Literal" => rdfs::LITERAL,
        "Nothing" => owl::NOTHING,
        "ObjectProperty" => owl::OBJECT_PROPERTY,
        "Ontology" => owl::ONTOLOGY,
        "Property" => rdf::PROPERTY,
        "Restriction" => owl::RESTRICTION,
        "Thing" => owl::THING,
        "TransitiveProperty" => owl::TRANSITIVE_PROPERTY,
        "UnambiguousProperty" => owl::INVERSE_FUNCTIONAL_PROPERTY,
        "UniqueProperty" => owl::FUNCTIONAL_PROPERTY,
        "cardinality" => owl::CARDINALITY,
        "cardinalityQ" => owl::QUALIFIED_CARDINALITY,
        "comment" => rdfs::COMMENT,
        "complementOf" => owl::COMPLEMENT_OF,
        "differentIndividualFrom" => owl::DIFFERENT_FROM,
        "disjointUnionOf" => owl::DISJOINT_UNION_OF,
        "disjointWith" => owl::DISJOINT_WITH,
        "domain" => rdfs::DOMAIN,
        "equivalentTo" | "sameIndividualAs" => owl::SAME_AS,
        "first" => rdf::FIRST,
        "hasClass" => owl::SOME_VALUES_FROM,
        "hasClassQ" => owl::ON_CLASS,
        "hasValue" => owl::HAS_VALUE,
        "imports" => owl::IMPORTS,
        "intersectionOf" => owl::INTERSECTION_OF,
        "inverseOf" => owl::INVERSE_OF,
        "isDefinedBy" => rdfs::IS_DEFINED_BY,
        "label" => rdfs::LABEL,
        "maxCardinality" => owl::MAX_CARDINALITY,
        "maxCardinalityQ" => owl::MAX_QUALIFIED_CARDINALITY,
        "minCardinality" => owl::MIN_CARDINALITY,
        "minCardinalityQ" => owl::MIN_QUALIFIED_CARDINALITY,
        "nil" => rdf::NIL,
        "onProperty" => owl::ON_PROPERTY,
        "oneOf" => owl::ONE_OF,
        "range" => rdfs::RANGE,
        "rest" => rdf::REST,
        "sameClassAs" => owl::EQUIVALENT_CLASS,
        "samePropertyAs" => owl::EQUIVALENT_PROPERTY,
        "seeAlso" => rdfs::SEE_ALSO,
        "subClassOf" => rdfs::SUB_CLASS_OF,
        "subPropertyOf" => rdfs::SUB_PROPERTY_OF,
        "toClass" => owl::ALL_VALUES_FROM,
        "type" => rdf::TYPE,
        "unionOf" => owl::UNION_OF,
        "value" => rdf::VALUE,
        "versionInfo" => owl::VERSION_INFO,
        _ => return None,
    })
}
