//! Questions whose answer is yes or no.

use minerva_pipeline::{Decision, Error, Inconsistency, Options, Report, Verdict};
use minerva_rdf::Input;

use super::KnowledgeBase;

/// The result of [`KnowledgeBase::check`] or [`KnowledgeBase::entails`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The answer. "Consistent" is proved only if the report says so.
    pub verdict: Verdict,
    /// Why the input is inconsistent, if it is.
    pub inconsistency: Option<Inconsistency>,
    /// A statement of the conclusion that is not entailed.
    pub not_entailed: Option<String>,
    /// Whether the answer is proved.
    pub report: Report,
}

impl Answer {
    fn new(decision: Decision) -> Self {
        Self {
            verdict: decision.verdict,
            inconsistency: decision.inconsistency,
            not_entailed: decision.not_entailed,
            report: decision.report,
        }
    }
}

impl KnowledgeBase {
    /// Decides whether the input is consistent.
    pub fn check(&self, options: &Options) -> Result<Answer, Error> {
        self.source.check(options).map(Answer::new)
    }

    /// Decides whether the input entails all axioms and facts of a conclusion, whose blank nodes
    /// mean "something". It always reasons completely, and says no only if it has a countermodel.
    pub fn entails(&mut self, conclusion: &[Input], options: &Options) -> Result<Answer, Error> {
        self.source.entails(conclusion, options).map(Answer::new)
    }
}
