//! The datatypes that the crate knows, by IRI.

use crate::value::{Calendar, DurationKind, Precision, StringKind};

pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const OWL_RATIONAL: &str = "http://www.w3.org/2002/07/owl#rational";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Datatype {
    Literal,
    Real,
    Rational,
    Decimal,
    /// The integers between two inclusive bounds.
    Integer(Option<i128>, Option<i128>),
    Floating(Precision),
    Boolean,
    String(StringKind),
    PlainLiteral,
    LangString,
    AnyUri,
    HexBinary,
    Base64Binary,
    XmlLiteral,
    Moment(Calendar),
    DateTimeStamp,
    Duration(DurationKind),
}

impl Datatype {
    pub fn from_iri(iri: &str) -> Option<Self> {
        if let Some(name) = iri.strip_prefix(XSD) {
            return Self::from_xsd_name(name);
        }
        Some(match iri.strip_prefix(RDF) {
            Some("langString") => Self::LangString,
            Some("PlainLiteral") => Self::PlainLiteral,
            Some("XMLLiteral") => Self::XmlLiteral,
            _ => match iri {
                "http://www.w3.org/2000/01/rdf-schema#Literal" => Self::Literal,
                "http://www.w3.org/2002/07/owl#real" => Self::Real,
                OWL_RATIONAL => Self::Rational,
                _ => return None,
            },
        })
    }

    fn from_xsd_name(name: &str) -> Option<Self> {
        let signed = |bits: u32| Self::Integer(Some(-1 << (bits - 1)), Some((1 << (bits - 1)) - 1));
        let unsigned = |bits: u32| Self::Integer(Some(0), Some((1 << bits) - 1));
        Some(match name {
            "string" => Self::String(StringKind::Any),
            "integer" => Self::Integer(None, None),
            "decimal" => Self::Decimal,
            "nonNegativeInteger" => Self::Integer(Some(0), None),
            "positiveInteger" => Self::Integer(Some(1), None),
            "nonPositiveInteger" => Self::Integer(None, Some(0)),
            "negativeInteger" => Self::Integer(None, Some(-1)),
            "long" => signed(64),
            "int" => signed(32),
            "short" => signed(16),
            "byte" => signed(8),
            "unsignedLong" => unsigned(64),
            "unsignedInt" => unsigned(32),
            "unsignedShort" => unsigned(16),
            "unsignedByte" => unsigned(8),
            "float" => Self::Floating(Precision::Single),
            "double" => Self::Floating(Precision::Double),
            "boolean" => Self::Boolean,
            "normalizedString" => Self::String(StringKind::Normalized),
            "token" => Self::String(StringKind::Token),
            "language" => Self::String(StringKind::Language),
            "NMTOKEN" => Self::String(StringKind::NmToken),
            "Name" => Self::String(StringKind::Name),
            "NCName" => Self::String(StringKind::NcName),
            "anyURI" => Self::AnyUri,
            "hexBinary" => Self::HexBinary,
            "base64Binary" => Self::Base64Binary,
            "dateTimeStamp" => Self::DateTimeStamp,
            "duration" => Self::Duration(DurationKind::Any),
            "yearMonthDuration" => Self::Duration(DurationKind::YearMonth),
            "dayTimeDuration" => Self::Duration(DurationKind::DayTime),
            _ => Self::Moment(
                Calendar::ALL
                    .into_iter()
                    .find(|calendar| calendar.name() == name)?,
            ),
        })
    }
}

/// Whether OWL 2 leaves out a type of XML Schema whose literals have known values. As a range it is
/// not checked: ontologies pair it with plain strings, and OWL finds nothing wrong with that.
pub fn is_outside_the_map(datatype: &str) -> bool {
    const NAMES: [&str; 10] = [
        "date",
        "time",
        "gYear",
        "gYearMonth",
        "gMonth",
        "gMonthDay",
        "gDay",
        "duration",
        "yearMonthDuration",
        "dayTimeDuration",
    ];
    datatype
        .strip_prefix(XSD)
        .is_some_and(|name| NAMES.contains(&name))
}
