//! The functions that need nothing but the values of their arguments.

use std::fmt::Write;

use md5::{Digest, Md5};
use minerva_datatypes::xpath::{self, Field, Pattern, Unary};
use minerva_rdf::split_direction;
use oxrdf::NamedNode;
use sha1::Sha1;
use sha2::{Sha256, Sha384, Sha512};
use spargebra::algebra::Function;

use super::Value;
use crate::algebra::Builtin;
use crate::eval::Budget;
use crate::syntax::is_language_tag;

/// The result, or `None` for an error. The budget is told of one that must not pass in silence.
pub(super) fn apply(
    function: &Function,
    arguments: &[Value],
    budget: &Budget<'_>,
) -> Option<Value> {
    use Function as F;
    let number = |function| {
        let number = arguments
            .first()?
            .atomic()
            .filter(|atomic| atomic.is_number())?;
        number.apply(function).map(Value::Atomic)
    };
    let field = |field| arguments.first()?.atomic()?.field(field).map(Value::Atomic);
    let pattern = |pattern: &Value, flags: &[Value]| {
        let flags = flags.first().map_or(Some(""), Value::plain)?;
        budget.evaluated(Pattern::new(pattern.plain()?, flags))
    };
    Some(match (function, arguments) {
        (F::IsIri, [value]) => matches!(value, Value::Iri(_)).into(),
        (F::IsBlank, [value]) => matches!(value, Value::Blank(_)).into(),
        (F::IsLiteral, [value]) => is_literal(value).into(),
        (F::IsNumeric, [value]) => value.atomic().is_some_and(xpath::Atomic::is_number).into(),
        (F::Lang, [value]) => tag(value)?.0.to_owned().into(),
        (F::LangMatches, [tag, range]) => is_in_range(tag.plain()?, range.plain()?).into(),
        (F::StrLang, [text, tag]) => {
            let tag = tag
                .plain()
                .filter(|tag| is_language_tag(tag))?
                .to_ascii_lowercase();
            Value::Text(text.plain()?.to_owned(), Some(tag.into()))
        }
        (F::StrLen, [value]) => (value.text()?.0.chars().count() as u64).into(),
        (F::LCase, [value]) => reworded(value, |text| Some(text.to_lowercase()))?,
        (F::UCase, [value]) => reworded(value, |text| Some(text.to_uppercase()))?,
        (F::SubStr, [value, start, length @ ..]) => {
            let position = |value: &Value| value.atomic()?.to_f64();
            let length = match length {
                [length] => Some(position(length)?),
                _ => None,
            };
            reworded(value, |text| {
                Some(xpath::substring(text, position(start)?, length))
            })?
        }
        (F::Contains, [a, b]) => compatible(a, b).map(|(a, b)| a.contains(b))?.into(),
        (F::StrStarts, [a, b]) => compatible(a, b).map(|(a, b)| a.starts_with(b))?.into(),
        (F::StrEnds, [a, b]) => compatible(a, b).map(|(a, b)| a.ends_with(b))?.into(),
        (F::StrBefore | F::StrAfter, [a, b]) => {
            match compatible(a, b).map(|(a, b)| a.split_once(b))? {
                Some((before, _)) if *function == F::StrBefore => {
                    reworded(a, |_| Some(before.to_owned()))?
                }
                Some((_, after)) => reworded(a, |_| Some(after.to_owned()))?,
                None => String::new().into(),
            }
        }
        (F::EncodeForUri, [value]) => percent_encoded(value.text()?.0).into(),
        (F::Concat, parts) => {
            let parts = parts.iter().map(Value::text).collect::<Option<Vec<_>>>()?;
            let tag = parts.first().and_then(|(_, tag)| *tag);
            let tag = tag.filter(|_| parts.iter().all(|(_, other)| *other == tag));
            Value::Text(
                parts.iter().map(|(text, _)| *text).collect(),
                tag.map(Into::into),
            )
        }
        (F::Regex, [value, regex, flags @ ..]) => {
            let (pattern, (text, _)) = (pattern(regex, flags)?, value.text()?);
            let found = match budget.stop() {
                Some(stop) => pattern.matches_until(text, &stop),
                None => pattern.matches(text),
            };
            budget.evaluated(found)?.into()
        }
        (F::Replace, [value, regex, replacement, flags @ ..]) => reworded(value, |text| {
            let (pattern, replacement) = (pattern(regex, flags)?, replacement.plain()?);
            budget.evaluated(match budget.stop() {
                Some(stop) => pattern.replace_until(text, replacement, &stop),
                None => pattern.replace(text, replacement),
            })
        })?,
        (F::Abs, _) => number(Unary::Abs)?,
        (F::Ceil, _) => number(Unary::Ceiling)?,
        (F::Floor, _) => number(Unary::Floor)?,
        (F::Round, _) => number(Unary::Round)?,
        (F::Rand, _) => Value::Atomic(rand::random::<f64>().into()),
        (F::Year, _) => field(Field::Year)?,
        (F::Month, _) => field(Field::Month)?,
        (F::Day, _) => field(Field::Day)?,
        (F::Hours, _) => field(Field::Hours)?,
        (F::Minutes, _) => field(Field::Minutes)?,
        (F::Seconds, _) => field(Field::Seconds)?,
        (F::Timezone, _) => field(Field::Timezone)?,
        (F::Tz, [value]) => value.atomic()?.zone()?.into(),
        (F::Adjust, [value, zone]) => Value::Atomic(value.atomic()?.adjust(zone.atomic()?)?),
        (F::Uuid, _) => Value::Iri(NamedNode::new_unchecked(format!("urn:uuid:{}", uuid()))),
        (F::StrUuid, _) => uuid().into(),
        (F::Md5, [value]) => hex(&Md5::digest(value.plain()?)).into(),
        (F::Sha1, [value]) => hex(&Sha1::digest(value.plain()?)).into(),
        (F::Sha256, [value]) => hex(&Sha256::digest(value.plain()?)).into(),
        (F::Sha384, [value]) => hex(&Sha384::digest(value.plain()?)).into(),
        (F::Sha512, [value]) => hex(&Sha512::digest(value.plain()?)).into(),
        _ => return None,
    })
}

/// The result of one of SPARQL 1.2's functions that neither makes a triple term nor takes one apart.
pub(super) fn apply_builtin(function: Builtin, arguments: &[Value]) -> Option<Value> {
    Some(match (function, arguments) {
        (Builtin::IsTriple, [value]) => matches!(value, Value::Triple(_)).into(),
        (Builtin::LangDir, [value]) => tag(value)?.1.unwrap_or_default().to_owned().into(),
        (Builtin::HasLang, [value]) => tag(value)
            .is_some_and(|(language, _)| !language.is_empty())
            .into(),
        (Builtin::HasLangDir, [value]) => tag(value)
            .is_some_and(|(_, direction)| direction.is_some())
            .into(),
        (Builtin::StrLangDir, [text, language, direction]) => {
            let language = language.plain().filter(|tag| is_language_tag(tag))?;
            let direction = direction
                .plain()
                .filter(|text| matches!(*text, "ltr" | "rtl"))?;
            let tag = format!("{language}--{direction}").to_ascii_lowercase();
            Value::Text(text.plain()?.to_owned(), Some(tag.into()))
        }
        _ => return None,
    })
}

fn is_literal(value: &Value) -> bool {
    !matches!(value, Value::Iri(_) | Value::Blank(_) | Value::Triple(_))
}

/// The language of a literal, which may be empty, and its base direction.
fn tag(value: &Value) -> Option<(&str, Option<&str>)> {
    let tag = value.text().and_then(|(_, tag)| tag).unwrap_or_default();
    is_literal(value).then(|| split_direction(tag))
}

/// A new text in the language of a string.
fn reworded(value: &Value, change: impl FnOnce(&str) -> Option<String>) -> Option<Value> {
    let (text, language) = value.text()?;
    Some(Value::Text(change(text)?, language.map(Into::into)))
}

/// The two texts, if the second has no language or that of the first.
fn compatible<'v>(a: &'v Value, b: &'v Value) -> Option<(&'v str, &'v str)> {
    let ((a, tag), (b, other)) = (a.text()?, b.text()?);
    (other.is_none() || other == tag).then_some((a, b))
}

/// The basic filtering of RFC 4647.
fn is_in_range(tag: &str, range: &str) -> bool {
    if range == "*" {
        return !tag.is_empty();
    }
    tag.split_at_checked(range.len())
        .is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-'))
        })
}

fn percent_encoded(text: &str) -> String {
    let mut encoded = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte) {
            encoded.push(byte.into());
        } else {
            _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded
}

fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

/// A random UUID, of version 4.
fn uuid() -> String {
    let mut bytes: [u8; 16] = rand::random();
    (bytes[6], bytes[8]) = (bytes[6] & 0x0F | 0x40, bytes[8] & 0x3F | 0x80);
    [0..4, 4..6, 6..8, 8..10, 10..16]
        .map(|part| hex(&bytes[part]))
        .join("-")
}
