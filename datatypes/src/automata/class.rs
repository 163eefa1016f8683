//! Sets of characters, and the named ones of XSD patterns.

use regex_syntax::hir::{Class, HirKind};

use crate::steps::Steps;

/// A character's position among the Unicode scalar values, so with no gap for the surrogates.
pub(super) type Letter = u32;

const SURROGATES: u32 = 0x800;
pub(super) const ALPHABET: Letter = char::MAX as u32 + 1 - SURROGATES;

pub(super) fn letter(c: char) -> Letter {
    if c < '\u{E000}' {
        c.into()
    } else {
        u32::from(c) - SURROGATES
    }
}

pub(super) fn character(letter: Letter) -> Option<char> {
    char::from_u32(if letter < 0xD800 {
        letter
    } else {
        letter + SURROGATES
    })
}

/// Every change is at a letter above 0 and below [`ALPHABET`], so no piece is empty.
pub(super) type CharClass = Steps<Letter, bool>;

const NAME_START: &[(char, char)] = &[
    (':', ':'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];
const NAME_REST: &[(char, char)] = &[
    ('-', '.'),
    ('0', '9'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
];

/// The union of inclusive ranges.
pub(super) fn ranges(ranges: &[(char, char)]) -> CharClass {
    let each: Vec<_> = ranges
        .iter()
        .map(|&(first, last)| {
            let from = Some(letter(first)).filter(|&from| from > 0);
            let to = Some(letter(last) + 1).filter(|&to| to < ALPHABET);
            Steps::window(from, to, true, false)
        })
        .collect();
    union(&each)
}

/// Joins halves, as adding one class at a time would take quadratic time.
pub(super) fn union(classes: &[CharClass]) -> CharClass {
    match classes {
        [] => Steps::constant(false),
        [only] => only.clone(),
        _ => {
            let (left, right) = classes.split_at(classes.len() / 2);
            union(left).zip(&union(right), |left, right| left | right)
        }
    }
}

pub(super) fn negate(class: &CharClass) -> CharClass {
    class.map(|inside| !inside)
}

/// The class of `\s`, `\i`, `\c`, `\d` or `\w`.
pub(super) fn shorthand(name: char) -> Option<CharClass> {
    match name {
        's' => Some(ranges(&[('\t', '\n'), ('\r', '\r'), (' ', ' ')])),
        'i' => Some(ranges(NAME_START)),
        'c' => Some(ranges(&[NAME_START, NAME_REST].concat())),
        'd' => unicode_class(r"\p{Nd}"),
        'w' => unicode_class(r"[^\p{P}\p{Z}\p{C}]"),
        _ => None,
    }
}

/// The class of `\p{name}`: a general category, or `Is` and a block.
pub(super) fn property(name: &str) -> Option<CharClass> {
    match name.strip_prefix("Is") {
        Some(name) => block(name),
        None if name.len() <= 2 => unicode_class(&format!(r"\p{{gc={name}}}")),
        None => None,
    }
}

fn unicode_class(expression: &str) -> Option<CharClass> {
    match regex_syntax::parse(expression).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(ranges(
            &class
                .iter()
                .map(|range| (range.start(), range.end()))
                .collect::<Vec<_>>(),
        )),
        HirKind::Literal(literal) => {
            let only = str::from_utf8(&literal.0).ok()?.chars().next()?;
            Some(ranges(&[(only, only)]))
        }
        _ => None,
    }
}

fn block(name: &str) -> Option<CharClass> {
    // XSD keeps three names that Unicode has since changed.
    let name = match name {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => "PrivateUseArea",
        _ => name,
    };
    // Blocks start at multiples of 16.
    let mut blocks = ('\0'..=char::MAX)
        .step_by(16)
        .filter_map(unicode_blocks::find_unicode_block);
    let block = blocks.find(|block| block.name().chars().filter(|&c| c != ' ').eq(name.chars()))?;
    Some(ranges(&[(
        char::from_u32(block.start())?,
        char::from_u32(block.end())?,
    )]))
}
