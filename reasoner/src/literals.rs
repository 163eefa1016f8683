//! The values of literals, and the operations that rules call on them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;
use horned_owl::model;
use minerva_datatypes::Value;
use minerva_owl::Name;
use minerva_rdf::{Dictionary, TermId, ids};
use oxrdf::{Literal, NamedNode};

use crate::horn::Operation;
use crate::normal::NormalForm;

/// Rules may invent this many values more than the input has terms.
pub(crate) const MAX_INVENTED: usize = 100_000;

/// Invented values may take this many bytes in all, and one of them a sixty-fourth of it.
pub(crate) const MAX_INVENTED_BYTES: usize = 1 << 28;

pub(crate) fn from_model(literal: &model::Literal<Name>) -> Literal {
    match literal {
        model::Literal::Simple { literal } => Literal::new_simple_literal(literal),
        model::Literal::Language { literal, lang } => {
            Literal::new_language_tagged_literal_unchecked(literal, lang)
        }
        model::Literal::Datatype {
            literal,
            datatype_iri,
        } => Literal::new_typed_literal(literal, NamedNode::new_unchecked(&**datatype_iri)),
    }
}

/// The value of a literal, unless it is ill-typed or of an unknown datatype.
pub(crate) fn value_of_model(literal: &model::Literal<Name>) -> Option<Value> {
    let literal = from_model(literal);
    Value::parse(
        literal.value(),
        literal.datatype().as_str(),
        literal.language(),
    )
    .ok()
}

#[derive(Default)]
struct Invented {
    values: Vec<Value>,
    ids: HashMap<Value, TermId>,
    bytes: usize,
    /// The first literal met with each value.
    canonical: HashMap<Value, TermId>,
}

/// The dictionary's literals, followed by those that reasoning has made up.
pub(crate) struct Literals<'a> {
    pub dictionary: &'a Dictionary,
    invented: Mutex<Invented>,
    overflowed: AtomicBool,
}

impl<'a> Literals<'a> {
    pub fn new(dictionary: &'a Dictionary) -> Self {
        Self {
            dictionary,
            invented: Mutex::default(),
            overflowed: AtomicBool::new(false),
        }
    }

    fn invented(&self) -> MutexGuard<'_, Invented> {
        self.invented.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn value(&self, term: TermId) -> Option<Value> {
        match (term.0 as usize).checked_sub(self.dictionary.len()) {
            Some(index) => self.invented().values.get(index).cloned(),
            None => {
                let literal = self.dictionary.literal(term)?;
                Value::parse(&literal.lexical, literal.datatype, literal.language).ok()
            }
        }
    }

    /// A literal with this value, as the axioms spell it if they do. Fails past the limits.
    pub fn term(&self, value: &Value, form: &NormalForm) -> Option<TermId> {
        let literal = value.to_literal();
        if let Some(term) = form
            .spellings
            .get(value)
            .copied()
            .or_else(|| self.dictionary.find(literal.as_ref().into()))
        {
            return Some(term);
        }
        let mut invented = self.invented();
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

    pub fn has_overflowed(&self) -> bool {
        self.overflowed.load(Ordering::Relaxed)
    }

    /// The invented literals, in the order of their ids.
    pub fn new_literals(&self) -> Vec<Literal> {
        self.invented()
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
pub(crate) struct Calls<'a> {
    pub literals: &'a Literals<'a>,
    pub form: &'a NormalForm,
    pub operations: &'a [Operation],
}

impl Calls<'_> {
    fn values(&self, terms: &[u32]) -> Option<Vec<Value>> {
        terms
            .iter()
            .map(|term| self.literals.value(TermId(*term)))
            .collect()
    }
}

impl minerva_rules::Externals for Calls<'_> {
    fn test(&self, function: minerva_rules::Function, inputs: &[u32]) -> bool {
        let value = |at: usize| self.literals.value(TermId(inputs[at]));
        let are_equal = || Some(inputs[0] == inputs[1] || value(0)? == value(1)?);
        match &self.operations[function.0 as usize] {
            Operation::In(range) => {
                value(0).is_some_and(|value| self.form.ranges[*range].contains(&value))
            }
            Operation::NotIn(range) => {
                value(0).is_some_and(|value| !self.form.ranges[*range].contains(&value))
            }
            Operation::Opaque(term) => self.literals.is_opaque(TermId(inputs[0]), *term),
            Operation::SameValue => are_equal() == Some(true),
            Operation::DifferentValue => are_equal() == Some(false),
            Operation::Builtin(builtin, _) => self
                .values(inputs)
                .is_some_and(|values| builtin.test(&values)),
            Operation::Canonical | Operation::CanonicalOrSelf => false,
        }
    }

    fn compute(&self, function: minerva_rules::Function, inputs: &[u32]) -> Option<u32> {
        let canonical = || {
            let value = self.literals.value(TermId(inputs[0]))?;
            Some(
                self.literals
                    .invented()
                    .canonical
                    .entry(value)
                    .or_insert(TermId(inputs[0]))
                    .0,
            )
        };
        match &self.operations[function.0 as usize] {
            Operation::Canonical => canonical(),
            Operation::CanonicalOrSelf => canonical().or(Some(inputs[0])),
            Operation::Builtin(builtin, _) if !self.literals.has_overflowed() => Some(
                self.literals
                    .term(&builtin.compute(&self.values(inputs)?)?, self.form)?
                    .0,
            ),
            _ => None,
        }
    }
}
