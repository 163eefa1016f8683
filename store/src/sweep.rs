//! Drops the terms that nothing uses, so that deleted text leaves the disk.
//!
//! Compiled rules and their helper relations hold ids in ways that only the reasoner knows. So
//! only asserted statements are renumbered, and all that is derived is derived again.

use std::sync::Arc;

use minerva_rdf::{Dataset, Dictionary, Graph, Quads, Row, Table, TermId};
use minerva_rdf::{object_of, row, subject_of};

use crate::layer::Layer;
use crate::origins::Origins;
use crate::reasoning::Rules;
use crate::{Snapshot, StoreError};

/// Whether the dictionary starts with this release's vocabulary, whose ids are constants.
pub(crate) fn has_current_vocabulary(dictionary: &Dictionary) -> bool {
    let vocabulary = Dictionary::new();
    let mut ids = (0..vocabulary.len() as u32).map(TermId);
    vocabulary.len() <= dictionary.len() && ids.all(|id| vocabulary.text(id) == dictionary.text(id))
}

/// Whether each term of a dictionary is in use. Those of the vocabulary always are.
struct Usage(Vec<bool>);

impl Usage {
    fn new(dictionary: &Dictionary) -> Self {
        let mut used = vec![false; dictionary.len()];
        // In every release `rdf:type`, which a class table implies, is the first term.
        let always = match has_current_vocabulary(dictionary) {
            true => Dictionary::new().len(),
            false => 1,
        };
        used[..always].fill(true);
        Self(used)
    }

    fn mark(&mut self, term: TermId) {
        // A helper relation may hold numbers that are no terms.
        if let Some(used) = self.0.get_mut(term.index()) {
            *used = true;
        }
    }

    fn mark_rows(&mut self, rows: impl Iterator<Item = Row>) {
        for row in rows {
            self.mark(subject_of(row));
            self.mark(object_of(row));
        }
    }

    fn is_full(&self) -> bool {
        !self.0.contains(&false)
    }
}

/// The id in one dictionary of each term of another, if it is there.
pub(crate) struct Renumbering(Vec<Option<TermId>>);

impl Renumbering {
    pub fn between(old: &Dictionary, new: &Dictionary) -> Self {
        let ids = (0..old.len() as u32).map(|id| new.find_text(old.text(TermId(id))));
        Self(ids.collect())
    }

    fn id(&self, term: TermId) -> Option<TermId> {
        self.0[term.index()]
    }

    /// The triples whose terms all have new ids. The low half of a class's row is zero, and stays.
    pub fn graph(&self, old: &Graph) -> Graph {
        let mut new = Graph::default();
        for (table, rows) in old.tables() {
            let Some(name) = self.id(table.name()) else {
                continue;
            };
            let table = match table {
                Table::Class(_) => Table::Class(name),
                Table::Link(_) => Table::Link(name),
                Table::Value(_) => Table::Value(name),
            };
            let renumber =
                |old: &Row| Some(row(self.id(subject_of(*old))?, self.id(object_of(*old))?));
            new.extend(table, rows.iter().filter_map(renumber).collect());
        }
        new
    }

    fn quads(&self, old: Quads) -> Quads {
        let renumber = |(name, graph): (Option<TermId>, Graph)| match name {
            Some(name) => Some((Some(self.id(name)?), self.graph(&graph))),
            None => Some((None, self.graph(&graph))),
        };
        old.into_graphs().filter_map(renumber).collect()
    }
}

/// Gives a dataset a dictionary of just the terms that it uses, unless it has one. Returns whether
/// it did. The statements of `origins` must all be the dataset's.
pub(crate) fn sweep(dataset: &mut Dataset, origins: &mut Origins) -> bool {
    let old = &dataset.dictionary;
    let mut usage = Usage::new(old);
    dataset
        .named_graphs
        .keys()
        .for_each(|name| usage.mark(*name));
    for (table, rows) in dataset.graph.tables() {
        usage.mark(table.name());
        usage.mark_rows(rows.iter().copied());
    }
    if usage.is_full() && has_current_vocabulary(old) {
        return false;
    }
    let mut new = Dictionary::new();
    new.take_blank_scopes(old.blank_scopes());
    let ids = (0..).zip(usage.0);
    let ids = ids.map(|(id, used)| used.then(|| new.intern_canonical(old.text(TermId(id)))));
    let ids = Renumbering(ids.collect());

    let quads = ids.quads(dataset.take_quads());
    dataset.dictionary = new;
    dataset.add(quads);
    *origins = origins.map(|quads| ids.quads(quads));
    true
}

impl Snapshot {
    /// Whether some term is in no triple, in no fact of a helper and in no file of rules.
    pub(crate) fn has_unused_terms(&self) -> bool {
        let mut usage = Usage::new(&self.dictionary);
        self.named.iter().for_each(|(name, _)| usage.mark(name));
        for (table, rows) in [&self.asserted, &self.inferred]
            .into_iter()
            .flat_map(Layer::relations)
        {
            usage.mark(table.name());
            usage.mark_rows(rows.forward().iter());
        }
        (self.helpers.iter()).for_each(|rows| usage.mark_rows(rows.forward().iter()));
        if !usage.is_full() && !self.settings.rules.is_empty() {
            let empty = Dataset {
                prefixes: self.prefixes().clone(),
                ..Dataset::default()
            };
            if let Ok(rules) = self.read_onto(empty, &[], &self.load_options()) {
                let ids = Renumbering::between(&rules.dataset.dictionary, &self.dictionary);
                ids.0.into_iter().flatten().for_each(|id| usage.mark(id));
            }
        }
        !usage.is_full()
    }

    /// The same version under new ids, materialised again.
    pub(crate) fn swept(&self) -> Result<(Self, Option<Rules>), StoreError> {
        let mut dataset = self.dataset();
        let mut new = Self {
            origins: self.origins.within(&self.quads()),
            dictionary: Arc::default(),
            ..self.clone()
        };
        sweep(&mut dataset, &mut new.origins);
        let (_, rules) = new.adopt(self.read_onto(dataset, &[], &self.load_options())?)?;
        Ok((new, rules))
    }
}

#[cfg(test)]
mod tests {
    use minerva_rdf::{Format, FrozenTerms, TermKind, Triple, vocab};
    use minerva_sparql::{Update, UpdateOptions};

    use super::*;
    use crate::disk::Disk;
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
