//! A version of the store in the making.

use std::collections::BTreeSet;

use minerva_rdf::{Row, Table};

use crate::edit::{Edit, facts};
use crate::origins::GraphName;
use crate::reasoning::Rules;
use crate::{Maintenance, Snapshot, StoreError};

pub(crate) struct Transaction {
    pub new: Snapshot,
    /// The latest state whose inferences were right.
    settled: Snapshot,
    /// Those of `settled`, if they are at hand.
    pub rules: Option<Rules>,
    pub maintenance: Maintenance,
    /// The graphs that may have changed.
    pub touched: BTreeSet<GraphName>,
    /// The triples that a named graph stated when they were to leave the default graph.
    undeleted: BTreeSet<(Table, Row)>,
}

impl Transaction {
    pub fn begin(old: &Snapshot, rules: Option<Rules>) -> Self {
        Self {
            new: old.clone(),
            settled: old.clone(),
            rules,
            maintenance: Maintenance::Incremental,
            touched: BTreeSet::new(),
            undeleted: BTreeSet::new(),
        }
    }

    pub fn edit(&mut self, edit: &Edit) {
        let deleted = edit
            .get(&None)
            .into_iter()
            .flat_map(|edit| facts(&edit.delete));
        (self.undeleted).extend(deleted.filter(|&(table, row)| self.new.named.state(table, row)));
        self.touched.extend(edit.keys());
        self.new.edit(edit);
    }

    /// Brings the inferences up to date.
    pub fn settle(&mut self) -> Result<(), StoreError> {
        let maintenance = self.new.settle(&self.settled, &mut self.rules)?;
        self.maintenance = self.maintenance.max(maintenance);
        self.settled = self.new.clone();
        Ok(())
    }

    /// How many triples that were to leave the default graph hold on through named graphs alone.
    pub fn left_in_named_graphs(&self) -> usize {
        let is_left = |&&(table, row): &&(Table, Row)| {
            self.new.named.state(table, row) && !self.new.is_in_default_graph(table, row)
        };
        self.undeleted.iter().filter(is_left).count()
    }
}
