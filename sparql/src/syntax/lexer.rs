//! The terminals of the grammar. Where two could start at one place, the longer is taken.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Iri,
    PrefixedName,
    BlankNode,
    Variable,
    String,
    LanguageTag,
    Number,
    /// What may be a keyword.
    Word,
    /// An operator, a bracket or a stray character.
    Sign,
    UnclosedString,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    /// Its offset in the whole text.
    pub at: usize,
}

/// The first token at or after an offset.
pub(super) fn token(text: &str, from: usize) -> Token<'_> {
    let mut rest = text[from..].trim_start_matches(is_space);
    while rest.starts_with('#') {
        rest = rest[comment(rest)..].trim_start_matches(is_space);
    }
    let (kind, length) = measure(rest);
    Token {
        kind,
        text: &rest[..length],
        at: text.len() - rest.len(),
    }
}

fn measure(text: &str) -> (Kind, usize) {
    let Some(first) = text.chars().next() else {
        return (Kind::End, 0);
    };
    let found = match first {
        '"' | '\'' => {
            Some(string(text).map_or((Kind::UnclosedString, 1), |end| (Kind::String, end)))
        }
        '<' => iri(text).map(|end| (Kind::Iri, end)),
        '?' | '$' if text[1..].starts_with(starts_label) => Some((
            Kind::Variable,
            1 + run(&text[1..], |c| is_name(c) && c != '-'),
        )),
        '_' if text
            .strip_prefix("_:")
            .is_some_and(|label| label.starts_with(starts_label)) =>
        {
            Some((Kind::BlankNode, 2 + dotted(&text[2..])))
        }
        '@' => language_tag(&text[1..]).map(|end| {
            let direction = ["--ltr", "--rtl"]
                .into_iter()
                .find(|mark| text[1 + end..].starts_with(mark));
            (Kind::LanguageTag, 1 + end + direction.map_or(0, str::len))
        }),
        '0'..='9' | '.' | '+' | '-' => number(text).map(|end| (Kind::Number, end)),
        _ if first == ':' || is_letter(first) => Some(name(text)),
        _ => None,
    };
    found.unwrap_or_else(|| {
        let long = [
            "<<(", ")>>", "<<", ">>", "{|", "|}", "&&", "||", "!=", "<=", ">=", "^^",
        ];
        let sign = long.into_iter().find(|sign| text.starts_with(sign));
        (Kind::Sign, sign.map_or(first.len_utf8(), str::len))
    })
}

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// `PN_CHARS_BASE`
fn is_letter(c: char) -> bool {
    matches!(c,
        'A'..='Z' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

fn starts_label(c: char) -> bool {
    is_letter(c) || c == '_' || c.is_ascii_digit()
}

/// `PN_CHARS`
fn is_name(c: char) -> bool {
    starts_label(c) || matches!(c, '-' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

// Each function below gives the length of the terminal that the text starts with.

fn run(text: &str, takes: impl Fn(char) -> bool) -> usize {
    text.find(|c| !takes(c)).unwrap_or(text.len())
}

fn comment(text: &str) -> usize {
    run(text, |c| c != '\n' && c != '\r')
}

/// A name with dots inside, but not at its end.
fn dotted(text: &str) -> usize {
    text[..run(text, |c| is_name(c) || c == '.')]
        .trim_end_matches('.')
        .len()
}

fn name(text: &str) -> (Kind, usize) {
    let prefix = dotted(text);
    if let Some(local) = text[prefix..].strip_prefix(':') {
        return (Kind::PrefixedName, prefix + 1 + local_name(local));
    }
    // `LIMIT5` is two tokens, and `MD5` is one.
    let letters = run(text, |c| is_letter(c) || c == '_');
    let is_hash = ["MD", "SHA"]
        .iter()
        .any(|name| text[..letters].eq_ignore_ascii_case(name));
    (
        Kind::Word,
        letters + run(&text[letters..], |c| is_hash && c.is_ascii_digit()),
    )
}

fn local_name(text: &str) -> usize {
    let (mut at, mut end) = (0, 0);
    while let Some(c) = text[at..].chars().next() {
        at += match text.as_bytes()[at..] {
            [b'\\', next, ..] if b"_~.-!$&'()*+,;=/?#@%".contains(&next) => 2,
            [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => 3,
            _ if starts_label(c) || c == ':' || (at > 0 && (is_name(c) || c == '.')) => {
                c.len_utf8()
            }
            _ => break,
        };
        end = if c == '.' { end } else { at };
    }
    end
}

fn iri(text: &str) -> Option<usize> {
    let end = 1 + run(&text[1..], |c| c > ' ' && !"<>\"{}|^`".contains(c));
    text[end..].starts_with('>').then_some(end + 1)
}

fn string(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), quotes(text));
    let quote = &bytes[..at];
    while !bytes.get(at..)?.starts_with(quote) {
        at += match bytes.get(at)? {
            b'\\' => 2,
            b'\n' | b'\r' if quote.len() == 1 => return None,
            _ => 1,
        };
    }
    Some(at + quote.len())
}

/// The quotes that open a string.
pub(super) fn quotes(text: &str) -> usize {
    if text.starts_with("'''") || text.starts_with("\"\"\"") {
        3
    } else {
        1
    }
}

pub(super) fn language_tag(text: &str) -> Option<usize> {
    let mut end = Some(run(text, |c| c.is_ascii_alphabetic())).filter(|&end| end > 0)?;
    while let Some(rest) = text[end..].strip_prefix('-')
        && let subtag @ 1.. = run(rest, |c| c.is_ascii_alphanumeric())
    {
        end += 1 + subtag;
    }
    Some(end)
}

fn number(text: &str) -> Option<usize> {
    let digits = |from: usize| from + run(&text[from..], |c| c.is_ascii_digit());
    let signed = |from: usize| from + usize::from(text[from..].starts_with(['+', '-']));
    let exponent = |from: usize| {
        let start = text[from..]
            .starts_with(['e', 'E'])
            .then(|| signed(from + 1))?;
        Some(digits(start)).filter(|&end| end > start)
    };
    let (start, whole) = (signed(0), digits(signed(0)));
    let point = whole + usize::from(text[whole..].starts_with('.'));
    match digits(point) {
        end if end > point => exponent(end).or(Some(end)),
        _ => (whole > start).then(|| exponent(point).unwrap_or(whole)),
    }
}

/// The character of the `\u` or `\U` escape that the text starts with, and the escape's length.
pub(super) fn code_point(text: &str) -> Option<(char, usize)> {
    let length = match text.get(..2)? {
        "\\u" => 6,
        "\\U" => 10,
        _ => return None,
    };
    let digits = text
        .get(2..length)
        .filter(|digits| !digits.starts_with('+'))?;
    Some((
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
        length,
    ))
}

/// Replaces the `\u` escapes in names and keywords. Strings and IRIs undo their own, so that an
/// escaped quote cannot end a string.
pub(super) fn unescape_names(text: &str) -> Cow<'_, str> {
    if !text.contains("\\u") && !text.contains("\\U") {
        return text.into();
    }
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        if let Some((c, length)) = code_point(rest) {
            plain.push(c);
            rest = &rest[length..];
            continue;
        }
        let length = match first {
            '"' | '\'' => string(rest).unwrap_or(rest.len()),
            '<' => iri(rest).unwrap_or(1),
            '#' => comment(rest),
            '\\' if rest[1..].starts_with(['#', '\'']) => 2,
            _ => first.len_utf8(),
        };
        plain.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    plain.into()
}
