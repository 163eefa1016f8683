//! Making the head of an instance hold.

use smallvec::SmallVec;

use super::matching::{Argument, Instance};
use crate::budget::Undecided;
use crate::normal::Condition;
use crate::tableau::graph::{FactId, Life, Node, NodeId, Why};
use crate::tableau::{Step, Tableau};

/// Rules may make this many values and nodes within a search, beyond a few for each given fact.
const MAX_MADE: usize = 20_000;

/// A computed value may take this many bytes.
const MAX_VALUE_BYTES: usize = 1 << 22;

impl Tableau<'_> {
    /// Counts something that rules have made, since they could go on for ever.
    pub(super) fn count_made(&mut self) -> Result<(), Undecided> {
        self.rules.made += 1;
        (self.rules.made <= MAX_MADE + 16 * self.given)
            .then_some(())
            .ok_or(Undecided::Rules)
    }

    pub(super) fn fire(&mut self, instance: Instance) -> Result<Step, Undecided> {
        let Instance {
            rule,
            arguments,
            mut reasons,
        } = instance;
        let mut nodes: SmallVec<[NodeId; 2]> = SmallVec::new();
        for argument in arguments {
            nodes.push(match argument {
                // An earlier head may have merged it since it was matched.
                Argument::Node(node) => self.representative(node, &mut reasons),
                Argument::Computed(value) => {
                    let bytes = value.to_literal().value().len();
                    self.steps += bytes as u64;
                    if bytes > MAX_VALUE_BYTES {
                        return Err(Undecided::Rules);
                    } else if !self.constants.contains_key(&value) {
                        self.count_made()?;
                    }
                    self.constant(value)
                }
            });
        }
        // A value that was pruned grows again, and is matched again then.
        if nodes.iter().any(|node| !self.nodes[*node].is_alive()) {
            return Ok(Ok(()));
        }
        Ok(
            match (&self.index.triggers.rules[rule as usize].head, &nodes[..]) {
                (Condition::Is(atom, _), &[node]) => self.derive(node, *atom, &reasons),
                (Condition::Edge(role, ..), &[from, to]) => (self.shared(from, to, &mut reasons))
                    .and_then(|to| self.add_edge(from, *role, to, &reasons)),
                (Condition::Same(..), &[a, b]) if a == b => Ok(()),
                (Condition::Same(..), &[a, b]) => self.merge(a, b, Why::Follows(&reasons)),
                (Condition::Different(..), &[a, b]) if a != b => self.keep_apart(a, b, &reasons),
                _ => self.fail(Why::Follows(&reasons), &[]),
            },
        )
    }

    /// A node that `owner` can point to. A value in another tree becomes a root, which stands for
    /// the same Skolem term.
    fn shared(&mut self, owner: NodeId, value: NodeId, reasons: &mut Vec<FactId>) -> Step<NodeId> {
        if !self.is_foreign(owner, value) {
            return Ok(value);
        }
        self.pin(value);
        let make = || {
            self.nodes.add(Node {
                is_value: true,
                ..Node::root()
            })
        };
        let root = *self.rules.shared_values.entry(value).or_insert_with(make);
        if self.nodes[root].life == Life::Absent {
            self.activate(root);
        }
        let mut merges = Vec::new();
        let root = self.representative(root, &mut merges);
        self.merge(value, root, Why::Follows(&merges))?;
        Ok(self.representative(value, reasons))
    }

    fn keep_apart(&mut self, a: NodeId, b: NodeId, reasons: &[FactId]) -> Step {
        if self.apart(a, b).is_some() {
            return Ok(());
        }
        let pair = (a.min(b), a.max(b));
        let known = self.rules.differences.get(&pair).copied();
        let group = known.unwrap_or_else(|| self.new_group());
        self.rules.differences.insert(pair, group);
        self.add_slot(pair.0, group, 0, reasons)?;
        self.add_slot(pair.1, group, 1, reasons)
    }
}
