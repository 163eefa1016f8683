//! Named graphs, whose union with the default graph is reasoned over.

use minerva_reasoner::Options;
use minerva_store::{Access, Store};

use crate::support::{document, holds, in_memory, on_disk, reading, select, update};

#[test]
fn a_triple_holds_until_the_last_graph_loses_it() {
    let store = in_memory(":Ferry rdfs:subClassOf :Boat . :g { :pearl a :Ferry }");
    update(
        &store,
        "INSERT DATA { :pearl a :Ferry . GRAPH :h { :pearl a :Ferry } }",
    )
    .unwrap();
    for request in [
        "DROP GRAPH :g",
        "CLEAR GRAPH :h",
        "DELETE DATA { :pearl a :Ferry }",
    ] {
        assert!(holds(&store, ":pearl a :Boat"), "before {request}");
        update(&store, request).unwrap();
    }
    assert!(!holds(&store, ":pearl a ?class"));
}

#[test]
fn clearing_the_default_graph_spares_the_named_ones() {
    let store = in_memory(":a :p :b . :g { :c :p :d }");
    update(&store, "CLEAR DEFAULT ; DELETE DATA { :c :p :d }").unwrap();
    assert_eq!(
        select(&store.snapshot(), "SELECT ?s { ?s ?p ?o }"),
        ["<x:c>"]
    );
}

#[test]
fn a_triple_loaded_into_both_kinds_of_graph_outlives_either() {
    let (default, named) = (":a :p :b .", ":g { :a :p :b , :c }");
    let both = format!("{default} {named}");
    let loads: [&[&[&str]]; 5] = [
        &[&[&both]],
        &[&[default, named]],
        &[&[named, default]],
        &[&[default], &[named]],
        &[&[named], &[default], &[named]],
    ];
    for loads in loads {
        let store = in_memory("");
        for texts in loads {
            let inputs: Vec<_> = texts.iter().flat_map(|text| document(text)).collect();
            store
                .load(&inputs, &reading(""), &Options::default())
                .unwrap();
        }
        update(&store, "DROP GRAPH :g").unwrap();
        assert_eq!(
            select(&store.snapshot(), "SELECT ?o { :a :p ?o }"),
            ["<x:b>"],
            "{loads:?}"
        );
    }
}

#[test]
fn graphs_are_created_and_dropped_durably() {
    let dir = tempfile::tempdir().unwrap();
    let store = on_disk(dir.path(), ":g { :a :p :b } :h { :a :p :c }");
    for request in [
        "CREATE GRAPH :empty",
        "DROP GRAPH :g",
        "DROP GRAPH :h",
        "INSERT DATA { GRAPH :h { :a :p :d } }",
    ] {
        update(&store, request).unwrap();
    }
    for _ in ["from the log", "from the main file"] {
        let snapshot = Store::open(dir.path(), Access::Read).unwrap().snapshot();
        assert_eq!(
            select(&snapshot, "SELECT ?g { GRAPH ?g {} }"),
            ["<x:empty>", "<x:h>"]
        );
        assert_eq!(
            select(&snapshot, "SELECT ?o { GRAPH ?g { ?s ?p ?o } }"),
            ["<x:d>"]
        );
        store.compact().unwrap();
    }
}

#[test]
fn a_failed_operation_undoes_the_earlier_ones() {
    let store = in_memory(":a :p :b .");
    assert!(update(&store, "INSERT DATA { :a :p :c } ; DROP GRAPH :absent").is_err());
    assert!(!holds(&store, ":a :p :c"));
}
