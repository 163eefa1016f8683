//! One recursive component as a datafrog iteration.
//!
//! A rule is a chain of variables that hold ever longer bindings. A leapjoin adds one value from
//! all the finished relations that lead to it. Any other atom is joined as a variable, since a
//! leaper must not grow.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use datafrog::{Iteration, Leaper, Leapers, RelationLeaper, Variable as Growing};
use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::Facts;
use crate::{Atom, Call, Externals, Join, Predicate, Value, Variable};

/// A value for each variable of a rule; zero if it is not bound, or no longer needed.
type Binding = SmallVec<[Value; 4]>;

/// As many leapers as a rule turns out to have.
struct Several<L>(Vec<L>);

impl<'l, L: Leaper<'l, Binding, Value>> Leapers<'l, Binding, Value> for Several<L> {
    fn for_each_count(&mut self, binding: &Binding, mut take: impl FnMut(usize, usize)) {
        (self.0.iter_mut().enumerate()).for_each(|(at, leaper)| take(at, leaper.count(binding)));
    }

    fn propose(&mut self, binding: &Binding, least: usize, values: &mut Vec<&'l Value>) {
        self.0[least].propose(binding, values);
    }

    fn intersect(&mut self, binding: &Binding, least: usize, values: &mut Vec<&'l Value>) {
        let others = self.0.iter_mut().enumerate().filter(|(at, _)| *at != least);
        others.for_each(|(_, leaper)| leaper.intersect(binding, values));
    }
}

fn fact(atom: Atom, binding: &Binding) -> (Value, Value) {
    match atom {
        Atom::Unary(_, x) => (binding[x.index()], 0),
        Atom::Binary(_, x, y) => (binding[x.index()], binding[y.index()]),
    }
}

/// The binding with some more values, and without those that are not `needed`.
fn extended(
    binding: &Binding,
    values: impl IntoIterator<Item = (Variable, Value)>,
    needed: &[Variable],
) -> Binding {
    let mut all = binding.clone();
    (values.into_iter()).for_each(|(variable, value)| all[variable.index()] = value);
    let keep = |(at, value)| {
        if needed.contains(&Variable(at)) {
            value
        } else {
            0
        }
    };
    (0..).zip(all).map(keep).collect()
}

struct Dataflow<'f> {
    iteration: Iteration,
    heads: BTreeMap<Predicate, Growing<(Value, Value)>>,
    facts: &'f [Facts],
    reversed: &'f HashMap<Predicate, OnceCell<Facts>>,
    externals: &'f dyn Externals,
    /// What each round does.
    steps: Vec<Box<dyn Fn() + 'f>>,
}

/// The facts of the heads of some joins, whose other predicates are finished.
pub(super) fn run(
    joins: &[&Join],
    facts: &[Facts],
    externals: &dyn Externals,
) -> Vec<(Predicate, Facts)> {
    let reads = joins.iter().flat_map(|join| &join.body);
    let reversed = reads
        .map(|atom| (atom.predicate(), OnceCell::new()))
        .collect();
    let mut flow = Dataflow {
        iteration: Iteration::new(),
        heads: BTreeMap::new(),
        facts,
        reversed: &reversed,
        externals,
        steps: Vec::new(),
    };
    for head in joins.iter().map(|join| join.head.predicate()) {
        let variable = flow.relation(head);
        flow.heads.insert(head, variable);
    }
    joins.iter().for_each(|join| flow.rule(join));
    while flow.iteration.changed() {
        flow.steps.iter().for_each(|step| step());
    }
    let heads = flow.heads.into_iter();
    heads.map(|(head, all)| (head, all.complete())).collect()
}

impl<'f> Dataflow<'f> {
    fn relation(&mut self, predicate: Predicate) -> Growing<(Value, Value)> {
        self.heads.get(&predicate).cloned().unwrap_or_else(|| {
            let variable = self.iteration.variable("facts");
            variable.insert(self.facts[predicate.index()].clone());
            variable
        })
    }

    /// A new variable, which `fill` adds to in each round.
    fn step<T: Ord + 'static>(&mut self, fill: impl Fn(&Growing<T>) + 'f) -> Growing<T> {
        let output = self.iteration.variable("step");
        let result = output.clone();
        self.steps.push(Box::new(move || fill(&output)));
        result
    }

    fn filter_map<A: Ord + 'static, B: Ord + 'static>(
        &mut self,
        input: Growing<A>,
        map: impl Fn(&A) -> Option<B> + 'f,
    ) -> Growing<B> {
        self.step(move |output| output.extend(input.recent.borrow().iter().filter_map(&map)))
    }

    /// The facts that an atom matches.
    fn matches(&mut self, atom: Atom) -> Growing<(Value, Value)> {
        let all = self.relation(atom.predicate());
        match atom {
            Atom::Binary(_, x, y) if x == y => self.filter_map(all, |f| (f.0 == f.1).then_some(*f)),
            _ => all,
        }
    }

    fn rule(&mut self, join: &'f Join) {
        let needed = |left: &[Atom]| -> Vec<Variable> {
            let inputs = join.calls.iter().flat_map(|call| call.inputs.clone());
            let atoms = left.iter().chain([&join.head]);
            atoms
                .flat_map(|atom| atom.variables())
                .chain(inputs)
                .collect()
        };
        let outputs = join.calls.iter().filter_map(|call| call.output);
        let all = needed(&join.body).into_iter().chain(outputs);
        let blank: Binding = smallvec![0; all.max().map_or(0, |last| last.index() + 1)];

        let mut left = join.body.clone();
        let is_recursive = |atom: &Atom| self.heads.contains_key(&atom.predicate());
        let seed = left.remove(left.iter().position(is_recursive).unwrap_or(0));
        let (mut bound, facts, kept) =
            (seed.variables().to_vec(), self.matches(seed), needed(&left));
        let mut bindings = self.filter_map(facts, move |&(x, y)| {
            Some(extended(
                &blank,
                seed.variables().into_iter().zip([x, y]),
                &kept,
            ))
        });
        // Next comes a test, or else an atom that shares a variable, or else any.
        while let Some(at) = (0..left.len()).min_by_key(|at| {
            let is_bound = left[*at]
                .variables()
                .into_iter()
                .map(|x| bound.contains(&x));
            (
                !is_bound.clone().all(|is| is),
                !is_bound.clone().any(|is| is),
            )
        }) {
            let free = left[at]
                .variables()
                .into_iter()
                .find(|x| !bound.contains(x));
            let leaper = |atom: &Atom| self.leaper(*atom, free?, &bound);
            bindings = match free.filter(|_| leaper(&left[at]).is_some()) {
                Some(free) => {
                    let sources = Vec::from_iter(left.iter().filter_map(leaper));
                    left.retain(|atom| leaper(atom).is_none());
                    bound.push(free);
                    self.leapjoin(bindings, sources, free, needed(&left))
                }
                None => {
                    let (atom, known) = (left.remove(at), bound.clone());
                    bound.extend(atom.variables());
                    self.join(bindings, atom, known, needed(&left))
                }
            };
        }
        let (head, externals) = (self.relation(join.head.predicate()), self.externals);
        self.steps.push(Box::new(move || {
            let conclude = |binding: &Binding| {
                let mut calls = join.calls.iter();
                let done =
                    calls.try_fold(binding.clone(), |so_far, one| call(one, so_far, externals));
                Some(fact(join.head, &done?))
            };
            head.extend(bindings.recent.borrow().iter().filter_map(conclude));
        }));
    }

    /// The finished relation, and the key, by which an atom leads from a bound variable to `free`.
    fn leaper(
        &self,
        atom: Atom,
        free: Variable,
        bound: &[Variable],
    ) -> Option<(&'f Facts, Variable)> {
        let forward = &self.facts[atom.predicate().index()];
        let reverse = || forward.iter().map(|&(x, y)| (y, x)).collect();
        match atom {
            _ if self.heads.contains_key(&atom.predicate()) => None,
            Atom::Binary(_, x, y) if y == free && bound.contains(&x) => Some((forward, x)),
            Atom::Binary(p, x, y) if x == free && bound.contains(&y) => {
                Some((self.reversed[&p].get_or_init(reverse), y))
            }
            _ => None,
        }
    }

    fn leapjoin(
        &mut self,
        input: Growing<Binding>,
        sources: Vec<(&'f Facts, Variable)>,
        free: Variable,
        needed: Vec<Variable>,
    ) -> Growing<Binding> {
        self.step(move |output| {
            let leapers = sources.iter().map(|&(facts, key)| {
                facts.extend_with(move |binding: &Binding| binding[key.index()])
            });
            output.from_leapjoin(&input, Several(leapers.collect()), |binding, value| {
                extended(binding, [(free, *value)], &needed)
            });
        })
    }

    /// Joins on those variables of an atom that are `bound`.
    fn join(
        &mut self,
        input: Growing<Binding>,
        atom: Atom,
        bound: Vec<Variable>,
        needed: Vec<Variable>,
    ) -> Growing<Binding> {
        let is_key = |at| Value::from(atom.variables().get(at).is_some_and(|x| bound.contains(x)));
        let (mask, facts) = ((is_key(0), is_key(1)), self.matches(atom));
        let key = move |(x, y): (Value, Value)| (x * mask.0, y * mask.1);
        let left = self.filter_map(input, move |one| Some((key(fact(atom, one)), one.clone())));
        let right = self.filter_map(facts, move |fact| Some((key(*fact), *fact)));
        self.step(move |output| {
            output.from_join(&left, &right, |_, binding, &(x, y)| {
                extended(binding, atom.variables().into_iter().zip([x, y]), &needed)
            });
        })
    }
}

fn call(call: &Call, mut binding: Binding, externals: &dyn Externals) -> Option<Binding> {
    let inputs = Binding::from_iter(call.inputs.iter().map(|x| binding[x.index()]));
    match call.output {
        Some(output) => binding[output.index()] = externals.compute(call.function, &inputs)?,
        None => externals.test(call.function, &inputs).then_some(())?,
    }
    Some(binding)
}
