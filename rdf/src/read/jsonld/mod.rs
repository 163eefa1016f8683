//! JSON-LD, through `oxjsonld`. A context that is given by its IRI is never fetched.

mod guard;
mod schema_org;
mod undefined;

use std::io::{self, Read};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use foldhash::HashSet;
use oxjsonld::{
    JsonLdErrorCode, JsonLdParseError, JsonLdParser, JsonLdRemoteDocument, ReaderJsonLdParser,
};
use oxrdf::GraphName;

use self::guard::Guard;
use super::foreign::TermSink;
use super::{Batch, Sink};
use crate::window::{Fault, Position, quote};
use crate::{SyntaxError, TripleSink, iri};

/// Gives the text of the context with an IRI if a file holds it, or why that cannot be read.
pub(crate) type FindContext = Arc<dyn Fn(&str) -> Result<Option<String>, String> + Send + Sync>;

/// The parser recurses, with large frames, so it gets a thread with a stack to match. Only the
/// part that is used takes memory.
const STACK_BYTES: usize = 256 << 20;

/// Reads a document.
pub(crate) fn read(
    source: Box<dyn Read + Send + '_>,
    base: &str,
    contexts: FindContext,
    sink: &mut Sink,
) -> Result<(), SyntaxError> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        match builder.spawn_scoped(scope, || Reader { base, contexts }.read(source, sink)) {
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

struct Reader<'a> {
    base: &'a str,
    contexts: FindContext,
}

impl Reader<'_> {
    fn read(&self, mut source: Box<dyn Read + '_>, sink: &mut Sink) -> Result<(), SyntaxError> {
        let mut json = Vec::new();
        if let Err(error) = source.read_to_end(&mut json) {
            return Err(Fault::new(json.len(), error.to_string()).place(Position::START, &json));
        }
        let (mut batches, holders) = self.parse(&json, sink)?;
        if !holders.is_empty() {
            // A probe may be out of place where its key is defined, and that error is no concern.
            let pruned = undefined::prune(&json, &holders, |probed, visit| {
                self.quads(probed).flatten().for_each(visit);
            });
            let pruned = pruned.map_err(|error| SyntaxError::new(0, 0, error.to_string()))?;
            let mut holders = Vec::from_iter(holders);
            holders.sort_unstable();
            holders
                .iter()
                .for_each(|key| sink.warn(None, passed_over(key)));
            batches = self.parse(&pruned, sink)?.0;
        }
        sink.flush();
        sink.adopt(batches, 0, 0);
        Ok(())
    }

    /// The batches of a document, as `outer` would make them, and its undefined keys that hold nodes.
    fn parse(
        &self,
        json: &[u8],
        outer: &Sink,
    ) -> Result<(Vec<Batch>, HashSet<String>), SyntaxError> {
        let (mut batches, mut holders) = (Vec::new(), HashSet::default());
        let mut keep = |mut batch: Batch| {
            batch.seal();
            batches.push(batch);
        };
        let mut inner = Sink::new(outer.settings, &mut keep);
        let mut sink = TermSink::new(&mut inner, self.base);
        let mut guard = Guard::new(Box::new(json));
        let mut quads = self.quads(&mut guard);
        let outcome = quads.try_for_each(|quad| {
            let quad = quad?;
            let key = quad.predicate.as_str();
            if !iri::is_absolute(key) {
                // A blank node as a property is dropped too, but what is below it stands.
                if quad.object.is_literal() || key.starts_with("_:") {
                    sink.warning(passed_over(key));
                } else {
                    holders.insert(key.to_owned());
                }
                return Ok(());
            }
            let graph = match &quad.graph_name {
                GraphName::NamedNode(name) => Some(name.as_ref().into()),
                GraphName::BlankNode(name) => Some(name.as_ref().into()),
                GraphName::DefaultGraph => None,
            };
            let (subject, predicate) =
                (quad.subject.as_ref().into(), quad.predicate.as_ref().into());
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
        sink.finish()?;
        inner.flush();
        Ok((batches, holders))
    }

    fn quads<R: Read>(&self, json: R) -> ReaderJsonLdParser<R> {
        // A strict parser drops, without a word, each triple with an IRI that it finds ill-formed.
        let parser = JsonLdParser::new().lenient();
        let parser = parser.clone().with_base_iri(self.base).unwrap_or(parser);
        // It only reads files, so a panic leaves nothing half changed.
        let contexts = AssertUnwindSafe(Arc::clone(&self.contexts));
        parser
            .for_reader(json)
            .with_load_document_callback(move |iri, _| {
                let text = (*contexts)(iri)?.or_else(|| schema_org::context(iri));
                let text = text.ok_or(NOT_FOUND)?;
                io::copy(&mut Guard::new(Box::new(text.as_bytes())), &mut io::sink())?;
                Ok(JsonLdRemoteDocument {
                    document: text.into_bytes(),
                    document_url: iri.to_owned(),
                })
            })
    }
}

const NOT_FOUND: &str = "no file holds it, and nothing is ever fetched";

fn passed_over(key: &str) -> String {
    let key = quote(key);
    format!("passed over the key {key}, which the context does not make an IRI")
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
            let message = &explained.message;
            explained.help = message.ends_with(NOT_FOUND).then(|| {
                "list a copy in a catalog; a relative one must be in or below the folder of the input"
                    .to_owned()
            });
            explained.message = (message.replace("Failed to load remote", "cannot read the"))
                .replace("Failed to parse remote", "cannot parse the");
        }
    }
    explained
}
