//! Arithmetic on dates, times and durations. Each built-in is one of XPath's operators, for one
//! pair of types.

use super::Computed;
use crate::value::{Calendar, Data, Duration, DurationKind, Moment, Number, Value};
use crate::xpath::{Atomic, Operator, Typed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Operand {
    Moment(Calendar),
    Months,
    Seconds,
    Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Temporal(Function);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Function {
    Operator(Operand, Operator, Operand),
    /// The whole months from the second `xsd:dateTime` to the first.
    MonthsBetween,
}

impl Operand {
    fn of(self, value: &Value) -> Option<Atomic> {
        Some(Atomic(match (self, &value.0) {
            (Self::Moment(calendar), Data::Moment(moment)) if moment.calendar == calendar => {
                Typed::Moment((**moment).clone())
            }
            (Self::Months, Data::Duration(span)) if span.seconds == Number::ZERO => {
                Typed::Duration(DurationKind::YearMonth, (**span).clone())
            }
            (Self::Seconds, Data::Duration(span)) if span.months == Number::ZERO => {
                Typed::Duration(DurationKind::DayTime, (**span).clone())
            }
            (Self::Number, Data::Number(number)) => Typed::Decimal(number.clone()),
            (Self::Number, Data::Floating(value)) => {
                Typed::Floating(value.precision, value.to_f64())
            }
            _ => return None,
        }))
    }
}

impl Temporal {
    pub fn from_name(name: &str) -> Option<Self> {
        use Operator::{Add, Divide, Multiply, Subtract};
        let moment = |name: &str| match name {
            "DateTime" => Some(Operand::Moment(Calendar::DateTime)),
            "Date" => Some(Operand::Moment(Calendar::Date)),
            "Time" => Some(Operand::Moment(Calendar::Time)),
            _ => None,
        };
        let of = |left, operator, right| Some(Self(Function::Operator(left, operator, right)));
        let between = |name| of(moment(name)?, Subtract, moment(name)?);
        match name {
            "subtractDates" => return between("Date"),
            "subtractTimes" => return between("Time"),
            "subtractDateTimesYieldingDayTimeDuration" => return between("DateTime"),
            "subtractDateTimesYieldingYearMonthDuration" => {
                return Some(Self(Function::MonthsBetween));
            }
            _ => {}
        }
        let verbs = [
            ("add", Add),
            ("subtract", Subtract),
            ("multiply", Multiply),
            ("divide", Divide),
        ];
        let spans = [
            ("YearMonthDuration", Operand::Months),
            ("DayTimeDuration", Operand::Seconds),
        ];
        let (rest, operator) = (verbs.into_iter())
            .find_map(|(verb, operator)| Some((name.strip_prefix(verb)?, operator)))?;
        let (rest, span) =
            (spans.into_iter()).find_map(|(noun, span)| Some((rest.strip_prefix(noun)?, span)))?;
        match (operator, rest) {
            (Add | Subtract, "s") => of(span, operator, span),
            // SWRL's text and its vocabulary differ on the plural.
            (Multiply | Divide, "" | "s") => of(span, operator, Operand::Number),
            (_, "ToTime" | "FromTime") if span == Operand::Months => None,
            (Add, _) => of(moment(rest.strip_prefix("To")?)?, operator, span),
            (Subtract, _) => of(moment(rest.strip_prefix("From")?)?, operator, span),
            _ => None,
        }
    }

    /// A sum of durations takes one or more operands, the others two.
    pub fn apply(self, inputs: &[Value]) -> Computed {
        let Function::Operator(left, operator, right) = self.0 else {
            return Ok(months_between(inputs));
        };
        let fits = inputs.len() == 2 || (operator == Operator::Add && left == right);
        let Some((first, rest)) = inputs.split_first().filter(|_| fits) else {
            return Ok(None);
        };
        let mut result = left.of(first);
        for operand in rest {
            result = match result.zip(right.of(operand)) {
                Some((left, right)) => left.calculate(operator, &right)?,
                None => None,
            };
        }
        Ok(match result {
            Some(Atomic(Typed::Moment(moment))) => Some(Data::Moment(moment.into())),
            Some(Atomic(Typed::Duration(_, span))) => Some(Data::Duration(span.into())),
            _ => None,
        })
    }
}

/// The most months that can be added to the start, or taken from it, without passing the end.
fn months_between(inputs: &[Value]) -> Option<Data> {
    let [Value(Data::Moment(end)), Value(Data::Moment(start))] = inputs else {
        return None;
    };
    let are_alike = [end.calendar, start.calendar] == [Calendar::DateTime; 2]
        && end.offset.is_some() == start.offset.is_some();
    are_alike.then_some(())?;
    let month = |moment: &Moment| {
        let ((year, month, _), _) = moment.civil();
        year * 12 + month
    };
    let span = |months: i128| Duration {
        months: months.into(),
        seconds: Number::ZERO,
    };
    // Time zones move each end by less than a month, so the calendar's count is nearly right.
    let sign = if end.instant < start.instant { -1 } else { 1 };
    let most = (month(end) - month(start)).abs() + 1;
    let fits = |months: &i128| {
        start
            .after(&span(*months))
            .is_some_and(|reached| match sign {
                1 => reached.instant <= end.instant,
                _ => reached.instant >= end.instant,
            })
    };
    let months = (0..=most).rev().map(|months| sign * months).find(fits)?;
    Some(Data::Duration(span(months).into()))
}
