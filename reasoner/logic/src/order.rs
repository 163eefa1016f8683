//! Condenses a relation to a partial order, and reduces that to its direct edges.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ids::{ById, Id, Marks, id};

id! {
    /// A set of equivalent items. Those above come first.
    Rank: "nodes in a hierarchy"
}

/// A partial order on sets of equivalent items.
pub struct Order {
    /// By item.
    pub(crate) ranks: Vec<Rank>,
    /// The items of each set.
    pub members: ById<Rank, Vec<usize>>,
    /// Those directly above, ascending.
    pub parents: ById<Rank, Vec<Rank>>,
}

impl Order {
    /// `edges` lead upwards, between items numbered below `len`.
    pub fn new(len: usize, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut graph = DiGraph::<(), ()>::with_capacity(len, len);
        (0..len).for_each(|_| _ = graph.add_node(()));
        edges.for_each(|(below, above)| {
            _ = graph.add_edge(NodeIndex::new(below), NodeIndex::new(above), ())
        });
        let members: ById<Rank, Vec<usize>> = kosaraju_scc(&graph)
            .into_iter()
            .map(|nodes| nodes.into_iter().map(NodeIndex::index).collect())
            .collect();
        let mut ranks = vec![Rank(0); len];
        members
            .entries()
            .for_each(|(rank, items)| items.iter().for_each(|item| ranks[*item] = rank));

        let mut order = Self {
            ranks,
            parents: ById::default(),
            members,
        };
        let mut covered = Marks::new(order.members.len());
        for rank in order.members.ids() {
            let above = order.members[rank]
                .iter()
                .flat_map(|item| graph.neighbors(NodeIndex::new(*item)));
            let mut candidates: Vec<Rank> = above
                .map(|node| order.ranks[node.index()])
                .filter(|other| *other != rank)
                .collect();
            candidates.sort_unstable();
            candidates.dedup();
            let highest = candidates.first().copied().unwrap_or(rank);
            covered.clear();
            candidates.reverse();
            candidates.retain(|candidate| {
                let is_direct = !covered.contains(*candidate);
                order.mark_ancestors(*candidate, highest, &mut covered);
                is_direct
            });
            candidates.reverse();
            order.parents.push(candidates);
        }
        order
    }

    /// Marks a rank and those above it, but none that comes before `highest`.
    pub fn mark_ancestors(&self, rank: Rank, highest: Rank, marks: &mut Marks<Rank>) {
        let mut pending = vec![rank];
        while let Some(rank) = pending.pop() {
            if rank >= highest && marks.insert(rank) {
                pending.extend(&self.parents[rank]);
            }
        }
    }

    /// The set that an item is in.
    pub fn rank(&self, item: impl Id) -> Rank {
        self.ranks[item.index()]
    }
}
