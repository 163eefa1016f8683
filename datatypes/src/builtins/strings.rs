//! The string built-ins. They read the text of strings, tagged strings and URIs.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use regex::{Regex, RegexBuilder};

use super::arithmetic::{round_half_up, to_f64};
use crate::value::{Data, Number, Value, collapse, split_tagged};

/// A longer string is not computed, so that doubling cannot exhaust memory.
const MAX_BYTES: usize = 1 << 24;

/// How many compiled expressions a thread keeps.
const CACHED_EXPRESSIONS: usize = 64;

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

    /// `None` if the arguments do not fit.
    pub fn holds(self, arguments: &[Value]) -> Option<bool> {
        Some(match (self, texts(arguments)?.as_slice()) {
            (Self::EqualIgnoreCase, [left, right]) => left.to_lowercase() == right.to_lowercase(),
            (Self::Contains, [text, part]) => text.contains(part),
            (Self::ContainsIgnoreCase, [text, part]) => {
                text.to_lowercase().contains(&part.to_lowercase())
            }
            (Self::StartsWith, [text, part]) => text.starts_with(part),
            (Self::EndsWith, [text, part]) => text.ends_with(part),
            (Self::Matches, [text, pattern, flags @ ..]) => compile(pattern, flags)?.is_match(text),
            (Self::Tokenize, [token, text, pattern, flags @ ..]) => {
                !text.is_empty()
                    && separator(pattern, flags)?
                        .split(text)
                        .any(|part| part == *token)
            }
            _ => return None,
        })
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

    pub fn apply(self, inputs: &[Value]) -> Option<Data> {
        let result = match (self, inputs) {
            (Self::Concat, _) => inputs.iter().map(spelling).collect(),
            (Self::Substring, [source, range @ ..]) => substring(text(source)?, range)?,
            (Self::Length, [source]) => {
                return Some(Data::Number(Number::from(
                    text(source)?.chars().count() as i128
                )));
            }
            _ => self.on_texts(&texts(inputs)?)?,
        };
        (result.len() <= MAX_BYTES).then(|| Data::String(result.into()))
    }

    fn on_texts(self, texts: &[&str]) -> Option<String> {
        Some(match (self, texts) {
            (Self::NormalizeSpace, [text]) => collapse(text),
            (Self::UpperCase, [text]) => text.to_uppercase(),
            (Self::LowerCase, [text]) => text.to_lowercase(),
            (Self::Translate, [text, from, to]) => translate(text, from, to),
            (Self::Before, [text, part]) => text.split_once(part).unwrap_or_default().0.into(),
            (Self::After, [text, part]) => text.split_once(part).unwrap_or_default().1.into(),
            (Self::Replace, [text, pattern, template, flags @ ..]) => {
                replace(text, &*separator(pattern, flags)?, template)?
            }
            _ => return None,
        })
    }
}

fn text(value: &Value) -> Option<&str> {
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
fn spelling(value: &Value) -> Cow<'_, str> {
    text(value).map_or_else(
        || value.to_literal().value().to_owned().into(),
        Cow::Borrowed,
    )
}

/// `range` is a start, counted from 1, and perhaps a length.
fn substring(text: &str, range: &[Value]) -> Option<String> {
    let rounded = |value: &Value| to_f64(&value.0).map(round_half_up);
    let positions = match range {
        [start] => rounded(start)?..f64::INFINITY,
        [start, length] => rounded(start)?..rounded(start)? + rounded(length)?,
        _ => return None,
    };
    Some(
        text.chars()
            .zip(1u32..)
            .filter(|&(_, position)| positions.contains(&position.into()))
            .map(|(c, _)| c)
            .collect(),
    )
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

/// In the template, `$0` to `$9` are groups, and a backslash escapes `$` or itself.
fn replace(text: &str, regex: &Regex, template: &str) -> Option<String> {
    let (mut result, mut copied) = (String::new(), 0);
    for groups in regex.captures_iter(text) {
        let found = groups.get(0)?;
        result.push_str(&text[copied..found.start()]);
        copied = found.end();
        let mut template = template.chars();
        while let Some(c) = template.next() {
            match c {
                '\\' => result.push(template.next().filter(|c| matches!(c, '\\' | '$'))?),
                '$' => result.extend(
                    groups
                        .get(template.next()?.to_digit(10)? as usize)
                        .map(|group| group.as_str()),
                ),
                _ => result.push(c),
            }
            (result.len() <= MAX_BYTES).then_some(())?;
        }
    }
    Some(result + &text[copied..])
}

/// An expression that does not match the empty string.
fn separator(pattern: &str, flags: &[&str]) -> Option<Rc<Regex>> {
    compile(pattern, flags).filter(|regex| !regex.is_match(""))
}

/// A rule tests many facts with one expression, so compiled ones are kept.
fn compile(pattern: &str, flags: &[&str]) -> Option<Rc<Regex>> {
    thread_local! {
        static CACHE: RefCell<HashMap<String, Option<Rc<Regex>>>> = RefCell::default();
    }
    let flags = match flags {
        [] => "",
        [flags] if flags.chars().all(|flag| "imsx".contains(flag)) => flags,
        _ => return None,
    };
    CACHE.with_borrow_mut(|cache| {
        if cache.len() > CACHED_EXPRESSIONS {
            cache.clear();
        }
        let compiled = cache
            .entry([flags, "/", pattern].concat())
            .or_insert_with(|| {
                RegexBuilder::new(pattern)
                    .case_insensitive(flags.contains('i'))
                    .multi_line(flags.contains('m'))
                    .dot_matches_new_line(flags.contains('s'))
                    .ignore_whitespace(flags.contains('x'))
                    .build()
                    .ok()
                    .map(Rc::new)
            });
        compiled.clone()
    })
}
