//! For hard problems: guessing first what recent clashes were about, and starting over now and then.

use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::graph::{Ground, NodeId, Why};
use super::learn::VariableId;
use super::{Step, Tableau};
use crate::ids::ById;

/// A search counts as hard after this many clashes; it is also the unit of the restart intervals.
const PATIENCE: u64 = 64;

/// Each clash counts this much more than the one before.
const GROWTH: f64 = 1.05;

/// What has this part of the latest clash's weight, or less, is left to the agenda.
const FAINT: f64 = 1e-4;

#[derive(Clone, Copy, Default)]
struct Entry {
    weight: f64,
    /// The weight that it has in the heap, if it is there.
    queued: Option<u64>,
    held: bool,
}

/// The recent part that each learned variable has had in clashes.
#[derive(Default)]
pub(super) struct Activity {
    entries: ById<VariableId, Entry>,
    by_node: HashMap<NodeId, Vec<VariableId>>,
    /// By the bits of their weights, which order like the weights. Some entries are stale.
    heap: BinaryHeap<(u64, VariableId)>,
    unit: f64,
    clashes: u64,
    restarts: u64,
    since_restart: u64,
}

/// 1, 1, 2, 1, 1, 2, 4, 1, …
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

impl Activity {
    pub fn add(&mut self, variable: VariableId, ground: Ground) {
        self.entries.push(Entry::default());
        if let Ground::Member(node, _) = ground {
            self.by_node.entry(node).or_default().push(variable);
        }
    }

    /// Lets the clashes of earlier searches fade.
    pub fn begin_search(&mut self) {
        if std::mem::take(&mut self.clashes) > 0 || self.unit == 0.0 {
            self.heap
                .drain()
                .for_each(|(_, variable)| self.entries[variable].queued = None);
            (self.restarts, self.since_restart) = (0, 0);
            self.grow(1.0 / FAINT / FAINT);
        }
    }

    fn grow(&mut self, factor: f64) {
        self.unit = self.unit.max(1.0) * factor;
        if self.unit > 1e200 {
            self.entries
                .iter_mut()
                .for_each(|entry| (entry.weight, entry.queued) = (entry.weight / self.unit, None));
            self.heap.clear();
            self.unit = 1.0;
        }
    }

    pub fn bump(&mut self, variable: VariableId) {
        self.entries[variable].weight += self.unit;
    }

    /// Counts a clash. Returns whether it is time to start over.
    pub fn end_clash(&mut self) -> bool {
        self.grow(GROWTH);
        self.clashes += 1;
        self.since_restart += 1;
        let is_due = self.since_restart >= PATIENCE * luby(self.restarts + 1);
        if is_due {
            (self.restarts, self.since_restart) = (self.restarts + 1, 0);
        }
        is_due
    }

    /// Notes that a variable is open again, and what it was.
    pub fn release(&mut self, variable: VariableId, held: bool) {
        self.entries[variable].held = held;
        self.offer(variable);
    }

    fn offer(&mut self, variable: VariableId) {
        let entry = &mut self.entries[variable];
        let bits = entry.weight.to_bits();
        if self.clashes >= PATIENCE
            && entry.weight > self.unit * FAINT
            && entry.queued.replace(bits) != Some(bits)
        {
            self.heap.push((bits, variable));
        }
    }

    /// Offers the variables of a node that has come back.
    pub fn revive(&mut self, node: NodeId) {
        if self.clashes >= PATIENCE {
            self.by_node
                .get(&node)
                .cloned()
                .into_iter()
                .flatten()
                .for_each(|variable| self.offer(variable));
        }
    }

    fn pop(&mut self) -> Option<(VariableId, bool)> {
        while let Some((bits, variable)) = self.heap.pop() {
            let entry = &mut self.entries[variable];
            if entry.queued.take_if(|queued| *queued == bits).is_some()
                && entry.weight > self.unit * FAINT
            {
                return Some((variable, entry.held));
            }
        }
        None
    }
}

impl Tableau<'_> {
    /// Guesses the most active open variable, as it last was. Returns whether there was one.
    pub(super) fn guess_active(&mut self) -> Step<bool> {
        while let Some((variable, held)) = self.activity.pop() {
            self.steps += 4;
            if let Some(Ground::Member(node, atom)) = self.nogoods.open_ground(variable)
                && self.nodes[node].is_alive()
            {
                return self.add_member(node, atom, held, Why::Guess).map(|()| true);
            }
        }
        Ok(false)
    }
}

#[test]
fn restart_intervals_follow_the_luby_sequence() {
    assert_eq!(
        (1..=15).map(luby).collect::<Vec<_>>(),
        [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    );
}
