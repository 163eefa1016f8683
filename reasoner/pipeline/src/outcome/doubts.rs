//! Each way in which the proof of completeness can fail, in words.

use horned_owl::model::Component;
use minerva_logic::budget::Undecided;
use minerva_logic::classify::Taxonomy;
use minerva_logic::normal::Origin;
use minerva_rdf::vocab;

use super::{Consistency, Outcome};
use crate::horn::Symbol;
use crate::options::Reasoning;
use crate::problem::Problem;
use crate::report::{Doubt, DoubtKind, doubt};
use crate::source::Lifting;

/// A doubt names this many axioms at most.
const MAX_AXIOMS: usize = 1000;

fn blame(problem: &Problem, doubt: Doubt, origins: impl IntoIterator<Item = Origin>) -> Doubt {
    let axioms = origins
        .into_iter()
        .filter_map(|origin| problem.ontology.axiom(origin));
    let axioms = axioms
        .take(MAX_AXIOMS)
        .map(|axiom| problem.source.show_axiom(axiom));
    Doubt {
        axioms: axioms.collect(),
        ..doubt
    }
}

fn blame_rules(problem: &Problem, message: String) -> Doubt {
    let axioms = (0..).map(Origin).zip(&problem.ontology.axioms);
    let rules = axioms.filter(|(_, axiom)| matches!(axiom.component, Component::Rule(_)));
    blame(
        problem,
        doubt(DoubtKind::Rules, message),
        rules.map(|(origin, _)| origin),
    )
}

/// A search stopped early. `when` ends the sentence, and `axioms` are what the search was for.
pub(crate) fn undecided(
    problem: &Problem,
    cause: Undecided,
    when: &str,
    axioms: &[Origin],
) -> Doubt {
    let (kind, what) = match cause {
        Undecided::Budget => (DoubtKind::Budget, "the budget ran out"),
        Undecided::Datatype => (
            DoubtKind::Input,
            "a data range or a built-in was too large to evaluate, and the search stopped",
        ),
        Undecided::Rules => {
            let what = "these rules read values or links that the input leaves open, and the search among them stopped";
            return blame_rules(problem, format!("{what} {when}"));
        }
    };
    blame(
        problem,
        doubt(kind, format!("{what} {when}")),
        axioms.iter().copied(),
    )
}

/// The doubts about the facts that stratified rules have added.
pub(super) fn of_strata<'a>(problem: &Problem<'a>) -> &'a [Doubt] {
    problem.consequences().map_or(&[], |all| &all.doubts)
}

/// The doubts that the input raises, whatever is asked of it.
fn of_input(outcome: &Outcome, problem: &Problem) -> Vec<Doubt> {
    let source = problem.source;
    let unused = source
        .schema
        .notes
        .iter()
        .filter(|note| note.kind.loses_meaning());
    let mut doubts =
        Vec::from_iter(unused.map(|note| doubt(DoubtKind::Input, source.describe_note(note))));
    doubts.extend(source.missing_imports.first().map(|iri| {
        let message =
            format!("the axioms of imports that were not found, such as <{iri}>, are missing");
        doubt(DoubtKind::Input, message)
    }));
    if source.lifting == Lifting::Unfinished {
        let message = "some triples of sub-properties of rdf:type, rdfs:subClassOf or rdfs:subPropertyOf may not have been applied";
        doubts.push(doubt(DoubtKind::Input, message));
    }
    for same in outcome.limits.chunk_by(|a, b| a.0 == b.0) {
        let origins = same.iter().map(|(_, origin)| *origin);
        doubts.push(blame(
            problem,
            doubt(DoubtKind::Input, same[0].0.to_string()),
            origins,
        ));
    }
    if outcome.program.index().form.has_met_inexact_range() {
        let message = "some data ranges are too large to intersect, and were taken to share endlessly many values";
        doubts.push(doubt(DoubtKind::Input, message));
    }
    if outcome.caveats.too_long || problem.literals.caveats().too_long {
        let message =
            "some numbers or dates are too long to evaluate, and were taken to have unknown values";
        doubts.push(doubt(DoubtKind::Input, message));
    }
    doubts.extend((outcome.caveats.unevaluated.iter()).map(|why| {
        blame_rules(
            problem,
            format!("a built-in of these rules could not be evaluated: {why}"),
        )
    }));
    doubts
}

pub(super) fn all(outcome: &Outcome, problem: &Problem, taxonomies: &[Taxonomy]) -> Vec<Doubt> {
    let (program, mode, source) = (&outcome.program, problem.reasoning, problem.source);
    if mode < Reasoning::Hybrid {
        let message = format!("the reasoning mode `{mode}` does not look for all that is entailed");
        return vec![doubt(DoubtKind::Mode, message)];
    }
    let (index, uncovered) = (program.index(), &program.uncovered[..]);
    let mut doubts = of_input(outcome, problem);
    doubts.extend(match outcome.consistency {
        Consistency::Proved => None,
        Consistency::Assumed if uncovered.is_empty() => Some(doubt(
            DoubtKind::Mode,
            "the rules of the mode `hybrid` may miss what follows from a literal of unknown value",
        )),
        Consistency::Assumed => {
            let message = "the rules of the mode `hybrid` may miss what follows from these axioms";
            Some(blame(
                problem,
                doubt(DoubtKind::Mode, message),
                uncovered.iter().copied(),
            ))
        }
        Consistency::Undecided(cause) => {
            let when = "before a model was found, so the input may be inconsistent";
            Some(undecided(problem, cause, when, uncovered))
        }
        Consistency::Refuted(_) => Some(doubt(
            DoubtKind::Inconsistent,
            "the input is inconsistent, so these are only the consequences of its rules",
        )),
    });
    if mode == Reasoning::Hybrid && problem.needs_facts_to_classify(&index.form) {
        let message = "the mode `hybrid` classifies without the facts, which nominals can bring to bear on the hierarchy";
        doubts.push(doubt(DoubtKind::Mode, message));
    }
    if let Some(cause) = outcome.gap.cause {
        let name = |symbol: Option<Symbol>| match symbol.map(|symbol| symbol.table(index)) {
            None => source.show(vocab::owl::SAME_AS),
            Some(Some(table)) => source.show(table.name()),
            Some(None) => "a class expression of a rule".to_owned(),
        };
        let counts = outcome.gap.undecided.iter();
        let count = counts
            .clone()
            .fold(0_usize, |sum, (_, count)| sum.saturating_add(*count));
        doubts.push(Doubt {
            undecided_facts: counts
                .map(|(symbol, count)| (name(*symbol), *count))
                .collect(),
            ..undecided(
                problem,
                cause,
                &format!("with {count} facts undecided"),
                uncovered,
            )
        });
    }
    let names = taxonomies.iter().flat_map(|taxonomy| &taxonomy.undecided);
    let undecided_names = Vec::from_iter(names.map(|name| source.show(*name)));
    if !undecided_names.is_empty() {
        let when = format!(
            "with the place of {} names in the hierarchy undecided",
            undecided_names.len()
        );
        doubts.push(Doubt {
            undecided_names,
            ..undecided(problem, program.subsumers.cause(), &when, &[])
        });
    }
    doubts
}
