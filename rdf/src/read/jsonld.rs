//! JSON-LD, through `oxjsonld`, with no way to fetch a remote context.

use std::io::{self, BufRead, BufReader, Read};

use oxjsonld::{JsonLdErrorCode, JsonLdParseError, JsonLdParser};
use oxrdf::GraphName;

use super::Sink;
use super::foreign::TermSink;
use crate::window::Position;
use crate::{SyntaxError, TripleSink, limits};

/// The parser recurses, with large frames, so it gets a thread with a stack to match.
const STACK_BYTES: usize = 64 << 20;

/// Reads a document.
pub(crate) fn read(source: Box<dyn Read + Send + '_>, base: &str, sink: &mut Sink) -> Result<(), SyntaxError> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        match builder.spawn_scoped(scope, || parse(source, base, sink)) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Err(SyntaxError::new(1, 1, format!("cannot start a thread: {error}"))),
        }
    })
}

fn parse(source: Box<dyn Read + '_>, base: &str, sink: &mut Sink) -> Result<(), SyntaxError> {
    let source = BufReader::new(source);
    let mut guard = Guard { source, position: Position::START, depth: 0, state: State::Outside };
    // A strict parser drops, without a word, each triple with an IRI that it finds ill-formed.
    let parser = JsonLdParser::new().lenient();
    let parser = parser.clone().with_base_iri(base).unwrap_or(parser);
    let mut quads = parser.for_reader(&mut guard);
    let mut sink = TermSink::new(sink, base);
    let outcome = quads.try_for_each(|quad| {
        let quad = quad?;
        let graph = match &quad.graph_name {
            GraphName::NamedNode(name) => Some(name.as_ref().into()),
            GraphName::BlankNode(name) => Some(name.as_ref().into()),
            GraphName::DefaultGraph => None,
        };
        let (subject, predicate) = (quad.subject.as_ref().into(), quad.predicate.as_ref().into());
        sink.quad([subject, predicate, quad.object.as_ref()], graph);
        Ok(())
    });
    let mut prefixes: Vec<_> = quads.prefixes().collect();
    prefixes.sort_unstable();
    for (prefix, namespace) in prefixes {
        sink.prefix(prefix, namespace);
    }
    drop(quads);
    outcome.map_err(|error| explain(&error, guard.position))?;
    sink.finish()
}

fn explain(error: &JsonLdParseError, reached: Position) -> SyntaxError {
    let mut explained = SyntaxError::new(reached.line, reached.column, error.to_string());
    if let JsonLdParseError::Syntax(error) = error {
        if let Some(location) = error.location() {
            (explained.line, explained.column) = (location.start.line + 1, location.start.column + 1);
        }
        if matches!(error.code(), Some(JsonLdErrorCode::LoadingRemoteContextFailed)) {
            explained.message = "the `@context` is remote, and nothing is ever fetched".to_owned();
            explained.help = Some("put the context itself in the place of its IRI".to_owned());
        }
    }
    explained
}

#[derive(Clone, Copy)]
enum State {
    Outside,
    InString,
    AfterBackslash,
}

/// Passes JSON on, but refuses nesting that could overflow the parser's stack.
struct Guard<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    /// How far it has read, which is the nearest known place for an error that has none.
    position: Position,
    depth: usize,
    state: State,
}

impl Read for Guard<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Ending each read with a line keeps the position close to what the parser is looking at.
        let ready = self.source.fill_buf()?;
        let wanted = memchr::memchr(b'\n', ready).map_or(ready.len(), |at| at + 1);
        let wanted = wanted.min(buffer.len());
        let length = self.source.read(&mut buffer[..wanted])?;
        for (at, byte) in buffer[..length].iter().enumerate() {
            match (self.state, byte) {
                (State::Outside, b'[' | b'{') => self.depth += 1,
                (State::Outside, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (State::Outside, b'"') | (State::AfterBackslash, _) => self.state = State::InString,
                (State::InString, b'"') => self.state = State::Outside,
                (State::InString, b'\\') => self.state = State::AfterBackslash,
                _ => {}
            }
            if self.depth > limits::JSON_NESTING {
                self.position = self.position.after(&buffer[..at]);
                return Err(io::Error::other(limits::nested_too_deeply(limits::JSON_NESTING)));
            }
        }
        self.position = self.position.after(&buffer[..length]);
        Ok(length)
    }
}
