//! One graph of the dataset, as queries read it.

use minerva_rdf::vocab::{owl, rdf};
use minerva_rdf::{Table, TermId, Triple};

use super::layer::{Layer, Source};
use super::relation::Folded;
use super::seeker::Seeker;
use super::{Aliases, Relation, Run, Tables};

/// Which end of a property's triples is the key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Order {
    BySubject,
    ByObject,
}

/// The size of a property. The numbers of different subjects and objects are estimates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub rows: f64,
    pub subjects: f64,
    pub objects: f64,
}

pub(crate) struct Index<'a> {
    plain: Layer<'a>,
    folded: Option<(Layer<'a>, &'a Aliases)>,
}

impl<'a> Index<'a> {
    pub fn new(sources: impl IntoIterator<Item = &'a dyn Tables>) -> Self {
        Self {
            plain: Layer::new(sources.into_iter().map(Source::Borrowed).collect()),
            folded: None,
        }
    }

    pub fn owning(graph: Box<dyn Tables + Send>) -> Self {
        Self {
            plain: Layer::new(vec![Source::Owned(graph)]),
            folded: None,
        }
    }

    pub(super) fn fold(&mut self, tables: &'a dyn Tables, aliases: &'a Aliases) {
        self.folded = Some((Layer::new(vec![Source::Borrowed(tables)]), aliases));
    }

    /// The properties that may have triples, ascending.
    pub fn properties(&self) -> Vec<TermId> {
        let mut properties: Vec<_> = self.plain.properties().collect();
        if let Some((layer, _)) = &self.folded {
            properties.extend(layer.properties().chain([owl::SAME_AS]));
            properties.sort_unstable();
            properties.dedup();
        }
        properties
    }

    /// The classes that may have members, ascending, unless `rdf:type` also has literal objects.
    pub fn classes(&self) -> Option<Vec<TermId>> {
        let mut classes = Vec::new();
        for layer in self
            .folded
            .iter()
            .map(|(layer, _)| layer)
            .chain([&self.plain])
        {
            if !layer.table(Table::Value(rdf::TYPE)).is_empty() {
                return None;
            }
            classes.extend(layer.classes_in(rdf::TYPE));
        }
        classes.sort();
        classes.dedup();
        Some(classes)
    }

    /// A relation whose keys are the members of a class.
    pub fn class(&self, class: TermId) -> Relation<'_> {
        let table = Table::Class(class);
        Relation::new(
            self.plain.table(table),
            self.folded(|layer| layer.table(table), [true, false], false),
        )
    }

    pub fn property(&self, property: TermId, order: Order) -> Relation<'_> {
        let expands =
            [Order::BySubject, Order::ByObject].map(|end| property != rdf::TYPE || order == end);
        let folded = self.folded(
            |layer| layer.runs(property, order),
            expands,
            property == owl::SAME_AS,
        );
        if order == Order::ByObject && property != rdf::TYPE {
            Relation::unsorted(&self.plain, property, folded)
        } else {
            Relation::new(self.plain.runs(property, order), folded)
        }
    }

    fn folded<'s>(
        &'s self,
        runs: impl Fn(&'s Layer<'a>) -> Vec<Run<'s>>,
        expands: [bool; 2],
        equality: bool,
    ) -> Option<Folded<'s>> {
        self.folded.as_ref().map(|(layer, aliases)| Folded {
            runs: runs(layer).into_iter().map(Seeker::new).collect(),
            aliases,
            expands,
            equality,
        })
    }

    /// The number of triples, unless aliases would have to be expanded to find it.
    pub fn exact_size(&self) -> Option<u64> {
        let sizes = self
            .plain
            .properties()
            .map(|property| self.plain.statistics(property).rows as u64);
        self.folded.is_none().then(|| sizes.sum())
    }

    pub fn statistics(&self, property: TermId) -> Statistics {
        let mut total = self.plain.statistics(property);
        let mut add = |rows, subjects, objects| {
            total.rows += rows;
            total.subjects += subjects;
            total.objects += objects;
        };
        if let Some((layer, aliases)) = &self.folded {
            let Statistics {
                rows,
                subjects,
                objects,
            } = layer.statistics(property);
            add(rows, subjects, objects);
            if property == owl::SAME_AS {
                let sizes = aliases.groups().map(|group| group.len() as f64);
                sizes.for_each(|names| add(names * (names - 1.0), names, names));
            }
        }
        total
    }

    /// Every triple, made as it is asked for.
    pub fn triples(&self) -> impl Iterator<Item = Triple> {
        self.properties().into_iter().flat_map(move |predicate| {
            let (relation, mut subjects) = (self.property(predicate, Order::BySubject), Vec::new());
            relation.keys(&mut subjects);
            subjects.into_iter().flat_map(move |subject| {
                let mut objects = Vec::new();
                relation.values(subject, &mut objects);
                objects.into_iter().map(move |object| Triple {
                    subject,
                    predicate,
                    object,
                })
            })
        })
    }
}
