//! Which syntax a document is in. Content decides, and the extension only where content cannot.

use std::path::Path;

use super::LoadOptions;
use super::decompress::HEAD_BYTES;
use crate::read::line::LineReader;
use crate::read::ntriples::split_line;
use crate::vocab::rdf;
use crate::{ForeignSyntax, Format};

/// A syntax that can be read.
#[derive(Clone, Copy)]
pub(super) enum Syntax {
    Rdf(Format),
    Foreign(&'static dyn ForeignSyntax),
}

impl Syntax {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rdf(format) => format.name(),
            Self::Foreign(syntax) => syntax.name(),
        }
    }
}

/// What a file's name says.
#[derive(Clone, Copy)]
pub(super) enum Hint {
    /// It is an ontology or RDF, most likely in this syntax.
    Related(Syntax),
    /// It could be anything, as with `.xml` or no extension.
    Open,
    /// It is something else, as with `.md`.
    Unrelated,
}

impl Hint {
    pub fn of(name: &str, options: &LoadOptions) -> Self {
        let name = name.to_ascii_lowercase();
        let packed = [".gz", ".gzip", ".zst", ".zstd", ".bz2", ".xz", ".zip"];
        let name = packed.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name);
        let extension = Path::new(name).extension().and_then(|text| text.to_str()).unwrap_or("");
        // A version or a part's number, as in `onto-1.2`, is no extension.
        if matches!(extension, "xml" | "json" | "txt") || extension.bytes().all(|b| b.is_ascii_digit()) {
            return Self::Open;
        }
        let foreign = options.foreign.iter().find(|syntax| syntax.extensions().contains(&extension));
        (Format::from_extension(extension).map(Syntax::Rdf))
            .or(foreign.map(|&syntax| Syntax::Foreign(syntax)))
            .map_or(Self::Unrelated, Self::Related)
    }
}

/// A syntax, and whether the start of the document clearly is in it.
#[derive(Clone, Copy)]
pub(super) struct Detected {
    pub syntax: Syntax,
    pub evident: bool,
}

pub(super) fn detect(head: &[u8], hint: Hint, options: &LoadOptions) -> Detected {
    let rdf = |format, evident| Detected { syntax: Syntax::Rdf(format), evident };
    if let Some(format) = options.format {
        return rdf(format, true);
    }
    let text = str::from_utf8(head).map_or_else(|_| String::from_utf8_lossy(head), Into::into);
    let start = significant_lines(&text).next().unwrap_or("");
    let named = match hint {
        Hint::Related(Syntax::Rdf(format)) => Some(format),
        _ => None,
    };
    let turtle = if named == Some(Format::TriG) { Format::TriG } else { Format::Turtle };
    let by_line = named.filter(|format| matches!(format, Format::NTriples | Format::NQuads));
    let xml = is_xml(text.trim_start());
    if xml && text.contains("<rdf:RDF") && !text.contains("<Ontology") {
        return rdf(Format::RdfXml, true);
    }
    if is_directive(start) {
        return rdf(turtle, !is_sparql(&text));
    }
    let lines = survey_lines(head);
    if lines.good > 0 && lines.first_bad.is_none() || lines.quads {
        let named_turtle = matches!(named, Some(Format::Turtle | Format::TriG));
        return match () {
            () if lines.quads && (lines.first_bad.is_none() || !named_turtle) => rdf(Format::NQuads, true),
            () if named_turtle => rdf(turtle, true),
            () => rdf(by_line.unwrap_or(Format::NTriples), true),
        };
    }
    if let Some(&syntax) = options.foreign.iter().find(|syntax| syntax.recognises(&text)) {
        return Detected { syntax: Syntax::Foreign(syntax), evident: true };
    }
    let json = is_json(text.trim_start());
    match hint {
        Hint::Related(syntax @ Syntax::Foreign(_)) if !text.contains(rdf::NAMESPACE) && lines.good == 0 => {
            Detected { syntax, evident: false }
        }
        _ if xml => rdf(Format::RdfXml, text.contains(rdf::NAMESPACE) && !text.contains("<catalog")),
        _ if json => rdf(Format::JsonLd, text.contains("\"@context\"") || text.contains("\"@id\"")),
        _ => match (by_line, lines.first_bad) {
            (Some(format), bad) if !bad.is_some_and(continues_as_turtle) => rdf(format, false),
            _ => rdf(turtle, lines.good > 0),
        },
    }
}

fn significant_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn first_word_is(line: &str, words: &[&str]) -> bool {
    let first = line.split([' ', '\t', '<', '{']).next().unwrap_or("");
    words.iter().any(|word| first.eq_ignore_ascii_case(word))
}

fn is_directive(line: &str) -> bool {
    line.starts_with("@prefix")
        || line.starts_with("@base")
        || (first_word_is(line, &["prefix", "base"]) && line.contains('<') && !line.contains(":="))
}

fn is_sparql(text: &str) -> bool {
    let forms = ["select", "ask", "construct", "describe", "insert", "delete"];
    significant_lines(text).find(|line| !is_directive(line)).is_some_and(|line| first_word_is(line, &forms))
}

/// XML starts with a declaration, a comment or a tag with attributes. An IRI holds no space.
fn is_xml(text: &str) -> bool {
    let Some(tag) = text.strip_prefix('<') else { return false };
    let name_end = tag.find(|c: char| !c.is_alphanumeric() && !matches!(c, ':' | '-' | '_' | '.'));
    let after = &tag[name_end.unwrap_or(tag.len())..];
    ["?xml", "!--", "!DOCTYPE", "!doctype", "html>"].iter().any(|start| tag.starts_with(start))
        || (after.starts_with(char::is_whitespace) && after.split('>').next().is_some_and(|rest| rest.contains('=')))
}

/// TriG can start with `{` and Turtle with `[`, but not with `{"` or `[{`.
fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next(), marks.next()),
        (Some('{'), Some('"'), _) | (Some('['), Some('{'), _) | (Some('['), Some(']'), None)
    )
}

/// Whether a line that is not N-Triples looks like Turtle rather than like a mistake.
fn continues_as_turtle(line: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line.trim_ascii());
    line.ends_with([';', ',', '{', '[', '(']) || is_directive(&line)
}

/// How far the start of a document reads as N-Quads.
struct Lines<'a> {
    good: usize,
    quads: bool,
    first_bad: Option<&'a [u8]>,
}

fn survey_lines(head: &[u8]) -> Lines<'_> {
    let mut lines = Lines { good: 0, quads: false, first_bad: None };
    let mut reader = LineReader::default();
    let mut rest = head;
    while !rest.is_empty() && lines.first_bad.is_none() {
        let (line, after) = split_line(rest);
        rest = after;
        // The head may end in the middle of a line. It lacks at most a byte-order mark when full.
        if rest.is_empty() && head.len() + 4 >= HEAD_BYTES {
            break;
        }
        match reader.read(line, 0, true) {
            Ok(terms) => {
                lines.good += usize::from(!terms.is_empty());
                lines.quads |= terms.len() == 4;
            }
            Err(_) => lines.first_bad = Some(line),
        }
    }
    lines
}
