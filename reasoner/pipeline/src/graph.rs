//! Turns the outcome of a run into the triples that the input lacks.

use std::borrow::Cow;

use foldhash::HashMap;
use minerva_logic::classify::Taxonomy;
use minerva_logic::normal::Index;
use minerva_rdf::{Graph, Row, Table, TermId, member_row, object_of, row, subject_of, vocab};
use rayon::prelude::*;

use crate::derive::{LowerBound, annotation_inclusions, ordered_pairs};
use crate::horn::Symbol;
use crate::options::Reasoning;
use crate::problem::Problem;
use crate::user_rules::HELPER_NAMESPACE;

/// Aliases and closed hierarchies are quadratic, and may take this many triples.
pub const MAX_EXPANDED: u64 = 1_000_000_000;

/// The properties that state inclusion and equivalence in a taxonomy.
pub fn vocabulary(taxonomy: &Taxonomy) -> (TermId, TermId) {
    match taxonomy.bottom {
        vocab::owl::NOTHING => (vocab::rdfs::SUB_CLASS_OF, vocab::owl::EQUIVALENT_CLASS),
        _ => (
            vocab::rdfs::SUB_PROPERTY_OF,
            vocab::owl::EQUIVALENT_PROPERTY,
        ),
    }
}

/// Facts that hold under every alias of their individuals.
#[derive(Default)]
pub struct Folded {
    /// The facts, about representatives.
    pub graph: Graph,
    /// The aliases of each individual that has several, its representative first.
    pub groups: Vec<Vec<TermId>>,
}

/// The names of each representative that has several.
fn aliases(lower: &LowerBound) -> HashMap<TermId, Vec<TermId>> {
    let classes = lower.fixpoint.equality.classes().into_iter();
    classes
        .map(|(first, all)| (TermId(first), all.into_iter().map(TermId).collect()))
        .collect()
}

/// Gathers triples, and leaves out those of the input.
pub struct Inferred<'a> {
    problem: &'a Problem<'a>,
    tautologies: bool,
    shows_helpers: bool,
    /// What has been gathered.
    pub graph: Graph,
}

impl<'a> Inferred<'a> {
    /// Starts with no triples.
    pub fn new(problem: &'a Problem<'a>, tautologies: bool) -> Self {
        Self {
            problem,
            tautologies,
            shows_helpers: false,
            graph: Graph::default(),
        }
    }

    pub(crate) fn with_helpers(self) -> Self {
        Self {
            shows_helpers: true,
            ..self
        }
    }

    fn is_helper(&self, term: TermId) -> bool {
        !self.shows_helpers
            && self
                .problem
                .literals
                .dictionary
                .iri(term)
                .is_some_and(|iri| iri.starts_with(HELPER_NAMESPACE))
    }

    fn new_rows(&self, table: Table, mut rows: Vec<Row>) -> Vec<Row> {
        rows.par_sort_unstable();
        rows.dedup();
        minerva_rules::subtract(&mut rows, self.problem.facts.rows(table));
        rows
    }

    fn add(&mut self, table: Table, rows: Vec<Row>) {
        if self.problem.scope.covers(table) {
            self.graph.extend(table, self.new_rows(table, rows));
        }
    }

    /// The table in which the graph shows the facts of a symbol, if it does.
    pub fn shown_table(&self, index: &Index, symbol: Symbol) -> Option<Table> {
        let table = match symbol {
            Symbol::Different if index.form.derives_differences() => {
                Table::Link(vocab::owl::DIFFERENT_FROM)
            }
            Symbol::Stated(_) => return None,
            _ => symbol.table(index)?,
        };
        let name = table.name();
        let is_top = matches!(
            name,
            vocab::owl::TOP_OBJECT_PROPERTY | vocab::owl::TOP_DATA_PROPERTY
        );
        (self.problem.scope.covers(table) && !self.is_helper(name) && !is_top).then_some(table)
    }

    /// The shown tables of the lower bound, each with its given and its derived rows.
    fn parts<'b>(
        &self,
        index: &Index,
        mut lower: LowerBound<'b>,
    ) -> Vec<(Table, Cow<'b, [Row]>, Vec<Row>)> {
        let mut parts = Vec::new();
        for (symbol, predicate) in &lower.predicates {
            if let Some(table) = self.shown_table(index, *symbol) {
                parts.push((
                    table,
                    std::mem::take(&mut lower.fixpoint.given[predicate.index()]),
                    std::mem::take(&mut lower.fixpoint.derived[predicate.index()]),
                ));
            }
        }
        parts
    }

    /// How many triples it takes to state the lower bound under every alias, beyond its own.
    pub(crate) fn alias_triples(&self, index: &Index, lower: &LowerBound) -> u64 {
        let aliases = aliases(lower);
        let names = |term| aliases.get(&term).map_or(1, |all| all.len() as u64);
        let mut count = 0;
        for &symbol in lower.predicates.keys().filter(|_| !aliases.is_empty()) {
            if let Some(table) = self.shown_table(index, symbol) {
                let objects = |row| {
                    if let Table::Link(_) = table {
                        names(object_of(row))
                    } else {
                        1
                    }
                };
                count += lower
                    .rows(symbol)
                    .map(|row| names(subject_of(row)) * objects(row) - 1)
                    .sum::<u64>();
            }
        }
        let shows_pairs = self.problem.scope.covers(Table::Link(vocab::owl::SAME_AS));
        count
            + aliases
                .values()
                .filter(|_| shows_pairs)
                .map(|all| (all.len() as u64).pow(2))
                .sum::<u64>()
    }

    /// In place of [`Inferred::add_facts`]: the derived facts, and all those of individuals with
    /// aliases, stated about representatives only.
    pub(crate) fn fold_facts(&mut self, index: &Index, lower: LowerBound) -> Folded {
        let aliases = aliases(&lower);
        let has_aliases = |row: &Row| {
            aliases.contains_key(&subject_of(*row)) || aliases.contains_key(&object_of(*row))
        };
        let mut graph = Graph::default();
        for (table, given, mut rows) in self.parts(index, lower) {
            rows.extend(
                given
                    .iter()
                    .filter(|row| matches!(given, Cow::Owned(_)) || has_aliases(row)),
            );
            graph.extend(table, rows);
        }
        self.add_tautologies(index);
        let mut groups: Vec<Vec<TermId>> = aliases.into_values().collect();
        groups.sort_unstable();
        Folded { graph, groups }
    }

    /// The facts of the lower bound, under every alias.
    pub(crate) fn add_facts(&mut self, index: &Index, lower: LowerBound) {
        let aliases = aliases(&lower);
        let parts = self.parts(index, lower);
        let expand = |(table, given, derived): (Table, Cow<[Row]>, Vec<Row>)| {
            if aliases.is_empty() && matches!(given, Cow::Borrowed(_)) {
                return (table, derived);
            }
            let mut rows = Vec::with_capacity(given.len() + derived.len());
            for &fact in given.iter().chain(&derived) {
                let (subject, object) = ([subject_of(fact)], [object_of(fact)]);
                let objects = aliases
                    .get(&object[0])
                    .filter(|_| matches!(table, Table::Link(_)))
                    .map_or(&object[..], |all| all);
                let subjects = aliases.get(&subject[0]).map_or(&subject[..], |all| all);
                rows.extend(
                    subjects
                        .iter()
                        .flat_map(|subject| objects.iter().map(|object| row(*subject, *object))),
                );
            }
            (table, self.new_rows(table, rows))
        };
        let tables: Vec<_> = parts.into_par_iter().map(expand).collect();
        tables
            .into_iter()
            .for_each(|(table, rows)| self.graph.extend(table, rows));

        let same = Table::Link(vocab::owl::SAME_AS);
        if self.problem.scope.covers(same) {
            self.add(
                same,
                aliases
                    .values()
                    .flat_map(|group| ordered_pairs(group))
                    .collect(),
            );
        }
        self.add_tautologies(index);
    }

    fn add_tautologies(&mut self, index: &Index) {
        if self.tautologies {
            let same = Table::Link(vocab::owl::SAME_AS);
            let individuals = index
                .form
                .individuals(self.problem.facts, self.problem.literals.dictionary);
            self.add(
                same,
                individuals.iter().map(|term| row(*term, *term)).collect(),
            );
            self.add(
                Table::Class(vocab::owl::THING),
                individuals.into_iter().map(member_row).collect(),
            );
        }
    }

    /// The facts that stratified rules have added, which reasoning took as given.
    pub(crate) fn add_consequences(&mut self) {
        let steps = self.problem.consequences().into_iter();
        let triples = steps.flat_map(|all| &all.steps).map(|step| step.triple);
        let added = Graph::from_triples(triples, self.problem.literals.dictionary);
        for (table, rows) in added.into_tables() {
            if self.problem.scope.covers(table) && !self.is_helper(table.name()) {
                self.graph.extend(table, rows);
            }
        }
    }

    /// The closure of a hierarchy. An unsatisfiable name is related to the bottom one only.
    pub(crate) fn add_hierarchy(&mut self, taxonomy: &Taxonomy) {
        let (mut included, mut equivalent) = (Vec::new(), Vec::new());
        let top = &taxonomy.groups[0].members;
        let is_implicit = |name: &&TermId| self.tautologies || **name != top[0];
        for (at, (group, ancestors)) in taxonomy.groups.iter().zip(taxonomy.ancestors()).enumerate()
        {
            let above = ancestors
                .iter()
                .flat_map(|group| &taxonomy.groups[*group].members)
                .chain(top.iter().filter(|_| at > 0).filter(is_implicit));
            included.extend(above.flat_map(|sup| group.members.iter().map(|sub| row(*sub, *sup))));
            included.extend(
                ordered_pairs(&group.members).filter(|pair| is_implicit(&&object_of(*pair))),
            );
            included.extend(
                group
                    .members
                    .iter()
                    .filter(|_| self.tautologies)
                    .map(|name| row(*name, *name)),
            );
            equivalent.extend(ordered_pairs(&group.members));
        }
        included.extend(
            taxonomy
                .unsatisfiable
                .iter()
                .map(|name| row(*name, taxonomy.bottom)),
        );
        equivalent.extend(
            taxonomy
                .unsatisfiable
                .iter()
                .map(|name| row(*name, taxonomy.bottom)),
        );
        let (inclusion, equivalence) = vocabulary(taxonomy);
        for (property, mut rows) in [(inclusion, included), (equivalence, equivalent)] {
            rows.retain(|row| {
                !self.is_helper(subject_of(*row)) && !self.is_helper(object_of(*row))
            });
            if property == inclusion || self.problem.reasoning > Reasoning::Rdfs {
                self.add(Table::Link(property), rows);
            }
        }
    }

    /// The closures of some hierarchies, and of that of the annotation properties.
    pub fn add_hierarchies(&mut self, taxonomies: &[Taxonomy]) {
        taxonomies
            .iter()
            .for_each(|taxonomy| self.add_hierarchy(taxonomy));
        let inclusions = annotation_inclusions(self.problem).into_iter();
        let rows = inclusions.map(|(sub, sup)| row(sub, sup)).collect();
        self.add(Table::Link(vocab::rdfs::SUB_PROPERTY_OF), rows);
    }
}
