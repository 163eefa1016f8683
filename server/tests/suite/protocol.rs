//! The SPARQL 1.1 Protocol.

use std::sync::Arc;

use minerva_rdf::{Dataset, Input, LoadOptions};
use minerva_reasoner::{Options, Reasoning};

use crate::support::{PETS, encode, read_only, serve, serve_store, store, writable};

const FORM: &str = "Content-Type: application/x-www-form-urlencoded";
const DIRECT: &str = "Content-Type: application/sparql-query";
const CSV: &str = "Accept: text/csv";
const GRAPHS: &str = ":g1 { :a :p 1 } :g2 { :a :p 2 }";

#[test]
fn a_query_arrives_by_get_by_form_or_as_the_body() {
    let (client, query) = (
        serve(PETS, read_only),
        "SELECT ?pet (1 + 1 AS ?é) { ?pet a :Pet }",
    );
    for response in [
        client.query(query, &[CSV]),
        client.send(
            "POST /sparql",
            &[FORM, CSV],
            encode(&[("query", query)]).replace("%20", "+"),
        ),
        client.send("POST /sparql", &[DIRECT, CSV], query),
    ] {
        assert_eq!(response.body, "pet,é\r\nhttp://example.org/tom,2\r\n");
    }
}

#[test]
fn a_formula_or_an_invalid_pattern_gets_a_warning() {
    let (client, formula) = (serve(PETS, read_only), "SELECT ('=1' AS ?v) {}");
    let csv = client.query(formula, &[CSV]);
    assert!(csv.header("Minerva-Warning").unwrap().contains("formula"));

    let safe = client.query(formula, &["Accept: text/x-spreadsheet-csv"]);
    safe.assert(200, "\"'=1\"");
    assert_eq!(safe.header("Minerva-Warning"), None);

    let invalid = client.query(r"ASK { FILTER REGEX('', '(é\r\nX-Made-Up: 1') }", &[]);
    assert!(
        invalid
            .header("Minerva-Warning")
            .unwrap()
            .contains("X-Made-Up")
    );
    assert_eq!(invalid.header("X-Made-Up"), None);
}

#[test]
fn results_come_in_the_accepted_format() {
    let client = serve(PETS, read_only);
    for (media_type, part) in [
        ("application/sparql-results+json", r#""value":"Tom""#),
        ("application/sparql-results+xml", "<literal>Tom</literal>"),
        ("text/tab-separated-values", "?name\n\"Tom\"\n"),
        ("text/csv", "name\r\nTom\r\n"),
        ("text/plain", "-----"),
    ] {
        let response = client.query(
            "SELECT ?name { :tom :name ?name }",
            &[&format!("Accept: {media_type}")],
        );
        response.assert(200, part);
        assert!(
            response
                .header("Content-Type")
                .unwrap()
                .starts_with(media_type)
        );
    }
    client
        .query("ASK {}", &["Accept: image/png"])
        .assert(406, "text/csv");
}

#[test]
fn a_graph_reads_back_from_each_accepted_syntax() {
    let client = serve(PETS, read_only);
    for (media_type, file) in [
        ("*/*", "answer.ttl"),
        ("application/n-triples", "answer.nt"),
        ("application/rdf+xml", "answer.rdf"),
        ("application/ld+json", "answer.jsonld"),
        ("application/n-quads", "answer.nq"),
        ("application/trig", "answer.trig"),
    ] {
        let response = client.query("DESCRIBE :tom", &[&format!("Accept: {media_type}")]);
        let mut dataset = Dataset::default();
        dataset
            .load(&[Input::text(file, response.body)], &LoadOptions::default())
            .unwrap();
        assert_eq!(dataset.graph.len(), 3, "{media_type}");
    }
}

#[test]
fn dataset_parameters_replace_the_from_clauses() {
    let client = serve(GRAPHS, read_only);
    let answer = |query, name| {
        client.get(
            "/sparql",
            &[("query", query), (name, "http://example.org/g2")],
            &[CSV],
        )
    };
    assert_eq!(
        answer("SELECT ?o FROM :g1 { :a :p ?o }", "default-graph-uri").body,
        "o\r\n2\r\n"
    );
    assert_eq!(
        answer("SELECT ?o { GRAPH ?g { :a :p ?o } }", "named-graph-uri").body,
        "o\r\n2\r\n"
    );
}

#[test]
fn using_parameters_choose_the_graphs_that_an_update_reads() {
    let client = serve(GRAPHS, writable);
    let send = |update| {
        let form = encode(&[
            ("update", update),
            ("using-graph-uri", "http://example.org/g2"),
        ]);
        client.send("POST /sparql", &[FORM], form)
    };
    send("INSERT { :b :p ?o } WHERE { :a :p ?o }").assert(204, "");
    assert!(client.ask(":b :p 2") && !client.ask(":b :p 1"));
    send("INSERT { :c :p ?o } USING :g1 WHERE { :a :p ?o }").assert(400, "USING");
}

#[test]
fn an_update_changes_what_is_inferred_and_the_version() {
    let client = serve(PETS, writable);
    let before = client.query("ASK {}", &[]);
    let update = client.update(
        "INSERT DATA { :kit a :Cat } ; DELETE DATA { :tom a :Cat }",
        &[],
    );
    update.assert(204, "");
    assert!(client.ask(":kit a :Pet") && !client.ask(":tom a :Pet"));
    assert_ne!(
        update.header("Minerva-Version"),
        before.header("Minerva-Version")
    );
    assert_eq!(
        update.header("Minerva-Version"),
        client.query("ASK {}", &[]).header("Minerva-Version")
    );
}

#[test]
fn an_inconsistent_update_is_rolled_back_and_explained() {
    let client = serve(PETS, writable);
    let response = client.update(
        "INSERT DATA { :rex a :Dog } ; INSERT DATA { :tom a :Dog }",
        &[],
    );
    response.assert(409, ":tom a :Cat");
    assert!(!client.ask("?any a :Dog"));
}

#[test]
fn an_update_that_breaks_the_ontology_is_the_clients_fault() {
    let client = serve(PETS, writable);
    let update = "INSERT DATA { :Cat rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:minCardinality 'x' ] }";
    client.update(update, &[]).assert(400, "error: ");
    assert!(!client.ask("?any owl:onProperty :p"));
}

#[test]
fn a_header_tells_whether_the_answer_is_proved_complete() {
    let turtle = ":Pet rdfs:subClassOf [ owl:unionOf ( :Cat :Dog ) ] . :tom a :Pet .";
    for (reasoning, expected) in [
        (Reasoning::Complete, "proved"),
        (Reasoning::Rdfs, "not-proved"),
    ] {
        let mut options = Options::default();
        options.reasoning = reasoning;
        let client = serve_store(store(turtle, &options), read_only);
        assert_eq!(
            client.query("ASK {}", &[]).header("Minerva-Completeness"),
            Some(expected)
        );
    }
}

#[test]
fn the_service_description_offers_updates_only_if_they_are_taken() {
    let store = store(PETS, &Options::default());
    for is_writable in [false, true] {
        let client = serve_store(Arc::clone(&store), |options| options.writable = is_writable);
        let response = client.get("/sparql", &[], &["Accept: application/n-triples"]);
        response.assert(
            200,
            &format!("#endpoint> <http://{}/sparql>", client.address()),
        );
        assert_eq!(response.body.contains("SPARQL11Update"), is_writable);
    }
}

#[test]
fn a_bad_request_is_told_what_is_wrong() {
    let client = serve(PETS, writable);
    let get = |parameters| client.get("/sparql", parameters, &[]);
    let post = |headers, body: &[u8]| client.send("POST /sparql", headers, body);
    get(&[("query", "SELECT * {\n ?s ?p")]).assert(400, "line 2");
    get(&[("query", "ASK {}"), ("query", "ASK {}")]).assert(400, "more than once");
    get(&[("query", "ASK {}"), ("default-graph-uri", "a b")]).assert(400, "not an IRI");
    get(&[("update", "CLEAR ALL")]).assert(400, "POST");
    post(&[FORM], b"query=ASK%7B%7D&update=CLEAR+ALL").assert(400, "either");
    post(&[FORM], b"").assert(400, "either");
    post(&[FORM], b"query=%FF").assert(400, "UTF-8");
    post(&[DIRECT], b"\xff").assert(400, "UTF-8");
    post(&[DIRECT], b"CLEAR ALL").assert(400, "line 1");
    post(&["Content-Type: text/plain"], b"ASK {}").assert(415, "application/sparql-query");
    post(
        &["Content-Type: application/sparql-query; charset=UTF-16"],
        b"ASK {}",
    )
    .assert(415, "UTF-8");
    client
        .get("/page/../Cargo.toml", &[], &[])
        .assert(404, "/sparql");
    let put = client.send("PUT /sparql", &[], "");
    assert_eq!(
        (put.status, put.header("Allow")),
        (405, Some("GET, HEAD, POST, OPTIONS"))
    );
    assert!(client.ask(":tom a :Cat"));
}

#[test]
fn head_gives_the_headers_without_the_body() {
    let response = serve(PETS, read_only).send("HEAD /sparql?query=ASK%7B%7D", &[], "");
    assert_eq!(
        (response.header("Minerva-Completeness"), &*response.body),
        (Some("proved"), "")
    );
}
