//! Sets of strings under the Boolean operations.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::dfa::Dfa;
use super::nfa::Nfa;
use super::regex::{PatternError, Regex};
use crate::steps::Connective;

/// A regular language.
#[derive(Clone, Debug)]
pub(crate) enum Language {
    /// All strings, or none.
    Constant(bool),
    Automaton(Arc<Dfa>),
    /// Its automaton would be too large: it can test strings, but not count them.
    Formula(Arc<Formula>),
}

pub(crate) struct Formula {
    operator: Operator,
    operands: Vec<Language>,
}

enum Operator {
    Matches(Nfa),
    Not,
    Join(Connective),
}

impl Language {
    pub fn new(regex: &Regex) -> Result<Self, PatternError> {
        let nfa = Nfa::new(regex)?;
        Ok(Dfa::determinize(&nfa).map_or_else(
            || Self::formula(Operator::Matches(nfa), &[]),
            Self::automaton,
        ))
    }

    pub fn complement(&self) -> Self {
        match self {
            Self::Constant(all) => Self::Constant(!all),
            Self::Automaton(dfa) => Self::automaton(dfa.complement()),
            Self::Formula(_) => Self::formula(Operator::Not, &[self]),
        }
    }

    pub fn join(&self, other: &Self, connective: Connective) -> Self {
        let product = match (self, other) {
            (constant @ Self::Constant(all), language)
            | (language, constant @ Self::Constant(all)) => {
                return if *all == connective.neutral() {
                    language
                } else {
                    constant
                }
                .clone();
            }
            _ if self == other => return self.clone(),
            (Self::Automaton(left), Self::Automaton(right)) => left.product(right, connective),
            _ => None,
        };
        product.map_or_else(
            || Self::formula(Operator::Join(connective), &[self, other]),
            Self::automaton,
        )
    }

    pub fn contains(&self, word: &str) -> bool {
        match self {
            Self::Constant(all) => *all,
            Self::Automaton(dfa) => dfa.matches(word),
            Self::Formula(formula) => formula.evaluate(word),
        }
    }

    fn automaton(dfa: Dfa) -> Self {
        dfa.as_constant()
            .map_or_else(|| Self::Automaton(dfa.into()), Self::Constant)
    }

    fn formula(operator: Operator, operands: &[&Self]) -> Self {
        let operands = operands.iter().copied().cloned().collect();
        Self::Formula(Arc::new(Formula { operator, operands }))
    }
}

/// Equal languages that were built apart count as different.
impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Constant(left), Self::Constant(right)) => left == right,
            (Self::Automaton(left), Self::Automaton(right)) => Arc::ptr_eq(left, right),
            (Self::Formula(left), Self::Formula(right)) => Arc::ptr_eq(left, right),
            _ => false,
        }
    }
}

// Formulas can be deep and share their parts, so nothing below recurses or visits a part twice.
impl Formula {
    fn evaluate(&self, word: &str) -> bool {
        let mut known: HashMap<*const Self, bool> = HashMap::new();
        let mut pending = vec![self];
        let mut result = false;
        'pending: while let Some(&formula) = pending.last() {
            let mut values = [false; 2];
            for (value, operand) in values.iter_mut().zip(&formula.operands) {
                *value = match operand {
                    Language::Formula(part) => match known.get(&Arc::as_ptr(part)) {
                        Some(&value) => value,
                        None => {
                            pending.push(part);
                            continue 'pending;
                        }
                    },
                    _ => operand.contains(word),
                };
            }
            result = match &formula.operator {
                Operator::Matches(nfa) => nfa.matches(word),
                Operator::Not => !values[0],
                Operator::Join(connective) => connective.apply(values[0], values[1]),
            };
            known.insert(formula, result);
            pending.pop();
        }
        result
    }
}

impl Drop for Formula {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Language::Formula(part) = operand
                && let Some(mut part) = Arc::into_inner(part)
            {
                self.operands.append(&mut part.operands);
            }
        }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula").finish_non_exhaustive()
    }
}
