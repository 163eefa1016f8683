//! The triples of axioms.

use std::ops::Range;

use minerva_rdf::TermId;
use minerva_rdf::vocab::{owl, rdf, rdfs, swrl};

use super::arguments::Take;
use super::output::{Term, declaring_class};
use super::{Builder, Built, Value};
use crate::syntax::keyword::{Entity, Keyword};

/// What stands for an axiom in RDF, and so carries its annotations.
enum Main {
    Triple(Term, Term, Term),
    /// One triple of this predicate from each term to the next.
    Chain(Vec<Term>, TermId),
    Node(Term),
}

impl<'a> Builder<'a> {
    pub(super) fn axiom(&mut self, keyword: Keyword) -> Built {
        let annotations = self.leading_annotations();
        match self.main(keyword)? {
            Main::Triple(subject, predicate, object) => {
                self.state(subject, predicate, object, annotations)
            }
            Main::Chain(terms, predicate) => {
                for pair in terms.windows(2) {
                    self.state(pair[0], predicate.into(), pair[1], annotations.clone());
                }
            }
            Main::Node(node) => self.annotate(node, annotations),
        }
        Ok(())
    }

    fn state(&mut self, subject: Term, predicate: Term, object: Term, annotations: Range<usize>) {
        self.output.triple(subject, predicate, object);
        if !annotations.is_empty() {
            let node = self.reify(owl::AXIOM, subject, predicate, object);
            self.annotate(node, annotations);
        }
    }

    fn main(&mut self, keyword: Keyword) -> Built<Main> {
        use Keyword as K;
        let (class, role): (Take<'a>, Take<'a>) = (Self::class, Self::role);
        let (data, note): (Take<'a>, Take<'a>) = (Self::data_property, Self::annotation_property);
        let individual: Take<'a> = Self::individual;
        let properties = (owl::PROPERTY_DISJOINT_WITH, owl::ALL_DISJOINT_PROPERTIES);
        match keyword {
            K::Import => self.pair(|b| Ok(b.ontology_node()), owl::IMPORTS, Self::any_iri),
            K::Declaration => self.declaration(),
            K::SubClassOf => self.pair(class, rdfs::SUB_CLASS_OF, class),
            K::EquivalentClasses => self.chain(class, owl::EQUIVALENT_CLASS),
            K::DisjointClasses => {
                self.group(class, (owl::DISJOINT_WITH, owl::ALL_DISJOINT_CLASSES))
            }
            K::DisjointUnion => self.pair(Self::named_class, owl::DISJOINT_UNION_OF, |b| {
                b.list(Self::class)
            }),
            K::SubObjectPropertyOf if matches!(self.peek(), Some(Value::Sequence(..))) => {
                let chain = self.sequence(K::ObjectPropertyChain, role)?;
                Ok(Main::Triple(
                    self.role()?,
                    owl::PROPERTY_CHAIN_AXIOM.into(),
                    self.output.list(&chain),
                ))
            }
            K::SubObjectPropertyOf => self.pair(role, rdfs::SUB_PROPERTY_OF, role),
            K::EquivalentObjectProperties => self.chain(role, owl::EQUIVALENT_PROPERTY),
            K::DisjointObjectProperties => self.group(role, properties),
            K::InverseObjectProperties => self.inverses(),
            K::ObjectPropertyDomain => self.pair(role, rdfs::DOMAIN, class),
            K::ObjectPropertyRange => self.pair(role, rdfs::RANGE, class),
            K::FunctionalObjectProperty => self.typing(role, owl::FUNCTIONAL_PROPERTY),
            K::InverseFunctionalObjectProperty => {
                self.typing(role, owl::INVERSE_FUNCTIONAL_PROPERTY)
            }
            K::ReflexiveObjectProperty => self.typing(role, owl::REFLEXIVE_PROPERTY),
            K::IrreflexiveObjectProperty => self.typing(role, owl::IRREFLEXIVE_PROPERTY),
            K::SymmetricObjectProperty => self.typing(role, owl::SYMMETRIC_PROPERTY),
            K::AsymmetricObjectProperty => self.typing(role, owl::ASYMMETRIC_PROPERTY),
            K::TransitiveObjectProperty => self.typing(role, owl::TRANSITIVE_PROPERTY),
            K::SubDataPropertyOf => self.pair(data, rdfs::SUB_PROPERTY_OF, data),
            K::EquivalentDataProperties => self.chain(data, owl::EQUIVALENT_PROPERTY),
            K::DisjointDataProperties => self.group(data, properties),
            K::DataPropertyDomain => self.pair(data, rdfs::DOMAIN, class),
            K::DataPropertyRange => self.pair(data, rdfs::RANGE, Self::range),
            K::FunctionalDataProperty => self.typing(data, owl::FUNCTIONAL_PROPERTY),
            K::DatatypeDefinition => self.pair(Self::datatype, owl::EQUIVALENT_CLASS, Self::range),
            K::HasKey => self.pair(class, owl::HAS_KEY, Self::key),
            K::SameIndividual => self.chain(individual, owl::SAME_AS),
            K::DifferentIndividuals => {
                self.group(individual, (owl::DIFFERENT_FROM, owl::ALL_DIFFERENT))
            }
            K::ClassAssertion => {
                let class = self.class()?;
                Ok(Main::Triple(self.individual()?, rdf::TYPE.into(), class))
            }
            K::ObjectPropertyAssertion => {
                let (property, inverse) = self.directed_property()?;
                let (from, to) = (self.individual()?, self.individual()?);
                let (from, to) = if inverse { (to, from) } else { (from, to) };
                Ok(Main::Triple(from, Term::Iri(property), to))
            }
            K::DataPropertyAssertion => self.assertion(data, individual, Self::literal),
            K::NegativeObjectPropertyAssertion => {
                self.denial(role, owl::TARGET_INDIVIDUAL, individual)
            }
            K::NegativeDataPropertyAssertion => self.denial(data, owl::TARGET_VALUE, Self::literal),
            K::AnnotationAssertion => {
                self.assertion(note, Self::annotation_subject, Self::annotation_value)
            }
            K::SubAnnotationPropertyOf => self.pair(note, rdfs::SUB_PROPERTY_OF, note),
            K::AnnotationPropertyDomain => self.pair(note, rdfs::DOMAIN, Self::any_iri),
            K::AnnotationPropertyRange => self.pair(note, rdfs::RANGE, Self::any_iri),
            K::DLSafeRule => self.rule(),
            _ => Err("is not an axiom".to_owned()),
        }
    }

    fn pair(&mut self, subject: Take<'a>, predicate: TermId, object: Take<'a>) -> Built<Main> {
        Ok(Main::Triple(
            subject(self)?,
            predicate.into(),
            object(self)?,
        ))
    }

    fn typing(&mut self, subject: Take<'a>, class: TermId) -> Built<Main> {
        Ok(Main::Triple(subject(self)?, rdf::TYPE.into(), class.into()))
    }

    fn assertion(
        &mut self,
        property: Take<'a>,
        subject: Take<'a>,
        object: Take<'a>,
    ) -> Built<Main> {
        let property = property(self)?;
        Ok(Main::Triple(subject(self)?, property, object(self)?))
    }

    /// The OWL API keeps operands in a set, so it writes one where two were the same.
    fn operands(&mut self, take: Take<'a>) -> Built<Vec<Term>> {
        if self.remaining() == 0 {
            take(self).map(|only| vec![only])
        } else {
            self.rest(take)
        }
    }

    fn chain(&mut self, take: Take<'a>, predicate: TermId) -> Built<Main> {
        Ok(Main::Chain(self.operands(take)?, predicate))
    }

    /// A triple for two operands, and a node with a list for more.
    fn group(&mut self, take: Take<'a>, (predicate, class): (TermId, TermId)) -> Built<Main> {
        if self.remaining() <= 2 {
            return self.chain(take, predicate);
        }
        let (node, members) = (self.output.node(class), self.list(take)?);
        self.output.triple(node, owl::MEMBERS, members);
        Ok(Main::Node(node))
    }

    fn declaration(&mut self) -> Built<Main> {
        let (entity, iri) = self.take("an entity such as `Class(…)`", |_, value| match value {
            Value::Entity(entity, iri) => Some((entity, iri)),
            _ => None,
        })?;
        if entity != Entity::Individual {
            self.output.record(entity, iri);
        }
        Ok(Main::Triple(
            Term::Iri(iri),
            rdf::TYPE.into(),
            declaring_class(entity).into(),
        ))
    }

    /// On a blank subject `owl:inverseOf` would be a definition, so inverses cancel out first.
    fn inverses(&mut self) -> Built<Main> {
        let ((a, first), (b, second)) = (self.directed_property()?, self.directed_property()?);
        let predicate = if first == second {
            owl::INVERSE_OF
        } else {
            owl::EQUIVALENT_PROPERTY
        };
        Ok(Main::Triple(Term::Iri(a), predicate.into(), Term::Iri(b)))
    }

    /// Functional syntax groups a key's properties by kind, and the other syntaxes list them.
    fn key(&mut self) -> Built<Term> {
        if matches!(self.peek(), Some(Value::Sequence(..))) {
            let mut properties = self.sequence(Keyword::Group, Self::role)?;
            properties.extend(self.sequence(Keyword::Group, Self::data_property)?);
            return Ok(self.output.list(&properties));
        }
        self.list(|builder| match builder.peek() {
            Some(Value::Entity(Entity::DataProperty, _)) => builder.data_property(),
            _ => builder.role(),
        })
    }

    fn denial(&mut self, property: Take<'a>, predicate: TermId, target: Take<'a>) -> Built<Main> {
        let parts = [
            (owl::ASSERTION_PROPERTY, property),
            (owl::SOURCE_INDIVIDUAL, Self::individual),
            (predicate, target),
        ];
        self.node(owl::NEGATIVE_PROPERTY_ASSERTION, &parts)
            .map(Main::Node)
    }

    fn rule(&mut self) -> Built<Main> {
        let node = self.output.node(swrl::IMP);
        for (keyword, predicate) in [(Keyword::Body, swrl::BODY), (Keyword::Head, swrl::HEAD)] {
            let atoms = self.sequence(keyword, Self::atom)?;
            let atoms = self.output.list(&atoms);
            self.output.triple(node, predicate, atoms);
        }
        Ok(Main::Node(node))
    }
}
