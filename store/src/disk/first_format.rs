//! What a store of format version 1 needs when it is opened.

use std::sync::Arc;

use minerva_pipeline::{Completeness, DoubtKind};
use minerva_rdf::iri::unterminated;
use minerva_rdf::vocab::{self, owl};
use minerva_rdf::{Table, TermId, object_of, subject_of};

use super::codec::Fault;
use super::contents::FOREIGN;
use super::log::Header;
use crate::Snapshot;
use crate::layer::{Deltas, Layer};
use crate::record::Record;

/// Applies a log that does not name its main file, unless its changes show that it is another's.
pub(super) fn replay(
    snapshot: &mut Snapshot,
    header: Header,
    mut records: Vec<Record>,
) -> Result<(), Fault> {
    records.retain(|record| record.version > snapshot.version);
    let is_next = |(record, version): (&Record, u64)| record.version == version;
    if header.follows > snapshot.version || !records.iter().zip(snapshot.version + 1..).all(is_next)
    {
        return Err(FOREIGN);
    }
    match Record::merge(records) {
        Some(changes) if !fits(&changes, snapshot) => return Err(FOREIGN),
        Some(changes) => changes.apply(snapshot),
        None => {}
    }
    Ok(())
}

/// Whether the terms are new, the ids are known, and the rows to add are absent and those to remove
/// present, as they are in a main file's own log.
fn fits(changes: &Record, snapshot: &Snapshot) -> bool {
    let is_known = |term: TermId| term.index() < snapshot.dictionary.len() + changes.terms.len();
    let fit = |deltas: &Deltas, graph: &Layer| {
        deltas.iter().all(|(table, delta)| {
            is_known(table.name())
                && delta.removed.iter().all(|row| graph.contains(*table, *row))
                && delta.added.iter().all(|&row| {
                    is_known(subject_of(row))
                        && is_known(object_of(row))
                        && !graph.contains(*table, row)
                })
        })
    };
    let no_graph = Layer::default();
    (changes.terms.iter()).all(|text| snapshot.dictionary.find_text(text).is_none())
        && fit(&changes.asserted, &snapshot.asserted)
        && fit(&changes.shared, &snapshot.shared)
        && fit(&changes.inferred, &snapshot.inferred)
        && changes.named.iter().all(|(name, change)| {
            is_known(*name) && fit(&change.rows, snapshot.named.get(*name).unwrap_or(&no_graph))
        })
}

/// The first release took any description of an ontology for its document. So its record of an
/// import proves nothing if the graph describes that ontology, and is dropped.
pub(super) fn doubt_imports(snapshot: &mut Snapshot) {
    let (dictionary, tables) = (&snapshot.dictionary, snapshot.asserted.relations());
    let objects = |property| {
        let rows = tables.get(&Table::Link(property)).into_iter();
        rows.flat_map(|rows| rows.forward().iter().map(object_of))
    };
    let is_described = |term: TermId| {
        objects(owl::VERSION_IRI).any(|version| version == term)
            || (tables.values()).any(|rows| !rows.forward().starting_with(term.0).is_empty())
    };
    let is_doubtful = |iri: &String| {
        let stem = unterminated(iri);
        let as_owl = stem.strip_suffix(".obo").map(|stem| format!("{stem}.owl"));
        let spellings = ["", "#", "/"]
            .map(|end| format!("{stem}{end}"))
            .into_iter()
            .chain(as_owl);
        let built_in = [
            owl::NAMESPACE,
            vocab::rdf::NAMESPACE,
            vocab::rdfs::NAMESPACE,
        ];
        !built_in.map(unterminated).contains(&stem)
            && spellings
                .filter_map(|iri| dictionary.find_iri(&iri))
                .any(is_described)
    };
    let (doubtful, sure): (Vec<_>, _) =
        (snapshot.settings.imports.iter().cloned()).partition(is_doubtful);
    let imported = objects(owl::IMPORTS).filter_map(|term| dictionary.iri(term));
    let missing = imported
        .into_iter()
        .find(|iri| doubtful.iter().any(|other| other == iri));
    if let Some(iri) = missing {
        let message = format!(
            "the store's first format does not show that imports such as <{iri}> were read; load their files again"
        );
        let status = Arc::make_mut(&mut snapshot.status);
        let mut doubts = status.completeness.doubts().to_vec();
        doubts.push(minerva_pipeline::doubt(DoubtKind::Input, message));
        status.completeness = Completeness::NotProved(doubts);
    }
    Arc::make_mut(&mut snapshot.settings).imports = sure;
}
