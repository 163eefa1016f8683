//! The SPARQL 1.1 Protocol at `/sparql`, the Graph Store Protocol at `/store`, and a page at `/`,
//! over a [`minerva_store::Store`].
//!
//! This crate is a part of minerva-rs, and not a stable interface.
//!
//! ```
//! use std::io::{Read, Write};
//! use std::sync::Arc;
//!
//! use minerva_reasoner::{Input, KnowledgeBase, LoadOptions, Options};
//! use minerva_server::{Server, ServerOptions};
//! use minerva_store::Store;
//!
//! let turtle = "@prefix : <http://example.org/> . :tom a :Cat .";
//! let base = KnowledgeBase::load(&[Input::text("cats.ttl", turtle)], &LoadOptions::default())?;
//! let store = Store::in_memory(base, &Options::default())?;
//!
//! let mut options = ServerOptions::default();
//! options.address.set_port(0);
//! let server = Server::start(Arc::new(store), options)?;
//!
//! let (mut client, mut reply) = (std::net::TcpStream::connect(server.address())?, String::new());
//! client.write_all(b"GET /sparql?query=ASK%7B:tom+a+:Cat%7D HTTP/1.0\r\nHost: localhost\r\n\r\n")?;
//! client.read_to_string(&mut reply)?;
//! assert!(reply.contains(r#""boolean":true"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
mod browse;
mod connection;
mod description;
mod endpoint;
mod graphs;
mod guard;
mod job;
mod lane;
mod log;
mod negotiate;
mod options;
mod page;
mod parameters;
mod proof;
mod protocol;
mod reply;
mod server;
mod service;
mod signals;

pub use options::{Limits, ServeError, ServerOptions, Token};
pub use server::Server;
