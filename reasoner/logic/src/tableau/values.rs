//! Data values. They are leaves, and their ranges are atoms like any other.
//!
//! A value with more candidates than rivals can always be chosen last. One with fewer is merged
//! with a constant, which turns being different into being another node.

use minerva_datatypes::{Value, ValueSet};

use super::agenda::{Priority, Task, Urgent};
use super::graph::{Edge, FactId, Life, Node, NodeId, Why};
use super::{Step, Tableau};
use crate::normal::{Atom, Kind, RangeId};
use crate::saturation::common_range;

/// Keys, rules and shared values make rivals of the values of all individuals, which are fewer than this.
const ALL_RIVALS: u64 = 1 << 31;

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

    /// Whether the node is a constant outside the range that the atom names.
    pub(super) fn excludes(&self, node: NodeId, atom: Atom) -> bool {
        match (&self.nodes[node].constant, self.index.form.kind(atom)) {
            (Some(value), Kind::Range(range)) => !self.index.form.ranges[range].contains(value),
            _ => false,
        }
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
            true => self.value_edges(owner).count() as u64,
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
        self.check_pigeonholes(owner, value, size)?;
        self.pick_constant(value, size)
    }

    /// Fails if more different values of `owner` than `size` have all the ranges of `value`.
    fn check_pigeonholes(&mut self, owner: NodeId, value: NodeId, size: u64) -> Step {
        let ranges: Vec<_> = self.ranges(value).collect();
        let mut siblings: Vec<_> = self.nodes[owner]
            .edges
            .iter()
            .map(|edge| edge.to)
            .filter(|node| self.nodes[*node].is_alive())
            .collect();
        siblings.sort_unstable();
        siblings.dedup();
        let crowd = self.groups(value).find_map(|(group, _)| {
            let facts = |sibling: &NodeId| -> Option<Vec<FactId>> {
                let slot = self.slots.get(&(*sibling, group)).copied();
                ranges
                    .iter()
                    .map(|(atom, _)| self.nodes[*sibling].get(*atom))
                    .chain([slot])
                    .collect()
            };
            let members: Vec<_> = siblings
                .iter()
                .filter_map(facts)
                .take(size as usize + 1)
                .collect();
            (members.len() as u64 > size).then(|| members.concat())
        });
        crowd.map_or(Ok(()), |facts| self.fail(Why::Follows(&facts), &[]))
    }

    /// Merges a value with the first of its `size` candidates that it is not known to differ from.
    /// Returns whether it has given up, as they cannot be listed.
    pub(super) fn pick_constant(&mut self, value: NodeId, size: u64) -> Step<bool> {
        let candidates = self.candidates(value);
        let mut reasons: Vec<_> = self.ranges(value).map(|(_, fact)| fact).collect();
        let mut tried = 0;
        while tried < size {
            let batch = candidates.values(2 * tried as usize + 4);
            self.steps += 16 * batch.len() as u64;
            if batch.len() as u64 <= tried {
                self.index.form.note_inexact_range();
                return Ok(true);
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
