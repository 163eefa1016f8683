//! What particular queries mean.

use minerva_sparql::{Footprint, RunOptions, ask, construct, select};

use crate::support::{answer, dataset, query, sorted, view};

fn value(expression: &str) -> String {
    answer("", &format!("SELECT ({expression} AS ?v) {{}}")).remove(0)
}

#[test]
fn dates_subtract_and_take_durations() {
    assert_eq!(
        value(r#""2020-03-01"^^xsd:date - "2020-02-01"^^xsd:date"#),
        r#""P29D"^^xsd:dayTimeDuration"#
    );
    assert_eq!(
        value(r#""2020-01-31"^^xsd:date + "P1M"^^xsd:yearMonthDuration"#),
        r#""2020-02-29"^^xsd:date"#
    );
    assert_eq!(
        value(r#""P3D"^^xsd:dayTimeDuration / "P2D"^^xsd:dayTimeDuration"#),
        "1.5"
    );
}

#[test]
fn durations_have_an_average() {
    let data =
        r#":a :from "2020-01-01"^^xsd:date ; :to "2020-01-02"^^xsd:date, "2020-01-05"^^xsd:date ."#;
    let mean = answer(
        data,
        "SELECT (AVG(?to - ?from) AS ?mean) { ?s :from ?from ; :to ?to }",
    );
    assert_eq!(mean, [r#""P2DT12H"^^xsd:dayTimeDuration"#]);
}

#[test]
fn computed_values_have_extremes() {
    let text = "SELECT (MIN(?v * ?v) AS ?least) (MAX(?v * ?v) AS ?most) { :a :p ?v }";
    assert_eq!(answer(":a :p 2, -3, 1 .", text), ["1 9"]);
}

#[test]
fn large_sets_intersect_as_small_ones_do() {
    let facts = |n: u32| {
        format!(
            ":s{n} a :C{}, :D{} ; :in :g{}, :h{} .",
            n % 2,
            n % 3,
            n % 5,
            n % 7
        )
    };
    let data =
        String::from_iter((0..4200).map(facts)) + ":g0 a :G . :g1 a :G . :h0 a :H . :h1 a :H .";
    let text = "SELECT (COUNT(*) AS ?n) { ?s a :C0, :D0 ; :in ?g, ?h . ?g a :G . ?h a :H }";
    assert_eq!(answer(&data, text), ["80"]);
}

#[test]
fn a_literal_keeps_its_spelling_and_datatype() {
    let rows = answer(
        r#":a :p "01"^^xsd:int ."#,
        "SELECT (STR(?v) AS ?s) (DATATYPE(?v) AS ?d) (?v + 1 AS ?n) { :a :p ?v }",
    );
    assert_eq!(rows, [r#""01" xsd:int 2"#]);
}

#[test]
fn values_of_every_kind_have_one_order() {
    let data = r#":a :p "b", 10, 9.5, "NaN"^^xsd:double, :z, "a"@en, -1e0, true ."#;
    let expected = [
        ":z",
        r#""-1e0"^^xsd:double"#,
        "9.5",
        "10",
        r#""NaN"^^xsd:double"#,
        "true",
        r#""a"@en"#,
        r#""b""#,
    ];
    assert_eq!(answer(data, "SELECT ?v { :a :p ?v } ORDER BY ?v"), expected);
}

#[test]
fn the_top_rows_of_a_long_answer_are_found_in_little_memory() {
    let dataset = dataset(&String::from_iter((0..300).map(|n| format!(":a :p {n} ."))));
    let text = "SELECT ?x ?y { :a :p ?x, ?y } ORDER BY DESC(?y) ?x LIMIT 2 OFFSET 1";
    let table = crate::support::written(&view(&dataset), text, |options| {
        options.held_row_limit = Some(70_000)
    });
    assert_eq!(table.unwrap(), "?x  ?y\n--  ---\n1   299\n2   299\n");
}

#[test]
fn a_filter_on_many_rows_tells_their_values_apart() {
    let data =
        String::from_iter((0..40_000).map(|n| format!(":s{} :p {} .", n / 20_000, n % 20_000)));
    assert_eq!(
        answer(
            &data,
            "SELECT (COUNT(*) AS ?n) { ?s :p ?v FILTER(?v < 1234) }"
        ),
        ["2468"]
    );
}

#[test]
fn alternatives_count_each_way_and_closures_each_end() {
    let data = ":a :p :b ; :q :b . :b :p :a .";
    assert_eq!(answer(data, "SELECT ?y { :a :p|:q ?y }"), [":b", ":b"]);
    assert_eq!(
        sorted(answer(data, "SELECT ?y { :a (:p|:q)+ ?y }")),
        [":a", ":b"]
    );
}

#[test]
fn an_empty_path_between_variables_matches_only_nodes_of_the_graph() {
    assert_eq!(answer(":a :p :b .", "SELECT ?y { :z :p* ?y }"), [":z"]);
    assert_eq!(
        answer(":a :p :b .", "SELECT ?y { VALUES ?x { :z :b } ?x :p* ?y }"),
        [":b"]
    );
}

#[test]
fn from_merges_graphs_and_hides_the_others() {
    let data = ":g { :a :p 1, 2 } :h { :a :p 2, 3 } :i { :a :p 4 }";
    assert_eq!(
        answer(data, "SELECT ?v FROM :g FROM :h { :a :p ?v } ORDER BY ?v"),
        ["1", "2", "3"]
    );
    assert_eq!(
        answer(data, "SELECT ?g ?v FROM NAMED :i { GRAPH ?g { :a :p ?v } }"),
        [":i 4"]
    );
}

#[test]
fn a_subquery_is_evaluated_in_each_graph() {
    let text = "SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } } ORDER BY ?g";
    assert_eq!(
        answer(":g { :a :p 1, 2 } :h { :a :p 3 }", text),
        [":g 2", ":h 1"]
    );
}

#[test]
fn exists_sees_the_values_of_the_row() {
    let text = "SELECT ?s { ?s :p ?v FILTER NOT EXISTS { ?t :p ?w FILTER(?w > ?v) } }";
    assert_eq!(answer(":a :p 1 . :b :p 3 . :c :p 2 .", text), [":b"]);
}

#[test]
fn describe_follows_blank_nodes() {
    let dataset = dataset(":a :p [ :q :b ] . :b :p :c .");
    assert_eq!(
        construct(
            &query("DESCRIBE :a"),
            &view(&dataset),
            &RunOptions::default()
        )
        .unwrap()
        .len(),
        2
    );
}

#[test]
fn constructed_blank_nodes_differ_between_calls() {
    let (dataset, query) = (dataset(""), query("CONSTRUCT { [] :p 1 } {}"));
    let make = || construct(&query, &view(&dataset), &RunOptions::default()).unwrap();
    assert_ne!(make(), make());
}

#[test]
fn ask_answers_and_select_refuses_it() {
    let (dataset, options) = (dataset(":a :p :b ."), RunOptions::default());
    assert!(ask(&query("ASK { :a :p ?x }"), &view(&dataset), &options).unwrap());
    assert!(!ask(&query("ASK { :b :p ?x }"), &view(&dataset), &options).unwrap());
    assert!(select(&query("ASK {}"), &view(&dataset), &options).is_err());
}

#[test]
fn a_footprint_names_what_is_read_anywhere_in_the_query() {
    let iris = |names: &[&str]| {
        Vec::from_iter(
            names
                .iter()
                .map(|name| crate::generate::iri(name).into_string()),
        )
    };
    let text = "SELECT * { ?x a :C ; :p+ ?y FILTER NOT EXISTS { ?y :q [ a :D ] } }";
    assert_eq!(
        query(text).footprint(),
        Footprint::Only {
            classes: Some(iris(&["C", "D"])),
            properties: iris(&["p", "q"])
        }
    );
    assert_eq!(
        query("ASK { ?x a ?c }").footprint(),
        Footprint::Only {
            classes: None,
            properties: Vec::new()
        }
    );
    for text in [
        "ASK { ?s ?p ?o }",
        "ASK { ?s :p* ?o }",
        "ASK { ?s !:p ?o }",
        "DESCRIBE :a",
    ] {
        assert_eq!(query(text).footprint(), Footprint::Everything, "{text}");
    }
}
