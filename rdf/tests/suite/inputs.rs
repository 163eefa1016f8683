//! Files, folders, and what a dataset remembers of them.

use std::fs;
use std::sync::{Arc, Mutex};

use minerva_rdf::{Dataset, Format, Input, LoadOptions, Triple};
use tempfile::TempDir;

use crate::support::*;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn a_folder_is_read_at_every_depth_and_unrelated_files_get_one_note() {
    let folder = folder(&[
        ("README.md", "<urn:not> <urn:this> <urn:one> ."),
        ("a.ttl", "<urn:a> <urn:p> 1 ."),
        (
            "catalog-v001.xml",
            "<?xml version='1.0'?><catalog xmlns='urn:c'/>",
        ),
        ("deep/er/unnamed", "<urn:b> <urn:p> <urn:c> ."),
        ("package.json", "{\"name\": \"x\"}"),
        ("query", "PREFIX : <urn:>\nSELECT * { ?s ?p ?o }"),
        (".hidden/b.ttl", "broken"),
    ]);
    let dataset = load_inputs(&[folder.path().into()], &LoadOptions::default()).unwrap();
    assert_eq!((dataset.graph.len(), dataset.sources.len()), (2, 2));
    let [note] = &dataset.warnings[..] else {
        panic!("{:?}", dataset.warnings)
    };
    assert!(
        note.place.file.ends_with("README.md") && note.count == 4,
        "{note}"
    );
}

#[test]
fn a_missing_file_and_a_folder_with_nothing_to_read_are_errors() {
    let folder = folder(&[("notes.txt", "nothing")]);
    let message = |path: &std::path::Path| {
        load_inputs(&[path.into()], &LoadOptions::default())
            .unwrap_err()
            .message
    };
    assert_eq!(
        message(&folder.path().join("a.ttl")),
        "there is no such file or folder"
    );
    assert_eq!(
        message(folder.path()),
        "the folder holds no RDF or ontology file"
    );
}

#[cfg(unix)]
#[test]
fn a_link_back_to_a_folder_is_followed_once() {
    let folder = folder(&[("a.ttl", "[] <urn:p> 1 .")]);
    std::os::unix::fs::symlink(folder.path(), folder.path().join("again")).unwrap();
    assert_eq!(
        load_inputs(&[folder.path().into()], &LoadOptions::default())
            .unwrap()
            .graph
            .len(),
        1
    );
}

#[test]
fn blank_nodes_are_kept_apart_between_files_but_a_file_is_read_once() {
    let folder = folder(&[
        ("a.nt", "_:x <urn:p> <urn:o> ."),
        ("b.ttl", "_:x <urn:p> <urn:o> ."),
    ]);
    let inputs = [folder.path().into(), folder.path().join("a.nt").into()];
    let mut dataset = load_inputs(&inputs, &LoadOptions::default()).unwrap();
    dataset.load(&inputs, &LoadOptions::default()).unwrap();
    assert_eq!(dataset.graph.len(), 2);
    dataset
        .load(
            &[Input::text("c.nt", "_:x <urn:p> <urn:o> .")],
            &LoadOptions::default(),
        )
        .unwrap();
    assert_eq!(dataset.graph.len(), 3);
}

#[test]
fn blank_nodes_are_kept_apart_from_those_of_a_restored_dictionary() {
    let first = load("a.nt", "_:x <urn:p> <urn:o> .").unwrap();
    let node = first
        .dictionary
        .term(first.graph.triples().next().unwrap().subject);
    let mut second = Dataset::default();
    let restored = second.dictionary.intern(node.as_ref());
    second
        .load(
            &[Input::text("a.nt", "_:x <urn:p> <urn:o> .")],
            &LoadOptions::default(),
        )
        .unwrap();
    assert_ne!(second.graph.triples().next().unwrap().subject, restored);
}

#[test]
fn many_files_give_the_same_output_and_the_same_error_on_any_number_of_threads() {
    let file = |n: usize| {
        let text = format!("[] <urn:p{}> ( <urn:o{n}> {n} ) .\n", n % 3);
        Input::text(
            format!("{n}.ttl"),
            text.repeat(if n.is_multiple_of(8) { 2000 } else { 2 }),
        )
    };
    let mut inputs: Vec<_> = (0..24).map(file).collect();
    let output = |threads, inputs: &[Input]| {
        on_threads(threads, || {
            load_inputs(inputs, &LoadOptions::default())
                .map(|d| written(&d, Format::NTriples).unwrap())
        })
    };
    assert!(output(1, &inputs).unwrap() == output(8, &inputs).unwrap());
    inputs[9] = Input::text("first.ttl", "[] <urn:p> 1 .\n".repeat(5000) + "?");
    inputs[10] = Input::text("second.ttl", "?");
    assert_eq!(output(8, &inputs).unwrap_err().file, "first.ttl");
}

#[test]
fn a_failed_load_and_a_load_apart_leave_the_graph_alone() {
    let mut dataset = load("a.ttl", "<urn:a> <urn:p> 1 .").unwrap();
    let (before, options) = (dataset.graph.clone(), LoadOptions::default());
    assert!(
        dataset
            .load(&[Input::text("b.ttl", "<urn:b> <urn:p> 1 . ?")], &options)
            .is_err()
    );
    let apart = dataset
        .load_apart(&[Input::text("c.ttl", "<urn:a> <urn:p> 1, 2 .")], &options)
        .unwrap();
    assert_eq!(dataset.graph, before);
    assert_eq!(
        apart
            .triples()
            .filter(|&t| before.contains(t, &dataset.dictionary))
            .count(),
        1
    );
}

#[test]
fn a_triple_is_located_where_it_was_first_stated() {
    let far = "<urn:a> <urn:p> <urn:b> .\n".repeat(50) + "_:c <urn:p> <urn:d> .\n";
    let (_, xml) = SAMPLES[4];
    let folder = folder(&[
        ("a.nt", &far),
        ("b.ttl", "<urn:a> <urn:p> <urn:b>,\n\n [] ."),
        ("c.rdf", xml),
    ]);
    let dataset = load_inputs(&[folder.path().into()], &options(|o| o.chunk_bytes = 100)).unwrap();
    let mut triples: Vec<_> = dataset.graph.triples().collect();
    triples.push(Triple {
        object: triples[0].subject,
        ..triples[0]
    });
    let short = |place: minerva_rdf::Place| {
        place
            .to_string()
            .rsplit(['/', '\\'])
            .next()
            .unwrap()
            .to_owned()
    };
    let places: Vec<_> = dataset
        .locate(&triples)
        .into_iter()
        .map(|place| place.map(short))
        .collect();
    let places: Vec<_> = places.iter().map(Option::as_deref).collect();
    assert_eq!(
        places,
        [
            Some("a.nt:1"),
            Some("b.ttl:3"),
            Some("a.nt:51"),
            Some("c.rdf:4"),
            None
        ]
    );
}

#[test]
fn progress_rises_to_the_total() {
    let calls = Arc::new(Mutex::new(Vec::new()));
    let record = Arc::clone(&calls);
    let options = options(|options| {
        options.chunk_bytes = 10_000;
        options.progress = Some(Arc::new(move |done, total| {
            record.lock().unwrap().push((done, total))
        }));
    });
    load_file(
        "a.nt",
        "<urn:a> <urn:p> <urn:b> .\n".repeat(20_000).as_bytes(),
        &options,
    )
    .unwrap();
    let calls = calls.lock().unwrap();
    assert!(calls.is_sorted() && calls.len() > 10);
    assert_eq!(calls.last(), Some(&(520_000, 520_000)));
}
