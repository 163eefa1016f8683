//! Normalising and classifying the ontology of a problem.

use minerva_logic::budget::Undecided;
use minerva_logic::classify::{Saturated, Subsumers, Tester};
use minerva_logic::normal::{Atom, Index, Kind, Normalizer, Origin};
use minerva_logic::tableau::Hints;
use minerva_rdf::Graph;
use rayon::prelude::*;

use crate::abox::{Abox, Detail};
use crate::derive::LowerBound;
use crate::options::Reasoning;
use crate::problem::Problem;

/// Up to this many facts, each tester builds a model of its own.
const MAX_FACTS_PER_TESTER: usize = 20_000;

/// Makes the one normal form of a problem, and saturates it.
pub(crate) fn saturate(problem: &Problem) -> Subsumers {
    let (mode, scope) = (problem.reasoning, problem.scope);
    let mut normalizer = if mode == Reasoning::Complete && !scope.facts && !scope.hierarchy {
        Normalizer::for_consistency(problem.ontology)
    } else {
        Normalizer::new(problem.ontology)
    };
    if mode < Reasoning::Hybrid {
        return Subsumers::new(Saturated::without_subjects(normalizer.finish()));
    }
    if scope.hierarchy {
        normalizer.probe_roles();
    }
    Subsumers::new(Saturated::new(normalizer.finish(), problem.budget))
}

/// Extends a normal form by the names that a question needs.
pub(crate) fn extend<T>(
    problem: &Problem,
    index: &Index,
    name: impl FnOnce(&mut Normalizer) -> T,
) -> (Saturated, T) {
    let mut normalizer = Normalizer::extending(&index.form, problem.ontology);
    let names = name(&mut normalizer);
    (Saturated::new(normalizer.finish(), problem.budget), names)
}

/// Tests what saturation has left open and the scope needs, without the facts.
pub(crate) fn without_facts(problem: &Problem, subsumers: &mut Subsumers) {
    let (scope, index) = (problem.scope, &subsumers.base.index);
    let open = subsumers.open(|atom| scope.facts || (scope.hierarchy && is_shown(index, atom)));
    if !open.is_empty() {
        let facts = &Graph::default();
        _ = test(&Problem { facts, ..*problem }, subsumers, &open, None);
    }
}

/// Tests the hierarchies on top of a model of the facts, and returns whether there is one.
pub(crate) fn with_facts(
    problem: &Problem,
    subsumers: &mut Subsumers,
    lower: Option<&LowerBound>,
    is_consistent: bool,
) -> Result<bool, Undecided> {
    subsumers.reopen();
    let open = subsumers.open(|atom| is_shown(&subsumers.base.index, atom));
    if open.is_empty() && is_consistent {
        return Ok(true);
    }
    test(problem, subsumers, &open, lower)
}

/// Whether an atom's subsumers show in the hierarchies.
fn is_shown(index: &Index, atom: Atom) -> bool {
    match index.form.kind(atom) {
        Kind::Class(_) => true,
        Kind::AtLeast(_) => index.form.atoms[atom].origin == Origin::NONE,
        _ => atom == Atom::TOP,
    }
}

fn test(
    problem: &Problem,
    subsumers: &mut Subsumers,
    subjects: &[Atom],
    lower: Option<&LowerBound>,
) -> Result<bool, Undecided> {
    let base = subsumers.base.clone();
    let (index, hints) = (&base.index, &Hints::new(&base.index, &base.saturation));
    let tables = (problem.facts.tables()).filter(|(table, _)| index.form.holds_facts(*table));
    let count = if tables.map(|(_, rows)| rows.len()).sum::<usize>() > MAX_FACTS_PER_TESTER {
        1
    } else {
        Subsumers::testers_for(subjects.len())
    };
    let start = |_| {
        let mut budget = problem.budget.share(count);
        let mut abox = Abox::new(problem, index, hints, lower, Detail::All);
        let has_model = budget.lend(2, |budget| abox.find_model(budget));
        let tableau = abox.tableau;
        (Tester { tableau, budget }, has_model)
    };
    let (mut testers, verdicts): (Vec<_>, Vec<_>) = (0..count).into_par_iter().map(start).unzip();
    if verdicts[0].is_ok() {
        subsumers.refine(subjects, &mut testers);
        subsumers.suspect_universal(&mut testers[0]);
        drop(testers);
        decide_universal(problem, subsumers, lower);
    }
    verdicts[0]
}

/// A property relates everything to everything unless some element fails to reach some other.
fn decide_universal(problem: &Problem, subsumers: &mut Subsumers, lower: Option<&LowerBound>) {
    if subsumers.universal.is_empty() {
        return;
    }
    let (base, goals) = extend(problem, &subsumers.base.index, |normalizer| {
        let other = normalizer.anonymous();
        let goals = subsumers.universal.iter().map(|(role, _)| {
            let misses = normalizer.form.concepts.all(*role, !other);
            normalizer.implying(misses)
        });
        goals.collect::<Vec<_>>()
    });
    let hints = Hints::new(&base.index, &base.saturation);
    let mut abox = Abox::new(problem, &base.index, &hints, lower, Detail::All);
    let (mut goals, mut budget) = (goals.into_iter(), problem.budget);
    let has_model = budget.lend(2, |budget| abox.find_model(budget));
    subsumers.universal.retain_mut(|(_, is_proved)| {
        let goal = goals.next().filter(|_| has_model.is_ok());
        let misses = goal.map(|goal| budget.lend(2, |budget| abox.is_satisfiable(goal, budget)));
        *is_proved = misses == Some(Ok(false));
        misses != Some(Ok(true))
    });
}
