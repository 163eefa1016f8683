//! OWL 1's forms, annotated axioms, and constructs that are malformed.

use minerva_owl::{Malformed, NoteKind, map_with, render};
use minerva_rdf::Input;

use crate::{PREFIXES, local, options, try_turtle, turtle};

#[test]
fn a_constructor_on_a_name_defines_it() {
    turtle(
        ":A owl:intersectionOf ( :B [ owl:onProperty :p ; owl:someValuesFrom :C ] ) ; owl:complementOf :D .
         :E owl:onProperty :p ; owl:hasValue :i .
         :F a owl:DataRange ; owl:oneOf ( 1 2 ) .",
    )
    .assert_axioms(&["A EquivalentTo B and (p some C)", "A EquivalentTo not D", "E EquivalentTo p value i", "F EquivalentTo {1, 2}"]);
}

#[test]
fn lists_of_none_and_of_one_have_their_owl_1_meaning() {
    turtle(
        ":A owl:intersectionOf () . :B owl:unionOf () . :C owl:oneOf () . :D owl:unionOf ( :A ) .",
    )
    .assert_axioms(&[
        "A EquivalentTo Thing",
        "B EquivalentTo Nothing",
        "C EquivalentTo Nothing",
        "D EquivalentTo A",
    ]);
}

#[test]
fn distinct_members_need_no_type() {
    turtle("[] owl:distinctMembers ( :a :b :c ) .")
        .assert_axioms(&["DifferentIndividuals: a, b, c"]);
}

#[test]
fn a_cardinality_is_any_literal_that_is_a_whole_number() {
    for number in ["2", "+2", "2.0", "2e0", "'2'", "' 2 '^^xsd:int"] {
        turtle(&format!(
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality {number} ] ."
        ))
        .assert_axioms(&["A SubClassOf p max 2 Thing"]);
    }
}

#[test]
fn plain_facts_give_no_axioms() {
    let read =
        turtle(":a a :A , owl:Thing ; :p :b ; :q 1 ; owl:sameAs :c ; owl:differentFrom :b .");
    read.assert_axioms(&[]);
    assert_eq!(read.names(&read.schema.classes), "A");
    assert_eq!(read.names(&read.schema.object_properties), "p");
    assert_eq!(read.names(&read.schema.data_properties), "q");
    assert_eq!(read.names(&read.schema.individuals), "a");
}

#[test]
fn the_inverse_of_an_inverse_is_the_property() {
    turtle(
        ":p owl:inverseOf [ owl:inverseOf :q ] .
         [ owl:inverseOf [ owl:inverseOf :r ] ] rdfs:subPropertyOf :p .",
    )
    .assert_axioms(&["p EquivalentTo q", "r SubPropertyOf p"]);
}

#[test]
fn an_annotation_with_its_own_copy_of_an_expression_adds_nothing() {
    let read = turtle(
        ":A rdfs:subClassOf [ owl:complementOf :B ] .
         [] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ;
            owl:annotatedTarget [ owl:complementOf :B ] ; rdfs:comment 'c' .",
    );
    read.assert_axioms(&["A SubClassOf not B"]);
    assert_eq!(read.notes(), []);
}

#[test]
fn an_axiom_that_is_only_annotated_is_used() {
    let read = turtle(
        "[] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B .",
    );
    read.assert_axioms(&["A SubClassOf B"]);
    assert_eq!(read.notes(), [NoteKind::ReifiedOnly]);
}

#[test]
fn an_individual_as_the_subject_of_a_data_atom_is_bound_in_the_body() {
    turtle("[] a swrl:Imp ; swrl:body () ; swrl:head ( [ swrl:propertyPredicate :p ; swrl:argument1 :a ; swrl:argument2 1 ] ) . :p a owl:DatatypeProperty .")
        .assert_axioms(&["Rule: {a}(?a) -> p(?a, 1)"]);
}

#[test]
fn a_conclusion_takes_its_kinds_from_the_premise() {
    let mut premise =
        turtle(":p a owl:DatatypeProperty . :note a owl:AnnotationProperty . :D a rdfs:Datatype .");
    let text = ":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 1 ] . :a :note 1 . :E owl:equivalentClass :D .";
    let graph = premise
        .dataset
        .load_apart(
            &[Input::text("c.ttl", format!("{PREFIXES}{text}"))],
            &options(),
        )
        .unwrap();
    let schema = map_with(&graph, &premise.dataset.dictionary, &premise.schema).unwrap();
    assert_eq!(
        render(&schema.axioms[0].component, &local),
        "A SubClassOf p min 1 Literal"
    );
    assert_eq!(premise.names(&schema.annotation_properties), "note");
    assert_eq!(premise.names(&schema.datatypes), "D E");
}

#[test]
fn a_malformed_construct_is_refused_with_its_cause() {
    let cases = [
        (":A owl:unionOf [ rdf:first :B ] .", Malformed::BrokenList),
        (
            ":A owl:unionOf [ rdf:first :B , :C ; rdf:rest () ] .",
            Malformed::BrokenList,
        ),
        (":A owl:unionOf 'B' .", Malformed::BrokenList),
        (
            ":A owl:unionOf [ rdf:first :B ; rdf:rest _:l ] . _:l rdf:first :C ; rdf:rest [ rdf:first :D ; rdf:rest _:l ] .",
            Malformed::CyclicList,
        ),
        (
            ":p owl:propertyChainAxiom _:l . _:l rdf:first :q ; rdf:rest _:l .",
            Malformed::CyclicList,
        ),
        (
            ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
            Malformed::CyclicExpression,
        ),
        ("_:x owl:unionOf ( _:x :A ) .", Malformed::CyclicExpression),
        (
            "_:p owl:inverseOf _:q . _:q owl:inverseOf _:p .",
            Malformed::CyclicExpression,
        ),
        (
            ":A rdfs:subClassOf [ owl:someValuesFrom :B ] .",
            Malformed::NoProperty,
        ),
        (":A a owl:Restriction .", Malformed::NoProperty),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ] .",
            Malformed::NoFiller,
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p , :q ; owl:hasValue 1 ] .",
            Malformed::Repeated("onProperty"),
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality -1 ] .",
            Malformed::BadCardinality,
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 1.5 ] .",
            Malformed::BadCardinality,
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 4294967296 ] .",
            Malformed::BadCardinality,
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:hasSelf false ] .",
            Malformed::BadSelf,
        ),
        (":p owl:propertyChainAxiom () .", Malformed::EmptyChain),
        (
            ":D owl:onDatatype xsd:int ; owl:withRestrictions ( [ xsd:length :n ] ) .",
            Malformed::BadFacet,
        ),
        (
            "[] owl:assertionProperty :p ; owl:targetValue 1 .",
            Malformed::Missing("sourceIndividual"),
        ),
        ("[] a swrl:Imp ; swrl:head ( [] ) .", Malformed::BadAtom),
    ];
    for (text, cause) in cases {
        assert_eq!(
            try_turtle(text).err().map(|error| error.cause),
            Some(cause),
            "{text}"
        );
    }
}
