//! At-least restrictions: finding successors, or making them.

use super::agenda::{Priority, Task};
use super::graph::{FactId, Group, Life, Node, NodeId, Progress, Undo};
use super::{Step, Tableau};
use crate::budget::Undecided;
use crate::normal::{Atom, Kind, Restriction, Role};
use crate::saturation::Context;

/// The graph may have this many nodes, beyond a few for each given fact.
const MAX_NODES: usize = 3_000_000;

impl Tableau<'_> {
    /// Gives an at-least restriction its successors, or defers it while its node is blocked.
    pub(super) fn expand(&mut self, fact: FactId) -> Result<Step, Undecided> {
        let (node, atom, at_least) = self.restriction(fact);
        if self.facts[fact].progress == Progress::Met || !self.nodes[node].is_alive() {
            return Ok(Ok(()));
        }
        let count = if self.is_met(node, at_least) {
            0
        } else if !self.nodes[node].must_expand && self.can_stay_implicit(node, atom, at_least) {
            self.advance(fact, Progress::Implicit);
            self.nodes[node].has_implicit = true;
            return Ok(self.seed(node, atom));
        } else if self.is_blocked(node) {
            self.advance(fact, Progress::Waiting);
            self.agenda.deferred.push(fact);
            return Ok(Ok(()));
        } else if self.one_stands_for_all(at_least) {
            1
        } else {
            at_least.count
        };
        if self.active.len() as u64 + count > (MAX_NODES + 4 * self.given) as u64 {
            return Err(Undecided::Budget);
        }
        self.advance(fact, Progress::Met);
        let group = Group { owner: node, atom };
        Ok((0..count as u32).try_for_each(|slot| {
            let child = self.add_successor(group, slot, at_least, fact)?;
            if count > 1 {
                self.add_slot(child, group, slot, &[fact])
            } else {
                Ok(())
            }
        }))
    }

    fn advance(&mut self, fact: FactId, progress: Progress) {
        let before = std::mem::replace(&mut self.facts[fact].progress, progress);
        if before != progress {
            self.record(Undo::Progressed(fact, before));
        }
    }

    /// Whether an atom of a node says anything of its successors that their context does not know.
    fn reaches(&self, atom: Atom, role: Role, successor: &Context) -> bool {
        let roles = &self.index.form.roles;
        self.index.foralls[atom]
            .iter()
            .any(|(sup, target)| roles.is_sub(role, *sup) && !successor.has(*target))
            || matches!(self.index.form.kind(atom), Kind::AtMost(at_most) if roles.is_sub(role, at_most.role))
    }

    fn can_stay_implicit(&mut self, node: NodeId, atom: Atom, at_least: Restriction) -> bool {
        self.hints.successor(atom).is_some_and(|successor| {
            self.steps += u64::from(self.nodes[node].size);
            !self.nodes[node]
                .atoms()
                .any(|(atom, _)| self.reaches(atom, at_least.role, successor))
        })
    }

    /// Schedules the at-least restrictions whose implicit successors a new atom reaches.
    pub(super) fn wake_implicit(&mut self, node: NodeId, new: Atom) {
        let is_reached = |(atom, fact): &(Atom, FactId)| match (
            self.index.form.kind(*atom),
            self.hints.successor(*atom),
        ) {
            (Kind::AtLeast(at_least), Some(successor)) => {
                self.facts[*fact].progress == Progress::Implicit
                    && self.reaches(new, at_least.role, successor)
            }
            _ => false,
        };
        let reached: Vec<_> = self.nodes[node].atoms().filter(is_reached).collect();
        self.steps += u64::from(self.nodes[node].size);
        reached.into_iter().for_each(|(_, fact)| {
            self.agenda
                .queue(Priority::Expansions)
                .push(Task::Expand(fact))
        });
    }

    /// Where nothing counts or names the successors, a model may copy one of them.
    pub(super) fn one_stands_for_all(&self, at_least: Restriction) -> bool {
        let index = self.index;
        let is_counted =
            index.is_bounded[at_least.role] || index.is_bounded[at_least.role.inverse()];
        !is_counted && !index.form.has_nominals && !index.form.roles.is_data(at_least.role)
    }

    /// Whether neighbours that will outlive the node, and are known to differ, meet the restriction.
    fn is_met(&mut self, node: NodeId, at_least: Restriction) -> bool {
        self.steps += self.nodes[node].edges.len() as u64 / 4;
        if at_least.count == 1 {
            return self
                .matching(node, at_least)
                .any(|neighbour| !self.is_foreign(node, neighbour.node));
        }
        let mut neighbours = self.neighbours(node, at_least);
        neighbours.retain(|neighbour| !self.is_foreign(node, neighbour.node));
        self.largest_group(&neighbours)
            .is_some_and(|(_, size)| size as u64 >= at_least.count)
    }

    /// Whether a neighbour of a root belongs to another root's tree.
    pub(super) fn is_foreign(&self, node: NodeId, neighbour: NodeId) -> bool {
        self.nodes[node].is_root()
            && self.nodes[neighbour]
                .parent()
                .is_some_and(|parent| parent != node)
    }

    fn add_successor(
        &mut self,
        group: Group,
        slot: u32,
        at_least: Restriction,
        fact: FactId,
    ) -> Step<NodeId> {
        let known = if self.nodes[group.owner].pinned {
            self.terms.get(&(group, slot)).copied()
        } else {
            None
        };
        let is_value = self.index.form.roles.is_data(at_least.role);
        let child = known.unwrap_or_else(|| {
            let child = self
                .spare
                .pop()
                .unwrap_or_else(|| self.nodes.add(Node::root()));
            let node = &mut self.nodes[child];
            (node.term, node.pinned, node.is_value) = (Some((group, slot)), false, is_value);
            child
        });
        debug_assert_eq!(self.nodes[child].life, Life::Absent);
        self.activate(child);
        self.add_edge(group.owner, at_least.role, child, &[fact])?;
        if !is_value {
            self.derive(child, Atom::TOP, &[])?;
        }
        if at_least.filler != Atom::TOP {
            self.derive(child, at_least.filler, &[fact])?;
        }
        if !is_value {
            self.seed(child, at_least.filler)?;
        }
        Ok(child)
    }

    /// Adds what saturation knows of an atom, which saves finding it out from successors.
    pub(super) fn seed(&mut self, node: NodeId, atom: Atom) -> Step {
        let Some(fact) = self.nodes[node].get(atom) else {
            return Ok(());
        };
        self.hints
            .consequences(atom)
            .iter()
            .try_for_each(|consequence| self.derive(node, *consequence, &[fact]))
    }
}
