//! The dataset of one query, after `FROM` and `FROM NAMED`.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use foldhash::HashMap;
use minerva_rdf::{Graph, TermId};
use oxrdf::NamedNode;
use spargebra::algebra::QueryDataset;

use super::Budget;
use crate::View;
use crate::terms::UNBOUND;
use crate::view::{Index, Named, Order, Relation};

/// How many nodes' classes a query looks for one table at a time.
const CLASS_SEARCHES: u32 = 16;

pub(crate) struct Graphs<'a> {
    pub default: &'a Index<'a>,
    named: &'a Named<'a>,
    /// The names that `FROM NAMED` leaves, if the query has a dataset of its own.
    chosen: Option<BTreeSet<TermId>>,
    /// The graph that was read last, with its cursors.
    reader: RefCell<Option<(TermId, Rc<Reader<'a>>)>>,
}

/// Cursors over one graph, for steps that learn their properties as they run.
pub(super) struct Reader<'a> {
    index: &'a Index<'a>,
    pub properties: Vec<TermId>,
    class_searches: Cell<u32>,
    relations: RefCell<HashMap<(TermId, Order), Rc<Relation<'a>>>>,
}

impl<'a> Reader<'a> {
    /// The classes of a node, from a search of each class's table. That is cheaper for a few nodes
    /// than sorting all of `rdf:type` by subject; `None` means that the time to sort has come.
    pub fn search_classes(&self, node: TermId) -> Option<Vec<TermId>> {
        self.class_searches
            .set(self.class_searches.get().checked_sub(1)?);
        let mut classes = self.index.classes()?;
        classes.retain(|&class| self.index.class(class).has_key(node));
        Some(classes)
    }

    pub fn relation(&self, property: TermId, order: Order) -> Rc<Relation<'a>> {
        let mut relations = self.relations.borrow_mut();
        Rc::clone(
            relations
                .entry((property, order))
                .or_insert_with(|| Rc::new(self.index.property(property, order))),
        )
    }
}

/// Those of the IRIs that name a graph of the view.
fn existing(view: &View<'_>, iris: &[NamedNode]) -> BTreeSet<TermId> {
    let names = iris
        .iter()
        .filter_map(|iri| view.dictionary.find_iri(iri.as_str()));
    names.filter(|name| view.named.contains(*name)).collect()
}

impl<'a> Graphs<'a> {
    /// `merged` is where the union of several `FROM` graphs is kept. It is cut short only if the
    /// budget has failed.
    pub fn new(
        view: &'a View<'a>,
        dataset: Option<&QueryDataset>,
        merged: &'a mut Option<Index<'static>>,
        budget: &Budget<'_>,
    ) -> Self {
        let sources = dataset.map(|dataset| {
            let names = existing(view, &dataset.default).into_iter();
            Vec::from_iter(names.filter_map(|name| view.named.get(name)))
        });
        let default = match sources.as_deref() {
            None => &view.default,
            Some(&[only]) => only,
            Some(graphs) => {
                let triples = graphs.iter().flat_map(|graph| graph.triples());
                let triples = triples.take_while(|_| budget.spend(0).is_ok());
                let union = Graph::from_triples(triples, view.dictionary);
                merged.insert(Index::owning(Box::new(union)))
            }
        };
        let chosen = dataset
            .and_then(|dataset| dataset.named.as_ref())
            .map(|iris| existing(view, iris));
        Self {
            default,
            named: &view.named,
            chosen,
            reader: RefCell::default(),
        }
    }

    /// Makes, on any thread, the same dataset with cursors of its own.
    pub(super) fn fork(&self) -> impl FnOnce() -> Self + Send + use<'a> {
        let (default, named, chosen) = (self.default, self.named, self.chosen.clone());
        move || Self {
            default,
            named,
            chosen,
            reader: RefCell::default(),
        }
    }

    pub fn named(&self, name: TermId) -> Option<&'a Index<'a>> {
        self.named.get(name).filter(|_| {
            self.chosen
                .as_ref()
                .is_none_or(|chosen| chosen.contains(&name))
        })
    }

    pub fn names(&self) -> impl Iterator<Item = TermId> {
        let all = self.chosen.is_none().then(|| self.named.names());
        all.into_iter()
            .flatten()
            .chain(self.chosen.iter().flatten().copied())
    }

    pub fn count(&self) -> usize {
        self.chosen
            .as_ref()
            .map_or(self.named.count(), BTreeSet::len)
    }

    /// A graph whose statistics can stand for those of any named graph.
    pub fn typical(&self) -> Option<&'a Index<'a>> {
        if self.default.properties().is_empty() {
            self.named(self.names().next()?)
        } else {
            Some(self.default)
        }
    }

    /// The graph of this name, or the default graph for no name.
    pub fn active(&self, name: TermId) -> &'a Index<'a> {
        match name {
            UNBOUND => self.default,
            name => self.named.get(name).unwrap_or(self.default),
        }
    }

    pub(super) fn reader(&self, name: TermId) -> Rc<Reader<'a>> {
        let mut last = self.reader.borrow_mut();
        last.take_if(|(graph, _)| *graph != name);
        let (_, reader) = last.get_or_insert_with(|| {
            let index = self.active(name);
            (
                name,
                Rc::new(Reader {
                    index,
                    properties: index.properties(),
                    class_searches: Cell::new(CLASS_SEARCHES),
                    relations: RefCell::default(),
                }),
            )
        });
        Rc::clone(reader)
    }
}
