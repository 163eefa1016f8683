//! The whole materialised graph as one Datalog program, and where a store keeps each predicate.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;
use minerva_rdf::vocab::owl;
use minerva_rdf::{Graph, Row, Table, member_row, object_of, subject_of};
use minerva_rules::maintain::{Definition, Signature};
use minerva_rules::{Atom, Join, Predicate, Rule, Variable, pair};

use crate::derive::{LowerBound, ordered_pairs};
use crate::graph::Inferred;
use crate::horn::Symbol;
use crate::problem::Problem;
use minerva_logic::normal::Operation;
use minerva_logic::normal::{self, Index};

const X: Variable = Variable(0);
const Y: Variable = Variable(1);

/// Where a predicate's derived facts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Home {
    Inferred(Table),
    Helper(usize),
    /// It has none: it reads what is asserted.
    Nowhere,
}

#[derive(Clone, Copy, Debug, Hash)]
pub(super) struct Place {
    /// The asserted table that gives it facts.
    pub given: Option<Table>,
    pub home: Home,
}

pub(super) struct Layout {
    pub definition: Definition,
    /// By predicate.
    pub places: Vec<Place>,
    /// The predicate of each helper.
    pub helpers: Vec<Predicate>,
    /// The predicates that read a table as it is asserted.
    asserted: HashMap<Table, Predicate>,
}

/// A rule that copies, turns or projects one relation.
fn copy(head: Atom, from: Atom) -> Rule {
    Rule::Join(Join {
        head,
        body: vec![from],
        calls: Vec::new(),
    })
}

impl Layout {
    /// The predicates and the rules that gave a lower bound.
    pub fn new(problem: &Problem, index: &Index, lower: &LowerBound) -> Self {
        let (program, inferred) = (&lower.datalog, Inferred::new(problem, false));
        let mut tables = vec![(None, None); program.binary.len()];
        for (symbol, predicate) in &lower.predicates {
            let shown = inferred.shown_table(index, *symbol);
            tables[predicate.index()] = (shown.or(symbol.table(index)), shown);
        }
        if let Some(same) = program.same {
            tables[same.index()] = (
                Some(Table::Link(owl::SAME_AS)),
                Some(Table::Link(owl::SAME_AS)),
            );
        }
        let mut this = Self {
            definition: Definition {
                rules: program.rules.clone(),
                same: program.same,
                ..Definition::default()
            },
            places: Vec::new(),
            helpers: Vec::new(),
            asserted: HashMap::default(),
        };
        for ((given, shown), binary) in tables.into_iter().zip(&program.binary) {
            let home = shown.map_or(Home::Helper(this.helpers.len()), Home::Inferred);
            let predicate = this.add(Place { given, home }, *binary, true);
            this.helpers.extend(shown.is_none().then_some(predicate));
        }
        for (_, clash) in &lower.clashes {
            this.definition.predicates[clash.index()].is_clash = true;
        }
        this.state_axioms(problem, index, lower);
        this
    }

    fn add(&mut self, place: Place, binary: bool, follows_equality: bool) -> Predicate {
        self.places.push(place);
        self.definition.predicates.push(Signature {
            binary,
            follows_equality,
            ..Signature::default()
        });
        Predicate(self.places.len() as u32 - 1)
    }

    fn asserted(&mut self, table: Table) -> Predicate {
        let place = Place {
            given: Some(table),
            home: Home::Nowhere,
        };
        let known = self.asserted.get(&table).copied();
        let predicate = known.unwrap_or_else(|| self.add(place, table.is_binary(), false));
        *self.asserted.entry(table).or_insert(predicate)
    }

    /// The facts that come from axioms, and from `owl:differentFrom`.
    fn state_axioms(&mut self, problem: &Problem, index: &Index, lower: &LowerBound) {
        let (form, dictionary) = (&index.form, problem.literals.dictionary);
        let groups = form.assertions.different.iter().map(|(group, _)| group);
        let stated = self.asserted(Table::Link(owl::DIFFERENT_FROM));
        let definition = &mut self.definition;
        let of = |symbol| lower.predicates.get(&symbol).copied();
        let mut state =
            |predicate: Predicate, row| definition.predicates[predicate.index()].axioms.push(row);
        for (constant, predicate) in &lower.datalog.constants {
            state(*predicate, member_row(*constant));
        }
        for (individual, atom) in &form.assertions.members {
            of(Symbol::Is(*atom))
                .into_iter()
                .for_each(|class| state(class, member_row(*individual)));
        }
        if let Some(top) = of(Symbol::Is(normal::Atom::TOP)) {
            let named = form.individuals(&Graph::default(), dictionary).into_iter();
            named.for_each(|individual| state(top, member_row(individual)));
        }
        if let Some(different) = of(Symbol::Different) {
            groups
                .clone()
                .flat_map(|group| ordered_pairs(group))
                .for_each(|row| state(different, row));
            let from = Atom::Binary(stated, X, Y);
            definition
                .rules
                .extend([(X, Y), (Y, X)].map(|(a, b)| copy(Atom::Binary(different, a, b), from)));
        }
        for signature in &mut definition.predicates {
            signature.axioms.sort_unstable();
            signature.axioms.dedup();
        }
        if definition.same.is_some() {
            definition.different = Some(stated);
            definition.groups = groups
                .map(|group| group.iter().map(|term| term.0).collect())
                .collect();
        }
    }

    /// Identifies the program. Two with the same fingerprint differ only in the tables that no
    /// axiom mentions, so they keep the same helpers. It is taken before the rules for those tables
    /// are added.
    pub fn fingerprint(&self, problem: &Problem, operations: &[Operation]) -> u64 {
        let mut hasher = foldhash::quality::FixedState::with_seed(0).build_hasher();
        (env!("CARGO_PKG_VERSION"), problem.reasoning, operations).hash(&mut hasher);
        problem
            .ontology
            .axioms
            .iter()
            .for_each(|axiom| axiom.component.hash(&mut hasher));
        let describe = |predicate: Predicate| {
            let signature = &self.definition.predicates[predicate.index()];
            (
                self.places[predicate.index()],
                signature.is_clash,
                signature.axioms.len(),
            )
        };
        self.helpers
            .iter()
            .for_each(|helper| describe(*helper).hash(&mut hasher));
        for rule in &self.definition.rules {
            std::mem::discriminant(rule).hash(&mut hasher);
            let predicates = rule.head().into_iter().chain(rule.body());
            predicates.for_each(|predicate| describe(predicate).hash(&mut hasher));
            match rule {
                Rule::Join(Join { head, body, calls }) => {
                    body.iter()
                        .chain([head])
                        .for_each(|atom| atom.variables().hash(&mut hasher));
                    calls.hash(&mut hasher);
                }
                Rule::AtLeast {
                    count, counting, ..
                } => (count, counting).hash(&mut hasher),
                _ => {}
            }
        }
        hasher.finish()
    }

    /// Makes an individual of whatever these tables mention, if some rule asks.
    pub fn add_individuals(&mut self, lower: &LowerBound, tables: impl Iterator<Item = Table>) {
        let Some(&top) = lower.predicates.get(&Symbol::Is(normal::Atom::TOP)) else {
            return;
        };
        for table in tables {
            let stated = self.asserted(table);
            let (from, columns) = match table {
                Table::Class(_) => (Atom::Unary(stated, X), &[X][..]),
                Table::Value(_) => (Atom::Binary(stated, X, Y), &[X][..]),
                Table::Link(_) => (Atom::Binary(stated, X, Y), &[X, Y][..]),
            };
            self.definition.rules.extend(
                columns
                    .iter()
                    .map(|column| copy(Atom::Unary(top, *column), from)),
            );
        }
    }

    /// The predicate of each table that the graph shows.
    pub fn shown(&self) -> BTreeMap<Table, Predicate> {
        let shown = |(at, place): (u32, &Place)| match place.home {
            Home::Inferred(table) => Some((table, Predicate(at))),
            _ => None,
        };
        (0..).zip(&self.places).filter_map(shown).collect()
    }

    /// Adds a table that no rule mentions.
    pub fn show(&mut self, table: Table) -> Predicate {
        let place = Place {
            given: Some(table),
            home: Home::Inferred(table),
        };
        self.add(place, table.is_binary(), true)
    }

    /// Whether two predicates show in one table, as when an annotation property lies below a
    /// logical one. The store could not tell their facts apart.
    pub fn shares_a_table(&self) -> bool {
        let shown = self
            .places
            .iter()
            .filter(|place| matches!(place.home, Home::Inferred(_)));
        shown.count() > self.shown().len()
    }

    /// The derived facts of each helper, under every alias.
    pub fn helper_rows(&self, lower: &LowerBound, facts: &Graph) -> Vec<Vec<Row>> {
        let classes = lower.fixpoint.equality.classes();
        let rows_of = |predicate: &Predicate| {
            let binary = self.definition.predicates[predicate.index()].binary;
            let mut rows = Vec::new();
            for fact in lower.fixpoint.facts(*predicate) {
                let (subject, object) = ([subject_of(fact).0], [object_of(fact).0]);
                let subjects = classes.get(&subject[0]).map_or(&subject[..], |all| all);
                let objects = classes
                    .get(&object[0])
                    .filter(|_| binary)
                    .map_or(&object[..], |all| all);
                rows.extend(
                    subjects
                        .iter()
                        .flat_map(|subject| objects.iter().map(|object| pair(*subject, *object))),
                );
            }
            rows.sort();
            if let Some(table) = self.places[predicate.index()].given {
                minerva_rules::subtract(&mut rows, facts.rows(table));
            }
            rows
        };
        self.helpers.iter().map(rows_of).collect()
    }
}
