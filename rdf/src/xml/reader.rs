//! The pull parser.

mod root;

use std::io::Read;

pub(crate) use self::root::InRoot;
use super::entities::{Context, Entities};
use super::tag::Tag;
use super::{Attribute, Name, Stop, dtd, find, is_space, skip_space};
use crate::window::{Fault, Window, quote};
use crate::{SyntaxError, limits};

/// What [`Reader::advance`] found. Comments and processing instructions are passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A start tag. An empty element gives this, then [`End`](Self::End).
    Start,
    /// The end of the innermost open element.
    End,
    /// Character data, white space included. One run of text can come as several events.
    Text,
    /// The end of a well-formed document.
    Eof,
}

/// An [`Event`], or something that only an XML literal keeps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Piece {
    Event(Event),
    /// A comment or a processing instruction.
    Aside,
    /// A declaration, or white space that nobody asked for.
    Nothing,
}

/// Reads a document one [`Event`] at a time.
pub struct Reader<'a> {
    window: Window<'a>,
    /// The offsets in the window of the latest piece.
    start: usize,
    end: usize,
    entities: Entities,
    tag: Tag,
    text: String,
    /// The names of the open elements, end to end.
    open_names: String,
    /// For each open element, where its name starts and how many bindings were in scope before it.
    open: Vec<(usize, usize)>,
    root_seen: bool,
    /// Whether the text is some children of the root, and so ends with that open.
    is_part: bool,
}

impl<'a> Reader<'a> {
    /// A reader of decoded text. The encoding that the text declares is ignored.
    pub fn new(text: &'a str) -> Self {
        Self::from_stream(Box::new(
            text.strip_prefix('\u{feff}').unwrap_or(text).as_bytes(),
        ))
    }

    pub(crate) fn from_stream(source: Box<dyn Read + 'a>) -> Self {
        Self::over(Window::new(source))
    }

    fn over(window: Window<'a>) -> Self {
        Self {
            window,
            start: 0,
            end: 0,
            entities: Entities::default(),
            tag: Tag::new(),
            text: String::new(),
            open_names: String::new(),
            open: Vec::new(),
            root_seen: false,
            is_part: false,
        }
    }

    /// Moves to the next event.
    pub fn advance(&mut self) -> Result<Event, SyntaxError> {
        self.next_event(false)
    }

    /// Moves to the next event, passing over white space before a tag.
    pub fn advance_past_space(&mut self) -> Result<Event, SyntaxError> {
        self.next_event(true)
    }

    /// After [`Event::Start`], the element's name.
    #[inline]
    pub fn name(&self) -> Name<'_> {
        self.tag.resolve(self.window.text(), &self.tag.name)
    }

    /// After [`Event::Start`], the element's attributes.
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'_>> {
        self.tag.attributes(self.window.text())
    }

    /// After [`Event::Start`], the value of one attribute. Without a prefix, its namespace is "".
    pub fn attribute(&self, namespace: &str, local: &str) -> Option<&str> {
        let wanted = |name: Name<'_>| name.local() == local && name.namespace() == namespace;
        self.attributes()
            .find(|attribute| wanted(attribute.name))
            .map(|attribute| attribute.value)
    }

    /// After [`Event::Start`], the prefixes that the element declares, with their namespaces.
    pub fn declarations(&self) -> impl Iterator<Item = (&str, &str)> {
        let outer = self.open.last().map_or(1, |&(_, bindings)| bindings);
        self.tag.bindings[outer..]
            .iter()
            .map(|binding| (&*binding.prefix, &*binding.namespace))
    }

    /// After [`Event::Text`], the text, with references expanded.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line on which the latest event starts.
    pub fn line(&mut self) -> u64 {
        self.window.position(self.start).line
    }

    /// An error at the start of the latest event.
    pub fn error(&mut self, message: impl Into<String>) -> SyntaxError {
        self.window.error(Fault::new(self.start, message))
    }

    /// The latest piece as it was written.
    pub(super) fn source(&self) -> &str {
        &self.window.text()[self.start..self.end]
    }

    #[inline]
    fn next_event(&mut self, past_space: bool) -> Result<Event, SyntaxError> {
        loop {
            if let Piece::Event(event) = self.next_piece(past_space)? {
                return Ok(event);
            }
        }
    }

    pub(super) fn next_piece(&mut self, past_space: bool) -> Result<Piece, SyntaxError> {
        self.tag.clear();
        if std::mem::take(&mut self.tag.empty) {
            return Ok(self.close());
        }
        loop {
            self.start = self.end;
            let bindings = self.tag.bindings.len();
            match self.scan(past_space || self.open.is_empty()) {
                Ok(piece) => return Ok(piece),
                Err(stop) => {
                    self.tag.clear();
                    self.tag.empty = false;
                    self.tag.bindings.truncate(bindings);
                    match stop {
                        Stop::Bad(fault) => return Err(self.window.error(*fault)),
                        Stop::Short if self.window.ended() => return self.finish(),
                        Stop::Short => {}
                    }
                }
            }
            let keep = std::mem::take(&mut self.start);
            self.end = 0;
            self.window.slide(keep)?;
            self.entities.document_bytes =
                self.window.discarded() + self.window.text().len() as u64;
        }
    }

    fn finish(&mut self) -> Result<Piece, SyntaxError> {
        if self.is_part && self.open.len() == 1 && self.start == self.window.text().len() {
            return Ok(Piece::Event(Event::Eof));
        }
        let message = if let Some(&(name, _)) = self.open.last() {
            format!(
                "the file ends before the element {} does",
                quote(&self.open_names[name..])
            )
        } else if self.start < self.window.text().len() {
            "the file ends inside markup that starts here".to_owned()
        } else if !self.root_seen {
            "the file has no XML element".to_owned()
        } else {
            return Ok(Piece::Event(Event::Eof));
        };
        Err(self
            .error(message)
            .with_help("the file may have been cut short"))
    }

    #[inline]
    fn scan(&mut self, past_space: bool) -> Result<Piece, Stop> {
        let bytes = self.window.text().as_bytes();
        while past_space && bytes.get(self.start).is_some_and(|&byte| is_space(byte)) {
            self.start += 1;
        }
        match &bytes[self.start..] {
            [] | [b'<'] => Err(Stop::Short),
            [b'<', b'/', ..] => self.end_tag(),
            [b'<', b'!' | b'?', ..] => self.other_markup(),
            [b'<', ..] => self.start_tag(),
            _ => self.characters(),
        }
    }

    fn characters(&mut self) -> Result<Piece, Stop> {
        if self.open.is_empty() {
            return Err(Fault::new(self.start, "there is text outside the root element").into());
        }
        let rest = &self.window.text()[self.start..];
        let length = memchr::memchr(b'<', rest.as_bytes()).ok_or(Stop::Short)?;
        self.text.clear();
        self.entities.expand(
            &rest[..length],
            self.start,
            Context::Content,
            &mut self.text,
        )?;
        self.end = self.start + length;
        Ok(Piece::Event(Event::Text))
    }

    fn start_tag(&mut self) -> Result<Piece, Stop> {
        if self.open.is_empty() && self.root_seen {
            let fault = Fault::new(self.start, "there is a second root element");
            return Err(fault.help("give each document as a file of its own").into());
        }
        if self.open.len() >= limits::NESTING {
            return Err(Fault::new(self.start, limits::nested_too_deeply(limits::NESTING)).into());
        }
        let (text, bindings) = (self.window.text(), self.tag.bindings.len());
        self.end = self.tag.read(text, self.start, &self.entities)?;
        self.root_seen = true;
        self.open.push((self.open_names.len(), bindings));
        self.open_names
            .push_str(&text[self.tag.name.start..self.tag.name.end]);
        Ok(Piece::Event(Event::Start))
    }

    fn end_tag(&mut self) -> Result<Piece, Stop> {
        let text = self.window.text();
        let Some(&(name, _)) = self.open.last() else {
            return Err(Fault::new(self.start, "this end tag has no start tag").into());
        };
        let expected = &self.open_names[name..];
        if text[self.start + 2..].starts_with(expected)
            && let (close, b'>') = skip_space(text, self.start + 2 + expected.len())?
        {
            self.end = close + 1;
            return Ok(self.close());
        }
        let found = quote(&text[self.start..=find(text, self.start, ">")?]);
        let expected = quote(&format!("</{expected}>"));
        Err(Fault::new(
            self.start,
            format!("expected {expected}, but found {found}"),
        )
        .into())
    }

    #[inline]
    fn close(&mut self) -> Piece {
        if let Some((name, bindings)) = self.open.pop() {
            self.open_names.truncate(name);
            self.tag.bindings.truncate(bindings);
        }
        Piece::Event(Event::End)
    }

    fn other_markup(&mut self) -> Result<Piece, Stop> {
        let (text, start) = (self.window.text(), self.start);
        let rest = &text[start..];
        if rest.starts_with("<?") {
            self.end = find(text, start + 2, "?>")? + 2;
            Ok(Piece::Aside)
        } else if rest.starts_with("<!--") {
            self.end = find(text, start + 4, "-->")? + 3;
            Ok(Piece::Aside)
        } else if rest.starts_with("<![CDATA[") && !self.open.is_empty() {
            let close = find(text, start + 9, "]]>")?;
            self.text = text[start + 9..close]
                .replace("\r\n", "\n")
                .replace('\r', "\n");
            self.end = close + 3;
            Ok(Piece::Event(Event::Text))
        } else if rest.starts_with("<!DOCTYPE") && !self.root_seen {
            self.end = dtd::read(text, start, &mut self.entities)?;
            Ok(Piece::Nothing)
        } else if rest.len() < "<!DOCTYPE".len() {
            Err(Stop::Short)
        } else {
            Err(Fault::new(start, "this `<!` starts nothing that can stand here").into())
        }
    }
}
