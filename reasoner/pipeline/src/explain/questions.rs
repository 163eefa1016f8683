//! From a question, or a clash, to proofs in words.

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Graph, Place, TermId, TermKind, Triple, vocab};

use minerva_logic::classify::Taxonomy;
use minerva_logic::normal::Origin;

use super::consequences::Unfolder;
use super::{Explainer, Goal, Premise, Tree, annotations};
use crate::entail::{self, Conclusion, Entailment};
use crate::error::{Error, InputError, numbering};
use crate::options::{Options, Reasoning};
use crate::outcome::{self, solve};
use crate::problem::{Problem, Scope};
use crate::proof::{Clash, Explanation, Explanations, Inconsistency, Question, Step, Verdict};
use crate::report::{Completeness, DoubtKind, Report, doubt};
use crate::source::Source;
use crate::stages::Stage;
use crate::user_rules::stratified::on_one_line;

/// This many clashes, or unsatisfiable classes, are explained at most. The rest are only listed.
const MAX_EXPLAINED: usize = 1000;

/// Where an explanation was not asked for, it may use this part of the budget.
const UNASKED_SHARE: usize = 64;

/// An explanation whose leaves have not been located yet.
struct Draft<'a> {
    /// The conclusion; none for an inconsistency.
    triple: Option<Triple>,
    steps: Vec<Tree<'a>>,
    is_minimal: bool,
}

fn draft<'a>(
    explainer: &Explainer<'a>,
    goal: &Goal,
    triple: Option<Triple>,
    focus: &[TermId],
) -> Option<Draft<'a>> {
    explainer.was_unsure.set(false);
    let justification = explainer.justify(goal, focus)?;
    let is_minimal = !explainer.was_unsure.get();
    let goal = if let Goal::Clash(..) = goal {
        &Goal::Inconsistency
    } else {
        goal
    };
    Some(Draft {
        triple,
        steps: explainer.arrange(&justification, goal),
        is_minimal,
    })
}

fn leaves(steps: &[Tree], found: &mut Vec<Triple>) {
    for step in steps {
        match step {
            Tree::Stated(premise) => found.push(premise.triple()),
            Tree::Lemma(_, steps) => leaves(steps, found),
            Tree::Rule(_, triple) => found.push(*triple),
            Tree::Remark(_) => {}
        }
    }
}

fn with_doubt(report: Report, message: &str) -> Report {
    let doubts = [
        report.completeness.doubts(),
        &[doubt(DoubtKind::Budget, message)],
    ]
    .concat();
    Report {
        completeness: Completeness::NotProved(doubts),
        ..report
    }
}

impl Source {
    /// Finds a minimal set of axioms and facts behind a result. It always reasons completely.
    pub fn explain(
        &mut self,
        question: &Question,
        options: &Options,
    ) -> Result<Explanations, Error> {
        let options = Options {
            reasoning: Reasoning::Complete,
            ..options.clone()
        };
        self.run_strata(&options)?;
        let triple = match question {
            Question::Triple(text) => Some(self.read_triple(text)?),
            Question::Unsatisfiable(class) => {
                Some(self.read_triple(&format!("{class} rdfs:subClassOf owl:Nothing"))?)
            }
            Question::Faults => None,
        };
        self.pose(
            &options,
            &Scope::without_facts(triple.is_none()),
            |problem| match triple {
                Some(triple) => self.explain_triple(problem, triple),
                None => Ok(self.explain_faults(problem)),
            },
        )
    }

    /// Reads three terms. A name may lack its prefix if only one term of the input ends so.
    fn read_triple(&mut self, text: &str) -> Result<Triple, Error> {
        let terms =
            crate::user_rules::parse_terms(text, &self.dataset.prefixes, &self.dataset.dictionary)
                .map_err(|error| InputError::syntax("the question", error))?;
        let terms = terms
            .iter()
            .map(|term| self.dataset.dictionary.intern(term.as_ref()));
        let terms: Vec<TermId> = numbering(|| terms.collect())?;
        let is = |term: TermId, kind| self.dataset.dictionary.kind(term) == kind;
        match terms[..] {
            [subject, predicate, object]
                if !is(subject, TermKind::Literal) && is(predicate, TermKind::Iri) =>
            {
                Ok(Triple {
                    subject,
                    predicate,
                    object,
                })
            }
            _ => Err(InputError::at(
                None,
                format!("`{text}` is not a subject, a predicate and an object"),
            )
            .into()),
        }
    }

    fn explain_triple<'a>(
        &self,
        problem: &Problem<'a>,
        triple: Triple,
    ) -> Result<Explanations, Error> {
        let dictionary = &self.dataset.dictionary;
        let conclusion = self.conclusion(&Graph::from_triples([triple], dictionary))?;
        let done = |verdict, draft: Option<Draft<'a>>, report: Report| {
            let verdict = match report.completeness.is_sound() {
                true => verdict,
                false => Verdict::Undecided,
            };
            let explanations = self
                .finish(problem, vec![draft])
                .into_iter()
                .flatten()
                .collect();
            Ok(Explanations {
                verdict,
                explanations,
                report,
            })
        };
        let is_stated = self.dataset.graph.contains(triple, dictionary);
        let is_tautology =
            triple.predicate == vocab::rdf::TYPE && triple.object == vocab::owl::THING;
        if is_stated
            || (conclusion.axioms.is_empty() && conclusion.facts.is_empty() && !is_tautology)
        {
            return match annotations::explain(problem, triple) {
                Ok(steps) => {
                    let draft = Draft {
                        triple: Some(triple),
                        steps,
                        is_minimal: true,
                    };
                    done(Verdict::Yes, Some(draft), outcome::derived(problem))
                }
                Err(report) if report.completeness.is_proved() => done(Verdict::No, None, report),
                Err(report) => done(Verdict::Undecided, None, report),
            };
        }
        let entailment = entail::decide(problem, &conclusion);
        if let Entailment::Entailed(Some(clashes)) = &entailment {
            return Err(Error::Inconsistent(
                self.inconsistency(problem, clashes, false),
            ));
        }
        let (verdict, report) = entailment.verdict(problem);
        if verdict != Verdict::Yes {
            return done(verdict, None, report);
        }
        let focus: Vec<TermId> = conclusion
            .facts
            .iter()
            .flat_map(|fact| {
                [
                    fact.subject,
                    if fact.predicate == vocab::rdf::TYPE {
                        fact.subject
                    } else {
                        fact.object
                    },
                ]
            })
            .collect();
        let found = problem.stages.time(Stage::Explain, || {
            draft(
                &Explainer::new(*problem),
                &Goal::Conclusion(conclusion),
                Some(triple),
                &focus,
            )
        });
        if found.is_some() {
            return done(Verdict::Yes, found, outcome::derived(problem));
        }
        let message = "it is entailed, but the budget ran out before its reasons were found";
        done(
            Verdict::Undecided,
            None,
            with_doubt(outcome::derived(problem), message),
        )
    }

    fn explain_faults(&self, problem: &Problem) -> Explanations {
        let (outcome, _) = solve(problem);
        let taxonomy = Taxonomy::of_classes(&outcome.program.subsumers);
        let drafts: Vec<Option<Draft>> =
            problem
                .stages
                .time(Stage::Explain, || match outcome.clashes() {
                    Some(clashes) => {
                        let focus: Vec<TermId> = clashes
                            .iter()
                            .take(1)
                            .map(|(individual, _)| *individual)
                            .collect();
                        vec![draft(
                            &Explainer::new(*problem),
                            &Goal::Inconsistency,
                            None,
                            &focus,
                        )]
                    }
                    _ if taxonomy.unsatisfiable.is_empty() => Vec::new(),
                    _ => {
                        let explainer = Explainer::new(*problem);
                        let explain = |class: &TermId| {
                            let axiom = explainer.subsumption(*class, vocab::owl::NOTHING)?;
                            let triple = Some(axiom.triple);
                            draft(
                                &explainer,
                                &Goal::Conclusion(Conclusion {
                                    axioms: vec![axiom],
                                    ..Conclusion::default()
                                }),
                                triple,
                                &[],
                            )
                        };
                        taxonomy
                            .unsatisfiable
                            .iter()
                            .take(MAX_EXPLAINED)
                            .map(explain)
                            .collect()
                    }
                });
        let mut explanations: Vec<Explanation> =
            self.finish(problem, drafts).into_iter().flatten().collect();
        explanations.sort_by_key(|explanation| explanation.is_inherited);
        let (faults, mut report) = match outcome.clashes() {
            Some(_) => (1, outcome::derived(problem)),
            None => (
                taxonomy.unsatisfiable.len(),
                outcome.report(problem, &[taxonomy]),
            ),
        };
        if explanations.len() < faults {
            let count = explanations.len();
            report = with_doubt(
                report,
                &format!("only {count} of {faults} faults were explained within the budget"),
            );
        }
        let verdict = match (faults, explanations.len(), outcome.has_model()) {
            _ if !report.completeness.is_sound() => Verdict::Undecided,
            (0, _, Some(Ok(true))) => Verdict::No,
            (_, 0, _) => Verdict::Undecided,
            _ => Verdict::Yes,
        };
        Explanations {
            verdict,
            explanations,
            report,
        }
    }

    /// Describes the clashes that the rules found, or the one that the tableau did.
    pub fn inconsistency(
        &self,
        problem: &Problem,
        clashes: &[(TermId, Origin)],
        all: bool,
    ) -> Inconsistency {
        let mut clashes = clashes.to_vec();
        clashes.sort_unstable();
        clashes.dedup();
        let shown = if all {
            &clashes[..]
        } else {
            &clashes[..clashes.len().min(1)]
        };
        let drafts = problem.stages.time(Stage::Explain, || {
            let explainer = Explainer::new(Problem {
                budget: problem.budget.share(if all { 1 } else { UNASKED_SHARE }),
                ..*problem
            });
            let explain = |&(individual, origin): &(TermId, Origin)| {
                let exact = problem
                    .ontology
                    .axiom(origin)
                    .map(|axiom| Goal::Clash(individual, Some(axiom)));
                let mut goals = exact
                    .into_iter()
                    .chain([Goal::Clash(individual, None)])
                    .filter(|_| clashes.len() > 1)
                    .chain([Goal::Inconsistency]);
                goals.find_map(|goal| draft(&explainer, &goal, None, &[individual]))
            };
            match shown {
                [] => vec![draft(&explainer, &Goal::Inconsistency, None, &[])],
                _ => shown.iter().take(MAX_EXPLAINED).map(explain).collect(),
            }
        });
        let mut explanations = self.finish(problem, drafts).into_iter();
        let mut described: Vec<Clash> = shown
            .iter()
            .map(|(individual, origin)| Clash {
                individual: Some(self.show(*individual)),
                axiom: problem
                    .ontology
                    .axiom(*origin)
                    .map(|axiom| self.show_axiom(axiom)),
                explanation: explanations.next().flatten(),
            })
            .collect();
        described.extend(explanations.map(|explanation| Clash {
            individual: None,
            axiom: None,
            explanation,
        }));
        // Several rules can find one contradiction.
        let mut seen = HashSet::default();
        described.retain(|clash| {
            clash
                .explanation
                .as_ref()
                .is_none_or(|explanation| seen.insert(explanation.proof.leaves()))
        });
        Inconsistency {
            count: if all {
                described.len()
            } else {
                clashes.len().max(1)
            },
            clashes: described,
            is_proved: outcome::derived(problem).completeness.is_proved(),
        }
    }

    /// Words the drafts, and finds all their leaves in one pass over the input.
    fn finish<'a>(
        &self,
        problem: &Problem<'a>,
        mut drafts: Vec<Option<Draft<'a>>>,
    ) -> Vec<Option<Explanation>> {
        if problem.consequences().is_some() {
            let mut unfolder = Unfolder::new(problem);
            for draft in drafts.iter_mut().flatten() {
                let steps = std::mem::take(&mut draft.steps);
                draft.steps = problem
                    .stages
                    .time(Stage::Explain, || unfolder.unfold(steps));
            }
        }
        let mut triples = Vec::new();
        drafts
            .iter()
            .flatten()
            .for_each(|draft| leaves(&draft.steps, &mut triples));
        triples.sort_unstable();
        triples.dedup();
        let places: HashMap<Triple, Option<Place>> = problem.stages.time(Stage::Explain, || {
            triples.iter().copied().zip(self.places(&triples)).collect()
        });
        let word = |draft: Draft| {
            let is_inherited =
                draft.triple.is_some() && draft.steps.iter().any(Tree::has_unsatisfiable_class);
            let proof = match (draft.triple, &draft.steps[..]) {
                (Some(triple), [stated @ Tree::Stated(premise)]) if premise.triple() == triple => {
                    self.step(stated, &places)
                }
                (Some(triple), [lemma @ Tree::Lemma(own, _)]) if *own == triple => {
                    self.step(lemma, &places)
                }
                (Some(triple), _) => self.step(&Tree::Lemma(triple, draft.steps), &places),
                (None, steps) => {
                    let text = "these cannot all hold".to_owned();
                    Step {
                        statement: text.clone(),
                        text,
                        premises: steps.iter().map(|step| self.step(step, &places)).collect(),
                        file: None,
                        line: None,
                    }
                }
            };
            Explanation {
                proof,
                is_minimal: draft.is_minimal,
                is_inherited,
            }
        };
        drafts.into_iter().map(|draft| draft.map(word)).collect()
    }

    fn step(&self, tree: &Tree, places: &HashMap<Triple, Option<Place>>) -> Step {
        let (text, statement) = match tree {
            Tree::Stated(Premise::Axiom(axiom)) => {
                (self.show_labelled_axiom(axiom), self.show_axiom(axiom))
            }
            Tree::Stated(Premise::Fact(triple)) | Tree::Lemma(triple, _) => (
                self.show_labelled_triple(*triple),
                self.show_triple(*triple),
            ),
            Tree::Rule(rule, _) => {
                let text = on_one_line(&self.stratified.rules[*rule].text);
                (text.clone(), text)
            }
            Tree::Remark(text) => (text.clone(), text.clone()),
        };
        let (place, steps) = match tree {
            Tree::Stated(premise) => (places[&premise.triple()].clone(), &[][..]),
            Tree::Rule(_, triple) => (places[triple].clone(), &[][..]),
            Tree::Lemma(_, steps) => (None, &steps[..]),
            Tree::Remark(_) => (None, &[][..]),
        };
        Step {
            text,
            statement,
            premises: steps.iter().map(|step| self.step(step, places)).collect(),
            line: place.as_ref().and_then(|place| place.line),
            file: place.map(|place| place.file),
        }
    }
}
