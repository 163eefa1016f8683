//! Axioms about classes, datatypes and individuals.

use horned_owl::model as owl2;
use minerva_rdf::vocab::{self, owl, rdfs};
use minerva_rdf::{Table, TermId, TermKind, Triple};

use super::sorts::Sort;
use super::{Mapper, Step, Stop, reserved};
use crate::{Malformed, MappingError, NoteKind};

impl Mapper<'_> {
    /// Reads a triple of one of the [`reserved::AXIOM_PREDICATES`].
    pub(super) fn axiom(&mut self, triple: Triple) -> Step {
        let Triple {
            subject,
            predicate,
            object,
        } = triple;
        if reserved::describes_vocabulary(triple) {
            return Err(Stop::Skip(NoteKind::VocabularyAxiom));
        }
        match predicate {
            rdfs::SUB_CLASS_OF => self.sub_class(subject, object),
            owl::EQUIVALENT_CLASS => self.equivalent_classes(subject, object),
            owl::DISJOINT_WITH => {
                let both = vec![self.class(subject)?, self.class(object)?];
                self.emit(owl2::DisjointClasses(both));
                Ok(())
            }
            owl::DISJOINT_UNION_OF => self.disjoint_union(subject, object),
            owl::HAS_KEY => {
                let (ce, vpe) = (self.class(subject)?, self.list(object, Self::key_property)?);
                self.emit(owl2::HasKey { ce, vpe });
                Ok(())
            }
            rdfs::SUB_PROPERTY_OF => self.sub_property(subject, object),
            owl::EQUIVALENT_PROPERTY => self.equivalent_properties(subject, object),
            owl::PROPERTY_DISJOINT_WITH => self.disjoint_properties(&[subject, object]),
            owl::PROPERTY_CHAIN_AXIOM => self.property_chain(subject, object),
            owl::INVERSE_OF => self.inverse_properties(subject, object),
            rdfs::DOMAIN => self.domain(subject, object),
            _ => self.property_range(subject, object),
        }
    }

    fn sub_class(&mut self, sub: TermId, sup: TermId) -> Step {
        if matches!(sup, rdfs::LITERAL | rdfs::RESOURCE) && self.sorts.of(sub) == Some(Sort::Data) {
            return Err(Stop::Skip(NoteKind::VocabularyAxiom));
        }
        let (sub, sup) = (self.class(sub)?, self.superclass(sup)?);
        self.emit(owl2::SubClassOf { sub, sup });
        Ok(())
    }

    fn equivalent_classes(&mut self, a: TermId, b: TermId) -> Step {
        if self.sorts.of(a).or_else(|| self.sorts.of(b)) == Some(Sort::Data) {
            let (name, definition) = if self.is_definable(a) { (a, b) } else { (b, a) };
            let range = self.range(definition)?;
            return self.define_datatype(name, range);
        }
        let both = vec![self.class(a)?, self.class(b)?];
        self.emit(owl2::EquivalentClasses(both));
        Ok(())
    }

    fn is_definable(&self, datatype: TermId) -> bool {
        self.view.kind(datatype) == TermKind::Iri
            && !reserved::is_datatype(datatype, self.view.dictionary)
    }

    fn define_datatype(&mut self, name: TermId, range: owl2::DataRange<crate::Name>) -> Step {
        if self.view.kind(name) != TermKind::Iri {
            return Err(Stop::Skip(NoteKind::Unsupported));
        }
        if !self.is_definable(name) {
            return Err(Stop::Skip(NoteKind::ReservedVocabulary));
        }
        let kind = self.datatype(name)?;
        self.emit(owl2::DatatypeDefinition { kind, range });
        Ok(())
    }

    /// Reads a constructor that is put directly on a name, as OWL 1 allows.
    pub(super) fn definition(&mut self, triple: Triple) -> Step {
        let Triple {
            subject,
            predicate,
            object,
        } = triple;
        if self.sorts.of(subject) == Some(Sort::Data) {
            let range = self.construct_range(subject, predicate, object)?;
            return self.define_datatype(subject, range);
        }
        let both = vec![
            self.class(subject)?,
            self.construct_class(subject, predicate, object)?,
        ];
        self.emit(owl2::EquivalentClasses(both));
        Ok(())
    }

    fn disjoint_union(&mut self, class: TermId, list: TermId) -> Step {
        match (self.class(class)?, self.list(list, Self::class)?) {
            (owl2::ClassExpression::Class(class), parts) if parts.len() > 1 => {
                self.emit(owl2::DisjointUnion(class, parts))
            }
            (class, parts) => {
                let union = self.union(list)?;
                self.emit(owl2::EquivalentClasses(vec![class, union]));
                if parts.len() > 1 {
                    self.emit(owl2::DisjointClasses(parts));
                }
            }
        }
        Ok(())
    }

    /// Reads a triple of `owl:members` or `owl:distinctMembers`.
    pub(super) fn members(&mut self, triple: Triple) -> Step {
        let Triple {
            subject,
            predicate,
            object: list,
        } = triple;
        if self.view.is_a(subject, owl::ALL_DISJOINT_CLASSES) {
            let classes = self.list(list, Self::class)?;
            if classes.len() > 1 {
                self.emit(owl2::DisjointClasses(classes));
            }
        } else if self.view.is_a(subject, owl::ALL_DISJOINT_PROPERTIES) {
            let members = self.list(list, |_, member| Ok(member))?;
            self.disjoint_properties(&members)?;
        } else if self.view.is_a(subject, owl::ALL_DIFFERENT) || predicate == owl::DISTINCT_MEMBERS
        {
            let individuals = self.list(list, Self::individual)?;
            if individuals.len() > 1 {
                self.emit(owl2::DifferentIndividuals(individuals));
            }
        } else {
            return Err(Stop::Skip(NoteKind::Unsupported));
        }
        Ok(())
    }

    pub(super) fn negative_assertion(&mut self, triple: Triple) -> Step {
        let (view, node) = (self.view, triple.subject);
        let from = self.individual(view.required(node, owl::SOURCE_INDIVIDUAL)?)?;
        let property = view.required(node, owl::ASSERTION_PROPERTY)?;
        let target = match (
            view.optional(node, owl::TARGET_INDIVIDUAL)?,
            view.optional(node, owl::TARGET_VALUE)?,
        ) {
            (Some(target), None) | (None, Some(target)) => target,
            (None, None) => {
                return Err(Malformed::Missing("targetIndividual or targetValue").into());
            }
            (Some(_), Some(_)) => return Err(Malformed::Repeated("target").into()),
        };
        if view.kind(target) == TermKind::Literal {
            let (dp, to) = (self.data_property(property)?, self.literal(target)?);
            self.emit(owl2::NegativeDataPropertyAssertion { dp, from, to });
        } else {
            let (ope, to) = (self.role(property)?, self.individual(target)?);
            self.emit(owl2::NegativeObjectPropertyAssertion { ope, from, to });
        }
        Ok(())
    }

    /// Records the classes that have members, and asserts the types that are not plain facts.
    pub(super) fn types(&mut self) -> Result<(), MappingError> {
        for (table, rows) in self.view.graph.tables() {
            let Table::Class(class) = table else { break };
            let triples = rows.iter().map(|row| table.triple(*row));
            if self.view.kind(class) == TermKind::Blank {
                self.each(triples, Self::class_assertion)?;
            } else if !(vocab::is_reserved(class) || self.view.is_misspelt(class))
                || reserved::is_datatype(class, self.view.dictionary)
            {
                self.each(triples.take(1), |mapper, _| {
                    mapper.named_class(class).map(drop)
                })?;
            }
        }
        for class in self.metaclasses.clone() {
            self.each(self.view.members(class), Self::class_assertion)?;
        }
        Ok(())
    }

    fn class_assertion(&mut self, triple: Triple) -> Step {
        let (ce, i) = (self.class(triple.object)?, self.individual(triple.subject)?);
        self.emit(owl2::ClassAssertion { ce, i });
        Ok(())
    }
}
