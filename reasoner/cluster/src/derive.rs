//! Compiles the skeleton's axioms as one machine would, and runs the rules over the shares.

mod facts;

use std::mem::take;
use std::num::NonZeroUsize;

use minerva_rdf::Graph;

use super::skeleton::Names;
use super::tables::{Tables, tidy};
use super::terms::{Terms, hash};
use super::{Ending, Entailed, Fault, Member, clashes};
use minerva_logic::classify::Taxonomy;
use minerva_pipeline::derive::LowerBound;
use minerva_pipeline::graph::Inferred;
use minerva_pipeline::{
    Completeness, DoubtKind, Findings, Horizon, Options, Problem, Program, Reasoning, Report,
    Scope, Stage, doubt,
};

impl Member<'_> {
    /// Derives the materialised graph together with the other processes, once.
    ///
    /// No process has all the facts, so there is no tableau over them: [`Reasoning::Complete`] runs
    /// the rules of [`Reasoning::Hybrid`], and is proved complete where those are.
    pub fn materialize(&mut self, options: &Options) -> Result<Ending, Fault> {
        let mut of_rules = options.clone();
        of_rules.reasoning = options.reasoning.min(Reasoning::Hybrid);
        let outcome = self.source.pose(&of_rules, &Scope::ALL, |problem| {
            let mut run = Run {
                names: &self.names,
                terms: &mut self.terms,
                asserted: &self.asserted,
                threads: self.threads,
                problem,
                options,
            };
            Ok(run.materialize())
        });
        outcome.map_err(Fault::new)?
    }
}

struct Run<'a, 'm> {
    names: &'a Names,
    terms: &'a mut Terms<'m>,
    asserted: &'a Graph,
    threads: NonZeroUsize,
    problem: &'a Problem<'a>,
    options: &'a Options,
}

impl Run<'_, '_> {
    fn materialize(&mut self) -> Result<Ending, Fault> {
        let (problem, mode) = (self.problem, self.problem.reasoning);
        let program = Program::compile(problem, Horizon::TheseFacts);
        let Some(lower) = program.lower(problem) else {
            let report = program
                .conclude(problem, Findings::default())
                .report(problem, &[]);
            return self.finish(Graph::default(), report).map(Ending::Done);
        };
        let taxonomies = program.taxonomies(mode);
        self.agree_on_rules(&lower, &taxonomies, program.coverage())?;

        let lists_all = self.options.report_inconsistency;
        let mut derived =
            (problem.stages).time(Stage::Derive, || self.evaluate(program.index(), &lower))?;
        let clashes = clashes::gather(problem, self.terms, take(&mut derived.clashes), lists_all)?;
        let findings = Findings {
            clashes: clashes.is_some().then(Vec::new),
            caveats: take(&mut derived.caveats),
        };
        let outcome = program.conclude(problem, findings);
        // With no individual to clash at, the axioms contradict each other.
        let of_axioms =
            || (outcome.clashes()).map(|_| problem.source.inconsistency(problem, &[], lists_all));
        let inconsistency = match clashes.or_else(of_axioms) {
            Some(inconsistency) if !lists_all => return Ok(Ending::Inconsistent(inconsistency)),
            other => other,
        };

        let graph = problem.stages.time(Stage::Derive, || {
            let of_hierarchies = taxonomies.iter().map(Taxonomy::least_closure).sum();
            let mut tables =
                self.shown(outcome.program.index(), &lower, derived, of_hierarchies)?;
            let mut inferred = Inferred::new(problem, self.options.tautologies);
            inferred.add_hierarchies(&taxonomies);
            self.names
                .own_part(&inferred.graph, self.terms, &mut tables);
            Ok(self.without_input(tables))
        })?;
        let entailed = self.finish(graph, outcome.report(problem, &taxonomies))?;
        Ok(Ending::Done(Entailed {
            inconsistency,
            ..entailed
        }))
    }

    /// Classification is deterministic, unless the clock stops it.
    fn agree_on_rules(
        &self,
        lower: &LowerBound,
        taxonomies: &[Taxonomy],
        rest: impl std::hash::Hash,
    ) -> Result<(), Fault> {
        let mut symbols = Vec::from_iter(&lower.predicates);
        symbols.sort_unstable();
        let hierarchies = Vec::from_iter(taxonomies.iter().map(|taxonomy| {
            let groups = taxonomy.groups.iter();
            let groups = Vec::from_iter(groups.map(|group| (&group.members, &group.parents)));
            (groups, &taxonomy.unsatisfiable, &taxonomy.undecided)
        }));
        let (rules, operations) = (&lower.datalog.rules, &lower.datalog.operations);
        let digest = hash((rules, operations, symbols, hierarchies, rest));
        let what = match self.options.timeout {
            Some(_) => "how far they classified before --timeout; --budget stops all at one point",
            None => "the rules that they compiled",
        };
        let value = format!("{} rules that hash to {digest:x}", rules.len());
        self.terms.mesh.agree(vec![(what.to_owned(), value)])
    }

    fn without_input(&self, tables: Tables) -> Graph {
        let mut graph = Graph::default();
        for (table, mut rows) in tables {
            tidy(&mut rows);
            minerva_rules::subtract(&mut rows, self.asserted.rows(table));
            graph.extend(table, rows);
        }
        graph
    }

    fn finish(&self, graph: Graph, mut report: Report) -> Result<Entailed, Fault> {
        if let Completeness::NotProved(doubts) = &mut report.completeness
            && self.options.reasoning > self.problem.reasoning
            && doubts.iter().any(|doubt| doubt.kind == DoubtKind::Mode)
        {
            let message = "a cluster runs no tableau over the facts, so this is the result of \
                the mode `hybrid`";
            doubts.insert(0, doubt(DoubtKind::Mode, message));
        }
        let sum = |graph: &Graph| self.terms.mesh.sum(graph.len() as u64);
        report.triples_read = sum(self.asserted)? as usize;
        report.triples_derived = sum(&graph)? as usize;
        Ok(Entailed {
            graph,
            report,
            inconsistency: None,
        })
    }
}
