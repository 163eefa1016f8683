//! The parts that reserved terms can play.

use minerva_rdf::vocab::{self, owl, rdf, rdfs, xsd};
use minerva_rdf::{Dictionary, TermId, Triple};

/// The predicates that define a class expression or a data range.
pub const CONSTRUCTORS: [TermId; 8] = [
    owl::ON_PROPERTY,
    owl::INTERSECTION_OF,
    owl::UNION_OF,
    owl::COMPLEMENT_OF,
    owl::ONE_OF,
    owl::ON_PROPERTIES,
    owl::ON_DATATYPE,
    owl::DATATYPE_COMPLEMENT_OF,
];

/// The predicates that say what a restriction demands.
pub const FILLERS: [TermId; 10] = [
    owl::SOME_VALUES_FROM,
    owl::ALL_VALUES_FROM,
    owl::HAS_VALUE,
    owl::HAS_SELF,
    owl::MIN_CARDINALITY,
    owl::MAX_CARDINALITY,
    owl::CARDINALITY,
    owl::MIN_QUALIFIED_CARDINALITY,
    owl::MAX_QUALIFIED_CARDINALITY,
    owl::QUALIFIED_CARDINALITY,
];

/// The predicates that are the main triple of an axiom between their subject and their object.
pub const AXIOM_PREDICATES: [TermId; 12] = [
    rdfs::SUB_CLASS_OF,
    owl::EQUIVALENT_CLASS,
    owl::DISJOINT_WITH,
    owl::DISJOINT_UNION_OF,
    owl::HAS_KEY,
    rdfs::SUB_PROPERTY_OF,
    owl::EQUIVALENT_PROPERTY,
    owl::PROPERTY_DISJOINT_WITH,
    owl::PROPERTY_CHAIN_AXIOM,
    owl::INVERSE_OF,
    rdfs::DOMAIN,
    rdfs::RANGE,
];

/// The reserved properties that may have sub-properties.
pub const RAISABLE: [TermId; 3] = [rdf::TYPE, rdfs::SUB_CLASS_OF, rdfs::SUB_PROPERTY_OF];

/// The characteristics that only an object property can have, and that so declare one.
pub const OBJECT_CHARACTERISTICS: [TermId; 5] = [
    owl::TRANSITIVE_PROPERTY,
    owl::SYMMETRIC_PROPERTY,
    owl::ASYMMETRIC_PROPERTY,
    owl::REFLEXIVE_PROPERTY,
    owl::IRREFLEXIVE_PROPERTY,
];

/// The characteristics that say nothing of a property's kind.
pub const FUNCTIONALITIES: [TermId; 2] =
    [owl::FUNCTIONAL_PROPERTY, owl::INVERSE_FUNCTIONAL_PROPERTY];

/// Declaring types that published ontologies get wrong, as namespace, local name and meaning.
pub const MISSPELT_TYPES: [(&str, &str, TermId); 3] = [
    (owl::NAMESPACE, "DataProperty", owl::DATATYPE_PROPERTY),
    (owl::NAMESPACE, "Datatype", rdfs::DATATYPE),
    (rdfs::NAMESPACE, "Property", rdf::PROPERTY),
];

/// Whether the term is a datatype without being declared as one.
pub fn is_datatype(term: TermId, dictionary: &Dictionary) -> bool {
    matches!(
        term,
        rdfs::LITERAL
            | rdf::PLAIN_LITERAL
            | rdf::LANG_STRING
            | rdf::XML_LITERAL
            | rdf::HTML
            | rdf::JSON
            | owl::REAL
            | owl::RATIONAL
    ) || dictionary
        .iri(term)
        .is_some_and(|iri| iri.starts_with(xsd::NAMESPACE))
}

/// Whether the term is one of OWL's own annotation properties.
pub fn is_annotation_property(term: TermId) -> bool {
    matches!(
        term,
        rdfs::LABEL
            | rdfs::COMMENT
            | rdfs::SEE_ALSO
            | rdfs::IS_DEFINED_BY
            | owl::DEPRECATED
            | owl::VERSION_INFO
            | owl::PRIOR_VERSION
            | owl::BACKWARD_COMPATIBLE_WITH
            | owl::INCOMPATIBLE_WITH
    )
}

/// Whether the term is a top or a bottom property.
pub fn is_extreme_property(term: TermId) -> bool {
    matches!(
        term,
        owl::TOP_OBJECT_PROPERTY
            | owl::BOTTOM_OBJECT_PROPERTY
            | owl::TOP_DATA_PROPERTY
            | owl::BOTTOM_DATA_PROPERTY
    )
}

/// Whether axioms may treat the term as a property. RDF's data structures carry no logic.
pub fn can_be_property(term: TermId) -> bool {
    !vocab::is_reserved(term)
        || is_annotation_property(term)
        || is_extreme_property(term)
        || matches!(
            term,
            rdf::FIRST
                | rdf::REST
                | rdf::VALUE
                | rdf::SUBJECT
                | rdf::PREDICATE
                | rdf::OBJECT
                | rdfs::MEMBER
        )
}

/// Whether the term is reserved and is not a class that OWL gives a meaning to.
pub fn is_metaclass(term: TermId) -> bool {
    vocab::is_reserved(term) && !matches!(term, owl::THING | owl::NOTHING | rdfs::RESOURCE)
}

/// Whether the triple only describes the vocabulary, as `rdf:first rdfs:domain rdf:List` does.
pub fn describes_vocabulary(triple: Triple) -> bool {
    is_metaclass(triple.subject)
        && !is_annotation_property(triple.subject)
        && !is_extreme_property(triple.subject)
        && vocab::is_reserved(triple.object)
}

/// Whether the term looks like a logical term of RDF, RDFS or OWL, and is none.
pub fn is_unknown(term: TermId, dictionary: &Dictionary) -> bool {
    let iri = dictionary
        .iri(term)
        .filter(|_| !vocab::is_reserved(term))
        .unwrap_or_default();
    let namespaces = [rdf::NAMESPACE, rdfs::NAMESPACE, owl::NAMESPACE];
    let Some(local) = namespaces
        .iter()
        .find_map(|namespace| iri.strip_prefix(namespace))
    else {
        return false;
    };
    let twin = (0..vocab::LEN as u32)
        .map(TermId)
        .find(|id| local_name(*id).eq_ignore_ascii_case(local));
    // People put terms of their own into RDF's namespace, and seldom into the others.
    twin.map_or(!iri.starts_with(rdf::NAMESPACE), |twin| {
        !is_annotation_property(twin)
    })
}

/// What follows the namespace of a reserved term.
pub fn local_name(reserved: TermId) -> &'static str {
    vocab::iri(reserved)
        .and_then(|iri| iri.rsplit('#').next())
        .unwrap_or_default()
}
