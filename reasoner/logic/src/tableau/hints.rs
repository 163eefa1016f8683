//! What saturation has found out, in the form that the tableau uses.

use foldhash::HashMap;

use super::blocking::scramble;
use crate::ids::ById;
use crate::normal::{Atom, Index, Kind};
use crate::saturation::{Context, ContextId, Saturation};

/// Consequences to start from, and settled contexts to borrow.
pub struct Hints<'a> {
    consequences: ById<Atom, &'a [Atom]>,
    /// For an at-least restriction, a settled context that its successors can be copies of.
    successors: ById<Atom, Option<ContextId>>,
    /// Settled contexts by the hash of their label.
    pub(super) settled: HashMap<u64, ContextId>,
    pub(super) saturation: &'a Saturation,
}

impl<'a> Hints<'a> {
    /// Parts of a model that settled contexts describe stay implicit.
    pub fn new(index: &Index, saturation: &'a Saturation) -> Self {
        let successor = |atom: Atom| {
            let Kind::AtLeast(at_least) = index.form.kind(atom) else {
                return None;
            };
            // The first existential of a context is that of its core.
            let existential = saturation
                .of(atom)?
                .existentials
                .first()
                .filter(|existential| existential.roles[..] == [at_least.role])?;
            let target = &saturation.contexts[existential.target?];
            let counts_parent = target
                .at_mosts
                .iter()
                .any(|at_most| existential.is_by(at_most.role.inverse(), index));
            existential
                .target
                .filter(|_| target.settled && !counts_parent && !target.has(Atom::VALUE))
        };
        let lenders = (saturation.contexts.entries())
            .filter(|(_, context)| context.settled && !context.existentials.is_empty());
        let hash = |context: &Context| {
            context
                .label
                .iter()
                .fold(0, |hash, atom| hash ^ scramble(*atom))
        };
        let settled = lenders.map(|(id, context)| (hash(context), id));
        Self {
            consequences: index
                .form
                .atoms
                .ids()
                .map(|atom| {
                    saturation
                        .of(atom)
                        .map_or(&[][..], |context| &context.label)
                })
                .collect(),
            successors: index.form.atoms.ids().map(successor).collect(),
            settled: settled.collect(),
            saturation,
        }
    }

    pub(super) fn consequences(&self, atom: Atom) -> &'a [Atom] {
        self.consequences[atom]
    }

    pub(super) fn successor(&self, atom: Atom) -> Option<&'a Context> {
        self.successors[atom].map(|id| &self.saturation.contexts[id])
    }

    pub(super) fn successor_id(&self, atom: Atom) -> Option<ContextId> {
        self.successors[atom]
    }
}
