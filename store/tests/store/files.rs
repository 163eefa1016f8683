//! Opening a store's folder, sound or not.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use minerva_reasoner::Options;
use minerva_store::{Access, Maintenance, Store, StoreError};
use tempfile::TempDir;

use crate::support::{copy_fixture, document, graph, holds, on_disk, reading, select, update};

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
        refusals(dir.path(), "log")[0],
        StoreError::Damaged { .. }
    ));
}

#[test]
fn a_newer_format_is_refused_by_name_and_left_untouched() {
    let dir = sample();
    let mut bytes = fs::read(dir.path().join("base")).unwrap();
    bytes[8] = 3;
    fs::write(dir.path().join("base"), bytes).unwrap();
    for error in refusals(dir.path(), "base") {
        assert!(
            matches!(error, StoreError::Newer { version: 3, .. }),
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

#[test]
fn the_log_of_another_store_or_of_a_copy_that_went_its_own_way_is_refused() {
    let (dir, twin, stranger) = (sample(), sample(), tempfile::tempdir().unwrap());
    drop(on_disk(stranger.path(), ":a :p :b ."));
    let store = Store::open(twin.path(), Access::Write).unwrap();
    store.compact().unwrap();
    update(&store, "INSERT DATA { :jade a :Ferry }").unwrap();
    let first_format = tempfile::tempdir().unwrap();
    copy_fixture("version-1", first_format.path());
    for other in [twin, stranger, first_format] {
        fs::copy(other.path().join("log"), dir.path().join("log")).unwrap();
        assert!(
            refusals(dir.path(), "log")[0]
                .to_string()
                .contains("another `base`")
        );
    }
}

#[test]
fn a_log_that_was_copied_before_later_rewrites_serves() {
    let dir = sample();
    let log = fs::read(dir.path().join("log")).unwrap();
    let store = Store::open(dir.path(), Access::Write).unwrap();
    for name in ["jade", "onyx"] {
        update(&store, &format!("INSERT DATA {{ :{name} a :Ferry }}")).unwrap();
        store.compact().unwrap();
    }
    drop(store);
    fs::write(dir.path().join("log"), log).unwrap();
    update(
        &Store::open(dir.path(), Access::Write).unwrap(),
        "INSERT DATA { :teal a :Ferry }",
    )
    .unwrap();
    assert!(holds(
        &Store::open(dir.path(), Access::Read).unwrap(),
        ":onyx a :Boat . :teal a :Boat"
    ));
}

#[cfg(unix)]
#[test]
fn a_rewrite_keeps_permissions_and_a_removed_lock_admits_nobody() {
    use std::os::unix::fs::PermissionsExt;
    let dir = sample();
    let modes = [("base", 0o640), ("log", 0o600)].map(|(name, mode)| (dir.path().join(name), mode));
    for (path, mode) in &modes {
        fs::set_permissions(path, fs::Permissions::from_mode(*mode)).unwrap();
    }
    let store = Store::open(dir.path(), Access::Write).unwrap();
    store.compact().unwrap();
    for (path, mode) in modes {
        assert_eq!(
            fs::metadata(path).unwrap().permissions().mode() & 0o777,
            mode
        );
    }
    fs::remove_file(dir.path().join("lock")).unwrap();
    assert!(matches!(
        Store::open(dir.path(), Access::Write),
        Err(StoreError::Locked(_))
    ));
}

/// The fixtures were written by the first release, and must never be written again.
#[test]
fn a_version_1_store_opens_whole_and_its_first_write_migrates_it() {
    let dir = tempfile::tempdir().unwrap();
    copy_fixture("version-1", dir.path());
    let formats = || ["base", "log"].map(|name| fs::read(dir.path().join(name)).unwrap()[8]);
    let (old_log, store) = (
        fs::read(dir.path().join("log")).unwrap(),
        Store::open(dir.path(), Access::Write).unwrap(),
    );
    let expected = crate::support::lines(include_bytes!("../version-1/expected.nt").into());
    assert_eq!(
        (graph(&store.snapshot()), formats()),
        (expected.clone(), [1, 1])
    );
    assert!(store.snapshot().is_complete() && holds(&store, "GRAPH :logbook { :ruby a :Ferry }"));

    update(&store, "CREATE GRAPH :new").unwrap();
    assert_eq!(formats(), [2, 2]);
    drop(store);
    // As if the writer had been killed between the two files.
    fs::write(dir.path().join("log"), old_log).unwrap();
    let store = Store::open(dir.path(), Access::Write).unwrap();
    assert_eq!(graph(&store.snapshot()), expected);
    assert!(holds(
        &store,
        "GRAPH :new {} GRAPH :logbook { :ruby a :Ferry }"
    ));

    update(&store, "INSERT DATA { :jade a :Ferry ; :captain :bob ; :length 50 } ; DELETE DATA { :pearl :captain :anna }").unwrap();
    assert!(holds(&store, ":jade a :CrewedBoat , :LongBoat") && !holds(&store, "?a owl:sameAs ?b"));
    update(&store, "DROP GRAPH :logbook").unwrap();
    assert!(holds(&store, ":ruby a :Ferry") && !holds(&store, ":pearl :length 60"));
}

#[test]
fn a_version_1_log_that_does_not_fit_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    copy_fixture("version-1-import", dir.path());
    fs::write(dir.path().join("log"), include_bytes!("../version-1/log")).unwrap();
    assert!(
        refusals(dir.path(), "log")[0]
            .to_string()
            .contains("another `base`")
    );
}

#[test]
fn an_import_that_version_1_may_have_missed_is_in_doubt_until_it_is_loaded() {
    let dir = tempfile::tempdir().unwrap();
    copy_fixture("version-1-import", dir.path());
    for request in [
        "INSERT DATA { :bea a :Tug }",
        "INSERT DATA { :A rdfs:subClassOf :B }",
    ] {
        let store = Store::open(dir.path(), Access::Write).unwrap();
        assert!(!store.snapshot().is_complete());
        update(&store, request).unwrap();
    }
    let store = Store::open(dir.path(), Access::Write).unwrap();
    assert!(!store.snapshot().is_complete());
    let harbour = document(":harbour a owl:Ontology . :Tug rdfs:subClassOf :Boat .");
    store
        .load(&harbour, &reading(""), &Options::default())
        .unwrap();
    assert!(store.snapshot().is_complete() && holds(&store, ":ada a :Boat"));
}
