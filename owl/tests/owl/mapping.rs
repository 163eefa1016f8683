//! OWL 1's forms, annotated axioms, and constructs that are malformed.

use minerva_owl::{Malformed, NoteKind, map_with, render};
use minerva_rdf::Input;

use crate::{PREFIXES, local, options, turtle};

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
fn a_malformed_construct_costs_its_own_axiom_or_is_refused() {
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
        let found = turtle(&format!("{text} :X rdfs:subClassOf :Y ."));
        found.assert_axioms(&["X SubClassOf Y"]);
        let note = match text.starts_with("_:") {
            true => NoteKind::MalformedLeftover(cause),
            false => NoteKind::Malformed(cause),
        };
        assert!(found.notes().contains(&note), "{text}");
        assert_eq!(note.loses_meaning(), !text.starts_with("_:"));
        let (graph, dictionary) = (&found.dataset.graph, &found.dataset.dictionary);
        let refusal = map_with(graph, dictionary, &Default::default()).unwrap_err();
        assert_eq!(refusal.cause, cause, "{text}");
    }
}

#[test]
fn one_defect_gives_one_note() {
    let text =
        ":A owl:unionOf ( [ owl:onProperty :p ] [ owl:complementOf [ owl:oneOf ( :i ) ] ] ) .";
    assert_eq!(
        turtle(text).notes(),
        [NoteKind::Malformed(Malformed::NoFiller)]
    );
}

#[test]
fn a_rule_is_a_saved_query_only_if_its_head_asserts_nothing() {
    let select = "[ swrl:builtin <http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select> ; swrl:arguments ( :x ) ]";
    let member = "[ swrl:classPredicate :A ; swrl:argument1 :x ]";
    let rule = |head: &str| {
        turtle(&format!(
            ":x a swrl:Variable . [] swrl:body ( {member} ) ; swrl:head ( {head} ) ."
        ))
    };
    let query = rule(select);
    assert_eq!(
        (query.axioms().len(), query.notes()),
        (0, vec![NoteKind::SavedQuery])
    );
    for head in ["", &[select, member].concat()] {
        assert_eq!((rule(head).axioms().len(), rule(head).notes()), (1, vec![]));
    }
}

#[test]
fn a_property_of_two_kinds_is_logical_only_if_something_needs_it() {
    let kind = |more: &str| {
        let found = turtle(&format!(
            ":draft a owl:AnnotationProperty , owl:DatatypeProperty ; rdfs:range xsd:boolean .
             :Tug a owl:Class ; :draft 'yes' . {more}"
        ));
        (
            found.names(&found.schema.data_properties).contains("draft"),
            found.notes(),
        )
    };
    assert_eq!(kind(""), (false, vec![NoteKind::OnlyAnnotates]));
    for need in [
        ":ada :draft true .",
        ":rough rdfs:subPropertyOf :draft .",
        ":A rdfs:subClassOf [ owl:onProperty :draft ; owl:minCardinality 1 ] .",
    ] {
        assert!(kind(need).0, "{need}");
    }
}
