//! The string family: white space rules, and which strings each type holds.

use std::sync::OnceLock;

use crate::automata::{Language, Regex};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StringKind {
    Any,
    Normalized,
    Token,
    Language,
    NmToken,
    Name,
    NcName,
}

impl StringKind {
    /// The value of a lexical form, after the type's white space rule.
    pub fn parse(self, text: &str) -> Option<Box<str>> {
        match self {
            Self::Any => Some(text.into()),
            Self::Normalized => Some(text.replace(is_space, " ").into()),
            Self::Token => Some(collapse(text).into()),
            _ => {
                let text = text.trim_matches(is_space);
                self.language().contains(text).then(|| text.into())
            }
        }
    }

    /// The value space, compiled on first use.
    pub fn language(self) -> &'static Language {
        static COMPILED: [OnceLock<Language>; 7] = [const { OnceLock::new() }; 7];
        let pattern = match self {
            Self::Any => return &Language::Constant(true),
            Self::Normalized => r"[^\t\n\r]*",
            Self::Token => r"(\S+( \S+)*)?",
            Self::Language => "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
            Self::NmToken => r"\c+",
            Self::Name => r"\i\c*",
            Self::NcName => r"[\i-[:]][\c-[:]]*",
        };
        COMPILED[self as usize].get_or_init(|| {
            Regex::parse(pattern)
                .and_then(|regex| Language::new(&regex))
                .expect("the built-in patterns are valid")
        })
    }
}

/// XML's white space.
pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// Trims white space, and turns each inner run of it into one space.
pub(crate) fn collapse(text: &str) -> String {
    text.split(is_space)
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Whether `tag` is ASCII letters and digits in groups joined by hyphens.
pub(crate) fn is_language_tag(tag: &str) -> bool {
    tag.split('-')
        .all(|part| !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric()))
}
