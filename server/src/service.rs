//! Routing a request, and the headers of every reply.

use std::net::SocketAddr;
use std::sync::Arc;

use hyper::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN,
    ACCESS_CONTROL_EXPOSE_HEADERS, ALLOW,
};
use hyper::http::request::Parts;
use hyper::{Method, Request, StatusCode};
use minerva_memory::Budget;
use minerva_store::{Snapshot, Store};
use tokio::sync::Semaphore;

use crate::body::Body;
use crate::browse::Browser;
use crate::guard::{self, Caller};
use crate::job::Job;
use crate::lane::Lane;
use crate::log::Log;
use crate::reply::{self, Refusal, Reply};
use crate::{ServerOptions, endpoint, graphs, page};

/// How many uploads may be arriving or waiting, which bounds their files.
const UPLOADS: usize = 16;

const STALE: &str = "the store's files cannot be read, so this is the last version that could";

const ALWAYS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
    ),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-cache"),
    ("vary", "Accept, Origin"),
];

/// What all requests share.
pub(crate) struct Service {
    pub store: Arc<Store>,
    pub options: ServerOptions,
    pub queries: Lane,
    /// Apart from the queries, so that a queue of writers never holds a reader up.
    pub updates: Lane,
    pub uploads: Arc<Semaphore>,
    pub memory: Arc<Budget>,
    pub browser: Browser,
    log: Option<Log>,
}

impl Service {
    pub fn new(store: Arc<Store>, mut options: ServerOptions) -> Self {
        Self {
            store,
            queries: Lane::new(options.limits.queries.get()),
            updates: Lane::new(1),
            uploads: Arc::new(Semaphore::new(UPLOADS)),
            memory: Budget::new(options.limits.memory_bytes),
            browser: Browser::new(),
            log: options.log.take().map(Log::new),
            options,
        }
    }

    /// Requests that run at once can count on a quarter of the budget between them.
    pub fn job(&self) -> Job {
        let limits = &self.options.limits;
        Job::new(
            &self.memory,
            limits.memory_bytes / 4 / limits.queries.get().saturating_add(2),
        )
    }

    /// The latest version, with what another process has written, and a warning if it may be older.
    /// It can take as long as opening the store.
    pub fn latest(&self) -> (Arc<Snapshot>, Vec<String>) {
        let warning = self.store.refresh().err().map(|_| STALE.to_owned());
        (self.store.snapshot(), Vec::from_iter(warning))
    }

    pub async fn respond(self: Arc<Self>, request: Request<Body>, client: SocketAddr) -> Reply {
        let (head, body) = request.into_parts();
        let entry = self.log.as_ref().map(|log| log.begin(&head, client));
        let mut reply = match guard::admit(&head.headers, &self.options) {
            Ok(caller) => {
                let reply = Arc::clone(&self).route(&head, body, &caller).await;
                share(reply.unwrap_or_else(Refusal::into_reply), caller)
            }
            Err(refusal) => refusal.into_reply(),
        };
        for (name, value) in ALWAYS {
            reply::set(&mut reply, name, value);
        }
        entry.into_iter().for_each(|entry| entry.end(&reply));
        reply
    }

    /// It takes no turn, so a busy server is still a healthy one.
    async fn health(self: Arc<Self>) -> Result<Reply, Refusal> {
        let unwell = |why| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, why);
        if self.store.is_in_doubt() {
            return Err(unwell(
                "a write failed and could not be undone, so the store takes no more changes",
            ));
        }
        match tokio::task::spawn_blocking(move || self.latest()).await {
            Ok((snapshot, warnings)) if warnings.is_empty() => Ok(reply::stamped(
                reply::content("text/plain; charset=utf-8", "ok\n"),
                &snapshot,
            )),
            _ => Err(unwell("the store's files cannot be read")),
        }
    }

    async fn route(
        self: Arc<Self>,
        head: &Parts,
        body: Body,
        caller: &Caller,
    ) -> Result<Reply, Refusal> {
        let path = head.uri.path();
        let is_endpoint = path == "/sparql";
        let is_graph = (path.strip_prefix(graphs::PATH))
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
        let allowed = if is_endpoint {
            "GET, HEAD, POST, OPTIONS"
        } else if is_graph {
            "GET, HEAD, PUT, POST, DELETE, OPTIONS"
        } else {
            "GET, HEAD, OPTIONS"
        };
        match head.method {
            Method::OPTIONS => {
                let mut reply = reply::no_content();
                reply::set(&mut reply, ALLOW, allowed);
                Ok(reply)
            }
            Method::GET | Method::HEAD | Method::POST if is_endpoint => {
                endpoint::respond(self, head, body, caller).await
            }
            Method::GET | Method::HEAD | Method::PUT | Method::POST | Method::DELETE
                if is_graph =>
            {
                graphs::respond(self, head, body, caller).await
            }
            Method::GET | Method::HEAD if path == "/health" => self.health().await,
            Method::GET | Method::HEAD => match path.strip_prefix("/api/") {
                Some(name) => crate::browse::respond(self, name, &head.uri).await,
                None => page::file(path).ok_or_else(not_found),
            },
            _ => Err(Refusal::new(
                StatusCode::METHOD_NOT_ALLOWED,
                format!(
                    "this path takes only {allowed}\n  help: send queries and updates to /sparql"
                ),
            )
            .with_header(ALLOW, allowed)),
        }
    }
}

pub(crate) fn not_found() -> Refusal {
    Refusal::new(
        StatusCode::NOT_FOUND,
        "there is nothing here\n  help: the SPARQL endpoint is /sparql",
    )
}

/// Lets the page of an allowed origin read the reply.
fn share(mut reply: Reply, caller: Caller) -> Reply {
    if let Some(origin) = caller.foreign_origin {
        reply
            .headers_mut()
            .insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        reply::set(&mut reply, ACCESS_CONTROL_ALLOW_METHODS, "GET, POST");
        reply::set(
            &mut reply,
            ACCESS_CONTROL_ALLOW_HEADERS,
            "Accept, Content-Type",
        );
        reply::set(
            &mut reply,
            ACCESS_CONTROL_EXPOSE_HEADERS,
            "Minerva-Completeness, Minerva-Version, Minerva-Warning",
        );
    }
    reply
}
