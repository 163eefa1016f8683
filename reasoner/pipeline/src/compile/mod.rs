//! Compiles a classified ontology to Horn rules, and works out what they cover.

mod classified;
mod coverage;
mod crepe;
mod listing;
mod print;
mod prune;
mod stated;

use minerva_logic::classify::{Subsumers, Taxonomy};
use minerva_logic::normal::{Atom, Index, Origin, Role, Sort};
use minerva_rdf::{Graph, Table, vocab};

pub use self::crepe::RustModule;
use self::prune::{Live, drop_redundant, keep_needed};
use self::stated::Compiler;
use crate::classify;
use crate::derive::{self, Found, LowerBound};
use crate::horn::{Rule, Symbol};
use crate::options::Reasoning;
use crate::problem::Problem;
use crate::stages::Stage;

/// The facts that rules are compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Horizon {
    /// Those of the problem. Rules that these cannot set off are dropped.
    TheseFacts,
    /// Any, so that the rules outlast updates.
    AnyFacts,
}

/// An ontology, compiled: its normal form and classification, its rules, and what they cover.
pub struct Program {
    pub(crate) subsumers: Subsumers,
    /// None where the classifier answers the problem alone.
    pub(crate) rules: Option<Vec<Rule>>,
    /// The axioms from which more may follow than the rules derive, ascending.
    pub(crate) uncovered: Vec<Origin>,
}

impl Program {
    /// Normalises, classifies and compiles. Of the facts it reads only which tables have some.
    pub fn compile(problem: &Problem, horizon: Horizon) -> Self {
        let (subsumers, needs_rules) = problem.stages.time(Stage::Classify, || {
            let mut subsumers = classify::saturate(problem);
            let (form, wants_facts) = (&subsumers.base.index.form, problem.scope.facts);
            if problem.reasoning == Reasoning::None
                || (problem.reasoning == Reasoning::Complete
                    && problem.needs_facts_to_classify(form)
                    && !wants_facts
                    && form.user_rules.is_empty())
            {
                return (subsumers, false);
            }
            let has_individuals = form.has_facts(problem.facts) || !form.assertions.is_empty();
            classify::without_facts(problem, &mut subsumers);
            let needs_rules = wants_facts || has_individuals || !subsumers.is_decided(Atom::TOP);
            (subsumers, needs_rules)
        });
        let mut this = Self {
            subsumers,
            rules: None,
            uncovered: Vec::new(),
        };
        if needs_rules {
            (problem.stages).time(Stage::Compile, || this.make_rules(problem, horizon));
        }
        this
    }

    /// The normal form.
    pub fn index(&self) -> &Index {
        &self.subsumers.base.index
    }

    fn make_rules(&mut self, problem: &Problem, horizon: Horizon) {
        let base = &*self.subsumers.base;
        let (index, form) = (&base.index, &base.index.form);
        // With the classifier the rules go beyond OWL 2 RL: they include what it found, and
        // disjunctions shifted over negated predicates.
        let is_classified = problem.reasoning >= Reasoning::Hybrid;
        let mut compiler = Compiler {
            index,
            shift: is_classified,
            rules: Vec::new(),
        };
        compiler.roles();
        compiler.clauses();
        compiler.foralls();
        compiler.atoms();
        compiler.user_rules();
        let mut rules = compiler.rules;
        if is_classified {
            rules.extend(classified::rules(&self.subsumers));
        }
        drop_redundant(&mut rules, form);

        let live = Live::new(&rules, form, given(index, Some(problem.facts)));
        self.uncovered = coverage::uncovered(base, &live);
        // The graph shows the differences that rules derive, also from what only the tableau finds.
        let derives_differences = form.derives_differences();
        match horizon {
            Horizon::TheseFacts if !derives_differences => live.keep(&mut rules, form),
            _ => Live::new(&rules, form, given(index, None)).keep(&mut rules, form),
        }
        // The tableau starts from what users' rules derive, which saves it matching them.
        let derived = form
            .user_rules
            .iter()
            .filter_map(|rule| Symbol::of(&rule.head));
        let derived: foldhash::HashSet<Symbol> = derived.collect();
        keep_needed(&mut rules, form, |symbol| {
            let table = symbol.table(index);
            derived.contains(&symbol) || table.is_some_and(|table| problem.scope.covers(table))
        });
        self.rules = Some(rules);
    }

    /// Runs the rules, if there are any, over the facts and what the tableau has found.
    pub(crate) fn derive<'g>(
        &self,
        problem: &Problem<'g>,
        found: &Found,
    ) -> Option<LowerBound<'g>> {
        let rules = self.rules.as_ref()?;
        let evaluate = || derive::lower(problem, self.index(), rules, found, true);
        Some(problem.stages.time(Stage::Derive, evaluate))
    }

    /// The rules in the engine's form, with the facts that they start from, for another evaluator.
    pub fn lower<'g>(&self, problem: &Problem<'g>) -> Option<LowerBound<'g>> {
        let rules = self.rules.as_ref()?;
        Some(derive::lower(
            problem,
            self.index(),
            rules,
            &Found::default(),
            false,
        ))
    }

    /// The hierarchies of classes, object properties and data properties.
    pub fn taxonomies(&self, reasoning: Reasoning) -> [Taxonomy; 3] {
        let (subsumers, index) = (&self.subsumers, self.index());
        let found = (reasoning >= Reasoning::Hybrid && !subsumers.is_unsatisfiable(Atom::TOP))
            .then_some(subsumers);
        [
            found.map_or_else(|| Taxonomy::of_told_classes(index), Taxonomy::of_classes),
            Taxonomy::of_properties(index, Sort::Object, found),
            Taxonomy::of_properties(index, Sort::Data, found),
        ]
    }

    /// What decides the outcome besides the rules and the hierarchies, for processes to compare.
    pub fn coverage(&self) -> impl std::hash::Hash {
        (&self.uncovered, self.subsumers.is_unsatisfiable(Atom::TOP))
    }
}

/// The symbols that have facts before any rule runs. Without a graph, those that could.
fn given<'a>(index: &'a Index, facts: Option<&'a Graph>) -> impl Iterator<Item = Symbol> + 'a {
    let assertions = &index.form.assertions;
    let has_rows = move |table| facts.is_none_or(|facts| !facts.rows(table).is_empty());
    let differ =
        !assertions.different.is_empty() || has_rows(Table::Link(vocab::owl::DIFFERENT_FROM));
    Symbol::named(&index.form)
        .filter(move |symbol| symbol.table(index).is_some_and(has_rows))
        .chain(assertions.members.iter().map(|(_, atom)| Symbol::Is(*atom)))
        .chain(differ.then_some(Symbol::Different))
}

/// The role axioms as rules, as far as some roles, which ascend, need them.
pub(crate) fn role_rules(index: &Index, wanted: &[Role]) -> Vec<Rule> {
    let mut compiler = Compiler {
        index,
        shift: false,
        rules: Vec::new(),
    };
    compiler.roles();
    let is_wanted =
        |symbol| matches!(symbol, Symbol::Role(role) if wanted.binary_search(&role).is_ok());
    keep_needed(&mut compiler.rules, &index.form, is_wanted);
    compiler.rules
}
