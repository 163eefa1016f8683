//! Data values, and the mapping between them and literals.

mod binary;
mod calendar;
mod duration;
mod floating;
mod moment;
mod number;
mod string;
mod xml;

use oxrdf::{Literal, NamedNode};

pub(crate) use self::binary::Encoding;
pub(crate) use self::calendar::{Calendar, DAY, day_number};
pub(crate) use self::duration::{Duration, DurationKind};
pub(crate) use self::floating::{Floating, Precision};
pub(crate) use self::moment::{MAX_OFFSET, Moment, offset_seconds};
pub(crate) use self::number::Number;
pub(crate) use self::string::{StringKind, collapse, is_language_tag, is_space};
use crate::datatype::{Datatype, OWL_RATIONAL, RDF, XSD};

/// Exact arithmetic takes quadratic time, so longer numerals are not interpreted.
const MAX_NUMERAL_BYTES: usize = 20_000;

/// What a literal denotes.
///
/// Equality is OWL 2's identity: `"01"^^xsd:int` and `"1.0"^^xsd:decimal` are the same value, while
/// the two zeros of `xsd:float` are not, nor is one instant in two time zones. The order is total
/// and fixed, for sorting; [`crate::builtins`] compares by magnitude.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub(crate) Data);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Data {
    Number(Number),
    Floating(Floating),
    Boolean(bool),
    String(Box<str>),
    /// `tag@text`, with the tag in lower case: one word, so that one automaton can test both.
    Tagged(Box<str>),
    Uri(Box<str>),
    Binary(Encoding, Box<[u8]>),
    Xml(Box<str>),
    Moment(Box<Moment>),
    Duration(Box<Duration>),
}

/// Why a literal has no [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LiteralError {
    /// The text is not in the lexical space of the datatype.
    #[error("the text is not a valid form of its datatype")]
    IllTyped,
    /// The literal may denote something, but the datatype is not in the map.
    #[error("the datatype is not supported")]
    UnknownDatatype,
    /// The numeral is over 20,000 bytes long, or the year has over 24 digits.
    #[error("the number or the date is too long")]
    TooLong,
}

impl Value {
    /// The value of a literal. With a language tag, the datatype is not looked at.
    ///
    /// # Errors
    ///
    /// If the datatype is unknown, or `lexical` is not one of its forms.
    pub fn parse(
        lexical: &str,
        datatype_iri: &str,
        language: Option<&str>,
    ) -> Result<Self, LiteralError> {
        let data = match language {
            // A base direction makes it an `rdf:dirLangString`, which OWL 2 does not know.
            Some(tag) if tag.ends_with("--ltr") || tag.ends_with("--rtl") => {
                Err(LiteralError::UnknownDatatype)
            }
            Some(tag) if !tag.is_empty() => tagged(lexical, tag).ok_or(LiteralError::IllTyped),
            _ => parse(
                lexical,
                Datatype::from_iri(datatype_iri).ok_or(LiteralError::UnknownDatatype)?,
            ),
        };
        data.map(Self)
    }

    /// The canonical literal. A number takes the first of `xsd:integer`, `xsd:decimal` and
    /// `owl:rational` that holds it; other values take their primitive type.
    pub fn to_literal(&self) -> Literal {
        let typed = |text: String, iri: String| {
            Literal::new_typed_literal(text, NamedNode::new_unchecked(iri))
        };
        let (text, name) = match &self.0 {
            Data::Number(number) if number.is_integer() => (number.to_string(), "integer"),
            Data::Number(number) if number.decimal_places().is_some() => {
                (number.to_string(), "decimal")
            }
            Data::Number(number) => return typed(number.to_string(), OWL_RATIONAL.into()),
            Data::Floating(value) if value.precision == Precision::Single => {
                (value.to_string(), "float")
            }
            Data::Floating(value) => (value.to_string(), "double"),
            Data::Boolean(value) => (value.to_string(), "boolean"),
            Data::String(text) => return Literal::new_simple_literal(&**text),
            Data::Tagged(word) => {
                let (tag, text) = split_tagged(word);
                return Literal::new_language_tagged_literal_unchecked(text, tag);
            }
            Data::Uri(text) => (text.to_string(), "anyURI"),
            Data::Binary(Encoding::Hex, octets) => (Encoding::Hex.encode(octets), "hexBinary"),
            Data::Binary(Encoding::Base64, octets) => {
                (Encoding::Base64.encode(octets), "base64Binary")
            }
            Data::Xml(text) => return typed(text.to_string(), [RDF, "XMLLiteral"].concat()),
            Data::Moment(moment) => (moment.to_string(), moment.calendar.name()),
            Data::Duration(duration) => (duration.to_string(), "duration"),
        };
        typed(text, [XSD, name].concat())
    }
}

/// The tag and the text of a [`Data::Tagged`].
pub(crate) fn split_tagged(word: &str) -> (&str, &str) {
    word.split_once('@').unwrap_or(("", word))
}

fn tagged(text: &str, tag: &str) -> Option<Data> {
    is_language_tag(tag).then(|| {
        let mut word = [tag, "@", text].concat();
        word[..tag.len()].make_ascii_lowercase();
        Data::Tagged(word.into())
    })
}

pub(crate) fn parse(lexical: &str, datatype: Datatype) -> Result<Data, LiteralError> {
    let trimmed = || lexical.trim_matches(string::is_space);
    let numeral = || {
        Some(trimmed())
            .filter(|text| text.len() <= MAX_NUMERAL_BYTES)
            .ok_or(LiteralError::TooLong)
    };
    let binary =
        |encoding: Encoding| Some(Data::Binary(encoding, encoding.decode(trimmed())?.into()));
    let data = match datatype {
        Datatype::String(kind) => kind.parse(lexical).map(Data::String),
        Datatype::Integer(min, max) => Number::parse_integer(numeral()?)
            .filter(|n| {
                min.is_none_or(|min| *n >= min.into()) && max.is_none_or(|max| *n <= max.into())
            })
            .map(Data::Number),
        Datatype::Decimal => Number::parse_decimal(numeral()?).map(Data::Number),
        Datatype::Rational => Number::parse_rational(numeral()?).map(Data::Number),
        Datatype::Floating(precision) => Floating::parse(precision, trimmed()).map(Data::Floating),
        Datatype::Boolean => match trimmed() {
            "true" | "1" => Some(Data::Boolean(true)),
            "false" | "0" => Some(Data::Boolean(false)),
            _ => None,
        },
        Datatype::PlainLiteral => lexical.rsplit_once('@').and_then(|(text, tag)| match tag {
            "" => Some(Data::String(text.into())),
            _ => tagged(text, tag),
        }),
        Datatype::AnyUri => Some(Data::Uri(collapse(lexical).into())),
        Datatype::HexBinary => binary(Encoding::Hex),
        Datatype::Base64Binary => binary(Encoding::Base64),
        Datatype::XmlLiteral => xml::canonicalize(lexical).map(|text| Data::Xml(text.into())),
        Datatype::Moment(calendar) => {
            Some(Data::Moment(Moment::parse(calendar, numeral()?)?.into()))
        }
        Datatype::DateTimeStamp => {
            let moment = Moment::parse(Calendar::DateTime, numeral()?)?;
            moment.offset.is_some().then(|| Data::Moment(moment.into()))
        }
        Datatype::Duration(kind) => {
            Duration::parse(kind, numeral()?).map(|d| Data::Duration(d.into()))
        }
        // Real data types text as `rdfs:Literal`; that says nothing about its value.
        Datatype::Literal => return Err(LiteralError::UnknownDatatype),
        Datatype::Real | Datatype::LangString => None,
    };
    data.ok_or(LiteralError::IllTyped)
}
