//! SWRL's built-ins for dates, times, durations and URIs.

use minerva_datatypes::Value;
use minerva_datatypes::builtins::{Builtin, NAMESPACE};

use crate::value;

/// Reads `name|argument|argument…`.
fn call(text: &str) -> (Builtin, Vec<Value>) {
    let mut parts = text.split('|');
    let builtin = Builtin::from_iri(&[NAMESPACE, parts.next().unwrap()].concat());
    (builtin.expect(text), parts.map(value).collect())
}

fn holds(text: &str) -> bool {
    let (builtin, arguments) = call(text);
    builtin.test(&arguments).unwrap()
}

fn assert_computed(text: &str) {
    let (builtin, arguments) = call(text);
    let computed = builtin.compute(&arguments[1..]).unwrap();
    assert_eq!(computed.as_ref(), Some(&arguments[0]), "{text}");
    assert!(holds(text), "{text}");
}

#[test]
fn parts_give_the_whole_and_the_whole_gives_each_part() {
    for text in [
        "date|date:2024-02-29|int:2024|int:2|int:29|string:",
        "date|date:-0044-03-15+01:00|int:-44|int:3|int:15|string:+01:00",
        "time|time:07:05:03.25Z|int:7|int:5|decimal:3.25|string:Z",
        "dateTime|dateTime:1999-12-31T23:59:00-05:00|int:1999|int:12|int:31|int:23|int:59|int:0|string:-05:00",
        "yearMonthDuration|duration:-P2Y3M|int:-2|int:-3",
        "dayTimeDuration|duration:P1DT2H3M4.5S|int:1|int:2|int:3|decimal:4.5",
        "anyURI|string:https://[::1]:8/a/b?c=d#e|string:https|string:[::1]|string:8|string:/a/b|string:c=d|string:e",
        "anyURI|string:urn:a:b|string:urn|string:|string:|string:a:b|string:|string:",
    ] {
        assert_computed(text);
        let (builtin, arguments) = call(text);
        for (at, part) in arguments.iter().enumerate().skip(1) {
            let found = builtin.part(at).unwrap().compute(&arguments[..1]).unwrap();
            assert_eq!(found.as_ref(), Some(part), "{text}");
        }
    }
}

#[test]
fn parts_need_not_be_canonical_and_the_time_zone_may_be_left_out() {
    assert!(holds("yearMonthDuration|duration:P3Y|int:1|int:24"));
    assert!(holds("date|date:2002-02-02Z|int:2002|int:2|int:2"));
    assert!(holds(
        "anyURI|anyURI:http://h:80/p|string:http|string:h|int:80|string:p|string:|string:"
    ));
}

#[test]
fn wrong_parts_and_wrong_types_are_false() {
    for text in [
        "date|date:2023-03-01|int:2023|int:2|int:29",
        "date|date:2002-02-02Z|int:2002|int:2|int:2|string:",
        "date|dateTime:2002-02-02T00:00:00|int:2002|int:2|int:2",
        "time|time:12:00:00Z|int:13|int:0|int:0|string:+01:00",
        "time|time:12:00:00.5|int:12|int:0|int:0|string:.5",
        "yearMonthDuration|duration:P6M|decimal:0.5|int:0",
        "dayTimeDuration|duration:P1M|int:0|int:0|int:0|int:0",
        "addYearMonthDurations|duration:P2D|duration:P1D|duration:P1D",
        "subtractDates|duration:P1D|date:2000-01-02Z|date:2000-01-01",
    ] {
        assert!(!holds(text), "{text}");
    }
    for name in ["addYearMonthDurationToTime", "addDayTimeDurationFromDate"] {
        assert_eq!(Builtin::from_iri(&[NAMESPACE, name].concat()), None);
    }
}

#[test]
fn dates_and_durations_are_added_as_xpath_does() {
    for text in [
        "addYearMonthDurations|duration:P2Y|duration:P1Y|duration:P5M|duration:P7M",
        "subtractYearMonthDurations|duration:-P1M|duration:P11M|duration:P1Y",
        "multiplyYearMonthDuration|duration:P1Y3M|duration:P6M|decimal:2.5",
        "divideYearMonthDurations|duration:P4M|duration:P1Y|int:3",
        "addDayTimeDurations|duration:P1DT1H|duration:PT23H|duration:PT2H",
        "subtractDayTimeDurations|duration:PT23H|duration:P1D|duration:PT1H",
        "multiplyDayTimeDurations|duration:PT3H|duration:PT2H|double:1.5",
        "divideDayTimeDuration|duration:PT8H|duration:P1D|int:3",
        "subtractDates|duration:P29D|date:2024-03-01|date:2024-02-01",
        "subtractTimes|duration:-PT1H|time:12:00:00+01:00|time:12:00:00Z",
        "addYearMonthDurationToDate|date:2023-02-28|date:2023-01-31|duration:P1M",
        "addYearMonthDurationToDateTime|dateTime:2024-01-31T10:00:00|dateTime:2023-01-31T10:00:00|duration:P1Y",
        "addDayTimeDurationToDateTime|dateTime:2024-01-01T01:00:00Z|dateTime:2023-12-31T23:00:00Z|duration:PT2H",
        "addDayTimeDurationToDate|date:2023-01-02|date:2023-01-01|duration:PT47H",
        "addDayTimeDurationToTime|time:01:00:00|time:23:00:00|duration:PT2H",
        "subtractYearMonthDurationFromDate|date:2023-02-28|date:2024-02-29|duration:P1Y",
        "subtractDayTimeDurationFromTime|time:23:00:00|time:01:00:00|duration:PT2H",
        "subtractDateTimesYieldingDayTimeDuration|duration:PT12H|dateTime:2000-01-02T00:00:00|dateTime:2000-01-01T12:00:00",
        "subtractDateTimesYieldingYearMonthDuration|duration:P11M|dateTime:2001-03-09T00:00:00|dateTime:2000-03-10T00:00:00",
        "subtractDateTimesYieldingYearMonthDuration|duration:-P1Y|dateTime:2000-03-10T00:00:00|dateTime:2001-03-10T00:00:00",
    ] {
        assert_computed(text);
    }
}

#[test]
fn references_resolve_against_a_base() {
    assert_computed("resolveURI|anyURI:http://h/c|string:../c|anyURI:http://h/a/b");
    assert_computed("resolveURI|string:http://h/a#b|string:b|string:http://h/a#");
    assert_computed("resolveURI|string:urn:x|string:urn:x|string:http://h/a#");
}

#[test]
fn a_quotient_of_decimals_is_a_decimal() {
    assert_computed("divide|decimal:3.333333333333333333|int:10|int:3");
    assert_computed("pow|decimal:0.333333333333333333|int:3|int:-1");
    assert_computed("divide|rational:1/9|rational:1/3|int:3");
}
