//! Patterns, language ranges and the limits of the automata.

use minerva_datatypes::ValueSet;

use crate::{datatype, is_subset, restrict, size, try_restrict, value};

fn pattern(pattern: &str) -> ValueSet {
    restrict("string", &[&format!("pattern=string:{pattern}")])
}

fn range(range: &str) -> ValueSet {
    restrict("PlainLiteral", &[&format!("langRange=string:{range}")])
}

fn has(set: &ValueSet, text: &str) -> bool {
    set.contains(&value(&format!("string:{text}")))
}

#[test]
fn patterns_follow_xsd_syntax() {
    for (expression, member, other) in [
        ("a|b", "a", "ab"),
        ("^a$", "^a$", "a"),
        (".", "é", "\r"),
        ("[a-z-[aeiou]]+", "xyz", "xaz"),
        ("[^a-c-[x]]", "y", "x"),
        ("[-a-]", "-", "b"),
        (r"\d{2,3}", "٣4", "1234"),
        (r"\i\c*", "a-1", "1a"),
        (r"\w\W", "a_", "_a"),
        (r"\p{Lu}\P{L}", "É1", "Éa"),
        (r"\p{Zl}", "\u{2028}", " "),
        (r"\p{IsBasicLatin}\p{IsGreek}", "aλ", "λa"),
        ("(a?){2,}|", "", "b"),
    ] {
        let set = pattern(expression);
        assert!(has(&set, member) && !has(&set, other), "{expression}");
    }
}

#[test]
fn malformed_and_oversized_patterns_are_errors() {
    let deep = "(".repeat(100_000);
    for expression in [
        "(a",
        "a)",
        "[a",
        "[]",
        "[b-a]",
        "a**",
        "a{2,1}",
        "a{",
        r"\",
        r"\b",
        r"\p{IsNowhere}",
        "((){9999}){9999}",
        &deep,
    ] {
        assert!(try_restrict("string", &[&format!("pattern=string:{expression}")]).is_err());
    }
}

#[test]
fn finite_languages_are_counted_and_listed() {
    assert_eq!(size(&pattern("[0-9]{3}-[A-Z]{2}")), 676_000);
    assert_eq!(size(&pattern("a?a?a?")), 4);
    let short = restrict(
        "string",
        &[
            "pattern=string:(ab|c)*",
            "minLength=int:2",
            "maxLength=int:3",
        ],
    );
    let expected = ["ab", "cc", "abc", "cab", "ccc"].map(|text| value(&format!("string:{text}")));
    assert_eq!(short.values(9), expected);
    assert!(restrict("string", &["pattern=string:(aa)*", "length=int:10001"]).is_empty());
}

#[test]
fn inclusion_between_patterns_is_decided() {
    assert!(is_subset(&pattern("(a|b)*"), &pattern("(a*b*)*")));
    assert!(!is_subset(&pattern("(a|b)*"), &pattern("a*b*")));
    assert!(is_subset(&pattern("[a-z]+"), &datatype("NCName")));
}

#[test]
fn language_ranges_use_extended_filtering() {
    for (tag, expected) in [
        ("de-DE", true),
        ("de-Latn-DE-1996", true),
        ("de", false),
        ("de-x-DE", false),
        ("de-Deva", false),
    ] {
        assert_eq!(
            range("de-*-DE").contains(&value(&format!("PlainLiteral:a@{tag}"))),
            expected,
            "{tag}"
        );
    }
    assert!(is_subset(&range("en-GB"), &range("en")));
    assert!(range("en").intersection(&range("eng")).is_empty());
    assert!(is_subset(&datatype("langString"), &range("*")));
    assert!(!has(&range("*"), "a"));
}

#[test]
fn a_pattern_reads_the_text_and_not_the_tag() {
    let set = restrict("langString", &["pattern=string:a@?"]);
    assert!(set.contains(&value("PlainLiteral:a@@en")));
    assert!(!set.contains(&value("PlainLiteral:b@a")));
    assert!(
        !set.intersection(&restrict("langString", &["length=int:2"]))
            .is_empty()
    );
    assert!(
        set.intersection(&restrict("langString", &["length=int:3"]))
            .is_empty()
    );
}

#[test]
fn past_the_limits_membership_stays_exact_and_size_errs_upwards() {
    let explosive = pattern("[ab]*a[ab]{20}");
    let nothing = explosive.intersection(&explosive.complement());
    assert!(!nothing.is_exact() && !nothing.is_empty());
    assert_eq!(nothing.size_up_to(7), 7);
    assert!(explosive.intersection(&datatype("int")).is_empty());

    let (word, other) = ("a".repeat(21), pattern("b+"));
    let deep = (0..20_000).fold(explosive, |set, _| set.union(&other).complement());
    assert!(has(&deep, &word) && !has(&deep, "a") && !has(&nothing, &word));
}
