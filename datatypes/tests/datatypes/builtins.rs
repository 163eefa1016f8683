//! SWRL's built-ins.

use minerva_datatypes::builtins::Builtin;
use minerva_datatypes::{Unevaluated, Value};

use crate::value;

/// Reads `name|argument|argument…`.
fn call(text: &str) -> (Builtin, Vec<Value>) {
    let mut parts = text.split('|');
    let iri = format!("http://www.w3.org/2003/11/swrlb#{}", parts.next().unwrap());
    (Builtin::from_iri(&iri).unwrap(), parts.map(value).collect())
}

fn holds(text: &str) -> bool {
    let (builtin, arguments) = call(text);
    builtin.test(&arguments).unwrap()
}

#[test]
fn functions_compute_their_first_argument() {
    for text in [
        "add|decimal:0.6|decimal:0.1|decimal:0.2|decimal:0.3",
        "add|integer:9223372036854775808|long:9223372036854775807|int:1",
        "add|double:2.5|float:1|double:1|decimal:0.5",
        "subtract|float:0.5|int:1|float:0.5",
        "divide|decimal:-0.333333333333333333|int:1|int:-3",
        "divide|double:INF|double:1|int:0",
        "integerDivide|int:-3|int:-7|int:2",
        "integerDivide|int:0|double:-1|int:2",
        "mod|int:-1|int:-7|int:2",
        "pow|decimal:0.125|int:2|int:-3",
        "pow|double:3|int:9|decimal:0.5",
        "pow|int:-1|int:-1|integer:99999999999999999999",
        "pow|int:0|int:0|integer:10000000000",
        "roundHalfToEven|decimal:1.5|decimal:1.5|int:999999",
        "roundHalfToEven|int:0|int:15|int:-999999",
        "roundHalfToEven|int:35600|decimal:35612.25|int:-2",
        "roundHalfToEven|double:1e308|double:1e308|int:2",
        "roundHalfToEven|float:150.01|float:150.015|int:2",
        "abs|int:2|int:-2",
        "ceiling|int:-2|decimal:-2.5",
        "round|int:-2|decimal:-2.5",
        "round|double:-2|double:-2.5",
        "roundHalfToEven|int:2|decimal:2.5",
        "roundHalfToEven|decimal:-0.14|decimal:-0.135|int:2",
        "cos|double:1|int:0",
        "booleanNot|boolean:false|boolean:true",
        "stringConcat|string:a1b|string:a|int:01|PlainLiteral:b@en",
        "substring|string:éc|string:aécd|decimal:1.5|int:2",
        "stringLength|int:2|string:éa",
        "normalizeSpace|string:a b|string: a  b",
        "upperCase|string:SS|string:ß",
        "translate|string:xc|string:abc|string:aba|string:x",
        "substringBefore|string:a|string:a-b-c|string:-",
        "substringAfter|string:|string:abc|string:-",
        "replace|string:1x$-2x$|string:a1-A2|string:a(.)|string:$1x\\$|string:i",
    ] {
        let (builtin, arguments) = call(text);
        assert!(builtin.is_function() && holds(text), "{text}");
        assert_eq!(
            builtin.compute(&arguments[1..]).unwrap().as_ref(),
            Some(&arguments[0]),
            "{text}"
        );
    }
}

#[test]
fn comparisons_go_by_magnitude() {
    for text in [
        "equal|int:1|double:1",
        "equal|float:0|float:-0",
        "equal|decimal:0.1000000000000000000000001|double:0.1",
        "equal|dateTime:2000-01-01T01:00:00+01:00|dateTime:2000-01-01T00:00:00Z",
        "notEqual|double:NaN|double:NaN",
        "notEqual|string:1|int:1",
        "lessThan|int:9|int:10",
        "lessThan|string:10|string:9",
        "greaterThanOrEqual|duration:P1M1D|duration:P1M",
        "lessThan|duration:P1M|duration:P32D",
        "greaterThan|duration:P1Y|duration:P364D",
        "matches|string:abc|string:^\\w{1,255}$",
        "add|double:3|int:1|int:2",
        "matches|string:abc|string:^a.",
        "tokenize|string:b|string:a, b|string:, *",
        "containsIgnoreCase|string:ABC|string:b",
    ] {
        assert!(holds(text), "{text}");
    }
}

#[test]
fn arguments_that_do_not_fit_make_a_builtin_false() {
    for text in [
        "add",
        "add|string:a|string:a",
        "subtract|int:0|int:2|int:1|int:1",
        "lessThan|int:1|string:2",
        "lessThanOrEqual|date:2000-01-01|date:2000-01-01Z",
        "lessThan|duration:P1M|duration:P30D",
        "greaterThanOrEqual|duration:P1M|duration:P30D",
        "startsWith|int:12|int:1",
    ] {
        assert!(!holds(text), "{text}");
    }
}

#[test]
fn undefined_results_are_not_computed() {
    for text in [
        "divide|int:1|int:0",
        "mod|int:1|int:0",
        "pow|int:0|int:-1",
        "equal|int:1",
    ] {
        let (builtin, inputs) = call(text);
        assert_eq!(builtin.compute(&inputs), Ok(None), "{text}");
    }
}

#[test]
fn a_limit_is_an_error_and_never_false() {
    let long = "a".repeat(1 << 23);
    for (text, reason) in [
        ("pow|int:1|int:7|int:999999999", "65,536 bits"),
        ("pow|int:1|int:7|integer:99999999999", "65,536 bits"),
        (
            "roundHalfToEven|int:1|rational:1/3|int:999999",
            "65,536 bits",
        ),
        (
            &format!("stringConcat|string:|string:{long}|string:{long}|int:1"),
            "16 MiB",
        ),
        (
            &format!(
                "replace|string:|string:aaa|string:a|string:{}",
                &long[2_000_000..]
            ),
            "16 MiB",
        ),
        ("matches|string:a|string:(", "cannot be used"),
        ("tokenize|string:a|string:a|string:x*", "empty string"),
    ] {
        let (builtin, arguments) = call(text);
        let error: Unevaluated = builtin.test(&arguments).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn an_unknown_built_in_is_not_resolved() {
    assert_eq!(
        Builtin::from_iri("http://www.w3.org/2003/11/swrlb#member"),
        None
    );
}
