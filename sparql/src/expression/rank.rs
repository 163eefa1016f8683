//! The total order of `ORDER BY`, `MIN` and `MAX`, which extends that of `<`.

use oxrdf::Term;
use oxsdatatypes::{DateTime, Decimal};

use super::Value;
use super::value::{decimal, double, duration};

/// The seconds in the average month of the Gregorian calendar.
const MONTH_SECONDS: i64 = 2_629_746;

/// A value's place in the order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Unbound,
    Blank(String),
    Iri(String),
    /// The nearest double as an ordered integer, then the exact value.
    Number(i64, Option<Decimal>),
    Boolean(bool),
    /// Seconds since 1970. A moment without a time zone counts as in UTC.
    Moment(Decimal),
    Duration(Decimal),
    /// The text, then the language.
    Text(String, String),
    /// The datatype, then the lexical form.
    Other(String, String),
}

impl Rank {
    pub fn of(value: Value) -> Self {
        match value {
            Value::StringLiteral(text) => Self::Text(text, String::new()),
            Value::LangStringLiteral { value, language } => Self::Text(value, language),
            Value::BooleanLiteral(boolean) => Self::Boolean(boolean.into()),
            _ => Self::quantity(&value).unwrap_or_else(|| match Term::from(value) {
                Term::BlankNode(node) => Self::Blank(node.into_string()),
                Term::NamedNode(iri) => Self::Iri(iri.into_string()),
                Term::Literal(literal) => Self::Other(
                    literal.datatype().as_str().to_owned(),
                    literal.value().to_owned(),
                ),
            }),
        }
    }

    fn quantity(value: &Value) -> Option<Self> {
        if let Some(number) = double(value) {
            let bits = (f64::from(number) + 0.0).to_bits().cast_signed();
            let ordered = if bits < 0 { bits ^ i64::MAX } else { bits };
            return Some(Self::Number(
                ordered,
                decimal(value).or_else(|| number.try_into().ok()),
            ));
        }
        if let Value::DayTimeDurationLiteral(span) = value {
            return Some(Self::Duration(span.as_seconds()));
        }
        if let Some(span) = duration(value) {
            let months =
                Decimal::from(span.years() * 12 + span.months()).checked_mul(MONTH_SECONDS)?;
            let minutes = Decimal::from((span.days() * 24 + span.hours()) * 60 + span.minutes());
            return Some(Self::Duration(
                months
                    .checked_add(minutes.checked_mul(60)?)?
                    .checked_add(span.seconds())?,
            ));
        }
        let moment = match *value {
            Value::DateTimeLiteral(moment) => moment,
            Value::DateLiteral(date) => date.try_into().ok()?,
            Value::TimeLiteral(time) => format!("1970-01-01T{time}").parse().ok()?,
            _ => return None,
        };
        let epoch = if moment.timezone().is_some() {
            "1970-01-01T00:00:00Z"
        } else {
            "1970-01-01T00:00:00"
        };
        Some(Self::Moment(
            moment
                .checked_sub(epoch.parse::<DateTime>().ok()?)?
                .as_seconds(),
        ))
    }
}
