//! Input with defects, and texts in other encodings, as the commands treat them.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

const PREFIXES: &str = "@prefix : <urn:x:> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .";

/// A folder whose `in.ttl` says that `:a` is a `:B`, and has more on line 3.
struct Folder(TempDir);

impl Folder {
    fn with(more: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        let text = format!("{PREFIXES}\n:a a :A . :A rdfs:subClassOf :B .\n{more}\n");
        folder.write("in.ttl", text);
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    /// The status, the output and the messages.
    fn run(&self, arguments: &[&str]) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_minerva-rs"));
        let output = command
            .current_dir(&self.0)
            .args(arguments)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (
            output.status.code().unwrap(),
            text(output.stdout),
            text(output.stderr),
        )
    }

    fn ask(&self, flags: &[&str]) -> (i32, String, String) {
        self.run(&[&["query", "in.ttl", "-q", "ASK { :a a :B }"], flags].concat())
    }
}

fn rule(head: &str) -> String {
    format!(
        ":v a swrl:Variable . :w a swrl:Variable . [] a swrl:Imp ; swrl:head ( [ {head} ] ) ; \
         swrl:body ( [ a swrl:DatavaluedPropertyAtom ; swrl:propertyPredicate :p ; \
         swrl:argument1 :v ; swrl:argument2 :w ] ) ."
    )
}

#[test]
fn a_defect_is_placed_and_withholds_the_proof_only_if_it_had_a_meaning() {
    let select = "<http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select>";
    let cases = [
        (":A rdfs:subClassOf [ owl:onProperty :r ] .".to_owned(), 3),
        (
            ":A owl:equivalentClass [ owl:onProperty :r ; owl:cardinality 'one' ] .".to_owned(),
            3,
        ),
        (rule("swrl:dataRange xsd:int ; swrl:argument1 :w"), 3),
        (rule("swrl:builtin :unknown ; swrl:arguments ( :w )"), 3),
        (
            rule(&format!("swrl:builtin {select} ; swrl:arguments ( :w )")),
            0,
        ),
        ("[] owl:onProperty :r .".to_owned(), 0),
    ];
    for (defect, proof) in cases {
        let folder = Folder::with(&defect);
        let (status, out, err) = folder.ask(&[]);
        assert_eq!((status, out.trim()), (0, "true"), "{defect}: {err}");
        assert!(err.contains("warning: in.ttl:3: "), "{defect}: {err}");
        assert_eq!(folder.ask(&["--require-complete"]).0, proof, "{defect}");
        let (status, _, err) = folder.ask(&["--strict"]);
        assert!(
            status == 2 && err.starts_with("error: in.ttl:3: "),
            "{defect}: {err}"
        );
    }
}

#[test]
fn a_defect_in_a_conclusion_or_in_a_file_of_rules_is_refused() {
    let folder = Folder::with("");
    folder.write("c.ttl", format!("{PREFIXES} [] owl:onProperty :r ."));
    assert_eq!(
        folder
            .run(&["entails", "in.ttl", "--conclusion", "c.ttl"])
            .0,
        2
    );
    folder.write("r.rules", "\n:C(?y) :- :A(?x) .");
    let (status, _, err) = folder.ask(&["--rules", "r.rules"]);
    assert!(
        status == 2 && err.starts_with("error: r.rules:2: "),
        "{err}"
    );
}

#[test]
fn a_store_keeps_the_doubt_of_a_defect() {
    let folder = Folder::with(&rule("swrl:builtin :unknown ; swrl:arguments ( :w )"));
    assert_eq!(folder.run(&["load", "--store", "db", "in.ttl"]).0, 0);
    assert_eq!(
        folder
            .run(&[
                "update",
                "--store",
                "db",
                "-u",
                "INSERT DATA { :b a :A ; :p 1 }"
            ])
            .0,
        0
    );
    let ask = ["query", "--store", "db", "-q", "ASK { :b a :B }"];
    assert_eq!(folder.run(&ask).1.trim(), "true");
    assert_eq!(
        folder.run(&[&ask[..], &["--require-complete"]].concat()).0,
        3
    );
}

#[test]
fn an_oversight_is_placed_and_leaves_the_proof() {
    let (status, _, err) = Folder::with(":a :p 'many'^^xsd:int .").ask(&["--require-complete"]);
    assert!(
        status == 0 && err.contains("in.ttl:3: a literal is not a valid form"),
        "{err}"
    );
}

#[test]
fn queries_updates_and_rules_may_be_wide_text() {
    let wide = |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    let folder = Folder::with("");
    folder.write("r.rules", wide("\u{feff}:Été(?x) :- :B(?x) .\r\n"));
    folder.write("u.ru", wide("\u{feff}INSERT DATA { :é a :A }"));
    folder.write("q.rq", wide("ASK { :é a :Été }"));
    folder.run(&["load", "--store", "db", "in.ttl", "--rules", "r.rules"]);
    folder.run(&["update", "--store", "db", "--update-file", "u.ru"]);
    let query = ["query", "--store", "db", "--query-file", "q.rq"];
    assert_eq!(folder.run(&query).1.trim(), "true");
    folder.write("q.rq", b"ASK {\n:\xE9 a :A }");
    let (status, _, err) = folder.run(&query);
    assert!(
        status == 2 && err.starts_with("error: q.rq:2:2: the byte 0xE9"),
        "{err}"
    );
}

#[test]
fn an_empty_file_of_rules_gets_a_warning() {
    let folder = Folder::with("");
    folder.write("r.rules", "# later\n");
    assert!(
        folder
            .ask(&["--rules", "r.rules"])
            .2
            .contains("r.rules: it holds no rule")
    );
}

#[test]
fn an_empty_conclusion_gets_a_warning() {
    let folder = Folder::with("");
    folder.write("claim.ttl", "");
    let (status, _, errors) = folder.run(&["entails", "in.ttl", "--conclusion", "claim.ttl"]);
    assert!(
        status == 0 && errors.contains("warning: claim.ttl"),
        "{errors}"
    );
}

#[test]
fn an_empty_result_is_one_empty_frame() {
    let folder = Folder::with("");
    folder.run(&[
        "materialize",
        "in.ttl",
        "--reasoning=none",
        "--inferred-only",
        "-o",
        "o.nt.zst",
    ]);
    let written = fs::read(folder.0.path().join("o.nt.zst")).unwrap();
    assert!(written.starts_with(&[0x28, 0xB5, 0x2F, 0xFD]));
    assert_eq!(folder.run(&["check", "o.nt.zst"]).0, 0);
}
