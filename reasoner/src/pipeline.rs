//! One run of reasoning: classify, compile, derive, and close the gap.

use foldhash::HashSet;
use minerva_rdf::{Graph, Table, TermId, vocab};
use rayon::prelude::*;

use crate::Reasoning;
use crate::budget::Budget;
use crate::classify::{Lane, Saturated, Subsumers};
use crate::compile::{self, Bound, Live, Returns, Symbol};
use crate::complete::{self, Abox, Detail, Found, Gap};
use crate::entail;
use crate::horn::Rule;
use crate::input::Ontology;
use crate::literals::Literals;
use crate::normal::{Atom, Index, Kind, Normalizer, Origin};
use crate::stages::{Stage, Stages};
use crate::tableau::Hints;

/// Up to this many facts, each lane of the classifier builds a model of its own.
const MAX_FACTS_PER_LANE: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) enum Selection {
    All,
    Only(HashSet<TermId>),
}

impl Selection {
    pub fn contains(&self, term: TermId) -> bool {
        match self {
            Self::All => true,
            Self::Only(terms) => terms.contains(&term),
        }
    }
}

/// What is wanted, beyond consistency.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    /// Whether any facts are, equalities among them.
    pub facts: bool,
    pub classes: Selection,
    pub properties: Selection,
    pub hierarchy: bool,
}

impl Scope {
    pub const ALL: Self = Self {
        facts: true,
        classes: Selection::All,
        properties: Selection::All,
        hierarchy: true,
    };

    pub fn without_facts(hierarchy: bool) -> Self {
        let none = Selection::Only(HashSet::default());
        Self {
            facts: false,
            classes: none.clone(),
            properties: none,
            hierarchy,
        }
    }

    pub fn covers(&self, table: Table) -> bool {
        match table {
            Table::Class(class) => self.classes.contains(class),
            Table::Link(property) | Table::Value(property) => self.properties.contains(property),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub ontology: &'a Ontology<'a>,
    pub facts: &'a Graph,
    pub literals: &'a Literals<'a>,
    pub scope: &'a Scope,
    pub reasoning: Reasoning,
    /// What each stage may spend.
    pub budget: Budget,
    pub stages: &'a Stages,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Consistency {
    /// A model was built, or the ontology's shape shows that there is one.
    Proved,
    /// The rules found no clash, and nothing more was tried.
    Assumed,
    /// The budget ran out.
    Undecided,
    /// With the individuals and axioms at which the rules clash, if they do.
    Refuted(Vec<(TermId, Origin)>),
}

pub(crate) struct Outcome<'a> {
    pub subsumers: Subsumers<'a>,
    pub lower: Option<Bound<'a>>,
    pub consistency: Consistency,
    /// The axioms that the rules alone do not cover.
    pub obstacles: Vec<Origin>,
    pub gap: Gap,
    /// How many facts of the gap were entailed.
    pub found: usize,
}

impl<'a> Outcome<'a> {
    /// The outcome before any rule has run.
    pub fn new(subsumers: Subsumers<'a>) -> Self {
        Self {
            subsumers,
            lower: None,
            consistency: Consistency::Assumed,
            obstacles: Vec::new(),
            gap: Gap::default(),
            found: 0,
        }
    }
}

impl<'a> Task<'a> {
    pub fn normalizer(&self) -> Normalizer<'a> {
        let wants_models_only =
            self.reasoning == Reasoning::Complete && !self.scope.facts && !self.scope.hierarchy;
        if wants_models_only {
            Normalizer::for_consistency(self.ontology)
        } else {
            Normalizer::new(self.ontology)
        }
    }

    /// Normalises and saturates the ontology.
    pub fn prepare(&self) -> Saturated {
        self.stages.time(Stage::Classify, || {
            let mut normalizer = self.normalizer();
            if self.reasoning < Reasoning::Hybrid {
                return Saturated::without_subjects(normalizer.finish());
            }
            if self.scope.hierarchy {
                normalizer.probe_roles();
            }
            Saturated::new(normalizer.finish(), self.budget)
        })
    }

    /// Classifies what the scope needs, without the facts.
    pub fn classify(&self, base: &'a Saturated) -> Subsumers<'a> {
        let mut subsumers = Subsumers::new(base);
        let open = subsumers.open(|atom| {
            self.scope.facts || (self.scope.hierarchy && is_classified(&base.index, atom))
        });
        if !open.is_empty() {
            self.stages.time(Stage::Classify, || {
                self.test(&mut subsumers, &open, &Graph::default(), None)
            });
        }
        subsumers
    }

    pub fn run(&self, base: &'a Saturated) -> Outcome<'a> {
        let mut outcome = self.reason(base);
        self.decide_universal(&mut outcome.subsumers);
        outcome
    }

    /// Tests the properties that may relate everything to everything.
    pub fn decide_universal(&self, subsumers: &mut Subsumers) {
        let base = subsumers.base;
        subsumers.universal.retain_mut(|(role, is_proved)| {
            let verdict = base
                .index
                .form
                .roles
                .term(*role)
                .and_then(|property| entail::is_universal(self, property));
            *is_proved = verdict == Some(true);
            verdict != Some(false)
        });
    }

    fn reason(&self, base: &'a Saturated) -> Outcome<'a> {
        let form = &base.index.form;
        let mut outcome = Outcome::new(Subsumers::new(base));
        let is_complete = self.reasoning == Reasoning::Complete;
        let needs_facts_to_classify = self.needs_facts_to_classify(&base.index);

        if is_complete && needs_facts_to_classify && !self.scope.facts && form.user_rules.is_empty()
        {
            self.classify_with_facts(&mut outcome, None);
            return outcome;
        }
        outcome.subsumers = self.classify(base);
        if !self.scope.facts
            && outcome.subsumers.is_decided(Atom::TOP)
            && !self.has_facts(&base.index)
            && form.assertions.is_empty()
        {
            outcome.consistency = if outcome.subsumers.is_unsatisfiable(Atom::TOP) {
                Consistency::Refuted(Vec::new())
            } else {
                Consistency::Proved
            };
            return outcome;
        }

        let rules = self.compile(&mut outcome);
        self.derive(&mut outcome, &rules, &Found::default());
        if outcome.consistency == Consistency::Assumed
            && self.reasoning >= Reasoning::Hybrid
            && outcome.obstacles.is_empty()
        {
            outcome.consistency = Consistency::Proved;
        } else if outcome.consistency == Consistency::Assumed && is_complete {
            self.close_gap(&mut outcome, &rules);
        }
        if is_complete && needs_facts_to_classify && outcome.consistency == Consistency::Proved {
            let lower = outcome.lower.take();
            self.classify_with_facts(&mut outcome, lower.as_ref());
            outcome.lower = lower;
        }
        outcome
    }

    /// The rules that can fire and are needed. It notes the axioms that they do not cover.
    pub fn compile(&self, outcome: &mut Outcome<'a>) -> Vec<Rule> {
        let base = outcome.subsumers.base;
        let form = &base.index.form;
        self.stages.time(Stage::Compile, || {
            let mut rules = compile::compile(
                &base.index,
                (self.reasoning >= Reasoning::Hybrid).then_some(&outcome.subsumers),
            );
            let live = Live::keep(&mut rules, form, self.given(&base.index));
            outcome.obstacles = compile::shape_obstacles(base, &live);
            let has_rules = !form.user_rules.is_empty();
            let is_read = |symbol: Symbol| {
                has_rules
                    && form.user_rules.iter().any(|rule| {
                        rule.horn.derives() == Some(symbol)
                            || rule.horn.reads(form).contains(&symbol)
                    })
            };
            compile::keep_needed(&mut rules, form, |symbol| {
                symbol
                    .table(&base.index)
                    .is_some_and(|table| self.scope.covers(table))
                    || is_read(symbol)
            });
            rules
        })
    }

    fn has_facts(&self, index: &Index) -> bool {
        self.facts
            .tables()
            .any(|(table, _)| index.form.holds_facts(table))
    }

    /// Whether nominals let the facts change the hierarchy.
    pub fn needs_facts_to_classify(&self, index: &Index) -> bool {
        self.scope.hierarchy && index.form.has_nominals && self.has_facts(index)
    }

    /// The symbols that have facts before any rule runs.
    pub fn given(&self, index: &'a Index) -> impl Iterator<Item = Symbol> {
        let form = &index.form;
        let asserted = Symbol::named(form).filter(|symbol| {
            symbol
                .table(index)
                .is_some_and(|table| !self.facts.rows(table).is_empty())
        });
        let differ = !form.assertions.different.is_empty()
            || !self
                .facts
                .rows(Table::Link(vocab::owl::DIFFERENT_FROM))
                .is_empty();
        asserted
            .chain(
                form.assertions
                    .members
                    .iter()
                    .map(|(_, atom)| Symbol::Is(*atom)),
            )
            .chain(differ.then_some(Symbol::Different))
    }

    fn derive(&self, outcome: &mut Outcome<'a>, rules: &[Rule], found: &Found) {
        outcome.lower = None;
        let found = (self.reasoning > Reasoning::Rdfs).then_some(found);
        let lower = self.stages.time(Stage::Derive, || {
            compile::evaluate(
                rules,
                &outcome.subsumers.base.index,
                self.facts,
                found,
                self.literals,
            )
        });
        let clashes = lower.clashes();
        if !clashes.is_empty() || outcome.subsumers.is_unsatisfiable(Atom::TOP) {
            outcome.consistency = Consistency::Refuted(clashes);
        }
        outcome.lower = Some(lower);
    }

    /// Adds what the tableau finds to the lower bound. Users' rules may then derive more.
    fn close_gap(&self, outcome: &mut Outcome<'a>, live_rules: &[Rule]) {
        let base = outcome.subsumers.base;
        let has_rules = !base.index.form.user_rules.is_empty();
        let scope = if has_rules { &Scope::ALL } else { self.scope };
        let task = Task { scope, ..*self };
        let returns = Returns::new(&base.index);
        let hints = Hints::new(
            &base.index,
            &base.saturation,
            !(scope.facts && returns.any()),
        );
        let (mut found, mut budget) = (Found::default(), self.budget);
        while let Some(lower) = &outcome.lower {
            self.stages.time(Stage::Complete, || {
                let mut abox = Abox::new(
                    &base.index,
                    &hints,
                    self.facts,
                    Some(lower),
                    self.literals,
                    Detail::Needed,
                );
                outcome.consistency = find_model(&mut abox, &mut budget);
                if outcome.consistency == Consistency::Proved && scope.facts {
                    outcome.gap = complete::decide(
                        &task,
                        &mut abox,
                        lower,
                        &returns,
                        &mut found,
                        &mut budget,
                    );
                }
            });
            if std::mem::replace(&mut outcome.found, found.len()) == found.len() {
                return;
            }
            // The new facts may set off rules that could not fire before.
            let all_rules =
                has_rules.then(|| compile::compile(&base.index, Some(&outcome.subsumers)));
            self.derive(outcome, all_rules.as_deref().unwrap_or(live_rules), &found);
            if !has_rules || outcome.consistency != Consistency::Proved {
                return;
            }
        }
    }

    fn classify_with_facts(&self, outcome: &mut Outcome, lower: Option<&Bound>) {
        self.stages.time(Stage::Classify, || {
            let index = &outcome.subsumers.base.index;
            outcome.subsumers.reopen();
            let open = outcome.subsumers.open(|atom| is_classified(index, atom));
            if !open.is_empty() || outcome.consistency != Consistency::Proved {
                let consistency = self.test(&mut outcome.subsumers, &open, self.facts, lower);
                if outcome.consistency != Consistency::Proved {
                    outcome.consistency = consistency;
                }
            }
        });
    }

    /// Classifies some subjects by tableau tests on top of a model of `facts`.
    fn test(
        &self,
        subsumers: &mut Subsumers,
        subjects: &[Atom],
        facts: &Graph,
        lower: Option<&Bound>,
    ) -> Consistency {
        let (index, hints) = (
            &subsumers.base.index,
            &Hints::new(&subsumers.base.index, &subsumers.base.saturation, true),
        );
        let fact_count: usize = facts
            .tables()
            .filter(|(table, _)| index.form.holds_facts(*table))
            .map(|(_, rows)| rows.len())
            .sum();
        let count = if fact_count > MAX_FACTS_PER_LANE {
            1
        } else {
            Subsumers::lanes_for(subjects.len())
        };
        let start = |_| {
            let mut budget = self.budget.share(count);
            let mut abox = Abox::new(index, hints, facts, lower, self.literals, Detail::All);
            let consistency = budget.lend(2, |budget| find_model(&mut abox, budget));
            (
                Lane {
                    tableau: abox.tableau,
                    budget,
                },
                consistency,
            )
        };
        let (mut lanes, mut verdicts): (Vec<_>, Vec<_>) =
            (0..count).into_par_iter().map(start).unzip();
        if verdicts[0] != Consistency::Undecided {
            subsumers.refine(subjects, &mut lanes);
            subsumers.suspect_universal(&mut lanes[0]);
        }
        verdicts.swap_remove(0)
    }
}

/// Whether an atom's subsumers show in the hierarchies.
fn is_classified(index: &Index, atom: Atom) -> bool {
    match index.form.kind(atom) {
        Kind::Class(_) => true,
        Kind::AtLeast(_) => index.form.atoms[atom].origin == Origin::NONE,
        _ => atom == Atom::TOP,
    }
}

/// A model has at least one element, even where the input names none.
pub(crate) fn find_model(abox: &mut Abox, budget: &mut Budget) -> Consistency {
    let mut has_model = abox.tableau.find_model(&[], budget);
    if has_model == Ok(true) && abox.individuals.is_empty() {
        has_model = abox
            .tableau
            .ask((Atom::TOP, None), &[], budget, |_, _| ())
            .map(|model| model.is_some());
    }
    match has_model {
        Ok(true) => Consistency::Proved,
        Ok(false) => Consistency::Refuted(Vec::new()),
        Err(_) => Consistency::Undecided,
    }
}
