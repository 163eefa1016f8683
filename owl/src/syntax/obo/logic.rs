//! The clauses that are logical axioms.

use super::clause::Clause;
use super::{Placed, Reader, Subject};
use crate::syntax::builder::Built;
use crate::syntax::keyword::{Entity, Keyword};

impl Reader<'_> {
    /// Reads a term's `intersection_of` clauses, which together are one axiom, and its `union_of`.
    pub(super) fn definitions(&mut self, subject: &Subject, clauses: &[Placed<'_>]) -> Built {
        for (tag, keyword) in [
            ("intersection_of", Keyword::ObjectIntersectionOf),
            ("union_of", Keyword::ObjectUnionOf),
        ] {
            let parts = clauses
                .iter()
                .map(|placed| &placed.clause)
                .filter(|clause| clause.tag == tag);
            let count = parts.clone().count();
            if count > 0 && subject.entity != Entity::Class {
                self.builder.sink().warning(format!(
                    "`{tag}` has no meaning in OWL outside a term, and was not used"
                ));
            } else if count > 0 {
                if count == 1 {
                    self.builder.sink().warning(format!(
                        "a single `{tag}` clause was read as an equivalence"
                    ));
                }
                self.build(Keyword::EquivalentClasses, |reader| {
                    parts
                        .clone()
                        .try_for_each(|part| reader.push_qualifiers(&part.qualifiers))?;
                    reader.builder.iri(&subject.iri, "");
                    let (mark, view) = (reader.builder.mark(), reader.view_relation.clone());
                    view.iter().for_each(|relation| reader.push_id(relation));
                    reader.build(keyword, |reader| {
                        parts.clone().try_for_each(|part| reader.push_class(part))
                    })?;
                    view.map_or(Ok(()), |_| {
                        reader.builder.reduce(Keyword::ObjectSomeValuesFrom, mark)
                    })
                })?;
            }
        }
        Ok(())
    }

    /// Reads the clause if it is logical, and says whether it was.
    pub(super) fn logic(&mut self, subject: &Subject, clause: &Clause<'_>) -> Built<bool> {
        use {Entity as E, Keyword as K};
        let holds = clause.value.is_true();
        let keyword = match (subject.entity, clause.tag) {
            (_, "intersection_of" | "union_of") => return Ok(true),
            (_, "relationship") if self.ids.is_metadata(&{ clause.value }.word()?) => {
                return Ok(false);
            }
            (E::ObjectProperty, "relationship") => {
                let warning =
                    "a `relationship` of a relation has no meaning in OWL, and was not used";
                self.builder.sink().warning(warning.to_owned());
                return Ok(true);
            }
            (E::Class, "is_a" | "relationship") => K::SubClassOf,
            (E::Class, "equivalent_to") => K::EquivalentClasses,
            (E::Class, "disjoint_from") => K::DisjointClasses,
            (
                E::ObjectProperty,
                "is_a" | "transitive_over" | "holds_over_chain" | "equivalent_to_chain",
            ) => K::SubObjectPropertyOf,
            (E::ObjectProperty, "equivalent_to") => K::EquivalentObjectProperties,
            (E::ObjectProperty, "disjoint_from") => K::DisjointObjectProperties,
            (E::ObjectProperty, "inverse_of") => K::InverseObjectProperties,
            (E::ObjectProperty, "domain") => K::ObjectPropertyDomain,
            (E::ObjectProperty, "range") => K::ObjectPropertyRange,
            (E::ObjectProperty, "is_transitive") if holds => K::TransitiveObjectProperty,
            (E::ObjectProperty, "is_symmetric") if holds => K::SymmetricObjectProperty,
            (E::ObjectProperty, "is_asymmetric") if holds => K::AsymmetricObjectProperty,
            (E::ObjectProperty, "is_reflexive") if holds => K::ReflexiveObjectProperty,
            (E::ObjectProperty, "is_functional") if holds => K::FunctionalObjectProperty,
            (E::ObjectProperty, "is_inverse_functional") if holds => {
                K::InverseFunctionalObjectProperty
            }
            (E::AnnotationProperty, "is_a") if self.ids.is_metadata(&{ clause.value }.word()?) => {
                K::SubAnnotationPropertyOf
            }
            (E::Individual, "instance_of") => K::ClassAssertion,
            (E::Individual, "relationship") => K::ObjectPropertyAssertion,
            _ => return Ok(false),
        };
        let built = self.build(keyword, |reader| {
            reader.push_qualifiers(&clause.qualifiers)?;
            if clause.tag == "equivalent_to_chain" {
                reader.push_annotation("IAO:isReversiblePropertyChain", "true")?;
            }
            reader.push_operands(subject, clause)
        });
        built.map(|()| true)
    }

    fn push_operands(&mut self, subject: &Subject, clause: &Clause<'_>) -> Built {
        let mut value = clause.value;
        match clause.tag {
            _ if subject.entity == Entity::Class => {
                self.push_conditional_subject(subject, clause)?;
                return self.push_class(clause);
            }
            "transitive_over" | "holds_over_chain" | "equivalent_to_chain" => {
                self.build(Keyword::ObjectPropertyChain, |reader| {
                    if clause.tag == "transitive_over" {
                        reader.builder.iri(&subject.iri, "");
                    }
                    reader.push_id(&value.word()?);
                    while let Some(link) = value.optional_word() {
                        reader.push_id(&link);
                    }
                    Ok(())
                })?
            }
            "instance_of" | "relationship" => self.push_id(&value.word()?),
            _ => {}
        }
        self.builder.iri(&subject.iri, "");
        let needs_object = !matches!(
            clause.tag,
            "transitive_over" | "holds_over_chain" | "equivalent_to_chain" | "instance_of"
        );
        if needs_object && (clause.tag == "is_a" || !clause.tag.starts_with("is_")) {
            self.push_id(&value.word()?);
        }
        Ok(())
    }

    /// Pushes the term, narrowed to the context that `gci_relation` and `gci_filler` give.
    fn push_conditional_subject(&mut self, subject: &Subject, clause: &Clause<'_>) -> Built {
        let mark = self.builder.mark();
        self.builder.iri(&subject.iri, "");
        match (
            clause.qualifier("gci_relation"),
            clause.qualifier("gci_filler"),
        ) {
            (None, None) => Ok(()),
            (Some(relation), Some(filler)) => {
                self.push_restriction(Keyword::ObjectSomeValuesFrom, None, relation, filler)?;
                self.builder.reduce(Keyword::ObjectIntersectionOf, mark)
            }
            _ => Err("`gci_relation` and `gci_filler` must come together".to_owned()),
        }
    }

    /// Pushes the class that a clause gives: a term, or a relation and a term.
    fn push_class(&mut self, clause: &Clause<'_>) -> Built {
        let mut value = clause.value;
        let first = value.word()?;
        let filler = match clause.tag {
            "relationship" => Some(value.word()?),
            "intersection_of" => value.optional_word(),
            _ => None,
        };
        let Some(filler) = filler else {
            self.push_id(&first);
            return Ok(());
        };
        let mark = self.builder.mark();
        let bounds = [
            ("cardinality", Keyword::ObjectExactCardinality),
            ("minCardinality", Keyword::ObjectMinCardinality),
            ("maxCardinality", Keyword::ObjectMaxCardinality),
        ];
        if ["cardinality", "maxCardinality"]
            .iter()
            .any(|key| clause.qualifier(key) == Some("0"))
        {
            self.push_id(&first);
            self.build(Keyword::ObjectComplementOf, |reader| {
                reader.push_id(&filler);
                Ok(())
            })?;
            return self.builder.reduce(Keyword::ObjectAllValuesFrom, mark);
        }
        for (key, keyword) in bounds {
            if let Some(number) = clause.qualifier(key) {
                self.push_restriction(keyword, Some(number), &first, &filler)?;
            }
        }
        if clause.qualifier("all_only") == Some("true") {
            self.push_restriction(Keyword::ObjectAllValuesFrom, None, &first, &filler)?;
        }
        if self.builder.count(mark) == 0 && self.ids.class_level.contains(&*first) {
            self.push_restriction(Keyword::ObjectHasValue, None, &first, &filler)?;
        } else if self.builder.count(mark) == 0 || clause.qualifier("all_some") == Some("true") {
            self.push_restriction(Keyword::ObjectSomeValuesFrom, None, &first, &filler)?;
        }
        if self.builder.count(mark) > 1 {
            self.builder.reduce(Keyword::ObjectIntersectionOf, mark)
        } else {
            Ok(())
        }
    }

    fn push_restriction(
        &mut self,
        keyword: Keyword,
        number: Option<&str>,
        relation: &str,
        filler: &str,
    ) -> Built {
        self.build(keyword, |reader| {
            number.map_or(Ok(()), |number| reader.builder.number(number))?;
            reader.push_id(relation);
            reader.push_id(filler);
            Ok(())
        })
    }
}
