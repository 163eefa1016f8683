//! Deciding whether each property is an object, a data or an annotation property.
//!
//! Declarations and uses give the first evidence. A super-property then takes the sorts of its
//! sub-properties, and a property with no evidence takes those of the ones it is related to.

use std::collections::BTreeMap;

use foldhash::HashSet;
use minerva_rdf::vocab::{owl, rdf, rdfs, swrl};
use minerva_rdf::{Row, Table, TermId, TermKind, Triple, subject_of};

use super::reserved::{self, FUNCTIONALITIES, OBJECT_CHARACTERISTICS};
use super::signature::SCHEMA_NODES;
use super::sorts::{Sort, Sorts};
use super::view::View;
use crate::Schema;

/// The types that declare the kind of a property.
const DECLARING: [TermId; 4] = [
    owl::OBJECT_PROPERTY,
    owl::DATATYPE_PROPERTY,
    owl::ANNOTATION_PROPERTY,
    owl::ONTOLOGY_PROPERTY,
];

/// A set of [`Sort`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SortSet {
    pub object: bool,
    pub data: bool,
}

impl SortSet {
    fn insert(&mut self, sort: Sort) {
        self.absorb(Self {
            object: sort == Sort::Object,
            data: sort == Sort::Data,
        });
    }

    /// Adds the other's sorts, and says whether any was new.
    fn absorb(&mut self, other: Self) -> bool {
        let before = *self;
        self.object |= other.object;
        self.data |= other.data;
        *self != before
    }

    pub fn is_empty(self) -> bool {
        !self.object && !self.data
    }

    /// The one sort in the set, unless there are none or both.
    pub fn only(self) -> Option<Sort> {
        (self.object != self.data).then_some(if self.data { Sort::Data } else { Sort::Object })
    }
}

/// What is known of a property that is declared or that an axiom mentions.
#[derive(Clone, Debug)]
pub struct Property {
    /// The sorts that it is declared with.
    pub declared: SortSet,
    /// Whether it is declared as an annotation property.
    pub annotation: bool,
    /// Its sorts in the end. A pure annotation property has none.
    pub sorts: SortSet,
    /// The first triple that mentions it.
    pub example: Triple,
    logical: bool,
    /// Whether an axiom other than a domain or a range uses it.
    constrained: bool,
    supers: Vec<TermId>,
    subs: Vec<TermId>,
    disjoint: Vec<TermId>,
}

/// The properties that are declared or that an axiom mentions.
pub type Properties = BTreeMap<TermId, Property>;

/// Finds the sorts of every such property.
pub fn infer<'a>(view: &'a View<'a>, sorts: &mut Sorts<'a>, known: &'a Schema) -> Properties {
    let mut inference = Inference {
        view,
        known,
        properties: Properties::new(),
        lists: HashSet::default(),
    };
    inference.declarations();
    inference.restrictions(sorts);
    inference.axioms(sorts);
    inference.assertions_and_rules();
    inference.prefer_annotations();
    inference.separate_annotations();
    inference.complete_sorts();
    inference.properties
}

struct Inference<'a> {
    view: &'a View<'a>,
    known: &'a Schema,
    properties: Properties,
    /// The list cells that were read, so that a shared list is read once.
    lists: HashSet<TermId>,
}

impl Inference<'_> {
    fn entry(&mut self, id: TermId, example: Triple) -> Option<&mut Property> {
        if self.view.kind(id) != TermKind::Iri || !reserved::can_be_property(id) {
            return None;
        }
        let (view, known) = (self.view, self.known);
        Some(self.properties.entry(id).or_insert_with(|| {
            let listed = |list: &[TermId]| list.binary_search(&id).is_ok();
            let declared = SortSet {
                object: matches!(id, owl::TOP_OBJECT_PROPERTY | owl::BOTTOM_OBJECT_PROPERTY)
                    || view.is_a(id, owl::OBJECT_PROPERTY)
                    || OBJECT_CHARACTERISTICS
                        .iter()
                        .any(|class| view.is_a(id, *class))
                    || listed(&known.object_properties),
                data: matches!(id, owl::TOP_DATA_PROPERTY | owl::BOTTOM_DATA_PROPERTY)
                    || view.is_a(id, owl::DATATYPE_PROPERTY)
                    || listed(&known.data_properties),
            };
            Property {
                declared,
                annotation: reserved::is_annotation_property(id)
                    || view.is_a(id, owl::ANNOTATION_PROPERTY)
                    || view.is_a(id, owl::ONTOLOGY_PROPERTY)
                    || listed(&known.annotation_properties),
                sorts: declared,
                example,
                logical: !declared.is_empty(),
                constrained: false,
                supers: Vec::new(),
                subs: Vec::new(),
                disjoint: Vec::new(),
            }
        }))
    }

    /// Records a use that only an object or a data property can have.
    fn used(&mut self, id: TermId, sort: Option<Sort>, example: Triple) {
        if let Some(property) = self.entry(id, example) {
            property.logical = true;
            property.constrained |= !matches!(example.predicate, rdfs::DOMAIN | rdfs::RANGE);
            sort.into_iter()
                .for_each(|sort| property.sorts.insert(sort));
        }
    }

    /// Records a use of every item of a list, which may be malformed, and returns the new items.
    fn all_used(&mut self, triple: Triple, sort: Option<Sort>) -> Vec<TermId> {
        let mut items = Vec::new();
        let mut next = Some(triple.object);
        while let Some(cell) = next.filter(|cell| self.lists.insert(*cell)) {
            items.extend(self.view.objects(cell, rdf::FIRST));
            next = self.view.objects(cell, rdf::REST).next();
        }
        items.iter().for_each(|item| self.used(*item, sort, triple));
        items
    }

    fn declarations(&mut self) {
        for class in DECLARING.into_iter().chain(OBJECT_CHARACTERISTICS) {
            for triple in self.view.members(class) {
                self.entry(triple.subject, triple);
            }
        }
        for class in FUNCTIONALITIES {
            for triple in self.view.members(class) {
                self.used(triple.subject, None, triple);
            }
        }
    }

    fn restrictions(&mut self, sorts: &mut Sorts<'_>) {
        let view = self.view;
        for triple in view.links(owl::ON_PROPERTY) {
            let (node, id) = (triple.subject, triple.object);
            if view.optional(node, owl::ON_PROPERTY).is_err() {
                // Its axiom is left out, so pairing each property with each filler would be a waste.
                continue;
            }
            self.used(id, None, triple);
            for predicate in [
                owl::SOME_VALUES_FROM,
                owl::ALL_VALUES_FROM,
                owl::ON_CLASS,
                owl::ON_DATA_RANGE,
            ] {
                for filler in view.objects(node, predicate) {
                    self.leads_to(id, filler, sorts, triple);
                    if predicate == owl::ON_DATA_RANGE && sorts.of(filler).is_none() {
                        self.used(id, Some(Sort::Data), triple);
                    }
                }
            }
            for value in view.objects(node, owl::HAS_VALUE) {
                self.used(id, Some(Sort::of_value(view.kind(value))), triple);
            }
            if view.has(node, owl::HAS_SELF) {
                self.used(id, Some(Sort::Object), triple);
            }
        }
        for triple in view.links(owl::ON_PROPERTIES) {
            self.all_used(triple, Some(Sort::Data));
        }
    }

    /// Records that a property has values in a class or a data range.
    fn leads_to(&mut self, id: TermId, filler: TermId, sorts: &mut Sorts<'_>, triple: Triple) {
        let is_data = self
            .entry(id, triple)
            .is_some_and(|property| property.declared.data);
        // For a data property, `owl:Thing` is a loose way to say "anything".
        let sort = if is_data && filler == owl::THING {
            None
        } else {
            sorts.of(filler)
        };
        self.used(id, sort, triple);
    }

    fn axioms(&mut self, sorts: &mut Sorts<'_>) {
        let view = self.view;
        let links = |predicate| {
            view.links(predicate)
                .filter(|t| !reserved::describes_vocabulary(*t))
        };
        for triple in links(rdfs::DOMAIN).chain(links(rdfs::RANGE)) {
            match self.entry(triple.subject, triple) {
                Some(property) if property.annotation && property.declared.is_empty() => {}
                _ if triple.predicate == rdfs::DOMAIN => self.used(triple.subject, None, triple),
                _ => self.leads_to(triple.subject, triple.object, sorts, triple),
            }
        }
        for triple in links(owl::INVERSE_OF) {
            self.used(triple.subject, Some(Sort::Object), triple);
            self.used(triple.object, Some(Sort::Object), triple);
        }
        for triple in links(owl::PROPERTY_CHAIN_AXIOM) {
            self.used(triple.subject, Some(Sort::Object), triple);
            self.all_used(triple, Some(Sort::Object));
        }
        for triple in links(owl::HAS_KEY) {
            self.all_used(triple, None);
        }
        for triple in links(rdfs::SUB_PROPERTY_OF) {
            self.below(triple.subject, triple.object, triple);
        }
        for triple in links(owl::EQUIVALENT_PROPERTY) {
            self.below(triple.subject, triple.object, triple);
            self.below(triple.object, triple.subject, triple);
        }
        for triple in links(owl::PROPERTY_DISJOINT_WITH) {
            self.disjoint(&[triple.subject, triple.object], triple);
        }
        for triple in
            links(owl::MEMBERS).filter(|t| view.is_a(t.subject, owl::ALL_DISJOINT_PROPERTIES))
        {
            let members = self.all_used(triple, None);
            self.disjoint(&members, triple);
        }
    }

    fn below(&mut self, sub: TermId, sup: TermId, triple: Triple) {
        if let Some(property) = self.entry(sub, triple) {
            property.supers.push(sup);
        }
        if let Some(property) = self.entry(sup, triple) {
            property.subs.push(sub);
        }
        self.beside_inverse(sub, sup, triple);
    }

    fn disjoint(&mut self, members: &[TermId], triple: Triple) {
        for pair in members.windows(2) {
            for (id, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                self.used(id, None, triple);
                self.entry(id, triple)
                    .into_iter()
                    .for_each(|property| property.disjoint.push(other));
            }
            self.beside_inverse(pair[0], pair[1], triple);
        }
    }

    /// A property that is compared with an inverse is an object property.
    fn beside_inverse(&mut self, a: TermId, b: TermId, triple: Triple) {
        if [a, b]
            .iter()
            .any(|id| self.view.kind(*id) == TermKind::Blank)
        {
            self.used(a, Some(Sort::Object), triple);
            self.used(b, Some(Sort::Object), triple);
        }
    }

    fn assertions_and_rules(&mut self) {
        let view = self.view;
        for triple in view.links(owl::ASSERTION_PROPERTY) {
            let mut targets = view
                .objects(triple.subject, owl::TARGET_VALUE)
                .chain(view.objects(triple.subject, owl::TARGET_INDIVIDUAL));
            self.used(
                triple.object,
                targets.next().map(|t| Sort::of_value(view.kind(t))),
                triple,
            );
        }
        for triple in view.links(swrl::PROPERTY_PREDICATE) {
            let types = [
                (swrl::DATAVALUED_PROPERTY_ATOM, Sort::Data),
                (swrl::INDIVIDUAL_PROPERTY_ATOM, Sort::Object),
            ];
            let sort = types
                .into_iter()
                .find(|(class, _)| view.is_a(triple.subject, *class));
            self.used(triple.object, sort.map(|(_, sort)| sort), triple);
        }
    }

    /// Lets `step` update the neighbours of the selected properties, then those of each that it
    /// changed, until nothing changes. It is given the sorts of the property that it comes from.
    fn spread(
        &mut self,
        select: impl Fn(&Property) -> bool,
        neighbours: impl Fn(&Property) -> Vec<TermId>,
        mut step: impl FnMut(SortSet, TermId, &mut Property) -> bool,
    ) {
        let mut pending: Vec<TermId> = self
            .properties
            .iter()
            .filter(|(_, p)| select(p))
            .map(|(id, _)| *id)
            .collect();
        while let Some(id) = pending.pop() {
            let from = &self.properties[&id];
            let sorts = from.sorts;
            for next in neighbours(from) {
                if self
                    .properties
                    .get_mut(&next)
                    .is_some_and(|to| step(sorts, next, to))
                {
                    pending.push(next);
                }
            }
        }
    }

    /// Makes an annotation property of one that is declared as that and as another kind, if its
    /// triples only describe the schema and no axiom but a domain or a range needs it. As facts,
    /// those triples would make individuals of classes, and could contradict the range.
    fn prefer_annotations(&mut self) {
        let view = self.view;
        let is_schema = |row: &Row| {
            let mut types = SCHEMA_NODES.iter().chain(&DECLARING);
            types.any(|class| view.is_a(subject_of(*row), *class))
        };
        for (id, property) in &mut self.properties {
            let tables = [Table::Link(*id), Table::Value(*id)];
            let mut rows = tables
                .iter()
                .flat_map(|table| view.graph.rows(*table))
                .peekable();
            if property.annotation
                && !property.declared.is_empty()
                && !property.constrained
                && property.supers.is_empty()
                && property.subs.is_empty()
                && !OBJECT_CHARACTERISTICS
                    .iter()
                    .any(|class| view.is_a(*id, *class))
                && rows.peek().is_some()
                && rows.all(is_schema)
            {
                (property.logical, property.sorts) = Default::default();
            }
        }
    }

    /// Leaves as annotation properties those that are below no logical property and are declared
    /// so, or are related only to ones that are.
    fn separate_annotations(&mut self) {
        let annotations: HashSet<TermId> = self
            .properties
            .iter()
            .filter(|(_, p)| p.annotation)
            .map(|(id, _)| *id)
            .collect();
        self.spread(
            |property| property.logical,
            |property| {
                let supers = property
                    .supers
                    .iter()
                    .filter(|id| !annotations.contains(id));
                supers.chain(&property.subs).copied().collect()
            },
            |_, _, to| !std::mem::replace(&mut to.logical, true),
        );
        let mut reached = annotations;
        self.spread(
            |property| property.annotation && !property.logical,
            |property| [&property.supers[..], &property.subs].concat(),
            |_, id, to| !to.logical && reached.insert(id),
        );
        for (id, property) in &mut self.properties {
            property.logical |= !reached.contains(id);
        }
    }

    fn complete_sorts(&mut self) {
        let graph = self.view.graph;
        for (id, property) in self.properties.iter_mut().filter(|(_, p)| p.logical) {
            property.sorts.absorb(SortSet {
                object: !graph.rows(Table::Link(*id)).is_empty(),
                data: !graph.rows(Table::Value(*id)).is_empty(),
            });
        }
        self.raise_sorts();
        self.spread(
            |property| !property.sorts.is_empty(),
            |property| [&property.supers[..], &property.subs, &property.disjoint].concat(),
            |sorts, _, to| to.logical && to.sorts.is_empty() && to.sorts.absorb(sorts),
        );
        for property in self
            .properties
            .values_mut()
            .filter(|p| p.logical && p.sorts.is_empty())
        {
            property.sorts.insert(Sort::Object);
        }
        self.raise_sorts();
    }

    fn raise_sorts(&mut self) {
        self.spread(
            |property| !property.sorts.is_empty(),
            |property| property.supers.clone(),
            |sorts, id, to| {
                to.logical && !reserved::is_extreme_property(id) && to.sorts.absorb(sorts)
            },
        );
    }
}
