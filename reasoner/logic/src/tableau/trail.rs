//! Adding facts and nodes, and taking them back.

use super::blocking::{Blocking, scramble};
use super::graph::{Edge, Fact, FactId, Ground, Group, Life, NodeId, Undo, Why};
use super::{Clash, Step, Tableau};
use crate::ids::Id;
use crate::normal::{Atom, Kind, Role};

impl Tableau<'_> {
    pub(super) fn activate(&mut self, id: NodeId) {
        let node = &mut self.nodes[id];
        (node.life, node.blocking) = (Life::Alive, Blocking::Open);
        (node.order, node.level, node.first_child) =
            (self.active.len() as u32, self.levels.len() as u32, u32::MAX);
        let order = node.order;
        if let Some(parent) = node.parent() {
            self.nodes[parent].first_child = self.nodes[parent].first_child.min(order);
        }
        if self.nodes[id].is_watched {
            self.activity.revive(id);
        }
        self.active.push(id);
        self.record(Undo::Activated);
        self.steps += 8;
    }

    pub(super) fn record(&mut self, undo: Undo) {
        if !self.levels.is_empty() {
            self.undo.push(undo);
        }
    }

    /// Keeps a node, and so its ancestors, for whenever its term is built again.
    pub(super) fn pin(&mut self, mut id: NodeId) {
        while !std::mem::replace(&mut self.nodes[id].pinned, true)
            && let Some(term) = self.nodes[id].term
        {
            self.terms.insert(term, id);
            id = term.0.owner;
        }
    }

    pub(super) fn fail<T>(&mut self, why: Why, more: &[FactId]) -> Step<T> {
        self.clash.clear();
        self.clash.extend(more);
        match why {
            Why::Follows(reasons) => self.clash.extend(reasons),
            Why::Assumed(reasons) => self.clash.extend(
                reasons.iter().chain(
                    self.question
                        .as_ref()
                        .and_then(|question| question.fact.as_ref()),
                ),
            ),
            Why::Guess => unreachable!("only what is undecided is guessed"),
        }
        Err(Clash)
    }

    pub(super) fn push_fact(&mut self, ground: Ground, holds: bool, why: Why) -> FactId {
        let mut fact = Fact {
            ground,
            holds,
            reasons: minerva_rdf::ids::checked(self.reasons.len(), "reasons in one model"),
            ..Fact::given(self.subject)
        };
        match why {
            Why::Guess => {
                self.open_level();
                (fact.guessed, fact.is_guess) = (true, true);
            }
            Why::Follows(reasons) | Why::Assumed(reasons) if !self.levels.is_empty() => {
                fact.assumed = matches!(why, Why::Assumed(_));
                for &reason in reasons {
                    if self.facts[reason].guessed {
                        fact.guessed = true;
                        self.reasons.push(reason);
                    } else {
                        fact.assumed |= self.facts[reason].assumed;
                    }
                }
            }
            _ => {}
        }
        fact.level = self.levels.len() as u32;
        let id = FactId::next(self.facts.len());
        if self.nodes[ground.nodes()[0]].is_watched {
            fact.variable = self.nogoods.assign(ground, id);
        }
        self.facts.push(fact);
        self.steps += 4;
        id
    }

    pub(super) fn reasons_of(&self, fact: FactId) -> &[FactId] {
        let end = self
            .facts
            .get(fact.0 as usize + 1)
            .map_or(self.reasons.len(), |next| next.reasons as usize);
        &self.reasons[self.facts[fact].reasons as usize..end]
    }

    #[inline]
    pub(super) fn derive(&mut self, node: NodeId, atom: Atom, reasons: &[FactId]) -> Step {
        self.add_member(node, atom, true, Why::Follows(reasons))
    }

    #[inline]
    pub(super) fn add_member(&mut self, id: NodeId, atom: Atom, holds: bool, why: Why) -> Step {
        self.steps += 1;
        if holds && self.nodes[id].first_atoms.holds(atom) == Some(true) {
            return Ok(());
        }
        match self.nodes[id].label.get(&atom) {
            Some(&(_, known)) if known == holds => Ok(()),
            Some(&(opposite, _)) => self.fail(why, &[opposite]),
            None if atom == Atom::BOTTOM && holds => self.fail(why, &[]),
            None => {
                self.insert_member(id, atom, holds, why);
                Ok(())
            }
        }
    }

    fn insert_member(&mut self, id: NodeId, atom: Atom, holds: bool, why: Why) {
        let fact = self.push_fact(Ground::Member(id, atom), holds, why);
        let node = &mut self.nodes[id];
        node.label.insert(atom, (fact, holds));
        if holds {
            node.members.push((atom, fact));
            node.hash ^= scramble(atom);
            node.first_atoms.flip(atom);
            match self.index.form.kind(atom) {
                Kind::AtLeast(_) => node.at_leasts.push(fact),
                Kind::AtMost(_) => node.at_mosts.push(fact),
                _ => {}
            }
            self.label_changed(id, atom);
        }
    }

    /// The edges between two nodes, from the side of `from`.
    pub(super) fn edges_between(
        &self,
        from: NodeId,
        to: NodeId,
    ) -> impl Iterator<Item = (Role, FactId)> {
        let flip = self.nodes[to].edges.len() < self.nodes[from].edges.len();
        let (near, far) = if flip { (to, from) } else { (from, to) };
        let edges = self.nodes[near]
            .edges
            .iter()
            .filter(move |edge| edge.to == far);
        edges.map(move |edge| {
            (
                if flip { edge.role.inverse() } else { edge.role },
                edge.fact,
            )
        })
    }

    pub(super) fn add_edge(
        &mut self,
        from: NodeId,
        role: Role,
        to: NodeId,
        reasons: &[FactId],
    ) -> Step {
        let roles = &self.index.form.roles;
        self.steps += 1 + self.nodes[from].edges.len().min(self.nodes[to].edges.len()) as u64 / 4;
        if self
            .edges_between(from, to)
            .any(|(known, _)| roles.is_sub(known, role))
        {
            return Ok(());
        }
        let ground = if role.is_inverse() {
            Ground::Edge(to, role.inverse(), from)
        } else {
            Ground::Edge(from, role, to)
        };
        let fact = self.push_fact(ground, true, Why::Follows(reasons));
        self.link(from, role, to, fact);
        self.edge_changed(from, to);
        let overlaps = |(known, _): &(Role, FactId)| self.index.are_disjoint(role, *known);
        let overlap = if self.index.disjoint[role].is_empty() {
            None
        } else {
            self.edges_between(from, to).find(overlaps)
        };
        overlap.map_or(Ok(()), |(_, other)| {
            self.fail(Why::Follows(&[fact]), &[other])
        })
    }

    pub(super) fn link(&mut self, from: NodeId, role: Role, to: NodeId, fact: FactId) {
        self.nodes[from].edges.push(Edge { role, to, fact });
        self.nodes[to].edges.push(Edge {
            role: role.inverse(),
            to: from,
            fact,
        });
    }

    pub(super) fn add_slot(
        &mut self,
        node: NodeId,
        group: Group,
        slot: u32,
        reasons: &[FactId],
    ) -> Step {
        if let Some(&other) = self.slots.get(&(node, group)) {
            return self.fail(Why::Follows(reasons), &[other]);
        }
        let fact = self.push_fact(Ground::Slot(node, group, slot), true, Why::Follows(reasons));
        self.nodes[node].slots.push(fact);
        self.slots.insert((node, group), fact);
        Ok(())
    }

    /// The groups that a node has a slot in.
    pub(super) fn groups(&self, node: NodeId) -> impl DoubleEndedIterator<Item = (Group, FactId)> {
        self.nodes[node]
            .slots
            .iter()
            .filter_map(|fact| match self.facts[*fact].ground {
                Ground::Slot(_, group, _) => Some((group, *fact)),
                _ => None,
            })
    }

    /// Takes back the facts and the changes to nodes beyond these lengths.
    pub(super) fn truncate(&mut self, facts: usize, undo: usize) {
        self.crowd = None;
        while self.facts.len() > facts
            && let Some(fact) = self.facts.pop()
        {
            self.reasons.truncate(fact.reasons as usize);
            if let Some(variable) = fact.variable {
                self.nogoods.unassign(variable);
                self.activity.release(variable, fact.holds);
            }
            match fact.ground {
                Ground::Member(id, atom) => self.remove_member(id, atom, fact.holds),
                Ground::Edge(from, _, to) => {
                    self.nodes[from].edges.pop();
                    self.nodes[to].edges.pop();
                    self.edge_changed(from, to);
                }
                Ground::Slot(node, group, _) => {
                    self.nodes[node].slots.pop();
                    self.slots.remove(&(node, group));
                }
                Ground::Link(from, _, to) if fact.holds => {
                    self.nodes[from].links.pop();
                    self.nodes[to].links.pop();
                }
                Ground::Link(..) | Ground::Same(..) => {}
            }
        }
        self.propagated = facts;
        self.rules.truncate(facts);
        while self.undo.len() > undo {
            match self.undo.pop() {
                Some(Undo::Killed(node)) => {
                    self.nodes[node].life = Life::Alive;
                    self.node_changed(node);
                }
                Some(Undo::Progressed(fact, before)) if (fact.0 as usize) < facts => {
                    self.facts[fact].progress = before
                }

                Some(Undo::Activated) => self.deactivate_last(),
                _ => {}
            }
        }
    }

    fn remove_member(&mut self, id: NodeId, atom: Atom, holds: bool) {
        let node = &mut self.nodes[id];
        node.label.remove(&atom);
        if holds {
            node.members.pop();
            node.precedent = node.precedent.map(|(older, _)| (older, 0));
            node.hash ^= scramble(atom);
            node.first_atoms.flip(atom);
            match self.index.form.kind(atom) {
                Kind::AtLeast(_) => _ = node.at_leasts.pop(),
                Kind::AtMost(_) => _ = node.at_mosts.pop(),
                _ => {}
            }
            self.label_changed(id, atom);
        }
    }

    fn deactivate_last(&mut self) {
        let Some(id) = self.active.pop() else { return };
        self.node_changed(id);
        self.withdraw(id);
        let node = &mut self.nodes[id];
        (node.life, node.has_implicit) = (Life::Absent, false);
        (node.context, node.precedent) = (None, None);
        node.label.clear();
        if !node.pinned {
            self.spare.push(id);
        }
        let order = node.order;
        if let Some(parent) = node
            .parent()
            .filter(|parent| self.nodes[*parent].first_child == order)
        {
            self.nodes[parent].first_child = u32::MAX;
        }
    }
}
