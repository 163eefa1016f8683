//! XPath's functions on the parts of dates and times.

use std::time::SystemTime;

use super::atomic::{Atomic, Typed};
use crate::value::{
    Calendar, DAY, Duration, DurationKind, MAX_OFFSET, Moment, Number, day_number, offset_seconds,
};

/// A part of a date or a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// An integer, which is 0 for 1 BCE.
    Year,
    /// From 1 to 12.
    Month,
    /// From 1 to 31.
    Day,
    /// From 0 to 23.
    Hours,
    /// From 0 to 59.
    Minutes,
    /// A decimal below 60.
    Seconds,
    /// The offset from UTC, as a duration.
    Timezone,
}

impl Atomic {
    /// The `xsd:dateTime` of this moment, in UTC.
    pub fn now() -> Self {
        let since = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let seconds = &Number::from(since.as_nanos() as i128) * &Number::Small(1, 1_000_000_000);
        let instant = &seconds + &Number::from(day_number(1970, 1, 1) * i128::from(DAY));
        Self(Typed::Moment(Moment::from_local(
            Calendar::DateTime,
            &instant,
            Some(0),
        )))
    }

    /// A part as it is written, if the value has it.
    pub fn field(&self, field: Field) -> Option<Self> {
        let Typed::Moment(moment) = &self.0 else {
            return None;
        };
        let ((year, month, day), time) = moment.civil();
        let (letter, part) = match field {
            Field::Year => ('y', Typed::Integer(year.into())),
            Field::Month => ('m', Typed::Integer(month.into())),
            Field::Day => ('d', Typed::Integer(day.into())),
            Field::Hours => ('t', Typed::Integer(time.split(3600).0)),
            Field::Minutes => ('t', Typed::Integer(time.split(3600).1.split(60).0)),
            Field::Seconds => ('t', Typed::Decimal(time.split(60).1)),
            Field::Timezone => {
                let span = Duration::of_seconds(offset_seconds(Some(moment.offset?)));
                return Some(Self(Typed::Duration(DurationKind::DayTime, span)));
            }
        };
        moment
            .calendar
            .layout()
            .contains(letter)
            .then_some(Self(part))
    }

    /// The time zone of a date or a time as its canonical form has it: `Z`, `-05:00` or nothing.
    pub fn zone(&self) -> Option<String> {
        match &self.0 {
            Typed::Moment(moment) => Some(moment.zone()),
            _ => None,
        }
    }

    /// `fn:adjust-dateTime-to-timezone` and its like: the same instant in another zone, or a value
    /// without a zone in that one.
    pub fn adjust(&self, zone: &Self) -> Option<Self> {
        let (Typed::Moment(moment), Typed::Duration(_, zone)) = (&self.0, &zone.0) else {
            return None;
        };
        let minutes = zone.seconds.divide(&60.into())?.to_i128()?;
        let offset = i16::try_from(minutes).ok().filter(|minutes| {
            zone.months == Number::ZERO && (-MAX_OFFSET..=MAX_OFFSET).contains(minutes)
        })?;
        let shift = offset_seconds(moment.offset.map(|_| offset));
        let moved = Moment::from_local(moment.calendar, &(&moment.instant + &shift), Some(offset));
        Some(Self(Typed::Moment(moved.as_type(moment.calendar))))
    }
}
