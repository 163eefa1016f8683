//! Running a server: following a store, its health and log, crowds, and stopping.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;

use minerva_reasoner::{Input, LoadOptions, Options};
use minerva_sparql::{Update, UpdateOptions};
use minerva_store::{Access, Store};

use crate::support::{PETS, read_only, serve, serve_store, writable};

#[test]
fn a_read_only_server_follows_its_store_and_outlives_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let writer = Store::open(folder.path(), Access::Create).unwrap();
    let load = |text| {
        writer.load(
            &[Input::text("a.ttl", text)],
            &LoadOptions::default(),
            &Options::default(),
        )
    };
    load("<x:a> a <x:A> .").unwrap();
    let client = serve_store(
        Arc::new(Store::open(folder.path(), Access::Read).unwrap()),
        read_only,
    );
    load("<x:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <x:B> .").unwrap();
    assert!(client.ask("<x:a> a <x:B>"));
    let update = Update::parse("INSERT DATA { <x:b> a <x:A> }", None, &Default::default()).unwrap();
    writer.update(&update, &UpdateOptions::default()).unwrap();
    assert!(client.ask("<x:b> a <x:B>"));
    assert_eq!(
        client.get("/health", &[], &[]).header("Minerva-Version"),
        Some("3")
    );

    std::fs::write(folder.path().join("log"), "damaged").unwrap();
    client
        .get("/health", &[], &[])
        .assert(503, "cannot be read");
    let stale = client.query("ASK { <x:b> a <x:B> }", &[]);
    stale.assert(200, "true");
    assert!(
        stale
            .header("Minerva-Warning")
            .unwrap()
            .contains("last version")
    );
    writer.compact().unwrap();
    client.get("/health", &[], &[]).assert(200, "ok");
}

#[test]
fn the_log_has_a_plain_line_for_each_request_and_says_what_it_lost() {
    let (log, lines) = sync_channel(1);
    let client = serve(PETS, |options| options.log = Some(log));
    let length = client.query("ASK { :private ?p ?o }", &[]).body.len();
    client.get("/lost", &[], &[]);
    let line = lines.recv().unwrap();
    let fields = Vec::from_iter(line.split(' '));
    assert_eq!(
        fields[1..6],
        ["127.0.0.1", "GET", "/sparql", "200", &length.to_string()]
    );
    client.get("/\u{202e}", &[], &[]);
    let line = lines.recv().unwrap();
    assert!(
        line.contains(r"GET /\u{202e} 404") && line.ends_with("(after 1 lost lines)"),
        "{line}"
    );
}

#[test]
fn idle_and_trickling_connections_give_way() {
    let client = serve(PETS, |options| {
        options.limits.connections = 2.try_into().unwrap()
    });
    let idle = TcpStream::connect(client.address()).unwrap();
    let headers = [
        "Content-Type: application/sparql-query",
        "Content-Length: 1000",
    ];
    let trickling = client.begin("POST /sparql", &headers, b"ASK");
    let _newer = [(); 2].map(|()| TcpStream::connect(client.address()).unwrap());
    assert!(client.ask(":tom a :Pet"));
    for mut stream in [idle, trickling] {
        assert_eq!(
            stream.read(&mut [0]).unwrap_or(0),
            0,
            "it was closed, and did not time out"
        );
    }
}

#[test]
fn a_finishing_server_answers_the_requests_in_flight_and_takes_no_more() {
    let client = serve(PETS, writable);
    let (address, update) = (client.address(), "INSERT DATA { :kit a :Cat }");
    let length = format!("Content-Length: {}", update.len());
    let headers = [
        "Content-Type: application/sparql-update",
        "Expect: 100-continue",
        &length,
    ];
    let mut stream = client.begin("POST /sparql", &headers, b"");
    stream
        .read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()])
        .unwrap();
    let _idle = TcpStream::connect(address).unwrap();
    client.0.finish();
    while TcpStream::connect(address).is_ok() {
        std::thread::yield_now();
    }
    let mut reply = String::new();
    stream.write_all(update.as_bytes()).unwrap();
    stream.read_to_string(&mut reply).unwrap();
    assert!(reply.starts_with("HTTP/1.1 204"), "{reply}");
    client.0.wait();
}
