//! Finds a minimal set of axioms and facts that entails something.
//!
//! The reasoner itself is the oracle, so an explanation is as right as the result that it
//! explains. The search first narrows the input to a part that still entails the goal, and then
//! halves that, as in Junker's QuickXplain.

mod annotations;
mod consequences;
mod lemmas;
mod questions;
mod relevant;

use std::cell::Cell;

use minerva_owl::Axiom;
use minerva_rdf::{Graph, Table, TermId, Triple};

pub(crate) use self::lemmas::Tree;
use self::relevant::Relevance;
use crate::entail::{self, Conclusion, Entailment};
use crate::literals::Literals;
use crate::options::Reasoning;
use crate::outcome::solve;
use crate::problem::{Problem, Scope};
use crate::stages::Stages;
use minerva_logic::budget::Budget;
use minerva_logic::normal::Ontology;
use minerva_logic::normal::{Origin, Sort};

/// Each call of the oracle may use this part of the budget, and is charged for its size.
const CALL_SHARE: usize = 16;
const STEPS_PER_PREMISE: u64 = 100;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Premise<'a> {
    Axiom(&'a Axiom),
    Fact(Triple),
}

impl Premise<'_> {
    pub fn triple(self) -> Triple {
        match self {
            Self::Axiom(axiom) => axiom.triple,
            Self::Fact(triple) => triple,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Goal<'a> {
    Inconsistency,
    /// The rules of OWL 2 RL clash at this individual by this axiom; or, without one, any rules do.
    Clash(TermId, Option<&'a Axiom>),
    Conclusion(Conclusion),
}

pub(crate) struct Explainer<'a> {
    problem: Problem<'a>,
    relevance: Relevance<'a>,
    budget: Cell<Budget>,
    /// Whether the oracle has failed to decide something, so that a premise may be needless.
    pub was_unsure: Cell<bool>,
}

impl<'a> Explainer<'a> {
    pub fn new(problem: Problem<'a>) -> Self {
        Self {
            problem,
            relevance: Relevance::new(&problem),
            budget: Cell::new(problem.budget),
            was_unsure: Cell::new(false),
        }
    }

    /// Runs the reasoner on some premises alone.
    fn with_premises<T>(&self, premises: &[Premise], work: impl FnOnce(&Problem) -> T) -> T {
        let dictionary = self.problem.literals.dictionary;
        let facts = premises.iter().filter_map(|premise| {
            if let Premise::Fact(fact) = premise {
                Some(*fact)
            } else {
                None
            }
        });
        let facts = Graph::from_triples(facts, dictionary);
        let mut ontology = Ontology {
            dictionary,
            axioms: Vec::new(),
            classes: Vec::new(),
            properties: Vec::new(),
        };
        ontology
            .axioms
            .extend(premises.iter().filter_map(|premise| {
                if let Premise::Axiom(axiom) = premise {
                    Some(*axiom)
                } else {
                    None
                }
            }));
        for (table, _) in facts
            .tables()
            .filter(|(table, _)| self.relevance.is_named(*table))
        {
            match table {
                Table::Class(class) => ontology.classes.push(class),
                Table::Link(property) => ontology.properties.push((property, Sort::Object)),
                Table::Value(property) => ontology.properties.push((property, Sort::Data)),
            }
        }
        let (literals, stages, scope) = (
            Literals::new(dictionary),
            Stages::default(),
            Scope::without_facts(false),
        );
        let budget = self.problem.budget.share(CALL_SHARE);
        work(&Problem {
            source: self.problem.source,
            ontology: &ontology,
            facts: &facts,
            literals: &literals,
            scope: &scope,
            reasoning: Reasoning::Complete,
            engine: self.problem.engine,
            budget,
            stages: &stages,
        })
    }

    /// Whether some premises are known to entail the goal.
    pub fn entails(&self, premises: &[Premise], goal: &Goal) -> bool {
        let mut budget = self.budget.get();
        let can_pay = budget
            .spend(STEPS_PER_PREMISE * (16 + premises.len() as u64))
            .is_ok();
        let verdict = can_pay
            .then(|| self.with_premises(premises, |problem| decide(problem, goal)))
            .flatten();
        if verdict.is_none() {
            self.was_unsure.set(true);
            _ = budget.spend(self.problem.budget.share(CALL_SHARE).steps());
        }
        self.budget.set(budget);
        verdict == Some(true)
    }

    /// Premises that entail the goal, none of which can be left out unless [`Explainer::was_unsure`].
    /// Gives nothing if the goal is not entailed, or the budget runs out before that is known.
    pub fn justify(&self, goal: &Goal, focus: &[TermId]) -> Option<Vec<Premise<'a>>> {
        let (axioms, facts) = self
            .relevance
            .parts(goal, focus)
            .find(|(axioms, facts)| self.entails(&[&axioms[..], facts].concat(), goal))?;
        let facts = self.minimise(axioms.clone(), &facts, goal);
        let axioms = self.minimise(facts.clone(), &axioms, goal);
        Some([facts, axioms].concat())
    }

    /// A minimal part of `candidates` that entails the goal together with `kept`, as all of them
    /// do. Early candidates are preferred.
    fn minimise<'p>(
        &self,
        mut kept: Vec<Premise<'p>>,
        candidates: &[Premise<'p>],
        goal: &Goal,
    ) -> Vec<Premise<'p>> {
        self.needed(&mut kept, true, candidates, goal)
    }

    fn needed<'p>(
        &self,
        kept: &mut Vec<Premise<'p>>,
        has_grown: bool,
        candidates: &[Premise<'p>],
        goal: &Goal,
    ) -> Vec<Premise<'p>> {
        if candidates.is_empty() || (has_grown && self.entails(kept, goal)) {
            return Vec::new();
        }
        if candidates.len() == 1 {
            return candidates.to_vec();
        }
        let (early, late) = candidates.split_at(candidates.len() / 2);
        let before = kept.len();
        kept.extend(early);
        let of_late = self.needed(kept, true, late, goal);
        kept.truncate(before);
        kept.extend(&of_late);
        let of_early = self.needed(kept, !of_late.is_empty(), early, goal);
        kept.truncate(before);
        [of_early, of_late].concat()
    }
}

fn decide(problem: &Problem, goal: &Goal) -> Option<bool> {
    match goal {
        Goal::Inconsistency => Some(!solve(problem).0.has_model()?.ok()?),
        Goal::Conclusion(conclusion) => match entail::decide(problem, conclusion) {
            Entailment::Entailed(_) => Some(true),
            Entailment::Countermodel(..) => Some(false),
            Entailment::Undecided(_) | Entailment::Unsupported => None,
        },
        Goal::Clash(individual, axiom) => {
            let reasoning = if axiom.is_some() {
                Reasoning::Rl
            } else {
                Reasoning::Hybrid
            };
            let (outcome, lower) = solve(&Problem {
                reasoning,
                ..*problem
            });
            let (Some(clashes), Some(lower)) = (outcome.clashes(), lower) else {
                return Some(false);
            };
            let is_by_axiom = |origin: Origin| {
                let found = problem.ontology.axiom(origin);
                axiom.is_none_or(|axiom| found.is_some_and(|found| std::ptr::eq(found, axiom)))
            };
            Some(clashes.iter().any(|(at, origin)| {
                lower.representative(*at) == lower.representative(*individual)
                    && is_by_axiom(*origin)
            }))
        }
    }
}
