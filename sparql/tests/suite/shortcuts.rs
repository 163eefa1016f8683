//! Counting, early `DISTINCT`, hash joins and threads, against listing every row on one thread.

use fastrand::Rng;
use minerva_sparql::{QueryError, ResultsFormat, RunOptions, View, explain_plan};

use crate::generate::cases;
use crate::support::{answer, dataset, query, rows, sorted, view, written};

/// Random links between some nodes, a few of which have many, and values of many types.
fn graph(random: &mut Rng, nodes: u32, triples: u32) -> String {
    let values = [
        "1",
        "01",
        "1.0",
        "1e0",
        "'1'^^xsd:float",
        "0.1",
        "0.1e0",
        "'0.1'^^xsd:float",
        "0",
        "-0e0",
        "'NaN'^^xsd:double",
        "'1'",
        "'a'",
        "'A'",
        "'a'@en",
        "'a'^^:t",
        "true",
        ":n1",
        "'2000-01-01T01:00:00+01:00'^^xsd:dateTime",
        "'2000-01-01T00:00:00Z'^^xsd:dateTime",
        "'P1Y'^^xsd:duration",
        "'P12M'^^xsd:yearMonthDuration",
    ];
    String::from_iter((0..triples).map(|_| {
        let [a, b] = [(); 2].map(|()| random.u32(..nodes).min(random.u32(..nodes)));
        match random.u8(..8) {
            0 => format!(":n{a} a :C ."),
            1 => format!(":n{a} :i {} .", b % 7),
            2 => format!(":n{a} :v {} .", random.choice(values).unwrap()),
            3..6 => format!(":n{a} :p :n{b} ."),
            _ => format!(":n{a} :q :n{b} ."),
        }
    }))
}

/// A query that reads only a part of its pattern, with `#` in the place of a last filter.
fn question(random: &mut Rng) -> String {
    let parts = [
        "?a :p ?b .",
        "?b :p ?c .",
        "?c :q ?d .",
        "?a :q ?c .",
        "?d :p ?a .",
        "?b a :C .",
        "?c :i ?n .",
        "?a :i ?n .",
        "?e :q ?b .",
        "?e ?r :n1 .",
        "?b :q+ ?d .",
        "FILTER(?a != ?c)",
        "FILTER(!BOUND(?d))",
        "OPTIONAL { ?b :q ?d }",
        "MINUS { ?a :q ?e }",
        "{ ?b :p ?e } UNION { ?b :i ?n }",
        "FILTER NOT EXISTS { ?c :p ?a }",
        "VALUES ?b { :n0 :n0 :n1 UNDEF }",
        "?a :v ?x . ?f :v ?y FILTER(?x = ?y)",
        "?b :v ?x . ?e :v ?y FILTER(sameTerm(?y, ?x) && ?b != ?e && ?e != :n0)",
        "{ ?a :v ?x . ?d :v ?y BIND(LCASE(?x) AS ?k) BIND(LCASE(?y) AS ?l) FILTER(?k = ?l) }",
        "?a :i ?n OPTIONAL { ?g :i ?m FILTER(?m = ?n + 1) }",
        "?c :i ?n FILTER EXISTS { ?h :i ?j FILTER(?j - 1 = ?n) FILTER(?h != ?c) }",
    ];
    let heads = [
        "SELECT (COUNT(*) AS ?t) {@}",
        "SELECT ?a (COUNT(*) AS ?t) (COUNT(?d) AS ?u) {@} GROUP BY ?a",
        "SELECT ?b (SUM(?n) AS ?t) (AVG(?n) AS ?u) (COUNT(DISTINCT ?a) AS ?v) {@} GROUP BY ?b",
        "SELECT ?a (COUNT(DISTINCT ?d) AS ?t) {@} GROUP BY ?a",
        "SELECT (SUM(DISTINCT ?n) AS ?t) (COUNT(DISTINCT ?n) AS ?u) {@}",
        "SELECT ?c (MAX(?n) AS ?t) {@} GROUP BY ?c",
        "SELECT (COUNT(DISTINCT *) AS ?t) {@}",
        "SELECT ?a (STRLEN(GROUP_CONCAT(?n)) AS ?t) {@} GROUP BY ?a",
        "SELECT ?a (COUNT(*) AS ?t) { SELECT DISTINCT ?a ?c ?d {@} } GROUP BY ?a",
        "SELECT (COUNT(*) AS ?t) { SELECT DISTINCT ?a ?d {@} }",
        "SELECT DISTINCT ?a ?d {@}",
        "SELECT DISTINCT ?c {@} ORDER BY ?c LIMIT 3",
        "SELECT DISTINCT ?b {@} ORDER BY ?n ?b LIMIT 3",
        "SELECT ?a ?x ?y ?g {@}",
    ];
    let pattern = Vec::from_iter((0..random.u8(2..6)).map(|_| random.choice(parts).unwrap()));
    random
        .choice(heads)
        .unwrap()
        .replace('@', &format!(" {} # ", pattern.join(" ")))
}

/// `RAND()` makes the planner take no short cut, since one could then be seen.
#[test]
fn short_cuts_give_the_answers_of_listing_every_row() {
    let mut plans = String::new();
    for seed in cases(700) {
        let mut random = Rng::with_seed(seed);
        let (dataset, text) = (dataset(&graph(&mut random, 6, 36)), question(&mut random));
        let (view, [fast, plain]) = (
            view(&dataset),
            ["", "FILTER(RAND() < 2)"].map(|end| text.replace('#', end)),
        );
        assert_eq!(
            sorted(rows(&view, &fast)),
            sorted(rows(&view, &plain)),
            "seed {seed}: {fast}"
        );
        plans += &explain_plan(&query(&fast), &view);
    }
    for step in ["  count\n", "  any\n", "  distinct ?", "  hash join"] {
        assert!(
            plans.matches(step).count() as u64 > cases(700).end / 20,
            "{step}"
        );
    }
}

fn on_threads(
    threads: usize,
    view: &View<'_>,
    text: &str,
    change: fn(&mut RunOptions),
) -> Result<String, QueryError> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    pool.install(|| {
        written(view, text, |options| {
            options.results_format = ResultsFormat::Tsv;
            change(options);
        })
    })
}

#[test]
fn threads_do_not_change_an_answer_or_its_order() {
    for seed in cases(1) {
        let dataset = dataset(&graph(&mut Rng::with_seed(seed), 250, 16_000));
        for text in [
            "SELECT (COUNT(*) AS ?t) { ?a :p ?b . ?b :p ?c . ?c :p ?a }",
            "SELECT ?a ?c { ?a :p ?b . ?b :p ?c . ?c :q ?a . ?c :p ?b }",
            "SELECT ?a ?c { ?a :p ?b . ?b :p ?c . ?c :q ?a . ?c :p ?b } LIMIT 1500",
            "SELECT ?a (COUNT(*) AS ?t) { ?a :p ?b . ?b :p ?c . ?c :q ?a } GROUP BY ?a",
            "SELECT (COUNT(*) AS ?t) { SELECT DISTINCT ?a ?c { ?a :p ?b . ?b :p ?c } }",
            "SELECT DISTINCT ?k { ?a :p ?b . ?b :q ?c . ?c :q ?a BIND(CONCAT('new', STR(?c)) AS ?k) }",
            "SELECT (COUNT(*) AS ?t) { ?a :v ?x . ?b :v ?y FILTER(?x = ?y) ?a :q ?b }",
            "SELECT (COUNT(*) AS ?t) { ?a ?r ?b FILTER NOT EXISTS { ?b :p ?c . ?c :q ?a } }",
        ] {
            let [one, three] =
                [1, 3].map(|threads| on_threads(threads, &view(&dataset), text, |_| {}).unwrap());
            assert!(
                one == three && one.lines().count() > 1,
                "seed {seed}: {text}"
            );
        }
    }
}

#[test]
fn a_helper_reports_its_failure_and_its_warning() {
    let dataset = dataset(&String::from_iter((0..300).map(|n| format!(":a :p {n} ."))));
    let late =
        |test: &str| format!("ASK {{ :a :p ?x, ?y FILTER(IF(?x + ?y = 598, {test}, false)) }}");
    let deep = "(".repeat(500) + &")".repeat(500);
    let failure = on_threads(
        3,
        &view(&dataset),
        &late(&format!("REGEX('', '{deep}')")),
        |_| {},
    );
    assert!(matches!(failure, Err(QueryError::Unevaluated(_))));

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    let (query, options) = (query(&late("REGEX('', '(')")), RunOptions::default());
    let summary =
        pool.install(|| minerva_sparql::run(&query, &view(&dataset), &options, &mut Vec::new()));
    assert_eq!(summary.unwrap().warnings.len(), 1);
}

#[test]
fn a_count_too_large_to_list_is_exact_or_an_error() {
    let data = String::from_iter((0..100).map(|n| format!(":a :p {n} .")));
    let count = |variables: u8| {
        let pattern = String::from_iter((0..variables).map(|n| format!(":a :p ?v{n} .")));
        format!("SELECT (COUNT(*) AS ?n) {{ {pattern} }}")
    };
    assert_eq!(answer(&data, &count(9)), ["1000000000000000000"]);
    let outcome = written(&view(&dataset(&data)), &count(10), |_| {});
    assert!(matches!(outcome, Err(QueryError::TooManySolutions)));
}

#[test]
fn all_triples_are_counted_from_the_sizes_of_the_tables() {
    let dataset = dataset(&graph(&mut Rng::with_seed(1), 9, 80));
    for pattern in ["?s ?p ?o", "?s ?p ?s", "?s a ?o"] {
        let listed = rows(&view(&dataset), &format!("SELECT * {{ {pattern} }}")).len();
        let counted = rows(
            &view(&dataset),
            &format!("SELECT (COUNT(*) AS ?n) {{ {pattern} }}"),
        );
        assert_eq!(counted, [listed.to_string()], "{pattern}");
    }
}

#[test]
fn a_hash_join_gives_way_to_the_limit_on_memory() {
    let dataset = dataset(&String::from_iter(
        (0..30).map(|n| format!(":a :p {n} ; :q {n}.0 .")),
    ));
    let text = "SELECT (COUNT(*) AS ?n) { :a :p ?x ; :q ?y FILTER(?x = ?y) }";
    let answer = on_threads(1, &view(&dataset), text, |options| {
        options.held_row_limit = Some(5)
    });
    assert!(answer.unwrap().contains("\"30\""));
}
