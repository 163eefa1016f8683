//! Finds the instances of a rule that have a given fact in their body, or as their head.

use smallvec::{SmallVec, smallvec};

use super::Stop;
use super::state::{Fact, Matches, State};
use crate::plan::Order;
use crate::{Atom, Join, Row, Value, Variable, first, pair, second, single};

/// The values of a rule's variables so far.
#[derive(Clone, Default)]
pub(super) struct Binding(SmallVec<[Option<Value>; 6]>);

impl Binding {
    fn get(&self, variable: Variable) -> Option<Value> {
        self.0.get(variable.index()).copied().flatten()
    }

    /// Returns whether the variable was free, or had this value.
    fn set(&mut self, variable: Variable, value: Value) -> bool {
        if self.0.len() <= variable.index() {
            self.0.resize(variable.index() + 1, None);
        }
        *self.0[variable.index()].get_or_insert(value) == value
    }

    fn with(&self, atom: Atom, row: Row) -> Option<Self> {
        let mut next = self.clone();
        let agrees = match atom {
            Atom::Unary(_, x) => next.set(x, first(row)),
            Atom::Binary(_, x, y) => next.set(x, first(row)) && next.set(y, second(row)),
        };
        agrees.then_some(next)
    }

    /// The fact that an atom stands for, if its variables are bound.
    pub fn fact(&self, atom: Atom) -> Option<Fact> {
        Some(match atom {
            Atom::Unary(p, x) => (p, single(self.get(x)?)),
            Atom::Binary(p, x, y) => (p, pair(self.get(x)?, self.get(y)?)),
        })
    }
}

/// Is given each instance, and says whether it is the one sought.
pub(super) type Visit<'v> = &'v mut dyn FnMut(&Binding) -> Result<bool, Stop>;

type Atoms = SmallVec<[Atom; 4]>;

impl State<'_> {
    /// Adds to `heads` what joins derive from a fact together with those that hold.
    pub fn consequences(&self, (predicate, row): Fact, heads: &mut Vec<Fact>) -> Result<(), Stop> {
        for &(at, position) in &self.program.uses[predicate.index()].readers {
            let join = &self.program.joins[at];
            let mut rest = Atoms::from_slice(&join.body);
            let seed = rest.swap_remove(position);
            self.instances(join, (seed, row), rest, &mut |binding| {
                let is_trivial = |(head, row): &Fact| {
                    Some(*head) == self.program.same && first(*row) == second(*row)
                };
                heads.extend(binding.fact(join.head).filter(|head| !is_trivial(head)));
                Ok(false)
            })?;
        }
        Ok(())
    }

    /// Whether `visit` accepts some instance of a join that derives the row from what holds.
    pub fn derives(&self, join: &Join, row: Row, visit: Visit) -> Result<bool, Stop> {
        if Some(join.head.predicate()) == self.program.same && first(row) == second(row) {
            return Ok(false);
        }
        self.instances(join, (join.head, row), Atoms::from_slice(&join.body), visit)
    }

    fn instances(
        &self,
        join: &Join,
        (atom, row): (Atom, Row),
        rest: Atoms,
        visit: Visit,
    ) -> Result<bool, Stop> {
        if rest.iter().any(|atom| self.is_empty(atom.predicate())) {
            return Ok(false);
        }
        match Binding::default().with(atom, row) {
            Some(binding) => self.solve(join, &rest, binding, visit),
            None => Ok(false),
        }
    }

    /// Checks the atoms that are bound, then goes through the one with the fewest matches.
    fn solve(
        &self,
        join: &Join,
        atoms: &[Atom],
        binding: Binding,
        visit: Visit,
    ) -> Result<bool, Stop> {
        self.spend(1)?;
        let mut open: Atoms = smallvec![];
        for &atom in atoms {
            match binding.fact(atom) {
                Some(fact) if !self.holds(fact) => return Ok(false),
                Some(_) => {}
                None => open.push(atom),
            }
        }
        if open.is_empty() {
            return self
                .call(join, binding)
                .map_or(Ok(false), |binding| visit(&binding));
        }
        let narrowest = (open.iter().enumerate())
            .filter_map(|(at, atom)| Some((at, self.half_bound(*atom, &binding)?)))
            .min_by_key(|(_, matches)| matches.estimate());
        let size = |at: &usize| self.facts[open[*at].predicate().index()].len();
        let smallest = || (0..open.len()).min_by_key(size).unwrap_or(0);
        let atom = open.swap_remove(narrowest.map_or_else(smallest, |(at, _)| at));
        let mut extend = |rows: &mut dyn Iterator<Item = Row>| {
            for next in rows.filter_map(|row| binding.with(atom, row)) {
                if self.solve(join, &open, next, visit)? {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        match &narrowest {
            Some((_, matches)) => extend(&mut self.rows(matches)),
            None => extend(&mut self.all(atom.predicate())),
        }
    }

    fn half_bound(&self, atom: Atom, binding: &Binding) -> Option<Matches<'_>> {
        let Atom::Binary(predicate, x, y) = atom else {
            return None;
        };
        Some(match binding.get(x) {
            Some(key) => self.matches(predicate, Order::Forward, key),
            None => self.matches(predicate, Order::Reverse, binding.get(y)?),
        })
    }

    /// The binding with the results of a join's calls, if they all succeed.
    fn call(&self, join: &Join, mut binding: Binding) -> Option<Binding> {
        for call in &join.calls {
            let inputs = call.inputs.iter().map(|input| binding.get(*input));
            let inputs: SmallVec<[Value; 4]> = inputs.collect::<Option<_>>()?;
            let succeeds = match call.output {
                None => self.externals.test(call.function, &inputs),
                Some(output) => {
                    binding.set(output, self.externals.compute(call.function, &inputs)?)
                }
            };
            if !succeeds {
                return None;
            }
        }
        Some(binding)
    }
}
