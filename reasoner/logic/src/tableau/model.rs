//! Reading a finished model.

use foldhash::{HashMap, HashSet};
use minerva_datatypes::Value;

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

/// An edge that the tableau added.
#[derive(Clone, Copy)]
pub struct NewEdge {
    /// Where it starts.
    pub from: NodeId,
    /// Its role.
    pub role: Role,
    /// Where it ends.
    pub to: NodeId,
    /// Whether it rests on a guess.
    pub is_guessed: bool,
    /// It belongs to the lender of a blocked node.
    pub is_borrowed: bool,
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

    /// All node ids are below this.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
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

    /// The one value that a data node can have.
    pub fn only_value(&self, node: NodeId) -> Option<Value> {
        if let Some(constant) = &self.nodes[node].constant {
            return Some((**constant).clone());
        }
        let candidates = self.candidates(node);
        if candidates.size_up_to(2) == 1 {
            candidates.values(1).pop()
        } else {
            None
        }
    }

    /// Whether a node is an individual or a value of the input, or one that a nominal counts.
    pub fn is_root(&self, node: NodeId) -> bool {
        self.nodes[node].is_root()
    }

    /// The edges of the model that were not given. A blocked node has those of its lender.
    pub fn new_edges(&self) -> Vec<NewEdge> {
        let is_element =
            |id: NodeId| self.nodes[id].is_alive() && self.nodes[id].blocking != Blocking::Indirect;
        let mut edges = Vec::new();
        for &id in self.active.iter().filter(|id| is_element(**id)) {
            let lender = match self.nodes[id].blocking {
                Blocking::Open => id,
                Blocking::By(lender) => lender,
                Blocking::ByMemory | Blocking::Indirect => continue,
            };
            let node = &self.nodes[lender];
            for edge in node
                .edges
                .iter()
                .filter(|edge| edge.fact != FactId::GIVEN && is_element(edge.to))
            {
                // Each edge is listed from its parent or tree end, or else in its own direction.
                let is_listed = match (node.is_root(), self.nodes[edge.to].is_root()) {
                    (true, true) => !edge.role.is_inverse(),
                    (true, false) => self.nodes[edge.to].parent() == Some(lender),
                    (false, _) => node.parent() != Some(edge.to),
                };
                if is_listed {
                    let to = if edge.to == lender { id } else { edge.to };
                    edges.push(NewEdge {
                        from: id,
                        role: edge.role,
                        to,
                        is_guessed: self.facts[edge.fact].guessed,
                        is_borrowed: lender != id,
                    });
                }
            }
        }
        edges
    }

    /// The tree nodes from position `from` on below which the model points to an individual, or to
    /// a node before that position.
    pub fn nodes_that_reach_roots(&self, from: usize) -> HashSet<NodeId> {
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
                target.is_root() && !target.is_value && node.parent() != Some(other)
            };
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
