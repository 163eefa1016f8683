//! The formats of results that are one document: JSON and XML, with SPARQL 1.2's terms.

use std::io::{self, Write};

use minerva_rdf::{LiteralParts, triple_term};
use oxrdf::Variable;
use oxrdf::vocab::xsd;

const XML_START: &str =
    r#"<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#">"#;
const POSITIONS: [&str; 3] = ["subject", "predicate", "object"];

/// Terms come in canonical N-Triples.
#[derive(Clone, Copy)]
pub(super) enum Document {
    Json,
    Xml,
}

impl Document {
    pub fn boolean(self, out: &mut dyn Write, answer: bool) -> io::Result<()> {
        match self {
            Self::Json => writeln!(out, r#"{{"head":{{}},"boolean":{answer}}}"#),
            Self::Xml => writeln!(
                out,
                "{XML_START}<head></head><boolean>{answer}</boolean></sparql>"
            ),
        }
    }

    /// A variable's name has nothing to escape.
    pub fn start(self, out: &mut impl Write, variables: &[Variable]) -> io::Result<()> {
        let names = variables.iter().map(Variable::as_str);
        match self {
            Self::Json => {
                let names = Vec::from_iter(names.map(|name| format!("\"{name}\""))).join(",");
                write!(
                    out,
                    r#"{{"head":{{"vars":[{names}]}},"results":{{"bindings":["#
                )
            }
            Self::Xml => {
                let names =
                    String::from_iter(names.map(|name| format!(r#"<variable name="{name}"/>"#)));
                write!(out, "{XML_START}<head>{names}</head><results>")
            }
        }
    }

    /// What stands before and after a row.
    pub fn around_row(self, is_first: bool) -> [&'static [u8]; 2] {
        match self {
            Self::Json if is_first => [b"{", b"}"],
            Self::Json => [b",{", b"}"],
            Self::Xml => [b"<result>", b"</result>"],
        }
    }

    pub fn binding(
        self,
        out: &mut impl Write,
        is_first: bool,
        name: &str,
        term: &str,
    ) -> io::Result<()> {
        match self {
            Self::Json => {
                put(out, [if is_first { "\"" } else { ",\"" }, name, "\":"])?;
                json_term(out, term)
            }
            Self::Xml => {
                put(out, ["<binding name=\"", name, "\">"])?;
                xml_term(out, term)?;
                put(out, ["</binding>"])
            }
        }
    }

    pub fn end(self) -> &'static [u8] {
        match self {
            Self::Json => b"]}}\n",
            Self::Xml => b"</results></sparql>\n",
        }
    }
}

fn put<const N: usize>(out: &mut impl Write, pieces: [&str; N]) -> io::Result<()> {
    (pieces.iter()).try_for_each(|piece| out.write_all(piece.as_bytes()))
}

/// The name that both formats give to the kind of an IRI or a blank node, and its value.
fn resource(term: &str) -> (&'static str, &str) {
    match term.strip_prefix("_:") {
        Some(label) => ("bnode", label),
        None => ("uri", &term[1..term.len() - 1]),
    }
}

/// The attributes of a literal, which both formats name alike.
fn attributes<'a>(
    literal: &LiteralParts<'a>,
) -> impl Iterator<Item = (&'static str, &'a str)> + use<'a> {
    let (language, direction) = literal.language.map(minerva_rdf::split_direction).unzip();
    let is_typed = language.is_none() && literal.datatype != xsd::STRING.as_str();
    let values = [
        language,
        direction.flatten(),
        is_typed.then_some(literal.datatype),
    ];
    (["xml:lang", "its:dir", "datatype"].into_iter().zip(values))
        .filter_map(|(name, value)| Some((name, value?)))
}

/// The escapes of canonical N-Triples are JSON's, and no IRI or label needs one.
fn json_term(out: &mut impl Write, term: &str) -> io::Result<()> {
    if let Some(parts) = triple_term::parts(term) {
        put(out, [r#"{"type":"triple","value":{"#])?;
        for (position, part) in POSITIONS.into_iter().zip(parts) {
            Document::Json.binding(out, position == POSITIONS[0], position, part)?;
        }
        put(out, ["}}"])
    } else if let Some(literal) = LiteralParts::of(term) {
        let quoted = &term[..=term.rfind('"').unwrap_or_default()];
        put(out, [r#"{"type":"literal","value":"#, quoted])?;
        attributes(&literal)
            .try_for_each(|(name, value)| put(out, [",\"", name, "\":\"", value, "\""]))?;
        put(out, ["}"])
    } else {
        let (kind, value) = resource(term);
        put(out, [r#"{"type":""#, kind, r#"","value":""#, value, "\"}"])
    }
}

fn xml_term(out: &mut impl Write, term: &str) -> io::Result<()> {
    if let Some(parts) = triple_term::parts(term) {
        put(out, ["<triple>"])?;
        for (position, part) in POSITIONS.into_iter().zip(parts) {
            put(out, ["<", position, ">"])?;
            xml_term(out, part)?;
            put(out, ["</", position, ">"])?;
        }
        put(out, ["</triple>"])
    } else if let Some(literal) = LiteralParts::of(term) {
        put(out, ["<literal"])?;
        for (name, value) in attributes(&literal) {
            if name == "its:dir" {
                put(
                    out,
                    [r#" xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0""#],
                )?;
            }
            put(out, [" ", name, "=\""])?;
            xml_text(out, value)?;
            put(out, ["\""])?;
        }
        put(out, [">"])?;
        xml_text(out, &literal.lexical)?;
        put(out, ["</literal>"])
    } else {
        let (kind, value) = resource(term);
        put(out, ["<", kind, ">"])?;
        xml_text(out, value)?;
        put(out, ["</", kind, ">"])
    }
}

/// A parser would turn a raw carriage return into a line feed, and some trim a text's ends, so such
/// white space becomes references. The other controls, U+FFFE and U+FFFF cannot stand in XML 1.0.
fn xml_text(out: &mut impl Write, text: &str) -> io::Result<()> {
    const SPACE: [char; 4] = [' ', '\t', '\n', '\r'];
    let inner =
        text.len() - text.trim_start_matches(SPACE).len()..text.trim_end_matches(SPACE).len();
    let mut written = 0;
    for (at, c) in text.char_indices() {
        let reference = match c {
            '<' => "&lt;",
            '>' => "&gt;",
            '&' => "&amp;",
            '"' => "&quot;",
            '\'' => "&apos;",
            '\r' => "&#13;",
            ' ' | '\t' | '\n' if inner.contains(&at) => continue,
            ' ' => "&#32;",
            '\t' => "&#9;",
            '\n' => "&#10;",
            ..' ' | '\u{fffe}' | '\u{ffff}' => {
                let code = u32::from(c);
                let cause = format!(
                    "XML cannot hold the character U+{code:04X} of a result; use JSON or TSV"
                );
                return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
            }
            _ => continue,
        };
        put(out, [&text[written..at], reference])?;
        written = at + 1;
    }
    put(out, [&text[written..]])
}
