//! The part that each role can play in the paths that chains follow.

use foldhash::HashSet;

use super::{Index, Kind, Origin, Restriction, Role};
use crate::ids::ById;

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
        let chains: Vec<_> = roles
            .chains
            .iter()
            .flat_map(|chain| [chain.clone(), chain.inverse()])
            .collect();
        let mut composite: Vec<Role> = roles
            .all()
            .filter(|role| !roles.is_simple(*role))
            .map(|role| roles.canonical(role))
            .collect();
        composite.sort_unstable();
        composite.dedup();
        for whole in composite {
            let mut parts = vec![whole];
            let mut seen: HashSet<Role> = [whole].into_iter().collect();
            let mut next = 0;
            while let Some(&part) = parts.get(next) {
                next += 1;
                let steps = chains
                    .iter()
                    .filter(|chain| roles.is_sub(chain.implied, part))
                    .flat_map(|chain| &chain.steps);
                parts.extend(steps.filter(|step| seen.insert(**step)));
            }
            let is_letter = |role: Role| roles.supers(role).iter().any(|sup| seen.contains(sup));
            let letters: Vec<Role> = roles.all().filter(|role| is_letter(*role)).collect();
            // Merging can put any two bounded roles on one edge, in either direction.
            let is_bounded =
                |role: Role| index.is_bounded[role] || index.is_bounded[role.inverse()];
            let merges = letters.iter().any(|role| is_bounded(*role));
            for &role in &letters {
                this.in_chain[role] = true;
                this.in_chain[role.inverse()] = true;
                this.may_loop[role] |= is_letter(role.inverse());
            }
            if merges {
                roles
                    .all()
                    .filter(|role| is_bounded(*role))
                    .for_each(|role| this.may_loop[role] = true);
            }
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
        roles.all().for_each(|role| {
            this.may_loop[role] &=
                demanded[role] || index.is_bounded[role] || index.is_bounded[role.inverse()]
        });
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
