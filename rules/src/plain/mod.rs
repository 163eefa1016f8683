//! The same least model as [`evaluate`](crate::evaluate) gives, by datafrog's own means.
//!
//! It is meant to be obviously right, and shares no join, plan or closure with the tuned engine.
//! Each strongly connected component of the joins is one [`datafrog::Iteration`], and those of one
//! depth run in parallel. Equality and counting are applied between such passes, until one adds
//! nothing.

mod component;

use std::borrow::Cow;
use std::collections::BTreeMap;

use datafrog::Relation;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rayon::prelude::*;

use crate::equality::Merged;
use crate::{
    Atom, Database, Equality, Externals, Fixpoint, Join, Row, Rule, Value, Variable, are_enough,
    first, pair, second,
};

/// The facts of a predicate. The second column of a unary one is zero.
type Facts = Relation<(Value, Value)>;

fn joins_of(rule: &Rule) -> Vec<Join> {
    let join = |p, (x, y), body: &[(u32, u32)]| {
        let atom = |(x, y)| Atom::Binary(p, Variable(x), Variable(y));
        Join {
            head: atom((x, y)),
            body: body.iter().copied().map(atom).collect(),
            calls: Vec::new(),
        }
    };
    let transitive = |p| join(p, (0, 2), &[(0, 1), (1, 2)]);
    match *rule {
        Rule::Join(ref join) => vec![join.clone()],
        Rule::Transitive(p) => vec![transitive(p)],
        Rule::SymmetricTransitive(p) => vec![transitive(p), join(p, (1, 0), &[(0, 1)])],
        Rule::Equal(_) | Rule::Functional(_) | Rule::AtLeast { .. } => Vec::new(),
    }
}

/// The joins of each component, by depth.
fn levels(joins: &[Join], predicates: usize) -> Vec<Vec<Vec<&Join>>> {
    let mut graph = DiGraph::<Vec<&Join>, ()>::new();
    (0..predicates).for_each(|_| _ = graph.add_node(Vec::new()));
    let node = |atom: &Atom| NodeIndex::new(atom.predicate().index());
    for join in joins {
        graph[node(&join.head)].push(join);
        (join.body.iter()).for_each(|read| _ = graph.add_edge(node(&join.head), node(read), ()));
    }
    let (mut depths, mut levels) = (vec![0; predicates], BTreeMap::<_, Vec<_>>::new());
    for component in kosaraju_scc(&graph) {
        let reads = component.iter().flat_map(|node| graph.neighbors(*node));
        let depth = 1 + reads.map(|read| depths[read.index()]).max().unwrap_or(0);
        (component.iter()).for_each(|node| depths[node.index()] = depth);
        let own = Vec::from_iter(component.iter().flat_map(|node| graph[*node].clone()));
        (levels.entry(depth).or_default()).extend((!own.is_empty()).then_some(own));
    }
    levels.into_values().collect()
}

/// Applies the rules that count. Returns whether they add something.
fn count(rules: &[Rule], facts: &mut [Facts], equality: &Equality) -> bool {
    let mut has_grown = false;
    for rule in rules {
        if let Rule::AtLeast {
            head,
            count,
            of,
            counting,
        } = *rule
        {
            let groups = facts[of.index()]
                .chunk_by(|a, b| a.0 == b.0)
                .filter(|group| {
                    let mut successors = group.iter().map(|fact| fact.1).collect();
                    are_enough(&mut successors, count, counting, equality)
                });
            let known = &facts[head.index()];
            let all = Facts::from_iter(groups.map(|group| (group[0].0, 0))).merge(known.clone());
            has_grown |= all.len() > known.len();
            facts[head.index()] = all;
        }
    }
    has_grown
}

fn equal_pairs(rule: &Rule, facts: &[Facts]) -> Vec<(Value, Value)> {
    match *rule {
        Rule::Equal(p) => facts[p.index()].to_vec(),
        Rule::Functional(p) => (facts[p.index()].windows(2))
            .filter(|two| two[0].0 == two[1].0)
            .map(|two| (two[0].1, two[1].1))
            .collect(),
        _ => Vec::new(),
    }
}

/// Computes everything that follows from the database by the rules, with datafrog.
pub fn evaluate_plainly<'a>(
    rules: &[Rule],
    database: Database<'a>,
    externals: &dyn Externals,
) -> Fixpoint<'a> {
    let binary = database.binary();
    let (mut given, mut equality) = database.into_parts();
    let columns = |row: &Row| (first(*row), second(*row));
    let mut facts = Vec::from_iter(
        given
            .iter()
            .map(|rows| Facts::from_iter(rows.iter().map(columns))),
    );
    let joins = Vec::from_iter(rules.iter().flat_map(joins_of));
    let levels = levels(&joins, facts.len());
    let restate = |equality: &Equality, at: usize, (x, y)| {
        (
            equality.find(x),
            if binary[at] { equality.find(y) } else { y },
        )
    };
    loop {
        for level in &levels {
            // Values must be invented one at a time, in a fixed order.
            let (alone, parallel): (Vec<_>, Vec<_>) = level.iter().partition(|joins| {
                (joins.iter().flat_map(|join| &join.calls)).any(|call| call.output.is_some())
            });
            let run = |joins: &Vec<&Join>| component::run(joins, &facts, externals);
            let mut results = Vec::from_iter(alone.into_iter().flat_map(run));
            results.par_extend(parallel.into_par_iter().flat_map_iter(run));
            (results.into_iter()).for_each(|(predicate, all)| facts[predicate.index()] = all);
        }
        let has_counted = count(rules, &mut facts, &equality);
        match equality.merge(rules.iter().flat_map(|rule| equal_pairs(rule, &facts))) {
            Merged::Nothing if has_counted => {}
            Merged::Nothing => break,
            _ => facts.par_iter_mut().enumerate().for_each(|(at, all)| {
                *all = all
                    .iter()
                    .map(|fact| restate(&equality, at, *fact))
                    .collect();
            }),
        }
    }
    let parts = facts.into_par_iter().zip(&mut given).enumerate();
    let derived = parts.map(|(at, (all, given))| {
        let is_current = |row: &Row| restate(&equality, at, columns(row)) == columns(row);
        if !given.iter().all(is_current) {
            *given = Cow::Owned(given.iter().copied().filter(is_current).collect());
        }
        let rows = all.iter().map(|(x, y)| pair(*x, *y));
        rows.filter(|row| given.binary_search(row).is_err())
            .collect()
    });
    Fixpoint {
        derived: derived.collect(),
        given,
        equality,
    }
}
