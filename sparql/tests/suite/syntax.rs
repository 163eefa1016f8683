//! The corners of the grammar, and the messages for what is outside it.

use minerva_sparql::{Query, RunOptions, Update, UpdateOptions, ask, construct};

use crate::support::{answer, dataset, prefixes, query, view};

#[test]
fn any_term_that_loads_can_be_written() {
    for term in [
        ":1.2.3",
        r":a\.b\-%41:c",
        ":é·x",
        "<http://example.org/find?tag[]=%zz#a#b>",
        "<http://[bad:99999/>",
        r"<urn:\u00e9>",
        "'a'@abcdefghijklm-X",
        r#""""a"b""c\u0022\n""""#,
        "-1.50",
        "+.5E-3",
        "1.e0",
    ] {
        let text = format!(
            "SELECT ?s {{ VALUES ?a {{ {term} }} BIND({term} AS ?b) ?s :p {term}, ?a, ?b.}}"
        );
        assert_eq!(answer(&format!(":s :p {term} ."), &text), [":s"], "{term}");
    }
}

#[test]
fn white_space_is_needed_only_between_names() {
    for text in [
        "SELECT?x{:a:b :p?x.}LIMIT1",
        r"SELECT ?\u0078 { :a:\u0062 :p $x }",
        "select # c\n ?x ?x where { :a:b ( :p ) ?x ;; . filter ( bound ( ?x ) && TRUE ) . } offset 0",
        "SELECT ?x { [ # c\n ] !( ) ?x } LIMIT 99999999999999999999999",
        "SELECT ( SAMPLE ( DISTINCT ?y ) AS ?x ) { ?y ^ :p [] FILTER NOT # c\n EXISTS { ( ) :p 1. } }",
    ] {
        assert_eq!(answer(":a:b :p 1 .", text), ["1"], "{text}");
    }
}

#[test]
fn grouping_binds_its_keys_and_aliases() {
    let data = ":a :k :x ; :v 9 . :b :k :y ; :v 1 . :c :k :y ; :v 1 .";
    for (text, rows) in [
        (
            "SELECT ?g { ?s :k ?k } GROUP BY (?k AS ?g) HAVING (?g = :y)",
            &[":y"][..],
        ),
        (
            "SELECT ?k { ?s :k ?k } GROUP BY (?k) ?k STR(?k) HAVING (COUNT(*) = 1) (true)",
            &[":x"],
        ),
        (
            "SELECT (SUM(?v) AS ?t) (?t * 2 AS ?d) { ?s :v ?v }",
            &["11 22"],
        ),
        (
            "SELECT ?k { ?s :k ?k ; :v ?v } GROUP BY ?k ORDER BY ?v",
            &[":y", ":x"],
        ),
        (
            "SELECT ?k (COUNT(?s) AS ?s) { ?s :k ?k } GROUP BY ?k ORDER BY DESC(?s)",
            &[":y 2", ":x 1"],
        ),
    ] {
        assert_eq!(answer(data, text), rows, "{text}");
    }
}

#[test]
fn every_form_of_query_can_group() {
    let (dataset, options) = (
        dataset(":a :k :x . :b :k :y . :c :k :y . :y :p 1 ."),
        RunOptions::default(),
    );
    let grouped = |head, least| {
        query(&format!(
            "{head} {{ ?s :k ?k }} GROUP BY ?k HAVING (COUNT(*) >= {least})"
        ))
    };
    assert!(ask(&grouped("ASK", 2), &view(&dataset), &options).unwrap());
    assert!(!ask(&grouped("ASK", 3), &view(&dataset), &options).unwrap());
    for head in ["CONSTRUCT { ?k :p 1 }", "DESCRIBE ?k", "DESCRIBE *"] {
        let triples = construct(&grouped(head, 2), &view(&dataset), &options).unwrap();
        assert_eq!(triples.len(), 1, "{head}");
        assert_eq!(triples[0].subject.to_string(), "<http://example.org/y>");
    }
}

#[test]
fn each_operation_has_the_prologue_so_far() {
    let text = "BASE <urn:a/> PREFIX x: <x#> INSERT { x:s :p ?o } WHERE { BIND(IRI('o') AS ?o) } ;
        BASE <urn:b/> PREFIX x: <x#> INSERT DATA { x:s :p <o> } ; PREFIX y: <y>";
    let (update, dataset) = (Update::parse(text, None, &prefixes()).unwrap(), dataset(""));
    let inserted = update.operations().iter().map(|operation| {
        let changes = operation.changes(&view(&dataset), &UpdateOptions::default());
        changes.unwrap().insert[0].to_string()
    });
    let expected =
        ["a", "b"].map(|base| format!("<urn:{base}/x#s> <http://example.org/p> <urn:{base}/o>"));
    assert_eq!(Vec::from_iter(inserted), expected);
}

/// In each text, `↓` marks the place.
#[test]
fn an_error_names_its_place_and_its_cause() {
    for (text, cause) in [
        (
            "SELECT * { ?x a ↓ub:Student }",
            "the prefix `ub:` is not declared; add `PREFIX ub: <…>`",
        ),
        (
            "SELECT * { ?x :p ?y↓",
            "the text ends where `.` or `}` should follow",
        ),
        (
            "SELECT * { ?é :p ?y ↓?z :p ?y }",
            "expected `.` or `}`, and found \"?z\"",
        ),
        ("SELECT ↓* { ?x :p ?y } GROUP BY ?x", "GROUP BY"),
        ("SELECT ↓?y { ?x :p ?y } GROUP BY ?x", "SAMPLE(?y)"),
        ("SELECT (1 AS ↓?x) { ?x :p ?y }", "already in use"),
        ("SELECT ?x (1 AS ↓?x) {}", "already in use"),
        ("ASK { ?x :p ?y BIND(1 AS ↓?y) }", "already in use"),
        ("ASK { FILTER(↓COUNT(*) > 1) }", "an aggregate belongs"),
        ("SELECT (SUM(↓MAX(?x)) AS ?y) {}", "inside another"),
        ("ASK { FILTER(↓STRLEN(1, 2)) }", "takes one argument"),
        (r"ASK { FILTER REGEX(?a, 'a↓\d') }", "backslash"),
        (r"ASK { ?s ?p '↓\uD800' }", "escape"),
        ("ASK { ?s ?p ↓'a }", "no closing quote"),
        ("ASK { ↓<a> ?p ?o }", "no base"),
        (
            "ASK { _:a ?p ?o OPTIONAL { ↓_:a ?q ?r } }",
            "another pattern",
        ),
        ("ASK { VALUES (?a ?b) { (1 2) ↓(1) } }", "UNDEF"),
        ("ASK {} LIMIT ↓-1", "a whole number"),
        ("INSERT DATA { :a :p ↓?x }", "variables"),
        ("DELETE WHERE { :a :p ↓[] }", "blank nodes"),
        ("DELETE DATA ↓{ 1 :p :a }", "literal as a subject"),
    ] {
        let (column, text) = (
            text.chars().position(|c| c == '↓').unwrap() + 1,
            text.replace('↓', ""),
        );
        let (is_update, text) = (text.starts_with(['I', 'D']), format!("# first\n{text}"));
        let error = match is_update {
            true => Update::parse(&text, None, &prefixes())
                .unwrap_err()
                .to_string(),
            false => Query::parse(&text, None, &prefixes())
                .unwrap_err()
                .to_string(),
        };
        let place = format!("line 2, column {column}: ");
        assert!(
            error.starts_with(&place) && error.contains(cause),
            "{text}: {error}"
        );
    }
}

#[test]
fn comparisons_without_spaces_are_no_iri() {
    for filters in ["FILTER(0<?x&&2>?x)", "FILTER(1<=?x)FILTER(2>?x)"] {
        let text = format!("SELECT ?x {{ :a :p ?x {filters} }}");
        assert_eq!(answer(":a :p 0, 1, 2 .", &text), ["1"], "{text}");
    }
}
