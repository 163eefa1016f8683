//! `exchange`, `generate mosto` and `bench mosto`, through the binary.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_minerva-rs");
const EXCHANGE: &str = "exchange source.ttl data --target target.ttl --mappings queries -o out.nt --report report.json";

struct Folder(TempDir);

impl Folder {
    fn with_scenario(arguments: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.run(&format!("generate mosto {arguments} -o ."), 0);
        folder
    }

    /// Returns standard error.
    fn run(&self, arguments: &str, status: i32) -> String {
        let output = Command::new(BINARY)
            .current_dir(&self.0)
            .args(arguments.split(' '))
            .output()
            .unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments}: {messages}"
        );
        messages
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn lines(&self, name: &str) -> BTreeSet<String> {
        self.read(name).lines().map(str::to_owned).collect()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }
}

#[test]
fn a_scenario_gives_its_expected_data_and_each_step_is_timed() {
    let folder =
        Folder::with_scenario("--pattern sink-properties -L 1 -C 3 -D 3 -I 4 --it 1 --id 1");
    let messages = folder.run(&format!("{EXCHANGE} --require-complete"), 0);
    assert_eq!(folder.lines("out.nt"), folder.lines("expected.nt"));
    assert_eq!(folder.lines("data/individuals.nt").len(), 4 * (1 + 1 + 1));
    for step in [
        "load",
        "reason over source",
        "map",
        "reason over target",
        "write",
    ] {
        assert!(
            messages.contains(step) && folder.json("report.json")["seconds"][step].is_number(),
            "{step}"
        );
    }

    folder.run(
        &format!("{EXCHANGE} --no-source-reasoning --no-target-reasoning"),
        0,
    );
    assert_eq!(
        folder.json("report.json")["seconds"]
            .as_object()
            .unwrap()
            .len(),
        3
    );
    folder.run(
        &format!("{EXCHANGE} --reasoning rdfs --require-complete"),
        3,
    );
}

#[test]
fn a_mapping_that_matches_nothing_gets_a_warning() {
    let folder = Folder::with_scenario("--pattern ontology-evolution -I 50");
    folder.write(
        "queries/typo.rq",
        "CONSTRUCT { ?x a dbo:Film } WHERE { ?x a old:Flim }",
    );
    let messages = folder.run(&format!("{EXCHANGE} --quiet"), 0);
    assert!(
        messages.ends_with("typo.rq: the mapping matches nothing\n")
            && messages.lines().count() == 1,
        "{messages}"
    );
}

#[test]
fn a_broken_mapping_or_a_clash_leaves_the_output_as_it_was() {
    let folder = Folder::with_scenario("--pattern ontology-evolution -I 50");
    folder.write("out.nt", "earlier");
    folder.write(
        "queries/bad.rq",
        "CONSTRUCT { ?x a dbo:Film }\nWHERE { ?x a }",
    );
    assert!(folder.run(EXCHANGE, 2).contains("bad.rq: line 2"));
    folder.write(
        "queries/bad.rq",
        "CONSTRUCT { ?x a owl:Nothing } WHERE { ?x a old:Film }",
    );
    assert!(
        folder
            .run(EXCHANGE, 1)
            .contains("the target is inconsistent")
    );
    assert_eq!(folder.json("report.json")["inconsistent"], true);
    assert!(
        folder
            .run(&EXCHANGE.replace("queries", "data"), 2)
            .contains("has no mapping")
    );
    assert!(
        folder
            .run(&format!("{EXCHANGE} --store data"), 2)
            .contains("not a store")
    );
    assert_eq!(folder.read("out.nt"), "earlier");
}

#[test]
fn a_forced_scenario_keeps_no_query_of_the_one_before() {
    let folder = Folder::with_scenario("--pattern lift-properties -L 6 -I 5");
    let messages = folder.run(
        "generate mosto --pattern extract-subclasses -D 2 -I 5 --io 3 -o . --force",
        0,
    );
    assert!(messages.contains("IO has no effect on extract-subclasses"));
    assert_eq!(
        fs::read_dir(folder.0.path().join("queries"))
            .unwrap()
            .count(),
        3
    );
}

#[test]
fn a_study_ranks_the_systems_that_are_right_and_discards_the_others() {
    let folder = Folder(TempDir::new().unwrap());
    folder.write(
        "systems.toml",
        "[[system]]\nname = 'absent'\nexchange = ['./absent', '{output}']",
    );
    folder.run(
        "bench mosto --patterns ontology-evolution --modes none,rdfs,complete --systems systems.toml \
         -I 10,60 --it 1,2 --id 1,3 --io 1 --json r.json --html r.html",
        0,
    );
    let report = folder.json("r.json");
    let settings = report["settings"].as_array().unwrap();
    let failure = |position: usize| {
        settings[position]["verdict"]["failed"]["failure"]["message"]
            .as_str()
            .unwrap()
    };
    assert!(failure(0).contains("expected triples") && failure(3).contains("cannot start"));
    for setting in &settings[1..3] {
        assert_eq!(setting["verdict"], "accepted");
        assert_eq!(setting["observations"].as_array().unwrap().len(), 8);
        assert_eq!(setting["influences"].as_array().unwrap().len(), 3);
    }
    assert_eq!(report["rankings"][0]["places"].as_array().unwrap().len(), 2);
    assert_eq!(folder.read("r.html").matches("<figure>").count(), 3);
}

#[test]
fn an_unsound_design_is_refused_before_anything_runs() {
    let folder = Folder(TempDir::new().unwrap());
    for (arguments, reason) in [
        ("--modes complete", "at least 2"),
        (
            "--patterns lift-properties,ontology-evolution",
            "all synthetic or all real-world",
        ),
        ("--patterns lift-properties -L 1,40", "the limit is"),
        ("-I 5,5", "different values"),
        ("-I 0,5", "at least 1"),
        ("--alpha 1", "between 0 and 1"),
        ("--error NaN", "above 0"),
    ] {
        assert!(
            folder
                .run(&format!("bench mosto {arguments}"), 2)
                .contains(reason),
            "{arguments}"
        );
    }
}
