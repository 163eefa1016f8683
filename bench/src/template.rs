//! Command lines with placeholders. They never pass through a shell.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::Suite;
use crate::suite::Query;

/// A program and its arguments.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "Vec<String>")]
pub(crate) struct Template(Vec<Argument>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Argument {
    Pieces(Vec<Piece>),
    /// An argument for each data file.
    Files,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(OsString),
    Ontology,
    Data,
    Repository,
    Query,
    QueryFile,
}

/// What the placeholders stand for.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub suite: &'a Suite,
    pub repository: &'a Path,
}

impl Template {
    /// `words` as they are, then the ontology and the data folder.
    pub fn with_inputs(words: impl IntoIterator<Item = OsString>) -> Self {
        let pieces = words
            .into_iter()
            .map(Piece::Text)
            .chain([Piece::Ontology, Piece::Data]);
        Self(pieces.map(|piece| Argument::Pieces(vec![piece])).collect())
    }

    pub fn mentions_query(&self) -> bool {
        let is_query = |piece: &Piece| matches!(piece, Piece::Query | Piece::QueryFile);
        self.0.iter().any(
            |argument| matches!(argument, Argument::Pieces(pieces) if pieces.iter().any(is_query)),
        )
    }

    pub fn command(&self, context: Context, query: Option<&Query>) -> Command {
        let mut words = self.words(context, query).into_iter();
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words);
        command
    }

    fn words(
        &self,
        Context { suite, repository }: Context,
        query: Option<&Query>,
    ) -> Vec<OsString> {
        let fill = |pieces: &[Piece]| {
            let mut word = OsString::new();
            for piece in pieces {
                match (piece, query) {
                    (Piece::Text(text), _) => word.push(text),
                    (Piece::Ontology, _) => word.push(&suite.ontology),
                    (Piece::Data, _) => word.push(&suite.data),
                    (Piece::Repository, _) => word.push(repository),
                    (Piece::Query, Some(query)) => word.push(&query.text),
                    (Piece::QueryFile, Some(query)) => word.push(&query.file),
                    (Piece::Query | Piece::QueryFile, None) => {}
                }
            }
            word
        };
        let expand = |argument: &Argument| match argument {
            Argument::Pieces(pieces) => vec![fill(pieces)],
            Argument::Files => suite.files.iter().map(OsString::from).collect(),
        };
        self.0.iter().flat_map(expand).collect()
    }
}

impl TryFrom<Vec<String>> for Template {
    type Error = String;

    fn try_from(words: Vec<String>) -> Result<Self, String> {
        if words.is_empty() {
            return Err("a command needs at least the name of its program".to_owned());
        }
        words
            .iter()
            .map(|word| parse(word))
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

/// Braces are text unless they hold just a name. `{{name}}` is the text `{name}`.
fn parse(word: &str) -> Result<Argument, String> {
    if word == "{files}" {
        return Ok(Argument::Files);
    }
    let mut pieces = Vec::new();
    let mut rest = word;
    while let Some((before, name, after)) = next_placeholder(rest) {
        if let (Some(before), Some(after)) = (before.strip_suffix('{'), after.strip_prefix('}')) {
            pieces.push(Piece::Text(format!("{before}{{{name}}}").into()));
            rest = after;
            continue;
        }
        pieces.push(Piece::Text(before.into()));
        pieces.push(match name {
            "ontology" => Piece::Ontology,
            "data" => Piece::Data,
            "repository" => Piece::Repository,
            "query" => Piece::Query,
            "query_file" => Piece::QueryFile,
            "files" => return Err("`{files}` has to be a whole argument".to_owned()),
            _ => {
                return Err(format!(
                    "`{{{name}}}` is none of {{ontology}}, {{data}}, {{files}}, {{repository}}, {{query}} and \
                     {{query_file}}; write `{{{{{name}}}}}` for the text itself"
                ));
            }
        });
        rest = after;
    }
    pieces.push(Piece::Text(rest.into()));
    Ok(Argument::Pieces(pieces))
}

fn next_placeholder(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('{').find_map(|(start, _)| {
        let (name, after) = text[start + 1..].split_once('}')?;
        let is_name = !name.is_empty()
            && name
                .chars()
                .all(|c| c.is_ascii_alphabetic() || c == '_' || c == '-');
        is_name.then_some((&text[..start], name, after))
    })
}
