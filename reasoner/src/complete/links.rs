//! The gap of property assertions and equalities.
//!
//! Its upper bound is what a model's edges imply by the role axioms. A fact `r(a, b)` in it
//! is then decided like a type, as `a : ∃r.{b}`.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Row, TermId, object_of, row, subject_of, vocab};

use super::abox::stated_rows;
use super::paths::{Link, Paths};
use super::{Abox, Detail, Found, Gap, settle};
use crate::budget::Budget;
use crate::classify::Saturated;
use crate::compile::{Bound, Returns, Symbol, evaluate_roles};
use crate::normal::{Atom, Automata, Normalizer, Role, Shape};
use crate::pipeline::Task;
use crate::tableau::{Hints, NewEdge, NodeId};

/// This many facts are decided at most; any more are reported as undecided.
const MAX_CANDIDATES: usize = 2_000_000;

/// A property assertion or, without a role, an equality.
type Candidate = (Option<Role>, Row);

/// Facts that hold in a model and not in the lower bound.
#[derive(Default)]
pub(super) struct Candidates {
    facts: Vec<Candidate>,
    /// How many more there are of each.
    excess: HashMap<Option<Role>, usize>,
    /// How many were entailed at once.
    certain: usize,
    /// Whether the normal form had probes, which come before anything that a question adds.
    has_probes: bool,
}

impl Candidates {
    pub fn len(&self) -> usize {
        self.excess
            .values()
            .fold(self.facts.len() + self.certain, |sum, count| {
                sum.saturating_add(*count)
            })
    }

    /// Adds those pairs of a subject and an object that are new.
    fn add_all(
        &mut self,
        role: Option<Role>,
        subjects: &[TermId],
        objects: &[TermId],
        is_new: impl Fn(Row) -> bool,
    ) {
        for &subject in subjects {
            if self.facts.len() < MAX_CANDIDATES {
                self.facts.extend(
                    objects
                        .iter()
                        .map(|object| row(subject, *object))
                        .filter(|row| is_new(*row))
                        .map(|row| (role, row)),
                );
            } else {
                *self.excess.entry(role).or_default() += objects.len();
            }
        }
    }
}

pub(super) fn candidates(
    task: &Task,
    abox: &Abox,
    lower: &Bound,
    returns: &Returns,
    found: &mut Found,
    budget: &mut Budget,
) -> Candidates {
    let (index, tableau) = (abox.index, &abox.tableau);
    let roles = &index.form.roles;
    let mut candidates = Candidates {
        has_probes: !index.form.probes.is_empty(),
        ..Candidates::default()
    };

    let mut aliases: HashMap<TermId, Vec<TermId>> = HashMap::default();
    let mut same = Vec::new();
    for &(term, node) in abox
        .individuals
        .iter()
        .filter(|(_, node)| tableau.element(*node) != *node)
    {
        let element = abox.term(tableau.element(node)).unwrap_or(term);
        same.push(row(term, element));
        aliases
            .entry(element)
            .or_insert_with(|| vec![element])
            .extend((tableau.certain_element(node) == node).then_some(term));
    }
    let mut groups: Vec<&Vec<TermId>> = aliases.values().collect();
    groups.sort_unstable();
    for group in groups {
        (1..group.len())
            .for_each(|at| candidates.add_all(None, &group[at..=at], &group[..at], |_| true));
    }

    let new_edges = tableau.new_edges();
    let is_wanted =
        |name: TermId| task.scope.properties.contains(name) && !vocab::is_reserved(name);
    let (simple, composite): (Vec<Role>, Vec<Role>) = roles
        .named()
        .filter(|(_, name)| is_wanted(*name))
        .map(|(role, _)| role)
        .partition(|role| roles.is_simple(*role));
    let model = Model {
        task,
        abox,
        lower,
        aliases,
        new_edges,
    };
    model.add_chains(&mut candidates, &composite, returns, found, budget);
    model.add_simple(&mut candidates, &simple, same);
    candidates
}

/// A model, as far as it differs from the lower bound.
struct Model<'a> {
    task: &'a Task<'a>,
    abox: &'a Abox<'a>,
    lower: &'a Bound<'a>,
    /// The individuals that share an element, without those that are certain to equal another.
    aliases: HashMap<TermId, Vec<TermId>>,
    new_edges: Vec<NewEdge>,
}

impl Model<'_> {
    fn names<'s>(&'s self, term: &'s TermId) -> &'s [TermId] {
        self.aliases
            .get(term)
            .map_or(std::slice::from_ref(term), |group| group)
    }

    /// The candidates of roles that only their sub-roles imply.
    fn add_simple(&self, candidates: &mut Candidates, wanted: &[Role], same: Vec<Row>) {
        let Self {
            task,
            abox,
            lower,
            aliases,
            ..
        } = self;
        let form = &abox.index.form;
        let mut edges: HashMap<Role, Vec<Row>> = HashMap::default();
        for edge in &self.new_edges {
            let Some(subject) = abox.term(edge.from) else {
                continue;
            };
            let value = || task.literals.term(&abox.tableau.only_value(edge.to)?, form);
            let object = if form.roles.is_data(edge.role) {
                value()
            } else {
                abox.term(edge.to)
            };
            let new = object
                .map(|object| row(subject, object))
                .filter(|row| !lower.contains(Symbol::Role(edge.role), *row));
            new.into_iter()
                .for_each(|row| edges.entry(edge.role).or_default().push(row));
        }
        if edges.is_empty() && same.is_empty() {
            return;
        }
        let edges_of = |role: Role| {
            lower
                .rows(Symbol::Role(role))
                .chain(edges.get(&role).into_iter().flatten().copied())
                .collect()
        };
        let upper = evaluate_roles(abox.index, &edges_of, same, wanted, task.literals);
        for &role in wanted {
            let symbol = Symbol::Role(role);
            let mut by_value: Option<HashSet<_>> = None;
            let is_plain = |row: &Row| {
                lower.contains(symbol, *row)
                    && !aliases.contains_key(&subject_of(*row))
                    && !aliases.contains_key(&object_of(*row))
            };
            for fact in upper.rows(symbol).filter(|row| !is_plain(row)) {
                // A value that is known under another spelling is not new.
                let value = |row: Row| {
                    (
                        subject_of(row),
                        task.literals.value(object_of(row)).ok_or(object_of(row)),
                    )
                };
                let known = form.roles.is_data(role).then(|| {
                    &*by_value.get_or_insert_with(|| lower.rows(symbol).map(value).collect())
                });
                let is_new = |row: Row| {
                    !lower.contains(symbol, row)
                        && !known.is_some_and(|known| known.contains(&value(row)))
                };
                candidates.add_all(
                    Some(role),
                    self.names(&subject_of(fact)),
                    self.names(&object_of(fact)),
                    is_new,
                );
            }
        }
    }

    /// The edges that chains can follow and that the rules have not seen.
    fn new_links(&self, returns: &Returns, only_certain: bool) -> Vec<Link> {
        let (abox, tableau) = (self.abox, &self.abox.tableau);
        let rooted = tableau.nodes_that_reach_roots(0);
        let is_known = |edge: &NewEdge| match (abox.term(edge.from), abox.term(edge.to)) {
            (Some(from), Some(to)) => self.lower.contains(Symbol::Role(edge.role), row(from, to)),
            _ => false,
        };
        let edges = self.new_edges.iter().filter(|edge| {
            returns.is_in_chain(edge.role)
                && !(only_certain && (edge.is_guessed || edge.is_borrowed))
        });
        let link = |edge: &NewEdge| Link {
            from: edge.from,
            role: edge.role,
            to: edge.to,
            into_tree: !tableau.is_root(edge.to) && !rooted.contains(&edge.to),
        };
        let may_return = returns.any();
        let matters = |link: &Link| may_return || !link.into_tree;
        if self.aliases.is_empty()
            && !edges
                .clone()
                .any(|edge| !is_known(edge) && matters(&link(edge)))
        {
            return Vec::new();
        }
        let element = |term| {
            if only_certain {
                tableau.certain_element(abox.node(term))
            } else {
                tableau.element(abox.node(term))
            }
        };
        let roles = abox
            .index
            .form
            .roles
            .named()
            .map(|(role, _)| role)
            .filter(|role| returns.is_in_chain(*role));
        let stated = roles.flat_map(|role| {
            stated_rows(
                abox.index,
                self.task.facts,
                Some(self.lower),
                Symbol::Role(role),
            )
            .map(move |fact| (role, fact))
        });
        let stated = stated.map(|(role, fact)| Link {
            from: element(subject_of(fact)),
            role,
            to: element(object_of(fact)),
            into_tree: false,
        });
        edges.map(link).filter(matters).chain(stated).collect()
    }

    /// The candidates of roles that chains imply. Those that need no guessed edge are found.
    fn add_chains(
        &self,
        candidates: &mut Candidates,
        wanted: &[Role],
        returns: &Returns,
        found: &mut Found,
        budget: &mut Budget,
    ) {
        let links = if wanted.is_empty() {
            Vec::new()
        } else {
            self.new_links(returns, false)
        };
        if links.is_empty() {
            return;
        }
        let (abox, tableau, roles) = (self.abox, &self.abox.tableau, &self.abox.index.form.roles);
        let (upper, certain) = (Paths::new(tableau.node_count(), &links), OnceCell::new());
        let elements: Vec<NodeId> = abox
            .individuals
            .iter()
            .map(|(_, node)| *node)
            .filter(|node| tableau.element(*node) == *node)
            .collect();
        let mut automata = Automata::new(roles);
        for &role in wanted {
            let (first, automaton) = (candidates.facts.len(), automata.of(role));
            let Some((Ok(targets), automaton)) = automaton.map(|automaton| {
                (
                    upper.follow(&automaton, roles, &elements, budget),
                    automaton,
                )
            }) else {
                *candidates.excess.entry(Some(role)).or_default() +=
                    abox.individuals.len().saturating_pow(2);
                continue;
            };
            for (subject, targets) in elements
                .iter()
                .filter_map(|node| abox.term(*node))
                .zip(targets)
            {
                for object in targets.into_iter().filter_map(|node| abox.term(node)) {
                    candidates.add_all(
                        Some(role),
                        self.names(&subject),
                        self.names(&object),
                        |row| !self.lower.contains(Symbol::Role(role), row),
                    );
                }
            }

            let mut sources: Vec<NodeId> = candidates.facts[first..]
                .iter()
                .map(|(_, fact)| abox.node(subject_of(*fact)))
                .collect();
            sources.sort_unstable();
            sources.dedup();
            let certain = || {
                certain.get_or_init(|| {
                    Paths::new(tableau.node_count(), &self.new_links(returns, true))
                })
            };
            let Some(Ok(targets)) = (!sources.is_empty())
                .then(|| certain().follow(&automaton, roles, &sources, budget))
            else {
                continue;
            };
            let is_certain = |(_, fact): &mut Candidate| {
                let at = sources.binary_search(&abox.node(subject_of(*fact)));
                at.is_ok_and(|at| {
                    targets[at]
                        .binary_search(&abox.node(object_of(*fact)))
                        .is_ok()
                })
            };
            for (_, fact) in candidates.facts.extract_if(first.., is_certain) {
                found.add(Some(Symbol::Role(role)), fact);
                candidates.certain += 1;
            }
        }
    }
}

pub(super) fn decide(
    task: &Task,
    candidates: Candidates,
    lower: &Bound,
    returns: &Returns,
    found: &mut Found,
    gap: &mut Gap,
    budget: &mut Budget,
) {
    let Candidates {
        facts,
        excess,
        has_probes,
        ..
    } = candidates;
    excess.into_iter().for_each(|(role, count)| {
        *gap.undecided.entry(role.map(Symbol::Role)).or_default() += count
    });
    if facts.is_empty() {
        return;
    }
    let mut normalizer = Normalizer::new(task.ontology);
    if has_probes {
        normalizer.probe_roles();
    }
    let recogniser = |&(role, fact): &Candidate| {
        let object = object_of(fact);
        let filler = match role
            .filter(|role| normalizer.form.roles.is_data(*role))
            .map(|_| task.literals.value(object))
        {
            Some(Some(value)) => normalizer.value(value),
            Some(None) => normalizer.form.concepts.intern(Shape::Opaque(object)),
            None => normalizer.form.concepts.intern(Shape::Nominal(object)),
        };
        let concept = role.map_or(filler, |role| normalizer.form.concepts.some(role, filler));
        normalizer.implied(concept)
    };
    let atoms: Vec<Atom> = facts.iter().map(recogniser).collect();
    let base = Saturated::new(normalizer.finish(), task.budget);
    let hints = Hints::new(&base.index, &base.saturation, true);
    let mut abox = Abox::new(
        &base.index,
        &hints,
        task.facts,
        Some(lower),
        task.literals,
        Detail::All,
    );

    let mut meanings: HashMap<(NodeId, Atom), Vec<Candidate>> = HashMap::default();
    facts.into_iter().zip(atoms).for_each(|(fact, atom)| {
        meanings
            .entry((abox.node(subject_of(fact.1)), atom))
            .or_default()
            .push(fact)
    });
    let mut undecided: Vec<(NodeId, Atom)> = meanings.keys().copied().collect();
    undecided.sort_unstable();
    if base.index.form.is_whole() && abox.tableau.find_model(&undecided, budget) == Ok(true) {
        let settled = settle(&mut abox, undecided, lower, returns, budget);
        gap.rules_in_doubt |= settled.rules_in_doubt;
        settled
            .entailed
            .iter()
            .flat_map(|key| &meanings[key])
            .for_each(|(role, fact)| found.add(role.map(Symbol::Role), *fact));
        undecided = settled.undecided;
    }
    undecided
        .iter()
        .flat_map(|key| &meanings[key])
        .for_each(|(role, _)| *gap.undecided.entry(role.map(Symbol::Role)).or_default() += 1);
}
