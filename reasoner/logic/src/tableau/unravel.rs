//! The model that a finished graph stands for.
//!
//! Its elements are the roots, and the paths down from them. A blocked node has copies of its
//! lender's successors, and an implicit successor is a copy of a settled context. So the model is
//! described by finitely many [`Place`]s, though it may be infinite.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use minerva_datatypes::Value;
use smallvec::{SmallVec, smallvec};

use super::Tableau;
use super::blocking::Blocking;
use super::graph::{FactId, NodeId, Progress};
use crate::normal::{Atom, Kind, Restriction, Role};
use crate::saturation::{ContextId, Existential, common_range};

/// An unravelling makes this many copies of one successor at most.
const MAX_COPIES: u64 = 8;

/// What elements of the model are copies of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Node(NodeId),
    Context(ContextId),
}

pub(super) type Roles = SmallVec<[Role; 2]>;

/// Successors that are copies of one place.
pub(super) struct Descent<'t> {
    pub roles: Roles,
    pub to: Place,
    count: u64,
    /// What a context says of them.
    existential: Option<&'t Existential>,
}

/// The edges that every copy of a place has, apart from those to its parent.
#[derive(Default)]
pub(super) struct Interior<'t> {
    pub loops: Roles,
    pub descents: Vec<Descent<'t>>,
    /// Edges to roots.
    pub exits: SmallVec<[(Role, NodeId); 4]>,
}

/// An individual or a value of an [`Unravelling`].
pub struct Element {
    /// Its label.
    pub atoms: Vec<Atom>,
    /// Whether it is a data value.
    pub is_value: bool,
    /// Which one, unless its ranges hold none that can be written.
    pub value: Option<Value>,
    /// Whether keys and rules apply to it.
    pub is_named: bool,
    /// Whether the model gives it neighbours that were left out.
    pub is_cut: bool,
}

/// A model, down to some depth.
#[derive(Default)]
pub struct Unravelling {
    /// The roots, and then the trees level by level.
    pub elements: Vec<Element>,
    /// The edges, by the positions of their ends.
    pub edges: Vec<(usize, Role, usize)>,
    /// The position of each living root.
    pub roots: HashMap<NodeId, usize>,
}

impl<'t> Descent<'t> {
    pub fn of(existential: &'t Existential) -> Option<Self> {
        Some(Self {
            roles: existential.roles.clone(),
            to: Place::Context(existential.target?),
            count: existential.count,
            existential: Some(existential),
        })
    }
}

impl<'a> Tableau<'a> {
    /// The at-least restrictions of a node whose successors are implicit, with their contexts.
    pub(super) fn implicit(&self, id: NodeId) -> impl Iterator<Item = (Restriction, ContextId)> {
        self.progressed(id, Progress::Implicit)
            .filter_map(move |(atom, at_least)| {
                Some((at_least, self.successor_context(id, atom)?.0))
            })
    }

    /// The at-least restrictions of a node that have come so far.
    fn progressed(
        &self,
        id: NodeId,
        progress: Progress,
    ) -> impl Iterator<Item = (Atom, Restriction)> {
        let facts = self.nodes[id].at_leasts.iter();
        let wanted = facts.filter(move |fact| self.facts[**fact].progress == progress);
        wanted
            .map(|fact| self.restriction(*fact))
            .map(|(_, atom, at_least)| (atom, at_least))
    }

    /// Gives the copy of a node the tops of the trees that it has recalled.
    fn add_recalled(&self, id: NodeId, at: usize, model: &mut Unravelling) {
        for (atom, at_least) in self.progressed(id, Progress::Recalled) {
            model.elements[at].is_cut |= at_least.count > MAX_COPIES;
            let Some((tree, _)) = self.recall(id, atom) else {
                continue;
            };
            for _ in 0..at_least.count.min(MAX_COPIES) {
                model.edges.push((at, at_least.role, model.elements.len()));
                model.elements.push(Element {
                    atoms: tree.label.to_vec(),
                    is_value: false,
                    value: None,
                    is_named: false,
                    is_cut: true,
                });
            }
        }
    }

    /// The place whose successors a node has. None if that is in an earlier model.
    pub(super) fn lender(&self, id: NodeId) -> Option<Place> {
        match self.nodes[id].blocking {
            Blocking::Open | Blocking::Indirect => Some(Place::Node(id)),
            Blocking::By(lender) => Some(Place::Node(lender)),
            Blocking::BySettled(context) => Some(Place::Context(context)),
            Blocking::ByMemory => None,
        }
    }

    /// What lies below a place. Of a node's edges, only those whose facts are wanted count.
    pub(super) fn interior(
        &self,
        place: Place,
        is_wanted: impl Fn(FactId) -> bool,
    ) -> Interior<'a> {
        let mut interior = Interior::default();
        let id = match place {
            Place::Node(id) => id,
            Place::Context(context) => {
                let context = &self.hints.saturation.contexts[context];
                interior
                    .descents
                    .extend(context.existentials.iter().filter_map(Descent::of));
                for atom in context.label.iter().take_while(|_| self.index.has_loops) {
                    if let Kind::Loop(role) = self.index.form.kind(*atom) {
                        interior.loops.extend([role, role.inverse()]);
                    }
                }
                return interior;
            }
        };
        let node = &self.nodes[id];
        let mut children: SmallVec<[(NodeId, Role); 8]> = SmallVec::new();
        for edge in node.edges.iter().filter(|edge| is_wanted(edge.fact)) {
            match &self.nodes[edge.to] {
                other if !other.is_alive() || node.parent() == Some(edge.to) => {}
                _ if edge.to == id => interior.loops.push(edge.role),
                other if other.is_root() => interior.exits.push((edge.role, edge.to)),
                other if other.parent() == Some(id) => children.push((edge.to, edge.role)),
                _ => {}
            }
        }
        children.sort_unstable();
        for parallel in children.chunk_by(|a, b| a.0 == b.0) {
            interior.descents.push(Descent {
                roles: parallel.iter().map(|(_, role)| *role).collect(),
                to: Place::Node(parallel[0].0),
                count: self.copies(id, parallel[0].0),
                existential: None,
            });
        }
        interior
    }

    /// The same with the implicit and the shared successors, as the finished model has it.
    pub(super) fn interior_in_model(&self, place: Place) -> Interior<'a> {
        let mut interior = self.interior(place, |_| true);
        if let Place::Node(id) = place {
            let implicit = self
                .implicit(id)
                .map(|(at_least, context)| (at_least, Place::Context(context)));
            let shared = self.nodes[id].at_leasts.iter().filter_map(|fact| {
                Some((
                    self.restriction(*fact).2,
                    Place::Node(self.shared_successor(*fact)?),
                ))
            });
            (interior.descents).extend(implicit.chain(shared).map(|(at_least, to)| Descent {
                roles: smallvec![at_least.role],
                to,
                count: at_least.count,
                existential: None,
            }));
        }
        interior
    }

    /// The number of nodes, with those that were merged or pruned.
    pub fn size(&self) -> usize {
        self.active.len()
    }

    /// The finished model, until it has gone `depth` levels past blocking or has `more` elements
    /// than the graph has nodes.
    pub fn unravel(&self, depth: usize, more: usize) -> Unravelling {
        let mut model = Unravelling::default();
        let mut pending = VecDeque::new();
        for &id in &self.active {
            if self.nodes[id].is_alive() && self.nodes[id].is_root() {
                model.roots.insert(id, model.elements.len());
                pending.push_back((model.elements.len(), Place::Node(id), None, 0));
                model.elements.push(self.element_at(Place::Node(id)));
            }
        }
        while let Some((at, place, parent, borrowed)) = pending.pop_front() {
            if model.elements[at].is_value {
                continue;
            }
            let lender = match place {
                Place::Node(id) => self.lender(id),
                context => Some(context),
            };
            let is_own = lender == Some(place) && matches!(place, Place::Node(_));
            let borrowed = borrowed + usize::from(borrowed > 0 || !is_own);
            let has_room = borrowed <= depth && model.elements.len() < self.size() + more;
            let Some(lender) = lender.filter(|_| has_room) else {
                model.elements[at].is_cut = true;
                continue;
            };
            if let Place::Node(id) = lender {
                self.add_recalled(id, at, &mut model);
            }
            let interior = self.interior_in_model(lender);
            model
                .edges
                .extend(interior.loops.iter().map(|role| (at, *role, at)));
            model.edges.extend(
                interior
                    .exits
                    .iter()
                    .map(|(role, root)| (at, *role, model.roots[root])),
            );
            for descent in interior.descents {
                if self.is_parent(&descent, lender, &parent, &model) {
                    continue;
                }
                model.elements[at].is_cut |= descent.count > MAX_COPIES;
                for _ in 0..descent.count.min(MAX_COPIES) {
                    let child = model.elements.len();
                    model.elements.push(self.element_at(descent.to));
                    model
                        .edges
                        .extend(descent.roles.iter().map(|role| (at, *role, child)));
                    pending.push_back((
                        child,
                        descent.to,
                        Some((at, descent.roles.clone())),
                        borrowed,
                    ));
                }
            }
        }
        // What was left out may point to any individual that nominals share.
        if model.elements.iter().any(|element| element.is_cut) {
            for element in &mut model.elements {
                element.is_cut |= element.atoms.contains(&Atom::SHARED);
            }
        }
        self.choose_values(&mut model);
        model
    }

    /// Whether a context's at-most restriction of one makes the parent stand for these successors.
    fn is_parent(
        &self,
        descent: &Descent,
        of: Place,
        parent: &Option<(usize, Roles)>,
        model: &Unravelling,
    ) -> bool {
        let (Some(existential), Place::Context(context), Some((parent, roles))) =
            (descent.existential, of, parent)
        else {
            return false;
        };
        self.hints.saturation.contexts[context]
            .at_mosts
            .iter()
            .any(|at_most| {
                at_most.count == 1
                    && existential.counts_for(at_most, self.index)
                    && (roles.iter())
                        .any(|role| self.index.form.roles.is_sub(role.inverse(), at_most.role))
                    && model.elements[*parent].atoms.contains(&at_most.filler)
            })
    }

    fn element_at(&self, place: Place) -> Element {
        match place {
            Place::Node(id) => {
                let node = &self.nodes[id];
                Element {
                    atoms: node.atoms().map(|(atom, _)| atom).collect(),
                    is_value: node.is_value,
                    value: node.constant.as_deref().cloned(),
                    is_named: node.is_named,
                    is_cut: false,
                }
            }
            Place::Context(context) => {
                let context = &self.hints.saturation.contexts[context];
                let (atoms, is_value) = (context.label.clone(), context.has(Atom::VALUE));
                Element {
                    atoms,
                    is_value,
                    value: None,
                    is_named: false,
                    is_cut: false,
                }
            }
        }
    }

    /// Gives each value that is no constant one that nothing else has or, failing that, one that
    /// its owner has not.
    fn choose_values(&self, model: &mut Unravelling) {
        let Unravelling {
            elements, edges, ..
        } = model;
        let mut taken =
            HashSet::from_iter(elements.iter().filter_map(|element| element.value.clone()));
        let mut values: HashMap<usize, Vec<usize>> = HashMap::default();
        for (owner, _, value) in edges.iter().filter(|(.., to)| elements[*to].is_value) {
            values.entry(*owner).or_default().push(*value);
        }
        for &(owner, _, at) in &*edges {
            if !elements[at].is_value || elements[at].value.is_some() {
                continue;
            }
            let candidates = common_range(self.index, elements[at].atoms.iter().copied());
            let samples = candidates.samples(values[&owner].len().max(taken.len().min(48)) + 1);
            let is_free = |value: &&Value| {
                (values[&owner].iter()).all(|other| elements[*other].value.as_ref() != Some(value))
            };
            let are_all = candidates.size_up_to(samples.len() as u64 + 1) == samples.len() as u64;
            let shared = || {
                samples
                    .iter()
                    .find(is_free)
                    .or(samples.first())
                    .filter(|_| are_all)
            };
            let chosen = samples
                .iter()
                .find(|value| !taken.contains(*value))
                .or_else(shared)
                .cloned();
            taken.extend(chosen.clone());
            elements[at].value = chosen;
        }
    }
}
