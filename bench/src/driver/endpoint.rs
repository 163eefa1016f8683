//! A system behind the SPARQL protocol.

use std::time::{Duration, Instant};

use sparesults::QueryResultsFormat;
use ureq::Agent;
use ureq::http::Uri;

use super::Driver;
use crate::Failure;
use crate::answers::Reply;
use crate::suite::Query;

const ACCEPT: &str = "application/sparql-results+json, application/sparql-results+xml;q=0.9, text/tab-separated-values;q=0.8";

pub(super) struct Endpoint<'a> {
    address: &'a Uri,
    agent: Agent,
}

impl<'a> Endpoint<'a> {
    pub fn new(address: &'a Uri) -> Self {
        // Only the configured address is contacted and timed: no proxy, and no redirect.
        let config = Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false);
        Self {
            address,
            agent: config.build().into(),
        }
    }
}

impl Driver for Endpoint<'_> {
    fn ask(&mut self, query: &Query, limit: Duration) -> Result<(Reply, Duration), Failure> {
        let failure = |error| match error {
            ureq::Error::Timeout(_) => Failure::timeout(limit),
            error => Failure::error(error),
        };
        let request = self
            .agent
            .post(self.address)
            .config()
            .timeout_global(Some(limit))
            .build();
        let start = Instant::now();
        let mut response = request
            .header("Accept", ACCEPT)
            .send_form([("query", query.text.as_str())])
            .map_err(failure)?;
        let bytes = response
            .body_mut()
            .with_config()
            .read_to_vec()
            .map_err(failure)?;
        let time = start.elapsed();

        if !response.status().is_success() {
            return Err(Failure::error(format_args!(
                "HTTP {}: {}",
                response.status(),
                String::from_utf8_lossy(&bytes)
            )));
        }
        let media_type = response.body().mime_type().unwrap_or("no media type");
        match QueryResultsFormat::from_media_type(media_type) {
            Some(format) => Ok((Reply { bytes, format }, time)),
            None => Err(Failure::error(format_args!(
                "replied with {media_type}, not with SPARQL results"
            ))),
        }
    }

    fn close(self: Box<Self>) -> Option<u64> {
        None
    }
}
