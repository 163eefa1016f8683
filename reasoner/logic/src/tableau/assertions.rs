//! The assertions of the input, its ABox. All of them come before the first search.

use super::graph::{FactId, Group, Node, NodeId, Why};
use super::{Auditor, Step, Tableau};
use crate::normal::{Atom, Kind, Role};

/// An individual starts with room for this many atoms.
const USUAL_ATOMS: usize = 14;

impl<'a> Tableau<'a> {
    /// Makes room for some individuals, which spares copying as the model grows.
    pub fn reserve(&mut self, individuals: usize) {
        self.nodes.reserve(2 * individuals);
        self.facts.reserve(24 * individuals);
    }

    /// Adds an individual. The named ones come before any other node.
    pub fn individual(&mut self, is_named: bool) -> NodeId {
        let node = self.nodes.add(Node {
            is_named,
            ..Node::root()
        });
        self.nodes[node].label.reserve(USUAL_ATOMS);
        self.nodes[node].members.reserve_exact(USUAL_ATOMS);
        self.activate(node);
        self.assert(|this| this.derive(node, Atom::TOP, &[]));
        node
    }

    /// Adds a value that is not known.
    pub fn unknown_value(&mut self) -> NodeId {
        let node = self.nodes.add(Node {
            is_value: true,
            ..Node::root()
        });
        self.activate(node);
        node
    }

    fn assert(&mut self, step: impl FnOnce(&mut Self) -> Step) {
        self.given += 1;
        self.steps = 0;
        self.inconsistent |= step(self).is_err();
    }

    /// `A(a)`
    pub fn assert_member(&mut self, node: NodeId, atom: Atom) {
        self.assert(|this| this.derive(node, atom, &[]));
    }

    /// Makes a node the individual of a nominal, or the value of an opaque literal.
    pub fn assert_nominal(&mut self, node: NodeId, nominal: Atom) {
        debug_assert!(matches!(
            self.index.form.kind(nominal),
            Kind::Nominal(_) | Kind::Opaque(_)
        ));
        self.nominals.insert(nominal, node);
    }

    /// `r(a, b)`
    pub fn assert_edge(&mut self, from: NodeId, role: Role, to: NodeId) {
        let index = self.index;
        self.assert(|this| {
            if from == to || !index.disjoint[role].is_empty() {
                return this.add_edge(from, role, to, &[]);
            }
            // No label has been propagated yet, so only the ranges need to cross the edge now.
            this.link(from, role, to, FactId::GIVEN);
            index.ranges[role]
                .iter()
                .try_for_each(|atom| this.derive(to, *atom, &[]))?;
            index.ranges[role.inverse()]
                .iter()
                .try_for_each(|atom| this.derive(from, *atom, &[]))
        });
    }

    /// `a = b`
    pub fn assert_same(&mut self, a: NodeId, b: NodeId) {
        self.given_same.push((a, b));
    }

    /// Ends the input. Merges come last, as they move what has been stated.
    pub fn finish_assertions(&mut self) {
        self.given_facts = self.facts.len();
        for (a, b) in std::mem::take(&mut self.given_same) {
            let (a, b) = (self.element(a), self.element(b));
            self.assert(|this| {
                if a == b {
                    Ok(())
                } else {
                    this.merge(a, b, Why::Follows(&[]))
                }
            });
        }
    }

    /// Shows each finished model to an auditor.
    pub fn audit_with(&mut self, auditor: Auditor<'a>) {
        self.auditor = Some(auditor);
    }

    /// A group for nodes that differ, which no restriction owns.
    pub(super) fn new_group(&mut self) -> Group {
        let number =
            minerva_rdf::ids::from_top(self.given_groups as usize, "sets of different individuals");
        self.given_groups += 1;
        Group {
            owner: self.subject,
            atom: Atom(number),
        }
    }

    /// The nodes differ pairwise.
    pub fn assert_different(&mut self, nodes: &[NodeId]) {
        let group = self.new_group();
        self.assert(|this| {
            (0..)
                .zip(nodes)
                .try_for_each(|(slot, node)| this.add_slot(*node, group, slot, &[]))
        });
    }
}
