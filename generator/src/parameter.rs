//! The kinds of value that parameters take.

use std::fmt;
use std::str::FromStr;

use crate::ParameterError;

/// A number from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probability(pub(crate) f64);

impl Probability {
    /// Fails unless `value` is from 0 to 1.
    pub fn new(value: f64) -> Result<Self, ParameterError> {
        if (0.0..=1.0).contains(&value) {
            Ok(Self(value))
        } else {
            Err(Self::refuse(value))
        }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.0 == 0.0
    }

    fn refuse(given: impl fmt::Display) -> ParameterError {
        ParameterError::new("a probability", "a number from 0 to 1", given)
    }
}

impl FromStr for Probability {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::new(text.parse().map_err(|_| Self::refuse(text))?)
    }
}

impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The whole numbers from a minimum to a maximum, both included. Written `2-4`, or `3` for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub(crate) min: u32,
    pub(crate) max: u32,
}

impl Span {
    /// Fails if `min` is above `max`.
    pub fn new(min: u32, max: u32) -> Result<Self, ParameterError> {
        if min <= max {
            Ok(Self { min, max })
        } else {
            Err(Self::refuse(Self { min, max }))
        }
    }

    /// For bounds that are known to be in order.
    pub(crate) const fn of(min: u32, max: u32) -> Self {
        assert!(min <= max);
        Self { min, max }
    }

    pub(crate) fn times(self, factor: u32) -> Self {
        Self::of(self.min * factor, self.max * factor)
    }

    pub(crate) fn check(
        self,
        parameter: &'static str,
        allowed: Self,
    ) -> Result<(), ParameterError> {
        if allowed.min <= self.min && self.max <= allowed.max {
            return Ok(());
        }
        Err(ParameterError::new(
            parameter,
            format_args!("within {allowed}"),
            self,
        ))
    }

    fn refuse(given: impl fmt::Display) -> ParameterError {
        ParameterError::new(
            "a range",
            "a whole number, or MIN-MAX with the smaller first",
            given,
        )
    }
}

impl FromStr for Span {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (min, max) = text.split_once('-').unwrap_or((text, text));
        let number = |part: &str| part.parse().map_err(|_| Self::refuse(text));
        Self::new(number(min)?, number(max)?)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.min, self.max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_probability_outside_the_unit_interval_names_the_interval() {
        for text in ["1.5", "-0.1", "NaN", "often"] {
            let error = text.parse::<Probability>().unwrap_err().to_string();
            assert_eq!(
                error,
                format!("a probability must be a number from 0 to 1, not `{text}`")
            );
        }
    }

    #[test]
    fn a_span_is_one_number_or_two_in_order() {
        assert_eq!("3".parse(), Ok(Span::of(3, 3)));
        assert_eq!("2-4".parse(), Ok(Span::of(2, 4)));
        for text in ["4-2", "-1", "", "1-2-3"] {
            assert!(text.parse::<Span>().is_err(), "{text}");
        }
    }
}
