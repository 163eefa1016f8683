//! The inference rules, applied to one context while all others stand still.

use std::sync::PoisonError;

use minerva_datatypes::ValueSet;
use smallvec::smallvec;

use super::{Context, ContextId, Core, Existential, Saturation};
use crate::ids::Marks;
use crate::normal::{Atom, ClauseId, Index, Kind, Restriction, Role};

/// This many intersections of ranges are remembered.
const MAX_INTERSECTIONS: usize = 256;

/// What an evaluation adds to its context.
#[derive(Default)]
pub(super) struct Update {
    /// The whole label, if it grew.
    pub label: Option<Vec<Atom>>,
    pub foralls: Vec<Atom>,
    pub at_mosts: Vec<Restriction>,
    pub disjunctions: Vec<ClauseId>,
    /// All existentials, old and new.
    pub existentials: Vec<Existential>,
    pub matters_to_predecessors: bool,
    pub steps: usize,
}

/// Buffers that one thread reuses.
pub(super) struct Scratch {
    holds: Marks<Atom>,
    /// The old label, then new atoms in order of arrival.
    label: Vec<Atom>,
    clauses: Vec<ClauseId>,
}

impl Scratch {
    pub fn new(index: &Index) -> Self {
        Self {
            holds: Marks::new(index.form.atoms.len()),
            label: Vec::new(),
            clauses: Vec::new(),
        }
    }

    #[inline]
    fn add(&mut self, atom: Atom) {
        if self.holds.insert(atom) {
            self.label.push(atom);
        }
    }

    fn add_all(&mut self, atoms: &[Atom]) {
        atoms.iter().for_each(|atom| self.add(*atom));
    }
}

impl Existential {
    /// Whether an at-most restriction of the owner counts these successors.
    pub(crate) fn counts_for(&self, at_most: &Restriction, index: &Index) -> bool {
        self.is_by(at_most.role, index)
            && (at_most.filler == Atom::TOP || self.counted.contains(&at_most.filler))
    }

    /// Whether the successors are successors by this role.
    pub fn is_by(&self, role: Role, index: &Index) -> bool {
        self.roles
            .iter()
            .any(|own| index.form.roles.is_sub(*own, role))
    }

    fn extend_core(&mut self, atom: Atom) {
        if let Err(at) = self.core.binary_search(&atom) {
            self.core.insert(at, atom);
            (self.target, self.registered, self.passed_up) = (None, false, 0);
        }
    }

    fn add_role(&mut self, role: Role, index: &Index) -> bool {
        let is_new = !self.is_by(role, index);
        if is_new {
            self.roles.push(role);
            (self.passed_down, self.passed_up) = (None, 0);
        }
        is_new
    }
}

pub(super) fn evaluate(
    index: &Index,
    all: &Saturation,
    id: ContextId,
    scratch: &mut Scratch,
) -> Update {
    let context = &all.contexts[id];
    if context.is_unsatisfiable() {
        return Update::default();
    }
    scratch.holds.clear();
    scratch.label.clear();
    scratch.add_all(&context.label);
    scratch.add_all(&context.core);
    if !scratch.holds.contains(Atom::VALUE) {
        scratch.add(Atom::TOP);
    }
    let update = Update {
        existentials: context.existentials.clone(),
        ..Update::default()
    };
    let mut evaluation = Evaluation {
        index,
        all,
        context,
        done: context.label.len(),
        scratch,
        update,
        existentials_changed: false,
    };
    evaluation.run();

    let Evaluation {
        scratch,
        mut update,
        existentials_changed,
        ..
    } = evaluation;
    let new = &scratch.label[context.label.len()..];
    let has_at_mosts = !(context.at_mosts.is_empty() && update.at_mosts.is_empty());
    update.matters_to_predecessors = context.label.is_empty()
        || !update.foralls.is_empty()
        || (has_at_mosts && (existentials_changed || !update.at_mosts.is_empty()))
        || new
            .iter()
            .any(|atom| *atom == Atom::BOTTOM || index.is_counted[*atom]);
    update.steps += scratch.label.len();
    if !new.is_empty() {
        let mut label = scratch.label.clone();
        label[context.label.len()..].sort_unstable();
        label.sort();
        update.label = Some(label);
    }
    update
}

/// The values that the ranges among some atoms leave.
pub fn common_range(index: &Index, atoms: impl Iterator<Item = Atom>) -> ValueSet {
    let ranges = atoms.filter_map(|atom| match index.form.kind(atom) {
        Kind::Range(range) => Some(range),
        _ => None,
    });
    let (mut ranges, sets) = (Vec::from_iter(ranges), &index.form.ranges);
    // The smallest comes first, since cutting down a short list of values takes no join.
    ranges.sort_by_cached_key(|range| (sets[*range].size_up_to(u64::MAX), *range));
    let [first, rest @ ..] = &ranges[..] else {
        return ValueSet::all();
    };
    let known = || {
        index
            .intersections
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    };
    if let Some(common) = known().get(&ranges) {
        return common.clone();
    }
    let common = rest.iter().fold(sets[*first].clone(), |all, range| {
        let common = all.intersection(&sets[*range]);
        if !common.is_exact() {
            index.form.note_inexact_range();
        }
        common
    });
    let mut known = known();
    if known.len() == MAX_INTERSECTIONS {
        known.clear();
    }
    known.insert(ranges, common.clone());
    common
}

struct Evaluation<'a> {
    index: &'a Index,
    all: &'a Saturation,
    context: &'a Context,
    scratch: &'a mut Scratch,
    /// How much of the label has had its clauses applied.
    done: usize,
    update: Update,
    existentials_changed: bool,
}

impl Evaluation<'_> {
    fn run(&mut self) {
        loop {
            self.unfold();
            if self.scratch.holds.contains(Atom::BOTTOM) {
                return self.update.existentials.clear();
            }
            let mut existentials = std::mem::take(&mut self.update.existentials);
            let mut changed = false;
            for existential in &mut existentials {
                changed |= self.follow(existential);
            }
            changed |= self.merge_siblings(&mut existentials);
            self.update.existentials = existentials;
            self.existentials_changed |= changed;
            self.follow_loops();
            if self.scratch.holds.contains(Atom::VALUE) {
                self.narrow_value();
            }
            if !changed && self.done == self.scratch.label.len() {
                return;
            }
        }
    }

    /// ```text
    /// M ⊑ A₁  …  M ⊑ Aₙ    A₁ ⊓ … ⊓ Aₙ ⊑ B
    /// ─────────────────────────────────────
    ///                M ⊑ B
    /// ```
    fn unfold(&mut self) {
        let (index, scratch, update) = (self.index, &mut *self.scratch, &mut self.update);
        while let Some(&atom) = scratch.label.get(self.done) {
            self.done += 1;
            scratch.add_all(&index.implies[atom]);
            (update.foralls).extend((!index.foralls[atom].is_empty()).then_some(atom));
            update
                .disjunctions
                .extend_from_slice(&index.disjunctions[atom]);
            if index.is_conjunct(atom) {
                let label = (scratch.label.len(), scratch.label.iter().copied());
                update.steps += index.completed_clauses(
                    atom,
                    label,
                    |atom| scratch.holds.contains(atom),
                    &mut scratch.clauses,
                );
                while let Some(clause) = scratch.clauses.pop() {
                    match index.form.clauses[clause].head[..] {
                        [head] => scratch.add(head),
                        _ => update.disjunctions.push(clause),
                    }
                }
            }
            match index.form.kind(atom) {
                Kind::AtLeast(Restriction {
                    count,
                    role,
                    filler,
                }) => {
                    let core: Core = match (index.form.roles.is_data(role), filler) {
                        (false, _) => smallvec![filler],
                        (true, Atom::TOP) => smallvec![Atom::VALUE],
                        (true, _) => smallvec![Atom::VALUE, filler],
                    };
                    let (roles, counted) = (smallvec![role], smallvec![]);
                    update.existentials.push(Existential {
                        atom,
                        roles,
                        count,
                        core,
                        pending: Core::new(),
                        target: None,
                        counted,
                        passed_down: None,
                        passed_up: 0,
                        registered: false,
                    });
                    scratch.add_all(&index.ranges[role.inverse()]);
                    self.existentials_changed = true;
                }
                Kind::AtMost(at_most) => update.at_mosts.push(at_most),
                _ => {}
            }
        }
    }

    /// The context that an existential leads to, once it has been evaluated.
    fn target<'s>(all: &'s Saturation, existential: &mut Existential) -> Option<&'s Context> {
        if existential.target.is_none() {
            existential.target = all.by_core.get(&existential.core).copied();
        }
        existential
            .target
            .map(|id| &all.contexts[id])
            .filter(|target| !target.label.is_empty())
    }

    /// ```text
    /// M ⊑ ∃r.N    M ⊑ ∀r.B        M ⊑ ∃r.N    N ⊑ ∀r⁻.B        M ⊑ ∃r.N    N ⊑ ⊥
    /// ────────────────────        ─────────────────────        ─────────────────
    ///    M ⊑ ∃r.(N ⊓ B)                   M ⊑ B                      M ⊑ ⊥
    /// ```
    /// Returns whether the existential changed.
    fn follow(&mut self, existential: &mut Existential) -> bool {
        let index = self.index;
        let Some(target) = Self::target(self.all, existential) else {
            return false;
        };
        let clashes = |a: &Role| existential.roles.iter().any(|b| index.are_disjoint(*a, *b));
        if target.is_unsatisfiable() || existential.roles.iter().any(clashes) {
            self.scratch.add(Atom::BOTTOM);
            return false;
        }
        let arriving = &target.foralls[existential.passed_up as usize..];
        existential.passed_up = target.foralls.len() as u32;
        for role in &existential.roles {
            let passed = arriving
                .iter()
                .flat_map(|atom| index.passed(*atom, role.inverse()));
            passed.for_each(|atom| self.scratch.add(atom));
        }

        let mut missing = Core::new();
        if existential.passed_down.is_none() {
            missing.extend(
                existential
                    .roles
                    .iter()
                    .flat_map(|role| &index.ranges[*role])
                    .copied(),
            );
        }
        let own = self.context.foralls.iter().chain(&self.update.foralls);
        let total = self.context.foralls.len() + self.update.foralls.len();
        let from = existential.passed_down.replace(total as u32).unwrap_or(0) as usize;
        for role in &existential.roles {
            let passed = own
                .clone()
                .skip(from)
                .flat_map(|atom| index.passed(*atom, *role));
            passed.for_each(|atom| missing.push(atom));
        }
        self.update.steps += 1 + 2 * (arriving.len() + total - from);
        (existential.pending).extend(missing.into_iter().filter(|atom| !target.has(*atom)));

        let mut changed = false;
        if existential.roles.iter().any(|role| index.is_bounded[*role]) {
            for at_most in self.context.at_mosts.iter().chain(&self.update.at_mosts) {
                if existential.is_by(at_most.role, index)
                    && !existential.counts_for(at_most, index)
                    && target.has(at_most.filler)
                {
                    existential.counted.push(at_most.filler);
                    changed = true;
                }
            }
        }
        changed | self.merge_grandchildren(existential, target)
    }

    /// ```text
    /// M ⊑ ∃r.N    N ⊑ ≤1 r⁻    N ⊑ ∃(r⁻ ⊓ s).K
    /// ────────────────────────────────────────
    ///         M ⊑ K    M ⊑ ∃(r ⊓ s⁻).N
    /// ```
    fn merge_grandchildren(&mut self, existential: &mut Existential, target: &Context) -> bool {
        let index = self.index;
        let mut changed = false;
        for at_most in target.at_mosts.iter().filter(|at_most| at_most.count == 1) {
            if existential.is_by(at_most.role.inverse(), index)
                && self.scratch.holds.contains(at_most.filler)
            {
                for same in target
                    .existentials
                    .iter()
                    .filter(|other| other.counts_for(at_most, index))
                {
                    self.scratch.add_all(&same.core);
                    for role in &same.roles {
                        changed |= existential.add_role(role.inverse(), index);
                        self.scratch.add_all(&index.ranges[*role]);
                    }
                }
            }
        }
        changed
    }

    /// ```text
    /// M ⊑ ≤1 r    M ⊑ ∃(r ⊓ s).N    M ⊑ ∃(r ⊓ t).K
    /// ────────────────────────────────────────────
    ///          M ⊑ ∃(r ⊓ s ⊓ t).(N ⊓ K)
    /// ```
    fn merge_siblings(&mut self, existentials: &mut Vec<Existential>) -> bool {
        let index = self.index;
        let before = existentials.len();
        for at_most in self.context.at_mosts.iter().chain(&self.update.at_mosts) {
            self.update.steps += existentials.len();
            if existentials.iter().any(|existential| {
                existential.count > at_most.count && existential.counts_for(at_most, index)
            }) {
                self.scratch.add(Atom::BOTTOM);
            } else if at_most.count == 1
                && let Some(first) = existentials
                    .iter()
                    .position(|existential| existential.counts_for(at_most, index))
            {
                let others: Vec<Existential> = existentials
                    .extract_if(first + 1.., |existential| {
                        existential.counts_for(at_most, index)
                    })
                    .collect();
                for other in others {
                    other
                        .core
                        .into_iter()
                        .for_each(|atom| existentials[first].extend_core(atom));
                    other
                        .roles
                        .into_iter()
                        .for_each(|role| _ = existentials[first].add_role(role, index));
                }
            }
        }
        existentials.len() < before
    }

    /// An individual that is its own neighbour meets its own universal restrictions.
    fn follow_loops(&mut self) {
        let index = self.index;
        if !index.has_loops {
            return;
        }
        for at in 0..self.done {
            if let Kind::Loop(role) = index.form.kind(self.scratch.label[at]) {
                for role in [role, role.inverse()] {
                    self.scratch.add_all(&index.ranges[role]);
                    self.scratch.add_all(&index.loops[role]);
                    let own = self.context.foralls.iter().chain(&self.update.foralls);
                    own.flat_map(|atom| index.passed(*atom, role))
                        .for_each(|atom| self.scratch.add(atom));
                }
            }
        }
    }

    /// Rules out the alternatives that the ranges of a value contradict.
    fn narrow_value(&mut self) {
        let index = self.index;
        let values = common_range(index, self.scratch.label.iter().copied());
        if values.is_empty() {
            return self.scratch.add(Atom::BOTTOM);
        }
        let is_possible = |atom: &&Atom| match index.form.kind(**atom) {
            Kind::Range(range) => !values.intersection(&index.form.ranges[range]).is_empty(),
            _ => true,
        };
        for clause in self
            .context
            .disjunctions
            .iter()
            .chain(&self.update.disjunctions)
        {
            let mut possible = index.form.clauses[*clause].head.iter().filter(is_possible);
            if let (only, None) = (possible.next(), possible.next()) {
                self.scratch.add(only.copied().unwrap_or(Atom::BOTTOM));
            }
        }
    }
}
