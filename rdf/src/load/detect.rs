//! Which syntax a document is in. Content decides, and the extension only where content cannot.

use std::path::Path;

use super::LoadOptions;
use super::decompress::HEAD_BYTES;
use crate::names::is_prefix;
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
        let name = packed
            .iter()
            .find_map(|suffix| name.strip_suffix(suffix))
            .unwrap_or(&name);
        let extension = Path::new(name)
            .extension()
            .and_then(|text| text.to_str())
            .unwrap_or("");
        // A version or a part's number, as in `onto-1.2`, is no extension.
        if matches!(extension, "xml" | "json" | "txt")
            || extension.bytes().all(|b| b.is_ascii_digit())
        {
            return Self::Open;
        }
        let foreign = options
            .foreign
            .iter()
            .find(|syntax| syntax.extensions().contains(&extension));
        (Format::from_extension(extension).map(Syntax::Rdf))
            .or(foreign.map(|&syntax| Syntax::Foreign(syntax)))
            .map_or(Self::Unrelated, Self::Related)
    }
}

/// The syntax to read a document in.
#[derive(Clone, Copy)]
pub(super) struct Detected {
    pub syntax: Syntax,
    /// Whether the start of the document clearly is in that syntax.
    pub evident: bool,
    /// Whether named graphs may turn up, which the start of a document cannot rule out.
    pub graphs: bool,
}

/// Looks at the start of a decoded document.
pub(super) fn detect(head: &[u8], hint: Hint, options: &LoadOptions) -> Detected {
    if let Some(format) = options.format {
        let graphs = matches!(format, Format::NQuads | Format::TriG);
        return Detected {
            syntax: Syntax::Rdf(format),
            evident: true,
            graphs,
        };
    }
    let named = match hint {
        Hint::Related(Syntax::Rdf(format)) => Some(format),
        _ => None,
    };
    let (syntax, evident) = guess(head, hint, named, options);
    let only_triples =
        named == Some(Format::NTriples) && matches!(syntax, Syntax::Rdf(Format::NTriples));
    Detected {
        syntax,
        evident,
        graphs: !only_triples,
    }
}

/// Tries the surest signs first.
fn guess(head: &[u8], hint: Hint, named: Option<Format>, options: &LoadOptions) -> (Syntax, bool) {
    let rdf = |format, evident| (Syntax::Rdf(format), evident);
    let text = str::from_utf8(head).map_or_else(|_| String::from_utf8_lossy(head), Into::into);
    let named_turtle = named.filter(|format| matches!(format, Format::Turtle | Format::TriG));
    let named_lines = named.filter(|format| matches!(format, Format::NTriples | Format::NQuads));
    let turtle = named_turtle.unwrap_or(Format::Turtle);

    let xml = is_xml(text.trim_start());
    if xml
        && text
            .find("<rdf:RDF")
            .is_some_and(|root| !text[..root].contains("<Ontology"))
    {
        return rdf(Format::RdfXml, true);
    }
    if significant_lines(&text).next().is_some_and(is_directive) {
        return rdf(turtle, !is_sparql(&text));
    }
    let lines = survey_lines(head);
    let mistake = lines
        .first_bad
        .is_some_and(|line| !continues_as_turtle(line));
    if lines.good > 0 {
        let all_lines =
            lines.first_bad.is_none() || (mistake && (options.lenient || named_lines.is_some()));
        return match (lines.quads, named_turtle) {
            (true, _) => rdf(Format::NQuads, true),
            (false, None) if all_lines => rdf(named_lines.unwrap_or(Format::NTriples), true),
            (false, _) => rdf(turtle, true),
        };
    }
    if let Some(&syntax) = options
        .foreign
        .iter()
        .find(|syntax| syntax.recognises(&text))
    {
        return (Syntax::Foreign(syntax), true);
    }
    let mentions_rdf = text.contains(rdf::NAMESPACE);
    match (hint, named_lines) {
        (Hint::Related(syntax @ Syntax::Foreign(_)), _) if !mentions_rdf => (syntax, false),
        _ if xml => rdf(Format::RdfXml, mentions_rdf && !text.contains("<catalog")),
        _ if is_json(&text) => rdf(
            Format::JsonLd,
            text.contains("\"@context\"") || text.contains("\"@id\""),
        ),
        (_, Some(format)) if mistake || lines.first_bad.is_none() => rdf(format, false),
        _ => rdf(turtle, false),
    }
}

fn significant_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn first_word_is(line: &str, words: &[&str]) -> bool {
    let first = line.split([' ', '\t', '<', '{']).next().unwrap_or("");
    words.iter().any(|word| first.eq_ignore_ascii_case(word))
}

fn is_directive(line: &str) -> bool {
    line.starts_with("@prefix")
        || line.starts_with("@base")
        || line.starts_with("@version")
        || line.split_once('<').is_some_and(|(start, _)| {
            match start.split_whitespace().collect::<Vec<_>>()[..] {
                [word] => word.eq_ignore_ascii_case("base"),
                [word, prefix] => {
                    word.eq_ignore_ascii_case("prefix")
                        && prefix.strip_suffix(':').is_some_and(is_prefix)
                }
                _ => false,
            }
        })
}

fn is_sparql(text: &str) -> bool {
    let forms = ["select", "ask", "construct", "describe", "insert", "delete"];
    significant_lines(text)
        .find(|line| !is_directive(line))
        .is_some_and(|line| first_word_is(line, &forms))
}

/// XML starts with a declaration, a comment or a tag with attributes. An IRI holds no space.
fn is_xml(text: &str) -> bool {
    let Some(tag) = text.strip_prefix('<') else {
        return false;
    };
    let name_end = tag.find(|c: char| !c.is_alphanumeric() && !matches!(c, ':' | '-' | '_' | '.'));
    let after = &tag[name_end.unwrap_or(tag.len())..];
    ["?xml", "!--", "!DOCTYPE", "!doctype", "html>"]
        .iter()
        .any(|start| tag.starts_with(start))
        || (after.starts_with(char::is_whitespace)
            && after
                .split('>')
                .next()
                .is_some_and(|rest| rest.contains('=')))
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
    let mut lines = Lines {
        good: 0,
        quads: false,
        first_bad: None,
    };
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
