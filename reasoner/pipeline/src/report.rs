//! Whether a result is proved complete, and what it took.

use std::time::Duration;

#[cfg(doc)]
use crate::options::Reasoning;
use crate::stages::Stage;

/// Whether anything may be missing from a result. Nothing in it is wrong, unless a doubt of
/// the kind [`DoubtKind::Unsound`] says that it may be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Completeness {
    /// Nothing is missing.
    Proved,
    /// Something may be, for these reasons.
    NotProved(Vec<Doubt>),
}

impl Completeness {
    /// Whether nothing is missing.
    pub fn is_proved(&self) -> bool {
        *self == Self::Proved
    }

    /// Whether all that the result has is right.
    pub fn is_sound(&self) -> bool {
        (self.doubts().iter()).all(|doubt| doubt.kind != DoubtKind::Unsound)
    }

    /// The reasons why something may be missing.
    pub fn doubts(&self) -> &[Doubt] {
        match self {
            Self::Proved => &[],
            Self::NotProved(doubts) => doubts,
        }
    }
}

/// The kinds of reason why a result may be incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DoubtKind {
    /// The chosen [`Reasoning`] does not cover the ontology.
    Mode,
    /// The budget or the time ran out.
    Budget,
    /// Some of the input is missing, outside OWL 2 DL or too large, and was used in part or not at all.
    Input,
    /// A user's rule reads a value that the input leaves open, or calls a built-in past its limits.
    Rules,
    /// The input is inconsistent, so only the consequences of rules were derived.
    Inconsistent,
    /// A rule negates or aggregates what is not proved complete, so what follows from it may be wrong.
    Unsound,
}

/// One reason why a result may be incomplete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// What kind of reason it is.
    pub kind: DoubtKind,
    /// The reason, in words.
    pub message: String,
    /// The axioms responsible, in Manchester syntax; the first thousand.
    pub axioms: Vec<String>,
    /// Classes and properties, each with the number of its facts that are undecided.
    pub undecided_facts: Vec<(String, usize)>,
    /// Classes and properties that may have further superclasses or super-properties.
    pub undecided_names: Vec<String>,
}

/// A doubt that names nothing.
pub fn doubt(kind: DoubtKind, message: impl Into<String>) -> Doubt {
    Doubt {
        kind,
        message: message.into(),
        axioms: Vec::new(),
        undecided_facts: Vec::new(),
        undecided_names: Vec::new(),
    }
}

/// How a result came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether anything may be missing.
    pub completeness: Completeness,
    /// The distinct triples of the input.
    pub triples_read: usize,
    /// The logical axioms among them, without plain facts.
    pub axioms: usize,
    /// The triples that reasoning added.
    pub triples_derived: usize,
    /// The facts of the upper bound that the rules did not derive.
    pub gap: usize,
    /// The facts that the tableau added to those of the rules.
    pub gap_entailed: usize,
    /// The time that each stage took, in order.
    pub times: Vec<(Stage, Duration)>,
}

/// The report of a result that was read, not computed. Its counts are zero.
pub fn restored_report(completeness: Completeness) -> Report {
    Report {
        completeness,
        triples_read: 0,
        axioms: 0,
        triples_derived: 0,
        gap: 0,
        gap_entailed: 0,
        times: Vec::new(),
    }
}
