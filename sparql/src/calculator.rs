//! SPARQL's expressions and aggregates outside any query, for rules that bind their own variables.

use std::cell::{RefCell, RefMut};
use std::cmp::Ordering;

use minerva_datatypes::xpath::{Operator, Sum};
use minerva_rdf::{Dictionary, Prefixes, TermId};
use oxrdf::{Term, TermRef, Variable};
use spargebra::algebra::{Expression as Tree, Function, GraphPattern};

use crate::algebra::{Lowering, Var};
use crate::eval::Machine;
use crate::expression::{Evaluator, Value};
use crate::terms::{Terms, UNBOUND};
use crate::{QueryError, RunOptions, View, syntax};

/// An expression whose value depends on nothing but its variables.
#[derive(Clone, Debug)]
pub struct Expression {
    tree: Tree,
    variables: Vec<String>,
    /// The base, if it calls `IRI`.
    base: Option<String>,
}

/// What the value of an [`Expression`] may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives<'e> {
    /// A literal.
    Literal,
    /// An IRI.
    Iri,
    /// Whatever this variable is.
    Variable(&'e str),
}

fn operands(tree: &Tree) -> Vec<&Tree> {
    use Tree as T;
    match tree {
        T::Or(a, b) | T::And(a, b) | T::Equal(a, b) | T::SameTerm(a, b) => vec![a, b],
        T::Greater(a, b) | T::GreaterOrEqual(a, b) | T::Less(a, b) | T::LessOrEqual(a, b) => {
            vec![a, b]
        }
        T::Add(a, b) | T::Subtract(a, b) | T::Multiply(a, b) | T::Divide(a, b) => vec![a, b],
        T::UnaryPlus(a) | T::UnaryMinus(a) | T::Not(a) => vec![a],
        T::If(a, b, c) => vec![a, b, c],
        T::In(a, list) => [&**a].into_iter().chain(list).collect(),
        T::Coalesce(list) | T::FunctionCall(_, list) => list.iter().collect(),
        T::NamedNode(_) | T::Literal(_) | T::Variable(_) | T::Bound(_) | T::Exists(_) => Vec::new(),
    }
}

impl Expression {
    /// Parses an expression. It refuses `EXISTS`, and functions whose value changes between calls.
    pub fn parse(text: &str, base: Option<&str>, prefixes: &Prefixes) -> Result<Self, QueryError> {
        use Function::{BNode, Now, Rand, StrUuid, Uuid};
        syntax::parse(text, base, prefixes, &Default::default(), |parser| {
            let tree = parser.lone_expression()?;
            Lowering::new(Default::default()).formula(&tree)?;
            let (mut variables, mut calls_iri, mut open) = (Vec::new(), false, vec![&tree]);
            while let Some(part) = open.pop() {
                let refuse = |what| Err(QueryError::Unsupported(what));
                match part {
                    Tree::Exists(_) => {
                        return refuse("EXISTS is not supported inside an expression".to_owned());
                    }
                    Tree::FunctionCall(name @ (BNode | Now | Rand | StrUuid | Uuid), _) => {
                        return refuse(format!(
                            "{name}() is not supported, as its value differs from call to call"
                        ));
                    }
                    Tree::FunctionCall(Function::Iri, _) => calls_iri = true,
                    Tree::Variable(name) | Tree::Bound(name) => {
                        variables.push(name.as_str().to_owned());
                    }
                    _ => {}
                }
                open.extend(operands(part));
            }
            variables.sort_unstable();
            variables.dedup();
            let base = base.filter(|_| calls_iri).map(str::to_owned);
            Ok(Self {
                tree,
                variables,
                base,
            })
        })
    }

    /// The names of its variables, in the order in which a [`Calculator`] takes their values.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// All that its value may be.
    pub fn gives(&self) -> Vec<Gives<'_>> {
        let (mut all, mut open) = (Vec::new(), vec![&self.tree]);
        while let Some(tree) = open.pop() {
            match tree {
                Tree::If(_, yes, no) => open.extend([&**yes, no]),
                Tree::Coalesce(choices) => open.extend(choices),
                Tree::Variable(variable) => all.push(Gives::Variable(variable.as_str())),
                Tree::NamedNode(_) | Tree::FunctionCall(Function::Iri | Function::Datatype, _) => {
                    all.push(Gives::Iri);
                }
                _ => all.push(Gives::Literal),
            }
        }
        all
    }
}

/// The aggregates whose value does not depend on the order of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetFunction {
    /// `COUNT`
    Count,
    /// `SUM`
    Sum,
    /// `AVG`
    Avg,
    /// `MIN`
    Min,
    /// `MAX`
    Max,
}

/// Evaluates a list of expressions. Terms that the dictionary lacks get ids after its own.
pub struct Calculator<'c, 'a> {
    machine: &'c Machine<'a>,
    formulas: &'c [Evaluator<'a>],
    variables: Vec<Vec<Var>>,
    row: RefCell<Vec<TermId>>,
}

/// Lets `task` evaluate expressions, by their position, on the terms of a dictionary.
pub fn calculate<T>(
    expressions: &[Expression],
    dictionary: &Dictionary,
    task: impl FnOnce(&Calculator<'_, '_>) -> T,
) -> Result<T, QueryError> {
    let mut bases = expressions.iter().filter_map(|one| one.base.as_ref());
    let base = bases.next();
    if bases.any(|other| Some(other) != base) {
        let why = "calls of IRI() under different bases are not supported";
        return Err(QueryError::Unsupported(why.to_owned()));
    }
    let mut lowering = Lowering::new(Default::default());
    let (mut select, _) = lowering.select(&GraphPattern::default())?;
    // As the keys of an order, the formulas are planned with the machine that runs them.
    let mut variables = Vec::new();
    for expression in expressions {
        let names = expression.variables.iter().map(Variable::new_unchecked);
        variables.push(Vec::from_iter(names.map(|name| lowering.var(&name))));
        select
            .order
            .push((lowering.formula(&expression.tree)?, false));
    }
    let program = lowering.finish(select, base.cloned(), None);
    let (view, options) = (View::new(dictionary, &[]), RunOptions::default());
    program.with_plan(&view, Terms::new(dictionary), &options, |machine, plan| {
        Ok(task(&Calculator {
            machine,
            formulas: &plan.keys,
            variables,
            row: machine.empty_row(UNBOUND).into(),
        }))
    })
}

impl Calculator<'_, '_> {
    fn row(
        &self,
        expression: usize,
        arguments: impl Iterator<Item = TermId>,
    ) -> RefMut<'_, Vec<TermId>> {
        let mut row = self.row.borrow_mut();
        for (var, term) in self.variables[expression].iter().zip(arguments) {
            row[var.0] = term;
        }
        row
    }

    /// Whether `FILTER` accepts an expression, given the values of its variables.
    pub fn holds(&self, expression: usize, arguments: impl Iterator<Item = TermId>) -> bool {
        self.formulas[expression].holds(self.machine, &mut self.row(expression, arguments))
    }

    /// The value of an expression, unless that is an error.
    pub fn value(
        &self,
        expression: usize,
        arguments: impl Iterator<Item = TermId>,
    ) -> Option<TermId> {
        let term = self.formulas[expression].id(self.machine, &mut self.row(expression, arguments));
        (term != UNBOUND).then_some(term)
    }

    /// The aggregate of some terms, unless that is an error. Of equal extremes, it is the one whose
    /// text comes first.
    pub fn aggregate(&self, function: SetFunction, terms: &[TermId]) -> Option<TermId> {
        let (machine, count) = (self.machine, terms.len() as u64);
        let values = terms
            .iter()
            .filter_map(|id| Some((machine.value(*id)?, *id)));
        let total = || {
            let mut sum = Sum::default();
            for (value, _) in values.clone() {
                machine.budget.evaluated(sum.add(value.atomic()?, 1))?;
            }
            sum.total()
        };
        let extreme = |turn: fn(Ordering) -> Ordering| {
            let text = |id| self.term(id).to_string();
            let best = values.clone().min_by(|(a, x), (b, y)| match x == y {
                true => Ordering::Equal,
                false => turn(a.total_cmp(b)).then_with(|| text(*x).cmp(&text(*y))),
            });
            best.map(|(_, id)| id)
        };
        Some(machine.intern(Value::Atomic(match function {
            SetFunction::Count => count.into(),
            SetFunction::Sum => total()?,
            SetFunction::Avg => {
                let mean = total()?.calculate(Operator::Divide, &count.into());
                machine.budget.evaluated(mean)??
            }
            SetFunction::Min => return extreme(|order| order),
            SetFunction::Max => return extreme(Ordering::reverse),
        })))
    }

    /// The id of a term.
    pub fn id(&self, term: TermRef<'_>) -> TermId {
        self.machine.terms.id(term)
    }

    /// The term of an id.
    pub fn term(&self, id: TermId) -> Term {
        self.machine.terms.term(id)
    }

    /// Whether a term is a literal.
    pub fn is_literal(&self, id: TermId) -> bool {
        self.machine.terms.is_literal(id)
    }

    /// Why something since the last call had no value only because of a limit, or of an invalid
    /// regular expression. If nobody takes it, [`calculate`] fails with it.
    pub fn take_fault(&self) -> Option<String> {
        let budget = &self.machine.budget;
        let warning = budget.warnings.take().into_iter().next();
        (budget.take_failure().map(|error| error.to_string())).or(warning)
    }
}
