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

mod automaton;
mod axioms;
mod chain_roles;
mod chains;
mod clausify;
mod concept;
mod definitions;
mod index;
mod normalizer;
mod ontology;
mod ranges;
mod roles;
mod rule;
mod swrl;
mod translate;
mod triggers;
mod universal;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::HashMap;
use horned_owl::model::DataRange;
use minerva_datatypes::{Value, ValueSet};
use minerva_owl::Name;
use minerva_rdf::TermId;
use smallvec::SmallVec;

pub(crate) use self::automaton::Automaton;
pub use self::axioms::Statement;
pub use self::chain_roles::ChainRoles;
pub(crate) use self::chains::Automata;
pub use self::concept::{Concept, Concepts, Shape};
pub use self::index::Index;
use self::normalizer::Names;
pub use self::normalizer::Normalizer;
pub use self::ontology::Ontology;
pub use self::roles::{Chain, Role, Roles, Sort};
pub use self::rule::{Condition, Operation, SafeRule, Term, X, Y, Z};
use crate::ids::{ById, id};

id! {
    /// A class name: one of the ontology, or one given to an expression.
    Atom: "class expressions"
}

impl Atom {
    /// Holds of every individual.
    pub const TOP: Self = Self(0);
    /// Holds of nothing.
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
    pub(crate) const BUILT_IN: Self = Self(u32::MAX - 1);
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
pub struct Restriction {
    /// The number.
    pub count: u64,
    /// The property.
    pub role: Role,
    /// What the successors are.
    pub filler: Atom,
}

/// What holding an atom means, beyond the clauses that mention it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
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
    /// `≥n r.A`
    AtLeast(Restriction),
    /// `≤n r.A`. Each successor by `r` is made to decide whether it is an `A`.
    AtMost(Restriction),
    /// Being a value in this range.
    Range(RangeId),
    /// Being this literal or having this datatype, of which nothing more is known.
    Opaque(TermId),
}

/// What is known of an atom.
#[derive(Clone, Copy, Debug)]
pub struct AtomInfo {
    /// What holding it means.
    pub kind: Kind,
    /// The expression that it names, for showing it.
    pub concept: Option<Concept>,
    /// The first axiom that needed it.
    pub origin: Origin,
}

/// A few atoms.
pub type Atoms = SmallVec<[Atom; 2]>;

/// `body₁ ⊓ … ⊑ head₁ ⊔ …`; neither side is empty.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The atoms that must all hold.
    pub body: Atoms,
    /// The atoms of which one then does.
    pub head: Atoms,
    /// Its axiom.
    pub origin: Origin,
}

/// `trigger ⊑ ∀role.target`; the trigger [`Atom::TOP`] stands for values too.
#[derive(Clone, Copy, Debug)]
pub struct Forall {
    /// What has the restriction.
    pub trigger: Atom,
    /// The edges that it looks along.
    pub role: Role,
    /// What holds at their ends.
    pub target: Atom,
    /// Its axiom.
    pub origin: Origin,
}

/// Named members of `class` that share a successor by each role are the same.
#[derive(Clone, Debug)]
pub struct Key {
    /// What it identifies.
    pub class: Atom,
    /// What identifies them.
    pub roles: Vec<Role>,
    /// Its axiom.
    pub origin: Origin,
}

/// What the axioms say of individuals. Plain facts stay in the graph.
#[derive(Clone, Default)]
pub struct Assertions {
    /// Individuals, each with an atom that it has.
    pub members: Vec<(TermId, Atom)>,
    /// Groups of individuals that differ pairwise, each with its axiom.
    pub different: Vec<(Vec<TermId>, Origin)>,
    /// The reasoner's own individuals that count as unnamed.
    pub anonymous: Vec<TermId>,
}

impl Assertions {
    /// Whether they say nothing.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.different.is_empty()
    }
}

/// Why reasoning with an axiom is sound, but may be incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Limit {
    /// Chains depend on each other in a way that no automaton can follow.
    IrregularChain,
    /// A property that chains imply is counted, or compared with another.
    NonSimpleProperty,
    /// A data range has a facet or a size that is not understood.
    UnsupportedDataRange,
    /// The closed role hierarchy, or its automata, were cut off.
    TooLarge,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::IrregularChain => "the property hierarchy is irregular, so these chains are not followed through all unnamed individuals",
            Self::NonSimpleProperty => {
                "these axioms count or compare a non-simple property (one that is transitive or implied by a chain), \
                 which is not followed through all unnamed individuals"
            }
            Self::UnsupportedDataRange => "these axioms have a data range or a data property that is not fully understood",
            Self::TooLarge => "the property hierarchy is too large to be followed to its end",
        })
    }
}

/// Classes whose subsumption is that of a property: `r ⊑ s` if and only if `∃r.M ⊑ ∃s.M`, for an
/// `M` that nothing else mentions.
#[derive(Clone, Copy)]
pub struct Probe {
    /// The `r`.
    pub role: Role,
    /// Implies `∃role.M`.
    pub subject: Atom,
    /// Follows from `∃role.M`.
    pub witness: Atom,
}

/// `chooser ⊑ outside ⊔ inside`, for a range whose values all pass some test.
#[derive(Clone, Copy)]
pub(crate) struct Cases {
    pub chooser: Atom,
    pub outside: Atom,
    pub inside: Atom,
}

/// An ontology in normal form. [`Normalizer`] makes one, and extends it for questions.
#[derive(Clone, Default)]
pub struct NormalForm {
    /// The names.
    pub atoms: ById<Atom, AtomInfo>,
    /// The axioms between them.
    pub clauses: ById<ClauseId, Clause>,
    /// As the axioms state them, which is enough where the roles are closed under their chains.
    pub foralls: Vec<Forall>,
    /// What carries [`NormalForm::foralls`] along chains, one edge at a time.
    pub chain_foralls: Vec<Forall>,
    /// The properties, with their axioms.
    pub roles: Roles,
    /// The keys.
    pub keys: Vec<Key>,
    /// The individuals that axioms mention.
    pub assertions: Assertions,
    /// The values of each data range.
    pub ranges: ById<RangeId, ValueSet>,
    /// The concept of each.
    pub range_concepts: ById<RangeId, Concept>,
    /// For a range that many others are tested beside, a union of it and some of those.
    pub unions: HashMap<(Role, RangeId), RangeId>,
    /// How the axioms first write each value.
    pub literals: HashMap<Value, TermId>,
    /// How the axioms write each range.
    pub range_syntax: HashMap<Concept, DataRange<Name>>,
    /// The expressions that atoms name.
    pub concepts: Concepts,
    /// The atom of each named class.
    pub classes: HashMap<TermId, Atom>,
    /// The classes that gave way to their definitions. Their atoms hold only their stated members.
    pub replaced: HashMap<TermId, Concept>,
    /// The atom of each datatype and literal of unknown meaning.
    pub opaque: HashMap<TermId, Atom>,
    /// The terms among those that are literals. Each names one value, as a nominal does.
    pub opaque_literals: Vec<TermId>,
    /// The DL-safe rules.
    pub user_rules: Vec<SafeRule>,
    /// The keys on properties that chains imply, as the rules that they are.
    pub(crate) key_rules: Vec<SafeRule>,
    /// For a test in a rule, the cases that a value of which only ranges are known falls into.
    pub(crate) cases: HashMap<Condition, Cases>,
    /// Whether an intersection of ranges has been met whose size is not known. Extensions share it.
    pub(crate) met_inexact_range: Arc<AtomicBool>,
    pub(crate) probes: Vec<Probe>,
    /// The `M` of the object properties' probes.
    pub marker: Option<Atom>,
    /// Whether some axiom can force an individual to be a named one.
    pub has_nominals: bool,
    /// Whether `owl:topObjectProperty` has been made to relate everything.
    pub(crate) has_hub: bool,
    fresh_terms: u32,
    names: Names,
    /// The axioms that it does not do justice to, ascending.
    pub limits: Vec<(Limit, Origin)>,
}

impl NormalForm {
    /// What holding an atom means.
    pub fn kind(&self, atom: Atom) -> Kind {
        self.atoms[atom].kind
    }

    pub(crate) fn add_atom(
        &mut self,
        kind: Kind,
        concept: Option<Concept>,
        origin: Origin,
    ) -> Atom {
        self.atoms.add(AtomInfo {
            kind,
            concept,
            origin,
        })
    }

    pub(crate) fn add_implication(&mut self, from: Atom, to: Atom, origin: Origin) {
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

    /// The individual or the literal that an at-least restriction names as its one successor.
    pub fn only_successor(&self, at_least: Restriction) -> Option<TermId> {
        let term = match self.kind(at_least.filler) {
            Kind::Nominal(individual) => individual,
            Kind::Opaque(literal) if self.is_opaque_literal(at_least.filler) => literal,
            _ => *self.literals.get(&self.only_value(at_least)?)?,
        };
        Some(term).filter(|term| at_least.count == 1 && !self.is_fresh(*term))
    }

    /// The value that an at-least restriction names as its one successor.
    pub(crate) fn only_value(&self, at_least: Restriction) -> Option<Value> {
        match self.kind(at_least.filler) {
            Kind::Range(range) if at_least.count == 1 && self.ranges[range].size_up_to(2) == 1 => {
                self.ranges[range].values(1).pop()
            }
            _ => None,
        }
    }

    /// Whether an atom means being one literal, whose value is not known.
    pub fn is_opaque_literal(&self, atom: Atom) -> bool {
        matches!(self.kind(atom), Kind::Opaque(term) if self.opaque_literals.binary_search(&term).is_ok())
    }

    /// Everything that the tableau applies to named individuals as a rule.
    pub fn safe_rules(&self) -> impl Iterator<Item = &SafeRule> + Clone {
        self.user_rules.iter().chain(&self.key_rules)
    }

    /// Whether some range was taken to be endless only because it was too large to measure.
    pub fn has_met_inexact_range(&self) -> bool {
        self.met_inexact_range.load(Ordering::Relaxed)
    }

    pub(crate) fn note_inexact_range(&self) {
        self.met_inexact_range.store(true, Ordering::Relaxed);
    }

    /// Whether a rule concludes that individuals differ.
    pub fn derives_differences(&self) -> bool {
        (self.user_rules.iter()).any(|rule| matches!(rule.head, Condition::Different(..)))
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
