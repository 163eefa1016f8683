//! Where and how a benchmark is written.

mod answers;
mod document;
mod folder;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;
use std::str::FromStr;

pub(crate) use answers::{AnswerFiles, Answers, Iri, Text, Typed};
pub(crate) use document::Document;
pub(crate) use folder::Folder;

use crate::ParameterError;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const RDF_TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// Where and how to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The folder. It is created if it is missing.
    pub folder: PathBuf,
    /// The syntax of the data files.
    pub format: Format,
    /// The compression of the data files.
    pub compression: Compression,
    /// Accept a folder that is not empty. An earlier benchmark's files are removed; others stay.
    pub force: bool,
}

impl Output {
    /// Uncompressed N-Triples, in a folder that has to be empty.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            format: Format::NTriples,
            compression: Compression::None,
            force: false,
        }
    }
}

/// The syntax of the data files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// N-Triples, `nt`.
    NTriples,
    /// Turtle, `ttl`.
    Turtle,
    /// RDF/XML, `rdf`, which the original generators write.
    RdfXml,
}

impl Format {
    const ALL: [Self; 3] = [Self::NTriples, Self::Turtle, Self::RdfXml];

    fn extension(self) -> &'static str {
        match self {
            Self::NTriples => "nt",
            Self::Turtle => "ttl",
            Self::RdfXml => "rdf",
        }
    }
}

impl FromStr for Format {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "nt" | "ntriples" => Ok(Self::NTriples),
            "ttl" | "turtle" => Ok(Self::Turtle),
            "rdf" | "rdfxml" | "owl" => Ok(Self::RdfXml),
            _ => Err(ParameterError::new("the format", "nt, ttl or rdf", text)),
        }
    }
}

/// The compression of the data files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// Plain text.
    None,
    /// gzip, `.gz`.
    Gzip,
    /// Zstandard, `.zst`.
    Zstd,
    /// bzip2, `.bz2`.
    Bzip2,
}

impl Compression {
    const ALL: [Self; 4] = [Self::None, Self::Gzip, Self::Zstd, Self::Bzip2];

    fn suffix(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Gzip => ".gz",
            Self::Zstd => ".zst",
            Self::Bzip2 => ".bz2",
        }
    }

    fn apply(self, text: &[u8]) -> io::Result<Cow<'_, [u8]>> {
        Ok(Cow::Owned(match self {
            Self::None => return Ok(Cow::Borrowed(text)),
            Self::Gzip => {
                let mut encoder =
                    flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(4));
                encoder.write_all(text)?;
                encoder.finish()?
            }
            Self::Zstd => {
                ruzstd::encoding::compress_to_vec(text, ruzstd::encoding::CompressionLevel::Fastest)
            }
            Self::Bzip2 => {
                let mut encoder =
                    bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
                encoder.write_all(text)?;
                encoder.finish()?
            }
        }))
    }
}

impl FromStr for Compression {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "none" => Ok(Self::None),
            "gzip" | "gz" => Ok(Self::Gzip),
            "zstd" | "zst" => Ok(Self::Zstd),
            "bzip2" | "bz2" => Ok(Self::Bzip2),
            _ => Err(ParameterError::new(
                "the compression",
                "none, gzip, zstd or bzip2",
                text,
            )),
        }
    }
}
