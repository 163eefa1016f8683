//! N-Triples and N-Quads, a chunk of whole lines at a time.
//!
//! Nearly every line of a real file is already canonical: terms parted by single spaces, with no
//! needless escape. Such a term is looked up as it stands, and checked only if it is new to the
//! chunk. Any other line goes to the [`LineReader`].

use super::batch::{Local, SUCCESSORS};
use super::line::LineReader;
use super::sink::push_labelled;
use super::token::is_language_tag;
use super::{Batch, Settings, Terms};
use crate::bytes::{Block, find, same};
use crate::term::{XSD_STRING, needs_no_escape};
use crate::window::{Fault, Position};
use crate::{iri, limits};

/// The fast path looks no further for the end of an IRI, so a line without one costs little.
const LONGEST_USUAL_IRI: usize = 2 << 10;

/// Reads whole lines. With `quads`, a line can name a graph.
pub(crate) fn read(chunk: &[u8], quads: bool, settings: Settings) -> Batch {
    let mut batch = batch_for(chunk.len());
    read_into(&mut batch, chunk, quads, settings);
    batch
}

/// A batch with room for the lines of so many bytes.
pub(crate) fn batch_for(bytes: usize) -> Batch {
    Batch::with_capacity(bytes / 128)
}

/// Adds whole lines to a batch, unless it has met an error.
pub(crate) fn read_into(batch: &mut Batch, chunk: &[u8], quads: bool, settings: Settings) {
    let mut usual = UsualLines {
        scope: settings.scope,
        quads,
        subject: None,
        predicate: 0,
        successors: [None; SUCCESSORS],
        label: String::new(),
    };
    let mut unusual = LineReader::default();
    let mut rest = if batch.error.is_some() { &[] } else { chunk };
    while !rest.is_empty() {
        batch.line_count += 1;
        if let Some(after) = usual.read(rest, batch) {
            rest = after;
        } else {
            let (line, after) = split_line(rest);
            rest = after;
            if let Err(fault) = read_unusual(&mut unusual, line, quads, settings, batch) {
                if !settings.lenient {
                    batch.error = Some(fault.place(Position::of_line(batch.line_count), line));
                    break;
                }
                let message = format!("skipped a line: {}", fault.message);
                batch.remarks.add(Some(batch.line_count), message);
            }
        }
        if settings.with_lines {
            batch.lines.resize(batch.triples.len(), batch.line_count);
        }
    }
}

/// The first line without its line break, and what follows that.
pub(crate) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    match rest {
        [b'\r', b'\n', after @ ..] | [_, after @ ..] => (line, after),
        [] => (line, rest),
    }
}

#[inline(never)]
fn read_unusual(
    reader: &mut LineReader,
    line: &[u8],
    quads: bool,
    settings: Settings,
    batch: &mut Batch,
) -> Result<(), Fault> {
    if line.len() > limits::TERM_BYTES {
        return Err(Fault::new(0, limits::term_too_long()));
    }
    if let [subject, predicate, object, graph @ ..] = reader.read(line, settings.scope, quads)? {
        let triple = [subject, predicate, object].map(|term| batch.terms.intern(term));
        let graph = graph.first().map(|graph| batch.terms.intern(graph));
        batch.push(triple, graph);
    }
    Ok(())
}

/// A term, and the text after it.
type Step<'a> = Option<(Local, &'a [u8])>;

/// A term that is likely to come next, and its text with the space after it.
type Guess<'a> = Option<(Local, &'a [u8])>;

/// Reads a term and the space after it, by one comparison if the guess is right.
#[inline(always)]
fn guessing<'a>(
    guess: &mut Guess<'a>,
    text: &'a [u8],
    read: impl FnOnce() -> Step<'a>,
) -> Step<'a> {
    if let Some((term, written)) = *guess
        && let Some((start, rest)) = text.split_at_checked(written.len())
        && same(start, written)
    {
        return Some((term, rest));
    }
    let (term, rest) = read()?;
    let rest = separator(rest)?;
    *guess = Some((term, &text[..text.len() - rest.len()]));
    Some((term, rest))
}

/// The fast path. It gives `None` for whatever it is not sure of.
struct UsualLines<'a> {
    scope: u64,
    quads: bool,
    /// The previous line's subject.
    subject: Guess<'a>,
    /// The previous line's predicate, as its place in `successors`.
    predicate: usize,
    /// The predicate that last came after each predicate.
    successors: [Guess<'a>; SUCCESSORS],
    label: String,
}

impl<'a> UsualLines<'a> {
    /// Reads the first line, and returns the text after it.
    #[inline]
    fn read(&mut self, text: &'a [u8], batch: &mut Batch) -> Option<&'a [u8]> {
        let terms = &mut batch.terms;
        let mut previous = self.subject;
        let (subject, rest) = guessing(&mut previous, text, || self.resource(text, terms))?;
        self.subject = previous;
        let successor = &mut self.successors[self.predicate];
        let (predicate, rest) = guessing(successor, rest, || iri_term(rest, terms))?;
        self.predicate = predicate as usize % SUCCESSORS;
        let (object, rest) = match rest {
            [b'"', ..] => literal(rest, terms)?,
            _ => self.resource(rest, terms)?,
        };
        let (graph, rest) = match line_end(rest) {
            Some(rest) => (None, rest),
            None if self.quads => {
                let (graph, rest) = self.resource(separator(rest)?, terms)?;
                (Some(graph), line_end(rest)?)
            }
            None => return None,
        };
        batch.push([subject, predicate, object], graph);
        Some(rest)
    }

    #[inline(always)]
    fn resource(&mut self, text: &'a [u8], terms: &mut Terms) -> Step<'a> {
        if text.starts_with(b"_:") {
            self.blank(&text[2..], terms)
        } else {
            iri_term(text, terms)
        }
    }

    fn blank(&mut self, text: &'a [u8], terms: &mut Terms) -> Step<'a> {
        let plain = |b: &u8| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'-');
        let length = text
            .iter()
            .take(LONGEST_USUAL_IRI)
            .position(|b| !plain(b))?;
        let (label, rest) = text.split_at(length);
        if label.is_empty() || label[0] == b'-' || separator(rest).is_none() {
            return None;
        }
        self.label.clear();
        push_labelled(&mut self.label, self.scope, str::from_utf8(label).ok()?);
        Some((terms.intern(&self.label), rest))
    }
}

#[inline(always)]
fn separator(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b' ' | b'\t', rest @ ..] => Some(rest),
        _ => None,
    }
}

#[inline(always)]
fn line_end(text: &[u8]) -> Option<&[u8]> {
    match separator(text).unwrap_or(text) {
        [b'.', b'\n', rest @ ..] | [b'.', b'\r', b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// The length of the text through its first `>`.
#[inline(always)]
fn bracketed_length(text: &[u8]) -> Option<usize> {
    let near = &text[..text.len().min(LONGEST_USUAL_IRI)];
    Some(find(near, |block| block.is(b'>'))? + 1)
}

#[inline(always)]
fn iri_term<'a>(text: &'a [u8], terms: &mut Terms) -> Step<'a> {
    if !text.starts_with(b"<") {
        return None;
    }
    let (term, rest) = text.split_at(bracketed_length(text)?);
    Some((terms.intern_checked(term, canonical_iri)?, rest))
}

/// Checks text that is known to start with `<` and end with `>`.
#[inline]
fn canonical_iri(term: &[u8]) -> Option<&str> {
    let inner = &term[1..term.len() - 1];
    if iri::scheme_length(inner) == 0 || !iri::is_clean(inner) {
        return None;
    }
    str::from_utf8(term).ok()
}

#[inline(always)]
fn literal<'a>(text: &'a [u8], terms: &mut Terms) -> Step<'a> {
    let stops = |block: Block| block.is(b'"') | block.is(b'\\') | block.is(b'\n');
    let mut close = 1;
    loop {
        close += find(text.get(close..)?, stops)?;
        match text[close] {
            b'"' if close < limits::TERM_BYTES / 2 => break,
            b'\\' if text.get(close + 1).is_some_and(|b| b"\"\\nrt".contains(b)) => close += 2,
            _ => return None,
        }
    }
    let after = &text[close + 1..];
    let suffix = match after {
        [b'@', ..] => after
            .iter()
            .take(64)
            .position(|b| matches!(b, b' ' | b'\t' | b'.'))?,
        [b'^', b'^', b'<', ..] => bracketed_length(after)?,
        _ => 0,
    };
    let redundant = after[..suffix].get(3..suffix.saturating_sub(1)) == Some(XSD_STRING.as_bytes())
        && after[0] == b'^';
    let term = &text[..close + 1 + if redundant { 0 } else { suffix }];
    Some((
        terms.intern_checked(term, |term| canonical_literal(term, close))?,
        &after[suffix..],
    ))
}

/// Checks a literal whose closing quote is at `close`, and whose escapes are known to be canonical.
#[inline]
fn canonical_literal(term: &[u8], close: usize) -> Option<&str> {
    let text = str::from_utf8(term).ok()?;
    let (quoted, suffix) = (&text[1..close], &text[close + 1..]);
    let must_escape = |c: char| matches!(c, '\0'..='\u{1f}' | '\u{7f}' | '\u{fffe}' | '\u{ffff}');
    let suffix_is_canonical = match suffix.strip_prefix('@') {
        Some(tag) => is_language_tag(tag) && !tag.bytes().any(|b| b.is_ascii_uppercase()),
        None => suffix.is_empty() || canonical_iri(&suffix.as_bytes()[2..]).is_some(),
    };
    let canonical =
        suffix_is_canonical && (needs_no_escape(quoted) || !quoted.contains(must_escape));
    canonical.then_some(text)
}
