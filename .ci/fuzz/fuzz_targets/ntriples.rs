//! The N-Triples and N-Quads reader never panics, reads the same wherever chunks end, and finds
//! what oxttl finds in all that oxttl accepts.

#![no_main]

use std::collections::BTreeSet;

use libfuzzer_sys::fuzz_target;
use minerva_rdf::oxrdf::Term;
use minerva_rdf::{Dataset, Format, Input, LoadError, LoadOptions};

/// A triple as text, with blank nodes under the labels that the document gave them.
type Statement = [String; 3];

fn read(text: &str, chunk_bytes: usize, lenient: bool) -> Result<BTreeSet<Statement>, LoadError> {
    let mut options = LoadOptions::default();
    (options.format, options.lenient) = (Some(Format::NQuads), lenient);
    options.chunk_bytes = chunk_bytes;
    let mut dataset = Dataset::default();
    dataset.load(&[Input::text("fuzz", text)], &options)?;
    let text = |id| {
        let term = dataset.dictionary.term(id);
        assert_eq!(
            dataset.dictionary.find(term.as_ref()),
            Some(id),
            "a term is not canonical"
        );
        match term {
            Term::BlankNode(node) => format!("_:{}", &node.as_str()["b0_".len()..]),
            term => term.to_string(),
        }
    };
    Ok(dataset
        .graph
        .triples()
        .map(|t| [t.subject, t.predicate, t.object].map(text))
        .collect())
}

fuzz_target!(|data: &[u8]| {
    let Some((&first, rest)) = data.split_first() else {
        return;
    };
    let text = String::from_utf8_lossy(rest);
    let lenient = first & 1 == 1;
    let whole = read(&text, 1 << 20, lenient);
    assert_eq!(read(&text, usize::from(first) + 1, lenient), whole);
    let expected: Result<BTreeSet<Statement>, _> = oxttl::NQuadsParser::new()
        .for_slice(text.as_bytes())
        .map(|quad| {
            quad.map(|q| {
                [
                    q.subject.to_string(),
                    q.predicate.to_string(),
                    q.object.to_string(),
                ]
            })
        })
        .collect();
    if let Ok(expected) = expected {
        assert_eq!(whole, Ok(expected));
    }
});
