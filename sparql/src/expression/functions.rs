//! The functions whose result depends only on the values of their arguments.

use std::cell::RefCell;
use std::rc::Rc;

use oxrdf::NamedNode;
use regex::{Regex, RegexBuilder};
use spargebra::algebra::Function;
use sparopt::algebra::Expression;

use super::Value;
use super::value::{constant, delegate, double};

/// The largest compiled regular expression, in bytes.
const REGEX_BYTES: usize = 4 << 20;

/// How many compiled regular expressions are kept.
const KEPT_REGEXES: usize = 32;

/// Whether the IRI names an XSD constructor function.
pub(crate) fn is_cast(name: &NamedNode) -> bool {
    const DATATYPES: &str = "string boolean double float integer decimal date time dateTime duration \
        yearMonthDuration dayTimeDuration gYear gYearMonth gMonth gMonthDay gDay";
    let local = name
        .as_str()
        .strip_prefix(minerva_rdf::vocab::xsd::NAMESPACE);
    DATATYPES.split(' ').any(|datatype| Some(datatype) == local)
}

/// The pattern, the flags and, if they are valid, what they compile to.
type Compiled = (String, String, Option<Rc<Regex>>);

#[derive(Default)]
pub(crate) struct Functions {
    regexes: RefCell<Vec<Compiled>>,
}

impl Functions {
    pub fn apply(&self, function: &Function, arguments: &[Value]) -> Option<Value> {
        use Function as F;
        let integer = |number: i64| Value::IntegerLiteral(number.into());
        Some(match (function, arguments) {
            (F::IsIri, [value]) => matches!(value, Value::NamedNode(_)).into(),
            (F::IsBlank, [value]) => matches!(value, Value::BlankNode(_)).into(),
            (F::IsLiteral, [value]) => {
                (!matches!(value, Value::NamedNode(_) | Value::BlankNode(_))).into()
            }
            (F::IsNumeric, [value]) => double(value).is_some().into(),
            (F::Lang, [Value::NamedNode(_) | Value::BlankNode(_)]) => return None,
            (F::Lang, [value]) => string(
                text(value)
                    .and_then(|(_, tag)| tag)
                    .unwrap_or("")
                    .to_owned(),
                None,
            ),
            (F::StrLen, [value]) => integer(text(value)?.0.chars().count() as i64),
            (F::LCase, [value]) => {
                text(value).map(|(text, tag)| string(text.to_lowercase(), tag))?
            }
            (F::UCase, [value]) => {
                text(value).map(|(text, tag)| string(text.to_uppercase(), tag))?
            }
            (F::Contains, [a, b]) => compatible(a, b).map(|(a, b)| a.contains(b))?.into(),
            (F::StrStarts, [a, b]) => compatible(a, b).map(|(a, b)| a.starts_with(b))?.into(),
            (F::StrEnds, [a, b]) => compatible(a, b).map(|(a, b)| a.ends_with(b))?.into(),
            (F::Concat, parts) => {
                let parts = parts.iter().map(text).collect::<Option<Vec<_>>>()?;
                let tag = parts.first().and_then(|(_, tag)| *tag);
                let tag = tag.filter(|_| parts.iter().all(|(_, other)| *other == tag));
                string(parts.iter().map(|(text, _)| *text).collect(), tag)
            }
            (F::Regex, [value, pattern, flags @ ..]) => {
                self.regex(pattern, flags)?.is_match(text(value)?.0).into()
            }
            (F::Replace, [value, pattern, replacement, flags @ ..]) => {
                let (regex, (text, tag)) = (self.regex(pattern, flags)?, text(value)?);
                let literal = flags
                    .first()
                    .and_then(plain)
                    .is_some_and(|flags| flags.contains('q'));
                let template = if literal {
                    plain(replacement)?.replace('$', "$$")
                } else {
                    template(plain(replacement)?)?
                };
                string(regex.replace_all(text, template).into_owned(), tag)
            }
            (F::Year, [Value::DateLiteral(date)]) => integer(date.year()),
            (F::Year, [Value::DateTimeLiteral(moment)]) => integer(moment.year()),
            (F::Month, [Value::DateLiteral(date)]) => integer(date.month().into()),
            (F::Month, [Value::DateTimeLiteral(moment)]) => integer(moment.month().into()),
            (F::Day, [Value::DateLiteral(date)]) => integer(date.day().into()),
            (F::Day, [Value::DateTimeLiteral(moment)]) => integer(moment.day().into()),
            _ => {
                let arguments = arguments.iter().map(constant).collect::<Option<_>>()?;
                delegate(&Expression::FunctionCall(function.clone(), arguments))?
            }
        })
    }

    fn regex(&self, pattern: &Value, flags: &[Value]) -> Option<Rc<Regex>> {
        let (pattern, flags) = (plain(pattern)?, flags.first().map_or(Some(""), plain)?);
        let mut kept = self.regexes.borrow_mut();
        if let Some((.., regex)) = kept
            .iter()
            .find(|known| known.0 == pattern && known.1 == flags)
        {
            return regex.clone();
        }
        let regex = compile(pattern, flags).map(Rc::new);
        kept.truncate(KEPT_REGEXES - 1);
        kept.insert(0, (pattern.to_owned(), flags.to_owned(), regex.clone()));
        regex
    }
}

fn compile(pattern: &str, flags: &str) -> Option<Regex> {
    if flags.contains(|flag| !"smixq".contains(flag)) {
        return None;
    }
    let literal = flags.contains('q');
    RegexBuilder::new(&if literal {
        regex::escape(pattern)
    } else {
        pattern.to_owned()
    })
    .size_limit(REGEX_BYTES)
    .dot_matches_new_line(flags.contains('s'))
    .multi_line(flags.contains('m'))
    .case_insensitive(flags.contains('i'))
    .ignore_whitespace(flags.contains('x') && !literal)
    .build()
    .ok()
}

/// XPath's replacement string in the syntax of the regex crate, where `$1a` would name a group.
fn template(replacement: &str) -> Option<String> {
    let (mut template, mut chars) = (String::new(), replacement.chars().peekable());
    while let Some(c) = chars.next() {
        match c {
            '\\' => template.push_str(if chars.next_if(|next| "\\$".contains(*next))? == '$' {
                "$$"
            } else {
                "\\"
            }),
            '$' => {
                template.extend(['$', '{', chars.next_if(char::is_ascii_digit)?]);
                template.extend(
                    std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).chain(['}']),
                );
            }
            _ => template.push(c),
        }
    }
    Some(template)
}

pub(super) fn plain(value: &Value) -> Option<&str> {
    text(value)
        .filter(|(_, tag)| tag.is_none())
        .map(|(text, _)| text)
}

/// The text of a string, and its language.
fn text(value: &Value) -> Option<(&str, Option<&str>)> {
    match value {
        Value::StringLiteral(text) => Some((text, None)),
        Value::LangStringLiteral { value, language } => Some((value, Some(language))),
        _ => None,
    }
}

fn string(value: String, language: Option<&str>) -> Value {
    match language {
        Some(language) => Value::LangStringLiteral {
            value,
            language: language.to_owned(),
        },
        None => Value::StringLiteral(value),
    }
}

/// The two texts, if the second has no language or that of the first.
fn compatible<'v>(a: &'v Value, b: &'v Value) -> Option<(&'v str, &'v str)> {
    let ((a, tag), (b, other)) = (text(a)?, text(b)?);
    (other.is_none() || other == tag).then_some((a, b))
}
