//! From text to spargebra's algebra, with errors that a person can act on.

mod scan;

use minerva_rdf::Prefixes;
use spargebra::{SparqlParser, SparqlSyntaxError};

use crate::QueryError;
pub(crate) use scan::star_order;

/// The stack that the parser may need for each sign in the text, and the most that it is given.
const STACK_PER_SIGN: usize = if cfg!(debug_assertions) {
    64 << 10
} else {
    8 << 10
};
const LARGEST_STACK: usize = 1 << 30;

/// Parses the text and converts its algebra, on a stack that is deep enough for both.
///
/// `convert` is also given the prefixes that the text declares.
pub(crate) fn parse<A, T>(
    text: &str,
    base: Option<&str>,
    prefixes: &Prefixes,
    parse: impl FnOnce(SparqlParser, &str) -> Result<A, SparqlSyntaxError>,
    convert: impl FnOnce(A, &[(&str, &str)]) -> Result<T, QueryError>,
) -> Result<T, QueryError> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let declared = scan::scan(text)?;
    let mut parser = SparqlParser::new();
    if let Some(base) = base {
        parser = (parser.with_base_iri(base)).map_err(|error| {
            QueryError::Invalid(format!("the base {base:?} is not an IRI: {error}"))
        })?;
    }
    for (prefix, namespace) in prefixes.iter() {
        if text.contains(&format!("{prefix}:")) && oxiri::Iri::parse(namespace).is_ok() {
            parser = (parser.with_prefix(prefix, namespace))
                .map_err(|error| QueryError::Invalid(error.to_string()))?;
        }
    }
    let signs = text.bytes().filter(u8::is_ascii_punctuation).count();
    let stack = (signs + 16)
        .saturating_mul(STACK_PER_SIGN)
        .min(LARGEST_STACK);
    stacker::maybe_grow(stack, stack, || {
        match parse(parser, &scan::with_plain_booleans(text)) {
            Ok(algebra) => convert(algebra, &declared),
            Err(error) => Err(explain(text, &error.to_string(), |prefix| {
                prefixes.get(prefix).is_some() || declared.iter().any(|(known, _)| *known == prefix)
            })),
        }
    })
}

fn error_at(text: &str, offset: usize, cause: String) -> QueryError {
    let before = &text[..offset];
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    QueryError::Syntax {
        line: before.matches('\n').count() + 1,
        column,
        cause,
    }
}

/// Turns the parser's `error at 1:2: expected …` into a place and a cause.
fn explain(text: &str, message: &str, is_declared: impl Fn(&str) -> bool) -> QueryError {
    let Some((offset, expected)) = locate(text, message) else {
        return QueryError::Invalid(message.to_owned());
    };
    let mut found = None;
    for (at, token) in scan::tokens(text).take_while(|(at, _)| *at <= offset) {
        if let Some((prefix, _)) = token.split_once(':')
            && token.starts_with(|c: char| c.is_alphabetic() || c == ':')
            && !is_declared(prefix)
            && !text[..at].ends_with('.')
            && !found.is_some_and(|(_, word): (_, &str)| word.eq_ignore_ascii_case("prefix"))
        {
            let cause =
                format!("the prefix `{prefix}:` is not declared; add `PREFIX {prefix}: <…>`");
            return error_at(text, at, cause);
        }
        found = Some((at, token));
    }
    // The parser states the rules beyond the grammar as sentences among the tokens that it expected.
    let choices = expected
        .strip_prefix("one of ")
        .unwrap_or(expected)
        .split(", ");
    let is_sentence = |choice: &&str| {
        let misleads = choice.contains("1.2") || choice.contains("custom function");
        choice.starts_with(char::is_alphabetic) && choice.contains(' ') && !misleads
    };
    if let Some(sentence) = choices.clone().find(is_sentence) {
        return error_at(text, offset, sentence.to_owned());
    }
    let mut cause = match found {
        Some((_, token)) if offset < text.trim_end().len() => {
            let shown: String = token.chars().take(40).collect();
            format!("this is not valid SPARQL, at or just before {shown:?}")
        }
        _ => "the text ends too early, or its last part is not valid SPARQL".to_owned(),
    };
    if choices.clone().count() <= 6 && choices.into_iter().all(|choice| choice.starts_with('"')) {
        cause = format!("{cause}; expected {expected}");
    }
    error_at(text, offset, cause)
}

/// The offset that a message points to, and what was expected there.
fn locate<'m>(text: &str, message: &'m str) -> Option<(usize, &'m str)> {
    let (place, expected) = message
        .strip_prefix("error at ")?
        .split_once(": expected ")?;
    let (line, column) = place.split_once(':')?;
    let (line, column) = (line.parse::<usize>().ok()?, column.parse::<usize>().ok()?);
    let start: usize = text
        .split_inclusive('\n')
        .take(line.checked_sub(1)?)
        .map(str::len)
        .sum();
    let within: usize = text[start..]
        .chars()
        .take(column.checked_sub(1)?)
        .map(char::len_utf8)
        .sum();
    Some((start + within, expected))
}
