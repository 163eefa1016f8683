//! Choosing the order of a join from statistics.
//!
//! Simple triple patterns are joined a variable at a time, by intersecting all of them that mention
//! it. Anything else is a block that runs whole. The search is greedy, from each possible start.

use minerva_rdf::TermId;

use super::Leaper;
use super::demand::{Demand, Repeats};
use crate::algebra::{Expr, Formula, Node, Part, Var, VarSet};
use crate::view::{Order, Statistics};

/// With more variables and blocks than this, only the greedy start is tried.
const STARTS: usize = 24;

/// A table of more rows than this misses the cache when it is searched out of order.
const CACHED_ROWS: f64 = 50_000.0;

/// The cost of such a search, where one in order costs 1.
const RANDOM_COST: f64 = 5.0;

/// The cost of finding a row among all others, where it does not come next to those like it.
const HASH_COST: f64 = 4.0;

/// A triple pattern with a known predicate.
pub(super) enum Atom {
    /// One variable, in a set of this size.
    Unary(Var, Leaper, f64),
    /// A subject and a different object.
    Binary([Var; 2], TermId, Statistics),
}

/// What a step does to one row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub rows: f64,
    pub work: f64,
}

#[derive(Clone)]
pub(super) enum Move {
    Leap(Var, Vec<Leaper>),
    Block(usize),
    Filter(usize),
}

/// What is known of the row at some point of a plan.
#[derive(Clone, Default)]
pub(super) struct Known {
    pub certain: VarSet,
    pub possible: VarSet,
}

pub(super) struct Join<'j> {
    atoms: Vec<Atom>,
    /// Each variable of an atom, with the atoms that mention it.
    vars: Vec<(Var, Vec<usize>)>,
    pub blocks: Vec<&'j Part>,
    /// Each filter, with the variables of the join that it waits for.
    filters: Vec<(&'j Formula, VarSet)>,
}

/// A plan in the making.
#[derive(Clone)]
pub(super) struct Progress {
    /// Each move, with the rows after it.
    pub moves: Vec<(Move, f64)>,
    pub total: Estimate,
    known: Known,
    /// The estimated number of different values of the variables that atoms have bound.
    domains: foldhash::HashMap<Var, f64>,
    /// The variable that is bound first, whose values therefore ascend.
    ascending: Option<Var>,
    atoms_done: Vec<bool>,
    blocks_done: Vec<bool>,
    filters_done: Vec<bool>,
}

/// A leaper, as it is expected to be for one row.
#[derive(Clone, Copy)]
struct Set {
    leaper: Leaper,
    size: f64,
    /// How many different values it has over all rows.
    domain: f64,
    /// The work of finding it.
    cost: f64,
}

struct Candidate {
    step: Move,
    estimate: Estimate,
    /// Whether it shares a variable with what came before.
    connected: bool,
    atoms: Vec<usize>,
    domain: f64,
}

/// What the search asks of the planner. `None` means that the query was stopped.
pub(super) trait Oracle<'j> {
    fn block(&self, part: &'j Part, known: &Known) -> Option<Estimate>;
    fn proceed(&self) -> Option<()>;
}

impl<'j> Join<'j> {
    pub fn new(
        atoms: Vec<Atom>,
        blocks: Vec<&'j Part>,
        filters: &'j [Formula],
        binds: &VarSet,
    ) -> Self {
        let mut vars = std::collections::BTreeMap::<Var, Vec<usize>>::new();
        for (number, atom) in atoms.iter().enumerate() {
            let mentioned = match atom {
                Atom::Unary(var, ..) => std::slice::from_ref(var),
                Atom::Binary(ends, ..) => ends,
            };
            mentioned
                .iter()
                .for_each(|var| vars.entry(*var).or_default().push(number));
        }
        let filters = filters
            .iter()
            .map(|filter| (filter, filter.vars.and(binds)))
            .collect();
        Self {
            atoms,
            vars: vars.into_iter().collect(),
            blocks,
            filters,
        }
    }

    pub fn search(
        &self,
        known: &Known,
        demand: Option<&Demand>,
        oracle: &impl Oracle<'j>,
    ) -> Option<Progress> {
        let mut start = Progress {
            moves: Vec::new(),
            total: Estimate {
                rows: 1.0,
                work: 0.0,
            },
            known: known.clone(),
            domains: foldhash::HashMap::default(),
            ascending: None,
            atoms_done: vec![false; self.atoms.len()],
            blocks_done: vec![false; self.blocks.len()],
            filters_done: vec![false; self.filters.len()],
        };
        self.place_filters(&mut start, false);
        let firsts = self.candidates(&start, oracle)?;
        if firsts.is_empty() || firsts.len() > STARTS {
            return self.complete(start, oracle);
        }
        let mut best: Option<Progress> = None;
        for first in firsts {
            let mut progress = start.clone();
            self.advance(&mut progress, first);
            let progress = self.complete(progress, oracle)?;
            if best
                .as_ref()
                .is_none_or(|best| progress.cost(demand) < best.cost(demand))
            {
                best = Some(progress);
            }
        }
        best
    }

    /// Takes the move that leaves the fewest rows, and a cross product only when it must.
    fn complete(&self, mut progress: Progress, oracle: &impl Oracle<'j>) -> Option<Progress> {
        let rank = |candidate: &Candidate, progress: &Progress| {
            let Estimate { rows, work } = candidate.estimate;
            let is_product = !candidate.connected && work > 4.0;
            (
                is_product,
                is_product && !self.is_equated(candidate, progress),
                (rows + work / 1024.0).to_bits(),
            )
        };
        while let Some(next) = self
            .candidates(&progress, oracle)?
            .into_iter()
            .min_by_key(|candidate| rank(candidate, &progress))
        {
            self.advance(&mut progress, next);
        }
        self.place_filters(&mut progress, true);
        Some(progress)
    }

    /// Whether a filter equates something of the candidate's patterns with what is bound, so that
    /// its cross product can become a hash join.
    fn is_equated(&self, candidate: &Candidate, progress: &Progress) -> bool {
        let near: VarSet = match candidate.step {
            Move::Leap(var, _) => {
                let ends = self.atoms.iter().filter_map(|atom| match atom {
                    Atom::Binary(ends, ..) if ends.contains(&var) => Some(*ends),
                    _ => None,
                });
                ends.flatten().chain([var]).collect()
            }
            Move::Block(number) => self.blocks[number].possible.clone(),
            Move::Filter(_) => return false,
        };
        let links = |a: &VarSet, b: &VarSet| a.meets(&near) && b.is_within(&progress.known.certain);
        let mut equalities = self
            .filters
            .iter()
            .filter_map(|(filter, _)| filter.equated());
        equalities.any(|[a, b]| links(a, b) || links(b, a))
    }

    fn candidates(&self, progress: &Progress, oracle: &impl Oracle<'j>) -> Option<Vec<Candidate>> {
        oracle.proceed()?;
        let mut candidates: Vec<_> = self
            .vars
            .iter()
            .filter_map(|(var, atoms)| self.leap(progress, *var, atoms))
            .collect();
        for (number, part) in self
            .blocks
            .iter()
            .enumerate()
            .filter(|(at, _)| !progress.blocks_done[*at])
        {
            let estimate = oracle.block(part, &progress.known)?;
            let connected = part.possible.meets(&progress.known.possible);
            candidates.push(Candidate {
                step: Move::Block(number),
                estimate,
                connected,
                atoms: Vec::new(),
                domain: 0.0,
            });
        }
        Some(candidates)
    }

    /// The sets that a variable can be narrowed to now. Of two, the smaller domain lies in the larger.
    fn leap(&self, progress: &Progress, var: Var, mentions: &[usize]) -> Option<Candidate> {
        let is_bound = progress.known.certain.contains(var);
        let mut sets: Vec<Set> = Vec::new();
        let (mut atoms, mut keys, mut connected) = (Vec::new(), None::<Set>, false);
        for &number in mentions
            .iter()
            .filter(|&&number| !progress.atoms_done[number])
        {
            match self.atoms[number] {
                Atom::Unary(_, leaper, size) => sets.push(Set {
                    leaper,
                    size,
                    domain: size.max(1.0),
                    cost: 1.0,
                }),
                Atom::Binary(
                    [subject, object],
                    property,
                    Statistics {
                        rows,
                        subjects,
                        objects,
                    },
                ) => {
                    let (other, others, own, [near, far]) = if var == subject {
                        (
                            object,
                            objects,
                            subjects,
                            [Order::BySubject, Order::ByObject],
                        )
                    } else {
                        (
                            subject,
                            subjects,
                            objects,
                            [Order::ByObject, Order::BySubject],
                        )
                    };
                    if !progress.known.certain.contains(other) {
                        if !is_bound && keys.is_none_or(|keys| own < keys.size) {
                            // The objects of a property may have to be sorted first.
                            let cost = if near == Order::ByObject {
                                1.0 + rows / 1024.0
                            } else {
                                1.0
                            };
                            keys = Some(Set {
                                leaper: Leaper::Keys(property, near),
                                size: own,
                                domain: own.max(1.0),
                                cost,
                            });
                        }
                        continue;
                    }
                    if is_bound && var == subject {
                        // It is checked from the other end, which needs no second order.
                        continue;
                    }
                    let drawn = progress
                        .domains
                        .get(&other)
                        .map_or(others, |domain| domain.max(others));
                    let cheap = rows < CACHED_ROWS || progress.ascending == Some(other);
                    let cost = if cheap { 1.0 } else { RANDOM_COST };
                    let leaper = Leaper::Values(property, far, Node::Var(other));
                    sets.push(Set {
                        leaper,
                        size: rows / drawn.max(1.0),
                        domain: own.max(1.0),
                        cost,
                    });
                    connected = true;
                }
            }
            atoms.push(number);
        }
        let least = |sets: &[Set]| {
            sets.iter()
                .map(|set| set.domain)
                .fold(f64::INFINITY, f64::min)
        };
        sets.extend(keys.filter(|keys| keys.size < least(&sets) / 2.0));
        sets.sort_by(|a, b| a.size.total_cmp(&b.size));
        let (smallest, domain) = (sets.first()?.size, least(&sets));
        let density: f64 = sets.iter().map(|set| set.size / set.domain).product();
        let finding: f64 = sets.iter().map(|set| set.cost).sum();
        let likely_bound = progress.known.possible.contains(var);
        let estimate = if likely_bound {
            let share = progress
                .domains
                .get(&var)
                .map_or(1.0, |had| (domain / had).min(1.0));
            Estimate {
                rows: (density * share).min(1.0),
                work: finding,
            }
        } else {
            let rows = (density * domain).min(smallest);
            Estimate {
                rows,
                work: finding + smallest * (sets.len() as f64 - 0.75) + rows,
            }
        };
        let step = Move::Leap(var, sets.into_iter().map(|set| set.leaper).collect());
        Some(Candidate {
            step,
            estimate,
            connected: connected || likely_bound,
            atoms,
            domain,
        })
    }

    fn advance(&self, progress: &mut Progress, candidate: Candidate) {
        match &candidate.step {
            Move::Leap(var, _) => {
                if progress.known.possible.is_empty() {
                    progress.ascending = Some(*var);
                }
                progress.known.certain.insert(*var);
                progress.known.possible.insert(*var);
                let domain = progress.domains.entry(*var).or_insert(candidate.domain);
                *domain = domain.min(candidate.domain);
                candidate
                    .atoms
                    .iter()
                    .for_each(|&atom| progress.atoms_done[atom] = true);
            }
            Move::Block(number) => {
                progress.known.certain.add(&self.blocks[*number].certain);
                progress.known.possible.add(&self.blocks[*number].possible);
                progress.blocks_done[*number] = true;
            }
            Move::Filter(_) => {}
        }
        progress.push(candidate.step, candidate.estimate);
        self.place_filters(progress, false);
    }

    /// Adds the filters whose variables have their values, or at the end all that are left.
    fn place_filters(&self, progress: &mut Progress, at_end: bool) {
        for with_patterns in [false, true] {
            for (number, (filter, needs)) in self.filters.iter().enumerate() {
                let ready = at_end || needs.is_within(&progress.known.certain);
                if ready
                    && !progress.filters_done[number]
                    && filter.patterns.is_empty() != with_patterns
                {
                    progress.filters_done[number] = true;
                    let rows = if matches!(filter.expr, Expr::Not(_)) {
                        0.8
                    } else {
                        0.4
                    };
                    progress.push(
                        Move::Filter(number),
                        Estimate {
                            rows,
                            work: if with_patterns { 8.0 } else { 2.0 },
                        },
                    );
                }
            }
        }
    }
}

impl Progress {
    /// The work of the moves, and of whoever groups their rows or makes them distinct.
    fn cost(&self, demand: Option<&Demand>) -> f64 {
        let Estimate { mut rows, mut work } = self.total;
        let Some(demand) = demand.filter(|demand| demand.repeats != Repeats::Listed) else {
            return work;
        };
        // The size of one set is found without listing it.
        if let [.., (_, before), (Move::Leap(var, leapers), _)] = &self.moves[..]
            && leapers.len() == 1
            && !demand.vars.contains(*var)
        {
            (rows, work) = (*before, work - rows * 1.25);
        }
        let is_clustered =
            demand.vars.is_empty() || self.ascending.is_some_and(|var| demand.vars.contains(var));
        work + if is_clustered { 0.0 } else { rows * HASH_COST }
    }

    fn push(&mut self, step: Move, estimate: Estimate) {
        // Kept finite and above zero, so that later moves still tell plans apart.
        self.total.work = (self.total.work + self.total.rows * estimate.work).min(1e100);
        self.total.rows = (self.total.rows * estimate.rows).clamp(1e-3, 1e100);
        self.moves.push((step, self.total.rows));
    }
}
