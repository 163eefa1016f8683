//! Sets of strings in a [`Text`] space, and the values that they hold.

use std::sync::LazyLock;

use super::space::Text;
use crate::automata::{Census, HUGE, Language, PatternError, Regex};
use crate::steps::{Connective, Steps};
use crate::value::{Data, StringKind, Value, is_language_tag};

/// A language for each length, which keeps long length bounds out of the automata.
/// No change is at length 0.
pub(super) type Words = Steps<u64, Language>;

/// The words of `space` whose text matches an XSD pattern.
pub(super) fn matching(space: Text, pattern: &str) -> Result<Language, PatternError> {
    let regex = Regex::parse(pattern)?;
    match space {
        Text::Tagged => Language::new(&Regex::Sequence(vec![Regex::parse("[^@]*@")?, regex])),
        Text::String | Text::Uri => Language::new(&regex),
    }
}

/// The tagged words whose tag passes the extended filtering of RFC 4647.
pub(super) fn in_language_range(range: &str) -> Result<Language, PatternError> {
    let range = range.to_ascii_lowercase();
    if !range
        .split('-')
        .all(|subtag| subtag == "*" || is_language_tag(subtag))
    {
        return Err(PatternError("it is not subtags or `*` joined by hyphens"));
    }
    let mut pattern = String::new();
    for (index, subtag) in range.split('-').enumerate() {
        match (index, subtag) {
            (0, "*") => pattern.push_str("[a-z0-9]+"),
            (0, _) => pattern.push_str(subtag),
            (_, "*") => {}
            // Subtags may be skipped, unless they are singletons.
            _ => pattern.extend(["(-[a-z0-9]{2,})*-", subtag]),
        }
    }
    Language::new(&Regex::parse(&(pattern + r"(-[a-z0-9]+)*@[\s\S]*"))?)
}

/// How many values of `space` the words hold, up to [`HUGE`]. `None` past the automata's limits.
pub(super) fn size(space: Text, words: &Words) -> Option<u128> {
    super::total(censuses(space, words).map(|(from, to, census)| {
        let count = census?.count(from, to)?;
        // One more subtag makes another tag in just the same language ranges.
        Some(if space == Text::Tagged && count > 0 {
            HUGE
        } else {
            count
        })
    }))
}

/// The first `limit` values. Tagged strings come only in infinite numbers, and are not listed.
pub(super) fn values(space: Text, words: &Words, limit: usize) -> Vec<Value> {
    let wrap = match space {
        Text::String => Data::String,
        Text::Uri => Data::Uri,
        Text::Tagged => return Vec::new(),
    };
    let listed = censuses(space, words)
        .filter_map(|(from, to, census)| Some(census?.words(from, to, limit)));
    listed
        .flatten()
        .take(limit)
        .map(|word| Value(wrap(word.into())))
        .collect()
}

/// Each range of lengths that may have values, with its census.
fn censuses(
    space: Text,
    words: &Words,
) -> impl Iterator<Item = (u64, Option<u64>, Option<Census>)> {
    static TAGGED: LazyLock<Language> =
        LazyLock::new(|| in_language_range("*").expect("`*` is a language range"));
    let (universe, separator) = match space {
        Text::String => (StringKind::Any.language(), None),
        Text::Uri => (StringKind::Token.language(), None),
        Text::Tagged => (&*TAGGED, Some('@')),
    };
    words
        .pieces()
        .filter(|(_, _, language)| **language != Language::Constant(false))
        .map(move |(from, to, language)| {
            let census = Census::new(&language.join(universe, Connective::And), separator);
            (from.copied().unwrap_or(0), to.copied(), census)
        })
}
