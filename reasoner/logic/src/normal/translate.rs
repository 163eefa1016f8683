//! From horned-owl's expressions to interned concepts and roles.

use horned_owl::model::{
    ClassExpression, DataProperty, DataRange, Individual, Literal, ObjectPropertyExpression,
    PropertyExpression,
};
use minerva_datatypes::{LiteralError, Value, ValueSet, is_outside_the_map};
use minerva_owl::Name;
use minerva_rdf::{TermId, vocab};

use super::{Concept, Limit, Normalizer, Role, Shape, Sort};

pub(super) fn as_term(literal: &Literal<Name>) -> oxrdf::Literal {
    match literal {
        Literal::Simple { literal } => oxrdf::Literal::new_simple_literal(literal),
        Literal::Language { literal, lang } => {
            oxrdf::Literal::new_language_tagged_literal_unchecked(literal, lang)
        }
        Literal::Datatype {
            literal,
            datatype_iri,
        } => oxrdf::Literal::new_typed_literal(
            literal,
            oxrdf::NamedNode::new_unchecked(&**datatype_iri),
        ),
    }
}

pub(super) fn value_of(literal: &Literal<Name>) -> Result<Value, LiteralError> {
    let literal = as_term(literal);
    Value::parse(
        literal.value(),
        literal.datatype().as_str(),
        literal.language(),
    )
}

impl Normalizer<'_> {
    /// The id of an IRI, or of a blank node's label.
    pub fn term(&mut self, name: &str) -> TermId {
        let known = if name.starts_with("_:") {
            self.dictionary.find_text(name)
        } else {
            self.dictionary.find_iri(name)
        };
        known.unwrap_or_else(|| self.stand_in(name))
    }

    /// An id for something that the dictionary lacks.
    fn stand_in(&mut self, name: &str) -> TermId {
        if let Some(known) = self.names.stand_ins.get(name) {
            return *known;
        }
        let term = self.fresh_term();
        self.names.stand_ins.insert(name.to_owned(), term);
        term
    }

    /// An id that names nothing in the input.
    pub fn fresh_term(&mut self) -> TermId {
        self.form.fresh_terms += 1;
        TermId(minerva_rdf::ids::from_top(
            self.form.fresh_terms as usize,
            "unnamed terms in axioms",
        ))
    }

    /// The nominal of some element that has no name, so that keys and rules pass it by.
    pub fn anonymous(&mut self) -> Concept {
        let term = self.fresh_term();
        self.form.assertions.anonymous.push(term);
        self.form.concepts.intern(Shape::Nominal(term))
    }

    /// `{individual}`
    pub fn nominal(&mut self, individual: &Individual<Name>) -> Concept {
        let individual = self.term(individual);
        self.form.concepts.intern(Shape::Nominal(individual))
    }

    /// The role of a property. The bottom properties get their meaning on first use.
    pub fn property(&mut self, property: TermId, sort: Sort) -> Role {
        if let Some(role) = self.form.roles.find(property, sort) {
            return role;
        }
        let role = self.form.roles.intern(property, sort);
        if let vocab::owl::BOTTOM_OBJECT_PROPERTY | vocab::owl::BOTTOM_DATA_PROPERTY = property {
            let nothing = self.form.concepts.all(role, Concept::BOTTOM);
            self.include(Concept::TOP, nothing);
        }
        role
    }

    /// The role of an object property or its inverse.
    pub fn role(&mut self, expression: &ObjectPropertyExpression<Name>) -> Role {
        let (ObjectPropertyExpression::ObjectProperty(property)
        | ObjectPropertyExpression::InverseObjectProperty(property)) = expression;
        let property = self.term(&property.0);
        let role = self.property(property, Sort::Object);
        if matches!(expression, ObjectPropertyExpression::ObjectProperty(_)) {
            role
        } else {
            role.inverse()
        }
    }

    pub(crate) fn data_role(&mut self, property: &DataProperty<Name>) -> Role {
        let property = self.term(&property.0);
        self.property(property, Sort::Data)
    }

    /// A data role in a restriction, where OWL 2 DL does not allow the top one.
    pub(crate) fn restricted_data_role(&mut self, property: &DataProperty<Name>) -> Role {
        let role = self.data_role(property);
        if self.form.roles.term(role) == Some(vocab::owl::TOP_DATA_PROPERTY) {
            self.limit(Limit::UnsupportedDataRange);
        }
        role
    }

    pub(crate) fn key_role(&mut self, expression: &PropertyExpression<Name>) -> Role {
        match expression {
            PropertyExpression::ObjectPropertyExpression(expression) => self.role(expression),
            PropertyExpression::DataProperty(property) => self.restricted_data_role(property),
            PropertyExpression::AnnotationProperty(property) => {
                self.data_role(&DataProperty(property.0.clone()))
            }
        }
    }

    /// The concept of each expression.
    pub fn concepts(&mut self, expressions: &[ClassExpression<Name>]) -> Vec<Concept> {
        expressions
            .iter()
            .map(|expression| self.concept(expression))
            .collect()
    }

    /// The concept of a class expression.
    pub fn concept(&mut self, expression: &ClassExpression<Name>) -> Concept {
        use ClassExpression as C;
        let (role, filler) = match expression {
            C::Class(class) => {
                let class = self.term(&class.0);
                return self.class(class);
            }
            C::ObjectIntersectionOf(parts) => {
                let parts = self.concepts(parts);
                return self.form.concepts.and(parts);
            }
            C::ObjectUnionOf(parts) => {
                let parts = self.concepts(parts);
                return self.form.concepts.or(parts);
            }
            C::ObjectComplementOf(inner) => return !self.concept(inner),
            C::ObjectOneOf(individuals) => {
                let parts: Vec<_> = individuals
                    .iter()
                    .map(|individual| self.nominal(individual))
                    .collect();
                return self.form.concepts.or(parts);
            }
            C::ObjectHasSelf(ope) => {
                let role = self.role(ope).forward();
                return self.form.concepts.intern(Shape::Loop(role));
            }
            C::ObjectHasValue { ope, i } => (self.role(ope), self.nominal(i)),
            C::ObjectSomeValuesFrom { ope, bce }
            | C::ObjectAllValuesFrom { ope, bce }
            | C::ObjectMinCardinality { ope, bce, .. }
            | C::ObjectMaxCardinality { ope, bce, .. }
            | C::ObjectExactCardinality { ope, bce, .. } => (self.role(ope), self.concept(bce)),
            C::DataHasValue { dp, l } => (self.restricted_data_role(dp), self.literal(l)),
            C::DataSomeValuesFrom { dp, dr }
            | C::DataAllValuesFrom { dp, dr }
            | C::DataMinCardinality { dp, dr, .. }
            | C::DataMaxCardinality { dp, dr, .. }
            | C::DataExactCardinality { dp, dr, .. } => {
                (self.restricted_data_role(dp), self.range(dr))
            }
        };
        let concepts = &mut self.form.concepts;
        match *expression {
            C::ObjectAllValuesFrom { .. } | C::DataAllValuesFrom { .. } => {
                concepts.all(role, filler)
            }
            C::ObjectMinCardinality { n, .. } | C::DataMinCardinality { n, .. } => {
                concepts.at_least(n.into(), role, filler)
            }
            C::ObjectMaxCardinality { n, .. } | C::DataMaxCardinality { n, .. } => {
                concepts.at_most(n.into(), role, filler)
            }
            C::ObjectExactCardinality { n, .. } | C::DataExactCardinality { n, .. } => {
                let bounds = [
                    concepts.at_least(n.into(), role, filler),
                    concepts.at_most(n.into(), role, filler),
                ];
                concepts.and(bounds)
            }
            _ => concepts.some(role, filler),
        }
    }

    /// The range that holds just this value.
    pub fn value(&mut self, value: Value) -> Concept {
        let range = *self
            .names
            .singletons
            .entry(value)
            .or_insert_with_key(|value| self.form.add_range(ValueSet::of([value.clone()]), None));
        self.form.concepts.intern(Shape::Range(range))
    }

    /// The range that holds just a literal of the dictionary, given its value if that is known.
    pub fn stated_literal(&mut self, literal: TermId, value: Option<Value>) -> Concept {
        match value {
            Some(value) => self.value(value),
            None => {
                if let Err(at) = self.form.opaque_literals.binary_search(&literal) {
                    self.form.opaque_literals.insert(at, literal);
                }
                self.form.concepts.intern(Shape::Opaque(literal))
            }
        }
    }

    /// The range that holds just a literal of an axiom.
    pub fn literal(&mut self, literal: &Literal<Name>) -> Concept {
        let written = as_term(literal);
        let term = self.dictionary.find(written.as_ref().into());
        let value = value_of(literal);
        if let Err(LiteralError::TooLong) = value {
            self.limit(Limit::UnsupportedDataRange);
        }
        let Ok(value) = value else {
            let term = term.unwrap_or_else(|| self.stand_in(&written.to_string()));
            return self.stated_literal(term, None);
        };
        if let Some(term) = term {
            self.form.literals.entry(value.clone()).or_insert(term);
        }
        self.value(value)
    }

    /// The concept of a data range.
    pub fn range(&mut self, range: &DataRange<Name>) -> Concept {
        if let Some(known) = self.names.ranges.get(range) {
            return *known;
        }
        let concept = match (self.value_set(range, 0), range) {
            (Some(set), _) => self.set(set),
            (None, DataRange::DataIntersectionOf(parts)) => {
                let parts: Vec<_> = parts.iter().map(|part| self.range(part)).collect();
                self.form.concepts.and(parts)
            }
            (None, DataRange::DataUnionOf(parts)) => {
                let parts: Vec<_> = parts.iter().map(|part| self.range(part)).collect();
                self.form.concepts.or(parts)
            }
            (None, DataRange::DataOneOf(literals)) => {
                let parts: Vec<_> = literals
                    .iter()
                    .map(|literal| self.literal(literal))
                    .collect();
                self.form.concepts.or(parts)
            }
            (None, DataRange::DataComplementOf(inner)) => !self.range(inner),
            (None, DataRange::Datatype(datatype)) => {
                match self.datatypes.remove_entry(&*datatype.0) {
                    // While its definition is read it has none, which ends a cycle.
                    Some((name, definition)) => {
                        let concept = self.range(definition);
                        self.datatypes.insert(name, definition);
                        if self.names.ranges.contains_key(range) {
                            self.limit(Limit::UnsupportedDataRange);
                        }
                        concept
                    }
                    None => {
                        let datatype = self.term(&datatype.0);
                        self.form.concepts.intern(Shape::Opaque(datatype))
                    }
                }
            }
            (None, DataRange::DatatypeRestriction(..)) => {
                self.limit(Limit::UnsupportedDataRange);
                let unknown = self.fresh_term();
                self.form.concepts.intern(Shape::Opaque(unknown))
            }
        };
        self.names.ranges.insert(range.clone(), concept);
        self.form
            .range_syntax
            .entry(concept)
            .or_insert_with(|| range.clone());
        concept
    }

    pub(super) fn set(&mut self, set: ValueSet) -> Concept {
        if !set.is_exact() {
            self.limit(Limit::UnsupportedDataRange);
        }
        match set.size_up_to(2) {
            0 => Concept::BOTTOM,
            1 => self.value(set.values(1).remove(0)),
            _ if set.complement().is_empty() => Concept::TOP,
            _ => {
                let range = self.form.add_range(set, None);
                self.form.concepts.intern(Shape::Range(range))
            }
        }
    }

    /// The values of a range, unless it has a datatype or a literal of unknown meaning.
    pub(crate) fn value_set(&self, range: &DataRange<Name>, depth: usize) -> Option<ValueSet> {
        let defined = |datatype: &str| {
            let acyclic = depth < self.datatypes.len();
            self.value_set(self.datatypes.get(datatype).filter(|_| acyclic)?, depth + 1)
        };
        match range {
            DataRange::Datatype(datatype) if is_outside_the_map(&datatype.0) => None,
            DataRange::Datatype(datatype) => {
                ValueSet::datatype(&datatype.0).or_else(|| defined(&datatype.0))
            }
            DataRange::DataIntersectionOf(parts) => {
                parts.iter().try_fold(ValueSet::all(), |set, part| {
                    Some(set.intersection(&self.value_set(part, depth)?))
                })
            }
            DataRange::DataUnionOf(parts) => {
                let sets = parts.iter().map(|part| self.value_set(part, depth));
                Some(ValueSet::union_of(&sets.collect::<Option<Vec<_>>>()?))
            }
            DataRange::DataComplementOf(inner) => Some(self.value_set(inner, depth)?.complement()),
            DataRange::DataOneOf(values) => values
                .iter()
                .map(|literal| value_of(literal).ok())
                .collect::<Option<Vec<_>>>()
                .map(ValueSet::of),
            DataRange::DatatypeRestriction(datatype, facets) => {
                let facets = facets
                    .iter()
                    .map(|facet| Some((facet.f.as_ref(), value_of(&facet.l).ok()?)));
                ValueSet::restriction(&datatype.0, &facets.collect::<Option<Vec<_>>>()?).ok()
            }
        }
    }
}
