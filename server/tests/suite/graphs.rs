//! The Graph Store Protocol.

use std::io::Write;

use minerva_server::Token;

use crate::support::{Client, PETS, Response, read_only, serve, writable};

const TURTLE: &str = "Content-Type: text/turtle";
const KIT: &str = "<x:kit> a <http://example.org/Cat> .";

fn lines(client: &Client, target: &str) -> Vec<String> {
    let accept = "Accept: application/n-quads";
    let response = client.send(&format!("GET /store{target}"), &[accept], "");
    response.assert(200, "");
    let mut lines = Vec::from_iter(response.body.lines().map(str::to_owned));
    lines.sort();
    lines
}

fn put(client: &Client, turtle: &str) -> Response {
    client.send("PUT /store?graph=x:g", &[TURTLE], turtle)
}

#[test]
fn a_graph_is_put_added_to_and_deleted_with_its_inferences() {
    let client = serve(PETS, writable);
    put(&client, KIT).assert(201, "");
    assert!(client.ask("<x:kit> a :Pet"));
    put(&client, "<x:a> <x:p> <x:b> .").assert(204, "");
    assert!(!client.ask("<x:kit> ?p ?o"));
    (client.send("POST /store?graph=x:g", &[TURTLE], "<x:a> <x:p> <#c> .")).assert(204, "");
    assert_eq!(
        lines(&client, "?graph=x:g"),
        ["<x:a> <x:p> <x:b> .", "<x:a> <x:p> <x:g#c> ."]
    );
    put(&client, "").assert(204, "");
    assert!(lines(&client, "?graph=x:g").is_empty());
    for status in [204, 404] {
        client
            .send("DELETE /store?graph=x:g", &[], "")
            .assert(status, "");
    }
    client
        .send("GET /store?graph=x:g", &[], "")
        .assert(404, "no such graph");
    assert!(client.ask(":tom a :Pet"));
}

#[test]
fn the_default_graph_is_what_was_stated_in_it() {
    let client = serve(":A rdfs:subClassOf :B . :g { :a a :A }", writable);
    assert_eq!(
        (lines(&client, "?default").len(), lines(&client, "").len()),
        (1, 2)
    );
    client
        .send("DELETE /store?default", &[], "")
        .assert(204, "");
    assert!(client.ask(":a a :A") && !client.ask(":a a :B"));
}

#[test]
fn a_post_without_a_graph_adds_a_dataset_or_makes_a_graph() {
    let client = serve("", writable);
    let quads = "<x:a> <x:p> <x:b> .\n<x:a> <x:p> <x:b> <x:g> .\n";
    (client.send("POST /store", &["Content-Type: application/n-quads"], quads)).assert(204, "");
    assert_eq!(lines(&client, ""), Vec::from_iter(quads.lines()));
    let created = client.send("POST /store", &[TURTLE], KIT);
    created.assert(201, "");
    let (_, path) = created
        .header("Location")
        .unwrap()
        .split_once("/store")
        .unwrap();
    assert_eq!(lines(&client, path).len(), 1);
}

#[test]
fn every_syntax_is_taken_and_blank_nodes_stay_apart() {
    let client = serve("", writable);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(b"_:a a <x:C> .").unwrap();
    let rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    let bodies: [(&str, Vec<u8>); 7] = [
        ("text/turtle", "_:a a <x:C> .".into()),
        (
            "application/n-triples",
            format!("_:a <{rdf}type> <x:C> .").into(),
        ),
        (
            "application/rdf+xml",
            format!("<r:RDF xmlns:r='{rdf}'><C xmlns='x:'/></r:RDF>").into(),
        ),
        ("application/ld+json", r#"{"@type": "x:C"}"#.into()),
        (
            "text/owl-functional",
            "Ontology(ClassAssertion(<x:C> _:a))".into(),
        ),
        ("application/octet-stream", packed.finish().unwrap()),
        (
            "multipart/form-data; boundary=b",
            "--b\r\nContent-Type: text/turtle\r\n\r\n_:a a <x:C> .\r\n--b--\r\n".into(),
        ),
    ];
    for (count, (media_type, body)) in (1..).zip(bodies) {
        let header = format!("Content-Type: {media_type}");
        client
            .send("POST /store?default", &[&header], body)
            .assert(204, "");
        let all = client.query("SELECT * { ?x a <x:C> }", &[]).json();
        assert_eq!(
            all["results"]["bindings"].as_array().unwrap().len(),
            count,
            "{media_type}"
        );
    }
}

#[test]
fn an_upload_that_fails_changes_nothing() {
    let client = serve(PETS, |options| {
        (
            options.writable,
            options.limits.rows,
            options.limits.upload_bytes,
        ) = (true, 2, 200);
    });
    put(&client, KIT).assert(201, "");
    put(&client, "<x:a> <x:p> 1 .\n<x:a> <x:p> .").assert(400, ": body.ttl:2:13:");
    put(
        &client,
        "<http://example.org/tom> a <http://example.org/Dog> .",
    )
    .assert(409, "inconsistent");
    put(&client, "<x:a> <x:p> 1, 2, 3 .").assert(422, "limit of 2 rows");
    put(&client, &" ".repeat(201)).assert(413, "200 bytes");
    let send = |line, header, body| client.send(line, &[header], body);
    send(
        "PUT /store?graph=x:g",
        "Content-Type: application/trig",
        "<x:h> { <x:a> <x:p> 1 }",
    )
    .assert(400, "<x:h>");
    send("PUT /store?graph=x:g", "Content-Type: image/png", KIT).assert(415, "Content-Type");
    for line in [
        "PUT /store",
        "DELETE /store",
        "POST /store?grph=x:g",
        "PUT /store?graph=g",
        "PUT /store?graph=x:g&default",
    ] {
        send(line, TURTLE, "").assert(400, "");
    }
    assert_eq!(lines(&client, "?graph=x:g").len(), 1);
}

#[test]
fn an_upload_reads_no_file_of_the_server() {
    let (client, folder) = (serve("", writable), tempfile::tempdir().unwrap());
    let [ontology, context] = ["a.ttl", "a.json"].map(|name| folder.path().join(name));
    std::fs::write(&ontology, "<x:private> <x:p> 1 .").unwrap();
    std::fs::write(&context, r#"{"@context": {"p": "x:private"}}"#).unwrap();
    let [ontology, context] = [ontology, context].map(|path| minerva_rdf::iri::of_path(&path));
    let imported = put(
        &client,
        &format!("<x:o> <http://www.w3.org/2002/07/owl#imports> <{ontology}> ."),
    );
    assert_eq!(imported.header("Minerva-Completeness"), Some("not-proved"));
    let (line, json) = (
        format!("PUT /store?graph={context}"),
        r#"{"@context": "a.json", "p": 1}"#,
    );
    client
        .send(&line, &["Content-Type: application/ld+json"], json)
        .assert(400, "context");
    assert!(!client.ask("{ <x:private> ?p ?o } UNION { ?s <x:private> ?o }"));
}

#[test]
fn each_way_to_write_has_the_guards_of_an_update() {
    let secret = "0123456789abcdef";
    let guarded = serve(PETS, |options| {
        (options.writable, options.token) = (true, Token::new(secret).ok());
        options.origins.push("https://example.org".to_owned());
    });
    let (closed, token) = (
        serve(PETS, read_only),
        format!("Authorization: Bearer {secret}"),
    );
    for method in ["PUT", "POST", "DELETE"] {
        let line = format!("{method} /store?default");
        closed.send(&line, &[TURTLE], "").assert(403, "read-only");
        guarded.send(&line, &[TURTLE], "").assert(401, "token");
        (guarded.send(&line, &[TURTLE, &token, "Origin: https://example.org"], ""))
            .assert(403, "origin");
    }
    assert!(guarded.ask(":tom a :Pet"));
    guarded
        .send("PUT /store?default", &[TURTLE, &token], KIT)
        .assert(204, "");
}

#[test]
fn a_parameter_takes_any_iri_that_a_file_may_hold() {
    let (iri, client) = (
        "x:50%#a#b",
        serve("<x:50%#a#b> { <x:50%#a#b> :p 1 }", read_only),
    );
    client
        .get("/store", &[("graph", iri)], &[])
        .assert(200, iri);
    client
        .get("/api/facts", &[("iri", iri), ("list", "about")], &[])
        .assert(200, "example.org/p");
    let query = [("query", "ASK { ?s :p 1 }"), ("default-graph-uri", iri)];
    client.get("/sparql", &query, &[]).assert(200, "true");
}

#[test]
fn a_transfer_reads_its_own_graph_and_without_one_destroys_nothing() {
    let client = serve(":from { :a :p 1 } :other { :b :p 2 }", writable);
    let line = "POST /sparql?using-graph-uri=http://example.org/other";
    let header = ["Content-Type: application/sparql-update"];
    client
        .send(line, &header, "MOVE :from TO :to")
        .assert(204, "");
    for (update, status) in [
        ("MOVE SILENT :none TO :to", 204),
        ("COPY SILENT :none TO :to", 204),
        ("COPY :none TO :to", 400),
    ] {
        client.update(update, &[]).assert(status, "");
    }
    assert!(client.ask("GRAPH :to { :a :p 1 }") && !client.ask("GRAPH :to { :b :p 2 }"));
    let deleted = client.update("DELETE WHERE { :a :p ?o }", &[]);
    assert!(
        deleted
            .header("Minerva-Warning")
            .unwrap()
            .contains("named graph")
    );
}
