//! LUBM, UOBM and BowlognaBench at small sizes, through the binary.
//!
//! The generator shares no code with the reasoner, and every answer is compared with its answer
//! before a snapshot is. So accepting a wrong snapshot does not make a test pass.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_minerva-rs"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn stdout(output: Output) -> String {
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn run(folder: &Path, arguments: &str) -> String {
    stdout(command(folder, arguments).output().unwrap())
}

fn refusal(folder: &Path, arguments: &str) -> String {
    let output = command(folder, arguments).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{arguments}");
    String::from_utf8(output.stderr).unwrap()
}

fn generate(arguments: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    run(folder.path(), &format!("generate {arguments} -o ."));
    folder
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// FNV-1a.
fn digest(rows: &[&str]) -> u64 {
    let bytes = rows.iter().flat_map(|row| row.bytes().chain([b'\n']));
    bytes.fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    })
}

fn header_and_sorted_rows(tsv: &str) -> (&str, Vec<&str>) {
    let mut lines = tsv.lines();
    let (header, mut rows): (_, Vec<_>) = (lines.next().unwrap(), lines.collect());
    rows.sort_unstable();
    (header, rows)
}

/// Materialises once, holds every query to the generator's answers, and returns a summary of them.
fn checked_answers(folder: &Path) -> String {
    let files = fs::read_dir(folder.join("queries")).unwrap();
    let names: BTreeSet<_> = files
        .map(|file| {
            file.unwrap()
                .file_name()
                .into_string()
                .unwrap()
                .replace(".rq", "")
        })
        .collect();
    let mut session = command(folder, "bench-session ontology.ttl data");
    let session = session
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    for name in &names {
        writeln!(session.stdin.as_ref().unwrap(), "queries/{name}.rq").unwrap();
    }
    let output = stdout(session.wait_with_output().unwrap());
    let replies: Vec<_> = output
        .strip_prefix("ready\n")
        .unwrap()
        .split_terminator("\nend\n")
        .collect();
    assert_eq!(replies.len(), names.len());

    let mut summary = String::new();
    for (name, reply) in names.iter().zip(replies) {
        let correct = fs::read_to_string(folder.join(format!("answers/{name}.tsv"))).unwrap();
        let (given, correct) = (
            header_and_sorted_rows(reply),
            header_and_sorted_rows(&correct),
        );
        let first_difference = given
            .1
            .iter()
            .zip(&correct.1)
            .find(|(given, correct)| given != correct);
        assert!(
            given == correct,
            "{name}: {} rows, not {}; {first_difference:?}",
            given.1.len(),
            correct.1.len()
        );
        let rows = given.1;
        writeln!(
            summary,
            "{name}: {} answers, digest {:016x}",
            rows.len(),
            digest(&rows)
        )
        .unwrap();
        rows.iter()
            .take(3)
            .for_each(|row| writeln!(summary, "  {}", row.replace('\t', " ")).unwrap());
    }
    summary
}

fn check_and_snapshot(benchmark: &str) {
    let folder = generate(benchmark);
    let folder = folder.path();
    snapshot(&format!("{benchmark}-answers"), &checked_answers(folder));
    snapshot(
        &format!("{benchmark}-hierarchy"),
        &run(folder, "classify ontology.ttl --strict --require-complete"),
    );
    snapshot(
        &format!("{benchmark}-rules"),
        &run(folder, "rules ontology.ttl"),
    );
}

#[test]
fn lubm_agrees_with_the_generator_and_its_snapshots() {
    check_and_snapshot("lubm");
}

#[test]
fn uobm_lite_agrees_with_the_generator_and_its_snapshots() {
    check_and_snapshot("uobm-lite");
}

#[test]
fn uobm_dl_agrees_with_the_generator_and_its_snapshots() {
    check_and_snapshot("uobm-dl");
}

#[test]
fn bowlogna_agrees_with_the_generator_and_its_snapshots() {
    let folder = generate("bowlogna --fields 1 --semesters 11 --format ttl");
    snapshot("bowlogna-answers", &checked_answers(folder.path()));
    snapshot(
        "bowlogna-hierarchy",
        &run(
            folder.path(),
            "classify ontology.ttl --strict --require-complete",
        ),
    );
    snapshot("bowlogna-rules", &run(folder.path(), "rules ontology.ttl"));
}

#[test]
fn bowlogna_agrees_with_the_generator_across_universities_before_anybody_graduates() {
    let folder =
        generate("bowlogna --universities 3 --departments 2 --fields 2 --semesters 1 --format rdf");
    let answers = checked_answers(folder.path());
    assert!(
        answers.contains("q01: 0 answers") && answers.contains("q13: 3 answers"),
        "{answers}"
    );
}

#[test]
fn bowlognas_public_queries_need_no_private_file_and_one_needs_reasoning() {
    let folder = generate("bowlogna --fields 1 --semesters 7");
    fs::remove_file(folder.path().join("data/University0_0_0_private.nt")).unwrap();
    let table = run(
        folder.path(),
        "bench . --modes none,complete --queries q01,q02,q07,q09,q12,q13 --runs 1",
    );
    assert!(
        table.contains("5 of 6") && table.contains("6 of 6"),
        "{table}"
    );
}

#[test]
fn bench_finds_weaker_modes_sound_but_incomplete() {
    let folder = generate("lubm --seed 1 --format ttl");
    let table = run(
        folder.path(),
        "bench . --modes none,rdfs,complete --queries q01,q04,q12 --runs 2 --json r.json --html r.html",
    );
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let report: Value = serde_json::from_str(&read("r.json")).unwrap();
    let measure = |name: &str| -> Vec<Vec<f64>> {
        let of = |system: &Value| {
            system["queries"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["answered"][name].as_f64().unwrap())
                .collect()
        };
        report["systems"]
            .as_array()
            .unwrap()
            .iter()
            .map(of)
            .collect()
    };
    assert_eq!(
        measure("completeness"),
        [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [1.0, 1.0, 1.0]]
    );
    assert_eq!(measure("soundness"), [[1.0; 3]; 3]);
    assert!(table.contains("3 of 3") && read("r.html").contains("3 of 3"));
}

#[test]
fn an_impossible_parameter_names_its_range() {
    let folder = TempDir::new().unwrap();
    for (arguments, range) in [
        ("lubm --universities 0", "1..=1000000"),
        ("lubm --first-university -1", "0..=1000000"),
        ("lubm --format doc", "nt, ttl or rdf"),
        ("uobm-lite --hobby 1.5", "from 0 to 1"),
        ("uobm-lite --friends 5-2", "the smaller first"),
        ("uobm-dl --courses 1-50", "within 1-20"),
        ("bowlogna --departments 0", "from 1 to 1000"),
        ("mosto --pattern lift", "lift-properties"),
        ("mosto --pattern sink-properties -I 0", "at least 1"),
        (
            "mosto --pattern sink-properties --distribution zipf:0",
            "from 0.001 to 1000",
        ),
        (
            "mosto --pattern lift-properties -L 30 -C 2",
            "2,147,483,647 classes",
        ),
        (
            "mosto --pattern lift-properties -L 4000000000 -C 9",
            "more than 1e308 classes",
        ),
        (
            "mosto --pattern ontology-evolution -I 4000000000",
            "triples, and the limit is 200,000,000",
        ),
    ] {
        let message = refusal(folder.path(), &format!("generate {arguments} -o out"));
        assert!(message.contains(range), "{message}");
    }
    assert!(!folder.path().join("out").exists());
}

#[test]
fn a_folder_of_other_files_is_refused_with_advice() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("notes.txt"), "").unwrap();
    assert!(refusal(folder.path(), "generate lubm -o .").contains("--force"));
    assert!(refusal(folder.path(), "bench .").contains("`minerva-rs generate` writes one"));
}
