//! Refuting number restrictions by their sums, before their successors are built.
//!
//! Merging nodes until an at-most restriction is met is a search for pigeonholes, which takes
//! exponential time to fail. But if no successor can serve two of some at-least restrictions, and
//! each falls under one of some at-most restrictions, then the first sum cannot exceed the second.
//! What is not refuted so is left to that search.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::graph::{FactId, NodeId, Why};
use super::{Step, Tableau};
use crate::normal::{Atom, Atoms, ClauseId, Index, Kind, Restriction};
use crate::saturation::common_range;

/// One refutation may try this many cases.
const MAX_CASES: u32 = 64;

/// Of a node's other at-least restrictions, this many of the largest are added up.
const MAX_SUMMANDS: usize = 32;

/// An at-least restriction, with what holds of all its successors and the facts that say so.
struct Demand {
    at_least: Restriction,
    atoms: Vec<Atom>,
    reasons: Vec<FactId>,
}

impl Tableau<'_> {
    /// A number restriction of the node that contradicts another atom, if that is one too:
    ///
    /// ```text
    /// ≥n r.C    ≤m s.D    r ⊑ s    C ⊑ D    n > m
    /// ───────────────────────────────────────────
    ///                      ⊥
    /// ```
    pub(super) fn outnumbering(&self, id: NodeId, atom: Atom) -> Option<FactId> {
        let exceeds = |at_least: Restriction, at_most: Restriction| {
            at_least.count > at_most.count && self.is_within(at_least, at_most)
        };
        let (node, meaning) = (&self.nodes[id], |fact: &FactId| self.restriction(*fact).2);
        match self.index.form.kind(atom) {
            Kind::AtLeast(own @ Restriction { count: 2.., .. }) => node
                .at_mosts
                .iter()
                .find(|fact| exceeds(own, meaning(fact))),
            Kind::AtMost(own) => node
                .at_leasts
                .iter()
                .find(|fact| exceeds(meaning(fact), own)),
            _ => None,
        }
        .copied()
    }

    /// Whether one restriction is known to count all the neighbours that another does.
    pub(super) fn is_within(&self, narrow: Restriction, wide: Restriction) -> bool {
        self.index.form.roles.is_sub(narrow.role, wide.role)
            && self.hints.is_below(narrow.filler, wide.filler)
    }

    /// Fails if the successors that a restriction asks for cannot be found room for, alone or with
    /// those of the node's others.
    pub(super) fn check_counts(&mut self, node: NodeId, fact: FactId) -> Step {
        let own = self.demand(node, fact);
        self.steps += 64 * own.atoms.len() as u64;
        if self.capacity(&own) < own.at_least.count {
            return self.fail(Why::Follows(&own.reasons), &[]);
        }
        let mut bounds = self.nodes[node].at_mosts.to_vec();
        bounds.sort_by_key(|fact| self.restriction(*fact).2.count);
        let roles = &self.index.form.roles;
        bounds.retain(|fact| roles.is_sub(own.at_least.role, self.restriction(*fact).2.role));
        // Each bound alone, and then the smallest ones that suffice together.
        let mut covers = Vec::from_iter(bounds.iter().map(|fact| vec![*fact]));
        if bounds.len() > 1 {
            for at in (0..bounds.len()).rev() {
                let dropped = bounds.remove(at);
                if !self.is_covered(&own, &bounds) {
                    bounds.insert(at, dropped);
                }
            }
            covers.push(bounds);
        }
        let mut others = self.nodes[node].at_leasts.to_vec();
        others.retain(|other| {
            *other != fact && self.index.is_bounded[self.restriction(*other).2.role]
        });
        others.sort_by_key(|fact| Reverse(self.restriction(*fact).2.count));
        others.truncate(MAX_SUMMANDS);
        let others = Vec::from_iter(others.iter().map(|other| self.demand(node, *other)));
        for cover in covers {
            self.steps += 64 * (own.atoms.len() * (1 + others.len())) as u64;
            let mut summands = Vec::<&Demand>::new();
            for demand in [&own].into_iter().chain(&others) {
                if self.is_covered(demand, &cover)
                    && summands.iter().all(|other| self.are_apart(demand, other))
                {
                    summands.push(demand);
                }
            }
            let room: u64 = cover
                .iter()
                .map(|fact| self.restriction(*fact).2.count)
                .sum();
            if summands
                .iter()
                .map(|demand| demand.at_least.count)
                .sum::<u64>()
                > room
            {
                let reasons = summands.iter().flat_map(|demand| &demand.reasons);
                return self.fail(Why::Follows(&Vec::from_iter(reasons.copied())), &cover);
            }
        }
        Ok(())
    }

    fn demand(&self, node: NodeId, fact: FactId) -> Demand {
        let (_, atom, at_least) = self.restriction(fact);
        let (mut atoms, mut reasons) = (vec![at_least.filler], vec![fact]);
        atoms.extend(&self.index.ranges[at_least.role]);
        if self.index.form.roles.is_data(at_least.role) {
            atoms.retain(|atom| *atom != Atom::TOP);
        } else {
            atoms.push(Atom::TOP);
        }
        if let Some((context, reason)) = self.successor_context(node, atom) {
            atoms.extend(&self.hints.saturation.contexts[context].label);
            reasons.push(reason);
        }
        for (atom, fact) in self.nodes[node].atoms() {
            let before = atoms.len();
            atoms.extend(self.index.passed(atom, at_least.role));
            reasons.extend((atoms.len() > before).then_some(fact));
        }
        Demand {
            at_least,
            atoms,
            reasons,
        }
    }

    /// How many different successors there can be, as their ranges or an enumeration allow.
    fn capacity(&self, demand: &Demand) -> u64 {
        let (index, wanted) = (self.index, demand.at_least.count);
        let (atoms, disjunctions) = index.consequences(&demand.atoms);
        if index.form.roles.is_data(demand.at_least.role) {
            return common_range(index, atoms.into_iter()).size_up_to(wanted);
        }
        let is_nominal = |atom: &Atom| matches!(index.form.kind(*atom), Kind::Nominal(_));
        let heads = disjunctions
            .iter()
            .map(|clause| &index.form.clauses[*clause].head);
        let enumerations = heads
            .filter(|head| head.iter().all(is_nominal))
            .map(|head| head.len());
        let alone = atoms.iter().any(is_nominal).then_some(1);
        enumerations
            .chain(alone)
            .min()
            .map_or(wanted, |size| size as u64)
    }

    /// Whether one of some at-most restrictions counts each successor.
    fn is_covered(&self, demand: &Demand, bounds: &[FactId]) -> bool {
        let bounds = bounds.iter().map(|fact| self.restriction(*fact).2);
        let counting = bounds.filter(|at_most| {
            self.index
                .form
                .roles
                .is_sub(demand.at_least.role, at_most.role)
        });
        let fillers = Vec::from_iter(counting.map(|at_most| at_most.filler));
        fillers.contains(&Atom::TOP)
            || self
                .index
                .refutes(&demand.atoms, &fillers, &mut { MAX_CASES })
    }

    /// Whether no successor can serve both restrictions.
    fn are_apart(&self, a: &Demand, b: &Demand) -> bool {
        self.index.are_disjoint(a.at_least.role, b.at_least.role)
            || self
                .index
                .refutes(&[&a.atoms[..], &b.atoms].concat(), &[], &mut { MAX_CASES })
    }
}

impl Index {
    /// What the Horn clauses make of some atoms, and the disjunctions whose body that has.
    fn consequences(&self, atoms: &[Atom]) -> (HashSet<Atom>, Vec<ClauseId>) {
        let (mut holds, mut disjunctions, mut clauses) =
            (HashSet::default(), Vec::new(), Vec::new());
        let mut pending = atoms.to_vec();
        while let Some(atom) = pending.pop() {
            if !holds.insert(atom) {
                continue;
            }
            pending.extend(&self.implies[atom]);
            disjunctions.extend(&self.disjunctions[atom]);
            let label = (holds.len(), holds.iter().copied());
            self.completed_clauses(atom, label, |atom| holds.contains(&atom), &mut clauses);
            for clause in clauses.drain(..) {
                match self.form.clauses[clause].head[..] {
                    [head] => pending.push(head),
                    _ => disjunctions.push(clause),
                }
            }
        }
        (holds, disjunctions)
    }

    /// Whether the clauses show, in so many cases, that what has all of `atoms` has one of `others`.
    fn refutes(&self, atoms: &[Atom], others: &[Atom], cases: &mut u32) -> bool {
        let Some(left) = cases.checked_sub(1) else {
            return false;
        };
        *cases = left;
        let (holds, disjunctions) = self.consequences(atoms);
        let is_range = |atom: &Atom| matches!(self.form.kind(*atom), Kind::Range(_));
        if others
            .iter()
            .chain([&Atom::BOTTOM])
            .any(|atom| holds.contains(atom))
            || (holds.iter().any(is_range) && common_range(self, holds.iter().copied()).is_empty())
        {
            return true;
        }
        // The split with the fewest cases that are not plainly among `others`.
        let heads = disjunctions
            .iter()
            .map(|clause| &self.form.clauses[*clause].head);
        let open = heads.filter(|head| !head.iter().any(|atom| holds.contains(atom)));
        let rest = |head: &Atoms| {
            Vec::from_iter(head.iter().filter(|atom| !others.contains(atom)).copied())
        };
        let split = open
            .map(rest)
            .min_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        split.is_some_and(|split| {
            (split.iter()).all(|case| self.refutes(&[atoms, &[*case]].concat(), others, cases))
        })
    }
}
