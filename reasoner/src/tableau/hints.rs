//! What saturation has found out, in the form that the tableau uses.

use foldhash::HashMap;

use super::blocking::scramble;
use crate::ids::ById;
use crate::normal::{Atom, Index, Kind};
use crate::saturation::{Context, Saturation};

pub(crate) struct Hints<'a> {
    consequences: ById<Atom, &'a [Atom]>,
    /// For a lower bound, a settled context that its successors can be copies of.
    successors: ById<Atom, Option<&'a Context>>,
    /// Settled contexts by the hash of their label.
    pub(super) settled: HashMap<u64, &'a Context>,
}

impl<'a> Hints<'a> {
    /// With `lend`, parts of a model stay implicit; the types of its roots are the same.
    pub fn new(index: &Index, saturation: &'a Saturation, lend: bool) -> Self {
        let successor = |atom: Atom| {
            let Kind::AtLeast(demand) = index.form.kind(atom) else {
                return None;
            };
            // The first link of a context is that of its core.
            let link = saturation
                .of(atom)?
                .links
                .first()
                .filter(|link| link.roles[..] == [demand.role])?;
            let target = &saturation.contexts[link.target?];
            let counts_parent = target
                .bounds
                .iter()
                .any(|bound| link.is_by(bound.role.inverse(), index));
            (lend && target.settled && !counts_parent && !target.has(Atom::VALUE)).then_some(target)
        };
        let lenders = saturation
            .contexts
            .iter()
            .filter(|context| lend && context.settled && !context.links.is_empty());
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
