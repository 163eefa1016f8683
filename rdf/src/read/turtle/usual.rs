//! The fast path of Turtle: triples of plain terms, read straight from the text.
//!
//! It goes from one separator to the next, and only past text that it is sure of. Brackets, numbers,
//! escapes, comments and errors are left to the parser.

use super::{Frame, Names, Parser};
use crate::bytes::{find, plain_name_length, same, skip_space};
use crate::read::token::{Token, is_language_tag};
use crate::term::{XSD_STRING, may_need_escape, push_suffix};
use crate::vocab::{rdf, text_of};
use crate::{iri, limits};

impl Parser<'_, '_, '_> {
    /// At a separator, reads on to a later one. With `outermost`, it can go into later statements.
    #[inline(never)]
    pub(super) fn read_usual(&mut self, frame: &mut Frame, outermost: bool) {
        let Token::Mark(mut mark) = self.lexer.token else {
            return;
        };
        let (text, offset) = (self.lexer.rest(), self.lexer.offset());
        if text.len() > limits::TERM_BYTES / 2 {
            return;
        }
        let graph = self.block.as_ref().and_then(|block| block.graph.as_deref());
        let mut terms = Terms {
            names: &self.names,
            latest: [("", ""); 4],
        };
        let [subject, predicate] = &mut self.spare;
        let mut rest = text;
        loop {
            let mut at = rest;
            let starts_statement = mark == b'.';
            let due = self.ahead.is_due(offset + (text.len() - rest.len()) as u64);
            let mut step = || {
                match mark {
                    b'.' if outermost && !due => at = terms.iri(skip_space(at), subject)?,
                    b';' | b',' => {}
                    _ => return None,
                }
                if mark != b',' {
                    at = terms.verb(skip_space(at), predicate)?;
                }
                at = skip_space(terms.object(skip_space(at), &mut self.object)?);
                match *at.as_bytes() {
                    [
                        next @ (b'.' | b';' | b','),
                        b' ' | b'\n' | b'\r' | b'\t',
                        ..,
                    ] => Some(next),
                    _ => None,
                }
            };
            let Some(next) = step() else { break };
            if starts_statement {
                std::mem::swap(&mut frame.subject, subject);
            }
            if mark != b',' {
                std::mem::swap(&mut frame.predicate, predicate);
            }
            (self.sink).quad(&frame.subject, &frame.predicate, &self.object, graph);
            (mark, rest) = (next, &at[1..]);
        }
        if rest.len() < text.len() {
            self.lexer.skip_to_mark(text.len() - rest.len());
        }
    }
}

/// Each method reads the term that a text starts with, puts its canonical form in `out`, and returns
/// the text after it.
struct Terms<'a> {
    names: &'a Names,
    /// Prefixes that were used lately, with their colons, and their namespaces.
    latest: [(&'a str, &'a str); 4],
}

impl<'a> Terms<'a> {
    #[inline(always)]
    fn verb(&mut self, text: &'a str, out: &mut String) -> Option<&'a str> {
        let Some(rest) = text.strip_prefix("a ") else {
            return self.iri(text, out);
        };
        out.clear();
        out.push_str(text_of(rdf::TYPE));
        Some(rest)
    }

    #[inline(always)]
    fn object(&mut self, text: &'a str, out: &mut String) -> Option<&'a str> {
        let Some(content) = text.strip_prefix('"') else {
            return self.iri(text, out);
        };
        let length = find(content.as_bytes(), may_need_escape)?;
        let after = content[length..].strip_prefix('"').filter(|_| length > 0)?;
        let quoted = &text[..length + 2];
        if let Some(datatype) = after.strip_prefix("^^") {
            let rest = self.iri(datatype, out)?;
            if &out[1..out.len() - 1] == XSD_STRING {
                out.clear();
            } else {
                out.insert_str(0, "^^");
            }
            out.insert_str(0, quoted);
            return Some(rest);
        }
        out.clear();
        out.push_str(quoted);
        let Some(tagged) = after.strip_prefix('@') else {
            return Some(after);
        };
        let in_tag = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'-';
        let (tag, rest) = tagged.split_at(tagged.bytes().take_while(in_tag).count());
        push_suffix(out, "", Some(tag));
        is_language_tag(tag).then_some(rest)
    }

    #[inline(always)]
    fn iri(&mut self, text: &'a str, out: &mut String) -> Option<&'a str> {
        out.clear();
        out.push('<');
        let rest = if let Some(inner) = text.strip_prefix('<') {
            let (reference, after) = inner.split_at(find(inner.as_bytes(), iri::forbidden)?);
            let rest = after.strip_prefix('>')?;
            iri::push_resolved(out, &self.names.base, reference);
            rest
        } else {
            let (namespace, local) = self.prefix(text)?;
            let (local, rest) = local.split_at(plain_name_length(local.as_bytes()));
            let is_whole = matches!(
                rest.as_bytes().first()?,
                b' ' | b'\n' | b'\t' | b'\r' | b';' | b','
            );
            if !is_whole || local.starts_with(['-', '.']) || local.ends_with('.') {
                return None;
            }
            out.push_str(namespace);
            out.push_str(local);
            rest
        };
        out.push('>');
        Some(rest)
    }

    /// The namespace of a prefixed name, and the text after its colon.
    #[inline(always)]
    fn prefix(&mut self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let length = plain_name_length(text.as_bytes());
        let rest = text[length..].strip_prefix(':')?;
        let written = &text[..=length];
        let place = (length + usize::from(written.as_bytes()[0])) % self.latest.len();
        if !same(self.latest[place].0.as_bytes(), written.as_bytes()) {
            self.latest[place] = (written, self.names.prefixes.get(&text[..length])?);
        }
        Some((self.latest[place].1, rest))
    }
}
