//! W3C's RDF 1.1 and 1.2 syntax suites, run whole from their manifests.

use std::collections::BTreeSet;

use minerva_rdf::{Dataset, Format, Table, TermId, object_of, subject_of, vocab};

use crate::support::{corpus, load_inputs, options, oxttl_shape, shape};

const MANIFEST: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";

const NOT_A_NAME: &str = "published ontologies have such names, so they are read with a warning";

const VALID_BEFORE: &str =
    "RDF 1.1's grammar allows the literal, so files and stores that have it stay readable";

/// The tests that must fail, by the end of their file's name, and why.
const EXCLUSIONS: &[(&str, &str)] = &[
    ("rdfms-rdf-id/error001.rdf", NOT_A_NAME),
    ("rdfms-rdf-id/error002.rdf", NOT_A_NAME),
    ("rdfms-rdf-id/error003.rdf", NOT_A_NAME),
    ("rdfms-rdf-id/error004.rdf", NOT_A_NAME),
    ("rdfms-rdf-id/error005.rdf", NOT_A_NAME),
    ("rdfms-syntax-incomplete/error001.rdf", NOT_A_NAME),
    (
        "rdfms-difference-between-ID-and-about/error1.rdf",
        "an rdf:ID that is used twice still has one clear meaning, so it is read",
    ),
    ("ntriples-langdir-bad-3.nt", VALID_BEFORE),
    ("ntriples-langdir-bad-4.nt", VALID_BEFORE),
    ("ntriples-langdir-bad-5.nt", VALID_BEFORE),
    (
        "rdf12-xml-tt-01.rdf",
        "without rdf:version, parseType=\"Triple\" is an XML literal as in RDF 1.1, and is not dropped",
    ),
];

fn value(manifest: &Dataset, subject: TermId, property: TermId) -> Option<TermId> {
    let rows = manifest.graph.rows(Table::Link(property));
    rows.iter()
        .find(|&&row| subject_of(row) == subject)
        .map(|&row| object_of(row))
}

fn run(folder: &str, format: Format, least: usize) {
    let is_new = folder.contains('/');
    let (pack, version) = if is_new {
        ("w3c-1.2/rdf12", "rdf12")
    } else {
        ("w3c/rdf", "rdf11")
    };
    let root = corpus().join(pack).join(folder);
    let base = format!("https://w3c.github.io/rdf-tests/rdf/{version}/{folder}/");
    let at = |file: &str| options(|options| options.base = Some(format!("{base}{file}")));
    let manifest = load_inputs(&[root.join("manifest.ttl").into()], &at("manifest.ttl")).unwrap();
    let term = |name: &str| manifest.dictionary.find_iri(&format!("{MANIFEST}{name}"));
    let file = |test, name| {
        manifest
            .dictionary
            .iri(value(&manifest, test, term(name)?)?)?
            .strip_prefix(&base)
    };
    let mut cell = object_of(manifest.graph.rows(Table::Link(term("entries").unwrap()))[0]);
    let (mut count, mut wrong) = (0, Vec::new());
    while let Some(test) = value(&manifest, cell, vocab::rdf::FIRST) {
        cell = value(&manifest, cell, vocab::rdf::REST).unwrap();
        let negative = manifest.graph.triples().any(|triple| {
            (triple.subject, triple.predicate) == (test, vocab::rdf::TYPE)
                && manifest.dictionary.text(triple.object).contains("Negative")
        });
        let action = file(test, "action").unwrap();
        let mut options = at(action);
        options.format = Some(format);
        let outcome = load_inputs(&[root.join(action).into()], &options);
        let passed = match (&outcome, file(test, "result")) {
            (outcome, _) if negative => outcome.is_err(),
            (Ok(dataset), Some(result)) if folder.ends_with("c14n") => {
                let mut out = Vec::new();
                dataset
                    .write(&mut out, &Default::default(), format)
                    .unwrap();
                // A label gains the number of its file, and the order of lines is ours.
                let lines = |text: &str| {
                    BTreeSet::from_iter(
                        text.split_inclusive('\n')
                            .map(|line| line.replace("_:b0_", "_:")),
                    )
                };
                lines(str::from_utf8(&out).unwrap())
                    == lines(&std::fs::read_to_string(root.join(result)).unwrap())
            }
            // Without a feature that we cannot have, oxttl reads no RDF 1.2.
            (Ok(dataset), Some(result)) if is_new => {
                shape(dataset)
                    == shape(&load_inputs(&[root.join(result).into()], &at(result)).unwrap())
            }
            (Ok(dataset), Some(result)) => {
                Some(shape(dataset)) == oxttl_shape(&std::fs::read(root.join(result)).unwrap())
            }
            (outcome, _) => outcome.is_ok(),
        };
        // What is valid is also told from its name and content alone.
        let detected = load_inputs(&[root.join(action).into()], &at(action));
        let agrees =
            negative || detected.ok().map(|d| shape(&d)) == outcome.as_ref().ok().map(shape);
        let excluded = EXCLUSIONS.iter().any(|(name, _)| action.ends_with(name));
        if (passed && agrees) == excluded {
            wrong.push(format!(
                "{action}: passed {passed}, agrees {agrees}, {:?}",
                outcome.err()
            ));
        }
        count += 1;
    }
    println!("{folder}: {count} tests");
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(count >= least, "only {count} tests were found");
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_n_triples_suite_passes() {
    run("rdf-n-triples", Format::NTriples, 68);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_n_quads_suite_passes() {
    run("rdf-n-quads", Format::NQuads, 85);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_turtle_suite_passes() {
    run("rdf-turtle", Format::Turtle, 290);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_trig_suite_passes() {
    run("rdf-trig", Format::TriG, 330);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_rdf_xml_suite_passes() {
    run("rdf-xml", Format::RdfXml, 160);
}

#[test]
#[ignore = "needs MINERVA_CORPUS"]
fn the_rdf_1_2_suites_pass() {
    run("rdf-n-triples/syntax", Format::NTriples, 29);
    run("rdf-n-triples/c14n", Format::NTriples, 41);
    run("rdf-n-quads/syntax", Format::NQuads, 27);
    run("rdf-n-quads/c14n", Format::NQuads, 41);
    run("rdf-turtle/syntax", Format::Turtle, 74);
    run("rdf-turtle/eval", Format::Turtle, 29);
    run("rdf-trig/syntax", Format::TriG, 35);
    run("rdf-trig/eval", Format::TriG, 25);
    run("rdf-xml/eval", Format::RdfXml, 31);
}
