//! The extensions of properties: the listed edges, closed naively under the property axioms.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use horned_owl::model::{
    Component, ObjectProperty, ObjectPropertyExpression, SubObjectPropertyExpression,
};
use horned_owl::visitor::immutable::{Visit, Walk};

use crate::{Interpretation, Name, OWL};

/// A property, and whether it is read backwards.
pub type Role = (Name, bool);

type Pairs = BTreeSet<(usize, usize)>;

pub fn role(expression: &ObjectPropertyExpression<Name>) -> Role {
    match expression {
        ObjectPropertyExpression::ObjectProperty(property) => (property.0.underlying(), false),
        ObjectPropertyExpression::InverseObjectProperty(property) => {
            (property.0.underlying(), true)
        }
    }
}

fn inverse((name, is_inverse): Role) -> Role {
    (name, !is_inverse)
}

/// The extensions of all properties of one sort, in both directions.
#[derive(Default)]
pub struct Extensions {
    pairs: HashMap<Role, Pairs>,
    /// The properties that paths imply, whose edges may run through what was cut off.
    composite: HashSet<Name>,
}

impl Extensions {
    /// Those of the object properties, and those of the data properties.
    pub fn of(it: &Interpretation, axioms: &[&Component<Name>]) -> [Self; 2] {
        let (mut of_objects, mut of_data) = (Vec::new(), Vec::new());
        let forward = |name: &str| (Name::from(name), false);
        for axiom in axioms {
            match axiom {
                Component::SubObjectPropertyOf(axiom) => of_objects.push((
                    match &axiom.sub {
                        SubObjectPropertyExpression::ObjectPropertyChain(steps) => {
                            steps.iter().map(role).collect()
                        }
                        SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                            vec![role(sub)]
                        }
                    },
                    role(&axiom.sup),
                )),
                Component::EquivalentObjectProperties(axiom) => {
                    equate(&Vec::from_iter(axiom.0.iter().map(role)), &mut of_objects)
                }
                Component::InverseObjectProperties(axiom) => {
                    equate(
                        &[
                            role(&axiom.0.clone().into()),
                            inverse(role(&axiom.1.clone().into())),
                        ],
                        &mut of_objects,
                    );
                }
                Component::SymmetricObjectProperty(axiom) => {
                    equate(&[role(&axiom.0), inverse(role(&axiom.0))], &mut of_objects)
                }
                Component::TransitiveObjectProperty(axiom) => {
                    of_objects.push((vec![role(&axiom.0); 2], role(&axiom.0)))
                }
                Component::SubDataPropertyOf(axiom) => {
                    of_data.push((vec![forward(&axiom.sub.0)], forward(&axiom.sup.0)))
                }
                Component::EquivalentDataProperties(axiom) => {
                    equate(
                        &Vec::from_iter(axiom.0.iter().map(|property| forward(&property.0))),
                        &mut of_data,
                    );
                }
                _ => {}
            }
        }
        let (mut objects, top) = (
            Self::default(),
            forward(&[OWL, "topObjectProperty"].concat()),
        );
        let all = 0..it.elements.len();
        objects.composite.insert(top.0.clone());
        if mentions(axioms, &top.0) {
            objects.add(
                &top,
                all.clone()
                    .flat_map(|from| all.clone().map(move |to| (from, to))),
            );
        }
        [
            objects.close(&it.links, &of_objects),
            Self::default().close(&it.values, &of_data),
        ]
    }

    /// Returns whether some pair is new.
    fn add(&mut self, role: &Role, pairs: impl IntoIterator<Item = (usize, usize)>) -> bool {
        let mut has_grown = false;
        for (from, to) in pairs {
            has_grown |= self
                .pairs
                .entry(role.clone())
                .or_default()
                .insert((from, to));
            self.pairs
                .entry(inverse(role.clone()))
                .or_default()
                .insert((to, from));
        }
        has_grown
    }

    fn close(mut self, edges: &[(usize, Name, usize)], inclusions: &[(Vec<Role>, Role)]) -> Self {
        for (from, property, to) in edges {
            self.add(&(property.clone(), false), [(*from, *to)]);
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (steps, implied) in inclusions {
                let mut paths = self.pairs.get(&steps[0]).cloned().unwrap_or_default();
                for step in &steps[1..] {
                    paths = (paths.iter())
                        .flat_map(|&(from, via)| {
                            self.successors(step, via).map(move |to| (from, to))
                        })
                        .collect();
                }
                has_grown |= self.add(implied, paths);
                if steps.len() > 1 || self.composite.contains(&steps[0].0) {
                    has_grown |= self.composite.insert(implied.0.clone());
                }
            }
        }
        self
    }

    pub fn successors(&self, role: &Role, from: usize) -> impl Iterator<Item = usize> + use<'_> {
        let pairs = self.pairs.get(role).into_iter();
        pairs
            .flat_map(move |pairs| pairs.range((from, 0)..=(from, usize::MAX)))
            .map(|(_, to)| *to)
    }

    pub fn is_composite(&self, role: &Role) -> bool {
        self.composite.contains(&role.0)
    }
}

fn mentions(axioms: &[&Component<Name>], property: &str) -> bool {
    struct Finder<'a>(&'a str, bool);
    impl Visit<Name> for Finder<'_> {
        fn visit_object_property(&mut self, property: &ObjectProperty<Name>) {
            self.1 |= *property.0 == *self.0;
        }
    }
    let mut walk = Walk::new(Finder(property, false));
    axioms.iter().for_each(|axiom| walk.component(axiom));
    walk.into_visit().1
}

fn equate(roles: &[Role], inclusions: &mut Vec<(Vec<Role>, Role)>) {
    for pair in roles.windows(2) {
        inclusions.push((vec![pair[0].clone()], pair[1].clone()));
        inclusions.push((vec![pair[1].clone()], pair[0].clone()));
    }
}
