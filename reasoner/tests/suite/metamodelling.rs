//! What OWL 2 RL's users expect beyond the Direct Semantics. The expected results follow its rules
//! `eq-rep-s` and `prp-spo1`; no other reasoner has confirmed them.

use std::collections::BTreeSet;

use minerva_reasoner::{Input, KnowledgeBase, Options, Verdict};

use crate::{NAMESPACE, document, lines, threads};

fn turtle(text: &str) -> KnowledgeBase {
    let prefixes = format!(
        "@prefix : <{NAMESPACE}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
    );
    KnowledgeBase::load(&[Input::text("input.ttl", prefixes + text)], &threads(2)).unwrap()
}

fn inferred(text: &str) -> BTreeSet<String> {
    let mut base = turtle(text);
    let graph = base.materialize(&Options::default()).unwrap();
    let completeness = &graph.report().completeness;
    assert!(completeness.is_proved(), "{completeness:?}");
    lines(graph.inferred())
}

#[test]
fn labels_follow_an_entailed_equality() {
    let found = inferred(
        r#":mother a owl:FunctionalProperty . :kid :mother :ann, :anna . :kid rdfs:label "Kid" .
        :nickname a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label . :ann :nickname "Nan" ."#,
    );
    let expected = [
        "ann label Nan",
        "ann sameAs anna",
        "anna label Nan",
        "anna nickname Nan",
        "anna sameAs ann",
    ];
    assert_eq!(Vec::from_iter(found), expected);
}

#[test]
fn a_sub_property_of_type_gives_types_even_where_it_is_entailed() {
    let found = inferred(
        ":kind rdfs:subPropertyOf rdf:type . :kindOf owl:inverseOf :kind . :Tug rdfs:subClassOf :Vessel .
        :hero :kind :Tug . :Tug :kindOf :titan . :hero :tows :Vessel .",
    );
    for fact in [
        "hero type Tug",
        "hero type Vessel",
        "titan type Tug",
        "titan type Vessel",
    ] {
        assert!(found.contains(fact), "{fact} in {found:?}");
    }
}

#[test]
fn sub_properties_of_the_hierarchies_give_axioms() {
    let found = inferred(
        ":broader rdfs:subPropertyOf rdfs:subClassOf . :refines rdfs:subPropertyOf rdfs:subPropertyOf .
        :Tug :broader :Vessel . :tows :refines :moves . :hero a :Tug ; :tows :barge .",
    );
    for fact in [
        "Tug subClassOf Vessel",
        "hero type Vessel",
        "hero moves barge",
    ] {
        assert!(found.contains(fact), "{fact} in {found:?}");
    }
    assert!(!found.contains("barge type Vessel"));
}

#[test]
fn a_missing_import_leaves_yes_standing_and_no_undecided() {
    let mut base = turtle(
        "<http://example.org/> a owl:Ontology ; owl:imports :absent . :absent a owl:Ontology . :a a :A . :B a owl:Class .",
    );
    let mut verdict = |axiom: &str| {
        base.entails(&[document(axiom)], &Options::default())
            .unwrap()
            .verdict
    };
    assert_eq!(verdict("ClassAssertion(:A :a)"), Verdict::Yes);
    assert_eq!(verdict("ClassAssertion(:B :a)"), Verdict::Undecided);
}
