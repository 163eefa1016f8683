//! The disjoint spaces into which all data values fall.

use crate::value::{Calendar, Data, Encoding, Number, Precision, Value, split_tagged};

/// A space whose values are told apart by a position on a number line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Line {
    Integer,
    /// The decimals that are not integers.
    Decimal,
    /// The rationals that are not decimals.
    Fraction,
    Irrational,
    /// By rank.
    Floating(Precision),
    Boolean,
    /// By length.
    Binary(Encoding),
    /// By instant.
    Moment {
        calendar: Calendar,
        zoned: bool,
    },
    /// The durations of whole months, zero included.
    Months,
    /// The durations of seconds alone, zero excluded.
    Seconds,
    /// No facet divides these last two, so all their values are at position 0.
    MixedDuration,
    Xml,
}

/// A space whose values are told apart by length and by automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Text {
    String,
    Tagged,
    Uri,
}

/// Where a value lies.
pub(super) enum Place<'a> {
    Line(Line, Number),
    /// The word that automata read, and the part of it whose length counts.
    Text {
        space: Text,
        word: &'a str,
        measured: &'a str,
    },
}

impl<'a> Place<'a> {
    pub fn of(value: &'a Value) -> Self {
        let line = |line, position: &Number| Self::Line(line, position.clone());
        match &value.0 {
            Data::Number(number) => line(Line::of_number(number), number),
            Data::Floating(value) => Self::Line(
                Line::Floating(value.precision),
                i128::from(value.rank).into(),
            ),
            Data::Boolean(value) => Self::Line(Line::Boolean, i128::from(*value).into()),
            Data::Binary(encoding, octets) => {
                Self::Line(Line::Binary(*encoding), (octets.len() as i128).into())
            }
            Data::Xml(_) => line(Line::Xml, &Number::ZERO),
            Data::Moment(moment) => line(
                Line::Moment {
                    calendar: moment.calendar,
                    zoned: moment.offset.is_some(),
                },
                &moment.instant,
            ),
            Data::Duration(duration) if duration.seconds == Number::ZERO => {
                line(Line::Months, &duration.months)
            }
            Data::Duration(duration) if duration.months == Number::ZERO => {
                line(Line::Seconds, &duration.seconds)
            }
            Data::Duration(_) => line(Line::MixedDuration, &Number::ZERO),
            Data::String(word) => Self::Text {
                space: Text::String,
                word,
                measured: word,
            },
            Data::Uri(word) => Self::Text {
                space: Text::Uri,
                word,
                measured: word,
            },
            Data::Tagged(word) => Self::Text {
                space: Text::Tagged,
                word,
                measured: split_tagged(word).1,
            },
        }
    }
}

impl Line {
    pub fn of_number(number: &Number) -> Self {
        if number.is_integer() {
            Self::Integer
        } else if number.decimal_places().is_some() {
            Self::Decimal
        } else {
            Self::Fraction
        }
    }
}
