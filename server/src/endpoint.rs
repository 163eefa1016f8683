//! `/sparql`: queries, updates and the service description.

use std::sync::Arc;

use hyper::body::Incoming;
use hyper::http::request::Parts;
use minerva_sparql::{Query, QueryForm, RunOptions, Update, UpdateOptions};

use crate::buffer::Buffer;
use crate::description::describe;
use crate::guard::Caller;
use crate::negotiate::{Accept, GRAPHS, RESULTS};
use crate::protocol::{Operation, Text};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;

pub(crate) async fn respond(
    service: Arc<Service>,
    head: &Parts,
    body: Incoming,
    caller: &Caller,
) -> Result<Reply, Refusal> {
    let (options, shared) = (&service.options, Arc::clone(&service));
    let accept = Accept::of(&head.headers);
    match Operation::read(head, body, options.limits.request_bytes).await? {
        Operation::Describe => {
            let (media_type, format) = accept.choose(GRAPHS)?;
            Ok(reply::content(
                media_type,
                describe(&caller.host, options.writable, format)?,
            ))
        }
        Operation::Query(text) => {
            let work = move |limits| query(&shared, text, &accept, limits);
            service.queries.read(&options.limits, work).await
        }
        Operation::Update(text) => {
            caller.check_write(&head.headers, options)?;
            // An update is never given up while it runs: its client must learn whether it was applied.
            let work = move |limits| update(&shared, text, limits);
            service.updates.run(&options.limits, work).await
        }
    }
}

fn query(
    service: &Service,
    text: Text,
    accept: &Accept,
    mut options: RunOptions,
) -> Result<Reply, Refusal> {
    let snapshot = service.store.snapshot();
    let mut query = Query::parse(
        &text.sparql,
        service.options.base.as_deref(),
        snapshot.prefixes(),
    )?;
    if let Some((default, named)) = text.dataset {
        query = query.with_dataset(default, named);
    }
    let media_type;
    match query.form() {
        QueryForm::Select | QueryForm::Ask => {
            (media_type, options.results_format) = accept.choose(RESULTS)?
        }
        _ => (media_type, options.rdf_format) = accept.choose(GRAPHS)?,
    }
    options.prefixes = snapshot.prefixes().clone();
    let mut answer = Buffer::new(service.options.limits.answer_bytes);
    let summary = minerva_sparql::run(&query, &snapshot.view(), &options, &mut answer)?;
    let reply = reply::content(media_type, service.outbox.hold(answer)?);
    Ok(reply::stamped(
        reply::warned(reply, &summary.warnings),
        &snapshot,
    ))
}

fn update(service: &Service, text: Text, limits: RunOptions) -> Result<Reply, Refusal> {
    let base = service.options.base.as_deref();
    let mut update = Update::parse(&text.sparql, base, service.store.snapshot().prefixes())?;
    if let Some((default, named)) = text.dataset {
        update = update.with_dataset(default, named)?;
    }
    // With no loader, `LOAD` reads neither files nor the network.
    let mut options = UpdateOptions::default();
    options.limits = limits;
    service.store.update(&update, &options)?;
    Ok(reply::stamped(
        reply::no_content(),
        &service.store.snapshot(),
    ))
}
