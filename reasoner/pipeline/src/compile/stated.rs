//! The rules that the normal form states by itself.

use crate::horn::{Derivation, Horn, Rule, conclude, counted, premise, value_premise};
use minerva_logic::normal::Condition::{Different, Edge, False, Is, IsNot, Same, Test};
use minerva_logic::normal::{Atom, Clause, Forall, Index, Kind, Origin, Restriction};
use minerva_logic::normal::{Condition, Operation, Term, X, Y, Z};

/// Shifting takes space quadratic in a clause's length, so longer clauses are left to the tableau.
const MAX_SHIFTED: usize = 64;

pub(super) struct Compiler<'a> {
    pub index: &'a Index,
    pub shift: bool,
    pub rules: Vec<Rule>,
}

impl Compiler<'_> {
    fn add(&mut self, horn: Horn, origin: Origin) {
        self.rules.push(Rule {
            horn,
            origin,
            derivation: Derivation::Stated,
        });
    }

    fn rule(&mut self, head: Condition, body: impl IntoIterator<Item = Condition>, origin: Origin) {
        self.add(
            Horn::Plain {
                head,
                body: body.into_iter().collect(),
            },
            origin,
        );
    }

    fn shifted(
        &mut self,
        head: Condition,
        body: impl IntoIterator<Item = Condition>,
        origin: Origin,
    ) {
        if self.shift {
            self.rules.push(Rule {
                horn: Horn::Plain {
                    head,
                    body: body.into_iter().collect(),
                },
                origin,
                derivation: Derivation::Shifted,
            });
        }
    }

    /// The role axioms. The chain that makes the top property total is left to the tableau.
    pub fn roles(&mut self) {
        let roles = &self.index.form.roles;
        for &(sub, sup, origin) in roles.inclusions.iter().filter(|(sub, sup, _)| sub != sup) {
            self.rule(Edge(sup, X, Y), [Edge(sub, X, Y)], origin);
        }
        for chain in roles
            .chains
            .iter()
            .filter(|chain| chain.origin != Origin::NONE)
        {
            if roles.is_transitivity(chain) {
                self.add(
                    Horn::Transitive(roles.canonical(chain.implied).forward()),
                    chain.origin,
                );
            } else {
                let steps = (0..)
                    .zip(&chain.steps)
                    .map(|(at, step)| Edge(*step, Term::Variable(at), Term::Variable(at + 1)));
                self.rule(
                    Edge(chain.implied, X, Term::Variable(chain.steps.len() as u32)),
                    steps,
                    chain.origin,
                );
            }
        }
    }

    pub fn clauses(&mut self) {
        let form = &self.index.form;
        let is_value = |atom: &Atom| matches!(form.kind(*atom), Kind::Range(_) | Kind::Opaque(_));
        for Clause { body, head, origin } in form
            .clauses
            .iter()
            .filter(|clause| clause.origin != Origin::NONE)
        {
            if body.iter().chain(head).any(is_value) {
                continue;
            }
            let holding = |except: Atom| {
                body.iter()
                    .filter(move |atom| **atom != except)
                    .filter_map(|atom| premise(*atom, X))
            };
            let failing = |except: Atom| {
                head.iter()
                    .filter(move |atom| **atom != except && **atom != Atom::BOTTOM)
                    .map(|atom| IsNot(*atom, X))
            };
            let can_shift = self.shift && body.len() + head.len() <= MAX_SHIFTED;
            match head[..] {
                [only] => self.rule(
                    conclude(only, X),
                    body.iter().map(|atom| Is(*atom, X)),
                    *origin,
                ),
                _ if can_shift => head.iter().for_each(|atom| {
                    self.shifted(
                        Is(*atom, X),
                        holding(Atom::TOP).chain(failing(*atom)),
                        *origin,
                    )
                }),
                _ => {}
            }
            for &atom in body.iter().filter(|atom| can_shift && **atom != Atom::TOP) {
                let mut premises: Vec<_> = holding(atom).chain(failing(Atom::BOTTOM)).collect();
                if premises.is_empty() {
                    premises.push(Is(Atom::TOP, X));
                }
                self.shifted(IsNot(atom, X), premises, *origin);
            }
        }
    }

    /// Roles are closed under their chains, so automata are needed only to carry on the states
    /// that come up from unnamed individuals.
    pub fn foralls(&mut self) {
        let (index, form) = (self.index, &self.index.form);
        let carried = form
            .chain_foralls
            .iter()
            .filter(|forall| form.kind(forall.trigger) == Kind::State);
        for &Forall {
            trigger,
            role,
            target,
            origin,
        } in form
            .foralls
            .iter()
            .chain(carried)
            .filter(|forall| forall.origin != Origin::NONE)
        {
            let edge = Edge(role, X, Y);
            if !form.roles.is_data(role) {
                let head = if target == Atom::BOTTOM {
                    False(X)
                } else {
                    Is(target, Y)
                };
                self.rule(
                    head,
                    premise(trigger, X).into_iter().chain([edge.clone()]),
                    origin,
                );
                if trigger != Atom::TOP {
                    let failing = (target != Atom::BOTTOM).then_some(IsNot(target, Y));
                    self.shifted(IsNot(trigger, X), [edge].into_iter().chain(failing), origin);
                }
            } else if role.is_inverse() {
                if let Some(tests) = value_premise(index, trigger, Y) {
                    self.rule(
                        conclude(target, X),
                        [Edge(role.inverse(), X, Y)].into_iter().chain(tests),
                        origin,
                    );
                }
            } else if target == Atom::BOTTOM || matches!(form.kind(target), Kind::Range(_)) {
                let mut violation = vec![edge];
                if let Kind::Range(range) = form.kind(target) {
                    violation.push(Test(Operation::NotIn(range), vec![Y]));
                }
                self.rule(
                    False(X),
                    premise(trigger, X).into_iter().chain(violation.clone()),
                    origin,
                );
                if trigger != Atom::TOP {
                    self.shifted(IsNot(trigger, X), violation, origin);
                }
            }
        }
    }

    /// What atoms mean, and the remaining axioms.
    pub fn atoms(&mut self) {
        let form = &self.index.form;
        for (atom, info) in form
            .atoms
            .entries()
            .filter(|(_, info)| info.origin != Origin::NONE)
        {
            match info.kind {
                Kind::Nominal(individual) if form.has_nominals && !form.is_fresh(individual) => {
                    self.rule(
                        Same(X, Term::Constant(individual)),
                        [Is(atom, X)],
                        info.origin,
                    )
                }
                Kind::Loop(role) => {
                    self.rule(Edge(role, X, X), [Is(atom, X)], info.origin);
                    self.rule(Is(atom, X), [Edge(role, X, X)], info.origin);
                }
                Kind::AtLeast(at_least) => {
                    if let Some(value) = form.only_successor(at_least) {
                        self.rule(
                            Edge(at_least.role, X, Term::Constant(value)),
                            [Is(atom, X)],
                            info.origin,
                        );
                    }
                }
                Kind::AtMost(at_most) => self.at_most(atom, at_most, info.origin),
                _ => {}
            }
        }
        for &(a, b, origin) in &form.roles.disjoint {
            if form.roles.is_data(a) {
                self.rule(
                    False(X),
                    [
                        Edge(a, X, Y),
                        Edge(b, X, Z),
                        Test(Operation::SameValue, vec![Y, Z]),
                    ],
                    origin,
                );
            } else {
                self.rule(False(X), [Edge(a, X, Y), Edge(b, X, Y)], origin);
            }
        }
        form.keys
            .iter()
            .enumerate()
            .for_each(|(at, key)| self.add(Horn::Key(at), key.origin));
    }

    /// Users' rules, and what it means that they derive a difference.
    pub fn user_rules(&mut self) {
        for rule in &self.index.form.user_rules {
            if let Different(..) = rule.head {
                self.rule(Different(Y, X), [Different(X, Y)], rule.origin);
                self.rule(False(X), [Different(X, X)], rule.origin);
            }
            self.rule(rule.head.clone(), rule.body.clone(), rule.origin);
        }
    }

    fn at_most(&mut self, atom: Atom, at_most: Restriction, origin: Origin) {
        let index = self.index;
        let (Some(first), Some(second)) = (counted(index, at_most, Y), counted(index, at_most, Z))
        else {
            return;
        };
        let is_global = index.ranges[at_most.role.inverse()].contains(&atom);
        let guard = if is_global { Atom::TOP } else { atom };
        self.add(Horn::Exceeds(atom, at_most), origin);
        if at_most.count > 1 {
            self.rule(
                False(X),
                premise(guard, X).into_iter().chain([IsNot(atom, X)]),
                origin,
            );
        } else if index.form.roles.is_data(at_most.role) {
            let differ = Test(Operation::DifferentValue, vec![Y, Z]);
            self.rule(
                False(X),
                premise(guard, X)
                    .into_iter()
                    .chain(first)
                    .chain(second)
                    .chain([differ]),
                origin,
            );
        } else {
            self.add(Horn::Functional(guard, at_most), origin);
        }
    }
}
