//! The nodes and the facts that a model is made of.

use foldhash::fast::FixedState;
use minerva_datatypes::Value;
use smallvec::SmallVec;

use super::blocking::Blocking;
use super::learn::VariableId;
use crate::ids::id;
use crate::normal::{Atom, Role};
use crate::saturation::ContextId;

id! {
    /// A node of the tableau.
    NodeId: "individuals in one model"
}

id! {
    /// A position on the trail.
    FactId: "facts in one model"
}

impl FactId {
    /// Stands for any fact of the input.
    pub(super) const GIVEN: Self = Self(0);
}

/// Nodes that a restriction of `owner` asks for, each in a slot of its own. A list of different
/// individuals is a group too, numbered in place of the atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Group {
    pub owner: NodeId,
    pub atom: Atom,
}

/// Something that can hold or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ground {
    Member(NodeId, Atom),
    Edge(NodeId, Role, NodeId),
    /// An edge that only universal restrictions see, to a shared successor.
    Link(NodeId, Role, NodeId),
    /// The smaller id comes first.
    Same(NodeId, NodeId),
    /// Nodes in different slots of one group are different.
    Slot(NodeId, Group, u32),
}

impl Ground {
    pub fn same(a: NodeId, b: NodeId) -> Self {
        Self::Same(a.min(b), a.max(b))
    }

    pub fn nodes(self) -> [NodeId; 2] {
        match self {
            Self::Member(node, _) => [node, node],
            Self::Edge(a, _, b) | Self::Link(a, _, b) | Self::Same(a, b) => [a, b],
            Self::Slot(node, group, _) => [node, group.owner],
        }
    }
}

/// How far a number restriction has been dealt with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Waiting,
    /// An at-most restriction is on the agenda.
    Scheduled,
    /// A settled context stands for the successors of an at-least restriction, while nothing reaches them.
    Implicit,
    /// So does a tree of an earlier model.
    Recalled,
    /// So does the successor of another node.
    Shared,
    /// An at-least restriction has its first successor, and the others are copies of that one.
    Sampled,
    /// Copies will not do, so it is on the agenda to get the others.
    Crowded,
    /// An at-least restriction has its successors.
    Met,
}

#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub ground: Ground,
    pub holds: bool,
    /// It is a guess, or rests on one. Only such facts are kept as reasons.
    pub guessed: bool,
    pub is_guess: bool,
    /// It rests on the question, other than through its reasons.
    pub assumed: bool,
    pub progress: Progress,
    /// Scratch space for tracing a clash.
    pub seen: bool,
    pub level: u32,
    /// Where its reasons start; they end where those of the next fact start.
    pub reasons: u32,
    pub variable: Option<VariableId>,
}

impl Fact {
    pub fn given(node: NodeId) -> Self {
        Self {
            ground: Ground::Same(node, node),
            holds: true,
            guessed: false,
            is_guess: false,
            assumed: false,
            progress: Progress::Waiting,
            seen: false,
            level: 0,
            reasons: 0,
            variable: None,
        }
    }
}

/// Why a fact is added.
#[derive(Clone, Copy)]
pub(super) enum Why<'r> {
    Follows(&'r [FactId]),
    /// It follows from these facts and the question.
    Assumed(&'r [FactId]),
    /// It opens a new level.
    Guess,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub role: Role,
    pub to: NodeId,
    pub fact: FactId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Life {
    /// Not in the current graph.
    Absent,
    Alive,
    Merged(NodeId, FactId),
    /// Its parent was merged or pruned.
    Pruned,
}

pub(super) enum Undo {
    Activated,
    Killed(NodeId),
    Progressed(FactId, Progress),
}

/// The atoms that are known to hold of a node, or not to.
pub(super) type Label = std::collections::HashMap<Atom, (FactId, bool), FixedState>;

/// Which of the first atoms hold of a node. Most derivations repeat a fact, and this tells so
/// without leaving the node's own cache line.
#[derive(Default)]
pub(super) struct FirstAtoms([u64; 4]);

impl FirstAtoms {
    /// None for a later atom.
    #[inline]
    pub fn holds(&self, atom: Atom) -> Option<bool> {
        Some(self.0.get(atom.0 as usize / 64)? >> (atom.0 % 64) & 1 == 1)
    }

    pub fn flip(&mut self, atom: Atom) {
        if let Some(word) = self.0.get_mut(atom.0 as usize / 64) {
            *word ^= 1 << (atom.0 % 64);
        }
    }
}

#[repr(C, align(64))]
pub(super) struct Node {
    pub first_atoms: FirstAtoms,
    pub life: Life,
    /// The group that made it and its slot there; a root has none.
    pub term: Option<(Group, u32)>,
    pub label: Label,
    /// The atoms that hold, in the order of the trail.
    pub members: Vec<(Atom, FactId)>,
    /// A context whose label it has, and the fact from which that follows.
    pub context: Option<(ContextId, FactId)>,
    /// Both directions, each from this node's side. The other end may no longer be alive.
    pub edges: Vec<Edge>,
    /// The same for [`Ground::Link`].
    pub links: Vec<Edge>,
    /// The number restrictions of the label.
    pub at_leasts: SmallVec<[FactId; 4]>,
    pub at_mosts: SmallVec<[FactId; 2]>,
    pub slots: SmallVec<[FactId; 2]>,
    pub is_value: bool,
    /// Whether keys and rules apply to it.
    pub is_named: bool,
    pub constant: Option<Box<Value>>,
    /// It is never recycled.
    pub pinned: bool,
    /// Some nogood mentions it.
    pub is_watched: bool,
    /// Its position among the active nodes, and the level at which it joined them.
    pub order: u32,
    pub level: u32,
    /// No child has an earlier position.
    pub first_child: u32,
    /// The hash of the atoms that hold.
    pub hash: u64,
    pub blocking: Blocking,
    /// An older node that once had the same atoms, and how many of its first ones this one has.
    pub precedent: Option<(NodeId, u32)>,
    pub is_dirty: bool,
    /// Some of its at-least restrictions may be [`Progress::Implicit`] or [`Progress::Recalled`].
    pub has_implicit: bool,
    /// A rule needs to see its successors, so it borrows none.
    pub must_expand: bool,
}

impl Node {
    pub fn root() -> Self {
        Self {
            first_atoms: FirstAtoms::default(),
            label: Label::default(),
            members: Vec::new(),
            context: None,
            edges: Vec::new(),
            links: Vec::new(),
            at_mosts: SmallVec::new(),
            slots: SmallVec::new(),
            life: Life::Absent,
            term: None,
            is_value: false,
            is_named: false,
            constant: None,
            pinned: true,
            is_watched: false,
            order: 0,
            level: 0,
            first_child: u32::MAX,
            hash: 0,
            at_leasts: SmallVec::new(),
            blocking: Blocking::Open,
            precedent: None,
            is_dirty: false,
            has_implicit: false,
            must_expand: false,
        }
    }

    pub fn parent(&self) -> Option<NodeId> {
        self.term.map(|(group, _)| group.owner)
    }

    pub fn is_root(&self) -> bool {
        self.term.is_none()
    }

    pub fn is_alive(&self) -> bool {
        self.life == Life::Alive
    }

    /// The fact that the atom holds.
    #[inline]
    pub fn get(&self, atom: Atom) -> Option<FactId> {
        if self.first_atoms.holds(atom) == Some(false) {
            return None;
        }
        self.label
            .get(&atom)
            .and_then(|(fact, holds)| holds.then_some(*fact))
    }

    /// Like [`Node::get`], but `⊤` holds of values too.
    pub fn filler(&self, atom: Atom) -> Option<FactId> {
        if atom == Atom::TOP {
            Some(FactId::GIVEN)
        } else {
            self.get(atom)
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = (Atom, FactId)> {
        self.members.iter().copied()
    }

    /// The number of atoms that hold.
    pub fn size(&self) -> usize {
        self.members.len()
    }
}
