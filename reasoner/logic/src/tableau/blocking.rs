//! Anywhere blocking: a tree node needs no successors if it can borrow those of another.
//!
//! The lender must have the same atoms, and a parent that plays the same part in its number
//! restrictions. It can be an earlier node, a node of an earlier model, or a settled context.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Tableau;
use super::agenda::{Priority, Task};
use super::graph::{NodeId, Progress};
use crate::normal::{Atom, Kind, Restriction};
use crate::saturation::ContextId;

/// The share of an atom in the hash of a label.
pub(super) fn scramble(atom: Atom) -> u64 {
    let mixed = (u64::from(atom.0) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mixed ^ (mixed >> 32)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blocking {
    Open,
    By(NodeId),
    BySettled(ContextId),
    /// By a node of an earlier model.
    ByMemory,
    /// An ancestor is blocked, so the node is no part of the model.
    Indirect,
}

/// The number restrictions of a node that count its parent, ascending.
pub(super) type ParentRole = SmallVec<[Atom; 4]>;

#[derive(Default)]
pub(super) struct Blockers {
    /// Open nodes by the hash of their label. Entries go stale, and are checked when they are read.
    open: HashMap<u64, SmallVec<[NodeId; 2]>>,
    /// Nodes that have changed since their blocking was worked out.
    dirty: Vec<NodeId>,
    /// The blocking of this many active nodes is exact. That of the rest is a good guess.
    exact: usize,
}

impl Tableau<'_> {
    pub(super) fn node_changed(&mut self, id: NodeId) {
        let node = &mut self.nodes[id];
        self.blockers.exact = self.blockers.exact.min(if node.is_root() {
            node.first_child
        } else {
            node.order
        } as usize);
        if !node.is_root() && !std::mem::replace(&mut node.is_dirty, true) {
            self.blockers.dirty.push(id);
        }
    }

    #[inline]
    pub(super) fn label_changed(&mut self, id: NodeId, atom: Atom) {
        if !self.nodes[id].is_root() || self.index.is_filler[atom] {
            self.node_changed(id);
        }
    }

    pub(super) fn edge_changed(&mut self, a: NodeId, b: NodeId) {
        for (child, parent) in [(a, b), (b, a)] {
            if self.nodes[child].parent() == Some(parent) {
                self.node_changed(child);
            }
        }
    }

    /// Whether a node or an ancestor seems blocked. Nodes that have not changed are not looked at
    /// again; [`Tableau::resume_deferred`] corrects what that gets wrong.
    pub(super) fn is_blocked(&mut self, mut id: NodeId) -> bool {
        if self.nodes[id].is_root() {
            return false;
        }
        let mut dirty = std::mem::take(&mut self.blockers.dirty);
        dirty.sort_unstable_by_key(|id| self.nodes[*id].order);
        for id in dirty.drain(..) {
            self.nodes[id].is_dirty = false;
            if self.nodes[id].is_alive() {
                self.nodes[id].blocking = self.find_lender(id);
            }
        }
        self.blockers.dirty = dirty;
        while let Some(parent) = self.nodes[id].parent() {
            if self.nodes[id].blocking != Blocking::Open {
                return true;
            }
            self.steps += 1;
            id = parent;
        }
        false
    }

    /// Works out all blocking exactly, and schedules the deferred restrictions of the nodes that are not
    /// blocked after all. Returns whether there are any.
    pub(super) fn resume_deferred(&mut self) -> bool {
        if self.blockers.open.len() > 4 * self.active.len() + 50_000 {
            self.blockers.open.clear();
            self.blockers.exact = 0;
        }
        self.blockers
            .dirty
            .drain(..)
            .for_each(|id| self.nodes[id].is_dirty = false);
        for order in self.blockers.exact..self.active.len() {
            let id = self.active[order];
            if let Some(parent) = self.nodes[id]
                .parent()
                .filter(|_| self.nodes[id].is_alive())
            {
                let is_cut_off = self.nodes[parent].blocking != Blocking::Open;
                self.nodes[id].blocking = if is_cut_off {
                    Blocking::Indirect
                } else {
                    self.find_lender(id)
                };
            }
        }
        self.steps += (self.active.len().saturating_sub(self.blockers.exact)
            + self.agenda.deferred.len()) as u64;
        self.blockers.exact = self.active.len();

        let mut resumed = false;
        for at in 0..self.agenda.deferred.len() {
            let fact = self.agenda.deferred[at];
            let node = &self.nodes[self.facts[fact].ground.nodes()[0]];
            match self.facts[fact].progress {
                _ if !node.is_alive() || node.blocking != Blocking::Open => {}
                Progress::Shared if self.shared_successor(fact).is_some() => self.steps += 16,
                Progress::Waiting | Progress::Shared => {
                    (self.agenda.queue(Priority::Expansions)).push(Task::Expand(fact));
                    resumed = true;
                }
                _ => {}
            }
        }
        resumed
    }

    pub(super) fn parent_role(&self, id: NodeId) -> ParentRole {
        let Some(parent) = self.nodes[id].parent() else {
            return ParentRole::new();
        };
        let roles: SmallVec<[_; 4]> = self
            .edges_between(id, parent)
            .map(|(role, _)| role)
            .collect();
        let counts_parent = |(_, _, restriction): &(NodeId, Atom, Restriction)| {
            (roles.iter()).any(|role| self.index.form.roles.is_sub(*role, restriction.role))
                && self.nodes[parent].filler(restriction.filler).is_some()
        };
        let node = &self.nodes[id];
        let restrictions =
            (node.at_leasts.iter().chain(&node.at_mosts)).map(|fact| self.restriction(*fact));
        let mut atoms: ParentRole = restrictions
            .filter(counts_parent)
            .map(|(_, atom, _)| atom)
            .collect();
        atoms.sort_unstable();
        atoms
    }

    /// The borrower's parent must do all that the lender's does, and fill no further at-most restriction.
    fn parents_match(&self, borrower: &[Atom], lender: &[Atom]) -> bool {
        let is_harmless = |atom: &Atom| {
            lender.contains(atom) || matches!(self.index.form.kind(*atom), Kind::AtLeast(_))
        };
        lender.iter().all(|atom| borrower.contains(atom)) && borrower.iter().all(is_harmless)
    }

    /// The parent, if a lender's successors could include it.
    fn shared_parent(&self, id: NodeId) -> Option<NodeId> {
        self.nodes[id]
            .parent()
            .filter(|parent| self.nodes[*parent].get(Atom::SHARED).is_some())
    }

    fn find_lender(&mut self, id: NodeId) -> Blocking {
        let node = &self.nodes[id];
        if node.at_leasts.is_empty() || node.must_expand {
            return Blocking::Open;
        }
        self.steps += 8;
        let mut lenders = self.blockers.open.remove(&node.hash).unwrap_or_default();
        lenders.retain(|other| {
            let other = &self.nodes[*other];
            other.is_alive()
                && other.hash == node.hash
                && other.blocking == Blocking::Open
                && !other.is_root()
                && other.order != node.order
        });
        let settled = self.hints.settled.get(&node.hash);
        let mut remembered = self.memory.alike(node.hash).peekable();
        let mut blocking = Blocking::Open;
        if (settled.is_some() || remembered.peek().is_some() || !lenders.is_empty())
            && !self.stays_open(id)
        {
            self.steps += node.size() as u64 * (2 + lenders.len() as u64);
            let own = self.parent_role(id);
            let same_atoms = |atoms: &[Atom]| {
                atoms.len() == node.size() && atoms.iter().all(|atom| node.get(*atom).is_some())
            };
            let lends = |other: &&NodeId| {
                let lender = &self.nodes[**other];
                lender.order < node.order
                    && self
                        .shared_parent(id)
                        .is_none_or(|parent| lender.parent() == Some(parent))
                    && lender.size() == node.size()
                    && self.parents_match(&own, &self.parent_role(**other))
                    && lender.atoms().all(|(atom, _)| node.get(atom).is_some())
            };
            let describes = |context: &&ContextId| {
                self.parents_match(&own, &[])
                    && same_atoms(&self.hints.saturation.contexts[**context].label)
            };
            if let Some(context) = settled.filter(describes) {
                blocking = Blocking::BySettled(*context);
            } else if remembered
                .any(|tree| self.parents_match(&own, &tree.parent_role) && same_atoms(&tree.label))
            {
                blocking = Blocking::ByMemory;
            } else if let Some(lender) = lenders.iter().find(lends) {
                blocking = Blocking::By(*lender);
            }
        }
        if blocking == Blocking::Open {
            lenders.push(id);
        }
        if !lenders.is_empty() {
            self.blockers.open.insert(node.hash, lenders);
        }
        blocking
    }

    /// Has the blocking of all nodes worked out again.
    pub(super) fn reconsider_blocking(&mut self) {
        self.blockers.exact = 0;
    }
}
