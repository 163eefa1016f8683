//! A data exchange system, and the file that describes some.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::BenchError;

/// Each placeholder, and its file or folder in a scenario.
const PLACES: [(&str, &str); 5] = [
    ("{source}", "source.ttl"),
    ("{data}", "data/individuals.nt"),
    ("{target}", "target.ttl"),
    ("{mappings}", "queries"),
    ("{output}", OUTPUT),
];

pub(super) const OUTPUT: &str = "output.nt";

/// A command that carries out one scenario, and writes the target data as N-Triples.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(try_from = "Entry")]
pub struct ExchangeSystem {
    name: String,
    program: OsString,
    arguments: Vec<String>,
}

impl ExchangeSystem {
    /// An argument that is `{source}`, `{data}`, `{target}`, `{mappings}` or `{output}` stands for
    /// that path. The command never passes through a shell.
    pub fn new(
        name: &str,
        program: impl Into<OsString>,
        arguments: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            name: name.to_owned(),
            program: program.into(),
            arguments: arguments.into_iter().map(Into::into).collect(),
        }
    }

    /// Reads the `[[system]]` tables of a TOML file. Each has a `name` and an `exchange` command.
    pub fn read_all(path: &Path) -> Result<Vec<Self>, BenchError> {
        crate::system::read_systems(path)
    }

    /// Its name in the report.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn command(&self, scenario: &Path) -> Command {
        let mut command = Command::new(&self.program);
        for argument in &self.arguments {
            match PLACES
                .iter()
                .find(|(placeholder, _)| placeholder == argument)
            {
                Some((_, place)) => command.arg(scenario.join(place)),
                None => command.arg(argument),
            };
        }
        command
    }
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    exchange: Vec<String>,
}

impl TryFrom<Entry> for ExchangeSystem {
    type Error = String;

    fn try_from(Entry { name, exchange }: Entry) -> Result<Self, String> {
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err("a system's name must be one line of text".to_owned());
        }
        let is_embedded =
            |word: &&String| PLACES.iter().any(|(it, _)| word.contains(it) && word != it);
        if let Some(word) = exchange.iter().find(is_embedded) {
            return Err(format!(
                "system `{name}`: a placeholder has to be a whole argument, unlike in `{word}`"
            ));
        }
        match exchange.split_first() {
            Some((program, arguments)) if arguments.iter().any(|word| word == "{output}") => {
                Ok(Self::new(&name, program, arguments))
            }
            _ => Err(format!(
                "system `{name}`: `exchange` has to be a program and its arguments, with {{output}} among them"
            )),
        }
    }
}
