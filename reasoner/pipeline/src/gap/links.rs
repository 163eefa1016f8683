//! The gap of property assertions and equalities.
//!
//! Its upper bound is what a model's edges imply by the role axioms. A fact `r(a, b)` in it
//! is then decided like a type, as `a : ∃r.{b}`.

use foldhash::{HashMap, HashSet};
use minerva_logic::budget::{Budget, Undecided};
use minerva_logic::normal::{Atom, ChainRoles, Index, Normalizer, Role, Shape};
use minerva_logic::tableau::{Hints, NewEdges, NodeId, PathFinder, Reach};
use minerva_rdf::{Row, TermId, object_of, row, subject_of, vocab};
use rayon::prelude::*;

use super::{Gap, settle};
use crate::abox::{Abox, Detail};
use crate::classify::extend;
use crate::compile::role_rules;
use crate::derive::{Found, LowerBound, evaluate_roles};
use crate::horn::Symbol;
use crate::problem::Problem;

/// This many facts are decided at most; any more are reported as undecided.
const MAX_CANDIDATES: usize = 2_000_000;

/// The paths of this many roles are followed side by side.
const ROLES_AT_ONCE: usize = 16;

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
    let upper = UpperBound {
        problem,
        abox,
        lower,
        aliases,
        new_edges,
    };
    upper.add_chains(&mut candidates, &composite, &mut gap.found, budget);
    upper.add_simple(&mut candidates, &simple, same);
    gap.size = gap.size.saturating_add(candidates.len());
    candidates
}

/// The links of a model, as far as they differ from the lower bound.
struct UpperBound<'a> {
    problem: &'a Problem<'a>,
    abox: &'a Abox<'a>,
    lower: &'a LowerBound<'a>,
    /// The individuals that share an element, without those that are certain to equal another.
    aliases: HashMap<TermId, Vec<TermId>>,
    new_edges: NewEdges,
}

impl UpperBound<'_> {
    fn names<'s>(&'s self, term: &'s TermId) -> &'s [TermId] {
        self.aliases
            .get(term)
            .map_or(std::slice::from_ref(term), |group| group)
    }

    /// The edges between names that the model adds, with the values that it cannot do without.
    fn new_rows(&self) -> impl Iterator<Item = (Role, Row)> {
        let (abox, tableau, form) = (self.abox, &self.abox.tableau, &self.abox.index.form);
        let mut edges = self.new_edges.direct.clone();
        // A literal of unknown value is one more name of the value that it has been merged with.
        let mut literals: HashMap<NodeId, Vec<TermId>> = HashMap::default();
        for &(literal, node) in abox
            .unknown
            .iter()
            .filter(|(literal, _)| !form.is_fresh(*literal))
        {
            let value = tableau.element(node);
            literals.entry(value).or_default().push(literal);
            if value != node {
                edges.extend(
                    tableau
                        .owners(value)
                        .map(|(owner, role)| (owner, role, value)),
                );
            }
        }
        let named = edges
            .into_iter()
            .filter_map(|edge| Some((abox.term(edge.0)?, edge)));
        named.flat_map(move |(subject, (from, role, to))| {
            let objects: Vec<TermId> = if form.roles.is_data(role) {
                let values = tableau.unavoidable_values(from, to);
                let known = values
                    .iter()
                    .filter_map(|value| self.problem.literals.term(value, form));
                known
                    .chain(literals.get(&to).into_iter().flatten().copied())
                    .collect()
            } else {
                abox.term(to).into_iter().collect()
            };
            objects
                .into_iter()
                .map(move |object| (role, row(subject, object)))
        })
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
        for (role, row) in self
            .new_rows()
            .filter(|(role, row)| !lower.contains(Symbol::Role(*role), *row))
        {
            edges.entry(role).or_default().push(row);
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

    /// The roles of the new edges that a path between names could take, and that the rules have not
    /// seen. Those that lead into a tree with no other way out come second.
    fn unseen_roles(&self) -> [Vec<Role>; 2] {
        let (abox, new) = (self.abox, &self.new_edges);
        let is_seen = |&(from, role, to): &(NodeId, Role, NodeId)| {
            let ends = abox.term(from).zip(abox.term(to));
            ends.is_some_and(|(from, to)| self.lower.contains(Symbol::Role(role), row(from, to)))
        };
        let chain_roles = ChainRoles::new(abox.index);
        let direct = new
            .direct
            .iter()
            .filter(|edge| chain_roles.is_in_chain(edge.1) && !is_seen(edge));
        let across = direct
            .map(|(_, role, _)| *role)
            .chain(new.crossing.iter().copied());
        [across.collect(), new.descending.clone()].map(|roles: HashSet<Role>| {
            roles
                .into_iter()
                .filter(|role| chain_roles.is_in_chain(*role))
                .collect()
        })
    }

    /// The candidates of roles that chains imply. Those that need no guessed edge are found.
    fn add_chains(
        &self,
        candidates: &mut Candidates,
        wanted: &[Role],
        found: &mut Found,
        budget: &mut Budget,
    ) {
        if wanted.is_empty() {
            return;
        }
        let [across, down] = self.unseen_roles();
        if self.aliases.is_empty() && across.is_empty() && down.is_empty() {
            return;
        }
        let may_differ = |finder: &PathFinder| {
            let follows = |roles: &[Role], backwards: bool| {
                (roles.iter())
                    .any(|role| finder.follows(if backwards { role.inverse() } else { *role }))
            };
            !self.aliases.is_empty()
                || follows(&across, false)
                || follows(&across, true)
                || (follows(&down, false) && follows(&down, true))
        };
        let finders = wanted.iter().copied().zip(PathFinder::for_roles(
            self.abox.index,
            wanted.iter().copied(),
        ));
        let mut finders = finders
            .filter(|(_, finder)| finder.as_ref().is_none_or(may_differ))
            .peekable();
        while finders.peek().is_some() {
            // The number of roles in a batch is fixed, and so is the point where the budget runs out.
            let batch = Vec::from_iter(finders.by_ref().take(ROLES_AT_ONCE));
            let limit = *budget;
            let follow = |(role, finder): (Role, Option<PathFinder>)| {
                let mut left = limit;
                let pairs = finder
                    .ok_or(Undecided::Budget)
                    .and_then(|finder| self.new_pairs(role, finder, &mut left));
                (role, pairs, limit.steps() - left.steps())
            };
            for (role, pairs, steps) in batch.into_par_iter().map(follow).collect::<Vec<_>>() {
                let Ok(pairs) = budget.spend(steps).and(pairs) else {
                    *candidates.excess.entry(Some(role)).or_default() +=
                        self.abox.individuals.len().saturating_pow(2);
                    continue;
                };
                for (subject, object, is_certain) in pairs {
                    let is_new = |row| !self.lower.contains(Symbol::Role(role), row);
                    let fact = row(subject, object);
                    if is_certain && is_new(fact) {
                        found.add(Some(Symbol::Role(role)), fact);
                        candidates.certain += 1;
                    }
                    let is_open = |row| is_new(row) && !(is_certain && row == fact);
                    candidates.add_all(
                        Some(role),
                        self.names(&subject),
                        self.names(&object),
                        is_open,
                    );
                }
            }
        }
    }

    /// The elements that a role relates in the model, unless the lower bound says so of all their
    /// names; each pair with whether that is entailed.
    fn new_pairs(
        &self,
        role: Role,
        mut finder: PathFinder,
        budget: &mut Budget,
    ) -> Result<Vec<(TermId, TermId, bool)>, Undecided> {
        let (abox, tableau) = (self.abox, &self.abox.tableau);
        let mut sources = Vec::new();
        for &(subject, node) in abox
            .individuals
            .iter()
            .filter(|(_, node)| tableau.element(*node) == *node)
        {
            let mut targets = finder.targets(tableau, Reach::Model, node);
            budget.spend(std::mem::take(&mut finder.steps))?;
            targets.retain(|target| {
                abox.term(*target).is_some_and(|object| {
                    !self
                        .lower
                        .contains(Symbol::Role(role), row(subject, object))
                        || [subject, object]
                            .iter()
                            .any(|term| self.aliases.contains_key(term))
                })
            });
            sources.extend((!targets.is_empty()).then_some((subject, node, targets)));
        }
        finder.forget_graph();
        let mut pairs = Vec::new();
        for (subject, node, targets) in sources {
            let certain = finder.targets(tableau, Reach::Entailed, node);
            budget.spend(std::mem::take(&mut finder.steps))?;
            let pair = |target| {
                Some((
                    subject,
                    abox.term(target)?,
                    certain.binary_search(&target).is_ok(),
                ))
            };
            pairs.extend(targets.into_iter().filter_map(pair));
        }
        Ok(pairs)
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
    let hints = Hints::new(&base.index, &base.saturation);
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
