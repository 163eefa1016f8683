//! Limits on time and size, and clients that leave.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::support::{PETS, encode, serve};

/// A pattern with 10¹⁵ solutions, of which none passes its filter.
fn endless() -> String {
    let numbers = String::from_iter((0..1000).map(|number| format!("{number} ")));
    let tables = ["a", "b", "c", "d", "e"].map(|name| format!("VALUES ?{name} {{ {numbers} }}"));
    format!(
        "{{ {} FILTER(?a + ?b + ?c + ?d + ?e < 0) }}",
        tables.join(" ")
    )
}

#[test]
fn a_query_ends_at_the_time_limit() {
    let client = serve(PETS, |options| {
        options.limits.time = Duration::from_millis(50)
    });
    client
        .query(&format!("ASK {}", endless()), &[])
        .assert(504, "limit of 50ms");
    client.await_running("queries", 0);
}

#[test]
fn an_update_that_passes_the_time_limit_changes_nothing() {
    let client = serve(PETS, |options| {
        (options.writable, options.limits.time) = (true, Duration::from_millis(50))
    });
    let version = || client.get("/api/status", &[], &[]).json()["version"].clone();
    let before = version();
    let update = format!(
        "INSERT DATA {{ :kit a :Cat }} ; INSERT {{ :a :b ?a }} WHERE {}",
        endless()
    );
    client.update(&update, &[]).assert(504, "limit of 50ms");
    assert_eq!(version(), before);
}

#[test]
fn a_query_stops_when_its_client_leaves() {
    let client = serve(PETS, |options| {
        (options.limits.time, options.limits.queries) = (Duration::MAX, NonZeroUsize::MIN);
    });
    let line = format!(
        "GET /sparql?{}",
        encode(&[("query", &format!("ASK {}", endless()))])
    );
    let connection = client.begin(&line, &[], b"");
    client.await_running("queries", 1);
    drop(connection);
    assert!(client.ask(":tom a :Pet"), "the only turn is free again");
}

#[test]
fn readers_go_on_during_a_write_which_stops_when_its_client_leaves() {
    let client = serve(PETS, |options| {
        (options.writable, options.limits.time) = (true, Duration::MAX)
    });
    let update = format!(
        "DELETE DATA {{ :tom a :Cat }} ; INSERT {{ :a :b ?a }} WHERE {}",
        endless()
    );
    let connection = client.begin(
        "POST /sparql",
        &["Content-Type: application/sparql-update"],
        update.as_bytes(),
    );
    client.await_running("updates", 1);
    assert!(client.ask(":tom a :Pet"));
    drop(connection);
    client
        .update("INSERT DATA { :kit a :Cat }", &[])
        .assert(204, "");
    assert!(client.ask(":tom a :Pet . :kit a :Pet"));
}

#[test]
fn an_answer_past_a_limit_is_an_error_and_not_cut_short() {
    let client = serve(PETS, |options| options.limits.rows = 2);
    client
        .query("SELECT * { ?s ?p ?o } LIMIT 2", &[])
        .assert(200, "bindings");
    client
        .query("SELECT * { ?s ?p ?o }", &[])
        .assert(422, "limit of 2 rows");
    client
        .query("SELECT (COUNT(DISTINCT ?o) AS ?n) { ?s ?p ?o }", &[])
        .assert(422, "in memory");

    let client = serve(PETS, |options| options.limits.answer_bytes = 100);
    assert!(client.ask(":tom a :Pet"));
    for query in ["SELECT * { ?s ?p ?o }", "CONSTRUCT WHERE { ?s ?p ?o }"] {
        for accept in [
            "Accept: application/json",
            "Accept: application/xml",
            "Accept: text/plain",
        ] {
            let query = query.replace("?o }", "?o . ?a ?b ?c }");
            client
                .query(&query, &[accept])
                .assert(422, "limit of 100 bytes");
        }
    }
}

#[test]
fn a_large_request_is_refused_whether_or_not_it_declares_its_length() {
    let client = serve(PETS, |options| options.limits.request_bytes = 8);
    let post = |header, body| {
        client.send(
            "POST /sparql",
            &["Content-Type: application/sparql-query", header],
            body,
        )
    };
    post("Content-Length: 8", "ASK {  }").assert(200, "true");
    post("Content-Length: 1000000000000", "").assert(413, "8 bytes");
    post("Transfer-Encoding: chunked", "9\r\nASK {   }\r\n0\r\n\r\n").assert(413, "8 bytes");
}
