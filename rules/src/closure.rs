//! Transitive and symmetric-transitive closure, without joining a relation with itself.
//!
//! Both take a relation that is closed but for some `fresh` edges, and return sorted edges among
//! which are all that it lacks.

use std::ops::Range;

use petgraph::unionfind::UnionFind;

use crate::numbering::Numbering;
use crate::plan::Order;
use crate::runs::gather;
use crate::store::Store;
use crate::{Row, Value, first, pair, second};

fn ascending(values: impl Iterator<Item = Value>) -> Vec<Value> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.dedup();
    values
}

/// The edges of a store that start at some ascending values.
fn edges_from(store: &Store, order: Order, values: &[Value]) -> Vec<Row> {
    let (mut cursor, mut edges) = (store.cursor(order), Vec::new());
    for value in values {
        (cursor.matches(*value).iter()).for_each(|run| edges.extend_from_slice(run));
    }
    edges
}

fn ends(edges: &[Row]) -> impl Iterator<Item = Value> + Clone {
    edges.iter().flat_map(|edge| [first(*edge), second(*edge)])
}

/// A list of nodes for each node, as a range of one vector. Nodes may share a range.
struct Lists {
    ranges: Vec<Range<usize>>,
    nodes: Vec<u32>,
}

impl Lists {
    /// The successors by some edges, in which those of one source stand together.
    fn new(edges: &[Row], numbering: &Numbering) -> Self {
        let mut ranges = vec![0..0; numbering.values.len()];
        let mut nodes = Vec::with_capacity(edges.len());
        for same in edges.chunk_by(|a, b| first(*a) == first(*b)) {
            ranges[numbering.of(first(same[0])) as usize] = nodes.len()..nodes.len() + same.len();
            nodes.extend(same.iter().map(|edge| numbering.of(second(*edge))));
        }
        Self { ranges, nodes }
    }

    fn of(&self, node: u32) -> &[u32] {
        &self.nodes[self.ranges[node as usize].clone()]
    }
}

/// Visits the strongly connected components, each after all that it reaches (Tarjan, without
/// recursion).
fn components(graph: &Lists, mut visit: impl FnMut(&[u32])) {
    const DONE: u32 = u32::MAX;
    // Zero for a node that has not been met. Else the lowest place on the stack that it reaches.
    let mut low = vec![0; graph.ranges.len()];
    let (mut stack, mut path) = (Vec::new(), Vec::new());
    for root in 0..low.len() as u32 {
        let mut next = (low[root as usize] == 0).then_some(root);
        loop {
            if let Some(node) = next.take() {
                stack.push(node);
                low[node as usize] = stack.len() as u32;
                path.push((node as usize, stack.len(), graph.of(node)));
            }
            let Some((node, place, successors)) = path.last_mut() else {
                break;
            };
            match successors.first() {
                Some(&successor) if low[successor as usize] == 0 => next = Some(successor),
                Some(&successor) => {
                    low[*node] = low[*node].min(low[successor as usize]);
                    *successors = &successors[1..];
                }
                None => {
                    if low[*node] as usize == *place {
                        visit(&stack[*place - 1..]);
                        (stack.drain(*place - 1..)).for_each(|member| low[member as usize] = DONE);
                    }
                    path.pop();
                }
            }
        }
    }
}

/// Closes strongly connected components in reverse topological order. A successor that an earlier
/// one already reaches is skipped, so the work follows the transitive reduction (Goralčíková and
/// Koubek). Unless everything is fresh, the store needs its reverse order.
pub(crate) fn transitive(store: &Store, fresh: &[&[Row]]) -> Vec<Row> {
    // A path through fresh edges starts with at most one old edge, so only these sources gain.
    let starts = ascending(fresh.iter().copied().flatten().map(|edge| first(*edge)));
    let earlier = edges_from(store, Order::Reverse, &starts)
        .into_iter()
        .map(second);
    let affected = ascending(earlier.chain(starts));
    let edges = edges_from(store, Order::Forward, &affected);

    // The successors of any other node are closed, and so are their own.
    let mut closed = Vec::new();
    if edges.len() < store.len() {
        let mut others = ascending(edges.iter().map(|edge| second(*edge)));
        others.retain(|value| affected.binary_search(value).is_err());
        closed = edges_from(store, Order::Forward, &others);
    }
    let numbering = Numbering::new(ends(&edges).chain(ends(&closed)));
    let (graph, mut reach) = (
        Lists::new(&edges, &numbering),
        Lists::new(&closed, &numbering),
    );
    drop((edges, closed));
    closed_reach(&graph, &mut reach);

    let targets = |source: &Value| reach.of(numbering.of(*source));
    let fill = |source: &Value, rows: &mut [Row]| {
        let values = (targets(source).iter()).map(|node| numbering.values[*node as usize]);
        (rows.iter_mut().zip(values)).for_each(|(row, value)| *row = pair(*source, value));
    };
    gather(&affected, |source| targets(source).len(), fill)
}

/// Gives each node that has successors in `graph` all that it reaches, ascending.
fn closed_reach(graph: &Lists, reach: &mut Lists) {
    // Ranks ascend towards the sources, and rank 0 is for nodes that were closed all along.
    let (mut ranks, mut reached_in) = (vec![0; graph.ranges.len()], vec![0; graph.ranges.len()]);
    let (mut rank, mut direct, mut all) = (0_u32, Vec::<u32>::new(), Vec::new());
    components(graph, |members| {
        direct.extend(members.iter().flat_map(|node| graph.of(*node)));
        if direct.is_empty() {
            return;
        }
        rank += 1;
        members.iter().for_each(|node| ranks[*node as usize] = rank);
        if let [only] = direct[..] {
            direct.clear();
            all.extend(reach.of(only));
            all.push(only);
        }
        direct.sort_unstable_by_key(|node| std::cmp::Reverse(ranks[*node as usize]));
        for next in direct.drain(..) {
            if reached_in[next as usize] != rank {
                let is_new =
                    |node: &u32| std::mem::replace(&mut reached_in[*node as usize], rank) != rank;
                all.extend(reach.of(next).iter().copied().chain([next]).filter(is_new));
            }
        }
        // The stable sort finds the runs and merges them.
        all.sort();
        all.dedup();
        let range = reach.nodes.len()..reach.nodes.len() + all.len();
        reach.nodes.append(&mut all);
        (members.iter()).for_each(|node| reach.ranges[*node as usize] = range.clone());
    });
}

/// Finds the connected components that the fresh edges touch, and relates all members of each.
pub(crate) fn symmetric_transitive(store: &Store, fresh: &[&[Row]]) -> Vec<Row> {
    // An end of a fresh edge already has an edge to each member of its old component.
    let touched = ascending(fresh.iter().flat_map(|run| ends(run)));
    let edges = edges_from(store, Order::Forward, &touched);
    let numbering = Numbering::new(ends(&edges));
    let mut components = UnionFind::new(numbering.values.len());
    for edge in edges {
        components.union(numbering.of(first(edge)), numbering.of(second(edge)));
    }
    let nodes = Vec::from_iter(numbering.values.into_iter().zip(components.into_labeling()));
    let mut members = vec![Vec::new(); nodes.len()];
    (nodes.iter()).for_each(|(value, root)| members[*root as usize].push(*value));
    let fill = |&(value, root): &(Value, u32), rows: &mut [Row]| {
        let others = &members[root as usize];
        (rows.iter_mut().zip(others)).for_each(|(row, other)| *row = pair(value, *other));
    };
    gather(&nodes, |(_, root)| members[*root as usize].len(), fill)
}
