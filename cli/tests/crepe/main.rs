//! The modules that `rules --format crepe` writes are built into this test, and must derive what
//! `materialize` does. After a change to the compiler, `CREPE_UPDATE=1` writes them again.

#[rustfmt::skip]
#[path = "modules/example.rs"]
mod example;
#[rustfmt::skip]
#[path = "modules/lubm.rs"]
mod lubm;
#[rustfmt::skip]
#[path = "modules/marina.rs"]
mod marina;

use std::path::Path;
use std::process::Command;

const EXAMPLE: &[&str] = &[
    "ontologies/example/harbour.ttl",
    "ontologies/example/data.ttl",
];
const MARINA: &[&str] = &["cli/tests/crepe/marina.ofn", "cli/tests/crepe/marina.ttl"];

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// The output and the messages of a command that succeeds.
fn run(arguments: &str, inputs: &[&str]) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_minerva-rs"));
    let command = command.current_dir(root()).args(arguments.split(' '));
    let output = command.args(inputs).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{messages}");
    (String::from_utf8(output.stdout).unwrap(), messages)
}

fn triples(text: &str) -> impl Iterator<Item = [&str; 3]> {
    text.lines().map(|line| {
        let terms = line.strip_suffix(" .").unwrap().splitn(3, ' ');
        Vec::from_iter(terms).try_into().unwrap()
    })
}

/// Holds a module against the facts that the reasoner's rules derive, and returns their number.
fn compare(
    inputs: &[&str],
    materialize: impl for<'a> Fn(Vec<[&'a str; 3]>) -> Vec<[&'a str; 3]>,
) -> usize {
    let stated = run("materialize --reasoning none", inputs).0;
    let inferred = run("materialize --reasoning hybrid --inferred-only", inputs).0;
    let is_fact = |[_, predicate, _]: &[&str; 3]| {
        !predicate.contains("rdf-schema#sub") && !predicate.contains("owl#equivalent")
    };
    let mut expected = Vec::from_iter(triples(&inferred).filter(is_fact));
    expected.sort_unstable();
    assert_eq!(materialize(triples(&stated).collect()), expected);
    expected.len()
}

#[test]
fn the_modules_are_what_the_command_writes() {
    for (name, inputs) in [
        ("example", EXAMPLE),
        ("lubm", &["ontologies/univ-bench.ttl"]),
        ("marina", &MARINA[..1]),
    ] {
        let path = root().join(format!("cli/tests/crepe/modules/{name}.rs"));
        let code = run("rules --format crepe", inputs).0;
        if std::env::var_os("CREPE_UPDATE").is_some() {
            std::fs::write(&path, &code).unwrap();
        }
        let saved = std::fs::read_to_string(path).unwrap();
        assert!(saved.lines().eq(code.lines()), "{name} has changed");
    }
}

#[test]
fn the_example_gives_the_same_facts() {
    assert!(compare(EXAMPLE, |all| example::materialize(all).unwrap()) > 20);
}

#[test]
fn lubm_gives_the_same_facts() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().to_str().unwrap();
    run("generate lubm -o", &[folder]);
    let inputs = ["ontology.ttl", "data"].map(|name| format!("{folder}/{name}"));
    assert!(
        compare(&[&inputs[0], &inputs[1]], |all| lubm::materialize(all)
            .unwrap())
            > 1000
    );
    assert_eq!(lubm::LEFT_OUT, [""; 0]);
}

#[test]
fn keys_nominals_and_awkward_names_give_the_same_facts() {
    assert!(compare(MARINA, |all| marina::materialize(all).unwrap()) > 30);
}

#[test]
fn a_clash_is_returned_with_its_individual() {
    let [boat, skipper] =
        ["Boat", "skipper"].map(|name| format!("<https://example.org/marina#{name}>"));
    let is_a = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
    let facts = [["<x:a>", is_a, &boat], ["<x:b>", &skipper, "<x:a>"]];
    assert_eq!(
        marina::materialize(facts),
        Err(marina::Inconsistent(vec!["<x:a>"]))
    );
}

#[test]
fn a_rule_that_cannot_be_expressed_is_named() {
    let messages = run("rules --format crepe", &MARINA[..1]).1;
    for name in [":length", ":mark"] {
        let rule = marina::LEFT_OUT.iter().find(|rule| rule.contains(name));
        assert!(messages.contains(rule.unwrap()), "{messages}");
    }
}
