//! The individuals of the source.

use std::io;

use super::vocabulary::{AttributeId, ClassId, RelationId, Vocabulary};
use super::{Mosto, MostoParameter, Triples};
use crate::output::{Iri, RDF_TYPE};
use crate::random::Random;

/// The namespace of the individuals, which are `i0`, `i1` and so on.
pub(super) const INDIVIDUALS: &str = "http://example.org/mosto/data/";

pub(super) struct Individual {
    pub types: Vec<ClassId>,
    /// Each value is a number that no other value has.
    pub values: Vec<(AttributeId, u32)>,
    pub links: Vec<(RelationId, u32)>,
}

pub(super) struct Population(pub Vec<Individual>);

impl Population {
    pub fn draw(mosto: &Mosto, source: &Vocabulary, seed: u64) -> Self {
        let size = mosto.get(MostoParameter::Individuals);
        let [classes, attributes, relations] = [
            source.classes.len(),
            source.attributes.len(),
            source.relations.len(),
        ]
        .map(|count| count as u32);
        let types = mosto.get(MostoParameter::Types).min(classes);
        let values = if attributes == 0 {
            0
        } else {
            mosto.get(MostoParameter::Values)
        };
        let links = if relations == 0 {
            0
        } else {
            mosto.get(MostoParameter::Links)
        };
        let class = mosto.type_distribution.over(classes);
        let attribute = mosto.value_distribution.over(attributes);
        let relation = mosto.link_distribution.over(relations);

        let draw = |number: u32| {
            let random = &mut Random::new(seed, &[number]);
            let mut chosen = Vec::new();
            for _ in 0..types {
                // Drawing again could take for ever under a steep distribution.
                let mut candidate = class.draw(random);
                while chosen.contains(&ClassId(candidate)) {
                    candidate = (candidate + 1) % classes;
                }
                chosen.push(ClassId(candidate));
            }
            let objects = random.distinct(crate::Span::of(links, links), size);
            Individual {
                types: chosen,
                values: (0..values)
                    .map(|slot| (AttributeId(attribute.draw(random)), number * values + slot))
                    .collect(),
                links: objects
                    .into_iter()
                    .map(|object| (RelationId(relation.draw(random)), object))
                    .collect(),
            }
        };
        Self((0..size).map(draw).collect())
    }

    pub fn write(&self, source: &Vocabulary, out: &mut Triples) -> io::Result<()> {
        for (number, individual) in self.0.iter().enumerate() {
            let subject = format!("{INDIVIDUALS}i{number}");
            out.add(&subject, RDF_TYPE, "<http://www.w3.org/2002/07/owl#Thing>")?;
            for &class in &individual.types {
                out.add(&subject, RDF_TYPE, Iri(&source.class(class).iri))?;
            }
            for &(attribute, value) in &individual.values {
                let attribute = source.attribute(attribute);
                out.add(&subject, &attribute.iri, attribute.range.literal(value))?;
            }
            for &(relation, object) in &individual.links {
                out.add(
                    &subject,
                    &source.relation(relation).iri,
                    format_args!("<{INDIVIDUALS}i{object}>"),
                )?;
            }
        }
        Ok(())
    }
}
