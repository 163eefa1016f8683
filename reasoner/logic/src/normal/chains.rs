//! Encodes property chains and transitivity as automata over atoms, so that the tableau and the
//! saturation only ever look along single edges.

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::automaton::{Automaton, Draft, Move, Start, State};
use super::{Atom, Chain, Forall, Kind, Limit, NormalForm, Origin, Role, Roles};
use crate::ids::{ById, Id};

/// Automata can be exponential in the depth of the chains; they are cut off at this many moves.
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

impl Definition {
    /// The roles whose automata are parts of its own.
    fn parts(&self) -> impl Iterator<Item = Role> {
        let chains = self.plain.iter().chain(&self.before).chain(&self.after);
        chains.flatten().copied()
    }
}

/// Encodes the universal restrictions from position `from` on.
pub(super) fn encode(form: &mut NormalForm, from: usize) {
    if form.roles.chains.is_empty() {
        return;
    }
    let roles = std::mem::take(&mut form.roles);
    let mut automata = Automata::new(&roles);
    let irregular = automata.irregular.iter();
    (form.limits).extend(irregular.map(|origin| (Limit::IrregularChain, *origin)));
    let mut copies = HashMap::default();
    for index in from..form.foralls.len() {
        let forall = form.foralls[index];
        if roles.is_simple(forall.role) {
            continue;
        }
        let (role, start) = match forall.trigger {
            Atom::TOP => (roles.canonical(forall.role), Start::Everywhere),
            _ => (roles.canonical(forall.role), Start::Somewhere),
        };
        let has_room = form.chain_foralls.len() < MAX_TRANSITIONS;
        let Some(automaton) = automata.starting(role, start).filter(|_| has_room) else {
            form.limits.push((Limit::TooLarge, forall.origin));
            continue;
        };
        let atoms = copies
            .entry((role, start, forall.target))
            .or_insert_with(|| copy(form, automaton, forall));
        if let Some(entry) = atoms[Automaton::START as usize] {
            form.add_implication(forall.trigger, entry, forall.origin);
        } else {
            let first = foralls(&automaton.moves[0], atoms, forall.trigger, forall.origin);
            // The restriction itself is among the stated ones.
            let is_new = |own: &Forall| (own.role, own.target) != (role, forall.target);
            form.chain_foralls.extend(first.filter(is_new));
        }
    }
    form.roles = roles;
}

/// States an automaton that leads to the target of a restriction. Gives the atom of each state,
/// which is none for a start that no move returns to.
fn copy(form: &mut NormalForm, automaton: &Automaton, forall: Forall) -> Vec<Option<Atom>> {
    let Forall { target, origin, .. } = forall;
    let mut moves = automaton.moves.iter().flatten();
    let returns = moves.any(|(_, next)| *next == Automaton::START);
    let mut atoms = Vec::new();
    for (moves, accepts) in automaton.moves.iter().zip(&automaton.accepts) {
        atoms.push(match moves[..] {
            _ if atoms.is_empty() && !returns => None,
            [] if *accepts => Some(target),
            _ => Some(form.add_atom(Kind::State, None, origin)),
        });
    }
    for (state, atom) in atoms.iter().enumerate() {
        let Some(atom) = *atom else { continue };
        (form.chain_foralls).extend(foralls(&automaton.moves[state], &atoms, atom, origin));
        if automaton.accepts[state] {
            form.add_implication(atom, target, origin);
        }
    }
    atoms
}

/// Some moves as the restrictions of one atom.
fn foralls(
    moves: &[Move],
    atoms: &[Option<Atom>],
    trigger: Atom,
    origin: Origin,
) -> impl Iterator<Item = Forall> {
    moves.iter().filter_map(move |&(role, next)| {
        Some(Forall {
            trigger,
            role,
            target: atoms[next as usize]?,
            origin,
        })
    })
}

/// Makes the automata of roles, each once and when it is wanted.
pub(crate) struct Automata<'r> {
    roles: &'r Roles,
    definitions: ById<Role, Definition>,
    /// The chains that no automaton can follow.
    irregular: Vec<Origin>,
    /// By canonical role; none where it is too large.
    made: HashMap<(Role, Start), Option<Automaton>>,
    /// How many more moves all of them may have.
    allowance: usize,
}

impl<'r> Automata<'r> {
    /// Sorts the chains of a closed role hierarchy.
    pub(crate) fn new(roles: &'r Roles) -> Self {
        let mut irregular = Vec::new();
        Self {
            roles,
            definitions: define(roles, &mut irregular),
            irregular,
            made: HashMap::default(),
            allowance: MAX_TRANSITIONS,
        }
    }

    /// None if it is too large.
    pub(crate) fn of(&mut self, role: Role) -> Option<&Automaton> {
        let key = |role: Role| (self.roles.canonical(role), Start::Somewhere);
        // The parts come first. Only an irregular chain could lead back, and it has no parts.
        let mut pending = vec![key(role)];
        while let Some(&whole) = pending.last() {
            let before = pending.len();
            if !self.made.contains_key(&whole) {
                let parts = self.definitions[whole.0].parts().map(key);
                pending.extend(parts.filter(|part| !self.made.contains_key(part)));
                if pending.len() > before {
                    continue;
                }
                let automaton = self.draft(whole.0);
                let automaton =
                    automaton.and_then(|(draft, end)| draft.finish(end, &mut self.allowance));
                let reduced = automaton.map(|it| it.reduced(self.roles, Start::Somewhere));
                self.made.insert(whole, reduced);
            }
            pending.pop();
        }
        self.made[&key(role)].as_ref()
    }

    fn starting(&mut self, role: Role, start: Start) -> Option<&Automaton> {
        if !self.made.contains_key(&(role, start)) {
            let roles = self.roles;
            let automaton = self.of(role).map(|it| it.reduced(roles, start));
            self.made.entry((role, start)).or_insert(automaton);
        }
        self.made[&(role, start)].as_ref()
    }

    /// Horrocks and Sattler's automaton of a role, with its final state.
    fn draft(&self, role: Role) -> Option<(Draft, State)> {
        let definition = &self.definitions[role];
        let mut draft = Draft::default();
        let (start, end) = (draft.state(), draft.state());
        draft.edge(start, role, end);
        if definition.transitive {
            draft.skip(end, start);
        }
        let mut size = 0;
        for (chains, first, last) in [
            (&definition.plain, start, end),
            (&definition.irregular, start, end),
            (&definition.before, start, start),
            (&definition.after, end, end),
        ] {
            for steps in chains {
                let mut from = first;
                for (at, &step) in steps.iter().enumerate() {
                    let to = if at + 1 < steps.len() {
                        draft.state()
                    } else {
                        last
                    };
                    if self.roles.is_simple(step) || std::ptr::eq(chains, &definition.irregular) {
                        draft.edge(from, step, to);
                    } else {
                        let key = (self.roles.canonical(step), Start::Somewhere);
                        let part = self.made[&key].as_ref()?;
                        size += part.moves.len();
                        if size > self.allowance {
                            return None;
                        }
                        draft.embed(from, part, to);
                    }
                    from = to;
                }
            }
        }
        Some((draft, end))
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
fn define(roles: &Roles, irregular: &mut Vec<Origin>) -> ById<Role, Definition> {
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
            irregular.push(chain.origin);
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
