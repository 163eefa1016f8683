//! What saturation has found out, in the form that the tableau uses.

use foldhash::HashMap;

use super::blocking::scramble;
use crate::ids::ById;
use crate::normal::{Atom, Index};
use crate::saturation::{Context, ContextId, Existential, Saturation};

/// Consequences to start from, and settled contexts to borrow.
pub struct Hints<'a> {
    /// The context of each atom that has one.
    contexts: ById<Atom, Option<ContextId>>,
    unsatisfiable: ById<Atom, bool>,
    /// Settled contexts by the hash of their label.
    pub(super) settled: HashMap<u64, ContextId>,
    pub(super) saturation: &'a Saturation,
}

impl<'a> Hints<'a> {
    /// Parts of a model that settled contexts describe stay implicit.
    pub fn new(index: &Index, saturation: &'a Saturation) -> Self {
        let lenders = (saturation.contexts.entries())
            .filter(|(_, context)| context.settled && !context.existentials.is_empty());
        let hash = |context: &Context| {
            context
                .label
                .iter()
                .fold(0, |hash, atom| hash ^ scramble(*atom))
        };
        let settled = lenders.map(|(id, context)| (hash(context), id));
        let atoms = index.form.atoms.ids();
        let contexts: ById<Atom, _> = atoms.map(|atom| saturation.id_of(atom)).collect();
        let is_void = |id: ContextId| saturation.contexts[id].is_unsatisfiable();
        Self {
            unsatisfiable: contexts.iter().map(|id| id.is_some_and(is_void)).collect(),
            contexts,
            settled: settled.collect(),
            saturation,
        }
    }

    /// Whether an atom is known to hold of no individual.
    pub(super) fn is_unsatisfiable(&self, atom: Atom) -> bool {
        self.unsatisfiable[atom]
    }

    /// Whether one filler is known to imply another.
    pub(super) fn is_below(&self, low: Atom, high: Atom) -> bool {
        let has = |context| self.saturation.contexts[context].has(high);
        high == Atom::TOP || high == low || self.context(low).is_some_and(has)
    }

    /// The context whose core is just this atom.
    pub(super) fn context(&self, atom: Atom) -> Option<ContextId> {
        self.contexts[atom]
    }

    /// What a context knows of the successors that one of its atoms asks for.
    pub(super) fn existential(&self, context: ContextId, atom: Atom) -> Option<&'a Existential> {
        let mut all = self.saturation.contexts[context].existentials.iter();
        all.find(|existential| existential.atom == atom)
    }
}
