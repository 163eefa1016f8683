//! Pieces of RDF/XML, for [`Ahead`]. Each is some whole children of `rdf:RDF`.

use super::Parser;
use super::scope::Scope;
use crate::read::Sink;
use crate::read::ahead::{Ahead, Divisible};
use crate::xml::InRoot;

/// A parser's state between two children of the root, which none of them can change.
struct Between<'a> {
    root: InRoot,
    scope: &'a Scope,
}

impl Parser<'_, '_, '_> {
    /// Between two children of the root, reads as many pieces as will count.
    pub(super) fn read_ahead(&mut self, ahead: &mut Ahead) {
        if self.xml.content().is_some() {
            let scope = &self.scope;
            self.xml.lend(|root, window, from| {
                let expansions = ahead.read(&Between { root, scope }, window, from, self.sink);
                expansions.into_iter().sum()
            });
        }
    }
}

impl Divisible for Between<'_> {
    /// The bytes that entities expanded to.
    type Trace = u64;

    /// Before a node element that follows another element. Only the root and collections hold more
    /// than one node, and a collection's are mostly empty tags.
    fn cut(&self, text: &[u8]) -> Option<usize> {
        let mut opens = memchr::memrchr_iter(b'<', text);
        let (mut start, mut end) = (opens.next()?, text.len());
        let mut after_empty_tag = None;
        for open in opens {
            if starts_node(&text[start..end]) {
                match text[open..start].trim_ascii_end() {
                    [b'<', b'/' | b'!', ..] => return Some(start),
                    [.., b'/', b'>'] => after_empty_tag = after_empty_tag.or(Some(start)),
                    _ => {}
                }
            }
            (start, end) = (open, start);
        }
        after_empty_tag
    }

    fn read(&self, text: &str, sink: &mut Sink) -> Option<u64> {
        let mut parser = Parser::new(self.root.reader(text), self.scope.clone(), sink);
        parser.enter();
        parser.expect_nodes();
        parser.run(Ahead::NEVER).ok()?;
        (parser.depth == 1).then(|| parser.xml.part_expansion())
    }
}

fn starts_node(markup: &[u8]) -> bool {
    let tag = &markup[..memchr::memchr(b'>', markup).unwrap_or(0)];
    let has = |sign: &str| memchr::memmem::find(tag, sign.as_bytes()).is_some();
    !tag.starts_with(b"</") && ["about=", ":ID=", ":Description"].into_iter().any(has)
}
