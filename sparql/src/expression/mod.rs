//! Evaluating expressions on a row. `None` is SPARQL's error value.

mod functions;
mod memo;
mod value;

use std::borrow::Cow;
use std::cmp::Ordering;

use minerva_datatypes::xpath::Unary;
use minerva_rdf::{DIR_LANG_STRING, TermId, iri, split_direction, triple_term};
use oxrdf::{NamedNode, Term};
use spargebra::algebra::Function;

pub(crate) use memo::Memo;
pub(crate) use value::Value;

use crate::algebra::{Builtin, Comparison, Expr, Formula, Var};
use crate::eval::Machine;
use crate::plan::Step;
use crate::syntax::is_iri;
use crate::terms::UNBOUND;

/// A formula that is ready to run.
#[derive(Clone)]
pub(crate) struct Evaluator<'a> {
    pub formula: &'a Formula,
    /// The plan of each `EXISTS`.
    pub plans: Vec<Vec<Step<'a>>>,
    /// The one variable that decides the result, which is then remembered for each of its values.
    argument: Option<Var>,
    verdicts: Memo<bool>,
    results: Memo<TermId>,
    values: Memo<Option<Value>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(formula: &'a Formula, plans: Vec<Vec<Step<'a>>>) -> Self {
        let argument = formula
            .vars
            .only()
            .filter(|_| plans.is_empty() && !formula.volatile);
        Self {
            formula,
            plans,
            argument,
            verdicts: Memo::new(),
            results: Memo::new(),
            values: Memo::new(),
        }
    }

    fn on<'s>(&'s self, machine: &'s Machine<'a>, row: &'s mut [TermId]) -> Scope<'s, 'a> {
        Scope {
            machine,
            plans: &self.plans,
            row,
        }
    }

    /// Whether a filter keeps the row.
    #[inline]
    pub fn holds(&self, machine: &Machine<'a>, row: &mut [TermId]) -> bool {
        let argument = self.argument.map(|var| row[var.0]);
        let mut test = || self.on(machine, row).test(&self.formula.expr) == Some(true);
        match argument {
            Some(argument) => self.verdicts.get(argument, test),
            None => test(),
        }
    }

    /// The result as a term, or [`UNBOUND`].
    #[inline]
    pub fn id(&self, machine: &Machine<'a>, row: &mut [TermId]) -> TermId {
        if let Expr::Var(var) = self.formula.expr {
            return row[var.0];
        }
        let argument = self.argument.map(|var| row[var.0]);
        let mut evaluate = || {
            self.on(machine, row)
                .id(&self.formula.expr)
                .unwrap_or(UNBOUND)
        };
        match argument {
            Some(argument) => self.results.get(argument, evaluate),
            None => evaluate(),
        }
    }

    pub fn value(&self, machine: &Machine<'a>, row: &mut [TermId]) -> Option<Value> {
        if let Expr::Var(var) = self.formula.expr {
            return machine.value(row[var.0]);
        }
        let argument = self.argument.map(|var| row[var.0]);
        let mut evaluate = || self.on(machine, row).value(&self.formula.expr);
        match argument {
            Some(argument) => self.values.get(argument, evaluate),
            None => evaluate(),
        }
    }

    /// The value of the first or the second operand of an equality.
    pub fn operand(&self, side: usize, machine: &Machine<'a>, row: &mut [TermId]) -> Option<Value> {
        match &self.formula.expr {
            Expr::Compare(_, pair) | Expr::SameTerm(pair) => {
                self.on(machine, row).value(&pair[side])
            }
            _ => None,
        }
    }
}

/// Each operator is written once: for a truth value, a term or a value, whichever it gives naturally.
struct Scope<'s, 'a> {
    machine: &'s Machine<'a>,
    plans: &'s [Vec<Step<'a>>],
    row: &'s mut [TermId],
}

impl Scope<'_, '_> {
    fn test(&mut self, expr: &Expr) -> Option<bool> {
        match expr {
            Expr::Bound(var) => Some(self.row[var.0] != UNBOUND),
            Expr::Exists(plan) => self.machine.exists(&self.plans[*plan], self.row),
            Expr::Not(operand) => self.test(operand).map(|truth| !truth),
            Expr::Or(operands) => any(operands.iter().map(|operand| self.test(operand))),
            Expr::And(operands) => {
                any(operands.iter().map(|operand| Some(!self.test(operand)?))).map(|truth| !truth)
            }
            Expr::SameTerm(pair) => Some(self.id(&pair[0])? == self.id(&pair[1])?),
            Expr::In(_, list) if list.is_empty() => Some(false),
            Expr::In(needle, list) => {
                let needle = self.value(needle)?;
                any(list.iter().map(|item| needle.equals(&*self.operand(item)?)))
            }
            Expr::Compare(comparison, pair) => {
                if let (Comparison::Equal, [Expr::Var(a), Expr::Var(b)]) = (comparison, &**pair)
                    && let [a, b] = [self.row[a.0], self.row[b.0]]
                    && a != UNBOUND
                    && b != UNBOUND
                    && !self.machine.terms.is_literal(a)
                {
                    return Some(a == b);
                }
                let (a, b) = (self.operand(&pair[0])?, self.operand(&pair[1])?);
                let accepts = match comparison {
                    Comparison::Equal => return a.equals(&b),
                    Comparison::Less => Ordering::is_lt,
                    Comparison::LessOrEqual => Ordering::is_le,
                    Comparison::Greater => Ordering::is_gt,
                    Comparison::GreaterOrEqual => Ordering::is_ge,
                };
                Some(a.compare(&b)?.is_some_and(accepts))
            }
            _ => self.value(expr)?.truth(),
        }
    }

    /// The result as a term, which keeps the lexical form that it was written with.
    fn id(&mut self, expr: &Expr) -> Option<TermId> {
        let machine = self.machine;
        match expr {
            Expr::Var(var) => Some(self.row[var.0]).filter(|&id| id != UNBOUND),
            Expr::Constant(constant, _) => Some(machine.constant(*constant)),
            Expr::If(parts) => self
                .test(&parts[0])
                .and_then(|yes| self.id(&parts[if yes { 1 } else { 2 }])),
            Expr::Coalesce(choices) => choices.iter().find_map(|choice| self.id(choice)),
            _ if gives_term(expr) => Some(machine.terms.id(self.term(expr)?.as_ref())),
            _ => self.value(expr).map(|value| machine.intern(value)),
        }
    }

    fn term(&mut self, expr: &Expr) -> Option<Term> {
        match expr {
            Expr::Var(_) | Expr::Constant(..) | Expr::If(_) | Expr::Coalesce(_) => {
                self.id(expr).map(|id| self.machine.terms.term(id))
            }
            Expr::Call(Function::StrDt, arguments) => {
                match (
                    self.value(arguments.first()?)?,
                    self.value(arguments.get(1)?)?,
                ) {
                    (Value::Text(text, None), Value::Iri(datatype))
                        if datatype != oxrdf::vocab::rdf::LANG_STRING
                            && datatype != DIR_LANG_STRING =>
                    {
                        Some(oxrdf::Literal::new_typed_literal(text, datatype).into())
                    }
                    _ => None,
                }
            }
            Expr::Builtin(Builtin::Triple, parts) => {
                let parts = parts
                    .iter()
                    .map(|part| self.term(part))
                    .collect::<Option<Vec<_>>>()?;
                self.machine.triple_term(parts.try_into().ok()?)
            }
            Expr::Builtin(accessor, operand) if gives_term(expr) => {
                let [subject, predicate, object] =
                    triple_term::split(self.term(operand.first()?)?.as_ref())?;
                Some(match accessor {
                    Builtin::Subject => subject,
                    Builtin::Predicate => predicate,
                    _ => object,
                })
            }
            Expr::Cast(cast, operand) => {
                let result = match self.value(operand)? {
                    Value::Atomic(atomic) => cast.value(&atomic),
                    Value::Text(text, None) => cast.text(&text),
                    other if cast.takes_any_text() => cast.text(&lexical_form(other.into())?),
                    _ => return None,
                };
                self.machine.budget.evaluated(result)?.map(Term::from)
            }
            _ => self.value(expr).map(Term::from),
        }
    }

    /// As [`value`](Self::value), without copying a constant.
    #[inline]
    fn operand<'e>(&mut self, expr: &'e Expr) -> Option<Cow<'e, Value>> {
        match expr {
            Expr::Constant(_, value) if !matches!(value, Value::Opaque(..)) => {
                Some(Cow::Borrowed(value))
            }
            Expr::Var(var) => self.machine.value(self.row[var.0]).map(Cow::Owned),
            _ => self.value(expr).map(Cow::Owned),
        }
    }

    fn value(&mut self, expr: &Expr) -> Option<Value> {
        match expr {
            Expr::Constant(_, value) => self.machine.paid(self.machine.noted(value.clone())),
            Expr::Var(var) => self.machine.value(self.row[var.0]),
            Expr::If(parts) => self
                .test(&parts[0])
                .and_then(|yes| self.value(&parts[if yes { 1 } else { 2 }])),
            Expr::Coalesce(choices) => choices.iter().find_map(|choice| self.value(choice)),
            Expr::Arithmetic(operator, pair) => {
                let (a, b) = (self.operand(&pair[0])?, self.operand(&pair[1])?);
                let result = a.atomic()?.calculate(*operator, b.atomic()?);
                self.machine.budget.evaluated(result)?.map(Value::Atomic)
            }
            Expr::Sign { negate, operand } => {
                let value = self.value(operand)?;
                let negated = value.atomic()?.apply(Unary::Negate)?;
                Some(if *negate {
                    Value::Atomic(negated)
                } else {
                    value
                })
            }
            Expr::Builtin(function, arguments) if !gives_term(expr) => {
                let values = arguments.iter().map(|argument| self.value(argument));
                functions::apply_builtin(*function, &values.collect::<Option<Vec<_>>>()?)
            }
            Expr::Call(Function::StrDt, _) | Expr::Cast(..) | Expr::Builtin(..) => self
                .machine
                .paid(self.machine.noted(self.term(expr)?.into())),
            Expr::Call(function, arguments) => self.machine.paid(self.call(function, arguments)?),
            Expr::Bound(_)
            | Expr::Exists(_)
            | Expr::Not(_)
            | Expr::Or(_)
            | Expr::And(_)
            | Expr::SameTerm(_)
            | Expr::In(..)
            | Expr::Compare(..) => self.test(expr).map(Value::from),
        }
    }

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Option<Value> {
        let machine = self.machine;
        match (function, arguments) {
            (Function::Str, [operand]) => lexical_form(self.term(operand)?).map(Value::from),
            (Function::Datatype, [operand]) => match self.term(operand)? {
                term if triple_term::text_of(term.as_ref()).is_some() => None,
                Term::Literal(literal)
                    if literal
                        .language()
                        .is_some_and(|tag| split_direction(tag).1.is_some()) =>
                {
                    Some(Value::Iri(NamedNode::new_unchecked(DIR_LANG_STRING)))
                }
                Term::Literal(literal) => Some(Value::Iri(literal.datatype().into_owned())),
                _ => None,
            },
            (Function::Iri, [operand]) => match (self.value(operand)?, &machine.header.base) {
                (iri @ Value::Iri(_), _) => Some(iri),
                (Value::Text(text, None), base) => {
                    let text = base
                        .as_ref()
                        .map(|base| iri::resolve(base, &text))
                        .unwrap_or(text);
                    is_iri(&text).then(|| Value::Iri(NamedNode::new_unchecked(text)))
                }
                _ => None,
            },
            (Function::Now, []) => Some(Value::Atomic(machine.now())),
            (Function::BNode, []) => machine.value(machine.terms.new_blank_node()),
            (Function::BNode, [label]) => {
                let label = self.value(label)?;
                machine.value(machine.labelled_blank_node(label.plain()?, self.row))
            }
            (_, [only]) => functions::apply(function, &[self.value(only)?], &machine.budget),
            _ => {
                let values = arguments.iter().map(|argument| self.value(argument));
                functions::apply(
                    function,
                    &values.collect::<Option<Vec<_>>>()?,
                    &machine.budget,
                )
            }
        }
    }
}

/// Whether the result is naturally a term, whose spelling a value would lose.
fn gives_term(expr: &Expr) -> bool {
    use Builtin::{Object, Predicate, Subject, Triple};
    matches!(
        expr,
        Expr::Call(Function::StrDt, _)
            | Expr::Cast(..)
            | Expr::Builtin(Triple | Subject | Predicate | Object, _)
    )
}

/// `STR`.
pub(crate) fn lexical_form(term: Term) -> Option<String> {
    match term {
        Term::NamedNode(iri) => Some(iri.into_string()),
        _ if triple_term::text_of(term.as_ref()).is_some() => None,
        Term::Literal(literal) => Some(literal.destruct().0),
        Term::BlankNode(_) => None,
    }
}

/// Disjunction, in which one true operand outweighs an error.
fn any(operands: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(false);
    for operand in operands {
        match operand {
            Some(true) => return operand,
            Some(false) => {}
            None => result = None,
        }
    }
    result
}
