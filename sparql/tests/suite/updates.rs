//! Updates, as a store applies them.

use std::sync::Arc;

use minerva_sparql::{QueryError, Update, UpdateOptions};
use oxrdf::Triple;

use crate::generate::iri;
use crate::store::Store;
use crate::support::{prefixes, rows};

fn updated(text: &str, options: &UpdateOptions) -> Result<Vec<String>, QueryError> {
    let mut store = Store::default();
    store.apply(&Update::parse(text, None, &prefixes())?, options)?;
    let all =
        "SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } } ORDER BY ?g ?s ?p ?o";
    Ok(store.with_view(|view| rows(view, all)))
}

fn after(text: &str) -> Vec<String> {
    updated(text, &UpdateOptions::default()).unwrap()
}

#[test]
fn an_operation_sees_those_before_it_but_not_itself() {
    let text = "INSERT DATA { :a :n 1, 2 } ; DELETE { ?s :n ?v } INSERT { ?s :n ?w } WHERE { ?s :n ?v BIND(?v + 1 AS ?w) }";
    assert_eq!(after(text), [":a :n 2", ":a :n 3"]);
}

#[test]
fn a_template_skips_what_is_unbound_or_not_rdf() {
    let text = "INSERT { ?v :p :a . :a :p ?none . GRAPH ?v { :a :p :b } :a :p ?v } WHERE { BIND(1 AS ?v) }";
    assert_eq!(after(text), [":a :p 1"]);
}

#[test]
fn move_takes_a_graph_to_another_name() {
    assert_eq!(
        after("INSERT DATA { GRAPH :g { :a :p 1 } GRAPH :h { :a :p 2 } } ; MOVE :g TO :h"),
        [":a :p 1 :h"]
    );
}

#[test]
fn a_request_makes_new_blank_nodes_each_time() {
    let (update, mut store) = (
        Update::parse("INSERT DATA { _:x :p _:x }", None, &prefixes()).unwrap(),
        Store::default(),
    );
    (0..2).for_each(|_| store.apply(&update, &UpdateOptions::default()).unwrap());
    assert_eq!(
        store.with_view(|view| rows(view, "SELECT (COUNT(*) AS ?n) { ?x :p ?x }")),
        ["2"]
    );
}

#[test]
fn a_missing_or_existing_graph_is_an_error_unless_silent() {
    for text in [
        "DROP # GRAPH :g",
        "CLEAR # GRAPH :g",
        "CREATE GRAPH :g ; CREATE # GRAPH :g",
    ] {
        let error = updated(&text.replace('#', ""), &UpdateOptions::default()).unwrap_err();
        assert!(error.to_string().contains("<http://example.org/g>"));
        assert!(after(&text.replace('#', "SILENT")).is_empty());
    }
}

#[test]
fn load_needs_a_loader() {
    let mut options = UpdateOptions::default();
    assert!(matches!(
        updated("LOAD :document", &options),
        Err(QueryError::Unsupported(_))
    ));
    options.loader = Some(Arc::new(|_| {
        Ok(vec![Triple::new(iri("a"), iri("p"), iri("b"))])
    }));
    assert_eq!(
        updated("LOAD :document INTO GRAPH :g", &options).unwrap(),
        [":a :p :b :g"]
    );
}
