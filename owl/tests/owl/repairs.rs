//! Input that is nearly OWL 2 DL.

use minerva_owl::NoteKind;
use minerva_owl::horned_owl::model::{ComponentKind, Kinded};

use crate::turtle;

#[test]
fn an_undeclared_property_takes_its_kind_from_its_use() {
    let read = turtle(
        ":ranged rdfs:range xsd:date . :valued rdfs:domain :A . :a :valued 1 .
         :A rdfs:subClassOf [ owl:onProperty :counted ; owl:minQualifiedCardinality 1 ; owl:onDataRange :Code ] .
         :linked a rdf:Property . :a :linked :b . :idle rdfs:domain :A .",
    );
    assert_eq!(
        read.names(&read.schema.data_properties),
        "counted ranged valued"
    );
    assert_eq!(read.names(&read.schema.object_properties), "idle linked");
    assert_eq!(read.names(&read.schema.datatypes), "Code");
    let note = read
        .schema
        .notes
        .iter()
        .find(|note| note.kind == NoteKind::UndeclaredProperty);
    assert_eq!(note.unwrap().count, 5);
}

#[test]
fn a_kind_spreads_to_connected_properties() {
    let read = turtle(
        ":a rdfs:subPropertyOf :b . :c rdfs:subPropertyOf :b ; owl:equivalentProperty :d . :x :a 1 .",
    );
    assert_eq!(read.names(&read.schema.data_properties), "a b c d");
    assert_eq!(read.schema.object_properties, []);
}

#[test]
fn an_undeclared_property_on_the_schema_alone_is_an_annotation() {
    let read = turtle(
        ":o a owl:Ontology ; :creator 'me' . :A a owl:Class ; :creator :you ; :both 1 . :a :both 2 .
         :title rdfs:subPropertyOf rdfs:label . :a :title 't' .",
    );
    assert_eq!(
        read.names(&read.schema.annotation_properties),
        "creator title"
    );
    assert_eq!(read.names(&read.schema.data_properties), "both");
}

#[test]
fn a_property_with_literals_and_resources_has_its_axioms_in_both_forms() {
    let read =
        turtle(":p rdfs:subPropertyOf :q . :q rdfs:domain :A ; rdfs:range :B . :a :p :b , 1 .");
    assert_eq!(read.names(&read.schema.object_properties), "p q");
    assert_eq!(read.names(&read.schema.data_properties), "p q");
    let kinds: Vec<_> = read
        .schema
        .axioms
        .iter()
        .map(|axiom| axiom.component.kind())
        .collect();
    use ComponentKind as K;
    assert_eq!(
        kinds,
        [
            K::SubObjectPropertyOf,
            K::SubDataPropertyOf,
            K::ObjectPropertyDomain,
            K::DataPropertyDomain,
            K::ObjectPropertyRange
        ]
    );
    assert_eq!(read.notes(), [NoteKind::MixedProperty]);
}

#[test]
fn an_annotation_property_below_a_logical_one_becomes_logical() {
    let read = turtle(
        ":note a owl:AnnotationProperty ; rdfs:subPropertyOf :name . :name a owl:DatatypeProperty ; rdfs:subPropertyOf rdfs:label .",
    );
    assert_eq!(read.names(&read.schema.data_properties), "name note");
    let kinds: Vec<_> = read
        .schema
        .axioms
        .iter()
        .map(|axiom| axiom.component.kind())
        .collect();
    assert_eq!(
        kinds,
        [
            ComponentKind::SubDataPropertyOf,
            ComponentKind::SubAnnotationPropertyOf
        ]
    );
}

#[test]
fn an_inverse_functional_data_property_is_a_key() {
    let read = turtle(":serial a owl:DatatypeProperty , owl:InverseFunctionalProperty .");
    read.assert_axioms(&["Thing HasKey serial"]);
    assert_eq!(read.notes(), [NoteKind::InverseFunctionalDataProperty]);
}

#[test]
fn rdfs_resource_is_everything() {
    let read = turtle(
        ":A a rdfs:Class ; rdfs:subClassOf rdfs:Resource . :p a owl:DatatypeProperty ; rdfs:range rdfs:Resource .",
    );
    read.assert_axioms(&["A SubClassOf Thing", "p Range Literal"]);
    assert_eq!(read.schema.notes, []);
}

#[test]
fn a_reserved_class_has_members_only_where_they_matter() {
    turtle(":A a owl:Class . :p rdfs:range owl:Class .").assert_axioms(&["p Range Class"]);
    let read = turtle(":A a owl:Class . owl:Class rdfs:subClassOf :Kind .");
    read.assert_axioms(&["Class SubClassOf Kind", "A Type Class"]);
    assert_eq!(read.names(&read.schema.classes), "A Kind");
}

#[test]
fn a_name_can_be_a_class_a_property_and_an_individual() {
    let read = turtle(":X a owl:Class , owl:ObjectProperty , owl:NamedIndividual , :Species .");
    assert_eq!(read.names(&read.schema.classes), "Species X");
    assert_eq!(read.names(&read.schema.object_properties), "X");
    assert_eq!(read.names(&read.schema.individuals), "X");
}

#[test]
fn a_clear_meaning_is_used_and_noted() {
    let cases = [
        (
            "owl:minCardinality 1 ; owl:maxCardinality 2",
            "(p min 1 Thing) and (p max 2 Thing)",
            NoteKind::SeveralConstructors,
        ),
        (
            "owl:minCardinality 1 ; owl:onClass :B",
            "p min 1 B",
            NoteKind::MismatchedQualifier,
        ),
        (
            "owl:someValuesFrom [ owl:oneOf [ rdf:first 1 ; rdf:rest rdf: ] ]",
            "p some {1}",
            NoteKind::Misspelling,
        ),
        (
            "owl:cardinality 1 ] . :p a owl:DataProperty . [ a owl:Ontology",
            "p exactly 1 Literal",
            NoteKind::Misspelling,
        ),
    ];
    for (text, expected, note) in cases {
        let read = turtle(&format!(
            ":A rdfs:subClassOf [ owl:onProperty :p ; {text} ] ."
        ));
        read.assert_axioms(&[&format!("A SubClassOf {expected}")]);
        assert_eq!(read.notes(), [note], "{text}");
        assert!(!note.loses_meaning());
    }
}

#[test]
fn a_triple_that_gives_no_axiom_gives_a_note() {
    let cases = [
        (
            ":p rdfs:subPropertyOf rdfs:domain .",
            NoteKind::ReservedVocabulary,
            true,
        ),
        (":A rdfs:subclassOf :B .", NoteKind::UnknownVocabulary, true),
        (
            ":A rdfs:subClassOf [ a owl:Class ] .",
            NoteKind::UndefinedBlankNode,
            true,
        ),
        (":A rdfs:subClassOf 'B' .", NoteKind::WrongSort, true),
        (":A rdfs:subClassOf xsd:string .", NoteKind::WrongSort, true),
        (":a owl:sameAs 'b' .", NoteKind::WrongSort, true),
        (":p owl:cardinality 1 .", NoteKind::Unsupported, true),
        ("[] owl:members ( :a :b ) .", NoteKind::Unsupported, true),
        (
            ":D owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:whiteSpace 'collapse' ] ) .",
            NoteKind::Unsupported,
            true,
        ),
        (
            "[] owl:complementOf :A .",
            NoteKind::UnusedExpression,
            false,
        ),
        (
            "rdf:first rdfs:domain rdf:List .",
            NoteKind::VocabularyAxiom,
            false,
        ),
    ];
    for (text, note, loses_meaning) in cases {
        let read = turtle(text);
        read.assert_axioms(&[]);
        assert_eq!(
            (read.notes(), note.loses_meaning()),
            (vec![note], loses_meaning),
            "{text}"
        );
    }
}

#[test]
fn an_undeclared_property_of_both_sorts_is_not_counted() {
    let read =
        turtle(":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 1 ] . :a :p :b , 1 .");
    read.assert_axioms(&[]);
    assert!(read.notes().contains(&NoteKind::MixedCardinality));
}
