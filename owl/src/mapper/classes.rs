//! Class expressions.

use horned_owl::model::{Class, ClassExpression, DataRange};
use minerva_rdf::vocab::{owl, rdfs};
use minerva_rdf::{TermId, TermKind};

use super::reserved::{self, CONSTRUCTORS, FILLERS};
use super::sorts::Sort;
use super::terms::new_iri;
use super::{Mapper, Step, Stop};
use crate::{Malformed, Name, NoteKind};

type Expression = ClassExpression<Name>;

/// Which way a cardinality restricts.
#[derive(Clone, Copy)]
enum Quantity {
    Min,
    Max,
    Exact,
}

impl Mapper<'_> {
    pub(super) fn class(&mut self, node: TermId) -> Step<Expression> {
        match self.view.kind(node) {
            TermKind::Iri => {
                let class = self.named_class(node)?;
                if reserved::is_metaclass(node) {
                    self.metaclasses.insert(node);
                }
                Ok(class.into())
            }
            TermKind::Blank if self.is_checked(node) => self.class(owl::THING),
            TermKind::Blank => self.inside(node, |mapper| mapper.blank_class(node)),
            TermKind::Literal => Err(Stop::Skip(NoteKind::WrongSort)),
        }
    }

    /// A class that is only concluded, so that its asserted members do not matter.
    pub(super) fn superclass(&mut self, node: TermId) -> Step<Expression> {
        if reserved::is_metaclass(node) {
            Ok(self.named_class(node)?.into())
        } else {
            self.class(node)
        }
    }

    pub(super) fn named_class(&mut self, term: TermId) -> Step<Class<Name>> {
        if let Some((iri, _)) = self.classes.get(&term) {
            return Ok(Class(iri.clone()));
        }
        if term == rdfs::RESOURCE {
            return self.named_class(owl::THING);
        }
        if self.sorts.of(term) == Some(Sort::Data) {
            return Err(Stop::Skip(NoteKind::WrongSort));
        }
        let iri = new_iri(self.view.dictionary, term);
        self.classes.insert(term, (iri.clone(), self.current));
        Ok(Class(iri))
    }

    fn blank_class(&mut self, node: TermId) -> Step<Expression> {
        let view = self.view;
        let mut parts = Vec::new();
        for constructor in CONSTRUCTORS {
            for object in view.objects(node, constructor) {
                parts.push(self.construct_class(node, constructor, object)?);
            }
        }
        if !parts.is_empty() {
            Ok(self.all_of(parts))
        } else if view.is_a(node, owl::RESTRICTION)
            || FILLERS.iter().any(|filler| view.has(node, *filler))
        {
            Err(Malformed::NoProperty.into())
        } else {
            Err(Stop::Skip(NoteKind::UndefinedBlankNode))
        }
    }

    /// The one definition of a node, or the intersection of its several.
    fn all_of(&mut self, parts: Vec<Expression>) -> Expression {
        match <[Expression; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => {
                self.note(NoteKind::SeveralConstructors);
                Expression::ObjectIntersectionOf(parts)
            }
        }
    }

    /// The expression that the triple `node constructor object` defines.
    pub(super) fn construct_class(
        &mut self,
        node: TermId,
        constructor: TermId,
        object: TermId,
    ) -> Step<Expression> {
        match constructor {
            owl::INTERSECTION_OF => {
                self.boolean(object, owl::THING, Expression::ObjectIntersectionOf)
            }
            owl::UNION_OF => self.union(object),
            owl::COMPLEMENT_OF => Ok(Expression::ObjectComplementOf(Box::new(
                self.class(object)?,
            ))),
            owl::ONE_OF => self.enumeration(object),
            owl::ON_PROPERTY => self.restriction(node, self.view.required(node, constructor)?),
            owl::ON_PROPERTIES => match self.list(object, |_, item| Ok(item))?[..] {
                [property] => self.restriction(node, property),
                _ => Err(Stop::Skip(NoteKind::Unsupported)),
            },
            _ => Err(Stop::Skip(NoteKind::WrongSort)),
        }
    }

    pub(super) fn union(&mut self, list: TermId) -> Step<Expression> {
        self.boolean(list, owl::NOTHING, Expression::ObjectUnionOf)
    }

    /// OWL 1 allows lists of no classes and of one.
    fn boolean(
        &mut self,
        list: TermId,
        neutral: TermId,
        join: fn(Vec<Expression>) -> Expression,
    ) -> Step<Expression> {
        let mut parts = self.list(list, Self::class)?;
        match parts.len() {
            0 => self.class(neutral),
            1 => Ok(parts.remove(0)),
            _ => Ok(join(parts)),
        }
    }

    fn enumeration(&mut self, list: TermId) -> Step<Expression> {
        let members = self.list(list, Self::individual)?;
        if members.is_empty() {
            self.class(owl::NOTHING)
        } else {
            Ok(Expression::ObjectOneOf(members))
        }
    }

    fn restriction(&mut self, node: TermId, property: TermId) -> Step<Expression> {
        let mut parts = Vec::new();
        for predicate in FILLERS {
            for object in self.view.objects(node, predicate) {
                self.spend(1)?;
                parts.push(match predicate {
                    owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM => {
                        self.quantifier(property, predicate, object)
                    }
                    owl::HAS_VALUE => self.has_value(property, object),
                    owl::HAS_SELF => self.has_self(property, object),
                    _ => self.cardinality(node, property, predicate, object),
                }?);
            }
        }
        if parts.is_empty() {
            Err(Malformed::NoFiller.into())
        } else {
            Ok(self.all_of(parts))
        }
    }

    fn quantifier(
        &mut self,
        property: TermId,
        predicate: TermId,
        filler: TermId,
    ) -> Step<Expression> {
        let some = predicate == owl::SOME_VALUES_FROM;
        if self.sort_towards(property, filler)? == Sort::Data {
            return self.data_quantifier(property, some, filler);
        }
        let (ope, bce) = (self.role(property)?, Box::new(self.class(filler)?));
        Ok(if some {
            Expression::ObjectSomeValuesFrom { ope, bce }
        } else {
            Expression::ObjectAllValuesFrom { ope, bce }
        })
    }

    fn data_quantifier(
        &mut self,
        property: TermId,
        some: bool,
        filler: TermId,
    ) -> Step<Expression> {
        let (dp, dr) = (self.data_property(property)?, self.range(filler)?);
        Ok(if some {
            Expression::DataSomeValuesFrom { dp, dr }
        } else {
            Expression::DataAllValuesFrom { dp, dr }
        })
    }

    fn has_value(&mut self, property: TermId, value: TermId) -> Step<Expression> {
        Ok(match Sort::of_value(self.view.kind(value)) {
            Sort::Object => Expression::ObjectHasValue {
                ope: self.role(property)?,
                i: self.individual(value)?,
            },
            Sort::Data => Expression::DataHasValue {
                dp: self.data_property(property)?,
                l: self.literal(value)?,
            },
        })
    }

    fn has_self(&mut self, property: TermId, value: TermId) -> Step<Expression> {
        match self.view.dictionary.literal(value) {
            Some(literal) if matches!(literal.lexical.trim(), "true" | "1") => {
                Ok(Expression::ObjectHasSelf(self.role(property)?))
            }
            _ => Err(Malformed::BadSelf.into()),
        }
    }

    fn cardinality(
        &mut self,
        node: TermId,
        property: TermId,
        predicate: TermId,
        number: TermId,
    ) -> Step<Expression> {
        let literal = self.view.dictionary.literal(number);
        let n = literal
            .and_then(|literal| whole_number(&literal.lexical))
            .ok_or(Malformed::BadCardinality)?;
        let (quantity, qualified) = match predicate {
            owl::MIN_CARDINALITY => (Quantity::Min, false),
            owl::MAX_CARDINALITY => (Quantity::Max, false),
            owl::CARDINALITY => (Quantity::Exact, false),
            owl::MIN_QUALIFIED_CARDINALITY => (Quantity::Min, true),
            owl::MAX_QUALIFIED_CARDINALITY => (Quantity::Max, true),
            _ => (Quantity::Exact, true),
        };
        let qualifier = self
            .view
            .optional(node, owl::ON_CLASS)?
            .or(self.view.optional(node, owl::ON_DATA_RANGE)?);
        if qualified != qualifier.is_some() {
            self.note(NoteKind::MismatchedQualifier);
        }
        let (sort, filler) = match qualifier {
            Some(filler) => (self.sort_towards(property, filler)?, filler),
            None => (
                self.usual_sort(property)?
                    .ok_or(Stop::Skip(NoteKind::MixedCardinality))?,
                rdfs::RESOURCE,
            ),
        };
        if sort == Sort::Data {
            let dr = self.range(filler)?;
            return self.data_cardinality(quantity, n, property, dr);
        }
        let (ope, bce) = (self.role(property)?, Box::new(self.class(filler)?));
        Ok(match quantity {
            Quantity::Min => Expression::ObjectMinCardinality { n, ope, bce },
            Quantity::Max => Expression::ObjectMaxCardinality { n, ope, bce },
            Quantity::Exact => Expression::ObjectExactCardinality { n, ope, bce },
        })
    }

    fn data_cardinality(
        &mut self,
        quantity: Quantity,
        n: u32,
        property: TermId,
        dr: DataRange<Name>,
    ) -> Step<Expression> {
        let dp = self.data_property(property)?;
        Ok(match quantity {
            Quantity::Min => Expression::DataMinCardinality { n, dp, dr },
            Quantity::Max => Expression::DataMaxCardinality { n, dp, dr },
            Quantity::Exact => Expression::DataExactCardinality { n, dp, dr },
        })
    }
}

/// The value of any numeric lexical form that is a whole number in range, such as `+2` or `2.0`.
fn whole_number(lexical: &str) -> Option<u32> {
    let value: f64 = lexical.trim().parse().ok()?;
    (value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value)).then_some(value as u32)
}
