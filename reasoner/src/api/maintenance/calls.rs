//! The operations that rules call during an update.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use minerva_datatypes::Value;
use minerva_rdf::{TermId, object_of};
use minerva_rules::maintain::Relation;
use minerva_rules::{Externals, Function};

use crate::horn::Operation;
use crate::literals::Calls;

/// The literal that stands for each value, once some update has asked for one.
pub(super) type Spellings = Mutex<Option<HashMap<Value, TermId>>>;

/// Rules compare values through one literal for each. An update must pick those that the stored
/// facts already use.
pub(super) struct StableCalls<'a> {
    pub calls: Calls<'a>,
    pub spellings: &'a Spellings,
    /// The relations whose second column holds such literals.
    pub spelt: Vec<&'a Relation>,
}

impl StableCalls<'_> {
    fn canonical(&self, literal: TermId) -> Option<TermId> {
        let literals = self.calls.literals;
        let value = literals.value(literal)?;
        let stored = || {
            let terms = self
                .spelt
                .iter()
                .flat_map(|rows| rows.forward().iter().map(object_of));
            terms
                .filter_map(|term| Some((literals.value(term)?, term)))
                .collect()
        };
        let mut spellings = self
            .spellings
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        Some(
            *spellings
                .get_or_insert_with(stored)
                .entry(value)
                .or_insert(literal),
        )
    }
}

impl Externals for StableCalls<'_> {
    fn test(&self, function: Function, inputs: &[u32]) -> bool {
        self.calls.test(function, inputs)
    }

    fn compute(&self, function: Function, inputs: &[u32]) -> Option<u32> {
        let canonical = || Some(self.canonical(TermId(inputs[0]))?.0);
        match self.calls.operations[function.0 as usize] {
            Operation::Canonical => canonical(),
            Operation::CanonicalOrSelf => canonical().or(Some(inputs[0])),
            _ => self.calls.compute(function, inputs),
        }
    }
}
