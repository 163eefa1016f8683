//! Transitive and symmetric-transitive closure, without joining a relation with itself.
//!
//! Both take a relation that is closed but for some `fresh` edges, and return what it lacks.

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use crate::plan::Order;
use crate::store::Store;
use crate::{Row, Value, first, pair, second};

/// Numbers values densely, in the order of their first use.
#[derive(Default)]
struct Numbering {
    numbers: HashMap<Value, usize>,
    values: Vec<Value>,
}

impl Numbering {
    fn number(&mut self, value: Value) -> usize {
        *self.numbers.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}

/// Closes strongly connected components in reverse topological order. A successor that an earlier
/// one already reaches is skipped, so the work follows the transitive reduction (Goralčíková and
/// Koubek). Unless everything is fresh, the store needs its reverse order.
pub(crate) fn transitive(store: &Store, fresh: &[&[Row]]) -> Vec<Row> {
    // A path through fresh edges starts with at most one old edge, so only these sources gain.
    let mut nodes = Numbering::default();
    fresh
        .iter()
        .copied()
        .flatten()
        .for_each(|edge| _ = nodes.number(first(*edge)));
    let mut predecessors = store.cursor(Order::Reverse);
    for index in 0..nodes.values.len() {
        for edge in predecessors
            .matches(nodes.values[index])
            .into_iter()
            .flatten()
        {
            nodes.number(second(*edge));
        }
    }
    let affected = nodes.values.len();

    // The successors of any other node are closed, and so are their own.
    let mut cursor = store.cursor(Order::Forward);
    let mut successors_of = |nodes: &mut Numbering, node: usize| -> Vec<u32> {
        let edges = cursor.matches(nodes.values[node]).into_iter().flatten();
        edges
            .map(|edge| nodes.number(second(*edge)) as u32)
            .collect()
    };
    let mut reach: Vec<Vec<u32>> = (0..affected)
        .map(|node| successors_of(&mut nodes, node))
        .collect();
    for node in affected..nodes.values.len() {
        reach.push(successors_of(&mut nodes, node));
    }

    let mut graph = DiGraph::<(), ()>::with_capacity(affected, 0);
    (0..affected).for_each(|_| _ = graph.add_node(()));
    for (node, successors) in reach[..affected].iter().enumerate() {
        for &next in successors
            .iter()
            .filter(|next| (**next as usize) < affected)
        {
            graph.add_edge(NodeIndex::new(node), NodeIndex::new(next as usize), ());
        }
    }
    let components = kosaraju_scc(&graph);
    drop(graph);

    // Ranks ascend towards the sources, and rank 0 is for nodes that were closed all along.
    let mut ranks = vec![0; nodes.values.len()];
    let mut reached_in = vec![0; nodes.values.len()];
    for (rank, component) in (1_u32..).zip(&components) {
        component.iter().for_each(|node| ranks[node.index()] = rank);
        let mut direct: Vec<u32> = component
            .iter()
            .flat_map(|node| std::mem::take(&mut reach[node.index()]))
            .collect();
        direct.sort_unstable_by_key(|node| std::cmp::Reverse(ranks[*node as usize]));
        let mut all = Vec::new();
        for next in direct {
            if reached_in[next as usize] != rank {
                for &node in std::iter::once(&next).chain(&reach[next as usize]) {
                    if std::mem::replace(&mut reached_in[node as usize], rank) != rank {
                        all.push(node);
                    }
                }
            }
        }
        all.sort_unstable_by_key(|node| nodes.values[*node as usize]);
        component[1..]
            .iter()
            .for_each(|node| reach[node.index()] = all.clone());
        reach[component[0].index()] = all;
    }

    let mut sources: Vec<usize> = (0..affected).collect();
    sources.sort_unstable_by_key(|node| nodes.values[*node]);
    let mut rows = Vec::with_capacity(reach[..affected].iter().map(Vec::len).sum());
    for source in sources {
        let targets = std::mem::take(&mut reach[source]);
        rows.extend(
            targets
                .iter()
                .map(|target| pair(nodes.values[source], nodes.values[*target as usize])),
        );
    }
    rows
}

/// Finds the connected components that the fresh edges touch, and relates all members of each.
pub(crate) fn symmetric_transitive(store: &Store, fresh: &[&[Row]]) -> Vec<Row> {
    let mut nodes = Numbering::default();
    for edge in fresh.iter().copied().flatten() {
        nodes.number(first(*edge));
        nodes.number(second(*edge));
    }
    // An end of a fresh edge already has an edge to each member of its old component.
    let mut cursor = store.cursor(Order::Forward);
    let mut edges = Vec::new();
    for node in 0..nodes.values.len() {
        let successors = cursor.matches(nodes.values[node]).into_iter().flatten();
        edges.extend(successors.map(|edge| (node, nodes.number(second(*edge)))));
    }
    let mut components = UnionFind::new(nodes.values.len());
    edges
        .into_iter()
        .for_each(|(a, b)| _ = components.union(a, b));

    let mut by_value: Vec<(Value, usize)> = nodes
        .values
        .into_iter()
        .zip(components.into_labeling())
        .collect();
    by_value.sort_unstable();
    let mut members = vec![Vec::new(); by_value.len()];
    by_value
        .iter()
        .for_each(|(value, component)| members[*component].push(*value));
    let mut rows = Vec::with_capacity(members.iter().map(|all| all.len().pow(2)).sum());
    for (value, component) in by_value {
        rows.extend(members[component].iter().map(|other| pair(value, *other)));
    }
    rows
}
