//! The OBO format.

use crate::{load, read};

pub const SAMPLE: &str = include_str!("samples/harbour.obo");

#[test]
fn logical_clauses_are_axioms() {
    let found = read("a.obo", SAMPLE);
    found.assert_axioms(&[
        "HB_3 SubClassOf RO_1 Self",
        "HB_1 SubClassOf HB_2",
        "HB_1 SubClassOf tows some HB_2",
        "HB_1 SubClassOf (tows min 1 HB_3) and (tows max 4 HB_3)",
        "HB_1 SubClassOf tows only HB_2",
        "HB_1 and (tows some HB_2) SubClassOf RO_1 some HB_3",
        "HB_1 DisjointWith HB_3",
        "HB_4 EquivalentTo HB_2 and (RO_1 some HB_3)",
        "HB_4 EquivalentTo HB_1 or HB_5",
        "Symmetric: RO_1",
        "RO_1 o tows SubPropertyOf RO_1",
        "tows SubPropertyOf RO_1",
        "tows Domain HB_1",
        "tows o tows SubPropertyOf tows",
        "core SubPropertyOf SubsetProperty",
    ]);
    found.assert_triples(&["HB_ada type HB_1", "HB_ada tows HB_bo"]);
    assert_eq!(found.schema.notes, []);
}

#[test]
fn other_clauses_are_annotations() {
    read("a.obo", SAMPLE).assert_triples(&[
        "hb.owl versionIRI hb.owl",
        "hb.owl imports sea.owl",
        "hb.owl title 'Harbour'string",
        "HB_1 label 'tug! {of war}'string",
        "HB_1 IAO_0000115 'A boat that \"tows\"! {really}'string",
        "_ hasDbXref 'ISBN:1'string",
        "_ label 'a book'string",
        "_ hasDbXref 'URL:a,b'string",
        "_ source 'me'string",
        "HB_1 hasExactSynonym 'towboat'string",
        "HB_1 inSubset core",
        "HB_1 see HB_3",
        "HB_4 deprecated 'true'boolean",
        "HB_9 IAO_0100001 HB_1",
        "RO_1 shorthand 'near'string",
    ]);
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    let error = |clauses| {
        load("a.obo", &format!("[Term]\n{clauses}"))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(error("name: x"), "a.obo:1:1: the stanza has no `id`");
    assert_eq!(
        error("id: A:1\nis a A:2"),
        "a.obo:3:1: expected `tag: value`, found `is a A:2`"
    );
    assert_eq!(
        error("id: A:1\nrelationship: near"),
        "a.obo:3:1: in `relationship`: an identifier is missing"
    );
    assert_eq!(
        error("id: A:1\ndef: \"open"),
        "a.obo:3:1: in `def`: a string has no closing `\"`"
    );
}

#[test]
fn what_is_not_used_is_a_warning() {
    let dataset = load(
        "a.obo",
        "format-version: 1.2\ntreat-xrefs-as-is_a: X\n[Typedef]\nid: p\nunion_of: q\n[Other]",
    )
    .unwrap();
    let lines: Vec<_> = dataset
        .warnings
        .iter()
        .map(|warning| warning.place.line)
        .collect();
    assert_eq!(lines, [Some(2), Some(3), Some(6)]);
}
