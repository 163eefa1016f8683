//! What to load, and how.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{ForeignSyntax, Format};

/// Something to read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A file, or a folder to search at every depth.
    Path(PathBuf),
    /// Standard input.
    Stdin,
    /// A document in memory, as [`Input::text`] makes it.
    #[non_exhaustive]
    Text {
        /// What messages call it. Its extension counts as a file's does.
        name: String,
        /// The document.
        text: String,
    },
}

impl Input {
    /// A document in memory.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::Text {
            name: name.into(),
            text: text.into(),
        }
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self::Path(path)
    }
}

impl From<&Path> for Input {
    fn from(path: &Path) -> Self {
        Self::Path(path.to_owned())
    }
}

/// Is told the bytes that are done and the bytes in all. The total grows while a pipe is read.
pub type Progress = Arc<dyn Fn(u64, u64) + Send + Sync>;

/// Says whether a load is no longer wanted.
pub type Stop = Arc<dyn Fn() -> bool + Send + Sync>;

/// How to read. Start from the default, and set the fields that matter.
#[derive(Clone)]
#[non_exhaustive]
pub struct LoadOptions {
    /// What relative IRIs are resolved against, in place of each file's own `file:` IRI.
    pub base: Option<String>,
    /// Skip, with a warning, each bad line of N-Triples or N-Quads and the rest of each bad
    /// statement of Turtle or TriG.
    pub lenient: bool,
    /// Refuse a malformed language tag, in place of repairing it with a warning.
    pub strict: bool,
    /// An XML catalog that says where the contexts of JSON-LD documents are.
    pub catalog: Option<PathBuf>,
    /// Further syntaxes to recognise.
    pub foreign: &'static [&'static dyn ForeignSyntax],
    /// Called as the load goes on, from any thread but never from two at once.
    pub progress: Option<Progress>,
    /// Read every input as exactly this syntax, in place of detecting it.
    pub format: Option<Format>,
    /// About how much text a thread takes at a time. It has no effect on the result.
    pub chunk_bytes: usize,
    /// Asked often, from any thread. Once it holds, the load fails.
    pub stop: Option<Stop>,
    /// A lower limit on the bytes of a document in JSON-LD or a foreign syntax, which is held whole.
    pub whole_bytes: Option<usize>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            base: None,
            lenient: false,
            strict: false,
            catalog: None,
            foreign: &[],
            progress: None,
            format: None,
            chunk_bytes: 640 << 10,
            stop: None,
            whole_bytes: None,
        }
    }
}

impl fmt::Debug for LoadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoadOptions")
            .field("base", &self.base)
            .field("lenient", &self.lenient)
            .field("strict", &self.strict)
            .field("catalog", &self.catalog)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
