//! Reading an HTTP request as an operation of the SPARQL 1.1 Protocol.

use hyper::http::request::Parts;
use hyper::{HeaderMap, Method, StatusCode};
use oxrdf::NamedNode;

use crate::body::Body;
use crate::job::Job;
use crate::negotiate::{content_type, essence};
use crate::parameters::Parameters;
use crate::reply::Refusal;

/// What a request to the endpoint asks for.
pub(crate) enum Operation {
    Describe,
    Query(Text),
    Update(Text),
}

/// A query or an update, not yet parsed.
pub(crate) struct Text {
    pub sparql: String,
    /// The default and the named graphs, if the request gives any.
    pub dataset: Option<(Vec<NamedNode>, Vec<NamedNode>)>,
}

impl Text {
    fn new(
        sparql: &str,
        parameters: &Parameters,
        [default, named]: [&str; 2],
    ) -> Result<Self, Refusal> {
        let (default, named) = (parameters.iris(default)?, parameters.iris(named)?);
        Ok(Self {
            sparql: sparql.trim_start_matches('\u{feff}').to_owned(),
            dataset: (default.len() + named.len() > 0).then_some((default, named)),
        })
    }
}

impl Operation {
    pub async fn read(
        head: &Parts,
        body: Body,
        most_bytes: usize,
        job: &Job,
    ) -> Result<Self, Refusal> {
        let mut parameters = Parameters::of_url(&head.uri)?;
        let is_post = head.method == Method::POST;
        if is_post {
            // The body is read even if its type is wrong: closing on unread data can lose the reply.
            let text = String::from_utf8(body.collect(most_bytes, job).await?)
                .map_err(|_| Refusal::bad_request("the body is not UTF-8"))?;
            match body_parameter(&head.headers)? {
                Some(name) => parameters.push(name, text),
                None => parameters.read(&text)?,
            }
        }
        match (
            parameters.optional("query")?,
            parameters.optional("update")?,
        ) {
            (Some(query), None) => {
                Text::new(query, &parameters, ["default-graph-uri", "named-graph-uri"])
                    .map(Self::Query)
            }
            (None, Some(update)) if is_post => Text::new(
                update,
                &parameters,
                ["using-graph-uri", "using-named-graph-uri"],
            )
            .map(Self::Update),
            (None, Some(_)) => Err(Refusal::bad_request("an update must be sent with POST")),
            (None, None) if !is_post => Ok(Self::Describe),
            _ => Err(Refusal::bad_request(
                "a request needs either `query` or `update`",
            )),
        }
    }
}

/// The parameter that the whole body stands for; none if it is a form.
fn body_parameter(headers: &HeaderMap) -> Result<Option<&'static str>, Refusal> {
    match essence(&content_type(headers)?.to_ascii_lowercase()) {
        "application/x-www-form-urlencoded" => Ok(None),
        "application/sparql-query" => Ok(Some("query")),
        "application/sparql-update" => Ok(Some("update")),
        _ => Err(Refusal::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "the Content-Type must be application/sparql-query, application/sparql-update or \
             application/x-www-form-urlencoded",
        )),
    }
}
