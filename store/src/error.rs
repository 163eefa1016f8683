//! Why a store cannot be opened or changed.

use std::io;
use std::path::PathBuf;

use minerva_pipeline::Inconsistency;
use minerva_rdf::ids::OutOfIds;
use minerva_sparql::QueryError;

/// Why a store cannot be opened or changed. A change that fails leaves the store as it was, unless
/// the error is [`InDoubt`](Self::InDoubt).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// The knowledge base would contradict itself.
    #[error("the change would make the store inconsistent, and was rolled back")]
    Inconsistent(Inconsistency),
    /// An operation of the update cannot be carried out.
    #[error(transparent)]
    Query(#[from] QueryError),
    /// The input or the changed ontology cannot be read, or its rules do not end.
    #[error(transparent)]
    Reasoner(minerva_pipeline::Error),
    /// The store would have too many terms.
    #[error(transparent)]
    OutOfIds(#[from] OutOfIds),
    /// The name of a graph is not an absolute IRI.
    #[error(
        "`{0}` cannot name a graph\n  help: give an IRI with a scheme and no spaces or brackets, as http://example.org/g"
    )]
    BadGraphName(String),
    /// A document that is to be one graph has named graphs.
    #[error("the document has the named graph {0}, but is to go into a single graph")]
    NamedGraphInUpload(String),
    /// The folder holds no store.
    #[error("{}: there is no store here\n  help: `minerva-rs load --store DIR INPUT…` makes one", .0.display())]
    NotFound(PathBuf),
    /// A new store cannot be made in a folder that holds other files.
    #[error("{}: the folder is not empty, and is not a store\n  help: name a new or an empty folder", .0.display())]
    Occupied(PathBuf),
    /// Another process, or another [`Store`](crate::Store), has it open for writing.
    #[error("{}: the store is locked by another writer\n  help: wait for it to end or, if it is a server, send the update to it", .0.display())]
    Locked(PathBuf),
    /// It was opened with [`Access::Read`](crate::Access::Read).
    #[error("the store is open for reading only")]
    ReadOnly,
    /// A later release wrote it.
    #[error("{}: the store has format version {version}, which is newer than this release reads; it was left untouched\n  help: upgrade minerva-rs", file.display())]
    Newer {
        /// The file that says so.
        file: PathBuf,
        /// The version of its format.
        version: u64,
    },
    /// A file is missing, cut short or changed.
    #[error("{}: the store is damaged ({cause}); it was left untouched\n  help: restore it from a copy, or load the input into a new one", file.display())]
    Damaged {
        /// The file at fault.
        file: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A file cannot be read or written.
    #[error("{}: {source}", file.display())]
    Io {
        /// The file.
        file: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A write failed in a way that could not be undone. The disk holds all of that change or none.
    #[error("{}: a write failed and could not be undone, so the store takes no more changes\n  help: open it again to see whether that change was made", .0.display())]
    InDoubt(PathBuf),
}

impl From<minerva_pipeline::Error> for StoreError {
    fn from(error: minerva_pipeline::Error) -> Self {
        match error {
            minerva_pipeline::Error::Inconsistent(why) => Self::Inconsistent(why),
            other => Self::Reasoner(other),
        }
    }
}
