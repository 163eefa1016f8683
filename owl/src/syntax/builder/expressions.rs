//! The triples of everything that can be part of an axiom.

use minerva_rdf::TermId;
use minerva_rdf::vocab::{self, owl, rdfs, swrl, xsd};

use super::arguments::Take;
use super::output::Term;
use super::{Annotation, Builder, Built, Value};
use crate::syntax::BUILT_INS;
use crate::syntax::keyword::Keyword;

/// The predicates of a cardinality without and with a qualifier.
type CardinalityTerms = (TermId, TermId);

const MIN: CardinalityTerms = (owl::MIN_CARDINALITY, owl::MIN_QUALIFIED_CARDINALITY);
const MAX: CardinalityTerms = (owl::MAX_CARDINALITY, owl::MAX_QUALIFIED_CARDINALITY);
const EXACT: CardinalityTerms = (owl::CARDINALITY, owl::QUALIFIED_CARDINALITY);

impl<'a> Builder<'a> {
    /// Builds the construct from its arguments, unless it is an axiom.
    pub(super) fn expression(&mut self, keyword: Keyword) -> Built<Option<Value>> {
        use Keyword as K;
        if let Some(entity) = keyword.entity() {
            return Ok(Some(Value::Entity(entity, self.bare_iri()?)));
        }
        let value = match keyword {
            K::ObjectIntersectionOf => self.class_of(owl::INTERSECTION_OF, |b| b.list(Self::class)),
            K::ObjectUnionOf => self.class_of(owl::UNION_OF, |b| b.list(Self::class)),
            K::ObjectComplementOf => self.class_of(owl::COMPLEMENT_OF, Self::class),
            K::ObjectOneOf => self.class_of(owl::ONE_OF, |b| b.list(Self::individual)),
            K::ObjectSomeValuesFrom => {
                self.restriction(Self::role, owl::SOME_VALUES_FROM, Self::class)
            }
            K::ObjectAllValuesFrom => {
                self.restriction(Self::role, owl::ALL_VALUES_FROM, Self::class)
            }
            K::ObjectHasValue => self.restriction(Self::role, owl::HAS_VALUE, Self::individual),
            K::ObjectHasSelf => self.restriction(Self::role, owl::HAS_SELF, Self::truth),
            K::ObjectMinCardinality => {
                self.cardinality(MIN, Self::role, owl::ON_CLASS, Self::class)
            }
            K::ObjectMaxCardinality => {
                self.cardinality(MAX, Self::role, owl::ON_CLASS, Self::class)
            }
            K::ObjectExactCardinality => {
                self.cardinality(EXACT, Self::role, owl::ON_CLASS, Self::class)
            }
            K::DataSomeValuesFrom => self.data_quantifier(owl::SOME_VALUES_FROM),
            K::DataAllValuesFrom => self.data_quantifier(owl::ALL_VALUES_FROM),
            K::DataHasValue => self.restriction(Self::data_property, owl::HAS_VALUE, Self::literal),
            K::DataMinCardinality => self.data_cardinality(MIN),
            K::DataMaxCardinality => self.data_cardinality(MAX),
            K::DataExactCardinality => self.data_cardinality(EXACT),
            K::DataIntersectionOf => self.range_of(owl::INTERSECTION_OF, |b| b.list(Self::range)),
            K::DataUnionOf => self.range_of(owl::UNION_OF, |b| b.list(Self::range)),
            K::DataComplementOf => self.range_of(owl::DATATYPE_COMPLEMENT_OF, Self::range),
            K::DataOneOf => self.range_of(owl::ONE_OF, |b| b.list(Self::literal)),
            K::DatatypeRestriction => self.datatype_restriction(),
            K::ObjectInverseOf => self.inverse(),
            K::Annotation => self.annotation(),
            K::Variable => self.bare_iri().map(Value::Variable),
            K::ObjectPropertyChain | K::Group | K::Body | K::Head => {
                let items = self.hold(self.remaining());
                Ok(Value::Sequence(keyword, items.start, items.end))
            }
            _ => return self.rule_atom(keyword),
        };
        value.map(Some)
    }

    /// A new node of a type, with one argument for each predicate.
    pub(super) fn node(&mut self, class: TermId, parts: &[(TermId, Take<'a>)]) -> Built<Term> {
        let node = self.output.node(class);
        for (predicate, take) in parts {
            let object = take(self)?;
            self.output.triple(node, *predicate, object);
        }
        Ok(node)
    }

    fn class_of(&mut self, predicate: TermId, take: Take<'a>) -> Built<Value> {
        self.node(owl::CLASS, &[(predicate, take)])
            .map(Value::Class)
    }

    fn range_of(&mut self, predicate: TermId, take: Take<'a>) -> Built<Value> {
        self.node(rdfs::DATATYPE, &[(predicate, take)])
            .map(Value::Range)
    }

    fn restriction(
        &mut self,
        property: Take<'a>,
        predicate: TermId,
        filler: Take<'a>,
    ) -> Built<Value> {
        self.node(
            owl::RESTRICTION,
            &[(owl::ON_PROPERTY, property), (predicate, filler)],
        )
        .map(Value::Class)
    }

    fn truth(&mut self) -> Built<Term> {
        let boolean = vocab::iri(xsd::BOOLEAN).unwrap_or_default();
        Ok(Term::Typed(
            self.output.keep(&["true"]),
            self.output.keep(&[boolean]),
        ))
    }

    fn data_quantifier(&mut self, predicate: TermId) -> Built<Value> {
        if self.remaining() <= 2 {
            return self.restriction(Self::data_property, predicate, Self::range);
        }
        let properties: Take<'a> = |builder| {
            let properties = (1..builder.remaining()).map(|_| builder.data_property());
            let properties = properties.collect::<Built<Vec<_>>>()?;
            Ok(builder.output.list(&properties))
        };
        self.node(
            owl::RESTRICTION,
            &[(owl::ON_PROPERTIES, properties), (predicate, Self::range)],
        )
        .map(Value::Class)
    }

    fn data_cardinality(&mut self, terms: CardinalityTerms) -> Built<Value> {
        self.cardinality(terms, Self::data_property, owl::ON_DATA_RANGE, Self::range)
    }

    fn cardinality(
        &mut self,
        (plain, qualified): CardinalityTerms,
        property: Take<'a>,
        on: TermId,
        filler: Take<'a>,
    ) -> Built<Value> {
        let number: Take<'a> = |builder| {
            builder.take("a cardinality", |builder, value| {
                let Value::Number(digits) = value else {
                    return None;
                };
                Some(Term::Typed(
                    digits,
                    builder
                        .output
                        .keep(&[vocab::iri(xsd::NON_NEGATIVE_INTEGER)?]),
                ))
            })
        };
        let node = if self.remaining() > 2 {
            self.node(
                owl::RESTRICTION,
                &[
                    (qualified, number),
                    (owl::ON_PROPERTY, property),
                    (on, filler),
                ],
            )
        } else {
            self.node(
                owl::RESTRICTION,
                &[(plain, number), (owl::ON_PROPERTY, property)],
            )
        };
        node.map(Value::Class)
    }

    fn datatype_restriction(&mut self) -> Built<Value> {
        let facets: Take<'a> = |builder| {
            let mut facets = Vec::new();
            while facets.is_empty() || builder.remaining() > 0 {
                let (node, facet, value) = (
                    builder.output.blank(),
                    builder.any_iri()?,
                    builder.literal()?,
                );
                builder.output.triple(node, facet, value);
                facets.push(node);
            }
            Ok(builder.output.list(&facets))
        };
        self.node(
            rdfs::DATATYPE,
            &[
                (owl::ON_DATATYPE, Self::datatype),
                (owl::WITH_RESTRICTIONS, facets),
            ],
        )
        .map(Value::Range)
    }

    fn inverse(&mut self) -> Built<Value> {
        let (iri, inverse) = self.directed_property()?;
        Ok(if inverse {
            Value::Iri(iri)
        } else {
            Value::Inverse(iri)
        })
    }

    fn annotation(&mut self) -> Built<Value> {
        let nested = self.leading_annotations();
        let (property, value) = (self.annotation_property()?, self.annotation_value()?);
        self.annotations.push(Annotation {
            property,
            value,
            nested,
        });
        Ok(Value::Annotation(self.annotations.len() - 1))
    }

    fn rule_atom(&mut self, keyword: Keyword) -> Built<Option<Value>> {
        let first: (TermId, Take<'a>) = (swrl::ARGUMENT1, Self::individual_argument);
        let second: (TermId, Take<'a>) = (swrl::ARGUMENT2, Self::individual_argument);
        let node = match keyword {
            Keyword::ClassAtom => self.node(
                swrl::CLASS_ATOM,
                &[(swrl::CLASS_PREDICATE, Self::class), first],
            ),
            Keyword::DataRangeAtom => self.node(
                swrl::DATA_RANGE_ATOM,
                &[
                    (swrl::DATA_RANGE, Self::range),
                    (swrl::ARGUMENT1, Self::data_argument),
                ],
            ),
            Keyword::ObjectPropertyAtom => self.node(
                swrl::INDIVIDUAL_PROPERTY_ATOM,
                &[(swrl::PROPERTY_PREDICATE, Self::role), first, second],
            ),
            Keyword::DataPropertyAtom => self.node(
                swrl::DATAVALUED_PROPERTY_ATOM,
                &[
                    (swrl::PROPERTY_PREDICATE, Self::data_property),
                    first,
                    (swrl::ARGUMENT2, Self::data_argument),
                ],
            ),
            Keyword::BuiltInAtom => {
                let is_standard = matches!(
                    self.peek(),
                    Some(Value::Iri(iri)) if self.output.text(iri).starts_with(BUILT_INS)
                );
                // Those of other tools, such as SQWRL's, also take individuals and classes.
                let arguments: Take<'_> = match is_standard {
                    true => |b| b.list(Self::data_argument),
                    false => |b| {
                        b.list(|b| match b.peek() {
                            Some(Value::Iri(_) | Value::Entity(..)) => b.any_iri(),
                            _ => b.data_argument(),
                        })
                    },
                };
                let parts = [
                    (swrl::BUILTIN, Self::any_iri as Take<'_>),
                    (swrl::ARGUMENTS, arguments),
                ];
                self.node(swrl::BUILTIN_ATOM, &parts)
            }
            Keyword::SameIndividualAtom => self.node(swrl::SAME_INDIVIDUAL_ATOM, &[first, second]),
            Keyword::DifferentIndividualsAtom => {
                self.node(swrl::DIFFERENT_INDIVIDUALS_ATOM, &[first, second])
            }
            _ => return Ok(None),
        };
        node.map(|node| Some(Value::Atom(node)))
    }
}
