//! Data values. They are leaves, and their ranges are atoms like any other.
//!
//! A value with more candidates than rivals can always be chosen last. One with fewer is merged
//! with a constant, which turns being different into being another node.

use minerva_datatypes::{Value, ValueSet};

use super::agenda::{Priority, Task, Urgent};
use super::graph::{FactId, Life, Node, NodeId, Why};
use super::{Step, Tableau};
use crate::normal::{Atom, Kind, RangeId};
use crate::saturation::common_range;

/// A key makes rivals of the values of all individuals, of which there are fewer than this.
const KEY_RIVALS: u64 = 1 << 31;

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

    /// Gives one value of `owner` a constant. Returns whether none needs one.
    pub(super) fn fix_values(&mut self, owner: NodeId) -> Step<bool> {
        let (index, node) = (self.index, &self.nodes[owner]);
        if !node.is_alive() {
            return Ok(true);
        }
        self.steps += node.edges.len() as u64;
        let edges = || {
            node.edges.iter().filter(|edge| {
                index.form.roles.is_data(edge.role) && self.nodes[edge.to].is_alive()
            })
        };
        let is_opaque = |value: &Node| {
            value
                .atoms()
                .any(|(atom, _)| matches!(index.form.kind(atom), Kind::Opaque(_)))
        };
        let must_differ = |role, value: &Node| {
            !value.slots.is_empty() || !index.disjoint[role].is_empty() || is_opaque(value)
        };
        let rivals = if edges().any(|edge| must_differ(edge.role, &self.nodes[edge.to])) {
            edges().count() as u64
        } else {
            0
        };
        let mut scarce = None;
        for edge in edges().filter(|edge| self.nodes[edge.to].constant.is_none()) {
            let wanted = if node.is_named && index.is_keyed[edge.role] {
                KEY_RIVALS
            } else {
                rivals
            };
            if wanted > 1 {
                self.steps += 32;
                let size = self.candidates(edge.to).size_up_to(wanted);
                if size < wanted {
                    scarce = Some((edge.to, size));
                    break;
                }
            }
        }
        let Some((value, size)) = scarce else {
            return Ok(true);
        };
        self.check_pigeonholes(owner, value, size)?;
        self.pick_constant(value, size).map(|()| false)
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

    fn pick_constant(&mut self, value: NodeId, size: u64) -> Step {
        let candidates = self.candidates(value);
        let mut reasons: Vec<_> = self.ranges(value).map(|(_, fact)| fact).collect();
        let mut tried = 0;
        while tried < size {
            let batch = candidates.values(2 * tried as usize + 4);
            self.steps += 16 * batch.len() as u64;
            if batch.len() as u64 <= tried {
                break;
            }
            for candidate in batch.into_iter().skip(tried as usize) {
                tried += 1;
                let constant = self.constant(candidate);
                match self.apart(value, constant) {
                    Some(facts) => reasons.extend(facts),
                    None if tried == size => {
                        return self.merge(value, constant, Why::Follows(&reasons));
                    }
                    None => return self.merge(value, constant, Why::Guess),
                }
            }
        }
        self.fail(Why::Follows(&reasons), &[])
    }
}
