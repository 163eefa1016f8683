//! Questions whose answer is yes or no.

use minerva_rdf::{Graph, Input, Table, TermId, vocab};

use super::{
    Doubt, DoubtKind, Error, Inconsistency, InputError, KnowledgeBase, Options, Reasoning, Report,
};
use crate::entail::{self, Conclusion, Entailment};
use crate::pipeline::{Consistency, Scope, Task};

/// The answer to a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Consistent, or entailed.
    Yes,
    /// Inconsistent, or not entailed.
    No,
    /// The budget ran out, or the question has a form that cannot be decided.
    Undecided,
}

/// The result of [`KnowledgeBase::check`] or [`KnowledgeBase::entails`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The answer. "Consistent" and "not entailed" are proved only if the report says so.
    pub verdict: Verdict,
    /// Why the input is inconsistent, if it is.
    pub inconsistency: Option<Inconsistency>,
    /// A statement of the conclusion that is not entailed.
    pub not_entailed: Option<String>,
    /// Whether the answer is proved.
    pub report: Report,
}

impl KnowledgeBase {
    /// Decides whether the input is consistent.
    pub fn check(&self, options: &Options) -> Result<Answer, Error> {
        self.with_task(options, &Scope::without_facts(false), |task| {
            if task.reasoning == Reasoning::None {
                return Ok(self.answer(task, Verdict::Yes, vec![Doubt::weak_mode(task.reasoning)]));
            }
            let base = task.prepare();
            let outcome = task.run(&base);
            Ok(match &outcome.consistency {
                Consistency::Refuted(clashes) => {
                    let inconsistency =
                        Some(self.inconsistency(task, clashes, options.report_inconsistency));
                    Answer {
                        inconsistency,
                        ..self.answer(task, Verdict::No, Vec::new())
                    }
                }
                Consistency::Undecided => {
                    self.answer(task, Verdict::Undecided, self.doubts(task, &outcome, &[]))
                }
                Consistency::Proved | Consistency::Assumed => {
                    self.answer(task, Verdict::Yes, self.doubts(task, &outcome, &[]))
                }
            })
        })
    }

    fn answer(&self, task: &Task, verdict: Verdict, doubts: Vec<Doubt>) -> Answer {
        Answer {
            verdict,
            inconsistency: None,
            not_entailed: None,
            report: self.report(task, doubts),
        }
    }

    /// Decides whether the input entails all axioms and facts of a conclusion, whose blank nodes
    /// mean "something". It always reasons completely.
    pub fn entails(&mut self, conclusion: &[Input], options: &Options) -> Result<Answer, Error> {
        let variables_from = Some(TermId(self.dataset.dictionary.len() as u32));
        let graph = self
            .pool
            .install(|| self.dataset.load_apart(conclusion, &self.reading))
            .map_err(InputError::load)?;
        let options = Options {
            reasoning: Reasoning::Complete,
            ..options.clone()
        };
        self.with_task(&options, &Scope::without_facts(false), |task| {
            let conclusion = Conclusion {
                variables_from,
                ..self.conclusion(&graph)?
            };
            Ok(self.decide(task, &conclusion))
        })
    }

    /// The axioms and the facts of a graph, whose terms the input may declare.
    pub(super) fn conclusion(&self, graph: &Graph) -> Result<Conclusion, InputError> {
        let schema = minerva_owl::map_with(graph, &self.dataset.dictionary, &self.schema)
            .map_err(|error| self.malformed(error))?;
        if let Some(note) = schema.notes.iter().find(|note| note.kind.loses_meaning()) {
            return Err(InputError::at(
                self.places(&[note.example]).pop().flatten(),
                format!(
                    "the conclusion cannot be tested: {}",
                    self.describe_note(note)
                ),
            ));
        }
        let is_fact = |table: &Table| match *table {
            Table::Class(vocab::owl::NOTHING)
            | Table::Link(
                vocab::owl::SAME_AS
                | vocab::owl::DIFFERENT_FROM
                | vocab::owl::BOTTOM_OBJECT_PROPERTY,
            ) => true,
            Table::Value(vocab::owl::BOTTOM_DATA_PROPERTY) => true,
            Table::Class(class) => schema.classes.binary_search(&class).is_ok(),
            Table::Link(property) => schema.object_properties.binary_search(&property).is_ok(),
            Table::Value(property) => schema.data_properties.binary_search(&property).is_ok(),
        };
        let facts = graph
            .tables()
            .filter(|(table, _)| is_fact(table))
            .flat_map(|(table, rows)| rows.iter().map(move |row| table.triple(*row)))
            .collect();
        Ok(Conclusion {
            axioms: schema.axioms,
            facts,
            variables_from: None,
        })
    }

    pub(super) fn decide(&self, task: &Task, conclusion: &Conclusion) -> Answer {
        match entail::decide(task, Some(conclusion)) {
            Entailment::Entailed(clashes) => {
                let inconsistency =
                    clashes.map(|clashes| self.inconsistency(task, &clashes, false));
                Answer {
                    inconsistency,
                    ..self.answer(task, Verdict::Yes, Vec::new())
                }
            }
            Entailment::NotEntailed {
                statement,
                limits,
                rules_in_doubt,
            } => {
                let axiom = conclusion
                    .axioms
                    .iter()
                    .find(|axiom| Some(axiom.triple) == statement);
                let not_entailed = axiom
                    .map(|axiom| self.show_axiom(axiom))
                    .or_else(|| statement.map(|triple| self.show_triple(triple)));
                Answer {
                    not_entailed,
                    ..self.answer(
                        task,
                        Verdict::No,
                        self.input_doubts(task, &limits, rules_in_doubt),
                    )
                }
            }
            Entailment::Undecided { is_supported: true } => self.answer(
                task,
                Verdict::Undecided,
                vec![Doubt::new(DoubtKind::Budget, "the budget ran out")],
            ),
            Entailment::Undecided {
                is_supported: false,
            } => {
                let doubt = Doubt::new(
                    DoubtKind::Input,
                    "the conclusion has a rule, or blank nodes that do not form a tree, which cannot be tested",
                );
                self.answer(task, Verdict::Undecided, vec![doubt])
            }
        }
    }
}
