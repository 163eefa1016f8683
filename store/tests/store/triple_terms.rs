//! RDF 1.2's terms in a store, and what follows from them.

use minerva_reasoner::{KnowledgeBase, Options, Verdict};
use minerva_store::{Access, Maintenance, Store};

use crate::support::{document, holds, on_disk, reading, select, update};

#[test]
fn nothing_follows_from_a_triple_term_and_it_outlives_a_rewrite() {
    let dir = tempfile::tempdir().unwrap();
    let store = on_disk(
        dir.path(),
        ":captain rdfs:domain :Boat . :Boat owl:disjointWith :Port . :name rdfs:range rdfs:Literal .
         :pearl :captain [] {| :since 2020 |} ; :name 'لؤلؤة'@ar--rtl ; :gone 1 .
         << :dover :captain :ann >> :by :bob . :dover a :Port .
         :bob :says <<( :Port rdfs:subClassOf :Boat )>> .",
    );
    let change = update(
        &store,
        "INSERT DATA { :opal :captain :cy {| :since 2021 |} } ; DELETE DATA { :pearl :gone 1 }",
    );
    assert_eq!(change.unwrap().maintenance, Maintenance::Incremental);
    for _ in ["from the log", "from a renumbered main file"] {
        let reader = Store::open(dir.path(), Access::Read).unwrap();
        let snapshot = reader.snapshot();
        assert!(snapshot.is_complete(), "{:?}", snapshot.report());
        for pattern in ["?x a :Boat", "?x :captain [] {| :since [] |}"] {
            assert_eq!(
                select(&snapshot, &format!("SELECT ?x {{ {pattern} }}")),
                ["<x:opal>", "<x:pearl>"]
            );
        }
        assert!(holds(
            &reader,
            ":bob :says ?t . :pearl :name ?n FILTER(isTriple(?t) && LANGDIR(?n) = 'rtl')"
        ));
        store.compact().unwrap();
    }
}

#[test]
fn a_conclusion_with_a_blank_node_in_a_triple_term_is_refused_and_not_denied() {
    let mut base =
        KnowledgeBase::load(&document(":a :p :b {| :by :ann |} ."), &reading("")).unwrap();
    let mut entails = |text| base.entails(&document(text), &Options::default());
    assert_eq!(
        entails("<< :a :p :b >> :by :ann .").unwrap().verdict,
        Verdict::Yes
    );
    assert!(
        entails("<< :a :p [] >> :by :ann .")
            .unwrap_err()
            .to_string()
            .contains("inside a triple term")
    );
}
