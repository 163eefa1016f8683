//! Rules over the atoms and roles of a normal form.

use minerva_datatypes::builtins::Builtin;
use minerva_owl::Name;
use minerva_rdf::TermId;

use super::{Atom, Key, Origin, RangeId, Role};

/// An argument in a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// Numbered from zero within its rule.
    Variable(u32),
    /// An individual or a literal.
    Constant(TermId),
}

/// The first variable.
pub const X: Term = Term::Variable(0);
/// The second.
pub const Y: Term = Term::Variable(1);
/// The third.
pub const Z: Term = Term::Variable(2);

/// A test of literals, or a function of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Having a value in the range.
    In(RangeId),
    /// Having a value outside it.
    NotIn(RangeId),
    /// Being this literal, or having this datatype.
    Opaque(TermId),
    /// Having the same value.
    SameValue,
    /// Having different values.
    DifferentValue,
    /// One literal for each value. It fails on a literal of unknown value.
    Canonical,
    /// The same, where a literal of unknown value stands for itself.
    CanonicalOrSelf,
    /// A SWRL built-in and its IRI. A function's result is its first argument.
    Builtin(Builtin, Name),
}

/// One atom of a rule's body or head.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// `A(x)`
    Is(Atom, Term),
    /// `¬A(x)`. Only the compiler makes it.
    IsNot(Atom, Term),
    /// `r(x, y)`
    Edge(Role, Term, Term),
    /// `x = y`
    Same(Term, Term),
    /// `x ≠ y`
    Different(Term, Term),
    /// A test or a function of literals.
    Test(Operation, Vec<Term>),
    /// In a head: a clash that concerns this individual.
    False(Term),
}

/// A DL-safe rule: its variables stand for named individuals and for data values.
#[derive(Clone, Debug)]
pub struct SafeRule {
    /// What follows.
    pub head: Condition,
    /// What it follows from. Tests come last, each after those that compute its inputs.
    pub body: Vec<Condition>,
    /// Its axiom.
    pub origin: Origin,
}

impl Condition {
    /// The arguments, in order.
    pub fn terms(&self) -> Vec<Term> {
        match self {
            Self::Is(_, x) | Self::IsNot(_, x) | Self::False(x) => vec![*x],
            Self::Edge(_, x, y) | Self::Same(x, y) | Self::Different(x, y) => vec![*x, *y],
            Self::Test(_, terms) => terms.clone(),
        }
    }
}

impl Key {
    /// When `x` and `y` are the same.
    pub fn conditions(&self) -> Vec<Condition> {
        let shared = (2..).zip(&self.roles).flat_map(|(at, role)| {
            [X, Y].map(|owner| Condition::Edge(*role, owner, Term::Variable(at)))
        });
        let members = [X, Y]
            .into_iter()
            .filter(|_| self.class != Atom::TOP || self.roles.is_empty())
            .map(|owner| Condition::Is(self.class, owner));
        members.chain(shared).collect()
    }
}
