//! XPath's regular expressions and sums. The SPARQL crate tests the other functions.

use minerva_datatypes::Unevaluated;
use minerva_datatypes::xpath::{Atomic, Operator, Pattern, Sum};

#[test]
fn patterns_mean_what_xpath_says() {
    for (pattern, flags, taken, refused) in [
        ("^a.*a$", "", "abracadabra", "abracadabr"),
        ("^b$", "m", "a\nb", "ab"),
        ("a.b", "s", "a\nb", "ab"),
        ("^k", "i", "\u{212A}", "c"),
        ("hello world", "x", "helloworld", "hello world"),
        ("hello[ ]world", "x", "hello world", "helloworld"),
        (r"hello\ sworld", "x", "hello world", "helloworld"),
        ("a #b", "x", "a#b", "a"),
        ("a.[", "q", "a.[", "ab["),
        ("^[a-z-[aeiou]]+$", "", "xyz", "xaz"),
        ("^[^a-c-[x]]$", "", "y", "x"),
        ("^[a-f-[b-e-[c]]]+$", "", "acf", "ab"),
        ("^[a&&b~~]+$", "", "a&~b", "c"),
        (r"^[\[\]a-]+$", "", "[a]-", "b"),
        (r"^[\[\[]$", "", "[", "]"),
        ("^[[:alpha:]]$", "", "a", "1"),
        (r"^\i\c*$", "", "a-1", "1a"),
        (r"^[\i-[:]]\I$", "", "a1", ":1"),
        (r"^\p{IsBasicLatin}\P{IsBasicLatin}$", "", "eé", "ee"),
        (r#"^(['"]).*\1$"#, "", "'a'", "'a\""),
        (r"^(a)?b\1$", "", "b", "ab"),
        (r"^(a)\11$", "", "aa1", "aa"),
        (r"\bcat\b", "", "a cat", "cats"),
    ] {
        let compiled = Pattern::new(pattern, flags).unwrap();
        assert_eq!(compiled.matches(taken), Ok(true), "{pattern}");
        assert_eq!(compiled.matches(refused), Ok(false), "{pattern}");
    }
}

#[test]
fn counted_repetitions_of_any_size_work() {
    for (pattern, most) in [
        (r"^\w{1,255}$", 255),
        (r"^[\p{L}\d]{2,5000}$", 5000),
        (r"^(\w{10}){1,30}$", 300),
    ] {
        let compiled = Pattern::new(pattern, "").unwrap();
        assert_eq!(compiled.matches(&"é".repeat(most)), Ok(true), "{pattern}");
        assert_eq!(compiled.matches(&"é".repeat(most + 1)), Ok(false));
    }
    // A stray brace after a wide character is the engine's to judge.
    let stray = Pattern::new(r"\w{255}(𝄞){{", "");
    assert!(stray.is_err() || stray.unwrap().matches("a") == Ok(false));
    let word = Pattern::new(r"(\w{2,255})", "").unwrap();
    assert_eq!(word.replace("a bc déf", "<$1>").unwrap(), "a <bc> <déf>");
    assert_eq!(word.tokenize("a bc-déf.").unwrap(), ["a ", "-", "."]);
}

#[test]
fn replacements_name_groups() {
    for (text, pattern, replacement, result) in [
        ("abracadabra", "a.*?a", "*", "*c*bra"),
        ("abracadabra", "a(.)", "a$1$1", "abbraccaddabbra"),
        ("darted", "^(.*?)d(.*)$", "$1c$2", "carted"),
        ("abcd", "(ab)|(a)", "[1=$1][2=$2]", "[1=ab][2=]cd"),
        ("ab", "(a)", r"$10$7\\\$", r"a0\$b"),
        (
            "abcdefghij",
            "(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)",
            "$10$11",
            "ja1",
        ),
    ] {
        let replaced = Pattern::new(pattern, "")
            .unwrap()
            .replace(text, replacement);
        assert_eq!(replaced.unwrap(), result);
    }
}

#[test]
fn faults_and_limits_are_told_apart() {
    let replace = |pattern, flags, with| Pattern::new(pattern, flags)?.replace("b", with);
    for (pattern, flags, with) in [
        ("(", "", ""),
        ("[z-a]", "", ""),
        ("[a", "", ""),
        ("a\\", "", ""),
        (r"\p{Nothing}", "", ""),
        (r"(a)\2", "", ""),
        ("a", "g", ""),
        (".*?", "", ""),
        ("a", "", "$"),
        ("a", "", r"\n"),
    ] {
        let error = replace(pattern, flags, with).unwrap_err();
        assert!(
            matches!(error, Unevaluated::InvalidPattern { .. }),
            "{error}"
        );
    }
    let deep = "(".repeat(500) + &")".repeat(500);
    let greedy = Pattern::new(r"^(a|b)+\1c", "").unwrap();
    for error in [
        Pattern::new(&deep, "").unwrap_err(),
        greedy.matches(&("a".repeat(1_100_000) + "dc")).unwrap_err(),
    ] {
        assert!(
            matches!(error, Unevaluated::CostlyPattern { .. }),
            "{error}"
        );
    }
}

#[test]
fn a_running_sum_is_that_of_adding_one_by_one() {
    let mut random = fastrand::Rng::with_seed(1);
    let values = [
        "integer:3",
        "integer:-4611686018427387904",
        "integer:99999999999999999999",
        "decimal:0.25",
        "decimal:-1.1",
        "decimal:2.0",
        "decimal:0.000000000000000001",
        "rational:1/3",
        "boolean:true",
    ]
    .map(|literal| {
        let (datatype, text) = literal.split_once(':').unwrap();
        Atomic::parse(text, &crate::iri(datatype)).unwrap()
    });
    for _ in 0..2000 {
        let (mut sum, mut expected) = (Sum::default(), Some(Atomic::from(0)));
        for _ in 0..random.u8(..5) {
            let (value, times) = (random.choice(&values).unwrap(), random.u64(1..4));
            sum.add(value, times).unwrap();
            for _ in 0..times {
                expected =
                    expected.and_then(|total| total.calculate(Operator::Add, value).unwrap());
            }
        }
        let [got, expected] =
            [sum.total(), expected].map(|total| total.map(|total| total.to_literal()));
        assert_eq!(got, expected);
    }
}
