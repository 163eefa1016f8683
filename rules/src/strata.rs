//! Groups rules so that each group can run to its fixpoint once.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};

use crate::Rule;

/// The order of evaluation.
pub(crate) struct Strata<'r> {
    /// What equality depends on. These rules run first, and are not recursive through equality
    /// unless some values do merge.
    pub before_equality: Vec<Vec<&'r Rule>>,
    /// The rules that derive equality.
    pub equality: Vec<&'r Rule>,
    /// The rest, which runs once on merged values.
    pub after_equality: Vec<Vec<&'r Rule>>,
    /// By predicate, the number of its strongly connected component.
    pub components: Vec<usize>,
}

/// A stratum holds the strongly connected components of one depth in the dependency graph.
pub(crate) fn stratify(rules: &[Rule], predicates: usize) -> Strata<'_> {
    let mut graph = DiGraph::<(), ()>::with_capacity(predicates + 1, rules.len());
    (0..predicates).for_each(|_| _ = graph.add_node(()));
    let equality = graph.add_node(());
    let head_of = |rule: &Rule| {
        rule.head()
            .map_or(equality, |head| NodeIndex::new(head.index()))
    };
    for rule in rules {
        for read in rule.body() {
            graph.add_edge(NodeIndex::new(read.index()), head_of(rule), ());
        }
    }
    let mut feeds_equality = Dfs::new(Reversed(&graph), equality);
    while feeds_equality.next(Reversed(&graph)).is_some() {}

    let mut depths = vec![0; graph.node_count()];
    let mut components = vec![0; graph.node_count()];
    for (number, component) in kosaraju_scc(&graph).iter().enumerate().rev() {
        (component.iter()).for_each(|node| components[node.index()] = number);
        let depth = component
            .iter()
            .map(|node| depths[node.index()])
            .max()
            .unwrap_or(0);
        for next in component.iter().flat_map(|node| graph.neighbors(*node)) {
            depths[next.index()] = depths[next.index()].max(depth + 1);
        }
        component
            .iter()
            .for_each(|node| depths[node.index()] = depth);
    }

    let mut strata = Strata {
        before_equality: Vec::new(),
        equality: Vec::new(),
        after_equality: Vec::new(),
        components,
    };
    for rule in rules {
        let head = head_of(rule).index();
        if head == equality.index() {
            strata.equality.push(rule);
            continue;
        }
        let phase = if feeds_equality.discovered[head] {
            &mut strata.before_equality
        } else {
            &mut strata.after_equality
        };
        phase.resize(phase.len().max(depths[head] + 1), Vec::new());
        phase[depths[head]].push(rule);
    }
    strata.before_equality.retain(|stratum| !stratum.is_empty());
    strata.after_equality.retain(|stratum| !stratum.is_empty());
    strata
}
