//! No document in any syntax causes a panic, and what is read can be written and read again.

#![no_main]

use libfuzzer_sys::fuzz_target;
use minerva_rdf::{Dataset, Format, Input, LoadError, LoadOptions};

fn read(text: &[u8], options: &LoadOptions) -> Result<Dataset, LoadError> {
    let mut dataset = Dataset::default();
    dataset
        .load(
            &[Input::text("fuzz", String::from_utf8_lossy(text))],
            options,
        )
        .map(|()| dataset)
}

fuzz_target!(|data: &[u8]| {
    let mut options = LoadOptions::default();
    options.lenient = data.len().is_multiple_of(4);
    let Ok(Dataset {
        graph,
        dictionary,
        prefixes,
        ..
    }) = read(data, &options)
    else {
        return;
    };
    for format in [Format::NTriples, Format::Turtle, Format::RdfXml] {
        let mut text = Vec::new();
        if minerva_rdf::write(&mut text, &[&graph], &dictionary, &prefixes, format).is_ok() {
            let again = read(&text, &LoadOptions::default()).expect("our own output is refused");
            assert_eq!(again.graph.len(), graph.len(), "{format} changes the graph");
        }
    }
});
