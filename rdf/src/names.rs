//! The name characters that XML and Turtle share.

/// A letter that can start a name: Turtle's `PN_CHARS_BASE`.
pub(crate) fn is_letter(c: char) -> bool {
    matches!(c,
        'A'..='Z' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

/// A letter or an underscore: Turtle's `PN_CHARS_U`.
pub(crate) fn starts_name(c: char) -> bool {
    is_letter(c) || c == '_'
}

/// A character that can continue a name, the full stop apart: Turtle's `PN_CHARS`.
pub(crate) fn continues_name(c: char) -> bool {
    starts_name(c)
        || matches!(c, '-' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Whether the text is an XML name without a colon.
pub(crate) fn is_ncname(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(|c| continues_name(c) || c == '.')
}

/// Whether the text can be a prefix in Turtle and SPARQL.
pub(crate) fn is_prefix(text: &str) -> bool {
    text.is_empty() || (text.starts_with(is_letter) && is_ncname(text) && !text.ends_with('.'))
}

/// Whether the text can follow a prefix in Turtle and SPARQL without escapes.
pub(crate) fn is_local_name(text: &str) -> bool {
    text.is_empty()
        || (text.starts_with(|c: char| starts_name(c) || c.is_ascii_digit())
            && text.chars().all(|c| continues_name(c) || c == '.')
            && !text.ends_with('.'))
}
