//! Where the cuts between shares fall.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use crate::Format;
use crate::load::LoadError;
use crate::load::decode::decode;
use crate::load::decompress::{Peeked, decompress};
use crate::load::detect::{Hint, Syntax, detect};
use crate::load::documents::{Document, Origin};

/// The documents of a share, the outer ones perhaps in part, with their numbers among all.
pub(super) fn of_share(
    documents: &[Document],
    index: usize,
    count: usize,
) -> Result<(Vec<usize>, Vec<Document>), LoadError> {
    // An empty document takes up a byte, so that it lies in just one share.
    let width = |document: &Document| document.bytes.max(1);
    let total: u128 = documents.iter().map(width).map(u128::from).sum();
    let [from, to] = [index, index + 1].map(|cut| (total * cut as u128 / count as u128) as u64);
    let (mut numbers, mut parts, mut end) = (Vec::new(), Vec::new(), 0);
    for (number, document) in documents.iter().enumerate() {
        let start = end;
        end += width(document);
        if end <= from || to <= start {
            continue;
        }
        let is_cut = start < from || to < end;
        let part = match is_cut.then(|| as_lines(document)).flatten() {
            Some((path, format)) => {
                let [from, to] = [from, to].map(|cut| cut.clamp(start, end) - start);
                let part = lines_between(document, path, format, from, to);
                Some(part.map_err(|error| LoadError::io(&document.name, &error))?)
            }
            None => ((from..to).contains(&(start + (end - start) / 2))).then(|| document.clone()),
        };
        numbers.extend(part.is_some().then_some(number));
        parts.extend(part);
    }
    Ok((numbers, parts))
}

/// The path and the syntax of a document that can be read from any line on.
fn as_lines(document: &Document) -> Option<(&Path, Format)> {
    let hint = Hint::of(&document.name, &document.options);
    let Origin::File(path) = &document.origin else {
        return None;
    };
    if document.found && matches!(hint, Hint::Unrelated) {
        return None;
    }
    let raw = Peeked::new(document.open().ok()?, Some(0)).ok()?;
    let text = decompress(raw).and_then(decode).ok()?;
    let detected = detect(&text.head, hint, &document.options);
    let is_lines = matches!(
        detected.syntax,
        Syntax::Rdf(Format::NTriples | Format::NQuads)
    );
    let format = if detected.graphs {
        Format::NQuads
    } else {
        Format::NTriples
    };
    (is_lines && detected.evident && text.offset.is_some()).then_some((path, format))
}

fn lines_between(
    document: &Document,
    path: &Path,
    format: Format,
    from: u64,
    to: u64,
) -> io::Result<Document> {
    let range = next_line(path, from)?..next_line(path, to)?;
    let mut part = document.clone();
    (part.bytes, part.options.format) = (range.end - range.start, Some(format));
    part.origin = Origin::Part(path.to_owned(), range);
    Ok(part)
}

/// The offset after the first line feed that ends at `offset` or later.
fn next_line(path: &Path, offset: u64) -> io::Result<u64> {
    let Some(before) = offset.checked_sub(1) else {
        return Ok(0);
    };
    let mut file = BufReader::new(File::open(path)?);
    file.seek(SeekFrom::Start(before))?;
    Ok(before + io::BufRead::skip_until(&mut file, b'\n')? as u64)
}

/// The lines of a file that come before its part. This reads them, so it is for messages only.
pub(super) fn lines_before(part: &Document) -> u64 {
    let Origin::Part(path, range) = &part.origin else {
        return 0;
    };
    let count = |file: File| {
        let (mut lines, mut last) = (0, 0);
        for byte in BufReader::new(file.take(range.start)).bytes() {
            let Ok(byte) = byte else { break };
            lines += u64::from(byte == b'\r' || (byte == b'\n' && last != b'\r'));
            last = byte;
        }
        lines
    };
    File::open(path).map_or(0, count)
}
