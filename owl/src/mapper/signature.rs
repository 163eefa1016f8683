//! The lists of classes, properties, datatypes and individuals.

use std::collections::BTreeMap;

use minerva_rdf::vocab::{self, owl, rdf, rdfs, swrl};
use minerva_rdf::{Row, Table, TermId, TermKind, Triple, subject_of};

use super::sorts::Sort;
use super::{Mapper, reserved};
use crate::{NoteKind, Schema};

/// The types of the nodes that make up an ontology, as opposed to its data.
pub const SCHEMA_NODES: [TermId; 12] = [
    owl::ONTOLOGY,
    owl::AXIOM,
    owl::ANNOTATION,
    owl::CLASS,
    rdfs::CLASS,
    rdf::PROPERTY,
    owl::RESTRICTION,
    owl::ALL_DIFFERENT,
    owl::ALL_DISJOINT_CLASSES,
    owl::ALL_DISJOINT_PROPERTIES,
    owl::NEGATIVE_PROPERTY_ASSERTION,
    swrl::IMP,
];

fn has(sorted: &[TermId], term: TermId) -> bool {
    sorted.binary_search(&term).is_ok()
}

fn sort(terms: &mut Vec<TermId>) {
    // The stable sort merges runs that already ascend, which these mostly are.
    terms.sort();
    terms.dedup();
}

impl Mapper<'_> {
    pub(super) fn into_schema(mut self) -> Schema {
        let mut schema = Schema {
            classes: self.list_classes(),
            datatypes: self.list_datatypes(),
            ..Schema::default()
        };
        self.list_properties(&mut schema);
        self.list_properties_without_axioms(&mut schema);
        for class in [owl::NAMED_INDIVIDUAL, owl::THING] {
            schema
                .individuals
                .extend(self.view.members(class).map(|triple| triple.subject));
        }
        sort(&mut schema.individuals);
        self.unknown_vocabulary();
        Schema {
            axioms: self.axioms,
            notes: self.notes.into_vec(),
            ..schema
        }
    }

    /// The terms that the graph declares with one of these types.
    fn declared(&self, types: &[TermId]) -> Vec<TermId> {
        let view = self.view;
        let terms = types
            .iter()
            .flat_map(|class| view.members(*class))
            .map(|triple| triple.subject);
        let mut terms = terms
            .filter(|term| view.kind(*term) == TermKind::Iri && !vocab::is_reserved(*term))
            .filter(|term| !reserved::is_datatype(*term, view.dictionary))
            .collect();
        sort(&mut terms);
        terms
    }

    fn list_classes(&mut self) -> Vec<TermId> {
        let mut classes = self.declared(&[owl::CLASS, rdfs::CLASS, owl::DEPRECATED_CLASS]);
        classes.retain(|class| self.sorts.of(*class) != Some(Sort::Data));
        let undeclared = self
            .classes
            .iter()
            .filter(|(class, _)| !has(&classes, **class));
        let undeclared: BTreeMap<TermId, Triple> = undeclared
            .map(|(class, (_, example))| (*class, *example))
            .collect();
        for (class, example) in undeclared {
            if reserved::is_metaclass(class) {
                self.notes.add(NoteKind::ReservedClass, example);
            } else if !vocab::is_reserved(class) {
                classes.push(class);
                if !has(&self.known.classes, class) {
                    self.notes.add(NoteKind::UndeclaredClass, example);
                }
            }
        }
        sort(&mut classes);
        classes
    }

    fn list_datatypes(&mut self) -> Vec<TermId> {
        let mut datatypes = self.declared(&[rdfs::DATATYPE, owl::DATA_RANGE]);
        let undeclared = self
            .datatypes
            .iter()
            .filter(|(datatype, _)| !has(&datatypes, **datatype));
        for (datatype, example) in undeclared.collect::<BTreeMap<_, _>>() {
            datatypes.push(*datatype);
            if !has(&self.known.datatypes, *datatype) {
                self.notes.add(NoteKind::UndeclaredDatatype, *example);
            }
        }
        sort(&mut datatypes);
        datatypes
    }

    fn list_properties(&mut self, schema: &mut Schema) {
        for (&id, property) in &self.properties {
            let sorts = property.sorts;
            if reserved::is_extreme_property(id) || (vocab::is_reserved(id) && sorts.is_empty()) {
                continue;
            }
            schema.object_properties.extend(sorts.object.then_some(id));
            schema.data_properties.extend(sorts.data.then_some(id));
            schema
                .annotation_properties
                .extend(sorts.is_empty().then_some(id));
            let is_declared = property.annotation
                || !property.declared.is_empty()
                || (!sorts.data && self.view.is_a(id, owl::INVERSE_FUNCTIONAL_PROPERTY));
            if (sorts.object && sorts.data) || (property.annotation && !sorts.is_empty()) {
                self.notes.add(NoteKind::MixedProperty, property.example);
            } else if sorts.is_empty() && !property.declared.is_empty() {
                self.notes.add(NoteKind::OnlyAnnotates, property.example);
            } else if !is_declared {
                self.notes
                    .add(NoteKind::UndeclaredProperty, property.example);
            }
        }
    }

    /// Lists the properties that only facts, or an `rdf:Property` type, mention.
    fn list_properties_without_axioms(&mut self, schema: &mut Schema) {
        let (view, known) = (self.view, self.known);
        let used = view.graph.tables().filter_map(|(table, rows)| match table {
            Table::Link(id) | Table::Value(id) => Some((id, table.triple(*rows.first()?))),
            Table::Class(_) => None,
        });
        let typed = [rdf::PROPERTY, owl::DEPRECATED_PROPERTY]
            .into_iter()
            .flat_map(|class| view.members(class));
        let remaining: BTreeMap<TermId, Triple> = typed
            .map(|triple| (triple.subject, triple))
            .chain(used)
            .filter(|(id, _)| view.kind(*id) == TermKind::Iri && !vocab::is_reserved(*id))
            .filter(|(id, _)| !self.properties.contains_key(id))
            .collect();
        for (id, example) in remaining {
            let (links, values) = (
                view.graph.rows(Table::Link(id)),
                view.graph.rows(Table::Value(id)),
            );
            let is_logical = has(&known.object_properties, id) || has(&known.data_properties, id);
            let is_known = is_logical || has(&known.annotation_properties, id);
            let is_used = !links.is_empty() || !values.is_empty();
            let is_annotation = if is_known {
                !is_logical
            } else {
                is_used
                    && self.describe_schema(links, schema)
                    && self.describe_schema(values, schema)
            };
            if is_annotation {
                schema.annotation_properties.push(id);
            } else {
                schema
                    .object_properties
                    .extend((!links.is_empty() || !is_used).then_some(id));
                schema
                    .data_properties
                    .extend((!values.is_empty()).then_some(id));
            }
            if !is_known {
                self.notes.add(NoteKind::UndeclaredProperty, example);
            }
        }
        sort(&mut schema.object_properties);
        sort(&mut schema.data_properties);
        sort(&mut schema.annotation_properties);
    }

    /// Whether every row is about a class, a property, an ontology or an axiom.
    fn describe_schema(&self, rows: &[Row], schema: &Schema) -> bool {
        let known = self.known;
        let lists = [
            &schema.classes,
            &schema.datatypes,
            &known.classes,
            &known.object_properties,
            &known.data_properties,
            &known.annotation_properties,
        ];
        rows.iter().map(|row| subject_of(*row)).all(|subject| {
            lists.iter().any(|list| has(list, subject))
                || vocab::is_reserved(subject)
                || self.properties.contains_key(&subject)
                || self.visits.contains_key(&subject)
                || SCHEMA_NODES
                    .iter()
                    .any(|class| self.view.is_a(subject, *class))
        })
    }

    /// Notes the likely misspellings of types and of the predicates of axioms.
    fn unknown_vocabulary(&mut self) {
        let view = self.view;
        for (table, rows) in view.graph.tables() {
            if let (Table::Class(term) | Table::Link(term), [first, ..]) = (table, rows)
                && reserved::is_unknown(term, view.dictionary)
                && !view.is_a(term, owl::ANNOTATION_PROPERTY)
            {
                let kind = if view.is_misspelt(term) {
                    NoteKind::Misspelling
                } else {
                    NoteKind::UnknownVocabulary
                };
                self.notes.add_many(kind, rows.len(), table.triple(*first));
            }
        }
    }
}
