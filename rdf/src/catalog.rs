//! XML catalogs, as Protégé and ROBOT write them, which say where a document is on disk.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::xml::{Event, Reader, XML_NAMESPACE};
use crate::{SyntaxError, iri, read_text};

/// A catalog that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{cause}", path.display())]
pub struct CatalogError {
    path: PathBuf,
    /// Any line and column, and the message.
    cause: String,
}

/// The entries of any number of catalogs. Each maps an IRI, or the start of one, to another.
#[derive(Default)]
pub struct Catalog {
    exact: Vec<(String, String)>,
    rewrites: Vec<(String, String)>,
    read: HashSet<PathBuf>,
}

impl Catalog {
    /// The name under which Protégé keeps a folder's catalog.
    pub const FILE_NAME: &str = "catalog-v001.xml";

    /// Adds a catalog and those that it names as next. One that was read before is passed over.
    pub fn add(&mut self, path: &Path) -> Result<(), CatalogError> {
        let mut pending = vec![path.to_owned()];
        while let Some(path) = pending.pop() {
            if !self
                .read
                .insert(fs::canonicalize(&path).unwrap_or_else(|_| path.clone()))
            {
                continue;
            }
            let fail = |cause| CatalogError {
                path: path.clone(),
                cause,
            };
            let (_, text) = read_text(&path.as_path().into()).map_err(|error| {
                let place = error
                    .position
                    .map(|(line, column)| format!("{line}:{column}:"));
                fail(format!("{} {}", place.unwrap_or_default(), error.message))
            })?;
            let next = self.parse(&text, iri::of_path(&path));
            pending.extend(
                next.map_err(|error| fail(error.to_string()))?
                    .into_iter()
                    .rev(),
            );
        }
        Ok(())
    }

    /// Takes the entries of one catalog, and gives the catalogs that come after it.
    fn parse(&mut self, text: &str, base: String) -> Result<Vec<PathBuf>, SyntaxError> {
        let (mut xml, mut next) = (Reader::new(text), Vec::new());
        let (mut base, mut outer) = (base, Vec::new());
        loop {
            match xml.advance_past_space()? {
                Event::Start if outer.is_empty() && xml.name().local() != "catalog" => {
                    return Err(xml.error("this is not an XML catalog"));
                }
                Event::Start => {
                    let inner = xml
                        .attribute(XML_NAMESPACE, "base")
                        .map(|inner| iri::resolve(&base, inner));
                    outer.push(inner.map(|inner| std::mem::replace(&mut base, inner)));
                    let target = |attribute| {
                        Some(iri::resolve(
                            &base,
                            &xml.attribute("", attribute)?.replace('\\', "/"),
                        ))
                    };
                    let entry = |from, to| Some((xml.attribute("", from)?.to_owned(), target(to)?));
                    match xml.name().local() {
                        "uri" => self.exact.extend(entry("name", "uri")),
                        "system" => self.exact.extend(entry("systemId", "uri")),
                        "rewriteURI" => self
                            .rewrites
                            .extend(entry("uriStartString", "rewritePrefix")),
                        "nextCatalog" => {
                            next.extend(target("catalog").as_deref().and_then(file_of))
                        }
                        _ => {}
                    }
                }
                Event::End => base = outer.pop().flatten().unwrap_or(base),
                Event::Text => {}
                Event::Eof => return Ok(next),
            }
        }
    }

    /// The file of a document, if an entry leads to one that exists.
    pub fn find(&self, document: &str) -> Option<PathBuf> {
        let mut exact = self
            .exact
            .iter()
            .filter(|(name, _)| iri::unterminated(name) == iri::unterminated(document));
        exact.find_map(|(_, target)| file_of(target)).or_else(|| {
            let rewrites = self
                .rewrites
                .iter()
                .filter_map(|(start, prefix)| Some((prefix, document.strip_prefix(start)?)));
            let (prefix, rest) = rewrites.min_by_key(|(_, rest)| rest.len())?;
            // The catalog chose the folder, and an import may not climb out of it.
            file_of(&[prefix, rest].concat()).filter(|_| !decode(rest).contains(".."))
        })
    }
}

/// The regular file that a `file:` IRI names, if there is one on this machine.
pub fn file_of(iri: &str) -> Option<PathBuf> {
    let rest = iri.strip_prefix("file:")?;
    let local = rest
        .strip_prefix("//")
        .map_or(rest, |rest| rest.strip_prefix("localhost").unwrap_or(rest));
    let path = decode(local);
    if !path.starts_with('/') || path[1..].starts_with(['/', '\\']) {
        return None;
    }
    // Windows writes `file:///C:/…`.
    let path = PathBuf::from(if cfg!(windows) { &path[1..] } else { &path });
    path.is_file().then_some(path)
}

/// Undoes percent-encoding.
fn decode(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok())
        {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
