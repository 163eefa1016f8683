//! A server for a test, and a client that sends exactly what it is told to.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::Arc;

use minerva_reasoner::{Input, KnowledgeBase, LoadOptions, Options};
use minerva_server::{Server, ServerOptions};
use minerva_store::Store;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

const PREFIXES: &str = "@prefix : <http://example.org/> .
    @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .";

pub const PETS: &str =
    ":Cat rdfs:subClassOf :Pet ; owl:disjointWith :Dog . :tom a :Cat ; :name \"Tom\" .";

pub fn store(turtle: &str, options: &Options) -> Arc<Store> {
    let input = Input::text("pets.trig", format!("{PREFIXES}\n{turtle}"));
    let base = KnowledgeBase::load(&[input], &LoadOptions::default()).unwrap();
    Arc::new(Store::in_memory(base, options).unwrap())
}

pub fn serve_store(store: Arc<Store>, configure: impl FnOnce(&mut ServerOptions)) -> Client {
    let mut options = ServerOptions::default();
    options.address.set_port(0);
    configure(&mut options);
    Client(Server::start(store, options).unwrap())
}

pub fn serve(turtle: &str, configure: impl FnOnce(&mut ServerOptions)) -> Client {
    serve_store(store(turtle, &Options::default()), configure)
}

pub fn read_only(_: &mut ServerOptions) {}

pub fn writable(options: &mut ServerOptions) {
    options.writable = true;
}

pub fn encode(pairs: &[(&str, &str)]) -> String {
    let pair = |(name, value): &(&str, &str)| {
        format!("{name}={}", utf8_percent_encode(value, NON_ALPHANUMERIC))
    };
    Vec::from_iter(pairs.iter().map(pair)).join("&")
}

/// Owns a server, and talks to it.
pub struct Client(pub Server);

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    head: String,
    pub body: String,
}

impl Client {
    pub fn address(&self) -> SocketAddr {
        self.0.address()
    }

    /// Sends a request, and leaves its response unread. `Host` and `Content-Length` are added unless given.
    pub fn begin(&self, line: &str, headers: &[&str], body: &[u8]) -> TcpStream {
        let has = |name: &str| headers.iter().any(|header| header.starts_with(name));
        let mut head = format!("{line} HTTP/1.1\r\nConnection: close\r\n");
        if !has("Host:") {
            head += &format!("Host: {}\r\n", self.address());
        }
        if !has("Content-Length:") && !has("Transfer-Encoding:") {
            head += &format!("Content-Length: {}\r\n", body.len());
        }
        head.extend(headers.iter().map(|header| format!("{header}\r\n")));
        let mut stream = TcpStream::connect(self.address()).unwrap();
        stream
            .write_all(&[head.as_bytes(), b"\r\n", body].concat())
            .unwrap();
        stream
    }

    pub fn send(&self, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Response {
        let mut text = String::new();
        self.begin(line, headers, body.as_ref())
            .read_to_string(&mut text)
            .unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Response {
            status: head[9..12].parse().unwrap(),
            head: head.to_owned(),
            body: body.to_owned(),
        }
    }

    pub fn get(&self, path: &str, parameters: &[(&str, &str)], headers: &[&str]) -> Response {
        self.send(&format!("GET {path}?{}", encode(parameters)), headers, "")
    }

    pub fn query(&self, text: &str, headers: &[&str]) -> Response {
        self.get("/sparql", &[("query", text)], headers)
    }

    pub fn ask(&self, pattern: &str) -> bool {
        self.query(&format!("ASK {{ {pattern} }}"), &[]).json()["boolean"]
            .as_bool()
            .unwrap()
    }

    pub fn update(&self, text: &str, headers: &[&str]) -> Response {
        self.send(
            "POST /sparql",
            &[headers, &["Content-Type: application/sparql-update"]].concat(),
            text,
        )
    }

    /// Returns once the server runs so many `queries` or `updates`.
    pub fn await_running(&self, lane: &str, count: u64) {
        while self.get("/api/status", &[], &[]).json()[lane] != count {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }
}

impl Response {
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(": "));
        headers
            .find(|header| header.0.eq_ignore_ascii_case(name))
            .map(|header| header.1)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn assert(&self, status: u16, part_of_body: &str) {
        assert!(
            self.status == status && self.body.contains(part_of_body),
            "{self:#?}"
        );
    }
}
