//! Orders the body of a rule into steps that each test a binding or extend it.

use crate::{Atom, Call, Join, Predicate, Variable};

/// Which column a binary relation is sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    /// By the first.
    Forward,
    /// By the second, with the columns swapped.
    Reverse,
}

/// Which facts a rule starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seeds {
    /// Every fact.
    All,
    /// Those of the last round.
    Recent,
}

/// A binary atom, read from its bound variable towards the other.
#[derive(Clone, Copy)]
pub struct Source {
    /// Its relation.
    pub predicate: Predicate,
    /// The order that leads from the key to the other variable.
    pub order: Order,
    /// The bound variable.
    pub key: Variable,
}

/// One step of a plan.
pub enum Step<'r> {
    /// Tests an atom whose variables are bound.
    Check(Atom),
    /// A leapjoin: the source with the fewest matches proposes values, and the others filter them.
    Extend(Variable, Vec<Source>),
    /// Tries every fact of an atom that shares no variable with what is bound.
    Scan(Atom),
    /// Makes a call whose inputs are bound.
    Call(&'r Call),
}

/// One order in which to match a rule.
pub struct Plan<'r> {
    pub(crate) head: Atom,
    pub(crate) seed: Atom,
    /// Which of the seed's facts it starts from.
    pub(crate) seeds: Seeds,
    /// What follows the seed.
    pub steps: Vec<Step<'r>>,
    /// The first step before which the head is bound; from there on, one witness is enough.
    pub(crate) head_bound_at: usize,
    pub(crate) variables: usize,
}

impl<'r> Plan<'r> {
    /// The plan that starts from the atom at position `seed`.
    pub fn new(join: &'r Join, seed: usize, seeds: Seeds) -> Self {
        let mut atoms = join.body.clone();
        let seed = atoms.remove(seed);
        let mut calls: Vec<&Call> = join.calls.iter().collect();
        let mut bound = seed.variables().into_vec();
        let mut steps = Vec::new();
        let mut head_bound_at = None;
        loop {
            let all_bound = |variables: &[Variable]| variables.iter().all(|x| bound.contains(x));
            if head_bound_at.is_none() && all_bound(&join.head.variables()) {
                head_bound_at = Some(steps.len());
            }
            steps.extend(
                atoms
                    .extract_if(.., |atom| all_bound(&atom.variables()))
                    .map(Step::Check),
            );
            if let Some(index) = calls.iter().position(|call| all_bound(&call.inputs)) {
                let call = calls.remove(index);
                bound.extend(call.output);
                steps.push(Step::Call(call));
            } else if let Some(next) = bound
                .iter()
                .find_map(|x| atoms.iter().find_map(|atom| neighbour(*atom, *x)))
            {
                let mut sources = Vec::new();
                atoms.retain(|atom| {
                    source(*atom, next, &bound)
                        .map(|found| sources.push(found))
                        .is_none()
                });
                bound.push(next);
                steps.push(Step::Extend(next, sources));
            } else if let Some(atom) = atoms.pop() {
                bound.extend(atom.variables());
                steps.push(Step::Scan(atom));
            } else {
                break;
            }
        }
        let variables = bound.iter().map(|x| x.index() + 1).max().unwrap_or(0);
        Self {
            head: join.head,
            seed,
            seeds,
            head_bound_at: head_bound_at.unwrap_or(steps.len()),
            steps,
            variables,
        }
    }

    /// The predicates whose [`Store::index`] the plan uses.
    pub(crate) fn indexed(&self) -> Vec<Predicate> {
        let mut predicates = Vec::new();
        if let Atom::Unary(head, _) = self.head {
            predicates.push(head);
        }
        for step in &self.steps {
            match step {
                Step::Check(Atom::Unary(predicate, _)) => predicates.push(*predicate),
                Step::Extend(_, sources) => predicates.extend(
                    sources
                        .iter()
                        .filter(|source| source.order == Order::Reverse)
                        .map(|source| source.predicate),
                ),
                _ => {}
            }
        }
        predicates
    }

    /// Whether the plan may invent values, and so must run on one thread.
    pub(crate) fn computes(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::Call(call) if call.output.is_some()))
    }
}

fn neighbour(atom: Atom, of: Variable) -> Option<Variable> {
    match atom {
        Atom::Binary(_, x, y) if x == of => Some(y),
        Atom::Binary(_, x, y) if y == of => Some(x),
        _ => None,
    }
}

fn source(atom: Atom, of: Variable, bound: &[Variable]) -> Option<Source> {
    match atom {
        Atom::Binary(predicate, key, y) if y == of && bound.contains(&key) => Some(Source {
            predicate,
            order: Order::Forward,
            key,
        }),
        Atom::Binary(predicate, x, key) if x == of && bound.contains(&key) => Some(Source {
            predicate,
            order: Order::Reverse,
            key,
        }),
        _ => None,
    }
}
