//! What the normaliser starts from, and which tables of a graph are its facts.

use horned_owl::model::{ClassExpression, Component, SubObjectPropertyExpression};
use minerva_owl::{Axiom, Name, Schema};
use minerva_rdf::{Dictionary, Graph, Table, TermId, object_of, subject_of, vocab};

use super::{NormalForm, Origin, Role, Sort};

/// Axioms, with the classes and properties whose tables hold facts.
#[derive(Clone)]
pub struct Ontology<'a> {
    /// The ids of the names that the axioms use.
    pub dictionary: &'a Dictionary,
    /// An [`Origin`] is a position here.
    pub axioms: Vec<&'a Axiom>,
    /// The named classes.
    pub classes: Vec<TermId>,
    /// The named properties.
    pub properties: Vec<(TermId, Sort)>,
}

impl<'a> Ontology<'a> {
    /// All the axioms and the signature of a graph.
    pub fn new(schema: &'a Schema, graph: &Graph, dictionary: &'a Dictionary) -> Self {
        let objects = schema
            .object_properties
            .iter()
            .map(|property| (*property, Sort::Object));
        let data = schema
            .data_properties
            .iter()
            .map(|property| (*property, Sort::Data));
        let bottoms = [
            (vocab::owl::BOTTOM_OBJECT_PROPERTY, Sort::Object),
            (vocab::owl::BOTTOM_DATA_PROPERTY, Sort::Data),
        ];
        let asserted = bottoms
            .into_iter()
            .filter(|(property, sort)| !graph.rows(sort.table(*property)).is_empty());
        Self {
            dictionary,
            axioms: schema.axioms.iter().collect(),
            classes: schema.classes.clone(),
            properties: objects.chain(data).chain(asserted).collect(),
        }
    }

    /// Drops the axioms that RDF Schema lacks.
    pub fn keep_rdfs(&mut self) {
        self.axioms.retain(|axiom| is_rdfs(&axiom.component));
    }

    /// The axiom at a position, unless the origin is the reasoner itself.
    pub fn axiom(&self, origin: Origin) -> Option<&'a Axiom> {
        self.axioms.get(origin.0 as usize).copied()
    }
}

/// Whether RDF Schema has the axiom: a hierarchy, a domain or a range, between names.
fn is_rdfs(axiom: &Component<Name>) -> bool {
    let is_named = |class: &ClassExpression<Name>| {
        matches!(class, ClassExpression::Class(_)) && !is_nothing(class)
    };
    match axiom {
        Component::SubClassOf(axiom) => is_named(&axiom.sub) && is_named(&axiom.sup),
        Component::SubObjectPropertyOf(axiom) => matches!(
            axiom.sub,
            SubObjectPropertyExpression::ObjectPropertyExpression(_)
        ),
        Component::ObjectPropertyDomain(axiom) => is_named(&axiom.ce),
        Component::ObjectPropertyRange(axiom) => is_named(&axiom.ce),
        Component::DataPropertyDomain(axiom) => is_named(&axiom.ce),
        Component::SubDataPropertyOf(_)
        | Component::SubAnnotationPropertyOf(_)
        | Component::Rule(_) => true,
        _ => false,
    }
}

fn is_nothing(class: &ClassExpression<Name>) -> bool {
    matches!(class, ClassExpression::Class(class) if Some(&*class.0) == vocab::iri(vocab::owl::NOTHING))
}

impl Sort {
    /// The table of a property of this sort.
    pub fn table(self, property: TermId) -> Table {
        match self {
            Self::Object => Table::Link(property),
            Self::Data => Table::Value(property),
        }
    }
}

impl NormalForm {
    /// The table of a named property's facts.
    pub fn table(&self, role: Role) -> Option<Table> {
        Some(self.roles.sort(role).table(self.roles.term(role)?))
    }

    /// Everything that a fact or an axiom takes as an individual, ascending.
    pub fn individuals(&self, facts: &Graph, dictionary: &Dictionary) -> Vec<TermId> {
        let mut seen = vec![0_u64; dictionary.len().div_ceil(64)];
        let mut add = |term: TermId| {
            if (term.0 as usize) < dictionary.len() {
                seen[term.0 as usize / 64] |= 1 << (term.0 % 64);
            }
        };
        for (table, rows) in facts.tables().filter(|(table, _)| self.holds_facts(*table)) {
            rows.iter().for_each(|row| add(subject_of(*row)));
            if let Table::Link(_) = table {
                rows.iter().for_each(|row| add(object_of(*row)));
            }
        }
        self.assertions
            .members
            .iter()
            .for_each(|(individual, _)| add(*individual));
        self.assertions
            .different
            .iter()
            .flat_map(|(individuals, _)| individuals)
            .for_each(|individual| add(*individual));
        let words = (0..).zip(seen).filter(|(_, word)| *word != 0);
        words
            .flat_map(|(at, word)| {
                (0..64)
                    .filter(move |bit| word >> bit & 1 == 1)
                    .map(move |bit| TermId(64 * at + bit))
            })
            .collect()
    }

    /// Whether a graph has facts about individuals.
    pub fn has_facts(&self, graph: &Graph) -> bool {
        graph.tables().any(|(table, _)| self.holds_facts(table))
    }

    /// Whether the rows of a table are assertions about individuals.
    pub fn holds_facts(&self, table: Table) -> bool {
        use vocab::owl;
        match table {
            Table::Class(owl::THING | owl::NOTHING | owl::NAMED_INDIVIDUAL)
            | Table::Link(owl::SAME_AS | owl::DIFFERENT_FROM | owl::TOP_OBJECT_PROPERTY) => true,
            Table::Class(class) => self.classes.contains_key(&class),
            Table::Link(property) => self.roles.find(property, Sort::Object).is_some(),
            Table::Value(property) => self.roles.find(property, Sort::Data).is_some(),
        }
    }
}
