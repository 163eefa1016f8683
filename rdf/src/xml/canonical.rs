//! An element's content in exclusive canonical form, which is the value of an XML literal.

use super::reader::Piece;
use super::{Event, Name, Reader};
use crate::bytes::{Block, find};
use crate::{SyntaxError, limits};

impl Reader<'_> {
    /// After [`Event::Start`], reads through the element's end and returns its content as XML.
    pub fn canonical_content(&mut self) -> Result<String, SyntaxError> {
        let mut out = String::new();
        // The declarations written on the open elements, and each element's name and share of them.
        let mut declared = Vec::new();
        let mut open = Vec::new();
        while out.len() <= limits::TERM_BYTES {
            match self.next_piece(false)? {
                Piece::Event(Event::Start) => {
                    open.push((self.name().qualified().to_owned(), declared.len()));
                    self.push_start_tag(&mut out, &mut declared);
                }
                Piece::Event(Event::End | Event::Eof) => {
                    let Some((name, outer)) = open.pop() else {
                        return Ok(out);
                    };
                    declared.truncate(outer);
                    out.extend(["</", &name, ">"]);
                }
                Piece::Event(Event::Text) => push_text(&mut out, self.text()),
                Piece::Aside => out.push_str(&self.source().replace("\r\n", "\n")),
                Piece::Nothing => {}
            }
        }
        Err(self.error(limits::term_too_long()))
    }

    fn push_start_tag(&self, out: &mut String, declared: &mut Vec<(String, String)>) {
        out.extend(["<", self.name().qualified()]);
        let mut attributes: Vec<_> = self.attributes().collect();
        attributes.sort_by_key(|attribute| (attribute.name.namespace(), attribute.name.local()));
        let mut used: Vec<Name<'_>> = attributes.iter().map(|attribute| attribute.name).collect();
        used.retain(|name| !matches!(name.prefix(), "" | "xml"));
        used.push(self.name());
        used.sort_by_key(|name| name.prefix());
        for name in used {
            let in_force = declared.iter().rfind(|(prefix, _)| prefix == name.prefix());
            if in_force.map_or("", |(_, namespace)| namespace) != name.namespace() {
                declared.push((name.prefix().to_owned(), name.namespace().to_owned()));
                let colon = if name.prefix().is_empty() { "" } else { ":" };
                out.extend([" xmlns", colon, name.prefix(), "="]);
                push_value(out, name.namespace());
            }
        }
        for attribute in attributes {
            out.extend([" ", attribute.name.qualified(), "="]);
            push_value(out, attribute.value);
        }
        out.push('>');
    }
}

/// Appends the start of a text that has nothing to escape, and returns the rest.
fn push_plain<'a>(out: &mut String, text: &'a str) -> &'a str {
    let is_special = |block: Block| {
        block.at_most(b'\r') | block.is(b'"') | block.is(b'&') | block.is(b'<') | block.is(b'>')
    };
    let (plain, rest) = text.split_at(find(text.as_bytes(), is_special).unwrap_or(text.len()));
    out.push_str(plain);
    rest
}

/// Appends character data, escaped.
pub(crate) fn push_text(out: &mut String, text: &str) {
    for c in push_plain(out, text).chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\r' => out.push_str("&#xD;"),
            _ => out.push(c),
        }
    }
}

/// Appends an attribute's value, escaped and in quotes.
pub(crate) fn push_value(out: &mut String, value: &str) {
    out.push('"');
    for c in push_plain(out, value).chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '"' => out.push_str("&quot;"),
            '\t' => out.push_str("&#x9;"),
            '\n' => out.push_str("&#xA;"),
            '\r' => out.push_str("&#xD;"),
            _ => out.push(c),
        }
    }
    out.push('"');
}
