//! Triples that do less than they seem to.

use minerva_owl::{OversightKind, oversights};

use crate::turtle;

fn found(text: &str) -> Vec<(OversightKind, usize)> {
    let read = turtle(text);
    let found = oversights(&read.dataset.graph, &read.dataset.dictionary, &read.schema);
    found.iter().map(|one| (one.kind, one.count)).collect()
}

#[test]
fn a_literal_is_ill_typed_only_if_its_datatype_is_known_to_lack_it() {
    let bad = ":a :p 'many'^^xsd:integer , '300'^^xsd:byte ; rdfs:comment '1 May'^^xsd:date .";
    assert_eq!(found(bad), [(OversightKind::IllTypedLiteral, 3)]);
    let good = ":a :p ' 01 '^^xsd:int , 'x'^^:own , 'a>' ; rdfs:comment '<br>'^^rdf:XMLLiteral .";
    assert_eq!(found(good), []);
}

#[test]
fn an_unchecked_range_is_compared_with_the_values_of_sub_properties_too() {
    let schema = ":on rdfs:range xsd:date . :built rdfs:subPropertyOf :on .
        :in rdfs:range [ a rdfs:Datatype ; owl:unionOf ( xsd:gYear xsd:integer ) ] .
        :n rdfs:range xsd:integer .";
    let inside = ":a :on '2001-02-03'^^xsd:date , 'x'^^:own ; :in 5 , '2001'^^xsd:gYear ; :n 'x' .";
    assert_eq!(found(&format!("{schema} {inside}")), []);
    assert_eq!(
        found(&format!(
            "{schema} :a :on 1 ; :built '2001-02-03' ; :in 'spring' ."
        )),
        [(OversightKind::OutsideUncheckedRange, 3)]
    );
}

#[test]
fn same_as_is_no_equivalence() {
    let same =
        ":A a owl:Class ; owl:sameAs :B , :A . :x :p :y ; owl:sameAs :z . :q owl:sameAs :p .";
    assert_eq!(found(same), [(OversightKind::SameAsInSchema, 2)]);
    let both = ":B owl:equivalentClass :A . :q owl:equivalentProperty :p .";
    assert_eq!(found(&format!("{same} {both}")), []);
}
