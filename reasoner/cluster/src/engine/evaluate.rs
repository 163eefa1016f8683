//! Leads a process through the epochs. Each takes in a slice of the given facts and runs the rules
//! to their fixpoint. Between two, the processes answer calls and agree on equalities.

use std::mem::take;
use std::num::NonZeroUsize;
use std::sync::{Arc, PoisonError, RwLock};

use super::dataflow::Shared;
use super::lookup::sort_rows;
use super::outbox::{Context, Outbox, Unsettled};
use super::steps::{Action, Steps};
use super::workers::{Revision, Workers};
use crate::net::Channels;
use crate::net::{Fault, Mesh};
use minerva_rules::Merged;
use minerva_rules::{Call, Counting, Equality, Predicate, Row, Rule, Value, first, second, single};

/// The given facts that each worker takes in one epoch, which bounds what is in flight.
const SLICE: usize = 1 << 15;

/// The most questions that the oracle is asked at once.
const QUESTIONS: usize = 1 << 15;

/// What to evaluate. It must be the same on every process.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    /// The rules.
    pub rules: &'a [Rule],
    /// By predicate, whether it has two columns.
    pub binary: &'a [bool],
    /// The unary predicates that hold one value and that no rule derives, each with that value.
    pub constants: &'a [(Predicate, Value)],
    /// By predicate, whether its facts are wanted.
    pub wanted: &'a [bool],
}

/// A call, with the values of its inputs.
pub type Question<'a> = (&'a Call, &'a [Value]);

/// Answers calls in bulk, as the values may be known only to other processes.
pub trait Oracle {
    /// Collective: for each question, the result of its computation, or any value if its test holds.
    fn answer(&mut self, questions: &[Question]) -> Result<Vec<Option<Value>>, Fault>;
}

/// One process's part of the least model.
pub struct Share {
    /// By predicate, if it is wanted, facts about representatives that this process
    /// [owns](super::owner), ascending. With the given facts, restated, they are all.
    pub derived: Vec<Vec<Row>>,
    /// The values that were merged, on any process. It knows no conflicts that no rule needs.
    pub equality: Equality,
}

/// Collective: computes everything that follows from the facts of all processes.
///
/// `given` is any part of the facts, in any order, and `distinct` any part of the groups of values
/// that are pairwise different. Every process must use the same number of threads.
pub fn evaluate(
    mesh: &Mesh,
    threads: NonZeroUsize,
    program: &Definition,
    given: &[(Predicate, &[Row])],
    distinct: &mut dyn Iterator<Item = Vec<Value>>,
    oracle: &mut dyn Oracle,
) -> Result<Share, Fault> {
    let reads_groups = |rule: &Rule| matches!(rule, Rule::AtLeast { counting, .. } if *counting == Counting::Declared);
    let mut groups = Vec::new();
    if program.rules.iter().any(reads_groups) {
        groups.extend(mesh.gather(Vec::from_iter(distinct))?.into_iter().flatten());
    }
    let shared = Arc::new(Shared {
        context: Context {
            steps: Steps::new(program),
            processes: mesh.processes(),
            threads: threads.get(),
        },
        equality: RwLock::new(Equality::new(groups)),
    });
    let mut is_derived = vec![false; program.binary.len()];
    for head in program.rules.iter().filter_map(Rule::head) {
        is_derived[head.index()] = program.wanted[head.index()];
    }
    let (channels, builders) = Channels::open(mesh, threads.get())?;
    let derived = std::thread::scope(|scope| {
        let workers = Workers::start(scope, builders, &shared, mesh.alarm())?;
        let mut leader = Leader {
            mesh,
            shared: &shared,
            oracle,
            unsettled: Unsettled::default(),
        };
        let outcome = leader.run(&workers, program, given).and_then(|()| {
            channels.retire();
            mesh.barrier()?;
            workers.collect(&is_derived)
        });
        outcome.map_err(|fault| mesh.abort(fault))
    })?;
    let mut equality = (shared.equality.write()).unwrap_or_else(PoisonError::into_inner);
    Ok(Share {
        derived,
        equality: take(&mut equality),
    })
}

struct Leader<'a> {
    mesh: &'a Mesh,
    shared: &'a Shared,
    oracle: &'a mut dyn Oracle,
    unsettled: Unsettled,
}

impl Leader<'_> {
    fn run(
        &mut self,
        workers: &Workers,
        program: &Definition,
        given: &[(Predicate, &[Row])],
    ) -> Result<(), Fault> {
        let context = &self.shared.context;
        // What is given as equal is merged first, so that nothing has to be restated for it.
        for rule in program.rules {
            if let Rule::Equal(equal) = rule {
                let parts = given.iter().filter(|(predicate, _)| predicate == equal);
                let tuples = parts.flat_map(|(_, tuples)| *tuples);
                (self.unsettled.equal).extend(tuples.map(|tuple| (first(*tuple), second(*tuple))));
            }
        }
        self.merge()?;

        let steps = &context.steps;
        let is_read = |predicate: Predicate| !steps.seeds[predicate.index()].is_empty();
        let constants = program.constants.iter();
        let mut backlog = (given.iter().filter(|(predicate, _)| is_read(*predicate)))
            .flat_map(|(predicate, tuples)| tuples.iter().map(|tuple| (*predicate, *tuple)))
            .chain(constants.map(|(predicate, value)| (*predicate, single(*value))))
            .peekable();
        loop {
            let has_calls = self.mesh.any(!self.unsettled.calls.is_empty())?;
            let mut revision = Revision::None;
            // A merge costs a pass over all facts, so it waits until nothing else is left to do.
            if !has_calls && !self.mesh.any(backlog.peek().is_some())? {
                revision = self.merge()?;
                if revision == Revision::None {
                    return Ok(());
                }
            }
            let equality = self.shared.equality();
            let mut outbox = Outbox::new(context, &equality);
            if has_calls {
                self.answer(&mut outbox)?;
            } else {
                let slice = backlog.by_ref().take(SLICE * context.threads);
                slice.for_each(|(predicate, tuple)| outbox.give(predicate, tuple));
            }
            let parcels = outbox.parcels();
            self.unsettled.append(outbox.unsettled);
            self.unsettled.append(workers.epoch(parcels, revision)?);
        }
    }

    /// Collective: applies the equalities that any process has found.
    fn merge(&mut self) -> Result<Revision, Fault> {
        let mut pairs = take(&mut self.unsettled.equal);
        pairs.sort_unstable();
        pairs.dedup();
        let pairs = self.mesh.gather(pairs)?.into_iter().flatten();
        let mut equality = (self.shared.equality.write()).unwrap_or_else(PoisonError::into_inner);
        Ok(match equality.merge(pairs) {
            Merged::Nothing => Revision::None,
            Merged::Values => Revision::Restate,
            Merged::DistinctValues => Revision::Recount,
        })
    }

    /// Collective: takes the waiting matches past their calls.
    fn answer(&mut self, outbox: &mut Outbox) -> Result<(), Fault> {
        let steps = &outbox.steps().steps;
        let mut calls = Vec::from_iter(self.unsettled.calls.drain());
        calls.sort_unstable_by_key(|(step, _)| *step);
        for (step, rows) in &mut calls {
            sort_rows(rows, steps[*step].carried.len());
        }
        let matches = calls.iter().flat_map(|(step, rows)| {
            let Action::Call(call) = &steps[*step].action else {
                unreachable!("only a call waits for the oracle");
            };
            (rows.chunks(steps[*step].carried.len())).map(move |row| (*step, call, row))
        });
        let mut matches = matches.peekable();
        loop {
            let batch = Vec::from_iter(matches.by_ref().take(QUESTIONS));
            let questions = batch.iter();
            let questions = questions.map(|(_, call, row)| (*call, &row[..call.inputs.len()]));
            let answers = self.oracle.answer(&Vec::from_iter(questions))?;
            for ((step, call, row), answer) in batch.into_iter().zip(answers) {
                if let Some(value) = answer {
                    outbox.resume(step, row);
                    if let Some(output) = call.output {
                        outbox.binding[output.index()] = value;
                    }
                    outbox.advance(step + 1);
                }
            }
            if !self.mesh.any(matches.peek().is_some())? {
                return Ok(());
            }
        }
    }
}
