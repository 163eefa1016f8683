//! Booleans, numbers, dates and durations with their XPath types, and the order between them.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use oxrdf::{Literal, NamedNode};

use crate::datatype::{Datatype, OWL_RATIONAL, XSD};
use crate::value::{
    self, Calendar, Data, Duration, DurationKind, LiteralError, Moment, Number, Precision,
};

/// The seconds in the average month of the Gregorian calendar.
const MONTH_SECONDS: i128 = 2_629_746;

/// A value as XPath sees it.
///
/// It is read and computed as a [`Value`](crate::Value) is, but it remembers its type: `1` is an
/// integer and `1.0` a decimal. An `owl:rational` is a decimal whose digits need not end.
#[derive(Clone, Debug)]
pub struct Atomic(pub(crate) Typed);

#[derive(Clone, Debug)]
pub(crate) enum Typed {
    Boolean(bool),
    Integer(Number),
    Decimal(Number),
    /// A float is held as the double that equals it.
    Floating(Precision, f64),
    Moment(Moment),
    Duration(DurationKind, Duration),
}

/// Why a literal is not an [`Atomic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotAtomic {
    /// It is a boolean or a number by its datatype, but not by its text.
    IllTypedQuantity,
    /// It is a number, date or duration past the limits of [`Value::parse`](crate::Value::parse).
    TooLong,
    /// It has another datatype, or is an ill-typed date or duration.
    Other,
}

impl Atomic {
    /// The value of a literal. A derived type, such as `xsd:byte`, is checked and then forgotten.
    ///
    /// # Errors
    ///
    /// If the literal has no such value.
    pub fn parse(lexical: &str, datatype_iri: &str) -> Result<Self, NotAtomic> {
        Self::read(
            lexical,
            Datatype::from_iri(datatype_iri).ok_or(NotAtomic::Other)?,
        )
    }

    pub(super) fn read(lexical: &str, datatype: Datatype) -> Result<Self, NotAtomic> {
        use Datatype as D;
        let ill_typed = match datatype {
            D::Boolean | D::Integer(..) | D::Decimal | D::Rational | D::Floating(_) => {
                NotAtomic::IllTypedQuantity
            }
            D::Moment(_) | D::DateTimeStamp | D::Duration(_) => NotAtomic::Other,
            _ => return Err(NotAtomic::Other),
        };
        Ok(Self(match (value::parse(lexical, datatype), datatype) {
            (Ok(Data::Boolean(truth)), _) => Typed::Boolean(truth),
            (Ok(Data::Number(number)), D::Integer(..)) => Typed::Integer(number),
            (Ok(Data::Number(number)), _) => Typed::Decimal(number),
            (Ok(Data::Floating(value)), _) => Typed::Floating(value.precision, value.to_f64()),
            (Ok(Data::Moment(moment)), _) => Typed::Moment(*moment),
            (Ok(Data::Duration(duration)), D::Duration(kind)) => Typed::Duration(kind, *duration),
            (Err(LiteralError::TooLong), _) => return Err(NotAtomic::TooLong),
            _ => return Err(ill_typed),
        }))
    }

    /// The literal, with numbers in plain digits.
    pub fn to_literal(&self) -> Literal {
        let name = match &self.0 {
            Typed::Boolean(_) => "boolean",
            Typed::Integer(_) => "integer",
            Typed::Decimal(number) if number.decimal_places().is_none() => {
                let datatype = NamedNode::new_unchecked(OWL_RATIONAL);
                return Literal::new_typed_literal(self.to_string(), datatype);
            }
            Typed::Decimal(_) => "decimal",
            Typed::Floating(Precision::Single, _) => "float",
            Typed::Floating(Precision::Double, _) => "double",
            Typed::Moment(moment) => moment.calendar.name(),
            Typed::Duration(DurationKind::Any, _) => "duration",
            Typed::Duration(DurationKind::YearMonth, _) => "yearMonthDuration",
            Typed::Duration(DurationKind::DayTime, _) => "dayTimeDuration",
        };
        Literal::new_typed_literal(
            self.to_string(),
            NamedNode::new_unchecked([XSD, name].concat()),
        )
    }

    /// Whether it is a number of any type.
    pub fn is_number(&self) -> bool {
        matches!(
            self.0,
            Typed::Integer(_) | Typed::Decimal(_) | Typed::Floating(..)
        )
    }

    /// The nearest double, if it is a number.
    pub fn to_f64(&self) -> Option<f64> {
        self.promoted(Precision::Double)
    }

    /// The effective boolean value, which dates and durations lack.
    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match &self.0 {
            Typed::Boolean(truth) => Some(*truth),
            Typed::Integer(number) | Typed::Decimal(number) => Some(*number != Number::ZERO),
            Typed::Floating(_, value) => Some(*value != 0.0 && !value.is_nan()),
            _ => None,
        }
    }

    /// The order that `<` sees. The outer `None` is a type error, or two dates or durations whose
    /// order cannot be told. The inner one is a comparison with NaN.
    #[inline]
    pub fn compare(&self, other: &Self) -> Option<Option<Ordering>> {
        match (&self.0, &other.0) {
            (Typed::Integer(a) | Typed::Decimal(a), Typed::Integer(b) | Typed::Decimal(b)) => {
                Some(Some(a.cmp(b)))
            }
            (Typed::Boolean(a), Typed::Boolean(b)) => Some(Some(a.cmp(b))),
            (Typed::Moment(a), Typed::Moment(b)) => a.compare(b).map(Some),
            (Typed::Duration(_, a), Typed::Duration(_, b)) => a.compare(b).map(Some),
            _ => self.floating_with(other).map(|(_, a, b)| a.partial_cmp(&b)),
        }
    }

    /// `=`. Values of different kinds are unequal. Whether a date without a time zone is a nearby
    /// one that has one cannot be told.
    #[inline]
    pub fn equals(&self, other: &Self) -> Option<bool> {
        match (self.compare(other), &self.0, &other.0) {
            (Some(order), ..) => Some(order == Some(Ordering::Equal)),
            (None, Typed::Moment(a), Typed::Moment(b))
                if [a.calendar, b.calendar] == [Calendar::Date; 2] =>
            {
                None
            }
            _ => Some(false),
        }
    }

    /// Hashes it so that [equal](Self::equals) values agree. It returns false for a float, which
    /// equals too many exact numbers that differ from each other.
    #[must_use]
    pub fn hash_by_value(&self, state: &mut impl Hasher) -> bool {
        match &self.0 {
            Typed::Floating(Precision::Single, _) => return false,
            Typed::Boolean(truth) => truth.hash(state),
            Typed::Moment(moment) => moment.instant.hash(state),
            Typed::Duration(_, duration) => duration.hash(state),
            _ => self
                .to_f64()
                .map(|value| (value + 0.0).to_bits())
                .hash(state),
        }
        true
    }

    /// A total order that extends `<`: numbers by their exact values with NaN last, booleans, dates
    /// and times as if in UTC where they have no zone, then durations by the average month.
    pub fn total_cmp(&self, other: &Self) -> Ordering {
        let kind = |value: &Self| match value.0 {
            Typed::Floating(_, value) if value.is_nan() => 1,
            Typed::Boolean(_) => 2,
            Typed::Moment(_) => 3,
            Typed::Duration(..) => 4,
            _ => 0,
        };
        let length = |span: &Duration| &(&span.months * &MONTH_SECONDS.into()) + &span.seconds;
        // Rounding keeps the order, so only a tie needs the exact value of the double.
        let mixed = |exact: &Number, value: f64| match exact.to_f64().partial_cmp(&value) {
            Some(order) if order.is_ne() => order,
            _ => Number::from_f64(value).map_or(0f64.total_cmp(&value), |value| exact.cmp(&value)),
        };
        kind(self)
            .cmp(&kind(other))
            .then_with(|| match (&self.0, &other.0) {
                (Typed::Moment(a), Typed::Moment(b)) => a.instant.cmp(&b.instant),
                (Typed::Duration(_, a), Typed::Duration(_, b)) => length(a).cmp(&length(b)),
                (Typed::Integer(a) | Typed::Decimal(a), Typed::Floating(_, b)) => mixed(a, *b),
                (Typed::Floating(_, a), Typed::Integer(b) | Typed::Decimal(b)) => {
                    mixed(b, *a).reverse()
                }
                _ => self.compare(other).flatten().unwrap_or(Ordering::Equal),
            })
    }

    /// The nearest value of that precision, if it is a number.
    pub(super) fn promoted(&self, precision: Precision) -> Option<f64> {
        match &self.0 {
            Typed::Integer(number) | Typed::Decimal(number) => Some(number.to_floating(precision)),
            Typed::Floating(_, value) => Some(precision.round(*value)),
            _ => None,
        }
    }

    /// Two numbers in their common type, if that is a float or a double.
    pub(super) fn floating_with(&self, other: &Self) -> Option<(Precision, f64, f64)> {
        let precision = |value: &Self| match value.0 {
            Typed::Floating(precision, _) => Some(precision),
            _ => None,
        };
        let precision = precision(self).max(precision(other))?;
        Some((
            precision,
            self.promoted(precision)?,
            other.promoted(precision)?,
        ))
    }
}

impl From<bool> for Atomic {
    fn from(truth: bool) -> Self {
        Self(Typed::Boolean(truth))
    }
}

impl From<u64> for Atomic {
    fn from(count: u64) -> Self {
        Self(Typed::Integer(i128::from(count).into()))
    }
}

impl From<f64> for Atomic {
    fn from(value: f64) -> Self {
        Self(Typed::Floating(Precision::Double, value))
    }
}

/// The text of [`to_literal`](Atomic::to_literal).
impl fmt::Display for Atomic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Typed::Boolean(truth) => truth.fmt(f),
            Typed::Integer(number) | Typed::Decimal(number) => number.fmt(f),
            Typed::Floating(_, value) if value.is_infinite() => {
                f.write_str(if *value < 0.0 { "-INF" } else { "INF" })
            }
            Typed::Floating(Precision::Single, value) => (*value as f32).fmt(f),
            Typed::Floating(Precision::Double, value) => value.fmt(f),
            Typed::Moment(moment) => moment.fmt(f),
            Typed::Duration(DurationKind::YearMonth, span) if span.months == Number::ZERO => {
                f.write_str("P0M")
            }
            Typed::Duration(_, span) => span.fmt(f),
        }
    }
}
