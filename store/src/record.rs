//! The difference between two versions of a store.

use std::collections::BTreeMap;
use std::sync::Arc;

use minerva_rdf::TermId;
use minerva_rules::maintain::{Delta, Relation};

use crate::Snapshot;
use crate::layer::{Deltas, Layer};
use crate::snapshot::Status;

/// What becomes of a named graph.
#[derive(Default)]
pub(crate) struct GraphChange {
    pub exists: bool,
    pub rows: Deltas,
}

/// What turns one version into a later one with the same settings.
#[derive(Default)]
pub(crate) struct Record {
    /// The later version.
    pub version: u64,
    /// None if it stays.
    pub status: Option<Arc<Status>>,
    /// The new terms, in the order of their ids.
    pub terms: Vec<String>,
    pub asserted: Deltas,
    pub shared: Deltas,
    pub inferred: Deltas,
    pub named: BTreeMap<TermId, GraphChange>,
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
    pub fn between(old: &Snapshot, new: &Snapshot) -> Self {
        let (no_graph, no_rows) = (Layer::default(), Relation::default());
        let mut named = BTreeMap::new();
        if !Arc::ptr_eq(&old.named, &new.named) {
            let dropped = old
                .named
                .keys()
                .filter(|name| !new.named.contains_key(name));
            for name in new.named.keys().chain(dropped) {
                let (before, after) = (old.named.get(name), new.named.get(name));
                let rows = after
                    .unwrap_or(&no_graph)
                    .since(before.unwrap_or(&no_graph));
                if !rows.is_empty() || before.is_some() != after.is_some() {
                    named.insert(
                        *name,
                        GraphChange {
                            exists: after.is_some(),
                            rows,
                        },
                    );
                }
            }
        }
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
            named,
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
        snapshot.asserted.apply(&self.asserted);
        snapshot.shared.apply(&self.shared);
        snapshot.inferred.apply(&self.inferred);
        let named = Arc::make_mut(&mut snapshot.named);
        for (name, change) in &self.named {
            if change.exists {
                named.entry(*name).or_default().apply(&change.rows);
            } else {
                named.remove(name);
            }
        }
        snapshot
            .helpers
            .resize_with(self.helper_count, Relation::default);
        for (at, delta) in self.helpers.range(..self.helper_count) {
            snapshot.helpers[*at] = snapshot.helpers[*at].with(delta);
        }
    }
}
