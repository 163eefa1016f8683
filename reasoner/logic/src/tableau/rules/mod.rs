//! DL-safe rules, as in Motik, Sattler and Studer: each is a clause for every choice of named
//! individuals and data values.
//!
//! ```text
//! B₁ … Bₙ in the graph    B₁ ∧ … ∧ Bₙ → H an instance of a rule
//! ─────────────────────────────────────────────────────────────
//!                    H, for the reasons B₁ … Bₙ
//! ```
//!
//! A head is a fact like any other, so a clash is traced through it. That is all it takes for rules
//! to hold within each case, and to be used backwards.
//!
//! Each new fact is matched at once, before the next guess. What no single fact shows, such as a
//! path or a merged constant, is checked when the graph is otherwise finished.

mod fire;
mod matching;
mod open;

use foldhash::HashMap;
use minerva_datatypes::Value;
use minerva_rdf::TermId;

use self::matching::{Finding, Matcher};
use super::graph::{Fact, Ground, Group, NodeId};
use super::paths::PathFinder;
use super::{Step, Tableau};
use crate::budget::{Budget, Undecided};
use crate::normal::{Condition, Kind, Role};

#[derive(Default)]
pub(super) struct RuleState {
    /// The nodes of the individuals and literals that rules name.
    constants: HashMap<TermId, NodeId>,
    /// How much of the trail has been matched; none before the first match of everything.
    matched: Option<usize>,
    /// The times at which the graph was a model of the rules, earliest first.
    checks: Vec<Check>,
    finders: HashMap<Role, PathFinder>,
    /// The group that keeps each pair apart, where a head does.
    differences: HashMap<(NodeId, NodeId), Group>,
    /// The root that an unknown value becomes once a head gives it to another individual.
    shared_values: HashMap<NodeId, NodeId>,
    /// The values that each unknown one has been compared with.
    operands: HashMap<NodeId, Vec<Value>>,
    /// How many nodes have been built for a path, and how many values computed.
    made: usize,
}

#[derive(Clone, Copy)]
struct Check {
    facts: usize,
    nodes: usize,
    /// Whether some path ran through a tree that any new node could borrow.
    met_foreigner: bool,
}

impl RuleState {
    /// Notes that the trail has been cut back.
    pub fn truncate(&mut self, facts: usize) {
        self.matched = self.matched.map(|matched| matched.min(facts));
        self.checks.retain(|check| check.facts <= facts);
    }
}

impl Tableau<'_> {
    /// Tells the node of an individual or a literal that a rule names.
    pub fn assert_constant(&mut self, term: TermId, node: NodeId) {
        self.rules.constants.insert(term, node);
    }

    /// Matches the facts that are new. Returns whether they set off nothing.
    pub(super) fn apply_rules(&mut self, budget: &mut Budget) -> Result<Step<bool>, Undecided> {
        let (rules, end) = (&self.index.triggers.rules, self.facts.len());
        if rules.is_empty() || self.rules.matched == Some(end) {
            return Ok(Ok(true));
        }
        let mut matcher = Matcher::new(self, None, budget);
        match self.rules.matched {
            None => (0..rules.len() as u32).try_for_each(|rule| matcher.search(rule, &[]))?,
            Some(from) => (self.facts.as_slice()[from..].iter())
                .try_for_each(|fact| self.trigger(fact, &mut matcher))?,
        }
        let findings = matcher.findings;
        let outcome = self.act(findings)?;
        self.rules.matched = Some(end);
        Ok(outcome.map(|()| self.facts.len() == end))
    }

    fn trigger(&self, fact: &Fact, matcher: &mut Matcher) -> Result<(), Undecided> {
        let [from, to] = fact.ground.nodes();
        if !fact.holds || !self.nodes[from].is_alive() || !self.nodes[to].is_alive() {
            return Ok(());
        }
        let triggers = &self.index.triggers;
        let mut along = |from: NodeId, role: Role, to: NodeId| {
            let is_usable =
                self.nodes[from].is_named && (self.nodes[to].is_named || self.nodes[to].is_value);
            let triggers = triggers.by_role[role].iter().take_while(|_| is_usable);
            triggers
                .into_iter()
                .try_for_each(|trigger| matcher.search_from(*trigger, &[from, to]))
        };
        match fact.ground {
            Ground::Edge(_, role, _) => {
                along(from, role, to).and_then(|()| along(to, role.inverse(), from))
            }
            Ground::Member(_, atom) if self.nodes[from].is_value => {
                // Ranges say nothing new of a constant.
                let is_news = self.nodes[from].constant.is_none()
                    || matches!(self.index.form.kind(atom), Kind::Opaque(_));
                let mut owners = self.owners(from).take_while(|_| is_news);
                owners.try_for_each(|(owner, role)| along(owner, role, from))
            }
            Ground::Member(_, atom) if self.nodes[from].is_named => (triggers.by_atom[atom].iter())
                .try_for_each(|trigger| matcher.search_from(*trigger, &[from])),
            _ => Ok(()),
        }
    }

    /// Checks the rules on a graph that is otherwise finished. Returns whether they all hold.
    pub(super) fn check_rules(&mut self, budget: &mut Budget) -> Result<Step<bool>, Undecided> {
        let triggers = &self.index.triggers;
        if triggers.rules.is_empty() {
            return Ok(Ok(true));
        }
        if self.rules.finders.is_empty() && !triggers.reading_paths.is_empty() {
            self.rules.finders = self.path_finders()?;
        }
        let last = self.rules.checks.last().copied();
        let since = &self.facts.as_slice()[last.map_or(0, |check| check.facts)..];
        self.steps += since.len() as u64 / 4;
        let merges_roots = |fact: &Fact| matches!(fact.ground, Ground::Same(a, b) if fact.holds && a != b && self.nodes[a].is_root() && self.nodes[b].is_root());
        let rules = if since.iter().any(merges_roots) {
            (0..triggers.rules.len() as u32).collect()
        } else if last.is_none_or(|last| {
            last.met_foreigner || since.iter().any(|fact| self.may_bear_on_paths(fact, last))
        }) {
            triggers.reading_paths.clone()
        } else {
            return Ok(Ok(true));
        };

        let mut finders = std::mem::take(&mut self.rules.finders);
        finders.values_mut().for_each(PathFinder::forget_graph);
        let mut matcher = Matcher::new(self, Some(&mut finders), budget);
        let searched = rules.iter().try_for_each(|rule| matcher.search(*rule, &[]));
        let findings = matcher.findings;
        let met_memory = finders.values().any(|finder| finder.met_memory);
        let met_foreigner = finders.values().any(|finder| finder.met_foreigner);
        self.rules.finders = finders;
        searched?;
        if met_memory {
            self.forget_trees();
            return Ok(Ok(false));
        }
        if findings.is_empty() {
            self.rules.checks.push(Check {
                facts: self.facts.len(),
                nodes: self.active.len(),
                met_foreigner,
            });
            return Ok(Ok(true));
        }
        Ok(self.act(findings)?.map(|()| false))
    }

    /// A finder for each direction of each role that rules mention and chains imply.
    fn path_finders(&self) -> Result<HashMap<Role, PathFinder>, Undecided> {
        let conditions = (self.index.triggers.rules.iter())
            .flat_map(|rule| rule.body.iter().chain([&rule.head]));
        let mut roles = Vec::new();
        for condition in conditions {
            if let Condition::Edge(role, ..) = *condition
                && !self.index.form.roles.is_simple(role)
            {
                roles.extend([role, role.inverse()]);
            }
        }
        roles.sort_unstable();
        roles.dedup();
        let finders = PathFinder::for_roles(self.index, roles.iter().copied());
        (roles.iter().zip(finders))
            .map(|(role, finder)| Ok((*role, finder.ok_or(Undecided::Budget)?)))
            .collect()
    }

    /// Whether a fact may have changed a path between roots, or a match that has one, since a check.
    /// What happens among new nodes alone does not, as a path has to enter them by some new edge.
    fn may_bear_on_paths(&self, fact: &Fact, since: Check) -> bool {
        let is_letter =
            |role: Role| (self.rules.finders.values()).any(|finder| finder.follows(role));
        let [a, b] = fact.ground.nodes().map(|node| &self.nodes[node]);
        let mut old = [a, b]
            .into_iter()
            .filter(|node| (node.order as usize) < since.nodes && node.constant.is_none());
        let triggers = &self.index.triggers;
        fact.holds
            && old.any(|node| match fact.ground {
                _ if !node.is_root() || node.is_value => true,
                Ground::Edge(_, role, _) => [role, role.inverse()].into_iter().any(|role| {
                    is_letter(role) || !triggers.by_role[role].is_empty()
                }),
                Ground::Member(_, atom) => {
                    !triggers.by_atom[atom].is_empty()
                        || matches!(self.index.form.kind(atom), Kind::AtLeast(at_least) if is_letter(at_least.role))
                }
                Ground::Link(..) | Ground::Same(..) | Ground::Slot(..) => false,
            })
    }

    fn act(&mut self, findings: Vec<Finding>) -> Result<Step, Undecided> {
        let mut unbuilt = Vec::new();
        let before = self.facts.len();
        for finding in findings {
            let outcome = match finding {
                Finding::Violation(instance) => self.fire(instance)?,
                Finding::Open(open) => self.open_cases(open),
                Finding::Hidden(nodes) => {
                    unbuilt.push(nodes);
                    Ok(())
                }
            };
            if outcome.is_err() {
                return Ok(outcome);
            }
        }
        if !unbuilt.is_empty() && self.facts.len() == before {
            self.build_further(unbuilt.concat())?;
        }
        Ok(Ok(()))
    }
}
