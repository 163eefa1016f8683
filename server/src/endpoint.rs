//! `/sparql`: queries, updates and the service description.

use std::sync::Arc;

use hyper::http::request::Parts;
use minerva_sparql::{Query, QueryForm, RunOptions, Update, UpdateOptions};

use crate::body::Body;
use crate::description::describe;
use crate::guard::Caller;
use crate::job::Job;
use crate::negotiate::{Accept, GRAPHS, RESULTS};
use crate::protocol::{Operation, Text};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;

pub(crate) async fn respond(
    service: Arc<Service>,
    head: &Parts,
    body: Body,
    caller: &Caller,
) -> Result<Reply, Refusal> {
    let (options, shared) = (&service.options, Arc::clone(&service));
    let (accept, job) = (Accept::of(&head.headers), service.job());
    match Operation::read(head, body, options.limits.request_bytes, &job).await? {
        Operation::Describe => {
            let (media_type, format) = accept.choose(GRAPHS)?;
            Ok(reply::content(
                media_type,
                describe(&caller.host, options.writable, format)?,
            ))
        }
        Operation::Query(text) => {
            let own = job.clone();
            let work = move |limits| query(&shared, text, &accept, &own, limits);
            service.queries.read(&options.limits, job, work).await
        }
        Operation::Update(text) => {
            caller.check_write(&head.headers, options)?;
            // An update is never given up while it runs: its client must learn whether it was applied.
            let work = move |limits| update(&shared, text, limits);
            service.updates.run(&options.limits, job, work).await
        }
    }
}

fn query(
    service: &Service,
    text: Text,
    accept: &Accept,
    job: &Job,
    mut options: RunOptions,
) -> Result<Reply, Refusal> {
    let (snapshot, mut warnings) = service.latest();
    let _supervised = options.supervise();
    let mut query = Query::parse_until(
        &text.sparql,
        service.options.base.as_deref(),
        snapshot.prefixes(),
        &job.switch,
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
    let mut answer = job.answer(service.options.limits.answer_bytes);
    let summary = minerva_sparql::run(&query, &snapshot.view(), &options, &mut answer);
    warnings.extend(summary.map_err(|error| answer.refusal(error))?.warnings);
    drop((query, text.sparql));
    let reply = reply::content(media_type, answer.finish()?);
    Ok(reply::stamped(reply::warned(reply, &warnings), &snapshot))
}

fn update(service: &Service, text: Text, limits: RunOptions) -> Result<Reply, Refusal> {
    let (base, switch) = (
        service.options.base.as_deref(),
        limits.cancellation.clone().unwrap_or_default(),
    );
    let mut update = {
        let _supervised = limits.supervise();
        Update::parse_until(
            &text.sparql,
            base,
            service.store.snapshot().prefixes(),
            &switch,
        )?
    };
    if let Some((default, named)) = text.dataset {
        update = update.with_dataset(default, named)?;
    }
    // With no loader, `LOAD` reads neither files nor the network.
    let mut options = UpdateOptions::default();
    options.limits = limits;
    let change = service.store.update(&update, &options)?;
    let reply = reply::warned(reply::no_content(), &change.warnings());
    Ok(reply::stamped(reply, &service.store.snapshot()))
}
