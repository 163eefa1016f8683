//! What an update derives and retracts, and how.

use minerva_reasoner::Reasoning;
use minerva_store::{Maintenance, Store, StoreError};

use crate::support::{graph, holds, in_memory, in_memory_with, select, update};

fn incrementally(store: &Store, text: &str) {
    assert_eq!(
        update(store, text).unwrap().maintenance,
        Maintenance::Incremental,
        "{text}"
    );
}

#[test]
fn a_deletion_retracts_what_rested_on_it_alone() {
    let store =
        in_memory(":sails rdfs:domain :Sailor ; rdfs:range :Boat . :ann :sails :pearl , :opal .");
    let change = update(&store, "DELETE DATA { :ann :sails :opal }").unwrap();
    assert_eq!(
        (change.deleted, change.retracted, change.maintenance),
        (1, 1, Maintenance::Incremental)
    );
    assert!(holds(&store, ":ann a :Sailor") && !holds(&store, ":opal a :Boat"));
}

#[test]
fn facts_that_support_only_each_other_are_retracted() {
    let store = in_memory(":owns owl:inverseOf :ownedBy . :ann :owns :pearl . :bob :owns :opal .");
    incrementally(&store, "DELETE DATA { :ann :owns :pearl }");
    assert!(!holds(&store, ":ann :owns ?x") && !holds(&store, ":pearl :ownedBy ?x"));
}

#[test]
fn a_deleted_triple_that_still_follows_becomes_inferred() {
    let store =
        in_memory(":Ferry rdfs:subClassOf :Boat . :pearl a :Ferry , :Boat . :opal a :Boat .");
    let change = update(&store, "DELETE DATA { :pearl a :Boat }").unwrap();
    assert_eq!((change.deleted, change.derived), (1, 1));
    assert!(holds(&store, ":pearl a :Boat"));
    assert_eq!(
        update(&store, "DELETE DATA { :pearl a :Boat }")
            .unwrap()
            .version,
        change.version
    );
}

#[test]
fn a_merge_is_taken_back_with_its_cause() {
    let store = in_memory(
        ":captain a owl:FunctionalProperty . :pearl :captain :ann . :ann :age 40 . :anna a :Pilot .",
    );
    incrementally(&store, "INSERT DATA { :pearl :captain :anna }");
    assert!(holds(
        &store,
        ":anna :age 40 . :ann a :Pilot ; owl:sameAs :anna"
    ));
    incrementally(&store, "DELETE DATA { :pearl :captain :anna }");
    assert!(!holds(
        &store,
        "{ :anna :age 40 } UNION { :ann a :Pilot } UNION { ?a owl:sameAs ?b }"
    ));
}

#[test]
fn a_closure_keeps_the_pairs_that_have_another_path() {
    let store = in_memory(
        ":in a owl:TransitiveProperty . :a :in :b , :c . :b :in :d . :c :in :d . :d :in :e .",
    );
    incrementally(&store, "DELETE DATA { :b :in :d }");
    assert_eq!(
        select(&store.snapshot(), "SELECT ?x { ?x :in :e }"),
        ["<x:a>", "<x:c>", "<x:d>"]
    );
}

#[test]
fn the_first_use_of_a_class_or_a_property_is_incremental() {
    let store = in_memory(":Ferry rdfs:subClassOf :Boat . :pearl owl:sameAs :perle .");
    incrementally(
        &store,
        "INSERT DATA { :pearl a :Ferry , :Novelty ; :colour 'red' }",
    );
    assert!(holds(&store, ":perle a :Boat , :Novelty ; :colour 'red'"));
    incrementally(
        &store,
        "DELETE DATA { :pearl a :Ferry , :Novelty ; :colour 'red' }",
    );
    assert_eq!(
        select(&store.snapshot(), "SELECT ?p { :perle ?p ?o }").len(),
        1
    );
}

#[test]
fn a_change_to_the_ontology_reclassifies() {
    let store = in_memory(":Ferry rdfs:subClassOf :Boat . :pearl a :Ferry .");
    let change = update(&store, "INSERT DATA { :Boat rdfs:subClassOf :Vessel }").unwrap();
    assert_eq!(change.maintenance, Maintenance::Full);
    assert!(holds(
        &store,
        ":Ferry rdfs:subClassOf :Vessel . :pearl a :Vessel"
    ));
    update(&store, "DELETE DATA { :Ferry rdfs:subClassOf :Boat }").unwrap();
    assert!(!holds(&store, "?x a :Vessel"));
}

const BY_CASES: &str = ":Ferry rdfs:subClassOf [ owl:unionOf ( :Sailboat :Steamer ) ] .
    :Sailboat rdfs:subClassOf [ owl:onProperty :at ; owl:allValuesFrom :Port ] .
    :Steamer rdfs:subClassOf [ owl:onProperty :at ; owl:allValuesFrom :Port ] .
    :pearl :at :dover .";

#[test]
fn a_fact_that_opens_a_disjunction_is_reasoned_about_by_cases() {
    let store = in_memory(BY_CASES);
    update(&store, "INSERT DATA { :pearl a :Ferry }").unwrap();
    assert!(holds(&store, ":dover a :Port") && store.snapshot().is_complete());
}

#[test]
fn hybrid_stays_incremental_and_says_when_it_may_be_incomplete() {
    let store = in_memory_with(BY_CASES, "", Reasoning::Hybrid);
    assert!(store.snapshot().is_complete());
    incrementally(&store, "INSERT DATA { :pearl a :Ferry }");
    assert!(!store.snapshot().is_complete());
    incrementally(&store, "DELETE DATA { :pearl a :Ferry }");
    assert!(store.snapshot().is_complete());
}

#[test]
fn the_mode_none_infers_nothing() {
    let store = in_memory_with(":Ferry rdfs:subClassOf :Boat .", "", Reasoning::None);
    incrementally(&store, "INSERT DATA { :pearl a :Ferry }");
    assert!(holds(&store, ":pearl a :Ferry") && !holds(&store, ":pearl a :Boat"));
}

#[test]
fn an_inconsistent_update_is_rolled_back_with_its_explanation() {
    let store = in_memory(":Boat owl:disjointWith :Port . :pearl a :Boat . :dover a :Port .");
    let before = graph(&store.snapshot());
    let Err(StoreError::Inconsistent(why)) =
        update(&store, "INSERT DATA { :opal a :Boat . :pearl a :Port }")
    else {
        panic!("the update was not refused as inconsistent");
    };
    assert!(why.clashes[0].explanation.is_some());
    assert_eq!(graph(&store.snapshot()), before);
    incrementally(
        &store,
        "INSERT DATA { :pearl a :Port } ; DELETE DATA { :pearl a :Boat }",
    );
}

#[test]
fn a_defect_that_was_loaded_stops_no_update_and_can_be_mended() {
    let store =
        in_memory(":Ferry rdfs:subClassOf :Tow . :Tow a owl:Restriction ; owl:onProperty :tows .");
    update(&store, "INSERT DATA { :Tug rdfs:subClassOf :Ferry }").unwrap();
    assert!(!store.snapshot().is_complete());
    assert!(update(&store, "INSERT DATA { :Push owl:onProperty :pushes }").is_err());
    update(&store, "INSERT DATA { :Tow owl:someValuesFrom :Barge }").unwrap();
    assert!(store.snapshot().is_complete());
}

#[test]
fn an_update_that_breaks_an_expression_is_refused() {
    let store = in_memory(":Ferry owl:unionOf ( :Sailboat :Steamer ) .");
    let before = store.snapshot().version();
    let refused = update(&store, "DELETE WHERE { ?cell rdf:first :Steamer }");
    assert!(
        matches!(refused, Err(StoreError::Reasoner(_))),
        "{refused:?}"
    );
    assert_eq!(store.snapshot().version(), before);
}

#[test]
fn a_rule_that_never_ends_is_an_error() {
    let store = in_memory_with(
        ":count a owl:DatatypeProperty .",
        ":count(?x, ?m) :- :count(?x, ?n), swrlb:stringConcat(?m, ?n, ?n) .",
        Reasoning::Rl,
    );
    let refused = update(&store, "INSERT DATA { :a :count 'x' }");
    assert!(
        matches!(refused, Err(StoreError::Reasoner(_))),
        "{refused:?}"
    );
    assert!(!holds(&store, ":a :count ?n"));
}

#[test]
fn a_merge_too_large_to_spell_out_is_an_error() {
    let store = in_memory(":captain a owl:FunctionalProperty . :pearl :captain :ann .");
    let sailors = "BIND(IRI(CONCAT('x:s', STR(?a), '-', STR(?b))) AS ?sailor)";
    let numbers: String = (0..180).map(|number| format!(" {number}")).collect();
    let request = format!(
        "INSERT {{ :pearl :captain ?sailor }} WHERE {{ VALUES ?a {{{numbers}}} VALUES ?b {{{numbers}}} {sailors} }}"
    );
    let refused = update(&store, &request);
    assert!(
        matches!(refused, Err(StoreError::Reasoner(_))),
        "{refused:?}"
    );
}

#[test]
fn a_where_clause_sees_what_earlier_operations_entail() {
    let store = in_memory(":Ferry rdfs:subClassOf :Boat .");
    update(
        &store,
        "INSERT DATA { :pearl a :Ferry } ; INSERT { ?x :floats true } WHERE { ?x a :Boat }",
    )
    .unwrap();
    assert!(holds(&store, ":pearl :floats true"));
}

#[test]
fn large_changes_and_many_terms_leave_old_snapshots_as_they_were() {
    let store = in_memory(":cites rdfs:range :Work . :n0 :cites :m0 .");
    let (first, count) = (
        store.snapshot(),
        "SELECT ?x { ?x a ?class FILTER(?class = :Work) }",
    );
    assert_eq!(select(&first, count).len(), 1);
    let digits = |name| format!("VALUES ?{name} {{ 0 1 2 3 4 5 6 7 8 9 }}");
    let all = ["a", "b", "c", "d"].map(digits).join(" ");
    let number =
        |letter| format!("IRI(CONCAT('x:{letter}', STR(?a * 1000 + ?b * 100 + ?c * 10 + ?d)))");
    let (from, to) = (number('n'), number('m'));
    incrementally(
        &store,
        &format!("INSERT {{ ?n :cites ?m }} WHERE {{ {all} BIND({from} AS ?n) BIND({to} AS ?m) }}"),
    );
    incrementally(&store, "DELETE DATA { :n7 :cites :m7 }");
    assert_eq!(select(&store.snapshot(), count).len(), 9_999);
    assert_eq!(
        select(&store.snapshot(), "SELECT ?n { ?n :cites :m9999 }"),
        ["<x:n9999>"]
    );
    assert_eq!(select(&first, count).len(), 1);
}
