//! Running the mappings, and moving their triples into the target's dictionary.

use std::collections::{BTreeMap, HashMap};

use minerva_rdf::oxrdf::{BlankNode, TermRef};
use minerva_rdf::{Dictionary, Graph, Row, Table, TermId, Triple};
use minerva_sparql::{Query, RunOptions, View};
use rayon::prelude::*;

use crate::{Error, Mapping};

/// The results of this many mappings a thread are held as text at once.
const MAPPINGS_PER_THREAD: usize = 4;

/// The union of the mappings' triples over `target`, and how many each made.
///
/// Every mapping sees only the source. They run in the order of their texts, so neither their names
/// nor their order affects the ids, the labels of blank nodes or the bytes that are written.
pub(crate) fn run(
    mappings: &[Mapping],
    queries: &[Query],
    view: &View<'_>,
    source: &Dictionary,
    target: &mut Dictionary,
) -> Result<(Graph, Vec<usize>), Error> {
    let mut order: Vec<usize> = (0..mappings.len()).collect();
    order.sort_by_key(|&position| &mappings[position].text);
    let mut importer = Importer {
        source,
        target,
        blank_nodes: HashMap::new(),
    };
    let (mut tables, mut counts) = (BTreeMap::<Table, Vec<Row>>::new(), vec![0; mappings.len()]);
    let options = RunOptions::default();
    for batch in order.chunks(MAPPINGS_PER_THREAD * rayon::current_num_threads()) {
        let construct =
            |&position: &usize| minerva_sparql::construct(&queries[position], view, &options);
        let results: Vec<_> = batch.par_iter().map(construct).collect();
        for (&position, result) in batch.iter().zip(results) {
            let triples =
                result.map_err(|error| Error::Mappings(vec![mappings[position].broken(error)]))?;
            counts[position] = triples.len();
            for triple in triples {
                let triple = Triple {
                    subject: importer.import(triple.subject.as_ref().into()),
                    predicate: importer.import(triple.predicate.as_ref().into()),
                    object: importer.import(triple.object.as_ref()),
                };
                let (table, row) = Table::of(triple, importer.target);
                tables.entry(table).or_default().push(row);
            }
        }
    }
    let mut graph = Graph::default();
    tables
        .into_iter()
        .for_each(|(table, rows)| graph.extend(table, rows));
    Ok((graph, counts))
}

struct Importer<'a> {
    source: &'a Dictionary,
    target: &'a mut Dictionary,
    /// By their labels in the mappings' results.
    blank_nodes: HashMap<String, TermId>,
}

impl Importer<'_> {
    /// Blank nodes are relabelled, so that they meet none of the target's and have no random labels.
    fn import(&mut self, term: TermRef<'_>) -> TermId {
        let TermRef::BlankNode(node) = term else {
            return self.target.intern(term);
        };
        if let Some(&id) = self.blank_nodes.get(node.as_str()) {
            return id;
        }
        let origin = if self.source.find(term).is_some() {
            "source"
        } else {
            "new"
        };
        let label = BlankNode::new_unchecked(format!("{origin}{}", self.blank_nodes.len()));
        let id = self.target.intern(label.as_ref().into());
        self.blank_nodes.insert(node.as_str().to_owned(), id);
        id
    }
}
