//! What holds of every finished graph. Debug builds assert it.

use super::Tableau;
use super::blocking::{Blocking, scramble};
use super::graph::{NodeId, Progress};
use crate::normal::{Atom, Kind};

/// A larger graph would make the tests slow.
const MAX_CHECKED_NODES: usize = 500;

impl Tableau<'_> {
    pub(super) fn assert_invariants(&self) {
        if !cfg!(debug_assertions) || self.active.len() > MAX_CHECKED_NODES {
            return;
        }
        assert_eq!(
            self.propagated,
            self.facts.len(),
            "every fact is propagated"
        );
        assert!(
            self.agenda.urgent.is_empty() && self.agenda.next().is_none(),
            "no work is left"
        );
        for (order, &id) in self.active.iter().enumerate() {
            assert_eq!(
                self.nodes[id].order as usize, order,
                "a node knows its position"
            );
            if self.nodes[id].is_alive() {
                self.assert_well_formed(id);
                self.assert_saturated(id);
            }
        }
    }

    /// The graph is a forest with edges to roots, and each node's summaries match its label.
    fn assert_well_formed(&self, id: NodeId) {
        let node = &self.nodes[id];
        let hash = node
            .atoms()
            .fold(0, |hash, (atom, _)| hash ^ scramble(atom));
        assert_eq!(node.hash, hash);
        assert!(
            node.atoms()
                .all(|(atom, fact)| node.get(atom) == Some(fact))
        );
        assert!(node.get(Atom::BOTTOM).is_none(), "there is no clash");
        assert!(
            node.parent()
                .is_none_or(|parent| self.nodes[parent].is_alive()),
            "no node outlives its parent"
        );
        for edge in node
            .edges
            .iter()
            .filter(|edge| self.nodes[edge.to].is_alive())
        {
            let other = &self.nodes[edge.to];
            let is_of_tree =
                edge.to == id || other.parent() == Some(id) || node.parent() == Some(edge.to);
            assert!(
                is_of_tree || node.is_root() || other.is_root(),
                "trees meet only at roots"
            );
        }
        if let Blocking::By(lender) = node.blocking {
            let lender = &self.nodes[lender];
            assert!(
                lender.is_alive() && lender.blocking == Blocking::Open && lender.order < node.order
            );
            assert!(
                lender.size() == node.size()
                    && lender.atoms().all(|(atom, _)| node.get(atom).is_some())
            );
        }
    }

    /// No rule of the calculus applies to the node.
    fn assert_saturated(&self, id: NodeId) {
        let (index, node) = (self.index, &self.nodes[id]);
        let holds = |atom: &Atom| node.get(*atom).is_some();
        let mut clauses = Vec::new();
        for (atom, fact) in node.atoms() {
            assert!(index.implies[atom].iter().all(holds), "implications hold");
            clauses.extend(&index.disjunctions[atom]);
            let label = (node.size(), node.atoms().map(|(atom, _)| atom));
            index.completed_clauses(atom, label, |atom| holds(&atom), &mut clauses);
            for &(role, target) in &index.foralls[atom] {
                let edges = (node.edges.iter().chain(&node.links))
                    .filter(|edge| index.form.roles.is_sub(edge.role, role));
                let mut ends = edges
                    .map(|edge| &self.nodes[edge.to])
                    .filter(|end| end.is_alive());
                assert!(
                    ends.all(|end| end.get(target).is_some()),
                    "universal restrictions hold"
                );
            }
            match index.form.kind(atom) {
                Kind::AtLeast(_) if node.blocking == Blocking::Open => {
                    let has_successors = match self.facts[fact].progress {
                        Progress::Met | Progress::Implicit | Progress::Sampled => true,
                        Progress::Recalled => {
                            matches!(self.recall(id, atom), Some((_, lacking)) if lacking.is_empty())
                        }
                        Progress::Shared => self.shared_successor(fact).is_some(),
                        Progress::Waiting | Progress::Scheduled | Progress::Crowded => false,
                    };
                    assert!(has_successors, "an open node has its successors");
                }
                Kind::AtMost(at_most) => {
                    assert!(
                        self.total(id, &self.neighbours(id, at_most)) <= at_most.count,
                        "at-most restrictions hold"
                    );
                }
                Kind::Nominal(_) => assert!(node.is_root(), "a nominal is an individual"),
                _ => {}
            }
        }
        for clause in clauses {
            assert!(
                index.form.clauses[clause].head.iter().any(holds) || self.is_met_anyway(id, clause),
                "clauses hold"
            );
        }
    }
}
