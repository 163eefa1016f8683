//! `rdf:XMLLiteral`: two fragments are the same value if their canonical forms are equal.

use std::collections::{BTreeMap, HashMap};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::string::{StringKind, is_space};

/// The exclusive canonical form, with comments, of well-formed XML content.
pub(super) fn canonicalize(fragment: &str) -> Option<String> {
    let fragment = fragment.replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = Reader::from_str(&fragment);
    reader.config_mut().expand_empty_elements = true;
    let mut writer = Writer::default();
    loop {
        match reader.read_event().ok()? {
            Event::Start(element) => writer.open(&element)?,
            Event::End(element) => writer.close(utf8(element.name().as_ref())?)?,
            Event::Text(text) => escape(&text.unescape().ok()?, "&<>\r", &mut writer.text),
            Event::CData(text) => escape(utf8(&text)?, "&<>\r", &mut writer.text),
            Event::Comment(text) => writer.text.extend(["<!--", utf8(&text)?, "-->"]),
            Event::PI(text) => writer.text.extend(["<?", utf8(&text)?, "?>"]),
            Event::Eof => return writer.declared.opened.is_empty().then_some(writer.text),
            Event::Empty(_) | Event::Decl(_) | Event::DocType(_) => return None,
        }
    }
}

#[derive(Default)]
struct Writer {
    text: String,
    /// The namespaces that the input has in scope.
    declared: Scopes,
    /// The namespaces that the output has in scope: only those that some name uses.
    written: Scopes,
}

impl Writer {
    fn open(&mut self, element: &BytesStart<'_>) -> Option<()> {
        let name = xml_name(element.name().into_inner())?;
        let (mut declarations, mut attributes) = (BTreeMap::new(), BTreeMap::new());
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.ok()?;
            let key = xml_name(attribute.key.into_inner())?;
            let spaced = utf8(&attribute.value)?.replace(is_space, " ");
            let value = quick_xml::escape::unescape(&spaced).ok()?.into_owned();
            let repeated = match key.split_once(':').unwrap_or((key, "")) {
                ("xmlns", prefix) => declarations.insert(prefix, value),
                _ => attributes.insert(key, value),
            };
            repeated.is_none().then_some(())?;
        }
        self.declared.enter(&declarations);

        let prefixes = attributes
            .keys()
            .map(|key| split(key).0)
            .filter(|prefix| !prefix.is_empty());
        let needed: BTreeMap<_, _> = prefixes
            .chain([split(name).0])
            .filter(|prefix| self.declared.get(prefix) != self.written.get(prefix))
            .map(|prefix| (prefix, self.declared.get(prefix).to_owned()))
            .collect();
        self.written.enter(&needed);

        let mut attributes: Vec<_> = attributes.into_iter().collect();
        attributes.sort_by_key(|(key, _)| match split(key) {
            ("", local) => ("", local),
            (prefix, local) => (self.declared.get(prefix), local),
        });
        self.text.extend(["<", name]);
        for (prefix, namespace) in &needed {
            self.attribute(format!("xmlns:{prefix}").trim_end_matches(':'), namespace);
        }
        for (key, value) in &attributes {
            self.attribute(key, value);
        }
        self.text.push('>');
        Some(())
    }

    fn attribute(&mut self, key: &str, value: &str) {
        self.text.extend([" ", key, "=\""]);
        escape(value, "&<\"\t\n\r", &mut self.text);
        self.text.push('"');
    }

    fn close(&mut self, name: &str) -> Option<()> {
        self.text.extend(["</", name, ">"]);
        self.declared.leave()?;
        self.written.leave()
    }
}

/// Namespaces by prefix, the innermost last, and the prefixes that each open element bound.
#[derive(Default)]
struct Scopes {
    bindings: HashMap<String, Vec<String>>,
    opened: Vec<Vec<String>>,
}

impl Scopes {
    fn get(&self, prefix: &str) -> &str {
        if prefix == "xml" {
            return "http://www.w3.org/XML/1998/namespace";
        }
        self.bindings
            .get(prefix)
            .and_then(|stack| stack.last())
            .map_or("", String::as_str)
    }

    fn enter(&mut self, bindings: &BTreeMap<&str, String>) {
        for (&prefix, namespace) in bindings {
            self.bindings
                .entry(prefix.into())
                .or_default()
                .push(namespace.clone());
        }
        self.opened
            .push(bindings.keys().map(|&prefix| prefix.into()).collect());
    }

    fn leave(&mut self) -> Option<()> {
        for prefix in self.opened.pop()? {
            self.bindings.get_mut(&prefix)?.pop();
        }
        Some(())
    }
}

/// The prefix, which may be empty, and the local part.
fn split(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

fn utf8(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok()
}

fn xml_name(bytes: &[u8]) -> Option<&str> {
    utf8(bytes).filter(|name| StringKind::Name.language().contains(name))
}

fn escape(text: &str, special: &str, output: &mut String) {
    for c in text.chars() {
        match c {
            _ if !special.contains(c) => output.push(c),
            '&' => output.push_str("&amp;"),
            '<' => output.push_str("&lt;"),
            '>' => output.push_str("&gt;"),
            '"' => output.push_str("&quot;"),
            _ => output.push_str(&format!("&#x{:X};", u32::from(c))),
        }
    }
}
