//! Whether a result is proved. No other module decides that.
//!
//! A result is complete when each fact that it lacks is false in some model. There are three ways
//! to have those models, which `docs/calculus.md` argues one by one:
//!
//! - the classifier has one, and there are no individuals ([`Program::conclude`]);
//! - the rules cover every axiom, so that their facts extend to one ([`Program::conclude`]);
//! - the tableau builds them ([`Program::close_gap`]).

mod doubts;

use minerva_logic::budget::Undecided;
use minerva_logic::classify::Taxonomy;
use minerva_logic::normal::{Atom, Limit, NormalForm, Origin};
use minerva_logic::tableau::Hints;
use minerva_rdf::TermId;

pub(crate) use self::doubts::undecided;
use crate::abox::{Abox, Detail};
use crate::compile::{Horizon, Program};
use crate::derive::{Found, LowerBound};
use crate::gap::{self, Gap};
use crate::literals::Caveats;
use crate::options::Reasoning;
use crate::problem::{Problem, Scope};
use crate::proof::Verdict;
use crate::report::{Completeness, Report};
use crate::stages::Stage;
use crate::{audit, classify};

/// What running the rules of a [`Program`] has shown, wherever they ran.
#[derive(Default)]
pub struct Findings {
    /// If the rules clash, individuals at which they do, each with the axiom.
    pub clashes: Option<Vec<(TermId, Origin)>>,
    /// What they could not decide.
    pub caveats: Caveats,
}

impl Findings {
    pub(crate) fn of(problem: &Problem, lower: Option<&LowerBound>) -> Self {
        Self {
            clashes: lower.map(LowerBound::clashes).filter(|all| !all.is_empty()),
            caveats: problem.literals.caveats(),
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
enum Consistency {
    /// There is a model.
    Proved,
    /// The rules found no clash, and nothing more was tried.
    Assumed,
    Undecided(Undecided),
    /// With the individuals and axioms at which the rules clash, if they do.
    Refuted(Vec<(TermId, Origin)>),
}

impl From<Result<bool, Undecided>> for Consistency {
    fn from(has_model: Result<bool, Undecided>) -> Self {
        match has_model {
            Ok(true) => Self::Proved,
            Ok(false) => Self::Refuted(Vec::new()),
            Err(cause) => Self::Undecided(cause),
        }
    }
}

/// How far a problem has been solved. Only a [`Program`] makes one.
pub struct Outcome {
    /// What was compiled, with all that has been classified since.
    pub program: Program,
    consistency: Consistency,
    caveats: Caveats,
    /// The axioms that the normal form, or its extension, does not do justice to.
    limits: Vec<(Limit, Origin)>,
    gap: Gap,
}

/// Solves a problem in this process. There is no lower bound if it takes no rules.
pub(crate) fn solve<'a>(problem: &Problem<'a>) -> (Outcome, Option<LowerBound<'a>>) {
    let program = Program::compile(problem, Horizon::TheseFacts);
    let lower = program.derive(problem, &Found::default());
    program.close_gap(problem, lower)
}

impl Program {
    /// What follows from running the rules, with no tableau over the facts.
    pub fn conclude(self, problem: &Problem, Findings { clashes, caveats }: Findings) -> Outcome {
        let form = &self.index().form;
        let has_model = match self.rules {
            _ if problem.reasoning < Reasoning::Hybrid => false,
            Some(_) => self.uncovered.is_empty() && !caveats.open_value,
            None => !form.has_facts(problem.facts) && self.subsumers.is_decided(Atom::TOP),
        };
        let is_void =
            problem.reasoning > Reasoning::None && self.subsumers.is_unsatisfiable(Atom::TOP);
        Outcome {
            consistency: match clashes {
                Some(clashes) => Consistency::Refuted(clashes),
                None if is_void => Consistency::Refuted(Vec::new()),
                None if has_model => Consistency::Proved,
                None => Consistency::Assumed,
            },
            caveats,
            limits: form.limits.clone(),
            gap: Gap::default(),
            program: self,
        }
    }

    /// In the mode `complete`, lets the tableau decide what [`Program::conclude`] leaves open, and
    /// adds what it finds to the lower bound.
    fn close_gap<'a>(
        self,
        problem: &Problem<'a>,
        mut lower: Option<LowerBound<'a>>,
    ) -> (Outcome, Option<LowerBound<'a>>) {
        let mut outcome = self.conclude(problem, Findings::of(problem, lower.as_ref()));
        // The run fails for that, and the tableau would only invent the same values again.
        if problem.literals.has_overflowed() {
            return (outcome, lower);
        }
        if let (Consistency::Proved, Some(lower)) = (&outcome.consistency, &lower) {
            outcome.audit_coverage(problem, lower);
        }
        if !outcome.needs_tableau(problem) {
            return (outcome, lower);
        }
        if let (Consistency::Assumed, Some(derived)) = (&outcome.consistency, &lower) {
            // The differences that rules derive are shown, so all that feeds them is decided.
            let is_widened =
                problem.scope.facts && outcome.program.index().form.derives_differences();
            let scope = if is_widened {
                &Scope::ALL
            } else {
                problem.scope
            };
            let build = || outcome.build_models(&Problem { scope, ..*problem }, derived);
            (outcome.consistency, outcome.gap) = problem.stages.time(Stage::Complete, build);
            if outcome.gap.found.len() > 0 {
                drop(lower);
                lower = outcome.program.derive(problem, &outcome.gap.found);
                let Findings { clashes, caveats } = Findings::of(problem, lower.as_ref());
                // Only a model that a limit has left imperfect can hide a clash from the tableau.
                if let Some(clashes) = clashes {
                    outcome.consistency = Consistency::Refuted(clashes);
                }
                outcome.caveats = caveats;
            }
        }
        let is_consistent = outcome.consistency == Consistency::Proved;
        if problem.needs_facts_to_classify(&outcome.program.index().form)
            && (is_consistent || outcome.consistency == Consistency::Assumed)
        {
            let subsumers = &mut outcome.program.subsumers;
            let has_model = problem.stages.time(Stage::Classify, || {
                classify::with_facts(problem, subsumers, lower.as_ref(), is_consistent)
            });
            if !is_consistent {
                outcome.consistency = has_model.into();
            }
        }
        (outcome, lower)
    }
}

impl Outcome {
    /// Whether the mode asks for more than the rules have shown.
    pub(crate) fn needs_tableau(&self, problem: &Problem) -> bool {
        problem.reasoning == Reasoning::Complete
            && (self.consistency == Consistency::Assumed
                || problem.needs_facts_to_classify(&self.program.index().form))
    }

    fn build_models(&self, problem: &Problem, lower: &LowerBound) -> (Consistency, Gap) {
        let base = &*self.program.subsumers.base;
        let mut budget = problem.budget;
        let hints = Hints::new(&base.index, &base.saturation);
        let mut abox = Abox::new(problem, &base.index, &hints, Some(lower), Detail::Needed);
        match abox.find_model(&mut budget) {
            Ok(true) if problem.scope.facts => (
                Consistency::Proved,
                gap::decide(problem, &mut abox, lower, &mut budget),
            ),
            has_model => (has_model.into(), Gap::default()),
        }
    }

    /// Where models are checked, so is the claim that the rules cover every axiom: the tableau must
    /// find a model, and nothing more.
    fn audit_coverage(&self, problem: &Problem, lower: &LowerBound) {
        if audit::is_on(problem) && self.limits.is_empty() && self.caveats.unevaluated.is_none() {
            let (consistency, gap) = self.build_models(problem, lower);
            let is_refuted = matches!(consistency, Consistency::Refuted(_));
            assert!(
                !is_refuted && gap.found.len() == 0,
                "the rules were taken to cover axioms from which more follows"
            );
        }
    }

    /// The outcome, once the tableau has built a model of an extension of the normal form.
    pub(crate) fn with_model_of(self, extension: &NormalForm) -> Self {
        Self {
            consistency: Consistency::Proved,
            limits: extension.limits.clone(),
            ..self
        }
    }

    /// If the input is inconsistent, the individuals and axioms at which the rules clash. There
    /// are none if only the classifier or the tableau has found it.
    pub fn clashes(&self) -> Option<&[(TermId, Origin)]> {
        match &self.consistency {
            Consistency::Refuted(clashes) => Some(clashes),
            _ => None,
        }
    }

    /// Whether there is a model, or why the search for one stopped. None if there was no search.
    pub(crate) fn has_model(&self) -> Option<Result<bool, Undecided>> {
        match self.consistency {
            Consistency::Proved => Some(Ok(true)),
            Consistency::Assumed => None,
            Consistency::Undecided(cause) => Some(Err(cause)),
            Consistency::Refuted(_) => Some(Ok(false)),
        }
    }

    /// Whether the facts in scope and these hierarchies are all that is entailed.
    pub fn report(&self, problem: &Problem, taxonomies: &[Taxonomy]) -> Report {
        let mut doubts = doubts::of_strata(problem).to_vec();
        let mut own = doubts::all(self, problem, taxonomies);
        own.retain(|doubt| !doubts.contains(doubt));
        doubts.extend(own);
        let completeness = match doubts[..] {
            [] => Completeness::Proved,
            _ => Completeness::NotProved(doubts),
        };
        Report {
            gap: self.gap.size,
            gap_entailed: self.gap.found.len(),
            ..problem.report(completeness)
        }
    }
}

/// The report of an answer that was derived, such as "entailed" or "inconsistent". Reasoning is
/// sound, so that needs no model. Only what stratified rules have added can be in doubt.
pub(crate) fn derived(problem: &Problem) -> Report {
    let of_strata = Completeness::NotProved(doubts::of_strata(problem).to_vec());
    problem.report(match of_strata.is_sound() {
        true => Completeness::Proved,
        false => of_strata,
    })
}

/// A verdict that was derived, with its report. It is undecided if what it rests on may be wrong.
pub(crate) fn derived_verdict(problem: &Problem, verdict: Verdict) -> (Verdict, Report) {
    let report = derived(problem);
    match report.completeness.is_proved() {
        true => (verdict, report),
        false => (Verdict::Undecided, report),
    }
}
