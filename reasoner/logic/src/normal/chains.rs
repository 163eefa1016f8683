//! Encodes property chains and transitivity as automata over atoms, so that the tableau and the
//! saturation only ever look along single edges.

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Atom, Chain, Forall, Kind, Limit, NormalForm, Origin, Role, Roles};
use crate::ids::{ById, Id};

/// Automata can be exponential in the depth of the chains; they are cut off at this many edges.
const MAX_TRANSITIONS: usize = 4_000_000;

/// The chains that imply one role, by how they repeat it.
#[derive(Clone, Default)]
struct Definition {
    transitive: bool,
    /// `steps ⊑ r`
    plain: Vec<Vec<Role>>,
    /// `steps ∘ r ⊑ r`
    before: Vec<Vec<Role>>,
    /// `r ∘ steps ⊑ r`
    after: Vec<Vec<Role>>,
    /// Chains that no automaton can follow. They are applied to single edges only.
    irregular: Vec<Vec<Role>>,
}

/// Encodes the universal restrictions from position `from` on.
pub(super) fn encode(form: &mut NormalForm, from: usize) {
    if form.roles.chains.is_empty() {
        return;
    }
    let definitions = define(form);
    let mut encoder = Encoder {
        form,
        definitions: &definitions,
        states: HashMap::default(),
        origin: Origin::NONE,
    };
    for index in from..encoder.form.foralls.len() {
        let Forall {
            trigger,
            role,
            target,
            origin,
        } = encoder.form.foralls[index];
        encoder.origin = origin;
        if !encoder.form.roles.is_simple(role) {
            encoder.expand(trigger, role, target);
        }
    }
}

/// Accepts the paths that imply one role.
pub(crate) struct Automaton {
    /// How many states it has.
    pub(crate) states: usize,
    /// The initial state.
    pub(crate) start: usize,
    /// The final state.
    pub(crate) end: usize,
    /// Moves along an edge of a role, or of a sub-role.
    pub(crate) moves: Vec<(usize, Role, usize)>,
    /// Moves along no edge.
    pub(crate) free: Vec<(usize, usize)>,
}

/// Makes the automata of roles, one at a time.
pub(crate) struct Automata {
    form: NormalForm,
    definitions: ById<Role, Definition>,
}

impl Automata {
    /// Sorts the chains of a closed role hierarchy.
    pub(crate) fn new(roles: &Roles) -> Self {
        let mut form = NormalForm {
            roles: roles.clone(),
            ..NormalForm::default()
        };
        Self {
            definitions: define(&mut form),
            form,
        }
    }

    /// None if it is too large.
    pub(crate) fn of(&mut self, role: Role) -> Option<Automaton> {
        let form = &mut self.form;
        (form.atoms, form.clauses, form.chain_foralls, form.limits) = Default::default();
        let mut encoder = Encoder {
            form,
            definitions: &self.definitions,
            states: HashMap::default(),
            origin: Origin::NONE,
        };
        // The first atom is `⊤`, which the encoder takes to hold everywhere.
        let [_, end] = [encoder.state(), encoder.state()];
        let start = encoder.all(role, end);
        form.is_whole().then(|| Automaton {
            states: form.atoms.len(),
            start: start.index(),
            end: end.index(),
            moves: form
                .chain_foralls
                .iter()
                .map(|edge| (edge.trigger.index(), edge.role, edge.target.index()))
                .collect(),
            free: form
                .clauses
                .iter()
                .map(|clause| (clause.body[0].index(), clause.head[0].index()))
                .collect(),
        })
    }
}

/// The steps of a chain, without the one end that may repeat the implied role.
fn inner_steps<'c>(chain: &'c Chain, roles: &Roles) -> &'c [Role] {
    let repeats = |step: &Role| roles.are_equivalent(*step, chain.implied);
    match &chain.steps[..] {
        _ if roles.is_transitivity(chain) => &[],
        [first, rest @ ..] if repeats(first) => rest,
        [rest @ .., last] if repeats(last) => rest,
        all => all,
    }
}

/// Sorts the chains by the canonical role that they imply, and reports the irregular ones.
fn define(form: &mut NormalForm) -> ById<Role, Definition> {
    let roles = &form.roles;
    let chains: Vec<Chain> = roles
        .chains
        .iter()
        .flat_map(|chain| [chain.clone(), chain.inverse()])
        .collect();

    let mut uses = DiGraph::<(), ()>::new();
    roles.all().for_each(|_| _ = uses.add_node(()));
    let inclusions = roles
        .inclusions
        .iter()
        .flat_map(|&(sub, sup, _)| [(sub, sup), (sub.inverse(), sup.inverse())]);
    let steps = chains.iter().flat_map(|chain| {
        inner_steps(chain, roles)
            .iter()
            .map(|step| (*step, chain.implied))
    });
    for (part, whole) in inclusions.chain(steps) {
        uses.add_edge(
            NodeIndex::new(part.index()),
            NodeIndex::new(whole.index()),
            (),
        );
    }
    let mut components = ById::<Role, usize>::filled(roles.count(), 0);
    for (index, component) in kosaraju_scc(&uses).into_iter().enumerate() {
        component
            .into_iter()
            .for_each(|node| components[Role::new(node.index())] = index);
    }

    let mut own = ById::<Role, Definition>::filled(roles.count(), Definition::default());
    for chain in &chains {
        let definition = &mut own[roles.canonical(chain.implied)];
        let inner = inner_steps(chain, roles);
        if inner.is_empty() {
            definition.transitive = true;
        } else if inner
            .iter()
            .any(|step| components[*step] == components[chain.implied])
        {
            form.limits.push((Limit::IrregularChain, chain.origin));
            definition.irregular.push(chain.steps.clone());
        } else if inner.len() == chain.steps.len() {
            definition.plain.push(inner.to_vec());
        } else if roles.are_equivalent(chain.steps[0], chain.implied) {
            definition.after.push(inner.to_vec());
        } else {
            definition.before.push(inner.to_vec());
        }
    }

    // A sub-role with chains of its own is a chain of one step, unless transitivity covers them.
    let mut parts: HashMap<Role, Vec<Role>> = HashMap::default();
    for chain in &chains {
        let sub = roles.canonical(chain.implied);
        for &sup in roles
            .supers(sub)
            .iter()
            .filter(|sup| roles.canonical(**sup) == **sup && **sup != sub)
        {
            if !(own[sup].transitive && chain.steps.iter().all(|step| roles.is_sub(*step, sup))) {
                parts.entry(sup).or_default().push(sub);
            }
        }
    }
    for (sup, mut subs) in parts {
        subs.sort_unstable();
        subs.dedup();
        let is_largest = |sub: &&Role| {
            !subs
                .iter()
                .any(|other| other != *sub && roles.is_sub(**sub, *other))
        };
        own[sup]
            .plain
            .extend(subs.iter().filter(is_largest).map(|sub| vec![*sub]));
    }
    for definition in own.iter_mut() {
        for chains in [
            &mut definition.plain,
            &mut definition.before,
            &mut definition.after,
        ] {
            chains.sort_unstable();
            chains.dedup();
        }
    }
    own
}

struct Encoder<'f> {
    form: &'f mut NormalForm,
    definitions: &'f ById<Role, Definition>,
    /// The atom for `∀role.target`.
    states: HashMap<(Role, Atom), Atom>,
    origin: Origin,
}

impl Encoder<'_> {
    fn state(&mut self) -> Atom {
        self.form.add_atom(Kind::State, None, self.origin)
    }

    fn edge(&mut self, trigger: Atom, role: Role, target: Atom) {
        self.form.chain_foralls.push(Forall {
            trigger,
            role,
            target,
            origin: self.origin,
        });
    }

    /// Makes `trigger ⊑ ∀role.target` follow every path that implies the role.
    fn expand(&mut self, trigger: Atom, role: Role, target: Atom) {
        if self.definitions[self.form.roles.canonical(role)]
            .before
            .is_empty()
            || trigger == Atom::TOP
        {
            self.build(trigger, role, target);
        } else {
            let entry = self.all(role, target);
            self.form.add_implication(trigger, entry, self.origin);
        }
    }

    /// An atom that means `∀role.target`.
    fn all(&mut self, role: Role, target: Atom) -> Atom {
        let role = self.form.roles.canonical(role);
        if let Some(state) = self.states.get(&(role, target)) {
            return *state;
        }
        let entry = self.state();
        self.states.insert((role, target), entry);
        self.edge(entry, role, target);
        self.build(entry, role, target);
        entry
    }

    /// The automaton of a role, but for the edge straight from `entry` to `target`. If a chain
    /// leads back to the entry, that must mean `∀role.target` and no more, or be `⊤`.
    fn build(&mut self, entry: Atom, role: Role, target: Atom) {
        if self.form.chain_foralls.len() >= MAX_TRANSITIONS {
            return self.form.limits.push((Limit::TooLarge, self.origin));
        }
        let definition = &self.definitions[self.form.roles.canonical(role)];
        let repeats = definition.transitive && entry != Atom::TOP;
        let mut starts = vec![entry];
        let mut exit = target;
        if repeats || !definition.after.is_empty() {
            exit = self.state();
            self.form.add_implication(exit, target, self.origin);
            if repeats && definition.before.is_empty() {
                starts.push(exit);
            } else if repeats {
                self.form.add_implication(exit, entry, self.origin);
            }
            starts
                .iter()
                .for_each(|start| self.edge(*start, role, exit));
        }
        for &start in &starts {
            definition
                .plain
                .iter()
                .for_each(|steps| self.path(start, steps, exit));
            for steps in &definition.irregular {
                let mut to = exit;
                for &step in steps[1..].iter().rev() {
                    let from = self.state();
                    self.edge(from, step, std::mem::replace(&mut to, from));
                }
                self.edge(start, steps[0], to);
            }
        }
        definition
            .after
            .iter()
            .for_each(|steps| self.path(exit, steps, exit));
        if entry != Atom::TOP {
            definition
                .before
                .iter()
                .for_each(|steps| self.path(entry, steps, entry));
        }
    }

    fn path(&mut self, from: Atom, steps: &[Role], to: Atom) {
        let rest = steps[1..]
            .iter()
            .rev()
            .fold(to, |target, step| self.all(*step, target));
        if self.form.roles.is_simple(steps[0]) {
            self.edge(from, steps[0], rest);
        } else if from == Atom::TOP {
            self.edge(from, steps[0], rest);
            self.build(from, steps[0], rest);
        } else {
            let entry = self.all(steps[0], rest);
            self.form.add_implication(from, entry, self.origin);
        }
    }
}
