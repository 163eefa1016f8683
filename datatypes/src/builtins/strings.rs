//! The string built-ins. They read the text of strings, tagged strings and URIs.

use std::borrow::Cow;
use std::collections::HashMap;

use super::Computed;
use super::arithmetic::to_f64;
use crate::unevaluated::{MAX_BYTES, Unevaluated};
use crate::value::{Data, Number, Value, collapse, split_tagged};
use crate::xpath::{self, Pattern};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum StringTest {
    EqualIgnoreCase,
    Contains,
    ContainsIgnoreCase,
    StartsWith,
    EndsWith,
    Matches,
    Tokenize,
}

impl StringTest {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "stringEqualIgnoreCase" => Self::EqualIgnoreCase,
            "contains" => Self::Contains,
            "containsIgnoreCase" => Self::ContainsIgnoreCase,
            "startsWith" => Self::StartsWith,
            "endsWith" => Self::EndsWith,
            "matches" => Self::Matches,
            "tokenize" => Self::Tokenize,
            _ => return None,
        })
    }

    pub fn holds(self, arguments: &[Value]) -> Result<bool, Unevaluated> {
        Ok(
            match (self, texts(arguments).unwrap_or_default().as_slice()) {
                (Self::EqualIgnoreCase, [left, right]) => {
                    left.to_lowercase() == right.to_lowercase()
                }
                (Self::Contains, [text, part]) => text.contains(part),
                (Self::ContainsIgnoreCase, [text, part]) => {
                    text.to_lowercase().contains(&part.to_lowercase())
                }
                (Self::StartsWith, [text, part]) => text.starts_with(part),
                (Self::EndsWith, [text, part]) => text.ends_with(part),
                (Self::Matches, [text, pattern, flags @ ..]) if flags.len() <= 1 => {
                    Pattern::new(pattern, &flags.concat())?.matches(text)?
                }
                (Self::Tokenize, [token, text, pattern, flags @ ..]) if flags.len() <= 1 => {
                    Pattern::new(pattern, &flags.concat())?
                        .tokenize(text)?
                        .contains(token)
                }
                _ => false,
            },
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum StringFunction {
    Concat,
    Substring,
    Length,
    NormalizeSpace,
    UpperCase,
    LowerCase,
    Translate,
    Before,
    After,
    Replace,
}

impl StringFunction {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "stringConcat" => Self::Concat,
            "substring" => Self::Substring,
            "stringLength" => Self::Length,
            "normalizeSpace" => Self::NormalizeSpace,
            "upperCase" => Self::UpperCase,
            "lowerCase" => Self::LowerCase,
            "translate" => Self::Translate,
            "substringBefore" => Self::Before,
            "substringAfter" => Self::After,
            "replace" => Self::Replace,
            _ => return None,
        })
    }

    pub fn apply(self, inputs: &[Value]) -> Computed {
        let result = match (self, inputs) {
            (Self::Concat, _) => Some(inputs.iter().map(spelling).collect()),
            (Self::Substring, [source, range @ ..]) => substring(source, range),
            (Self::Length, [source]) => {
                let length = |text: &str| Number::from(text.chars().count() as i128);
                return Ok(text(source).map(length).map(Data::Number));
            }
            _ => self.on_texts(&texts(inputs).unwrap_or_default())?,
        };
        match result {
            Some(text) if text.len() > MAX_BYTES => Err(Unevaluated::StringTooLong),
            _ => Ok(result.map(|text| Data::String(text.into()))),
        }
    }

    fn on_texts(self, texts: &[&str]) -> Result<Option<String>, Unevaluated> {
        Ok(Some(match (self, texts) {
            (Self::NormalizeSpace, [text]) => collapse(text),
            (Self::UpperCase, [text]) => text.to_uppercase(),
            (Self::LowerCase, [text]) => text.to_lowercase(),
            (Self::Translate, [text, from, to]) => translate(text, from, to),
            (Self::Before, [text, part]) => text.split_once(part).unwrap_or_default().0.into(),
            (Self::After, [text, part]) => text.split_once(part).unwrap_or_default().1.into(),
            (Self::Replace, [text, pattern, replacement, flags @ ..]) if flags.len() <= 1 => {
                Pattern::new(pattern, &flags.concat())?.replace(text, replacement)?
            }
            _ => return Ok(None),
        }))
    }
}

pub(super) fn text(value: &Value) -> Option<&str> {
    match &value.0 {
        Data::String(text) | Data::Uri(text) => Some(text),
        Data::Tagged(word) => Some(split_tagged(word).1),
        _ => None,
    }
}

fn texts(values: &[Value]) -> Option<Vec<&str>> {
    values.iter().map(text).collect()
}

/// The text of a string, or the canonical form of any other value.
pub(super) fn spelling(value: &Value) -> Cow<'_, str> {
    text(value).map_or_else(
        || value.to_literal().value().to_owned().into(),
        Cow::Borrowed,
    )
}

/// `range` is a start, counted from 1, and perhaps a length.
fn substring(source: &Value, range: &[Value]) -> Option<String> {
    let length = match range {
        [_] => None,
        [_, length] => Some(to_f64(&length.0)?),
        _ => return None,
    };
    Some(xpath::substring(
        text(source)?,
        to_f64(&range[0].0)?,
        length,
    ))
}

fn translate(text: &str, from: &str, to: &str) -> String {
    let (mut images, mut to) = (HashMap::new(), to.chars());
    for c in from.chars() {
        images.entry(c).or_insert(to.next());
    }
    text.chars()
        .filter_map(|c| images.get(&c).copied().unwrap_or(Some(c)))
        .collect()
}
