//! SWRL's built-ins for comparison, arithmetic, strings, dates, durations and URIs.
//!
//! A built-in is a predicate over values. It is false, and a function has no result, on arguments
//! of the wrong number or type. A limit of this crate is never "false": it is [`Unevaluated`].

mod arithmetic;
mod comparison;
mod parts;
mod ranges;
mod strings;
mod temporal;
mod uris;

use std::cmp::Ordering;

pub(crate) use self::arithmetic::round_half_up;
pub use self::arithmetic::with_neighbours;
use self::arithmetic::{Binary, Unary};
use self::comparison::{compare, equal};
use self::parts::Whole;
use self::strings::{StringFunction, StringTest};
use self::temporal::Temporal;
pub use crate::unevaluated::Unevaluated;
use crate::value::{Data, Value};

/// A function's result. `Ok(None)` means that the specification gives it none.
type Computed = Result<Option<Data>, Unevaluated>;

/// The namespace of the built-ins, `swrlb:`.
pub const NAMESPACE: &str = "http://www.w3.org/2003/11/swrlb#";

/// A built-in, resolved once so that rules need not look up its IRI for each fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Builtin(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Equal,
    NotEqual,
    /// Holds if the order of the two arguments is between these two.
    Order(Ordering, Ordering),
    Unary(Unary),
    Binary(Binary),
    BooleanNot,
    StringTest(StringTest),
    StringFunction(StringFunction),
    Temporal(Temporal),
    ResolveUri,
    Whole(Whole),
    /// The part with this number, counted from zero, of the one input.
    Part(Whole, usize),
}

impl Builtin {
    /// The built-in with that IRI, if it is supported.
    pub fn from_iri(iri: &str) -> Option<Self> {
        Some(Self(match iri.strip_prefix(NAMESPACE)? {
            "equal" => Kind::Equal,
            "notEqual" => Kind::NotEqual,
            "lessThan" => Kind::Order(Ordering::Less, Ordering::Less),
            "lessThanOrEqual" => Kind::Order(Ordering::Less, Ordering::Equal),
            "greaterThan" => Kind::Order(Ordering::Greater, Ordering::Greater),
            "greaterThanOrEqual" => Kind::Order(Ordering::Equal, Ordering::Greater),
            "booleanNot" => Kind::BooleanNot,
            "resolveURI" => Kind::ResolveUri,
            name => Unary::from_name(name)
                .map(Kind::Unary)
                .or_else(|| Binary::from_name(name).map(Kind::Binary))
                .or_else(|| Temporal::from_name(name).map(Kind::Temporal))
                .or_else(|| Whole::from_name(name).map(Kind::Whole))
                .or_else(|| StringTest::from_name(name).map(Kind::StringTest))
                .or_else(|| StringFunction::from_name(name).map(Kind::StringFunction))?,
        }))
    }

    /// Whether the other arguments determine the first, so that [`compute`](Self::compute) can bind it.
    pub fn is_function(self) -> bool {
        !matches!(
            self.0,
            Kind::Equal | Kind::NotEqual | Kind::Order(..) | Kind::StringTest(_)
        )
    }

    /// If the first argument determines the one at a later `position`, as a date does its month:
    /// the function from the first to that one.
    pub fn part(self, position: usize) -> Option<Self> {
        match self.0 {
            Kind::Whole(whole) => Some(Self(Kind::Part(whole, position.checked_sub(1)?))),
            _ => None,
        }
    }

    /// Whether it was made by [`part`](Self::part), and so has no IRI.
    pub fn is_part(self) -> bool {
        matches!(self.0, Kind::Part(..))
    }

    /// Whether it holds of the arguments.
    ///
    /// # Errors
    ///
    /// If that could not be worked out.
    pub fn test(&self, arguments: &[Value]) -> Result<bool, Unevaluated> {
        Ok(match (self.0, arguments) {
            (Kind::Equal, [left, right]) => equal(left, right),
            (Kind::NotEqual, [left, right]) => !equal(left, right),
            (Kind::Order(low, high), [left, right]) => {
                compare(left, right).is_some_and(|order| (low..=high).contains(&order))
            }
            (Kind::StringTest(test), _) => test.holds(arguments)?,
            (Kind::Whole(whole), [value, parts @ ..]) => whole.has(value, parts)?,
            (_, [result, inputs @ ..]) => self
                .compute(inputs)?
                .is_some_and(|computed| computed == *result || equal(&computed, result)),
            (_, []) => false,
        })
    }

    /// The first argument of a function, from the rest, if the specification gives it one.
    ///
    /// # Errors
    ///
    /// If that could not be worked out.
    pub fn compute(&self, inputs: &[Value]) -> Result<Option<Value>, Unevaluated> {
        let data = match (self.0, inputs) {
            (Kind::Unary(function), _) => function.apply(inputs)?,
            (Kind::Binary(function), _) => function.apply(inputs)?,
            (Kind::StringFunction(function), _) => function.apply(inputs)?,
            (Kind::Temporal(function), _) => function.apply(inputs)?,
            (Kind::ResolveUri, _) => uris::resolve(inputs),
            (Kind::Whole(whole), _) => whole.compose(inputs)?,
            (Kind::Part(whole, at), [value]) => {
                (whole.split(value)).and_then(|parts| parts.into_iter().nth(at))
            }
            (Kind::BooleanNot, [Value(Data::Boolean(value))]) => Some(Data::Boolean(!value)),
            _ => None,
        };
        Ok(data.map(Value))
    }
}
