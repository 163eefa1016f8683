//! The documents that some inputs stand for.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::detect::Hint;
use super::{Input, LoadError, LoadOptions};
use crate::window::quote;
use crate::{Dictionary, iri};

/// Where a document's bytes are.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    /// A regular file, which can be read again and from any offset.
    File(PathBuf),
    /// Some whole lines of a regular file.
    Part(PathBuf, Range<u64>),
    /// A named pipe or a device.
    Pipe(PathBuf),
    Stdin,
    Text(Arc<str>),
}

/// One file's worth of input.
#[derive(Clone, Debug)]
pub(super) struct Document {
    pub name: String,
    pub origin: Origin,
    /// The size, or zero if it is not known.
    pub bytes: u64,
    pub base: String,
    /// The scope of its blank nodes.
    pub scope: u64,
    /// Whether it was only found in a folder, and so may be unrelated.
    pub found: bool,
    /// The folder that was given, if it was found in one.
    pub root: Option<Arc<Path>>,
    /// The path with links resolved, by which a file is known to have been given twice.
    pub identity: Option<PathBuf>,
    pub options: LoadOptions,
}

impl Document {
    pub fn open(&self) -> io::Result<Box<dyn Read + Send + '_>> {
        Ok(match &self.origin {
            Origin::File(path) | Origin::Pipe(path) => Box::new(fs::File::open(path)?),
            Origin::Part(path, range) => {
                let mut file = fs::File::open(path)?;
                file.seek(SeekFrom::Start(range.start))?;
                Box::new(file.take(range.end - range.start))
            }
            Origin::Stdin => Box::new(io::stdin()),
            Origin::Text(text) => Box::new(text.trim_start_matches('\u{feff}').as_bytes()),
        })
    }

    /// Whether it lies in a folder, and its name shows that it is not to be read.
    pub fn is_unrelated(&self) -> bool {
        self.found && matches!(Hint::of(&self.name, &self.options), Hint::Unrelated)
    }

    pub fn can_be_read_again(&self) -> bool {
        matches!(self.origin, Origin::File(_) | Origin::Text(_))
    }
}

/// Lists documents in the order of the inputs, and those of a folder by name.
pub(super) struct Listing<'a> {
    pub documents: Vec<Document>,
    /// Each folder that was given, with its documents, unless it has one that was met before.
    pub folders: Vec<(String, Range<usize>)>,
    seen: HashSet<PathBuf>,
    repeats: usize,
    options: LoadOptions,
    dictionary: &'a mut Dictionary,
}

impl<'a> Listing<'a> {
    /// Files whose identity is in `seen` are left out.
    pub fn of(
        inputs: &[Input],
        options: &LoadOptions,
        seen: HashSet<PathBuf>,
        dictionary: &'a mut Dictionary,
    ) -> Result<Self, LoadError> {
        if let Some(base) = options.base.as_deref().filter(|base| !iri::is_valid(base)) {
            return Err(LoadError::new(
                "the base IRI",
                format!("{} is not an absolute IRI", quote(base)),
            )
            .with_help("give one with a scheme and no spaces, as `http://example.org/`"));
        }
        let options = LoadOptions {
            progress: None,
            ..options.clone()
        };
        let (documents, folders) = Default::default();
        let mut listing = Self {
            documents,
            folders,
            seen,
            repeats: 0,
            options,
            dictionary,
        };
        for input in inputs {
            match input {
                Input::Path(path) => listing.add_given(path)?,
                Input::Stdin if listing.has_stdin() => {}
                Input::Stdin => {
                    listing.add(Path::new("stdin"), Origin::Stdin, 0).name = "<stdin>".to_owned();
                }
                Input::Text { name, text } => {
                    listing.add(
                        Path::new(name),
                        Origin::Text(text.as_str().into()),
                        text.len() as u64,
                    );
                }
            }
        }
        Ok(listing)
    }

    fn has_stdin(&self) -> bool {
        self.documents
            .iter()
            .any(|document| matches!(document.origin, Origin::Stdin))
    }

    fn add(&mut self, path: &Path, origin: Origin, bytes: u64) -> &mut Document {
        self.documents.push_mut(Document {
            name: path.display().to_string(),
            origin,
            bytes,
            base: self
                .options
                .base
                .clone()
                .unwrap_or_else(|| iri::of_path(path)),
            scope: self.dictionary.new_scope(),
            found: false,
            root: None,
            identity: None,
            options: self.options.clone(),
        })
    }

    fn add_given(&mut self, path: &Path) -> Result<(), LoadError> {
        let name = || path.display().to_string();
        let metadata = fs::metadata(path).map_err(|error| LoadError::io(name(), &error))?;
        if metadata.is_dir() {
            let (first, repeats) = (self.documents.len(), self.repeats);
            self.add_folder(path)?;
            let root: Arc<Path> = path.into();
            for document in &mut self.documents[first..] {
                document.root = Some(Arc::clone(&root));
            }
            if repeats == self.repeats {
                self.folders.push((name(), first..self.documents.len()));
            }
        } else if metadata.is_file() {
            self.add_file(path, metadata.len(), false);
        } else {
            self.add(path, Origin::Pipe(path.to_owned()), 0);
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path, bytes: u64, found: bool) {
        let identity = Some(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()));
        if identity
            .clone()
            .is_some_and(|identity| self.seen.insert(identity))
        {
            let document = self.add(path, Origin::File(path.to_owned()), bytes);
            (document.found, document.identity) = (found, identity);
            return;
        }
        self.repeats += 1;
        if !found && let Some(first) = self.documents.iter_mut().find(|d| d.identity == identity) {
            first.found = false;
        }
    }

    fn add_folder(&mut self, folder: &Path) -> Result<(), LoadError> {
        let failed = |error: io::Error| LoadError::io(folder.display().to_string(), &error);
        if !self.seen.insert(fs::canonicalize(folder).map_err(failed)?) {
            self.repeats += 1;
            return Ok(());
        }
        let entries = fs::read_dir(folder)
            .map_err(failed)?
            .map(|entry| Ok(entry?.file_name()));
        let mut names = entries.collect::<io::Result<Vec<_>>>().map_err(failed)?;
        names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
        names.sort_unstable();
        for path in names.iter().map(|name| folder.join(name)) {
            match fs::metadata(&path) {
                Ok(metadata) if metadata.is_dir() => self.add_folder(&path)?,
                Ok(metadata) if metadata.is_file() => self.add_file(&path, metadata.len(), true),
                // Nothing may ever write to a pipe that happens to lie in a folder.
                Ok(_) => {}
                // A broken link is an error only if its name says that it matters.
                Err(_) => self.add_file(&path, 0, true),
            }
        }
        Ok(())
    }
}
