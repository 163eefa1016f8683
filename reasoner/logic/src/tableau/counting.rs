//! At-most restrictions: merging neighbours until few enough are left.

use smallvec::SmallVec;

use super::agenda::{Priority, Task};
use super::graph::{FactId, Group, Life, Node, NodeId, Why};
use super::propagate::SLICE;
use super::{Step, Tableau};
use crate::normal::{Atom, Restriction};

/// A neighbour that a number restriction counts, with the facts that make it so.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub node: NodeId,
    pub reasons: [FactId; 2],
}

pub(super) type Neighbours = SmallVec<[Neighbour; 8]>;

/// An at-most restriction that is exceeded by more than this many keeps its neighbours as a [`Crowd`].
const CROWD_FROM: usize = 4;

/// An individual that many others count is in a group for each. Of one in more than this many, only
/// the first and the latest few are looked at.
const MANY_GROUPS: usize = 64;
const END_GROUPS: usize = 4;

/// The neighbours of one restriction, kept from merge to merge so that each does not gather them anew.
/// Until the search goes back, those that are alive are still neighbours.
pub(super) struct Crowd {
    at_most: FactId,
    youngest_first: Neighbours,
}

/// The next move towards meeting an at-most restriction.
enum Move {
    None,
    /// A root was made, and its facts must be propagated first.
    Wait,
    Forced(NodeId, NodeId, Vec<FactId>),
    Guess(NodeId, NodeId),
}

impl Tableau<'_> {
    pub(super) fn matching(
        &self,
        node: NodeId,
        restriction: Restriction,
    ) -> impl Iterator<Item = Neighbour> {
        let edges = self.nodes[node]
            .edges
            .iter()
            .filter(move |edge| self.index.form.roles.is_sub(edge.role, restriction.role));
        edges
            .filter(|edge| self.nodes[edge.to].is_alive())
            .filter_map(move |edge| {
                Some(Neighbour {
                    node: edge.to,
                    reasons: [edge.fact, self.nodes[edge.to].filler(restriction.filler)?],
                })
            })
    }

    /// The neighbours that a restriction counts, each once, oldest first.
    pub(super) fn neighbours(&self, node: NodeId, restriction: Restriction) -> Neighbours {
        let mut neighbours: Neighbours = self.matching(node, restriction).collect();
        if neighbours.len() > 1 {
            neighbours.sort_by_key(|neighbour| self.nodes[neighbour.node].order);
            neighbours.dedup_by_key(|neighbour| neighbour.node);
        }
        neighbours
    }

    /// A group that holds many of some neighbours, and at least how many. It is the one that holds
    /// most, unless some neighbour is in very many groups. It only ever spares a search.
    pub(super) fn largest_group(&self, neighbours: &[Neighbour]) -> Option<(Group, usize)> {
        let mut groups = Vec::new();
        for neighbour in neighbours {
            let all = || self.groups(neighbour.node).map(|(group, _)| group);
            if self.nodes[neighbour.node].slots.len() <= MANY_GROUPS {
                groups.extend(all());
            } else {
                groups.extend(all().take(END_GROUPS).chain(all().rev().take(END_GROUPS)));
            }
        }
        groups.sort_unstable();
        groups
            .chunk_by(|a, b| a == b)
            .map(|same| (same[0], same.len()))
            .max_by_key(|(_, size)| *size)
    }

    /// How many elements of the model some neighbours of a node stand for.
    pub(super) fn total(&self, node: NodeId, neighbours: &[Neighbour]) -> u64 {
        (neighbours.iter())
            .map(|neighbour| self.copies(node, neighbour.node))
            .sum()
    }

    /// Makes a forced merge, or leaves a guess for later.
    pub(super) fn check_at_most(&mut self, fact: FactId) -> Step {
        // An at-most restriction can force very many merges, so they must let the budget step in.
        while self.steps < SLICE {
            match self.next_move(fact)? {
                Move::None => return Ok(()),
                Move::Wait => break,
                Move::Forced(a, b, reasons) => self.merge(a, b, Why::Follows(&reasons))?,
                Move::Guess(..) => {
                    self.agenda
                        .queue(Priority::Choices)
                        .push(Task::AtMost(fact));
                    return Ok(());
                }
            }
        }
        self.wake_at_most(fact);
        Ok(())
    }

    /// Makes one merge. Returns whether the restriction was met already.
    pub(super) fn reduce(&mut self, fact: FactId) -> Step<bool> {
        match self.next_move(fact)? {
            Move::None => return Ok(true),
            Move::Wait => {}
            Move::Forced(a, b, reasons) => self.merge(a, b, Why::Follows(&reasons))?,
            Move::Guess(a, b) => self.merge(a, b, Why::Guess)?,
        }
        Ok(false)
    }

    fn next_move(&mut self, fact: FactId) -> Step<Move> {
        let (node, atom, at_most) = self.restriction(fact);
        if !self.nodes[node].is_alive() {
            return Ok(Move::None);
        }
        let count = usize::try_from(at_most.count).unwrap_or(usize::MAX);
        if let Some(neighbours) = self.oldest_of_crowd(fact, count) {
            return self.pair_up(fact, &neighbours);
        }
        let neighbours = self.neighbours(node, at_most);
        self.steps += (self.nodes[node].edges.len() / 4 + 4 * neighbours.len()) as u64;
        if self.total(node, &neighbours) > at_most.count {
            for neighbour in &neighbours {
                if self.nodes[neighbour.node].parent() == Some(node) {
                    self.single_out(neighbour.node);
                }
            }
        }
        let too_many = neighbours.len() > count;
        if too_many
            && let Some((group, _)) = self
                .largest_group(&neighbours)
                .filter(|(_, size)| *size > count)
        {
            let members = neighbours.iter().filter_map(|neighbour| {
                Some((
                    neighbour.reasons,
                    *self.slots.get(&(neighbour.node, group))?,
                ))
            });
            let reasons: Vec<_> = members
                .take(count + 1)
                .flat_map(|([edge, filler], slot)| [edge, filler, slot])
                .collect();
            return self.fail(Why::Follows(&reasons), &[fact]);
        }
        if let Some(foreign) = neighbours
            .iter()
            .find(|neighbour| self.is_foreign(node, neighbour.node))
        {
            return self.name_foreigner(*foreign, Group { owner: node, atom }, at_most, fact);
        }
        if !too_many {
            return Ok(Move::None);
        }
        if neighbours.len() - count > CROWD_FROM {
            self.crowd = Some(Crowd {
                at_most: fact,
                youngest_first: neighbours.iter().rev().copied().collect(),
            });
        }
        self.pair_up(fact, &neighbours[..=count])
    }

    /// One more than `count` living neighbours of an at-most restriction, if its crowd has them.
    fn oldest_of_crowd(&mut self, fact: FactId, count: usize) -> Option<Neighbours> {
        let mut crowd = self.crowd.take_if(|crowd| crowd.at_most == fact)?;
        let mut oldest = Neighbours::new();
        while oldest.len() <= count {
            let neighbour = crowd.youngest_first.pop()?;
            oldest.extend(self.nodes[neighbour.node].is_alive().then_some(neighbour));
        }
        self.steps += 4 * oldest.len() as u64;
        crowd.youngest_first.extend(oldest.iter().rev().copied());
        self.crowd = Some(crowd);
        Some(oldest)
    }

    /// Two of these are the same, since they are one more than the restriction allows.
    fn pair_up(&mut self, fact: FactId, neighbours: &[Neighbour]) -> Step<Move> {
        let mut reasons = vec![fact];
        let mut only = None;
        for (at, b) in neighbours.iter().enumerate().rev() {
            self.steps += at as u64;
            for a in &neighbours[..at] {
                match (self.apart(a.node, b.node), only) {
                    (Some(facts), _) => reasons.extend(facts),
                    (None, None) => only = Some((a.node, b.node)),
                    (None, Some((a, b))) => return Ok(Move::Guess(a, b)),
                }
            }
            if reasons.len() > 16 * neighbours.len() {
                reasons.sort_unstable();
                reasons.dedup();
            }
        }
        reasons.extend(neighbours.iter().flat_map(|neighbour| neighbour.reasons));
        match only {
            Some((a, b)) => Ok(Move::Forced(a, b, reasons)),
            None => self.fail(Why::Follows(&reasons), &[]),
        }
    }

    /// A model may repeat a tree node without end, so a root cannot count one of another tree.
    /// It must be one of the root's `count` neighbours, and these become roots themselves.
    fn name_foreigner(
        &mut self,
        foreign: Neighbour,
        group: Group,
        at_most: Restriction,
        fact: FactId,
    ) -> Step<Move> {
        let mut reasons = vec![fact, foreign.reasons[0], foreign.reasons[1]];
        self.pin(group.owner);
        for slot in 0..at_most.count {
            let root = *self
                .terms
                .entry((group, slot as u32))
                .or_insert_with(|| self.nodes.add(Node::root()));
            if self.nodes[root].life == Life::Absent {
                self.activate(root);
                self.derive(root, Atom::TOP, &[])?;
                self.derive(root, Atom::SHARED, &[])?;
                return Ok(Move::Wait);
            }
            self.steps += 4;
            let root = self.representative(root, &mut reasons);
            match self.apart(foreign.node, root) {
                Some(facts) => reasons.extend(facts),
                None if slot + 1 == at_most.count => {
                    return Ok(Move::Forced(foreign.node, root, reasons));
                }
                None => return Ok(Move::Guess(foreign.node, root)),
            }
        }
        self.fail(Why::Follows(&reasons), &[])
    }
}
