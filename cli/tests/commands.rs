//! The reasoning commands, on the example ontology and on bad input.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_minerva-rs");
const PREFIXES: &str = "@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";
const CLASH: &str = ":Cat owl:disjointWith :Dog .\n:Kitten rdfs:subClassOf :Cat .\n:rex a :Kitten .\n:rex a :Dog .\n:tom a :Kitten .";

struct Ran {
    status: i32,
    out: String,
    err: String,
}

fn run_in(folder: &Path, arguments: &[&str]) -> Ran {
    let output = Command::new(BINARY)
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn example_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../ontologies/example")
}

fn example(command: &str, flags: &[&str]) -> Ran {
    run_in(
        &example_folder(),
        &[&[command, "harbour.ttl", "data.ttl"], flags].concat(),
    )
}

/// A folder with `in.ttl`, whose statements start on line 2.
struct Folder(TempDir);

impl Folder {
    fn with(turtle: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("in.ttl", &format!("{PREFIXES}{turtle}\n"));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Ran {
        run_in(self.0.path(), &arguments.split(' ').collect::<Vec<_>>())
    }
}

fn snapshot(name: &str, ran: &str) {
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, ran);
    });
}

#[test]
fn the_example_has_its_hierarchy_rules_and_proof() {
    snapshot("example-hierarchy", &example("classify", &[]).out);
    snapshot("example-rules", &example("rules", &[]).out);
    snapshot(
        "example-proof",
        &example("explain", &["--triple", ":heron a :MotorVessel"]).out,
    );
}

#[test]
fn each_stronger_mode_answers_more_of_the_examples_queries() {
    let mut answers = String::new();
    for (query, rows) in [
        ("moorings", [1, 3, 3, 3]),
        ("seafarers", [0, 2, 3, 3]),
        ("motor-vessels", [0, 0, 2, 2]),
        ("liners", [0, 0, 1, 1]),
        ("slow-convoys", [0, 0, 0, 1]),
    ] {
        let file = format!("queries/{query}.rq");
        let ask = |mode| example("query", &["--query-file", &file, "--reasoning", mode]).out;
        let count = |mode| {
            example(
                "query",
                &[
                    "--query-file",
                    &file,
                    "--reasoning",
                    mode,
                    "--results-format",
                    "tsv",
                ],
            )
            .out
            .lines()
            .count()
                - 1
        };
        assert_eq!(
            ["rdfs", "rl", "hybrid", "complete"].map(count),
            rows,
            "{query}"
        );
        answers += &format!("{query}\n{}\n", ask("complete"));
    }
    snapshot("example-answers", &answers);
}

#[test]
fn a_class_expression_lists_its_members() {
    let ran = example(
        "query",
        &[
            "--class",
            "Vessel and callsAt min 2",
            "--results-format",
            "tsv",
        ],
    );
    assert_eq!(
        ran.out,
        "?individual\n<https://example.org/harbour#heron>\n<https://example.org/harbour#swift>\n"
    );
}

#[test]
fn only_a_proved_result_meets_require_complete() {
    let (complete, hybrid) = (
        example("materialize", &["--require-complete"]),
        example(
            "materialize",
            &["--require-complete", "--reasoning", "hybrid"],
        ),
    );
    assert_eq!((complete.status, hybrid.status), (0, 3));
    assert!(complete.err.ends_with("proved complete\n") && !complete.err.contains("not proved"));
    assert!(
        hybrid.err.contains("not proved complete")
            && hybrid.err.contains(":Vessel DisjointUnionOf"),
        "{}",
        hybrid.err
    );
    assert!(!hybrid.out.is_empty());
}

#[test]
fn the_report_has_completeness_counts_and_times() {
    let folder =
        Folder::with(":A rdfs:subClassOf :B . :x a :A . <urn:o> owl:imports <urn:missing> .");
    assert_eq!(
        folder.run("materialize in.ttl --report report.json").status,
        0
    );
    let report: Value = serde_json::from_str(&folder.read("report.json")).unwrap();
    assert_eq!(
        (&report["complete"], &report["doubts"][0]["kind"]),
        (&false.into(), &"input".into())
    );
    assert_eq!(
        (
            &report["counts"]["triples_read"],
            &report["counts"]["triples_derived"]
        ),
        (&3.into(), &1.into())
    );
    assert!(report["seconds"]["derive"].is_f64());
}

#[test]
fn bad_input_names_its_place_and_leaves_the_output_alone() {
    let folder = Folder::with(":A rdfs:subClassOf [ a owl:Restriction ; owl:someValuesFrom :B ] .");
    folder.write("broken.ttl", "\n<urn:a> ub:b <urn:c> .");
    folder.write("out.nt", "precious");
    fs::create_dir(folder.0.path().join("empty")).unwrap();
    for (input, message) in [
        ("missing.ttl", "error: missing.ttl: there is no such file"),
        (
            "broken.ttl",
            "error: broken.ttl:2:9: the prefix `ub:` is not declared",
        ),
        ("empty", "error: empty: the folder holds no RDF"),
        (
            "in.ttl --strict",
            "error: in.ttl:2: a restriction has no owl:onProperty",
        ),
    ] {
        let ran = folder.run(&format!("materialize {input} -o out.nt"));
        assert!(
            ran.status == 2 && ran.err.starts_with(message),
            "{}",
            ran.err
        );
        assert_eq!(folder.read("out.nt"), "precious");
    }
    assert_eq!(
        fs::read_dir(folder.0.path()).unwrap().count(),
        4,
        "a temporary file was left"
    );
}

#[test]
fn an_inconsistency_names_the_individual_and_the_axioms() {
    let folder = Folder::with(CLASH);
    let ran = folder.run("materialize in.ttl");
    assert_eq!((ran.status, &*ran.out), (1, ""));
    for part in [
        ":rex clashes with `:Cat DisjointWith :Dog`",
        ":Kitten SubClassOf :Cat   (in.ttl:3)",
        ":rex a :Dog   (in.ttl:5)",
    ] {
        assert!(ran.err.contains(part), "{}", ran.err);
    }
    let check = folder.run("check in.ttl");
    assert_eq!(
        (check.status, check.out.lines().next()),
        (1, Some("inconsistent"))
    );
}

#[test]
fn a_reported_inconsistency_still_gives_marked_consequences() {
    let ran =
        Folder::with(CLASH).run("materialize in.ttl --inferred-only --on-inconsistency report");
    assert_eq!(ran.status, 1);
    assert!(
        ran.out.starts_with("# The input is inconsistent.") && ran.out.contains("/tom> "),
        "{}",
        ran.out
    );
}

#[test]
fn entails_answers_by_its_first_line_and_status() {
    let folder = Folder::with(":A rdfs:subClassOf :B . :B rdfs:subClassOf :C .");
    for (conclusion, first_line, status) in [
        (":A rdfs:subClassOf :C .", "entailed", 0),
        (":C rdfs:subClassOf :A .", "not entailed", 1),
    ] {
        folder.write("goal.ttl", &format!("{PREFIXES}{conclusion}"));
        let ran = folder.run("entails in.ttl --conclusion goal.ttl");
        assert_eq!(
            (ran.status, ran.out.lines().next()),
            (status, Some(first_line))
        );
    }
}

#[test]
fn unsatisfiable_classes_fail_only_on_request() {
    let folder = Folder::with(":A rdfs:subClassOf :B ; owl:disjointWith :B .");
    assert_eq!(
        ["", " --fail-on-unsatisfiable"]
            .map(|flag| folder.run(&format!("classify in.ttl{flag}")).status),
        [0, 1]
    );
}

#[test]
fn a_written_hierarchy_reads_back_as_itself() {
    let folder = Folder::with("");
    let lines = |text: String| {
        text.lines()
            .map(str::to_owned)
            .collect::<std::collections::BTreeSet<_>>()
    };
    for name in [
        "tree.ttl",
        "tree.ofn",
        "tree.rdf",
        "tree.nt.gz",
        "tree.nt.zst",
        "tree.nt.bz2",
    ] {
        assert_eq!(
            example(
                "classify",
                &["-o", folder.0.path().join(name).to_str().unwrap()]
            )
            .status,
            0
        );
        assert_eq!(
            lines(folder.run(&format!("classify {name} --format nt")).out),
            lines(example("classify", &["--format", "nt"]).out),
            "{name}"
        );
    }
    assert_eq!(folder.run("classify in.ttl -o tree.xlsx").status, 2);
}

#[test]
fn inferred_only_leaves_out_what_is_stated() {
    let ran = Folder::with(
        ":A rdfs:subClassOf :B , :C . [ owl:intersectionOf ( :B :C ) ] rdfs:subClassOf :D .",
    )
    .run("classify in.ttl --inferred-only");
    assert_eq!(ran.out, "Classes\n  :A ⊑ :D\n");
}

#[test]
fn labels_stay_text_in_every_format() {
    let folder = Folder::with(
        ":A rdfs:label \"x\\\"]; <b>`\\u001b[2J\" ; rdfs:subClassOf :B ; owl:disjointWith :B . :B rdfs:label \"b\" .",
    );
    for arguments in [
        "classify in.ttl",
        "classify in.ttl --format dot",
        "explain in.ttl",
        "explain in.ttl --format markdown",
    ] {
        assert!(!folder.run(arguments).out.contains('\u{1b}'), "{arguments}");
    }
    assert!(
        folder
            .run("classify in.ttl --format dot")
            .out
            .contains(r#"[label="x\"]; <b>`"#)
    );
    assert!(
        folder
            .run("explain in.ttl --format markdown")
            .out
            .starts_with("- `` 'x")
    );
    let proof: Value =
        serde_json::from_str(&folder.run("explain in.ttl --format json").out).unwrap();
    assert_eq!(
        proof["explanations"][0]["proof"]["premises"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn strict_reading_refuses_what_is_otherwise_repaired() {
    let folder = Folder::with(":brews rdfs:domain :Brewer . :abbey :brews :ale .");
    assert!(
        folder
            .run("materialize in.ttl --inferred-only")
            .out
            .contains("/Brewer> .")
    );
    let strict = folder.run("materialize in.ttl --strict");
    assert!(
        strict.status == 2
            && strict
                .err
                .contains("in.ttl:2: the input is outside OWL 2 DL"),
        "{}",
        strict.err
    );
}

#[test]
fn a_huge_group_of_aliases_is_queried_but_not_spelt_out() {
    let links: String = (0..40_000)
        .map(|number| format!(":n{number} owl:sameAs :n{} .\n", number + 1))
        .collect();
    let folder = Folder::with(&(links + ":n5 a :A ; :knows :other . :A rdfs:subClassOf :B ."));
    let pattern = "{ ?x a :B ; :knows :other ; owl:sameAs :n7 }";
    folder.write(
        "count.rq",
        &format!("SELECT (COUNT(*) AS ?count) {pattern}"),
    );
    assert_eq!(
        folder
            .run("query in.ttl --query-file count.rq --results-format csv")
            .out,
        "count\r\n40000\r\n"
    );
    let ran = folder.run("materialize in.ttl");
    assert!(
        ran.status == 2 && ran.err.contains("the limit is a billion"),
        "{}",
        ran.err
    );
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_ends_quietly() {
    let piped = || Stdio::piped();
    let mut child = Command::new(BINARY)
        .args(["materialize", "-"])
        .stdin(piped())
        .stdout(piped())
        .stderr(piped())
        .spawn()
        .unwrap();
    let triples: String = (0..20_000)
        .map(|number| format!("<urn:s{number}> <urn:p> <urn:o> .\n"))
        .collect();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(triples.as_bytes())
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 16])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

/// The shell sets the caps, of 1.5 GB of address space and 20 s of processor time.
#[cfg(target_os = "linux")]
#[test]
fn input_past_a_limit_is_refused_within_a_cap_on_memory_and_time() {
    let folder = Folder::with(
        ":A rdfs:subClassOf [ owl:unionOf _:list ] . _:list <http://www.w3.org/1999/02/22-rdf-syntax-ns#first> :B ; <http://www.w3.org/1999/02/22-rdf-syntax-ns#rest> _:list .",
    );
    let entities: String = (1..12)
        .map(|level| {
            format!(
                "<!ENTITY e{level} \"{}\">",
                format!("&e{};", level - 1).repeat(10)
            )
        })
        .collect();
    let rdf = "xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"";
    folder.write("bomb.rdf", &format!("<!DOCTYPE r [<!ENTITY e0 \"ha\">{entities}]><rdf:RDF {rdf}><rdf:Description rdf:value=\"&e11;\"/></rdf:RDF>"));
    folder.write(
        "deep.ttl",
        &format!("{PREFIXES}:a :p {}", "[ :p ".repeat(1_000_000)),
    );
    folder.write(
        "deep.ofn",
        &format!(
            "Ontology(SubClassOf(<urn:a> {}",
            "ObjectComplementOf(".repeat(1_000_000)
        ),
    );
    for (file, cause) in [
        ("in.ttl", "cyclic"),
        ("bomb.rdf", "entit"),
        ("deep.ttl", "nest"),
        ("deep.ofn", "nest"),
    ] {
        let script = "ulimit -v 1500000 -t 20 && exec \"$@\"";
        let output = Command::new("bash")
            .current_dir(folder.0.path())
            .args([
                "-c",
                script,
                "-",
                BINARY,
                "check",
                "--strict",
                "--threads",
                "2",
                file,
            ])
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && message.contains(file) && message.contains(cause),
            "{file}: {message}"
        );
    }
}

#[test]
fn the_sql_export_of_a_store_is_that_of_its_input() {
    let folder = Folder::with(
        ":Cat rdfs:subClassOf :Pet . :Dog a owl:Class . :tom a :Cat ; :says \"it's\\n\" .",
    );
    assert_eq!(folder.run("load --store db in.ttl").status, 0);
    for flags in ["--schema pets", "--dialect sqlite --form dldb"] {
        let ran = folder.run(&format!(
            "export sql in.ttl --require-complete {flags} -o out.sql"
        ));
        assert_eq!((ran.status, &*ran.out), (0, ""), "{}", ran.err);
        let script = folder.read("out.sql");
        assert_eq!(
            folder.run(&format!("export sql --store db {flags}")).out,
            script
        );
        assert!(script.starts_with("-- Written by minerva-rs: proved complete."));
        assert!(script.contains("CREATE TABLE \"dog") && script.contains("COMMIT;"));
    }
}

#[test]
fn an_sql_export_says_what_it_lacks() {
    let folder = Folder::with(":owns rdfs:range :Pet . :ann :owns :tom, :rex .");
    let ran = folder.run("export sql in.ttl --form dldb --require-complete");
    assert_eq!(ran.status, 3);
    assert!(
        ran.err.contains("lack 2 entailed facts: 2 of :Pet"),
        "{}",
        ran.err
    );
    assert!(
        ran.out
            .starts_with("-- Written by minerva-rs: sound, but not proved complete.")
    );

    let folder = Folder::with(CLASH);
    let ran = folder.run("export sql in.ttl");
    assert_eq!((ran.status, &*ran.out), (1, ""));
    let ran = folder.run("export sql in.ttl --on-inconsistency report");
    assert_eq!(ran.status, 1);
    assert!(
        ran.out
            .starts_with("-- Written by minerva-rs: the input is inconsistent.")
    );
}

#[test]
fn an_sql_export_refuses_names_that_cannot_work() {
    let folder = Folder::with("");
    for (flags, message) in [
        ("--table-prefix a;b", "letters, digits"),
        ("--table-prefix sqlite_", "belong to the databases"),
        ("--schema a\nb", "control characters"),
        ("--schema a --dialect sqlite", "no schemas"),
        ("-o pets.db", "not a database"),
    ] {
        let ran = folder.run(&format!("export sql in.ttl {flags}"));
        assert!(ran.status == 2 && ran.err.contains(message), "{}", ran.err);
    }
}

#[test]
fn completions_and_the_manual_cover_nested_commands_but_not_hidden_ones() {
    let folder = Folder::with("");
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.run(&format!("completions {shell}")).out;
        assert!(
            script.contains("table-prefix") && script.contains("universities"),
            "{shell}"
        );
        assert!(!script.contains("bench-session"), "{shell}");
    }
    let manual = folder.run("man").out;
    assert_eq!(manual.matches("\n.TH ").count(), 1);
    assert!(
        manual.contains(".SH \"minerva\\-rs export sql\"") && manual.contains("table\\-prefix")
    );
    assert_eq!(folder.run("man --dir man1").status, 0);
    assert_eq!(folder.read("man1/minerva-rs.1"), manual);
    assert!(
        folder
            .read("man1/minerva-rs-generate-lubm.1")
            .contains("universities")
    );
}

#[test]
#[cfg(unix)]
fn bash_completes_the_flags_of_nested_commands() {
    let script = r#"eval "$("$0" completions bash)"
        complete=$(complete -p minerva-rs | sed 's/.*-F //; s/ .*//')
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        "$complete" "$1" "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        echo "${COMPREPLY[@]}""#;
    for (line, offered) in [
        ("minerva-rs mat", "materialize\n"),
        ("minerva-rs export sql --dialect s", "sqlite\n"),
        ("minerva-rs generate uobm-dl --mem", "--memory-limit\n"),
    ] {
        let mut bash = Command::new("bash");
        let ran = bash
            .args(["-c", script, BINARY])
            .args(line.split(' '))
            .output();
        assert_eq!(String::from_utf8(ran.unwrap().stdout).unwrap(), offered);
    }
}

#[test]
fn a_query_can_come_from_standard_input_unless_the_data_does() {
    let mut child = Command::new(BINARY)
        .current_dir(example_folder())
        .args(["query", "data.ttl", "--quiet", "--query-file", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"ASK { ?x a :Pilot }")
        .unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"true\n");
    let ran = example("query", &["-", "--query-file", "-"]);
    assert!(ran.status == 2 && ran.err.contains("both"), "{}", ran.err);
}

#[test]
#[cfg(not(feature = "cluster"))]
fn a_build_without_the_cluster_says_how_to_get_it() {
    let ran = example("materialize", &["--hosts", "hosts", "--process", "0"]);
    assert_eq!((ran.status, &*ran.out), (2, ""));
    assert!(ran.err.contains("--features cluster"), "{}", ran.err);
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_command_leaves_no_file() {
    let folder = Folder::with("");
    let mut child = Command::new(BINARY)
        .current_dir(folder.0.path())
        .args(["materialize", "-", "-o", "out.nt"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // More than a pipe holds, so the output is open by the time that all of it has been taken.
    let lines = "<urn:a> <urn:b> <urn:c> .\n".repeat(20_000);
    let input = child.stdin.as_mut().unwrap();
    input.write_all(lines.as_bytes()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 1);
}
