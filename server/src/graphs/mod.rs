//! `/store`: the SPARQL 1.1 Graph Store HTTP Protocol, on the asserted graphs.

mod documents;

use std::sync::Arc;

use hyper::header::{HeaderValue, LOCATION};
use hyper::http::request::Parts;
use hyper::{Method, StatusCode};
use minerva_rdf::Format;
use minerva_sparql::RunOptions;
use minerva_store::{Target, Upload};
use oxrdf::BlankNode;

use self::documents::Documents;
use crate::body::Body;
use crate::guard::Caller;
use crate::job::Job;
use crate::negotiate::{Accept, DATASETS, GRAPHS};
use crate::parameters::{Parameters, iri};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;

pub(crate) const PATH: &str = "/store";

/// A document in JSON-LD or an OWL syntax takes up to this many times its size while it is read.
const WHOLE_DOCUMENT_FACTOR: usize = 32;

/// The most warnings that become headers.
const WARNINGS: usize = 5;

fn target(head: &Parts, caller: &Caller) -> Result<Target, Refusal> {
    let (parameters, path) = (Parameters::of_url(&head.uri)?, head.uri.path());
    let named = |text: &str| Ok(Target::Graph(Some(iri(text)?.into_string())));
    match (
        path == PATH,
        parameters.optional("graph")?,
        parameters.optional("default")?,
    ) {
        // A mistyped parameter must not turn a request about one graph into one about all.
        (true, None, None) if parameters.is_empty() => Ok(Target::Dataset),
        (true, None, Some(_)) => Ok(Target::Graph(None)),
        (true, Some(graph), None) => named(graph),
        (false, None, None) => named(&format!("http://{}{path}", caller.host)),
        _ => Err(Refusal::bad_request(
            "name one graph: by `?graph=IRI`, by `?default`, or by a path below /store/",
        )),
    }
}

fn no_graph() -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, "there is no such graph")
}

pub(crate) async fn respond(
    service: Arc<Service>,
    head: &Parts,
    body: Body,
    caller: &Caller,
) -> Result<Reply, Refusal> {
    let (target, job, shared) = (target(head, caller)?, service.job(), Arc::clone(&service));
    let limits = &service.options.limits;
    if let Method::GET | Method::HEAD = head.method {
        let (accept, own) = (Accept::of(&head.headers), job.clone());
        let work = move |options| read(&shared, &target, &accept, &own, &options);
        return service.queries.read(limits, job, work).await;
    }
    caller.check_write(&head.headers, &service.options)?;
    match (&head.method, target) {
        (&Method::DELETE, Target::Graph(name)) => {
            let work = move |_| {
                shared
                    .store
                    .drop_graph(name.as_deref())?
                    .ok_or_else(no_graph)?;
                Ok(reply::stamped(
                    reply::no_content(),
                    &shared.store.snapshot(),
                ))
            };
            service.updates.run(limits, job, work).await
        }
        (&Method::DELETE | &Method::PUT, Target::Dataset) => Err(Refusal::bad_request(
            "PUT and DELETE need a graph\n  help: add `?graph=IRI` or `?default`",
        )),
        (method, target) => {
            let documents = Documents::receive(&service, &head.headers, body, &job).await?;
            let mut upload = Upload::default();
            let here = format!("http://{}{PATH}", caller.host);
            let is_new = target == Target::Dataset
                && !documents.may_name_graphs
                && !documents.inputs.is_empty();
            let location = is_new.then(|| format!("{here}/{}", BlankNode::default().as_str()));
            upload.target = (location.clone()).map_or(target, |name| Target::Graph(Some(name)));
            upload.replace = method == Method::PUT;
            upload.base = match &upload.target {
                Target::Graph(Some(name)) => Some(name.clone()),
                _ => service.options.base.clone().or(Some(here)),
            };
            upload.whole_bytes = Some(service.memory.share() / WHOLE_DOCUMENT_FACTOR);
            let work = move |options| {
                upload.limits = options;
                write(&shared, upload, &documents, location)
            };
            service.updates.run(limits, job, work).await
        }
    }
}

fn read(
    service: &Service,
    target: &Target,
    accept: &Accept,
    job: &Job,
    options: &RunOptions,
) -> Result<Reply, Refusal> {
    let (snapshot, warnings) = service.latest();
    let _supervised = options.supervise();
    let mut answer = job.answer(service.options.limits.answer_bytes);
    let (media_type, format): (_, Format);
    let written = match target {
        Target::Dataset => {
            (media_type, format) = accept.choose(DATASETS)?;
            snapshot.dump(&mut answer, format)
        }
        Target::Graph(name) => {
            let graph = snapshot.stated_in(name.as_deref()).ok_or_else(no_graph)?;
            (media_type, format) = accept.choose(GRAPHS)?;
            minerva_rdf::write(
                &mut answer,
                &[&graph],
                snapshot.dictionary(),
                snapshot.prefixes(),
                format,
            )
        }
    };
    written.map_err(|error| answer.refusal(error))?;
    let reply = reply::content(media_type, answer.finish()?);
    Ok(reply::stamped(reply::warned(reply, &warnings), &snapshot))
}

fn write(
    service: &Service,
    mut upload: Upload,
    documents: &Documents,
    location: Option<String>,
) -> Result<Reply, Refusal> {
    upload.inputs.clone_from(&documents.inputs);
    let uploaded = service.store.upload(&upload);
    let uploaded = uploaded
        .map_err(|error| Refusal::from(error).reworded(|text| documents.without_folder(text)))?;
    let warnings = uploaded.warnings.iter().take(WARNINGS);
    let warnings = Vec::from_iter(warnings.map(|text| documents.without_folder(text)));
    let mut reply = reply::warned(reply::no_content(), &warnings);
    if uploaded.is_created {
        *reply.status_mut() = StatusCode::CREATED;
    }
    if let Some(Ok(location)) = location.map(HeaderValue::try_from) {
        reply.headers_mut().insert(LOCATION, location);
    }
    Ok(reply::stamped(reply, &service.store.snapshot()))
}
