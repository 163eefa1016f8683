//! Questions about results, and the proofs that answer them.

#[cfg(doc)]
use crate::options::Options;
use crate::report::Report;

/// The answer to a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Consistent, or entailed.
    Yes,
    /// Inconsistent, or not entailed.
    No,
    /// Neither was shown. The report says why.
    Undecided,
}

/// What to explain. Names can be prefixed, or IRIs in angle brackets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// A fact or an axiom, as one triple of Turtle: `:ann a :Person`.
    Triple(String),
    /// Why this class can have no members.
    Unsatisfiable(String),
    /// Why the input is inconsistent or, if it is not, why each unsatisfiable class is.
    Faults,
}

/// A step of a proof. Terms are shown by their labels, where they have some.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What it says.
    pub text: String,
    /// The same with prefixed names in place of labels.
    pub statement: String,
    /// The steps that it follows from. None if the input states it, or if it always holds.
    pub premises: Vec<Step>,
    /// The input that states it.
    pub file: Option<String>,
    /// The line there.
    pub line: Option<u64>,
}

/// A proof whose leaves are axioms and facts of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// What is explained, and how it follows.
    pub proof: Step,
    /// Whether no leaf can be left out. Only a budget that runs out leaves that open.
    pub is_minimal: bool,
    /// Whether it is a class that is unsatisfiable only because another is.
    pub is_inherited: bool,
}

/// One contradiction in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// The individual that it concerns, if it is a single one.
    pub individual: Option<String>,
    /// The axiom that the individual breaks, if the rules found it.
    pub axiom: Option<String>,
    /// The axioms and facts that cannot all hold, unless the budget ran out first.
    pub explanation: Option<Explanation>,
}

/// Why the input is inconsistent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inconsistency {
    /// The first clash, or all if [`Options::report_inconsistency`] is set.
    pub clashes: Vec<Clash>,
    /// How many clashes were found in all. Reasoning by cases stops at the first.
    pub count: usize,
    /// Whether the clashes are certain. They are not if rules negate what is not proved complete.
    pub is_proved: bool,
}

/// The result of `KnowledgeBase::explain`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanations {
    /// Whether what was asked about holds.
    pub verdict: Verdict,
    /// Why it does. Root unsatisfiable classes come before those that inherit the fault.
    pub explanations: Vec<Explanation>,
    /// Whether a "no" is proved.
    pub report: Report,
}

impl Step {
    /// The statements at the leaves, sorted.
    pub(crate) fn leaves(&self) -> Vec<String> {
        let mut leaves: Vec<String> = self.premises.iter().flat_map(Self::leaves).collect();
        leaves.extend(self.premises.is_empty().then(|| self.statement.clone()));
        leaves.sort_unstable();
        leaves.dedup();
        leaves
    }
}

/// So many clashes, of which these are shown: each by its individual and its axiom, without reasons.
pub fn unexplained(
    count: usize,
    shown: impl Iterator<Item = (String, Option<String>)>,
) -> Inconsistency {
    let clashes = shown.map(|(individual, axiom)| Clash {
        individual: Some(individual),
        axiom,
        explanation: None,
    });
    Inconsistency {
        clashes: clashes.collect(),
        count,
        is_proved: true,
    }
}
