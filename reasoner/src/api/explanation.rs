//! The reasons for a result.

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Graph, Place, TermId, TermKind, Triple, vocab};

use super::{
    Clash, Error, Explanation, Explanations, Inconsistency, InputError, KnowledgeBase, Options,
    Question, Reasoning, Step, Verdict,
};
use crate::Stage;
use crate::classify::Taxonomy;
use crate::entail::Conclusion;
use crate::explain::{Explainer, Goal, Premise, Tree};
use crate::normal::Origin;
use crate::pipeline::{Consistency, Scope, Task};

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
        }
    }
}

impl KnowledgeBase {
    /// Finds a minimal set of axioms and facts behind a result. It always reasons completely.
    pub fn explain(
        &mut self,
        question: &Question,
        options: &Options,
    ) -> Result<Explanations, Error> {
        let triple = match question {
            Question::Triple(text) => Some(self.read_triple(text)?),
            Question::Unsatisfiable(class) => {
                Some(self.read_triple(&format!("{class} rdfs:subClassOf owl:Nothing"))?)
            }
            Question::Faults => None,
        };
        let options = Options {
            reasoning: Reasoning::Complete,
            ..options.clone()
        };
        self.with_task(
            &options,
            &Scope::without_facts(triple.is_none()),
            |task| match triple {
                Some(triple) => self.explain_triple(task, triple),
                None => Ok(self.explain_faults(task)),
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
        let terms: Vec<TermId> = super::error::numbering(|| terms.collect())?;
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

    fn explain_triple(&self, task: &Task, triple: Triple) -> Result<Explanations, Error> {
        let dictionary = &self.dataset.dictionary;
        let conclusion = self.conclusion(&Graph::from_triples([triple], dictionary))?;
        let done = |verdict, drafts: Vec<Option<Draft>>, doubts| {
            let explanations = self.finish(task, drafts).into_iter().flatten().collect();
            Ok(Explanations {
                verdict,
                explanations,
                report: self.report(task, doubts),
            })
        };
        let is_stated = self.dataset.graph.contains(triple, dictionary);
        let is_tautology =
            triple.predicate == vocab::rdf::TYPE && triple.object == vocab::owl::THING;
        if is_stated
            || (conclusion.axioms.is_empty() && conclusion.facts.is_empty() && !is_tautology)
        {
            let draft = self.annotation_source(triple).map(|steps| Draft {
                triple: Some(triple),
                steps,
                is_minimal: true,
            });
            return done(
                if draft.is_some() {
                    Verdict::Yes
                } else {
                    Verdict::No
                },
                vec![draft],
                Vec::new(),
            );
        }
        let answer = self.decide(task, &conclusion);
        if let Some(inconsistency) = answer.inconsistency {
            return Err(Error::Inconsistent(inconsistency));
        }
        if answer.verdict != Verdict::Yes {
            return done(
                answer.verdict,
                Vec::new(),
                answer.report.completeness.doubts().to_vec(),
            );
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
        let found = task.stages.time(Stage::Explain, || {
            draft(
                &Explainer::new(*task),
                &Goal::Conclusion(conclusion),
                Some(triple),
                &focus,
            )
        });
        match found {
            Some(_) => done(Verdict::Yes, vec![found], Vec::new()),
            None => done(
                Verdict::Undecided,
                Vec::new(),
                vec![super::Doubt::new(
                    super::DoubtKind::Budget,
                    "it is entailed, but the budget ran out before its reasons were found",
                )],
            ),
        }
    }

    /// The stated triple that gives this one, with the annotation properties between the two.
    fn annotation_source(&self, triple: Triple) -> Option<Vec<Tree<'_>>> {
        let mut paths = vec![(triple.predicate, Vec::new())];
        let mut next = 0;
        while let Some((predicate, path)) = paths.get(next).cloned() {
            next += 1;
            let stated = Triple {
                predicate,
                ..triple
            };
            if self
                .dataset
                .graph
                .contains(stated, &self.dataset.dictionary)
            {
                return Some(
                    [Premise::Fact(stated)]
                        .into_iter()
                        .chain(path)
                        .map(Tree::Stated)
                        .collect(),
                );
            }
            let is_annotation = |axiom: &&minerva_owl::Axiom| {
                matches!(
                    axiom.component,
                    horned_owl::model::Component::SubAnnotationPropertyOf(_)
                )
            };
            for axiom in self
                .schema
                .axioms
                .iter()
                .filter(is_annotation)
                .filter(|axiom| axiom.triple.object == predicate)
            {
                if paths
                    .iter()
                    .all(|(known, _)| *known != axiom.triple.subject)
                {
                    paths.push((
                        axiom.triple.subject,
                        [&[Premise::Axiom(axiom)], &path[..]].concat(),
                    ));
                }
            }
        }
        None
    }

    fn explain_faults(&self, task: &Task) -> Explanations {
        let base = task.prepare();
        let outcome = task.run(&base);
        let taxonomy = Taxonomy::of_classes(&outcome.subsumers);
        let drafts: Vec<Option<Draft>> =
            task.stages
                .time(Stage::Explain, || match &outcome.consistency {
                    Consistency::Refuted(clashes) => {
                        let focus: Vec<TermId> = clashes
                            .iter()
                            .take(1)
                            .map(|(individual, _)| *individual)
                            .collect();
                        vec![draft(
                            &Explainer::new(*task),
                            &Goal::Inconsistency,
                            None,
                            &focus,
                        )]
                    }
                    _ if taxonomy.unsatisfiable.is_empty() => Vec::new(),
                    _ => {
                        let explainer = Explainer::new(*task);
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
        let is_inconsistent = matches!(outcome.consistency, Consistency::Refuted(_));
        let faults = if is_inconsistent {
            1
        } else {
            taxonomy.unsatisfiable.len()
        };
        let mut doubts = if is_inconsistent {
            Vec::new()
        } else {
            self.doubts(task, &outcome, &[taxonomy])
        };
        let mut explanations: Vec<Explanation> =
            self.finish(task, drafts).into_iter().flatten().collect();
        explanations.sort_by_key(|explanation| explanation.is_inherited);
        if explanations.len() < faults {
            doubts.push(super::Doubt::new(
                super::DoubtKind::Budget,
                format!(
                    "only {} of {faults} faults were explained within the budget",
                    explanations.len()
                ),
            ));
        }
        let verdict = match (faults, explanations.len(), &outcome.consistency) {
            (0, _, Consistency::Proved) => Verdict::No,
            (_, 0, _) => Verdict::Undecided,
            _ => Verdict::Yes,
        };
        Explanations {
            verdict,
            explanations,
            report: self.report(task, doubts),
        }
    }

    /// Describes the clashes that the rules found, or the one that the tableau did.
    pub(super) fn inconsistency(
        &self,
        task: &Task,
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
        let drafts = task.stages.time(Stage::Explain, || {
            let explainer = Explainer::new(Task {
                budget: task.budget.share(if all { 1 } else { UNASKED_SHARE }),
                ..*task
            });
            let explain = |&(individual, origin): &(TermId, Origin)| {
                let exact = task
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
        let mut explanations = self.finish(task, drafts).into_iter();
        let mut described: Vec<Clash> = shown
            .iter()
            .map(|(individual, origin)| Clash {
                individual: Some(self.show(*individual)),
                axiom: task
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
        }
    }

    /// Words the drafts, and finds all their leaves in one pass over the input.
    fn finish(&self, task: &Task, drafts: Vec<Option<Draft>>) -> Vec<Option<Explanation>> {
        let mut triples = Vec::new();
        drafts
            .iter()
            .flatten()
            .for_each(|draft| leaves(&draft.steps, &mut triples));
        triples.sort_unstable();
        triples.dedup();
        let places: HashMap<Triple, Option<Place>> = task.stages.time(Stage::Explain, || {
            triples.iter().copied().zip(self.places(&triples)).collect()
        });
        let word = |draft: Draft| {
            let is_inherited =
                draft.triple.is_some() && draft.steps.iter().any(Tree::has_unsatisfiable_class);
            let proof = match (draft.triple, &draft.steps[..]) {
                (Some(triple), [stated @ Tree::Stated(premise)]) if premise.triple() == triple => {
                    self.step(stated, &places)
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
        };
        match tree {
            Tree::Stated(premise) => {
                let place = places[&premise.triple()].clone();
                Step {
                    text,
                    statement,
                    premises: Vec::new(),
                    line: place.as_ref().and_then(|place| place.line),
                    file: place.map(|place| place.file),
                }
            }
            Tree::Lemma(_, steps) => Step {
                text,
                statement,
                premises: steps.iter().map(|step| self.step(step, places)).collect(),
                file: None,
                line: None,
            },
        }
    }
}
