//! The simplest store that can apply change sets.

use std::collections::{BTreeMap, HashMap, HashSet};

use minerva_rdf::{Dictionary, Graph};
use minerva_sparql::{QueryError, Update, UpdateOptions, View};
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{GraphName, Triple};

#[derive(Default)]
pub struct Store {
    pub graphs: HashMap<GraphName, HashSet<Triple>>,
}

impl Store {
    pub fn with_view<T>(&self, read: impl FnOnce(&View<'_>) -> T) -> T {
        let (mut dictionary, mut default, mut named) =
            (Dictionary::new(), Graph::default(), BTreeMap::new());
        for (name, triples) in &self.graphs {
            let triples = Vec::from_iter(triples.iter().map(|triple| minerva_rdf::Triple {
                subject: dictionary.intern(triple.subject.as_ref().into()),
                predicate: dictionary.intern(triple.predicate.as_ref().into()),
                object: dictionary.intern(triple.object.as_ref()),
            }));
            let graph = Graph::from_triples(triples, &dictionary);
            match name {
                GraphName::NamedNode(iri) => {
                    drop(named.insert(dictionary.intern_iri(iri.as_str()), graph))
                }
                _ => default = graph,
            }
        }
        read(&View::new(&dictionary, &[&default]).with_named_graphs(&named))
    }

    pub fn apply(&mut self, update: &Update, options: &UpdateOptions) -> Result<(), QueryError> {
        for operation in update.operations() {
            let changes = self.with_view(|view| operation.changes(view, options))?;
            for name in changes.clear {
                self.graphs.insert(name, HashSet::new());
            }
            for name in changes.drop {
                self.graphs.remove(&name.into());
            }
            for name in changes.create {
                self.graphs.insert(name.into(), HashSet::new());
            }
            for quad in changes.delete {
                if let Some(graph) = self.graphs.get_mut(&quad.graph_name) {
                    graph.remove(&quad.into());
                }
            }
            for quad in changes.insert {
                self.graphs
                    .entry(quad.graph_name.clone())
                    .or_default()
                    .insert(quad.into());
            }
        }
        Ok(())
    }

    pub fn quads(&self) -> oxrdf::Dataset {
        let graphs = self.graphs.iter();
        graphs
            .flat_map(|(name, triples)| {
                triples
                    .iter()
                    .map(|triple| triple.clone().in_graph(name.clone()))
            })
            .collect()
    }
}

/// Sorted lines that are the same for datasets that differ only in their blank nodes' labels.
pub fn canonical(quads: oxrdf::Dataset) -> Vec<String> {
    let (mut dataset, mut pending) = (
        oxrdf::Dataset::new(),
        Vec::from_iter(quads.iter().map(|quad| quad.into_owned())),
    );
    // A triple term becomes a blank node with its parts, so that those inside it are renamed too.
    while let Some(mut quad) = pending.pop() {
        if let Some(parts) = minerva_rdf::triple_term::split(quad.object.as_ref()) {
            let node = oxrdf::BlankNode::default();
            pending.extend(parts.into_iter().enumerate().map(|(position, part)| {
                let predicate = oxrdf::NamedNode::new_unchecked(format!("part:{position}"));
                oxrdf::Quad::new(node.clone(), predicate, part, GraphName::DefaultGraph)
            }));
            quad.object = node.into();
        }
        dataset.insert(&quad);
    }
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    crate::support::sorted(dataset.iter().map(|quad| quad.to_string()).collect())
}
