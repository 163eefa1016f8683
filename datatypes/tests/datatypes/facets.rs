//! The sizes of value spaces, and order and length facets.

use minerva_datatypes::{FacetError, ValueSet};

use crate::{datatype, is_subset, restrict, size, try_restrict, value};

const INFINITE: u64 = u64::MAX;

/// The time zone offsets, by the minute from -14:00 to +14:00.
const OFFSETS: u64 = 1681;

fn closed(name: &str, min: &str, max: &str) -> ValueSet {
    restrict(
        name,
        &[
            &format!("minInclusive={min}"),
            &format!("maxInclusive={max}"),
        ],
    )
}

fn open(name: &str, min: &str, max: &str) -> ValueSet {
    restrict(
        name,
        &[
            &format!("minExclusive={min}"),
            &format!("maxExclusive={max}"),
        ],
    )
}

#[test]
fn finite_datatypes_are_counted() {
    for (name, expected) in [
        ("boolean", 2),
        ("byte", 256),
        ("unsignedInt", 1 << 32),
        ("float", (1 << 32) - (1 << 24) + 3),
        ("double", u64::MAX - (1 << 53) + 4),
        ("gMonth", 12 * (OFFSETS + 1)),
        ("gDay", 31 * (OFFSETS + 1)),
        ("gMonthDay", 366 * (OFFSETS + 1)),
    ] {
        assert_eq!(size(&datatype(name)), expected, "{name}");
    }
}

#[test]
fn derived_types_are_proper_subsets() {
    for chain in [
        "unsignedByte short long integer decimal rational real Literal",
        "language NCName Name NMTOKEN token normalizedString string PlainLiteral",
        "dateTimeStamp dateTime",
        "dayTimeDuration duration",
    ] {
        let sets: Vec<_> = chain.split(' ').map(datatype).collect();
        for pair in sets.windows(2) {
            assert!(
                is_subset(&pair[0], &pair[1]) && !is_subset(&pair[1], &pair[0]),
                "{chain}"
            );
        }
    }
}

#[test]
fn only_integers_are_discrete_among_the_reals() {
    assert_eq!(size(&open("integer", "int:0", "int:1")), 0);
    assert_eq!(size(&closed("integer", "decimal:-1.5", "rational:7/3")), 4);
    assert_eq!(size(&open("decimal", "int:0", "int:1")), INFINITE);
    assert_eq!(size(&closed("real", "rational:1/3", "rational:1/3")), 1);
    assert_eq!(size(&closed("decimal", "rational:1/3", "rational:1/3")), 0);
}

#[test]
fn floats_are_discrete_with_two_zeros() {
    assert!(open("float", "float:0", "float:1.401298464324817e-45").is_empty());
    assert_eq!(
        closed("float", "float:0", "float:-0").values(9),
        [value("float:-0"), value("float:0")]
    );
    assert!(open("double", "double:-0", "double:0").is_empty());
    assert_eq!(size(&closed("float", "float:1", "float:2")), (1 << 23) + 1);
}

#[test]
fn nan_meets_no_order_facet() {
    let ordered = restrict("double", &["minInclusive=double:-INF"]);
    assert_eq!(
        datatype("double")
            .intersection(&ordered.complement())
            .values(9),
        [value("double:NaN")]
    );
    assert!(restrict("double", &["maxInclusive=double:NaN"]).is_empty());
}

#[test]
fn a_bound_of_another_numeric_type_is_converted() {
    assert_eq!(
        closed("float", "decimal:0.1", "double:0.1").values(9),
        [value("float:0.1")]
    );
    assert_eq!(
        closed("decimal", "float:0.1", "double:0.1").values(9),
        [value("decimal:0.1")]
    );
}

#[test]
fn an_instant_has_one_value_for_each_offset() {
    let (zoned, local) = (
        "dateTime:2000-01-01T00:00:00Z",
        "dateTime:2000-01-01T00:00:00",
    );
    assert_eq!(size(&closed("dateTime", zoned, zoned)), OFFSETS);
    assert_eq!(size(&closed("dateTime", local, local)), 1);
    assert_eq!(size(&closed("dateTimeStamp", local, local)), 0);
}

#[test]
fn a_time_with_no_zone_must_meet_a_bound_in_every_zone() {
    let later = restrict("dateTime", &["minInclusive=dateTime:2000-01-01T00:00:00Z"]);
    assert!(!later.contains(&value("dateTime:2000-01-01T14:00:00")));
    assert!(later.contains(&value("dateTime:2000-01-01T14:00:00.001")));
    assert!(later.contains(&value("dateTime:1999-12-31T23:00:00-01:00")));
}

#[test]
fn dates_and_months_are_discrete() {
    let between = open("date", "date:2000-02-28", "date:2000-02-29");
    assert!(between.is_empty());
    assert_eq!(
        size(&closed("date", "date:2000-01-01Z", "date:2000-01-01Z")),
        1
    );
    assert_eq!(
        size(&closed("gYear", "gYear:2000", "gYear:2002")),
        3 + OFFSETS
    );
    assert_eq!(
        size(&closed(
            "yearMonthDuration",
            "duration:-P1Y",
            "duration:P1M"
        )),
        14
    );
}

#[test]
fn the_two_ordered_durations_share_only_zero() {
    let both = datatype("yearMonthDuration").intersection(&datatype("dayTimeDuration"));
    assert_eq!(both.values(9), [value("duration:PT0S")]);
    assert_eq!(
        size(&closed("dayTimeDuration", "duration:PT0S", "duration:PT0S")),
        1
    );
}

#[test]
fn lengths_count_characters_and_octets() {
    assert_eq!(
        size(&restrict("hexBinary", &["maxLength=int:2"])),
        1 + 256 + 65_536
    );
    assert_eq!(
        size(&restrict("string", &["length=int:1"])),
        0x11_0000 - 0x800
    );
    assert_eq!(
        size(&restrict("string", &["length=long:999999999999"])),
        INFINITE
    );
    assert_eq!(
        size(&restrict("base64Binary", &["length=long:999999999999"])),
        INFINITE
    );
    assert_eq!(size(&restrict("PlainLiteral", &["length=int:0"])), INFINITE);
    assert!(restrict("PlainLiteral", &["length=int:1"]).contains(&value("PlainLiteral:é@fr")));
    assert!(restrict("Name", &["maxLength=int:0"]).is_empty());
}

#[test]
fn facets_outside_the_facet_space_are_errors() {
    assert!(matches!(
        try_restrict("QName", &[]),
        Err(FacetError::UnknownDatatype(_))
    ));
    for (name, facet) in [
        ("int", "length=int:1"),
        ("int", "totalDigits=int:1"),
        ("string", "langRange=string:en"),
        ("duration", "minInclusive=duration:P1D"),
    ] {
        assert!(matches!(
            try_restrict(name, &[facet]),
            Err(FacetError::Inapplicable { .. })
        ));
    }
    for (name, facet) in [
        ("int", "minInclusive=string:1"),
        ("int", "minInclusive=double:INF"),
        ("date", "minInclusive=gYear:2000"),
        ("string", "length=int:-1"),
        ("langString", "langRange=string:e n"),
    ] {
        assert!(matches!(
            try_restrict(name, &[facet]),
            Err(FacetError::InvalidValue { .. })
        ));
    }
}
