//! The target data that a scenario has to produce, read off the model without SPARQL or a reasoner.

use std::collections::HashMap;
use std::{fmt, io};

use super::mapping::{End, Mapping};
use super::population::{INDIVIDUALS, Population};
use super::vocabulary::{AttributeId, ClassId, RelationId, Vocabulary};
use super::{Scenario, Triples};
use crate::output::{Iri, RDF_TYPE};

/// An individual of the target. It displays as its IRI.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Kept(u32),
    Part(u32, ClassId),
    Pair(u32, u32),
}

impl Node {
    /// An individual is its own part for the root.
    fn part(individual: u32, class: ClassId) -> Self {
        if class.0 == 0 {
            Self::Kept(individual)
        } else {
            Self::Part(individual, class)
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Kept(x) => write!(f, "{INDIVIDUALS}i{x}"),
            Self::Part(x, ClassId(class)) => write!(f, "{INDIVIDUALS}i{x}-part{class}"),
            Self::Pair(x, y) => write!(f, "{INDIVIDUALS}i{x}-i{y}"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    Type(ClassId),
    Value(AttributeId, u32),
    Link(RelationId, Node),
}

/// What a mapping looks for in the source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Trigger {
    Type(ClassId),
    Value(AttributeId),
    Link(RelationId),
}

impl Trigger {
    fn of(mapping: Mapping) -> Self {
        match mapping {
            Mapping::Class { from, .. } | Mapping::Part { from, .. } => Self::Type(from),
            Mapping::Value { from, .. } | Mapping::PartValue { from, .. } => Self::Value(from),
            Mapping::Link { from, .. } | Mapping::ReversedLink { from, .. } => Self::Link(from),
            Mapping::Pair { link, .. } | Mapping::PairValue { link, .. } => Self::Link(link),
        }
    }
}

/// The facts of the target, with the types that domains and ranges give but not their superclasses.
struct Target<'a> {
    vocabulary: &'a Vocabulary,
    facts: Vec<(Node, Fact)>,
}

impl Target<'_> {
    fn add(&mut self, subject: Node, fact: Fact) {
        self.facts.push((subject, fact));
        match fact {
            Fact::Type(_) => {}
            Fact::Value(attribute, _) => self.add(
                subject,
                Fact::Type(self.vocabulary.attribute(attribute).domain),
            ),
            Fact::Link(relation, object) => {
                let relation = self.vocabulary.relation(relation);
                self.add(subject, Fact::Type(relation.domain));
                self.add(object, Fact::Type(relation.range));
            }
        }
    }

    /// Applies a mapping to a fact about individual `x`. `y` is its value or its object, if any.
    fn apply(&mut self, mapping: Mapping, x: u32, y: u32, population: &Population) {
        let vocabulary = self.vocabulary;
        match mapping {
            Mapping::Class { to, .. } => self.add(Node::Kept(x), Fact::Type(to)),
            Mapping::Value { to, .. } => self.add(Node::Kept(x), Fact::Value(to, y)),
            Mapping::Link { to, .. } => self.add(Node::Kept(x), Fact::Link(to, Node::Kept(y))),
            Mapping::ReversedLink { to, .. } => {
                self.add(Node::Kept(y), Fact::Link(to, Node::Kept(x)))
            }
            Mapping::Part { to, .. } => {
                let relation = vocabulary.relation(to);
                self.add(
                    Node::part(x, relation.domain),
                    Fact::Link(to, Node::part(x, relation.range)),
                );
            }
            Mapping::PartValue { to, .. } => self.add(
                Node::part(x, vocabulary.attribute(to).domain),
                Fact::Value(to, y),
            ),
            Mapping::Pair { to, .. } => self.add(Node::Pair(x, y), Fact::Type(to)),
            Mapping::PairValue { end, from, to, .. } => {
                let owner = &population.0[if end == End::Subject { x } else { y } as usize];
                for &(_, value) in owner
                    .values
                    .iter()
                    .filter(|(attribute, _)| *attribute == from)
                {
                    self.add(Node::Pair(x, y), Fact::Value(to, value));
                }
            }
        }
    }

    fn write(mut self, out: &mut Triples) -> io::Result<()> {
        self.facts.sort_unstable();
        self.facts.dedup();
        for facts in self.facts.chunk_by(|a, b| a.0 == b.0) {
            let (subject, mut types) = (facts[0].0.to_string(), Vec::new());
            for &(_, fact) in facts {
                match fact {
                    Fact::Type(class) => types.push(class),
                    Fact::Value(attribute, value) => {
                        let attribute = self.vocabulary.attribute(attribute);
                        out.add(&subject, &attribute.iri, attribute.range.literal(value))?;
                    }
                    Fact::Link(relation, object) => out.add(
                        &subject,
                        &self.vocabulary.relation(relation).iri,
                        Iri(object),
                    )?,
                }
            }
            for class in self.vocabulary.with_superclasses(types) {
                out.add(&subject, RDF_TYPE, Iri(&self.vocabulary.class(class).iri))?;
            }
        }
        Ok(())
    }
}

pub(super) fn write(
    scenario: &Scenario,
    population: &Population,
    out: &mut Triples,
) -> io::Result<()> {
    let Scenario {
        source,
        target,
        mappings,
    } = scenario;
    let mut triggered = HashMap::<Trigger, Vec<Mapping>>::new();
    for &mapping in mappings {
        triggered
            .entry(Trigger::of(mapping))
            .or_default()
            .push(mapping);
    }
    let mut target = Target {
        vocabulary: target,
        facts: Vec::new(),
    };
    for ((x, individual), types) in (0..)
        .zip(&population.0)
        .zip(source_types(source, population))
    {
        let types = source
            .with_superclasses(types)
            .into_iter()
            .map(|class| (Trigger::Type(class), x));
        let values = individual
            .values
            .iter()
            .map(|&(attribute, value)| (Trigger::Value(attribute), value));
        let links = individual
            .links
            .iter()
            .map(|&(relation, object)| (Trigger::Link(relation), object));
        for (trigger, y) in types.chain(values).chain(links) {
            for &mapping in triggered.get(&trigger).into_iter().flatten() {
                target.apply(mapping, x, y, population);
            }
        }
    }
    target.write(out)
}

/// Each individual's stated types, and those that domains and ranges give it.
fn source_types(source: &Vocabulary, population: &Population) -> Vec<Vec<ClassId>> {
    let mut types: Vec<_> = population
        .0
        .iter()
        .map(|individual| individual.types.clone())
        .collect();
    for (x, individual) in population.0.iter().enumerate() {
        types[x].extend(
            individual
                .values
                .iter()
                .map(|&(attribute, _)| source.attribute(attribute).domain),
        );
        for &(relation, object) in &individual.links {
            types[x].push(source.relation(relation).domain);
            types[object as usize].push(source.relation(relation).range);
        }
    }
    types
}
