//! Questions whose answer is a graph, a hierarchy or a list.

use horned_owl::model::{Build, SubClassOf};
use minerva_logic::classify::Taxonomy;
use minerva_owl::Axiom;
use minerva_rdf::{Graph, Table, TermId, Triple, subject_of, vocab};

use crate::derive::LowerBound;
use crate::error::{Error, InputError, numbering};
use crate::graph::{Folded, Inferred, MAX_EXPANDED};
use crate::options::{Focus, Options, Reasoning};
use crate::outcome::{Outcome, solve};
use crate::problem::{Problem, Scope, Selection};
use crate::proof::Inconsistency;
use crate::report::Report;
use crate::source::Source;
use crate::stages::Stage;
use crate::user_rules::HELPER_NAMESPACE;

/// How the facts of individuals with several names are given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aliases {
    /// Under every name.
    Expanded,
    /// Once, in [`Materialized::folded`].
    Folded,
}

/// What a source entails.
pub struct Materialized {
    /// The triples that it lacks.
    pub inferred: Graph,
    /// Those that hold under every alias, if they were left folded.
    pub folded: Folded,
    /// Whether they are all.
    pub report: Report,
    /// Every clash, if the input is inconsistent and that is only to be reported.
    pub inconsistency: Option<Inconsistency>,
}

impl Materialized {
    pub(crate) fn new(
        problem: &Problem,
        outcome: &Outcome,
        lower: Option<LowerBound>,
        tautologies: bool,
        aliases: Aliases,
    ) -> Result<Self, Error> {
        let (index, mut inferred) = (outcome.program.index(), Inferred::new(problem, tautologies));
        let mut taxonomies = Vec::new();
        if problem.scope.hierarchy && problem.reasoning > Reasoning::None {
            taxonomies.extend(outcome.program.taxonomies(problem.reasoning));
        }
        let has_aliases = lower
            .iter()
            .any(|lower| !lower.fixpoint.equality.is_trivial());
        let folds = aliases == Aliases::Folded && has_aliases;
        let of_aliases =
            (lower.iter().filter(|_| !folds)).map(|lower| inferred.alias_triples(index, lower));
        let expanded = of_aliases
            .chain(taxonomies.iter().map(Taxonomy::least_closure))
            .sum();
        if expanded > MAX_EXPANDED {
            return Err(Error::TooManyTriples(expanded));
        }
        let mut folded = Folded::default();
        problem.stages.time(Stage::Derive, || {
            match lower {
                Some(lower) if folds => folded = inferred.fold_facts(index, lower),
                Some(lower) => inferred.add_facts(index, lower),
                None => {}
            }
            inferred.add_hierarchies(&taxonomies);
            inferred.add_consequences();
        });
        let report = Report {
            triples_derived: inferred.graph.len() + folded.graph.len(),
            ..outcome.report(problem, &taxonomies)
        };
        Ok(Self {
            inferred: inferred.graph,
            folded,
            report,
            inconsistency: None,
        })
    }
}

impl Source {
    /// Derives the facts about individuals, and the closed hierarchies.
    pub fn materialize(
        &mut self,
        options: &Options,
        aliases: Aliases,
    ) -> Result<Materialized, Error> {
        self.run_strata(options)?;
        let scope = (options.focus.as_ref()).map_or(Scope::ALL, |focus| self.scope(focus));
        let (materialized, literals) = self.pose(options, &scope, |problem| {
            let (outcome, lower) = solve(problem);
            let inconsistency = match outcome.clashes() {
                Some(clashes) if options.report_inconsistency => {
                    Some(self.inconsistency(problem, clashes, true))
                }
                _ => self.require_consistent(problem, &outcome).map(|()| None)?,
            };
            let materialized =
                Materialized::new(problem, &outcome, lower, options.tautologies, aliases)?;
            Ok((
                Materialized {
                    inconsistency,
                    ..materialized
                },
                problem.literals.new_literals(),
            ))
        })?;
        self.intern_invented(&literals);
        Ok(materialized)
    }

    fn require_consistent(&self, problem: &Problem, outcome: &Outcome) -> Result<(), Error> {
        match outcome.clashes() {
            Some(clashes) => Err(Error::Inconsistent(
                self.inconsistency(problem, clashes, false),
            )),
            None => Ok(()),
        }
    }

    fn scope(&self, focus: &Focus) -> Scope {
        let select = |iris: &Vec<String>| {
            Selection::Only(
                iris.iter()
                    .filter_map(|iri| self.dataset.dictionary.find_iri(iri))
                    .collect(),
            )
        };
        let properties = select(&focus.properties);
        let of_hierarchies = [
            vocab::rdfs::SUB_CLASS_OF,
            vocab::rdfs::SUB_PROPERTY_OF,
            vocab::owl::EQUIVALENT_CLASS,
            vocab::owl::EQUIVALENT_PROPERTY,
        ];
        let hierarchy = of_hierarchies
            .into_iter()
            .any(|property| properties.contains(property));
        Scope {
            facts: true,
            classes: focus.classes.as_ref().map_or(Selection::All, select),
            properties,
            hierarchy,
        }
    }

    /// The hierarchies of classes, object properties and data properties.
    pub fn classify(&self, options: &Options) -> Result<([Taxonomy; 3], Report), Error> {
        self.with_strata(options, |this| this.hierarchies(options))
    }

    fn hierarchies(&self, options: &Options) -> Result<([Taxonomy; 3], Report), Error> {
        self.pose(options, &Scope::without_facts(true), |problem| {
            let (outcome, _) = solve(problem);
            self.require_consistent(problem, &outcome)?;
            let taxonomies = (problem.stages).time(Stage::Classify, || {
                outcome.program.taxonomies(problem.reasoning)
            });
            let report = outcome.report(problem, &taxonomies);
            rayon::spawn(|| drop(outcome));
            Ok((taxonomies, report))
        })
    }

    /// The members of a class expression in Manchester syntax.
    pub fn instances(
        &mut self,
        expression: &str,
        options: &Options,
    ) -> Result<(Vec<TermId>, Report), Error> {
        self.run_strata(options)?;
        let dataset = &mut self.dataset;
        let parse = || {
            minerva_owl::parse_class_expression(
                expression,
                &dataset.prefixes,
                &self.schema,
                &mut dataset.dictionary,
            )
        };
        let sub = numbering(|| self.pool.install(parse))?
            .map_err(|error| InputError::syntax("the class expression", error))?;
        let iri = format!("{HELPER_NAMESPACE}answer");
        let class = numbering(|| dataset.dictionary.intern_iri(&iri))?;
        let triple = Triple {
            subject: class,
            predicate: vocab::rdfs::SUB_CLASS_OF,
            object: class,
        };
        let definition = Axiom {
            component: SubClassOf {
                sub,
                sup: Build::new().class(iri).into(),
            }
            .into(),
            triple,
        };
        let scope = Scope {
            facts: true,
            classes: Selection::Only([class].into_iter().collect()),
            ..Scope::without_facts(false)
        };
        let this = &*self;
        this.pose(options, &scope, move |problem| {
            let mut ontology = problem.ontology.clone();
            ontology.axioms.push(&definition);
            let problem = &Problem {
                ontology: &ontology,
                ..*problem
            };
            // Even with no reasoning, it takes rules to match the expression.
            let reasoning = problem.reasoning.max(Reasoning::Rdfs);
            let (outcome, lower) = solve(&Problem {
                reasoning,
                ..*problem
            });
            this.require_consistent(problem, &outcome)?;
            let mut inferred = Inferred::new(problem, false).with_helpers();
            if let Some(lower) = lower {
                inferred.add_facts(outcome.program.index(), lower);
            }
            let members = inferred.graph.rows(Table::Class(class)).iter();
            Ok((
                members.map(|row| subject_of(*row)).collect(),
                outcome.report(problem, &[]),
            ))
        })
    }
}
