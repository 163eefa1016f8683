//! The RDF syntaxes.

use std::fmt;

/// An RDF syntax. Each can be read and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// N-Triples.
    NTriples,
    /// Turtle.
    Turtle,
    /// RDF/XML.
    RdfXml,
    /// N-Quads.
    NQuads,
    /// TriG.
    TriG,
    /// JSON-LD.
    JsonLd,
}

impl Format {
    /// Every syntax. It is not a stable API, as its length would grow with a new one.
    #[doc(hidden)]
    pub const ALL: [Self; 6] = [
        Self::NTriples,
        Self::Turtle,
        Self::RdfXml,
        Self::NQuads,
        Self::TriG,
        Self::JsonLd,
    ];

    /// The syntax that a file extension, without its dot and in any case, suggests.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "nt" | "ntriples" => Self::NTriples,
            "ttl" | "turtle" | "n3" => Self::Turtle,
            "rdf" | "owl" | "rdfs" | "rdfxml" | "daml" | "xml" => Self::RdfXml,
            "nq" | "nquads" => Self::NQuads,
            "trig" => Self::TriG,
            "jsonld" | "json" => Self::JsonLd,
            _ => return None,
        })
    }

    /// The usual file extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::NTriples => "nt",
            Self::Turtle => "ttl",
            Self::RdfXml => "rdf",
            Self::NQuads => "nq",
            Self::TriG => "trig",
            Self::JsonLd => "jsonld",
        }
    }

    /// The name that its specification uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::NTriples => "N-Triples",
            Self::Turtle => "Turtle",
            Self::RdfXml => "RDF/XML",
            Self::NQuads => "N-Quads",
            Self::TriG => "TriG",
            Self::JsonLd => "JSON-LD",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
