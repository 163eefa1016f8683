//! Texts that come with the data, such as queries, rules and catalogs.

use std::fs::File;
use std::io::{self, Read};

use super::decode::decode;
use super::decompress::{Peeked, Stream, decompress};
use super::{Input, LoadError};
use crate::window::{Fault, Position};
use crate::{SyntaxError, limits};

/// The name and the text of an input, which may be compressed or encoded in any way that data may.
///
/// # Errors
///
/// If it cannot be read, or is not valid in its encoding.
pub fn read_text(input: &Input) -> Result<(String, String), LoadError> {
    let (name, stream): (_, io::Result<Stream>) = match input {
        Input::Text { name, text } => {
            return Ok((name.clone(), text.trim_start_matches('\u{feff}').to_owned()));
        }
        Input::Path(path) => (
            path.display().to_string(),
            File::open(path).map(|file| Box::new(file) as _),
        ),
        Input::Stdin => ("standard input".to_owned(), Ok(Box::new(io::stdin()))),
    };
    let stream = stream
        .and_then(|stream| decode(decompress(Peeked::new(stream, None)?)?))
        .map_err(|error| LoadError::io(&name, &error))?;
    match whole(stream.into_stream(), 0) {
        Ok(text) => Ok((name, text)),
        Err(error) => Err(LoadError::syntax(&name, 0, error)),
    }
}

/// All of a stream of UTF-8, which may have about this many bytes.
pub(super) fn whole(stream: Stream, expected: u64) -> Result<String, SyntaxError> {
    let limit = limits::WHOLE_DOCUMENT_BYTES;
    let mut bytes = Vec::with_capacity(expected.min(limit as u64) as usize + 1);
    let fault = match stream.take(limit as u64 + 1).read_to_end(&mut bytes) {
        Err(error) => Fault::new(bytes.len(), error.to_string()),
        Ok(length) if length > limit => {
            let limit = limit >> 30;
            Fault::new(
                0,
                format!("the file is past the limit of {limit} GiB for its syntax"),
            )
        }
        Ok(_) => {
            return String::from_utf8(bytes).map_err(|error| {
                let (bytes, at) = (error.as_bytes(), error.utf8_error().valid_up_to());
                Fault::not_utf8(at, bytes[at]).place(Position::START, bytes)
            });
        }
    };
    Err(fault.place(Position::START, &bytes))
}
