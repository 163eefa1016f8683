//! A writer in another process, which is killed or runs out of room.
//!
//! These tests have a binary of their own: a process being started holds its parent's file locks
//! for a moment, which would refuse the writers of other tests.

#![cfg(unix)]

#[allow(dead_code)]
#[path = "store/support.rs"]
mod support;

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use minerva_store::{Access, Store, StoreError};
use support::{on_disk, select, update};

const ONTOLOGY: &str = ":carries rdfs:domain :Boat . :n0 :carries :a , :b . :log :last 0 .";

/// The number of the last change in a store, after checking that it holds each one up to that whole.
fn last_change(store: &Store) -> usize {
    let snapshot = store.snapshot();
    let last = select(&snapshot, "SELECT (STR(?n) AS ?text) { :log :last ?n }");
    assert_eq!(last.len(), 1);
    let last: usize = last[0].trim_matches('"').parse().unwrap();
    assert_eq!(snapshot.version(), last as u64 + 1);
    let report = snapshot.report();
    assert_eq!(
        (report.triples_read, report.triples_derived),
        (2 * last + 4, last + 1)
    );
    assert_eq!(
        select(
            &snapshot,
            &format!("SELECT * {{ :n{last} a :Boat ; :carries ?x }}")
        )
        .len(),
        2
    );
    last
}

/// Changes the store that `STORE` names until it is killed or a write fails.
#[test]
#[ignore = "the other tests run it as a process"]
fn writer() {
    let Some(dir) = std::env::var_os("STORE") else {
        return;
    };
    let store = Store::open(dir.as_ref(), Access::Write).unwrap();
    for last in store.snapshot().version() - 1.. {
        let next = last + 1;
        let request = format!(
            "DELETE DATA {{ :log :last {last} }} ; INSERT DATA {{ :log :last {next} . :n{next} :carries :a , :b }}"
        );
        match update(&store, &request) {
            Ok(_) => println!("\nacknowledged {next}"),
            Err(error) => {
                assert!(matches!(error, StoreError::Io { .. }), "{error}");
                assert!(store.compact().is_err());
                return assert_eq!(last_change(&store) as u64, last);
            }
        }
        if next % 4 == 0 {
            _ = store.compact();
        }
    }
}

/// Starts a writer whose files may have `limit` blocks, and returns its acknowledgements.
fn start_writer(dir: &Path, limit: &str) -> (Child, impl Iterator<Item = usize> + use<>) {
    let script = r#"trap '' XFSZ; ulimit -f "$1"; exec "$0" writer --exact --ignored --nocapture"#;
    let mut command = Command::new("sh");
    command
        .args(["-c", script])
        .arg(std::env::current_exe().unwrap())
        .arg(limit);
    let mut child = command
        .env("STORE", dir)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    (
        child,
        lines.filter_map(|line| line.ok()?.strip_prefix("acknowledged ")?.parse().ok()),
    )
}

#[test]
fn a_killed_writer_leaves_every_acknowledged_change_and_no_partial_one() {
    let (dir, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    drop(on_disk(dir.path(), ONTOLOGY));
    for _ in 0..200 {
        let (mut child, mut acknowledgements) = start_writer(dir.path(), "unlimited");
        let first = acknowledgements.next().expect("the writer could not write");
        // A reader beside the writer sees a whole version too.
        assert!(last_change(&Store::open(dir.path(), Access::Read).unwrap()) >= first);
        std::thread::sleep(Duration::from_micros(rng.u64(..10_000)));
        child.kill().unwrap();
        child.wait().unwrap();
        let acknowledged = acknowledgements.last().unwrap_or(first);
        let last = last_change(&Store::open(dir.path(), Access::Read).unwrap());
        assert!(
            last == acknowledged || last == acknowledged + 1,
            "{last} after {acknowledged}"
        );
    }
}

#[test]
fn a_writer_without_room_fails_cleanly_and_loses_nothing() {
    let dir = tempfile::tempdir().unwrap();
    drop(on_disk(dir.path(), ONTOLOGY));
    let mut last = 0;
    for blocks in 0..10 {
        let (mut child, acknowledgements) = start_writer(dir.path(), &blocks.to_string());
        last = acknowledgements.last().unwrap_or(last);
        assert!(child.wait().unwrap().success());
        assert_eq!(
            last_change(&Store::open(dir.path(), Access::Read).unwrap()),
            last
        );
        assert!(!dir.path().join("draft").exists());
    }
    assert!(last > 5);
}
