//! The difference between two versions of a store.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use minerva_rdf::TermId;
use minerva_rules::maintain::{Delta, Relation};

use crate::Snapshot;
use crate::layer::{Deltas, Layer};
use crate::named::{GraphChange, GraphChanges};
use crate::origins::GraphName;
use crate::snapshot::Status;

/// What turns one version into a later one with the same settings.
#[derive(Default)]
pub(crate) struct Record {
    /// The later version. It is the same if only `direct` changes.
    pub version: u64,
    /// None if it stays.
    pub status: Option<Arc<Status>>,
    /// The new terms, in the order of their ids.
    pub terms: Vec<String>,
    pub asserted: Deltas,
    pub shared: Deltas,
    pub inferred: Deltas,
    pub named: GraphChanges,
    /// The changes to the statements that are not a file's alone.
    pub direct: BTreeMap<GraphName, Deltas>,
    /// The scopes of blank node labels that are taken afterwards.
    pub blank_scopes: u64,
    pub helper_count: usize,
    pub helpers: BTreeMap<usize, Delta>,
}

fn chain<K: Ord>(first: &mut BTreeMap<K, Delta>, next: BTreeMap<K, Delta>) {
    for (key, delta) in next {
        let known = first.entry(key).or_default();
        *known = known.then(&delta);
    }
}

impl Record {
    /// No graph but those in `touched` may differ.
    pub fn between(old: &Snapshot, new: &Snapshot, touched: &BTreeSet<GraphName>) -> Self {
        let (no_graph, no_rows) = (Layer::default(), Relation::default());
        let graph_change = |&name: &TermId| {
            let (before, after) = (old.named.get(name), new.named.get(name));
            let rows = (after.unwrap_or(&no_graph)).since(before.unwrap_or(&no_graph));
            let exists = after.is_some();
            (!rows.is_empty() || before.is_some() != exists)
                .then_some((name, GraphChange { exists, rows }))
        };
        let direct = touched.iter().map(|&name| {
            let [before, after] = [old, new].map(|version| version.origins.direct.graph(name));
            (name, after.since(&before))
        });
        let helper = |at: usize| {
            let [before, after] =
                [old, new].map(|version| version.helpers.get(at).unwrap_or(&no_rows));
            (at, after.since(before))
        };
        let helpers = (0..old.helpers.len().max(new.helpers.len())).map(helper);
        let terms = old.dictionary.len()..new.dictionary.len();
        Self {
            version: new.version,
            status: (old.status != new.status).then(|| Arc::clone(&new.status)),
            terms: terms
                .map(|id| new.dictionary.text(TermId(id as u32)).to_owned())
                .collect(),
            asserted: new.asserted.since(&old.asserted),
            shared: new.shared.since(&old.shared),
            inferred: new.inferred.since(&old.inferred),
            named: touched.iter().flatten().filter_map(graph_change).collect(),
            direct: direct.filter(|(_, deltas)| !deltas.is_empty()).collect(),
            blank_scopes: new.dictionary.blank_scopes(),
            helper_count: new.helpers.len(),
            helpers: helpers.filter(|(_, delta)| !delta.is_empty()).collect(),
        }
    }

    /// Whether every graph is as it was.
    pub fn changes_nothing(&self) -> bool {
        self.asserted.is_empty() && self.shared.is_empty() && self.named.is_empty()
    }

    /// One record for a run of consecutive ones. Halving keeps many small ones from costing the
    /// square of their number.
    pub fn merge(mut records: Vec<Self>) -> Option<Self> {
        if records.len() <= 1 {
            return records.pop();
        }
        let next = Self::merge(records.split_off(records.len() / 2))?;
        let mut all = Self::merge(records)?;
        (all.version, all.helper_count) = (next.version, next.helper_count);
        all.status = next.status.or(all.status);
        all.blank_scopes = next.blank_scopes;
        all.terms.extend(next.terms);
        chain(&mut all.asserted, next.asserted);
        chain(&mut all.shared, next.shared);
        chain(&mut all.inferred, next.inferred);
        chain(&mut all.helpers, next.helpers);
        for (name, change) in next.named {
            let known = all.named.entry(name).or_default();
            known.exists = change.exists;
            chain(&mut known.rows, change.rows);
        }
        for (name, deltas) in next.direct {
            chain(all.direct.entry(name).or_default(), deltas);
        }
        Some(all)
    }

    pub fn apply(self, snapshot: &mut Snapshot) {
        snapshot.version = self.version;
        if let Some(status) = self.status {
            snapshot.status = status;
        }
        let dictionary = Arc::make_mut(&mut snapshot.dictionary);
        self.terms
            .iter()
            .for_each(|text| _ = dictionary.intern_canonical(text));
        dictionary.take_blank_scopes(self.blank_scopes);
        snapshot.asserted.apply(&self.asserted);
        snapshot.shared.apply(&self.shared);
        snapshot.inferred.apply(&self.inferred);
        Arc::make_mut(&mut snapshot.named).apply(&self.named);
        snapshot.origins.direct.apply(&self.direct);
        snapshot
            .helpers
            .resize_with(self.helper_count, Relation::default);
        for (at, delta) in self.helpers.range(..self.helper_count) {
            snapshot.helpers[*at] = snapshot.helpers[*at].with(delta);
        }
    }
}
