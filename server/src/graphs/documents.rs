//! The documents of an upload. They wait in files, so that a slow client holds neither memory nor
//! the store's one turn to write.

use std::convert::Infallible;
use std::path::{MAIN_SEPARATOR, PathBuf};
use std::sync::Arc;

use hyper::header::CONTENT_ENCODING;
use hyper::{HeaderMap, StatusCode};
use minerva_rdf::{Format, Input};
use tempfile::TempDir;
use tokio::sync::OwnedSemaphorePermit;

use crate::body::Body;
use crate::job::Job;
use crate::negotiate::{GRAPHS, content_type, essence};
use crate::reply::Refusal;
use crate::service::Service;

/// The media types that [`GRAPHS`] lacks or means more narrowly, each with its file extension.
/// For `txt`, the content alone decides.
const OTHER_TYPES: [(&str, &str); 12] = [
    ("application/x-turtle", "ttl"),
    ("application/x-trig", "trig"),
    ("application/owl+xml", "owx"),
    ("text/owl-functional", "ofn"),
    ("text/owl-manchester", "omn"),
    ("text/obo", "obo"),
    ("text/plain", "txt"),
    ("application/octet-stream", "txt"),
    ("application/gzip", "txt"),
    ("application/zstd", "txt"),
    ("application/x-bzip2", "txt"),
    ("", "txt"),
];

/// The most parts of a form.
const PARTS: usize = 1000;

pub(super) struct Documents {
    /// It holds nothing else, so a document can refer to no file of the server's.
    folder: TempDir,
    pub inputs: Vec<Input>,
    /// Whether some document is said to be N-Quads or TriG.
    pub may_name_graphs: bool,
    _place: OwnedSemaphorePermit,
}

fn unsupported(message: impl Into<String>) -> Refusal {
    Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message)
}

impl Documents {
    pub async fn receive(
        service: &Service,
        headers: &HeaderMap,
        body: Body,
        job: &Job,
    ) -> Result<Self, Refusal> {
        // The readers tell compression by its first bytes.
        let is_known = |coding: &[u8]| {
            ["identity", "gzip", "x-gzip", "zstd"]
                .iter()
                .any(|known| known.as_bytes().eq_ignore_ascii_case(coding))
        };
        if !(headers.get_all(CONTENT_ENCODING).iter()).all(|coding| is_known(coding.as_bytes())) {
            return Err(unsupported("the Content-Encoding must be gzip or zstd"));
        }
        let place = Arc::clone(&service.uploads)
            .try_acquire_owned()
            .map_err(|_| {
                Refusal::new(
                    StatusCode::SERVICE_UNAVAILABLE,
                    "too many uploads are under way\n  help: try again shortly",
                )
            })?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let mut this = Self {
            folder: builder
                .prefix("minerva-rs-")
                .tempdir()
                .map_err(Refusal::unsaved)?,
            inputs: Vec::new(),
            may_name_graphs: false,
            _place: place,
        };
        let (limits, media_type) = (&service.options.limits, content_type(headers)?);
        if let Ok(boundary) = multer::parse_boundary(media_type) {
            let form = body
                .collect(limits.request_bytes.min(limits.upload_bytes), job)
                .await?;
            this.save_parts(form, boundary).await?;
            job.hold(0)?;
        } else {
            let path = this.path_for("body", media_type)?;
            if body.save(limits.upload_bytes, &path).await? > 0 {
                this.inputs.push(path.into());
            }
        }
        Ok(this)
    }

    async fn save_parts(&mut self, form: Vec<u8>, boundary: String) -> Result<(), Refusal> {
        let malformed = |error| Refusal::bad_request(format!("the form cannot be read: {error}"));
        let whole = futures_util::stream::iter([Ok::<_, Infallible>(form)]);
        let mut parts = multer::Multipart::new(whole, boundary);
        while let Some(part) = parts.next_field().await.map_err(malformed)? {
            if part.index() == PARTS {
                return Err(Refusal::bad_request(format!(
                    "the form has more than {PARTS} parts"
                )));
            }
            let path = self.path_for(
                &format!("part-{}", part.index() + 1),
                content_type(part.headers())?,
            )?;
            let bytes = part.bytes().await.map_err(malformed)?;
            tokio::fs::write(&path, bytes)
                .await
                .map_err(Refusal::unsaved)?;
            self.inputs.push(path.into());
        }
        Ok(())
    }

    /// A file whose extension tells the readers what the media type does. No part of its name is the client's.
    fn path_for(&mut self, stem: &str, media_type: &str) -> Result<PathBuf, Refusal> {
        let formats = GRAPHS
            .iter()
            .map(|(name, format)| (essence(name), format.extension()));
        let known = OTHER_TYPES.into_iter().chain(formats);
        let found = known
            .clone()
            .find(|(name, _)| name.eq_ignore_ascii_case(essence(media_type)));
        let (_, extension) = found.ok_or_else(|| {
            unsupported(
                "the Content-Type names no syntax that is read\n  \
                 help: send one such as text/turtle, or application/octet-stream to have it detected",
            )
        })?;
        self.may_name_graphs |= matches!(
            Format::from_extension(extension),
            Some(Format::NQuads | Format::TriG)
        );
        Ok(self.folder.path().join(format!("{stem}.{extension}")))
    }

    /// A message without the place of the files, which means nothing to the client.
    pub fn without_folder(&self, message: &str) -> String {
        message.replace(
            &format!("{}{MAIN_SEPARATOR}", self.folder.path().display()),
            "",
        )
    }
}
