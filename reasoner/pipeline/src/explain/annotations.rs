//! The reasons for a triple that has no logical meaning: the hierarchy of annotation properties,
//! and equality.

use horned_owl::model::Component;
use minerva_rdf::{TermId, Triple, vocab};

use super::{Explainer, Goal, Premise, Tree};
use crate::entail::Conclusion;
use crate::outcome::solve;
use crate::problem::{Problem, Scope};
use crate::report::{Completeness, DoubtKind, Report, doubt};

/// The steps that give a triple. If there are none, the report says whether that is proved.
pub(super) fn explain<'a>(problem: &Problem<'a>, triple: Triple) -> Result<Vec<Tree<'a>>, Report> {
    if let Some(steps) = inherited(problem, triple) {
        return Ok(steps);
    }
    let scope = &Scope {
        facts: true,
        ..Scope::without_facts(false)
    };
    let (outcome, lower) = solve(&Problem { scope, ..*problem });
    let classes = lower
        .as_ref()
        .map(|lower| (lower, lower.fixpoint.equality.classes()));
    let aliases = |term: TermId| {
        let class = (classes.iter())
            .find_map(|(lower, classes)| classes.get(&lower.representative(term).0));
        let others = class.into_iter().flatten().copied().map(TermId);
        [term]
            .into_iter()
            .chain(others.filter(move |other| *other != term))
    };
    let mut variants = aliases(triple.subject).flat_map(|subject| {
        aliases(triple.object).map(move |object| Triple {
            subject,
            object,
            ..triple
        })
    });
    let is_annotation = problem
        .source
        .schema
        .is_annotation_property(triple.predicate);
    let found = variants.find_map(|variant| Some((variant, inherited(problem, variant)?)));
    let Some((stated, mut steps)) = found.filter(|_| is_annotation) else {
        return Err(outcome.report(problem, &[]));
    };
    let explainer = Explainer::new(*problem);
    for (subject, object) in [
        (triple.subject, stated.subject),
        (triple.object, stated.object),
    ] {
        if subject == object {
            continue;
        }
        let same = Triple {
            subject,
            predicate: vocab::owl::SAME_AS,
            object,
        };
        let goal = Goal::Conclusion(Conclusion {
            facts: vec![same],
            ..Conclusion::default()
        });
        let Some(premises) = explainer.justify(&goal, &[subject, object]) else {
            let message =
                "it follows from an equality, but the budget ran out before that was explained";
            return Err(problem.report(Completeness::NotProved(vec![doubt(
                DoubtKind::Budget,
                message,
            )])));
        };
        steps.push(match premises[..] {
            [only] => Tree::Stated(only),
            _ => Tree::Lemma(same, explainer.arrange(&premises, &goal)),
        });
    }
    Ok(steps)
}

/// The stated triple that gives this one, with the annotation properties between the two.
fn inherited<'a>(problem: &Problem<'a>, triple: Triple) -> Option<Vec<Tree<'a>>> {
    let mut paths = vec![(triple.predicate, Vec::new())];
    let mut next = 0;
    while let Some((predicate, path)) = paths.get(next).cloned() {
        next += 1;
        let stated = Triple {
            predicate,
            ..triple
        };
        if problem.facts.contains(stated, problem.literals.dictionary) {
            return Some(
                [Premise::Fact(stated)]
                    .into_iter()
                    .chain(path)
                    .map(Tree::Stated)
                    .collect(),
            );
        }
        for &axiom in &problem.ontology.axioms {
            let Triple {
                subject, object, ..
            } = axiom.triple;
            if object == predicate
                && matches!(axiom.component, Component::SubAnnotationPropertyOf(_))
                && paths.iter().all(|(known, _)| *known != subject)
            {
                paths.push((subject, [&[Premise::Axiom(axiom)], &path[..]].concat()));
            }
        }
    }
    None
}
