//! Why an exchange stops.

use std::path::PathBuf;
use std::{fmt, io};

/// One of the two ontologies, with its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// Where the data comes from.
    Source,
    /// Where it goes.
    Target,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Source => "source",
            Self::Target => "target",
        })
    }
}

/// A mapping that cannot be read, parsed or run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name}: {cause}")]
#[non_exhaustive]
pub struct BrokenMapping {
    /// The mapping's name.
    pub name: String,
    /// What is wrong with it.
    pub cause: String,
}

/// Why an exchange stopped. Nothing has been written, unless writing is what failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The folder of mappings cannot be read.
    #[error("{}: {cause}", path.display())]
    Folder {
        /// The folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The folder holds no mapping.
    #[error("{}: the folder has no mapping\n  help: a mapping is a CONSTRUCT query in a .rq or .sparql file", .0.display())]
    NoMappings(PathBuf),
    /// Some mappings are broken.
    #[error("{}", list(.0))]
    Mappings(Vec<BrokenMapping>),
    /// One side cannot be read, or is inconsistent.
    #[error("in the {side}: {cause}")]
    Reasoning {
        /// That side.
        side: Side,
        /// What the reasoner said.
        cause: Box<minerva_pipeline::Error>,
    },
    /// The result cannot be written.
    #[error("the output cannot be written: {0}")]
    Write(io::Error),
}

impl Side {
    /// For `map_err`.
    pub(crate) fn blame(self) -> impl FnOnce(minerva_pipeline::Error) -> Error {
        move |cause| Error::Reasoning {
            side: self,
            cause: Box::new(cause),
        }
    }
}

fn list(broken: &[BrokenMapping]) -> String {
    const SHOWN: usize = 10;
    if let [only] = broken {
        return only.to_string();
    }
    let mut text = format!("{} mappings are broken", broken.len());
    text.extend(
        broken
            .iter()
            .take(SHOWN)
            .map(|mapping| format!("\n  {mapping}")),
    );
    if broken.len() > SHOWN {
        text += &format!("\n  and {} more", broken.len() - SHOWN);
    }
    text
}
