//! `xsd:duration` and its two totally ordered subtypes.

use std::cmp::Ordering;
use std::fmt;

use super::calendar::{DAY, day_number};
use super::number::Number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DurationKind {
    Any,
    YearMonth,
    DayTime,
}

/// Whole months and decimal seconds, never of opposite signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Duration {
    pub months: Number,
    pub seconds: Number,
}

/// The letter of a field, and how many months or seconds one of it is.
type Unit = (char, i64);

const MONTH_UNITS: [Unit; 2] = [('Y', 12), ('M', 1)];
const DAY_UNITS: [Unit; 1] = [('D', DAY)];
const TIME_UNITS: [Unit; 3] = [('H', 3600), ('M', 60), ('S', 1)];

impl Duration {
    pub fn parse(kind: DurationKind, text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-');
        let mut rest = unsigned.unwrap_or(text).strip_prefix('P')?;
        (!rest.is_empty() && !rest.ends_with('T')).then_some(())?;
        let (mut months, mut seconds) = (Number::ZERO, Number::ZERO);
        if kind != DurationKind::DayTime {
            months = read_fields(&mut rest, &MONTH_UNITS)?;
        }
        if kind != DurationKind::YearMonth {
            seconds = read_fields(&mut rest, &DAY_UNITS)?;
            if let Some(time) = rest.strip_prefix('T') {
                rest = time;
                seconds = &seconds + &read_fields(&mut rest, &TIME_UNITS)?;
            }
        }
        if unsigned.is_some() {
            (months, seconds) = (-&months, -&seconds);
        }
        rest.is_empty().then_some(Self { months, seconds })
    }

    pub fn of_seconds(seconds: Number) -> Self {
        Self {
            months: Number::ZERO,
            seconds,
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            months: -&self.months,
            seconds: -&self.seconds,
        }
    }

    /// The sum, unless its months and its seconds have opposite signs.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        let (months, seconds) = (&self.months + &other.months, &self.seconds + &other.seconds);
        (&months * &seconds >= Number::ZERO).then_some(Self { months, seconds })
    }

    /// XSD's partial order: the one that holds from each of four dates, which between them start
    /// the shortest and the longest runs of months.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.months == other.months {
            return Some(self.seconds.cmp(&other.seconds));
        }
        let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)]
            .map(|start| self.end_from(start).cmp(&other.end_from(start)));
        (orders == [orders[0]; 4] && orders[0].is_ne()).then_some(orders[0])
    }

    /// The second on the time line at which it ends, if it starts with that year and month.
    fn end_from(&self, (year, month): (i128, i128)) -> Number {
        // The calendar repeats after 4,800 months, which have 146,097 days.
        let (cycles, months) = (&self.months + &Number::from(month - 1)).split(4800);
        let months = months.to_i128().unwrap_or_default();
        let day = Number::from(day_number(year + months / 12, months % 12 + 1, 1));
        let days = &(&cycles * &Number::from(146_097)) + &day;
        &(&days * &Number::from(i128::from(DAY))) + &self.seconds
    }
}

/// Reads those of the fields that are present, in order, and adds them up.
fn read_fields(rest: &mut &str, units: &[Unit]) -> Option<Number> {
    let mut total = Number::ZERO;
    for &(letter, size) in units {
        let after =
            rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' && letter == 'S');
        if let Some(after_letter) = after.strip_prefix(letter) {
            let count = Number::parse_decimal(&rest[..rest.len() - after.len()])?;
            total = &total + &(&count * &Number::from(i128::from(size)));
            *rest = after_letter;
        }
    }
    Some(total)
}

fn write_fields(mut amount: Number, units: &[Unit]) -> String {
    let mut text = String::new();
    for &(letter, size) in units {
        let count;
        (count, amount) = if size == 1 {
            (amount, Number::ZERO)
        } else {
            amount.split(size)
        };
        if count != Number::ZERO {
            text += &format!("{count}{letter}");
        }
    }
    text
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let negative = self.months < Number::ZERO || self.seconds < Number::ZERO;
        let sign = if negative { "-" } else { "" };
        let date = write_fields(self.months.abs(), &MONTH_UNITS)
            + &write_fields(self.seconds.abs(), &DAY_UNITS);
        let time = write_fields(self.seconds.abs().split(DAY).1, &TIME_UNITS);
        match (date.as_str(), time.as_str()) {
            ("", "") => f.write_str("PT0S"),
            (_, "") => write!(f, "{sign}P{date}"),
            _ => write!(f, "{sign}P{date}T{time}"),
        }
    }
}
