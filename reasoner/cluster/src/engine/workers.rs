//! The threads of one process, which run the dataflow epoch by epoch.

use std::mem::take;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{Builder, Scope};
use std::time::{Duration, Instant};

use timely::WorkerConfig;
use timely::communication::Allocator;
use timely::communication::allocator::zero_copy::allocator::TcpBuilder;
use timely::worker::Worker;

use super::dataflow::{Dataflow, Shared};
use super::lookup::{Facts, Time};
use super::outbox::{Outbox, Parcel, Unsettled};
use super::steps::{Action, Lookup};
use crate::net::Alarm;
use crate::net::Fault;
use minerva_rules::{Row, pair};

const EPOCH: Time = 1 << 32;

/// The longest that a worker sleeps without looking at the alarm.
const NAP: Duration = Duration::from_millis(100);

/// What an epoch does besides taking in parcels.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Revision {
    #[default]
    None,
    /// States the facts about merged values again.
    Restate,
    /// Also counts all successors again, as more of them may be different now.
    Recount,
}

enum Order<'a> {
    Epoch(Vec<Parcel>, Revision),
    /// By predicate, whether its facts are wanted.
    Collect(&'a [bool]),
}

#[derive(Default)]
struct Reply {
    unsettled: Unsettled,
    facts: Vec<Vec<Row>>,
}

/// The workers end when this is dropped, or the alarm is raised.
pub(super) struct Workers<'a> {
    channels: Vec<(Sender<Order<'a>>, Receiver<Reply>)>,
    alarm: &'a Alarm,
}

impl<'a> Workers<'a> {
    pub fn start<'scope>(
        scope: &'scope Scope<'scope, '_>,
        builders: Vec<TcpBuilder>,
        shared: &'a Arc<Shared>,
        alarm: &'a Alarm,
    ) -> Result<Self, Fault>
    where
        'a: 'scope,
    {
        let mut channels = Vec::new();
        for builder in builders {
            let ((order, orders), (reply, replies)) = (channel(), channel());
            let work = move || {
                let _sentinel = Sentinel(alarm);
                let allocator = Allocator::Tcp(builder.build());
                // Without a clock, a worker spins where it should sleep.
                let clock = Some(Instant::now());
                let mut worker = Worker::new(WorkerConfig::default(), allocator, clock);
                serve(&mut worker, shared, &orders, &reply, alarm);
            };
            Builder::new().spawn_scoped(scope, work).map_err(|error| {
                alarm.raise(Fault::new(format_args!(
                    "the threads cannot be started: {error}"
                )))
            })?;
            channels.push((order, replies));
        }
        Ok(Self { channels, alarm })
    }

    fn ask(&self, mut order: impl FnMut() -> Order<'a>) -> Result<Vec<Reply>, Fault> {
        (self.channels.iter()).for_each(|(orders, _)| _ = orders.send(order()));
        let replies = self.channels.iter().map(|(_, replies)| replies.recv());
        (replies.collect::<Result<_, _>>()).map_err(|_| self.alarm.raise(Sentinel::fault()))
    }

    /// Collective: feeds in parcels, and runs the rules until they derive nothing more.
    pub fn epoch(&self, mut parcels: Vec<Parcel>, revision: Revision) -> Result<Unsettled, Fault> {
        let mut unsettled = Unsettled::default();
        for reply in self.ask(|| Order::Epoch(take(&mut parcels), revision))? {
            unsettled.append(reply.unsettled);
        }
        Ok(unsettled)
    }

    /// By predicate, the wanted facts about representatives, ascending.
    pub fn collect(&self, wanted: &'a [bool]) -> Result<Vec<Vec<Row>>, Fault> {
        let mut replies = self.ask(|| Order::Collect(wanted))?;
        let of = |predicate: usize| {
            let parts = replies.iter_mut();
            let mut parts = parts.map(|reply| take(&mut reply.facts[predicate]));
            let mut tuples = parts.next().unwrap_or_default();
            parts.for_each(|part| tuples.extend(part));
            tuples.sort();
            tuples.dedup();
            tuples
        };
        Ok((0..wanted.len()).map(of).collect())
    }
}

/// Stops the cluster if its thread panics, as the other workers would wait for it forever.
struct Sentinel<'a>(&'a Alarm);

impl Sentinel<'_> {
    fn fault() -> Fault {
        Fault::new("a worker thread has failed")
    }
}

impl Drop for Sentinel<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.raise(Self::fault());
        }
    }
}

fn serve(
    worker: &mut Worker,
    shared: &Arc<Shared>,
    orders: &Receiver<Order>,
    replies: &Sender<Reply>,
    alarm: &Alarm,
) {
    let mut flow = Dataflow::new(worker, Arc::clone(shared));
    for order in orders {
        let mut reply = Reply::default();
        match order {
            Order::Epoch(mut parcels, revision) => {
                if revision != Revision::None {
                    let facts = Facts::of(&flow.state.borrow().trace);
                    parcels.extend(revise(&facts, shared, revision));
                }
                let next = flow.input.time() + EPOCH;
                flow.input.send_batch(&mut parcels);
                flow.input.advance_to(next);
                while flow.probe.less_than(&next) {
                    if alarm.check().is_err() {
                        return;
                    }
                    worker.step_or_park(Some(NAP));
                }
                reply.unsettled = take(&mut flow.state.borrow_mut().unsettled);
            }
            Order::Collect(wanted) => {
                let equality = shared.equality();
                let outbox = Outbox::new(&shared.context, &equality);
                reply.facts = vec![Vec::new(); wanted.len()];
                for fact @ (predicate, a, b) in Facts::of(&flow.state.borrow().trace).all() {
                    if wanted.get(predicate as usize) == Some(&true)
                        && outbox.restated(fact) == fact
                    {
                        reply.facts[predicate as usize].push(pair(a, b));
                    }
                }
            }
        }
        _ = replies.send(reply);
    }
}

fn revise(facts: &Facts, shared: &Shared, revision: Revision) -> Vec<Parcel> {
    let (equality, steps) = (shared.equality(), &shared.context.steps);
    let mut outbox = Outbox::new(&shared.context, &equality);
    for fact @ (predicate, a, b) in facts.all() {
        let restated = outbox.restated(fact);
        if restated != fact {
            outbox.state(restated);
        } else if revision == Revision::Recount {
            for &(atom, step) in &steps.seeds[predicate as usize] {
                if let Action::Lookup(Lookup::Count(..)) = steps.steps[step].action {
                    outbox.bind(atom, a, b);
                    outbox.advance(step);
                }
            }
        }
    }
    outbox.parcels()
}
