//! Property expressions, and the axioms about properties.

use horned_owl::model::{
    self as owl2, AnnotationProperty, DataProperty, ObjectProperty, ObjectPropertyExpression,
    PropertyExpression, SubObjectPropertyExpression,
};
use minerva_rdf::vocab::{owl, rdfs};
use minerva_rdf::{TermId, TermKind, Triple};

use super::kinds::SortSet;
use super::sorts::Sort;
use super::{Mapper, Step, Stop, reserved};
use crate::{Malformed, Name, NoteKind};

type Role = ObjectPropertyExpression<Name>;

fn inverse(role: Role) -> Role {
    match role {
        Role::ObjectProperty(property) => Role::InverseObjectProperty(property),
        Role::InverseObjectProperty(property) => Role::ObjectProperty(property),
    }
}

impl Mapper<'_> {
    /// The sorts of a property expression. An annotation property has none.
    fn sorts_of(&self, node: TermId) -> Step<SortSet> {
        match self.view.kind(node) {
            TermKind::Blank => Ok(SortSet {
                object: true,
                data: false,
            }),
            TermKind::Literal => Err(Stop::Skip(NoteKind::WrongSort)),
            TermKind::Iri => match self.properties.get(&node) {
                Some(property) => Ok(property.sorts),
                None if reserved::can_be_property(node) => Err(Stop::Skip(NoteKind::Unsupported)),
                None => Err(Stop::Skip(NoteKind::ReservedVocabulary)),
            },
        }
    }

    /// The only sort of a property, or else the only one that it is declared with.
    pub(super) fn usual_sort(&self, node: TermId) -> Step<Option<Sort>> {
        Ok(self
            .sorts_of(node)?
            .only()
            .or_else(|| self.properties.get(&node)?.declared.only()))
    }

    /// The sort in which a property leads to a class or a data range.
    pub(super) fn sort_towards(&mut self, node: TermId, filler: TermId) -> Step<Sort> {
        let usual = self.usual_sort(node)?;
        let sort = self
            .sorts_of(node)?
            .only()
            .or_else(|| self.sorts.of(filler));
        Ok(sort.or(usual).unwrap_or(Sort::Object))
    }

    pub(super) fn role(&mut self, node: TermId) -> Step<Role> {
        if self.view.kind(node) == TermKind::Blank {
            let other = self.view.objects(node, owl::INVERSE_OF).next();
            let other = other.ok_or(Stop::Skip(NoteKind::UndefinedBlankNode))?;
            return self.inside(node, |mapper| mapper.role(other).map(inverse));
        }
        let is_object = self.sorts_of(node)?.object;
        is_object
            .then(|| ObjectProperty(self.iri(node)).into())
            .ok_or(Stop::Skip(NoteKind::WrongSort))
    }

    pub(super) fn data_property(&mut self, node: TermId) -> Step<DataProperty<Name>> {
        let is_data = self.sorts_of(node)?.data;
        is_data
            .then(|| DataProperty(self.iri(node)))
            .ok_or(Stop::Skip(NoteKind::WrongSort))
    }

    pub(super) fn key_property(&mut self, node: TermId) -> Step<PropertyExpression<Name>> {
        Ok(
            match self
                .usual_sort(node)?
                .ok_or(Stop::Skip(NoteKind::MixedCardinality))?
            {
                Sort::Object => PropertyExpression::ObjectPropertyExpression(self.role(node)?),
                Sort::Data => PropertyExpression::DataProperty(self.data_property(node)?),
            },
        )
    }

    pub(super) fn sub_property(&mut self, sub: TermId, sup: TermId) -> Step {
        let is_own = self.view.kind(sub) == TermKind::Iri && !minerva_rdf::vocab::is_reserved(sub);
        if is_own && reserved::RAISABLE.contains(&sup) {
            return Err(Stop::Skip(NoteKind::Metamodelling));
        }
        let (below, above) = (self.sorts_of(sub)?, self.sorts_of(sup)?);
        if above.is_empty() {
            if self.view.kind(sub) == TermKind::Blank {
                return Err(Stop::Skip(NoteKind::Unsupported));
            }
            let (sub, sup) = (
                AnnotationProperty(self.iri(sub)),
                AnnotationProperty(self.iri(sup)),
            );
            self.emit(owl2::SubAnnotationPropertyOf { sub, sup });
            return Ok(());
        }
        if below.object && above.object {
            let (sub, sup) = (self.role(sub)?.into(), self.role(sup)?);
            self.emit(owl2::SubObjectPropertyOf { sub, sup });
        }
        if below.data && above.data {
            let (sub, sup) = (self.data_property(sub)?, self.data_property(sup)?);
            self.emit(owl2::SubDataPropertyOf { sub, sup });
        }
        let covered = (above.object || !below.object) && (above.data || !below.data);
        if covered || matches!(sup, owl::TOP_OBJECT_PROPERTY | owl::TOP_DATA_PROPERTY) {
            Ok(())
        } else {
            Err(Stop::Skip(NoteKind::WrongSort))
        }
    }

    pub(super) fn equivalent_properties(&mut self, a: TermId, b: TermId) -> Step {
        let sorts = self.sorts_of(a)?;
        if sorts.is_empty() || sorts != self.sorts_of(b)? {
            self.sub_property(a, b)?;
            return self.sub_property(b, a);
        }
        if sorts.object {
            let both = vec![self.role(a)?, self.role(b)?];
            self.emit(owl2::EquivalentObjectProperties(both));
        }
        if sorts.data {
            let both = vec![self.data_property(a)?, self.data_property(b)?];
            self.emit(owl2::EquivalentDataProperties(both));
        }
        Ok(())
    }

    /// Properties of different sorts are disjoint without an axiom.
    pub(super) fn disjoint_properties(&mut self, members: &[TermId]) -> Step {
        let (mut roles, mut data) = (Vec::new(), Vec::new());
        for member in members {
            let sorts = self.sorts_of(*member)?;
            if sorts.object {
                roles.push(self.role(*member)?);
            }
            if sorts.data {
                data.push(self.data_property(*member)?);
            }
        }
        if roles.len() > 1 {
            self.emit(owl2::DisjointObjectProperties(roles));
        }
        if data.len() > 1 {
            self.emit(owl2::DisjointDataProperties(data));
        }
        Ok(())
    }

    pub(super) fn property_chain(&mut self, sup: TermId, list: TermId) -> Step {
        let mut chain = self.list(list, Self::role)?;
        let sub = match chain.len() {
            0 => return Err(Malformed::EmptyChain.into()),
            1 => chain.remove(0).into(),
            _ => SubObjectPropertyExpression::ObjectPropertyChain(chain),
        };
        let sup = self.role(sup)?;
        self.emit(owl2::SubObjectPropertyOf { sub, sup });
        Ok(())
    }

    pub(super) fn inverse_properties(&mut self, a: TermId, b: TermId) -> Step {
        // The first such triple of a blank node is its definition, and no axiom.
        if self.view.kind(a) == TermKind::Blank
            && self.view.objects(a, owl::INVERSE_OF).next() == Some(b)
        {
            return Ok(());
        }
        match (self.role(a)?, self.role(b)?) {
            (Role::ObjectProperty(a), Role::ObjectProperty(b)) => {
                self.emit(owl2::InverseObjectProperties(a, b))
            }
            (a, b) => self.emit(owl2::EquivalentObjectProperties(vec![a, inverse(b)])),
        }
        Ok(())
    }

    pub(super) fn domain(&mut self, property: TermId, class: TermId) -> Step {
        let sorts = self.sorts_of(property)?;
        if sorts.object {
            let (ope, ce) = (self.role(property)?, self.superclass(class)?);
            self.emit(owl2::ObjectPropertyDomain { ope, ce });
        }
        if sorts.data {
            let (dp, ce) = (self.data_property(property)?, self.superclass(class)?);
            self.emit(owl2::DataPropertyDomain { dp, ce });
        }
        Ok(())
    }

    pub(super) fn property_range(&mut self, property: TermId, range: TermId) -> Step {
        if self.sorts_of(property)?.is_empty() {
            return Ok(());
        }
        if self.sort_towards(property, range)? == Sort::Data {
            let (dp, dr) = (self.data_property(property)?, self.range(range)?);
            self.emit(owl2::DataPropertyRange { dp, dr });
        } else {
            let (ope, ce) = (self.role(property)?, self.superclass(range)?);
            self.emit(owl2::ObjectPropertyRange { ope, ce });
        }
        Ok(())
    }

    pub(super) fn characteristic(&mut self, triple: Triple) -> Step {
        let Triple {
            subject: property,
            object: characteristic,
            ..
        } = triple;
        if !reserved::can_be_property(property) {
            return Err(Stop::Skip(NoteKind::VocabularyAxiom));
        }
        let sorts = self.sorts_of(property)?;
        if sorts.data && characteristic == owl::FUNCTIONAL_PROPERTY {
            let property = self.data_property(property)?;
            self.emit(owl2::FunctionalDataProperty(property));
        }
        if sorts.data && characteristic == owl::INVERSE_FUNCTIONAL_PROPERTY {
            let vpe = vec![PropertyExpression::DataProperty(
                self.data_property(property)?,
            )];
            let ce = self.class(rdfs::RESOURCE)?;
            self.emit(owl2::HasKey { ce, vpe });
            self.note(NoteKind::InverseFunctionalDataProperty);
        }
        if sorts.object {
            let role = self.role(property)?;
            match characteristic {
                owl::FUNCTIONAL_PROPERTY => self.emit(owl2::FunctionalObjectProperty(role)),
                owl::INVERSE_FUNCTIONAL_PROPERTY => {
                    self.emit(owl2::InverseFunctionalObjectProperty(role))
                }
                owl::TRANSITIVE_PROPERTY => self.emit(owl2::TransitiveObjectProperty(role)),
                owl::SYMMETRIC_PROPERTY => self.emit(owl2::SymmetricObjectProperty(role)),
                owl::ASYMMETRIC_PROPERTY => self.emit(owl2::AsymmetricObjectProperty(role)),
                owl::REFLEXIVE_PROPERTY => self.emit(owl2::ReflexiveObjectProperty(role)),
                _ => self.emit(owl2::IrreflexiveObjectProperty(role)),
            }
        }
        Ok(())
    }
}
