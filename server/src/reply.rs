//! Responses, and refusals that become them.

use std::io;
use std::time::Duration;

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{CONTENT_TYPE, HeaderName, HeaderValue};
use hyper::{Response, StatusCode};
use minerva_sparql::QueryError;
use minerva_store::{Snapshot, StoreError};

use crate::proof;

pub(crate) type Reply = Response<Full<Bytes>>;

const VERSION: &str = "minerva-version";
const WARNING: &str = "minerva-warning";
const COMPLETENESS: &str = "minerva-completeness";

/// Clients refuse a long head.
const WARNING_CHARACTERS: usize = 1000;

/// A refusal may quote the client's text, and does not count against the memory budget.
const REFUSAL_BYTES: usize = 64 << 10;

pub(crate) fn content(media_type: &'static str, body: impl Into<Bytes>) -> Reply {
    let mut reply = Response::new(Full::new(body.into()));
    set(&mut reply, CONTENT_TYPE, media_type);
    reply
}

pub(crate) fn json(value: &serde_json::Value) -> Reply {
    content("application/json", value.to_string())
}

pub(crate) fn no_content() -> Reply {
    let mut reply = Reply::default();
    *reply.status_mut() = StatusCode::NO_CONTENT;
    reply
}

pub(crate) fn set(
    reply: &mut Reply,
    name: impl hyper::header::IntoHeaderName,
    value: &'static str,
) {
    reply
        .headers_mut()
        .insert(name, HeaderValue::from_static(value));
}

/// Says which state of the knowledge base a reply is about, and whether that is proved complete.
pub(crate) fn stamped(mut reply: Reply, snapshot: &Snapshot) -> Reply {
    set(
        &mut reply,
        COMPLETENESS,
        if snapshot.is_complete() {
            "proved"
        } else {
            "not-proved"
        },
    );
    reply
        .headers_mut()
        .insert(VERSION, snapshot.version().into());
    reply
}

/// Adds a header for each warning. One may quote the client's text, so only printable ASCII stays.
pub(crate) fn warned(mut reply: Reply, warnings: &[String]) -> Reply {
    for warning in warnings {
        let printable = |c| if matches!(c, ' '..='~') { c } else { '?' };
        let printable = String::from_iter(warning.chars().take(WARNING_CHARACTERS).map(printable));
        if let Ok(value) = HeaderValue::try_from(printable) {
            reply.headers_mut().append(WARNING, value);
        }
    }
    reply
}

/// Why a request gets no answer. It is sent as plain text.
#[derive(Debug)]
pub(crate) struct Refusal {
    status: StatusCode,
    message: String,
    header: Option<(HeaderName, &'static str)>,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self {
            status,
            message: message.into(),
            header: None,
        }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn internal(message: impl Into<String>) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, message)
    }

    /// An upload could not be written to its file.
    pub fn unsaved(error: io::Error) -> Self {
        Self::new(
            StatusCode::INSUFFICIENT_STORAGE,
            format!("the upload cannot be saved: {}", error.kind()),
        )
    }

    /// The same refusal, where it is the body that is too large.
    pub fn of_body(self) -> Self {
        match self.status {
            StatusCode::UNPROCESSABLE_ENTITY => Self {
                status: StatusCode::PAYLOAD_TOO_LARGE,
                ..self
            },
            _ => self,
        }
    }

    pub fn reworded(self, reword: impl FnOnce(&str) -> String) -> Self {
        Self {
            message: reword(&self.message),
            ..self
        }
    }

    /// Whether the work was stopped from outside, as the clock does.
    pub fn is_of_time(&self) -> bool {
        self.status == StatusCode::GATEWAY_TIMEOUT
    }

    pub fn with_header(self, name: HeaderName, value: &'static str) -> Self {
        Self {
            header: Some((name, value)),
            ..self
        }
    }

    /// If time ran out, names the whole limit, and not what was left of it after the queue.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        match self.status {
            StatusCode::GATEWAY_TIMEOUT => QueryError::TimeLimit(limit).into(),
            _ => self,
        }
    }

    pub fn into_reply(mut self) -> Reply {
        if self.message.len() > REFUSAL_BYTES && self.status != StatusCode::CONFLICT {
            self.message
                .truncate(self.message.floor_char_boundary(REFUSAL_BYTES));
            self.message.push('…');
        }
        let mut reply = content(
            "text/plain; charset=utf-8",
            format!("error: {}\n", self.message),
        );
        *reply.status_mut() = self.status;
        if let Some((name, value)) = self.header {
            set(&mut reply, name, value);
        }
        reply
    }
}

impl From<QueryError> for Refusal {
    fn from(error: QueryError) -> Self {
        let status = match &error {
            // A client that is still there to read it was cancelled by the clock.
            QueryError::TimeLimit(_) | QueryError::Cancelled => StatusCode::GATEWAY_TIMEOUT,
            QueryError::RowLimit(_)
            | QueryError::HeldRowLimit(_)
            | QueryError::OutOfIds(_)
            | QueryError::TooManySolutions
            | QueryError::Unevaluated(_) => StatusCode::UNPROCESSABLE_ENTITY,
            QueryError::Io(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                StatusCode::UNPROCESSABLE_ENTITY
            }
            // Answers are written to memory, so it is the format that cannot hold this one.
            QueryError::Io(_) => StatusCode::NOT_ACCEPTABLE,
            _ => StatusCode::BAD_REQUEST,
        };
        Self::new(status, error.to_string())
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Query(error) => error.into(),
            StoreError::Inconsistent(inconsistency) => Self::new(
                StatusCode::CONFLICT,
                format!(
                    "the update would make the knowledge base inconsistent, and was rolled back{}",
                    proof::inconsistency(&inconsistency)
                ),
            ),
            StoreError::Reasoner(error) => {
                Self::bad_request(format!("the update was rolled back: {error}"))
            }
            StoreError::OutOfIds(_) => {
                Self::new(StatusCode::INSUFFICIENT_STORAGE, error.to_string())
            }
            StoreError::BadGraphName(_) | StoreError::NamedGraphInUpload(_) => {
                Self::bad_request(error.to_string())
            }
            StoreError::ReadOnly => Self::new(StatusCode::FORBIDDEN, error.to_string()),
            other => Self::internal(other.to_string()),
        }
    }
}
