//! Pieces of Turtle and TriG, for [`Ahead`].

use std::borrow::Cow;

use super::lexer::Lexer;
use super::{Block, Names, Parsed, Parser};
use crate::read::Sink;
use crate::read::ahead::{Ahead, Divisible};
use crate::window::Window;

/// A parser's state between two statements.
struct Between<'a> {
    names: &'a Names,
    graphs: bool,
    block: Option<&'a Block>,
}

impl Parser<'_, '_, '_> {
    /// At the start of a statement, reads as many pieces as will count.
    pub(super) fn read_ahead(&mut self) -> Parsed {
        // A piece must end in the graph that it starts in, so a short block is read to its end.
        let shortest = self.sink.settings.piece_bytes as u64;
        if (self.block.as_ref()).is_some_and(|block| self.lexer.offset() < block.offset + shortest)
        {
            return Ok(());
        }
        let between = Between {
            names: &self.names,
            graphs: self.graphs,
            block: self.block.as_ref(),
        };
        self.lexer
            .lend(|window, from| drop(self.ahead.read(&between, window, from, self.sink)))
    }
}

impl Divisible for Between<'_> {
    type Trace = ();

    /// After a line that ends a graph or a statement, and before what looks like a subject. The
    /// sentences of a long string seldom pass for that.
    fn cut(&self, text: &[u8]) -> Option<usize> {
        let after = |mark: u8| {
            let mut lines =
                memchr::memrchr_iter(mark, text).filter_map(|at| match text[at + 1..] {
                    [b'\n', ..] => Some(at + 2),
                    [b'\r', b'\n', ..] => Some(at + 3),
                    _ => None,
                });
            lines.find(|&line| starts_statement(&text[line..]))
        };
        let between_graphs = self.block.is_none().then(|| after(b'}')).flatten();
        between_graphs.or_else(|| after(b'.'))
    }

    fn read(&self, text: &str, sink: &mut Sink) -> Option<()> {
        let mut parser = Parser {
            lexer: Lexer::new(Window::of(text)),
            sink,
            ahead: Ahead::NEVER,
            names: Cow::Borrowed(self.names),
            graphs: self.graphs,
            block: self.block.cloned(),
            object: String::new(),
            spare: Default::default(),
        };
        parser.statements().ok()?;
        let same_graph =
            parser.block.as_ref().map(|block| &block.graph) == self.block.map(|block| &block.graph);
        (same_graph && matches!(parser.names, Cow::Borrowed(_))).then_some(())
    }
}

fn starts_statement(text: &[u8]) -> bool {
    let mut words = text[..text.len().min(256)]
        .trim_ascii_start()
        .split(u8::is_ascii_whitespace);
    match words.next().unwrap_or_default() {
        [b'<' | b'[' | b'#' | b'{', ..] | b"GRAPH" => true,
        word => word.contains(&b':'),
    }
}
