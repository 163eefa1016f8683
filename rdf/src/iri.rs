//! Checking and resolving IRIs.
//!
//! An IRI is accepted if it has a scheme and N-Triples can write it. The finer rules of RFC 3987
//! are broken by published ontologies, and nothing here depends on them.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

use wide::u8x16;

use crate::bytes::{Block, find};

/// Whether an IRI must escape a byte.
pub(crate) fn is_forbidden(byte: u8) -> bool {
    byte <= b' ' || b"\"<>\\^`{|}".contains(&byte)
}

/// The same test on a block.
#[inline(always)]
pub(crate) fn forbidden(block: Block) -> u8x16 {
    let folded = block.with(2);
    (block.at_most(b' ') | folded.is(b'"') | folded.is(b'>') | folded.is(b'^'))
        | (block.is(b'`') | block.within(b'{', b'}'))
}

/// Whether no byte is one that an IRI must escape.
#[inline]
pub(crate) fn is_clean(iri: &[u8]) -> bool {
    find(iri, forbidden).is_none()
}

/// The length of the scheme with its colon, or zero for a relative reference.
#[inline]
pub(crate) fn scheme_length(iri: &[u8]) -> usize {
    if iri.starts_with(b"http:") {
        return "http:".len();
    }
    let in_scheme = |b: &u8| b.is_ascii_alphanumeric() || matches!(b, b'+' | b'-' | b'.');
    match iri.iter().position(|b| !in_scheme(b)) {
        Some(end) if iri[end] == b':' && iri[0].is_ascii_alphabetic() => end + 1,
        _ => 0,
    }
}

/// Whether the reference has a scheme, and so needs no base.
#[inline]
pub fn is_absolute(reference: &str) -> bool {
    scheme_length(reference.as_bytes()) > 0
}

/// Percent-encodes the characters, such as spaces, that cannot stand in an IRI.
pub fn escape(iri: &str) -> Cow<'_, str> {
    if is_clean(iri.as_bytes()) {
        return Cow::Borrowed(iri);
    }
    Cow::Owned(escape_where(iri, is_forbidden))
}

fn escape_where(text: &str, must_escape: impl Fn(u8) -> bool) -> String {
    let mut out = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if c.is_ascii() && must_escape(c as u8) {
            let _ = write!(out, "%{:02X}", c as u8);
        } else {
            out.push(c);
        }
    }
    out
}

/// An IRI without a final `#` or `/`. People write that of a document with and without one.
pub fn unterminated(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

/// The `file:` IRI of a path.
pub fn of_path(path: &Path) -> String {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let text = absolute.to_string_lossy();
    match cfg!(windows) {
        true => of_windows_path(&text),
        false => of_parts("", &text),
    }
}

/// Windows gives canonical paths a verbatim prefix, `\\?\`, which is no part of their name.
fn of_windows_path(path: &str) -> String {
    let path = path.replace('\\', "/");
    let share = match path.strip_prefix("//?/") {
        Some(verbatim) => verbatim.strip_prefix("UNC/").ok_or(verbatim),
        None => path.strip_prefix("//").ok_or(&*path),
    };
    match share.map(|share| split_before(share, &['/'])) {
        Ok((host, path)) => of_parts(host, path),
        Err(local) => of_parts("", local),
    }
}

fn of_parts(host: &str, path: &str) -> String {
    let escaped = |text| escape_where(text, |b| is_forbidden(b) || b"%#?[]".contains(&b));
    let mut iri = format!("file://{}", escaped(host));
    push_without_dots(
        &mut iri,
        &format!("/{}", escaped(path).trim_start_matches('/')),
    );
    iri
}

/// Whether the readers take this as an IRI: it has a scheme, and no character that N-Triples forbids.
pub fn is_valid(iri: &str) -> bool {
    is_absolute(iri) && is_clean(iri.as_bytes())
}

/// The IRI that a reference stands for in a document with this base, by RFC 3986.
pub fn resolve(base: &str, reference: &str) -> String {
    let mut out = String::new();
    push_resolved(&mut out, base, reference);
    out
}

/// Appends what [`resolve`] returns. An absolute IRI is kept as it is written.
#[inline]
pub(crate) fn push_resolved(out: &mut String, base: &str, reference: &str) {
    if is_absolute(reference) {
        out.push_str(reference);
    } else {
        push_relative(out, base, reference);
    }
}

fn push_relative(out: &mut String, base: &str, reference: &str) {
    let base = split_before(base, &['#']).0;
    if reference.is_empty() || reference.starts_with('#') {
        return out.extend([base, reference]);
    }
    let (scheme, rest) = split_before(base, &['?'])
        .0
        .split_at(scheme_length(base.as_bytes()));
    let (base_authority, base_path) = split_authority(rest);
    let (hierarchy, tail) = split_before(reference, &['?', '#']);
    let (authority, path) = split_authority(hierarchy);
    out.extend([
        scheme,
        if authority.is_empty() {
            base_authority
        } else {
            authority
        },
    ]);
    if !authority.is_empty() || path.starts_with('/') {
        push_without_dots(out, path);
    } else if path.is_empty() {
        out.push_str(base_path);
    } else {
        let root = if base_authority.is_empty() { "" } else { "/" };
        let folder = base_path
            .rfind('/')
            .map_or(root, |slash| &base_path[..=slash]);
        push_without_dots(out, &[folder, path].concat());
    }
    out.push_str(tail);
}

fn split_before<'a>(text: &'a str, marks: &[char]) -> (&'a str, &'a str) {
    text.split_at(text.find(marks).unwrap_or(text.len()))
}

/// The authority with its two slashes, and the path.
fn split_authority(text: &str) -> (&str, &str) {
    let length = text
        .strip_prefix("//")
        .map_or(0, |rest| 2 + split_before(rest, &['/']).0.len());
    text.split_at(length)
}

/// Appends a path with its `.` and `..` segments applied.
fn push_without_dots(out: &mut String, path: &str) {
    let relative = path
        .strip_prefix('/')
        .inspect(|_| out.push('/'))
        .unwrap_or(path);
    let root = out.len();
    for segment in relative.split_inclusive('/') {
        match segment {
            "." | "./" => {}
            ".." | "../" => {
                let folders = out[root..].strip_suffix('/').unwrap_or_default();
                out.truncate(root + folders.rfind('/').map_or(0, |slash| slash + 1));
            }
            _ => out.push_str(segment),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::of_windows_path;

    #[test]
    fn a_verbatim_windows_path_has_the_iri_of_the_plain_one() {
        for path in [r"C:\my data\a.owl", r"\\?\C:\my data\a.owl"] {
            assert_eq!(of_windows_path(path), "file:///C:/my%20data/a.owl");
        }
        for path in [r"\\lab\share\a.owl", r"\\?\UNC\lab\share\a.owl"] {
            assert_eq!(of_windows_path(path), "file://lab/share/a.owl");
        }
    }
}
