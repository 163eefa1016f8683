//! The rules that need no guess.

use super::agenda::{Priority, Task, Urgent};
use super::graph::{Edge, FactId, Ground, NodeId, Progress, Why};
use super::{Step, Tableau};
use crate::normal::{Atom, ClauseId, Kind, Restriction, Role};

/// Propagation pauses after this many steps, so that the budget can be charged.
pub(super) const SLICE: u64 = 1 << 20;

impl Tableau<'_> {
    /// Applies the rules. Returns whether they are all done.
    pub(super) fn propagate(&mut self) -> Step<bool> {
        let mut clauses = Vec::new();
        while self.steps < SLICE {
            if let Some(&fact) = self.facts.get(self.propagated) {
                let id = FactId(self.propagated as u32);
                self.propagated += 1;
                if let Some(variable) = fact.variable {
                    self.check_nogoods(variable, fact.holds)?;
                }
                let alive = |node: NodeId| fact.holds && self.nodes[node].is_alive();
                match fact.ground {
                    Ground::Member(node, atom) if alive(node) => {
                        self.propagate_member(node, atom, id, &mut clauses)?
                    }
                    Ground::Member(node, atom) if self.nodes[node].is_alive() => {
                        self.propagate_denial(node, atom)?
                    }
                    Ground::Edge(from, role, to) if alive(from) && alive(to) => {
                        self.propagate_edge(from, role, to, id)?;
                        self.propagate_edge(to, role.inverse(), from, id)?;
                    }
                    Ground::Link(from, role, to) if alive(from) && alive(to) => {
                        self.pass_along(from, role, to, id)?;
                        self.pass_along(to, role.inverse(), from, id)?;
                    }
                    _ => {}
                }
            } else if let Some(urgent) = self.agenda.urgent.pop() {
                match urgent {
                    Urgent::Nominal(fact) => self.join_nominal(fact)?,
                    Urgent::Range(node) => self.check_range(node)?,
                    Urgent::AtMost(fact) => {
                        self.facts[fact].progress = Progress::Waiting;
                        self.check_at_most(fact)?;
                    }
                }
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn propagate_member(
        &mut self,
        node: NodeId,
        atom: Atom,
        fact: FactId,
        clauses: &mut Vec<ClauseId>,
    ) -> Step {
        let index = self.index;
        for &implied in &index.implies[atom] {
            self.derive(node, implied, &[fact])?;
        }
        clauses.clear();
        clauses.extend(&index.disjunctions[atom]);
        if index.is_conjunct(atom) {
            let this = &self.nodes[node];
            let label = (this.size(), this.atoms().map(|(atom, _)| atom));
            self.steps +=
                index.completed_clauses(atom, label, |atom| this.get(atom).is_some(), clauses)
                    as u64;
        }
        for &clause in &*clauses {
            if !self.apply_clause(node, clause)? {
                self.agenda
                    .queue(Priority::Choices)
                    .push(Task::Disjunction(node, clause));
            }
        }

        let foralls = &index.foralls[atom];
        let is_counted = index.is_counted[atom];
        if is_counted || !foralls.is_empty() {
            self.steps += (self.nodes[node].edges.len() * (1 + foralls.len().min(64)) / 4) as u64;
            for at in 0..self.nodes[node].edges.len() {
                let edge = self.nodes[node].edges[at];
                self.pass_atom(atom, fact, edge)?;
                if is_counted {
                    self.wake_at_mosts(edge.to, edge.role.inverse(), Some(atom));
                }
            }
        }

        for at in (0..self.nodes[node].links.len()).take_while(|_| !foralls.is_empty()) {
            self.steps += 1 + foralls.len().min(64) as u64 / 4;
            self.pass_atom(atom, fact, self.nodes[node].links[at])?;
        }

        if self.nodes[node].has_implicit
            && (!foralls.is_empty() || matches!(index.form.kind(atom), Kind::AtMost(_)))
        {
            self.wake_implicit(node, atom);
        }
        if let Some(other) = self.outnumbering(node, atom) {
            return self.fail(Why::Follows(&[fact]), &[other]);
        }
        match index.form.kind(atom) {
            Kind::AtLeast(at_least) if let Some(value) = index.form.only_value(at_least) => {
                let constant = self.constant(value);
                self.facts[fact].progress = Progress::Met;
                self.add_edge(node, at_least.role, constant, &[fact])?;
                self.derive(constant, at_least.filler, &[])?;
            }
            Kind::AtLeast(Restriction {
                count: 1,
                role,
                filler,
            }) if matches!(index.form.kind(filler), Kind::Nominal(_)) => {
                let (individual, membership) = self.home(filler);
                self.facts[fact].progress = Progress::Met;
                self.add_edge(node, role, individual, &[fact, membership])?;
            }
            Kind::AtLeast(at_least) => {
                // The domains hold whether or not the successors are built.
                let mut domains = index.ranges[at_least.role.inverse()].iter();
                domains.try_for_each(|domain| self.derive(node, *domain, &[fact]))?;
                (self.agenda.queue(Priority::Expansions)).push(Task::Expand(fact));
            }
            Kind::AtMost(_) => self.wake_at_most(fact),
            Kind::Nominal(_) => self.agenda.urgent.push(Urgent::Nominal(fact)),
            Kind::Loop(role) => self.add_edge(node, role, node, &[fact])?,
            Kind::Range(range) => self.restrict_value(node, range, fact)?,
            Kind::Opaque(_) if self.nominals.contains_key(&atom) => {
                self.agenda.urgent.push(Urgent::Nominal(fact))
            }
            Kind::Opaque(_) => self.value_changed(node),
            Kind::Class(_) | Kind::Helper | Kind::State => {}
        }
        Ok(())
    }

    /// Applies the disjunctions that have lost an alternative.
    fn propagate_denial(&mut self, node: NodeId, atom: Atom) -> Step {
        let index = self.index;
        self.steps += index.alternatives[atom].len() as u64;
        for &clause in &index.alternatives[atom] {
            if index.form.clauses[clause]
                .body
                .iter()
                .all(|atom| self.nodes[node].get(*atom).is_some())
            {
                self.apply_clause(node, clause)?;
            }
        }
        Ok(())
    }

    /// Passes what one atom of a node says of its neighbours along one of its edges or links.
    #[inline]
    fn pass_atom(&mut self, atom: Atom, fact: FactId, edge: Edge) -> Step {
        if !self.nodes[edge.to].is_alive() {
            return Ok(());
        }
        let mut passed = self.index.passed(atom, edge.role);
        passed.try_for_each(|target| self.derive(edge.to, target, &[fact, edge.fact]))
    }

    /// What a node says of its neighbours along an edge of a role, with repeats.
    pub(super) fn passed(&self, node: NodeId, role: Role) -> impl Iterator<Item = Atom> {
        (self.nodes[node].atoms()).flat_map(move |(atom, _)| self.index.passed(atom, role))
    }

    /// Passes what `from` says of its neighbours along a new edge or link.
    fn pass_along(&mut self, from: NodeId, role: Role, to: NodeId, edge: FactId) -> Step {
        let index = self.index;
        for at in 0..self.nodes[from].size() {
            let (atom, fact) = self.nodes[from].members[at];
            // The later atoms cross the edge when their own turn comes.
            if fact.0 as usize >= self.propagated {
                break;
            }
            self.steps += 1 + index.foralls[atom].len().min(64) as u64 / 4;
            (index.passed(atom, role))
                .try_for_each(|target| self.derive(to, target, &[fact, edge]))?;
        }
        Ok(())
    }

    /// Applies the rules that a new edge sets off, from the side of `from`.
    fn propagate_edge(&mut self, from: NodeId, role: Role, to: NodeId, edge: FactId) -> Step {
        let index = self.index;
        for &atom in &index.ranges[role] {
            self.derive(to, atom, &[edge])?;
        }
        self.pass_along(from, role, to, edge)?;
        if from == to {
            for &atom in &index.loops[role] {
                self.derive(to, atom, &[edge])?;
            }
        }
        if self.nodes[to].is_value {
            self.agenda
                .queue(Priority::Choices)
                .push(Task::Values(from));
        }
        self.wake_at_mosts(from, role, None);
        Ok(())
    }

    /// Schedules the at-most restrictions of a node that count an edge, or a neighbour's new atom.
    fn wake_at_mosts(&mut self, node: NodeId, role: Role, atom: Option<Atom>) {
        if !self.index.is_bounded[role] {
            return;
        }
        for at in 0..self.nodes[node].at_mosts.len() {
            let fact = self.nodes[node].at_mosts[at];
            let (_, _, at_most) = self.restriction(fact);
            if self.index.form.roles.is_sub(role, at_most.role)
                && atom.is_none_or(|atom| atom == at_most.filler)
            {
                self.wake_at_most(fact);
            }
        }
    }

    pub(super) fn wake_at_most(&mut self, fact: FactId) {
        if std::mem::replace(&mut self.facts[fact].progress, Progress::Scheduled)
            == Progress::Waiting
        {
            self.agenda.urgent.push(Urgent::AtMost(fact));
        }
    }

    /// The node, atom and meaning of a fact that is a number restriction.
    pub(super) fn restriction(&self, fact: FactId) -> (NodeId, Atom, Restriction) {
        if let Ground::Member(node, atom) = self.facts[fact].ground
            && let Kind::AtLeast(restriction) | Kind::AtMost(restriction) =
                self.index.form.kind(atom)
        {
            return (node, atom, restriction);
        }
        unreachable!("only number restrictions are scheduled as such")
    }

    /// The node that now stands for a nominal's individual, and the fact that says so.
    fn home(&self, nominal: Atom) -> (NodeId, FactId) {
        let node = self.representative(self.nominals[&nominal], &mut Vec::new());
        (node, self.nodes[node].get(nominal).unwrap_or(FactId::GIVEN))
    }

    fn join_nominal(&mut self, fact: FactId) -> Step {
        let Ground::Member(node, nominal) = self.facts[fact].ground else {
            return Ok(());
        };
        let (individual, membership) = self.home(nominal);
        if node == individual || !self.nodes[node].is_alive() {
            return Ok(());
        }
        self.merge(node, individual, Why::Follows(&[fact, membership]))
    }
}
