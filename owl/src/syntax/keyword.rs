//! The constructs of OWL 2's structural specification.

macro_rules! keywords {
    ($($name:ident)*) => {
        /// A construct, named as functional syntax and OWL/XML both name it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword {
            $($name,)*
            /// The bare parentheses of `HasKey`.
            Group,
        }

        impl Keyword {
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

keywords! {
    Class Datatype ObjectProperty DataProperty AnnotationProperty NamedIndividual
    Import Annotation Declaration
    ObjectInverseOf ObjectPropertyChain
    DataIntersectionOf DataUnionOf DataComplementOf DataOneOf DatatypeRestriction
    ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf
    ObjectSomeValuesFrom ObjectAllValuesFrom ObjectHasValue ObjectHasSelf
    ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality
    DataSomeValuesFrom DataAllValuesFrom DataHasValue
    DataMinCardinality DataMaxCardinality DataExactCardinality
    SubClassOf EquivalentClasses DisjointClasses DisjointUnion
    SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties InverseObjectProperties
    ObjectPropertyDomain ObjectPropertyRange
    FunctionalObjectProperty InverseFunctionalObjectProperty
    ReflexiveObjectProperty IrreflexiveObjectProperty
    SymmetricObjectProperty AsymmetricObjectProperty TransitiveObjectProperty
    SubDataPropertyOf EquivalentDataProperties DisjointDataProperties
    DataPropertyDomain DataPropertyRange FunctionalDataProperty
    DatatypeDefinition HasKey
    SameIndividual DifferentIndividuals ClassAssertion
    ObjectPropertyAssertion NegativeObjectPropertyAssertion
    DataPropertyAssertion NegativeDataPropertyAssertion
    AnnotationAssertion SubAnnotationPropertyOf AnnotationPropertyDomain AnnotationPropertyRange
    DLSafeRule Body Head Variable
    ClassAtom DataRangeAtom ObjectPropertyAtom DataPropertyAtom BuiltInAtom
    SameIndividualAtom DifferentIndividualsAtom
}

/// What an IRI can be declared as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entity {
    Class,
    Datatype,
    ObjectProperty,
    DataProperty,
    AnnotationProperty,
    Individual,
}

impl Keyword {
    /// The kind of entity that the keyword introduces.
    pub fn entity(self) -> Option<Entity> {
        Some(match self {
            Self::Class => Entity::Class,
            Self::Datatype => Entity::Datatype,
            Self::ObjectProperty => Entity::ObjectProperty,
            Self::DataProperty => Entity::DataProperty,
            Self::AnnotationProperty => Entity::AnnotationProperty,
            Self::NamedIndividual => Entity::Individual,
            _ => return None,
        })
    }
}
