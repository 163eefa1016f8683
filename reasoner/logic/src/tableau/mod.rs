//! A hypertableau for SROIQ(D) with keys and DL-safe rules, and with conflict-driven learning.
//!
//! The tableau builds a model as a graph: individuals are roots, and each existential restriction
//! grows a tree below its node. Every node stands for a Skolem term, and every [`Fact`] records the
//! guesses that it rests on. So a clash can be traced to a set of facts that never hold together,
//! which is learned and stays valid for every later question.
//!
//! Questions are asked on top of the model of the individuals, which is rebuilt only as far back
//! as a question contradicts it.

mod activity;
mod agenda;
mod arithmetic;
mod assertions;
mod blocking;
mod choose;
mod counting;
mod expand;
mod graph;
mod hints;
mod imitate;
mod invariants;
mod keys;
mod learn;
mod memory;
mod merge;
mod model;
mod paths;
mod propagate;
mod rules;
mod search;
mod share;
mod trail;
mod unravel;
mod values;

use foldhash::HashMap;
use minerva_datatypes::Value;

use self::activity::Activity;
use self::agenda::Agenda;
use self::blocking::Blockers;
use self::counting::Crowd;
pub use self::graph::NodeId;
use self::graph::{Fact, FactId, Group, Node, Undo};
pub use self::hints::Hints;
use self::imitate::Precedents;
use self::learn::Nogoods;
use self::memory::Memory;
pub use self::model::{NewEdges, Status};
pub use self::paths::{PathFinder, Reach};
use self::rules::RuleState;
use self::search::{Level, Question};
use self::share::Sharing;
pub use self::unravel::{Element, Unravelling};
use crate::ids::ById;
use crate::normal::{Atom, Index};
use crate::saturation::ContextId;

/// The facts in [`Tableau::clash`] cannot all hold.
struct Clash;

type Step<T = ()> = Result<T, Clash>;

/// Is shown each finished model.
pub type Auditor<'a> = Box<dyn Fn(&Tableau) + Send + Sync + 'a>;

/// A completion graph, with the state of the search for a model.
pub struct Tableau<'a> {
    index: &'a Index,
    hints: &'a Hints<'a>,

    nodes: ById<NodeId, Node>,
    /// The nodes of the current graph, oldest first, with those that were merged or pruned.
    active: Vec<NodeId>,
    spare: Vec<NodeId>,
    /// The nodes that must be the same whenever their term is built again.
    terms: HashMap<(Group, u32), NodeId>,
    constants: HashMap<Value, NodeId>,
    nominals: HashMap<Atom, NodeId>,
    /// The root that questions are asked of.
    subject: NodeId,
    slots: HashMap<(NodeId, Group), FactId>,
    given_groups: u32,
    given_same: Vec<(NodeId, NodeId)>,
    /// How much of the trail states the input.
    given_facts: usize,

    /// The trail: all facts, in the order of their derivation.
    facts: ById<FactId, Fact>,
    reasons: Vec<FactId>,
    undo: Vec<Undo>,
    /// How many facts have been propagated.
    propagated: usize,
    levels: Vec<Level>,
    agenda: Agenda,
    clash: Vec<FactId>,
    question: Option<Question>,
    inconsistent: bool,
    /// Whether the graph is a model of the individuals.
    is_model: bool,

    nogoods: Nogoods,
    activity: Activity,
    /// How often guessing each atom has led to a clash.
    penalties: ById<Atom, u32>,
    /// The same, by the context that the node began with.
    failures: HashMap<(ContextId, Atom), u32>,
    blockers: Blockers,
    precedents: Precedents,
    memory: Memory,
    sharing: Sharing,
    crowd: Option<Crowd>,
    rules: RuleState,
    auditor: Option<Auditor<'a>>,
    /// Work that the budget has not been charged for yet.
    steps: u64,
    /// The number of nodes and given facts, which scales the limits on memory.
    given: usize,
}

impl<'a> Tableau<'a> {
    /// An empty graph. The individuals and their facts are asserted next.
    pub fn new(index: &'a Index, hints: &'a Hints<'a>) -> Self {
        let mut nodes = ById::default();
        let subject = nodes.add(Node::root());
        Self {
            index,
            hints,
            nodes,
            active: Vec::new(),
            spare: Vec::new(),
            terms: HashMap::default(),
            constants: HashMap::default(),
            nominals: HashMap::default(),
            subject,
            slots: HashMap::default(),
            given_groups: 0,
            given_same: Vec::new(),
            given_facts: 0,
            facts: [Fact::given(subject)].into_iter().collect(),
            reasons: Vec::new(),
            undo: Vec::new(),
            propagated: 1,
            levels: Vec::new(),
            agenda: Agenda::default(),
            clash: Vec::new(),
            question: None,
            inconsistent: false,
            is_model: false,
            nogoods: Nogoods::default(),
            activity: Activity::default(),
            penalties: ById::filled(index.form.atoms.len(), 0),
            failures: HashMap::default(),
            blockers: Blockers::default(),
            precedents: Precedents::default(),
            memory: Memory::default(),
            sharing: Sharing::default(),
            crowd: None,
            rules: RuleState::default(),
            auditor: None,
            steps: 0,
            given: 0,
        }
    }
}
