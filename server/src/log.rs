//! A line for each request.

use std::net::SocketAddr;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::SyncSender;
use std::time::{Instant, SystemTime};

use hyper::body::Body;
use hyper::http::request::Parts;

use crate::reply::Reply;

/// A longer method or path is cut off.
const SHOWN_CHARACTERS: usize = 200;

/// A reader who falls behind loses lines, and is told so, but never holds the server up.
pub(crate) struct Log {
    lines: SyncSender<String>,
    lost: AtomicU64,
}

/// A request's line, which is sent when this is dropped, as it is if the client leaves.
pub(crate) struct Entry<'a> {
    log: &'a Log,
    request: String,
    arrival: Instant,
    outcome: String,
}

fn shown(text: &str) -> String {
    let characters = text.chars().take(SHOWN_CHARACTERS);
    characters.flat_map(char::escape_default).collect()
}

impl Log {
    pub fn new(lines: SyncSender<String>) -> Self {
        Self {
            lines,
            lost: AtomicU64::new(0),
        }
    }

    /// The query and the headers are left out: they may hold what is private.
    pub fn begin(&self, head: &Parts, client: SocketAddr) -> Entry<'_> {
        let now = humantime::format_rfc3339_millis(SystemTime::now());
        let [method, path] = [head.method.as_str(), head.uri.path()].map(shown);
        Entry {
            log: self,
            request: format!("{now} {} {method} {path}", client.ip()),
            arrival: Instant::now(),
            outcome: "- -".to_owned(),
        }
    }
}

impl Entry<'_> {
    pub fn end(mut self, reply: &Reply) {
        self.outcome = format!(
            "{} {}",
            reply.status().as_u16(),
            reply.body().size_hint().lower()
        );
    }
}

impl Drop for Entry<'_> {
    fn drop(&mut self) {
        let seconds = self.arrival.elapsed().as_secs_f64();
        let mut line = format!("{} {} {seconds:.3}", self.request, self.outcome);
        let lost = self.log.lost.swap(0, Ordering::Relaxed);
        if lost > 0 {
            line += &format!(" (after {lost} lost lines)");
        }
        if self.log.lines.try_send(line).is_err() {
            self.log.lost.fetch_add(lost + 1, Ordering::Relaxed);
        }
    }
}
