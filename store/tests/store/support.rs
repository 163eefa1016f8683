//! What the tests share.

use std::collections::BTreeSet;
use std::path::Path;

use minerva_reasoner::{Format, Input, KnowledgeBase, LoadOptions, Options, Reasoning};
use minerva_sparql::{Query, RunOptions, Update, UpdateOptions};
use minerva_store::{Access, Change, Snapshot, Store, StoreError};

pub const PREFIXES: &str = "@prefix : <x:> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .";

pub fn document(trig: &str) -> [Input; 1] {
    [Input::text("input.trig", format!("{PREFIXES}\n{trig}"))]
}

pub fn reading(rules: &str) -> LoadOptions {
    let mut options = LoadOptions::default();
    options.threads = 1.try_into().ok();
    options
        .rules
        .extend((!rules.is_empty()).then(|| Input::text("input.rules", rules)));
    options
}

pub fn mode(reasoning: Reasoning) -> Options {
    let mut options = Options::default();
    options.reasoning = reasoning;
    options
}

pub fn in_memory(trig: &str) -> Store {
    in_memory_with(trig, "", Reasoning::Complete)
}

pub fn in_memory_with(trig: &str, rules: &str, reasoning: Reasoning) -> Store {
    let base = KnowledgeBase::load(&document(trig), &reading(rules)).unwrap();
    Store::in_memory(base, &mode(reasoning)).unwrap()
}

pub fn on_disk(dir: &Path, trig: &str) -> Store {
    let store = Store::open(dir, Access::Create).unwrap();
    store
        .load(&document(trig), &reading(""), &Options::default())
        .unwrap();
    store
}

pub fn update(store: &Store, text: &str) -> Result<Change, StoreError> {
    let update = Update::parse(text, None, store.snapshot().prefixes()).unwrap();
    store.update(&update, &UpdateOptions::default())
}

/// The rows of a query's answer, sorted, each with spaces between its terms.
pub fn select(snapshot: &Snapshot, text: &str) -> Vec<String> {
    let query = Query::parse(text, None, snapshot.prefixes()).unwrap();
    let rows = minerva_sparql::select(&query, &snapshot.view(), &RunOptions::default()).unwrap();
    let show = |row: &Vec<_>| {
        row.iter()
            .flatten()
            .map(oxrdf::Term::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut rows: Vec<String> = rows.iter().map(show).collect();
    rows.sort();
    rows
}

pub fn holds(store: &Store, pattern: &str) -> bool {
    !select(&store.snapshot(), &format!("SELECT * {{ {pattern} }}")).is_empty()
}

/// The lines of N-Triples that have no blank node. None may be there twice.
pub fn lines(ntriples: Vec<u8>) -> BTreeSet<String> {
    let text = String::from_utf8(ntriples).unwrap();
    let lines: Vec<&str> = text.lines().filter(|line| !line.contains("_:")).collect();
    let set: BTreeSet<String> = lines.iter().map(ToString::to_string).collect();
    assert_eq!(set.len(), lines.len(), "a triple is there twice:\n{text}");
    set
}

pub fn graph(snapshot: &Snapshot) -> BTreeSet<String> {
    let mut out = Vec::new();
    snapshot.write(&mut out, Format::NTriples).unwrap();
    lines(out)
}

/// Puts a store that the first release wrote into a folder.
pub fn copy_fixture(name: &str, dir: &Path) {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests")
        .join(name);
    for name in ["base", "log"] {
        std::fs::write(dir.join(name), std::fs::read(fixture.join(name)).unwrap()).unwrap();
    }
}
