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
        let is_met = match clause.head.len() > node.size() {
            true => node
                .atoms()
                .any(|(atom, _)| clause.head.binary_search(&atom).is_ok()),
            false => (clause.head.iter()).any(|atom| node.first_atoms.holds(*atom) == Some(true)),
        };
        self.steps += clause.head.len().min(node.size()) as u64;
        if is_met {
            return Ok(true);
        }
        let mut reasons: SmallVec<[FactId; 8]> = SmallVec::new();
        let (mut open, mut last_open) = (0, Atom::BOTTOM);
        for &atom in &clause.head {
            match node.label.get(&atom) {
                Some((_, true)) => return Ok(true),
                Some((fact, false)) => reasons.push(*fact),
                None if self.excludes(id, atom) => {}
                None => (open, last_open) = (open + 1, atom),
            }
            self.steps += 1;
        }
        if open > 1 {
            return Ok(false);
        }
        reasons.extend(clause.body.iter().filter_map(|atom| node.get(*atom)));
        self.derive(id, last_open, &reasons).map(|()| true)
    }

    /// Satisfies a disjunction, with the most promising alternative.
    /// Returns false if it has guessed another atom first.
    pub(super) fn choose(&mut self, node: NodeId, clause: ClauseId) -> Step<bool> {
        if !self.nodes[node].is_alive()
            || self.apply_clause(node, clause)?
            || self.is_met_anyway(node, clause)
        {
            return Ok(true);
        }
        if let Some(atom) = self.imitation(node) {
            return self
                .add_member(node, atom, true, Why::Guess)
                .map(|()| false);
        }
        let head = &self.index.form.clauses[clause].head;
        let open = head.iter().copied().filter(|atom| {
            !self.nodes[node].label.contains_key(atom) && !self.excludes(node, *atom)
        });
        let best = open.min_by_key(|atom| self.rank(node, *atom));
        self.steps += (LOOKAHEAD / 4 * head.len()) as u64;
        best.map_or(Ok(()), |atom| self.add_member(node, atom, true, Why::Guess))?;
        Ok(true)
    }

    /// Whether an at-least restriction of a node implies an alternative of a disjunction.
    pub(super) fn is_met_anyway(&self, id: NodeId, clause: ClauseId) -> bool {
        let (index, node) = (self.index, &self.nodes[id]);
        let own = || node.at_leasts.iter().map(|fact| self.restriction(*fact).1);
        index.form.clauses[clause].head.iter().any(|atom| {
            index.recognisers[*atom].is_some_and(|recogniser| node.get(recogniser).is_some())
                && own().any(|own| self.hints.saturation.implies(index, own, *atom))
        })
    }

    /// Whether an atom cannot hold of a node in any model: it has no members at all, or the node is
    /// a constant outside its range.
    pub(super) fn excludes(&self, node: NodeId, atom: Atom) -> bool {
        match (&self.nodes[node].constant, self.index.form.kind(atom)) {
            (Some(value), Kind::Range(range)) => !self.index.form.ranges[range].contains(value),
            _ => !self.nodes[node].is_value && self.hints.is_unsatisfiable(atom),
        }
    }

    /// How often guessing an atom has failed at nodes that began like this one.
    pub(super) fn failures(&self, node: NodeId, atom: Atom) -> u32 {
        let context = self.nodes[node].context.map(|(context, _)| context);
        let known = context.and_then(|context| self.failures.get(&(context, atom)));
        known.copied().unwrap_or(0)
    }

    /// Notes that a guess has led to a clash.
    pub(super) fn blame(&mut self, node: NodeId, atom: Atom) {
        self.penalties[atom] = self.penalties[atom].saturating_add(1);
        if let Some((context, _)) = self.nodes[node].context {
            let failures = self.failures.entry((context, atom)).or_default();
            *failures = failures.saturating_add(1);
        }
    }

    /// The lower, the better a guess. An existential restriction that holds already is best. Then
    /// comes one that holds of the parent, since they spread along edges and must agree there.
    fn rank(&self, id: NodeId, atom: Atom) -> (bool, bool, bool, u32) {
        let recogniser = self.index.recognisers[atom];
        let is_true_of =
            |id: NodeId| recogniser.is_some_and(|atom| self.nodes[id].get(atom).is_some());
        let (cost, failures) = (self.cost(id, atom), self.failures(id, atom));
        let penalty = failures
            .saturating_mul(4)
            .saturating_add(self.penalties[atom]);
        (
            cost == HOPELESS,
            !is_true_of(id),
            failures > 0 || !self.nodes[id].parent().is_some_and(is_true_of),
            cost.saturating_add(penalty.saturating_mul(4)),
        )
    }

    /// Whether a node has, or will get, more neighbours than an at-most restriction allows.
    fn would_merge(&self, node: NodeId, at_most: Restriction) -> bool {
        let at_leasts = self.nodes[node]
            .at_leasts
            .iter()
            .map(|fact| self.restriction(*fact).2);
        let coming = at_leasts
            .filter(|at_least| self.index.form.roles.is_sub(at_least.role, at_most.role))
            .map(|at_least| {
                at_least
                    .count
                    .saturating_sub(self.matching(node, at_least).count() as u64)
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
                Kind::AtLeast(_) | Kind::AtMost(_) if self.outnumbering(node, atom).is_some() => {
                    return HOPELESS;
                }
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
