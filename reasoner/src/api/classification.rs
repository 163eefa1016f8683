//! The hierarchies of classes and properties.

use std::fmt;

use minerva_rdf::{TermId, Triple};

use minerva_logic::classify::Taxonomy;
use minerva_pipeline::graph::vocabulary;
use minerva_pipeline::{Error, HELPER_NAMESPACE, Options, Report, Source};

use super::KnowledgeBase;

/// A named class or property.
#[derive(Clone, Copy)]
pub struct Entity<'a> {
    source: &'a Source,
    term: TermId,
}

impl<'a> Entity<'a> {
    /// Its IRI.
    pub fn iri(self) -> &'a str {
        self.source
            .dataset
            .dictionary
            .iri(self.term)
            .unwrap_or_default()
    }

    /// Its IRI with one of the input's prefixes, or else in angle brackets.
    pub fn name(self) -> String {
        self.source.show(self.term)
    }

    /// Its `rdfs:label` or `skos:prefLabel`, in English where there is a choice.
    pub fn label(self) -> Option<String> {
        self.source.label(self.term)
    }
}

impl fmt::Debug for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.iri())
    }
}

/// Equivalent entities.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node<'a> {
    /// The entities; there is at least one.
    pub members: Vec<Entity<'a>>,
    /// The positions of the nodes directly above.
    pub parents: Vec<usize>,
}

/// How two entities are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RelationKind {
    /// The subject is directly below the object.
    Inclusion,
    /// They have the same members. An unsatisfiable entity is equivalent to the bottom one.
    Equivalence,
}

/// One axiom of a hierarchy.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Relation<'a> {
    /// The lower entity, or one of two equivalent ones.
    pub subject: Entity<'a>,
    /// How the two are related.
    pub kind: RelationKind,
    /// The RDF property that says so.
    pub predicate: Entity<'a>,
    /// The other entity.
    pub object: Entity<'a>,
}

impl Relation<'_> {
    /// Whether the input states it, or it only says that the subject is below the top entity.
    pub fn is_stated(&self) -> bool {
        let dataset = &self.subject.source.dataset;
        let states = |subject: Entity, object: Entity| {
            dataset.graph.contains(
                Triple {
                    subject: subject.term,
                    predicate: self.predicate.term,
                    object: object.term,
                },
                &dataset.dictionary,
            )
        };
        states(self.subject, self.object)
            || match self.kind {
                RelationKind::Inclusion => self.object.term == minerva_rdf::vocab::owl::THING,
                RelationKind::Equivalence => states(self.object, self.subject),
            }
    }
}

/// Classes, or properties of one kind, ordered by inclusion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hierarchy<'a> {
    /// Each node comes after its parents. The first is the top one, led by `owl:Thing` or the top property.
    pub nodes: Vec<Node<'a>>,
    /// `owl:Nothing`, or the bottom property.
    pub bottom: Entity<'a>,
    /// The entities that can have no members. They are in no node.
    pub unsatisfiable: Vec<Entity<'a>>,
    predicates: (TermId, TermId),
}

impl<'a> Hierarchy<'a> {
    fn new(source: &'a Source, taxonomy: Taxonomy) -> Self {
        let entities = |terms: &[TermId]| {
            terms
                .iter()
                .map(|term| Entity {
                    source,
                    term: *term,
                })
                .collect::<Vec<_>>()
        };
        Self {
            predicates: vocabulary(&taxonomy),
            bottom: Entity {
                source,
                term: taxonomy.bottom,
            },
            unsatisfiable: entities(&taxonomy.unsatisfiable),
            nodes: taxonomy
                .groups
                .into_iter()
                .map(|group| Node {
                    members: entities(&group.members),
                    parents: group.parents,
                })
                .collect(),
        }
    }

    /// The hierarchy as axioms. Top classes are below `owl:Thing`; top properties are below nothing.
    pub fn relations(&self) -> Vec<Relation<'a>> {
        let relation = |subject: Entity<'a>, kind, object| {
            let term = if kind == RelationKind::Inclusion {
                self.predicates.0
            } else {
                self.predicates.1
            };
            Relation {
                subject,
                kind,
                predicate: Entity { term, ..subject },
                object,
            }
        };
        let top = self.nodes[0].members[0].term;
        let is_shown =
            |entity: &&Entity| entity.term != top || top == minerva_rdf::vocab::owl::THING;
        let mut relations = Vec::new();
        for node in &self.nodes {
            relations.extend(
                node.members[1..]
                    .iter()
                    .map(|other| relation(*other, RelationKind::Equivalence, node.members[0])),
            );
            for above in node
                .parents
                .iter()
                .flat_map(|parent| &self.nodes[*parent].members)
                .filter(is_shown)
            {
                relations.extend(
                    node.members
                        .iter()
                        .map(|member| relation(*member, RelationKind::Inclusion, *above)),
                );
            }
        }
        relations.extend(
            self.unsatisfiable
                .iter()
                .map(|entity| relation(*entity, RelationKind::Equivalence, self.bottom)),
        );
        relations.retain(|relation| {
            ![relation.subject, relation.object]
                .iter()
                .any(|entity| entity.iri().starts_with(HELPER_NAMESPACE))
        });
        relations
    }
}

/// The result of [`KnowledgeBase::classify`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification<'a> {
    /// The named classes.
    pub classes: Hierarchy<'a>,
    /// The named object properties.
    pub object_properties: Hierarchy<'a>,
    /// The named data properties.
    pub data_properties: Hierarchy<'a>,
    /// Whether the hierarchies are proved complete.
    pub report: Report,
}

impl KnowledgeBase {
    /// Computes the hierarchies of named classes and properties.
    pub fn classify(&self, options: &Options) -> Result<Classification<'_>, Error> {
        let (taxonomies, report) = self.source.classify(options)?;
        let [classes, object_properties, data_properties] =
            taxonomies.map(|taxonomy| Hierarchy::new(&self.source, taxonomy));
        Ok(Classification {
            classes,
            object_properties,
            data_properties,
            report,
        })
    }
}
