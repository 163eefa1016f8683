//! The built-in vocabulary, which has the same ids in every [`Dictionary`](crate::Dictionary).

use crate::TermId;

macro_rules! vocabulary {
    ($(#[$doc:meta] $module:ident $namespace:literal { $($name:ident $local:literal)* })*) => {
        /// The canonical text of every built-in term, by id.
        pub(crate) const TEXTS: &[&str] = &[$($(concat!("<", $namespace, $local, ">"),)*)*];

        /// Lets the compiler number the terms.
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        mod position {
            pub enum Module { $($module,)* }
            pub const LENGTHS: &[usize] = &[$([$($local),*].len(),)*];
            $(pub enum $module { $($name,)* })*
        }

        $(
            #[$doc]
            pub mod $module {
                use super::{TermId, first_id, position};

                /// What these IRIs start with.
                pub const NAMESPACE: &str = $namespace;
                const START: u32 = first_id(position::Module::$module as usize);
                $(
                    #[doc = concat!("`", stringify!($module), ":", $local, "`")]
                    pub const $name: TermId = TermId(START + position::$module::$name as u32);
                )*
            }
        )*
    };
}

const fn first_id(module: usize) -> u32 {
    match module {
        0 => 0,
        _ => first_id(module - 1) + position::LENGTHS[module - 1] as u32,
    }
}

/// The number of built-in terms. They have the lowest ids.
pub const LEN: usize = TEXTS.len();

/// Whether the term is one of the constants of this module.
#[inline]
pub fn is_reserved(id: TermId) -> bool {
    id.index() < LEN
}

/// The IRI of a built-in term.
pub fn iri(id: TermId) -> Option<&'static str> {
    TEXTS.get(id.index()).map(|text| &text[1..text.len() - 1])
}

/// The canonical text of a built-in term.
#[inline]
pub(crate) fn text_of(id: TermId) -> &'static str {
    TEXTS[id.index()]
}

vocabulary! {
    /// RDF.
    rdf "http://www.w3.org/1999/02/22-rdf-syntax-ns#" {
        TYPE "type"
        FIRST "first"
        REST "rest"
        NIL "nil"
        LIST "List"
        PROPERTY "Property"
        STATEMENT "Statement"
        SUBJECT "subject"
        PREDICATE "predicate"
        OBJECT "object"
        VALUE "value"
        ALT "Alt"
        BAG "Bag"
        SEQ "Seq"
        LANG_STRING "langString"
        PLAIN_LITERAL "PlainLiteral"
        XML_LITERAL "XMLLiteral"
        HTML "HTML"
        JSON "JSON"
        LANG_RANGE "langRange"
    }
    /// RDF Schema.
    rdfs "http://www.w3.org/2000/01/rdf-schema#" {
        SUB_CLASS_OF "subClassOf"
        SUB_PROPERTY_OF "subPropertyOf"
        DOMAIN "domain"
        RANGE "range"
        CLASS "Class"
        RESOURCE "Resource"
        LITERAL "Literal"
        DATATYPE "Datatype"
        LABEL "label"
        COMMENT "comment"
        SEE_ALSO "seeAlso"
        IS_DEFINED_BY "isDefinedBy"
        MEMBER "member"
        CONTAINER "Container"
        CONTAINER_MEMBERSHIP_PROPERTY "ContainerMembershipProperty"
    }
    /// OWL 1 and OWL 2.
    owl "http://www.w3.org/2002/07/owl#" {
        THING "Thing"
        NOTHING "Nothing"
        SAME_AS "sameAs"
        DIFFERENT_FROM "differentFrom"
        ALL_DIFFERENT "AllDifferent"
        ALL_DISJOINT_CLASSES "AllDisjointClasses"
        ALL_DISJOINT_PROPERTIES "AllDisjointProperties"
        ALL_VALUES_FROM "allValuesFrom"
        ANNOTATED_PROPERTY "annotatedProperty"
        ANNOTATED_SOURCE "annotatedSource"
        ANNOTATED_TARGET "annotatedTarget"
        ANNOTATION "Annotation"
        ANNOTATION_PROPERTY "AnnotationProperty"
        ASSERTION_PROPERTY "assertionProperty"
        ASYMMETRIC_PROPERTY "AsymmetricProperty"
        AXIOM "Axiom"
        BACKWARD_COMPATIBLE_WITH "backwardCompatibleWith"
        BOTTOM_DATA_PROPERTY "bottomDataProperty"
        BOTTOM_OBJECT_PROPERTY "bottomObjectProperty"
        CARDINALITY "cardinality"
        CLASS "Class"
        COMPLEMENT_OF "complementOf"
        DATA_RANGE "DataRange"
        DATATYPE_COMPLEMENT_OF "datatypeComplementOf"
        DATATYPE_PROPERTY "DatatypeProperty"
        DEPRECATED "deprecated"
        DEPRECATED_CLASS "DeprecatedClass"
        DEPRECATED_PROPERTY "DeprecatedProperty"
        DISJOINT_UNION_OF "disjointUnionOf"
        DISJOINT_WITH "disjointWith"
        DISTINCT_MEMBERS "distinctMembers"
        EQUIVALENT_CLASS "equivalentClass"
        EQUIVALENT_PROPERTY "equivalentProperty"
        FUNCTIONAL_PROPERTY "FunctionalProperty"
        HAS_KEY "hasKey"
        HAS_SELF "hasSelf"
        HAS_VALUE "hasValue"
        IMPORTS "imports"
        INCOMPATIBLE_WITH "incompatibleWith"
        INTERSECTION_OF "intersectionOf"
        INVERSE_FUNCTIONAL_PROPERTY "InverseFunctionalProperty"
        INVERSE_OF "inverseOf"
        IRREFLEXIVE_PROPERTY "IrreflexiveProperty"
        MAX_CARDINALITY "maxCardinality"
        MAX_QUALIFIED_CARDINALITY "maxQualifiedCardinality"
        MEMBERS "members"
        MIN_CARDINALITY "minCardinality"
        MIN_QUALIFIED_CARDINALITY "minQualifiedCardinality"
        NAMED_INDIVIDUAL "NamedIndividual"
        NEGATIVE_PROPERTY_ASSERTION "NegativePropertyAssertion"
        OBJECT_PROPERTY "ObjectProperty"
        ON_CLASS "onClass"
        ON_DATA_RANGE "onDataRange"
        ON_DATATYPE "onDatatype"
        ONE_OF "oneOf"
        ON_PROPERTIES "onProperties"
        ON_PROPERTY "onProperty"
        ONTOLOGY "Ontology"
        ONTOLOGY_PROPERTY "OntologyProperty"
        PRIOR_VERSION "priorVersion"
        PROPERTY_CHAIN_AXIOM "propertyChainAxiom"
        PROPERTY_DISJOINT_WITH "propertyDisjointWith"
        QUALIFIED_CARDINALITY "qualifiedCardinality"
        RATIONAL "rational"
        REAL "real"
        REFLEXIVE_PROPERTY "ReflexiveProperty"
        RESTRICTION "Restriction"
        SOME_VALUES_FROM "someValuesFrom"
        SOURCE_INDIVIDUAL "sourceIndividual"
        SYMMETRIC_PROPERTY "SymmetricProperty"
        TARGET_INDIVIDUAL "targetIndividual"
        TARGET_VALUE "targetValue"
        TOP_DATA_PROPERTY "topDataProperty"
        TOP_OBJECT_PROPERTY "topObjectProperty"
        TRANSITIVE_PROPERTY "TransitiveProperty"
        UNION_OF "unionOf"
        VERSION_INFO "versionInfo"
        VERSION_IRI "versionIRI"
        WITH_RESTRICTIONS "withRestrictions"
    }
    /// XML Schema's datatypes and facets.
    xsd "http://www.w3.org/2001/XMLSchema#" {
        STRING "string"
        BOOLEAN "boolean"
        DECIMAL "decimal"
        INTEGER "integer"
        DOUBLE "double"
        FLOAT "float"
        DATE "date"
        TIME "time"
        DATE_TIME "dateTime"
        DATE_TIME_STAMP "dateTimeStamp"
        G_YEAR "gYear"
        G_MONTH "gMonth"
        G_DAY "gDay"
        G_YEAR_MONTH "gYearMonth"
        G_MONTH_DAY "gMonthDay"
        DURATION "duration"
        YEAR_MONTH_DURATION "yearMonthDuration"
        DAY_TIME_DURATION "dayTimeDuration"
        BYTE "byte"
        SHORT "short"
        INT "int"
        LONG "long"
        UNSIGNED_BYTE "unsignedByte"
        UNSIGNED_SHORT "unsignedShort"
        UNSIGNED_INT "unsignedInt"
        UNSIGNED_LONG "unsignedLong"
        POSITIVE_INTEGER "positiveInteger"
        NON_NEGATIVE_INTEGER "nonNegativeInteger"
        NEGATIVE_INTEGER "negativeInteger"
        NON_POSITIVE_INTEGER "nonPositiveInteger"
        HEX_BINARY "hexBinary"
        BASE64_BINARY "base64Binary"
        ANY_URI "anyURI"
        LANGUAGE "language"
        NORMALIZED_STRING "normalizedString"
        TOKEN "token"
        NMTOKEN "NMTOKEN"
        NAME "Name"
        NC_NAME "NCName"
        ANY_TYPE "anyType"
        ANY_SIMPLE_TYPE "anySimpleType"
        Q_NAME "QName"
        NOTATION "NOTATION"
        ID "ID"
        IDREF "IDREF"
        IDREFS "IDREFS"
        ENTITY "ENTITY"
        ENTITIES "ENTITIES"
        NMTOKENS "NMTOKENS"
        LENGTH "length"
        MIN_LENGTH "minLength"
        MAX_LENGTH "maxLength"
        PATTERN "pattern"
        MIN_INCLUSIVE "minInclusive"
        MIN_EXCLUSIVE "minExclusive"
        MAX_INCLUSIVE "maxInclusive"
        MAX_EXCLUSIVE "maxExclusive"
        TOTAL_DIGITS "totalDigits"
        FRACTION_DIGITS "fractionDigits"
        ENUMERATION "enumeration"
        WHITE_SPACE "whiteSpace"
        EXPLICIT_TIMEZONE "explicitTimezone"
    }
    /// The Semantic Web Rule Language.
    swrl "http://www.w3.org/2003/11/swrl#" {
        IMP "Imp"
        VARIABLE "Variable"
        ATOM "Atom"
        ATOM_LIST "AtomList"
        BUILTIN_CLASS "Builtin"
        BUILTIN_ATOM "BuiltinAtom"
        CLASS_ATOM "ClassAtom"
        DATA_RANGE_ATOM "DataRangeAtom"
        DATAVALUED_PROPERTY_ATOM "DatavaluedPropertyAtom"
        DIFFERENT_INDIVIDUALS_ATOM "DifferentIndividualsAtom"
        INDIVIDUAL_PROPERTY_ATOM "IndividualPropertyAtom"
        SAME_INDIVIDUAL_ATOM "SameIndividualAtom"
        ARGUMENT1 "argument1"
        ARGUMENT2 "argument2"
        ARGUMENTS "arguments"
        BODY "body"
        BUILTIN "builtin"
        CLASS_PREDICATE "classPredicate"
        DATA_RANGE "dataRange"
        HEAD "head"
        PROPERTY_PREDICATE "propertyPredicate"
    }
}
