//! Finding the files of the contexts that a JSON-LD document refers to. Nothing is fetched.

use std::path::{Path, PathBuf};

use super::documents::{Document, Origin};
use super::read_text;
use crate::catalog::{Catalog, file_of};
use crate::iri;

/// Where the contexts of one document may be.
pub(super) struct Contexts {
    catalog: Option<PathBuf>,
    base: String,
    /// The document's file, and the folder outside which it may not refer to any.
    home: Option<(PathBuf, PathBuf)>,
}

impl Contexts {
    pub fn of(document: &Document) -> Self {
        let home = match &document.origin {
            Origin::File(path) => std::path::absolute(path).ok().and_then(|file| {
                let root = document.root.as_deref().or(file.parent())?;
                Some((file.clone(), root.canonicalize().ok()?))
            }),
            _ => None,
        };
        Self {
            catalog: document.options.catalog.clone(),
            base: document.base.clone(),
            home,
        }
    }

    /// The text of the context with this IRI, if a file holds it.
    pub fn text(&self, context: &str) -> Result<Option<String>, String> {
        let mut catalog = Catalog::default();
        for path in self.catalog.iter().cloned().chain(self.catalogs_above()) {
            catalog.add(&path).map_err(|error| error.to_string())?;
        }
        let file = catalog.find(context).or_else(|| self.nearby(context));
        let read = file.map(|file| read_text(&file.into())).transpose();
        Ok(read
            .map_err(|error| error.to_string())?
            .map(|(_, text)| text))
    }

    /// The catalogs from the document's folder up to the one that was given.
    fn catalogs_above(&self) -> Vec<PathBuf> {
        let Some((Some(Ok(folder)), root)) =
            (self.home.as_ref()).map(|(file, root)| (file.parent().map(Path::canonicalize), root))
        else {
            return Vec::new();
        };
        let folders = folder
            .ancestors()
            .take_while(|above| above.starts_with(root));
        let catalogs = folders.map(|folder| folder.join(Catalog::FILE_NAME));
        catalogs.filter(|path| path.is_file()).collect()
    }

    /// The file that lies to the document's as the context's IRI does to the document's base.
    fn nearby(&self, context: &str) -> Option<PathBuf> {
        let (file, root) = self.home.as_ref()?;
        let found = match context.strip_prefix(&iri::resolve(&self.base, ".")) {
            Some(rest) => file_of(&iri::resolve(&iri::of_path(file), &format!("./{rest}"))),
            None => file_of(context),
        };
        found?
            .canonicalize()
            .ok()
            .filter(|found| found.starts_with(root))
    }
}
