//! Manchester documents, and single class expressions.

use minerva_owl::{parse_class_expression, render_class};

use crate::{load, local, read, turtle};

const HEADER: &str = "Prefix: : <http://example.org/>\nOntology:\n";

fn parse(text: &str) -> Result<String, String> {
    let mut known = turtle(
        ":Cat a owl:Class . :eats a owl:ObjectProperty . :age a owl:DatatypeProperty . :tom a :Cat .
         <urn:a#Dog> a owl:Class . <urn:a#Fox> a owl:Class . <urn:b#Fox> a owl:Class .",
    );
    let parsed = parse_class_expression(
        text,
        &known.dataset.prefixes,
        &known.schema,
        &mut known.dataset.dictionary,
    );
    parsed
        .map(|class| render_class(&class, &local))
        .map_err(|error| error.to_string())
}

#[test]
fn not_binds_tighter_than_and_and_that_tighter_than_or() {
    assert_eq!(
        parse("not Cat and Dog or Cat").unwrap(),
        "((not Cat) and Dog) or Cat"
    );
    assert_eq!(
        parse("Cat that eats some not Dog and Dog").unwrap(),
        "Cat and (eats some (not Dog)) and Dog"
    );
}

#[test]
fn a_no_break_space_parts_words() {
    assert_eq!(
        parse("\u{a0}Cat\u{a0}and\u{2003}Dog").unwrap(),
        "Cat and Dog"
    );
}

#[test]
fn the_schema_tells_a_data_restriction_from_an_object_restriction() {
    assert_eq!(
        parse("age min 1 and eats min 1").unwrap(),
        "(age min 1 Literal) and (eats min 1 Thing)"
    );
    assert_eq!(
        parse("age some int[> 3] or eats value tom").unwrap(),
        "(age some int[> 3]) or (eats value tom)"
    );
}

#[test]
fn a_name_must_be_known_and_unambiguous() {
    assert_eq!(
        parse(":Cat or <urn:b#Fox> or Thing").unwrap(),
        "Cat or Fox or Thing"
    );
    assert_eq!(
        parse("Cat or Cow").unwrap_err(),
        "1:8: `Cow` does not occur in the input"
    );
    assert_eq!(
        parse("Fox").unwrap_err(),
        "1:1: `Fox` could be <urn:a#Fox> or <urn:b#Fox>"
    );
    assert_eq!(
        parse("ex:Cat").unwrap_err(),
        "1:1: the prefix `ex:` is not declared"
    );
}

#[test]
fn the_text_must_be_one_whole_expression() {
    assert_eq!(
        parse("Cat Dog").unwrap_err(),
        "1:5: expected `and`, `or` or the end of the expression, found `Dog`"
    );
    assert_eq!(
        parse("(Cat and").unwrap_err(),
        "1:9: expected a name, found the end of the text"
    );
}

#[test]
fn a_property_without_a_frame_is_told_from_its_filler() {
    let found = read(
        "a.omn",
        &format!("{HEADER}Class: A SubClassOf: p some (not {{1.5f}}), q some B, r max 1 xsd:date"),
    );
    assert_eq!(found.names(&found.schema.data_properties), "p r");
    assert_eq!(found.names(&found.schema.object_properties), "q");
    found.assert_triples(&["_ first '1.5'float"]);
}

#[test]
fn a_frame_can_be_about_an_expression() {
    read(
        "a.omn",
        &format!("{HEADER}Class: p some A SubClassOf: B, C\nObjectProperty: inverse p Domain: A"),
    )
    .assert_axioms(&[
        "p some A SubClassOf B",
        "p some A SubClassOf C",
        "inverse p Domain A",
    ]);
}

#[test]
fn an_error_names_the_place_and_the_cause() {
    let error = |frames| {
        load("a.omn", &format!("{HEADER}{frames}"))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error("Class: A\n  Range: B"),
        "a.omn:4:3: `Range:` cannot stand in this kind of frame"
    );
    assert_eq!(
        error("Class: A SubClassOf: (B"),
        "a.omn:3:24: expected `)`, found the end of the text"
    );
    assert_eq!(
        error("Class: A SubClassOf: B C"),
        "a.omn:3:24: expected a frame or a section, such as `Class:`, found `C`"
    );
}

#[test]
fn a_frame_about_an_expression_leaves_nothing_over() {
    let text = "Ontology: <urn:o> ObjectProperty: r Class: r some (B or C) SubClassOf: D , E";
    let found = read("a.omn", text);
    found.assert_axioms(&[
        "r some (B or C) SubClassOf D",
        "r some (B or C) SubClassOf E",
    ]);
    assert_eq!(found.schema.notes, []);
}

#[test]
fn built_ins_need_no_prefix_declaration() {
    let text = "Ontology: <urn:o> DataProperty: n Rule: n(?x, ?y), swrlb:lessThan(?y, 1) -> A(?x)";
    read("a.omn", text).assert_triples(&["_ builtin lessThan"]);
}
