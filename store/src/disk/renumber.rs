//! Opens a store that a release with another built-in vocabulary wrote.

use std::sync::Arc;

use minerva_rdf::{Dictionary, Graph, TermId, Triple};

use crate::layer::Layer;
use crate::{Snapshot, StoreError};

/// Whether the dictionary starts with this release's vocabulary, whose ids are constants.
pub(super) fn is_current(dictionary: &Dictionary) -> bool {
    let vocabulary = Dictionary::new();
    let mut ids = (0..vocabulary.len() as u32).map(TermId);
    vocabulary.len() <= dictionary.len() && ids.all(|id| vocabulary.text(id) == dictionary.text(id))
}

/// The same asserted graphs under new ids, materialised again.
pub(super) fn renumber(old: &Snapshot) -> Result<Snapshot, StoreError> {
    let mut dictionary = Dictionary::new();
    dictionary.take_blank_scopes(old.dictionary.blank_scopes());
    let texts = (0..old.dictionary.len() as u32).map(|id| old.dictionary.text(TermId(id)));
    let ids: Vec<TermId> = texts
        .map(|text| dictionary.intern_canonical(text))
        .collect();
    let renumbered = |layer: &Layer| {
        // In every release `rdf:type`, which a class table implies, is the first term.
        let triples = layer.triples().map(|triple| Triple {
            subject: ids[triple.subject.index()],
            predicate: ids[triple.predicate.index()],
            object: ids[triple.object.index()],
        });
        Layer::from_graph(Graph::from_triples(triples, &dictionary))
    };
    let named = old
        .named
        .iter()
        .map(|(name, graph)| (ids[name.index()], renumbered(graph)));
    let mut new = Snapshot {
        asserted: renumbered(&old.asserted),
        shared: renumbered(&old.shared),
        named: Arc::new(named.collect()),
        dictionary: Arc::new(dictionary),
        ..old.clone()
    };
    new.adopt(new.source()?)?;
    Ok(new)
}

#[cfg(test)]
mod tests {
    use minerva_rdf::{Format, FrozenTerms, TermKind, vocab};
    use minerva_sparql::{Update, UpdateOptions};

    use super::super::Disk;
    use super::*;
    use crate::{Access, Store};

    /// The terms of a release whose vocabulary was `rdf:type` alone.
    #[derive(Debug)]
    struct OnlyType(Dictionary);

    impl FrozenTerms for OnlyType {
        fn count(&self) -> usize {
            1
        }

        fn text(&self, id: TermId) -> &str {
            self.0.text(id)
        }

        fn kind(&self, _: TermId) -> TermKind {
            TermKind::Iri
        }

        fn find_text(&self, text: &str) -> Option<TermId> {
            self.0.find_text(text).filter(|id| *id == vocab::rdf::TYPE)
        }
    }

    #[test]
    fn a_store_with_another_vocabulary_opens_and_takes_updates() {
        let mut dictionary = Dictionary::over(Arc::new(OnlyType(Dictionary::new())), 0);
        let below = format!("{}subClassOf", vocab::rdfs::NAMESPACE);
        let [below, ferry, boat, pearl] =
            [&below, "x:Ferry", "x:Boat", "x:pearl"].map(|iri| dictionary.intern_iri(iri));
        let triples = [(ferry, below, boat), (pearl, vocab::rdf::TYPE, ferry)];
        let triples = triples.map(|(subject, predicate, object)| Triple {
            subject,
            predicate,
            object,
        });
        let dir = tempfile::tempdir().unwrap();
        let (mut disk, mut snapshot) = Disk::open(dir.path(), true).unwrap();
        snapshot.asserted = Layer::from_graph(Graph::from_triples(triples, &dictionary));
        (snapshot.dictionary, snapshot.version) = (Arc::new(dictionary), 1);
        disk.checkpoint(snapshot).unwrap();
        drop(disk);

        let update = Update::parse(
            "INSERT DATA { <x:opal> a <x:Ferry> }",
            None,
            &Default::default(),
        )
        .unwrap();
        let store = Store::open(dir.path(), Access::Write).unwrap();
        store.update(&update, &UpdateOptions::default()).unwrap();
        let mut out = Vec::new();
        let reopened = Store::open(dir.path(), Access::Read).unwrap().snapshot();
        reopened.write_inferred(&mut out, Format::NTriples).unwrap();
        let is_a = vocab::iri(vocab::rdf::TYPE).unwrap();
        let expected = format!("<x:pearl> <{is_a}> <x:Boat> .\n<x:opal> <{is_a}> <x:Boat> .\n");
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
