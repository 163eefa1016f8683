//! A pass over the text before the parser, which recurses and so must not meet absurd input.

use std::borrow::Cow;

use foldhash::HashMap;

use super::error_at;
use crate::QueryError;

/// The deepest nesting of brackets of any kind.
const NESTING: usize = 64;

/// The most tokens outside `VALUES` and `DATA` blocks.
const TOKENS: usize = 50_000;

/// Checks the limits, and returns the prefixes that the text declares, with their namespaces.
pub(super) fn scan(text: &str) -> Result<Vec<(&str, &str)>, QueryError> {
    let mut declared = Vec::new();
    let (mut depth, mut counted) = (0_usize, 0);
    let (mut data_follows, mut data_depth) = (false, None);
    let mut before = ["", ""];
    for (at, token) in tokens(text) {
        let mut reach = depth;
        match token.as_bytes()[0] {
            b'{' | b'(' | b'[' => {
                if token == "{" && std::mem::take(&mut data_follows) {
                    data_depth = data_depth.or(Some(depth));
                }
                depth += 1;
                reach = depth;
            }
            b'}' | b')' | b']' => {
                depth = depth.saturating_sub(1);
                data_depth = data_depth.filter(|&start| start < depth);
            }
            b'<' if token.len() > 1 => {
                // What looks like an IRI may be two comparisons with brackets between them.
                reach += token.matches('(').count();
                if before[0].eq_ignore_ascii_case("prefix")
                    && let Some(prefix) = before[1].strip_suffix(':')
                {
                    declared.push((prefix, &token[1..token.len() - 1]));
                }
            }
            _ => {
                data_follows |= ["values", "data"]
                    .iter()
                    .any(|word| token.eq_ignore_ascii_case(word))
            }
        }
        counted += usize::from(data_depth.is_none());
        if reach > NESTING {
            return Err(error_at(
                text,
                at,
                format!("brackets nest deeper than the limit of {NESTING}"),
            ));
        }
        if counted > TOKENS {
            let cause = format!("more than {TOKENS} tokens; long lists belong in a VALUES block");
            return Err(error_at(text, at, cause));
        }
        before = [before[1], token];
    }
    Ok(declared)
}

/// For `SELECT *`, the offset at which each variable's name is first met.
pub(crate) fn star_order(text: &str) -> Option<HashMap<&str, usize>> {
    let is_any =
        |token: &str, words: &[&str]| words.iter().any(|word| token.eq_ignore_ascii_case(word));
    let mut rest = tokens(text).skip_while(|(_, token)| !is_any(token, &["select"]));
    rest.find(|(_, token)| !is_any(token, &["select", "distinct", "reduced"]))
        .filter(|(_, token)| *token == "*")?;
    let mut order = HashMap::default();
    for (at, name) in rest.filter_map(|(at, token)| Some((at, token.strip_prefix(['?', '$'])?))) {
        order.entry(name).or_insert(at);
    }
    Some(order)
}

/// The text with `TRUE` and `FALSE` in lower case, which is the only way that the parser knows them.
pub(super) fn with_plain_booleans(text: &str) -> Cow<'_, str> {
    let mut plain = Cow::Borrowed(text);
    for (at, token) in tokens(text) {
        let is_spelling = |word: &str| token != word && token.eq_ignore_ascii_case(word);
        // After a dot it may be the end of a prefixed name.
        if (is_spelling("true") || is_spelling("false")) && !text[..at].ends_with('.') {
            plain.to_mut()[at..at + token.len()].make_ascii_lowercase();
        }
    }
    plain
}

/// Words, strings, IRIs and single signs, each with its offset. Comments are left out.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = text[at..].trim_start();
            let start = text.len() - rest.len();
            let length = match rest.chars().next()? {
                '#' => {
                    at = start + rest.find(['\n', '\r']).unwrap_or(rest.len());
                    continue;
                }
                '"' | '\'' => string_length(rest.as_bytes()),
                '<' => iri_length(rest).unwrap_or(1),
                first if first.is_alphanumeric() || "?$_:".contains(first) => word_length(rest),
                other => other.len_utf8(),
            };
            at = start + length;
            return Some((start, &rest[..length]));
        }
    })
}

fn string_length(bytes: &[u8]) -> usize {
    let quote = &bytes[..if bytes.starts_with(&[bytes[0]; 3]) {
        3
    } else {
        1
    }];
    let mut at = quote.len();
    while at < bytes.len() && !bytes[at..].starts_with(quote) {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    bytes.len().min(at + quote.len())
}

fn iri_length(text: &str) -> Option<usize> {
    let end = 1 + text[1..].find(|c| c <= ' ' || "<>\"{}|^`".contains(c))?;
    text[end..].starts_with('>').then_some(end + 1)
}

fn word_length(text: &str) -> usize {
    let is_name = text.starts_with(|c: char| c.is_alphabetic() || c == ':' || c == '_');
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        if is_name && c == '\\' {
            chars.next();
        } else if !(c.is_alphanumeric() || c == '_' || (is_name && ":-%".contains(c))) {
            return at;
        }
    }
    text.len()
}
