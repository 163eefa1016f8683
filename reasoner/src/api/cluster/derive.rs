//! Compiles the outline's axioms as one machine would, and runs the rules over the shares.

mod facts;

use std::num::NonZeroUsize;

use minerva_rdf::Graph;

use super::outline::Names;
use super::tables::{Tables, tidy};
use super::terms::{Terms, hash};
use super::{Entailed, Fault, Member, Outcome, clashes};
use crate::classify::Taxonomy;
use crate::compile::{self, Bound};
use crate::complete::Found;
use crate::graph::{Inferred, taxonomies};
use crate::normal::Atom;
use crate::pipeline::{self, Consistency, Scope, Task};
use crate::{Doubt, DoubtKind, KnowledgeBase, Options, Reasoning, Report, Stage};

impl Member<'_> {
    /// Derives the materialised graph together with the other processes, once.
    ///
    /// No process has all the facts, so there is no tableau over them: [`Reasoning::Complete`] runs
    /// the rules of [`Reasoning::Hybrid`], and is proved complete where those are.
    pub fn materialize(&mut self, options: &Options) -> Result<Outcome, Fault> {
        let of_rules = Options {
            reasoning: options.reasoning.min(Reasoning::Hybrid),
            ..options.clone()
        };
        let outcome = self.base.with_task(&of_rules, &Scope::ALL, |task| {
            let mut run = Run {
                base: &self.base,
                names: &self.names,
                terms: &mut self.terms,
                asserted: &self.asserted,
                threads: self.threads,
                task,
                options,
            };
            Ok(run.materialize())
        });
        outcome.map_err(Fault::new)?
    }
}

struct Run<'a, 'm> {
    base: &'a KnowledgeBase,
    names: &'a Names,
    terms: &'a mut Terms<'m>,
    asserted: &'a Graph,
    threads: NonZeroUsize,
    task: &'a Task<'a>,
    options: &'a Options,
}

impl Run<'_, '_> {
    fn materialize(&mut self) -> Result<Outcome, Fault> {
        let (task, mode) = (self.task, self.task.reasoning);
        if mode == Reasoning::None {
            let entailed = self.conclude(Graph::default(), vec![Doubt::weak_mode(mode)])?;
            return Ok(Outcome::Done(entailed));
        }
        let saturated = task.prepare();
        let index = &saturated.index;
        let mut outcome = pipeline::Outcome::new(task.classify(&saturated));
        let rules = task.compile(&mut outcome);
        task.decide_universal(&mut outcome.subsumers);
        let taxonomies = taxonomies(&outcome.subsumers, mode);
        let none = Found::default();
        let found = (mode > Reasoning::Rdfs).then_some(&none);
        let lower = compile::lower(&rules, index, task.facts, found, task.literals, false);
        let is_void = outcome.subsumers.is_unsatisfiable(Atom::TOP);
        self.agree_on_rules(&lower, &taxonomies, (&outcome.obstacles, is_void))?;

        let lists_all = self.options.report_inconsistency;
        let mut model = (task.stages).time(Stage::Derive, || self.evaluate(index, &lower))?;
        let clashes = std::mem::take(&mut model.clashes);
        let inconsistency = match is_void {
            true => Some(self.base.inconsistency(task, &[], lists_all)),
            false => clashes::gather(self.base, task, self.terms, clashes, lists_all)?,
        };
        let inconsistency = match inconsistency {
            Some(inconsistency) if !lists_all => return Ok(Outcome::Inconsistent(inconsistency)),
            other => other,
        };
        if inconsistency.is_some() {
            outcome.consistency = Consistency::Refuted(Vec::new());
        } else if mode == Reasoning::Hybrid && outcome.obstacles.is_empty() {
            outcome.consistency = Consistency::Proved;
        }

        let graph = task.stages.time(Stage::Derive, || {
            let of_hierarchies = taxonomies.iter().map(Taxonomy::least_closure).sum();
            let mut tables = self.shown(index, &lower, model, of_hierarchies)?;
            let mut inferred = Inferred::new(task, self.options.tautologies);
            (taxonomies.iter()).for_each(|taxonomy| inferred.add_hierarchy(taxonomy));
            inferred.add_annotations();
            self.names
                .own_part(&inferred.graph, self.terms, &mut tables);
            Ok(self.without_input(tables))
        })?;
        let doubts = self.base.doubts(task, &outcome, &taxonomies);
        Ok(Outcome::Done(Entailed {
            inconsistency,
            ..self.conclude(graph, doubts)?
        }))
    }

    /// Classification is deterministic, unless the clock stops it.
    fn agree_on_rules(
        &self,
        lower: &Bound,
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
        let (rules, operations) = (&lower.program.rules, &lower.program.operations);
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

    fn conclude(&self, graph: Graph, mut doubts: Vec<Doubt>) -> Result<Entailed, Fault> {
        let is_of_mode = |doubt: &Doubt| doubt.kind == DoubtKind::Mode;
        if self.options.reasoning > self.task.reasoning && doubts.iter().any(is_of_mode) {
            let message = "a cluster runs no tableau over the facts, so this is the result of \
                the mode `hybrid`";
            doubts.insert(0, Doubt::new(DoubtKind::Mode, message));
        }
        let sum = |graph: &Graph| self.terms.mesh.sum(graph.len() as u64);
        let report = Report {
            triples_read: sum(self.asserted)? as usize,
            triples_derived: sum(&graph)? as usize,
            ..self.base.report(self.task, doubts)
        };
        Ok(Entailed {
            graph,
            report,
            inconsistency: None,
        })
    }
}
