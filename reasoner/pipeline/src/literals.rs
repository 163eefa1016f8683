//! The values of literals, and the operations that rules call on them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;
use minerva_datatypes::builtins::Unevaluated;
use minerva_datatypes::{LiteralError, Value, ValueSet};
use minerva_logic::normal::{NormalForm, Operation};
use minerva_rdf::{Dictionary, TermId, ids};
use oxrdf::Literal;

use crate::error::MAX_INVENTED;

/// Invented values may take this many bytes in all, and one of them a sixty-fourth of it.
pub const MAX_INVENTED_BYTES: usize = 1 << 28;

#[derive(Default)]
struct Invented {
    values: Vec<Value>,
    ids: HashMap<Value, TermId>,
    bytes: usize,
    /// The first literal met with each value.
    canonical: HashMap<Value, TermId>,
}

/// What evaluating rules met that it could not decide.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Caveats {
    /// A test depended on a literal of unknown value. Only the tableau can follow that up.
    pub open_value: bool,
    /// Why a built-in could not be evaluated.
    pub unevaluated: Option<String>,
    /// A literal was too long for its value to be worked out.
    pub too_long: bool,
}

/// The dictionary's literals, followed by those that reasoning has made up.
pub struct Literals<'a> {
    pub(crate) dictionary: &'a Dictionary,
    invented: Mutex<Invented>,
    overflowed: AtomicBool,
    caveats: Mutex<Caveats>,
    /// For each literal of unknown value that ranges constrain, the values that they leave.
    constrained: Mutex<HashMap<TermId, ValueSet>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Literals<'a> {
    /// The literals of a dictionary.
    pub fn new(dictionary: &'a Dictionary) -> Self {
        Self {
            dictionary,
            invented: Mutex::default(),
            overflowed: AtomicBool::new(false),
            caveats: Mutex::default(),
            constrained: Mutex::default(),
        }
    }

    /// The value of a literal, unless it is ill-typed, too long or of an unknown datatype.
    pub fn value(&self, term: TermId) -> Option<Value> {
        match (term.0 as usize).checked_sub(self.dictionary.len()) {
            Some(index) => lock(&self.invented).values.get(index).cloned(),
            None => {
                let value = minerva_owl::literal_value(self.dictionary, term)?;
                if let Err(LiteralError::TooLong) = value {
                    lock(&self.caveats).too_long = true;
                }
                value.ok()
            }
        }
    }

    /// A literal with this value, as the axioms write it if they do. Fails past the limits.
    pub fn term(&self, value: &Value, form: &NormalForm) -> Option<TermId> {
        let literal = value.to_literal();
        if let Some(term) = form
            .literals
            .get(value)
            .copied()
            .or_else(|| self.dictionary.find(literal.as_ref().into()))
        {
            return Some(term);
        }
        let mut invented = lock(&self.invented);
        if let Some(term) = invented.ids.get(value) {
            return Some(*term);
        }
        let bytes = literal.value().len();
        invented.bytes += bytes;
        if invented.values.len() >= MAX_INVENTED + self.dictionary.len()
            || invented.bytes.max(64 * bytes) > MAX_INVENTED_BYTES
        {
            self.overflowed.store(true, Ordering::Relaxed);
            return None;
        }
        let index = self.dictionary.len() + invented.values.len();
        let term = TermId(ids::checked(
            index,
            "terms, with the literals that rules compute",
        ));
        invented.values.push(value.clone());
        invented.ids.insert(value.clone(), term);
        Some(term)
    }

    /// What the rules have met so far.
    pub fn caveats(&self) -> Caveats {
        lock(&self.caveats).clone()
    }

    /// The same, for an evaluation that sees only some of the facts. A literal of unknown value may
    /// have further ranges among the rest.
    pub fn partial_caveats(&self) -> Caveats {
        let mut caveats = self.caveats();
        caveats.open_value |= !lock(&self.constrained).is_empty();
        caveats
    }

    /// Notes that a literal of unknown value must be in a range. While its ranges leave endlessly
    /// many values, a model can give it one that nothing else has.
    fn constrain(&self, literal: TermId, range: &ValueSet) {
        let mut constrained = lock(&self.constrained);
        let left = constrained.entry(literal).or_insert_with(ValueSet::all);
        *left = left.intersection(range);
        if !left.is_exact() || left.size_up_to(u64::MAX) < u64::MAX {
            lock(&self.caveats).open_value = true;
        }
    }

    /// Whether rules have tried to invent more than the limits allow.
    pub fn has_overflowed(&self) -> bool {
        self.overflowed.load(Ordering::Relaxed)
    }

    /// The invented literals, in the order of their ids.
    pub fn new_literals(&self) -> Vec<Literal> {
        lock(&self.invented)
            .values
            .iter()
            .map(Value::to_literal)
            .collect()
    }

    /// Whether a literal is this term, or has it as its datatype.
    pub fn is_opaque(&self, literal: TermId, term: TermId) -> bool {
        let known =
            |term: TermId| Some(term).filter(|term| (term.0 as usize) < self.dictionary.len());
        let datatype = || {
            Some(
                self.dictionary.literal(known(literal)?)?.datatype
                    == self.dictionary.iri(known(term)?)?,
            )
        };
        literal == term || datatype() == Some(true)
    }
}

/// The [`Operation`]s of one program.
pub struct Operations<'a> {
    /// What they work on.
    pub literals: &'a Literals<'a>,
    /// The normal form that has their ranges.
    pub form: &'a NormalForm,
    /// By the number of the engine's function.
    pub all: &'a [Operation],
}

impl Operations<'_> {
    /// The value of a literal that the result depends on.
    fn needed(&self, literal: u32) -> Option<Value> {
        let value = self.literals.value(TermId(literal));
        if value.is_none() {
            lock(&self.literals.caveats).open_value = true;
        }
        value
    }

    /// Notes a built-in that has no result only because of a limit.
    fn evaluated<T>(&self, result: Result<T, Unevaluated>) -> Option<T> {
        let note = |why: &Unevaluated| {
            // The least reason is kept, so that it does not depend on the threads.
            let known = &mut lock(&self.literals.caveats).unevaluated;
            *known = known.take().into_iter().chain([why.to_string()]).min();
        };
        result.inspect_err(note).ok()
    }

    fn values(&self, literals: &[u32]) -> Option<Vec<Value>> {
        literals
            .iter()
            .map(|literal| self.needed(*literal))
            .collect()
    }
}

impl minerva_rules::Externals for Operations<'_> {
    fn test(&self, function: minerva_rules::Function, inputs: &[u32]) -> bool {
        let value = |at: usize| self.literals.value(TermId(inputs[at]));
        let needed = |at: usize| self.needed(inputs[at]);
        match &self.all[function.0 as usize] {
            Operation::In(range) => {
                needed(0).is_some_and(|value| self.form.ranges[*range].contains(&value))
            }
            Operation::NotIn(range) => {
                let (range, value) = (&self.form.ranges[*range], value(0));
                if value.is_none() {
                    self.literals.constrain(TermId(inputs[0]), range);
                }
                value.is_some_and(|value| !range.contains(&value))
            }
            Operation::Opaque(term) => self.literals.is_opaque(TermId(inputs[0]), *term),
            Operation::SameValue => {
                inputs[0] == inputs[1] || value(0).is_some_and(|first| value(1) == Some(first))
            }
            Operation::DifferentValue => {
                inputs[0] != inputs[1] && needed(0).zip(needed(1)).is_some_and(|(a, b)| a != b)
            }
            Operation::Builtin(builtin, _) => self
                .values(inputs)
                .and_then(|values| self.evaluated(builtin.test(&values)))
                .unwrap_or(false),
            Operation::Canonical | Operation::CanonicalOrSelf => false,
        }
    }

    fn compute(&self, function: minerva_rules::Function, inputs: &[u32]) -> Option<u32> {
        let canonical = || {
            let value = self.literals.value(TermId(inputs[0]))?;
            Some(
                lock(&self.literals.invented)
                    .canonical
                    .entry(value)
                    .or_insert(TermId(inputs[0]))
                    .0,
            )
        };
        match &self.all[function.0 as usize] {
            Operation::Canonical => canonical(),
            Operation::CanonicalOrSelf => canonical().or(Some(inputs[0])),
            Operation::Builtin(builtin, _) if !self.literals.has_overflowed() => Some(
                self.literals
                    .term(
                        &self.evaluated(builtin.compute(&self.values(inputs)?))??,
                        self.form,
                    )?
                    .0,
            ),
            _ => None,
        }
    }
}
