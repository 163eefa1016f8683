//! JSON-LD, through `oxjsonld`, with no way to fetch a remote context.

mod guard;

use std::io::Read;

use oxjsonld::{JsonLdErrorCode, JsonLdParseError, JsonLdParser};
use oxrdf::GraphName;

use self::guard::Guard;
use super::Sink;
use super::foreign::TermSink;
use crate::window::{Position, quote};
use crate::{SyntaxError, TripleSink, iri};

/// The parser recurses, with large frames, so it gets a thread with a stack to match. Only the
/// part that is used takes memory.
const STACK_BYTES: usize = 256 << 20;

/// Reads a document.
pub(crate) fn read(
    source: Box<dyn Read + Send + '_>,
    base: &str,
    sink: &mut Sink,
) -> Result<(), SyntaxError> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        match builder.spawn_scoped(scope, || parse(source, base, sink)) {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Err(SyntaxError::new(
                1,
                1,
                format!("cannot start a thread: {error}"),
            )),
        }
    })
}

fn parse(source: Box<dyn Read + '_>, base: &str, sink: &mut Sink) -> Result<(), SyntaxError> {
    let mut guard = Guard::new(source);
    // A strict parser drops, without a word, each triple with an IRI that it finds ill-formed.
    let parser = JsonLdParser::new().lenient();
    let parser = parser.clone().with_base_iri(base).unwrap_or(parser);
    let mut quads = parser.for_reader(&mut guard);
    let mut sink = TermSink::new(sink, base);
    let outcome = quads.try_for_each(|quad| {
        let quad = quad?;
        if !iri::is_absolute(quad.predicate.as_str()) {
            let key = quote(quad.predicate.as_str());
            sink.warning(format!(
                "passed over the key {key}, which the context does not make an IRI"
            ));
            return Ok(());
        }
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
            (explained.line, explained.column) =
                (location.start.line + 1, location.start.column + 1);
            if let Some((_, cause)) = explained.message.split_once(": ") {
                explained.message = cause.to_owned();
            }
        }
        if matches!(
            error.code(),
            Some(JsonLdErrorCode::LoadingRemoteContextFailed)
        ) {
            explained.message = "the `@context` is remote, and nothing is ever fetched".to_owned();
            explained.help = Some("put the context itself in the place of its IRI".to_owned());
        }
    }
    explained
}
