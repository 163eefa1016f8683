//! Following the property chains that imply a role, from one root to the others.
//!
//! A path may go down into a tree and come back up the same way, however often the model repeats
//! that tree. This is reachability with matched calls and returns (Reps, Horwitz and Sagiv): for
//! each place and each state that enters it, a *summary* holds the states that come back, and the
//! roots that are reached from inside. There are finitely many, so the search is exact and ends.

mod subsets;

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};

use self::subsets::{State, Subsets};
use super::Tableau;
use super::blocking::Blocking;
use super::graph::{FactId, NodeId, Progress};
use super::unravel::{Descent, Interior, Place, Roles};
use crate::normal::{Automata, Index, Kind, Role};

/// The edges that paths may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those of the finished model.
    Model,
    /// Those that rest on no guess, so that what they imply is entailed.
    Entailed,
}

/// An element, and the state in which a path has come to it. Within a summary, none stands for the
/// summary's own place.
type Spot = (Option<NodeId>, State);

/// The summary of the paths that start at the source, and so return nowhere.
const OUTERMOST: usize = 0;

#[derive(Default)]
struct Summary {
    place: Option<Place>,
    reached: Vec<Spot>,
    /// The summaries that lead down to it, each with the element and the roles by which it does.
    callers: Vec<(usize, Option<NodeId>, Roles)>,
}

/// Follows one role. What it has learned of a graph holds until [`PathFinder::forget_graph`].
pub struct PathFinder {
    automaton: Subsets,
    summaries: Vec<Summary>,
    by_entry: HashMap<(Place, State), usize>,
    /// The summaries before this one are complete.
    complete: usize,
    seen: [HashSet<(usize, Spot)>; 2],
    pending: Vec<(usize, Spot)>,
    borrowers: Option<HashMap<NodeId, Vec<NodeId>>>,
    /// Whether a path has come to a tree that is copied from elsewhere, and may have gone on there.
    pub(super) met_memory: bool,
    /// Whether a path has entered a tree from below, by an edge to a nominal.
    pub(super) met_foreigner: bool,
    /// The work that has not been paid for.
    pub steps: u64,
}

impl PathFinder {
    /// One for each role; none where its automaton is too large.
    pub fn for_roles(
        index: &Index,
        roles: impl Iterator<Item = Role>,
    ) -> impl Iterator<Item = Option<Self>> {
        let mut automata = Automata::new(&index.form.roles);
        roles.map(move |role| {
            Some(Self {
                automaton: Subsets::new(automata.of(role)?, &index.form.roles),
                summaries: vec![Summary::default()],
                by_entry: HashMap::default(),
                complete: 1,
                seen: Default::default(),
                pending: Vec::new(),
                borrowers: None,
                met_memory: false,
                met_foreigner: false,
                steps: 0,
            })
        })
    }

    /// Whether an edge of this role can be part of a path.
    pub fn follows(&self, role: Role) -> bool {
        self.automaton.is_letter(role)
    }

    /// Makes ready for another graph, or another [`Reach`].
    pub fn forget_graph(&mut self) {
        self.summaries.truncate(1);
        self.by_entry.clear();
        (self.complete, self.borrowers) = (1, None);
        (self.met_memory, self.met_foreigner) = (false, false);
    }

    /// The named individuals that the role relates a living root to, ascending.
    pub fn targets(&mut self, tableau: &Tableau, reach: Reach, source: NodeId) -> Vec<NodeId> {
        self.add(OUTERMOST, (Some(source), Subsets::START));
        while let Some((summary, spot)) = self.pending.pop() {
            self.steps += 2;
            match (self.summaries[summary].place, spot) {
                (None, (Some(node), state)) => self.leave_element(tableau, reach, node, state),
                (place, (at, state)) => {
                    for caller in self.summaries[summary].callers.clone() {
                        self.pass_up(tableau, &caller, spot);
                    }
                    if let (Some(place), None) = (place, at) {
                        self.go_inside(tableau, reach, place, summary, (None, state));
                    }
                }
            }
        }
        self.complete = self.summaries.len();
        // Clearing a set costs its capacity, which one long search may have left very large.
        for seen in &mut self.seen {
            seen.clear();
            seen.shrink_to(256);
        }
        let reached = self.summaries[OUTERMOST].reached.drain(..);
        let ends = reached
            .filter(|(_, state)| self.automaton.accepts(*state))
            .filter_map(|(node, _)| node);
        let mut targets = Vec::from_iter(ends.filter(|node| tableau.nodes[*node].is_named));
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    fn add(&mut self, summary: usize, spot: Spot) {
        if self.seen[usize::from(summary == OUTERMOST)].insert((summary, spot)) {
            self.summaries[summary].reached.push(spot);
            self.pending.push((summary, spot));
        }
    }

    /// Goes on from a root, or from a tree node that a path has entered from below.
    fn leave_element(&mut self, tableau: &Tableau, reach: Reach, id: NodeId, state: State) {
        if let Some(place) = self.place_of(tableau, reach, Place::Node(id)) {
            self.go_inside(tableau, reach, place, OUTERMOST, (Some(id), state));
        }
        let node = &tableau.nodes[id];
        for edge in node
            .edges
            .iter()
            .take_while(|_| tableau.index.form.has_nominals)
        {
            let other = &tableau.nodes[edge.to];
            let is_usable = match reach {
                Reach::Model => other.blocking == Blocking::Open,
                Reach::Entailed => !tableau.facts[edge.fact].guessed,
            };
            if (node.parent() == Some(edge.to) || tableau.is_foreign(id, edge.to))
                && other.is_alive()
                && is_usable
                && let Some(next) = self.automaton.next(state, edge.role, tableau.index)
            {
                self.add(OUTERMOST, (Some(edge.to), next));
                self.met_foreigner = true;
                // Every copy of a tree has the edge to the nominal, so the path may be in any.
                if reach == Reach::Model {
                    for borrower in self.borrowers_of(tableau, edge.to) {
                        self.add(OUTERMOST, (Some(borrower), next));
                    }
                }
            }
        }
    }

    fn borrowers_of(&mut self, tableau: &Tableau, lender: NodeId) -> Vec<NodeId> {
        let all = self.borrowers.get_or_insert_with(|| {
            let mut all: HashMap<NodeId, Vec<NodeId>> = HashMap::default();
            for &id in tableau
                .active
                .iter()
                .filter(|id| tableau.nodes[**id].is_alive())
            {
                if let Blocking::By(lender) = tableau.nodes[id].blocking {
                    all.entry(lender).or_default().push(id);
                }
            }
            all
        });
        all.get(&lender).cloned().unwrap_or_default()
    }

    fn place_of(&mut self, tableau: &Tableau, reach: Reach, place: Place) -> Option<Place> {
        let (Place::Node(id), Reach::Model) = (place, reach) else {
            return Some(place);
        };
        let lender = tableau.lender(id);
        let is_copied = |fact: &FactId| {
            matches!(
                tableau.facts[*fact].progress,
                Progress::Recalled | Progress::Shared
            ) && self.follows(tableau.restriction(*fact).2.role)
        };
        self.met_memory |= match lender {
            Some(Place::Node(id)) => tableau.nodes[id].at_leasts.iter().any(is_copied),
            other => other.is_none(),
        };
        lender
    }

    /// Takes the loops, the edges to roots, and the ways down.
    fn go_inside(
        &mut self,
        tableau: &Tableau,
        reach: Reach,
        place: Place,
        summary: usize,
        (at, state): Spot,
    ) {
        let index = tableau.index;
        let interior = match reach {
            Reach::Model => tableau.interior_in_model(place),
            Reach::Entailed => entailed_interior(tableau, place),
        };
        self.steps += (interior.exits.len() + 2 * interior.descents.len()) as u64;
        let loops = interior.loops.iter().map(|role| (*role, at));
        for (role, to) in loops.chain(
            interior
                .exits
                .iter()
                .map(|(role, root)| (*role, Some(*root))),
        ) {
            if let Some(next) = self.automaton.next(state, role, index) {
                self.add(summary, (to, next));
            }
        }
        for Descent { roles, to, .. } in interior.descents {
            let may_exit = index.form.has_nominals && matches!(to, Place::Node(_));
            if !may_exit && !roles.iter().any(|role| self.follows(role.inverse())) {
                continue;
            }
            for role in &roles {
                if let Some(entry) = self.automaton.next(state, *role, index)
                    && let Some(below) = self.place_of(tableau, reach, to)
                {
                    self.call(tableau, (summary, at, roles.clone()), below, entry);
                }
            }
        }
    }

    fn call(
        &mut self,
        tableau: &Tableau,
        caller: (usize, Option<NodeId>, Roles),
        place: Place,
        entry: State,
    ) {
        let callee = *self
            .by_entry
            .entry((place, entry))
            .or_insert(self.summaries.len());
        if callee == self.summaries.len() {
            self.summaries.push(Summary {
                place: Some(place),
                ..Summary::default()
            });
            self.add(callee, (None, entry));
        }
        for at in 0..self.summaries[callee].reached.len() {
            self.pass_up(tableau, &caller, self.summaries[callee].reached[at]);
        }
        if callee >= self.complete {
            self.summaries[callee].callers.push(caller);
        }
    }

    fn pass_up(
        &mut self,
        tableau: &Tableau,
        (summary, at, roles): &(usize, Option<NodeId>, Roles),
        spot: Spot,
    ) {
        self.steps += 1;
        if spot.0.is_some() {
            return self.add(*summary, spot);
        }
        for role in roles {
            if let Some(next) = self.automaton.next(spot.1, role.inverse(), tableau.index) {
                self.add(*summary, (*at, next));
            }
        }
    }

    /// The edges of a path in the graph itself, which are the reasons for `role(source, target)`.
    /// If the model has such a path only in its copies, the nodes to build further instead.
    pub(super) fn witness(
        &mut self,
        tableau: &Tableau,
        source: NodeId,
        target: NodeId,
    ) -> Result<Vec<FactId>, Vec<NodeId>> {
        let start = (source, Subsets::START);
        let mut came_by = HashMap::default();
        let (mut pending, mut frontier) = (VecDeque::from([start]), Vec::new());
        while let Some(mut spot @ (id, state)) = pending.pop_front() {
            if id == target && self.automaton.accepts(state) {
                let mut reasons = Vec::new();
                while spot != start {
                    let (before, fact) = came_by[&spot];
                    reasons.push(fact);
                    spot = before;
                }
                return Ok(reasons);
            }
            let node = &tableau.nodes[id];
            self.steps += 2 + node.edges.len() as u64;
            let mut leads_on = |role| self.automaton.next(state, role, tableau.index).is_some();
            if node.blocking != Blocking::Open
                || tableau
                    .implicit(id)
                    .any(|(at_least, _)| leads_on(at_least.role))
            {
                frontier.push(id);
            }
            if self.met_foreigner {
                frontier.extend(self.borrowers_of(tableau, id));
            }
            for edge in node
                .edges
                .iter()
                .filter(|edge| tableau.nodes[edge.to].is_alive())
            {
                if let Some(next) = self.automaton.next(state, edge.role, tableau.index)
                    && let Entry::Vacant(entry) = came_by.entry((edge.to, next))
                {
                    entry.insert((spot, edge.fact));
                    pending.push_back((edge.to, next));
                }
            }
        }
        Err(frontier)
    }
}

/// Whatever saturation says of a successor is true of it, so it stands in for those not built.
fn entailed_interior<'a>(tableau: &Tableau<'a>, place: Place) -> Interior<'a> {
    let mut interior = tableau.interior(place, |fact| !tableau.facts[fact].guessed);
    if let Place::Node(id) = place {
        let unbuilt = tableau.nodes[id].atoms().filter(|(atom, fact)| {
            let fact = &tableau.facts[*fact];
            !fact.guessed
                && !matches!(
                    fact.progress,
                    Progress::Met | Progress::Sampled | Progress::Crowded
                )
                && matches!(tableau.index.form.kind(*atom), Kind::AtLeast(_))
        });
        let hints = tableau.hints;
        let existentials =
            unbuilt.filter_map(|(atom, _)| hints.existential(hints.context(atom)?, atom));
        interior
            .descents
            .extend(existentials.filter_map(Descent::of));
    }
    interior
}
