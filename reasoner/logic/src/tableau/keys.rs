//! Keys, which are checked once everything else is done.

use foldhash::HashMap;

use super::graph::{FactId, NodeId, Why};
use super::{Step, Tableau};
use crate::budget::Undecided;
use crate::normal::{Atom, Key, Restriction};

/// One individual may have this many combinations of key values.
const MAX_COMBINATIONS: usize = 1 << 20;

/// The values of a key's roles, and the facts that give them.
type Combination = (Vec<NodeId>, Vec<FactId>);

impl Tableau<'_> {
    /// Merges the individuals that share a key. Returns whether there were none.
    pub(super) fn apply_keys(&mut self) -> Result<Step<bool>, Undecided> {
        let mut merges = Vec::new();
        for key in &self.index.form.keys {
            let mut owners: HashMap<Vec<NodeId>, (NodeId, Vec<FactId>)> = HashMap::default();
            for node in self
                .named()
                .filter(|node| self.nodes[*node].is_alive())
                .collect::<Vec<_>>()
            {
                let combinations = self.combinations(node, key)?;
                self.steps += 2 + 16 * combinations.len() as u64;
                for (values, facts) in combinations {
                    let (owner, known) = owners
                        .entry(values)
                        .or_insert_with(|| (node, facts.clone()));
                    if *owner != node {
                        merges.push((*owner, node, [&known[..], &facts].concat()));
                    }
                }
            }
        }
        let none = merges.is_empty();
        Ok(merges
            .into_iter()
            .try_for_each(|(a, b, mut reasons)| {
                let (a, b) = (
                    self.representative(a, &mut reasons),
                    self.representative(b, &mut reasons),
                );
                if a == b {
                    Ok(())
                } else {
                    self.merge(a, b, Why::Follows(&reasons))
                }
            })
            .map(|()| none))
    }

    fn combinations(&self, node: NodeId, key: &Key) -> Result<Vec<Combination>, Undecided> {
        let mut all: Vec<Combination> = self.nodes[node]
            .get(key.class)
            .map(|fact| (Vec::new(), vec![fact]))
            .into_iter()
            .collect();
        for &role in &key.roles {
            let mut values = self.neighbours(
                node,
                Restriction {
                    count: 1,
                    role,
                    filler: Atom::TOP,
                },
            );
            values.retain(|value| {
                let value = &self.nodes[value.node];
                value.is_named || (value.is_value && value.is_root())
            });
            if all.len() * values.len() > MAX_COMBINATIONS {
                return Err(Undecided::Budget);
            }
            let extend = |(nodes, facts): &Combination, value: &super::counting::Neighbour| {
                (
                    [&nodes[..], &[value.node]].concat(),
                    [&facts[..], &value.reasons].concat(),
                )
            };
            all = all
                .iter()
                .flat_map(|start| values.iter().map(move |value| extend(start, value)))
                .collect();
        }
        Ok(all)
    }
}
