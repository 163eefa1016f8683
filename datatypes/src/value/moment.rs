//! Dates and times, with or without a time zone offset.

use std::cmp::Ordering;
use std::fmt;

use super::LiteralError;
use super::calendar::{Calendar, DAY, REFERENCE_YEAR, civil_date, day_number, days_in_month};
use super::duration::Duration;
use super::number::{Number, all_digits};

/// The largest time zone offset, in minutes.
pub(crate) const MAX_OFFSET: i16 = 14 * 60;

/// Longer years would overflow the calendar's arithmetic.
const MAX_YEAR_DIGITS: usize = 24;

/// A value of one of the [`Calendar`] types.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Moment {
    pub calendar: Calendar,
    /// Seconds on the time line at which it starts: in UTC, or as written if it has no offset.
    pub instant: Number,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
}

impl Moment {
    pub fn from_local(calendar: Calendar, local: &Number, offset: Option<i16>) -> Self {
        Self {
            calendar,
            instant: local - &offset_seconds(offset),
            offset,
        }
    }

    pub fn parse(calendar: Calendar, text: &str) -> Result<Self, LiteralError> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        if unsigned.bytes().take_while(u8::is_ascii_digit).count() > MAX_YEAR_DIGITS {
            return Err(LiteralError::TooLong);
        }
        Self::read(calendar, Cursor(text)).ok_or(LiteralError::IllTyped)
    }

    fn read(calendar: Calendar, mut cursor: Cursor<'_>) -> Option<Self> {
        let (mut year, mut month, mut day, mut time) = (REFERENCE_YEAR, 1, 1, Number::ZERO);
        for field in calendar.layout().chars() {
            match field {
                'y' => year = cursor.year()?,
                'm' => month = cursor.two_digits(1, 12)?,
                'd' => day = cursor.two_digits(1, days_in_month(year, month))?,
                't' => time = cursor.time_of_day()?,
                literal => cursor.expect(literal)?,
            }
        }
        if calendar == Calendar::Time {
            time = time.split(DAY).1;
        }
        let midnight = Number::from(day_number(year, month, day) * i128::from(DAY));
        let offset = if cursor.0.is_empty() {
            None
        } else {
            Some(cursor.offset()?)
        };
        cursor
            .0
            .is_empty()
            .then(|| Self::from_local(calendar, &(&midnight + &time), offset))
    }

    /// The year, month and day as they are written, and the seconds since that midnight.
    pub fn civil(&self) -> ((i128, i128, i128), Number) {
        let (days, time) = match self.offset {
            None | Some(0) => self.instant.split(DAY),
            offset => (&self.instant + &offset_seconds(offset)).split(DAY),
        };
        (civil_date(days.to_i128().unwrap_or_default()), time)
    }

    /// The offset as it is written.
    pub fn zone(&self) -> String {
        match self.offset {
            None => String::new(),
            Some(0) => "Z".to_owned(),
            Some(offset) => {
                let sign = if offset < 0 { '-' } else { '+' };
                format!("{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60)
            }
        }
    }

    /// The value that keeps the offset, and those fields that the type has.
    pub fn as_type(&self, calendar: Calendar) -> Self {
        let ((year, month, day), time) = self.civil();
        let has = |letter| calendar.layout().contains(letter);
        let field = |letter, own, usual| if has(letter) { own } else { usual };
        let day = day_number(
            field('y', year, REFERENCE_YEAR),
            field('m', month, 1),
            field('d', day, 1),
        );
        let time = if has('t') { time } else { Number::ZERO };
        Self::from_local(
            calendar,
            &(&Number::from(day * i128::from(DAY)) + &time),
            self.offset,
        )
    }

    /// [`as_type`](Self::as_type), where XPath allows it.
    pub fn cast(&self, calendar: Calendar) -> Option<Self> {
        let is_allowed = match self.calendar {
            Calendar::DateTime => true,
            Calendar::Date => calendar != Calendar::Time,
            own => own == calendar,
        };
        is_allowed.then(|| self.as_type(calendar))
    }

    /// Adds the months, stopping at the end of a shorter month, and then the seconds.
    /// `None` if the year gets too long.
    pub fn after(&self, span: &Duration) -> Option<Self> {
        let ((year, month, day), time) = self.civil();
        let is_near = |year: &i128| year.abs() < 10i128.pow(MAX_YEAR_DIGITS as u32);
        let (year, month) = (&Number::from(year * 12 + month - 1) + &span.months).split(12);
        let (year, month) = (year.to_i128().filter(is_near)?, month.to_i128()? + 1);
        let day = day_number(year, month, day.min(days_in_month(year, month)));
        let local = &(&Number::from(day * i128::from(DAY)) + &time) + &span.seconds;
        local.split(DAY * 365).0.to_i128().filter(is_near)?;
        Some(Self::from_local(self.calendar, &local, self.offset).as_type(self.calendar))
    }

    /// XSD's partial order: a value with no offset could be in any time zone.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let comparable = self.offset.is_some() == other.offset.is_some()
            || (&self.instant - &other.instant).abs() > offset_seconds(Some(MAX_OFFSET));
        (self.calendar == other.calendar && comparable).then(|| self.instant.cmp(&other.instant))
    }
}

pub(crate) fn offset_seconds(offset: Option<i16>) -> Number {
    Number::from(i128::from(offset.unwrap_or(0)) * 60)
}

/// The text that is still to be read.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn expect(&mut self, literal: char) -> Option<()> {
        self.0 = self.0.strip_prefix(literal)?;
        Some(())
    }

    fn digits(&mut self) -> &'a str {
        let digits;
        (digits, self.0) = self
            .0
            .split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        digits
    }

    fn two_digits(&mut self, min: i128, max: i128) -> Option<i128> {
        let digits = self.digits();
        digits
            .parse()
            .ok()
            .filter(|value| digits.len() == 2 && (min..=max).contains(value))
    }

    fn year(&mut self) -> Option<i128> {
        let sign = if self.expect('-').is_some() { -1 } else { 1 };
        let digits = self.digits();
        (digits.len() == 4 || digits.len() > 4 && !digits.starts_with('0')).then_some(())?;
        Some(sign * digits.parse::<i128>().ok()?)
    }

    fn minutes(&mut self) -> Option<i128> {
        let hours = self.two_digits(0, 24)?;
        self.expect(':')?;
        Some(hours * 60 + self.two_digits(0, 59)?)
    }

    fn time_of_day(&mut self) -> Option<Number> {
        let minutes = self.minutes()?;
        self.expect(':')?;
        let mut time = Number::from(minutes * 60 + self.two_digits(0, 59)?);
        let rest = self.0;
        if self.expect('.').is_some() {
            let digits = Some(self.digits()).filter(|digits| all_digits(digits))?;
            time = &time + &Number::parse_decimal(&rest[..=digits.len()])?;
        }
        (time <= Number::from(i128::from(DAY))).then_some(time)
    }

    fn offset(&mut self) -> Option<i16> {
        if self.expect('Z').is_some() {
            return Some(0);
        }
        let sign = self
            .expect('+')
            .map(|()| 1)
            .or_else(|| self.expect('-').map(|()| -1))?;
        let minutes = i16::try_from(self.minutes()?).ok()?;
        (minutes <= MAX_OFFSET).then_some(sign * minutes)
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((year, month, day), time) = self.civil();
        for field in self.calendar.layout().chars() {
            match field {
                'y' if year < 0 => write!(f, "{year:05}")?,
                'y' => write!(f, "{year:04}")?,
                'm' => write!(f, "{month:02}")?,
                'd' => write!(f, "{day:02}")?,
                't' => {
                    let (minutes, seconds) = time.split(60);
                    let minutes = minutes.to_i128().unwrap_or_default();
                    let padding = if seconds < Number::from(10) { "0" } else { "" };
                    write!(
                        f,
                        "{:02}:{:02}:{padding}{seconds}",
                        minutes / 60,
                        minutes % 60
                    )?;
                }
                literal => write!(f, "{literal}")?,
            }
        }
        f.write_str(&self.zone())
    }
}
