//! Who may ask, and who may write.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};

use minerva_reasoner::Options;
use minerva_server::{ServeError, Server, ServerOptions, Token};

use crate::support::{PETS, read_only, serve, store, writable};

const INSERT: &str = "INSERT DATA { :kit a :Cat }";
const SECRET: &str = "0123456789abcdef";

#[test]
fn by_default_a_server_is_on_loopback_and_read_only() {
    let client = serve(PETS, read_only);
    assert!(client.address().ip().is_loopback());
    client.update(INSERT, &[]).assert(403, "read-only");
    assert!(!client.ask(":kit a :Cat"));
}

#[test]
fn writing_beyond_loopback_needs_a_token() {
    let mut options = ServerOptions::default();
    options.address.set_ip(Ipv4Addr::UNSPECIFIED.into());
    assert!(options.check().is_ok());
    options.writable = true;
    assert!(matches!(options.check(), Err(ServeError::TokenNeeded)));
    options.token = Some(Token::new(SECRET).unwrap());
    assert!(options.check().is_ok());
}

#[test]
fn writing_through_a_public_name_needs_a_token() {
    let mut options = ServerOptions::default();
    options.address.set_port(0);
    (options.writable, options.hosts) = (true, vec!["kb.example".to_owned()]);
    let started = Server::start(store(PETS, &Options::default()), options);
    assert!(matches!(started, Err(ServeError::TokenNeeded)));
}

#[test]
fn a_token_is_long_and_is_never_printed() {
    assert!(Token::new("short").is_err() && Token::new("sixteen characters, with spaces").is_err());
    assert!(!format!("{:?}", Token::new(SECRET).unwrap()).contains(SECRET));
}

#[test]
fn an_update_needs_the_whole_token_and_a_query_none() {
    let client = serve(PETS, |options| {
        (options.writable, options.token) = (true, Token::new(SECRET).ok())
    });
    for wrong in [
        "",
        "Bearer 0123456789abcde",
        "Bearer 0123456789abcdefg",
        "Basic !",
        SECRET,
    ] {
        let response = client.update(INSERT, &[&format!("Authorization: {wrong}")]);
        assert_eq!(
            (response.status, response.header("WWW-Authenticate")),
            (401, Some("Bearer"))
        );
    }
    client.update(INSERT, &[]).assert(401, "token");
    assert!(!client.ask(":kit a :Cat"));
    client
        .update(INSERT, &[&format!("Authorization: Bearer {SECRET}")])
        .assert(204, "");
    // `me:` and the secret.
    client
        .update(
            INSERT,
            &["Authorization: Basic bWU6MDEyMzQ1Njc4OWFiY2RlZg=="],
        )
        .assert(204, "");
    assert!(client.ask(":kit a :Cat"));
}

#[test]
fn a_page_of_another_origin_cannot_write() {
    let client = serve(PETS, |options| {
        (options.writable, options.origins) = (true, vec!["https://friend.example".to_owned()]);
    });
    for header in [
        "Origin: https://stranger.example",
        "Origin: https://friend.example",
        "Origin: null",
        "Origin: http://127.0.0.1:1",
        "Sec-Fetch-Site: cross-site",
        "Sec-Fetch-Site: same-site",
    ] {
        client
            .update(INSERT, &[header])
            .assert(403, "another origin");
    }
    assert!(!client.ask(":kit a :Cat"));
    let own = format!("Origin: http://{}", client.address());
    client
        .update(INSERT, &[&own, "Sec-Fetch-Site: same-origin"])
        .assert(204, "");
}

#[test]
fn only_an_allowed_origin_can_read() {
    let client = serve(PETS, |options| {
        options.origins = vec!["https://friend.example".to_owned()]
    });
    let shared = |origin| {
        let response = client.query("ASK {}", &[&format!("Origin: {origin}")]);
        (
            response.status,
            response.header("Access-Control-Allow-Origin") == Some(origin),
        )
    };
    assert_eq!(shared("https://friend.example"), (200, true));
    assert_eq!(shared("https://friend.example.org"), (403, false));
    let preflight = client.send("OPTIONS /sparql", &["Origin: https://friend.example"], "");
    assert_eq!(
        preflight.header("Access-Control-Allow-Headers"),
        Some("Accept, Content-Type")
    );
}

#[test]
fn a_rebound_name_can_neither_read_nor_write() {
    let client = serve(PETS, writable);
    for name in [
        "rebound.example:7878",
        "localhost.example",
        "127.0.0.1.example",
    ] {
        let headers = [format!("Host: {name}"), format!("Origin: http://{name}")];
        let headers = headers.each_ref().map(String::as_str);
        client.update(INSERT, &headers).assert(403, "--allow-host");
        for path in ["/", "/sparql", "/api/classes"] {
            client.get(path, &[], &headers).assert(403, "--allow-host");
        }
    }
    for headers in [
        &["Host: "][..],
        &["Host: a@localhost"],
        &["Host: localhost", "Host: rebound.example"],
    ] {
        client.query("ASK {}", headers).assert(400, "Host");
    }
    assert!(!client.ask(":kit a :Cat"));
}

#[test]
fn addresses_localhost_and_allowed_names_are_answered() {
    let client = serve(PETS, |options| {
        options.hosts = vec!["kb.example".to_owned()]
    });
    for host in ["localhost:7878", "[::1]:7878", "127.0.0.1", "KB.example"] {
        client
            .query("ASK {}", &[&format!("Host: {host}")])
            .assert(200, "true");
    }
}

#[test]
fn hosts_and_origins_that_could_never_match_are_refused() {
    let mut options = ServerOptions::default();
    options.origins = vec!["https://friend.example/".to_owned()];
    assert!(matches!(options.check(), Err(ServeError::BadOrigin(_))));
    options.hosts = vec!["kb.example:7878".to_owned()];
    assert!(matches!(options.check(), Err(ServeError::BadHost(_))));
}

#[test]
fn load_service_and_from_fetch_nothing() {
    let client = serve(PETS, writable);
    let mock = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    mock.set_nonblocking(true).unwrap();
    let url = format!("<http://{}/>", mock.local_addr().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("more.nt");
    std::fs::write(&path, "<urn:a> <urn:b> <urn:c> .").unwrap();
    let file = format!("<{}>", minerva_rdf::iri::of_path(&path));

    client
        .query(&format!("ASK {{ SERVICE {url} {{ ?s ?p ?o }} }}"), &[])
        .assert(400, "SERVICE");
    for source in [url, file] {
        client
            .update(&format!("LOAD {source}"), &[])
            .assert(400, "LOAD");
        client
            .update(&format!("LOAD SILENT {source}"), &[])
            .assert(204, "");
        client
            .query(&format!("ASK FROM {source} {{ ?s ?p ?o }}"), &[])
            .assert(200, "false");
    }
    assert!(!client.ask("<urn:a> ?p ?o"));
    assert_eq!(mock.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn pages_answers_and_errors_cannot_run_scripts_of_their_own() {
    let client = serve(PETS, read_only);
    for response in [
        client.get("/", &[], &[]),
        client.query("ASK {}", &[]),
        client.query("<script>", &[]),
    ] {
        let policy = response.header("Content-Security-Policy").unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"));
        assert_eq!(response.header("X-Content-Type-Options"), Some("nosniff"));
    }
}
