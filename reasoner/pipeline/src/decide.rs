//! Questions whose answer is yes or no.

use minerva_rdf::{Input, TermId};

use crate::entail::{self, Conclusion, Entailment};
use crate::error::{Error, InputError};
use crate::options::{Options, Reasoning};
use crate::outcome::{self, solve};
use crate::problem::Scope;
use crate::proof::{Inconsistency, Verdict};
use crate::report::Report;
use crate::source::Source;

/// The answer to such a question.
pub struct Decision {
    /// The answer.
    pub verdict: Verdict,
    /// Why the input is inconsistent, if it is.
    pub inconsistency: Option<Inconsistency>,
    /// A statement of the conclusion that is not entailed.
    pub not_entailed: Option<String>,
    /// Whether the answer is proved.
    pub report: Report,
}

impl Source {
    /// Decides whether the input is consistent.
    pub fn check(&self, options: &Options) -> Result<Decision, Error> {
        self.with_strata(options, |this| this.find_model(options))
    }

    fn find_model(&self, options: &Options) -> Result<Decision, Error> {
        self.pose(options, &Scope::without_facts(false), |problem| {
            let (outcome, _) = solve(problem);
            let lists_all = options.report_inconsistency;
            let inconsistency =
                (outcome.clashes()).map(|clashes| self.inconsistency(problem, clashes, lists_all));
            let (verdict, report) = match outcome.has_model() {
                Some(Ok(false)) => outcome::derived_verdict(problem, Verdict::No),
                Some(Err(_)) => (Verdict::Undecided, outcome.report(problem, &[])),
                Some(Ok(true)) | None => (Verdict::Yes, outcome.report(problem, &[])),
            };
            Ok(Decision {
                verdict,
                inconsistency,
                not_entailed: None,
                report,
            })
        })
    }

    /// Decides whether the input entails all axioms and facts of a conclusion.
    pub fn entails(&mut self, conclusion: &[Input], options: &Options) -> Result<Decision, Error> {
        let options = Options {
            reasoning: Reasoning::Complete,
            ..options.clone()
        };
        self.run_strata(&options)?;
        let variables_from = Some(TermId(self.dataset.dictionary.len() as u32));
        let of_input = std::mem::take(&mut self.dataset.warnings);
        let read = || self.dataset.load_apart(conclusion, &self.reading);
        let graph = self.pool.install(read);
        let of_conclusion = std::mem::replace(&mut self.dataset.warnings, of_input);
        (self.warnings).extend(of_conclusion.iter().map(ToString::to_string));
        let graph = graph.map_err(InputError::load)?;
        self.refuse_open_triple_terms(&graph)?;
        self.pose(&options, &Scope::without_facts(false), |problem| {
            let conclusion = Conclusion {
                variables_from,
                ..self.conclusion(&graph)?
            };
            let entailment = entail::decide(problem, &conclusion);
            let inconsistency = match &entailment {
                Entailment::Entailed(Some(clashes)) => {
                    Some(self.inconsistency(problem, clashes, false))
                }
                _ => None,
            };
            let (verdict, report) = entailment.verdict(problem);
            let not_entailed = match entailment {
                Entailment::Countermodel(statement, _) if verdict == Verdict::No => {
                    let axiom = conclusion
                        .axioms
                        .iter()
                        .find(|axiom| axiom.triple == statement);
                    Some(axiom.map_or_else(
                        || self.show_triple(statement),
                        |axiom| self.show_axiom(axiom),
                    ))
                }
                _ => None,
            };
            Ok(Decision {
                verdict,
                inconsistency,
                not_entailed,
                report,
            })
        })
    }
}
