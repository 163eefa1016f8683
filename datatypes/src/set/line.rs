//! Intervals on a [`Line`], and the values that they hold.

use super::space::Line;
use crate::automata::HUGE;
use crate::steps::Steps;
use crate::value::{
    Calendar, DAY, Data, Duration, Floating, MAX_OFFSET, Moment, Number, Value, offset_seconds,
};

/// The longest binary value that is listed. A set with a longer one has [`HUGE`] many.
const MAX_LISTED_OCTETS: i128 = 1 << 16;

/// The gap just before or just after a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub at: Number,
    after: bool,
}

pub(super) type Intervals = Steps<Cut, bool>;

impl Cut {
    pub fn before(at: impl Into<Number>) -> Self {
        Self {
            at: at.into(),
            after: false,
        }
    }

    pub fn after(at: impl Into<Number>) -> Self {
        Self {
            at: at.into(),
            after: true,
        }
    }

    fn next_integer(&self) -> Number {
        if self.after {
            &self.at.floor() + &Number::ONE
        } else {
            self.at.ceil()
        }
    }
}

pub(super) fn between(from: Option<Cut>, to: Option<Cut>) -> Intervals {
    Steps::window(from, to, true, false)
}

/// Values that follow each other.
enum Run {
    Infinite,
    One(Data),
    /// Those with the indices `first..end`, and for dates, that offset.
    Indices {
        first: Number,
        end: Number,
        offset: Option<i16>,
    },
}

/// How many values of `line` the intervals hold, up to [`HUGE`].
pub(super) fn size(line: Line, intervals: &Intervals) -> u128 {
    let mut total = 0;
    for run in runs(line, intervals) {
        total += match run {
            Run::Infinite => HUGE,
            Run::One(_) => 1,
            Run::Indices { first, end, .. } if matches!(line, Line::Binary(_)) => {
                // Ten octets already have HUGE many values.
                indices(first, end)
                    .take(11)
                    .map(|length| 1 << (8 * saturate(&length).min(10)))
                    .sum()
            }
            Run::Indices { first, end, .. } => saturate(&(&end - &first)),
        };
        if total >= HUGE {
            return HUGE;
        }
    }
    total
}

/// The values in the finite runs of the intervals.
pub(super) fn values(line: Line, intervals: &Intervals) -> impl Iterator<Item = Value> {
    let members = runs(line, intervals).flat_map(move |run| -> Box<dyn Iterator<Item = Data>> {
        match (run, line) {
            (Run::Infinite, _) => Box::new(std::iter::empty()),
            (Run::One(data), _) => Box::new(std::iter::once(data)),
            (Run::Indices { first, end, .. }, Line::Binary(encoding)) => {
                let lengths = indices(first, end.min(MAX_LISTED_OCTETS.into()));
                let octets = lengths.flat_map(|length| octet_strings(saturate(&length) as usize));
                Box::new(octets.map(move |octets| Data::Binary(encoding, octets.into())))
            }
            (Run::Indices { first, end, offset }, _) => {
                Box::new(indices(first, end).filter_map(move |index| member(line, index, offset)))
            }
        }
    });
    members.map(Value)
}

fn saturate(count: &Number) -> u128 {
    count
        .to_i128()
        .map_or(HUGE, |count| count.unsigned_abs().min(HUGE))
}

fn indices(first: Number, end: Number) -> impl Iterator<Item = Number> {
    std::iter::successors(Some(first), |index| Some(index + &Number::ONE))
        .take_while(move |index| *index < end)
}

fn octet_strings(length: usize) -> impl Iterator<Item = Vec<u8>> {
    std::iter::successors(Some(vec![0u8; length]), |octets| {
        let mut next = octets.clone();
        let last = next.iter().rposition(|&octet| octet < u8::MAX)?;
        next[last] += 1;
        next[last + 1..].fill(0);
        Some(next)
    })
}

/// The value with that index on a discrete line.
fn member(line: Line, index: Number, offset: Option<i16>) -> Option<Data> {
    Some(match line {
        Line::Floating(precision) => Data::Floating(Floating {
            precision,
            rank: index.to_i128()?.try_into().ok()?,
        }),
        Line::Boolean => Data::Boolean(index == Number::ONE),
        Line::Months => Data::Duration(
            Duration {
                months: index,
                seconds: Number::ZERO,
            }
            .into(),
        ),
        Line::Moment { calendar, .. } => {
            let local = calendar.first_day_of(index.to_i128()?) * i128::from(DAY);
            Data::Moment(Moment::from_local(calendar, &local.into(), offset).into())
        }
        _ => Data::Number(index),
    })
}

/// The runs of the intervals. Moments with a time zone have theirs once for each offset.
fn runs(line: Line, intervals: &Intervals) -> impl Iterator<Item = Run> {
    let zoned = matches!(line, Line::Moment { zoned: true, .. });
    let widest = if zoned { MAX_OFFSET } else { 0 };
    intervals
        .pieces()
        .filter(|(_, _, inside)| **inside)
        .flat_map(move |(from, to, _)| {
            (-widest..=widest)
                .filter_map(move |offset| run(line, from, to, zoned.then_some(offset)))
        })
}

fn run(line: Line, from: Option<&Cut>, to: Option<&Cut>, offset: Option<i16>) -> Option<Run> {
    let local = |cut: &Cut| Cut {
        at: &cut.at + &offset_seconds(offset),
        after: cut.after,
    };
    let (lowest, highest) = extent(line);
    let from = from
        .map(local)
        .into_iter()
        .chain(lowest.map(Cut::before))
        .max();
    let to = to
        .map(local)
        .into_iter()
        .chain(highest.map(Cut::before))
        .min();
    let (Some(from), Some(to)) = (from, to) else {
        return Some(Run::Infinite);
    };
    if from >= to {
        return None;
    }
    let (first, end) = match line {
        Line::Integer | Line::Floating(_) | Line::Boolean | Line::Binary(_) | Line::Months => {
            (from.next_integer(), to.next_integer())
        }
        Line::Moment { calendar, .. } if !calendar.is_dense() => {
            (next_period(calendar, &from)?, next_period(calendar, &to)?)
        }
        _ if from.at == to.at => return point(line, from.at, offset).map(Run::One),
        _ => return Some(Run::Infinite),
    };
    Some(Run::Indices { first, end, offset })
}

/// The first position that has a value, and the position after the last, in local time.
fn extent(line: Line) -> (Option<i128>, Option<i128>) {
    match line {
        Line::Floating(precision) => (
            Some((*precision.ordered_ranks().start()).into()),
            Some(i128::from(precision.nan_rank()) + 1),
        ),
        Line::Boolean => (Some(0), Some(2)),
        Line::Binary(_) => (Some(0), None),
        Line::Moment { calendar, .. } => calendar
            .window()
            .map(|(first, end)| (first * i128::from(DAY), end * i128::from(DAY)))
            .unzip(),
        _ => (None, None),
    }
}

/// The value at one position of a dense line, if the line has one there.
fn point(line: Line, at: Number, offset: Option<i16>) -> Option<Data> {
    match line {
        Line::Moment { calendar, .. } => Some(Data::Moment(
            Moment::from_local(calendar, &at, offset).into(),
        )),
        Line::Seconds => (at != Number::ZERO).then(|| {
            Data::Duration(
                Duration {
                    months: Number::ZERO,
                    seconds: at,
                }
                .into(),
            )
        }),
        _ => (Line::of_number(&at) == line).then_some(Data::Number(at)),
    }
}

/// A distance between positions after which a line has another value.
pub(super) fn stride(line: Line) -> i128 {
    match line {
        Line::Moment { calendar, .. } if !calendar.is_dense() => i128::from(DAY),
        _ => 1,
    }
}

/// A value at a position of a line, or soon after it.
pub(super) fn near(line: Line, at: Number) -> Option<Data> {
    let offset = matches!(line, Line::Moment { zoned: true, .. }).then_some(0);
    match line {
        Line::Moment { calendar, .. } if !calendar.is_dense() => {
            member(line, next_period(calendar, &Cut::before(at))?, offset)
        }
        Line::Months => member(line, Cut::before(at).next_integer(), None),
        _ => point(line, at, offset),
    }
}

/// The first period that starts after a cut.
fn next_period(calendar: Calendar, cut: &Cut) -> Option<Number> {
    let last_second_before = cut.next_integer().to_i128()? - 1;
    Some((calendar.period_of(last_second_before.div_euclid(DAY.into())) + 1).into())
}
