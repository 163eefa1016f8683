//! What saturation has found out, in the form that the tableau uses.

use foldhash::HashMap;

use super::blocking::scramble;
use crate::ids::ById;
use crate::normal::{Atom, Index, Kind};
use crate::saturation::{Context, Saturation};

/// Consequences to start from, and settled contexts to borrow.
pub struct Hints<'a> {
    consequences: ById<Atom, &'a [Atom]>,
    /// For an at-least restriction, a settled context that its successors can be copies of.
    successors: ById<Atom, Option<&'a Context>>,
    /// Settled contexts by the hash of their label.
    pub(super) settled: HashMap<u64, &'a Context>,
}

impl<'a> Hints<'a> {
    /// With `lend`, parts of a model stay implicit; the types of its roots are the same.
    pub fn new(index: &Index, saturation: &'a Saturation, lend: bool) -> Self {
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
            (lend && target.settled && !counts_parent && !target.has(Atom::VALUE)).then_some(target)
        };
        let lenders = saturation
            .contexts
            .iter()
            .filter(|context| lend && context.settled && !context.existentials.is_empty());
        let settled = lenders.map(|context| {
            (
                context
                    .label
                    .iter()
                    .fold(0, |hash, atom| hash ^ scramble(*atom)),
                context,
            )
        });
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
        }
    }

    pub(super) fn consequences(&self, atom: Atom) -> &'a [Atom] {
        self.consequences[atom]
    }

    pub(super) fn successor(&self, atom: Atom) -> Option<&'a Context> {
        self.successors[atom]
    }
}
