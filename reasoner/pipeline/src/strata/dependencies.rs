//! Which rules depend on which, through each other and through the ontology, and the strata that
//! follow from that (Apt, Blair and Walker).

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use minerva_logic::normal::{Index, Sort};
use minerva_rdf::Triple;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef, Reversed};

use super::shortcuts::shortcut;
use crate::compile::{Horizon, Program};
use crate::error::InputError;
use crate::horn::Symbol;
use crate::problem::Problem;
use crate::source::Source;
use crate::user_rules::stratified::{Clause, Polarity, Predicate, StratifiedRule, on_one_line};

/// Why the end of an edge depends on its start.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// It is a rule that reads this predicate.
    Reads(Predicate, Polarity),
    /// It is in the head of that rule.
    Concludes,
    /// The axiom with this triple, if there is one, compiles to a rule from one to the other.
    Axiom(Option<Triple>),
    /// It is a rule that reads this predicate, which the other's conclusions were seen to change.
    Observed(Predicate, Polarity),
    /// It is a rule that was put after the other, in case that changes what it negates.
    Postponed,
}

/// Rules that can run together: none negates what another leads to.
#[derive(Default)]
pub(super) struct Stratum {
    /// Their positions, ascending.
    pub rules: Vec<usize>,
    /// The same, by strongly connected component.
    pub components: Vec<Vec<usize>>,
    /// Rules of the ontology on their cycles.
    pub shortcuts: Vec<Clause>,
}

impl Stratum {
    /// All that it reads or derives, and `owl:sameAs`.
    pub fn predicates(&self, rules: &[StratifiedRule]) -> BTreeSet<Predicate> {
        let clauses = (self.rules.iter().map(|at| &rules[*at].clause)).chain(&self.shortcuts);
        let mut all = BTreeSet::from([Predicate::SAME_AS]);
        for clause in clauses {
            all.extend(clause.head.iter().map(|atom| atom.predicate));
            all.extend(clause.reads().into_iter().map(|(read, _)| read));
        }
        all
    }
}

/// Its first nodes are the stratified rules, in order. The others are symbols of the normal form.
pub(super) struct Dependencies {
    graph: DiGraph<(), Cause>,
    rules: usize,
    /// Rules of the ontology, each with the nodes of its body and of its head.
    shortcuts: Vec<(Vec<NodeIndex>, NodeIndex, Clause)>,
}

fn symbols(predicate: Predicate, index: &Index) -> Vec<Symbol> {
    match predicate {
        Predicate::Class(class) => {
            Vec::from_iter(index.form.classes.get(&class).copied().map(Symbol::Is))
        }
        Predicate::Property(minerva_rdf::vocab::owl::DIFFERENT_FROM) => vec![Symbol::Different],
        Predicate::Property(property) => ([Sort::Object, Sort::Data].into_iter())
            .filter_map(|sort| index.form.roles.find(property, sort))
            .map(Symbol::Role)
            .collect(),
    }
}

impl Dependencies {
    /// Those that the stratified rules state, and those of the rules that the ontology compiles to.
    pub fn new(problem: &Problem) -> Self {
        let (program, rules) = (
            Program::compile(problem, Horizon::AnyFacts),
            &problem.source.stratified.rules,
        );
        let (index, mut graph, mut shortcuts) = (program.index(), DiGraph::new(), Vec::new());
        rules.iter().for_each(|_| _ = graph.add_node(()));
        let mut nodes = HashMap::default();
        let mut node = |graph: &mut DiGraph<(), Cause>, symbol: Symbol| {
            *nodes.entry(symbol).or_insert_with(|| graph.add_node(()))
        };
        for (at, rule) in rules.iter().enumerate() {
            for (read, polarity) in rule.clause.reads() {
                for symbol in symbols(read, index) {
                    let from = node(&mut graph, symbol);
                    graph.add_edge(from, NodeIndex::new(at), Cause::Reads(read, polarity));
                }
            }
            for symbol in (rule.clause.head.iter()).flat_map(|atom| symbols(atom.predicate, index))
            {
                let to = node(&mut graph, symbol);
                graph.add_edge(NodeIndex::new(at), to, Cause::Concludes);
            }
        }
        for rule in program.rules.iter().flatten() {
            let Some(head) = rule.horn.derives() else {
                continue;
            };
            let reads = rule.horn.reads(&index.form).into_iter();
            let body = Vec::from_iter(reads.map(|symbol| node(&mut graph, symbol)));
            let (head, axiom) = (node(&mut graph, head), problem.ontology.axiom(rule.origin));
            for from in &body {
                graph.add_edge(*from, head, Cause::Axiom(axiom.map(|axiom| axiom.triple)));
            }
            shortcuts.extend(shortcut(&rule.horn, index).map(|clause| (body, head, clause)));
        }
        Self {
            graph,
            rules: rules.len(),
            shortcuts,
        }
    }

    /// Notes that what one rule concludes changes what another reads. Returns whether that is new.
    pub fn observe(&mut self, from: usize, to: usize, read: (Predicate, Polarity)) -> bool {
        let (from, to) = (NodeIndex::new(from), NodeIndex::new(to));
        let cause = Cause::Observed(read.0, read.1);
        let is_new = (self.graph.edges_connecting(from, to)).all(|edge| *edge.weight() != cause);
        if is_new {
            // A guess must not close a cycle with what is known.
            (self.graph).retain_edges(|graph, edge| graph[edge] != Cause::Postponed);
            self.graph.add_edge(from, to, cause);
        }
        is_new
    }

    /// Puts a rule after those of some others that neither depend on it nor come before it already.
    /// Returns whether there are any.
    pub fn postpone(&mut self, rule: usize, others: &[usize]) -> bool {
        let (node, upstream) = (NodeIndex::new(rule), self.upstream(rule));
        let mut downstream = Dfs::new(&self.graph, node);
        while downstream.next(&self.graph).is_some() {}
        let unrelated =
            (others.iter()).filter(|at| !upstream[**at] && !downstream.discovered[**at]);
        let edges = unrelated.map(|at| {
            self.graph
                .add_edge(NodeIndex::new(*at), node, Cause::Postponed)
        });
        edges.count() > 0
    }

    /// By rule, whether this one depends on it, or is it.
    pub fn upstream(&self, rule: usize) -> Vec<bool> {
        let mut search = Dfs::new(Reversed(&self.graph), NodeIndex::new(rule));
        while search.next(Reversed(&self.graph)).is_some() {}
        Vec::from_iter((0..self.rules).map(|at| search.discovered[at]))
    }

    /// The strata, lowest first. A rule lies above every rule that it depends on, unless they are
    /// on one cycle. It is an error if such a cycle passes through a negation or an aggregate.
    pub fn strata(&self, source: &Source) -> Result<Vec<Stratum>, InputError> {
        let mut components = kosaraju_scc(&self.graph);
        components.reverse();
        let mut component_of = vec![0; self.graph.node_count()];
        for (number, nodes) in components.iter().enumerate() {
            (nodes.iter()).for_each(|node| component_of[node.index()] = number);
        }
        let component = |node: NodeIndex| component_of[node.index()];
        for edge in self.graph.edge_references() {
            if let Cause::Reads(read, Polarity::Negative)
            | Cause::Observed(read, Polarity::Negative) = *edge.weight()
                && component(edge.source()) == component(edge.target())
            {
                let path = astar(
                    &self.graph,
                    edge.target(),
                    |at| at == edge.source(),
                    |_| 1,
                    |_| 0,
                );
                let path = path.map(|(_, nodes)| nodes).unwrap_or_default();
                return Err(self.cycle(source, &path, *edge.weight(), read));
            }
        }
        let (mut levels, mut strata) = (vec![0; components.len()], BTreeMap::new());
        let mut has_rules = vec![false; components.len()];
        for (number, nodes) in components.iter().enumerate() {
            let mut rules = Vec::from_iter(nodes.iter().map(|node| node.index()));
            rules.retain(|at| *at < self.rules);
            has_rules[number] = !rules.is_empty();
            let above = levels[number] + usize::from(has_rules[number]);
            for next in nodes.iter().flat_map(|node| self.graph.neighbors(*node)) {
                if component(next) != number {
                    levels[component(next)] = levels[component(next)].max(above);
                }
            }
            if has_rules[number] {
                let stratum: &mut Stratum = strata.entry(levels[number]).or_default();
                stratum.rules.extend(&rules);
                stratum.components.push(rules);
            }
        }
        for (body, head, clause) in &self.shortcuts {
            let number = component(*head);
            if has_rules[number] && body.iter().any(|node| component(*node) == number) {
                let stratum = strata.entry(levels[number]).or_default();
                stratum.shortcuts.push(clause.clone());
            }
        }
        (strata.values_mut()).for_each(|stratum| stratum.rules.sort_unstable());
        Ok(strata.into_values().collect())
    }

    /// The error for a path from a rule, which one more edge leads back to what that negates.
    fn cycle(
        &self,
        source: &Source,
        path: &[NodeIndex],
        last: Cause,
        read: Predicate,
    ) -> InputError {
        let edges = path
            .windows(2)
            .filter_map(|ends| self.graph.find_edge(ends[0], ends[1]));
        let causes = edges.map(|edge| self.graph[edge]).chain([last]);
        let placed = |text: String, triple| match source.places(&[triple]).pop().flatten() {
            Some(place) => format!("{text}   ({place})"),
            None => text,
        };
        let mut lines = Vec::new();
        for (from, cause) in path.iter().zip(causes) {
            if let Some(rule) = source.stratified.rules.get(from.index()) {
                lines.push(placed(on_one_line(&rule.text), rule.triple));
            }
            match cause {
                Cause::Axiom(Some(triple)) => {
                    let axiom = source.schema.axioms.iter().find(|one| one.triple == triple);
                    lines.extend(axiom.map(|axiom| placed(source.show_axiom(axiom), triple)));
                }
                Cause::Observed(changed, _) => lines.push(format!(
                    "which changes {}, through equality or other axioms",
                    source.show(changed.name())
                )),
                _ => {}
            }
        }
        lines.dedup();
        let what = format!(
            "negates or aggregates {}, which depends on that rule. The rules cannot be stratified, \
             because of this cycle:\n    {}",
            source.show(read.name()),
            lines.join("\n    ")
        );
        source.rule_error(path.first().map_or(0, |rule| rule.index()), &what)
    }
}
