//! `/api/…`: what the page asks beyond SPARQL, as JSON. It is not a stable interface.

mod classes;
mod facts;
mod reader;
mod why;

use std::sync::{Arc, Mutex, PoisonError};

use hyper::Uri;
use hyper::body::Bytes;
use minerva_reasoner::KnowledgeBase;
use minerva_sparql::RunOptions;
use minerva_store::Snapshot;
use serde_json::{Map, Value, json};

use self::reader::Reader;
use crate::lane::Lane;
use crate::parameters::Parameters;
use crate::reply::{self, Refusal, Reply};
use crate::service::{Service, not_found};

/// What is kept between the page's requests.
pub(crate) struct Browser {
    /// A proof uses all of the reasoner's threads, so one is sought at a time.
    proofs: Lane,
    classes: Cache<Bytes>,
    asserted: Cache<KnowledgeBase>,
}

impl Browser {
    pub fn new() -> Self {
        Self {
            proofs: Lane::new(1),
            classes: Cache(Mutex::new(None)),
            asserted: Cache(Mutex::new(None)),
        }
    }
}

/// A value that is made once for a version of the knowledge base.
struct Cache<T>(Mutex<Option<(u64, T)>>);

impl<T> Cache<T> {
    fn with<R>(
        &self,
        snapshot: &Snapshot,
        make: impl FnOnce() -> Result<T, Refusal>,
        using: impl FnOnce(&mut T) -> R,
    ) -> Result<R, Refusal> {
        // The value is out of the slot while it is used, so a panic leaves nothing half changed.
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut value = match slot
            .take()
            .filter(|(version, _)| *version == snapshot.version())
        {
            Some((_, value)) => value,
            None => make()?,
        };
        let result = using(&mut value);
        *slot = Some((snapshot.version(), value));
        Ok(result)
    }
}

type Handler = fn(&Browser, &Reader<'_>, &Parameters) -> Result<Reply, Refusal>;

pub(crate) async fn respond(
    service: Arc<Service>,
    name: &str,
    url: &Uri,
) -> Result<Reply, Refusal> {
    let (lane, handler): (&Lane, Handler) = match name {
        "status" => return Ok(status(&service)),
        "classes" => (&service.queries, classes::hierarchy),
        "facts" => (&service.queries, facts::list),
        "search" => (&service.queries, facts::search),
        "why" => (&service.browser.proofs, why::explain),
        _ => return Err(not_found()),
    };
    let (parameters, shared) = (Parameters::of_url(url)?, Arc::clone(&service));
    let work = move |options: RunOptions| {
        let (snapshot, _) = shared.latest();
        let reply = handler(
            &shared.browser,
            &Reader::new(&snapshot, options),
            &parameters,
        )?;
        Ok(reply::stamped(reply, &snapshot))
    };
    lane.read(&service.options.limits, service.job(), work)
        .await
}

fn status(service: &Service) -> Reply {
    let snapshot = service.store.snapshot();
    let prefixes = snapshot.prefixes().iter();
    let prefixes = prefixes.map(|(prefix, namespace)| (prefix.to_owned(), Value::from(namespace)));
    reply::json(&json!({
        "version": snapshot.version(),
        "complete": snapshot.is_complete(),
        "writable": service.options.writable,
        "queries": service.queries.running(),
        "updates": service.updates.running(),
        "memory": service.memory.used(),
        "prefixes": Map::from_iter(prefixes),
    }))
}
