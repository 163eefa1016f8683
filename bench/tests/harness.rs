//! The harness against mock systems: shell scripts, and a server on a port of its own.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::thread;
use std::time::Duration;

use minerva_bench::{BenchError, Failure, Options, Report, Suite, System, SystemReport, run};
use tempfile::TempDir;

/// Both queries have the answers 1 and 2. The first has text that a shell would act on.
const FIRST_QUERY: &str = "# <b>One</b> $(exit 1); {data} 'a' \"b\"\nSELECT ?x { ?x ?p ?o }\n";

fn suite() -> TempDir {
    let folder = TempDir::with_prefix("a suite").unwrap();
    for (name, text) in [
        ("manifest.toml", "benchmark = 'mock'\ntriples = 1000000000"),
        ("ontology.ttl", ""),
        ("data/a.nt", "12345"),
        ("data/b.nt", "678"),
        ("queries/q1.rq", FIRST_QUERY),
        ("queries/q2.rq", "SELECT ?x { ?s ?p ?x }"),
        ("answers/q1.tsv", "?x\n<x:1>\n<x:2>\n"),
        ("answers/q2.tsv", "?x\n<x:1>\n<x:2>\n"),
    ] {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn try_bench(config: &str, adjust: impl FnOnce(&mut Options)) -> Result<Report, BenchError> {
    let folder = suite();
    let path = folder.path().join("systems.toml");
    fs::write(&path, config).unwrap();
    let mut options = Options::default();
    options.runs = 2;
    adjust(&mut options);
    run(
        &Suite::open(folder.path())?,
        &System::read_all(&path)?,
        &options,
        |_| {},
    )
}

fn bench(system: &str) -> SystemReport {
    try_bench(&format!("[[system]]\nname = 'mock'\n{system}"), |_| {})
        .unwrap()
        .systems
        .remove(0)
}

fn failure(system: &SystemReport, query: usize) -> &Failure {
    assert_eq!(system.queries[query].score, 0.0);
    system.queries[query].outcome.answered().unwrap_err()
}

/// A session that does `first` on the first query, and answers the second.
fn session(first: &str) -> String {
    let script = format!(
        r#"echo ready; while read -r file; do case "$file" in *q1.rq) {first};; *) printf '?x\n<x:1>\n<x:2>\nend\n';; esac; done"#
    );
    format!("session = ['sh', '-c', '''{script}''']")
}

#[test]
fn missing_and_wrong_rows_lower_completeness_and_soundness() {
    let system = bench(&session(r"printf '?x\n<x:1>\n<x:7>\n<x:8>\n<x:9>\nend\n'"));
    let answered = system.queries[0].outcome.answered().unwrap();
    assert_eq!(
        (
            answered.comparison.completeness,
            answered.comparison.soundness
        ),
        (0.5, 0.25)
    );
    assert_eq!(answered.comparison.missing, ["<x:2>"]);
    assert_eq!(answered.times_ms.len(), 2);
    assert_eq!(system.exact_queries(), 1);
    // F is 1/3 for the first query, and so many triples make P about 1.
    assert!((system.combined_metric - (0.5 + 1.0) / 2.0).abs() < 1e-3);
    assert!(system.load_ms.is_some() && system.peak_memory_bytes.is_some());
}

#[test]
fn a_session_that_fails_on_one_query_still_answers_the_next() {
    for (action, message) in [
        (
            "echo out of memory >&2; exit 3",
            "ended with exit status: 3: out of memory",
        ),
        ("echo error too hard", "too hard"),
        (r"printf '?y\nend\n'", "the reply is without the column ?x"),
    ] {
        let system = bench(&session(action));
        assert_eq!(failure(&system, 0).to_string(), message);
        assert_eq!(system.exact_queries(), 1);
    }
}

#[test]
fn a_system_that_hangs_is_stopped_and_the_run_goes_on() {
    let config = "[[system]]\nname = 'a'\nsession = ['sh', '-c', 'echo ready; sleep 600; true']\n\
                  [[system]]\nname = 'b'\ncommand = ['sh', '-c', 'sleep 600; true', '{query_file}']";
    let report = try_bench(config, |options| {
        options.query_timeout = Duration::from_millis(20)
    })
    .unwrap();
    assert_eq!(report.systems.len(), 2);
    for system in &report.systems {
        assert!((0..2).all(|query| matches!(failure(system, query), Failure::Timeout(_))));
    }
    assert!(report.table().contains("b, q2: timed out after 0.02 s"));
}

#[test]
fn a_system_that_cannot_load_scores_zero() {
    let system = bench("session = ['./no-such-program']");
    assert!(
        system
            .load_failure
            .as_ref()
            .unwrap()
            .to_string()
            .starts_with("cannot start `./no-such-program`")
    );
    assert_eq!(failure(&system, 1), &Failure::NotLoaded);
    assert_eq!(system.combined_metric, 0.0);
}

#[test]
fn a_command_gets_the_query_as_one_untouched_argument() {
    let script =
        r#"printf %s "$1" | cmp - "$2" && test "$3" = "{{data}}" && printf '?x\n<x:2>\n<x:1>\n'"#;
    let system = bench(&format!(
        "command = ['sh', '-c', '''{script} ''', 'sh', '{{query}}', '{{query_file}}', '{{{{data}}}}']"
    ));
    assert_eq!(system.exact_queries(), 2, "{system:?}");
    assert_eq!(system.load_ms, None);
}

#[test]
fn the_repository_is_measured_after_loading() {
    let system = bench("load = ['cp', '{files}', '{repository}']\ncommand = ['false', '{query}']");
    assert_eq!(system.repository_bytes, Some(8));
    assert!(system.load_ms.is_some());
}

#[test]
fn an_endpoint_is_judged_by_its_results_and_its_status() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let rows =
        r#"{"head":{"vars":["x"]},"results":{"bindings":[{"x":{"type":"uri","value":"x:1"}}]}}"#;
    let server = thread::spawn(move || {
        [
            ("200 OK", rows),
            ("200 OK", rows),
            ("500 Internal Server Error", "too hard"),
        ]
        .map(|(status, body)| {
            let mut stream = BufReader::new(listener.accept().unwrap().0);
            let headers: Vec<_> = (&mut stream)
                .lines()
                .map(Result::unwrap)
                .take_while(|it| !it.is_empty())
                .collect();
            let length = headers.iter().find_map(|it| {
                it.to_lowercase()
                    .strip_prefix("content-length: ")?
                    .parse()
                    .ok()
            });
            let mut form = String::new();
            (&mut stream)
                .take(length.unwrap())
                .read_to_string(&mut form)
                .unwrap();
            let head =
                "Content-Type: application/sparql-results+json; charset=utf-8\r\nConnection: close";
            write!(
                stream.get_mut(),
                "HTTP/1.1 {status}\r\n{head}\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            )
            .unwrap();
            form
        })
    });
    let system = bench(&format!("endpoint = 'http://{address}/sparql'"));
    assert_eq!(
        system.queries[0]
            .outcome
            .answered()
            .unwrap()
            .comparison
            .completeness,
        0.5
    );
    assert_eq!(
        failure(&system, 1).to_string(),
        "HTTP 500 Internal Server Error: too hard"
    );
    assert!(server.join().unwrap()[2].starts_with("query=SELECT"));
}

#[test]
fn names_and_messages_stay_text_in_every_rendering() {
    let config = format!(
        "[[system]]\nname = '<script>\"'\n{}",
        session(r"printf 'error \033[2J<img>\n'")
    );
    let report = try_bench(&config, |_| {}).unwrap();
    let html = report.html();
    assert!(
        html.contains("&lt;script&gt;&quot;")
            && html.contains("&lt;img&gt;")
            && html.contains("&lt;b&gt;One")
    );
    assert!(!html.contains("<script") && !html.contains("<img"));
    assert!(!report.table().contains('\x1b'));
    let json: serde_json::Value = serde_json::from_str(&report.json()).unwrap();
    assert_eq!(json["systems"][0]["name"], "<script>\"");
    assert_eq!(json["systems"][0]["queries"][0]["failed"]["kind"], "error");
    assert_eq!(
        json["systems"][0]["queries"][1]["answered"]["completeness"],
        1.0
    );
}

#[test]
fn a_faulty_configuration_says_what_to_change() {
    for (system, advice) in [
        ("", "exactly one of `session`, `command` and `endpoint`"),
        ("command = []", "at least the name of its program"),
        ("command = 'run {query}'", "expected a sequence"),
        ("command = ['run']", "has to use {query} or {query_file}"),
        ("command = ['run', '{querry}']", "`{querry}` is none of"),
        (
            "session = ['run', '--in={files}']",
            "has to be a whole argument",
        ),
        ("session = ['run', '{query}']", "only `command` can use"),
        ("endpoint = 'nonsense'", "has to be an http:// address"),
        ("sesion = ['run']", "unknown field `sesion`"),
        (
            "session = ['true']\n[[system]]\nname = 'a'\nsession = ['true']",
            "two systems are named `a`",
        ),
    ] {
        let error = try_bench(&format!("[[system]]\nname = 'a'\n{system}"), |_| {})
            .unwrap_err()
            .to_string();
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn a_broken_suite_is_refused_with_the_file_at_fault() {
    let folder = suite();
    let mut suite = Suite::open(folder.path()).unwrap();
    assert_eq!(
        suite.select(&["q3".into()]).unwrap_err().to_string(),
        "the benchmark has no query `q3`; it has q1, q2"
    );
    fs::remove_file(folder.path().join("answers/q2.tsv")).unwrap();
    assert!(
        run(&suite, &[], &Options::default(), |_| {})
            .unwrap_err()
            .to_string()
            .contains("q2.tsv")
    );
    assert!(matches!(
        Suite::open(&folder.path().join("data")),
        Err(BenchError::NotASuite(_))
    ));
}
