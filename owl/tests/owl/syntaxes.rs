//! Functional syntax and OWL/XML, and what all readers have in common.

use crate::{load, read};

const TURTLE: &str = include_str!("samples/harbour.ttl");
const FUNCTIONAL: &str = include_str!("samples/harbour.ofn");
const OWL_XML: &str = include_str!("samples/harbour.owx");
const MANCHESTER: &str = include_str!("samples/harbour.omn");
const SAMPLES: [(&str, &str); 4] = [
    ("a.ofn", FUNCTIONAL),
    ("a.owx", OWL_XML),
    ("a.omn", MANCHESTER),
    ("a.obo", crate::obo::SAMPLE),
];

fn functional(axioms: &str) -> String {
    format!("Prefix(:=<http://example.org/>)\nOntology(\n{axioms}\n)")
}

fn owl_xml(base: &str, axioms: &str) -> String {
    format!(
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#' xml:base='{base}'>\n{axioms}\n</Ontology>"
    )
}

#[test]
fn every_syntax_gives_the_triples_and_axioms_of_the_rdf_form() {
    let expected = read("a.ttl", TURTLE);
    for (name, text) in &SAMPLES[..3] {
        let found = read(name, text);
        // Only in Manchester syntax does an individual need a frame, which declares it.
        let mut triples = found.triples();
        triples.retain(|triple| triple != "bo type NamedIndividual");
        assert_eq!(triples, expected.triples(), "{name}");
        assert_eq!(found.axioms(), expected.axioms(), "{name}");
        assert_eq!(found.schema.notes, [], "{name}");
    }
}

#[test]
fn every_construct_maps_to_its_axiom() {
    let found = read("a.ttl", TURTLE);
    found.assert_axioms(&[
        "Tug SubClassOf Boat",
        "Tug SubClassOf (tows some (Barge or (not Tug))) and (inverse tows only {ada, bo})",
        "Barge SubClassOf (near value ada) or (near Self) or (tows min 1 Thing) or (tows max 2 Tug) \
         or (tows exactly 3 Thing)",
        "Boat SubClassOf (length some Short) or (length only (integer or (not string))) \
         or (name value \"Bo\") or (name min 1 Literal) or (name max 2 string) \
         or (beam exactly 3 Literal)",
        "Boat EquivalentTo Vessel",
        "Boat DisjointWith Berth",
        "DisjointClasses: Tug, Barge, Berth",
        "Boat DisjointUnionOf Tug, Barge",
        "Boat HasKey moors, name",
        "tows SubPropertyOf near",
        "tows o inverse moors SubPropertyOf near",
        "tows EquivalentTo pulls",
        "tows DisjointWith moors",
        "tows InverseOf follows",
        "tows Domain Tug",
        "tows Range Boat",
        "Functional: moors",
        "InverseFunctional: moors",
        "Reflexive: near",
        "Symmetric: near",
        "Transitive: near",
        "Irreflexive: tows",
        "Asymmetric: tows",
        "length SubPropertyOf size",
        "beam EquivalentTo width",
        "DisjointProperties: length, beam, name",
        "length Domain Boat",
        "length Range integer and {1, \"2.5\"^^decimal}",
        "Functional: length",
        "Short EquivalentTo integer[>= 0, < 9]",
        "DifferentIndividuals: ada, bo, cy",
        "bo Type not Tug",
        "not (bo tows ada)",
        "not (bo length 4)",
        "motto SubPropertyOf comment",
        "Rule: Tug(?x), length(?x, ?n), Short(?n), lessThan(?n, 5), DifferentFrom(?x, bo) \
         -> near(?x, bo), SameAs(?x, ada)",
    ]);
    let schema = &found.schema;
    assert_eq!(found.names(&schema.classes), "Barge Berth Boat Tug Vessel");
    assert_eq!(
        found.names(&schema.object_properties),
        "follows moors near pulls tows"
    );
    assert_eq!(
        found.names(&schema.data_properties),
        "beam length name size width"
    );
    assert_eq!(found.names(&schema.annotation_properties), "motto");
    assert_eq!(found.names(&schema.datatypes), "Short");
    assert_eq!(found.names(&schema.individuals), "ada");
    assert_eq!(schema.notes, []);
}

#[test]
fn the_content_tells_the_syntax_when_the_name_does_not() {
    for (name, text) in SAMPLES {
        for misleading in ["a", "a.owl", "a.ttl"] {
            assert_eq!(
                read(misleading, text).triples(),
                read(name, text).triples(),
                "{name} as {misleading}"
            );
        }
    }
}

#[test]
fn line_endings_and_a_byte_order_mark_change_nothing() {
    for (name, text) in SAMPLES {
        for saved in [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            format!("\u{feff}{text}"),
            text.replace('\n', " \t\n\n"),
        ] {
            assert_eq!(
                read(name, &saved).triples(),
                read(name, text).triples(),
                "{name}"
            );
        }
    }
}

#[test]
fn a_document_that_is_cut_short_is_refused() {
    for (name, text) in &SAMPLES[..2] {
        for length in (200..text.len() - 2).step_by(53) {
            assert!(load(name, &text[..length]).is_err(), "{name} at {length}");
        }
    }
}

#[test]
fn a_damaged_document_is_read_or_refused_with_a_place() {
    let damage = ["", "(", ")", "\"", "<", "é", "\\", "{", "\n", ":", "[", ","];
    for (name, text) in SAMPLES {
        for (at, insert) in (30..text.len() - 3).step_by(23).zip(damage.iter().cycle()) {
            if let Err(error) = load(name, &[&text[..at], insert, &text[at + 2..]].concat()) {
                assert!(error.position.is_some(), "{error}");
            }
        }
    }
}

#[test]
fn an_error_in_functional_syntax_names_the_place_and_the_cause() {
    let cases = [
        (
            "SubClassOf(:A)",
            "3:1: `SubClassOf` lacks a class expression",
        ),
        (
            "SubClassOf(:A :B :C)",
            "3:1: `SubClassOf` has an IRI too many",
        ),
        (
            "SubClassOf(:é ex:B)",
            "3:15: the prefix `ex:` is not declared",
        ),
        (
            "SubClassOf(:A \"b\")",
            "3:1: `SubClassOf` needs a class expression where it has a literal",
        ),
        (
            "SubclassOf(:A :B)",
            "3:1: `SubclassOf` is neither a keyword of OWL 2 nor a prefixed name",
        ),
        (
            "ObjectComplementOf(:A)",
            "3:1: expected an axiom, found a class expression",
        ),
        (
            "SubClassOf(:A ObjectMinCardinality(-1 :p))",
            "3:36: the cardinality `-1` is not a non-negative integer",
        ),
        (
            "SubClassOf(SubClassOf(:A :B) :A :B)",
            "3:12: `SubClassOf` is an axiom, and cannot be part of another",
        ),
    ];
    for (axiom, message) in cases {
        assert_eq!(
            load("a.ofn", &functional(axiom)).unwrap_err().to_string(),
            format!("a.ofn:{message}")
        );
    }
}

#[test]
fn an_error_in_owl_xml_names_the_place_and_the_cause() {
    let error = |axioms| {
        load("a.owx", &owl_xml("urn:x", axioms))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error("<SubClass/>"),
        "a.owx:2:1: `SubClass` is not an element of OWL/XML"
    );
    assert_eq!(
        error("<Declaration><Class/></Declaration>"),
        "a.owx:2:14: `Class` lacks its `IRI` attribute"
    );
    assert!(
        error("<SubClassOf><Class IRI='#A'/><Datatype IRI='#B'/></SubClassOf>")
            .ends_with("where it has a datatype")
    );
}

#[test]
fn a_plain_literal_loses_its_datatype() {
    let found = read(
        "a.ofn",
        &functional(r#"DataPropertyAssertion(:p :a "x@y@de"^^rdf:PlainLiteral)"#),
    );
    found.assert_triples(&["a p 'x@y'de"]);
    let literal = "<Literal datatypeIRI='http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral'>x@y</Literal>";
    let annotation = format!("<Annotation><AnnotationProperty IRI='#p'/>{literal}</Annotation>");
    read("a.owx", &owl_xml("urn:x", &annotation)).assert_triples(&["_ p 'x@y'string"]);
}

#[test]
fn the_owl_api_appends_to_the_base_and_others_resolve_against_it() {
    let text = owl_xml(
        "http://example.org/boats",
        "<Declaration><Class IRI='/Tug'/></Declaration>",
    );
    let has = |text: &str, iri| {
        load("a.owx", text)
            .unwrap()
            .dictionary
            .find_iri(iri)
            .is_some()
    };
    assert!(has(&text, "http://example.org/Tug"));
    assert!(has(
        &format!("{text}<!-- Generated by the OWL API -->"),
        "http://example.org/boats/Tug"
    ));
}

#[test]
fn inverses_cancel_out() {
    let axioms = "InverseObjectProperties(ObjectInverseOf(:p) :q) \
                  SubObjectPropertyOf(ObjectInverseOf(ObjectInverseOf(:p)) ObjectInverseOf(:r))";
    read("a.ofn", &functional(axioms))
        .assert_axioms(&["p EquivalentTo q", "p SubPropertyOf inverse r"]);
}

#[test]
fn an_axiom_is_located_on_its_line() {
    for (name, text, line) in [
        ("a.ofn", FUNCTIONAL, 12),
        ("a.owx", OWL_XML, 12),
        ("a.omn", MANCHESTER, 17),
    ] {
        let found = read(name, text);
        let shown = |axiom: &&minerva_owl::Axiom| {
            minerva_owl::render(&axiom.component, &crate::local) == "Boat EquivalentTo Vessel"
        };
        let triple = found.schema.axioms.iter().find(shown).unwrap().triple;
        assert_eq!(
            found.dataset.locate(&[triple])[0].as_ref().unwrap().line,
            Some(line),
            "{name}"
        );
    }
}

#[test]
fn a_hash_after_a_name_starts_a_comment_unless_that_cannot_be() {
    let ontology = |axioms| read("a.ofn", &format!("Prefix(:=<urn:x/>) Ontology({axioms}\n)"));
    let standard = ontology("SubClassOf(:A#the first (of two)\n:B#last\n)");
    standard.assert_axioms(&["A SubClassOf B"]);
    assert_eq!(standard.dataset.warnings, []);
    let loose = ontology("SubClassOf(:zoo#Fin :zoo/core#Part) # a (comment");
    loose.assert_axioms(&["Fin SubClassOf Part"]);
    assert_eq!(loose.dataset.warnings.len(), 1);
}

#[test]
fn a_file_with_nothing_but_comments_gets_a_warning() {
    for (name, text) in [
        ("a.omn", ""),
        ("a.omn", "# a\n"),
        ("a.obo", ""),
        ("a.obo", "! a\n"),
    ] {
        let warnings = load(name, text).unwrap().warnings;
        assert_eq!(
            warnings[0].to_string(),
            format!("{name}: it holds no triple")
        );
    }
}

#[test]
fn a_saved_query_is_known_in_every_syntax() {
    let select = "<http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select>";
    let functional = format!(
        "Ontology(DLSafeRule(Body(ClassAtom(<urn:A> Variable(<urn:x>))) \
         Head(BuiltInAtom({select} Variable(<urn:x>) <urn:i>))))"
    );
    let manchester = format!("Ontology: <urn:o> Rule: <urn:A>(?x) -> {select}(?x, <urn:i>)");
    for found in [read("a.ofn", &functional), read("a.omn", &manchester)] {
        found.assert_axioms(&[]);
        assert_eq!(found.notes(), [minerva_owl::NoteKind::SavedQuery]);
    }
}
