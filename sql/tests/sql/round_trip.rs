//! Whatever goes in comes out.

use minerva_rdf::oxrdf::Literal;
use minerva_sql::{Form, Options};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, TestRunner};

use crate::database::Database;
use crate::support::{export, materialize, triples_in, triples_of, turtle};

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "'", "''", "\"", "\\", "\\\\", "\\.", "\n\\.\n", "\\N", "\\n", "\\b", "\\z", "\n", "\r", "\r\n",
    "\t", "\0", "\u{1a}", "\u{fffd}", "\u{feff}", "\u{ffff}", ":USER", ":'USER'", "\n\\echo text\n",
    "\n.print text\n", "\ngo\n", "\n/\n", ";\n", "'); SELECT 1; --", "/*", "$$", "表", "é\\", "😀", " ",
];

#[rustfmt::skip]
const NAMES: &[&str] = &[
    "a", "A", "é", "É", "select", "Order", "user", "if", "sqlite_master", "pg_class", "pg", "1", "",
    "minerva_terms", "minerva_catalog", "minerva__load", "a__asserted", "a__key", "a_pkey", "a_class",
    "it's", "a;b", "$$", "--", "%22", "text", "id", "subject", "表",
];

fn iri() -> impl Strategy<Value = String> {
    let padding = prop_oneof![4 => Just(0), 1 => 44..70usize];
    (select(&["x/", "y#"][..]), padding, select(NAMES)).prop_map(|(namespace, padding, name)| {
        format!(
            "<http://example.org/{namespace}{}{name}>",
            "n".repeat(padding)
        )
    })
}

fn literal() -> impl Strategy<Value = String> {
    let piece = prop_oneof![
        3 => select(TEXTS).prop_map(str::to_owned),
        1 => any::<char>().prop_map(String::from),
    ];
    let suffix = prop_oneof![
        Just(String::new()),
        Just("@en-gb".to_owned()),
        iri().prop_map(|iri| format!("^^{iri}")),
    ];
    (prop::collection::vec(piece, 0..6), suffix)
        .prop_map(|(pieces, suffix)| format!("{}{suffix}", Literal::from(pieces.concat())))
}

fn triple() -> impl Strategy<Value = String> {
    let node = || prop_oneof![3 => iri(), 1 => (0..3u8).prop_map(|label| format!("_:n{label}"))];
    let predicate = prop_oneof![3 => iri(), 1 => Just("a".to_owned())];
    (node(), predicate, prop_oneof![node(), literal()])
        .prop_map(|(subject, predicate, object)| format!("{subject} {predicate} {object} .\n"))
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn random_triples_survive_both_forms_in_both_databases() {
    let server = Database::postgresql();
    let config = Config {
        cases: 10,
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Config::default()
    };
    let cases = (
        prop::collection::vec(triple(), 0..80),
        select(&[Form::Materialized, Form::Dldb][..]),
    );
    let result = TestRunner::new(config).run(&cases, |(triples, form)| {
        let mut base = turtle(&triples.concat());
        let graph = materialize(&mut base);
        server.query(
            "SET client_min_messages = error; DROP SCHEMA public CASCADE; CREATE SCHEMA public",
        );
        for database in [&Database::sqlite(), &server] {
            let (script, missing) = export(&graph, &database.options(form));
            prop_assert_eq!(database.lines(&script), [""; 0]);
            prop_assert_eq!((triples_in(database, ""), missing), (triples_of(&graph), 0));
        }
        Ok(())
    });
    result.unwrap();
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn every_awkward_text_and_name_survives_and_so_does_a_long_one() {
    // It does not compress, so it is too long for a row of a B-tree.
    let long: String = (0..50_000u64)
        .map(|n| (n * n * 7919 % 100_003).to_string())
        .collect();
    let all = TEXTS.concat();
    let texts = TEXTS.iter().copied().chain([&*long, &*all]);
    let mut text: String = texts
        .map(|text| format!(":s :p {} .\n", Literal::from(text)))
        .collect();
    for name in NAMES.iter().copied().chain([&*long]) {
        let iri = format!("<http://example.org/{name}>");
        text += &format!("{iri} a {iri} ; {iri} {iri} .\n");
    }
    let mut base = turtle(&text);
    let graph = materialize(&mut base);
    for (form, prefix) in [
        (Form::Materialized, None),
        (Form::Dldb, Some("a_prefix_of_20_bytes")),
    ] {
        for database in Database::both() {
            let options = Options {
                prefix: prefix.map(|text| text.parse().unwrap()).unwrap_or_default(),
                ..database.options(form)
            };
            assert_eq!(database.lines(&export(&graph, &options).0), [""; 0]);
            assert_eq!(
                triples_in(&database, prefix.unwrap_or("")),
                triples_of(&graph)
            );
        }
    }
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn numbers_compare_as_numbers() {
    let mut base = turtle(
        "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
         :s :p 9, 10, 9.5, 1e300, 5e-324, -0.0, 1e999, 'NaN'^^xsd:double, '1.5'^^xsd:int, '11' .",
    );
    let graph = materialize(&mut base);
    for database in Database::both() {
        database.lines(&export(&graph, &database.options(Form::Materialized)).0);
        let found =
            database.query("SELECT value FROM minerva_terms WHERE number > 1 ORDER BY number");
        assert_eq!(found, ["9", "9.5", "10", "1e300"]);
    }
}
