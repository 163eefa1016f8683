//! Reports on input that is outside OWL 2 DL.

use std::collections::BTreeMap;
use std::fmt;

use minerva_rdf::Triple;

use crate::Malformed;

/// All departures from OWL 2 DL of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// What was found, and what was done about it.
    pub kind: NoteKind,
    /// How many terms or triples it concerns.
    pub count: usize,
    /// The first triple that showed it.
    pub example: Triple,
}

/// A departure from OWL 2 DL. It displays as a phrase that says what was done about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// A term is used as a class and not typed `owl:Class`.
    UndeclaredClass,
    /// A term is used as a datatype and not typed `rdfs:Datatype`.
    UndeclaredDatatype,
    /// A property has no OWL declaration, so its use decided its kind.
    UndeclaredProperty,
    /// A property is used as a kind other than the one it is declared as, or as two kinds.
    MixedProperty,
    /// A data property is inverse functional.
    InverseFunctionalDataProperty,
    /// One blank node carries several class constructors.
    SeveralConstructors,
    /// A cardinality restriction has a qualifier and an unqualified predicate, or the reverse.
    MismatchedQualifier,
    /// A declaring type or `rdf:nil` is written in one of the wrong ways that are well known.
    Misspelling,
    /// An `owl:Axiom` annotates a triple that the graph lacks.
    ReifiedOnly,
    /// A term such as `rdfs:Class` stands where a class should.
    ReservedClass,
    /// An axiom relates reserved terms only, as those in a copy of the OWL vocabulary do.
    VocabularyAxiom,
    /// An expression is part of no axiom.
    UnusedExpression,
    /// A property is declared as an annotation property and as another kind, and only annotates.
    OnlyAnnotates,
    /// An expression that is part of no logical axiom is malformed.
    MalformedLeftover(Malformed),
    /// A rule is a SQWRL query, which asserts nothing.
    SavedQuery,
    /// An axiom holds a malformed construct.
    Malformed(Malformed),
    /// A rule cannot be run. See [`Schema::set_aside_rules`](crate::Schema::set_aside_rules).
    UnusableRule,
    /// An axiom would change the meaning of a reserved term, or uses one as a property.
    ReservedVocabulary,
    /// A property lies below one of [`RAISABLE`](crate::RAISABLE). It gives no axiom: the caller applies it.
    Metamodelling,
    /// A term in a reserved namespace is not defined there. It is often a misspelling.
    UnknownVocabulary,
    /// A blank node stands for a class or a property, and nothing says which.
    UndefinedBlankNode,
    /// A literal, a class or a datatype stands where another sort of thing is needed.
    WrongSort,
    /// A cardinality restriction counts a property that has both literals and individuals.
    MixedCardinality,
    /// A construct has a meaning that the axiom model cannot hold, such as an unknown facet.
    Unsupported,
}

impl NoteKind {
    /// Whether logical content was left unused, so that entailments may be missed.
    pub fn loses_meaning(self) -> bool {
        matches!(
            self,
            Self::Malformed(_)
                | Self::UnusableRule
                | Self::ReservedVocabulary
                | Self::UnknownVocabulary
                | Self::UndefinedBlankNode
                | Self::WrongSort
                | Self::MixedCardinality
                | Self::Unsupported
        )
    }

    /// Whether it is a mistake in one place, which its author should go and look at.
    pub fn is_defect(self) -> bool {
        self.loses_meaning()
            || matches!(
                self,
                Self::MalformedLeftover(_) | Self::SavedQuery | Self::SeveralConstructors
            )
    }

    /// Whether only a declaration was missing, which is too common to warn about by default.
    pub fn is_missing_declaration(self) -> bool {
        matches!(
            self,
            Self::UndeclaredClass | Self::UndeclaredDatatype | Self::UndeclaredProperty
        )
    }
}

impl fmt::Display for NoteKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Malformed(cause) => return write!(f, "an axiom was not used, because {cause}"),
            Self::MalformedLeftover(cause) => {
                return write!(f, "an expression in no logical axiom was passed over: {cause}");
            }
            Self::OnlyAnnotates => {
                "a property of two kinds that only annotates was taken as an annotation property"
            }
            Self::SavedQuery => "a SQWRL query among the rules was passed over",
            Self::UnusableRule => "a rule that cannot be run was not used",
            Self::UndeclaredClass => "a term not declared as owl:Class was taken as a class",
            Self::UndeclaredDatatype => "an undeclared term was taken as a datatype",
            Self::UndeclaredProperty => "the kind of an undeclared property was told from its use",
            Self::MixedProperty => "a property is of more than one kind, and was used as each",
            Self::InverseFunctionalDataProperty => {
                "an inverse-functional data property was taken as a key"
            }
            Self::SeveralConstructors => {
                "a blank node with several constructors was taken as their intersection"
            }
            Self::MismatchedQualifier => {
                "a cardinality whose predicate and qualifier disagree was read by its qualifier"
            }
            Self::Misspelling => "a misspelt reserved term was read as the one that it resembles",
            Self::ReifiedOnly => "an axiom stated only by its owl:Axiom annotation was used",
            Self::ReservedClass => "a reserved term was taken as an ordinary class",
            Self::VocabularyAxiom => "an axiom that only describes reserved terms was passed over",
            Self::UnusedExpression => "an expression that belongs to no axiom was passed over",
            Self::ReservedVocabulary => "an axiom on reserved vocabulary was not used",
            Self::Metamodelling => "a sub-property of a reserved property was read as in OWL 2 RL",
            Self::UnknownVocabulary => {
                "a term that RDF, RDFS and OWL do not define has no effect (is it misspelt?)"
            }
            Self::UndefinedBlankNode => {
                "an axiom on a blank class or property with no definition was not used"
            }
            Self::WrongSort => {
                "an axiom that mixes up individuals and literals, or classes and datatypes, was not used"
            }
            Self::MixedCardinality => {
                "an axiom that counts both literals and individuals was not used"
            }
            Self::Unsupported => "an axiom with a construct outside OWL 2 was not used",
        })
    }
}

/// Notes being gathered.
#[derive(Debug, Default)]
pub(crate) struct Notes(BTreeMap<NoteKind, Note>);

impl Notes {
    pub fn add(&mut self, kind: NoteKind, example: Triple) {
        self.add_many(kind, 1, example);
    }

    pub fn add_many(&mut self, kind: NoteKind, count: usize, example: Triple) {
        self.0
            .entry(kind)
            .or_insert(Note {
                kind,
                count: 0,
                example,
            })
            .count += count;
    }

    pub fn into_vec(self) -> Vec<Note> {
        self.0.into_values().collect()
    }
}
