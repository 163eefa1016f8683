//! The document type declaration, of which only the general entities matter.

use super::entities::{Entities, character, reference_name};
use super::{Stop, find, is_space, skip_space};
use crate::window::Fault;

/// Reads the declaration that starts at `at`, and returns the offset after it.
pub(super) fn read(text: &str, at: usize, entities: &mut Entities) -> Result<usize, Stop> {
    let mut at = unquoted(text, at, b"[>")?;
    if text.as_bytes()[at] == b'>' {
        return Ok(at + 1);
    }
    at += 1;
    let mut internal_parameters = Vec::new();
    loop {
        let (start, first) = skip_space(text, at)?;
        let rest = &text[start..];
        at = if first == b']' {
            return Ok(find(text, start, ">")? + 1);
        } else if first == b'%' {
            // An external one is left unread: an entity that it declares is reported when used.
            let end = find(text, start, ";")?;
            if internal_parameters.contains(&&text[start + 1..end]) {
                return Err(unsupported(start, "a parameter entity"));
            }
            end + 1
        } else if rest.starts_with("<!--") {
            find(text, start + 4, "-->")? + 3
        } else if rest.starts_with("<?") {
            find(text, start, "?>")? + 2
        } else {
            let end = unquoted(text, start, b">")?;
            if rest.starts_with("<!ENTITY") {
                internal_parameters.extend(entity(text, start + "<!ENTITY".len(), end, entities)?);
            } else if rest.starts_with("<!ATTLIST") && text[start..end].contains(['"', '\'']) {
                return Err(unsupported(start, "a default value for an attribute"));
            } else if !rest.starts_with("<!") {
                return Err(Fault::new(start, "expected a declaration or `]` in the DTD").into());
            }
            end + 1
        };
    }
}

fn unsupported(at: usize, what: &str) -> Stop {
    Fault::new(at, format!("{what} in the DTD is not supported"))
        .help("apply the DTD first, as with `xmllint --noent --dtdattr --dropdtd`")
        .into()
}

/// Declares the entity between `at` and `end`, or returns its name if it is an internal parameter.
fn entity<'a>(
    text: &'a str,
    at: usize,
    end: usize,
    entities: &mut Entities,
) -> Result<Option<&'a str>, Stop> {
    let (start, first) = skip_space(text, at)?;
    let parameter = first == b'%';
    let start = if parameter {
        skip_space(text, start + 1)?.0
    } else {
        start
    };
    let Some(length) = text[start..end].bytes().position(is_space) else {
        return Err(Fault::new(start, "an entity needs a name and a value").into());
    };
    let name = &text[start..start + length];
    let (open, quote) = skip_space(text, start + length)?;
    let internal = matches!(quote, b'"' | b'\'');
    if parameter {
        return Ok(internal.then_some(name));
    }
    let value = if internal {
        let close = find(text, open + 1, &text[open..=open])?;
        let replacement = replacement_text(&text[open + 1..close]);
        Some(replacement.map_err(|fault| Fault {
            offset: open,
            ..fault
        })?)
    } else {
        None
    };
    entities.declare(name, value);
    Ok(None)
}

/// Numeric references are expanded where an entity is declared, and the others where it is used.
fn replacement_text(mut value: &str) -> Result<String, Fault> {
    let mut out = String::new();
    while let Some(at) = value.find("&#") {
        let name = reference_name(value, at)?;
        out.push_str(&value[..at]);
        out.extend(character(name)?);
        value = &value[at + name.len() + 2..];
    }
    Ok(out + value)
}

/// The offset of the next of `wanted` that is outside quotes.
fn unquoted(text: &str, mut at: usize, wanted: &[u8]) -> Result<usize, Stop> {
    loop {
        match text.as_bytes().get(at).ok_or(Stop::Short)? {
            b'"' | b'\'' => at = find(text, at + 1, &text[at..=at])? + 1,
            byte if wanted.contains(byte) => return Ok(at),
            _ => at += 1,
        }
    }
}
