//! The Horn rules that a normal form compiles to, and the symbols that they read and derive.

use minerva_logic::normal::Condition::{Edge, False, Is, Test};
use minerva_logic::normal::{
    Atom, Condition, Index, Kind, NormalForm, Operation, Origin, Restriction, Role, Term, X,
};
use minerva_rdf::{Table, vocab};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Debug)]
pub(crate) enum Horn {
    Plain {
        head: Condition,
        body: Vec<Condition>,
    },
    Transitive(Role),
    /// The successors that an at-most restriction of one counts are the same, for whatever has the atom.
    Functional(Atom, Restriction),
    /// Whatever has more different successors than the restriction allows lacks the atom.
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

/// What a rule reads or derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// The members of an atom.
    Is(Atom),
    /// What is known to lack it.
    IsNot(Atom),
    /// A role, without its direction.
    Role(Role),
    /// Individuals that differ.
    Different,
    /// A table of annotations. They mean nothing, but follow equality and their own hierarchy.
    Annotation(Table),
    /// The stated rows of a table, which an annotation property above it inherits.
    Stated(Table),
}

impl Horn {
    /// None for equality and clashes, which are always needed.
    pub(crate) fn derives(&self) -> Option<Symbol> {
        match self {
            Self::Plain { head, .. } => Symbol::of(head),
            Self::Transitive(role) => Some(Symbol::Role(*role)),
            Self::Exceeds(atom, _) => Some(Symbol::IsNot(*atom)),
            Self::Functional(..) | Self::Key(_) => None,
        }
    }

    /// Without `⊤`, which always has members.
    pub(crate) fn reads(&self, form: &NormalForm) -> SmallVec<[Symbol; 4]> {
        let role = |role: &Role| Symbol::Role(role.forward());
        let filler = |at_most: &Restriction| {
            Symbol::Is(if form.roles.is_data(at_most.role) {
                Atom::TOP
            } else {
                at_most.filler
            })
        };
        let mut symbols: SmallVec<[Symbol; 4]> = match self {
            Self::Plain { body, .. } => body.iter().filter_map(Symbol::of).collect(),
            Self::Transitive(transitive) => smallvec![role(transitive)],
            Self::Functional(guard, at_most) => {
                smallvec![Symbol::Is(*guard), role(&at_most.role), filler(at_most)]
            }
            Self::Exceeds(_, at_most) => smallvec![role(&at_most.role), filler(at_most)],
            Self::Key(at) => form.keys[*at]
                .roles
                .iter()
                .map(role)
                .chain([Symbol::Is(form.keys[*at].class)])
                .collect(),
        };
        symbols.retain(|symbol| *symbol != Symbol::Is(Atom::TOP));
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }
}

impl Symbol {
    pub(crate) fn of(condition: &Condition) -> Option<Self> {
        match *condition {
            Is(atom, _) => Some(Self::Is(atom)),
            Condition::IsNot(atom, _) => Some(Self::IsNot(atom)),
            Edge(role, ..) => Some(Self::Role(role.forward())),
            Condition::Different(..) => Some(Self::Different),
            Condition::Same(..) | Test(..) | False(_) => None,
        }
    }

    /// The classes and properties of the ontology.
    pub(crate) fn named(form: &NormalForm) -> impl Iterator<Item = Self> {
        form.class_atoms()
            .map(|(atom, _)| Self::Is(atom))
            .chain(form.roles.named().map(|(role, _)| Self::Role(role)))
    }

    /// The table that gives it facts, if it has a name.
    pub fn table(self, index: &Index) -> Option<Table> {
        match self {
            Self::Is(Atom::BOTTOM) => Some(Table::Class(vocab::owl::NOTHING)),
            Self::Is(atom) => match index.form.kind(atom) {
                Kind::Class(class) => Some(Table::Class(class)),
                _ => None,
            },
            Self::Role(role) => index.form.table(role),
            Self::Annotation(table) | Self::Stated(table) => Some(table),
            Self::IsNot(_) | Self::Different => None,
        }
    }
}

/// Membership as a conclusion.
pub(crate) fn conclude(atom: Atom, term: Term) -> Condition {
    if atom == Atom::BOTTOM {
        False(term)
    } else {
        Is(atom, term)
    }
}

/// Membership as a premise; none is needed for `⊤`.
pub(crate) fn premise(atom: Atom, term: Term) -> Option<Condition> {
    (atom != Atom::TOP).then_some(Is(atom, term))
}

/// The tests that put a literal in an atom, if tests can.
pub(crate) fn value_premise(index: &Index, atom: Atom, term: Term) -> Option<Vec<Condition>> {
    match index.form.kind(atom) {
        Kind::Range(range) => Some(vec![Test(Operation::In(range), vec![term])]),
        Kind::Opaque(opaque) => Some(vec![Test(Operation::Opaque(opaque), vec![term])]),
        _ => (atom == Atom::TOP).then(Vec::new),
    }
}

/// The conditions under which a restriction counts `successor` as one of `x`.
pub(crate) fn counted(
    index: &Index,
    restriction: Restriction,
    successor: Term,
) -> Option<Vec<Condition>> {
    let mut body = vec![Edge(restriction.role, X, successor)];
    if index.form.roles.is_data(restriction.role) {
        body.extend(value_premise(index, restriction.filler, successor)?);
    } else {
        body.extend(premise(restriction.filler, successor));
    }
    Some(body)
}
