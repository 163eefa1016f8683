//! Letting one successor stand for those of many nodes, where a tree would be too large.
//!
//! With inverse properties, what a node is depends on the whole path to it, and anatomies have very
//! many paths. But a node may be more than it has to be. So once a graph is large, a
//! node *links* to a successor that another has built for the same restriction. The link is a guess
//! that the edge holds, and carries universal restrictions both ways. The model has a copy of the
//! successor there, which fits as a recalled tree does. If the guess clashes, the node tries
//! another, or builds a successor of its own.

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::Tableau;
use super::blocking::Blocking;
use super::graph::{Edge, FactId, Ground, Life, NodeId, Progress, Why};
use crate::normal::Atom;

/// A question's first nodes stay apart, so that little reaches its root by a guess. Debug builds
/// share almost at once, so that the tests do.
const PRIVATE_NODES: usize = if cfg!(debug_assertions) { 3 } else { 200 };

/// The model of the individuals has this many more for each given fact.
const NODES_A_FACT: usize = if cfg!(debug_assertions) { 0 } else { 4 };

/// This many successors for one restriction may be shared.
const MAX_OFFERS: usize = 8;

/// Entries go stale as the search goes back, and are checked when they are read.
#[derive(Default)]
pub(super) struct Sharing {
    /// The successors that may be shared, by the atom that asked for them.
    offers: HashMap<Atom, SmallVec<[NodeId; 2]>>,
    /// Their ancestors.
    open: HashSet<NodeId>,
}

impl Tableau<'_> {
    /// Whether the graph has grown large enough.
    pub(super) fn may_share(&self) -> bool {
        let (form, triggers) = (&self.index.form, &self.index.triggers);
        let first = match self.question {
            Some(_) if self.may_copy() => self.nodes[self.subject].order as usize,
            // A path that enters a tree by a nominal is followed up to its one parent only, and one
            // that a rule reads must be there in the graph.
            None if !form.has_nominals && triggers.reading_paths.is_empty() => {
                NODES_A_FACT * self.given
            }
            _ => return false,
        };
        self.active.len() > first + PRIVATE_NODES
    }

    /// Lets other nodes share a new successor.
    pub(super) fn offer(&mut self, atom: Atom, successor: NodeId) {
        if !self.may_share() || self.nodes[successor].is_value {
            return;
        }
        let offers = self.sharing.offers.entry(atom).or_default();
        // One that was merged or pruned still counts, as its ancestors stay open.
        offers.retain(|other| *other != successor && self.nodes[*other].life != Life::Absent);
        if offers.len() < MAX_OFFERS {
            offers.push(successor);
            let mut above = self.nodes[successor].parent();
            while let Some(id) = above.filter(|id| self.sharing.open.insert(*id)) {
                self.node_changed(id);
                above = self.nodes[id].parent();
            }
        }
    }

    /// Whether a node must not be blocked, since others may share one below it. Such nodes are
    /// finitely many, so the graph stays finite.
    pub(super) fn stays_open(&self, id: NodeId) -> bool {
        self.sharing.open.contains(&id)
    }

    /// Notes that a node has left the graph.
    pub(super) fn withdraw(&mut self, id: NodeId) {
        self.sharing.open.remove(&id);
    }

    /// The successor that an at-least restriction shares, if one that it links to still fits.
    pub(super) fn shared_successor(&self, fact: FactId) -> Option<NodeId> {
        let (node, _, at_least) = self.restriction(fact);
        let links = self.nodes[node]
            .links
            .iter()
            .take_while(|_| self.facts[fact].progress == Progress::Shared);
        let mut ends = links
            .filter(|link| link.role == at_least.role)
            .map(|link| link.to);
        ends.find(|other| self.can_hang(fact, *other))
    }

    /// Guesses a link for a restriction. Returns false if none is left to try.
    pub(super) fn share(&mut self, fact: FactId) -> bool {
        let (node, atom, at_least) = self.restriction(fact);
        if self.nodes[node].is_root() || !self.may_share() {
            return false;
        }
        let link = |other: NodeId| Ground::Link(node, at_least.role, other);
        let is_open = |other: &NodeId| {
            let mut links = self.nodes[node].links.iter();
            !links.any(|link| (link.role, link.to) == (at_least.role, *other))
                && self.nogoods.fact(link(*other)).is_none()
        };
        let offers = self
            .sharing
            .offers
            .get(&atom)
            .into_iter()
            .flatten()
            .copied();
        let Some(other) = offers
            .filter(is_open)
            .find(|other| self.can_hang(fact, *other))
        else {
            return false;
        };
        let guess = self.push_fact(link(other), true, Why::Guess);
        for (from, role, to) in [
            (node, at_least.role, other),
            (other, at_least.role.inverse(), node),
        ] {
            self.nodes[from].links.push(Edge {
                role,
                to,
                fact: guess,
            });
        }
        if self.facts[fact].progress != Progress::Shared {
            self.advance(fact, Progress::Shared);
            self.agenda.deferred.push(fact);
        }
        true
    }

    /// Whether a copy of a node can be the successor of a restriction, but for what they pass.
    fn can_hang(&self, fact: FactId, other: NodeId) -> bool {
        let (node, _, at_least) = self.restriction(fact);
        let successor = &self.nodes[other];
        successor.is_alive()
            && successor.blocking != Blocking::Indirect
            && successor.filler(at_least.filler).is_some()
            && self.movable_edge(other) == Some(at_least.role)
            && !self.counts_successors(node, at_least.role)
            && self.can_play(node, &self.parent_role(other))
    }
}
