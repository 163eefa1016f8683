//! A pass over the text before the parser, which recurses and so must not meet absurd input.

use std::borrow::Cow;

use foldhash::HashMap;

use super::error_at;
use crate::QueryError;

/// The deepest nesting of brackets of any kind.
const NESTING: usize = 64;

/// The most tokens outside `VALUES` and `DATA` blocks.
const TOKENS: usize = 50_000;

/// The most tokens that the parser may read, counting each time that it backs up and reads one again.
const READINGS: u64 = 1 << 21;

/// Checks the limits, and returns the prefixes that the text declares, with their namespaces.
pub(super) fn scan(text: &str) -> Result<Vec<(&str, &str)>, QueryError> {
    let mut declared = Vec::new();
    // For each open bracket, how often the parser may read what is in it.
    let mut open: Vec<u64> = Vec::new();
    let (mut counted, mut readings) = (0, 0_u64);
    let (mut data_follows, mut data_depth, mut negations) = (false, None, 0_u32);
    let mut before = ["", ""];
    for (at, token) in tokens(text) {
        let mut repeats = open
            .last()
            .copied()
            .unwrap_or(1)
            .saturating_mul(2_u64.saturating_pow(negations));
        let mut reach = open.len();
        match token.as_bytes()[0] {
            b'{' | b'(' | b'[' => {
                if token == "{" && std::mem::take(&mut data_follows) {
                    data_depth = data_depth.or(Some(open.len()));
                }
                open.push(repeats.saturating_mul(if is_read_twice(before[1]) { 2 } else { 1 }));
                reach += 1;
            }
            b'}' | b')' | b']' => {
                open.pop();
                data_depth = data_depth.filter(|&start| start < open.len());
            }
            b'<' if token.len() > 1 => {
                // What looks like an IRI may be two comparisons with an expression between them.
                if data_depth.is_none() {
                    reach += token.matches('(').count();
                    let doublings = token.matches(['(', '!']).count().min(NESTING) as u32;
                    repeats = repeats.saturating_mul(2_u64.saturating_pow(doublings));
                }
                if is_any(before[0], &["prefix"])
                    && let Some(prefix) = before[1].strip_suffix(':')
                {
                    declared.push((prefix, &token[1..token.len() - 1]));
                }
            }
            _ => data_follows |= is_any(token, &["values", "data"]),
        }
        // The operand of `!` is read twice, and its bracket may come after a name.
        if token == "!" {
            negations += 1;
        } else if !token.starts_with(|c: char| c.is_alphabetic() || c == ':' || c == '<') {
            negations = 0;
        }
        if data_depth.is_none() {
            counted += 1;
            readings = readings.saturating_add(repeats);
        }
        let cause = if reach > NESTING {
            format!("brackets nest deeper than the limit of {NESTING}")
        } else if counted > TOKENS {
            format!("more than {TOKENS} tokens; long lists belong in a VALUES block")
        } else if readings > READINGS {
            "negations and function calls nest past the parser's limit; name a part with BIND"
                .to_owned()
        } else {
            before = [before[1], token];
            continue;
        };
        return Err(error_at(text, at, cause));
    }
    Ok(declared)
}

fn is_any(token: &str, words: &[&str]) -> bool {
    words.iter().any(|word| token.eq_ignore_ascii_case(word))
}

/// Whether the grammar has two rules for a call of this function.
fn is_read_twice(name: &str) -> bool {
    is_any(name, &["regex", "substr", "replace", "group_concat"])
        || name.contains(':')
        || (name.starts_with('<') && name.len() > 1)
}

/// For `SELECT *`, the offset at which each variable's name is first met.
pub(crate) fn star_order(text: &str) -> Option<HashMap<&str, usize>> {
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
