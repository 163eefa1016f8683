//! The tokens of Turtle and TriG, of which those of N-Triples and N-Quads are a part.

use crate::bytes::{find, plain_name_length};
use crate::iri;
use crate::names::{continues_name, is_letter, starts_name};
use crate::window::{Fault, quote};

/// A token. What it says, with escapes undone, is its *value*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// An IRI reference in angle brackets.
    Iri,
    /// A prefixed name, with the offset of the colon in its value.
    Prefixed(usize),
    /// A blank node label.
    Blank,
    /// A string. The short form in double quotes is the one that N-Triples has.
    Quoted { short_double: bool },
    /// A language tag with any base direction, or a directive's name, after `@`.
    At,
    /// A number, with the name of its XSD type.
    Number(&'static str),
    /// A bare word, as `a`, `true` or `PREFIX`.
    Word,
    /// One of `.,;[](){}`, or `^` for `^^`.
    Mark(u8),
    /// One of RDF 1.2's `<<(`, `)>>`, `<<`, `>>`, `{|`, `|}` and `~`.
    Sign(&'static str),
    /// The end of the text.
    End,
}

/// Why no token could be scanned. Offsets are from the start of the token.
pub(crate) struct Miss {
    pub fault: Fault,
    /// Whether more text could have made it a token.
    pub cut_short: bool,
}

type Scanned = Result<(Token, usize), Box<Miss>>;

impl From<Fault> for Box<Miss> {
    fn from(fault: Fault) -> Self {
        Box::new(Miss {
            fault,
            cut_short: false,
        })
    }
}

fn unclosed(what: &str) -> Box<Miss> {
    Box::new(Miss {
        fault: Fault::new(0, format!("this {what} is not closed")),
        cut_short: true,
    })
}

/// The token that the text starts with, and its length. Its value replaces `value`.
#[inline]
pub(crate) fn scan(text: &str, value: &mut String) -> Scanned {
    value.clear();
    let sign = |sign: &'static str| Ok((Token::Sign(sign), sign.len()));
    match text.as_bytes() {
        [] => Ok((Token::End, 0)),
        [b'<', b'<', b'(', ..] => sign("<<("),
        [b'<', b'<', ..] => sign("<<"),
        [b')', b'>', b'>', ..] => sign(")>>"),
        [b'>', b'>', ..] => sign(">>"),
        [b'{', b'|', ..] => sign("{|"),
        [b'|', b'}', ..] => sign("|}"),
        [b'~', ..] => sign("~"),
        [b'<', ..] => iri_reference(text, value),
        [mark @ (b'"' | b'\''), ..] => string(text, *mark, value),
        [b'_', b':', ..] => blank_label(text, value),
        [b'@', ..] => at_word(text, value),
        [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => number(text, value),
        [b'^', b'^', ..] => Ok((Token::Mark(b'^'), 2)),
        [
            mark @ (b'.' | b',' | b';' | b'[' | b']' | b'(' | b')' | b'{' | b'}'),
            ..,
        ] => Ok((Token::Mark(*mark), 1)),
        _ => name(text, value),
    }
}

fn first_character(text: &str) -> String {
    quote(&text[..text.chars().next().map_or(0, char::len_utf8)])
}

fn iri_reference(text: &str, value: &mut String) -> Scanned {
    let bytes = text.as_bytes();
    if let Some(close) = find(&bytes[1..], iri::forbidden).map(|at| at + 1)
        && bytes[close] == b'>'
    {
        value.push_str(&text[1..close]);
        return Ok((Token::Iri, close + 1));
    }
    let mut at = 1;
    loop {
        let (c, length) = match text[at..].chars().next().ok_or_else(|| unclosed("IRI"))? {
            '>' => return Ok((Token::Iri, at + 1)),
            '\n' | '\r' => return Err(unclosed("IRI").fault.into()),
            '\\' => numeric_escape(text, at)?,
            c => (c, c.len_utf8()),
        };
        if c.is_ascii() && iri::is_forbidden(c as u8) {
            let found = if c == ' ' {
                "a space".to_owned()
            } else {
                quote(&c.to_string())
            };
            let fault = Fault::new(at, format!("{found} cannot stand in an IRI"));
            return Err(fault
                .help(format!("write `%{:02X}`, or add a missing `>`", c as u8))
                .into());
        }
        value.push(c);
        at += length;
    }
}

/// The character and the length of the `\u` or `\U` escape at `at`.
fn numeric_escape(text: &str, at: usize) -> Result<(char, usize), Fault> {
    let length = match text.as_bytes().get(at + 1) {
        Some(b'u') => 6,
        Some(b'U') => 10,
        _ => 2,
    };
    (text.get(at + 2..at + length))
        .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
        .and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?))
        .map(|c| (c, length))
        .ok_or_else(|| {
            let escape: String = text[at..].chars().take(length).collect();
            Fault::new(
                at,
                format!("{} is not the escape of a character", quote(&escape)),
            )
            .help("write a backslash as `\\\\`, and a character past U+FFFF with `\\U`")
        })
}

fn string(text: &str, mark: u8, value: &mut String) -> Scanned {
    let bytes = text.as_bytes();
    let long = bytes.starts_with(&[mark; 3]);
    let mut from = if long { 3 } else { 1 };
    loop {
        let rest = &bytes[from..];
        let stop = memchr::memchr3(mark, b'\\', if long { mark } else { b'\n' }, rest);
        let run = &rest[..stop.map_or(rest.len(), |stop| stop + 1)];
        if !long && (run.ends_with(b"\n") || memchr::memchr(b'\r', run).is_some()) {
            let fault = Fault::new(0, "this string is not closed on its line");
            return Err(fault
                .help("add the missing quote, or write a line break as `\\n`")
                .into());
        }
        let at = from + stop.ok_or_else(|| unclosed("string"))?;
        value.push_str(&text[from..at]);
        let (c, length) = match bytes[at..] {
            [b'\\', b't', ..] => ('\t', 2),
            [b'\\', b'b', ..] => ('\u{8}', 2),
            [b'\\', b'n', ..] => ('\n', 2),
            [b'\\', b'r', ..] => ('\r', 2),
            [b'\\', b'f', ..] => ('\u{c}', 2),
            [b'\\', escaped @ (b'"' | b'\'' | b'\\'), ..] => (char::from(escaped), 2),
            [b'\\', ..] => numeric_escape(text, at)?,
            _ if long && !bytes[at..].starts_with(&[mark; 3]) => (char::from(mark), 1),
            _ => {
                let token = Token::Quoted {
                    short_double: !long && mark == b'"',
                };
                return Ok((token, at + if long { 3 } else { 1 }));
            }
        };
        value.push(c);
        from = at + length;
    }
}

/// The length of the name characters that the text starts with, less any full stops at their end.
#[inline]
fn name_length(text: &str) -> usize {
    text[..run_length(text)].trim_end_matches('.').len()
}

#[inline]
fn run_length(text: &str) -> usize {
    let ascii = plain_name_length(text.as_bytes());
    if text.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    text.find(|c| !continues_name(c) && c != '.')
        .unwrap_or(text.len())
}

fn blank_label(text: &str, value: &mut String) -> Scanned {
    let label = &text[2..];
    if !label.starts_with(|c: char| starts_name(c) || c.is_ascii_digit()) {
        return Err(Fault::new(2, "expected a blank node's label after `_:`").into());
    }
    value.push_str(&label[..name_length(label)]);
    Ok((Token::Blank, 2 + value.len()))
}

/// Whether the text is a language tag by Turtle's grammar.
pub fn is_language_tag(text: &str) -> bool {
    text.split('-').enumerate().all(|(position, part)| {
        let allowed = |b: u8| b.is_ascii_alphabetic() || (position > 0 && b.is_ascii_digit());
        !part.is_empty() && part.bytes().all(allowed)
    })
}

fn at_word(text: &str, value: &mut String) -> Scanned {
    let length = text
        .bytes()
        .skip(1)
        .take_while(|&b| b.is_ascii_alphanumeric() || b == b'-')
        .count();
    value.push_str(&text[1..=length]);
    if !is_language_tag(crate::split_direction(value).0) {
        let fault = Fault::new(
            0,
            format!("{} is not a language tag", quote(&text[..=length])),
        );
        return Err(Box::new(Miss {
            fault,
            cut_short: length + 1 == text.len(),
        }));
    }
    Ok((Token::At, length + 1))
}

fn number(text: &str, value: &mut String) -> Scanned {
    let bytes = text.as_bytes();
    let digits = |at: usize| {
        bytes[at..]
            .iter()
            .take_while(|b| b.is_ascii_digit())
            .count()
    };
    let sign = |at: usize| usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let whole = digits(sign(0));
    let integer = sign(0) + whole;
    let dotted = bytes.get(integer) == Some(&b'.');
    let fraction = if dotted { digits(integer + 1) } else { 0 };
    if whole + fraction == 0 {
        return Err(Fault::new(0, "expected digits after the sign").into());
    }
    let mantissa = integer + usize::from(dotted) + fraction;
    let exponent = matches!(bytes.get(mantissa), Some(b'e' | b'E'))
        .then(|| mantissa + 1 + sign(mantissa + 1))
        .filter(|&at| digits(at) > 0);
    let (datatype, length) = match exponent {
        Some(at) => ("double", at + digits(at)),
        None if fraction > 0 => ("decimal", mantissa),
        None => ("integer", integer),
    };
    value.push_str(&text[..length]);
    Ok((Token::Number(datatype), length))
}

fn name(text: &str, value: &mut String) -> Scanned {
    let colon = if text.starts_with(is_letter) {
        name_length(text)
    } else {
        0
    };
    if text.as_bytes().get(colon) != Some(&b':') {
        if colon == 0 {
            return Err(
                Fault::new(0, format!("{} cannot stand here", first_character(text))).into(),
            );
        }
        value.push_str(&text[..colon]);
        return Ok((Token::Word, colon));
    }
    value.push_str(&text[..=colon]);
    let mut at = colon + 1;
    let starts = |c: char| starts_name(c) || c.is_ascii_digit() || matches!(c, ':' | '%' | '\\');
    if !text[at..].starts_with(starts) {
        return Ok((Token::Prefixed(colon), at));
    }
    loop {
        let run = &text[at..at + run_length(&text[at..])];
        let next = at + run.len();
        let (skipped, length) = match &text.as_bytes()[next..] {
            [b':', ..] => (0, 1),
            [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => (0, 3),
            [b'\\', escaped, ..] if b"_~.-!$&'()*+,;=/?#@%".contains(escaped) => (1, 2),
            [b'%' | b'\\', ..] => {
                return Err(Fault::new(next, "this is not an escape that a name can have").into());
            }
            _ => {
                let run = run.trim_end_matches('.');
                value.push_str(run);
                return Ok((Token::Prefixed(colon), at + run.len()));
            }
        };
        value.extend([run, &text[next + skipped..next + length]]);
        at = next + length;
    }
}
