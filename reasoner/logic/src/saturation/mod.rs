//! Consequence-based saturation of the Horn part of an ontology, after ELK and Kazakov's CB.
//!
//! A [`Context`] stands for any individual that has the atoms of its core, and gathers what
//! follows for all of them. Everything that it derives is sound. Where no disjunction, nominal or
//! count is left open in a context or below it, the context is *settled*: it describes a model, so
//! nothing else follows.

mod evaluate;
mod settle;

use std::collections::VecDeque;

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

/// Saturation stops when the labels hold this many atoms in all.
const MAX_ATOMS: usize = 100_000_000;

id! {
    /// A [`Context`].
    ContextId: "contexts in the classifier"
}

/// Ascending atoms. The core of a data value has [`Atom::VALUE`].
type Core = SmallVec<[Atom; 4]>;

/// Successors that every member of a context has.
#[derive(Clone)]
pub struct Existential {
    /// The roles that all lead to them.
    pub roles: SmallVec<[Role; 2]>,
    /// How many there are at least.
    pub count: u64,
    core: Core,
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
    /// Ascending; empty until the first evaluation.
    pub label: Vec<Atom>,
    /// The universal restrictions of the label, in the order of their arrival.
    pub foralls: Vec<(Role, Atom)>,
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
}

/// The saturated contexts of a normal form.
#[derive(Default)]
pub struct Saturation {
    /// All of them.
    pub contexts: ById<ContextId, Context>,
    by_core: HashMap<Core, ContextId>,
    batches: u32,
}

impl Saturation {
    /// Saturates the contexts of some atoms. If the budget runs out, none is settled.
    pub fn new(index: &Index, subjects: impl Iterator<Item = Atom>, mut budget: Budget) -> Self {
        let mut this = Self::default();
        let mut queue = VecDeque::new();
        subjects.for_each(|atom| _ = this.intern(&Core::from_slice(&[atom]), &mut queue));
        let scratch: Vec<_> = (0..rayon::current_num_threads())
            .map(|_| std::sync::Mutex::new(Scratch::new(index)))
            .collect();
        let mut atoms = 0;
        while !queue.is_empty() {
            this.batches += 1;
            let batch: Vec<ContextId> = queue.drain(..queue.len().min(BATCH)).collect();
            batch
                .iter()
                .for_each(|id| this.contexts[*id].queued = false);
            let evaluate = |ids: &[ContextId]| -> Vec<Update> {
                let slot = &scratch[rayon::current_thread_index().unwrap_or(0) % scratch.len()];
                let mut scratch = slot
                    .lock()
                    .unwrap_or_else(std::sync::PoisonError::into_inner);
                ids.iter()
                    .map(|id| evaluate::evaluate(index, &this, *id, &mut scratch))
                    .collect()
            };
            let updates: Vec<Vec<Update>> = batch.par_chunks(32).map(evaluate).collect();
            let mut steps = 0;
            for (id, update) in batch.into_iter().zip(updates.into_iter().flatten()) {
                steps += update.steps;
                atoms += update.added
                    + 16 * update
                        .existentials
                        .len()
                        .saturating_sub(this.contexts[id].existentials.len());
                this.commit(id, update, &mut queue);
            }
            if budget.spend(steps as u64).is_err() || atoms > MAX_ATOMS {
                return this;
            }
        }
        settle::settle(index, &mut this.contexts);
        this
    }

    /// The context whose core is just this atom.
    pub fn of(&self, atom: Atom) -> Option<&Context> {
        self.by_core.get(&[atom][..]).map(|id| &self.contexts[*id])
    }

    fn intern(&mut self, core: &Core, queue: &mut VecDeque<ContextId>) -> ContextId {
        if let Some(id) = self.by_core.get(core) {
            return *id;
        }
        let id = self.contexts.add(Context {
            core: core.clone(),
            queued: true,
            ..Context::default()
        });
        self.by_core.insert(core.clone(), id);
        queue.push_back(id);
        id
    }

    fn commit(&mut self, id: ContextId, mut update: Update, queue: &mut VecDeque<ContextId>) {
        let mut wake = Vec::new();
        for existential in update
            .existentials
            .iter_mut()
            .filter(|existential| !existential.registered)
        {
            let target = existential
                .target
                .unwrap_or_else(|| self.intern(&existential.core, queue));
            (existential.target, existential.registered) = (Some(target), true);
            let target = &mut self.contexts[target];
            if target.predecessors.last() != Some(&id) {
                target.predecessors.push(id);
            }
            // The target may have changed since this batch began, before it knew whom to tell.
            if target.changed_in == self.batches {
                wake.push(id);
            }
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
            wake.extend(&context.predecessors);
        }
        queue.extend(
            wake.into_iter()
                .filter(|id| !std::mem::replace(&mut self.contexts[*id].queued, true)),
        );
    }
}
