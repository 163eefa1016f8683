//! Values, and the operators on them.

use std::cmp::Ordering;

use oxrdf::Term;
use oxsdatatypes::{Boolean, Decimal, Double, Duration, Float, Integer};
use spareval::QueryEvaluator;
use sparopt::algebra::Expression;

use crate::algebra::Arithmetic;

/// A term whose literal, if its datatype is known, has been parsed.
pub(crate) type Value = spareval::ExpressionTerm;

/// The effective boolean value.
pub(super) fn truth(value: &Value) -> Option<bool> {
    Some(match *value {
        Value::StringLiteral(ref text) => !text.is_empty(),
        Value::BooleanLiteral(boolean) => boolean.into(),
        _ => Boolean::from(double(value)?).into(),
    })
}

pub(super) fn decimal(value: &Value) -> Option<Decimal> {
    match *value {
        Value::IntegerLiteral(integer) => Some(integer.into()),
        Value::DecimalLiteral(decimal) => Some(decimal),
        _ => None,
    }
}

fn float(value: &Value) -> Option<Float> {
    match *value {
        Value::FloatLiteral(float) => Some(float),
        _ => decimal(value).map(Float::from),
    }
}

pub(super) fn double(value: &Value) -> Option<Double> {
    match *value {
        Value::DoubleLiteral(double) => Some(double),
        Value::FloatLiteral(float) => Some(float.into()),
        Value::IntegerLiteral(integer) => Some(integer.into()),
        _ => decimal(value).map(Double::from),
    }
}

pub(super) fn duration(value: &Value) -> Option<Duration> {
    match *value {
        Value::DurationLiteral(duration) => Some(duration),
        Value::YearMonthDurationLiteral(duration) => Some(duration.into()),
        Value::DayTimeDurationLiteral(duration) => Some(duration.into()),
        _ => None,
    }
}

/// Two numbers, promoted to the narrowest type that has both.
enum Numbers {
    Integers(Integer, Integer),
    Decimals(Decimal, Decimal),
    Floats(Float, Float),
    Doubles(Double, Double),
}

impl Numbers {
    #[inline]
    fn of(a: &Value, b: &Value) -> Option<Self> {
        Some(match (a, b) {
            (Value::IntegerLiteral(a), Value::IntegerLiteral(b)) => Self::Integers(*a, *b),
            (Value::DoubleLiteral(_), _) | (_, Value::DoubleLiteral(_)) => {
                Self::Doubles(double(a)?, double(b)?)
            }
            (Value::FloatLiteral(_), _) | (_, Value::FloatLiteral(_)) => {
                Self::Floats(float(a)?, float(b)?)
            }
            _ => Self::Decimals(decimal(a)?, decimal(b)?),
        })
    }

    fn compare(self) -> Option<Ordering> {
        match self {
            Self::Integers(a, b) => a.partial_cmp(&b),
            Self::Decimals(a, b) => a.partial_cmp(&b),
            Self::Floats(a, b) => a.partial_cmp(&b),
            Self::Doubles(a, b) => a.partial_cmp(&b),
        }
    }
}

/// `=`, which is an error where a literal of an unknown datatype might have the other's value.
pub(super) fn equal(a: &Value, b: &Value) -> Option<bool> {
    if let Some(numbers) = Numbers::of(a, b) {
        return Some(numbers.compare() == Some(Ordering::Equal));
    }
    if let (Some(a), Some(b)) = (duration(a), duration(b)) {
        return Some(a == b);
    }
    if let (Value::DateLiteral(a), Value::DateLiteral(b)) = (a, b) {
        // Whether a date without a time zone is a nearby one that has one cannot be told.
        return a.partial_cmp(b).map(Ordering::is_eq);
    }
    let unknown = |value: &Value| matches!(value, Value::OtherTypedLiteral { .. });
    let untyped = |value: &Value| {
        matches!(
            value,
            Value::NamedNode(_) | Value::BlankNode(_) | Value::LangStringLiteral { .. }
        )
    };
    let same = a == b;
    (same || untyped(a) || untyped(b) || !(unknown(a) || unknown(b))).then_some(same)
}

/// The order that `<` sees. The outer `None` is a type error, the inner one a comparison with NaN.
pub(super) fn compare(a: &Value, b: &Value) -> Option<Option<Ordering>> {
    use spareval::ExpressionTerm::*;
    if let Some(numbers) = Numbers::of(a, b) {
        return Some(numbers.compare());
    }
    let order = match (a, b) {
        (StringLiteral(a), StringLiteral(b)) => a.partial_cmp(b),
        (
            LangStringLiteral { value: a, language },
            LangStringLiteral {
                value: b,
                language: other,
            },
        ) if language == other => a.partial_cmp(b),
        (BooleanLiteral(a), BooleanLiteral(b)) => a.partial_cmp(b),
        (DateTimeLiteral(a), DateTimeLiteral(b)) => a.partial_cmp(b),
        (DateLiteral(a), DateLiteral(b)) => a.partial_cmp(b),
        (TimeLiteral(a), TimeLiteral(b)) => a.partial_cmp(b),
        (GYearLiteral(a), GYearLiteral(b)) => a.partial_cmp(b),
        (GYearMonthLiteral(a), GYearMonthLiteral(b)) => a.partial_cmp(b),
        (GMonthLiteral(a), GMonthLiteral(b)) => a.partial_cmp(b),
        (GMonthDayLiteral(a), GMonthDayLiteral(b)) => a.partial_cmp(b),
        (GDayLiteral(a), GDayLiteral(b)) => a.partial_cmp(b),
        _ => duration(a)?.partial_cmp(&duration(b)?),
    };
    order.map(Some)
}

/// `+`, `-`, `*` or `/`, on numbers, moments and durations.
pub(crate) fn calculate(operator: Arithmetic, a: &Value, b: &Value) -> Option<Value> {
    use Arithmetic::{Add, Divide, Multiply, Subtract};
    macro_rules! floating {
        ($a:ident, $b:ident) => {
            match operator {
                Add => $a + $b,
                Subtract => $a - $b,
                Multiply => $a * $b,
                Divide => $a / $b,
            }
        };
    }
    let Some(numbers) = Numbers::of(a, b) else {
        return calculate_time(operator, a, b);
    };
    Some(match numbers {
        Numbers::Integers(a, b) => match operator {
            Add => Value::IntegerLiteral(a.checked_add(b)?),
            Subtract => Value::IntegerLiteral(a.checked_sub(b)?),
            Multiply => Value::IntegerLiteral(a.checked_mul(b)?),
            Divide => Value::DecimalLiteral(Decimal::from(a).checked_div(b)?),
        },
        Numbers::Decimals(a, b) => Value::DecimalLiteral(match operator {
            Add => a.checked_add(b)?,
            Subtract => a.checked_sub(b)?,
            Multiply => a
                .checked_mul(b)
                .or_else(|| rounded(Double::from(a) * Double::from(b)))?,
            Divide => a
                .checked_div(b)
                .or_else(|| rounded(Double::from(a) / Double::from(b)))?,
        }),
        Numbers::Floats(a, b) => Value::FloatLiteral(floating!(a, b)),
        Numbers::Doubles(a, b) => Value::DoubleLiteral(floating!(a, b)),
    })
}

/// For a result that has more digits than a decimal holds, such as the square of an average.
fn rounded(result: Double) -> Option<Decimal> {
    format!("{:.15}", f64::from(result)).parse().ok()
}

fn calculate_time(operator: Arithmetic, a: &Value, b: &Value) -> Option<Value> {
    use Arithmetic::{Add, Divide, Multiply, Subtract};
    use spareval::ExpressionTerm::{DateLiteral, DateTimeLiteral, DayTimeDurationLiteral};
    match (operator, a, b) {
        (Subtract, DateLiteral(a), DateLiteral(b)) => a.checked_sub(*b).map(DayTimeDurationLiteral),
        (Subtract, DateTimeLiteral(a), DateTimeLiteral(b)) => {
            a.checked_sub(*b).map(DayTimeDurationLiteral)
        }
        (Add, DayTimeDurationLiteral(a), DayTimeDurationLiteral(b)) => {
            a.checked_add(*b).map(DayTimeDurationLiteral)
        }
        (Divide, DayTimeDurationLiteral(a), DayTimeDurationLiteral(b)) => a
            .as_seconds()
            .checked_div(b.as_seconds())
            .map(Value::DecimalLiteral),
        (Multiply | Divide, DayTimeDurationLiteral(a), _) => {
            let seconds = calculate(operator, &Value::DecimalLiteral(a.as_seconds()), b)?;
            let seconds = decimal(&seconds).or_else(|| rounded(double(&seconds)?))?;
            Some(DayTimeDurationLiteral(oxsdatatypes::DayTimeDuration::new(
                seconds,
            )))
        }
        (Add, ..) => delegate(&Expression::Add(constant(a)?.into(), constant(b)?.into())),
        (Subtract, ..) => delegate(&Expression::Subtract(
            constant(a)?.into(),
            constant(b)?.into(),
        )),
        (Multiply | Divide, ..) => None,
    }
}

/// The value as an operand for [`delegate`].
pub(super) fn constant(value: &Value) -> Option<Expression> {
    match Term::from(value.clone()) {
        Term::NamedNode(iri) => Some(iri.into()),
        Term::Literal(literal) => Some(literal.into()),
        Term::BlankNode(_) => None,
    }
}

/// Has spareval evaluate an operator that is too rare to be worth a faster version here.
pub(super) fn delegate(expression: &Expression) -> Option<Value> {
    QueryEvaluator::new()
        .evaluate_expression(expression, [])
        .map(Value::from)
}
