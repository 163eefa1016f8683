//! The gap of property assertions and equalities.
//!
//! Its upper bound is what a model's edges imply by the role axioms. A fact `r(a, b)` in it
//! is then decided like a type, as `a : ∃r.{b}`.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use minerva_rdf::{Row, TermId, object_of, row, subject_of, vocab};

use super::paths::{Link, Paths};
use super::{Gap, settle};
use crate::abox::{Abox, Detail, stated_rows};
use crate::classify::extend;
use crate::compile::{ChainRoles, role_rules};
use crate::derive::{Found, LowerBound, evaluate_roles};
use crate::horn::Symbol;
use crate::problem::Problem;
use minerva_logic::budget::{Budget, Undecided};
use minerva_logic::normal::{Atom, Automata, Index, Normalizer, Role, Shape};
use minerva_logic::tableau::{Hints, NewEdge, NodeId};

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
    problem: &Problem,
    abox: &Abox,
    lower: &LowerBound,
    chain_roles: &ChainRoles,
    gap: &mut Gap,
    budget: &mut Budget,
) -> Candidates {
    let (index, tableau) = (abox.index, &abox.tableau);
    let roles = &index.form.roles;
    let mut candidates = Candidates::default();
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
        |name: TermId| problem.scope.properties.contains(name) && !vocab::is_reserved(name);
    let (simple, composite): (Vec<Role>, Vec<Role>) = roles
        .named()
        .filter(|(_, name)| is_wanted(*name))
        .map(|(role, _)| role)
        .partition(|role| roles.is_simple(*role));
    let model = Model {
        problem,
        abox,
        lower,
        aliases,
        new_edges,
    };
    model.add_chains(
        &mut candidates,
        &composite,
        chain_roles,
        &mut gap.found,
        budget,
    );
    model.add_simple(&mut candidates, &simple, same);
    gap.size = gap.size.saturating_add(candidates.len());
    candidates
}

/// A model, as far as it differs from the lower bound.
struct Model<'a> {
    problem: &'a Problem<'a>,
    abox: &'a Abox<'a>,
    lower: &'a LowerBound<'a>,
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
            problem,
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
            let value = || {
                problem
                    .literals
                    .term(&abox.tableau.only_value(edge.to)?, form)
            };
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
        let upper = evaluate_roles(
            abox.index,
            &role_rules(abox.index, wanted),
            &edges_of,
            same,
            wanted,
            problem.literals,
        );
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
                        problem.literals.value(object_of(row)).ok_or(object_of(row)),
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
    fn new_links(&self, chain_roles: &ChainRoles, only_certain: bool) -> Vec<Link> {
        let (abox, tableau) = (self.abox, &self.abox.tableau);
        let rooted = tableau.nodes_that_reach_roots(0);
        let is_known = |edge: &NewEdge| match (abox.term(edge.from), abox.term(edge.to)) {
            (Some(from), Some(to)) => self.lower.contains(Symbol::Role(edge.role), row(from, to)),
            _ => false,
        };
        let edges = self.new_edges.iter().filter(|edge| {
            chain_roles.is_in_chain(edge.role)
                && !(only_certain && (edge.is_guessed || edge.is_borrowed))
        });
        let link = |edge: &NewEdge| Link {
            from: edge.from,
            role: edge.role,
            to: edge.to,
            into_tree: !tableau.is_root(edge.to) && !rooted.contains(&edge.to),
        };
        let may_loop = chain_roles.any();
        let matters = |link: &Link| may_loop || !link.into_tree;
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
            .filter(|role| chain_roles.is_in_chain(*role));
        let stated = roles.flat_map(|role| {
            stated_rows(
                abox.index,
                self.problem.facts,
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
        chain_roles: &ChainRoles,
        found: &mut Found,
        budget: &mut Budget,
    ) {
        let links = if wanted.is_empty() {
            Vec::new()
        } else {
            self.new_links(chain_roles, false)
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
                    Paths::new(tableau.node_count(), &self.new_links(chain_roles, true))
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
    problem: &Problem,
    index: &Index,
    Candidates { facts, excess, .. }: Candidates,
    lower: &LowerBound,
    gap: &mut Gap,
    budget: &mut Budget,
) {
    for (role, count) in excess {
        gap.leave(role.map(Symbol::Role), count, Undecided::Budget);
    }
    if facts.is_empty() {
        return;
    }
    let recogniser = |normalizer: &mut Normalizer, &(role, fact): &Candidate| {
        let object = object_of(fact);
        let filler = match role.filter(|role| index.form.roles.is_data(*role)) {
            Some(_) => normalizer.stated_literal(object, problem.literals.value(object)),
            None => normalizer.form.concepts.intern(Shape::Nominal(object)),
        };
        let concept = role.map_or(filler, |role| normalizer.form.concepts.some(role, filler));
        normalizer.implied(concept)
    };
    let (base, atoms) = extend(problem, index, |normalizer| {
        Vec::from_iter(facts.iter().map(|fact| recogniser(normalizer, fact)))
    });
    let hints = Hints::new(&base.index, &base.saturation, true);
    let mut abox = Abox::new(problem, &base.index, &hints, Some(lower), Detail::All);

    let mut meanings: HashMap<(NodeId, Atom), Vec<Candidate>> = HashMap::default();
    for (fact, atom) in facts.into_iter().zip(atoms) {
        meanings
            .entry((abox.node(subject_of(fact.1)), atom))
            .or_default()
            .push(fact);
    }
    let mut types: Vec<(NodeId, Atom)> = meanings.keys().copied().collect();
    types.sort_unstable();
    let standing = match base
        .index
        .form
        .is_whole()
        .then(|| abox.tableau.find_model(&types, budget))
    {
        Some(Ok(true)) => settle(&mut abox, types, budget),
        failure => {
            let cause = failure.and_then(Result::err).unwrap_or(Undecided::Budget);
            types.into_iter().map(|key| (key, Err(cause))).collect()
        }
    };
    for (key, verdict) in standing {
        for &(role, fact) in &meanings[&key] {
            match verdict {
                Ok(()) => gap.found.add(role.map(Symbol::Role), fact),
                Err(cause) => gap.leave(role.map(Symbol::Role), 1, cause),
            }
        }
    }
}
