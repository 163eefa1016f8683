//! At-least restrictions: finding successors, or making them.
//!
//! Of the `n` successors of `≥n r.C` only the first is built, and the model has `n` copies of its
//! tree. The others are built once it is merged, is counted too often, or has too few values.

use std::ops::Range;

use super::agenda::{Priority, Task};
use super::graph::{FactId, Group, Life, Node, NodeId, Progress, Undo, Why};
use super::{Step, Tableau};
use crate::budget::Undecided;
use crate::normal::{Atom, Kind, Restriction, Role};
use crate::saturation::{ContextId, Existential};

/// The graph may have this many nodes, beyond a few for each given fact.
const MAX_NODES: usize = 3_000_000;

impl<'a> Tableau<'a> {
    /// Gives an at-least restriction its successors, or defers it while its node is blocked.
    /// Returns false if it has made a guess instead, and must be taken up again.
    pub(super) fn expand(&mut self, fact: FactId) -> Result<Step<bool>, Undecided> {
        let (node, atom, at_least) = self.restriction(fact);
        match self.facts[fact].progress {
            _ if !self.nodes[node].is_alive() => return Ok(Ok(true)),
            Progress::Waiting | Progress::Implicit | Progress::Recalled | Progress::Shared => {}
            Progress::Crowded => match self.check_counts(node, fact) {
                Ok(()) => return self.build(fact, 1..at_least.count),
                Err(clash) => return Ok(Err(clash)),
            },
            _ => return Ok(Ok(true)),
        }
        if self.is_met(node, at_least) {
            self.advance(fact, Progress::Met);
            return Ok(Ok(true));
        }
        self.steps += 2 * self.nodes[node].size() as u64;
        if !self.nodes[node].must_expand && self.can_stay_implicit(node, atom, at_least) {
            self.advance(fact, Progress::Implicit);
            self.nodes[node].has_implicit = true;
            return Ok(self.seed_from(node, atom, fact).map(|()| true));
        }
        if self.is_blocked(node) {
            self.advance(fact, Progress::Waiting);
            self.agenda.deferred.push(fact);
            return Ok(Ok(true));
        }
        let lacking = match self.recall(node, atom) {
            Some((_, lacking)) if lacking.is_empty() => {
                self.advance(fact, Progress::Recalled);
                self.nodes[node].has_implicit = true;
                return Ok(Ok(true));
            }
            recalled => recalled.map(|(_, lacking)| lacking),
        };
        if self.share(fact) {
            return Ok(Ok(true));
        }
        if let Some(atom) = self.imitation(node) {
            return Ok(self
                .add_member(node, atom, true, Why::Guess)
                .map(|()| false));
        }
        if let Some(atoms) = lacking.filter(|_| !self.nodes[node].is_root() && !self.may_share()) {
            return Ok(self.guess_all(node, &atoms).map(|()| false));
        }
        // Keys and rules tell the values of an individual apart.
        let is_compared =
            self.index.is_compared[at_least.role] && self.index.form.roles.is_data(at_least.role);
        self.build(fact, 0..if is_compared { at_least.count } else { 1 })
    }

    /// Builds some of the successors of an at-least restriction.
    fn build(&mut self, fact: FactId, slots: Range<u64>) -> Result<Step<bool>, Undecided> {
        let (owner, atom, at_least) = self.restriction(fact);
        if self.active.len() as u64 + slots.end > (MAX_NODES + 4 * self.given) as u64 {
            return Err(Undecided::Budget);
        }
        let is_whole = slots.end == at_least.count;
        self.advance(
            fact,
            if is_whole {
                Progress::Met
            } else {
                Progress::Sampled
            },
        );
        let group = Group { owner, atom };
        let built = (slots.start as u32..slots.end as u32).try_for_each(|slot| {
            let child = self.add_successor(group, slot, at_least, fact)?;
            if at_least.count > 1 {
                self.add_slot(child, group, slot, &[fact])
            } else {
                Ok(())
            }
        });
        Ok(built.map(|()| true))
    }

    /// The restriction whose other successors are copies of a node, if there is one.
    fn sampled_by(&self, id: NodeId) -> Option<FactId> {
        let node = &self.nodes[id];
        let (group, _) = node.term.filter(|_| !node.slots.is_empty())?;
        let fact = self.nodes[group.owner].get(group.atom)?;
        matches!(
            self.facts[fact].progress,
            Progress::Sampled | Progress::Crowded
        )
        .then_some(fact)
    }

    /// How many neighbours of `owner` in the model one of its neighbours in the graph stands for.
    pub(super) fn copies(&self, owner: NodeId, neighbour: NodeId) -> u64 {
        let fact = self
            .sampled_by(neighbour)
            .filter(|_| self.nodes[neighbour].parent() == Some(owner));
        fact.map_or(1, |fact| self.restriction(fact).2.count)
    }

    /// Makes a node stand for itself alone, as something is about to tell it from its copies.
    /// Returns whether it had any.
    pub(super) fn single_out(&mut self, id: NodeId) -> bool {
        let Some(fact) = self.sampled_by(id) else {
            return false;
        };
        if self.facts[fact].progress == Progress::Sampled {
            self.advance(fact, Progress::Crowded);
            (self.agenda.queue(Priority::Expansions)).push(Task::Expand(fact));
        }
        true
    }

    pub(super) fn advance(&mut self, fact: FactId, progress: Progress) {
        let before = std::mem::replace(&mut self.facts[fact].progress, progress);
        if before != progress {
            self.record(Undo::Progressed(fact, before));
        }
    }

    /// What saturation knows of the successors that an atom of a node asks for, and the fact from
    /// which that follows. The node's own context knows more than that of the atom.
    fn existential(&self, id: NodeId, atom: Atom) -> Option<(&'a Existential, FactId)> {
        let node = &self.nodes[id];
        let known = |(context, reason)| Some((self.hints.existential(context, atom)?, reason));
        (node.context.and_then(known))
            .or_else(|| known(self.hints.context(atom).zip(node.get(atom))?))
    }

    /// The same, as the context of those successors.
    pub(super) fn successor_context(&self, id: NodeId, atom: Atom) -> Option<(ContextId, FactId)> {
        let (existential, reason) = self.existential(id, atom)?;
        Some((existential.target?, reason))
    }

    /// Whether an at-most restriction of a node may count its successors by a role.
    pub(super) fn counts_successors(&self, id: NodeId, role: Role) -> bool {
        let mut at_mosts = self.nodes[id].at_mosts.iter();
        at_mosts.any(|fact| {
            self.index
                .form
                .roles
                .is_sub(role, self.restriction(*fact).2.role)
        })
    }

    /// Whether copies of a settled context can be the successors, as the node says nothing of them
    /// that the context does not know, and neither counts the other.
    fn can_stay_implicit(&self, id: NodeId, atom: Atom, at_least: Restriction) -> bool {
        let (index, role) = (self.index, at_least.role);
        let Some((
            existential @ Existential {
                target: Some(target),
                ..
            },
            _,
        )) = self.existential(id, atom)
        else {
            return false;
        };
        let successor = &self.hints.saturation.contexts[*target];
        let counts_node =
            |at_most: &Restriction| index.form.roles.is_sub(role.inverse(), at_most.role);
        successor.settled
            && existential.roles[..] == [role]
            && !index.form.roles.is_data(role)
            && !successor.is_unsatisfiable()
            && !successor.at_mosts.iter().any(counts_node)
            && !self.counts_successors(id, role)
            && self.passed(id, role).all(|atom| successor.has(atom))
    }

    /// Schedules the at-least restrictions whose unbuilt successors a new atom says something of.
    pub(super) fn wake_implicit(&mut self, node: NodeId, new: Atom) {
        let index = self.index;
        for at in 0..self.nodes[node].at_leasts.len() {
            let fact = self.nodes[node].at_leasts[at];
            if !matches!(
                self.facts[fact].progress,
                Progress::Implicit | Progress::Recalled
            ) {
                continue;
            }
            let role = self.restriction(fact).2.role;
            self.steps += 1 + index.foralls[new].len().min(64) as u64 / 2;
            if index.passed(new, role).next().is_some()
                || matches!(index.form.kind(new), Kind::AtMost(at_most) if index.form.roles.is_sub(role, at_most.role))
            {
                self.advance(fact, Progress::Waiting);
                (self.agenda.queue(Priority::Expansions)).push(Task::Expand(fact));
            }
        }
    }

    /// Whether neighbours that will outlive the node, and are known to differ, meet the restriction;
    /// or those of a larger one will.
    fn is_met(&mut self, node: NodeId, at_least: Restriction) -> bool {
        self.steps += self.nodes[node].edges.len() as u64 / 4;
        if at_least.count == 1 {
            return self
                .matching(node, at_least)
                .any(|neighbour| !self.is_foreign(node, neighbour.node));
        }
        let mut others = self.nodes[node]
            .at_leasts
            .iter()
            .map(|fact| self.restriction(*fact).2);
        if others.any(|other| other.count > at_least.count && self.is_within(other, at_least)) {
            return true;
        }
        let mut neighbours = self.neighbours(node, at_least);
        neighbours.retain(|neighbour| !self.is_foreign(node, neighbour.node));
        (self.largest_group(&neighbours)).is_some_and(|(_, size)| size as u64 >= at_least.count)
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
        self.offer(group.atom, child);
        self.add_edge(group.owner, at_least.role, child, &[fact])?;
        if !is_value {
            self.derive(child, Atom::TOP, &[])?;
        }
        if at_least.filler != Atom::TOP {
            self.derive(child, at_least.filler, &[fact])?;
        }
        if !is_value
            && let Some((context, reason)) = self.successor_context(group.owner, group.atom)
        {
            self.nodes[child].context = Some((context, reason));
            self.seed(child, context, &[fact, reason])?;
        }
        Ok(child)
    }

    /// Adds what saturation knows of an atom, which saves finding it out from successors.
    pub(super) fn seed_from(&mut self, node: NodeId, atom: Atom, fact: FactId) -> Step {
        (self.hints.context(atom)).map_or(Ok(()), |context| self.seed(node, context, &[fact]))
    }

    fn seed(&mut self, node: NodeId, context: ContextId, reasons: &[FactId]) -> Step {
        let label = &self.hints.saturation.contexts[context].label;
        (label.iter()).try_for_each(|atom| self.derive(node, *atom, reasons))
    }
}
