//! The regions of datatypes and of their facets.

use super::line::{Cut, Intervals, between};
use super::region::Region;
use super::space::{Line, Text};
use super::text::{self, Words};
use crate::automata::{Language, PatternError};
use crate::datatype::{Datatype, RDF, XSD};
use crate::steps::Steps;
use crate::value::{
    Calendar, Data, DurationKind, Encoding, Floating, MAX_OFFSET, Moment, Number, Precision, Value,
    offset_seconds,
};

/// Why a datatype restriction has no [`ValueSet`](crate::ValueSet).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FacetError {
    /// The restricted datatype is not in the map.
    #[error("the datatype <{0}> is not supported")]
    UnknownDatatype(String),
    /// The facet is unknown, or not one of this datatype's.
    #[error("the facet <{facet}> does not apply to <{datatype}>")]
    Inapplicable {
        /// The facet's IRI.
        facet: String,
        /// The datatype's IRI.
        datatype: String,
    },
    /// The facet cannot take this value.
    #[error("{value} is not a valid value for the facet <{facet}>: {reason}")]
    InvalidValue {
        /// The facet's IRI.
        facet: String,
        /// The value, as a literal in N-Triples.
        value: String,
        /// What is wrong with it.
        reason: &'static str,
    },
}

const NUMBERS: [Line; 4] = [
    Line::Integer,
    Line::Decimal,
    Line::Fraction,
    Line::Irrational,
];

fn lines(lines: impl IntoIterator<Item = (Line, Intervals)>) -> Region {
    Region {
        lines: lines.into_iter().collect(),
        ..Region::default()
    }
}

fn texts(texts: impl IntoIterator<Item = (Text, Words)>) -> Region {
    Region {
        texts: texts.into_iter().collect(),
        ..Region::default()
    }
}

/// The value space of a datatype.
pub(super) fn value_space(datatype: Datatype) -> Region {
    let whole = |spaces: &[Line]| lines(spaces.iter().map(|&line| (line, Steps::constant(true))));
    let all_words = |spaces: &[Text]| {
        texts(
            spaces
                .iter()
                .map(|&space| (space, Steps::constant(Language::Constant(true)))),
        )
    };
    let closed =
        |min: Option<i128>, max: Option<i128>| between(min.map(Cut::before), max.map(Cut::after));
    match datatype {
        Datatype::Literal => Region::default().complement(),
        Datatype::Real => whole(&NUMBERS),
        Datatype::Rational => whole(&NUMBERS[..3]),
        Datatype::Decimal => whole(&NUMBERS[..2]),
        Datatype::Integer(min, max) => lines([(Line::Integer, closed(min, max))]),
        Datatype::Floating(precision) => whole(&[Line::Floating(precision)]),
        Datatype::Boolean => whole(&[Line::Boolean]),
        Datatype::String(kind) => texts([(Text::String, Steps::constant(kind.language().clone()))]),
        Datatype::PlainLiteral => all_words(&[Text::String, Text::Tagged]),
        Datatype::LangString => all_words(&[Text::Tagged]),
        Datatype::AnyUri => all_words(&[Text::Uri]),
        Datatype::HexBinary => whole(&[Line::Binary(Encoding::Hex)]),
        Datatype::Base64Binary => whole(&[Line::Binary(Encoding::Base64)]),
        Datatype::XmlLiteral => whole(&[Line::Xml]),
        Datatype::Moment(calendar) => {
            whole(&[false, true].map(|zoned| Line::Moment { calendar, zoned }))
        }
        Datatype::DateTimeStamp => whole(&[Line::Moment {
            calendar: Calendar::DateTime,
            zoned: true,
        }]),
        Datatype::Duration(DurationKind::Any) => {
            whole(&[Line::Months, Line::Seconds, Line::MixedDuration])
        }
        Datatype::Duration(DurationKind::YearMonth) => whole(&[Line::Months]),
        Datatype::Duration(DurationKind::DayTime) => lines([
            (Line::Months, closed(Some(0), Some(0))),
            (Line::Seconds, closed(None, None)),
        ]),
    }
}

/// A [`FacetError`] before it is given the names.
enum Refusal {
    Inapplicable,
    Value(&'static str),
}

impl From<PatternError> for Refusal {
    fn from(error: PatternError) -> Self {
        Self::Value(error.0)
    }
}

/// A region that, within the datatype's value space, holds just the values that meet the facet.
pub(super) fn constraint(
    datatype: Datatype,
    datatype_iri: &str,
    facet: &str,
    value: &Value,
) -> Result<Region, FacetError> {
    let order = |lower, inclusive| ordered(datatype, OrderFacet { lower, inclusive }, &value.0);
    let region = match facet.strip_prefix(XSD) {
        Some("minInclusive") => order(true, true),
        Some("minExclusive") => order(true, false),
        Some("maxInclusive") => order(false, true),
        Some("maxExclusive") => order(false, false),
        Some("length") => length(datatype, &value.0, |n| (n, Some(n + 1))),
        Some("minLength") => length(datatype, &value.0, |n| (n, None)),
        Some("maxLength") => length(datatype, &value.0, |n| (0, Some(n + 1))),
        Some("pattern") => pattern(datatype, &value.0),
        _ if facet.strip_prefix(RDF) == Some("langRange") => language_range(datatype, &value.0),
        _ => Err(Refusal::Inapplicable),
    };
    region.map_err(|refusal| match refusal {
        Refusal::Inapplicable => FacetError::Inapplicable {
            facet: facet.into(),
            datatype: datatype_iri.into(),
        },
        Refusal::Value(reason) => FacetError::InvalidValue {
            facet: facet.into(),
            value: value.to_literal().to_string(),
            reason,
        },
    })
}

/// One of the four order facets.
#[derive(Clone, Copy)]
struct OrderFacet {
    lower: bool,
    inclusive: bool,
}

impl OrderFacet {
    fn at(self, position: &Number) -> Intervals {
        let cut = if self.lower == self.inclusive {
            Cut::before
        } else {
            Cut::after
        }(position.clone());
        if self.lower {
            between(Some(cut), None)
        } else {
            between(None, Some(cut))
        }
    }
}

fn ordered(datatype: Datatype, bound: OrderFacet, value: &Data) -> Result<Region, Refusal> {
    let region = match datatype {
        Datatype::Real | Datatype::Rational | Datatype::Decimal | Datatype::Integer(..) => {
            exact_number(value).map(|number| lines(NUMBERS.map(|line| (line, bound.at(&number)))))
        }
        Datatype::Floating(precision) => match value {
            Data::Floating(value) => Some(floating(precision, bound, value.to_f64())),
            Data::Number(value) => Some(floating(precision, bound, value.to_f64())),
            _ => None,
        },
        Datatype::Moment(calendar) => moment(calendar, bound, value),
        Datatype::DateTimeStamp => moment(Calendar::DateTime, bound, value),
        Datatype::Duration(DurationKind::YearMonth) => match value {
            Data::Duration(limit) if limit.seconds == Number::ZERO => {
                Some(lines([(Line::Months, bound.at(&limit.months))]))
            }
            _ => None,
        },
        // The one value that this type has among the months is zero, in either unit.
        Datatype::Duration(DurationKind::DayTime) => match value {
            Data::Duration(limit) if limit.months == Number::ZERO => Some(lines(
                [Line::Months, Line::Seconds].map(|line| (line, bound.at(&limit.seconds))),
            )),
            _ => None,
        },
        _ => return Err(Refusal::Inapplicable),
    };
    region.ok_or(Refusal::Value(
        "it cannot be compared with the datatype's values",
    ))
}

/// A number, or the shortest decimal that denotes a finite floating-point value.
fn exact_number(value: &Data) -> Option<Number> {
    match value {
        Data::Number(number) => Some(number.clone()),
        Data::Floating(value) => Number::parse_decimal(&match value.precision {
            Precision::Single => (value.to_f64() as f32).to_string(),
            Precision::Double => value.to_f64().to_string(),
        }),
        _ => None,
    }
}

fn floating(precision: Precision, bound: OrderFacet, limit: f64) -> Region {
    if limit.is_nan() {
        return Region::default();
    }
    let rank = match Floating::new(precision, limit).rank {
        // The two zeros are equal in the order, so the cut never falls between them.
        -1 | 0 => -i64::from(bound.lower == bound.inclusive),
        rank => rank,
    };
    let not_nan = between(None, Some(Cut::before(i128::from(precision.nan_rank()))));
    let ranks = bound
        .at(&i128::from(rank).into())
        .zip(&not_nan, |a, b| a & b);
    lines([(Line::Floating(precision), ranks)])
}

/// Where only one of a value and the limit has a time zone, the facet must hold in every zone.
fn moment(calendar: Calendar, bound: OrderFacet, value: &Data) -> Option<Region> {
    let Data::Moment(limit) = value else {
        return None;
    };
    let Moment {
        instant, offset, ..
    } = &**limit;
    let margin = offset_seconds(Some(if bound.lower { MAX_OFFSET } else { -MAX_OFFSET }));
    let strict = OrderFacet {
        inclusive: false,
        ..bound
    };
    (limit.calendar == calendar).then(|| {
        lines([
            (
                Line::Moment {
                    calendar,
                    zoned: offset.is_some(),
                },
                bound.at(instant),
            ),
            (
                Line::Moment {
                    calendar,
                    zoned: offset.is_none(),
                },
                strict.at(&(instant + &margin)),
            ),
        ])
    })
}

fn text_spaces(datatype: Datatype) -> Result<&'static [Text], Refusal> {
    match datatype {
        Datatype::String(_) => Ok(&[Text::String]),
        Datatype::PlainLiteral => Ok(&[Text::String, Text::Tagged]),
        Datatype::LangString => Ok(&[Text::Tagged]),
        Datatype::AnyUri => Ok(&[Text::Uri]),
        _ => Err(Refusal::Inapplicable),
    }
}

/// `range` turns the facet's value into the first length allowed and the one after the last.
fn length(
    datatype: Datatype,
    value: &Data,
    range: fn(u64) -> (u64, Option<u64>),
) -> Result<Region, Refusal> {
    let range = match *value {
        Data::Number(Number::Small(n @ 0.., 1)) => Ok(range(n.unsigned_abs())),
        _ => Err(Refusal::Value("a length is an integer from 0 to 2^63 - 1")),
    };
    let encoding = match datatype {
        Datatype::HexBinary => Encoding::Hex,
        Datatype::Base64Binary => Encoding::Base64,
        _ => {
            let (spaces, (from, to)) = (text_spaces(datatype)?, range?);
            let words = Steps::window((from > 0).then_some(from), to, true, false)
                .map(|&all| Language::Constant(all));
            return Ok(texts(spaces.iter().map(|&space| (space, words.clone()))));
        }
    };
    let ((from, to), cut) = (range?, |length: u64| Cut::before(i128::from(length)));
    Ok(lines([(
        Line::Binary(encoding),
        between(Some(cut(from)), to.map(cut)),
    )]))
}

fn pattern(datatype: Datatype, value: &Data) -> Result<Region, Refusal> {
    let mut region = Region::default();
    for &space in text_spaces(datatype)? {
        region.texts.insert(
            space,
            Steps::constant(text::matching(space, string(value)?)?),
        );
    }
    Ok(region)
}

fn language_range(datatype: Datatype, value: &Data) -> Result<Region, Refusal> {
    if !text_spaces(datatype)?.contains(&Text::Tagged) {
        return Err(Refusal::Inapplicable);
    }
    Ok(texts([(
        Text::Tagged,
        Steps::constant(text::in_language_range(string(value)?)?),
    )]))
}

fn string(value: &Data) -> Result<&str, Refusal> {
    match value {
        Data::String(text) => Ok(text),
        _ => Err(Refusal::Value("it is not a string")),
    }
}
