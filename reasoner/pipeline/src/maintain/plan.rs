//! An ontology's rules, ready to follow changes to the facts.

use std::collections::BTreeMap;
use std::sync::Arc;

use minerva_rdf::vocab::{owl, rdfs};
use minerva_rdf::{Dictionary, Graph, Row, Table};
use minerva_rules::maintain::{Delta, Facts, Maintainer, Relation};
use minerva_rules::{Predicate, Rule};
use oxrdf::Literal;

use super::Relations;
use super::canonical::{Canonical, StableOperations};
use super::layout::{Home, Layout, Place};
use crate::compile::{Horizon, Program};
use crate::derive::{Found, LowerBound};
use crate::error::Error;
use crate::graph::{Inferred, MAX_EXPANDED};
use crate::literals::{Literals, Operations};
use crate::materialize::{Aliases, Materialized};
use crate::options::{Options, Reasoning};
use crate::outcome::Findings;
use crate::problem::{Problem, Scope};
use crate::report::Report;
use crate::source::{Lifting, Source};
use minerva_logic::classify::Saturated;
use minerva_logic::normal::{Index, Operation};

/// The inferred tables that follow from the ontology alone. A [`Plan`] does not maintain them.
pub const HIERARCHY_TABLES: [Table; 4] = [
    Table::Link(rdfs::SUB_CLASS_OF),
    Table::Link(owl::EQUIVALENT_CLASS),
    Table::Link(rdfs::SUB_PROPERTY_OF),
    Table::Link(owl::EQUIVALENT_PROPERTY),
];

/// The rules of a knowledge base in which they alone derive the materialised graph.
pub struct Plan {
    base: Arc<Saturated>,
    evaluator: Evaluator,
}

#[derive(Default)]
struct Evaluator {
    /// None if nothing is inferred.
    maintainer: Option<Maintainer>,
    places: Vec<Place>,
    helpers: usize,
    operations: Vec<Operation>,
    /// The predicates that hold one literal for each value.
    by_value: Vec<Predicate>,
    canonical: Canonical,
    /// The asserted tables, each with whether its rows are facts about individuals.
    tables: BTreeMap<Table, bool>,
    fingerprint: u64,
}

/// The result of [`Source::plan`].
pub struct Planned {
    /// What keeps the rest up to date.
    pub plan: Plan,
    /// The inferred triples.
    pub inferred: Graph,
    /// The derived facts that the graph does not show.
    pub helpers: Vec<Vec<Row>>,
    /// Whether the graph is complete. That holds for as long as the skeleton does.
    pub report: Report,
}

/// A materialised graph.
#[derive(Clone, Copy)]
pub struct Version<'a> {
    /// The asserted triples.
    pub asserted: &'a Relations,
    /// The inferred ones.
    pub inferred: &'a Relations,
    /// The derived facts that it does not show.
    pub helpers: &'a [Relation],
}

/// The result of [`Plan::update`].
#[derive(Default)]
pub struct Maintained {
    /// The changes to the inferred tables.
    pub inferred: BTreeMap<Table, Delta>,
    /// The changes to helpers, by their number.
    pub helpers: Vec<(usize, Delta)>,
    /// The literals that rules computed, whose ids follow those of the dictionary.
    pub literals: Vec<Literal>,
}

impl Source {
    /// Materialises the graph so that it can be maintained. There is no plan if that takes more
    /// than rules, or if they clash or give too much; [`Source::materialize`] then has the answer.
    ///
    /// The plan can take over from `previous` if it [follows](Plan::follows) it.
    pub fn plan(
        &mut self,
        options: &Options,
        previous: Option<&Plan>,
    ) -> Result<Option<Planned>, Error> {
        if options.tautologies || self.lifting != Lifting::Needless || self.is_stratified(options) {
            return Ok(None);
        }
        let (planned, literals) = self.pose(options, &Scope::ALL, |problem| {
            Ok((plan(problem, previous), problem.literals.new_literals()))
        })?;
        if planned.is_some() {
            self.intern_invented(&literals);
        }
        Ok(planned)
    }
}

fn plan(problem: &Problem, previous: Option<&Plan>) -> Option<Planned> {
    let program = Program::compile(problem, Horizon::AnyFacts);
    if problem.reasoning == Reasoning::Complete && !program.uncovered.is_empty() {
        return None;
    }
    let lower = program.derive(problem, &Found::default());
    let outcome = program.conclude(problem, Findings::of(problem, lower.as_ref()));
    if outcome.clashes().is_some() || outcome.needs_tableau(problem) {
        return None;
    }
    let index = outcome.program.index();
    let (mut evaluator, mut helpers) = Default::default();
    if let Some(lower) = &lower {
        if Inferred::new(problem, false).alias_triples(index, lower) > MAX_EXPANDED {
            return None;
        }
        let layout = Layout::new(problem, index, lower);
        helpers = layout.helper_rows(lower, problem.facts);
        evaluator = Evaluator::new(problem, index, lower, layout, previous)?;
    }
    let Materialized {
        inferred, report, ..
    } = Materialized::new(problem, &outcome, lower, false, Aliases::Expanded).ok()?;
    let plan = Plan {
        base: outcome.program.subsumers.base,
        evaluator,
    };
    Some(Planned {
        plan,
        inferred,
        helpers,
        report,
    })
}

impl Evaluator {
    fn new(
        problem: &Problem,
        index: &Index,
        lower: &LowerBound,
        mut layout: Layout,
        previous: Option<&Plan>,
    ) -> Option<Self> {
        let (form, operations) = (&index.form, lower.datalog.operations.clone());
        let mut named = lower
            .datalog
            .constants
            .keys()
            .chain(form.assertions.members.iter().map(|(term, _)| term));
        if named.any(|term| term.index() >= problem.literals.dictionary.len()) {
            return None;
        }
        let fingerprint = layout.fingerprint(problem, &operations);
        let tables = problem
            .facts
            .tables()
            .map(|(table, _)| (table, form.holds_facts(table)));
        let tables: BTreeMap<Table, bool> = tables.collect();

        // What followed from a table that has just lost its last row is still to be retracted.
        let mut emptied = BTreeMap::new();
        if let Some(Plan {
            evaluator: previous,
            ..
        }) = previous
        {
            emptied.extend(
                previous
                    .tables
                    .iter()
                    .filter(|(table, _)| !tables.contains_key(table)),
            );
            let shown = layout.shown();
            for place in &previous.places {
                if let Home::Inferred(table) = place.home
                    && emptied.contains_key(&table)
                    && !shown.contains_key(&table)
                {
                    layout.show(table);
                }
            }
        }
        let of_facts = tables
            .iter()
            .chain(&emptied)
            .filter(|(_, has_facts)| **has_facts);
        layout.add_individuals(lower, of_facts.map(|(table, _)| *table));
        if layout.shares_a_table() {
            return None;
        }

        let canonicalises = |call: &minerva_rules::Call| {
            matches!(
                operations[call.function.0 as usize],
                Operation::Canonical | Operation::CanonicalOrSelf
            )
        };
        let by_value = layout.definition.rules.iter().filter(
            |rule| matches!(rule, Rule::Join(join) if join.calls.iter().any(canonicalises)),
        );
        Some(Self {
            by_value: by_value.filter_map(Rule::head).collect(),
            maintainer: Some(Maintainer::new(layout.definition)),
            places: layout.places,
            helpers: layout.helpers.len(),
            operations,
            canonical: Canonical::default(),
            tables,
            fingerprint,
        })
    }
}

impl Plan {
    /// Identifies the axioms, the rules and the numbering of helpers, within one release.
    pub fn fingerprint(&self) -> u64 {
        self.evaluator.fingerprint
    }

    /// Whether this plan can maintain what `previous` derived.
    pub fn follows(&self, previous: &Self) -> bool {
        let (old, new) = (&previous.evaluator, &self.evaluator);
        let agrees = |(table, has_facts)| new.tables.get(table).is_none_or(|now| now == has_facts);
        old.fingerprint == new.fingerprint && old.tables.iter().all(agrees)
    }

    /// What changes when the asserted triples become `asserted`. There is no answer if the rules
    /// clash, or take more than `max_steps`.
    ///
    /// The plan remembers terms of `dictionary`, so it must be dropped if they are taken back.
    pub fn update(
        &self,
        old: Version,
        asserted: &Relations,
        dictionary: &Dictionary,
        max_steps: usize,
    ) -> Option<Maintained> {
        let evaluator = &self.evaluator;
        let mut maintained = Maintained::default();
        let Some(maintainer) = &evaluator.maintainer else {
            return Some(maintained);
        };
        if old.helpers.len() != evaluator.helpers {
            return None;
        }
        let none = Relation::default();
        let rows = |tables: &Relations, table: Option<Table>| {
            table
                .and_then(|table| tables.get(&table))
                .unwrap_or(&none)
                .clone()
        };
        let facts = evaluator.places.iter().map(|place| Facts {
            was_given: rows(old.asserted, place.given),
            now_given: rows(asserted, place.given),
            derived: match place.home {
                Home::Inferred(table) => rows(old.inferred, Some(table)),
                Home::Helper(at) => old.helpers[at].clone(),
                Home::Nowhere => none.clone(),
            },
        });
        let (facts, literals) = (facts.collect::<Vec<_>>(), Literals::new(dictionary));
        let operations = StableOperations {
            operations: Operations {
                literals: &literals,
                form: &self.base.index.form,
                all: &evaluator.operations,
            },
            canonical: &evaluator.canonical,
            by_value: evaluator
                .by_value
                .iter()
                .map(|predicate| &facts[predicate.index()].derived)
                .collect(),
        };
        let deltas = maintainer.update(&facts, &operations, max_steps).ok()?;
        for (place, delta) in evaluator
            .places
            .iter()
            .zip(deltas)
            .filter(|(_, delta)| !delta.is_empty())
        {
            match place.home {
                Home::Inferred(table) => _ = maintained.inferred.insert(table, delta),
                Home::Helper(at) => maintained.helpers.push((at, delta)),
                Home::Nowhere => {}
            }
        }
        maintained.literals = literals.new_literals();
        // What the rules could not decide may change the report, which takes a fresh run.
        (!literals.has_overflowed() && literals.partial_caveats() == Default::default())
            .then_some(maintained)
    }
}
