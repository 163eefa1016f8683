//! Start tags, and the namespaces that give their names a meaning.

use std::ops::Range;

use super::entities::{Context, Entities};
use super::{Stop, XML_NAMESPACE, skip_space};
use crate::names::is_ncname;
use crate::window::{Fault, quote};
use crate::{iri, limits};

/// The name of an element or an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name<'a> {
    qualified: &'a str,
    namespace: &'a str,
    local: &'a str,
    namespace_is_iri: bool,
}

impl<'a> Name<'a> {
    /// The name as it was written, with its prefix.
    #[inline]
    pub fn qualified(self) -> &'a str {
        self.qualified
    }

    /// The namespace, which is empty if there is none.
    #[inline]
    pub fn namespace(self) -> &'a str {
        self.namespace
    }

    /// Whether the namespace is an absolute IRI with nothing to escape.
    #[inline]
    pub(crate) fn namespace_is_iri(self) -> bool {
        self.namespace_is_iri
    }

    /// The part after the prefix.
    #[inline]
    pub fn local(self) -> &'a str {
        self.local
    }

    /// The prefix, which is empty if there is none.
    pub fn prefix(self) -> &'a str {
        self.qualified
            .split_once(':')
            .map_or("", |(prefix, _)| prefix)
    }
}

/// An attribute other than a namespace declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attribute<'a> {
    /// Its name.
    pub name: Name<'a>,
    /// Its value, with references expanded.
    pub value: &'a str,
}

/// A prefix, which is empty for the default namespace, and what it stands for.
#[derive(Clone)]
pub(super) struct Binding {
    pub prefix: String,
    pub namespace: String,
    pub is_iri: bool,
}

impl Binding {
    fn new(prefix: &str, namespace: String) -> Self {
        let is_iri = iri::is_absolute(&namespace) && iri::is_clean(namespace.as_bytes());
        Self {
            prefix: prefix.to_owned(),
            namespace,
            is_iri,
        }
    }
}

/// Where the parts of a name are in the document, and the binding that applies to it.
#[derive(Clone, Default)]
pub(super) struct NameSpan {
    pub start: usize,
    local: usize,
    pub end: usize,
    binding: Option<usize>,
}

/// The latest start tag, and the bindings in scope. Its buffers serve every tag of a document.
pub(super) struct Tag {
    pub name: NameSpan,
    /// Each with the range of its value in `values`.
    attributes: Vec<(NameSpan, Range<usize>)>,
    values: String,
    pub bindings: Vec<Binding>,
    /// Whether it ends with `/>`.
    pub empty: bool,
}

impl Tag {
    pub fn new() -> Self {
        Self {
            name: NameSpan::default(),
            attributes: Vec::new(),
            values: String::new(),
            bindings: vec![Binding::new("xml", XML_NAMESPACE.into())],
            empty: false,
        }
    }

    /// Forgets the tag, whose spans are about to lose their text.
    #[inline]
    pub fn clear(&mut self) {
        self.name = NameSpan::default();
        self.attributes.clear();
        self.values.clear();
    }

    /// Reads the tag whose `<` is at `start`, and returns the offset after it.
    pub fn read(&mut self, text: &str, start: usize, entities: &Entities) -> Result<usize, Stop> {
        let mut name = scan_name(text, start + 1)?;
        let mut at = name.end;
        let end = loop {
            let (next, byte) = skip_space(text, at)?;
            self.empty = byte == b'/';
            match (byte, text.as_bytes().get(next + 1)) {
                (b'>', _) => break next + 1,
                (b'/', Some(b'>')) => break next + 2,
                (b'/', None) => return Err(Stop::Short),
                _ => at = self.read_attribute(text, next, entities)?,
            }
        };
        name.binding = bind(&self.bindings, text, &name)?;
        self.name = name;
        for (name, _) in &mut self.attributes {
            if name.local != name.start {
                name.binding = bind(&self.bindings, text, name)?;
            }
        }
        if self.attributes.len() > 1 {
            self.refuse_repeats(text, start)?;
        }
        Ok(end)
    }

    fn read_attribute(
        &mut self,
        text: &str,
        at: usize,
        entities: &Entities,
    ) -> Result<usize, Stop> {
        let name = scan_name(text, at)?;
        let (equals, byte) = skip_space(text, name.end)?;
        if byte != b'=' {
            let message = format!("expected `=` after {}", quote(&text[at..name.end]));
            return Err(Fault::new(equals, message).into());
        }
        let (open, mark) = skip_space(text, equals + 1)?;
        if !matches!(mark, b'"' | b'\'') {
            return Err(Fault::new(open, "an attribute's value must be in quotes").into());
        }
        let close =
            open + 1 + memchr::memchr(mark, &text.as_bytes()[open + 1..]).ok_or(Stop::Short)?;
        let from = self.values.len();
        entities.expand(
            &text[open + 1..close],
            open + 1,
            Context::Attribute,
            &mut self.values,
        )?;
        match text[at..name.end].strip_prefix("xmlns") {
            Some(rest) if rest.is_empty() || rest.starts_with(':') => {
                let prefix = rest.trim_start_matches(':');
                self.bindings
                    .push(Binding::new(prefix, self.values.split_off(from)));
            }
            _ => self.attributes.push((name, from..self.values.len())),
        }
        if self.attributes.len().max(self.bindings.len()) > limits::XML_ATTRIBUTES {
            let limit = limits::XML_ATTRIBUTES;
            let message =
                format!("there are more attributes or namespaces than the limit of {limit}");
            return Err(Fault::new(at, message).into());
        }
        Ok(close + 1)
    }

    fn refuse_repeats(&self, text: &str, start: usize) -> Result<(), Fault> {
        let mut names: Vec<_> = self
            .attributes(text)
            .map(|attribute| attribute.name)
            .collect();
        names.sort_unstable_by_key(|name| (name.local, name.namespace));
        let same = |a: Name<'_>, b: Name<'_>| (a.local, a.namespace) == (b.local, b.namespace);
        names
            .windows(2)
            .find(|pair| same(pair[0], pair[1]))
            .map_or(Ok(()), |pair| {
                let name = quote(pair[0].qualified);
                Err(Fault::new(
                    start,
                    format!("the attribute {name} is given twice"),
                ))
            })
    }

    #[inline(always)]
    pub fn resolve<'a>(&'a self, text: &'a str, name: &NameSpan) -> Name<'a> {
        let binding = name.binding.map(|binding| &self.bindings[binding]);
        Name {
            qualified: &text[name.start..name.end],
            namespace: binding.map_or("", |binding| &binding.namespace),
            namespace_is_iri: binding.is_some_and(|binding| binding.is_iri),
            local: &text[name.local..name.end],
        }
    }

    #[inline]
    pub fn attributes<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Attribute<'a>> {
        self.attributes.iter().map(move |(name, value)| Attribute {
            name: self.resolve(text, name),
            value: &self.values[value.clone()],
        })
    }
}

/// The innermost binding of a name's prefix.
#[inline(always)]
fn bind(bindings: &[Binding], text: &str, name: &NameSpan) -> Result<Option<usize>, Fault> {
    let prefix = &text[name.start..name.local.saturating_sub(1).max(name.start)];
    let found = bindings.iter().rposition(|binding| {
        binding.prefix.len() == prefix.len() && binding.prefix.bytes().eq(prefix.bytes())
    });
    if found.is_none() && !prefix.is_empty() {
        let message = format!(
            "the prefix {} is not declared",
            quote(&text[name.start..name.local])
        );
        let help = format!("add `xmlns:{prefix}=\"…\"` to the root element");
        return Err(Fault::new(name.start, message).help(help));
    }
    Ok(found)
}

/// The ASCII characters that can continue a name, the colon apart.
const PLAIN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

#[inline(always)]
fn scan_name(text: &str, start: usize) -> Result<NameSpan, Stop> {
    let bytes = text.as_bytes();
    let (mut end, mut local, mut ascii) = (start, start, true);
    loop {
        match *bytes.get(end).ok_or(Stop::Short)? {
            byte if PLAIN[usize::from(byte)] => {}
            b':' if local == start => local = end + 1,
            0x80.. => ascii = false,
            _ => break,
        }
        end += 1;
    }
    let starts = |at: usize| bytes[at].is_ascii_alphabetic() || bytes[at] == b'_';
    let valid = if ascii {
        starts(start) && starts(local)
    } else {
        text[start..end].split(':').all(is_ncname)
    };
    if !valid {
        let found = quote(&text[start..end.max(start + 1)]);
        return Err(Fault::new(start, format!("expected an XML name, but found {found}")).into());
    }
    Ok(NameSpan {
        start,
        local,
        end,
        binding: None,
    })
}
