//! Real files.

use std::path::{Path, PathBuf};

use minerva_rdf::{Format, LoadOptions};

use crate::support::{corpus, lines, load, load_inputs, written};

fn rdf_files(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let extension = path
            .extension()
            .and_then(|text| text.to_str())
            .unwrap_or("ttl");
        if path.is_dir() {
            rdf_files(&path, found);
        } else if extension == "gz"
            || (extension != "json" && Format::from_extension(extension).is_some())
        {
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            let other = ["Ontology(", "<catalog", "<Ontology"]
                .iter()
                .any(|sign| text.contains(sign));
            if !other || text.contains("<rdf:RDF") {
                found.push(path);
            }
        }
    }
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn every_rdf_file_loads_and_survives_every_writer() {
    let mut files = Vec::new();
    for pack in [
        "files",
        "classify",
        "classify-small",
        "owl2",
        "faults",
        "exchange",
    ] {
        rdf_files(&corpus().join(pack), &mut files);
    }
    assert!(files.len() > 500, "only {} files were found", files.len());
    // Telling blank nodes apart takes too long on graphs of this size.
    let summary = |lines: Vec<String>| {
        let word = |word| {
            if str::starts_with(word, "_:b") {
                "_"
            } else {
                word
            }
        };
        let mut lines: Vec<String> = lines
            .iter()
            .map(|line| line.split(' ').map(word).collect())
            .collect();
        lines.sort();
        lines
    };
    for path in files {
        let dataset = load_inputs(&[path.clone().into()], &LoadOptions::default()).unwrap();
        let expected = summary(lines(&dataset));
        for format in [
            Format::NTriples,
            Format::Turtle,
            Format::RdfXml,
            Format::JsonLd,
        ] {
            let text =
                written(&dataset, format).unwrap_or_else(|error| panic!("{path:?}: {error}"));
            let again = load("unnamed", &text).unwrap_or_else(|error| panic!("{path:?}: {error}"));
            assert!(
                summary(lines(&again)) == expected,
                "{path:?} changes as {format}"
            );
        }
    }
}
