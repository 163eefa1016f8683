//! `load`, `update` and `--store`, through the binary.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

const HARBOUR: &str = "@prefix : <x:> .
    @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :Ferry rdfs:subClassOf :Boat . :Boat owl:disjointWith :Port . :pearl a :Ferry .";

const BOATS: &str = "SELECT ?x { ?x a :Boat } ORDER BY ?x";

/// The exit status, standard output and standard error of `words` followed by `last`.
fn run(folder: &Path, words: &str, last: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_minerva-rs"));
    let output = command
        .current_dir(folder)
        .args(words.split(' '))
        .args(last)
        .output()
        .unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, error)
}

fn done(folder: &Path, words: &str, last: &[&str]) -> String {
    let (status, out, error) = run(folder, words, last);
    assert_eq!(status, 0, "{words}: {error}");
    out
}

fn loaded(flags: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("harbour.ttl"), HARBOUR).unwrap();
    done(folder.path(), "load --store db harbour.ttl", flags);
    folder
}

#[test]
fn each_command_says_of_a_store_what_it_says_of_its_input() {
    let folder = loaded(&[]);
    let commands: [(&str, &[&str]); 8] = [
        ("classify", &[]),
        ("materialize", &[]),
        ("materialize", &["--inferred-only", "--format=ttl"]),
        ("query", &["-q", BOATS]),
        ("query", &["--class", "Boat"]),
        ("check", &[]),
        ("entails", &["--conclusion", "harbour.ttl"]),
        ("rules", &[]),
    ];
    for (name, flags) in commands {
        let [stored, read] = ["--store db", "harbour.ttl"]
            .map(|input| done(folder.path(), &format!("{name} {input}"), flags));
        assert_eq!(stored, read, "{name}");
    }
    let proof = done(
        folder.path(),
        "explain --store db --triple",
        &[":pearl a :Boat"],
    );
    assert!(proof.contains("Ferry"), "{proof}");
}

#[test]
fn updates_and_later_loads_are_kept_without_their_files() {
    let folder = loaded(&[]);
    let folder = folder.path();
    fs::write(folder.join("more.ttl"), "<x:ruby> a <x:Ferry> .").unwrap();
    fs::write(folder.join("more.rules"), ":Boat(?x) :- :Raft(?x) .").unwrap();
    done(folder, "load --store db more.ttl --rules more.rules", &[]);
    for name in ["harbour.ttl", "more.ttl", "more.rules"] {
        fs::remove_file(folder.join(name)).unwrap();
    }
    done(
        folder,
        "update --store db -u",
        &["DELETE DATA { :pearl a :Ferry } ; INSERT DATA { :log a :Raft }"],
    );
    assert_eq!(
        done(folder, "query --store db --results-format tsv -q", &[BOATS]),
        "?x\n<x:log>\n<x:ruby>\n"
    );
}

#[test]
fn an_inconsistent_update_exits_with_1_and_its_explanation() {
    let folder = loaded(&[]);
    let (status, _, error) = run(
        folder.path(),
        "update --store db -u",
        &["INSERT DATA { :pearl a :Port }"],
    );
    assert!(
        status == 1 && error.contains("nothing was changed") && error.contains("Ferry"),
        "{error}"
    );
    assert_eq!(done(folder.path(), "check --store db", &[]), "consistent\n");
}

#[test]
fn a_store_keeps_its_mode_unless_another_is_asked_for() {
    let folder = loaded(&["--reasoning", "none"]);
    let boats = |flags: &str| {
        done(
            folder.path(),
            &format!("query --store db --results-format tsv {flags}"),
            &[BOATS],
        )
    };
    assert_eq!(boats("-q"), "?x\n");
    assert_eq!(boats("--reasoning rdfs -q"), "?x\n<x:pearl>\n");
    assert_eq!(
        run(
            folder.path(),
            "query --store db --require-complete -q",
            &[BOATS]
        )
        .0,
        3
    );
    done(folder.path(), "load --store db --reasoning complete", &[]);
    assert_eq!(boats("--require-complete -q"), "?x\n<x:pearl>\n");
}

#[test]
fn misuse_exits_with_2_and_names_the_cause() {
    let folder = loaded(&[]);
    for (words, cause) in [
        ("check --store absent", "absent: there is no store"),
        ("check --store db harbour.ttl", "takes the place of INPUT"),
        ("check", "INPUT"),
        ("load harbour.ttl", "--store"),
        ("load --store . harbour.ttl", "not empty"),
        ("update --store db -u INSERT", "the update: line 1"),
    ] {
        let (status, _, error) = run(folder.path(), words, &[]);
        assert!(status == 2 && error.contains(cause), "{words}: {error}");
    }
}

#[test]
fn explain_plan_shows_the_patterns_in_place_of_the_results() {
    let folder = loaded(&[]);
    let plan = done(
        folder.path(),
        "query --store db --explain-plan -q",
        &[BOATS],
    );
    assert!(plan.contains("Boat") && !plan.contains("pearl"), "{plan}");
}

#[test]
fn the_update_benchmark_finds_the_store_exact_and_consistent() {
    let folder = TempDir::new().unwrap();
    done(folder.path(), "generate lubm -o .", &[]);
    let json = done(
        folder.path(),
        "bench . --updates=100 --runs 1 --queries q01,q11,q12 --json -",
        &[],
    );
    let report = &serde_json::from_str::<serde_json::Value>(&json).unwrap()[0];
    assert_eq!(report["batches"][0]["is_exact"], true);
    assert_eq!(report["batches"][0]["incremental"], 2);
    assert_eq!(report["correct_queries"], 3);
    assert!(report["refusal_ms"].is_number());
}

#[test]
fn graphs_survive_materialising_dumping_and_loading() {
    let folder = loaded(&["--graph", "x:g"]);
    let stated = "<x:pearl> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <x:Ferry> <x:g> .";
    done(folder.path(), "dump --store db -o dump.trig", &[]);
    done(folder.path(), "load --store copy dump.trig", &[]);
    let dump = done(folder.path(), "dump --store copy", &[]);
    assert!(dump.contains(stated) && dump.lines().count() == 3, "{dump}");
    for input in ["--store db", "dump.trig"] {
        let all = done(
            folder.path(),
            &format!("materialize --format nq {input}"),
            &[],
        );
        assert!(
            all.contains(stated) && all.contains("#type> <x:Boat> .\n"),
            "{all}"
        );
    }
    let (status, out, error) = run(folder.path(), "dump --store db --format ttl", &[]);
    assert!(
        status == 2 && out.is_empty() && error.contains("N-Quads or TriG"),
        "{error}"
    );
    let (_, _, said) = run(
        folder.path(),
        "update --store db --quiet -u",
        &["DELETE WHERE { :pearl a ?c }"],
    );
    assert!(
        said.contains("1 triple to delete is still stated in a named graph"),
        "{said}"
    );
}

#[test]
fn replacing_takes_back_an_edited_file_and_needs_a_file() {
    let folder = loaded(&[]);
    let edited = HARBOUR.replace(":Ferry rdfs:subClassOf :Boat .", "");
    fs::write(folder.path().join("harbour.ttl"), edited).unwrap();
    done(
        folder.path(),
        "load --store db --replace ./harbour.ttl",
        &[],
    );
    assert!(!done(folder.path(), "query --store db -q", &[BOATS]).contains("pearl"));
    for words in ["--replace", "--replace -", "--graph relative harbour.ttl"] {
        assert_eq!(
            run(folder.path(), &format!("load --store db {words}"), &[]).0,
            2,
            "{words}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_terminated_server_finishes_its_request_and_logs_it() {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::process::Stdio;
    let folder = loaded(&[]);
    let mut server = Command::new(env!("CARGO_BIN_EXE_minerva-rs"))
        .current_dir(&folder)
        .args("serve --store db --writable --log --bind 0".split(' '))
        .env_remove("MINERVA_TOKEN")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let page = BufReader::new(server.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    let address = page.split('/').nth(2).unwrap();
    let (mut client, body) = (
        std::net::TcpStream::connect(address).unwrap(),
        "<x:opal> a <x:Ferry> .",
    );
    let head = format!(
        "Host: localhost\r\nExpect: 100-continue\r\nContent-Length: {}",
        body.len()
    );
    write!(client, "POST /store?default HTTP/1.1\r\n{head}\r\n\r\n").unwrap();
    client.read_exact(&mut [0; 12]).unwrap();
    let kill = format!("kill -TERM {}", server.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    while std::net::TcpStream::connect(address).is_ok() {
        std::thread::yield_now();
    }
    client.write_all(body.as_bytes()).unwrap();
    let ended = server.wait_with_output().unwrap();
    assert!(ended.status.success());
    assert!(
        String::from_utf8(ended.stderr)
            .unwrap()
            .contains("POST /store 204 0 ")
    );
    assert!(done(folder.path(), "query --store db -q", &[BOATS]).contains("opal"));
}
