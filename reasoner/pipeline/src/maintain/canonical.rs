//! One literal for each value, the same from update to update.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use minerva_datatypes::Value;
use minerva_rdf::{TermId, object_of};
use minerva_rules::maintain::Relation;
use minerva_rules::{Externals, Function};

use crate::literals::Operations;
use minerva_logic::normal::Operation;

/// The literal that stands for each value, once some update has asked for one.
pub(super) type Canonical = Mutex<Option<HashMap<Value, TermId>>>;

/// Rules compare values through one literal for each. An update must pick those that the stored
/// facts already use.
pub(super) struct StableOperations<'a> {
    pub operations: Operations<'a>,
    pub canonical: &'a Canonical,
    /// The relations whose second column holds such literals.
    pub by_value: Vec<&'a Relation>,
}

impl StableOperations<'_> {
    fn canonical(&self, literal: TermId) -> Option<TermId> {
        let literals = self.operations.literals;
        let value = literals.value(literal)?;
        let stored = || {
            let terms = self
                .by_value
                .iter()
                .flat_map(|rows| rows.forward().iter().map(object_of));
            terms
                .filter_map(|term| Some((literals.value(term)?, term)))
                .collect()
        };
        let mut canonical = self
            .canonical
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        Some(
            *canonical
                .get_or_insert_with(stored)
                .entry(value)
                .or_insert(literal),
        )
    }
}

impl Externals for StableOperations<'_> {
    fn test(&self, function: Function, inputs: &[u32]) -> bool {
        self.operations.test(function, inputs)
    }

    fn compute(&self, function: Function, inputs: &[u32]) -> Option<u32> {
        let canonical = || Some(self.canonical(TermId(inputs[0]))?.0);
        match self.operations.all[function.0 as usize] {
            Operation::Canonical => canonical(),
            Operation::CanonicalOrSelf => canonical().or(Some(inputs[0])),
            _ => self.operations.compute(function, inputs),
        }
    }
}
