//! The trees of earlier models, which later ones copy instead of building them again.
//!
//! A tree that points to no individual depends on the rest of its model only through the edge to
//! its parent. So it can hang below any node that passes down nothing that its top lacks, and that
//! has all that the top passes up or counts on.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::blocking::{Blocking, ParentRole};
use super::graph::{NodeId, Why};
use super::{Step, Tableau};
use crate::normal::{Atom, Kind, Restriction, Role};
use crate::saturation::ContextId;

/// The labels of earlier models are kept up to this many atoms in all.
const MAX_ATOMS: usize = 20_000_000;

/// Of the trees that began alike, this many of the latest are tried.
const MAX_TRIED: usize = 64;

type Lacking = SmallVec<[Atom; 16]>;

/// The top node of a tree.
pub(super) struct Tree {
    /// Ascending.
    pub label: Box<[Atom]>,
    pub parent_role: ParentRole,
    /// What its universal restrictions say of its parent.
    passes_up: Box<[Atom]>,
}

#[derive(Default)]
pub(super) struct Memory {
    trees: Vec<Tree>,
    atoms: usize,
    is_off: bool,
    /// By the hash of the label.
    by_label: HashMap<u64, SmallVec<[u32; 2]>>,
    /// By the edge from the parent, and the context that the top began with.
    by_origin: HashMap<(Role, ContextId), SmallVec<[u32; 2]>>,
}

impl Memory {
    /// The trees whose labels have this hash.
    pub fn alike(&self, hash: u64) -> impl Iterator<Item = &Tree> {
        let positions = self.by_label.get(&hash).into_iter().flatten();
        positions.map(|at| &self.trees[*at as usize])
    }
}

impl Tableau<'_> {
    /// A tree that can stand for the successors of an at-least restriction, with the atoms that
    /// the node would first have to gain.
    pub(super) fn recall(&self, id: NodeId, atom: Atom) -> Option<(&Tree, Lacking)> {
        let (index, node) = (self.index, &self.nodes[id]);
        let Kind::AtLeast(Restriction { role, filler, .. }) = index.form.kind(atom) else {
            return None;
        };
        let (context, _) = self.successor_context(id, atom)?;
        let positions = self.memory.by_origin.get(&(role, context))?;
        if !self.may_copy() || self.counts_successors(id, role) {
            return None;
        }
        let mut passes_down: SmallVec<[Atom; 32]> = SmallVec::new();
        self.passed(id, role)
            .for_each(|atom| passes_down.push(atom));
        // What came last is the likeliest to be missing.
        passes_down.reverse();
        passes_down.push(filler);
        let mut nearest: Option<(&Tree, Lacking)> = None;
        for at in positions.iter().rev().take(MAX_TRIED) {
            let tree = &self.memory.trees[*at as usize];
            if !(passes_down.iter()).all(|atom| tree.label.binary_search(atom).is_ok())
                || !self.can_play(id, &tree.parent_role)
            {
                continue;
            }
            let lacking = (tree.passes_up.iter()).filter(|atom| node.get(**atom).is_none());
            let lacking: Lacking = lacking.copied().collect();
            let is_promising =
                |atom: &Atom| !node.label.contains_key(atom) && self.failures(id, *atom) == 0;
            if lacking.is_empty() {
                return Some((tree, lacking));
            }
            if nearest
                .as_ref()
                .is_none_or(|(_, fewest)| lacking.len() < fewest.len())
                && lacking.iter().all(is_promising)
            {
                nearest = Some((tree, lacking));
            }
        }
        nearest
    }

    /// Guesses some atoms one by one, as far as they stay open.
    pub(super) fn guess_all(&mut self, id: NodeId, atoms: &[Atom]) -> Step {
        for atom in atoms {
            if self.nodes[id].is_alive() && !self.nodes[id].label.contains_key(atom) {
                self.add_member(id, *atom, true, Why::Guess)?;
                if !self.propagate()? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether successors may be copies of trees elsewhere. Paths are not followed through those,
    /// so only a question's model has any, and only until a rule's path meets one.
    pub(super) fn may_copy(&self) -> bool {
        self.question.is_some() && !self.memory.is_off
    }

    /// Whether a node can meet the at-least restrictions that the parent of a tree has met.
    pub(super) fn can_play(&self, id: NodeId, parent_role: &[Atom]) -> bool {
        parent_role
            .iter()
            .all(|atom| match self.index.form.kind(*atom) {
                Kind::AtLeast(at_least) => self.nodes[id].filler(at_least.filler).is_some(),
                _ => true,
            })
    }

    /// Stops copying trees, and takes back the question's nodes, which may have some.
    pub(super) fn forget_trees(&mut self) {
        self.memory = Memory {
            is_off: true,
            ..Memory::default()
        };
        self.retract_question();
        self.reconsider_blocking();
    }

    /// Keeps the model's trees from position `from` on, where they point to no individual.
    pub(super) fn remember_trees(&mut self, from: usize) {
        let rooted = self.nodes_that_reach_roots(from);
        for order in from..self.active.len() {
            let id = self.active[order];
            let node = &self.nodes[id];
            let is_tree = node.is_alive() && !node.is_root() && !node.is_value;
            if is_tree && node.blocking != Blocking::Indirect && !rooted.contains(&id) {
                self.remember(id);
            }
        }
    }

    fn remember(&mut self, id: NodeId) {
        let node = &self.nodes[id];
        let lends = node.blocking == Blocking::Open && !node.at_leasts.is_empty();
        let origin = self
            .movable_edge(id)
            .zip(node.context.map(|(context, _)| context));
        if self.memory.is_off || self.memory.atoms >= MAX_ATOMS || !(lends || origin.is_some()) {
            return;
        }
        let mut label: Box<[Atom]> = node.atoms().map(|(atom, _)| atom).collect();
        label.sort_unstable();
        let mut passes_up = Vec::new();
        if let Some((role, _)) = origin {
            passes_up.extend(self.passed(id, role.inverse()));
            passes_up.sort_unstable();
            passes_up.dedup();
        }
        let (parent_role, at) = (self.parent_role(id), self.memory.trees.len() as u32);
        self.steps += 8 * label.len() as u64;
        let memory = &mut self.memory;
        if let Some(origin) = origin {
            let known = memory.by_origin.entry(origin).or_default();
            let mut latest =
                (known.iter().rev().take(MAX_TRIED)).map(|at| &memory.trees[*at as usize]);
            if latest.any(|tree| tree.label == label && tree.parent_role == parent_role) {
                return;
            }
            known.push(at);
        }
        if lends {
            memory.by_label.entry(node.hash).or_default().push(at);
        }
        memory.atoms += label.len() + passes_up.len();
        memory.trees.push(Tree {
            label,
            parent_role,
            passes_up: passes_up.into(),
        });
    }

    /// The role of the one edge from a node's parent, unless another parent could exceed one of its
    /// at-most restrictions.
    pub(super) fn movable_edge(&self, id: NodeId) -> Option<Role> {
        let parent = self.nodes[id].parent()?;
        let mut roles = self.edges_between(parent, id).map(|(role, _)| role);
        let role = roles.next().filter(|_| roles.next().is_none())?;
        let spares_parent = |at_most: Restriction| {
            self.index.form.roles.is_sub(role.inverse(), at_most.role)
                && self.nodes[parent].filler(at_most.filler).is_none()
        };
        let mut at_mosts = self.nodes[id].at_mosts.iter();
        (!at_mosts.any(|fact| spares_parent(self.restriction(*fact).2))).then_some(role)
    }
}
