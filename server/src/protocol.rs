//! Reading an HTTP request as an operation of the SPARQL 1.1 Protocol.

use std::time::Duration;

use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::{Body, Incoming};
use hyper::header::CONTENT_TYPE;
use hyper::http::request::Parts;
use hyper::{HeaderMap, Method, StatusCode};
use oxrdf::NamedNode;

use crate::negotiate::essence;
use crate::parameters::Parameters;
use crate::reply::Refusal;

/// How long a client may take to send a body.
const BODY_TIME: Duration = Duration::from_secs(120);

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
    pub async fn read(head: &Parts, body: Incoming, most_bytes: usize) -> Result<Self, Refusal> {
        let mut parameters = Parameters::of_url(&head.uri)?;
        let is_post = head.method == Method::POST;
        if is_post {
            // The body is read even if its type is wrong: closing on unread data can lose the reply.
            let text = read_text(body, most_bytes).await?;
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
    let unsupported = |message| Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    let media_type = headers
        .get(CONTENT_TYPE)
        .and_then(|value| value.to_str().ok());
    let media_type = media_type.unwrap_or_default().to_ascii_lowercase();
    let mut charsets = media_type
        .split(';')
        .filter_map(|part| part.trim().strip_prefix("charset="));
    if charsets.any(|charset| !["utf-8", "utf8", "us-ascii"].contains(&charset.trim_matches('"'))) {
        return unsupported("the charset of a request must be UTF-8");
    }
    match essence(&media_type) {
        "application/x-www-form-urlencoded" => Ok(None),
        "application/sparql-query" => Ok(Some("query")),
        "application/sparql-update" => Ok(Some("update")),
        _ => unsupported(
            "the Content-Type must be application/sparql-query, application/sparql-update or \
             application/x-www-form-urlencoded",
        ),
    }
}

async fn read_text(body: Incoming, most_bytes: usize) -> Result<String, Refusal> {
    let too_large = || {
        Refusal::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("the request is larger than its limit of {most_bytes} bytes"),
        )
    };
    if body.size_hint().lower() > most_bytes as u64 {
        return Err(too_large());
    }
    match tokio::time::timeout(BODY_TIME, Limited::new(body, most_bytes).collect()).await {
        Ok(Ok(body)) => String::from_utf8(body.to_bytes().into())
            .map_err(|_| Refusal::bad_request("the body is not UTF-8")),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(error)) => Err(Refusal::bad_request(format!(
            "the body cannot be read: {error}"
        ))),
        Err(_) => Err(Refusal::new(
            StatusCode::REQUEST_TIMEOUT,
            "the body took too long to arrive",
        )),
    }
}
