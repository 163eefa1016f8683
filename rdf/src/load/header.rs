//! The statements by which a document says which ontology it is.
//!
//! The union of documents does not show who said what: one that imports an ontology may describe it
//! just as its own document would. So these few statements are kept for each document.

use crate::read::Batch;
use crate::vocab::owl;
use crate::{Dictionary, Table, TermId, Triple};

/// A statement of a header: the canonical texts of its graph, which is empty for the default one,
/// its subject, its predicate and its object.
pub type HeaderStatement = [String; 4];

/// `owl:Ontology`, and the properties that OWL gives it.
fn is_of_header(table: Table) -> bool {
    matches!(
        table,
        Table::Class(owl::ONTOLOGY)
            | Table::Link(
                owl::IMPORTS
                    | owl::VERSION_IRI
                    | owl::PRIOR_VERSION
                    | owl::BACKWARD_COMPATIBLE_WITH
                    | owl::INCOMPATIBLE_WITH
            )
    )
}

/// Those of a sealed batch, whose terms have these ids.
pub(super) fn statements(
    batch: &Batch,
    ids: &[TermId],
    dictionary: &Dictionary,
) -> Vec<HeaderStatement> {
    let id = |local: u32| ids[local as usize];
    let spell = |graph: Option<TermId>, triple: Triple| {
        let [subject, predicate, object] =
            [triple.subject, triple.predicate, triple.object].map(|term| dictionary.text(term));
        let graph = graph.map_or("", |name| dictionary.text(name));
        [graph, subject, predicate, object].map(str::to_owned)
    };
    let tables = batch.tables_with(ids);
    let mut tables = tables.filter(|(table, _)| is_of_header(*table)).peekable();
    if batch.graph_names.is_empty() || tables.peek().is_none() {
        let triples = tables.flat_map(|(table, pairs)| {
            let rows = pairs.iter().map(|&[from, to]| crate::row(id(from), id(to)));
            rows.map(move |row| table.triple(row))
        });
        return triples.map(|triple| spell(None, triple)).collect();
    }
    let quads = batch.quads_with(ids);
    quads
        .filter(|(_, triple)| is_of_header(Table::of(*triple, dictionary).0))
        .map(|(graph, triple)| spell(graph, triple))
        .collect()
}
