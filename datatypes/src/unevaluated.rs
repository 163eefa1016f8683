//! Why an operation has no answer, where that must not be read as "false".

/// An exact result with more bits than this is not computed, so that squaring cannot exhaust memory.
pub(crate) const MAX_BITS: u64 = 1 << 16;

/// A longer string is not computed, so that doubling cannot exhaust memory.
pub(crate) const MAX_BYTES: usize = 1 << 24;

/// An operation was given up. It may hold, or have a result, for all that is known.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unevaluated {
    /// An exact result is too large, or has too many places.
    #[error("a computed number would have over 65,536 bits")]
    NumberTooLarge,
    /// A computed date is too far off.
    #[error("a computed date would have a year of over 24 digits")]
    YearTooLarge,
    /// A text is too long to be read as a value.
    #[error("a number, date or duration has over 20,000 bytes, or a year over 24 digits")]
    NumeralTooLong,
    /// A result is too long.
    #[error("a computed string would have over 16 MiB")]
    StringTooLong,
    /// A regular expression, its flags or its replacement cannot be used. XPath calls that an error.
    #[error("the regular expression {pattern:?} cannot be used: {reason}")]
    InvalidPattern {
        /// The start of the expression.
        pattern: String,
        /// What is wrong with it.
        reason: String,
    },
    /// A regular expression is too large to compile, or backtracks too much on some text.
    #[error("the regular expression {pattern:?} was given up: {reason}")]
    CostlyPattern {
        /// The start of the expression.
        pattern: String,
        /// The limit that it met.
        reason: &'static str,
    },
}
