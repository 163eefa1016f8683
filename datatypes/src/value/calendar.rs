//! The proleptic Gregorian calendar, and the eight XSD types that are built on it.

/// Seconds in a day. XSD has no leap seconds.
pub(crate) const DAY: i64 = 86_400;

/// The leap year that stands in where a type has no year.
pub(super) const REFERENCE_YEAR: i128 = 1972;

/// Which fields a date or time has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Calendar {
    DateTime,
    Time,
    Date,
    YearMonth,
    Year,
    MonthDay,
    Month,
    Day,
}

impl Calendar {
    pub const ALL: [Self; 8] = [
        Self::DateTime,
        Self::Time,
        Self::Date,
        Self::YearMonth,
        Self::Year,
        Self::MonthDay,
        Self::Month,
        Self::Day,
    ];

    /// The local name in the XSD namespace.
    pub fn name(self) -> &'static str {
        match self {
            Self::DateTime => "dateTime",
            Self::Time => "time",
            Self::Date => "date",
            Self::YearMonth => "gYearMonth",
            Self::Year => "gYear",
            Self::MonthDay => "gMonthDay",
            Self::Month => "gMonth",
            Self::Day => "gDay",
        }
    }

    /// The lexical form: year, month, day and time of day, between literal characters.
    pub fn layout(self) -> &'static str {
        match self {
            Self::DateTime => "y-m-dTt",
            Self::Time => "t",
            Self::Date => "y-m-d",
            Self::YearMonth => "y-m",
            Self::Year => "y",
            Self::MonthDay => "--m-d",
            Self::Month => "--m",
            Self::Day => "---d",
        }
    }

    /// Whether there is a value between any two.
    pub fn is_dense(self) -> bool {
        matches!(self, Self::DateTime | Self::Time)
    }

    /// Whether XPath subtracts its values, and adds durations to them.
    pub fn has_arithmetic(self) -> bool {
        matches!(self, Self::DateTime | Self::Time | Self::Date)
    }

    /// For a type with no year, the first day that its values use and the day after the last.
    pub fn window(self) -> Option<(i128, i128)> {
        let first = day_number(REFERENCE_YEAR, 1, 1);
        match self {
            Self::Time => Some((first, first + 1)),
            Self::Day => Some((first, first + 31)),
            Self::Month | Self::MonthDay => Some((first, first + 366)),
            _ => None,
        }
    }

    /// Numbers a discrete type's periods (days, months or years): the one that holds `day`.
    pub fn period_of(self, day: i128) -> i128 {
        let (year, month, _) = civil_date(day);
        match self {
            Self::Year => year,
            Self::YearMonth | Self::Month => year * 12 + month - 1,
            _ => day,
        }
    }

    pub fn first_day_of(self, period: i128) -> i128 {
        match self {
            Self::Year => day_number(period, 1, 1),
            Self::YearMonth | Self::Month => {
                day_number(period.div_euclid(12), period.rem_euclid(12) + 1, 1)
            }
            _ => period,
        }
    }
}

/// The calendar repeats after 400 years, so all but a count of those is worked out in 32 bits.
const DAYS_IN_400_YEARS: i64 = 146_097;

fn cycles(number: i128, length: i64) -> (i128, u32) {
    match i64::try_from(number) {
        Ok(small) => (
            small.div_euclid(length).into(),
            small.rem_euclid(length) as u32,
        ),
        Err(_) => (
            number.div_euclid(length.into()),
            number.rem_euclid(length.into()) as u32,
        ),
    }
}

/// The days of a cycle before a month, from 1 to 13, of one of its years.
fn days_before(year: u32, month: u32) -> u32 {
    const EARLIER_MONTHS: [u32; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
    let februaries = year + u32::from(month > 2);
    let leap_days = februaries.div_ceil(4) - februaries.div_ceil(100) + februaries.div_ceil(400);
    year * 365 + leap_days + EARLIER_MONTHS[month as usize - 1]
}

pub(super) fn days_in_month(year: i128, month: i128) -> i128 {
    let (year, month) = (cycles(year, 400).1, month as u32);
    (days_before(year, month + 1) - days_before(year, month)).into()
}

/// Days since the first day of the year 0.
pub(crate) fn day_number(year: i128, month: i128, day: i128) -> i128 {
    let (cycles, year) = cycles(year, 400);
    cycles * i128::from(DAYS_IN_400_YEARS) + i128::from(days_before(year, month as u32)) + day - 1
}

/// The year, month and day of a [`day_number`].
pub(super) fn civil_date(number: i128) -> (i128, i128, i128) {
    let (cycles, day) = cycles(number, DAYS_IN_400_YEARS);
    // Each guess is right, or one too high.
    let mut year = day / 365;
    year -= u32::from(days_before(year, 1) > day);
    let mut month = (day - days_before(year, 1)) / 31 + 2;
    month -= u32::from(days_before(year, month) > day);
    let day = day - days_before(year, month) + 1;
    (cycles * 400 + i128::from(year), month.into(), day.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn day_numbers_are_consecutive_across_the_year_zero() {
        let mut expected = day_number(-101, 1, 1);
        for year in -101..=401 {
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            assert_eq!(days_in_month(year, 2), 28 + i128::from(is_leap));
            for month in 1..=12 {
                for day in 1..=days_in_month(year, month) {
                    assert_eq!(day_number(year, month, day), expected);
                    assert_eq!(civil_date(expected), (year, month, day));
                    expected += 1;
                }
            }
        }
    }
}
