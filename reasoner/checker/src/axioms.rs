//! Whether an axiom holds.

use horned_owl::model::{Component, HasKey, PropertyExpression};

use crate::expressions::Evaluator;
use crate::properties::role;
use crate::{Name, OWL, Truth};

/// Each two operands. They are a set, unless there is only one.
fn pairs<T: PartialEq>(operands: &[T]) -> Vec<(&T, &T)> {
    let all = (0..operands.len()).flat_map(|at| {
        operands[..at]
            .iter()
            .map(move |other| (other, &operands[at]))
    });
    let are_one = operands.iter().all(|operand| *operand == operands[0]);
    all.filter(|(a, b)| are_one || a != b).collect()
}

impl Evaluator<'_> {
    fn everywhere(&self, holds: impl Fn(usize) -> Truth) -> Truth {
        Truth::all((0..self.it.elements.len()).map(holds))
    }

    /// Whether something holds of an individual, if the interpretation has it.
    fn at(&self, individual: &str, holds: impl Fn(usize) -> Truth) -> Truth {
        self.it
            .individuals
            .get(individual)
            .map_or(Truth::Unknown, |x| holds(*x))
    }

    pub fn axiom(&self, axiom: &Component<Name>) -> Truth {
        use Component as A;
        let anything = |_| Truth::True;
        let apart = |a, b, x| !self.class(a, x).min(self.class(b, x));
        let unrelated = |r, s, x| !self.objects_in(1, &r, x, |y| self.related(&s, x, y));
        let same = |a: Truth, b: Truth| a.implies(b).min(b.implies(a));
        match axiom {
            A::SubClassOf(a) => {
                self.everywhere(|x| self.class(&a.sub, x).implies(self.class(&a.sup, x)))
            }
            A::EquivalentClasses(a) => self.everywhere(|x| {
                Truth::all(
                    a.0.windows(2)
                        .map(|two| same(self.class(&two[0], x), self.class(&two[1], x))),
                )
            }),
            A::DisjointClasses(a) => Truth::all(
                pairs(&a.0)
                    .into_iter()
                    .map(|(c, d)| self.everywhere(|x| apart(c, d, x))),
            ),
            A::DisjointUnion(a) => self.everywhere(|x| {
                let union = Truth::any(a.1.iter().map(|part| self.class(part, x)));
                same(self.named_class(&a.0.0, x), union).min(Truth::all(
                    pairs(&a.1).into_iter().map(|(c, d)| apart(c, d, x)),
                ))
            }),
            A::DisjointObjectProperties(a) => Truth::all(
                pairs(&a.0)
                    .into_iter()
                    .map(|(r, s)| self.everywhere(|x| unrelated(role(r), role(s), x))),
            ),
            A::AsymmetricObjectProperty(a) => {
                self.everywhere(|x| unrelated(role(&a.0), (role(&a.0).0, !role(&a.0).1), x))
            }
            A::ObjectPropertyDomain(a) => self.everywhere(|x| {
                self.objects_in(1, &role(&a.ope), x, anything)
                    .implies(self.class(&a.ce, x))
            }),
            A::ObjectPropertyRange(a) => self
                .everywhere(|x| !self.objects_in(1, &role(&a.ope), x, |y| !self.class(&a.ce, y))),
            A::FunctionalObjectProperty(a) => {
                self.everywhere(|x| !self.objects_in(2, &role(&a.0), x, anything))
            }
            A::InverseFunctionalObjectProperty(a) => self
                .everywhere(|x| !self.objects_in(2, &(role(&a.0).0, !role(&a.0).1), x, anything)),
            A::ReflexiveObjectProperty(a) => self.everywhere(|x| self.related(&role(&a.0), x, x)),
            A::IrreflexiveObjectProperty(a) => {
                self.everywhere(|x| !self.related(&role(&a.0), x, x))
            }
            A::DisjointDataProperties(a) => Truth::all(pairs(&a.0).into_iter().map(|(d, e)| {
                self.everywhere(|x| {
                    !self.values_in(1, &d.0, x, |value| self.has_value(&e.0, x, value))
                })
            })),
            A::DataPropertyDomain(a) => self.everywhere(|x| {
                self.values_in(1, &a.dp.0, x, |_| Truth::True)
                    .implies(self.class(&a.ce, x))
            }),
            A::DataPropertyRange(a) => self
                .everywhere(|x| !self.values_in(1, &a.dp.0, x, |value| !self.range(&a.dr, value))),
            A::FunctionalDataProperty(a) => {
                self.everywhere(|x| !self.values_in(2, &a.0.0, x, |_| Truth::True))
            }
            A::HasKey(key) => self.key(key),
            A::SameIndividual(a) => Truth::all(
                a.0.windows(2)
                    .map(|two| self.at(&two[0], |x| self.is(&two[1], x))),
            ),
            A::DifferentIndividuals(a) => Truth::all(
                pairs(&a.0)
                    .into_iter()
                    .map(|(i, j)| self.at(i, |x| !self.is(j, x))),
            ),
            A::ClassAssertion(a) => self.at(&a.i, |x| self.class(&a.ce, x)),
            A::ObjectPropertyAssertion(a) => self.at(&a.from, |x| {
                self.at(&a.to, |y| self.related(&role(&a.ope), x, y))
            }),
            A::NegativeObjectPropertyAssertion(a) => !self.at(&a.from, |x| {
                self.at(&a.to, |y| self.related(&role(&a.ope), x, y))
            }),
            A::DataPropertyAssertion(a) => self.at(&a.from, |x| {
                self.has_value(&a.dp.0, x, &self.literal(&a.to))
            }),
            A::NegativeDataPropertyAssertion(a) => !self.at(&a.from, |x| {
                self.has_value(&a.dp.0, x, &self.literal(&a.to))
            }),
            A::Rule(rule) => self.rule(rule),
            // Inclusions of properties hold by their closure, unless that fills a bottom property.
            A::SubObjectPropertyOf(_)
            | A::EquivalentObjectProperties(_)
            | A::InverseObjectProperties(_) => self.everywhere(|x| {
                !self.objects_in(
                    1,
                    &([OWL, "bottomObjectProperty"].concat().into(), false),
                    x,
                    anything,
                )
            }),
            A::SubDataPropertyOf(_) | A::EquivalentDataProperties(_) => self.everywhere(|x| {
                !self.values_in(1, &[OWL, "bottomDataProperty"].concat(), x, |_| Truth::True)
            }),
            _ => Truth::True,
        }
    }

    pub fn named(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.it.elements.len()).filter(|x| self.it.elements[*x].is_named)
    }

    fn key(&self, key: &HasKey<Name>) -> Truth {
        let share = |property: &PropertyExpression<Name>, x, y| match property {
            PropertyExpression::ObjectPropertyExpression(ope) => {
                Truth::any(self.named().map(|z| {
                    self.related(&role(ope), x, z)
                        .min(self.related(&role(ope), y, z))
                }))
            }
            PropertyExpression::DataProperty(dp) => {
                self.values_in(1, &dp.0, x, |value| self.has_value(&dp.0, y, value))
            }
            PropertyExpression::AnnotationProperty(ap) => {
                self.values_in(1, &ap.0, x, |value| self.has_value(&ap.0, y, value))
            }
        };
        let members = Vec::from_iter(
            self.named()
                .filter(|x| self.class(&key.ce, *x) == Truth::True),
        );
        let different = members.iter().flat_map(|x| {
            members
                .iter()
                .filter(move |y| *y < x)
                .map(move |y| (*x, *y))
        });
        !Truth::any(
            different
                .map(|(x, y)| Truth::all(key.vpe.iter().map(|property| share(property, x, y)))),
        )
    }
}
