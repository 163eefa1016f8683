//! Opening a store's folder, sound or not.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use minerva_reasoner::Options;
use minerva_store::{Access, Maintenance, Store, StoreError};
use tempfile::TempDir;

use crate::support::{document, graph, holds, on_disk, reading, select, update};

/// A closed store with a main file and two records in its log.
fn sample() -> TempDir {
    let dir = tempfile::tempdir().unwrap();
    let store = on_disk(
        dir.path(),
        ":Ferry rdfs:subClassOf :Boat . :pearl a :Ferry .",
    );
    update(&store, "INSERT DATA { :opal a :Ferry }").unwrap();
    update(&store, "INSERT DATA { :ruby a :Ferry }").unwrap();
    dir
}

fn files(dir: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(dir)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

/// The error of each way to open a folder, which must name `file` and change nothing.
fn refusals(dir: &Path, file: &str) -> [StoreError; 3] {
    let before = files(dir);
    [Access::Read, Access::Write, Access::Create].map(|access| {
        let error = Store::open(dir, access).err().expect("the store opened");
        assert!(
            error
                .to_string()
                .contains(&dir.join(file).display().to_string()),
            "{error}"
        );
        assert!(files(dir) == before);
        error
    })
}

#[test]
fn a_reopened_store_has_every_change_and_stays_incremental() {
    let dir = sample();
    let store = Store::open(dir.path(), Access::Write).unwrap();
    let change = update(&store, "DELETE DATA { :opal a :Ferry }").unwrap();
    assert_eq!(
        (change.maintenance, change.version),
        (Maintenance::Incremental, 4)
    );
    assert_eq!(
        select(&store.snapshot(), "SELECT ?x { ?x a :Boat }"),
        ["<x:pearl>", "<x:ruby>"]
    );
}

#[test]
fn a_second_writer_is_refused_and_a_reader_is_not() {
    let dir = sample();
    let _first = Store::open(dir.path(), Access::Write).unwrap();
    assert!(matches!(
        Store::open(dir.path(), Access::Write),
        Err(StoreError::Locked(_))
    ));
    let reader = Store::open(dir.path(), Access::Read).unwrap();
    assert!(holds(&reader, ":ruby a :Boat"));
    assert!(matches!(
        update(&reader, "CLEAR ALL"),
        Err(StoreError::ReadOnly)
    ));
}

#[test]
fn a_changed_cut_or_missing_file_is_refused_by_name_and_left_untouched() {
    let dir = sample();
    for name in ["base", "log"] {
        let path = dir.path().join(name);
        let sound = fs::read(&path).unwrap();
        let is_damaged = || {
            refusals(dir.path(), name)
                .iter()
                .all(|error| matches!(error, StoreError::Damaged { .. }))
        };
        let places = (16..sound.len())
            .step_by(sound.len() / 40)
            .chain([0, sound.len() - 1]);
        for at in places {
            let mut changed = sound.clone();
            changed[at] ^= 0x10;
            for bytes in [&changed, &sound[..at]] {
                fs::write(&path, bytes).unwrap();
                assert!(is_damaged(), "{name} at {at}");
            }
        }
        fs::remove_file(&path).unwrap();
        assert!(is_damaged());
        fs::write(&path, sound).unwrap();
    }
}

#[test]
fn a_main_file_older_than_the_log_is_damage() {
    let dir = sample();
    let old = fs::read(dir.path().join("base")).unwrap();
    Store::open(dir.path(), Access::Write)
        .unwrap()
        .compact()
        .unwrap();
    fs::write(dir.path().join("base"), old).unwrap();
    assert!(matches!(
        refusals(dir.path(), "base")[0],
        StoreError::Damaged { .. }
    ));
}

#[test]
fn a_newer_format_is_refused_by_name_and_left_untouched() {
    let dir = sample();
    let mut bytes = fs::read(dir.path().join("base")).unwrap();
    bytes[8] = 2;
    fs::write(dir.path().join("base"), bytes).unwrap();
    for error in refusals(dir.path(), "base") {
        assert!(
            matches!(error, StoreError::Newer { version: 2, .. }),
            "{error}"
        );
    }
}

#[test]
fn a_record_that_was_written_in_part_is_ignored() {
    let dir = sample();
    let path = dir.path().join("log");
    let (old, before) = (
        fs::read(&path).unwrap(),
        graph(&Store::open(dir.path(), Access::Read).unwrap().snapshot()),
    );
    update(
        &Store::open(dir.path(), Access::Write).unwrap(),
        "INSERT DATA { :jade a :Ferry }",
    )
    .unwrap();
    let new = fs::read(&path).unwrap();
    for end in old.len()..new.len() {
        fs::write(&path, [&old, &new[old.len()..end]].concat()).unwrap();
        assert_eq!(
            graph(&Store::open(dir.path(), Access::Read).unwrap().snapshot()),
            before
        );
    }
    update(
        &Store::open(dir.path(), Access::Write).unwrap(),
        "INSERT DATA { :onyx a :Ferry }",
    )
    .unwrap();
    let store = Store::open(dir.path(), Access::Read).unwrap();
    assert!(holds(&store, ":onyx a :Boat") && !holds(&store, ":jade ?p ?o"));
}

#[test]
fn a_folder_of_other_files_is_no_store_and_does_not_become_one() {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("log"), "someone's notes").unwrap();
    let before = files(dir.path());
    assert!(matches!(
        Store::open(dir.path(), Access::Read),
        Err(StoreError::NotFound(_))
    ));
    assert!(matches!(
        Store::open(dir.path(), Access::Write),
        Err(StoreError::NotFound(_))
    ));
    assert!(matches!(
        Store::open(dir.path(), Access::Create),
        Err(StoreError::Occupied(_))
    ));
    assert!(files(dir.path()) == before);
}

#[test]
fn a_failed_load_changes_nothing() {
    let dir = sample();
    let (store, before) = (
        Store::open(dir.path(), Access::Write).unwrap(),
        files(dir.path()),
    );
    for text in [":a :b", ":pearl a owl:Nothing ."] {
        assert!(
            store
                .load(&document(text), &reading(""), &Options::default())
                .is_err()
        );
    }
    assert!(files(dir.path()) == before);
}

#[test]
fn blank_nodes_of_different_loads_stay_apart() {
    let dir = tempfile::tempdir().unwrap();
    drop(on_disk(dir.path(), "_:a :p 1 ."));
    let store = Store::open(dir.path(), Access::Write).unwrap();
    store
        .load(&document("_:a :p 1 ."), &reading(""), &Options::default())
        .unwrap();
    assert_eq!(select(&store.snapshot(), "SELECT ?x { ?x :p 1 }").len(), 2);
}

#[test]
fn an_import_that_a_load_found_stays_found() {
    let dir = tempfile::tempdir().unwrap();
    let inputs = [
        document(":harbour a owl:Ontology ."),
        document(":bay a owl:Ontology ; owl:imports :harbour ."),
    ];
    let store = Store::open(dir.path(), Access::Create).unwrap();
    store
        .load(inputs.as_flattened(), &reading(""), &Options::default())
        .unwrap();
    drop(store);
    let store = Store::open(dir.path(), Access::Write).unwrap();
    update(&store, "INSERT DATA { :Ferry rdfs:subClassOf :Boat }").unwrap();
    assert!(store.snapshot().is_complete());
    update(&store, "INSERT DATA { :bay owl:imports :absent }").unwrap();
    assert!(!store.snapshot().is_complete());
}

/// Loads each text into one store, which is opened anew, and says whether it is then complete.
fn complete_after(steps: &[&str]) -> bool {
    let dir = tempfile::tempdir().unwrap();
    for step in steps {
        let store = Store::open(dir.path(), Access::Create).unwrap();
        if step.starts_with(':') {
            let loaded = store.load(&document(step), &reading(""), &Options::default());
            loaded.unwrap();
        } else {
            update(&store, step).unwrap();
        }
    }
    let store = Store::open(dir.path(), Access::Write).unwrap();
    store.snapshot().is_complete()
}

#[test]
fn an_import_is_found_just_if_some_load_read_its_document() {
    let harbour = ":harbour a owl:Ontology . :Tug rdfs:subClassOf :Boat .";
    let bay = ":bay owl:imports :harbour . :harbour a owl:Ontology ; rdfs:label 'Harbour' .";
    let axiom = "INSERT DATA { :Ferry rdfs:subClassOf :Boat }";
    assert!(complete_after(&[harbour, bay]));
    assert!(complete_after(&[bay, harbour, axiom]));
    assert!(complete_after(&[
        harbour,
        "INSERT DATA { :bay owl:imports :harbour }"
    ]));
    assert!(!complete_after(&[bay]));
    assert!(!complete_after(&[bay, ":ada a :Tug .", axiom]));
    assert!(!complete_after(&[
        bay,
        "INSERT DATA { :harbour owl:versionInfo 2 }"
    ]));
    assert!(!complete_after(&[harbour, "CLEAR ALL", bay]));
}

/// The fixture was written by the first release, and must never be written again.
#[test]
fn a_version_1_store_opens_and_takes_updates() {
    let (fixture, dir) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version-1"),
        tempfile::tempdir().unwrap(),
    );
    for name in ["base", "log"] {
        fs::copy(fixture.join(name), dir.path().join(name)).unwrap();
    }
    let store = Store::open(dir.path(), Access::Write).unwrap();
    let expected = fs::read(fixture.join("expected.nt")).unwrap();
    assert_eq!(graph(&store.snapshot()), crate::support::lines(expected));
    assert!(store.snapshot().is_complete() && holds(&store, "GRAPH :logbook { :ruby a :Ferry }"));

    update(&store, "INSERT DATA { :jade a :Ferry ; :captain :bob ; :length 50 } ; DELETE DATA { :pearl :captain :anna }").unwrap();
    assert!(holds(&store, ":jade a :CrewedBoat , :LongBoat") && !holds(&store, "?a owl:sameAs ?b"));
}
