//! Operators and functions on examples, and what happens at their limits.

use minerva_sparql::{QueryError, ResultsFormat, RunOptions, Update, UpdateOptions, ask, run};

use crate::support::{answer, dataset, prefixes, query, view, written};

#[test]
fn expressions_have_the_results_of_the_specifications() {
    let (dataset, mut wrong) = (dataset(""), Vec::new());
    let result = |expression: &str| {
        let text = format!("SELECT ({expression} AS ?v) {{}}");
        written(&view(&dataset), &text, |options| {
            options.results_format = ResultsFormat::Tsv
        })
        .unwrap()
    };
    for line in include_str!("expressions.txt").lines() {
        if !line.is_empty() && !line.starts_with('#') {
            let (expression, term) = line.split_once(" => ").or(line.split_once(" ~> ")).unwrap();
            let got = result(expression);
            if got != result(if term == "error" { "?unbound" } else { term }) {
                wrong.push(format!("{line}, but it is {}", &got[3..]));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.concat());
}

#[test]
fn long_numbers_are_ordered_and_aggregated_exactly() {
    let data = ":a :p 500, 0.1234567890123456789, 99999999999999999999, 99999999999999999998 .";
    assert_eq!(
        answer(
            data,
            "SELECT (MIN(?v) AS ?a) (MAX(?v) AS ?b) (SUM(?v) AS ?c) { :a :p ?v }"
        ),
        ["0.1234567890123456789 99999999999999999999 200000000000000000497.1234567890123456789"]
    );
    assert_eq!(
        answer(
            data,
            "SELECT ?v { { :a :p ?v } UNION { BIND(1e20 AS ?v) } } ORDER BY DESC(?v) LIMIT 3"
        ),
        [
            r#""1e20"^^xsd:double"#,
            "99999999999999999999",
            "99999999999999999998"
        ]
    );
}

#[test]
fn an_invalid_pattern_is_a_warning_or_else_an_error() {
    let (dataset, options) = (dataset(":a :p 'x', 'y' ."), RunOptions::default());
    let (view, pattern) = (view(&dataset), "{ ?s ?p ?o FILTER REGEX(?o, '(') }");
    let question = query(&format!("ASK {pattern}"));
    let summary = run(&question, &view, &options, &mut Vec::new()).unwrap();
    assert_eq!((summary.rows, summary.warnings.len()), (0, 1));
    assert!(summary.warnings[0].contains(r#""(" cannot be used"#));

    assert!(ask(&question, &view, &options).is_err());
    let update = Update::parse(
        &format!("DELETE {{ ?s ?p ?o }} WHERE {pattern}"),
        None,
        &prefixes(),
    );
    assert!(
        update.unwrap().operations()[0]
            .changes(&view, &UpdateOptions::default())
            .is_err()
    );
}

#[test]
fn a_limit_in_a_filter_ends_the_query() {
    let (huge, deep) = ("9".repeat(15_000), "(".repeat(500) + &")".repeat(500));
    for filter in [
        format!("{huge} * {huge} > 0"),
        format!("REGEX('', '{deep}')"),
        format!("xsd:integer('{huge}{huge}') > 0"),
        format!("YEAR(NOW() + 'P{}Y'^^xsd:duration) > 0", &huge[..30]),
    ] {
        let outcome = written(
            &view(&dataset("")),
            &format!("ASK {{ FILTER({filter}) }}"),
            |_| {},
        );
        assert!(
            matches!(outcome, Err(QueryError::Unevaluated(_))),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_numeral_too_long_to_read_gets_a_warning() {
    let dataset = dataset(&format!(":a :p {} .", "9".repeat(30_000)));
    let question = query("ASK { ?s ?p ?o FILTER(?o > 0) }");
    let summary = run(
        &question,
        &view(&dataset),
        &RunOptions::default(),
        &mut Vec::new(),
    );
    assert!(summary.unwrap().warnings[0].contains("20,000 bytes"));
}
