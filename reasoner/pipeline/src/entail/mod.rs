//! Entailment of axioms and facts: each is entailed if what would contradict it cannot exist.

mod refute;

use minerva_logic::budget::Undecided;
use minerva_logic::classify::Saturated;
use minerva_logic::normal::{Atom, Index, Origin, Sort};
use minerva_logic::tableau::Hints;
use minerva_owl::Axiom;
use minerva_rdf::{Graph, Table, TermId, Triple, member_row, row, vocab};

use self::refute::Refuter;
use crate::abox::{Abox, Detail};
use crate::classify::extend;
use crate::derive::LowerBound;
use crate::error::InputError;
use crate::horn::Symbol;
use crate::outcome::{self, Outcome, solve};
use crate::problem::{Problem, Scope, Selection};
use crate::proof::Verdict;
use crate::report::{Completeness, DoubtKind, Report, doubt};
use crate::source::Source;
use crate::stages::Stage;

/// Statements that may follow from the input.
#[derive(Clone, Default)]
pub(crate) struct Conclusion {
    pub axioms: Vec<Axiom>,
    pub facts: Vec<Triple>,
    /// Blank nodes from this id on mean "something"; earlier ones are those of the input.
    pub variables_from: Option<TermId>,
}

pub(crate) enum Entailment {
    /// With the individuals at which the rules clash, if the input is inconsistent.
    Entailed(Option<Vec<(TermId, Origin)>>),
    /// The tableau has a model in which this statement fails. The outcome says whether that is a
    /// model of the whole input.
    Countermodel(Triple, Box<Outcome>),
    Undecided(Undecided),
    /// The conclusion has a form that cannot be tested.
    Unsupported,
}

impl Entailment {
    /// "No" takes a model of the whole input. With a part of it unread or unused, there is none.
    pub fn verdict(&self, problem: &Problem) -> (Verdict, Report) {
        let doubt = match self {
            Self::Entailed(_) => return outcome::derived_verdict(problem, Verdict::Yes),
            Self::Countermodel(_, outcome) => {
                let report = outcome.report(problem, &[]);
                let is_proved = report.completeness.is_proved();
                return (
                    if is_proved {
                        Verdict::No
                    } else {
                        Verdict::Undecided
                    },
                    report,
                );
            }
            Self::Undecided(cause) => {
                outcome::undecided(problem, *cause, "before the conclusion was decided", &[])
            }
            Self::Unsupported => doubt(
                DoubtKind::Input,
                "the conclusion has a rule, or blank nodes that do not form a tree, which cannot be tested",
            ),
        };
        (
            Verdict::Undecided,
            problem.report(Completeness::NotProved(vec![doubt])),
        )
    }
}

impl Source {
    /// The axioms and the facts of a graph, whose terms the input may declare.
    pub(crate) fn conclusion(&self, graph: &Graph) -> Result<Conclusion, InputError> {
        let schema = minerva_owl::map_with(graph, &self.dataset.dictionary, &self.schema)
            .map_err(|error| self.malformed(error))?;
        if let Some(note) = schema.notes.iter().find(|note| {
            note.kind.loses_meaning() || note.kind == minerva_owl::NoteKind::Metamodelling
        }) {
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
}

pub(crate) fn decide(problem: &Problem, conclusion: &Conclusion) -> Entailment {
    let (types, links): (Vec<Triple>, Vec<Triple>) =
        (conclusion.facts.iter()).partition(|fact| fact.predicate == vocab::rdf::TYPE);
    let scope = &Scope {
        classes: Selection::Only(types.iter().map(|fact| fact.object).collect()),
        properties: Selection::Only(links.iter().map(|fact| fact.predicate).collect()),
        ..Scope::without_facts(false)
    };
    let problem = &Problem { scope, ..*problem };
    let (outcome, lower) = solve(problem);
    if let Some(clashes) = outcome.clashes() {
        return Entailment::Entailed(Some(clashes.to_vec()));
    }
    let (index, lower) = (outcome.program.index(), lower.as_ref());
    let mut facts = conclusion.facts.clone();
    facts.retain(|fact| !lower.is_some_and(|lower| is_derived(*fact, index, lower, problem)));
    if facts.is_empty() && conclusion.axioms.is_empty() {
        return Entailment::Entailed(None);
    }
    let (base, is_supported, found) = problem.stages.time(Stage::Complete, || {
        let (base, (goals, is_supported)) = extend(problem, index, |normalizer| {
            let mut refuter = Refuter {
                normalizer,
                problem,
                conclusion,
                goals: Vec::new(),
                is_supported: true,
            };
            refuter.refute(&facts);
            (refuter.goals, refuter.is_supported)
        });
        // Without nominals, consistent facts cannot affect what else exists.
        let found = if base.index.form.has_nominals || outcome.has_model() != Some(Ok(true)) {
            first_satisfiable(problem, &base, lower, &goals)
        } else {
            let facts = &Graph::default();
            first_satisfiable(&Problem { facts, ..*problem }, &base, None, &goals)
        };
        (base, is_supported, found)
    });
    match found {
        Ok(Some(statement)) => {
            Entailment::Countermodel(statement, Box::new(outcome.with_model_of(&base.index.form)))
        }
        Ok(None) if is_supported => Entailment::Entailed(None),
        Ok(None) => Entailment::Unsupported,
        Err(cause) => Entailment::Undecided(cause),
    }
}

fn is_derived(fact: Triple, index: &Index, lower: &LowerBound, problem: &Problem) -> bool {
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
    match Table::of(fact, problem.literals.dictionary).0 {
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
    problem: &Problem,
    base: &Saturated,
    lower: Option<&LowerBound>,
    goals: &[(Atom, Triple)],
) -> Result<Option<Triple>, Undecided> {
    let (hints, mut budget) = (Hints::new(&base.index, &base.saturation), problem.budget);
    let mut abox = Abox::new(problem, &base.index, &hints, lower, Detail::All);
    if budget.lend(2, |budget| abox.find_model(budget)) == Ok(false) {
        return Ok(None);
    }
    let mut verdict = Ok(None);
    for &(goal, statement) in goals {
        match budget.lend(2, |budget| abox.is_satisfiable(goal, budget)) {
            Ok(true) => return Ok(Some(statement)),
            Ok(false) => {}
            Err(cause) => verdict = Err(cause),
        }
    }
    verdict
}
