//! Ever larger parts of the input around a goal. They only speed the search up: the last is all of it.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use horned_owl::model::{ClassExpression, Component};
use minerva_rdf::{Row, Table, TermId, TermKind, Triple, object_of, subject_of};

use super::{Goal, Premise};
use crate::horn::Symbol;
use crate::problem::Problem;
use minerva_logic::normal::{Atom, Kind, NormalForm, Normalizer, Origin, Sort};

/// Up to this many axioms, finding the relevant ones is not worth its while.
const FEW_AXIOMS: usize = 64;

/// Once all of some symbols are reached, an axiom is relevant and more are reached.
struct Trigger {
    needs: Vec<Symbol>,
    gives: Vec<Symbol>,
    origin: Origin,
}

/// A table and its rows, and the same by object once they are needed.
type FactTable<'a> = (Table, &'a [Row], OnceCell<Vec<Row>>);

pub(super) struct Relevance<'a> {
    problem: Problem<'a>,
    form: NormalForm,
    triggers: Vec<Trigger>,
    waiting: HashMap<Symbol, Vec<usize>>,
    tables: Vec<FactTable<'a>>,
}

fn triggers(form: &NormalForm) -> Vec<Trigger> {
    let is = |atoms: &[Atom]| {
        atoms
            .iter()
            .map(|atom| Symbol::Is(*atom))
            .collect::<Vec<_>>()
    };
    let role = |role: &minerva_logic::normal::Role| Symbol::Role(role.forward());
    let mut all = Vec::new();
    let mut add = |needs, gives, origin| {
        all.push(Trigger {
            needs,
            gives,
            origin,
        })
    };
    form.clauses
        .iter()
        .for_each(|clause| add(is(&clause.body), is(&clause.head), clause.origin));
    form.foralls.iter().for_each(|forall| {
        add(
            vec![Symbol::Is(forall.trigger), role(&forall.role)],
            is(&[forall.target]),
            forall.origin,
        )
    });
    form.roles
        .inclusions
        .iter()
        .for_each(|(sub, sup, origin)| add(vec![role(sub)], vec![role(sup)], *origin));
    form.roles.chains.iter().for_each(|chain| {
        add(
            chain.steps.iter().map(role).collect(),
            vec![role(&chain.implied)],
            chain.origin,
        )
    });
    form.roles
        .disjoint
        .iter()
        .for_each(|(a, b, origin)| add(vec![role(a), role(b)], Vec::new(), *origin));
    form.keys
        .iter()
        .for_each(|key| add(key.roles.iter().map(role).collect(), Vec::new(), key.origin));
    form.user_rules.iter().for_each(|rule| {
        add(
            rule.body.iter().filter_map(Symbol::of).collect(),
            Symbol::of(&rule.head).into_iter().collect(),
            rule.origin,
        )
    });
    for (atom, info) in form.atoms.entries() {
        match info.kind {
            Kind::AtLeast(at_least) => add(
                is(&[atom]),
                vec![role(&at_least.role), Symbol::Is(at_least.filler)],
                Origin::NONE,
            ),
            Kind::Loop(looped) => {
                add(is(&[atom]), vec![role(&looped)], Origin::NONE);
                add(vec![role(&looped)], is(&[atom]), Origin::NONE);
            }
            Kind::Range(_) | Kind::Opaque(_) => add(Vec::new(), is(&[atom]), Origin::NONE),
            _ => {}
        }
    }
    all
}

impl<'a> Relevance<'a> {
    pub fn new(problem: &Problem<'a>) -> Self {
        let form = Normalizer::new(problem.ontology).finish();
        let triggers = triggers(&form);
        let mut waiting: HashMap<Symbol, Vec<usize>> = HashMap::default();
        for (at, trigger) in triggers.iter().enumerate() {
            trigger
                .needs
                .iter()
                .copied()
                .chain(trigger.needs.is_empty().then_some(Symbol::Is(Atom::TOP)))
                .for_each(|symbol| waiting.entry(symbol).or_default().push(at));
        }
        let tables = problem
            .facts
            .tables()
            .filter(|(table, _)| form.holds_facts(*table))
            .map(|(table, rows)| (table, rows, OnceCell::new()))
            .collect();
        Self {
            problem: *problem,
            form,
            triggers,
            waiting,
            tables,
        }
    }

    fn symbol(&self, table: Table) -> Option<Symbol> {
        match table {
            Table::Class(class) => self.form.classes.get(&class).copied().map(Symbol::Is),
            Table::Link(property) => self
                .form
                .roles
                .find(property, Sort::Object)
                .map(Symbol::Role),
            Table::Value(property) => self.form.roles.find(property, Sort::Data).map(Symbol::Role),
        }
    }

    /// Whether a table is that of a class or a property of the ontology.
    pub fn is_named(&self, table: Table) -> bool {
        self.symbol(table).is_some()
    }

    /// Axioms and facts, more of them each time.
    pub fn parts(
        &self,
        goal: &Goal,
        focus: &[TermId],
    ) -> impl Iterator<Item = (Vec<Premise<'a>>, Vec<Premise<'a>>)> {
        let all_axioms = || {
            self.problem
                .ontology
                .axioms
                .iter()
                .map(|axiom| Premise::Axiom(axiom))
                .collect::<Vec<_>>()
        };
        let premises =
            |facts: Vec<Triple>| facts.into_iter().map(Premise::Fact).collect::<Vec<_>>();
        let total: usize = self.tables.iter().map(|(_, rows, _)| rows.len()).sum();
        let mut size = None;
        let around = (0..16).map_while(move |round| {
            let named = self
                .form
                .assertions
                .members
                .iter()
                .map(|(individual, _)| *individual)
                .filter(|_| round > 1);
            let facts = self.around(
                focus.iter().copied().chain(named).collect(),
                1 << round,
                4 << (2 * round),
            );
            (facts.len() <= total / 2 && (round <= 2 || size != Some(facts.len())))
                .then(|| (size.replace(facts.len()) != Some(facts.len())).then_some(facts))
        });
        let all_facts = move || {
            self.tables
                .iter()
                .flat_map(|(table, rows, _)| rows.iter().map(|row| table.triple(*row)))
                .collect::<Vec<_>>()
        };
        let has_many = self.problem.ontology.axioms.len() > FEW_AXIOMS;
        let narrowed = around
            .flatten()
            .chain(std::iter::once_with(all_facts).filter(move |_| has_many));
        let narrowed = narrowed.map(move |facts| {
            (
                if has_many {
                    self.module(goal, &facts)
                } else {
                    all_axioms()
                },
                premises(facts),
            )
        });
        narrowed.chain(std::iter::once_with(move || {
            (all_axioms(), premises(all_facts()))
        }))
    }

    /// The facts within `radius` links of some individuals, nearest first. No individual gives
    /// more than `width` facts of one table.
    fn around(&self, mut frontier: Vec<TermId>, radius: usize, width: usize) -> Vec<Triple> {
        let about =
            |rows, subject: TermId| minerva_rows::starting_with(rows, subject.0).iter().copied();
        let mut visited: HashSet<TermId> = HashSet::default();
        let (mut facts, mut seen) = (Vec::new(), HashSet::default());
        for distance in 0..=radius {
            frontier.retain(|term| visited.insert(*term));
            let start = facts.len();
            for (&term, (table, rows, by_object)) in frontier
                .iter()
                .flat_map(|term| self.tables.iter().map(move |table| (term, table)))
            {
                let is_link = matches!(table, Table::Link(_));
                if is_link && distance == radius {
                    continue;
                }
                let is_keyed = matches!(table, Table::Value(_)) && !self.form.keys.is_empty();
                let incoming = if is_link || is_keyed {
                    &by_object.get_or_init(|| reversed(rows))[..]
                } else {
                    &[]
                };
                let found = about(rows, term).take(width).chain(
                    about(incoming, term)
                        .take(width)
                        .map(|row| row.rotate_left(32)),
                );
                facts.extend(
                    found
                        .filter(|row| seen.insert((*table, *row)))
                        .map(|row| table.triple(row)),
                );
            }
            let is_followed = |term: &TermId| {
                !self.form.keys.is_empty()
                    || self.problem.literals.dictionary.kind(*term) != TermKind::Literal
            };
            let links = facts[start..]
                .iter()
                .filter(|fact| fact.predicate != minerva_rdf::vocab::rdf::TYPE);
            frontier = links
                .flat_map(|fact| [fact.subject, fact.object])
                .filter(is_followed)
                .collect();
        }
        facts
    }

    /// The axioms that the facts and the goal can set off, in the order in which they do.
    fn module(&self, goal: &Goal, facts: &[Triple]) -> Vec<Premise<'a>> {
        let (dictionary, axioms) = (
            self.problem.literals.dictionary,
            &self.problem.ontology.axioms,
        );
        let mut reached: Vec<Symbol> = vec![Symbol::Is(Atom::TOP), Symbol::Different];
        reached.extend(
            facts
                .iter()
                .filter_map(|fact| self.symbol(Table::of(*fact, dictionary).0)),
        );
        reached.extend(
            self.form
                .assertions
                .members
                .iter()
                .map(|(_, atom)| Symbol::Is(*atom)),
        );
        for axiom in if let Goal::Conclusion(conclusion) = goal {
            &conclusion.axioms[..]
        } else {
            &[]
        } {
            if let Component::SubClassOf(inclusion) = &axiom.component
                && let ClassExpression::Class(class) = &inclusion.sub
            {
                reached.extend(
                    dictionary
                        .find_iri(&class.0)
                        .and_then(|class| self.symbol(Table::Class(class))),
                );
            }
        }
        let (mut seen, mut origins) = (HashSet::default(), Vec::new());
        let mut next = 0;
        while let Some(&symbol) = reached.get(next) {
            next += 1;
            if seen.insert(symbol) {
                for trigger in self
                    .waiting
                    .get(&symbol)
                    .into_iter()
                    .flatten()
                    .map(|at| &self.triggers[*at])
                {
                    if trigger.needs.iter().all(|need| seen.contains(need)) {
                        reached.extend(&trigger.gives);
                        origins.push(trigger.origin);
                    }
                }
            }
        }
        // Assertions and definitions of datatypes leave no clause to be set off.
        let with_clauses: HashSet<Origin> =
            self.triggers.iter().map(|trigger| trigger.origin).collect();
        let is_assertion = |origin: &Origin| {
            !with_clauses.contains(origin)
                || matches!(
                    axioms[origin.0 as usize].component,
                    Component::ClassAssertion(_)
                )
        };
        origins.extend((0..axioms.len() as u32).map(Origin).filter(is_assertion));
        let mut taken = HashSet::default();
        origins
            .into_iter()
            .filter(|origin| taken.insert(*origin))
            .filter_map(|origin| self.problem.ontology.axiom(origin))
            .map(Premise::Axiom)
            .collect()
    }
}

fn reversed(rows: &[Row]) -> Vec<Row> {
    let mut rows: Vec<Row> = rows
        .iter()
        .map(|row| minerva_rdf::row(object_of(*row), subject_of(*row)))
        .collect();
    rows.sort_unstable();
    rows
}
