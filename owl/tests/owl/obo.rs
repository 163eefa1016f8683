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

// The expectations of the next five tests are model-labelled, and agree with ROBOT.

#[test]
fn stanzas_with_one_id_are_one_frame() {
    let text = "[Term]\nid: T:1\nintersection_of: T:2\nunion_of: T:5\nintersection_of: r T:3\n\
        [Typedef]\nid: r\n[Term]\nintersection_of: T:4\nid: T:1\nunion_of: T:6\n[Typedef]\nid: r\nxref: RO:1";
    let found = read("a.obo", text);
    found.assert_axioms(&[
        "T_1 EquivalentTo T_2 and (RO_1 some T_3) and T_4",
        "T_1 EquivalentTo T_5 or T_6",
    ]);
    assert_eq!(found.dataset.warnings, []);
}

#[test]
fn a_frame_without_a_namespace_takes_the_default() {
    let text = "default-namespace: main\n[Term]\nid: T:1\n[Term]\nid: T:2\n[Term]\nid: T:2\nnamespace: own";
    let mut triples = read("a.obo", text).triples();
    triples.retain(|triple| triple.contains(" hasOBONamespace "));
    assert_eq!(
        triples,
        [
            "T_1 hasOBONamespace 'main'string",
            "T_2 hasOBONamespace 'own'string"
        ]
    );
}

#[test]
fn a_metadata_tag_annotates_under_either_identifier() {
    let text = "[Term]\nid: T:1\nrelationship: RO:1 T:2\nrelationship: see T:3\nname: x {see=\"y\"}\n\
        [Typedef]\nid: see\nxref: X:1\nxref: RO:1\nis_metadata_tag: true\ndomain: T:1";
    let found = read("a.obo", text);
    found.assert_axioms(&[]);
    found.assert_triples(&[
        "T_1 RO_1 T_2",
        "T_1 RO_1 T_3",
        "_ RO_1 'y'string",
        "RO_1 domain 'T:1'string",
    ]);
}

#[test]
fn annotations_have_the_values_that_the_owl_api_gives() {
    let text = "synonymtypedef: short \"Short\" EXACT\nremark: r {source=\"s\"}\n[Term]\nid: T:1\n\
        consider: T:a/b\nbuiltin: true\nis_odd: true\ndef: \"d\" [A:1 {by=\"me, you\"}]";
    read("a.obo", text).assert_triples(&[
        "short hasScope hasExactSynonym",
        "_ source 's'string",
        "T_1 consider T_a%2Fb",
        "T_1 builtin 'true'boolean",
        "T_1 is_odd 'true'string",
        "_ hasDbXref 'A:1'string",
        "_ by 'me, you'string",
        "IAO_0000115 label 'definition'string",
    ]);
}

#[test]
fn a_view_relation_goes_before_every_definition() {
    let text = "logical-definition-view-relation: r\n[Term]\nid: T:1\nintersection_of: T:2\n\
        intersection_of: r T:3 {cardinality=\"0\"}";
    read("a.obo", text).assert_axioms(&["T_1 EquivalentTo r some (T_2 and (r only (not T_3)))"]);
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
