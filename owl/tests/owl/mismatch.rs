//! Data in another namespace than its ontology.

use minerva_owl::namespace_mismatch;

use crate::turtle;

fn mismatch(data: &str) -> Option<(String, String, Option<String>)> {
    let read = turtle(&format!(
        "@prefix old: <urn:old#> . :Tug rdfs:subClassOf :Boat . :tows rdfs:domain :Tug . {data}"
    ));
    let found = namespace_mismatch(&read.dataset.graph, &read.dataset.dictionary, &read.schema)?;
    Some((found.data, found.ontology, found.example))
}

#[test]
fn the_same_local_names_in_two_namespaces_are_a_mismatch() {
    let expected = Some((
        "urn:old#".into(),
        "http://example.org/".into(),
        Some("Tug".into()),
    ));
    assert_eq!(mismatch(":a a old:Tug ; old:tows :b ."), expected);
    assert_eq!(
        mismatch(":a a old:Tug ; old:tows :b . :c a :Boat ."),
        expected
    );
}

#[test]
fn data_that_shares_nothing_with_the_ontology_is_a_mismatch() {
    assert_eq!(
        mismatch(":a a old:Wine ."),
        Some(("urn:old#".into(), "http://example.org/".into(), None))
    );
}

#[test]
fn extra_terms_beside_matching_data_are_no_mismatch() {
    assert_eq!(mismatch(":a a :Tug , old:Wine ; old:price 1 ."), None);
    assert_eq!(mismatch(""), None);
}

#[test]
fn data_without_an_ontology_is_no_mismatch() {
    let read = turtle(":a a :Tug ; :tows :b .");
    assert_eq!(
        namespace_mismatch(&read.dataset.graph, &read.dataset.dictionary, &read.schema),
        None
    );
}
