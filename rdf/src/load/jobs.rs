//! The units of parallel work, in the order of the documents.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::chunks::{StreamChunks, read_range};
use super::contexts::Contexts;
use super::decode::{decode, doubt};
use super::decompress::{Peeked, Stream, decompress};
use super::detect::{Detected, Hint, Syntax, detect};
use super::documents::{Document, Origin};
use super::{bounds, text};
use crate::read::foreign::TermSink;
use crate::read::{Batch, Settings, Sink, jsonld, ntriples, rdfxml, turtle};
use crate::{ForeignSyntax, Format, SyntaxError, limits};

/// A chunk of a file is read in pieces that fit in a core's cache beside its batch.
const PIECE_BYTES: usize = 128 << 10;

/// What all the threads of a load share.
#[derive(Default)]
pub(super) struct Signals {
    pub bytes_read: AtomicU64,
    /// Set once nothing more is wanted.
    pub stopped: AtomicBool,
}

/// Counts a document's bytes, and cuts it off when the load has stopped.
struct Watched<'a> {
    inner: Stream<'a>,
    signals: &'a Signals,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.signals.stopped.load(Relaxed) {
            return Err(io::Error::other("the load has stopped"));
        }
        let length = self.inner.read(buffer)?;
        self.signals.bytes_read.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

enum Work<'a> {
    /// The lines that start in a range of a file whose text starts at `origin`.
    Range {
        path: &'a Path,
        origin: u64,
        range: Range<u64>,
    },
    Lines(Vec<u8>),
    Whole(Syntax, Stream<'a>),
    /// A warning about the document as a whole.
    Note(String),
    Fail(io::Error),
}

pub(super) struct Job<'a> {
    pub document: usize,
    /// How many jobs of the same document come before it.
    pub part: usize,
    /// Absent if the document is not read.
    pub detected: Option<Detected>,
    work: Work<'a>,
}

type Works<'a> = Box<dyn Iterator<Item = Work<'a>> + Send + 'a>;

/// The jobs of some documents. Each document is opened only when its turn comes.
pub(super) fn jobs<'a>(
    documents: &'a [Document],
    signals: &'a Signals,
) -> impl Iterator<Item = Job<'a>> + Send {
    let threads = rayon::current_num_threads();
    documents
        .iter()
        .enumerate()
        .flat_map(move |(number, document)| {
            let busy = documents.len() - number >= 2 * threads;
            let (detected, works): (_, Works) = match open(document, signals) {
                Ok(Some(Opened {
                    detected,
                    stream,
                    doubt,
                })) => {
                    let works = split(document, detected, stream, busy);
                    (
                        Some(detected),
                        Box::new(doubt.map(Work::Note).into_iter().chain(works)),
                    )
                }
                Ok(None) => (
                    None,
                    one(Work::Note(
                        "passed over: it is not RDF or an ontology".into(),
                    )),
                ),
                Err(error) => (None, one(Work::Fail(error))),
            };
            works.enumerate().map(move |(part, work)| Job {
                part,
                document: number,
                detected,
                work,
            })
        })
}

fn one(work: Work<'_>) -> Works<'_> {
    Box::new(std::iter::once(work))
}

/// A document as UTF-8, with its syntax.
struct Opened<'a> {
    detected: Detected,
    stream: Peeked<'a>,
    doubt: Option<String>,
}

/// Opens a document, unless it is to be passed over.
fn open<'a>(document: &'a Document, signals: &'a Signals) -> io::Result<Option<Opened<'a>>> {
    let hint = Hint::of(&document.name, &document.options);
    if document.is_unrelated() {
        return Ok(None);
    }
    let optional = document.found && matches!(hint, Hint::Open);
    let raw = Peeked::new(
        Box::new(Watched {
            inner: document.open()?,
            signals,
        }),
        Some(0),
    )?;
    let decoded = match document.origin {
        // Text in memory is UTF-8, whatever it declares.
        Origin::Text(_) => Ok((None, raw)),
        _ => decompress(raw).and_then(|bytes| Ok((doubt(&bytes.head), decode(bytes)?))),
    };
    let (doubt, stream) = match decoded {
        Err(_) if optional => return Ok(None),
        outcome => outcome?,
    };
    let detected = detect(&stream.head, hint, &document.options);
    let is_held_whole = matches!(
        detected.syntax,
        Syntax::Foreign(_) | Syntax::Rdf(Format::JsonLd)
    );
    let limit = document.options.whole_bytes.filter(|_| is_held_whole);
    let stream = bounds::bounded(stream, limit, document.options.stop.as_ref());
    Ok((detected.evident || !optional).then_some(Opened {
        detected,
        stream,
        doubt,
    }))
}

/// With `busy`, other documents will keep the other threads at work.
fn split<'a>(
    document: &'a Document,
    detected: Detected,
    stream: Peeked<'a>,
    busy: bool,
) -> Works<'a> {
    let chunk_bytes = chunk_bytes(document);
    if !matches!(
        detected.syntax,
        Syntax::Rdf(Format::NTriples | Format::NQuads)
    ) {
        return one(Work::Whole(detected.syntax, stream.into_stream()));
    }
    match (&document.origin, stream.offset) {
        (Origin::File(path), Some(origin)) if document.bytes > origin + chunk_bytes as u64 => {
            Box::new(
                (origin..document.bytes)
                    .step_by(chunk_bytes)
                    .map(move |start| {
                        let range = start..document.bytes.min(start + chunk_bytes as u64);
                        Work::Range {
                            path,
                            origin,
                            range,
                        }
                    }),
            )
        }
        // Jobs are made one at a time, so the decompression of many files is better left to them.
        _ if busy => one(Work::Whole(detected.syntax, stream.into_stream())),
        _ => {
            let chunks = StreamChunks::new(stream.into_stream(), chunk_bytes);
            Box::new(chunks.map(|chunk| chunk.map_or_else(Work::Fail, Work::Lines)))
        }
    }
}

fn chunk_bytes(document: &Document) -> usize {
    document
        .options
        .chunk_bytes
        .clamp(1, limits::TERM_BYTES / 2)
}

impl Job<'_> {
    /// Delivers the job's batches in order. A syntax error comes with the last of them.
    pub fn run(
        self,
        document: &Document,
        with_lines: bool,
        signals: &Signals,
        buffer: &mut Vec<u8>,
        deliver: &mut (dyn FnMut(Batch) + Send),
    ) -> io::Result<()> {
        match &document.options.stop {
            Some(stop) => bounds::until(stop, deliver, |deliver| {
                self.read(document, with_lines, signals, buffer, deliver)
            }),
            None => self.read(document, with_lines, signals, buffer, deliver),
        }
    }

    fn read(
        self,
        document: &Document,
        with_lines: bool,
        signals: &Signals,
        buffer: &mut Vec<u8>,
        deliver: &mut (dyn FnMut(Batch) + Send),
    ) -> io::Result<()> {
        let settings = Settings {
            scope: document.scope,
            lenient: document.options.lenient,
            strict: document.options.strict,
            with_lines,
            piece_bytes: match rayon::current_num_threads() {
                1 => 0,
                _ => (chunk_bytes(document) * 3).div_ceil(8),
            },
        };
        let graphs = self.detected.is_some_and(|detected| detected.graphs);
        match self.work {
            Work::Fail(error) => return Err(error),
            Work::Lines(chunk) => deliver(ntriples::read(&chunk, graphs, settings)),
            Work::Range {
                path,
                origin,
                range,
            } => {
                signals
                    .bytes_read
                    .fetch_add(range.end - range.start, Relaxed);
                let mut file = File::open(path)?;
                let mut batch = ntriples::batch_for((range.end - range.start) as usize);
                for start in range.clone().step_by(PIECE_BYTES) {
                    let piece = start..range.end.min(start + PIECE_BYTES as u64);
                    let lines = read_range(&mut file, origin, piece, buffer)?;
                    ntriples::read_into(&mut batch, lines, graphs, settings);
                }
                deliver(batch);
            }
            Work::Whole(Syntax::Rdf(Format::NTriples | Format::NQuads), stream) => {
                for chunk in StreamChunks::new(stream, chunk_bytes(document)) {
                    deliver(ntriples::read(&chunk?, graphs, settings));
                }
            }
            Work::Whole(syntax, stream) => {
                let mut sink = Sink::new(settings, deliver);
                let error = read_whole(document, syntax, graphs, stream, &mut sink).err();
                let last = Batch {
                    error,
                    ..sink.finish()
                };
                deliver(last);
            }
            Work::Note(message) => {
                let mut batch = Batch::with_capacity(0);
                batch.remarks.add(None, message);
                deliver(batch);
            }
        }
        Ok(())
    }
}

fn read_whole(
    document: &Document,
    syntax: Syntax,
    graphs: bool,
    stream: Stream,
    sink: &mut Sink,
) -> Result<(), SyntaxError> {
    let base = &document.base;
    match syntax {
        Syntax::Rdf(Format::RdfXml) => rdfxml::read(stream, base, sink),
        Syntax::Rdf(Format::JsonLd) => {
            let contexts = Contexts::of(document);
            jsonld::read(stream, base, Arc::new(move |iri| contexts.text(iri)), sink)
        }
        Syntax::Rdf(_) => turtle::read(stream, base, graphs, sink),
        Syntax::Foreign(syntax) => read_foreign(document, syntax, stream, sink),
    }
}

fn read_foreign(
    document: &Document,
    syntax: &dyn ForeignSyntax,
    stream: Stream,
    sink: &mut Sink,
) -> Result<(), SyntaxError> {
    let text = text::whole(stream, document.bytes)?;
    let mut sink = TermSink::new(sink, &document.base);
    syntax.read(&text, Some(&document.base), &mut sink)?;
    sink.finish()
}
