//! The normal form that the classifier, the tableau and the compiler all work on.
//!
//! Every class expression gets a name, an [`Atom`]. What remains of the axioms is
//!
//! ```text
//! A₁ ⊓ … ⊓ Aₙ ⊑ B₁ ⊔ … ⊔ Bₘ      a Clause
//! A ⊑ ∀r.B, which is ∃r⁻.A ⊑ B    a Forall
//! ```
//!
//! with the meaning of some atoms (a [`Kind`]) and the role axioms. An atom that is not derived
//! counts as false, so an axiom costs nothing until its left side holds.

mod axioms;
mod chains;
mod clausify;
mod concept;
mod definitions;
mod index;
mod roles;
mod swrl;
mod translate;

use foldhash::HashMap;
use horned_owl::model::DataRange;
use minerva_datatypes::{Value, ValueSet};
use minerva_owl::Name;
use minerva_rdf::TermId;
use smallvec::SmallVec;

pub(crate) use self::axioms::Statement;
pub(crate) use self::chains::{Automata, Automaton};
pub(crate) use self::clausify::Normalizer;
pub(crate) use self::concept::{Concept, Concepts, Shape};
pub(crate) use self::index::Index;
pub(crate) use self::roles::{Chain, Role, Roles, Sort};
use crate::horn::Rule;
use crate::ids::{ById, id};

id! {
    /// A class name: one of the ontology, or one given to an expression.
    Atom: "class expressions"
}

impl Atom {
    /// Holds of every individual.
    pub const TOP: Self = Self(0);
    pub const BOTTOM: Self = Self(1);
    /// Holds of every data value.
    pub const VALUE: Self = Self(2);
    /// Holds of the individuals that unnamed ones may point to from anywhere.
    pub const SHARED: Self = Self(3);
}

id! {
    /// The position of an axiom in the input.
    Origin: "axioms"
}

impl Origin {
    /// For what the reasoner adds to ask a question. No rule is made of it.
    pub const NONE: Self = Self(u32::MAX);
    /// For what OWL says of its own terms.
    pub const BUILT_IN: Self = Self(u32::MAX - 1);
}

id! {
    /// An interned data range.
    RangeId: "data ranges"
}

id! {
    /// The position of a clause in the normal form.
    ClauseId: "clauses"
}

/// `count` successors by `role` in `filler`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Restriction {
    pub count: u64,
    pub role: Role,
    pub filler: Atom,
}

/// What holding an atom means, beyond the clauses that mention it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A class of the ontology.
    Class(TermId),
    /// Nothing.
    Helper,
    /// Nothing; it is a state in the automaton of a property with chains.
    State,
    /// Being this individual.
    Nominal(TermId),
    /// Being related to oneself.
    Loop(Role),
    AtLeast(Restriction),
    AtMost(Restriction),
    /// Being a value in this range.
    Range(RangeId),
    /// Being this literal or having this datatype, of which nothing more is known.
    Opaque(TermId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AtomInfo {
    pub kind: Kind,
    /// The expression that it names, for showing it.
    pub concept: Option<Concept>,
    /// The first axiom that needed it.
    pub origin: Origin,
}

pub(crate) type Atoms = SmallVec<[Atom; 2]>;

/// `body₁ ⊓ … ⊑ head₁ ⊔ …`; neither side is empty.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub body: Atoms,
    pub head: Atoms,
    pub origin: Origin,
}

/// `trigger ⊑ ∀role.target`; the trigger [`Atom::TOP`] stands for values too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forall {
    pub trigger: Atom,
    pub role: Role,
    pub target: Atom,
    pub origin: Origin,
}

/// Named members of `class` that share a successor by each role are the same.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub class: Atom,
    pub roles: Vec<Role>,
    pub origin: Origin,
}

/// What the axioms say of individuals. Plain facts stay in the graph.
#[derive(Default)]
pub(crate) struct Assertions {
    pub members: Vec<(TermId, Atom)>,
    pub different: Vec<(Vec<TermId>, Origin)>,
}

impl Assertions {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.different.is_empty()
    }
}

/// Why reasoning with an axiom is sound, but may be incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Limit {
    IrregularChain,
    NonSimpleProperty,
    UnsupportedDataRange,
    TooLarge,
}

/// Classes whose subsumption is that of a property: `r ⊑ s` if and only if `∃r.M ⊑ ∃s.M`, for an
/// `M` that nothing else mentions.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub role: Role,
    /// Implies `∃role.M`.
    pub subject: Atom,
    /// Follows from `∃role.M`.
    pub witness: Atom,
}

#[derive(Default)]
pub(crate) struct NormalForm {
    pub atoms: ById<Atom, AtomInfo>,
    pub clauses: ById<ClauseId, Clause>,
    /// As the axioms state them, which is enough where the roles are closed under their chains.
    pub foralls: Vec<Forall>,
    /// What carries [`NormalForm::foralls`] along chains, one edge at a time.
    pub chain_foralls: Vec<Forall>,
    pub roles: Roles,
    pub keys: Vec<Key>,
    pub assertions: Assertions,
    pub ranges: ById<RangeId, ValueSet>,
    pub range_concepts: ById<RangeId, Concept>,
    /// How the axioms first write each value.
    pub spellings: HashMap<Value, TermId>,
    /// How the axioms write each range.
    pub range_syntax: HashMap<Concept, DataRange<Name>>,
    pub concepts: Concepts,
    pub classes: HashMap<TermId, Atom>,
    pub opaque: HashMap<TermId, Atom>,
    pub user_rules: Vec<Rule>,
    pub probes: Vec<Probe>,
    /// The `M` of the object properties' probes.
    pub marker: Option<Atom>,
    /// Whether some axiom can force an individual to be a named one.
    pub has_nominals: bool,
    fresh_terms: u32,
    pub limits: Vec<(Limit, Origin)>,
}

impl NormalForm {
    pub fn kind(&self, atom: Atom) -> Kind {
        self.atoms[atom].kind
    }

    pub fn add_atom(&mut self, kind: Kind, concept: Option<Concept>, origin: Origin) -> Atom {
        self.atoms.add(AtomInfo {
            kind,
            concept,
            origin,
        })
    }

    pub fn add_implication(&mut self, from: Atom, to: Atom, origin: Origin) {
        if from != to && to != Atom::TOP {
            self.clauses.push(Clause {
                body: Atoms::from_slice(&[from]),
                head: Atoms::from_slice(&[to]),
                origin,
            });
        }
    }

    /// Adds a set of values; `complement_of` is the concept that it is the rest of, if any.
    fn add_range(&mut self, values: ValueSet, complement_of: Option<Concept>) -> RangeId {
        let range = self.ranges.add(values);
        self.range_concepts.push(complement_of.map_or_else(
            || self.concepts.intern(Shape::Range(range)),
            |concept| !concept,
        ));
        range
    }

    /// The individual or the literal that a lower bound names as its one successor.
    pub fn only_successor(&self, demand: Restriction) -> Option<TermId> {
        let term = match self.kind(demand.filler) {
            Kind::Nominal(individual) => individual,
            Kind::Range(range) if self.ranges[range].size_up_to(2) == 1 => {
                *self.spellings.get(&self.ranges[range].values(1)[0])?
            }
            _ => return None,
        };
        Some(term).filter(|term| demand.count == 1 && !self.is_fresh(*term))
    }

    /// Whether nothing was cut off for its size.
    pub fn is_whole(&self) -> bool {
        self.limits
            .iter()
            .all(|(limit, _)| *limit != Limit::TooLarge)
    }

    /// Whether an id is one of the reasoner's own, which names nothing in the input.
    pub fn is_fresh(&self, term: TermId) -> bool {
        term.0 >= u32::MAX - self.fresh_terms
    }

    /// The atoms of the ontology's classes, in order.
    pub fn class_atoms(&self) -> impl Iterator<Item = (Atom, TermId)> {
        self.atoms
            .entries()
            .filter_map(|(atom, info)| match info.kind {
                Kind::Class(class) => Some((atom, class)),
                _ => None,
            })
    }
}
