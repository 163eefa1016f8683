//! Mappings: reading them, parsing them, and finding what they read.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use minerva_pipeline::Focus;
use minerva_rdf::Prefixes;
use minerva_sparql::{Footprint, Query, QueryForm};
use rayon::prelude::*;

use crate::{BrokenMapping, Error};

/// A CONSTRUCT query from the source's vocabulary to the target's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mapping {
    pub(crate) name: String,
    pub(crate) text: String,
}

impl Mapping {
    /// `name` stands for the query in reports and errors. The query can use the prefixes of both
    /// sides without declaring them; if both bind one, the source's binding holds.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
        }
    }

    /// Reads the `.rq` and `.sparql` files directly in a folder, except hidden ones.
    pub fn read_folder(folder: &Path) -> Result<Vec<Self>, Error> {
        let entries = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(|cause| Error::Folder {
            path: folder.to_owned(),
            cause,
        })?;
        paths.retain(|path| {
            let name = path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .to_lowercase();
            !name.starts_with('.') && (name.ends_with(".rq") || name.ends_with(".sparql"))
        });
        if paths.is_empty() {
            return Err(Error::NoMappings(folder.to_owned()));
        }
        paths.sort_unstable();
        all_or_broken(paths.iter().map(|path| {
            let name = path.display().to_string();
            match minerva_rdf::read_text(&path.as_path().into()) {
                Ok((_, text)) => Ok(Self::new(name, text)),
                Err(error) => Err(BrokenMapping {
                    name,
                    cause: error.message,
                }),
            }
        }))
    }

    pub(crate) fn broken(&self, cause: impl Display) -> BrokenMapping {
        BrokenMapping {
            name: self.name.clone(),
            cause: cause.to_string(),
        }
    }

    fn parse(&self, base: Option<&str>, prefixes: &Prefixes) -> Result<Query, BrokenMapping> {
        let text = self.text.trim_start_matches('\u{feff}');
        let query = Query::parse(text, base, prefixes).map_err(|error| self.broken(error))?;
        match query.form() {
            QueryForm::Construct => Ok(query),
            _ => Err(self.broken("a mapping has to be a CONSTRUCT query")),
        }
    }
}

pub(crate) fn parse_all(
    mappings: &[Mapping],
    base: Option<&str>,
    prefixes: &Prefixes,
) -> Result<Vec<Query>, Error> {
    let parsed: Vec<_> = mappings
        .par_iter()
        .map(|mapping| mapping.parse(base, prefixes))
        .collect();
    all_or_broken(parsed)
}

fn all_or_broken<T>(
    results: impl IntoIterator<Item = Result<T, BrokenMapping>>,
) -> Result<Vec<T>, Error> {
    let mut broken = Vec::new();
    let good = results
        .into_iter()
        .filter_map(|result| result.map_err(|error| broken.push(error)).ok())
        .collect();
    if broken.is_empty() {
        Ok(good)
    } else {
        Err(Error::Mappings(broken))
    }
}

/// The part of the source that the queries can read, unless that is all of it.
pub(crate) fn focus(queries: &[Query]) -> Option<Focus> {
    let (mut all_classes, mut all_properties) = (Some(BTreeSet::new()), BTreeSet::new());
    for query in queries {
        let Footprint::Only {
            classes,
            properties,
        } = query.footprint()
        else {
            return None;
        };
        all_properties.extend(properties);
        match (&mut all_classes, classes) {
            (Some(all), Some(classes)) => all.extend(classes),
            _ => all_classes = None,
        }
    }
    Some(Focus::new(
        all_classes.map(Vec::from_iter),
        Vec::from_iter(all_properties),
    ))
}
