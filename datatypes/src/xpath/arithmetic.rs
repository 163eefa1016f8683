//! XPath's operators on numbers, dates and durations.

use super::atomic::{Atomic, Typed};
use crate::builtins::round_half_up;
use crate::unevaluated::Unevaluated;
use crate::value::{Calendar, Duration, DurationKind, Number};

/// The places, or the significant digits, that a quotient keeps if its digits never end.
const PLACES: u32 = 18;

/// `+`, `-`, `*` or `/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
}

/// A function from a number to one of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// `fn:abs`
    Abs,
    /// `fn:ceiling`
    Ceiling,
    /// `fn:floor`
    Floor,
    /// `fn:round`, which takes a half upwards.
    Round,
    /// `-`, which takes durations too.
    Negate,
}

impl Atomic {
    /// The result of an operator, or `None` where XPath has an error.
    ///
    /// Integers and decimals are exact, but for a quotient of decimals whose digits never end.
    ///
    /// # Errors
    ///
    /// If the result is too large to compute with.
    #[inline]
    pub fn calculate(&self, operator: Operator, other: &Self) -> Result<Option<Self>, Unevaluated> {
        use Typed::Integer;
        if let (Integer(Number::Small(a, _)), Integer(Number::Small(b, _))) = (&self.0, &other.0)
            && let Some(small) = match operator {
                Operator::Add => a.checked_add(*b),
                Operator::Subtract => a.checked_sub(*b),
                Operator::Multiply => a.checked_mul(*b),
                Operator::Divide => None,
            }
        {
            return Ok(Some(Self(Integer(Number::Small(small, 1)))));
        }
        self.calculate_any(operator, other)
    }

    fn calculate_any(&self, operator: Operator, other: &Self) -> Result<Option<Self>, Unevaluated> {
        use Typed::{Decimal, Floating, Integer};
        let result = match (&self.0, &other.0) {
            (Integer(a), Integer(b)) if operator != Operator::Divide => {
                exact(a, operator, b)?.map(Integer)
            }
            (Integer(a) | Decimal(a), Integer(b) | Decimal(b)) => {
                exact(a, operator, b)?.map(Decimal)
            }
            _ => match self.floating_with(other) {
                // A double has over twice the digits of a float, so rounding twice does no harm.
                Some((precision, a, b)) => Some(Floating(
                    precision,
                    precision.round(match operator {
                        Operator::Add => a + b,
                        Operator::Subtract => a - b,
                        Operator::Multiply => a * b,
                        Operator::Divide => a / b,
                    }),
                )),
                None => self.calculate_time(operator, other)?,
            },
        };
        Ok(result.map(Self))
    }

    /// The result of a function, or `None` if it does not take this type.
    pub fn apply(&self, function: Unary) -> Option<Self> {
        let exact = |number: &Number| match function {
            Unary::Abs => number.abs(),
            Unary::Ceiling => number.ceil(),
            Unary::Floor => number.floor(),
            Unary::Round => number.round_half_up(),
            Unary::Negate => -number,
        };
        Some(Self(match &self.0 {
            Typed::Integer(number) => Typed::Integer(exact(number)),
            Typed::Decimal(number) => Typed::Decimal(exact(number)),
            Typed::Floating(precision, value) => Typed::Floating(
                *precision,
                match function {
                    Unary::Abs => value.abs(),
                    Unary::Ceiling => value.ceil(),
                    Unary::Floor => value.floor(),
                    Unary::Round => round_half_up(*value),
                    Unary::Negate => -value,
                },
            ),
            Typed::Duration(kind, span) if function == Unary::Negate => {
                Typed::Duration(*kind, span.negated())
            }
            _ => return None,
        }))
    }

    fn calculate_time(
        &self,
        operator: Operator,
        other: &Self,
    ) -> Result<Option<Typed>, Unevaluated> {
        use DurationKind::{Any, DayTime, YearMonth};
        use Operator::{Add, Divide, Multiply, Subtract};
        let signed = |span: &Duration| {
            if operator == Subtract {
                span.negated()
            } else {
                span.clone()
            }
        };
        Ok(match (&self.0, operator, &other.0) {
            (Typed::Moment(a), Subtract, Typed::Moment(b)) => {
                let alike = a.calendar == b.calendar && a.offset.is_some() == b.offset.is_some();
                (alike && a.calendar.has_arithmetic()).then(|| {
                    Typed::Duration(DayTime, Duration::of_seconds(&a.instant - &b.instant))
                })
            }
            (Typed::Moment(moment), Add | Subtract, Typed::Duration(kind, span))
                if moment.calendar.has_arithmetic()
                    && (moment.calendar, *kind) != (Calendar::Time, YearMonth) =>
            {
                Some(Typed::Moment(
                    moment
                        .after(&signed(span))
                        .ok_or(Unevaluated::YearTooLarge)?,
                ))
            }
            (Typed::Duration(kind, a), Add | Subtract, Typed::Duration(other_kind, b)) => {
                let kind = if kind == other_kind { *kind } else { Any };
                a.plus(&signed(b)).map(|sum| Typed::Duration(kind, sum))
            }
            (Typed::Duration(DayTime, a), Divide, Typed::Duration(DayTime, b)) => {
                exact(&a.seconds, Divide, &b.seconds)?.map(Typed::Decimal)
            }
            (Typed::Duration(YearMonth, a), Divide, Typed::Duration(YearMonth, b)) => {
                exact(&a.months, Divide, &b.months)?.map(Typed::Decimal)
            }
            (Typed::Duration(kind @ (DayTime | YearMonth), span), Multiply | Divide, _) => {
                let factor = match &other.0 {
                    Typed::Floating(_, value) if operator == Divide && value.is_infinite() => {
                        return Ok(Some(Typed::Duration(
                            *kind,
                            Duration::of_seconds(Number::ZERO),
                        )));
                    }
                    _ => other.to_exact(),
                };
                let scale = |amount| {
                    factor
                        .as_ref()
                        .map_or(Ok(None), |by| exact(amount, operator, by))
                };
                scale(&span.months)?
                    .zip(scale(&span.seconds)?)
                    .map(|(months, seconds)| {
                        let (months, seconds) = (months.round_half_up(), to_decimal(seconds));
                        Typed::Duration(*kind, Duration { months, seconds })
                    })
            }
            (Typed::Duration(..), Add, Typed::Moment(_)) => other.calculate_time(operator, self)?,
            (_, Multiply, Typed::Duration(..)) if self.is_number() => {
                other.calculate_time(operator, self)?
            }
            _ => None,
        })
    }
}

#[inline]
fn exact(a: &Number, operator: Operator, b: &Number) -> Result<Option<Number>, Unevaluated> {
    let result = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => match a.divide(b) {
            Some(quotient) if a.decimal_places().and(b.decimal_places()).is_some() => {
                to_decimal(quotient)
            }
            Some(quotient) => quotient,
            None => return Ok(None),
        },
    };
    result.within_limit().map(Some)
}

/// Cuts off digits that never end: after 18 places, or below 10⁻⁹ after 18 significant digits.
pub(crate) fn to_decimal(number: Number) -> Number {
    if number.decimal_places().is_some() {
        return number;
    }
    let (size, mut places) = (number.abs(), PLACES);
    if size < Number::Small(1, 1_000_000_000) {
        let inverse = Number::ONE.divide(&size).unwrap_or(Number::ONE);
        places += inverse.floor().to_string().len() as u32 - 1;
    }
    number
        .shifted(places)
        .divide(&Number::ONE.shifted(places))
        .unwrap_or(number)
}
