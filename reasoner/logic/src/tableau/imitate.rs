//! Guessing what an older node has, so that a new one is blocked before it has successors.
//!
//! A new node lacks what is yet to come up from its tree, and may make other choices, so no older
//! node has the same atoms. If each built its tree regardless, the graph would unfold every path.
//! So a node that has just the atoms which an older one once had guesses what that one has gained
//! since, in the same order. These are guesses like any other, and a wrong one only costs a clash.

use foldhash::HashMap;

use super::Tableau;
use super::graph::NodeId;
use crate::normal::Atom;

/// Nodes by the hashes that their labels had when they went their own way. Entries go stale, and
/// are checked when they are read.
pub(super) type Precedents = HashMap<u64, NodeId>;

impl Tableau<'_> {
    /// The atom that a node should guess before it makes a choice or a successor, if there is one.
    pub(super) fn imitation(&mut self, id: NodeId) -> Option<Atom> {
        // What a root has is read, so it is worth knowing whether that takes a guess. And a node
        // that can share its successors has little to gain from being blocked.
        if self.nodes[id].is_root() || self.nodes[id].must_expand || self.may_share() {
            return None;
        }
        let hash = self.nodes[id].hash;
        let next = self.follow_precedent(id).or_else(|| {
            let older = self
                .precedents
                .get(&hash)
                .copied()
                .filter(|older| *older != id)?;
            self.nodes[id].precedent = Some((older, 0));
            self.follow_precedent(id)
        });
        if next.is_none() {
            if self.precedents.len() > 16 * self.active.len() + 50_000 {
                self.precedents.clear();
            }
            self.precedents.insert(hash, id);
        }
        next
    }

    /// The first atom of a node's precedent that it lacks, if that is worth a guess.
    fn follow_precedent(&mut self, id: NodeId) -> Option<Atom> {
        let (precedent, known) = self.nodes[id].precedent.take()?;
        let (node, older) = (&self.nodes[id], &self.nodes[precedent]);
        let parent = older
            .parent()
            .filter(|_| older.is_alive() && older.order < node.order)?;
        let mut gained = (known..).zip(older.members.iter().skip(known as usize));
        let (at, &(next, fact)) = gained.find(|(_, (atom, _))| node.get(*atom).is_none())?;
        // What the older node has from its parent says nothing of this one.
        let passes_next = |(role, _)| self.passed(parent, role).any(|atom| atom == next);
        let is_promising = older.is_value == node.is_value
            && !node.label.contains_key(&next)
            && self.failures(id, next) == 0
            && (self.facts[fact].is_guess
                || !self.edges_between(parent, precedent).any(passes_next));
        self.steps += 8 + u64::from(at - known);
        self.nodes[id].precedent = is_promising.then_some((precedent, at));
        is_promising.then_some(next)
    }
}
