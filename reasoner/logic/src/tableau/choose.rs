//! Clauses at a node, and which alternative to guess.

use smallvec::SmallVec;

use super::graph::{FactId, NodeId, Why};
use super::{Step, Tableau};
use crate::normal::{Atom, ClauseId, Kind, Restriction};

/// How many consequences of an alternative are looked at to estimate its cost.
const LOOKAHEAD: usize = 24;

/// The cost of an alternative that is certain to clash.
const HOPELESS: u32 = 1 << 24;

impl Tableau<'_> {
    /// Applies a clause whose body holds. Returns false if that takes a guess.
    pub(super) fn apply_clause(&mut self, id: NodeId, clause: ClauseId) -> Step<bool> {
        let (node, clause) = (&self.nodes[id], &self.index.form.clauses[clause]);
        self.steps += clause.head.len() as u64;
        if clause
            .head
            .iter()
            .any(|atom| node.first_atoms.holds(*atom) == Some(true))
        {
            return Ok(true);
        }
        let mut reasons: SmallVec<[FactId; 8]> = SmallVec::new();
        let (mut open, mut last_open) = (0, Atom::BOTTOM);
        for &atom in &clause.head {
            match node.label.get(&atom) {
                Some((_, true)) => return Ok(true),
                Some((fact, false)) => reasons.push(*fact),
                None if node.is_value && self.excludes(id, atom) => {}
                None => (open, last_open) = (open + 1, atom),
            }
        }
        if open > 1 {
            return Ok(false);
        }
        reasons.extend(clause.body.iter().filter_map(|atom| node.get(*atom)));
        self.derive(id, last_open, &reasons).map(|()| true)
    }

    /// Satisfies a disjunction, with the alternative that has failed least and adds least.
    pub(super) fn choose(&mut self, node: NodeId, clause: ClauseId) -> Step {
        if !self.nodes[node].is_alive() || self.apply_clause(node, clause)? {
            return Ok(());
        }
        let head = &self.index.form.clauses[clause].head;
        let open = head.iter().copied().filter(|atom| {
            !self.nodes[node].label.contains_key(atom) && !self.excludes(node, *atom)
        });
        let best = open.min_by_key(|atom| {
            self.cost(node, *atom)
                .saturating_add(self.penalties[*atom].saturating_mul(4))
        });
        self.steps += (LOOKAHEAD / 4 * head.len()) as u64;
        best.map_or(Ok(()), |atom| self.add_member(node, atom, true, Why::Guess))
    }

    /// Whether a node has, or will get, more neighbours than an at-most restriction allows.
    fn would_merge(&self, node: NodeId, at_most: Restriction) -> bool {
        let coming =
            self.nodes[node]
                .atoms()
                .filter_map(|(atom, _)| match self.index.form.kind(atom) {
                    Kind::AtLeast(at_least)
                        if self.index.form.roles.is_sub(at_least.role, at_most.role) =>
                    {
                        Some(
                            at_least
                                .count
                                .saturating_sub(self.matching(node, at_least).count() as u64),
                        )
                    }
                    _ => None,
                });
        self.neighbours(node, at_most).len() as u64 + coming.sum::<u64>() > at_most.count
    }

    /// Estimates how much an atom would add to the model.
    fn cost(&self, node: NodeId, atom: Atom) -> u32 {
        let mut new: SmallVec<[Atom; LOOKAHEAD]> = SmallVec::from_slice(&[atom]);
        let (mut cost, mut next) = (0, 0);
        while let Some(&atom) = new.get(next) {
            next += 1;
            cost += match self.index.form.kind(atom) {
                _ if atom == Atom::BOTTOM => return HOPELESS,
                Kind::AtMost(at_most) if self.would_merge(node, at_most) => 64,
                Kind::AtLeast(at_least) => 6 + 2 * at_least.count.min(8) as u32,
                Kind::Nominal(_) => 16,
                Kind::Class(_) => 2,
                _ => 1,
            };
            for &implied in self.index.implies[atom].iter().take(LOOKAHEAD) {
                match self.nodes[node].label.get(&implied) {
                    Some((_, false)) => return HOPELESS,
                    None if new.len() < LOOKAHEAD && !new.contains(&implied) => new.push(implied),
                    _ => {}
                }
            }
        }
        cost
    }
}
