//! The DL-safe rules of a normal form, looked up by the facts that can set them off.

use super::index::inherited;
use super::{Atom, Condition, NormalForm, Role, SafeRule};
use crate::ids::Lists;

/// The position of a rule, and of a condition in its body.
pub(crate) type Trigger = (u32, u32);

pub(crate) struct Triggers {
    pub rules: Vec<SafeRule>,
    pub by_atom: Lists<Atom, Trigger>,
    /// The conditions on the role, and on its super-roles.
    pub by_role: Lists<Role, Trigger>,
    /// The rules that read a role which chains imply, so that no single edge need set them off.
    pub reading_paths: Vec<u32>,
}

impl Triggers {
    pub fn new(form: &NormalForm) -> Self {
        let rules = Vec::from_iter(form.safe_rules().cloned());
        let (mut by_atom, mut by_role, mut reading_paths) = (Vec::new(), Vec::new(), Vec::new());
        for (position, rule) in (0..).zip(&rules) {
            for (at, condition) in (0..).zip(&rule.body) {
                match *condition {
                    Condition::Is(atom, _) => by_atom.push((atom, (position, at))),
                    Condition::Edge(role, ..) => {
                        by_role.push((role, (position, at)));
                        reading_paths.extend((!form.roles.is_simple(role)).then_some(position));
                    }
                    _ => {}
                }
            }
        }
        reading_paths.dedup();
        Self {
            by_atom: Lists::new(
                if rules.is_empty() {
                    0
                } else {
                    form.atoms.len()
                },
                by_atom,
            ),
            by_role: inherited(form, by_role),
            reading_paths,
            rules,
        }
    }
}

/// The data roles whose values a rule compares, computes with or passes on.
pub(super) fn compared_roles(form: &NormalForm) -> impl Iterator<Item = Role> {
    form.user_rules.iter().flat_map(move |rule| {
        let terms = Vec::from_iter(
            rule.body
                .iter()
                .chain([&rule.head])
                .flat_map(Condition::terms),
        );
        rule.body
            .iter()
            .filter_map(move |condition| match *condition {
                Condition::Edge(role, _, value) if form.roles.is_data(role) => {
                    (terms.iter().filter(|term| **term == value).count() > 1).then_some(role)
                }
                _ => None,
            })
    })
}
