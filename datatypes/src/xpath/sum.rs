//! `fn:sum`, one value at a time.

use super::arithmetic::Operator;
use super::atomic::{Atomic, Typed};
use crate::unevaluated::Unevaluated;
use crate::value::Number;

/// A running total of numbers, or of durations of one ordered type.
#[derive(Clone, Debug, Default)]
pub struct Sum(Total);

#[derive(Clone, Debug, Default)]
enum Total {
    #[default]
    Empty,
    /// Small exact numbers. The fraction is not reduced, so most additions need no common divisor.
    Fraction {
        numerator: i64,
        denominator: i64,
        is_integer: bool,
    },
    Any(Box<Atomic>),
    /// Some value could not be added.
    Undefined,
}

impl Sum {
    /// Adds a value so many times.
    ///
    /// # Errors
    ///
    /// If the total is too large to compute with.
    #[inline]
    pub fn add(&mut self, value: &Atomic, times: u64) -> Result<(), Unevaluated> {
        if let Some(total) = self.small_sum(value, times) {
            self.0 = total;
            return Ok(());
        }
        // What cannot be multiplied has no sum.
        let share = match times {
            1 if value.is_number() => Some(value.clone()),
            _ => value.calculate(Operator::Multiply, &times.into())?,
        };
        match (&mut self.0, share) {
            (Total::Empty, Some(share)) => self.0 = Total::Any(share.into()),
            (Total::Any(total), Some(share)) => match total.calculate(Operator::Add, &share)? {
                Some(sum) => **total = sum,
                None => self.0 = Total::Undefined,
            },
            (Total::Fraction { .. }, Some(share)) => {
                self.0 = self
                    .total()
                    .map_or(Total::Undefined, |total| Total::Any(total.into()));
                return self.add(&share, 1);
            }
            _ => self.0 = Total::Undefined,
        }
        Ok(())
    }

    /// The total, which is zero for no values, unless they cannot be added.
    pub fn total(&self) -> Option<Atomic> {
        match self.0 {
            Total::Empty => Some(0.into()),
            Total::Fraction {
                numerator,
                denominator,
                is_integer,
            } => {
                let number = Number::Small(numerator, 1).divide(&Number::Small(denominator, 1))?;
                Some(Atomic(if is_integer {
                    Typed::Integer(number)
                } else {
                    Typed::Decimal(number)
                }))
            }
            Total::Any(ref total) => Some((**total).clone()),
            Total::Undefined => None,
        }
    }

    #[inline]
    fn small_sum(&self, value: &Atomic, times: u64) -> Option<Total> {
        let (Typed::Integer(Number::Small(n, d)) | Typed::Decimal(Number::Small(n, d))) = value.0
        else {
            return None;
        };
        let (mut numerator, mut denominator, is_integer) = match self.0 {
            Total::Empty => (0, 1, true),
            Total::Fraction {
                numerator,
                denominator,
                is_integer,
            } => (numerator, denominator, is_integer),
            _ => return None,
        };
        if denominator % d != 0 {
            let factor = d / num_integer::gcd(denominator, d);
            (numerator, denominator) = (
                numerator.checked_mul(factor)?,
                denominator.checked_mul(factor)?,
            );
        }
        let share = n
            .checked_mul(denominator / d)?
            .checked_mul(times.try_into().ok()?)?;
        Some(Total::Fraction {
            numerator: numerator.checked_add(share)?,
            denominator,
            is_integer: is_integer && matches!(value.0, Typed::Integer(_)),
        })
    }
}
