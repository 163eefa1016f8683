//! Matches the body of a stratified rule, by backtracking.

use std::cell::RefCell;
use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use foldhash::HashMap;
use minerva_datatypes::builtins::Builtin;
use minerva_datatypes::{Unevaluated, Value};
use minerva_rdf::{Row, TermId, member_row, object_of, row, subject_of};
use smallvec::SmallVec;

use super::groups::Groups;
use super::relation::{Relation, Terms};
use crate::user_rules::stratified::{Aggregate, Formula, Literal, Pattern, Predicate, Slot};

/// The value of each variable that has one.
pub(super) type Binding = [Option<TermId>];

/// Takes a match, and says whether more are wanted.
pub(super) type Sink<'s> = &'s mut dyn FnMut(&mut Binding) -> ControlFlow<()>;

pub(super) fn term(slot: Slot, binding: &Binding) -> Option<TermId> {
    match slot {
        Slot::Variable(variable) => binding[variable],
        Slot::Constant(term) => Some(term),
    }
}

/// The row of an atom whose variables are bound.
pub(crate) fn ground(pattern: &Pattern, binding: &Binding) -> Option<Row> {
    let subject = term(pattern.subject, binding)?;
    Some(match pattern.object {
        Some(object) => row(subject, term(object, binding)?),
        None => member_row(subject),
    })
}

pub(super) fn arguments(formula: &Formula, binding: &Binding) -> impl Iterator<Item = TermId> {
    formula.variables.iter().filter_map(|at| binding[*at])
}

pub(super) struct Matcher<'t, 'c, 'a> {
    pub terms: Terms<'t, 'c, 'a>,
    /// It has every predicate that the rules read or derive, and `owl:sameAs`.
    pub relations: HashMap<Predicate, Relation>,
    /// By the address of their aggregate. What that reads does not change within a stratum.
    groups: RefCell<HashMap<*const Aggregate, Rc<Groups>>>,
    /// Why a built-in could not be evaluated.
    fault: RefCell<Option<String>>,
}

impl<'t, 'c, 'a> Matcher<'t, 'c, 'a> {
    pub fn new(terms: Terms<'t, 'c, 'a>, relations: HashMap<Predicate, Relation>) -> Self {
        let (groups, fault) = Default::default();
        Self {
            terms,
            relations,
            groups,
            fault,
        }
    }

    /// Why something since the last call was taken to be false, although that is not known.
    pub fn take_fault(&self) -> Option<String> {
        (self.terms.calculator.take_fault()).or(self.fault.take())
    }

    /// A term, and the other names of its individual.
    pub fn aliases(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let others = self.relations[&Predicate::SAME_AS].about(term);
        [term].into_iter().chain(others.map(object_of))
    }

    /// Goes on with each slot standing for its term, unless it already stands for another.
    pub fn unify(
        &self,
        pairs: impl IntoIterator<Item = (Slot, TermId)>,
        binding: &mut Binding,
        next: Sink,
    ) -> ControlFlow<()> {
        let mut newly = SmallVec::<[usize; 4]>::new();
        let agrees = pairs.into_iter().all(|(slot, new)| {
            if let (Slot::Variable(variable), None) = (slot, term(slot, binding)) {
                binding[variable] = Some(new);
                newly.push(variable);
            }
            term(slot, binding).is_some_and(|known| self.terms.agree(known, new))
        });
        let flow = if agrees { next(binding) } else { Continue(()) };
        newly.iter().for_each(|variable| binding[*variable] = None);
        flow
    }

    /// Goes on with an atom standing for each of some rows in turn.
    pub fn try_rows(
        &self,
        pattern: &Pattern,
        mut rows: impl Iterator<Item = Row>,
        binding: &mut Binding,
        next: Sink,
    ) -> ControlFlow<()> {
        rows.try_for_each(|row| {
            let terms = [subject_of(row), object_of(row)];
            self.unify(pattern.slots().zip(terms), binding, next)
        })
    }

    /// Finds the matches of some literals, which are in an order that binds what each needs.
    pub fn solve<L: std::borrow::Borrow<Literal>>(
        &self,
        body: &[L],
        binding: &mut Binding,
        found: Sink,
    ) -> ControlFlow<()> {
        let Some((literal, rest)) = body.split_first() else {
            return found(binding);
        };
        let next = &mut |binding: &mut Binding| self.solve(rest, binding, found);
        let calculator = self.terms.calculator;
        let holds = match literal.borrow() {
            Literal::Atom(pattern) => return self.atom(pattern, binding, next),
            Literal::Builtin(builtin, slots) => return self.call(*builtin, slots, binding, next),
            Literal::Aggregate(aggregate) => return self.aggregate(aggregate, binding, next),
            Literal::Same(a, b) => {
                let (known, other) = match term(*a, binding) {
                    Some(known) => (Some(known), *b),
                    None => (term(*b, binding), *a),
                };
                let mut aliases = known.into_iter().flat_map(|known| self.aliases(known));
                return aliases.try_for_each(|alias| self.unify([(other, alias)], binding, next));
            }
            Literal::Bind(formula, result) => {
                let value = calculator.value(formula.expression, arguments(formula, binding));
                return (value.into_iter()).try_for_each(|value| {
                    self.unify([(Slot::Variable(*result), value)], binding, next)
                });
            }
            Literal::Filter(test) => calculator.holds(test.expression, arguments(test, binding)),
            Literal::Not(body, _) => self.solve(body, binding, &mut |_| Break(())).is_continue(),
        };
        if holds { next(binding) } else { Continue(()) }
    }

    fn atom(&self, pattern: &Pattern, binding: &mut Binding, next: Sink) -> ControlFlow<()> {
        let relation = &self.relations[&pattern.predicate];
        let object = pattern.object.and_then(|object| term(object, binding));
        match (
            ground(pattern, binding),
            term(pattern.subject, binding),
            object,
        ) {
            (Some(row), ..) if relation.contains(row) => next(binding),
            // Only a literal can be written in another way.
            (Some(_), ..) if !object.is_some_and(|one| self.terms.calculator.is_literal(one)) => {
                Continue(())
            }
            (_, Some(subject), _) => self.try_rows(pattern, relation.about(subject), binding, next),
            (_, None, Some(object)) => {
                let rows = relation.leading_to(object, &self.terms);
                self.try_rows(pattern, rows, binding, next)
            }
            (_, None, None) => self.try_rows(pattern, relation.rows(), binding, next),
        }
    }

    fn aggregate(
        &self,
        aggregate: &Aggregate,
        binding: &mut Binding,
        next: Sink,
    ) -> ControlFlow<()> {
        let address = std::ptr::from_ref(aggregate);
        let known = self.groups.borrow().get(&address).cloned();
        let groups = known.unwrap_or_else(|| {
            let groups = Rc::new(Groups::new(self, aggregate, binding.len()));
            self.groups.borrow_mut().insert(address, Rc::clone(&groups));
            groups
        });
        let keys = Vec::from_iter(aggregate.keys().iter().map(|at| binding[*at]));
        let slots = aggregate.columns.iter().copied().map(Slot::Variable);
        (groups.matching(&keys, &self.terms).into_iter())
            .try_for_each(|row| self.unify(slots.clone().zip(row.iter().copied()), binding, next))
    }

    fn evaluated<T>(&self, result: Result<T, Unevaluated>) -> Option<T> {
        let note = |why: Unevaluated| *self.fault.borrow_mut() = Some(why.to_string());
        result.map_err(note).ok()
    }

    /// Binds the first argument of a built-in that has no value yet, or else tests it.
    fn call(
        &self,
        builtin: Builtin,
        slots: &[Slot],
        binding: &mut Binding,
        next: Sink,
    ) -> ControlFlow<()> {
        let value = |slot: &Slot| {
            let term = term(*slot, binding)?;
            let value = self.terms.value(term);
            if value.is_none() && self.terms.calculator.is_literal(term) {
                *self.fault.borrow_mut() = Some("it met a literal of unknown value".to_owned());
            }
            value
        };
        let values = |slots: &[Slot]| slots.iter().map(value).collect::<Option<Vec<Value>>>();
        let Some(free) = slots.iter().position(|slot| term(*slot, binding).is_none()) else {
            let holds = values(slots).and_then(|all| self.evaluated(builtin.test(&all)));
            return if holds == Some(true) {
                next(binding)
            } else {
                Continue(())
            };
        };
        let function = match free {
            0 => Some(builtin).zip(values(&slots[1..])),
            _ => builtin.part(free).zip(values(&slots[..1])),
        };
        let result = function.and_then(|(one, inputs)| self.evaluated(one.compute(&inputs))?);
        result.into_iter().try_for_each(|result| {
            let result = (self.terms.calculator).id(result.to_literal().as_ref().into());
            self.unify(
                [(slots[free], result)],
                binding,
                &mut |binding| match free {
                    0 => next(binding),
                    _ => self.call(builtin, slots, binding, next),
                },
            )
        })
    }
}
