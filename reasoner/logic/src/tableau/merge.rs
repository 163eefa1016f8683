//! Making two nodes one.

use super::graph::{FactId, Ground, Life, NodeId, Undo, Why};
use super::{Step, Tableau};

impl Tableau<'_> {
    /// The node that a root was merged into, if any; adds the merges to `reasons`.
    pub(super) fn representative(&self, mut node: NodeId, reasons: &mut Vec<FactId>) -> NodeId {
        while let Life::Merged(into, fact) = self.nodes[node].life {
            reasons.push(fact);
            node = into;
        }
        node
    }

    /// The facts that show two nodes to be different.
    pub(super) fn apart(&self, a: NodeId, b: NodeId) -> Option<[FactId; 2]> {
        let (first, second) = (&self.nodes[a], &self.nodes[b]);
        if first.constant.is_some() && second.constant.is_some() {
            return Some([FactId::GIVEN; 2]);
        }
        let (few, many) = if first.slots.len() <= second.slots.len() {
            (a, b)
        } else {
            (b, a)
        };
        let shared = self
            .groups(few)
            .find_map(|(group, fact)| Some([fact, *self.slots.get(&(many, group))?]));
        let learned = || self.nogoods.fact(Ground::same(a, b)).map(|fact| [fact; 2]);
        shared.or_else(|| {
            if first.is_watched && second.is_watched {
                learned()
            } else {
                None
            }
        })
    }

    /// Merges two living nodes. Constants outlive other values, roots outlive tree nodes, and old
    /// nodes outlive young ones. The tree below the other node is pruned; it grows again.
    pub(super) fn merge(&mut self, a: NodeId, b: NodeId, why: Why) -> Step {
        if let Some(facts) = self.apart(a, b) {
            return self.fail(why, &facts);
        }
        let rank = |node: NodeId| {
            (
                self.nodes[node].constant.is_none(),
                !self.nodes[node].is_root(),
                self.nodes[node].order,
            )
        };
        let (into, from) = if rank(a) < rank(b) { (a, b) } else { (b, a) };
        let same = self.push_fact(Ground::same(a, b), true, why);
        // Copying costs as much as the node has edges, so a merge that is known to fail does so first.
        if let Some(variable) = self.facts[same].variable {
            self.check_nogoods(variable, true)?;
        }
        self.single_out(from);
        self.kill(from, Life::Merged(into, same));

        let mut label: Vec<_> = self.nodes[from]
            .label
            .iter()
            .map(|(atom, (fact, holds))| (*fact, *atom, *holds))
            .collect();
        label.sort_unstable();
        for (fact, atom, holds) in label {
            self.add_member(into, atom, holds, Why::Follows(&[fact, same]))?;
        }
        for at in 0..self.nodes[from].slots.len() {
            let fact = self.nodes[from].slots[at];
            if let Ground::Slot(_, group, slot) = self.facts[fact].ground {
                self.add_slot(into, group, slot, &[fact, same])?;
            }
        }
        for at in 0..self.nodes[from].edges.len() {
            let edge = self.nodes[from].edges[at];
            let to = if edge.to == from { into } else { edge.to };
            if self.nodes[to].is_alive() {
                self.add_edge(into, edge.role, to, &[edge.fact, same])?;
            }
        }
        if self.nodes[into].is_value {
            self.value_changed(into);
        }
        Ok(())
    }

    fn kill(&mut self, node: NodeId, life: Life) {
        let mut dying = vec![(node, life)];
        while let Some((node, life)) = dying.pop() {
            if self.nodes[node].is_alive() {
                self.nodes[node].life = life;
                self.record(Undo::Killed(node));
                self.node_changed(node);
                let neighbours = self.nodes[node].edges.iter().map(|edge| edge.to);
                dying.extend(
                    neighbours
                        .filter(|other| self.nodes[*other].parent() == Some(node))
                        .map(|child| (child, Life::Pruned)),
                );
                self.steps += 1 + self.nodes[node].edges.len() as u64;
            }
        }
    }
}
