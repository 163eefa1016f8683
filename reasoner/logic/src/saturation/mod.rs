//! Consequence-based saturation of the Horn part of an ontology, after ELK and Kazakov's CB.
//!
//! A [`Context`] stands for any individual that has the atoms of its core, and gathers what
//! follows for all of them. Everything that it derives is sound. Where no disjunction, nominal or
//! count is left open in a context or below it, the context is *settled*: it describes a model, so
//! nothing else follows.
//!
//! What a context says of its successors gives them a larger core, and so another context. That is
//! put off until nothing else follows, lest each step on the way leave a copy of all below it.

mod collect;
mod evaluate;
mod settle;

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

pub use self::evaluate::common_range;
use self::evaluate::{Scratch, Update};
use crate::budget::Budget;
use crate::ids::{ById, id};
use crate::normal::{Atom, ClauseId, Index, Restriction, Role};

/// Contexts that are evaluated side by side. The number is fixed, so that the result is the same
/// for any number of threads.
const BATCH: usize = 1024;

/// Saturation stops when the contexts take the memory of this many atoms.
const MAX_ATOMS: usize = 250_000_000;

/// Contexts are collected once one has been added for so many that were left the last time.
const COLLECT_AFTER: usize = 8;

id! {
    /// A [`Context`].
    ContextId: "contexts in the classifier"
}

/// Ascending atoms. The core of a data value has [`Atom::VALUE`].
type Core = SmallVec<[Atom; 4]>;

/// Successors that every member of a context has.
#[derive(Clone)]
pub struct Existential {
    /// The at-least restriction that asks for them, or the first of those that do.
    pub(crate) atom: Atom,
    /// The roles that all lead to them.
    pub roles: SmallVec<[Role; 2]>,
    /// How many there are at least.
    pub count: u64,
    core: Core,
    /// What they have also been found to be, which `core` has yet to take in.
    pending: Core,
    /// The context of `core`, once there is one.
    pub target: Option<ContextId>,
    /// The fillers of the owner's restrictions that the target is known to have.
    counted: SmallVec<[Atom; 2]>,
    /// How many of the owner's universal restrictions have been passed down, if the ranges have.
    passed_down: Option<u32>,
    /// How many of the target's have been passed up.
    passed_up: u32,
    /// Whether the target lists the owner among its predecessors.
    registered: bool,
}

/// What follows for any individual that has some atoms.
#[derive(Default)]
pub struct Context {
    core: Core,
    /// Ascending; empty until the first evaluation, and once the context is dropped.
    pub label: Vec<Atom>,
    /// The atoms of the label that have universal restrictions, in the order of their arrival.
    foralls: Vec<Atom>,
    /// The at-most restrictions of the label.
    pub at_mosts: Vec<Restriction>,
    /// The disjunctions whose body the label has.
    disjunctions: Vec<ClauseId>,
    /// The successors that its members have.
    pub existentials: Vec<Existential>,
    predecessors: Vec<ContextId>,
    queued: bool,
    /// The last batch, counted from one, that changed what its predecessors read.
    changed_in: u32,
    /// Whether it describes a model, so that nothing else follows.
    pub settled: bool,
}

impl Context {
    /// Whether its members all have the atom.
    pub fn has(&self, atom: Atom) -> bool {
        self.label.binary_search(&atom).is_ok()
    }

    /// Whether it can have no members.
    pub fn is_unsatisfiable(&self) -> bool {
        self.label.iter().take(2).any(|atom| *atom == Atom::BOTTOM)
    }

    /// Its memory, in atoms.
    fn weight(&self) -> usize {
        self.label.len() + self.foralls.len() + 32 * self.existentials.len()
    }

    /// What it has derived, for a context with a larger core to start from.
    fn copy(&self) -> Self {
        let unregistered = |existential: &Existential| Existential {
            registered: false,
            ..existential.clone()
        };
        Self {
            label: self.label.clone(),
            foralls: self.foralls.clone(),
            at_mosts: self.at_mosts.clone(),
            disjunctions: self.disjunctions.clone(),
            existentials: self.existentials.iter().map(unregistered).collect(),
            ..Self::default()
        }
    }

    fn add_predecessor(&mut self, id: ContextId) {
        if self.predecessors.last() != Some(&id) {
            self.predecessors.push(id);
        }
    }
}

/// The saturated contexts of a normal form.
#[derive(Default)]
pub struct Saturation {
    /// All of them.
    pub contexts: ById<ContextId, Context>,
    by_core: HashMap<Core, ContextId>,
    /// How many of the first contexts are those of the subjects.
    subjects: usize,
    /// The contexts to evaluate.
    queue: VecDeque<ContextId>,
    /// The contexts that have something to pass down.
    waiting: Vec<ContextId>,
    batches: u32,
}

impl Saturation {
    /// Saturates the contexts of some atoms. If the budget runs out, none is settled.
    pub fn new(index: &Index, subjects: impl Iterator<Item = Atom>, mut budget: Budget) -> Self {
        let mut this = Self::default();
        subjects.for_each(|atom| _ = this.intern(&Core::from_slice(&[atom]), None));
        this.subjects = this.contexts.len();
        let scratch: Vec<_> = (0..rayon::current_num_threads())
            .map(|_| Mutex::new(Scratch::new(index)))
            .collect();
        let (mut atoms, mut live, mut collected_at) = (0, this.subjects, 0);
        loop {
            let (steps, added) = if !this.queue.is_empty() {
                this.evaluate_batch(index, &scratch)
            } else if this.waiting.is_empty() {
                break;
            } else if this.contexts.len() - collected_at > live / COLLECT_AFTER {
                (live, collected_at) = (this.collect(), this.contexts.len());
                atoms = this.contexts.iter().map(Context::weight).sum();
                (atoms / 8, 0)
            } else {
                let copied = this.pass_down();
                (copied / 4, copied)
            };
            atoms += added;
            if budget.spend(steps as u64).is_err() || atoms > MAX_ATOMS {
                return this;
            }
        }
        settle::settle(index, &mut this);
        this
    }

    /// Returns the steps that it took, and the weight that it added.
    fn evaluate_batch(&mut self, index: &Index, scratch: &[Mutex<Scratch>]) -> (usize, usize) {
        self.batches += 1;
        let batch = Vec::from_iter(self.queue.drain(..self.queue.len().min(BATCH)));
        (batch.iter()).for_each(|id| self.contexts[*id].queued = false);
        let evaluate = |ids: &[ContextId]| -> Vec<Update> {
            let slot = &scratch[rayon::current_thread_index().unwrap_or(0) % scratch.len()];
            let mut scratch = slot.lock().unwrap_or_else(PoisonError::into_inner);
            ids.iter()
                .map(|id| evaluate::evaluate(index, self, *id, &mut scratch))
                .collect()
        };
        let updates: Vec<Vec<Update>> = batch.par_chunks(32).map(evaluate).collect();
        let (mut steps, mut added) = (0, 0);
        for (id, update) in batch.into_iter().zip(updates.into_iter().flatten()) {
            steps += update.steps;
            let before = self.contexts[id].weight();
            self.commit(id, update);
            added += self.contexts[id].weight().saturating_sub(before);
        }
        (steps, added)
    }

    /// Leads each waiting existential to the context of its larger core. A new one starts as a copy
    /// of the old target, all of whose consequences are its own too. Returns the weight of those.
    fn pass_down(&mut self) -> usize {
        let first = self.contexts.len();
        for id in std::mem::take(&mut self.waiting) {
            for at in 0..self.contexts[id].existentials.len() {
                let pending = std::mem::take(&mut self.contexts[id].existentials[at].pending);
                let existential = &self.contexts[id].existentials[at];
                let old = existential.target;
                let is_new = |atom: &Atom| old.is_none_or(|old| !self.contexts[old].has(*atom));
                let mut core: Core = pending.iter().copied().filter(is_new).collect();
                if core.is_empty() {
                    continue;
                }
                core.extend_from_slice(&existential.core);
                core.sort_unstable();
                core.dedup();
                // The old target may be this very context, whose copy must still pass these down.
                self.contexts[id].existentials[at].pending = pending;
                let target = self.intern(&core, old);
                self.contexts[target].add_predecessor(id);
                let context = &mut self.contexts[id];
                let existential = &mut context.existentials[at];
                (existential.core, existential.target) = (core, Some(target));
                (existential.pending, existential.passed_up) = (Core::new(), 0);
                if !context.at_mosts.is_empty() {
                    self.wake_predecessors(id);
                }
                self.wake(id);
            }
        }
        self.contexts.iter().skip(first).map(Context::weight).sum()
    }

    /// The context whose core is just this atom.
    pub fn of(&self, atom: Atom) -> Option<&Context> {
        self.id_of(atom).map(|id| &self.contexts[id])
    }

    /// Whether the Horn clauses show that one at-least restriction implies another. Whatever has
    /// the first then meets the second in every model, without a further successor.
    pub(crate) fn implies(&self, index: &Index, own: Atom, other: Atom) -> bool {
        index.recognisers[other].is_some_and(|atom| self.of(own).is_some_and(|own| own.has(atom)))
    }

    pub(crate) fn id_of(&self, atom: Atom) -> Option<ContextId> {
        self.by_core.get(&[atom][..]).copied()
    }

    fn intern(&mut self, core: &Core, original: Option<ContextId>) -> ContextId {
        if let Some(id) = self.by_core.get(core) {
            return *id;
        }
        let mut context = original.map_or_else(Context::default, |id| self.contexts[id].copy());
        context.core = core.clone();
        let id = self.contexts.add(context);
        self.by_core.insert(core.clone(), id);
        self.wake(id);
        id
    }

    fn wake(&mut self, id: ContextId) {
        if !std::mem::replace(&mut self.contexts[id].queued, true) {
            self.queue.push_back(id);
        }
    }

    fn wake_predecessors(&mut self, id: ContextId) {
        for at in 0..self.contexts[id].predecessors.len() {
            self.wake(self.contexts[id].predecessors[at]);
        }
    }

    fn commit(&mut self, id: ContextId, mut update: Update) {
        for existential in &mut update.existentials {
            if !std::mem::replace(&mut existential.registered, true) {
                let target = existential.target;
                let target = target.unwrap_or_else(|| self.intern(&existential.core, None));
                existential.target = Some(target);
                self.contexts[target].add_predecessor(id);
                // The target may have changed since this batch began, before it knew whom to tell.
                if self.contexts[target].changed_in == self.batches {
                    self.wake(id);
                }
            }
        }
        if (update.existentials.iter()).any(|existential| !existential.pending.is_empty()) {
            self.waiting.push(id);
        }
        let context = &mut self.contexts[id];
        if let Some(label) = update.label {
            context.label = label;
        }
        context.foralls.extend(update.foralls);
        context.at_mosts.extend(update.at_mosts);
        context.disjunctions.extend(update.disjunctions);
        context.existentials = update.existentials;
        if update.matters_to_predecessors {
            context.changed_in = self.batches;
            self.wake_predecessors(id);
        }
    }
}
