//! Language tags in the syntaxes whose grammar lets any text stand for one.

use std::borrow::Cow;
use std::fmt::Write;

use super::token::is_language_tag;
use crate::window::quote;

/// The tag to use for what was written, and a warning if it differs.
///
/// A malformed tag becomes one for private use. Its literal so stays what its author made it, a
/// tagged string that differs from those with other tags, and no answer is gained or lost. Dropping
/// the tag could make it equal to a plain string.
///
/// # Errors
///
/// With `strict`, if it is malformed in more than its white space or its separators.
pub(crate) fn repair(
    written: &str,
    strict: bool,
) -> Result<(Cow<'_, str>, Option<String>), String> {
    if written.is_empty() || is_language_tag(written) {
        return Ok((written.into(), None));
    }
    let mut tag = written.trim_ascii().replace('_', "-");
    if !tag.is_empty() && !is_language_tag(&tag) {
        if strict {
            return Err(format!("{} is not a language tag", quote(written)));
        }
        let mut private = "x".to_owned();
        // Any other character is written as its code, in a subtag of its own.
        for piece in tag.split_inclusive(|c: char| !c.is_ascii_alphanumeric()) {
            let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
            for start in (0..word.len()).step_by(SUBTAG_LETTERS) {
                private.extend(["-", &word[start..word.len().min(start + SUBTAG_LETTERS)]]);
            }
            for other in piece[word.len()..].chars() {
                let _ = write!(private, "-{:x}", u32::from(other));
            }
        }
        tag = private;
    }
    let warning = format!(
        "read the language tag {} as {}",
        quote(written),
        quote(&tag)
    );
    Ok((tag.into(), Some(warning)))
}

/// The longest subtag of BCP 47.
const SUBTAG_LETTERS: usize = 8;
