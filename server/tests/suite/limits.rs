//! Limits on time and size, and clients that leave.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::support::{Client, PETS, Response, encode, serve};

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

/// Binds `?s{doublings}` to a string of 16 × 2^doublings letters.
fn doubled(doublings: usize) -> String {
    let steps = (0..doublings).map(|n| format!("BIND(CONCAT(?s{n}, ?s{n}) AS ?s{})", n + 1));
    format!(
        "BIND('aaaaaaaaaaaaaaaa' AS ?s0) {}",
        String::from_iter(steps)
    )
}

fn post(client: &Client, kind: &str, text: &str, accept: &str) -> Response {
    let headers = [
        format!("Content-Type: application/sparql-{kind}"),
        format!("Accept: {accept}"),
    ];
    client.send(
        "POST /sparql",
        &headers.each_ref().map(String::as_str),
        text,
    )
}

#[test]
fn whatever_passes_its_share_of_memory_is_refused_and_gives_it_back() {
    let chain = String::from_iter((0..1000).map(|n| format!(":i{n} :p :i{} .", n + 1)));
    let client = serve(&chain, |options| {
        (options.writable, options.limits.memory_bytes) = (true, 8 << 20);
        (options.limits.time, options.limits.rows) = (Duration::MAX, u64::MAX);
    });
    let (all, long) = ("?a :p ?b . ?c :p ?d . ?e :p ?f", doubled(14));
    let prefix = format!("PREFIX long: <x:{}>", "a".repeat(200_000));
    let names = String::from_iter((0..20_000).map(|n| format!("long:{n} ")));
    let columns = String::from_iter((0..200).map(|n| format!("(?s14 AS ?v{n})")));
    let queries = [
        format!("SELECT * {{ {all} }}"),
        format!("SELECT * {{ {all} }} ORDER BY ?d"),
        format!("SELECT (COUNT(*) AS ?n) {{ {all} }} GROUP BY ?a ?c ?e"),
        format!("SELECT (GROUP_CONCAT(?a) AS ?n) {{ {all} }}"),
        format!(
            "SELECT DISTINCT (CONCAT(STR(?a), STR(?c), STR(?e)) AS ?n) {{ {all} }} OFFSET 2000000000"
        ),
        format!("CONSTRUCT {{ [] :p ?a }} {{ {all} }}"),
        format!("ASK {{ {} }}", doubled(40)),
        format!(
            "ASK {{ {long} FILTER(CONCAT({} '') = '') }}",
            "?s14, ".repeat(10_000)
        ),
        format!("SELECT {columns} {{ {long} }}"),
        format!("{prefix} ASK {{ VALUES ?x {{ {names} }} }}"),
    ];
    for query in &queries {
        for accept in ["*/*", "text/plain"] {
            post(&client, "query", query, accept).assert(422, "4194304 bytes of memory");
        }
    }
    for update in [
        format!("INSERT {{ [] :q ?a }} WHERE {{ {all} }}"),
        format!(
            "{prefix} INSERT DATA {{ :a :q {} }}",
            names.trim().replace(' ', ",")
        ),
    ] {
        post(&client, "update", &update, "*/*").assert(422, "bytes of memory");
    }
    let turtle = format!("{prefix} <x:a> <x:q> {} .", names.trim().replace(' ', ","));
    (client.send("PUT /store?default", &["Content-Type: text/turtle"], turtle))
        .assert(422, "bytes of memory");
    let nested = format!(
        "{prefix} <x:a> {} long:p 1 {} .",
        "long:p [".repeat(4000),
        "]".repeat(4000)
    );
    (client.send("PUT /store?default", &["Content-Type: text/turtle"], nested))
        .assert(422, "bytes of memory");
    assert!(client.ask(":i0 :p+ :i1000"));
    client.await_running("memory", 0);
}

#[test]
fn unfinished_bodies_share_the_budget_and_leave_room_for_small_requests() {
    let client = serve(PETS, |options| options.limits.memory_bytes = 1 << 20);
    let (kind, body) = (
        "Content-Type: application/sparql-query",
        vec![b' '; 350_000],
    );
    let waiting =
        [(); 2].map(|()| client.begin("POST /sparql", &[kind, "Content-Length: 350001"], &body));
    client.await_running("memory", 700_000);
    // Each refusal comes with the last byte, so that no unread data resets the connection.
    let padded = |bytes: usize| {
        client.send(
            "POST /sparql",
            &[kind],
            format!("ASK {{}}{}", " ".repeat(bytes - 6)),
        )
    };
    padded((3 << 18) - 700_000 + 1).assert(503, "too little memory");
    padded(1000).assert(200, "true");
    drop(waiting);
    client.await_running("memory", 0);
    padded(100_000).assert(200, "true");
    padded((1 << 19) + 1).assert(413, "bytes of memory");
}

#[test]
fn a_regular_expression_stops_when_its_client_leaves() {
    let client = serve(PETS, |options| options.limits.time = Duration::MAX);
    for test in [
        "REGEX(?s17, '(a{1,100}){1,100}b')",
        "REPLACE(?s17, '(a{1,100}){1,100}b', '') = ''",
        "REPLACE(?s17, 'a.*b|a', 'c') = ''",
        r"REGEX(?s17, '(?=a*$)a{2}b')",
    ] {
        let query = format!("ASK {{ {} FILTER({test}) }}", doubled(17));
        let connection = client.begin(
            &format!("GET /sparql?{}", encode(&[("query", &query)])),
            &[],
            b"",
        );
        // Once the strings are made, the search is next.
        while client.get("/api/status", &[], &[]).json()["memory"].as_u64() < Some(6 << 20) {
            std::thread::yield_now();
        }
        drop(connection);
        client.await_running("queries", 0);
        client.await_running("memory", 0);
    }
    let found = format!(
        "{} FILTER(REPLACE(CONCAT('xab', ?s10), '^x(a{{1,100}}){{1,100}}(b)a+', '$2$1') = 'ba')",
        doubled(10)
    );
    assert!(client.ask(&found));
}
