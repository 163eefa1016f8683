//! Routing a request, and the headers of every reply.

use std::sync::Arc;

use hyper::body::Incoming;
use hyper::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN,
    ACCESS_CONTROL_EXPOSE_HEADERS, ALLOW,
};
use hyper::{Method, Request, StatusCode};
use minerva_store::Store;

use crate::browse::Browser;
use crate::buffer::Outbox;
use crate::guard::{self, Caller};
use crate::lane::Lane;
use crate::reply::{self, Refusal, Reply};
use crate::{ServerOptions, endpoint, page};

/// The least that the answers on their way to clients may hold together.
const LEAST_OUTBOX_BYTES: usize = 256 << 20;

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
    pub outbox: Outbox,
    pub browser: Browser,
}

impl Service {
    pub fn new(store: Arc<Store>, options: ServerOptions) -> Self {
        let (queries, answer_bytes) = (options.limits.queries.get(), options.limits.answer_bytes);
        Self {
            store,
            options,
            queries: Lane::new(queries),
            updates: Lane::new(1),
            outbox: Outbox::new(answer_bytes.saturating_mul(queries).max(LEAST_OUTBOX_BYTES)),
            browser: Browser::new(),
        }
    }

    pub async fn respond(self: Arc<Self>, request: Request<Incoming>) -> Reply {
        let mut reply = match guard::admit(request.headers(), &self.options) {
            Ok(caller) => {
                let reply = self.route(request, &caller).await;
                share(reply.unwrap_or_else(Refusal::into_reply), caller)
            }
            Err(refusal) => refusal.into_reply(),
        };
        for (name, value) in ALWAYS {
            reply::set(&mut reply, name, value);
        }
        reply
    }

    async fn route(
        self: Arc<Self>,
        request: Request<Incoming>,
        caller: &Caller,
    ) -> Result<Reply, Refusal> {
        let (head, body) = request.into_parts();
        let path = head.uri.path();
        let is_endpoint = path == "/sparql";
        let allowed = if is_endpoint {
            "GET, HEAD, POST, OPTIONS"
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
                endpoint::respond(self, &head, body, caller).await
            }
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
