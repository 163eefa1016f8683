//! A benchmark on disk.

use std::collections::BTreeMap;
use std::fs;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use crate::BenchError;
use crate::answers::Answers;

/// A folder as `minerva-rs generate` writes it: `manifest.toml`, `ontology.ttl`, `data/`, and for
/// each `queries/NAME.rq` its `answers/NAME.tsv`.
#[derive(Clone, Debug)]
pub struct Suite {
    pub(crate) name: String,
    pub(crate) triples: u64,
    pub(crate) parameters: BTreeMap<String, String>,
    pub(crate) ontology: PathBuf,
    pub(crate) data: PathBuf,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) queries: Vec<Query>,
}

#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub name: String,
    pub file: PathBuf,
    pub text: String,
    answers: PathBuf,
}

#[derive(serde::Deserialize)]
struct Manifest {
    benchmark: String,
    triples: NonZeroU64,
    #[serde(default)]
    parameters: toml::Table,
}

impl Suite {
    /// Reads the manifest and the queries, and finds the other files.
    pub fn open(folder: &Path) -> Result<Self, BenchError> {
        fs::read_dir(folder).map_err(BenchError::at(folder))?;
        if !folder.join("manifest.toml").exists() {
            return Err(BenchError::NotASuite(folder.to_owned()));
        }
        let folder = &std::path::absolute(folder).map_err(BenchError::at(folder))?;
        let path = folder.join("manifest.toml");
        let manifest: Manifest = toml::from_str(&read(&path)?).map_err(BenchError::at(&path))?;

        let ontology = folder.join("ontology.ttl");
        fs::metadata(&ontology).map_err(BenchError::at(&ontology))?;
        let mut files = list(&folder.join("queries"))?;
        files.retain(|file| file.extension().is_some_and(|extension| extension == "rq"));
        if files.is_empty() {
            return Err(BenchError::at(&folder.join("queries"))(
                "there is no .rq file",
            ));
        }
        let queries = files.into_iter().map(|file| {
            let name = file
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            let answers = folder.join("answers").join(format!("{name}.tsv"));
            Ok(Query {
                name,
                text: read(&file)?,
                file,
                answers,
            })
        });
        let data = folder.join("data");
        Ok(Self {
            name: manifest.benchmark,
            triples: manifest.triples.get(),
            parameters: manifest
                .parameters
                .into_iter()
                .filter_map(|(name, it)| Some((name, scalar(it)?)))
                .collect(),
            ontology,
            files: list(&data)?,
            data,
            queries: queries.collect::<Result<_, BenchError>>()?,
        })
    }

    /// Keeps only the queries of these names.
    pub fn select(&mut self, names: &[String]) -> Result<(), BenchError> {
        let known: Vec<_> = self
            .queries
            .iter()
            .map(|query| query.name.clone())
            .collect();
        if let Some(name) = names.iter().find(|name| !known.contains(name)) {
            return Err(BenchError::UnknownQuery {
                name: name.clone(),
                known,
            });
        }
        self.queries.retain(|query| names.contains(&query.name));
        Ok(())
    }
}

impl Query {
    /// Reads the correct answers. They are large, so only one query's are kept at a time.
    pub fn answers(&self) -> Result<Answers, BenchError> {
        let tsv = fs::read(&self.answers).map_err(BenchError::at(&self.answers))?;
        Answers::reference(tsv).map_err(BenchError::at(&self.answers))
    }

    /// The comment that the query begins with.
    pub fn description(&self) -> String {
        let comments = self.text.lines().map_while(|line| line.strip_prefix('#'));
        comments.map(str::trim).collect::<Vec<_>>().join(" ")
    }
}

fn read(path: &Path) -> Result<String, BenchError> {
    fs::read_to_string(path).map_err(BenchError::at(path))
}

fn list(folder: &Path) -> Result<Vec<PathBuf>, BenchError> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = entries.map_err(BenchError::at(folder))?;
    paths.sort();
    Ok(paths)
}

fn scalar(value: toml::Value) -> Option<String> {
    match value {
        toml::Value::String(text) => Some(text),
        toml::Value::Integer(number) => Some(number.to_string()),
        toml::Value::Float(number) => Some(number.to_string()),
        toml::Value::Boolean(flag) => Some(flag.to_string()),
        _ => None,
    }
}
