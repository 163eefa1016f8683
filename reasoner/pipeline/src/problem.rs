//! One run of reasoning: what it is about, what is wanted of it, and what it may spend.

use std::time::Instant;

use foldhash::HashSet;
use minerva_logic::budget::{Budget, steps_for};
use minerva_logic::normal::{NormalForm, Ontology};
use minerva_rdf::{Graph, Table, TermId};

use crate::error::{Error, numbering};
use crate::literals::Literals;
use crate::options::{Engine, Options, Reasoning};
use crate::report::{Completeness, Report, restored_report};
use crate::source::{Consequences, Source};
use crate::stages::{Stage, Stages};

#[derive(Clone, Debug)]
pub(crate) enum Selection {
    All,
    Only(HashSet<TermId>),
}

impl Selection {
    pub fn contains(&self, term: TermId) -> bool {
        match self {
            Self::All => true,
            Self::Only(terms) => terms.contains(&term),
        }
    }
}

/// What is wanted, beyond consistency.
#[derive(Clone, Debug)]
pub struct Scope {
    /// Whether any facts are, equalities among them.
    pub(crate) facts: bool,
    pub(crate) classes: Selection,
    pub(crate) properties: Selection,
    pub(crate) hierarchy: bool,
}

impl Scope {
    /// The whole materialised graph.
    pub const ALL: Self = Self {
        facts: true,
        classes: Selection::All,
        properties: Selection::All,
        hierarchy: true,
    };

    pub(crate) fn without_facts(hierarchy: bool) -> Self {
        let none = Selection::Only(HashSet::default());
        Self {
            facts: false,
            classes: none.clone(),
            properties: none,
            hierarchy,
        }
    }

    pub(crate) fn covers(&self, table: Table) -> bool {
        match table {
            Table::Class(class) => self.classes.contains(class),
            Table::Link(property) | Table::Value(property) => self.properties.contains(property),
        }
    }
}

/// What every stage is given. An explanation poses problems about parts of its source.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// The whole input, for its names and its threads.
    pub source: &'a Source,
    /// The axioms.
    pub ontology: &'a Ontology<'a>,
    /// The facts.
    pub facts: &'a Graph,
    /// The values of literals.
    pub literals: &'a Literals<'a>,
    /// What is wanted.
    pub scope: &'a Scope,
    /// How much to infer.
    pub reasoning: Reasoning,
    /// What evaluates the rules.
    pub engine: Engine,
    /// What each stage may spend.
    pub budget: Budget,
    /// The time that each has taken.
    pub stages: &'a Stages,
}

impl<'a> Problem<'a> {
    /// What the stratified rules have added to the facts.
    pub(crate) fn consequences(&self) -> Option<&'a Consequences> {
        (self.source.consequences.as_ref()).filter(|_| self.reasoning > Reasoning::None)
    }

    /// Whether the hierarchy is wanted, and nominals let the facts change it.
    pub(crate) fn needs_facts_to_classify(&self, form: &NormalForm) -> bool {
        self.scope.hierarchy && form.has_nominals && form.has_facts(self.facts)
    }

    /// A report with the sizes of the input, and the times so far.
    pub(crate) fn report(&self, completeness: Completeness) -> Report {
        let mut times = self.stages.times();
        times.push((Stage::Read, self.source.read_time));
        times.sort();
        Report {
            triples_read: self.source.dataset.graph.len(),
            axioms: self.source.schema.axioms.len() + self.source.stratified.rules.len(),
            times,
            ..restored_report(completeness)
        }
    }
}

impl Source {
    /// Does some work on the problem that the whole input poses, on the source's threads. Its
    /// stratified rules must have been [run](Source::run_strata) with the same options.
    pub fn pose<T: Send>(
        &self,
        options: &Options,
        scope: &Scope,
        work: impl FnOnce(&Problem) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        if self.lacks_consequences(options) {
            self.refuse_stratified_rules("this command")?;
        }
        let known = (self.consequences.as_ref()).filter(|_| options.reasoning > Reasoning::None);
        let facts = known.map_or(&self.dataset.graph, |known| &known.facts);
        let times = known.map_or(Vec::new(), |known| known.times.clone());
        let stages = Stages::after(times, self.observer.clone());
        self.pose_on(facts, options, scope, &stages, work)
    }

    /// The same for the axioms of the input with any facts, whatever its stratified rules say.
    pub(crate) fn pose_on<T: Send>(
        &self,
        facts: &Graph,
        options: &Options,
        scope: &Scope,
        stages: &Stages,
        work: impl FnOnce(&Problem) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.pool.install(|| {
            let dictionary = &self.dataset.dictionary;
            let mut ontology = Ontology::new(&self.schema, facts, dictionary);
            match options.reasoning {
                Reasoning::None => ontology.axioms.clear(),
                Reasoning::Rdfs => ontology.keep_rdfs(),
                _ => {}
            }
            let deadline =
                (options.timeout).and_then(|timeout| Instant::now().checked_add(timeout));
            let problem = Problem {
                source: self,
                ontology: &ontology,
                facts,
                literals: &Literals::new(dictionary),
                scope,
                reasoning: options.reasoning,
                engine: options.engine,
                budget: Budget::new(steps_for(options.budget, facts.len()), deadline),
                stages,
            };
            let result = numbering(|| work(&problem))?;
            if problem.literals.has_overflowed() {
                return Err(Error::TooManyValues);
            }
            result
        })
    }
}
