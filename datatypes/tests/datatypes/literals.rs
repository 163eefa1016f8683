//! Lexical forms, identity and canonical forms.

use minerva_datatypes::{LiteralError, Value};

use crate::{iri, parse, reparse, value};

/// A literal, and the canonical text of its value.
const CANONICAL: &[(&str, &str)] = &[
    ("int: +007\n", "7"),
    (
        "integer:-123456789012345678901234567890123456789012",
        "-123456789012345678901234567890123456789012",
    ),
    ("unsignedLong:18446744073709551615", "18446744073709551615"),
    ("decimal:-.0500", "-0.05"),
    ("decimal:3.", "3"),
    (
        "decimal:0.00000000000000000000000250",
        "0.0000000000000000000000025",
    ),
    ("rational:-2/6", "-1/3"),
    ("rational:3/8", "0.375"),
    ("float:0.1", "1.0E-1"),
    ("float:1e39", "INF"),
    ("double:-0", "-0.0E0"),
    ("double:NaN", "NaN"),
    ("double:-INF", "-INF"),
    ("boolean:1", "true"),
    ("string: a\tb ", " a\tb "),
    ("normalizedString: a\tb ", " a b "),
    ("token: a\t b ", "a b"),
    ("PlainLiteral:a@b@EN", "a@b"),
    ("anyURI: urn:x ", "urn:x"),
    ("hexBinary:0aFf", "0AFF"),
    ("base64Binary:YW Jj\nZA==", "YWJjZA=="),
    ("dateTime:1999-12-31T24:00:00-00:00", "2000-01-01T00:00:00Z"),
    (
        "dateTime:-0044-03-15T09:05:01.50-03:30",
        "-0044-03-15T09:05:01.5-03:30",
    ),
    ("time:24:00:00+14:00", "00:00:00+14:00"),
    ("date:2000-02-29", "2000-02-29"),
    ("gYear:12345Z", "12345Z"),
    ("gYearMonth:2001-10-05:00", "2001-10-05:00"),
    ("gMonthDay:--02-29", "--02-29"),
    ("gMonth:--12", "--12"),
    ("gDay:---31+01:00", "---31+01:00"),
    ("duration:-P14M1DT25H0.50S", "-P1Y2M2DT1H0.5S"),
    ("yearMonthDuration:P0Y", "PT0S"),
    (
        "XMLLiteral:<a  z='1' b=\"&#60;\" xmlns:u='urn:u'/>",
        "<a b=\"&lt;\" z=\"1\"></a>",
    ),
    (
        "XMLLiteral:<a xmlns:u='urn:u'><u:b><![CDATA[<]]></u:b></a>",
        "<a><u:b xmlns:u=\"urn:u\">&lt;</u:b></a>",
    ),
];

#[test]
fn canonical_forms_denote_the_same_value() {
    for (literal, canonical) in CANONICAL {
        let value = value(literal);
        assert_eq!(value.to_literal().value(), *canonical);
        assert_eq!(reparse(&value), value);
    }
}

#[test]
fn identity_ignores_the_derived_type() {
    for (left, right) in [
        ("int:01", "decimal:1.0"),
        ("integer:-0", "unsignedByte:0"),
        ("rational:1/2", "decimal:0.5"),
        ("NCName:a", "PlainLiteral:a@"),
        ("float:NaN", "float:NaN"),
        (
            "dateTimeStamp:2000-01-01T00:00:00Z",
            "dateTime:2000-01-01T00:00:00.0+00:00",
        ),
        ("dayTimeDuration:P1D", "duration:PT24H"),
    ] {
        assert_eq!(value(left), value(right));
    }
    assert_eq!(
        Value::parse("a", &iri("langString"), Some("EN-gb")),
        parse("PlainLiteral:a@en-GB")
    );
}

#[test]
fn identity_is_finer_than_equality() {
    for (left, right) in [
        ("float:0", "float:-0"),
        ("float:1", "double:1"),
        ("double:1", "decimal:1"),
        ("rational:1/3", "decimal:0.3333333333333333"),
        ("string:a", "anyURI:a"),
        ("hexBinary:", "base64Binary:"),
        (
            "dateTime:2000-01-01T01:00:00+01:00",
            "dateTime:2000-01-01T00:00:00Z",
        ),
        (
            "dateTime:2000-01-01T00:00:00",
            "dateTime:2000-01-01T00:00:00Z",
        ),
        ("date:2000-01-01", "gYear:2000"),
    ] {
        assert_ne!(value(left), value(right));
    }
}

#[test]
fn forms_outside_the_lexical_space_are_ill_typed() {
    let literals = "integer: integer:1.0 integer:1_000 byte:128 positiveInteger:0 decimal:. decimal:.-5 \
        decimal:1e3 rational:1/0 rational:1/-2 real:1 float:inf double:1e boolean:TRUE NCName:a:b Name:1 \
        language:toolongsubtag PlainLiteral:a langString:a hexBinary:abc base64Binary:YQ base64Binary:YR== \
        date:1900-02-29 date:2000-1-01 gYear:02000 time:24:00:01 time:12:00:00. time:12:00:00+14:01 \
        dateTimeStamp:2000-01-01T00:00:00 duration:P duration:P1DT duration:P1.5D duration:P1M1Y \
        dayTimeDuration:P1M yearMonthDuration:P1D XMLLiteral:<a> XMLLiteral:</a> XMLLiteral:&b;";
    for literal in literals.split(' ') {
        assert_eq!(parse(literal), Err(LiteralError::IllTyped), "{literal}");
    }
}

#[test]
fn what_cannot_be_interpreted_is_not_called_ill_typed() {
    let (numeral, year) = (
        format!("integer:{}", "9".repeat(20_001)),
        format!("gYear:{}", "9".repeat(25)),
    );
    for literal in [&numeral, &year] {
        assert_eq!(parse(literal), Err(LiteralError::TooLong));
    }
    for literal in ["QName:a", "Literal:a"] {
        assert_eq!(parse(literal), Err(LiteralError::UnknownDatatype));
    }
}

#[test]
fn damaged_literals_are_refused_or_survive_a_round_trip() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<char> = "0189-+.:/ TZPé<>&'=@\r".chars().collect();
    for (literal, _) in CANONICAL {
        let (datatype, text) = literal.split_once(':').unwrap();
        for _ in 0..500 {
            let mut text: Vec<char> = text.chars().collect();
            let start = random.usize(..=text.len());
            let end = text.len().min(start + random.usize(..3));
            text.splice(start..end, random.choice(&noise).copied());
            if let Ok(value) = Value::parse(&String::from_iter(&text), &iri(datatype), None) {
                assert_eq!(reparse(&value), value);
            }
        }
    }
}
