//! XPath's functions and operators, which SWRL and SPARQL share.

mod arithmetic;
mod atomic;
mod cast;
mod pattern;
mod sum;
mod time;
mod translate;
mod watched;

pub(crate) use self::arithmetic::to_decimal;
pub use self::arithmetic::{Operator, Unary};
pub(crate) use self::atomic::Typed;
pub use self::atomic::{Atomic, NotAtomic};
pub use self::cast::Cast;
pub use self::pattern::Pattern;
pub use self::sum::Sum;
pub use self::time::Field;
use crate::builtins::round_half_up;

/// `fn:substring`: the characters from a position, counted from 1, to the end or for a length.
pub fn substring(text: &str, start: f64, length: Option<f64>) -> String {
    let start = round_half_up(start);
    let positions = start..length.map_or(f64::INFINITY, |length| start + round_half_up(length));
    let numbered = text.chars().zip(1u64..);
    numbered
        .filter(|&(_, position)| positions.contains(&(position as f64)))
        .map(|(c, _)| c)
        .collect()
}
pub use self::watched::Stop;
