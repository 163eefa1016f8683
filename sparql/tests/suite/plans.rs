//! What the planner chooses.

use minerva_sparql::explain_plan;

use crate::support::{dataset, query, view};

/// The plan on 200 students with 5 advisors, without its estimates.
fn plan(text: &str) -> Vec<String> {
    let student = |n| {
        format!(
            ":s{n} a :Student ; :advisor :t{} ; :takes :c{}, :c{} ; :age {} .",
            n % 5,
            n % 20,
            n % 7,
            n % 30
        )
    };
    let course = |n| format!(":t{} :teaches :c{n} .", n % 5);
    let dataset = dataset(&String::from_iter(
        (0..200)
            .map(student)
            .chain((0..20).map(course))
            .chain([":t0 a :Dean .".to_owned()]),
    ));
    let text = explain_plan(&query(text), &view(&dataset));
    text.lines()
        .skip(1)
        .map(|line| line.split(" (~").next().unwrap()[2..].to_owned())
        .collect()
}

#[test]
fn the_order_of_patterns_does_not_change_the_plan() {
    let mut patterns = [
        "?s a :Student",
        "?s :advisor ?t",
        "?t :teaches ?c",
        "?s :takes ?c",
        "?t a :Dean",
    ];
    let wrappers = [
        "SELECT * { # }",
        "SELECT * { :s1 :advisor ?t OPTIONAL { # } }",
        "SELECT (COUNT(*) AS ?n) { { # } UNION {} }",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for wrapper in wrappers {
        let mut shuffled = || {
            random.shuffle(&mut patterns);
            plan(&wrapper.replace('#', &patterns.join(" . ")))
        };
        let first = shuffled();
        (0..8).for_each(|_| assert_eq!(shuffled(), first));
    }
}

#[test]
fn a_triangle_is_closed_by_an_intersection() {
    let plan = plan("SELECT * { ?s :advisor ?t . ?t :teaches ?c . ?s :takes ?c }");
    let last = plan
        .iter()
        .rposition(|line| line.starts_with("leapjoin"))
        .unwrap();
    assert_eq!(plan.len() - last, 3, "{plan:#?}");
}

#[test]
fn a_selective_pattern_after_an_optional_runs_first() {
    let plan = plan("SELECT * { ?s :advisor ?t OPTIONAL { ?s :age ?age } ?t a :Dean }");
    assert_eq!(
        plan[..5],
        [
            "leapjoin ?t",
            "  ?t a :Dean",
            "leapjoin ?s",
            "  ?s :advisor ?t",
            "optional"
        ]
    );
}

#[test]
fn a_filter_runs_as_soon_as_its_variable_is_bound() {
    let plan = plan("SELECT * { ?s :takes ?c ; :age ?age FILTER(?age > 27) }");
    let at = |start: &str| {
        plan.iter()
            .position(|line| line.starts_with(start))
            .unwrap()
    };
    assert!(at("filter") < at("leapjoin ?c"), "{plan:#?}");
}

#[test]
fn equality_with_an_iri_becomes_a_lookup() {
    assert_eq!(
        plan("SELECT * { ?s :takes ?c FILTER(?s = :s3) }"),
        ["join", "  values ?s (1)", "leapjoin ?c", "  ?s :takes ?c"]
    );
}

#[test]
fn what_is_only_counted_is_not_listed() {
    assert_eq!(
        plan("SELECT ?t (COUNT(*) AS ?n) { ?s :advisor ?t . ?t :teaches ?c } GROUP BY ?t")[2..]
            .iter()
            .filter(|line| line.starts_with("    count"))
            .count(),
        2
    );
}

#[test]
fn distinct_starts_from_a_column_and_runs_inside_the_join() {
    let plan = plan("SELECT DISTINCT ?t ?c { ?s :advisor ?t ; :takes ?c }");
    assert!(
        ["leapjoin ?t", "leapjoin ?c"].contains(&&*plan[0]),
        "{plan:#?}"
    );
    assert!(plan[2].starts_with("distinct"), "{plan:#?}");
}

#[test]
fn a_chain_of_equalities_becomes_hash_joins() {
    let plan = plan(
        "SELECT * { ?a :age ?x . ?b :advisor ?y . ?c :teaches ?z . ?d a :Dean
        FILTER(STR(?d) = STR(?x) && STR(?x) = STR(?y) && STR(?y) = STR(?z)) }",
    );
    assert_eq!(
        plan.iter()
            .filter(|line| line.contains("hash join"))
            .count(),
        3,
        "{plan:#?}"
    );
}
