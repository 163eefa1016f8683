//! Horn rules over the atoms and roles of a normal form.

use minerva_datatypes::builtins::Builtin;
use minerva_owl::Name;
use minerva_rdf::TermId;

use crate::normal::{Atom, Origin, RangeId, Restriction, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Variable(u32),
    Constant(TermId),
}

pub(crate) const X: Term = Term::Variable(0);
pub(crate) const Y: Term = Term::Variable(1);
pub(crate) const Z: Term = Term::Variable(2);

/// A test of literals, or a function of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    In(RangeId),
    NotIn(RangeId),
    /// Being this literal, or having this datatype.
    Opaque(TermId),
    SameValue,
    DifferentValue,
    /// One literal for each value. It fails on a literal of unknown value.
    Canonical,
    CanonicalOrSelf,
    /// A SWRL built-in and its IRI. A function's result is its first argument.
    Builtin(Builtin, Name),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Is(Atom, Term),
    IsNot(Atom, Term),
    Edge(Role, Term, Term),
    Same(Term, Term),
    Different(Term, Term),
    Test(Operation, Vec<Term>),
    /// In a head: a clash that concerns this individual.
    False(Term),
}

#[derive(Clone, Debug)]
pub(crate) enum Horn {
    Plain {
        head: Condition,
        body: Vec<Condition>,
    },
    Transitive(Role),
    /// The successors that a bound of one counts are the same, for whatever has the atom.
    Functional(Atom, Restriction),
    /// Whatever has more different successors than the bound allows lacks the atom.
    Exceeds(Atom, Restriction),
    /// The key at this position of the normal form.
    Key(usize),
}

/// How a rule came from its axiom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Derivation {
    Stated,
    /// By moving parts of it to the other side, negated.
    Shifted,
    /// By the classifier, from several axioms.
    Classified,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub horn: Horn,
    pub origin: Origin,
    pub derivation: Derivation,
}

impl Condition {
    pub fn terms(&self) -> Vec<Term> {
        match self {
            Self::Is(_, x) | Self::IsNot(_, x) | Self::False(x) => vec![*x],
            Self::Edge(_, x, y) | Self::Same(x, y) | Self::Different(x, y) => vec![*x, *y],
            Self::Test(_, terms) => terms.clone(),
        }
    }
}
