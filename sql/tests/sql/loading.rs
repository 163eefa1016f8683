//! Databases that are not empty, and scripts that do not run to their end.

use minerva_sql::{Dialect, Form, Options};

use crate::database::Database;
use crate::support::{export, materialize, triples_in, triples_of, turtle};

const DATA: &str = ":tom a :Cat ; :name 'Tom' . :rex a :Dog .";

fn has_export(database: &Database) -> bool {
    let ran = database.run("SELECT count(*) FROM minerva_catalog;");
    ran.stderr.is_empty()
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn a_name_that_is_taken_changes_nothing_and_a_prefix_avoids_it() {
    let mut base = turtle(DATA);
    let graph = materialize(&mut base);
    for database in Database::both() {
        database.query("CREATE TABLE dog (id integer); INSERT INTO dog VALUES (7)");
        let mut options = database.options(Form::Materialized);
        let ran = database.run(&export(&graph, &options).0);
        assert!(!ran.status.success());
        assert!(String::from_utf8_lossy(&ran.stderr).contains("already exists"));
        assert!(!has_export(&database));

        options.prefix = "KB_".parse().unwrap();
        database.lines(&export(&graph, &options).0);
        assert_eq!(triples_in(&database, "kb_"), triples_of(&graph));
        assert_eq!(database.query("SELECT id FROM dog"), ["7"]);
    }
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn a_script_that_is_cut_off_changes_nothing() {
    let mut base = turtle(DATA);
    let graph = materialize(&mut base);
    for database in Database::both() {
        let (script, _) = export(&graph, &database.options(Form::Materialized));
        database.lines(&script[..script.find("CREATE TABLE \"name\"").unwrap()]);
        assert!(!has_export(&database));
        database.lines(&script);
        assert!(has_export(&database));
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_load_in_parts_finds_a_taken_name_before_it_commits() {
    let mut base = turtle(&String::from_iter(
        (0..4000).map(|n| format!(":C{n} a owl:Class .")),
    ));
    let database = Database::postgresql();
    database.query("CREATE TABLE c999 ()");
    let ran = database.run(&export(&materialize(&mut base), &Options::default()).0);
    assert!(String::from_utf8_lossy(&ran.stderr).contains("\"c999\" already exists"));
    assert!(!has_export(&database));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_schema_can_have_any_name() {
    let mut base = turtle(DATA);
    let database = Database::postgresql();
    let schema = Some("Our \"é\"; $$ :USER \\q".parse().unwrap());
    let options = Options {
        dialect: Dialect::PostgreSql { schema },
        ..Options::default()
    };
    database.lines(&export(&materialize(&mut base), &options).0);
    let query = "SELECT count(*) FROM \"Our \"\"é\"\"; $$ :USER \\q\".cat";
    assert_eq!(database.query(query), ["1"]);
    assert!(!has_export(&database));
}
