//! LUBM's queries as SQL, against the reference answers.

use std::fs;
use std::path::{Path, PathBuf};

use minerva_generator::{Benchmark, Output, Universities, generate};
use minerva_reasoner::{Input, KnowledgeBase, LoadOptions};
use minerva_sql::Form;

use crate::database::Database;
use crate::support::{export, materialize};

/// These need transitivity and the recognition of a defined class, which views do not give.
const BEYOND_VIEWS: [usize; 2] = [11, 12];

/// The rows of a file of SPARQL results, as the shells print them.
fn reference(path: &Path) -> Vec<String> {
    let plain = |line: &str| line.replace(['<', '>', '"'], "").replace('\t', "|");
    let text = fs::read_to_string(path).unwrap();
    let mut rows: Vec<String> = text.lines().skip(1).map(plain).collect();
    rows.sort();
    rows
}

fn check(folder: &Path, inputs: [&str; 2]) {
    let inputs = inputs.map(|name| Input::from(&*folder.join(name)));
    let mut base = KnowledgeBase::load(&inputs, &LoadOptions::default()).unwrap();
    let graph = materialize(&mut base);
    let queries = Path::new(env!("CARGO_MANIFEST_DIR")).join("../queries/lubm/sql");
    for form in [Form::Materialized, Form::Dldb] {
        for database in Database::both() {
            let options = database.options(form);
            database.lines(&export(&graph, &options).0);
            for number in 1..=14 {
                let query = fs::read_to_string(queries.join(format!("q{number:02}.sql"))).unwrap();
                let mut found = database.query(&query);
                found.sort();
                let mut expected = reference(&folder.join(format!("answers/q{number:02}.tsv")));
                if form == Form::Dldb && BEYOND_VIEWS.contains(&number) {
                    expected.clear();
                }
                assert!(found == expected, "query {number} with {options:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs PostgreSQL and sqlite3"]
fn the_queries_give_the_generators_answers() {
    let folder = tempfile::tempdir().unwrap();
    let benchmark = Benchmark::Lubm(Universities::new(0, 1).unwrap());
    generate(&benchmark, 0, &Output::new(folder.path()), |_| {}).unwrap();
    check(folder.path(), ["ontology.ttl", "data"]);
}

#[test]
#[ignore = "needs MINERVA_CORPUS, PostgreSQL and sqlite3"]
fn the_queries_give_lehighs_answers_on_the_corpus() {
    let corpus = PathBuf::from(std::env::var_os("MINERVA_CORPUS").expect("MINERVA_CORPUS is set"));
    check(&corpus.join("lubm"), ["univ-bench.owl", "1"]);
}
