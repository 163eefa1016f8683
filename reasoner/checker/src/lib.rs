//! Evaluates OWL 2 axioms and DL-safe rules on a finite interpretation, straight from the tables of
//! the Direct Semantics. It judges the models of the tableau, so it shares no code with that or
//! with the normaliser, and it is as plain as it can be.
//!
//! A model may be infinite, and is then given down to some depth. Whatever depends on the part that
//! was cut off is unknown, as in Kleene's logic. An axiom is violated only if
//! it is false however that part goes on.
//!
//! This crate is a part of minerva-rs, and not a stable interface.

mod axioms;
mod expressions;
mod properties;
mod rules;

use std::ops::Not;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use horned_owl::model::Component;
use minerva_datatypes::Value;

use self::expressions::Evaluator;

/// An IRI, or the label of a blank node.
pub type Name = Arc<str>;

const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// A member of the object domain.
#[derive(Clone, Debug, Default)]
pub struct Element {
    /// The named classes that it is in.
    pub classes: HashSet<Name>,
    /// Whether keys and rules apply to it.
    pub is_named: bool,
    /// Whether it has neighbours that are not listed.
    pub is_cut: bool,
}

/// A member of the data domain.
#[derive(Clone, Debug, Default)]
pub struct Datum {
    /// What it is, if that is given.
    pub value: Option<Value>,
    /// The datatypes outside OWL 2's map that it is in.
    pub datatypes: HashSet<Name>,
}

/// An interpretation, whose properties have the least extensions that the listed edges and the
/// property axioms allow.
#[derive(Clone, Debug, Default)]
pub struct Interpretation {
    /// The object domain.
    pub elements: Vec<Element>,
    /// The part of the data domain that is in use.
    pub data: Vec<Datum>,
    /// The element of each individual.
    pub individuals: HashMap<Name, usize>,
    /// The datum of each literal that has no known value, by its text and datatype.
    pub literals: HashMap<(String, String), usize>,
    /// Edges between elements.
    pub links: Vec<(usize, Name, usize)>,
    /// Edges from elements to data.
    pub values: Vec<(usize, Name, usize)>,
    /// The classes that have the members of their one definition, whatever the elements list.
    pub defined: HashSet<Name>,
}

impl Interpretation {
    /// The first of some axioms that is false.
    pub fn first_violated<'a>(
        &self,
        axioms: &[&'a Component<Name>],
    ) -> Option<&'a Component<Name>> {
        let evaluator = Evaluator::new(self, axioms);
        axioms
            .iter()
            .copied()
            .find(|axiom| evaluator.axiom(axiom) == Truth::False)
    }
}

/// A truth value of Kleene's logic, in which "and" is the least and "or" the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().min().unwrap_or(Self::True)
    }

    fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().max().unwrap_or(Self::False)
    }

    fn implies(self, other: Self) -> Self {
        (!self).max(other)
    }
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl From<Option<bool>> for Truth {
    fn from(holds: Option<bool>) -> Self {
        holds.map_or(Self::Unknown, Self::from)
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}
