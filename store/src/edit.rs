//! Applies the changes of an update's operation to the asserted graphs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use minerva_rdf::{Dictionary, Row, Table, TermId, Triple};
use minerva_sparql::ChangeSet;
use oxrdf::{GraphName, Quad, TermRef};

use crate::Snapshot;
use crate::layer::{Deltas, Layer};

/// A triple as its table and its row there.
type Fact = (Table, Row);

/// Whether each of some triples is to be in a graph.
type Wanted = BTreeMap<Fact, bool>;

/// The changes that give a graph what is wanted.
fn deltas(graph: &Layer, wanted: &Wanted) -> Deltas {
    let mut deltas = Deltas::new();
    for (&(table, row), &is_wanted) in wanted {
        if graph.contains(table, row) != is_wanted {
            let delta = deltas.entry(table).or_default();
            let side = if is_wanted {
                &mut delta.added
            } else {
                &mut delta.removed
            };
            side.push(row);
        }
    }
    deltas
}

fn facts(graph: &Layer) -> impl Iterator<Item = Fact> {
    let tables = graph.relations().iter();
    tables.flat_map(|(table, rows)| rows.forward().iter().map(|row| (*table, row)))
}

fn name_of(graph: &GraphName) -> Option<TermRef<'_>> {
    match graph {
        GraphName::NamedNode(iri) => Some(iri.into()),
        GraphName::BlankNode(node) => Some(node.into()),
        GraphName::DefaultGraph => None,
    }
}

/// The graph of a quad, none for the default graph, and its triple; if `id` knows all its terms.
fn encode(
    quad: &Quad,
    mut id: impl FnMut(TermRef) -> Option<TermId>,
) -> Option<(Option<TermId>, Triple)> {
    let triple = Triple {
        subject: id(quad.subject.as_ref().into())?,
        predicate: id(quad.predicate.as_ref().into())?,
        object: id(quad.object.as_ref())?,
    };
    match name_of(&quad.graph_name) {
        Some(name) => Some((Some(id(name)?), triple)),
        None => Some((None, triple)),
    }
}

/// The id of a term. The dictionary is copied if the term is new and another version has it.
pub(crate) fn intern(dictionary: &mut Arc<Dictionary>, term: TermRef) -> TermId {
    dictionary.find(term).unwrap_or_else(|| {
        if Arc::get_mut(dictionary).is_none() {
            *dictionary = Arc::new(dictionary.fork());
        }
        Arc::make_mut(dictionary).intern(term)
    })
}

impl Snapshot {
    fn is_in_named_graph(&self, (table, row): Fact) -> bool {
        self.named.values().any(|graph| graph.contains(table, row))
    }

    fn is_in_default_graph(&self, fact @ (table, row): Fact) -> bool {
        self.shared.contains(table, row)
            || (self.asserted.contains(table, row) && !self.is_in_named_graph(fact))
    }

    /// Changes the asserted graphs, and leaves the inferences stale.
    pub(crate) fn edit(&mut self, changes: &ChangeSet) {
        let mut wanted = self.wanted(changes);
        let mut default = wanted.remove(&None).unwrap_or_default();
        let touched: BTreeSet<Fact> = wanted.values().flat_map(Wanted::keys).copied().collect();
        for fact in touched {
            default
                .entry(fact)
                .or_insert_with(|| self.is_in_default_graph(fact));
        }

        for name in &changes.create {
            wanted
                .entry(Some(intern(&mut self.dictionary, name.into())))
                .or_default();
        }
        for (name, wanted) in &wanted {
            if let Some(name) = name {
                let graph = Arc::make_mut(&mut self.named).entry(*name).or_default();
                graph.apply(&deltas(graph, wanted));
            }
        }
        for name in &changes.drop {
            if let Some(name) = self.dictionary.find(name.as_ref().into()) {
                Arc::make_mut(&mut self.named).remove(&name);
            }
        }

        let (mut union, mut shared) = (Vec::new(), Vec::new());
        for (fact, in_default) in default {
            let in_named = self.is_in_named_graph(fact);
            union.push((fact, in_default || in_named));
            shared.push((fact, in_default && in_named));
        }
        self.asserted
            .apply(&deltas(&self.asserted, &union.into_iter().collect()));
        self.shared
            .apply(&deltas(&self.shared, &shared.into_iter().collect()));
    }

    /// What each graph is to gain and lose; the default graph has no name.
    fn wanted(&mut self, changes: &ChangeSet) -> BTreeMap<Option<TermId>, Wanted> {
        let mut wanted = BTreeMap::<_, Wanted>::new();
        for graph in &changes.clear {
            let found = match name_of(graph) {
                None => Some((None, &self.asserted)),
                Some(name) => (self.dictionary.find(name))
                    .and_then(|name| Some((Some(name), self.named.get(&name)?))),
            };
            if let Some((name, graph)) = found {
                wanted.insert(name, facts(graph).map(|fact| (fact, false)).collect());
            }
        }
        for quad in &changes.delete {
            if let Some((name, triple)) = encode(quad, |term| self.dictionary.find(term))
                && name.is_none_or(|name| self.named.contains_key(&name))
            {
                let fact = Table::of(triple, &self.dictionary);
                wanted.entry(name).or_default().insert(fact, false);
            }
        }
        for quad in &changes.insert {
            if let Some((name, triple)) =
                encode(quad, |term| Some(intern(&mut self.dictionary, term)))
            {
                let fact = Table::of(triple, &self.dictionary);
                wanted.entry(name).or_default().insert(fact, true);
            }
        }
        wanted
    }
}
