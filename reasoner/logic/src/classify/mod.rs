//! Finds the subsumers of atoms: by saturation where that settles them, by tableau tests elsewhere.

mod refine;
mod taxonomy;

use std::sync::Arc;

use foldhash::HashMap;

pub use self::refine::Tester;
pub use self::taxonomy::{Group, Taxonomy};
use crate::budget::{Budget, Undecided};
use crate::ids::Marks;
use crate::normal::{Atom, Index, Kind, NormalForm, Role};
use crate::saturation::Saturation;

/// A normal form with its Horn part saturated.
pub struct Saturated {
    /// The normal form.
    pub index: Index,
    /// What follows from its Horn part.
    pub saturation: Saturation,
    /// The atoms whose subsumers are wanted, ascending.
    pub subjects: Vec<Atom>,
}

impl Saturated {
    /// Indexes and saturates a normal form.
    pub fn new(form: NormalForm, budget: Budget) -> Self {
        let index = Index::new(form);
        let is_subject = |atom: &Atom| match index.form.kind(*atom) {
            Kind::Class(_) => !index.is_plain(*atom),
            Kind::AtLeast(_) | Kind::Loop(_) => true,
            _ => *atom == Atom::TOP,
        };
        let subjects: Vec<Atom> = index.form.atoms.ids().filter(is_subject).collect();
        let saturation = Saturation::new(&index, subjects.iter().copied(), budget);
        Self {
            index,
            saturation,
            subjects,
        }
    }

    /// For reasoning without the classifier.
    pub fn without_subjects(form: NormalForm) -> Self {
        Self {
            index: Index::new(form),
            saturation: Saturation::default(),
            subjects: Vec::new(),
        }
    }
}

impl Index {
    /// Whether a class sets off nothing but, at most, one named superclass. Any member of that
    /// could be made a member of the class, so the two have the same further subsumers. A rule
    /// matters only if a nominal can make that member a named individual.
    fn is_plain(&self, atom: Atom) -> bool {
        matches!(self.implies[atom], [] | [_])
            && self.implies[atom]
                .iter()
                .all(|parent| matches!(self.form.kind(*parent), Kind::Class(_)))
            && self.disjunctions[atom].is_empty()
            && self.foralls[atom].is_empty()
            && !self.is_conjunct(atom)
            && !self.is_counted[atom]
            && self.form.keys.iter().all(|key| key.class != atom)
            && (!self.form.has_nominals
                || self.triggers.rules.is_empty()
                || self.triggers.by_atom[atom].is_empty())
    }

    /// Extends a set of atoms, from position `from` on, by the Horn clauses.
    pub fn close_locally(&self, atoms: &mut Vec<Atom>, mut from: usize, holds: &mut Marks<Atom>) {
        let mut clauses = Vec::new();
        while let Some(&atom) = atoms.get(from) {
            from += 1;
            self.completed_clauses(
                atom,
                (atoms.len(), atoms.iter().copied()),
                |atom| holds.contains(atom),
                &mut clauses,
            );
            let heads = clauses
                .drain(..)
                .map(|clause| &self.form.clauses[clause].head[..])
                .filter(|head| head.len() == 1);
            atoms.extend(
                heads
                    .flatten()
                    .chain(&self.implies[atom])
                    .filter(|head| holds.insert(**head)),
            );
        }
    }
}

/// What tableau tests found out about one subject.
#[derive(Clone)]
struct Tested {
    /// Ascending.
    subsumers: Vec<Atom>,
    undecided: Option<Undecided>,
}

/// The subsumers of the subjects of a [`Saturated`].
#[derive(Clone)]
pub struct Subsumers {
    /// The ontology.
    pub base: Arc<Saturated>,
    tested: HashMap<Atom, Tested>,
    /// The properties that relate everything to everything; or may, if false.
    pub universal: Vec<(Role, bool)>,
}

impl Subsumers {
    /// What saturation alone has found.
    pub fn new(base: Saturated) -> Self {
        Self {
            base: Arc::new(base),
            tested: HashMap::default(),
            universal: Vec::new(),
        }
    }

    /// Atoms that subsume this one. For a subject these are all that are known, ascending, itself
    /// among them; for a plain class, its superclass.
    pub fn of(&self, atom: Atom) -> &[Atom] {
        match (self.tested.get(&atom), self.base.saturation.of(atom)) {
            (Some(tested), _) => &tested.subsumers,
            (None, Some(context)) if !context.label.is_empty() => &context.label,
            _ => &self.base.index.implies[atom],
        }
    }

    /// Whether a subject has no further named subsumer.
    pub fn is_decided(&self, atom: Atom) -> bool {
        match self.tested.get(&atom) {
            Some(tested) => tested.undecided.is_none(),
            None => self
                .base
                .saturation
                .of(atom)
                .is_some_and(|context| context.settled),
        }
    }

    /// Asks for the tests to be made again, with more facts.
    pub fn reopen(&mut self) {
        for tested in self.tested.values_mut() {
            tested.undecided =
                (!tested.subsumers.contains(&Atom::BOTTOM)).then_some(Undecided::Budget);
        }
    }

    /// Why some subject is not decided, if one is not.
    pub fn cause(&self) -> Undecided {
        let causes = self.tested.values().filter_map(|tested| tested.undecided);
        causes.max().unwrap_or(Undecided::Budget)
    }

    /// Whether the atom is known to have no members.
    pub fn is_unsatisfiable(&self, atom: Atom) -> bool {
        self.of(atom)
            .iter()
            .take(2)
            .any(|subsumer| *subsumer == Atom::BOTTOM)
    }
}
