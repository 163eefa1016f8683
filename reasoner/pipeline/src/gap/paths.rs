//! Follows property chains through a model, from each individual.
//!
//! A tree that points to no individual matters only by the ways that lead into it and back out.
//! Those are worked out once for each shape of tree, which is exact however often a model repeats it.

use fixedbitset::FixedBitSet;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use minerva_logic::budget::{Budget, Undecided};
use minerva_logic::ids::{Id, Lists};
use minerva_logic::normal::{Automaton, Role, Roles};
use minerva_logic::tableau::NodeId;

/// Trees that still look alike at this depth are told apart without looking further.
const MAX_REFINEMENTS: usize = 32;

/// The tables of one automaton may have this many bits.
const MAX_BITS: usize = 1 << 33;

/// An edge; `into_tree` if it leads from a node to itself, or to a child that reaches no individual.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub from: NodeId,
    pub role: Role,
    pub to: NodeId,
    pub into_tree: bool,
}

/// A way from a node back to it: along a loop, or down to a child of some shape and up again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Detour {
    down: Role,
    up: Option<(Role, usize)>,
}

/// For each state, the states that something leads to.
type Moves = Vec<FixedBitSet>;

pub(super) struct Paths {
    edges: Lists<NodeId, (Role, NodeId)>,
    roles: Vec<Role>,
    /// By node; a node without detours has shape zero.
    shape_of: Vec<usize>,
    shapes: Vec<Vec<Detour>>,
}

fn image(states: &FixedBitSet, moves: &Moves) -> FixedBitSet {
    let mut next = FixedBitSet::with_capacity(states.len());
    states
        .ones()
        .for_each(|state| next.union_with(&moves[state]));
    next
}

impl Paths {
    pub fn new(nodes: usize, links: &[Link]) -> Self {
        let both_ways = |link: &Link| {
            [
                (link.from, (link.role, link.to)),
                (link.to, (link.role.inverse(), link.from)),
            ]
        };
        let edges = Lists::new(
            nodes,
            links
                .iter()
                .filter(|link| !link.into_tree)
                .flat_map(both_ways)
                .collect(),
        );
        let mut roles: Vec<Role> = links
            .iter()
            .flat_map(|link| [link.role, link.role.inverse()])
            .collect::<HashSet<_>>()
            .into_iter()
            .collect();
        roles.sort_unstable();

        let mut trees: Vec<&Link> = links.iter().filter(|link| link.into_tree).collect();
        trees.sort_unstable_by_key(|link| (link.from, link.to));
        let detours = |links: &[&Link], shape_of: &[usize]| {
            let mut detours = Vec::new();
            for parallel in links.chunk_by(|a, b| a.to == b.to) {
                for (down, up) in parallel
                    .iter()
                    .flat_map(|down| parallel.iter().map(move |up| (down, up)))
                {
                    detours.push(Detour {
                        down: down.role,
                        up: (up.to != up.from)
                            .then(|| (up.role.inverse(), shape_of[up.to.index()])),
                    });
                }
            }
            detours.sort_unstable();
            detours.dedup();
            detours
        };
        let parents = || trees.chunk_by(|a, b| a.from == b.from);
        let (mut shape_of, mut count) = (vec![0; nodes], 1);
        for round in 0.. {
            let mut numbers = HashMap::default();
            let mut refined = vec![0; nodes];
            for (at, links) in parents().enumerate() {
                let key = (
                    detours(links, &shape_of),
                    if round < MAX_REFINEMENTS { 0 } else { at },
                );
                let next = numbers.len() + 1;
                refined[links[0].from.index()] = *numbers.entry(key).or_insert(next);
            }
            shape_of = refined;
            if std::mem::replace(&mut count, numbers.len() + 1) == count {
                break;
            }
        }
        let mut shapes = vec![Vec::new(); count];
        parents()
            .for_each(|links| shapes[shape_of[links[0].from.index()]] = detours(links, &shape_of));
        Self {
            edges,
            roles,
            shape_of,
            shapes,
        }
    }

    /// For each source, the nodes that a role relates it to.
    pub fn follow(
        &self,
        automaton: &Automaton,
        roles: &Roles,
        sources: &[NodeId],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<NodeId>>, Undecided> {
        let states = automaton.states;
        if (self.shapes.len() + self.roles.len()).saturating_mul(states * states) > MAX_BITS {
            return Err(Undecided::Budget);
        }
        let none = || vec![FixedBitSet::with_capacity(states); states];
        let mut free = none();
        (0..states).for_each(|state| free[state].insert(state));
        automaton
            .free
            .iter()
            .for_each(|(from, to)| free[*from].insert(*to));
        while grow(&mut free, &[], &HashMap::default(), &[]) {}

        let mut by_role: HashMap<Role, Moves> = HashMap::default();
        for &role in &self.roles {
            for (from, _, to) in automaton
                .moves
                .iter()
                .filter(|(_, sup, _)| roles.is_sub(role, *sup))
            {
                by_role.entry(role).or_insert_with(none)[*from].union_with(&free[*to]);
            }
        }
        let mut returns = vec![free; self.shapes.len()];
        loop {
            let regrow = |(moves, detours): (&Moves, &Vec<Detour>)| {
                let mut moves = moves.clone();
                (grow(&mut moves, detours, &by_role, &returns), moves)
            };
            let (grew, grown): (Vec<bool>, Vec<Moves>) =
                returns.par_iter().zip(&self.shapes).map(regrow).unzip();
            budget.spend(
                self.shapes
                    .iter()
                    .map(|detours| ((1 + detours.len()) * states) as u64)
                    .sum(),
            )?;
            returns = grown;
            if !grew.contains(&true) {
                break;
            }
        }

        let mut targets = Vec::with_capacity(sources.len());
        for batch in sources.chunks(256) {
            let found: Vec<_> = batch
                .par_iter()
                .map(|source| self.search(*source, automaton, &by_role, &returns))
                .collect();
            budget.spend(found.iter().map(|(_, steps)| steps).sum())?;
            targets.extend(found.into_iter().map(|(nodes, _)| nodes));
        }
        Ok(targets)
    }

    /// The nodes reached in the final state, ascending, and the steps taken.
    fn search(
        &self,
        source: NodeId,
        automaton: &Automaton,
        by_role: &HashMap<Role, Moves>,
        returns: &[Moves],
    ) -> (Vec<NodeId>, u64) {
        let start = returns[self.shape_of[source.index()]][automaton.start].clone();
        let mut reached: HashMap<NodeId, FixedBitSet> =
            [(source, start.clone())].into_iter().collect();
        let mut pending = std::collections::VecDeque::from([(source, start)]);
        let mut steps = 1;
        while let Some((node, states)) = pending.pop_front() {
            for edges in self.edges[node].chunk_by(|a, b| a.0 == b.0) {
                let Some(next) = by_role
                    .get(&edges[0].0)
                    .map(|moves| image(&states, moves))
                    .filter(|next| !next.is_clear())
                else {
                    continue;
                };
                steps += 2 * edges.len() as u64;
                for &(_, to) in edges {
                    let known = reached
                        .entry(to)
                        .or_insert_with(|| FixedBitSet::with_capacity(automaton.states));
                    if !next.is_subset(known) {
                        let mut new = image(&next, &returns[self.shape_of[to.index()]]);
                        new.difference_with(known);
                        known.union_with(&new);
                        pending.push_back((to, new));
                    }
                }
            }
        }
        let mut nodes: Vec<NodeId> = reached
            .into_iter()
            .filter(|(_, states)| states.contains(automaton.end))
            .map(|(node, _)| node)
            .collect();
        nodes.sort_unstable();
        (nodes, steps)
    }
}

/// Adds to some moves those of one detour, and of two moves in a row. Returns whether any is new.
fn grow(
    moves: &mut Moves,
    detours: &[Detour],
    by_role: &HashMap<Role, Moves>,
    returns: &[Moves],
) -> bool {
    let mut grew = false;
    for state in 0..moves.len() {
        let mut next = image(&moves[state], moves);
        for detour in detours {
            let Some(below) = by_role
                .get(&detour.down)
                .map(|down| &down[state])
                .filter(|below| !below.is_clear())
            else {
                continue;
            };
            match detour.up.map(|(up, shape)| (by_role.get(&up), shape)) {
                None => next.union_with(below),
                Some((Some(up), shape)) => {
                    next.union_with(&image(&image(below, &returns[shape]), up))
                }
                Some((None, _)) => {}
            }
        }
        grew |= next != moves[state];
        moves[state] = next;
    }
    grew
}
