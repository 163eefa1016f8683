//! Turns Horn rules into the engine's joins and operators.

use std::borrow::Cow;

use foldhash::HashMap;
use minerva_rdf::{Row, TermId, member_row};
use minerva_rules::{
    self as engine, Call, Counting, Database, Function, Join, Predicate, Variable,
};

use super::{Datalog, LowerBound};
use crate::horn::Symbol;
use crate::horn::{Horn, Rule};
use crate::horn::{counted, premise};
use crate::literals::{Literals, Operations};
use crate::options::Engine;
use minerva_logic::normal::{Condition, Operation, Term, X, Y};
use minerva_logic::normal::{Index, Origin, RangeId, Role};

pub(super) struct Lowering<'l, 'g> {
    index: &'l Index,
    given: &'l dyn Fn(Symbol) -> Cow<'g, [Row]>,
    pub database: Database<'g>,
    rules: Vec<engine::Rule>,
    predicates: HashMap<Symbol, Predicate>,
    constants: HashMap<TermId, Predicate>,
    /// By data role, its facts with one literal for each value.
    canonical: HashMap<Role, Predicate>,
    /// By data role and range, the facts whose values are in that.
    selections: HashMap<(Role, RangeId), Predicate>,
    operations: Vec<Operation>,
    pub clashes: Vec<(Origin, Predicate)>,
    pub same: Option<Predicate>,
}

/// The body of a join, as it is built.
#[derive(Default)]
struct Body {
    atoms: Vec<engine::Atom>,
    calls: Vec<Call>,
    /// The term that each variable stands for.
    terms: Vec<Option<Term>>,
}

impl Body {
    fn fresh(&mut self, term: Option<Term>) -> Variable {
        self.terms.push(term);
        Variable(self.terms.len() as u32 - 1)
    }

    fn find(&self, term: Term) -> Option<Variable> {
        self.terms
            .iter()
            .position(|known| *known == Some(term))
            .map(|at| Variable(at as u32))
    }
}

fn edge(predicate: Predicate, role: Role, from: Variable, to: Variable) -> engine::Atom {
    if role.is_inverse() {
        engine::Atom::Binary(predicate, to, from)
    } else {
        engine::Atom::Binary(predicate, from, to)
    }
}

impl<'l, 'g> Lowering<'l, 'g> {
    pub fn new(index: &'l Index, given: &'l dyn Fn(Symbol) -> Cow<'g, [Row]>) -> Self {
        let (predicates, constants, canonical, selections) = Default::default();
        Self {
            index,
            given,
            database: Database::default(),
            rules: Vec::new(),
            predicates,
            constants,
            canonical,
            selections,
            operations: Vec::new(),
            clashes: Vec::new(),
            same: None,
        }
    }

    /// Without `literals` no rule runs, and the bound holds only the facts that they start from.
    pub fn finish(self, literals: Option<&Literals>, evaluator: Engine) -> LowerBound<'g> {
        let binary = self.database.binary();
        let fixpoint = match literals {
            Some(literals) => {
                let operations = Operations {
                    literals,
                    form: &self.index.form,
                    all: &self.operations,
                };
                let evaluate = match evaluator {
                    Engine::Tuned => engine::evaluate,
                    Engine::Datafrog => engine::evaluate_plainly,
                };
                evaluate(&self.rules, self.database, &operations)
            }
            None => engine::evaluate(&[], self.database, &engine::NoExternals),
        };
        LowerBound {
            fixpoint,
            predicates: self.predicates,
            clashes: self.clashes,
            groups: Vec::new(),
            datalog: Datalog {
                rules: self.rules,
                operations: self.operations,
                constants: self.constants,
                binary,
                same: self.same,
            },
        }
    }

    pub fn predicate(&mut self, symbol: Symbol) -> Predicate {
        let binary = !matches!(symbol, Symbol::Is(_) | Symbol::IsNot(_));
        *self
            .predicates
            .entry(symbol)
            .or_insert_with(|| checked(self.database.add(binary, (self.given)(symbol))))
    }

    fn helper(&mut self, binary: bool) -> Predicate {
        checked(self.database.add(binary, Cow::Borrowed(&[])))
    }

    pub fn equate(&mut self, pairs: Cow<'g, [Row]>) -> Predicate {
        let predicate = self.database.add(true, pairs);
        self.rules.push(engine::Rule::Equal(predicate));
        predicate
    }

    /// Gives one binary symbol the facts of another.
    pub fn copy(&mut self, from: Symbol, to: Symbol) {
        let mut atom =
            |symbol| engine::Atom::Binary(self.predicate(symbol), Variable(0), Variable(1));
        let (atoms, head) = (vec![atom(from)], atom(to));
        self.push(
            head,
            Body {
                atoms,
                ..Body::default()
            },
        );
    }

    fn variable(&mut self, body: &mut Body, term: Term) -> Variable {
        body.find(term).unwrap_or_else(|| {
            let variable = body.fresh(Some(term));
            if let Term::Constant(constant) = term {
                let predicate = self.constants.entry(constant).or_insert_with(|| {
                    self.database
                        .add(false, Cow::Owned(vec![member_row(constant)]))
                });
                body.atoms.push(engine::Atom::Unary(*predicate, variable));
            }
            variable
        })
    }

    fn call(
        &mut self,
        body: &mut Body,
        operation: Operation,
        inputs: Vec<Variable>,
        output: Option<Variable>,
    ) {
        body.calls.push(Call {
            function: Function(self.operations.len() as u32),
            inputs,
            output,
        });
        self.operations.push(operation);
    }

    /// Derives a new binary predicate from two terms of a body.
    fn define(&mut self, mut body: Body, from: Term, to: Term) -> Predicate {
        let predicate = self.helper(true);
        let head = engine::Atom::Binary(
            predicate,
            self.variable(&mut body, from),
            self.variable(&mut body, to),
        );
        self.push(head, body);
        predicate
    }

    fn push(&mut self, head: engine::Atom, body: Body) {
        self.rules.push(engine::Rule::Join(Join {
            head,
            body: body.atoms,
            calls: body.calls,
        }));
    }

    /// Like [`Lowering::define`] for `x` and `y`, with one literal for each value of `y`.
    fn define_by_value(&mut self, mut body: Body, operation: Operation) -> Predicate {
        let (literal, value) = (self.variable(&mut body, Y), minerva_logic::normal::Z);
        let output = self.variable(&mut body, value);
        self.call(&mut body, operation, vec![literal], Some(output));
        self.define(body, X, value)
    }

    /// The facts of a role, such that equal successors are the same term.
    fn comparable(&mut self, role: Role) -> Predicate {
        if !self.index.form.roles.is_data(role) {
            return self.predicate(Symbol::Role(role.forward()));
        }
        if let Some(known) = self.canonical.get(&role) {
            return *known;
        }
        let body = self.body(&[Condition::Edge(role, X, Y)]);
        let predicate = self.define_by_value(body, Operation::CanonicalOrSelf);
        self.canonical.insert(role, predicate);
        predicate
    }

    /// For a test of a role's values that is one of many, the few facts that it has to look at.
    fn selection(&mut self, conditions: &[Condition]) -> Option<Predicate> {
        let [
            edge @ Condition::Edge(role, X, Y),
            Condition::Test(Operation::In(range), terms),
        ] = conditions
        else {
            return None;
        };
        let union = *self
            .index
            .form
            .unions
            .get(&(*role, *range))
            .filter(|_| terms[..] == [Y])?;
        if !self.selections.contains_key(&(*role, union)) {
            let body = self.body(&[edge.clone(), Condition::Test(Operation::In(union), vec![Y])]);
            let predicate = self.define(body, X, Y);
            self.selections.insert((*role, union), predicate);
        }
        Some(self.selections[&(*role, union)])
    }

    fn body(&mut self, conditions: &[Condition]) -> Body {
        let mut body = Body::default();
        let joins_on = |term: Term| {
            conditions
                .iter()
                .filter(|other| matches!(other, Condition::Edge(_, _, to) if *to == term))
                .count()
                > 1
        };
        for condition in conditions {
            let Some(symbol) = Symbol::of(condition) else {
                continue;
            };
            let variables: Vec<Variable> = condition
                .terms()
                .into_iter()
                .map(|term| self.variable(&mut body, term))
                .collect();
            body.atoms.push(match *condition {
                Condition::Edge(role, _, to) if joins_on(to) => {
                    edge(self.comparable(role), role, variables[0], variables[1])
                }
                Condition::Edge(role, ..) => {
                    let selected = self.selection(conditions);
                    edge(
                        selected.unwrap_or_else(|| self.predicate(symbol)),
                        role,
                        variables[0],
                        variables[1],
                    )
                }
                Condition::Different(..) => {
                    engine::Atom::Binary(self.predicate(symbol), variables[0], variables[1])
                }
                _ => engine::Atom::Unary(self.predicate(symbol), variables[0]),
            });
        }
        for condition in conditions {
            if let Condition::Test(operation, terms) = condition {
                let binds = matches!(terms.first(), Some(first @ Term::Variable(_)) if body.find(*first).is_none());
                let mut inputs: Vec<Variable> = terms
                    .iter()
                    .map(|term| self.variable(&mut body, *term))
                    .collect();
                let output = binds.then(|| inputs.remove(0));
                self.call(&mut body, operation.clone(), inputs, output);
            }
        }
        body
    }

    pub fn rule(&mut self, rule: &Rule) {
        let index = self.index;
        match &rule.horn {
            Horn::Plain { head, body } => self.plain(head, body, rule.origin),
            Horn::Transitive(role) => {
                let predicate = self.predicate(Symbol::Role(*role));
                let is_symmetric = index.form.roles.is_sub(*role, role.inverse());
                self.rules.push(if is_symmetric {
                    engine::Rule::SymmetricTransitive(predicate)
                } else {
                    engine::Rule::Transitive(predicate)
                });
            }
            Horn::Functional(guard, bound) => {
                let conditions: Vec<_> = premise(*guard, X)
                    .into_iter()
                    .chain(counted(index, *bound, Y).into_iter().flatten())
                    .collect();
                let successors = self.successors(&conditions);
                self.rules.push(engine::Rule::Functional(successors));
            }
            Horn::Exceeds(atom, bound) => {
                let conditions = counted(index, *bound, Y).unwrap_or_default();
                let (of, counting) = if index.form.roles.is_data(bound.role) {
                    let body = self.body(&conditions);
                    (
                        self.define_by_value(body, Operation::Canonical),
                        Counting::UniqueNames,
                    )
                } else {
                    (self.successors(&conditions), Counting::Declared)
                };
                let (head, count) = (
                    self.predicate(Symbol::IsNot(*atom)),
                    u32::try_from(bound.count + 1).unwrap_or(u32::MAX),
                );
                self.rules.push(engine::Rule::AtLeast {
                    head,
                    count,
                    of,
                    counting,
                });
            }
            Horn::Key(at) => {
                let key = &index.form.keys[*at];
                let [role] = key.roles[..] else {
                    return self.plain(&Condition::Same(X, Y), &key.conditions(), rule.origin);
                };
                let mut body = self.body(premise(key.class, X).as_slice());
                let atom = edge(
                    self.comparable(role),
                    role,
                    self.variable(&mut body, X),
                    self.variable(&mut body, Y),
                );
                body.atoms.push(atom);
                let owners = self.define(body, Y, X);
                self.rules.push(engine::Rule::Functional(owners));
            }
        }
    }

    /// A predicate for the `x` and `y` that meet some conditions.
    fn successors(&mut self, conditions: &[Condition]) -> Predicate {
        match *conditions {
            [Condition::Edge(role, ..)] if !role.is_inverse() => self.predicate(Symbol::Role(role)),
            _ => {
                let body = self.body(conditions);
                self.define(body, X, Y)
            }
        }
    }

    fn plain(&mut self, head: &Condition, conditions: &[Condition], origin: Origin) {
        let mut body = self.body(conditions);
        let variables: Vec<Variable> = head
            .terms()
            .into_iter()
            .map(|term| self.variable(&mut body, term))
            .collect();
        let predicate = match (head, Symbol::of(head)) {
            (_, Some(symbol)) => self.predicate(symbol),
            (Condition::Same(..), _) => self.equate(Cow::Borrowed(&[])),
            _ => {
                let clash = self.helper(false);
                self.clashes.push((origin, clash));
                clash
            }
        };
        let head = match (head, &variables[..]) {
            (Condition::Edge(role, ..), [from, to]) => edge(predicate, *role, *from, *to),
            (_, [a, b]) => engine::Atom::Binary(predicate, *a, *b),
            _ => engine::Atom::Unary(predicate, variables[0]),
        };
        self.push(head, body);
    }
}

/// The engine numbers predicates without a limit of its own.
fn checked(predicate: Predicate) -> Predicate {
    minerva_rdf::ids::checked(predicate.index(), "predicates in the rules");
    predicate
}
