//! Entailment of axioms and facts: each is entailed if what would contradict it cannot exist.

mod refute;

use horned_owl::model::{Build, Component, ObjectPropertyExpression, SubObjectPropertyOf};
use minerva_owl::Axiom;
use minerva_rdf::{Graph, Table, TermId, Triple, member_row, row, vocab};

use self::refute::Refuter;
use crate::Reasoning;
use crate::budget::Exhausted;
use crate::classify::Saturated;
use crate::compile::{Bound, Symbol};
use crate::complete::{Abox, Detail};
use crate::normal::{Atom, Index, Limit, Origin, Sort};
use crate::pipeline::{Consistency, Scope, Selection, Task, find_model};
use crate::stages::Stage;
use crate::tableau::Hints;

/// Statements that may follow from the input.
#[derive(Clone, Default)]
pub(crate) struct Conclusion {
    pub axioms: Vec<Axiom>,
    pub facts: Vec<Triple>,
    /// Blank nodes from this id on mean "something"; earlier ones are those of the input.
    pub variables_from: Option<TermId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Entailment {
    /// With the individuals at which the rules clash, if the input is inconsistent.
    Entailed(Option<Vec<(TermId, Origin)>>),
    /// The statement that does not follow, and what may have hidden that it does.
    NotEntailed {
        statement: Option<Triple>,
        limits: Vec<(Limit, Origin)>,
        rules_in_doubt: bool,
    },
    /// The budget ran out, or the conclusion has a form that cannot be tested.
    Undecided { is_supported: bool },
}

/// Decides a conclusion; with none, whether the input is inconsistent.
pub(crate) fn decide(task: &Task, conclusion: Option<&Conclusion>) -> Entailment {
    let has_rules = task
        .ontology
        .axioms
        .iter()
        .any(|axiom| matches!(axiom.component, Component::Rule(_)));
    let mut scope = if has_rules {
        Scope {
            hierarchy: false,
            ..Scope::ALL
        }
    } else {
        Scope::without_facts(false)
    };
    if let (Selection::Only(classes), Selection::Only(properties)) =
        (&mut scope.classes, &mut scope.properties)
    {
        for fact in conclusion.iter().flat_map(|conclusion| &conclusion.facts) {
            if fact.predicate == vocab::rdf::TYPE {
                classes.insert(fact.object)
            } else {
                properties.insert(fact.predicate)
            };
        }
    }
    let task = Task {
        scope: &scope,
        ..*task
    };
    let base = task.prepare();
    let outcome = task.run(&base);
    if let Consistency::Refuted(clashes) = outcome.consistency {
        return Entailment::Entailed(Some(clashes));
    }
    let rules_in_doubt = has_rules && !outcome.obstacles.is_empty();
    let Some(conclusion) = conclusion else {
        return match outcome.consistency {
            Consistency::Proved => Entailment::NotEntailed {
                statement: None,
                limits: base.index.form.limits.clone(),
                rules_in_doubt: outcome.gap.rules_in_doubt,
            },
            _ => Entailment::Undecided { is_supported: true },
        };
    };

    let lower = outcome.lower.as_ref();
    let is_derived =
        |fact: &Triple| lower.is_some_and(|lower| is_derived(*fact, &base.index, lower, &task));
    let facts: Vec<Triple> = conclusion
        .facts
        .iter()
        .copied()
        .filter(|fact| !is_derived(fact))
        .collect();
    if facts.is_empty() && conclusion.axioms.is_empty() {
        return Entailment::Entailed(None);
    }
    task.stages.time(Stage::Complete, || {
        let mut refuter = Refuter {
            normalizer: task.normalizer(),
            task: &task,
            conclusion,
            goals: Vec::new(),
            is_supported: true,
        };
        refuter.refute(&facts);
        let Refuter {
            normalizer,
            goals,
            is_supported,
            ..
        } = refuter;
        let base = Saturated::new(normalizer.finish(), task.budget);
        match first_satisfiable(
            &task,
            &base,
            lower,
            &goals,
            outcome.consistency == Consistency::Proved,
        ) {
            Ok(Some(statement)) => Entailment::NotEntailed {
                statement: Some(statement),
                limits: base.index.form.limits.clone(),
                rules_in_doubt,
            },
            Ok(None) if is_supported => Entailment::Entailed(None),
            Ok(None) => Entailment::Undecided { is_supported },
            Err(Exhausted) => Entailment::Undecided { is_supported: true },
        }
    })
}

/// Whether a property relates everything to everything; none if that is undecided.
pub(crate) fn is_universal(task: &Task, property: TermId) -> Option<bool> {
    let build = Build::new();
    let role = |property| {
        Some(ObjectPropertyExpression::from(
            build.object_property(task.literals.dictionary.iri(property)?),
        ))
    };
    let triple = Triple {
        subject: vocab::owl::TOP_OBJECT_PROPERTY,
        predicate: vocab::rdfs::SUB_PROPERTY_OF,
        object: property,
    };
    let component = SubObjectPropertyOf {
        sub: role(triple.subject)?.into(),
        sup: role(property)?,
    }
    .into();
    let conclusion = Conclusion {
        axioms: vec![Axiom { component, triple }],
        ..Conclusion::default()
    };
    decide(
        &Task {
            reasoning: Reasoning::Complete,
            ..*task
        },
        Some(&conclusion),
    )
    .verdict()
}

impl Entailment {
    pub fn verdict(&self) -> Option<bool> {
        match self {
            Self::Entailed(_) => Some(true),
            Self::NotEntailed { .. } => Some(false),
            Self::Undecided { .. } => None,
        }
    }
}

fn is_derived(fact: Triple, index: &Index, lower: &Bound, task: &Task) -> bool {
    let (subject, object) = (
        lower.representative(fact.subject),
        lower.representative(fact.object),
    );
    let of_role = |property, sort| {
        index
            .form
            .roles
            .find(property, sort)
            .is_some_and(|role| lower.contains(Symbol::Role(role), row(subject, object)))
    };
    match Table::of(fact, task.literals.dictionary).0 {
        Table::Link(vocab::owl::SAME_AS) => subject == object,
        Table::Class(class) => index
            .form
            .classes
            .get(&class)
            .is_some_and(|atom| lower.contains(Symbol::Is(*atom), member_row(subject))),
        Table::Link(property) => of_role(property, Sort::Object),
        Table::Value(property) => of_role(property, Sort::Data),
    }
}

/// The statement of the first goal that has an instance in some model.
fn first_satisfiable(
    task: &Task,
    base: &Saturated,
    lower: Option<&Bound>,
    goals: &[(Atom, Triple)],
    is_consistent: bool,
) -> Result<Option<Triple>, Exhausted> {
    let (hints, no_facts, mut budget) = (
        Hints::new(&base.index, &base.saturation, true),
        Graph::default(),
        task.budget,
    );
    // Without nominals, consistent facts cannot affect what else exists.
    let (facts, lower) = if base.index.form.has_nominals || !is_consistent {
        (task.facts, lower)
    } else {
        (&no_facts, None)
    };
    let mut abox = Abox::new(
        &base.index,
        &hints,
        facts,
        lower,
        task.literals,
        Detail::All,
    );
    if let Consistency::Refuted(_) = budget.lend(2, |budget| find_model(&mut abox, budget)) {
        return Ok(None);
    }
    let mut verdict = Ok(None);
    for &(goal, statement) in goals {
        match budget.lend(2, |budget| {
            abox.tableau.ask((goal, None), &[], budget, |_, _| ())
        }) {
            Ok(Some(())) => return Ok(Some(statement)),
            Ok(None) => {}
            Err(exhausted) => verdict = Err(exhausted),
        }
    }
    verdict
}
