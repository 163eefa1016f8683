//! One worker's part of the dataflow.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use differential_dataflow::difference::Present;
use differential_dataflow::operators::ThresholdTotal;
use differential_dataflow::operators::arrange::Arranged;
use differential_dataflow::operators::arrange::arrangement::arrange_core;
use differential_dataflow::trace::TraceReader;
use differential_dataflow::trace::implementations::KeyBatcher;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::{
    Capability, Concat, ConnectLoop, Exchange, Feedback, OkErr, Operator, Probe,
};
use timely::dataflow::{InputHandle, ProbeHandle, StreamVec};
use timely::worker::Worker;

use super::lookup::{Batch, Facts, Time, Trace, sort_rows};
use super::outbox::{Context, FACTS, Fact, Outbox, Parcel, Unsettled};
use minerva_rules::{Equality, Value};

/// The rules make about this many facts and matches before other operators take their turn.
const BURST: usize = 1 << 15;

/// Waiting matches are searched for repeats when they have doubled, from this many values on.
const COMPACT_FROM: usize = 1 << 20;

/// What the threads of a process share. Equality changes only between epochs.
pub(super) struct Shared {
    pub context: Context,
    pub equality: RwLock<Equality>,
}

impl Shared {
    pub fn equality(&self) -> RwLockReadGuard<'_, Equality> {
        self.equality.read().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a worker and its operator for the rules both use.
pub(super) struct State {
    pub trace: Trace,
    pub unsettled: Unsettled,
}

pub(super) struct Dataflow {
    pub input: InputHandle<Time, CapacityContainerBuilder<Vec<Parcel>>>,
    pub probe: ProbeHandle<Time>,
    pub state: Rc<RefCell<State>>,
}

impl Dataflow {
    pub fn new(worker: &mut Worker, shared: Arc<Shared>) -> Self {
        let (mut input, probe) = (InputHandle::new(), ProbeHandle::new());
        let state = worker.dataflow::<Time, _, _>(|scope| {
            let (feedback, made) = scope.feedback(1);
            let parcels: StreamVec<Time, Parcel> = input.to_stream(scope).concat(made);
            let (facts, matches) =
                parcels
                    .exchange(|parcel: &Parcel| parcel.0.into())
                    .ok_err(|parcel: Parcel| match parcel {
                        (_, FACTS, rows) => Ok(rows),
                        other => Err(other),
                    });
            let arranged = arrange(facts);
            let state = Rc::new(RefCell::new(State {
                trace: arranged.trace.clone(),
                unsettled: Unsettled::default(),
            }));
            let fresh = arranged.threshold_semigroup(|_, _, old| old.is_none().then_some(Present));
            apply_rules(fresh.inner, matches, shared, Rc::clone(&state))
                .probe_with(&probe)
                .connect_loop(feedback);
            state
        });
        Self {
            input,
            probe,
            state,
        }
    }
}

fn arrange<'s>(facts: StreamVec<'s, Time, Vec<Value>>) -> Arranged<'s, Trace> {
    let updates: StreamVec<Time, ((Fact, ()), Time, Present)> =
        facts.unary(Pipeline, "Unpack", |_, _| {
            move |input, output| {
                input.for_each(|capability, parcels| {
                    let Some(&time) = capability.least() else {
                        return;
                    };
                    let mut session = output.session(&capability);
                    for rows in parcels.drain(..) {
                        let facts = rows.as_chunks::<3>().0.iter();
                        facts.for_each(|row| session.give((((*row).into(), ()), time, Present)));
                    }
                });
            }
        });
    arrange_core(updates, Pipeline, "Facts", KeyBatcher::new)
}

/// The work of one iteration.
struct Agenda {
    capability: Capability<Time>,
    fresh: Vec<Vec<(Fact, Time, Present)>>,
    /// By step, the matches that wait, and how many values were left when repeats were last dropped.
    waiting: BTreeMap<usize, (Vec<Value>, usize)>,
    current: Option<Batch>,
}

impl Agenda {
    fn at(agendas: &mut BTreeMap<Time, Self>, capability: Capability<Time>) -> &mut Self {
        agendas.entry(*capability.time()).or_insert(Self {
            capability,
            fresh: Vec::new(),
            waiting: BTreeMap::new(),
            current: None,
        })
    }

    fn add(&mut self, (_, step, mut rows): Parcel, context: &Context) {
        let (waiting, kept) = self.waiting.entry(step as usize).or_default();
        waiting.append(&mut rows);
        if waiting.len() > COMPACT_FROM.max(2 * *kept) {
            sort_rows(waiting, context.steps.steps[step as usize].carried.len());
            *kept = waiting.len();
        }
    }

    /// Works for one burst. Returns whether nothing is left.
    fn work(&mut self, facts: &Facts, outbox: &mut Outbox) -> bool {
        while outbox.made < BURST {
            if let Some(fresh) = self.fresh.pop() {
                fresh.into_iter().for_each(|(fact, ..)| outbox.seed(fact));
            } else if let Some(batch) = &mut self.current {
                if batch.run(facts, outbox, BURST) {
                    self.current = None;
                }
            } else if let Some((step, (rows, _))) = self.waiting.pop_first() {
                let width = outbox.steps().steps[step].carried.len();
                self.current = Some(Batch::new(step, width, rows));
            } else {
                return true;
            }
        }
        false
    }
}

/// Starts matches from new facts, and takes them one look-up further. Both wait until the facts of
/// their iteration are all arranged.
fn apply_rules<'s>(
    fresh: StreamVec<'s, Time, (Fact, Time, Present)>,
    matches: StreamVec<'s, Time, Parcel>,
    shared: Arc<Shared>,
    state: Rc<RefCell<State>>,
) -> StreamVec<'s, Time, Parcel> {
    let scope = fresh.scope();
    fresh.binary_frontier(matches, Pipeline, Pipeline, "Rules", |_, info| {
        let activator = scope.activator_for(info.address);
        let mut agendas = BTreeMap::new();
        move |(fresh, arranged), (matches, _), output| {
            let context = &shared.context;
            fresh.for_each(|capability, updates| {
                // A batch may span iterations, and a fact's matches must not start before it.
                for same in updates.chunk_by(|a, b| a.1 == b.1) {
                    let agenda = Agenda::at(&mut agendas, capability.delayed(&same[0].1, 0));
                    agenda.fresh.push(same.to_vec());
                }
            });
            matches.for_each(|capability, parcels| {
                if let Some(capability) = capability.retain_least(0) {
                    let agenda = Agenda::at(&mut agendas, capability);
                    (parcels.drain(..)).for_each(|parcel| agenda.add(parcel, context));
                }
            });
            let mut state = state.borrow_mut();
            state.trace.set_logical_compaction(arranged.frontier());
            state.trace.set_physical_compaction(arranged.frontier());
            if let Some(mut first) = agendas.first_entry()
                && !arranged.less_equal(first.key())
            {
                let equality = shared.equality();
                let mut outbox = Outbox::new(context, &equality);
                let is_done = first.get_mut().work(&Facts::of(&state.trace), &mut outbox);
                (output.session(&first.get().capability)).give_container(&mut outbox.parcels());
                state.unsettled.append(outbox.unsettled);
                if is_done {
                    first.remove();
                }
                activator.activate();
            }
        }
    })
}
