//! The built-ins that relate a date, a time, a duration or a URI to its parts.
//!
//! Each can be read both ways: the parts give the whole, and the whole gives each part.

use super::comparison::equal;
use super::strings::text;
use super::{Computed, uris};
use crate::unevaluated::Unevaluated;
use crate::value::{Calendar, DAY, Data, Duration, LiteralError, Moment, Number, Value};

/// What is put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Whole {
    /// Its fields, and perhaps its time zone.
    Moment(Calendar),
    /// Years and months.
    YearMonthDuration,
    /// Days, hours, minutes and seconds.
    DayTimeDuration,
    /// Scheme, host, port, path, query and fragment.
    Uri,
}

fn number(value: &Value) -> Option<&Number> {
    match &value.0 {
        Data::Number(number) => Some(number),
        _ => None,
    }
}

fn numbers(parts: impl IntoIterator<Item = Number>) -> Vec<Data> {
    parts.into_iter().map(Data::Number).collect()
}

/// The total of some counts of units. Only seconds may have a fraction.
fn total(counts: &[Value], units: &[i64], ends_in_seconds: bool) -> Option<Number> {
    (counts.len() == units.len()).then_some(())?;
    counts
        .iter()
        .zip(units)
        .try_fold(Number::ZERO, |sum, (count, &unit)| {
            let count = number(count)?;
            let is_seconds = ends_in_seconds && unit == 1 && count.decimal_places().is_some();
            (count.is_integer() || is_seconds)
                .then(|| &sum + &(count * &Number::from(i128::from(unit))))
        })
}

/// So many of each unit, and the rest. All have the sign of the amount.
fn counts(amount: &Number, units: &[i64]) -> Vec<Number> {
    let (mut rest, mut counts) = (amount.abs(), Vec::new());
    for &unit in units {
        let count;
        (count, rest) = rest.split(unit);
        counts.push(count);
    }
    counts.push(rest);
    if *amount < Number::ZERO {
        counts.iter_mut().for_each(|count| *count = -&*count);
    }
    counts
}

/// The lexical form that some fields and a time zone spell. Reading it checks their ranges.
fn spell(calendar: Calendar, parts: &[Value]) -> Option<String> {
    let mut parts = parts.iter();
    let mut field = |width: usize, may_have_fraction: bool| {
        let value = number(parts.next()?).filter(|n| may_have_fraction || n.is_integer())?;
        let (sign, digits) = (*value < Number::ZERO, value.abs().to_string());
        let padding = width.saturating_sub(digits.find('.').unwrap_or(digits.len()));
        Some([if sign { "-" } else { "" }, &"0".repeat(padding), &digits].concat())
    };
    let mut lexical = String::new();
    for letter in calendar.layout().chars() {
        match letter {
            'y' => lexical += &field(4, false)?,
            'm' | 'd' => lexical += &field(2, false)?,
            't' => lexical += &[field(2, false)?, field(2, false)?, field(2, true)?].join(":"),
            literal => lexical.push(literal),
        }
    }
    let zone = match parts.as_slice() {
        [] => "",
        [zone] => text(zone)?,
        _ => return None,
    };
    (zone.is_empty() || zone.starts_with(['Z', '+', '-'])).then(|| lexical + zone)
}

impl Whole {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "dateTime" => Self::Moment(Calendar::DateTime),
            "date" => Self::Moment(Calendar::Date),
            "time" => Self::Moment(Calendar::Time),
            "yearMonthDuration" => Self::YearMonthDuration,
            "dayTimeDuration" => Self::DayTimeDuration,
            "anyURI" => Self::Uri,
            _ => return None,
        })
    }

    /// The value with these parts.
    pub fn compose(self, parts: &[Value]) -> Computed {
        let duration = |duration: Duration| Data::Duration(duration.into());
        Ok(match self {
            Self::Moment(calendar) => {
                match spell(calendar, parts).map(|text| Moment::parse(calendar, &text)) {
                    Some(Ok(moment)) => Some(Data::Moment(moment.into())),
                    Some(Err(LiteralError::TooLong)) => return Err(Unevaluated::YearTooLarge),
                    _ => None,
                }
            }
            Self::YearMonthDuration => total(parts, &[12, 1], false).map(|months| {
                let seconds = Number::ZERO;
                duration(Duration { months, seconds })
            }),
            Self::DayTimeDuration => total(parts, &[DAY, 3600, 60, 1], true)
                .map(|seconds| duration(Duration::of_seconds(seconds))),
            Self::Uri => uris::compose(parts),
        })
    }

    /// The parts of a value, as its canonical form has them. A missing time zone is `""`.
    pub fn split(self, whole: &Value) -> Option<Vec<Data>> {
        match (self, &whole.0) {
            (Self::Moment(calendar), Data::Moment(moment)) if moment.calendar == calendar => {
                let ((year, month, day), time) = moment.civil();
                let mut parts = Vec::new();
                if calendar != Calendar::Time {
                    parts.extend(numbers([year, month, day].map(Number::from)));
                }
                if calendar != Calendar::Date {
                    parts.extend(numbers(counts(&time, &[3600, 60])));
                }
                parts.push(Data::String(moment.zone().into()));
                Some(parts)
            }
            (Self::YearMonthDuration, Data::Duration(span)) if span.seconds == Number::ZERO => {
                Some(numbers(counts(&span.months, &[12])))
            }
            (Self::DayTimeDuration, Data::Duration(span)) if span.months == Number::ZERO => {
                Some(numbers(counts(&span.seconds, &[DAY, 3600, 60])))
            }
            (Self::Uri, _) => uris::split(text(whole)?),
            _ => None,
        }
    }

    /// Whether a value has these parts. Where they leave the time zone out, it may have any.
    pub fn has(self, whole: &Value, parts: &[Value]) -> Result<bool, Unevaluated> {
        let Some(own) = self.split(whole) else {
            return Ok(false);
        };
        let mut parts = parts.to_vec();
        if matches!(self, Self::Moment(_)) && parts.len() + 1 == own.len() {
            parts.extend(own.last().cloned().map(Value));
        }
        let are_its_own = || own.iter().eq(parts.iter().map(|part| &part.0));
        let composed = self.compose(&parts)?.map(Value);
        Ok(match self {
            Self::Uri => are_its_own() || composed.as_ref().and_then(text) == text(whole),
            // One instant has other fields in another time zone.
            Self::Moment(_) => composed.as_ref() == Some(whole),
            _ => composed.is_some_and(|composed| equal(&composed, whole)),
        })
    }
}
