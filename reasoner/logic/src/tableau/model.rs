//! Reading a finished model.

use foldhash::{HashMap, HashSet};

use super::Tableau;
use super::blocking::Blocking;
use super::graph::{FactId, Life, NodeId};
use crate::normal::{Atom, Role};

/// What a model says of a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It does not hold in the model, so it is not entailed.
    Refuted,
    /// It holds in the model, by a guess.
    Possible,
    /// It was derived without a guess.
    Entailed,
}

/// What a model adds to the given edges of its roots.
#[derive(Default)]
pub struct NewEdges {
    /// The edges from one root to another, or to a value.
    pub direct: Vec<(NodeId, Role, NodeId)>,
    /// The roles that lead from a root into its own tree.
    pub descending: HashSet<Role>,
    /// The roles that lead from a root into the tree of another.
    pub crossing: HashSet<Role>,
}

impl Tableau<'_> {
    /// What the model says of a root's having an atom.
    pub fn status(&self, mut root: NodeId, atom: Atom) -> Status {
        let mut guessed = false;
        loop {
            let fact = self.nodes[root].get(atom);
            match self.nodes[root].life {
                _ if !guessed && fact.is_some_and(|fact| !self.facts[fact].guessed) => {
                    return Status::Entailed;
                }
                Life::Merged(into, same) => {
                    (root, guessed) = (into, guessed || self.facts[same].guessed)
                }
                _ => {
                    return if fact.is_some() {
                        Status::Possible
                    } else {
                        Status::Refuted
                    };
                }
            }
        }
    }

    /// Whether a root had the atom before any search.
    pub fn is_given(&self, root: NodeId, atom: Atom) -> bool {
        self.nodes[root]
            .get(atom)
            .is_some_and(|fact| (fact.0 as usize) < self.given_facts)
    }

    /// The atoms of a root, in no order.
    pub fn types(&self, root: NodeId) -> impl Iterator<Item = Atom> {
        self.nodes[self.element(root)].atoms().map(|(atom, _)| atom)
    }

    /// The nodes of the individuals.
    pub fn named(&self) -> impl Iterator<Item = NodeId> {
        self.active
            .iter()
            .copied()
            .take_while(|node| self.nodes[*node].is_named)
    }

    /// The node that stands for a root in the model.
    pub fn element(&self, root: NodeId) -> NodeId {
        self.representative(root, &mut Vec::new())
    }

    /// The furthest node that a root was merged into without a guess.
    pub fn certain_element(&self, mut root: NodeId) -> NodeId {
        while let Life::Merged(into, same) = self.nodes[root].life
            && !self.facts[same].guessed
        {
            root = into;
        }
        root
    }

    /// The individuals that have a value, each with the role.
    pub fn owners(&self, value: NodeId) -> impl Iterator<Item = (NodeId, Role)> {
        let edges = self.nodes[value]
            .edges
            .iter()
            .filter(|edge| self.nodes[edge.to].is_alive());
        edges.map(|edge| (edge.to, edge.role.inverse()))
    }

    /// The edges of the roots that were not given.
    pub fn new_edges(&self) -> NewEdges {
        let mut new = NewEdges::default();
        for &id in &self.active {
            let node = &self.nodes[id];
            if !node.is_alive() || !node.is_root() || node.is_value {
                continue;
            }
            for edge in node.edges.iter().filter(|edge| edge.fact != FactId::GIVEN) {
                match &self.nodes[edge.to] {
                    other if !other.is_alive() => {}
                    other if other.is_root() && edge.role.is_inverse() => {}
                    other if other.is_root() || other.is_value => {
                        new.direct.push((id, edge.role, edge.to))
                    }
                    other if other.parent() == Some(id) => _ = new.descending.insert(edge.role),
                    _ => _ = new.crossing.insert(edge.role),
                }
            }
            new.descending
                .extend(self.implicit(id).map(|(at_least, _)| at_least.role));
        }
        new
    }

    /// The tree nodes from position `from` on below which the model points to an individual, or to
    /// a node before that position.
    pub(super) fn nodes_that_reach_roots(&self, from: usize) -> HashSet<NodeId> {
        let mut found = HashSet::default();
        if !self.index.form.has_nominals {
            return found;
        }
        let mut pending = Vec::new();
        let mut borrowers: HashMap<NodeId, Vec<NodeId>> = HashMap::default();
        for &id in self.active[from..]
            .iter()
            .filter(|id| self.nodes[**id].is_alive() && !self.nodes[**id].is_root())
        {
            let node = &self.nodes[id];
            let is_individual = |other: NodeId| {
                let target = &self.nodes[other];
                target.is_root() && target.constant.is_none() && node.parent() != Some(other)
            };
            for successor in node
                .at_leasts
                .iter()
                .filter_map(|fact| self.shared_successor(*fact))
            {
                borrowers.entry(successor).or_default().push(id);
            }
            match node.blocking {
                Blocking::Open if node.edges.iter().any(|edge| is_individual(edge.to)) => {
                    pending.push(id)
                }
                Blocking::By(lender) if (self.nodes[lender].order as usize) < from => {
                    pending.push(id)
                }
                Blocking::By(lender) => borrowers.entry(lender).or_default().push(id),
                _ => {}
            }
        }
        while let Some(id) = pending.pop() {
            if !self.nodes[id].is_root() && found.insert(id) {
                pending.extend(self.nodes[id].parent());
                pending.extend(borrowers.remove(&id).unwrap_or_default());
            }
        }
        found
    }
}
