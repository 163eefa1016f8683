//! Why a graph has no reading as OWL.

use minerva_rdf::Triple;

/// How deeply expressions may nest. Reading that depth needs a stack of 512 MB.
pub const MAX_NESTING: usize = 50_000;

/// How many parts the expressions may gain in all from blank nodes that are used more than once.
pub const MAX_REPEATED_PARTS: usize = 2_000_000;

/// A malformed OWL construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct MappingError {
    /// The main triple of the axiom that holds the construct.
    pub triple: Triple,
    /// What is wrong with it.
    pub cause: Malformed,
}

/// What is wrong with a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum Malformed {
    #[error("a list is broken: each cell needs one rdf:first and one rdf:rest, up to rdf:nil")]
    BrokenList,
    #[error("a list is cyclic: its rdf:rest links never reach rdf:nil")]
    CyclicList,
    #[error("an expression is cyclic: a blank node is part of its own definition")]
    CyclicExpression,
    #[error("a restriction has no owl:onProperty")]
    NoProperty,
    #[error(
        "a restriction has no filler: it needs owl:someValuesFrom, owl:allValuesFrom, \
         owl:hasValue, owl:hasSelf or a cardinality"
    )]
    NoFiller,
    #[error("a cardinality is not a whole number from 0 to {}", u32::MAX)]
    BadCardinality,
    #[error("owl:hasSelf is not true")]
    BadSelf,
    #[error("owl:propertyChainAxiom has an empty list")]
    EmptyChain,
    #[error("a facet restriction needs a facet with a literal value")]
    BadFacet,
    #[error("a SWRL atom is of no known type")]
    BadAtom,
    #[error("a construct lacks its {0}")]
    Missing(&'static str),
    #[error("a construct has more than one {0}")]
    Repeated(&'static str),
    #[error("expressions nest more than {MAX_NESTING} deep")]
    TooDeep,
    #[error("shared blank nodes expand to more than {MAX_REPEATED_PARTS} repeated parts")]
    TooLarge,
}

impl Malformed {
    /// Whether a limit was passed, which concerns the whole graph and not one axiom.
    pub(crate) fn is_limit(self) -> bool {
        matches!(self, Self::TooDeep | Self::TooLarge)
    }
}
