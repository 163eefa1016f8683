//! The systems under test, and the file that describes them.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use sparesults::QueryResultsFormat;

use crate::BenchError;
use crate::template::Template;

/// A system under test.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(try_from = "Entry")]
pub struct System {
    pub(crate) name: String,
    /// Runs once, before the interface is used.
    pub(crate) load: Option<Template>,
    pub(crate) interface: Interface,
    /// Where it keeps its data, if not in the temporary folder that it is offered.
    pub(crate) repository: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub(crate) enum Interface {
    /// One process that answers every query.
    Session(Template),
    /// A process for each run of a query.
    Command(Template, QueryResultsFormat),
    /// The SPARQL protocol.
    Endpoint(ureq::http::Uri),
}

/// The `[[system]]` tables of a TOML file.
pub(crate) fn read_systems<S: serde::de::DeserializeOwned>(
    path: &Path,
) -> Result<Vec<S>, BenchError> {
    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct File<S> {
        system: Vec<S>,
    }
    let text = fs::read_to_string(path).map_err(BenchError::at(path))?;
    Ok(toml::from_str::<File<S>>(&text)
        .map_err(BenchError::at(path))?
        .system)
}

impl System {
    /// A program that speaks the [`session`](crate::session) protocol. It is given `arguments`, then
    /// the ontology and the data folder.
    pub fn session(
        name: &str,
        program: &Path,
        arguments: impl IntoIterator<Item = OsString>,
    ) -> Self {
        let template = Template::with_inputs([program.into()].into_iter().chain(arguments));
        Self {
            name: name.to_owned(),
            load: None,
            interface: Interface::Session(template),
            repository: None,
        }
    }

    /// Reads the `[[system]]` tables of a TOML file.
    pub fn read_all(path: &Path) -> Result<Vec<Self>, BenchError> {
        read_systems(path)
    }

    /// Its name in the report.
    pub fn name(&self) -> &str {
        &self.name
    }
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    load: Option<Template>,
    session: Option<Template>,
    command: Option<Template>,
    endpoint: Option<String>,
    results: Option<Results>,
    repository: Option<PathBuf>,
}

/// CSV is absent because it does not tell IRIs from literals.
#[derive(Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
enum Results {
    Tsv,
    Json,
    Xml,
}

impl TryFrom<Entry> for System {
    type Error = String;

    fn try_from(entry: Entry) -> Result<Self, String> {
        let Entry {
            name,
            load,
            session,
            command,
            endpoint,
            results,
            repository,
        } = entry;
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err("a system's name must be one line of text".to_owned());
        }
        let refuse = |problem: &str| Err(format!("system `{name}`: {problem}"));
        if load.iter().chain(&session).any(Template::mentions_query) {
            return refuse("only `command` can use {query} or {query_file}");
        }
        if results.is_some() && command.is_none() {
            return refuse("`results` goes only with `command`");
        }
        let interface = match (session, command, endpoint) {
            (Some(template), None, None) => Interface::Session(template),
            (None, Some(template), None) if template.mentions_query() => Interface::Command(
                template,
                match results.unwrap_or(Results::Tsv) {
                    Results::Tsv => QueryResultsFormat::Tsv,
                    Results::Json => QueryResultsFormat::Json,
                    Results::Xml => QueryResultsFormat::Xml,
                },
            ),
            (None, Some(_), None) => return refuse("`command` has to use {query} or {query_file}"),
            (None, None, Some(address)) => match address.parse::<ureq::http::Uri>() {
                Ok(uri) if uri.scheme_str() == Some("http") => Interface::Endpoint(uri),
                _ => return refuse("`endpoint` has to be an http:// address"),
            },
            _ => return refuse("give exactly one of `session`, `command` and `endpoint`"),
        };
        Ok(Self {
            name,
            load,
            interface,
            repository,
        })
    }
}
