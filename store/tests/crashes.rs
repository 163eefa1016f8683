//! A writer in another process, which is killed or runs out of room.
//!
//! These tests have a binary of their own: a process being started holds its parent's file locks
//! for a moment, which would refuse the writers of other tests.

#![cfg(unix)]

#[allow(dead_code)]
#[path = "store/support.rs"]
mod support;

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use minerva_reasoner::Options;
use minerva_store::{Access, Placement, Store, StoreError, Target, Upload};
use support::{PREFIXES, copy_fixture, document, graph, on_disk, reading, select, update};

const ONTOLOGY: &str = ":carries rdfs:domain :Boat .";

/// Change `n` of a store is an update, an upload or a replacement, by the remainder of `n` over 3.
/// Each puts two triples about a new boat in place of those that the last of its kind gave.
fn change(store: &Store, files: &Path, n: u64) -> Result<(), StoreError> {
    let cargo = format!(":n{n} :carries :a , [] .");
    match n % 3 {
        0 => update(
            store,
            &format!("DROP SILENT GRAPH :updated ; INSERT DATA {{ GRAPH :updated {{ {cargo} }} }}"),
        )
        .map(drop),
        1 => {
            let mut upload = Upload::default();
            upload.inputs = document(&cargo).into();
            (upload.target, upload.replace) = (Target::Graph(Some("x:uploaded".to_owned())), true);
            store.upload(&upload).map(drop)
        }
        _ => {
            let (file, mut placement) = (files.join("cargo.ttl"), Placement::default());
            std::fs::write(&file, format!("{PREFIXES}{cargo}")).map_err(|source| {
                StoreError::Io {
                    file: file.clone(),
                    source,
                }
            })?;
            placement.replace = true;
            store
                .load_as(
                    &[file.into()],
                    &placement,
                    &reading(""),
                    &Options::default(),
                )
                .map(drop)
        }
    }
}

/// The number of the last change in a store, after checking that it holds the last three whole,
/// and nothing of those before.
fn last_change(store: &Store) -> u64 {
    let snapshot = store.snapshot();
    let last = snapshot.version() - 1;
    let mut boats =
        Vec::from_iter((last.saturating_sub(2).max(1)..=last).map(|n| format!("<x:n{n}>")));
    boats.sort();
    assert_eq!(
        select(&snapshot, "SELECT ?x { ?x a :Boat ; :carries :a }"),
        boats
    );
    let report = snapshot.report();
    assert_eq!(
        (report.triples_read, report.triples_derived),
        (2 * boats.len() + 1, boats.len())
    );
    last
}

/// Changes the store in the folder `STORE` until it is killed or a write fails.
#[test]
#[ignore = "the other tests run it as a process"]
fn writer() {
    let Some(dir) = std::env::var_os("STORE").map(PathBuf::from) else {
        return;
    };
    let store = Store::open(&dir.join("db"), Access::Write).unwrap();
    if dir.join("migrate").exists() {
        println!("\nacknowledged 0");
        update(&store, "CREATE GRAPH :migrated").unwrap();
        return println!("\nacknowledged 1");
    }
    for next in store.snapshot().version().. {
        match change(&store, &dir, next) {
            Ok(()) => println!("\nacknowledged {next}"),
            Err(error) => {
                assert!(matches!(error, StoreError::Io { .. }), "{error}");
                return assert_eq!(last_change(&store), next - 1);
            }
        }
        if next % 4 == 0 {
            _ = store.compact();
        }
    }
}

/// How often to kill a writer: `KILLS`, of which a quarter fall on migrations.
fn kills(quarters: usize) -> usize {
    std::env::var("KILLS").map_or(200, |kills| kills.parse().unwrap()) / 4 * quarters
}

fn read(dir: &Path) -> Store {
    Store::open(&dir.join("db"), Access::Read).unwrap()
}

/// Starts a writer whose files may have `limit` blocks, and returns its acknowledgements.
fn start_writer(dir: &Path, limit: &str) -> (Child, impl Iterator<Item = u64> + use<>) {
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
    drop(on_disk(&dir.path().join("db"), ONTOLOGY));
    let follower = read(dir.path());
    for _ in 0..kills(3) {
        let started = Instant::now();
        let (mut child, mut acknowledgements) = start_writer(dir.path(), "unlimited");
        let first = acknowledgements.next().expect("the writer could not write");
        let pace = started.elapsed();
        // A reader beside the writer sees a whole version too.
        follower.refresh().unwrap();
        assert!(last_change(&follower) >= first);
        std::thread::sleep(pace.mul_f64(2.0 * rng.f64()));
        child.kill().unwrap();
        child.wait().unwrap();
        let acknowledged = acknowledgements.last().unwrap_or(first);
        let last = last_change(&read(dir.path()));
        assert!(
            last == acknowledged || last == acknowledged + 1,
            "{last} after {acknowledged}"
        );
        follower.refresh().unwrap();
        assert_eq!(last_change(&follower), last);
    }
}

#[test]
fn a_writer_that_is_killed_while_it_migrates_loses_nothing() {
    let (mut rng, mut pace) = (fastrand::Rng::with_seed(1), None);
    let expected = support::lines(include_bytes!("version-1/expected.nt").into());
    let mut formats = std::collections::BTreeMap::<_, usize>::new();
    for _ in 0..=kills(1) {
        let dir = tempfile::tempdir().unwrap();
        let db = dir.path().join("db");
        std::fs::create_dir(&db).unwrap();
        std::fs::write(dir.path().join("migrate"), "").unwrap();
        copy_fixture("version-1", &db);
        let (mut child, mut acknowledgements) = start_writer(dir.path(), "unlimited");
        assert_eq!(acknowledgements.next(), Some(0));
        let (started, mut is_acknowledged) = (Instant::now(), false);
        // The first run is whole, and shows how long a migration takes.
        match pace {
            Some(pace) => std::thread::sleep(std::time::Duration::mul_f64(pace, 1.2 * rng.f64())),
            None => {
                (is_acknowledged, pace) =
                    (acknowledgements.next().is_some(), Some(started.elapsed()))
            }
        }
        child.kill().unwrap();
        child.wait().unwrap();
        is_acknowledged |= acknowledgements.next().is_some();
        let store = read(dir.path());
        assert_eq!(graph(&store.snapshot()), expected);
        assert!(!is_acknowledged || support::holds(&store, "GRAPH :migrated {}"));
        *formats
            .entry(["base", "log"].map(|name| std::fs::read(db.join(name)).unwrap()[8]))
            .or_default() += 1;
    }
    println!("the formats of base and log after a kill: {formats:?}");
}

#[test]
fn a_writer_without_room_fails_cleanly_and_loses_nothing() {
    let dir = tempfile::tempdir().unwrap();
    drop(on_disk(&dir.path().join("db"), ONTOLOGY));
    let mut last = 0;
    for blocks in [0, 1, 2, 3, 4, 8] {
        let (mut child, acknowledgements) = start_writer(dir.path(), &blocks.to_string());
        last = acknowledgements.last().unwrap_or(last);
        assert!(child.wait().unwrap().success());
        assert_eq!(last_change(&read(dir.path())), last);
        assert!(!dir.path().join("db/draft").exists());
    }
    assert_eq!(
        last, 1,
        "the log took the upload, and the replacement never had room"
    );
}
