//! Whether a result is proved complete, and what it took.

use std::fmt;
use std::time::Duration;

use minerva_rdf::{Table, vocab};

use super::{KnowledgeBase, Reasoning};
use crate::Stage;
use crate::classify::Taxonomy;
use crate::normal::{Limit, Origin};
use crate::pipeline::{Consistency, Outcome, Task};

/// A doubt names this many axioms at most.
const MAX_AXIOMS: usize = 1000;

/// Whether anything may be missing from a result. Every result is sound.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Completeness {
    /// Nothing is missing.
    Proved,
    /// Something may be, for these reasons.
    NotProved(Vec<Doubt>),
}

impl Completeness {
    /// Whether nothing is missing.
    pub fn is_proved(&self) -> bool {
        *self == Self::Proved
    }

    /// The reasons why something may be missing.
    pub fn doubts(&self) -> &[Doubt] {
        match self {
            Self::Proved => &[],
            Self::NotProved(doubts) => doubts,
        }
    }
}

/// The kinds of reason why a result may be incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DoubtKind {
    /// The chosen [`Reasoning`] does not cover the ontology.
    Mode,
    /// The budget or the time ran out.
    Budget,
    /// Some of the input is missing, outside OWL 2 DL or too large, and was used in part or not at all.
    Input,
    /// Users' rules were applied to what is entailed, but not within each case of a disjunction.
    Rules,
    /// The input is inconsistent, so only the consequences of rules were derived.
    Inconsistent,
}

/// One reason why a result may be incomplete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// What kind of reason it is.
    pub kind: DoubtKind,
    /// The reason, in words.
    pub message: String,
    /// The axioms responsible, in Manchester syntax; the first thousand.
    pub axioms: Vec<String>,
    /// Classes and properties, each with the number of its facts that are undecided.
    pub undecided_facts: Vec<(String, usize)>,
    /// Classes and properties that may have further superclasses or super-properties.
    pub undecided_names: Vec<String>,
}

impl Doubt {
    pub(super) fn weak_mode(mode: Reasoning) -> Self {
        Self::new(
            DoubtKind::Mode,
            format!("the reasoning mode `{mode}` does not look for all that is entailed"),
        )
    }

    pub(super) fn new(kind: DoubtKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            axioms: Vec::new(),
            undecided_facts: Vec::new(),
            undecided_names: Vec::new(),
        }
    }
}

/// How a result came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether anything may be missing.
    pub completeness: Completeness,
    /// The distinct triples of the input.
    pub triples_read: usize,
    /// The logical axioms among them, without plain facts.
    pub axioms: usize,
    /// The triples that reasoning added.
    pub triples_derived: usize,
    /// The facts of the upper bound that the rules did not derive.
    pub gap: usize,
    /// The facts that the tableau added to those of the rules.
    pub gap_entailed: usize,
    /// The time that each stage took, in order.
    pub times: Vec<(Stage, Duration)>,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::IrregularChain => "the property hierarchy is irregular, so these chains are not followed through all unnamed individuals",
            Self::NonSimpleProperty => {
                "these axioms count or compare a non-simple property (one that is transitive or implied by a chain), \
                 which is not followed through all unnamed individuals"
            }
            Self::UnsupportedDataRange => "these axioms have a data range or a data property that is not fully understood",
            Self::TooLarge => "the property hierarchy is too large to be followed to its end",
        })
    }
}

impl KnowledgeBase {
    pub(super) fn report(&self, task: &Task, doubts: Vec<Doubt>) -> Report {
        let mut times = task.stages.times();
        times.push((Stage::Read, self.read_time));
        times.sort();
        Report {
            completeness: if doubts.is_empty() {
                Completeness::Proved
            } else {
                Completeness::NotProved(doubts)
            },
            triples_read: self.dataset.graph.len(),
            axioms: self.schema.axioms.len(),
            triples_derived: 0,
            gap: 0,
            gap_entailed: 0,
            times,
        }
    }

    fn blame(&self, task: &Task, doubt: Doubt, origins: impl IntoIterator<Item = Origin>) -> Doubt {
        let axioms = origins
            .into_iter()
            .filter_map(|origin| task.ontology.axiom(origin))
            .take(MAX_AXIOMS);
        Doubt {
            axioms: axioms.map(|axiom| self.show_axiom(axiom)).collect(),
            ..doubt
        }
    }

    /// The doubts that the input raises, whatever is asked of it.
    pub(super) fn input_doubts(
        &self,
        task: &Task,
        limits: &[(Limit, Origin)],
        rules_in_doubt: bool,
    ) -> Vec<Doubt> {
        let unused = self
            .schema
            .notes
            .iter()
            .filter(|note| note.kind.loses_meaning());
        let mut doubts: Vec<Doubt> = unused
            .map(|note| Doubt::new(DoubtKind::Input, self.describe_note(note)))
            .collect();
        if let Some(iri) = self.missing_imports.first() {
            doubts.push(Doubt::new(
                DoubtKind::Input,
                format!("the axioms of imports that were not found, such as <{iri}>, are missing"),
            ));
        }
        for same in limits.chunk_by(|a, b| a.0 == b.0) {
            doubts.push(self.blame(
                task,
                Doubt::new(DoubtKind::Input, same[0].0.to_string()),
                same.iter().map(|(_, origin)| *origin),
            ));
        }
        if rules_in_doubt {
            let is_rule = |origin: &Origin| {
                task.ontology.axiom(*origin).is_some_and(|axiom| {
                    matches!(axiom.component, horned_owl::model::Component::Rule(_))
                })
            };
            let doubt = Doubt::new(
                DoubtKind::Rules,
                "these rules were applied to what is entailed, but not within each case that the ontology leaves open",
            );
            doubts.push(
                self.blame(
                    task,
                    doubt,
                    (0..task.ontology.axioms.len() as u32)
                        .map(Origin)
                        .filter(is_rule),
                ),
            );
        }
        doubts
    }

    pub(super) fn doubts(
        &self,
        task: &Task,
        outcome: &Outcome,
        taxonomies: &[Taxonomy],
    ) -> Vec<Doubt> {
        let (index, mode) = (&outcome.subsumers.base.index, task.reasoning);
        if mode < Reasoning::Hybrid {
            return vec![Doubt::weak_mode(mode)];
        }
        let hierarchy_needs_facts = task.needs_facts_to_classify(index);
        let rules_in_doubt = outcome.gap.rules_in_doubt
            || (hierarchy_needs_facts && !index.form.user_rules.is_empty());
        let mut doubts = self.input_doubts(task, &index.form.limits, rules_in_doubt);
        let blamed = |doubt: Doubt| self.blame(task, doubt, outcome.obstacles.iter().copied());
        match outcome.consistency {
            Consistency::Proved => {}
            Consistency::Assumed => doubts.push(blamed(Doubt::new(
                DoubtKind::Mode,
                "the rules of the mode `hybrid` may miss what follows from these axioms",
            ))),
            Consistency::Undecided => doubts.push(blamed(Doubt::new(
                DoubtKind::Budget,
                "the budget ran out before a model was found, so the input may be inconsistent",
            ))),
            Consistency::Refuted(_) => doubts.push(Doubt::new(
                DoubtKind::Inconsistent,
                "the input is inconsistent, so these are only the consequences of its rules",
            )),
        }
        if mode == Reasoning::Hybrid && hierarchy_needs_facts {
            doubts.push(Doubt::new(DoubtKind::Mode, "the mode `hybrid` classifies without the facts, which nominals can bring to bear on the hierarchy"));
        }
        if !outcome.gap.undecided.is_empty() {
            let name = |symbol: Option<crate::compile::Symbol>| match symbol
                .map(|symbol| symbol.table(index))
            {
                None => self.show(vocab::owl::SAME_AS),
                Some(Some(Table::Class(name) | Table::Link(name) | Table::Value(name))) => {
                    self.show(name)
                }
                Some(None) => "a class expression of a rule".to_owned(),
            };
            let undecided_facts: Vec<_> = outcome
                .gap
                .undecided
                .iter()
                .map(|(symbol, count)| (name(*symbol), *count))
                .collect();
            let count: usize = undecided_facts.iter().map(|(_, count)| count).sum();
            doubts.push(blamed(Doubt {
                undecided_facts,
                ..Doubt::new(
                    DoubtKind::Budget,
                    format!("the budget ran out with {count} facts undecided"),
                )
            }));
        }
        let undecided_names: Vec<String> = taxonomies
            .iter()
            .flat_map(|taxonomy| &taxonomy.undecided)
            .map(|name| self.show(*name))
            .collect();
        if !undecided_names.is_empty() {
            let message = format!(
                "the budget ran out with the place of {} names in the hierarchy undecided",
                undecided_names.len()
            );
            doubts.push(Doubt {
                undecided_names,
                ..Doubt::new(DoubtKind::Budget, message)
            });
        }
        doubts
    }
}
