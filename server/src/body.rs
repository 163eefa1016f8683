//! Reading a request's body, within limits on its size, its time and the server's memory.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::BodyExt;
use hyper::StatusCode;
use hyper::body::{Body as _, Bytes, Incoming};
use tokio::io::AsyncWriteExt;
use tokio::time::timeout;

use crate::connection::Activity;
use crate::job::Job;
use crate::reply::Refusal;
use crate::server::PATIENCE;

/// How long a client may take to send a body that is kept in memory.
const BODY_TIME: Duration = Duration::from_secs(120);

pub(crate) struct Body {
    incoming: Incoming,
    activity: Arc<Activity>,
    received: u64,
}

fn too_slow<E>(_: E) -> Refusal {
    Refusal::new(
        StatusCode::REQUEST_TIMEOUT,
        "the body took too long to arrive",
    )
}

impl Body {
    pub fn new(incoming: Incoming, activity: Arc<Activity>) -> Self {
        Self {
            incoming,
            activity,
            received: 0,
        }
    }

    /// The next bytes, unless the whole would be longer than `limit`.
    async fn next(&mut self, limit: usize) -> Result<Option<Bytes>, Refusal> {
        let check = |body: &Self| match body
            .received
            .saturating_add(body.incoming.size_hint().lower())
        {
            length if length > limit as u64 => Err(Refusal::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("the request is larger than its limit of {limit} bytes"),
            )),
            _ => Ok(()),
        };
        check(self)?;
        if self.received == 0 {
            self.activity.wait_for_client();
        }
        let Some(frame) = timeout(PATIENCE, self.incoming.frame())
            .await
            .map_err(too_slow)?
        else {
            self.activity.work();
            return Ok(None);
        };
        let frame = frame
            .map_err(|error| Refusal::bad_request(format!("the body cannot be read: {error}")))?;
        let bytes = frame.into_data().unwrap_or_default();
        self.received += bytes.len() as u64;
        check(self).map(|()| Some(bytes))
    }

    /// All of it, in memory that the job answers for.
    pub async fn collect(mut self, limit: usize, job: &Job) -> Result<Vec<u8>, Refusal> {
        let collect = async {
            let mut all = Vec::new();
            while let Some(bytes) = self.next(limit).await? {
                // Room that a vector has not filled yet takes no memory.
                job.hold(all.len() + bytes.len())
                    .map_err(|refusal| refusal.of_body())?;
                all.extend_from_slice(&bytes);
            }
            Ok(all)
        };
        timeout(BODY_TIME, collect).await.map_err(too_slow)?
    }

    /// Writes all of it to a new file, and returns its length.
    pub async fn save(mut self, limit: usize, path: &Path) -> Result<u64, Refusal> {
        let mut file = tokio::fs::File::create_new(path)
            .await
            .map_err(Refusal::unsaved)?;
        while let Some(bytes) = self.next(limit).await? {
            file.write_all(&bytes).await.map_err(Refusal::unsaved)?;
        }
        file.flush().await.map_err(Refusal::unsaved)?;
        Ok(self.received)
    }
}
