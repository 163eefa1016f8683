//! Data values. They are leaves, and their ranges are atoms like any other.
//!
//! A value with more candidates than rivals can always be chosen last. One with fewer is merged
//! with a constant, which turns being different into being another node.

use foldhash::HashSet;
use minerva_datatypes::{Value, ValueSet};

use super::agenda::{Priority, Task, Urgent};
use super::graph::{Edge, FactId, Life, Node, NodeId, Why};
use super::{Step, Tableau};
use crate::normal::{Atom, Kind, RangeId};
use crate::saturation::common_range;

/// Keys, rules and shared values make rivals of the values of all individuals, which are fewer than this.
const ALL_RIVALS: u64 = 1 << 31;

/// Up to this many candidates are tried in their order.
const MAX_ORDERED: u64 = 1 << 10;

impl Tableau<'_> {
    /// The node of a constant.
    pub fn constant(&mut self, value: Value) -> NodeId {
        let make = |value: &Value| {
            self.nodes.add(Node {
                is_value: true,
                constant: Some(Box::new(value.clone())),
                ..Node::root()
            })
        };
        let node = *self.constants.entry(value).or_insert_with_key(make);
        if self.nodes[node].life == Life::Absent {
            self.activate(node);
        }
        node
    }

    pub(super) fn restrict_value(&mut self, node: NodeId, range: RangeId, fact: FactId) -> Step {
        match &self.nodes[node].constant {
            Some(value) if self.index.form.ranges[range].contains(value) => {}
            Some(_) => return self.fail(Why::Follows(&[fact]), &[]),
            None => {
                self.agenda.urgent.push(Urgent::Range(node));
                self.value_changed(node);
            }
        }
        Ok(())
    }

    pub(super) fn value_changed(&mut self, node: NodeId) {
        if self.nodes[node].constant.is_none() {
            for edge in &self.nodes[node].edges {
                self.agenda
                    .queue(Priority::Choices)
                    .push(Task::Values(edge.to));
            }
        }
    }

    fn ranges(&self, node: NodeId) -> impl Iterator<Item = (Atom, FactId)> {
        self.nodes[node]
            .atoms()
            .filter(|(atom, _)| matches!(self.index.form.kind(*atom), Kind::Range(_)))
    }

    pub(super) fn candidates(&self, node: NodeId) -> ValueSet {
        common_range(self.index, self.nodes[node].atoms().map(|(atom, _)| atom))
    }

    pub(super) fn check_range(&mut self, node: NodeId) -> Step {
        self.steps += 32;
        if !self.nodes[node].is_alive() || !self.candidates(node).is_empty() {
            return Ok(());
        }
        let mut needed: Vec<_> = self.ranges(node).collect();
        needed.sort_unstable_by_key(|(_, fact)| *fact);
        for at in (0..needed.len()).rev() {
            let dropped = needed.remove(at);
            if !common_range(self.index, needed.iter().map(|(atom, _)| *atom)).is_empty() {
                needed.insert(at, dropped);
            }
        }
        self.fail(
            Why::Follows(&needed.into_iter().map(|(_, fact)| fact).collect::<Vec<_>>()),
            &[],
        )
    }

    /// The living edges from a node to its values.
    fn value_edges(&self, owner: NodeId) -> impl Iterator<Item = &Edge> {
        let edges = self.nodes[owner].edges.iter();
        edges.filter(|edge| {
            self.index.form.roles.is_data(edge.role) && self.nodes[edge.to].is_alive()
        })
    }

    /// How many values of a node may have to be told apart.
    fn rivals(&self, owner: NodeId) -> u64 {
        let must_differ = |edge: &Edge| {
            let value = &self.nodes[edge.to];
            !value.slots.is_empty()
                || !self.index.disjoint[edge.role].is_empty()
                || (value.atoms())
                    .any(|(atom, _)| matches!(self.index.form.kind(atom), Kind::Opaque(_)))
        };
        match self.value_edges(owner).any(must_differ) {
            true => (self.value_edges(owner))
                .map(|edge| self.copies(owner, edge.to))
                .sum(),
            false => 0,
        }
    }

    /// The values that an owner's node has in this model, however those of its other nodes are chosen.
    ///
    /// A node with more candidates than rivals can do without any one of them, and has none. For
    /// another, all its candidates are listed, though it may have just one.
    pub fn unavoidable_values(&self, owner: NodeId, value: NodeId) -> Vec<Value> {
        if let Some(constant) = &self.nodes[value].constant {
            return vec![(**constant).clone()];
        }
        let (candidates, rivals) = (self.candidates(value), self.rivals(owner).max(1));
        match candidates.size_up_to(rivals + 1) {
            size if size <= rivals => candidates.values(size as usize),
            _ => Vec::new(),
        }
    }

    /// Gives one value of `owner` a constant. Returns whether none needs one.
    pub(super) fn fix_values(&mut self, owner: NodeId) -> Step<bool> {
        let node = &self.nodes[owner];
        if !node.is_alive() {
            return Ok(true);
        }
        let (rivals, mut steps) = (self.rivals(owner), node.edges.len() as u64);
        let scarce = self.value_edges(owner).find_map(|edge| {
            let value = &self.nodes[edge.to];
            let is_shared = value.is_root() || (node.is_named && self.index.is_compared[edge.role]);
            let wanted = if is_shared { ALL_RIVALS } else { rivals };
            if value.constant.is_some() || wanted < 2 {
                return None;
            }
            steps += 32;
            Some((edge.to, self.candidates(edge.to).size_up_to(wanted)))
                .filter(|(_, size)| *size < wanted)
        });
        self.steps += steps;
        let Some((value, size)) = scarce else {
            return Ok(true);
        };
        if self.single_out(value) {
            return Ok(true);
        }
        if self.constant_before(value, &mut Vec::new()).is_none() {
            self.check_pigeonholes(owner, value, size)?;
        }
        self.pick_constant(value, size)
    }

    /// Fails if more than `size` values of `owner` differ pairwise, and have no other candidates
    /// than `value`, which has so many.
    fn check_pigeonholes(&mut self, owner: NodeId, value: NodeId, size: u64) -> Step {
        let own = self.candidates(value);
        let is_confined = |edge: &&Edge| match &self.nodes[edge.to].constant {
            Some(constant) => own.contains(constant),
            None => {
                let theirs = self.candidates(edge.to);
                theirs.intersection(&own).size_up_to(size + 1) == theirs.size_up_to(size + 1)
            }
        };
        let mut edges = Vec::from_iter(self.value_edges(owner));
        if edges.len() as u64 <= size {
            return Ok(());
        }
        edges.sort_by_key(|edge| edge.to != value);
        let (mut pigeons, mut reasons) = (Vec::<&Edge>::new(), HashSet::default());
        for edge in edges.iter().copied().filter(is_confined) {
            let differs = |other: &&Edge| match self.index.are_disjoint(edge.role, other.role) {
                true => Some([edge.fact, other.fact]),
                false => self
                    .apart(edge.to, other.to)
                    .filter(|_| edge.to != other.to),
            };
            if let Some(facts) = pigeons.iter().map(differs).collect::<Option<Vec<_>>>() {
                reasons.extend(facts.into_iter().flatten());
                reasons.extend(self.ranges(edge.to).map(|(_, fact)| fact));
                pigeons.push(edge);
            }
        }
        let (steps, are_too_many) = (
            edges.len() * (32 + pigeons.len()),
            pigeons.len() as u64 > size,
        );
        self.steps += steps as u64;
        if are_too_many {
            return self.fail(Why::Follows(&Vec::from_iter(reasons)), &[]);
        }
        Ok(())
    }

    /// The constant of the value in the slot before a value's own, if it has one. Adds the merges
    /// that make it so to `reasons`.
    fn constant_before(&self, value: NodeId, reasons: &mut Vec<FactId>) -> Option<&Value> {
        let (group, slot) = self.nodes[value].term?;
        let term = Some((group, slot.checked_sub(1)?));
        let mut siblings = self.nodes[group.owner].edges.iter().map(|edge| edge.to);
        let before = siblings.find(|sibling| self.nodes[*sibling].term == term)?;
        self.nodes[self.representative(before, reasons)]
            .constant
            .as_deref()
    }

    /// Merges a value with the first of its `size` candidates that it is not known to differ from.
    /// Returns whether it has given up, as they cannot be listed.
    pub(super) fn pick_constant(&mut self, value: NodeId, size: u64) -> Step<bool> {
        let candidates = self.candidates(value);
        let mut reasons: Vec<_> = self.ranges(value).map(|(_, fact)| fact).collect();
        let mut tried = 0;
        while tried < size {
            // The values of one restriction can be taken to ascend, which spares trying each order.
            let is_ordered = size <= MAX_ORDERED
                && self.nodes[value].term.is_some()
                && !self.nodes[value].slots.is_empty();
            let mut batch =
                candidates.values(if is_ordered { size } else { 2 * tried + 4 } as usize);
            self.steps += 16 * batch.len() as u64;
            if batch.len() as u64 <= tried {
                self.index.form.note_inexact_range();
                return Ok(true);
            }
            if is_ordered && batch.len() as u64 == size {
                batch.sort();
                let before = self.constant_before(value, &mut reasons);
                tried = before.map_or(0, |before| batch.partition_point(|other| other <= before))
                    as u64;
            }
            for candidate in batch.into_iter().skip(tried as usize) {
                tried += 1;
                let constant = self.constant(candidate);
                match self.apart(value, constant) {
                    Some(facts) => reasons.extend(facts),
                    None if tried == size => {
                        return self
                            .merge(value, constant, Why::Follows(&reasons))
                            .map(|()| false);
                    }
                    None => return self.merge(value, constant, Why::Guess).map(|()| false),
                }
            }
        }
        self.fail(Why::Follows(&reasons), &[])
    }
}
