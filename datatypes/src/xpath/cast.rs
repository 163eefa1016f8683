//! XPath's constructor functions, such as `xsd:integer("12")`.

use oxrdf::{Literal, NamedNode};

use super::arithmetic::to_decimal;
use super::atomic::{Atomic, NotAtomic, Typed};
use crate::datatype::{Datatype, XSD};
use crate::unevaluated::Unevaluated;
use crate::value::{self, Calendar, Duration, DurationKind, Floating, Number, StringKind, Value};

/// The constructor function of one of XSD's datatypes.
#[derive(Clone, Debug)]
pub struct Cast {
    target: Datatype,
    iri: NamedNode,
}

impl Cast {
    /// The cast to a datatype, if that is a known one of XSD's.
    pub fn to(datatype_iri: &str) -> Option<Self> {
        Some(Self {
            target: Datatype::from_iri(datatype_iri).filter(|_| datatype_iri.starts_with(XSD))?,
            iri: NamedNode::new_unchecked(datatype_iri),
        })
    }

    /// Whether the datatype is one of the strings or `xsd:anyURI`, to which any text can be cast.
    pub fn takes_any_text(&self) -> bool {
        matches!(self.target, Datatype::String(_) | Datatype::AnyUri)
    }

    /// The canonical literal that a string is a form of, if it is one.
    ///
    /// # Errors
    ///
    /// If it is a numeral too long to read.
    pub fn text(&self, text: &str) -> Result<Option<Literal>, Unevaluated> {
        Ok(match Atomic::read(text, self.target) {
            Ok(value) => Some(self.literal(value.to_string())),
            Err(NotAtomic::TooLong) => return Err(Unevaluated::NumeralTooLong),
            Err(_) => value::parse(text, self.target)
                .ok()
                .map(|data| self.literal(Value(data).to_literal().value().to_owned())),
        })
    }

    /// A value in this datatype, if XPath allows the cast and the datatype has room for it.
    ///
    /// # Errors
    ///
    /// As [`text`](Self::text).
    pub fn value(&self, value: &Atomic) -> Result<Option<Literal>, Unevaluated> {
        let text = match self.target {
            Datatype::String(_) => Some(value.to_xpath_string()),
            _ => self
                .convert(value)
                .map(|converted| Atomic(converted).to_string()),
        };
        // Reading it again checks what a derived type demands.
        text.map_or(Ok(None), |text| self.text(&text))
    }

    fn convert(&self, value: &Atomic) -> Option<Typed> {
        Some(match (self.target, &value.0) {
            (Datatype::Boolean, _) => Typed::Boolean(value.truth()?),
            (_, Typed::Boolean(truth)) => self.convert(&u64::from(*truth).into())?,
            (Datatype::Integer(..), Typed::Floating(_, value)) => {
                Typed::Integer(Number::from_f64(*value)?.truncate())
            }
            (Datatype::Integer(..), _) => Typed::Integer(value.to_exact()?.truncate()),
            (Datatype::Decimal, _) => Typed::Decimal(to_decimal(value.to_exact()?)),
            (Datatype::Floating(precision), _) => {
                Typed::Floating(precision, value.promoted(precision)?)
            }
            (Datatype::DateTimeStamp, Typed::Moment(moment)) => {
                Typed::Moment(moment.cast(Calendar::DateTime)?)
            }
            (Datatype::Moment(calendar), Typed::Moment(moment)) => {
                Typed::Moment(moment.cast(calendar)?)
            }
            (Datatype::Duration(kind), Typed::Duration(_, span)) => {
                let unless = |other, part: &Number| {
                    if kind == other {
                        Number::ZERO
                    } else {
                        part.clone()
                    }
                };
                let months = unless(DurationKind::DayTime, &span.months);
                let seconds = unless(DurationKind::YearMonth, &span.seconds);
                Typed::Duration(kind, Duration { months, seconds })
            }
            _ => return None,
        })
    }

    fn literal(&self, text: String) -> Literal {
        match self.target {
            Datatype::String(StringKind::Any) => text.into(),
            _ => Literal::new_typed_literal(text, self.iri.clone()),
        }
    }
}

impl Atomic {
    /// An exact number, or the shortest decimal that denotes a finite float or double.
    pub(super) fn to_exact(&self) -> Option<Number> {
        match &self.0 {
            Typed::Integer(number) | Typed::Decimal(number) => Some(number.clone()),
            Typed::Floating(..) => Number::parse_decimal(&self.to_string()),
            _ => None,
        }
    }

    /// XPath writes a float or a double with an exponent unless it is from 10⁻⁶ up to 10⁶.
    fn to_xpath_string(&self) -> String {
        match self.0 {
            Typed::Floating(precision, value)
                if value != 0.0 && !(precision.round(1e-6)..1e6).contains(&value.abs()) =>
            {
                Floating::new(precision, value).to_string()
            }
            _ => self.to_string(),
        }
    }
}
