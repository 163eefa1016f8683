//! An ontology's rules, ready to follow changes to the facts.

use std::collections::BTreeMap;

use minerva_rdf::vocab::{owl, rdfs};
use minerva_rdf::{Dictionary, Graph, Row, Table};
use minerva_rules::maintain::{Delta, Facts, Maintainer, Relation};
use minerva_rules::{Predicate, Rule};
use oxrdf::Literal;

use super::Relations;
use super::calls::{Spellings, StableCalls};
use super::layout::{Home, Layout, Place};
use crate::api::materialization::MAX_SPELT_OUT;
use crate::classify::{Saturated, Taxonomy};
use crate::compile::{self, Bound, Live};
use crate::complete::{Found, Gap};
use crate::graph::{Inferred, taxonomies};
use crate::horn::Operation;
use crate::literals::{Calls, Literals};
use crate::normal::Atom;
use crate::pipeline::{Consistency, Outcome, Scope, Task};
use crate::{Doubt, Error, KnowledgeBase, Options, Reasoning, Report, Stage};

/// The inferred tables that follow from the ontology alone. A [`Plan`] does not maintain them.
pub const HIERARCHY_TABLES: [Table; 4] = [
    Table::Link(rdfs::SUB_CLASS_OF),
    Table::Link(owl::EQUIVALENT_CLASS),
    Table::Link(rdfs::SUB_PROPERTY_OF),
    Table::Link(owl::EQUIVALENT_PROPERTY),
];

/// The rules of a knowledge base in which they alone derive the materialised graph.
pub struct Plan {
    base: Saturated,
    program: Program,
}

#[derive(Default)]
struct Program {
    /// None if nothing is inferred.
    maintainer: Option<Maintainer>,
    places: Vec<Place>,
    helpers: usize,
    operations: Vec<Operation>,
    /// The predicates that hold one literal for each value.
    spelt: Vec<Predicate>,
    spellings: Spellings,
    /// The asserted tables, each with whether its rows are facts about individuals.
    tables: BTreeMap<Table, bool>,
    fingerprint: u64,
}

/// The result of [`KnowledgeBase::plan`].
pub struct Materialized {
    /// What keeps the rest up to date.
    pub plan: Plan,
    /// The inferred triples.
    pub inferred: Graph,
    /// The derived facts that the graph does not show.
    pub helpers: Vec<Vec<Row>>,
    /// Whether the graph is complete. That holds for as long as the outline does.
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

type Derived = (Program, Graph, Vec<Vec<Row>>, Vec<Doubt>);

#[doc(hidden)]
impl KnowledgeBase {
    /// Materialises the graph so that it can be maintained. There is no plan if that takes more
    /// than rules, or if they clash or give too much; [`infer`](Self::infer) then has the answer.
    ///
    /// The plan can take over from `previous` if it [follows](Plan::follows) it.
    pub fn plan(
        &mut self,
        options: &Options,
        previous: Option<&Plan>,
    ) -> Result<Option<Materialized>, Error> {
        if options.tautologies {
            return Ok(None);
        }
        let planned = self.with_task(options, &Scope::ALL, |task| {
            let base = task.prepare();
            let derived = self.derive_by_rules(task, &base, previous);
            Ok(derived.map(|(program, inferred, helpers, doubts)| {
                let report = Report {
                    triples_derived: inferred.len(),
                    ..self.report(task, doubts)
                };
                let plan = Plan { base, program };
                (
                    Materialized {
                        plan,
                        inferred,
                        helpers,
                        report,
                    },
                    task.literals.new_literals(),
                )
            }))
        })?;
        Ok(planned.map(|(materialized, literals)| {
            literals
                .iter()
                .for_each(|literal| _ = self.dataset.dictionary.intern(literal.as_ref().into()));
            materialized
        }))
    }

    fn derive_by_rules(
        &self,
        task: &Task,
        base: &Saturated,
        previous: Option<&Plan>,
    ) -> Option<Derived> {
        let (index, mode) = (&base.index, task.reasoning);
        if mode == Reasoning::None {
            return Some((
                Program::default(),
                Graph::default(),
                Vec::new(),
                vec![Doubt::weak_mode(mode)],
            ));
        }
        let is_complete = mode == Reasoning::Complete;
        if is_complete && task.needs_facts_to_classify(index) {
            return None;
        }
        let subsumers = task.classify(base);
        let (rules, obstacles) = task.stages.time(Stage::Compile, || {
            let rules = compile::compile(index, (mode >= Reasoning::Hybrid).then_some(&subsumers));
            let live = Live::keep(&mut rules.clone(), &index.form, task.given(index));
            (rules, compile::shape_obstacles(base, &live))
        });
        if (is_complete && !obstacles.is_empty())
            || !subsumers.universal.is_empty()
            || subsumers.is_unsatisfiable(Atom::TOP)
        {
            return None;
        }

        task.stages.time(Stage::Derive, || {
            // The rules that cannot fire yet are kept, since later facts may let them.
            let none = Found::default();
            let found = (mode > Reasoning::Rdfs).then_some(&none);
            let lower = compile::evaluate(&rules, index, task.facts, found, task.literals);
            let (mut inferred, taxonomies) =
                (Inferred::new(task, false), taxonomies(&subsumers, mode));
            let of_hierarchies: u64 = taxonomies.iter().map(Taxonomy::least_closure).sum();
            let spelt_out = of_hierarchies + inferred.alias_triples(index, &lower);
            if !lower.clashes().is_empty() || spelt_out > MAX_SPELT_OUT {
                return None;
            }
            let layout = Layout::new(task, index, &lower);
            let helpers = layout.helper_rows(&lower, task.facts);
            let program = Program::new(task, base, &lower, layout, previous)?;

            inferred.add_facts(index, lower);
            taxonomies
                .iter()
                .for_each(|taxonomy| inferred.add_hierarchy(taxonomy));
            inferred.add_annotations();
            let is_proved = mode >= Reasoning::Hybrid && obstacles.is_empty();
            let consistency = if is_proved {
                Consistency::Proved
            } else {
                Consistency::Assumed
            };
            let outcome = Outcome {
                subsumers,
                lower: None,
                consistency,
                obstacles,
                gap: Gap::default(),
                found: 0,
            };
            Some((
                program,
                inferred.graph,
                helpers,
                self.doubts(task, &outcome, &taxonomies),
            ))
        })
    }
}

impl Program {
    fn new(
        task: &Task,
        base: &Saturated,
        lower: &Bound,
        mut layout: Layout,
        previous: Option<&Plan>,
    ) -> Option<Self> {
        let (form, operations) = (&base.index.form, lower.program.operations.clone());
        let mut named = lower
            .program
            .constants
            .keys()
            .chain(form.assertions.members.iter().map(|(term, _)| term));
        if named.any(|term| term.index() >= task.literals.dictionary.len()) {
            return None;
        }
        let fingerprint = layout.fingerprint(task, &operations);
        let tables = task
            .facts
            .tables()
            .map(|(table, _)| (table, form.holds_facts(table)));
        let tables: BTreeMap<Table, bool> = tables.collect();

        // What followed from a table that has just lost its last row is still to be retracted.
        let mut emptied = BTreeMap::new();
        if let Some(Plan {
            program: previous, ..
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
                    && emptied.get(&table) == Some(&true)
                    && !shown.contains_key(&table)
                {
                    layout.show(table, true);
                }
            }
        }
        let of_facts = tables
            .iter()
            .chain(&emptied)
            .filter(|(_, has_facts)| **has_facts);
        layout.add_individuals(lower, of_facts.map(|(table, _)| *table));
        layout.add_annotations(task)?;

        let spells = |call: &minerva_rules::Call| {
            matches!(
                operations[call.function.0 as usize],
                Operation::Canonical | Operation::CanonicalOrSelf
            )
        };
        let spelling = layout
            .definition
            .rules
            .iter()
            .filter(|rule| matches!(rule, Rule::Join(join) if join.calls.iter().any(spells)));
        Some(Self {
            spelt: spelling.filter_map(Rule::head).collect(),
            maintainer: Some(Maintainer::new(layout.definition)),
            places: layout.places,
            helpers: layout.helpers.len(),
            operations,
            spellings: Spellings::default(),
            tables,
            fingerprint,
        })
    }
}

impl Plan {
    /// Identifies the axioms, the rules and the numbering of helpers, within one release.
    pub fn fingerprint(&self) -> u64 {
        self.program.fingerprint
    }

    /// Whether this plan can maintain what `previous` derived.
    pub fn follows(&self, previous: &Self) -> bool {
        let (old, new) = (&previous.program, &self.program);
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
        let program = &self.program;
        let mut maintained = Maintained::default();
        let Some(maintainer) = &program.maintainer else {
            return Some(maintained);
        };
        if old.helpers.len() != program.helpers {
            return None;
        }
        let none = Relation::default();
        let rows = |tables: &Relations, table: Option<Table>| {
            table
                .and_then(|table| tables.get(&table))
                .unwrap_or(&none)
                .clone()
        };
        let facts = program.places.iter().map(|place| Facts {
            was_given: rows(old.asserted, place.given),
            now_given: rows(asserted, place.given),
            derived: match place.home {
                Home::Inferred(table) => rows(old.inferred, Some(table)),
                Home::Helper(at) => old.helpers[at].clone(),
                Home::Nowhere => none.clone(),
            },
        });
        let (facts, literals) = (facts.collect::<Vec<_>>(), Literals::new(dictionary));
        let calls = StableCalls {
            calls: Calls {
                literals: &literals,
                form: &self.base.index.form,
                operations: &program.operations,
            },
            spellings: &program.spellings,
            spelt: program
                .spelt
                .iter()
                .map(|predicate| &facts[predicate.index()].derived)
                .collect(),
        };
        let deltas = maintainer.update(&facts, &calls, max_steps).ok()?;
        for (place, delta) in program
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
        (!literals.has_overflowed()).then_some(maintained)
    }
}
