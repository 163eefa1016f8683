//! Bad, huge and endless queries.

use std::time::Duration;

use minerva_sparql::{Cancellation, Query, QueryError, RunOptions};

use crate::generate::{Generator, cases};
use crate::support::{answer, dataset, prefixes, view, written};

fn refusal(text: &str) -> String {
    Query::parse(text, None, &prefixes())
        .unwrap_err()
        .to_string()
}

/// Runs a query on a hundred triples.
fn limited(text: &str, change: impl FnOnce(&mut RunOptions)) -> Result<String, QueryError> {
    written(
        &view(&dataset(&String::from_iter(
            (0..100).map(|n| format!(":a :p {n} .")),
        ))),
        text,
        change,
    )
}

const ENDLESS: &str = "SELECT (COUNT(*) AS ?n) { :a :p ?a, ?b, ?c, ?d, ?e, ?f, ?g, ?h FILTER(?a+?b+?c+?d+?e+?f+?g+?h > 0) }";

#[test]
fn service_is_refused_unless_it_is_silent() {
    assert!(refusal("SELECT * { SERVICE :remote { ?s ?p ?o } }").contains("never use the network"));
    assert_eq!(
        answer(
            ":a :p 1 .",
            "SELECT ?v { :a :p ?v SERVICE SILENT :remote { ?s ?p ?v } }"
        ),
        ["1"]
    );
}

#[test]
fn an_unknown_function_is_named() {
    assert!(refusal("SELECT (:f(1) AS ?v) {}").contains("<http://example.org/f>"));
}

#[test]
fn absurd_nesting_and_length_are_refused() {
    for (open, close) in [
        ("{", "}"),
        ("FILTER EXISTS {", "}"),
        ("[ :p ", "]"),
        ("(", ")"),
    ] {
        assert!(
            refusal(&format!(
                "ASK {{ {}{} }}",
                open.repeat(50_000),
                close.repeat(50_000)
            ))
            .contains("limit")
        );
    }
    assert!(refusal(&format!("ASK {{ FILTER(?a < {}1) }}", "(".repeat(50_000))).contains("limit"));
    assert!(refusal(&format!("ASK {{ FILTER({}1) }}", "1+".repeat(20_000))).contains("limit"));
    assert!(refusal(&format!("ASK {{ {} }}", ":a :p :b . ".repeat(20_000))).contains("tokens"));
}

#[test]
fn calls_may_nest_as_deep_as_brackets() {
    for (open, close) in [("!(", ")"), ("SUBSTR(", ", 1)"), ("xsd:string(", ")")] {
        let text = format!(
            "SELECT (1 AS ?v) {{ FILTER({}'a'{}) }}",
            open.repeat(60),
            close.repeat(60)
        );
        assert_eq!(answer("", &text), ["1"], "{open}");
    }
}

#[test]
fn the_longest_chains_are_parsed_on_a_small_stack() {
    let parse = || {
        [
            format!("ASK {{ FILTER(1{}) }}", "+1".repeat(49_000)),
            format!("ASK {{ ?s :p{} ?o }}", "/a".repeat(24_000)),
            format!("ASK {{ ?s :p{} ?o }}", "|a".repeat(24_000)),
            format!("SELECT * {{ {} }}", "{?s a 1}".repeat(9_000)),
        ]
        .map(|text| Query::parse(&text, None, &prefixes()).is_ok())
    };
    let thread = std::thread::Builder::new()
        .stack_size(512 << 10)
        .spawn(parse);
    assert_eq!(thread.unwrap().join().unwrap(), [false, true, true, true]);
}

#[test]
fn long_chains_run_on_a_small_stack() {
    let chains = [
        format!("{{ :a :p ?v }} {}", "UNION { :b :p ?v } ".repeat(2000)),
        format!(":a :p ?v {}", "OPTIONAL { :a :p ?v } ".repeat(2000)),
        format!(":a :p ?v FILTER({} true)", "?v = 0 || ".repeat(3000)),
        format!(
            ":a :p ?v {}",
            String::from_iter((0..2000).map(|n| format!("BIND(1 AS ?b{n}) ")))
        ),
        format!(
            ":a :p ?v . {}",
            String::from_iter((0..300).map(|n| format!(":a :p ?b{n} . ")))
        ),
        format!(
            "{} :a :p ?v {}",
            "{ :a :p ?v { :b :p ?v } UNION ".repeat(50) + "{",
            "}".repeat(51)
        ),
    ];
    let run = move || chains.map(|chain| answer(":a :p 1 .", &format!("SELECT ?v {{ {chain} }}")));
    let answers = std::thread::Builder::new()
        .stack_size(512 << 10)
        .spawn(run)
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(answers, [["1"]; 6]);
}

#[test]
fn a_values_block_may_be_long() {
    let text = format!(
        "SELECT (COUNT(*) AS ?n) {{ VALUES ?v {{ {} }} }}",
        "1 ".repeat(60_000)
    );
    assert_eq!(answer("", &text), ["60000"]);
}

#[test]
fn damaged_queries_are_refused_or_answered() {
    let (dataset, mut refused) = (dataset(":a :p :b, 1 ; a :C ."), 0);
    for seed in cases(500) {
        let mut generator = Generator::new(seed);
        let mut text: Vec<char> = generator.select(2).chars().collect();
        let at = generator.random.usize(..text.len());
        text[at] = generator
            .random
            .choice("{}()<>\"'\\#é\n?:*!".chars().collect::<Vec<_>>())
            .unwrap();
        refused += u64::from(written(&view(&dataset), &String::from_iter(text), |_| {}).is_err());
    }
    assert!(refused > cases(500).end / 2);
}

#[test]
fn an_endless_query_stops_at_its_time_limit() {
    for text in [
        ENDLESS,
        "ASK { FILTER NOT EXISTS { :a :p ?a, ?b, ?c, ?d, ?e, ?f FILTER(?a+?b+?c+?d+?e+?f < 0) } }",
    ] {
        let outcome = limited(text, |options| {
            options.time_limit = Some(Duration::from_millis(20))
        });
        assert!(matches!(outcome, Err(QueryError::TimeLimit(_))), "{text}");
    }
}

#[test]
fn an_endless_query_stops_when_it_is_cancelled() {
    let cancellation = Cancellation::default();
    std::thread::scope(|scope| {
        let running = scope.spawn(|| {
            limited(ENDLESS, |options| {
                options.cancellation = Some(cancellation.clone())
            })
        });
        cancellation.cancel();
        assert!(matches!(
            running.join().unwrap(),
            Err(QueryError::Cancelled)
        ));
    });
}

#[test]
fn one_row_past_the_limit_is_an_error() {
    for text in ["SELECT * { ?s ?p ?o }", "CONSTRUCT WHERE { ?s ?p ?o }"] {
        assert!(limited(text, |options| options.row_limit = Some(100)).is_ok());
        assert!(matches!(
            limited(text, |options| options.row_limit = Some(99)),
            Err(QueryError::RowLimit(99))
        ));
    }
}

#[test]
fn sorting_grouping_and_distinct_respect_the_memory_limit() {
    for text in [
        "SELECT * { ?s ?p ?o } ORDER BY ?o",
        "SELECT ?o { ?s ?p ?o } GROUP BY ?o",
        "SELECT DISTINCT ?o { ?s ?p ?o }",
    ] {
        assert!(matches!(
            limited(text, |options| options.held_row_limit = Some(50)),
            Err(QueryError::HeldRowLimit(50))
        ));
    }
}
