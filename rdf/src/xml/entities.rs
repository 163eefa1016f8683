//! Character and entity references, expanded within a budget.

use std::cell::Cell;
use std::sync::Arc;

use foldhash::HashMap;

use crate::bytes::{Block, find};
use crate::limits;
use crate::window::{Fault, quote};

/// Where text stands, which decides what becomes of its white space.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Content,
    Attribute,
}

/// The text of each entity. An external one has none.
pub(super) type Declared = Arc<HashMap<String, Option<String>>>;

/// The general entities of a document.
#[derive(Default)]
pub(super) struct Entities {
    pub declared: Declared,
    pub expanded_bytes: Cell<u64>,
    /// How much of the document has been read, which raises the budget.
    pub document_bytes: u64,
}

impl Entities {
    /// The first declaration of a name is the one that binds.
    pub fn declare(&mut self, name: &str, text: Option<String>) {
        let declared = Arc::make_mut(&mut self.declared);
        declared.entry(name.to_owned()).or_insert(text);
    }

    /// Appends text that starts at `offset`, with references expanded and line ends normalised.
    #[inline]
    pub fn expand(
        &self,
        text: &str,
        offset: usize,
        context: Context,
        out: &mut String,
    ) -> Result<(), Fault> {
        let is_special = |block: Block| block.at_most(0x1F) | block.is(b'&') | block.is(b'<');
        if find(text.as_bytes(), is_special).is_some() {
            self.expand_at(text, context, 0, out)
                .map_err(|fault| Fault {
                    offset: offset + fault.offset,
                    ..fault
                })
        } else {
            out.push_str(text);
            Ok(())
        }
    }

    fn expand_at(
        &self,
        text: &str,
        context: Context,
        depth: usize,
        out: &mut String,
    ) -> Result<(), Fault> {
        let bytes = text.as_bytes();
        let mut from = 0;
        while let Some(run) = bytes[from..]
            .iter()
            .position(|&b| b < b' ' || b == b'&' || b == b'<')
        {
            let at = from + run;
            out.push_str(&text[from..at]);
            from = at + 1;
            match bytes[at] {
                b'&' => {
                    let name = reference_name(text, at)?;
                    self.reference(name, context, depth, out)
                        .map_err(|fault| Fault {
                            offset: at,
                            ..fault
                        })?;
                    from += name.len() + 1;
                }
                b'<' if depth > 0 => {
                    return Err(
                        Fault::new(at, "an entity that holds markup is not supported")
                            .help("expand the entities first, as with `xmllint --noent`"),
                    );
                }
                b'<' => {
                    return Err(Fault::new(at, "`<` cannot stand in an attribute value")
                        .help("write `&lt;`, or look for a quote that is not closed"));
                }
                b'\r' if bytes.get(from) == Some(&b'\n') => {}
                b'\r' | b'\n' | b'\t' if context == Context::Attribute => out.push(' '),
                b'\r' => out.push('\n'),
                0 => return Err(Fault::new(at, "a NUL character cannot stand in XML")),
                control => out.push(char::from(control)),
            }
        }
        out.push_str(&text[from..]);
        Ok(())
    }

    fn reference(
        &self,
        name: &str,
        context: Context,
        depth: usize,
        out: &mut String,
    ) -> Result<(), Fault> {
        if let Some(c) = character(name)? {
            out.push(c);
            return Ok(());
        }
        let refuse = |why: &str| Fault::new(0, format!("the entity {} {why}", quote(name)));
        let text = match self.declared.get(name) {
            Some(Some(text)) => text,
            Some(None) => {
                return Err(refuse("is external, and external entities are never read")
                    .help("put its text in the document"));
            }
            None => {
                return Err(refuse("is not declared")
                    .help("declare it in the document's own `<!DOCTYPE … [ <!ENTITY …> ]>`"));
            }
        };
        if depth >= limits::ENTITY_NESTING {
            let limit = limits::ENTITY_NESTING;
            return Err(refuse(&format!(
                "refers to itself, or nests past the limit of {limit}"
            )));
        }
        self.expanded_bytes
            .set(self.expanded_bytes.get() + text.len() as u64);
        let budget = limits::ENTITY_BYTES + limits::ENTITY_RATIO * self.document_bytes;
        if self.expanded_bytes.get() > budget {
            return Err(refuse(&format!(
                "takes entity expansion past the limit of {} MiB plus {} times the document",
                limits::ENTITY_BYTES >> 20,
                limits::ENTITY_RATIO
            )));
        }
        if out.len() > limits::TERM_BYTES {
            return Err(Fault::new(0, limits::term_too_long()));
        }
        self.expand_at(text, context, depth + 1, out)
    }
}

/// What stands between the `&` at `at` and its `;`.
pub(super) fn reference_name(text: &str, at: usize) -> Result<&str, Fault> {
    let rest = &text[at + 1..];
    match rest
        .bytes()
        .position(|b| b <= b' ' || matches!(b, b';' | b'&' | b'='))
    {
        Some(end) if end > 0 && rest.as_bytes()[end] == b';' => Ok(&rest[..end]),
        _ => Err(Fault::new(at, "this `&` starts no reference").help("write `&amp;`")),
    }
}

/// The character that a numeric or predefined reference stands for.
pub(super) fn character(name: &str) -> Result<Option<char>, Fault> {
    let Some(number) = name.strip_prefix('#') else {
        return Ok(match name {
            "lt" => Some('<'),
            "gt" => Some('>'),
            "amp" => Some('&'),
            "apos" => Some('\''),
            "quot" => Some('"'),
            _ => None,
        });
    };
    let code = match number.strip_prefix('x') {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => number.parse(),
    };
    match code.ok().and_then(char::from_u32) {
        None | Some('\0') => Err(Fault::new(
            0,
            format!("{} is not a character", quote(&format!("&{name};"))),
        )),
        c => Ok(c),
    }
}
