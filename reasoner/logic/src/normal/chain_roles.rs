//! The part that each role can play in the paths that chains follow.

use super::{Index, Kind, Origin, Restriction, Role};
use crate::ids::{ById, Lists, Marks};

/// Which edges can be part of a chain, and which can lead into a tree and back out of it.
pub struct ChainRoles {
    in_chain: ById<Role, bool>,
    may_loop: ById<Role, bool>,
}

impl ChainRoles {
    /// Works them out from the role axioms and the restrictions.
    pub fn new(index: &Index) -> Self {
        let (form, roles) = (&index.form, &index.form.roles);
        let mut this = Self {
            in_chain: ById::filled(roles.count(), false),
            may_loop: ById::filled(roles.count(), false),
        };
        // The parts of a role are its sub-roles, and the steps of its chains.
        let inclusions = roles.inclusions.iter().map(|&(sub, sup, _)| (sup, sub));
        let steps = (roles.chains.iter())
            .flat_map(|chain| chain.steps.iter().map(|step| (chain.implied, *step)));
        let both_ways =
            |(whole, part): (Role, Role)| [(whole, part), (whole.inverse(), part.inverse())];
        let parts = Lists::new(
            roles.count(),
            inclusions.chain(steps).flat_map(both_ways).collect(),
        );
        let is_bounded = |role: Role| index.is_bounded[role] || index.is_bounded[role.inverse()];
        let mut composite: Vec<Role> = roles
            .all()
            .filter(|role| !roles.is_simple(*role))
            .map(|role| roles.canonical(role))
            .collect();
        composite.sort_unstable();
        composite.dedup();
        let mut is_letter = Marks::new(roles.count());
        for whole in composite {
            is_letter.clear();
            is_letter.insert(whole);
            let (mut letters, mut next) = (vec![whole], 0);
            while let Some(&letter) = letters.get(next) {
                next += 1;
                letters.extend(parts[letter].iter().filter(|part| is_letter.insert(**part)));
            }
            for role in letters {
                this.in_chain[role] = true;
                this.in_chain[role.inverse()] = true;
                this.may_loop[role] |= is_letter.contains(role.inverse());
            }
        }
        // Merging can put any two bounded roles on one edge, in either direction.
        if roles
            .all()
            .any(|role| this.in_chain[role] && is_bounded(role))
        {
            roles
                .all()
                .for_each(|role| this.may_loop[role] |= is_bounded(role));
        }
        let at_leasts = form
            .atoms
            .iter()
            .filter(|info| info.origin != Origin::NONE)
            .filter_map(|info| match info.kind {
                Kind::AtLeast(Restriction { role, .. }) => Some(role),
                _ => None,
            });
        let mut demanded = ById::filled(roles.count(), false);
        at_leasts.for_each(|role| demanded[role] = true);
        roles
            .all()
            .for_each(|role| this.may_loop[role] &= demanded[role] || is_bounded(role));
        this
    }

    /// Whether an edge of this role can be part of a path that implies another.
    pub fn is_in_chain(&self, role: Role) -> bool {
        self.in_chain[role]
    }

    /// Whether a chain can go down an edge of this role, and come back up.
    pub fn may_loop(&self, role: Role) -> bool {
        self.may_loop[role]
    }
}
