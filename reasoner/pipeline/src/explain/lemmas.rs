//! Arranges a justification as a tree, with the intermediate results that a reader would draw.

use horned_owl::model::{Build, SubClassOf};
use minerva_owl::Axiom;
use minerva_rdf::{TermId, Triple, vocab};

use super::{Explainer, Goal, Premise};
use crate::entail::Conclusion;
use crate::graph::Inferred;
use crate::outcome::solve;
use crate::problem::{Problem, Scope};
use minerva_logic::classify::Taxonomy;

/// Beyond these sizes a justification is shown flat.
const MAX_PREMISES: usize = 40;
const MAX_LEMMAS: usize = 120;

/// A step of a proof.
pub(crate) enum Tree<'a> {
    Stated(Premise<'a>),
    /// A fact or a subsumption between names, with what it follows from.
    Lemma(Triple, Vec<Tree<'a>>),
    /// The stratified rule at this position, with the triple that its place is kept under.
    Rule(usize, Triple),
    /// A step that has no reasons of its own, such as a negation that holds.
    Remark(String),
}

impl Tree<'_> {
    /// Whether the proof passes through the unsatisfiability of a class.
    pub fn has_unsatisfiable_class(&self) -> bool {
        match self {
            Self::Stated(_) | Self::Rule(..) | Self::Remark(_) => false,
            Self::Lemma(triple, steps) => {
                triple.object == vocab::owl::NOTHING
                    || steps.iter().any(Self::has_unsatisfiable_class)
            }
        }
    }
}

struct Lemma {
    triple: Triple,
    /// The subsumption that the triple states, if it is no fact.
    axiom: Option<Axiom>,
    /// The positions in the justification that it needs, ascending.
    support: Vec<usize>,
}

impl Lemma {
    fn premise(&self) -> Premise<'_> {
        self.axiom
            .as_ref()
            .map_or(Premise::Fact(self.triple), Premise::Axiom)
    }

    fn goal(&self) -> Goal<'static> {
        let facts = self
            .axiom
            .is_none()
            .then_some(self.triple)
            .into_iter()
            .collect();
        Goal::Conclusion(Conclusion {
            axioms: self.axiom.iter().cloned().collect(),
            facts,
            variables_from: None,
        })
    }
}

fn position(premises: &[Premise], wanted: Premise) -> Option<usize> {
    premises
        .iter()
        .position(|premise| match (*premise, wanted) {
            (Premise::Axiom(a), Premise::Axiom(b)) => std::ptr::eq(a, b),
            (Premise::Fact(a), Premise::Fact(b)) => a == b,
            _ => false,
        })
}

impl<'a> Explainer<'a> {
    /// `sub ⊑ sup`, for two named classes.
    pub fn subsumption(&self, sub: TermId, sup: TermId) -> Option<Axiom> {
        let build = Build::new();
        let class = |term: TermId| {
            Some(
                build
                    .class(self.problem.literals.dictionary.iri(term)?)
                    .into(),
            )
        };
        let triple = Triple {
            subject: sub,
            predicate: vocab::rdfs::SUB_CLASS_OF,
            object: sup,
        };
        Some(Axiom {
            component: SubClassOf {
                sub: class(sub)?,
                sup: class(sup)?,
            }
            .into(),
            triple,
        })
    }

    /// The steps that lead to the goal. Their leaves are the justification.
    pub fn arrange(&self, justification: &[Premise<'a>], goal: &Goal) -> Vec<Tree<'a>> {
        let was_unsure = self.was_unsure.get();
        let lemmas = if was_unsure || !(3..=MAX_PREMISES).contains(&justification.len()) {
            Vec::new()
        } else {
            self.lemmas(justification)
        };
        let steps = self.steps(
            justification,
            &lemmas,
            &(0..justification.len()).collect::<Vec<_>>(),
            goal,
        );
        self.was_unsure.set(was_unsure);
        steps
    }

    /// What follows from proper parts of the justification, those that need most of it first. Each
    /// such part is consistent, even where the whole is not.
    fn lemmas(&self, justification: &[Premise]) -> Vec<Lemma> {
        let mut lemmas: Vec<Lemma> = Vec::new();
        let mut tried = Vec::new();
        for left_out in 0..justification.len() {
            let part = [&justification[..left_out], &justification[left_out + 1..]].concat();
            for triple in self.with_premises(&part, consequences) {
                if tried.len() < MAX_LEMMAS
                    && !tried.contains(&triple)
                    && justification
                        .iter()
                        .all(|premise| premise.triple() != triple)
                {
                    tried.push(triple);
                    let axiom = self
                        .subsumption(triple.subject, triple.object)
                        .filter(|_| triple.predicate == vocab::rdfs::SUB_CLASS_OF);
                    let mut lemma = Lemma {
                        triple,
                        axiom,
                        support: Vec::new(),
                    };
                    lemma.support = self
                        .minimise(Vec::new(), &part, &lemma.goal())
                        .into_iter()
                        .filter_map(|premise| position(justification, premise))
                        .collect();
                    lemmas.extend((lemma.support.len() > 1).then_some(lemma));
                }
            }
        }
        // A proof about an individual reads best as a chain of facts about it.
        lemmas.sort_by_key(|lemma| {
            (
                lemma.axiom.is_some(),
                std::cmp::Reverse(lemma.support.len()),
            )
        });
        lemmas
    }

    fn steps(
        &self,
        justification: &[Premise<'a>],
        lemmas: &[Lemma],
        support: &[usize],
        goal: &Goal,
    ) -> Vec<Tree<'a>> {
        let is_smaller = |lemma: &&Lemma| {
            lemma.support.len() < support.len()
                && lemma.support.iter().all(|at| support.contains(at))
        };
        let mut remaining: Vec<Premise> = support.iter().map(|at| justification[*at]).collect();
        let mut used: Vec<&Lemma> = Vec::new();
        // A lemma is used if it can stand in for at least two premises.
        for lemma in lemmas.iter().filter(is_smaller) {
            let is_covered = |premise: &Premise| {
                position(justification, *premise).is_some_and(|at| lemma.support.contains(&at))
            };
            let (covered, mut others): (Vec<Premise>, Vec<Premise>) =
                remaining.iter().partition(|premise| is_covered(premise));
            if covered.len() > 1 {
                others.push(lemma.premise());
                let still_needed = self.minimise(others.clone(), &covered, goal);
                if still_needed.len() + 1 < covered.len() && !self.entails(&[lemma.premise()], goal)
                {
                    remaining = [others, still_needed].concat();
                    used.push(lemma);
                }
            }
        }
        let stated = remaining
            .into_iter()
            .filter_map(|premise| position(justification, premise))
            .map(|at| Tree::Stated(justification[at]));
        let derived = used.into_iter().map(|lemma| {
            Tree::Lemma(
                lemma.triple,
                self.steps(justification, lemmas, &lemma.support, &lemma.goal()),
            )
        });
        derived.chain(stated).collect()
    }
}

/// The facts and the subsumptions between names that a small input entails.
fn consequences(problem: &Problem) -> Vec<Triple> {
    let problem = Problem {
        scope: &Scope::ALL,
        ..*problem
    };
    let (outcome, lower) = solve(&problem);
    let mut inferred = Inferred::new(&problem, false);
    inferred.add_hierarchy(&Taxonomy::of_classes(&outcome.program.subsumers));
    if let Some(lower) = lower {
        inferred.add_facts(outcome.program.index(), lower);
    }
    let is_known = |triple: &Triple| {
        (triple.object.0 as usize) < problem.literals.dictionary.len()
            && triple.predicate != vocab::owl::EQUIVALENT_CLASS
    };
    inferred.graph.triples().filter(is_known).collect()
}
