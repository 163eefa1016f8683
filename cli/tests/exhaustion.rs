//! Running out of memory, and out of ids.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_minerva-rs");
const PREFIXES: &str = "@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let prefixes = if name.ends_with(".ttl") { PREFIXES } else { "" };
            fs::write(folder.path().join(name), format!("{prefixes}{text}")).unwrap();
        }
        Self(folder)
    }

    /// The exit status, standard output and standard error.
    fn start(&self, command: &mut Command) -> (Option<i32>, String, String) {
        let ran = command.current_dir(self.0.path()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (ran.status.code(), text(ran.stdout), text(ran.stderr))
    }

    fn run(&self, arguments: &str) -> (Option<i32>, String, String) {
        self.start(Command::new(BINARY).args(arguments.split(' ')))
    }

    #[track_caller]
    fn fails(&self, arguments: &str, status: i32, message: &str) {
        let (found, _, errors) = self.run(arguments);
        assert!(
            found == Some(status) && errors.contains(message),
            "{found:?}: {errors}"
        );
        assert!(
            errors.contains("help:") && !errors.contains("panic"),
            "{errors}"
        );
    }

    fn names(&self, below: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join(below)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn stored(&self) -> String {
        let (status, triples, _) = self.run("materialize --store db");
        assert_eq!(status, Some(0));
        triples
    }
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// A small input whose materialised graph takes gigabytes.
fn aliases() -> String {
    numbered(20_000, |n| format!(":a owl:sameAs :a{n} .\n"))
}

#[test]
fn the_memory_limit_ends_a_command_and_leaves_its_files_alone() {
    let folder = Folder::with(&[("big.ttl", &aliases()), ("out.nt", "old")]);
    let arguments = "materialize big.ttl --threads 2 -o out.nt --report r.json --memory-limit 64M";
    folder.fails(arguments, 4, "more than the memory limit of 64 MiB");
    assert_eq!(folder.names(""), ["big.ttl", "out.nt"]);
    assert_eq!(
        fs::read_to_string(folder.0.path().join("out.nt")).unwrap(),
        "old"
    );
}

#[test]
fn work_within_the_memory_limit_is_done() {
    let folder = Folder::with(&[("in.ttl", ":a a :A .")]);
    for limit in ["1G", "none", "1000T"] {
        let (status, out, _) =
            folder.run(&format!("--memory-limit {limit} check in.ttl --threads 2"));
        assert_eq!((status, &*out), (Some(0), "consistent\n"));
    }
    let (status, _, errors) = folder.run("check in.ttl --memory-limit plenty");
    assert!(
        status == Some(2) && errors.contains("such as 512M"),
        "{errors}"
    );
}

#[test]
fn a_store_survives_the_memory_limit() {
    let update = format!("INSERT DATA {{ {} }}", aliases());
    let folder = Folder::with(&[
        ("in.ttl", ":a a :A ."),
        ("big.ttl", &aliases()),
        ("big.ru", &update),
    ]);
    folder.run("load --store db in.ttl");
    let before = (folder.stored(), folder.names("db"));
    folder.fails(
        "load --store db big.ttl --memory-limit 100M",
        4,
        "out of memory",
    );
    folder.fails(
        "update --store db --update-file big.ru --memory-limit 100M",
        4,
        "out of memory",
    );
    assert_eq!((folder.stored(), folder.names("db")), before);
    assert_eq!(folder.run("load --store db in.ttl").0, Some(0));
}

#[test]
#[cfg(target_os = "linux")]
fn a_refused_allocation_is_a_message_and_not_an_abort() {
    let folder = Folder::with(&[("big.ttl", &aliases())]);
    let script = "ulimit -v 600000; exec \"$0\" materialize big.ttl --threads 2 -o out.nt";
    let (status, _, errors) = folder.start(Command::new("sh").args(["-c", script, BINARY]));
    assert!(
        status == Some(4) && errors.contains("the system refused"),
        "{errors}"
    );
    assert_eq!(folder.names(""), ["big.ttl"]);
}

#[test]
fn reading_runs_out_of_ids_for_names_and_for_blank_nodes() {
    for line in [
        |n| format!(":s :p :o{n} .\n"),
        |_| ":s :p [] .\n".to_owned(),
    ] {
        let folder = Folder::with(&[("in.ttl", &numbered(1000, line))]);
        let message = "in.ttl: out of ids: there are more than 1000 distinct terms";
        folder.fails("materialize in.ttl --id-limit 1000 -o out.nt", 2, message);
        assert_eq!(folder.names(""), ["in.ttl"]);
    }
}

#[test]
fn rules_run_out_of_ids_for_the_literals_that_they_compute() {
    let rule = ":n(?x, ?next) :- :n(?x, ?n), swrlb:lessThan(?n, 2000), swrlb:add(?next, ?n, 1) .";
    let folder = Folder::with(&[("in.ttl", ":a :n 0 ."), ("count.rules", rule)]);
    folder.fails(
        "materialize in.ttl --rules count.rules --id-limit 1000",
        2,
        "literals that rules compute",
    );
}

#[test]
fn the_classifier_runs_out_of_ids_for_expressions() {
    let axiom = |n| format!(":C{} rdfs:subClassOf :C{} .\n", n, n + 1);
    let folder = Folder::with(&[("in.ttl", &numbered(600, axiom))]);
    folder.fails("classify in.ttl --id-limit 1000", 2, "class expressions");
}

#[test]
fn the_tableau_runs_out_of_ids_for_a_model() {
    let text = ":A rdfs:subClassOf [ owl:onProperty :r ; owl:cardinality 1500 ], [ owl:unionOf ( :B :C ) ],
            [ owl:onProperty :r ; owl:minQualifiedCardinality 1500 ; owl:onClass :D ] .
        :r a owl:ObjectProperty . :B owl:disjointWith :C . :a a :A .";
    Folder::with(&[("in.ttl", text)]).fails("check in.ttl --id-limit 1000", 2, "in one model");
}

#[test]
fn a_query_runs_out_of_ids_for_terms_and_groups_and_an_update_is_rolled_back() {
    let pairs = "?s :p ?a, ?b";
    let folder = Folder::with(&[
        ("in.ttl", &numbered(50, |n| format!(":s :p {n} .\n"))),
        (
            "terms.rq",
            &format!("SELECT (?a * 100 + ?b AS ?n) {{ {pairs} }}"),
        ),
        (
            "groups.rq",
            &format!("SELECT (COUNT(DISTINCT ?s) AS ?n) {{ {pairs} }} GROUP BY ?a ?b"),
        ),
        (
            "more.ru",
            &format!(
                "INSERT DATA {{ {} }}",
                numbered(1000, |n| format!(":s :p :o{n} . "))
            ),
        ),
    ]);
    folder.fails(
        "query in.ttl --query-file terms.rq --id-limit 1000",
        2,
        "the query computes",
    );
    folder.fails(
        "query in.ttl --query-file groups.rq --id-limit 1000",
        2,
        "1000 groups",
    );
    folder.run("load --store db in.ttl");
    let before = folder.stored();
    folder.fails(
        "update --store db --update-file more.ru --id-limit 1000",
        2,
        "out of ids",
    );
    assert_eq!(folder.stored(), before);
}
