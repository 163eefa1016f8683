//! What each kind of axiom says, as inclusions between concepts and between roles.

use std::borrow::Cow;
use std::hash::Hash;

use foldhash::HashSet;
use horned_owl::model::{self as owl, Component, SubObjectPropertyExpression};
use minerva_owl::Name;

use super::{Atom, Chain, Concept, Key, Kind, Normalizer, Role, Shape};

/// Up to this many disjoint classes or properties are stated pair by pair.
const MAX_PAIRWISE: usize = 16;

/// One of the few things that axioms say.
pub enum Statement {
    /// `C ⊑ D`
    Inclusion(Concept, Concept),
    /// No two of these share a member.
    Disjoint(Vec<Concept>),
    /// A chain of one role or more, and the role that it implies.
    RoleInclusion(Vec<Role>, Role),
    /// No pair is related by two of these.
    DisjointRoles(Vec<Role>),
    /// Named members of the class that share a successor by each role are the same.
    Key(Concept, Vec<Role>),
    /// The nominals of different individuals.
    Different(Vec<Concept>),
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items
        .iter()
        .enumerate()
        .flat_map(|(index, a)| items[index + 1..].iter().map(|b| (*a, *b)))
}

/// Each item with the next, and the last with the first.
fn cycle<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items
        .iter()
        .copied()
        .zip(items.iter().copied().cycle().skip(1))
}

/// The operands of a disjointness are a set, so repeats mean nothing. But one alone, twice over,
/// can only say that it is disjoint from itself.
fn as_set<T: Clone + Eq + Hash>(operands: &[T]) -> Cow<'_, [T]> {
    let mut seen = HashSet::default();
    let distinct: Vec<&T> = operands
        .iter()
        .filter(|operand| seen.insert(*operand))
        .collect();
    if distinct.len() == operands.len() || distinct.len() < 2 {
        Cow::Borrowed(operands)
    } else {
        distinct.into_iter().cloned().collect()
    }
}

fn equivalent(concepts: &[Concept]) -> Vec<Statement> {
    let both_ways = |other: &Concept| {
        [
            Statement::Inclusion(concepts[0], *other),
            Statement::Inclusion(*other, concepts[0]),
        ]
    };
    concepts.iter().skip(1).flat_map(both_ways).collect()
}

fn equivalent_roles(roles: &[Role]) -> Vec<Statement> {
    cycle(roles)
        .map(|(sub, sup)| Statement::RoleInclusion(vec![sub], sup))
        .collect()
}

impl Normalizer<'_> {
    /// The meaning of an axiom. Datatype definitions and rules are handled elsewhere, and
    /// declarations and annotations have none.
    pub fn statements(&mut self, axiom: &Component<Name>) -> Vec<Statement> {
        use Component as A;
        use Statement::{Disjoint, Inclusion, RoleInclusion};
        let statement = match axiom {
            A::SubClassOf(axiom) => Inclusion(self.concept(&axiom.sub), self.concept(&axiom.sup)),
            A::EquivalentClasses(axiom) => return equivalent(&self.concepts(&axiom.0)),
            A::DisjointClasses(axiom) => Disjoint(self.concepts(&as_set(&axiom.0))),
            A::DisjointUnion(owl::DisjointUnion(class, parts)) => {
                let (class, parts) = (
                    self.concept(&class.clone().into()),
                    self.concepts(&as_set(parts)),
                );
                let union = self.form.concepts.or(parts.iter().copied());
                return vec![
                    Inclusion(class, union),
                    Inclusion(union, class),
                    Disjoint(parts),
                ];
            }
            A::SubObjectPropertyOf(axiom) => match &axiom.sub {
                SubObjectPropertyExpression::ObjectPropertyChain(steps) => {
                    RoleInclusion(self.roles(steps), self.role(&axiom.sup))
                }
                SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                    RoleInclusion(vec![self.role(sub)], self.role(&axiom.sup))
                }
            },
            A::EquivalentObjectProperties(axiom) => return equivalent_roles(&self.roles(&axiom.0)),
            A::DisjointObjectProperties(axiom) => {
                Statement::DisjointRoles(self.roles(&as_set(&axiom.0)))
            }
            A::InverseObjectProperties(owl::InverseObjectProperties(a, b)) => {
                return equivalent_roles(&[
                    self.role(&a.clone().into()),
                    self.role(&b.clone().into()).inverse(),
                ]);
            }
            A::ObjectPropertyDomain(axiom) => {
                let (role, class) = (self.role(&axiom.ope), self.concept(&axiom.ce));
                Inclusion(self.form.concepts.some(role, Concept::TOP), class)
            }
            A::ObjectPropertyRange(axiom) => {
                let (role, class) = (self.role(&axiom.ope), self.concept(&axiom.ce));
                Inclusion(self.form.concepts.some(role.inverse(), Concept::TOP), class)
            }
            A::FunctionalObjectProperty(axiom) => {
                let role = self.role(&axiom.0);
                self.functional(role)
            }
            A::InverseFunctionalObjectProperty(axiom) => {
                let role = self.role(&axiom.0);
                self.functional(role.inverse())
            }
            A::ReflexiveObjectProperty(axiom) => Inclusion(
                Concept::TOP,
                self.concept(&owl::ClassExpression::ObjectHasSelf(axiom.0.clone())),
            ),
            A::IrreflexiveObjectProperty(axiom) => Inclusion(
                self.concept(&owl::ClassExpression::ObjectHasSelf(axiom.0.clone())),
                Concept::BOTTOM,
            ),
            A::SymmetricObjectProperty(axiom) => {
                RoleInclusion(vec![self.role(&axiom.0)], self.role(&axiom.0).inverse())
            }
            A::AsymmetricObjectProperty(axiom) => {
                Statement::DisjointRoles(vec![self.role(&axiom.0), self.role(&axiom.0).inverse()])
            }
            A::TransitiveObjectProperty(axiom) => {
                RoleInclusion(vec![self.role(&axiom.0); 2], self.role(&axiom.0))
            }
            A::SubDataPropertyOf(axiom) => {
                RoleInclusion(vec![self.data_role(&axiom.sub)], self.data_role(&axiom.sup))
            }
            A::EquivalentDataProperties(axiom) => {
                return equivalent_roles(&self.data_roles(&axiom.0));
            }
            A::DisjointDataProperties(axiom) => {
                Statement::DisjointRoles(self.data_roles(&as_set(&axiom.0)))
            }
            A::DataPropertyDomain(axiom) => {
                let (role, class) = (
                    self.restricted_data_role(&axiom.dp),
                    self.concept(&axiom.ce),
                );
                Inclusion(self.form.concepts.some(role, Concept::TOP), class)
            }
            A::DataPropertyRange(axiom) => {
                let (role, range) = (self.restricted_data_role(&axiom.dp), self.range(&axiom.dr));
                Inclusion(Concept::TOP, self.form.concepts.all(role, range))
            }
            A::FunctionalDataProperty(axiom) => {
                let role = self.restricted_data_role(&axiom.0);
                self.functional(role)
            }
            A::HasKey(axiom) => Statement::Key(
                self.concept(&axiom.ce),
                axiom.vpe.iter().map(|key| self.key_role(key)).collect(),
            ),
            A::SameIndividual(axiom) => {
                return equivalent(&axiom.0.iter().map(|i| self.nominal(i)).collect::<Vec<_>>());
            }
            A::DifferentIndividuals(axiom) => {
                Statement::Different(as_set(&axiom.0).iter().map(|i| self.nominal(i)).collect())
            }
            A::ClassAssertion(axiom) => Inclusion(self.nominal(&axiom.i), self.concept(&axiom.ce)),
            A::ObjectPropertyAssertion(owl::ObjectPropertyAssertion { ope, from, to })
            | A::NegativeObjectPropertyAssertion(owl::NegativeObjectPropertyAssertion {
                ope,
                from,
                to,
            }) => {
                let fact = self.concept(&owl::ClassExpression::ObjectHasValue {
                    ope: ope.clone(),
                    i: to.clone(),
                });
                Inclusion(
                    self.nominal(from),
                    if matches!(axiom, A::ObjectPropertyAssertion(_)) {
                        fact
                    } else {
                        !fact
                    },
                )
            }
            A::DataPropertyAssertion(owl::DataPropertyAssertion { dp, from, to })
            | A::NegativeDataPropertyAssertion(owl::NegativeDataPropertyAssertion {
                dp,
                from,
                to,
            }) => {
                let fact = self.concept(&owl::ClassExpression::DataHasValue {
                    dp: dp.clone(),
                    l: to.clone(),
                });
                Inclusion(
                    self.nominal(from),
                    if matches!(axiom, A::DataPropertyAssertion(_)) {
                        fact
                    } else {
                        !fact
                    },
                )
            }
            _ => return Vec::new(),
        };
        vec![statement]
    }

    fn roles(&mut self, expressions: &[owl::ObjectPropertyExpression<Name>]) -> Vec<Role> {
        expressions
            .iter()
            .map(|expression| self.role(expression))
            .collect()
    }

    fn data_roles(&mut self, properties: &[owl::DataProperty<Name>]) -> Vec<Role> {
        properties
            .iter()
            .map(|property| self.restricted_data_role(property))
            .collect()
    }

    fn functional(&mut self, role: Role) -> Statement {
        Statement::Inclusion(
            Concept::TOP,
            self.form.concepts.at_most(1, role, Concept::TOP),
        )
    }

    /// Makes a statement hold.
    pub fn state(&mut self, statement: Statement) {
        let origin = self.origin;
        match statement {
            Statement::Inclusion(sub, sup) => self.include(sub, sup),
            Statement::Disjoint(concepts) if concepts.len() <= MAX_PAIRWISE => {
                pairs(&concepts).for_each(|(a, b)| self.include(a, !b));
            }
            Statement::Disjoint(concepts) => _ = self.disjoint_union(&concepts),
            Statement::RoleInclusion(steps, implied) => match steps[..] {
                [] => {}
                [sub] => self.form.roles.inclusions.push((sub, implied, origin)),
                _ => self.form.roles.chains.push(Chain {
                    steps,
                    implied,
                    origin,
                }),
            },
            Statement::DisjointRoles(roles) => {
                (self.must_be_simple).extend(roles.iter().map(|role| (*role, origin)));
                self.separate(&roles);
            }
            Statement::Key(class, roles) => {
                let class = self.implied(class);
                self.form.keys.push(Key {
                    class,
                    roles,
                    origin,
                });
            }
            Statement::Different(nominals) => {
                let individuals = nominals.iter().filter_map(|nominal| {
                    match self.form.concepts.shape(*nominal) {
                        Shape::Nominal(individual) => Some(*individual),
                        _ => None,
                    }
                });
                self.form
                    .assertions
                    .different
                    .push((individuals.collect(), origin));
            }
        }
    }

    /// Makes roles disjoint. Of many, each half gets a new super-role, and those two are.
    fn separate(&mut self, roles: &[Role]) {
        let (origin, all) = (self.origin, &mut self.form.roles);
        if roles.len() <= MAX_PAIRWISE {
            return all
                .disjoint
                .extend(pairs(roles).map(|(a, b)| (a, b, origin)));
        }
        let halves = <[_; 2]>::from(roles.split_at(roles.len() / 2));
        let [left, right] = halves.map(|half| {
            let either = all.fresh(all.sort(half[0]));
            (all.inclusions).extend(half.iter().map(|role| (*role, either, origin)));
            either
        });
        all.disjoint.push((left, right, origin));
        halves.into_iter().for_each(|half| self.separate(half));
    }

    /// Keeps the two halves of a list apart, and so on within each, in linearly many clauses.
    /// Returns an atom that follows from each concept.
    fn disjoint_union(&mut self, concepts: &[Concept]) -> Atom {
        if let [only] = concepts {
            return self.implied(*only);
        }
        let (left, right) = concepts.split_at(concepts.len() / 2);
        let halves = [self.disjoint_union(left), self.disjoint_union(right)];
        self.add_clause(halves.to_vec(), Vec::new());
        let either = self.form.add_atom(Kind::Helper, None, self.origin);
        halves
            .into_iter()
            .for_each(|half| self.form.add_implication(half, either, self.origin));
        either
    }
}
